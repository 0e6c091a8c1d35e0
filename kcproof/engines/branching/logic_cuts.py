"""Inequalities that hold in every alternative of a disjunction, each proved by going through its cases.

They are an indicator's big-M rows, where bounds give an M; the rows of one alternative that nearly hold in
the others, as y ≥ x does for y = |x|; and the row that bounds the members of an ordered set together.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flint import fmpq

from kcproof.engines.branching.cases import Sides, as_bound, intersection, is_crossed
from kcproof.engines.branching.region import LeafMultipliers, Region
from kcproof.engines.lp.form import Entries, IntOrRationalVector, lean
from kcproof.model.deadline import Deadline
from kcproof.model.inequalities import Inequality, sides
from kcproof.model.linear import Constraint, Disjunction, Sparse
from kcproof.model.numbers import ONE, ZERO, Exact, common_denominator, floor, ratio

MAX_BIG_M = 10**6  # times the row's largest coefficient; floats do not cope with more
_WORK = 30_000  # rows that the checker assumes, for the cuts of one disjunction


@dataclass(frozen=True)
class _Alternative:
    """An alternative of a disjunction: the `bounds` it sets, and its other `rows` in the checker's order."""

    region: Region
    bounds: dict[int, Sides]
    rows: Sequence[Constraint]

    @staticmethod
    def of(region: Region, rows: Sequence[Constraint]) -> "_Alternative":
        bounds: dict[int, Sides] = {}
        others = []
        for row in rows:
            if (limit := as_bound(row)) is None:
                others.append(row)
            else:
                bounds[limit.key] = intersection(bounds.get(limit.key) or region.sides(limit.key), limit[1:])
        return _Alternative(region, bounds, others)

    @property
    def is_empty(self) -> bool:
        return any(map(is_crossed, self.bounds.values()))

    def by_bounds(self, form: Entries) -> Exact | None:
        """The least value of the form within the bounds."""
        total: Exact = 0
        for j, value in form.items():
            if value:
                side = (self.bounds.get(j) or self.region.sides(j))[value < 0]
                if side is None:
                    return None
                total += value * side
        return total

    def lowest(self, form: Entries) -> tuple[Exact, LeafMultipliers] | None:
        """The best bound on the form from the bounds and at most one row, which cancels one of its terms."""
        found = [] if (least := self.by_bounds(form)) is None else [(least, LeafMultipliers({}))]
        for place, row in enumerate(self.rows):
            shared = [j for j, value in row.coefficients.items() if value and form.get(j)]
            for times in list(dict.fromkeys(form[j] / row.coefficients[j] for j in shared))[:3]:
                side = row.lower if times > 0 else row.upper
                rest = {**form, **{j: form.get(j, 0) - times * a for j, a in row.coefficients.items()}}
                if side is not None and (least := self.by_bounds(rest)) is not None:
                    found.append((least + times * side, LeafMultipliers({}, times, place=place)))
        return max(found, key=lambda pair: pair[0], default=None)


def add_logic_cuts(region: Region, deadline: Deadline) -> tuple[list[int], set[int]]:
    """Add the cuts to the region. Returns their rows, and the disjunctions implied at integer points."""
    rows: list[int] = []
    implied = set()
    known = {frozenset(row.items()): region.form.lower[~i] for i, row in enumerate(region.form.rows)}
    for d, disjunction in enumerate(region.program.disjunctions):
        deadline.check("bounding the disjunctions")
        size = sum(map(len, disjunction.alternatives))
        if region.form.crossed or size > _WORK:
            continue
        big_m_rows = _big_m_rows(region, disjunction)
        if big_m_rows is not None:
            proved = [(_cut(region, d, row.coefficients, known, rows), row.bound) for row in big_m_rows]
            if all(reached is not None and reached >= least for reached, least in proved):
                implied.add(d)
            continue
        forms = [*_ordered_set_form(region, disjunction)]
        if size * len(disjunction.rows) <= _WORK:
            forms += (side.coefficients for row in disjunction.rows for side in sides(row))
        for form in forms:
            _cut(region, d, form, known, rows)
    return rows, implied


def _cut(
    region: Region,
    d: int,
    form: Sparse,
    known: dict[frozenset[tuple[int, Exact]], Exact | None],
    rows: list[int],
) -> Exact | None:
    """A lower bound on the form that holds in every alternative. If it is new, it is added as a cut."""
    if region.form.crossed:
        return None
    unit = common_denominator(form.values())
    whole: IntOrRationalVector = {j: lean(value * unit) for j, value in form.items() if value}
    leaves, bounds = [], []
    for taken in region.program.disjunctions[d].alternatives:
        alternative = _Alternative.of(region, taken)
        if alternative.is_empty:
            leaves.append(LeafMultipliers({}, empty=True))
        elif (found := alternative.lowest(whole)) is None:
            return None
        else:
            bounds.append(found[0])
            leaves.append(found[1])
    if not bounds:
        return None
    least, key = min(bounds), frozenset(whole.items())
    before = (known.get(key), _Alternative(region, {}, ()).by_bounds(whole))
    if whole and all(bound is None or bound < least for bound in before):
        known[key], times = least, int(least.denominator)
        scaled = [LeafMultipliers({}, leaf.on_split * times, leaf.empty, leaf.place) for leaf in leaves]
        row = region.by_cases({j: a * times for j, a in whole.items()}, lean(least * times), d, scaled)
        rows += [] if row is None else [row]
    return ratio(least, unit)


def _big_m_rows(region: Region, disjunction: Disjunction) -> list[Inequality] | None:
    """The big-M rows that replace an indicator; None if it is none, or the bounds give no modest M."""
    if not disjunction.alternatives:
        return None
    *guards, consequence = disjunction.alternatives
    escapes: dict[int, fmpq] = {}  # the value of each binary variable at which the rows need not hold
    for rows in guards:
        limit = as_bound(rows[0]) if len(rows) == 1 else None
        if limit is None or limit.key in escapes or limit[1:] not in ((0, 0), (1, 1)):
            return None
        if not region.integer[limit.key] or region.sides(limit.key) not in ((0, 1), (0, 0), (1, 1)):
            return None
        escapes[limit.key] = ONE if limit.lower else ZERO
    found = []
    for side in (side for row in consequence for side in sides(row)):
        form, least = side.coefficients, side.bound
        lowest = _Alternative(region, {}, ()).by_bounds(form)
        if lowest is None or least - lowest > MAX_BIG_M * max(map(abs, form.values()), default=ONE):
            return None
        if (big_m := least - lowest) > 0:
            terms = {j: form.get(j, ZERO) + (big_m if value else -big_m) for j, value in escapes.items()}
            zeros = sum(not value for value in escapes.values())
            found.append(Inequality("", {**form, **terms}, least - big_m * zeros))
    return found


def _ordered_set_form(region: Region, disjunction: Disjunction) -> Iterator[Sparse]:
    """For an ordered set, the form −Σ x_j/u_j, rounded, over its members with bounds 0 ≤ x_j ≤ u_j."""
    reach = {}
    for limit in map(as_bound, disjunction.rows):
        if limit is None or limit[1:] != (0, 0):
            return
        lower, upper = region.sides(limit.key)
        if lower == 0 and upper:
            reach[limit.key] = upper
    if len(reach) > 1:
        shortest = min(reach.values())
        yield {j: fmpq(-floor(ratio(1000 * shortest, upper)), 1000) for j, upper in reach.items()}
