"""Rows that are linear in variables to be chosen: their solutions at a sample, and those as polynomials."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from flint import fmpq

from kcproof.engines.lp.engine import Solver
from kcproof.engines.lp.outcomes import Infeasible, Unbounded
from kcproof.engines.symbolic.bases import FIRST, FormBasis, Vector, combination, dot
from kcproof.engines.symbolic.forms import (
    SEARCHING,
    Form,
    Ring,
    SignAlternatives,
    SignCondition,
    Values,
    either,
)
from kcproof.engines.symbolic.prover import SearchStuck
from kcproof.engines.symbolic.regions import SignRegion
from kcproof.engines.symbolic.sampling import FREE
from kcproof.model.deadline import Deadline
from kcproof.model.linear import Constraint, LinearProgram, Variable
from kcproof.model.numbers import ONE, ZERO, coprime_scale

MAX_NODES = 3000  # of one search for a solution

Numbers = Mapping[int, fmpq]  # by coordinate


@dataclass
class System:
    """A system of `rows` in `variables`, of which some are `integers`. All other symbols are given."""

    ring: Ring
    variables: Sequence[int]
    integers: frozenset[int]
    rows: Sequence[SignAlternatives]
    _vectors: dict[Form, Vector] = field(default_factory=dict, init=False)

    @cached_property
    def given(self) -> frozenset[int]:
        return frozenset(range(len(self.ring.names))).difference(self.variables)

    @cached_property
    def plain(self) -> list[SignCondition]:
        """The signs that hold whichever alternatives are chosen."""
        return list(
            dict.fromkeys(sign for row in self.rows if len(row.alternatives) == 1 for sign in row.signs)
        )

    @cached_property
    def equations(self) -> list[Form]:
        """One half of each plain equation."""
        places = {sign.form: k for k, sign in enumerate(self.plain)}
        return [form for form, k in places.items() if places.get(form.opposite, -1) > k]

    def vector_of(self, row: Form) -> Vector:
        if row not in self._vectors:
            parts = row.parts(self.given).items()
            self._vectors[row] = {each[0] if each else FIRST: part.polynomial for each, part in parts}
        return self._vectors[row]

    def reduced(self, region: SignRegion, row: Form) -> Vector:
        """The row's vector, with the region's equations substituted in its entries."""
        entries = {j: region.reduced(self.ring.form(entry)) for j, entry in self.vector_of(row).items()}
        return {j: entry.polynomial for j, entry in entries.items() if entry.value != 0}

    def numbers_of(self, row: Form, sample: Values) -> Numbers:
        return {each[0] if each else FIRST: value for each, value in row.row_at(self.given, sample).items()}

    def slack(self, row: Form, point: Vector) -> Form:
        return self.ring.form(dot(self.ring, self.vector_of(row), point))

    def image(self, row: SignAlternatives, point: Vector) -> SignAlternatives:
        """The row at a point, times the point's denominator."""
        return either(
            *(
                [SignCondition(self.slack(s.form, point), s.strict) for s in signs]
                for signs in row.alternatives
            )
        )

    def is_whole(self, point: Vector, whole: frozenset[int]) -> bool:
        divided = (divmod(point[j], point[FIRST]) for j in self.integers if j in point)
        return all(rest.is_zero() and self.ring.form(value).is_whole(whole) for value, rest in divided)

    def vector_json(self, vector: Vector) -> dict[str, Form]:
        return {"1" if j == FIRST else self.ring.names[j]: self.ring.form(vector[j]) for j in sorted(vector)}

    def point_json(self, point: Vector) -> dict[str, Form]:
        """The point as JSON. An integer variable gets its value, and any other its numerator."""
        return self.vector_json({j: p / point[FIRST] if j in self.integers else p for j, p in point.items()})


def value_of(row: Numbers, point: Numbers) -> fmpq:
    return sum((a * point[j] for j, a in row.items() if j in point), ZERO)


@dataclass(frozen=True)
class SampleSolution:
    """A `vertex` of the `signs`, with 1 as its FIRST entry; or that vertex plus a `ray` of theirs."""

    signs: Sequence[SignCondition]
    vertex: Numbers
    ray: Numbers

    @property
    def point(self) -> Numbers:
        return {j: value + self.ray.get(j, ZERO) for j, value in self.vertex.items()}


