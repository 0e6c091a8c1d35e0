"""Weight reduction (Muroga): small integer sizes with the same feasible sets, by exact LP.

Minimise Σw subject to w(B) ≥ T on every feasible set and w(A) ≤ T − 1 on every other. A vertex has
entries of O(n log n) bits, whatever the sizes are. The sets enter as they are violated.
"""

from bisect import bisect_left
from collections.abc import Sequence
from heapq import nsmallest
from itertools import accumulate, pairwise
from math import gcd

from flint import fmpq

from kcproof.engines.lp.engine import Solver
from kcproof.engines.lp.outcomes import Optimal
from kcproof.model.errors import InputError, LimitError
from kcproof.model.instances import Instance, Knapsack
from kcproof.model.linear import Constraint, LinearProgram, Point, Variable
from kcproof.model.numbers import ONE, ZERO, common_denominator, floor
from kcproof.model.slack import subset_sums

MAX_ITEMS = 32
MAX_BITS = 1 << 28  # of the sums that are listed for one half of the items
_CUTS = 8  # of either side, in one round


class _Covers:
    """The feasible sets, for meet in the middle: a head from the first half of the items, and a tail."""

    def __init__(self, sizes: Sequence[int], demand: int) -> None:
        self.half = len(sizes) // 2
        tails = subset_sums(sizes[self.half :])
        self.falling = sorted(range(len(tails)), key=tails.__getitem__, reverse=True)
        rising = sorted(tails)
        counts = (len(tails) - bisect_left(rising, demand - size) for size in subset_sums(sizes[: self.half]))
        self.heads = [(head, count - 1) for head, count in enumerate(counts) if count]

    def lightest(self, weights: Sequence[int], count: int = 1) -> list[tuple[int, int]]:
        """(weight, place) of a lightest set, and of the next lightest ones that have other heads."""
        n, half = len(weights), self.half
        keys = [weight << n | 1 << i for i, weight in enumerate(weights)]  # a sum of keys also spells its set
        heads, tails = subset_sums(keys[:half]), subset_sums(keys[half:])
        best = list(accumulate(map(tails.__getitem__, self.falling), min))
        found = nsmallest(count, (heads[head] + best[last] for head, last in self.heads))
        return [divmod(key, 1 << n) for key in found]


def reduced_instance(instance: Instance) -> Knapsack:
    """The instance with small integer sizes, and never a larger total than its own in whole numbers.

    >>> reduced_instance(Knapsack([1003, 2001, 2950, 5007], demand=6000)).scaled
    Scaled(sizes=(1, 1, 1, 3), demand=4, scale=1)
    """
    if not isinstance(instance, Knapsack):
        raise InputError(
            "weight reduction is for knapsacks: other capacities would change what each facility can serve"
        )
    n, demand = instance.n, instance.scaled.demand
    if n > MAX_ITEMS:
        raise LimitError(
            f"weight reduction takes at most n = {MAX_ITEMS}, not {n:,}. "
            "No other command needs it: they take the sizes as they are"
        )
    if (bits := sum(instance.scaled.sizes).bit_length()) > (most := MAX_BITS >> (n + 1) // 2):
        raise LimitError(
            f"weight reduction on {n} items takes whole sizes of at most {most:,} bits, not {bits:,}. "
            "No other command needs it: they take the sizes as they are"
        )
    sizes = [min(size, demand) for size in instance.scaled.sizes]
    feasible = _Covers(sizes, demand)
    complements = _Covers(sizes, sum(sizes) - demand + 1)  # of the infeasible sets
    rounded = _round(_least_weights(instance.by_size, feasible, complements), feasible, complements)
    weights = min(map(_primitive, (rounded, sizes)), key=sum)
    threshold = feasible.lightest(weights)[0][0]
    return Knapsack(
        weights, threshold, instance.costs, names=instance.names, complemented=instance.complemented
    )


def _least_weights(by_size: Sequence[int], feasible: _Covers, complements: _Covers) -> Point:
    """The optimal w. It may as well rise with the sizes, which spares most of the sets."""
    n = len(by_size)
    variables = (*(Variable(f"w{i + 1}") for i in range(n)), Variable("T", ONE))
    order = tuple(Constraint("", {j: ONE, i: -ONE}, ZERO) for i, j in pairwise(by_size))
    solver = Solver(LinearProgram(variables, order, dict.fromkeys(range(n), ONE)))
    while True:
        outcome = solver.solve()
        assert isinstance(outcome, Optimal)
        unit = common_denominator(outcome.point)
        *weights, threshold = (floor(value * unit) for value in outcome.point)
        cuts = [
            Constraint("", {i: ONE for i in range(n) if place >> i & 1} | {n: -ONE}, lower=ZERO)
            for weight, place in feasible.lightest(weights, _CUTS)
            if weight < threshold
        ] + [
            Constraint("", {i: ONE for i in range(n) if not place >> i & 1} | {n: -ONE}, upper=-ONE)
            for weight, place in complements.lightest(weights, _CUTS)
            if sum(weights) - weight > threshold - unit
        ]
        if not cuts:
            return outcome.point[:n]
        for cut in cuts:
            solver.add_constraint(cut)


def _round(point: Point, feasible: _Covers, complements: _Covers) -> list[int]:
    """The first multiple k·w that, rounded, still parts the two kinds of set. They lie k apart and
    rounding moves a difference by at most n/2, so k = ⌊n/2⌋ + 1 always does."""
    candidates = ([floor(k * value + fmpq(1, 2)) for value in point] for k in range(1, len(point) // 2 + 2))
    return next(w for w in candidates if feasible.lightest(w)[0][0] > sum(w) - complements.lightest(w)[0][0])


def _primitive(weights: Sequence[int]) -> list[int]:
    common = gcd(*weights)
    return [weight // common for weight in weights]
