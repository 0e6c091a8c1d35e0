"""An inclusion with disjunctions on either side, proved for one part of the outer side at a time.

Parts that share no private variable are independent: n jobs give one for each pair, and no order is listed.
A large group of private variables is taken a few at a time, and each later part may use the earlier ones. If
a later part then fails, the earlier values were badly chosen, and the two parts are merged.
"""

from collections.abc import Collection, Generator, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from kcproof.certificate.document import Json
from kcproof.claims.comparison.cases import CaseSearch
from kcproof.claims.comparison.matching import family
from kcproof.claims.comparison.sides import ComparedModel
from kcproof.claims.comparison.task import RoundLimits, Task
from kcproof.engines.branching.steps import Tree
from kcproof.engines.oracle import Proof
from kcproof.model.linear import Constraint, LinearProgram, Point
from kcproof.model.numbers import ONE

SMALL = 4  # integer variables and disjunctions, up to which linked private variables make one part
NODES = 10  # for each node that a level allows


@dataclass(frozen=True)
class _Part:
    """A part of the outer side: `variables`, some of them `new`; and `units`, row i or disjunction ~d."""

    variables: Sequence[int]
    new: Sequence[int]
    units: Sequence[int]


@dataclass(frozen=True)
class _Stage:
    """The state between parts: the `inner` side extended so far, and the `partner` of each outer variable."""

    inner: ComparedModel
    partner: Mapping[int, int]


@dataclass(frozen=True)
class _ProvedPart:
    """A proved `part`, the stage `before` it, its proof `tree`, and the number of `leaves` in that."""

    part: _Part
    before: _Stage
    tree: Tree
    leaves: int


