"""Rounding a point that passes the separation to a solution of at most 2 + ε = 2/α times its cost."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import compress, pairwise

from flint import fmpq

from kcproof.covers.solve.separation import heavy_items, violated_row
from kcproof.model.errors import InputError
from kcproof.model.instances import Facility, Knapsack
from kcproof.model.linear import Point
from kcproof.model.numbers import ONE, ZERO
from kcproof.model.slack import items_of


@dataclass(frozen=True)
class Combination:
    """A convex combination of feasible sets. Each is `common` and the items of one of `parts`, from 1."""

    common: tuple[int, ...]
    parts: tuple[tuple[fmpq, tuple[int, ...]], ...]


def dominated_combination(instance: Knapsack, alpha: fmpq, x: Sequence[fmpq]) -> Combination:
    """At most n + 1 feasible sets whose convex combination is at most (2+ε)x, after Carr et al.

    All hold A = {i : x_i ≥ α/2}. The other items are laid round a unit circle by falling size, as arcs
    of length (2+ε)x_i < 1, and each point of the circle takes the items that cover it.

    >>> dominated_combination(Knapsack([5, 5, 5], 5), fmpq(4, 5), [fmpq(3, 10)] * 3).parts
    ((1/4, (1, 2, 3)), (1/4, (2, 3)), (1/4, (1, 3)), (1/4, (1, 2)))
    """
    a = _passing_set(instance, alpha, x)
    if sum(compress(instance.plain_sizes, a)) >= instance.demand:
        return Combination(items_of(a), ((ONE, ()),))
    arcs, end = [], ZERO
    for i in reversed(instance.by_size):
        if x[i] and not a[i]:
            arcs.append((i + 1, end - end.floor(), length := 2 * x[i] / alpha))
            end += length
    marks = sorted({ZERO, ONE, end - end.floor(), *(start for _, start, _ in arcs)})
    parts = (
        (after - at, tuple(sorted(i for i, start, length in arcs if at - start + (at < start) < length)))
        for at, after in pairwise(marks)
    )
    return Combination(items_of(a), tuple(parts))


def cheapest_set(instance: Knapsack, combination: Combination) -> tuple[int, ...]:
    """The cheapest set of the combination, once each has dropped its needless items."""
    costs = instance.costs
    assert costs is not None

    def cost(items: Iterable[int]) -> fmpq:
        return sum((costs[item - 1] for item in items), ZERO)

    dearest_first = sorted(range(1, instance.n + 1), key=lambda item: costs[item - 1], reverse=True)

    def minimal(items: set[int]) -> tuple[int, ...]:
        sizes = instance.scaled.sizes
        surplus = sum(sizes[item - 1] for item in items) - instance.scaled.demand
        for item in dearest_first:
            if item in items and sizes[item - 1] <= surplus:
                items.remove(item)
                surplus -= sizes[item - 1]
        return tuple(sorted(items))

    return min((minimal({*combination.common, *items}) for _, items in combination.parts), key=cost)


def round_flow(instance: Facility, alpha: fmpq, x: Sequence[fmpq]) -> Point:
    """A feasible (x, y): open A, then others by rising c_i + f_i/s'_i until U is covered.

    The open facilities serve cheapest first, and those left idle are closed again.
    """
    sizes, opening, unit = instance.sizes, instance.opening_costs, instance.unit_costs
    assert opening is not None and unit is not None
    a = _passing_set(instance, alpha, x)
    opened = list(compress(range(instance.n), a))
    residual = missing = instance.demand - sum(compress(sizes, a))
    others = [i for i in range(instance.n) if residual > 0 and sizes[i] and not a[i]]
    for i in sorted(others, key=lambda i: unit[i] + opening[i] / min(sizes[i], residual)):
        if missing > 0:
            opened.append(i)
            missing -= sizes[i]
    served, rest = [ZERO] * instance.n, instance.demand
    for i in sorted(opened, key=lambda i: (unit[i], opening[i] / sizes[i])):
        served[i] = min(sizes[i], rest)
        rest -= served[i]
    return (*(z / instance.demand for z in served), *(ONE if z else ZERO for z in served))


def _passing_set(instance: Knapsack | Facility, alpha: fmpq, x: Sequence[fmpq]) -> tuple[int, ...]:
    a = heavy_items(instance, x, alpha / 2)
    if violated_row(instance, alpha, x, a):
        raise InputError("x violates the cover inequality of A = {i : x_i ≥ α/2}, so it cannot be rounded")
    return a
