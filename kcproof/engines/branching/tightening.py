"""Exact presolve from one row at a time: tighter bounds, rounded sides and smaller coefficients."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import gcd

from kcproof.engines.branching.region import LeafMultipliers, Region
from kcproof.engines.lp.engine import Solver
from kcproof.engines.lp.form import Entries, IntOrRationalVector, absolute, lean
from kcproof.engines.lp.outcomes import Optimal
from kcproof.model.deadline import Deadline
from kcproof.model.numbers import Exact, ceil, floor, ratio

LONG_ROW = 100
_PASSES = 8
_WORK = 40  # the checker's work on implied bounds, as a multiple of the nonzeros
_FREE_VARIABLES = 30  # each takes two exact LPs to bound


@dataclass(frozen=True)
class _Side:
    """coefficients·x ≥ least, which is `sign` times a side of the `row`."""

    row: int
    sign: int
    coefficients: Entries
    least: Exact


def sides_of(region: Region, rows: Iterable[int]) -> Iterator[_Side]:
    for i in rows:
        row = region.form.rows[i]
        lower, upper = region.sides(~i)
        if lower is not None:
            yield _Side(i, 1, row, lower)
        if upper is not None:
            yield _Side(i, -1, {j: -value for j, value in row.items()}, -upper)


def round_bounds(region: Region) -> None:
    """Make the bounds of the integer variables whole."""
    for j, integer in enumerate(region.integer):
        lower, upper = region.sides(j)
        for sign, least in ((1, lower), (-1, None if upper is None else -upper)):
            if integer and least is not None and not isinstance(least, int) and not region.form.crossed:
                region.excluded({j: sign}, floor(least), LeafMultipliers({}, empty=True))


def propagate(region: Region, rows: Sequence[int], since: int | None = None) -> None:
    """Tighten the bounds of the variables, row by row, while that makes a difference.

    With `since`, only the variables from that place of `region.tightened` on have changed.
    """
    form = region.form
    work = _WORK * sum(len(form.rows[i]) for i in rows) + 300_000
    for _ in range(_PASSES):
        affected = set(rows) if since is None else region.rows_with(region.tightened[since:])
        since = len(region.tightened)
        for side in sides_of(region, [i for i in rows if i in affected]):
            for j, least in _without_many_fixings(region, side, _implied_bounds(region, side)):
                if form.crossed or work < 0:
                    return
                if _tighten(region, side, j, least):
                    work -= len(side.coefficients)


def _implied_bounds(region: Region, side: _Side) -> list[tuple[int, Exact]]:
    """For each variable, the least that its term can be when all the others are at their greatest.

    One whose own bound says as much is left out.
    """
    lower, upper, greatest = region.form.lower, region.form.upper, {}
    for j, value in side.coefficients.items():
        bound = upper[j] if value > 0 else lower[j]
        greatest[j] = None if bound is None else value * bound
    endless = [j for j, term in greatest.items() if term is None]
    short = side.least - sum(term for term in greatest.values() if term)
    if endless:
        return [(endless[0], short)] if len(endless) == 1 else []
    found = []
    for j, value in side.coefficients.items():
        bound, least = lower[j] if value > 0 else upper[j], short + (greatest[j] or 0)
        if bound is None or least > value * bound:
            found.append((j, least))
    return found


def _without_many_fixings(
    region: Region, side: _Side, implied: list[tuple[int, Exact]]
) -> list[tuple[int, Exact]]:
    """Fix with one leaf the integer variables that a long row forces to a bound. Returns the other bounds."""
    if len(side.coefficients) < LONG_ROW or region.form.crossed:
        return implied
    signs = {}
    for j, least in implied:
        value = side.coefficients[j]
        best = region.sides(j)[value > 0]
        if region.integer[j] and isinstance(best, int) and least > value * best - absolute(value):
            signs[j] = -1 if value > 0 else 1
    if len(signs) < 2:
        return implied
    size = min(absolute(side.coefficients[j]) for j in signs)
    region.fix(region.pinned(signs, LeafMultipliers({side.row: side.sign}, -size, empty=True)))
    return [(j, least) for j, least in implied if j not in signs]


def _tighten(region: Region, side: _Side, j: int, least: Exact) -> bool:
    """Take coefficient·x_j ≥ least as a bound of x_j, if that is worth a step."""
    value = side.coefficients[j]
    sign, size = (1, value) if value > 0 else (-1, -value)
    old, other = region.sides(j)[::sign]
    if old is not None and least <= value * old:
        return False
    new = ratio(least, size)
    if region.integer[j]:
        region.excluded({j: sign}, ceil(new) - 1, LeafMultipliers({side.row: side.sign}, -size, empty=True))
        return True
    if new.q > 1000:
        new = ratio(floor(new * 1000), 1000)
    if old is not None and (other is None or 10 * (new - sign * old) <= sign * (other - old)):
        return False
    region.implied({j: sign}, new, LeafMultipliers({side.row: ratio(side.sign, size)}))
    return True


def bound_the_rest(region: Region, rows: Sequence[int], deadline: Deadline) -> None:
    """Bound the still unbounded variables by solving LPs. Rounded duals need bounded variables."""
    sides = [region.sides(j) for j in range(len(region.integer))]
    outward = {
        j: -1 if upper is None else 1 for j, (lower, upper) in enumerate(sides) if None in (lower, upper)
    }
    free = [j for j in outward if sides[j] == (None, None)]
    forms: list[IntOrRationalVector] = [{j: sign} for j in free[:_FREE_VARIABLES] for sign in (1, -1)]
    forms.append({j: sign for j, sign in outward.items() if sides[j] != (None, None)})
    if not outward or region.form.crossed:
        return
    solver = Solver(region.narrowed(rows))
    for form in filter(None, forms):
        solver.set_objective(form)
        if isinstance(outcome := solver.solve(deadline), Optimal):
            leaf = LeafMultipliers({rows[k]: y / region.units[rows[k]] for k, y in outcome.duals.items()})
            if (row := region.implied(form, floor(outcome.value), leaf)) is not None:
                propagate(region, [row])


def strengthen(region: Region, i: int) -> int | None:
    """A new row that has the integer points of row i and is tighter, if one is found."""
    sides = list(sides_of(region, [i]))
    if len(sides) != 1 or region.form.crossed:
        return None
    smaller = _with_smaller_coefficients(region, sides[0])
    return smaller if smaller is not None else rounded(region, sides[0])


def rounded(region: Region, side: _Side) -> int | None:
    """Divide a side on integer variables by its gcd, and round its bound up. Returns the new row, if any."""
    if not side.coefficients or not all(region.integer[j] for j in side.coefficients):
        return None
    divisor = gcd(*map(int, side.coefficients.values()))
    least = ratio(side.least, divisor)
    if least.q == 1:
        return None
    form = {j: int(value) // divisor for j, value in side.coefficients.items()}
    return region.excluded(form, floor(least), LeafMultipliers({side.row: side.sign}, -divisor, empty=True))


def _with_smaller_coefficients(region: Region, side: _Side) -> int | None:
    """Coefficient tightening: reduce each integer variable's coefficient that alone more than meets the row.

    The proof splits on whether any such variable leaves its worst bound.
    """
    worst: IntOrRationalVector = {}
    for j, value in side.coefficients.items():
        bound = region.form.lower[j] if value > 0 else region.form.upper[j]
        if bound is None:
            return None
        worst[j] = bound
    need = ceil(side.least - sum(value * worst[j] for j, value in side.coefficients.items()))
    moving = {j: value for j, value in side.coefficients.items() if not region.is_fixed(j)}
    split = {
        j: 1 if value > 0 else -1
        for j, value in moving.items()
        if region.integer[j] and absolute(value) > need
    }
    if need <= 0 or not split:
        return None
    form = moving | {j: sign * need for j, sign in split.items()}
    at = floor(sum(sign * worst[j] for j, sign in split.items()))
    below = LeafMultipliers({side.row: side.sign}, need - max(absolute(moving[j]) for j in split))
    above = LeafMultipliers({}, need)
    bounds = region.bound(below, form, split, at), region.bound(above, form, split, at + 1)
    if bounds[0] is None or bounds[1] is None:
        return None
    return region.disjunctive(form, lean(min(bounds[0], bounds[1])), split, at, below, above)
