"""Comparing two formulations on the variables that they share: a proof or a counterexample, checked."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from kcproof.certificate.programs import encode_vector
from kcproof.certificate.sealing import Certificate, Json, seal
from kcproof.claims.comparison.matching import Given, family, keep_option, match, read_given_model
from kcproof.claims.comparison.regions import Region, as_image
from kcproof.claims.comparison.results import ComparisonResult, Inclusion, Objective
from kcproof.claims.comparison.search import Inside, Search
from kcproof.claims.comparison.separation import Outside, near_miss
from kcproof.claims.comparison.sides import Side
from kcproof.claims.comparison.task import LEVELS, Task
from kcproof.claims.projection.coordinates import Keep, listing, natural
from kcproof.claims.projection.decimals import Rationalizer
from kcproof.claims.projection.inputs import Inputs, Source
from kcproof.claims.projection.witness import distinct_names, witness_of
from kcproof.engines.lp.engine import solve
from kcproof.engines.lp.outcomes import Infeasible
from kcproof.formats.maps import Image, Substitution, parse_map, spell_image, written_name
from kcproof.formats.output import PathLike
from kcproof.formats.text import Text, read_text
from kcproof.model.deadline import Deadline
from kcproof.model.errors import InputError, UndecidedError
from kcproof.model.linear import Constraint, Generators, LinearProgram, dot
from kcproof.model.numbers import approximate, display

Map: TypeAlias = PathLike | Mapping[str, object]
"""The path of a map file; or its lines, as a text or as {variable of B: expression in A's variables}."""

Progress: TypeAlias = Callable[[int, int], None]


def prove_inside(
    a: Source,
    b: Source,
    *,
    keep: Keep | None = None,
    keep_b: Keep | None = None,
    integer: bool = False,
    map: Map | None = None,
    rationalize: bool = False,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> ComparisonResult:
    """Prove or refute that A lies inside B on the kept variables: its relaxation, or its `integer` points.

    Either may be a list of points. `keep` names the variables in both, unless `keep_b` gives B's own names for
    them; by default they are all of B's. Every other variable is private to its model, whatever its name.
    A `map` gives variables of B from those of A: private ones as a proof to try, and kept ones as part of the claim.

    >>> from kcproof.model.linear import Variable
    >>> a = LinearProgram([Variable("x", 0, 1)], [])
    >>> b = LinearProgram([Variable("x"), Variable("w", 0, 3)], [Constraint("c", {0: 2, 1: -1}, 0, 0)])
    >>> result = prove_inside(a, b, keep="x")
    >>> result.verdict, result.forward.map
    ('proved', {'w': '2 x'})
    """
    return _Comparison(a, b, keep, keep_b, integer, map, rationalize, time_limit, progress).decide("inside")


def prove_equal(
    a: Source,
    b: Source,
    *,
    keep: Keep | None = None,
    keep_b: Keep | None = None,
    integer: bool = False,
    map: Map | None = None,
    rationalize: bool = False,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> ComparisonResult:
    """Prove that each of A and B lies inside the other, or refute one of the two. See `prove_inside`."""
    return _Comparison(a, b, keep, keep_b, integer, map, rationalize, time_limit, progress).decide("equal")


def compare_formulations(
    a: Source,
    b: Source,
    *,
    keep: Keep | None = None,
    keep_b: Keep | None = None,
    integer: bool = False,
    map: Map | None = None,
    rationalize: bool = False,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> ComparisonResult:
    """Settle both inclusions. The verdict is `proved` whatever the `relation` is. See `prove_inside`.

    >>> from kcproof.model.linear import Variable
    >>> a, b = (LinearProgram([Variable("x", 0, upper, integer=True)], []) for upper in (1, "3/2"))
    >>> compare_formulations(a, b).relation, compare_formulations(a, b, integer=True).relation
    ('subset', 'equal')
    """
    return _Comparison(a, b, keep, keep_b, integer, map, rationalize, time_limit, progress).decide("relation")


@dataclass
class _Comparison:
    a: Source
    b: Source
    keep: Keep | None
    keep_b: Keep | None
    integer: bool
    map: Map | None
    rationalize: bool
    time_limit: float | None
    progress: Progress | None

    def decide(self, question: str) -> ComparisonResult:
        """The `question` is `inside`, `equal` or `relation`."""
        deadline, inputs = Deadline.after(self.time_limit), Inputs(self.rationalize)
        a, b, substitution = self._read(inputs)
        searches = [Search(Task(a, b, self.integer, deadline, self.progress), substitution.forward)]
        if question != "inside":
            searches.append(Search(Task(b, a, self.integer, deadline, self.progress), substitution.backward))
        undecided = settle(searches, stop_at_failure=question != "relation")
        failed = [search for search in searches if isinstance(search.answer, Outside)]
        if failed and self.keep is None and self.keep_b is None and not a.defined:
            _doubt_names(a, b)
        if failed and question != "relation":  # the counterexample is then the whole claim
            for search in searches:
                search.answer = search.answer if search is failed[0] else None
            undecided = _blame_definitions(failed[0]) if a.defined else None

        faults = [fault for search in searches for fault in search.faults]
        notes = list(inputs.notes)
        if undecided:
            undecided = " ".join([f"{undecided}.", *faults])
        else:
            notes += faults
        notes += dict.fromkeys(
            note for search in failed for note in _rounding_notes(search, self.rationalize)
        )
        if self.rationalize and not inputs.decimals.changes:
            notes.append("No number looks like a rounded fraction, so --rationalize changed nothing.")
        inclusions = [*(_inclusion(search) for search in searches), Inclusion("B", "A")]
        return ComparisonResult(
            certificate=_sealed(a, b, self.integer, searches, inputs.decimals),
            undecided=undecided,
            notes=tuple(notes),
            kept=a.projection.names,
            integer=self.integer,
            forward=inclusions[0],
            backward=inclusions[1],
        )

    def _read(self, inputs: Inputs) -> tuple[Side, Side, Substitution]:
        files = inputs.model(self.a, "A"), inputs.model(self.b, "B")
        a, b = read_given_model(inputs, files[0], "A"), read_given_model(inputs, files[1], "B")
        if self.integer:
            _check_integer(a, b, inputs.notes)
        substitution = (
            Substitution() if self.map is None else parse_map(_map_text(self.map), a.names, b.names)
        )
        inputs.notes += substitution.notes
        if self.rationalize:
            exact = inputs.decimals.number
            for images in (substitution.forward, substitution.backward):
                for j, image in images.items():
                    images[j] = Image(
                        {i: exact(x) for i, x in image.coefficients.items()}, exact(image.constant)
                    )
        keep, keep_b = inputs.named(self.keep, *files), inputs.named(self.keep_b, files[1])
        return (*match(a, b, keep, keep_b, substitution, inputs.notes), substitution)


def _map_text(given: Map) -> Text:
    if isinstance(given, Mapping):
        return Text(
            "the map", "\n".join(f"{written_name(str(name))} = {image}" for name, image in given.items())
        )
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"--map takes a file, a text or a dict, not a {type(given).__name__}")
    if isinstance(given, str) and "=" in given and not os.path.exists(given):  # noqa: PTH110
        return Text("the map", given)
    return read_text(given)


def _check_integer(a: Given, b: Given, notes: list[str]) -> None:
    for given in (a, b):
        content = given.content
        if isinstance(content, Generators):
            if content.rays or content.lines:
                raise InputError(
                    f"{given.path}: has rays, so it is no list of solutions; leave out --integer"
                )
        elif not any(variable.integer for variable in content.variables):
            notes.append(f"{given.title} marks no variable integer, so all its points count as solutions.")


def settle(searches: Sequence[Search], stop_at_failure: bool) -> str | None:
    """Run the searches in turns, so that a hard one cannot keep the other from its answer.

    Returns why they stopped, if that was before the question was settled.
    """
    turns: list[Callable[[Search], None]] = [Search.begin]
    for level in LEVELS:
        turns += (lambda search, at=level: search.sample(at)), (lambda search, at=level: search.advance(at))  # type: ignore[misc]
    try:
        for turn in turns:
            for search in searches:
                if search.answer is None:
                    turn(search)
                if stop_at_failure and isinstance(search.answer, Outside):
                    return None
            if all(search.answer is not None for search in searches):
                return None
        cause = "every method passed its limit on work"
    except UndecidedError as error:
        cause = str(error).rstrip(".")
    tasks = [search.task for search in searches if search.answer is None]
    left = " and whether ".join(f"{task.inner.letter} lies inside {task.outer.letter}" for task in tasks)
    return f"{cause}, so it is open whether {left}. A substitution, given with --map, may settle it"


def _doubt_names(a: Side, b: Side) -> None:
    """Ask, if the models have no point in common, and seem to agree once one family of names is private."""
    names = a.projection.names
    families = [
        stem for stem in dict.fromkeys(map(family, names)) if sum(family(n) == stem for n in names) > 1
    ]
    if a.listed or b.listed or not 0 < len(families) <= 12 or not _disjoint(a, b):
        return
    for stem in families:
        others = [k for k, name in enumerate(names) if family(name) != stem]
        if len(others) < 2:
            continue
        first, second = (side.keeping([side.kept[k] for k in others]) for side in (a, b))
        searches = [Search(Task(*pair, False, Deadline()), {}) for pair in ((first, second), (second, first))]
        for search in searches:
            search.sample(LEVELS[0])
        if any(search.answer is None for search in searches):
            suspects = listing([name for name in names if family(name) == stem])
            option = keep_option([names[k] for k in others], [a.names, b.names])
            raise InputError(
                f"do {suspects} mean the same in both models? With them, A and B have no point in common. "
                f"Give --keep '{option}' if each model uses them for its own ends, or --keep '*' to keep all of B's"
            )


def _disjoint(a: Side, b: Side) -> bool:
    """Whether both relaxations have points, but none with the same kept variables."""
    if any(isinstance(Region.whole(side.program, Deadline()).lowest({}), Infeasible) for side in (a, b)):
        return False
    shift = len(a.names)
    rows = [
        replace(r, coefficients={shift + j: x for j, x in r.coefficients.items()})
        for r in b.program.constraints
    ]
    rows += (Constraint("", {i: 1, shift + j: -1}, 0, 0) for i, j in zip(a.kept, b.kept))  # type: ignore[dict-item, arg-type]
    both = LinearProgram(a.program.variables + b.program.variables, (*a.program.constraints, *rows))
    return isinstance(solve(both), Infeasible)


def _blame_definitions(search: Search) -> str:
    """A counterexample that rests on the map may be the map's fault, so it refutes nothing."""
    task = search.task
    assert isinstance(search.answer, Outside)
    point = dict(zip(task.outer.kept, task.inner.projection.shadow(search.answer.solution)))
    broken = ""
    for k, row in task.rows.items():
        if point.keys() >= row.coefficients.keys():
            value = sum(a * point[j] for j, a in row.coefficients.items())
            if (row.lower is not None and value < row.lower) or (row.upper is not None and value > row.upper):
                broken = f": it breaks {task.label(k)}"
                break
    return (
        f"with the kept variables as the map defines them, {task.inner.letter} has a point that {task.outer.letter} "
        f"lacks{broken}. Either the map or the claim is wrong"
    )


def _rounding_notes(search: Search, rationalized: bool) -> list[str]:
    task = search.task
    if not isinstance(search.answer, Outside):
        return []
    notes = [note] if (note := near_miss(task, search.answer.solution)) else []
    if rationalized:
        return notes
    decimals = Rationalizer()
    inner, outer = (
        replace(
            s,
            given=decimals.generators(s.given)
            if isinstance(s.given, Generators)
            else decimals.program(s.given),
        )
        for s in (task.inner, task.outer)
    )
    if not decimals.changes:
        return notes
    again = Search(Task(inner, outer, task.integer, task.deadline.within(5)), {})
    settle([again], stop_at_failure=True)
    if not isinstance(again.answer, Inside):
        return notes
    written, meant = next(iter(decimals.changes.items()))
    others = f", and {len(decimals.changes) - 1:,} more like it" if len(decimals.changes) > 1 else ""
    return [
        f"Rounded decimals are the likely cause: with {approximate(written, 20)} read as {display(meant)}{others}, "
        f"{inner.letter} has no such point. --rationalize compares with those fractions, and records them."
    ]


def _inclusion(search: Search) -> Inclusion:
    inner, outer, answer = search.task.inner, search.task.outer, search.answer
    if answer is None:
        return Inclusion(inner.letter, outer.letter)
    if isinstance(answer, Inside):
        own = inner.listed is None and outer.listed is None
        images = sorted(answer.images.items()) if own else []
        lines = {outer.names[j]: _spelled(as_image(form), inner.names) for j, form in images}
        return Inclusion(inner.letter, outer.letter, True, answer.method, lines, answer.found and own)
    names = _kept_names(inner)
    inequality, point = answer.inequality, inner.projection.shadow(answer.solution)
    reason = f"is {'a solution' if search.task.integer else 'in the relaxation'} of {inner.letter}, and not of {outer.letter}"
    objective = spelled = amount = None
    if inequality is not None and not inequality.coefficients:
        reason += f", which has no {'solution' if search.task.integer else 'point'} at all"
    elif inequality is not None:
        spelled, amount = inequality.spell(names, str), -inequality.slack(point)
        sign = -1 if inequality.negated else 1
        cost = {k: sign * value for k, value in sorted(inequality.coefficients.items())}
        expression = spell_image(Image(cost), names)
        by_name = {names[k]: value for k, value in cost.items()}
        objective = Objective(
            "max" if inequality.negated else "min",
            expression,
            by_name,
            dot(cost, point),
            sign * inequality.bound,
        )
    program = inner.program
    if inner.listed:  # its weights are no variables of the user's
        program = LinearProgram(program.variables[: inner.listed.dimension], ())
    witness = witness_of(
        program, answer.solution, reason, shown=inner.kept, inequality=spelled, amount=amount
    )
    return Inclusion(inner.letter, outer.letter, False, witness=witness, objective=objective)


def _spelled(image: Image, names: Sequence[str]) -> str:
    terms = sorted(image.coefficients.items(), key=lambda term: natural(names[term[0]]))
    return spell_image(Image(dict(terms), image.constant), names)


def _kept_names(side: Side) -> list[str]:
    names = distinct_names(side.program)
    return [names[i] for i in side.kept]


def _sealed(
    a: Side, b: Side, integer: bool, searches: Sequence[Search], decimals: Rationalizer
) -> Certificate | None:
    settled = {
        key: s.answer.evidence for key, s in zip(("forward", "backward"), searches) if s.answer is not None
    }
    if not settled:
        return None
    claim: Json = {"kind": "comparison", "integer": integer, "kept": {"A": a.kept, "B": b.kept}}
    if a.defined:
        claim["defined"] = [
            {"name": name, "row": encode_vector(image.coefficients), "constant": image.constant}
            for name, image in a.defined
        ]
    if decimals.changes:
        claim["rationalized"] = sorted(decimals.changes.items())
    return seal({"kind": "pair", "A": a.subject(), "B": b.subject()}, [claim | settled])
