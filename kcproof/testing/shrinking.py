"""Shrinking a failing instance. Sizes and demand shrink together, as a failure often depends on both."""

import random
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, combinations_with_replacement
from math import gcd
from typing import NamedTuple

from flint import fmpq

from kcproof.model.errors import InputError
from kcproof.model.instances import Facility, Instance, Knapsack
from kcproof.model.numbers import Exact, floor, plain
from kcproof.testing.constructions import Construction
from kcproof.testing.failures import Failure
from kcproof.testing.recipes import EPSILONS, one_of

FRESH_CASES = 500
MAX_ATTEMPTS = 6_000
MAX_SECONDS = 20

_SWEPT_SIZES = {1: 8, 2: 8, 3: 5, 4: 3}  # for each n, the largest size of the instances that are all tried

Item = tuple[Exact, ...]
"""A size, then the item's costs."""


class _Case(NamedTuple):
    items: tuple[Item, ...]
    demand: Exact
    eps: fmpq

    def complexity(self) -> tuple[object, ...]:
        sizes = [item[0] for item in self.items]
        odd = sizes.count(0) + any(isinstance(value, fmpq) for value in (*sizes, self.demand))
        total = sum(fmpq(value).p * fmpq(value).q for value in (*sizes, self.demand))
        eps = EPSILONS.index(self.eps) if self.eps in EPSILONS else len(EPSILONS)
        return len(sizes), odd, eps, total, sum(sum(item[1:]) for item in self.items), self.items


def shrink(construction: Construction, failure: Failure, *, keep_eps: bool = False) -> Failure:
    """The simplest failure found: fewest items, then whole numbers, ε = 1/2, and least s(all) + D."""
    best, tried = _case(failure.instance, failure.eps), set[_Case]()
    deadline = time.monotonic() + MAX_SECONDS
    while True:
        least = best.complexity()
        for case in chain(_simpler(best, keep_eps), _fresh(construction, best, keep_eps)):
            if not 0 < case.demand <= sum(item[0] for item in case.items):
                continue
            if case in tried or case.complexity() >= least:
                continue
            if len(tried) >= MAX_ATTEMPTS or time.monotonic() > deadline:
                return failure
            tried.add(case)
            with suppress(InputError):  # a malformed answer is no counterexample
                if found := construction.attempt(_instance(case, construction.facility), case.eps).failure:
                    best, failure = _case(found.instance, found.eps), found
                    break
        else:
            return failure


def _case(instance: Instance, eps: fmpq | None) -> _Case:
    if isinstance(instance, Knapsack):
        columns = [instance.sizes, instance.costs]
    else:
        columns = [instance.sizes, instance.opening_costs, instance.unit_costs]
    items = zip(*(map(plain, column) for column in columns if column))
    return _Case(tuple(items), plain(instance.demand), EPSILONS[0] if eps is None else eps)


def _instance(case: _Case, facility: bool) -> Instance:
    sizes, *costs = zip(*case.items)
    return Facility(sizes, case.demand, *costs) if facility else Knapsack(sizes, case.demand, *costs)


def _simpler(case: _Case, keep_eps: bool) -> Iterator[_Case]:
    """Candidates, boldest first. Some are invalid or no simpler."""
    items, demand, eps = case
    sizes = [item[0] for item in items]

    def resized(new: Sequence[Exact], to: Exact) -> _Case:
        return _Case(tuple((plain(size), *item[1:]) for size, item in zip(new, items)), plain(to), eps)

    for i, size in enumerate(sizes):
        for to in (demand, demand - size):
            yield _Case(items[:i] + items[i + 1 :], plain(to), eps)
    if not keep_eps:
        yield from (case._replace(eps=other) for other in EPSILONS)
    scaled = Knapsack(sizes, demand).scaled
    unit = fmpq(1, scaled.scale)  # steps keep the denominator, in case the failure needs it
    common = gcd(scaled.demand, *scaled.sizes)
    yield resized([size // common for size in scaled.sizes], scaled.demand // common)
    yield resized([size or unit for size in sizes], demand)
    for step in _halvings(max(scaled.sizes)):
        for up in (0, 1):
            yield resized(
                [max(1, s // step) * unit for s in scaled.sizes], (scaled.demand // step + up) * unit
            )
    for cut in (count * unit for count in _halvings(max(*scaled.sizes, scaled.demand))):
        able = [i for i, size in enumerate(sizes) if size > cut]
        for group in (able, *([i] for i in able), []):
            lowered = [size - cut if i in group else size for i, size in enumerate(sizes)]
            for times in range(len(group) + 1 + (not group)):
                yield resized(lowered, demand - times * cut)
    for i, item in enumerate(items):
        for k in range(1, len(item)):
            for cost in (0, 1, *(item[k] - step for step in _halvings(floor(item[k])))):
                yield case._replace(items=(*items[:i], (*item[:k], cost, *item[k + 1 :]), *items[i + 1 :]))
    yield case._replace(items=tuple(sorted(items)))
    if len(items[0]) == 1:
        yield from _tiny(eps if keep_eps else EPSILONS[0], unit)


def _fresh(construction: Construction, case: _Case, keep_eps: bool) -> Iterator[_Case]:
    """New cases with fewer items, for a failure of four or more that no small change simplifies."""
    pick = random.Random(0).randint
    for _ in range(FRESH_CASES if len(case.items) > 3 else 0):
        eps = case.eps if keep_eps or not construction.has_eps else one_of(pick, EPSILONS)
        yield _case(construction.draw(pick, len(case.items) - 1, eps), eps)


def _halvings(most: int) -> list[int]:
    return [1 << k for k in reversed(range(most.bit_length()))]


def _tiny(eps: fmpq, unit: fmpq) -> Iterator[_Case]:
    for n, most in _SWEPT_SIZES.items():
        for sizes in sorted(combinations_with_replacement(range(1, most + 1), n), key=sum):
            for demand in range(1, sum(sizes) + 1):
                yield _Case(tuple((plain(size * unit),) for size in sizes), plain(demand * unit), eps)
