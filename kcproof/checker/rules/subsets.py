"""The least weight of a set that meets a demand, by listing half of the items at a time."""

from bisect import bisect_left
from itertools import accumulate

from ..budget import spend


def subsets(sizes: list[int], weights: list[int]) -> list[tuple[int, int, str]]:
    """For every set of these items: its size, its weight, and its 0/1 string."""
    found = [(0, 0, "")]
    for size, weight in zip(sizes, weights):
        without = [(s, w, label + "0") for s, w, label in found]
        found = without + [(s + size, w + weight, label + "1") for s, w, label in found]
    return found


def lightest(sizes: list[int], demand: int, weights: list[int]) -> tuple[int, str]:
    """The least weight of a set that meets the demand, and that set. All items together must meet it.

    A set is a head, among the first half of the items, and a tail. The tails that complete a given
    head are those from some size on, so they are sorted by size.
    """
    half = len(sizes) // 2
    sum_length = (sum(sizes).bit_length() + sum(weights).bit_length()) // 64
    spend((32 + sum_length) << min(len(sizes) - half, 100))
    heads = subsets(sizes[:half], weights[:half])
    tails = sorted(subsets(sizes[half:], weights[half:]))
    rising = [size for size, _, _ in tails]
    best_from = list(accumulate(((weight, label) for _, weight, label in reversed(tails)), min))
    best_from.reverse()
    candidates = []
    for size, weight, label in heads:
        first = bisect_left(rising, demand - size)
        if first < len(tails):
            tail_weight, tail_label = best_from[first]
            candidates.append((weight + tail_weight, label + tail_label))
    return min(candidates)
