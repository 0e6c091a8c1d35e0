"""Weight reduction: other sizes and another demand that leave a knapsack the same feasible sets."""

from bisect import bisect_left
from itertools import accumulate
from typing import Any

from .covers import Knapsack
from .reading import Finding, Node, show, spend

MAX_ITEMS = 32
MAX_BITS = 1 << 29  # of the sums that are listed for one half of the items


def subsets(first: list[int], second: list[int]) -> list[tuple[int, int, str]]:
    """For every set of these items: its size by `first`, its size by `second`, and its 0/1 string."""
    found = [(0, 0, "")]
    for a, b in zip(first, second):
        found = [(x + bit * a, y + bit * b, label + "01"[bit]) for x, y, label in found for bit in (0, 1)]
    return found


def lightest(sizes: list[int], demand: int, weights: list[int]) -> tuple[int, str]:
    """The least weight of a set that meets the demand, and that set. All items together must meet it.

    A set is a head, among the first half of the items, and a tail. The tails that complete a given
    head are those from some size on, so they are sorted by size.
    """
    half = len(sizes) // 2
    heads, tails = subsets(sizes[:half], weights[:half]), sorted(subsets(sizes[half:], weights[half:]))
    rising = [size for size, _, _ in tails]
    best_from = [*accumulate(((weight, label) for _, weight, label in reversed(tails)), min)][::-1]
    return min(
        (weight + best_from[k][0], label + best_from[k][1])
        for size, weight, label in heads
        if (k := bisect_left(rising, demand - size)) < len(tails)
    )


def check_reduction(claim: Node, instance: Knapsack, established: dict[str, Any]) -> list[Finding]:
    """Each of the two inequalities holds on every set that meets the other."""
    claim.only("kind", "sizes", "demand")
    n, sizes, demand = instance.n, instance.whole_sizes, int(instance.demand * instance.scale)
    claim.require(n <= MAX_ITEMS, f"n = {n} is too large to list; at most {MAX_ITEMS}")
    entries = claim["sizes"].items(n)
    weights, threshold = [entry.integer() for entry in entries], claim["demand"].integer()
    for entry, weight in zip(entries, weights):
        entry.require(weight >= 0, f"{show(weight)} is negative; it must be at least 0")
    claim["demand"].require(
        0 < threshold <= sum(weights),
        f"{show(threshold)} is not above 0 and at most Σw = {show(sum(weights))}",
    )
    bits = sum(sizes).bit_length() + sum(weights).bit_length()
    claim.require(bits << (n + 1) // 2 <= MAX_BITS, f"the sums of {n} items are too long to list")
    spend(established, 16 << (n + 1) // 2)
    least, label = lightest(sizes, demand, weights)
    claim.require(least >= threshold, f"the set {label} is feasible, but not with the reduced sizes")
    least, label = lightest(weights, threshold, sizes)
    claim.require(least >= demand, f"the set {label} is infeasible, but feasible with the reduced sizes")
    return [
        Finding(
            f"The sizes ({', '.join(map(show, weights))}) with the demand {show(threshold)} have exactly the "
            f"feasible sets of {instance.describe()}. Nothing is claimed of their cover inequalities."
        )
    ]
