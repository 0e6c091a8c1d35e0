"""A region at one sample of its data: a point of it, or the multipliers that show it to have none."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from random import Random

from flint import fmpq

from kcproof.engines.lp.engine import Solver
from kcproof.engines.lp.outcomes import Infeasible, Optimal
from kcproof.engines.symbolic.forms import Monomial, SignCondition, Values, vanishes
from kcproof.engines.symbolic.regions import ReducedSign, SignRegion
from kcproof.model.deadline import Deadline
from kcproof.model.linear import Constraint, LinearProgram, Variable
from kcproof.model.numbers import ONE, ZERO

MAX_CHOICES = 60  # of alternatives and of integer values, in one attempt to draw a point
FREE = Variable("", None, None)

Row = Mapping[Monomial, fmpq]


@dataclass(frozen=True)
class Margin:
    """The result of `widest`: the greatest t (`size`) with each row ≥ t·weight, as the `duals` prove.

    `point` attains it. If the rows of weight 0 have no point, t is −1 and `point` is empty.
    """

    size: fmpq
    point: Row
    duals: Mapping[int, fmpq]


def widest(rows: Sequence[Row], weights: Sequence[fmpq], most: fmpq | None, deadline: Deadline) -> Margin:
    """Maximise t ≤ `most` with each row ≥ t·weight. Each monomial is a variable. No duals if unbounded."""
    columns: dict[Monomial, int] = {}
    constraints = []
    for row, weight in zip(rows, weights):
        entries = {columns.setdefault(each, 1 + len(columns)): a for each, a in row.items() if each}
        constraints.append(Constraint("", entries | ({0: -weight} if weight else {}), -row.get((), ZERO)))
    variables = (Variable("", None, most), *[FREE] * len(columns))
    outcome = Solver(LinearProgram(variables, tuple(constraints), {0: -ONE})).solve(deadline)
    if isinstance(outcome, Infeasible):
        return Margin(-ONE, {}, outcome.multipliers)
    point = {monomial: outcome.point[j] for monomial, j in columns.items()}
    return Margin(outcome.point[0], point, outcome.duals if isinstance(outcome, Optimal) else {})


def strict_margin(
    region: SignRegion, sample: Values, most: fmpq | None, deadline: Deadline
) -> tuple[list[ReducedSign], Margin]:
    """The facts that have variables, and by how much the strict ones can hold at the sample's data."""
    facts = [fact for fact in region.facts.values() if not fact.reduced.symbols <= region.data]
    rows = [fact.reduced.row_at(region.data, sample) for fact in facts]
    return facts, widest(rows, [ONE if fact.sign.strict else ZERO for fact in facts], most, deadline)


def point_or_multipliers(
    region: SignRegion, sample: Values, deadline: Deadline
) -> Values | dict[ReducedSign, fmpq]:
    """A point of the facts, whatever the disjunctions and the marks say; or weights that contradict them."""
    facts, margin = strict_margin(region, sample, ONE, deadline)
    if margin.size <= 0:
        return {facts[i]: weight for i, weight in margin.duals.items()}
    return _values(region, sample, margin.point)


def _values(region: SignRegion, sample: Values, point: Row) -> Values:
    values = list(sample)
    for j in region.variables:
        values[j] = point.get((j,), ZERO)
    return region.completed(values)


def is_point_of(region: SignRegion, values: Values) -> bool:
    """Whether the facts, the disjunctions and the marks all hold."""
    return (
        all(fact.sign.allows(form.at(values)) for form, fact in region.facts.items())
        and all(values[j].q == 1 for j in region.whole & region.symbols)
        and all(each.met_at(values) is not None for each in region.disjunctions)
    )