class PartsSearch:
    """A resumable search, part by part. `guesses` pair outer variables that are not kept with inner ones."""

    def __init__(self, task: Task, guesses: Mapping[int, int]) -> None:
        self._task, self._outer, self._guesses = task, task.outer.program, dict(guesses)
        self._variables_of = {i: _variables([row]) for i, row in enumerate(self._outer.constraints)}
        self._variables_of |= {~d: _variables(it.rows) for d, it in enumerate(self._outer.disjunctions)}
        self._units_of: list[list[int]] = [[] for _ in self._outer.variables]
        for unit, variables in self._variables_of.items():
            for j in variables:
                self._units_of[j].append(unit)
        self._together: dict[int, frozenset[int]] = {}  # private variables that must be in one part
        self._defining: set[int] = set()  # units that have failed, and may not be left out of a part again
        self.proved: list[_ProvedPart] = []
        self._turns = self._search()
        next(self._turns)

    def advance(self, level: RoundLimits) -> Json | Point | None:
        """The evidence, or a solution that the outer side lacks; None if past the level."""
        try:
            for _ in range(NODES * level.nodes):
                if self._turns.send(level):
                    break
        except StopIteration as end:
            found: Json | Point = end.value
            return found
        return None

    def _search(self) -> Generator[bool, RoundLimits, Json | Point]:
        task = self._task
        yield False
        while True:
            self.proved = []
            stage = _Stage(task.inner, dict(zip(task.outer.kept, task.inner.kept)) | self._guesses)
            known = list(self._known_parts(stage))
            while part := known.pop() if known else self._next_part(stage):
                task.report(sum(len(done.part.units) for done in self.proved), len(self._variables_of))
                cases = CaseSearch(self._task_of(part, stage))
                found = yield from cases.search()
                if isinstance(found, list):
                    self.proved.append(_ProvedPart(part, stage, found, cases.leaves))
                    stage = self._extended(stage, part)
                    known += self._left_over(part, stage)
                    continue
                solution = found[: len(task.inner.names)]
                if isinstance(task.lift(solution), Proof):
                    return solution
                if (earlier := self._merged(part)) is None:
                    break
                self._defining.update(part.units)
                stage, known = earlier, []
            if part is None:
                return self._evidence()
            wrong = {family(task.outer.names[j]) for j in part.variables if j in self._guesses}
            assert wrong, "a part on kept and new variables alone fails only at a counterexample"
            self._guesses = {
                j: i for j, i in self._guesses.items() if family(task.outer.names[j]) not in wrong
            }

    def _part(self, units: Collection[int], also: Collection[int], stage: _Stage) -> _Part:
        variables = sorted(set(also).union(*(self._variables_of[unit] for unit in units)))
        return _Part(variables, [j for j in variables if j not in stage.partner], sorted(units, key=abs))

    def _known_parts(self, stage: _Stage) -> Iterator[_Part]:
        """The parts with no new variable. All that holds on the inner relaxation goes into one part."""
        easy_units, easy_bounds = [], []
        for unit, variables in self._variables_of.items():
            if all(j in stage.partner for j in variables):
                if unit >= 0 and self._holds_plainly(self._outer.constraints[unit], stage):
                    easy_units.append(unit)
                else:
                    yield self._part([unit], (), stage)
        for j, i in stage.partner.items():
            own = self._outer.variables[j]
            is_whole = stage.inner.program.variables[i].integer or not own.integer
            if is_whole and self._holds_plainly(Constraint("", {j: ONE}, own.lower, own.upper), stage):
                easy_bounds.append(j)
            else:
                yield self._part((), [j], stage)
        yield self._part(easy_units, easy_bounds, stage)

    def _holds_plainly(self, row: Constraint, stage: _Stage) -> bool:
        return self._task.root.implies(_moved(row, stage.partner))

    def _next_part(self, stage: _Stage) -> _Part | None:
        """The next part: some new variables, with every row and disjunction that they complete."""
        start = next((j for j in range(len(self._outer.variables)) if j not in stage.partner), None)
        if start is None:
            return None
        linked, units = self._linked(start, stage)
        choices = sum(self._outer.variables[j].integer for j in linked) + sum(unit < 0 for unit in units)
        if choices > SMALL or any(self._is_consequence(unit, stage) for unit in units):
            linked = self._few(units, stage)
        complete = [u for u in units if all(j in stage.partner or j in linked for j in self._variables_of[u])]
        defining = [unit for unit in complete if not self._is_consequence(unit, stage)]
        return self._part(defining or complete, linked, stage)

    def _is_consequence(self, unit: int, stage: _Stage) -> bool:
        """Whether it is a row such as transitivity, which joins private variables alone, some of them chosen.

        Such a row likely follows from what defines those, and is proved faster in a part of its own.
        """
        own, first = self._variables_of[unit], len(self._task.inner.names)
        chosen = [stage.partner[j] >= first for j in own if j in stage.partner]
        return unit >= 0 and unit not in self._defining and len(chosen) > 1 and all(chosen)

    def _left_over(self, part: _Part, stage: _Stage) -> list[_Part]:
        """Parts for the rows that `part` completed but left out. The `stage` now has their variables."""
        units = sorted({unit for j in part.new for unit in self._units_of[j]}.difference(part.units))
        complete = (unit for unit in units if all(j in stage.partner for j in self._variables_of[unit]))
        return [self._part([unit], (), stage) for unit in complete]

    def _linked(self, start: int, stage: _Stage) -> tuple[set[int], set[int]]:
        """The variables with no partner that rows and disjunctions link to one, and those units."""
        variables, units, waiting = {start}, set[int](), [start]
        while waiting:
            for unit in set(self._units_of[waiting.pop()]) - units:
                units.add(unit)
                reached = {j for j in self._variables_of[unit] if j not in stage.partner} - variables
                variables |= reached
                waiting += reached
        return variables, units

    def _few(self, units: Collection[int], stage: _Stage) -> set[int]:
        """The new variables of the unit with fewest. On a tie, prefer one that touches the last part."""
        last = set(self.proved[-1].part.new if self.proved else ())

        def rank(unit: int) -> tuple[int, bool, int, int]:
            own = self._variables_of[unit]
            return sum(j not in stage.partner for j in own), last.isdisjoint(own), len(own), abs(unit)

        chosen = self._variables_of[min(units, key=rank)]
        return {k for j in chosen for k in self._together.get(j, (j,)) if k not in stage.partner}

    def _merged(self, failed: _Part) -> _Stage | None:
        """Undo the last part that brought in a variable of this one, if one did, and return its stage."""
        for k in reversed(range(len(self.proved))):
            earlier = self.proved[k]
            if not set(earlier.part.new).isdisjoint(failed.variables):
                members = (*earlier.part.new, *failed.new)
                group = frozenset(members).union(*(self._together.get(j, ()) for j in members))
                self._together |= dict.fromkeys(group, group)
                del self.proved[k:]
                return earlier.before
        return None

    def _program(self, part: _Part, position: Mapping[int, int], base: LinearProgram) -> LinearProgram:
        """`base` with the rows and disjunctions of the part, in which variable j is at `position[j]`."""
        rows = (_moved(self._outer.constraints[unit], position) for unit in part.units if unit >= 0)
        logic = (self._outer.disjunctions[~unit] for unit in part.units if unit < 0)
        moved = (disjunction.with_rows(lambda row: _moved(row, position)) for disjunction in logic)
        return replace(
            base, constraints=(*base.constraints, *rows), disjunctions=(*base.disjunctions, *moved)
        )

    def _task_of(self, part: _Part, stage: _Stage) -> Task:
        """The inclusion that one part must prove. A variable whose partner is integer loses its own mark."""
        marked = {j for j in part.variables if j in stage.partner}
        marked = {j for j in marked if stage.inner.program.variables[stage.partner[j]].integer}
        own = self._outer.variables
        variables = tuple(replace(own[j], integer=False) if j in marked else own[j] for j in part.variables)
        program = self._program(
            part, {j: k for k, j in enumerate(part.variables)}, LinearProgram(variables, ())
        )
        known = {k: stage.partner[j] for k, j in enumerate(part.variables) if j in stage.partner}
        outer = ComparedModel(self._task.outer.letter, program, tuple(known))
        return self._task.between(stage.inner.keeping(tuple(known.values())), outer)

    def _extended(self, stage: _Stage, part: _Part) -> _Stage:
        """The stage after a part. Its variables join the inner side only if a later part needs one."""
        inner = stage.inner.program
        if {unit for j in part.new for unit in self._units_of[j]}.issubset(part.units):
            return _Stage(stage.inner, {**stage.partner, **dict.fromkeys(part.new, -1)})
        partner = {**stage.partner, **{j: i for i, j in enumerate(part.new, len(inner.variables))}}
        wider = replace(inner, variables=(*inner.variables, *(self._outer.variables[j] for j in part.new)))
        return _Stage(ComparedModel(stage.inner.letter, self._program(part, partner, wider), ()), partner)

    def _evidence(self) -> Json:
        parts = [
            {
                "variables": done.part.variables,
                "constraints": [unit for unit in done.part.units if unit >= 0],
                "disjunctions": [~unit for unit in done.part.units if unit < 0],
                "tree": done.tree,
            }
            for done in self.proved
        ]
        return {"partners": sorted(self._guesses.items()), "parts": iter(parts)}


def _variables(rows: Sequence[Constraint]) -> list[int]:
    return sorted({j for row in rows for j, value in row.coefficients.items() if value})


def _moved(row: Constraint, position: Mapping[int, int]) -> Constraint:
    return replace(row, coefficients={position[j]: value for j, value in row.coefficients.items() if value})
