"""One direction of a comparison: whether the *inner* model lies inside the *outer* one.

An *image* writes an outer variable as an affine form in the inner variables. A *lift* of an inner point is an
outer point with the same kept variables.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from flint import fmpq

from kcproof.claims.comparison.regions import CONSTANT, Affine, BranchRegion, combined, constant
from kcproof.claims.comparison.sides import ComparedModel, unit_weights
from kcproof.claims.shared.questions import Lifter
from kcproof.engines.hulls.race import ConversionLimits
from kcproof.engines.oracle import Oracle, Proof, real_answer
from kcproof.engines.workers import ALONE, Workers
from kcproof.model.deadline import Deadline
from kcproof.model.linear import Constraint, Point, fixed, is_solution
from kcproof.model.numbers import ONE, ZERO


@dataclass(frozen=True)
class RoundLimits:
    """What one round of the search may spend. All of it is counted, so that no clock changes a certificate.

    It draws so many `samples`; solves an LP for a map of so many `nonzeros`; lists so many `rays` with
    so much `work`; and visits so many `nodes` of the inner side's integer points.
    """

    samples: int
    nonzeros: int
    rays: int
    work: int
    nodes: int


LEVELS = (
    RoundLimits(8, 100_000, 2_000, 400_000, 300),
    RoundLimits(32, 300_000, 10_000, 5_000_000, 3_000),
    RoundLimits(128, 1_500_000, 40_000, 40_000_000, 30_000),
    RoundLimits(512, 3_000_000, 100_000, 200_000_000, 100_000),
)


@dataclass(frozen=True)
class ViolatedForm:
    """An inner `point` at which `form` is negative. `what` names the outer row that the form stands for."""

    point: Point
    form: Affine
    what: str


@dataclass(frozen=True)
class VariableBlock:
    """A block of outer `variables` with no image yet, and their `rows`, which no other block shares."""

    variables: tuple[int, ...]
    rows: tuple[int, ...]


@dataclass
class Task:
    """Does `inner` lie inside `outer`, for their relaxations or their `integer` points?"""

    inner: ComparedModel
    outer: ComparedModel
    integer: bool
    deadline: Deadline
    progress: Callable[[int, int], None] | None = None
    workers: Workers = ALONE
    _blocks: dict[frozenset[int], list[VariableBlock]] = field(default_factory=dict)

    def report(self, done: int, total: int) -> None:
        if self.progress:
            self.progress(done, total)

    def between(self, inner: ComparedModel, outer: ComparedModel) -> "Task":
        """The same question about other sides. It reports no progress."""
        other = Task(inner, outer, self.integer, self.deadline, None, self.workers)
        if inner.program is self.inner.program:
            vars(other)["root"] = self.root
        return other

    def effort(self, level: RoundLimits) -> ConversionLimits:
        return ConversionLimits(self.deadline, self.progress, level.rays, level.work)

    @cached_property
    def root(self) -> BranchRegion:
        inner = self.inner.program
        return BranchRegion(
            inner.variables, inner.constraints, inner.disjunctions, self.deadline, self.workers
        )

    @cached_property
    def whole(self) -> set[int]:
        """The outer variables that must be integers."""
        variables = self.outer.program.variables
        return {j for j, variable in enumerate(variables) if variable.integer} if self.integer else set()

    @cached_property
    def loose(self) -> dict[int, int]:
        """Kept outer variables that must be integers though their partners need not, with those partners.

        They count as unknown, and a row of their own ties each to its partner.
        """
        marked = self.inner.program.variables
        return {
            j: i
            for j, i in zip(self.outer.kept, self.inner.kept)
            if j in self.whole and not marked[i].integer
        }

    @cached_property
    def known(self) -> dict[int, Affine]:
        """The images of the kept variables that are not `loose`: each equals its partner."""
        return {j: {i: ONE} for j, i in zip(self.outer.kept, self.inner.kept) if j not in self.loose}

    @cached_property
    def unknown(self) -> list[int]:
        return [j for j in range(len(self.outer.names)) if j not in self.known]

    @cached_property
    def rows(self) -> dict[int, Constraint]:
        """The outer rows by the certificate's numbers: bounds, constraints, and the ties of `loose`."""
        program = self.outer.program
        rows = [Constraint(v.name, {j: ONE}, v.lower, v.upper) for j, v in enumerate(program.variables)]
        for row in program.constraints:
            rows.append(
                Constraint(row.name, {j: a for j, a in row.coefficients.items() if a}, row.lower, row.upper)
            )
        ties = {k: Constraint(rows[j].name, {j: ONE}, ZERO, ZERO) for k, j in self.ties.items()}
        return {k: row for k, row in enumerate(rows) if row.lower is not None or row.upper is not None} | ties

    @cached_property
    def ties(self) -> dict[int, int]:
        """For the row that ties each of `loose` to its partner, that variable."""
        first = len(self.outer.names) + len(self.outer.program.constraints)
        return {k: j for k, j in enumerate(self.outer.kept, first) if j in self.loose}

    @cached_property
    def columns(self) -> list[dict[int, fmpq]]:
        columns: list[dict[int, fmpq]] = [{} for _ in self.outer.names]
        for k, row in self.rows.items():
            for j, coefficient in row.coefficients.items():
                columns[j][k] = coefficient
        return columns

    @cached_property
    def _never_zero(self) -> list[int]:
        return [k for k, row in self.rows.items() if (row.lower or 0) > 0 or (row.upper or 0) < 0]

    def label(self, k: int) -> str:
        """Row k, for a message."""
        name, count = self.rows[k].name, len(self.outer.names)
        if k in self.ties:
            return f"the value of the kept variable {name}"
        return f"the bounds of {name}" if k < count else f"the row {name or k - count + 1}"

    def forms(self, images: Mapping[int, Affine]) -> defaultdict[int, Affine]:
        """The left side of each row with these images put in, and 0 for the other variables.

        It has an entry for every row that may fail.
        """
        terms: dict[int, list[tuple[fmpq, Affine]]] = {k: [] for k in self._never_zero}
        terms |= {k: [(-ONE, {self.loose[j]: ONE})] for k, j in self.ties.items()}
        for j, image in images.items():
            for k, coefficient in self.columns[j].items() if image else ():
                terms.setdefault(k, []).append((coefficient, image))
        return defaultdict(dict, {k: combined(listed) for k, listed in terms.items()})

    def sides(self, k: int, form: Affine) -> Iterator[tuple[str, fmpq, Affine]]:
        """Each finite side of row k: its name, its sign, and the slack that `form` leaves on it."""
        row = self.rows[k]
        for which, sign, side in (("lower", ONE, row.lower), ("upper", -ONE, row.upper)):
            if side is not None:
                yield which, sign, combined([(sign, form), (-sign, constant(side))])

    def is_whole(self, form: Affine) -> bool:
        """Whether the form is an integer wherever the inner marks are met."""
        variables = self.inner.program.variables
        return all(value.q == 1 and (i == CONSTANT or variables[i].integer) for i, value in form.items())

    def blocks(self, settled: Collection[int]) -> list[VariableBlock]:
        """The unknown variables that are not `settled`, in groups that share no row."""
        left = frozenset(j for j in self.unknown if j not in settled)
        if left not in self._blocks:
            self._blocks[left] = list(self._components(left))
        return self._blocks[left]

    def blocks_within(self, block: VariableBlock, settled: Collection[int]) -> list[VariableBlock]:
        """The smaller blocks into which a block falls once some of its variables are `settled`."""
        return list(self._components(frozenset(block.variables).difference(settled)))

    def _components(self, left: frozenset[int]) -> Iterator[VariableBlock]:
        waiting = set(left)
        for start in sorted(left):
            if start not in waiting:
                continue
            waiting.remove(start)
            variables, rows = [start], set[int]()
            for j in variables:
                for k in self.columns[j].keys() - rows:
                    rows.add(k)
                    reached = waiting.intersection(self.rows[k].coefficients)
                    variables += reached
                    waiting -= reached
            yield VariableBlock(tuple(sorted(variables)), tuple(sorted(rows)))

    @cached_property
    def _lifter(self) -> Lifter:
        return Lifter(self.outer.projection)

    @cached_property
    def _members(self) -> dict[Point, int]:
        """For an outer list: the position of each of its points, by their kept coordinates."""
        points = self.outer.listed.points if self.outer.listed else ()
        return {self.outer.projection.shadow(point): k for k, point in enumerate(points)}

    def lift(self, solution: Point) -> Point | Proof:
        """The outer side's counterpart of an inner point, or a proof that there is none."""
        self.deadline.check("lifting points")
        point, listed = self.inner.projection.shadow(solution), self.outer.listed
        if listed and point in self._members:
            k = self._members[point]
            return (*listed.points[k], *unit_weights(listed, k))
        answer = real_answer(self._lifter(point), {}, None)
        if isinstance(answer, Proof):
            return answer
        if self.integer and not is_solution(self.outer.program, answer.point):
            over = fixed(self.outer.program, dict(zip(self.outer.kept, point)))
            answer = Oracle(over, self.deadline, self.workers).prove_empty()
        return answer if isinstance(answer, Proof) else answer.point
