"""The headers of the banded protocols as disjunctions that every feasible solution meets.

A header says: the large items weigh at least T = D − β + 1, or the small ones at least β. Each band
is slid up to the first R that some set A has, where those can be listed, which drops the headers
that no row uses and merges those with the same disjunction. All numbers are in scaled integer units.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from flint import fmpq

from kcproof.covers.circuits.threshold import Weights
from kcproof.covers.protocols.flow_headers import cap_reach
from kcproof.covers.protocols.headers import band_slack, zones
from kcproof.model.instances import Scaled
from kcproof.model.numbers import floor

_MAX_STEPS = 1 << 16  # spent on listing the sums of one form


class ThresholdCase(NamedTuple):
    """One case: large items ≥ `threshold` and small items ≥ `beta`, in weight. A 0 is no condition."""

    threshold: int
    beta: int


@dataclass(frozen=True)
class ThresholdCases:
    """A disjunction: one of the `cases` holds. If a case bounds both forms, they have no item in common.

    It implies the cover inequalities with R ≥ `first`, up to the `first` of the zone's next disjunction.
    """

    name: str
    first: int
    large: Weights
    small: Weights
    cases: tuple[ThresholdCase, ...]

    @property
    def thresholds(self) -> list[int]:
        """The positive thresholds of the cases, for which the large side needs a walk."""
        return [case.threshold for case in self.cases if case.threshold]


@dataclass(frozen=True)
class Cap:
    """The disjunctions of one cap W, on o_i = min(z_i, W)/t_i. `bases` are the t_i = min(s_i, W)."""

    name: str
    height: int  # W
    bases: Weights
    disjunctions: Iterable[ThresholdCases]


def knapsack_disjunctions(instance: Scaled, alpha: fmpq, limit: int) -> Iterator[ThresholdCases]:
    """One for each L, from the least U up. Cases that alone would pass `limit` inequalities are cut short.

    Along the headers of one L, T falls as β rises. So all of them hold exactly when, for some
    header, the small items weigh its β and the large ones the T of the next: a single disjunction.
    """
    demand, items = instance.demand, [(i, size) for i, size in enumerate(instance.sizes) if size]
    for number, zone in enumerate(zones(instance), 1):
        large = tuple(item for item in items if item[1] >= zone.low)
        if not large:
            return  # what is left is Σ s_i x_i ≥ D
        small = tuple(item for item in items if item[1] < zone.low)
        last, width = min(zone.most, zone.small_total), _width(alpha, zone.low)
        betas = list(
            islice(_bands(large, demand, zone.least, last, width), limit // (1 + 2 * len(small)) + 2)
        )
        thresholds = [*(demand - beta + 1 for beta in betas), max(demand - zone.small_total, 0)]
        cases = _possible(map(ThresholdCase, thresholds, [0, *betas]), large)
        yield ThresholdCases(f"zone{number}", zone.low, large, small, cases)


def flow_caps(instance: Scaled, alpha: fmpq) -> Iterator[Cap]:
    """The caps W below the greatest capacity; from there on, the plain relaxation implies the rows."""
    demand, items = instance.demand, [(i, size) for i, size in enumerate(instance.sizes) if size]
    next_residual = _next_remainder(items, demand)
    number = high = 0
    while high < demand and (cap := next_residual(high + 1)) < max(instance.sizes):
        number, high = number + 1, min(demand, floor(cap * cap_reach(alpha)))
        bases = tuple((i, min(size, cap)) for i, size in items)
        overhangs = tuple((i, size - cap) for i, size in items if size > cap)
        name = f"cap{number}"
        yield Cap(
            name, cap, bases, _flow_disjunctions(name, overhangs, bases, demand, cap, _width(alpha, cap))
        )


def _flow_disjunctions(
    name: str, overhangs: Weights, bases: Weights, demand: int, cap: int, width: int
) -> Iterator[ThresholdCases]:
    """Both forms are on the same facilities, so headers cannot share a disjunction. Those whose β is
    past the sum of the bases have only the large side, and the first of them implies the others."""
    least, total = max(cap, demand - _total(overhangs)), _total(bases)
    for number, beta in enumerate(_bands(overhangs, demand, least, min(demand, total), width), 1):
        cases = _possible((ThresholdCase(demand - beta + 1, 0), ThresholdCase(0, beta)), overhangs)
        yield ThresholdCases(f"{name}_band{number}", beta, overhangs, bases, cases)
    if demand > total:
        yield ThresholdCases(
            f"{name}_top", max(total + 1, cap), overhangs, bases, (ThresholdCase(demand - total, 0),)
        )


def _total(weights: Weights) -> int:
    return sum(weight for _, weight in weights)


def _possible(cases: Iterable[ThresholdCase], large: Weights) -> tuple[ThresholdCase, ...]:
    total = _total(large)
    return tuple(case for case in cases if case.threshold <= total)


def _width(alpha: fmpq, least_residual: int) -> int:
    return floor(band_slack(alpha, fmpq(least_residual))) + 1


def _bands(large: Weights, demand: int, first: int, last: int, width: int) -> Iterator[int]:
    """The lower ends β of bands that take every R = D − large(A) from `first` to `last`."""
    if first <= last:
        next_remainder = _next_remainder(large, demand)
        while first <= last and (beta := next_remainder(first)) <= last:
            yield beta
            first = beta + width


def _next_remainder(weights: Sequence[tuple[int, int]], demand: int) -> Callable[[int], int]:
    """From R ≤ D to the least D − W(A) ≥ R; or to R itself, if there are too many sums to list."""
    remainders, steps = {demand}, 0
    for _, weight in weights:
        if (steps := steps + len(remainders) * (1 + demand.bit_length() // 2000)) > _MAX_STEPS:
            return lambda remainder: remainder
        remainders |= {remainder - weight for remainder in remainders if remainder > weight}
    rising = sorted(remainders)
    return lambda remainder: rising[bisect_left(rising, remainder)]