class PointSampler:
    """Draws a point of a region at given data, with as few ties and zeros as it can."""

    def __init__(self, region: SignRegion, sample: Values, random: Random, deadline: Deadline) -> None:
        self.region, self.sample, self.random, self.deadline = region, sample, random, deadline
        self.choices = MAX_CHOICES

    def point(self) -> Values | None:
        region = self.region
        signs = [SignCondition(form, fact.sign.strict) for form, fact in region.facts.items()]
        return self._within([sign for sign in signs if not sign.form.symbols <= region.data])

    def _within(self, signs: Sequence[SignCondition]) -> Values | None:
        """Find a point depth first: where one breaks a disjunction or a mark, add signs that mend it."""
        self.choices -= 1
        values = self._inner_point(signs) if self.choices >= 0 else None
        if values is None:
            return None
        ways = self._repairs(values)
        if ways is None:
            met = [sign for each in self.region.disjunctions for sign in each.met_at(values) or ()]
            shaken = self._shaken([*signs, *self._simplified(met)], values)
            return next((each for each in (shaken, values) if is_point_of(self.region, each)), None)
        found = (self._within([*signs, *self._simplified(way)]) for way in ways)
        return next((values for values in found if values is not None), None)

    def _simplified(self, signs: Iterable[SignCondition]) -> list[SignCondition]:
        return [SignCondition(self.region.simplified(sign.form), sign.strict) for sign in signs]

    def _repairs(self, values: Values) -> Sequence[Sequence[SignCondition]] | None:
        region, ring = self.region, self.region.ring
        for disjunction in region.disjunctions:
            if disjunction.met_at(values) is None:
                return self.random.sample(disjunction.alternatives, len(disjunction.alternatives))
        for j in sorted(region.whole & region.symbols):
            if values[j].q != 1:
                nearest = sorted((values[j].ceil(), values[j].floor()), key=lambda k: abs(values[j] - k))
                return [vanishes(ring.form(ring.symbols[j] - k)) for k in nearest]
        return None

    def _linear_rows(self, signs: Sequence[SignCondition]) -> list[tuple[SignCondition, Row]]:
        rows = [(sign, sign.form.row_at(self.region.data, self.sample)) for sign in signs]
        return [(sign, row) for sign, row in rows if all(len(monomial) <= 1 for monomial in row)]

    def _inner_point(self, signs: Sequence[SignCondition]) -> Values | None:
        """A point with a random positive slack in each linear row that can have one."""
        linear = self._linear_rows(signs)
        forms = {sign.form for sign in signs}
        weights = [
            fmpq(
                self.random.randint(1, 99) if sign.strict or (row and sign.form.opposite not in forms) else 0
            )
            for sign, row in linear
        ]
        while (margin := widest([row for _, row in linear], weights, ONE, self.deadline)).size == 0:
            if any(linear[i][0].strict for i in margin.duals):
                return None
            for i in margin.duals:
                weights[i] = ZERO
        return _values(self.region, self.sample, margin.point) if margin.size > 0 else None

    def _shaken(self, signs: Sequence[SignCondition], start: Values) -> Values:
        """Move each variable in turn to a random place between the rows that limit it."""
        values, variables = list(start), self.region.variables
        rows = [row for _, row in self._linear_rows(signs)]
        slacks = [sum((a * values[m[0]] if m else a for m, a in row.items()), ZERO) for row in rows]
        for j in self.random.sample(variables * 2, 2 * len(variables)):
            slopes = [(i, row[j,]) for i, row in enumerate(rows) if (j,) in row]
            lower = max((values[j] - slacks[i] / a for i, a in slopes if a > 0), default=None)
            upper = min((values[j] - slacks[i] / a for i, a in slopes if a < 0), default=None)
            value = self._between(lower, upper, j in self.region.whole)
            if value is not None:
                for i, a in slopes:
                    slacks[i] += a * (value - values[j])
                values[j] = value
        return self.region.completed(values)

    def _between(self, lower: fmpq | None, upper: fmpq | None, whole: bool) -> fmpq | None:
        """A short number strictly between the two, if there is one."""
        reach = self.random.choice((2, 30, 300, 300))
        if lower is None:
            lower = (fmpq(reach) if upper is None else upper) - 2 * reach
        if upper is None:
            upper = lower + 2 * reach
        grid = 1
        while not whole and lower < upper and (upper - lower) * grid < 500:
            grid *= 2
        first, last = int((lower * grid).floor()) + 1, int((upper * grid).ceil()) - 1
        return fmpq(self.random.randint(first, last), grid) if first <= last else None