def solutions(
    system: System,
    extra: Sequence[SignCondition],
    sample: Values,
    gain: Numbers,
    positive: bool,
    deadline: Deadline,
) -> Iterator[SampleSolution]:
    """Solutions that meet `extra` too, depth first, each with the greatest `gain` in its branch.

    Strict rows count as weak. With `positive`, branches without a positive gain are left out.
    """
    ring, places = system.ring, {j: k for k, j in enumerate(system.variables)}
    rows: dict[Form, Constraint] = {}
    objective = {places[j]: value for j, value in gain.items() if j != FIRST and value}
    pending = [[*system.plain, *extra]]
    for _ in range(MAX_NODES):
        if not pending:
            return
        deadline.check(SEARCHING)
        signs = pending.pop()
        for form in (sign.form for sign in signs if sign.form not in rows):
            numbers = system.numbers_of(form, sample)
            entries = {places[j]: value for j, value in numbers.items() if j != FIRST}
            rows[form] = Constraint("", entries, -numbers.get(FIRST, ZERO))
        variables: tuple[Variable, ...] = (FREE,) * len(places)
        program = LinearProgram(variables, tuple(rows[sign.form] for sign in signs), objective, maximize=True)
        outcome = Solver(program).solve(deadline)
        if isinstance(outcome, Infeasible):
            continue
        vertex = {FIRST: ONE, **dict(zip(system.variables, outcome.point))}
        ray: Numbers = {}
        if isinstance(outcome, Unbounded):
            if positive and value_of(gain, vertex) == 0:
                scale = coprime_scale(outcome.ray)
                ray = {j: value * scale for j, value in zip(system.variables, outcome.ray)}
        elif positive and value_of(gain, vertex) <= 0:
            continue
        found = SampleSolution(signs, vertex, ray)
        values = with_values(sample, found.point)
        fractional = next((j for j in system.variables if j in system.integers and vertex[j].q != 1), None)
        undecided = (row for row in system.rows if not any(map(set(signs).issuperset, row.alternatives)))
        broken = next(
            (row for row in undecided if isinstance(outcome, Unbounded) or _weakly_met(row, values) is None),
            None,
        )
        if fractional is not None:
            gap = ring.symbols[fractional] - vertex[fractional].floor()
            pending += [[*signs, ring.sign(-gap)], [*signs, ring.sign(gap - 1)]]
        elif broken is not None:
            pending += [[*signs, *alternative] for alternative in broken.alternatives]
        else:
            logical = (row for row in system.rows if len(row.alternatives) > 1)
            met = [sign for row in logical for sign in _weakly_met(row, values) or ()]
            yield SampleSolution([*system.plain, *extra, *met], vertex, ray)
    raise SearchStuck(f"a search for a point of the model took more than {MAX_NODES:,} nodes")


def _weakly_met(row: SignAlternatives, values: Values) -> Sequence[SignCondition] | None:
    """The first alternative that holds there, if each > is read as ≥."""
    weak = either(*([SignCondition(sign.form) for sign in signs] for signs in row.alternatives))
    return weak.met_at(values)


def with_values(sample: Values, point: Numbers) -> Values:
    return [point.get(j, value) for j, value in enumerate(sample)]


def lifted_solution(system: System, region: SignRegion, solution: SampleSolution, sample: Values) -> Vector:
    """The solution as polynomials: the rows that are tight at the sample stay tight."""
    forms = [sign.form for sign in solution.signs]
    point = lifted_point(system, region, forms, solution.vertex, sample)
    if not solution.ray:
        return point
    ray = lifted_point(system, region, forms, solution.ray, sample)
    steps = {j: entry for j, entry in ray.items() if j != FIRST}
    return combination(system.ring, (ray[FIRST], point), (point[FIRST], steps))


def lifted_point(
    system: System, region: SignRegion, rows: Iterable[Form], values: Numbers, sample: Values
) -> Vector:
    """Polynomials over one denominator that have these `values` at the sample, and keep tight rows tight.

    Values with no FIRST entry are a direction. A binary variable keeps its value, and so does any other
    integer variable whose polynomial would not be whole.
    """
    tight = [row for row in rows if value_of(system.numbers_of(row, sample), values) == 0]
    pairs = set(tight)
    tight.sort(key=lambda row: (row.opposite not in pairs, len(row.terms)))
    bounded = {sign.form for sign in system.plain}
    ring = system.ring
    binaries = [j for j in sorted(system.integers) if ring.form(1 - ring.symbols[j]) in bounded]
    for fixed in (binaries, sorted(system.integers)):
        basis = FormBasis(ring, [FIRST, *system.variables], sample)
        for j in fixed:
            basis.fix(j, values.get(j, ZERO))
        for row in tight:
            if len(basis.kernel) > 1:
                vector = system.reduced(region, row)
                basis.add({j: p for j, p in vector.items() if j != FIRST or FIRST in values}, solving=True)
        point = basis.solution(values)
        if system.is_whole(point, region.whole):
            break
    return point
