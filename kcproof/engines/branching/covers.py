"""Knapsack cover cuts. One split proves each: the branch that violates the cut cannot satisfy the row."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate

from kcproof.engines.branching.region import LeafMultipliers, Region
from kcproof.engines.branching.tightening import sides_of
from kcproof.engines.lp.form import IntOrRationalVector, absolute
from kcproof.model.numbers import Exact, ratio


@dataclass(frozen=True)
class Cover:
    """The cover cut form·x ≥ at + 1. Its `leaf` shows that no point has form·x ≤ at."""

    form: IntOrRationalVector
    at: int
    leaf: LeafMultipliers


def violated_covers(region: Region, rows: Sequence[int], x: Sequence[float]) -> Iterator[Cover]:
    """Cover cuts that the point x violates, at most one for each side of each row.

    A side is a knapsack: an item is a variable with two values, and packing it takes its weight from the
    row's greatest activity. Every other variable rests at its best bound.
    """
    lower, upper = region.form.lower, region.form.upper
    for side in sides_of(region, rows):
        best = {j: upper[j] if value > 0 else lower[j] for j, value in side.coefficients.items()}
        ends = {j: bound for j, bound in best.items() if bound is not None}
        if len(ends) < len(best):
            continue
        capacity = sum(value * ends[j] for j, value in side.coefficients.items()) - side.least
        weights = {j: absolute(value) for j, value in side.coefficients.items() if _is_binary(region, j)}
        packed = {j: abs(x[j] - float(ends[j])) for j in weights}
        if not any(1e-4 < share < 1 - 1e-4 for share in packed.values()):
            continue
        for counts, most in _inequalities(weights, packed, capacity):
            is_violated = sum(count * packed[j] for j, count in counts.items()) > most + 0.02
            if is_violated and (price := _price(weights, counts, most, capacity)) is not None:
                form: IntOrRationalVector = {
                    j: count if side.coefficients[j] > 0 else -count for j, count in counts.items()
                }
                at = int(sum(value * ends[j] for j, value in form.items())) - most - 1
                yield Cover(form, at, LeafMultipliers({side.row: side.sign}, -price, empty=True))
                break


def _is_binary(region: Region, j: int) -> bool:
    lower, upper = region.sides(j)
    return region.integer[j] and isinstance(lower, int) and upper == lower + 1 and abs(lower) < 10**9


def _inequalities(
    weights: IntOrRationalVector, packed: dict[int, float], capacity: Exact
) -> Iterator[tuple[dict[int, int], int]]:
    """Two pairs (counts, most) for Σ count·packed ≤ most: a minimal cover lifted, and then only extended."""
    top = int(max(weights.values()))
    cover, load = [], 0 * capacity
    for j in sorted(
        weights, key=lambda j: ((1 - packed[j]) / max(int(weights[j]) / top, 1e-30), -weights[j])
    ):
        if load > capacity:
            break
        cover.append(j)
        load += weights[j]
    if load <= capacity or not cover:
        return
    for j in sorted(cover, key=lambda j: (packed[j], weights[j])):
        if load - weights[j] > capacity and len(cover) > 1:
            cover.remove(j)
            load -= weights[j]
    sums = list(accumulate(sorted((weights[j] for j in cover), reverse=True)))
    lifted = {j: bisect_right(sums, weight) for j, weight in weights.items() if weight >= sums[0]}
    yield lifted | dict.fromkeys(cover, 1), len(cover) - 1
    yield dict.fromkeys([*lifted, *cover], 1), len(cover) - 1


def _price(weights: IntOrRationalVector, counts: dict[int, int], most: int, capacity: Exact) -> Exact | None:
    """The multiplier that shows a count above `most` to overfill the knapsack, even with parts of items."""
    missing, load = most + 1, 0 * capacity
    for price, j in sorted((ratio(weights[j], count), j) for j, count in counts.items()):
        taken = min(missing, counts[j])
        missing, load = missing - taken, load + taken * price
        if not missing:
            return price if load > capacity else None
    return None
