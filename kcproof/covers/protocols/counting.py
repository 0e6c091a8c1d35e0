"""Counting the cover inequalities of an instance."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate

MAX_STEPS = 400_000


def count_covers(sizes: Sequence[int], demand: int, outside: int = 1) -> tuple[int, bool]:
    """Σ outside^(n − |A|) over the infeasible sets A, and True; or past a budget a lower bound, and False.

    `outside` is 1 for knapsack covers, and 2 for flow covers, where an item outside A is in F1 or F2.

    >>> count_covers([3, 5, 7], 9)
    (5, True)
    """
    halves, steps = [], 0
    for part in (sizes[::2], sizes[1::2]):
        ways = Counter({0: 1})
        for size in part:
            if (steps := steps + len(ways)) > MAX_STEPS:
                return fewest_covers(sizes, demand, outside), False
            taken = {total + size: count for total, count in ways.items() if total + size < demand}
            ways = Counter({total: outside * count for total, count in ways.items()})
            ways.update(taken)
        halves.append(sorted(ways.items()))
    totals, below = [total for total, _ in halves[1]], [0, *accumulate(count for _, count in halves[1])]
    return sum(count * below[bisect_left(totals, demand - total)] for total, count in halves[0]), True


def fewest_covers(sizes: Sequence[int], demand: int, outside: int = 1) -> int:
    """A lower bound: if m items weigh less than 2D, one of each subset and its complement is infeasible."""
    light = bisect_right(list(accumulate(sorted(sizes))), 2 * demand - 1)
    return max(1 << max(light - 1, 0), int(outside ** len(sizes)))
