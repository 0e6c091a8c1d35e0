"""Finding a weakened cover inequality that x violates.

For both kinds of instance the least left-hand side with a given A is Σ_{i∉A} min(s'_i·y_i, z_i). For
facility location y opens and z = D·x is served; for a knapsack y = x, and z = s·x never binds.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import TypeAlias

from flint import fmpq

from kcproof.model.errors import InputError, LimitError
from kcproof.model.flags import Phrase
from kcproof.model.instances import Facility, Instance
from kcproof.model.numbers import ZERO, common_denominator, short_text
from kcproof.model.slack import Bits, CoverRow, FlowRow

SEPARATIONS = ("pseudo", "exact")
MAX_ENUMERATED_ITEMS = 24
MAX_TABLE_CELLS = 20_000_000

Violated: TypeAlias = CoverRow | FlowRow | None
Separator: TypeAlias = Callable[[Sequence[fmpq]], Violated]


def heavy_items(instance: Instance, x: Sequence[fmpq], threshold: fmpq) -> Bits:
    """A: the items with x_i ≥ threshold, or the facilities that use that share of their capacity."""
    if isinstance(instance, Facility):
        least = threshold / instance.demand
        return tuple(int(bool(share) and share >= least * size) for share, size in zip(x, instance.sizes))
    return tuple(int(value >= threshold) for value in x)


def violated_row(instance: Instance, alpha: fmpq, x: Sequence[fmpq], a: Bits) -> Violated:
    """The tightest row with the set A, if A is infeasible and x violates it."""
    residual = instance.demand - sum(compress(instance.plain_sizes, a))
    if residual <= 0:
        return None
    row: CoverRow | FlowRow
    if isinstance(instance, Facility):
        parts = zip(a, instance.sizes, x, x[instance.n :])
        f2 = (not inside and min(s, residual) * y > instance.demand * share for inside, s, share, y in parts)
        row = FlowRow(instance, alpha, a, tuple(map(int, f2)))
    else:
        row = CoverRow(instance, alpha, a)
    left = sum((value * c for c, value in zip(row.coefficients, x) if c and value), ZERO)
    return row if left < row.rhs else None


def separator(instance: Instance, alpha: fmpq, name: str, thresholds: Sequence[fmpq] = ()) -> Separator:
    """`pseudo` tests only A = {i : x_i ≥ α/2}, and the same for any further `thresholds`.

    The paper's threshold 1/2 is too high for the guarantee 2 + ε. `exact` goes on, where those pass,
    to find a violated row if there is any.
    """
    if name not in SEPARATIONS:
        raise InputError(f"there is no separation {name!r}; choose {' or '.join(SEPARATIONS)}")
    search = _exact_search(instance) if name == "exact" else None

    def candidates(x: Sequence[fmpq]) -> Iterator[Bits]:
        yield from dict.fromkeys(heavy_items(instance, x, level) for level in (alpha / 2, *thresholds))
        if search:
            yield worst_set(instance, alpha, x, search)

    def separate(x: Sequence[fmpq]) -> Violated:
        for a in candidates(x):
            if row := violated_row(instance, alpha, x, a):
                return row
        return None

    return separate


@dataclass(frozen=True, slots=True)
class _SupportItem:
    """An item in the support of x, in integers: y and z share one denominator."""

    position: int
    size: int
    y: int
    z: int

    def term(self, residual: int) -> int:
        return min(min(self.size, residual) * self.y, self.z)


Search: TypeAlias = Callable[[Sequence[_SupportItem], int, fmpq], Sequence[_SupportItem]]
"""From items, D and a ceiling to the infeasible set A of least (Σ_{i∉A} term)/U, if that is below it."""


def worst_set(instance: Instance, alpha: fmpq, x: Sequence[fmpq], search: Search) -> Bits:
    """The A whose row x ≥ 0 violates most, relative to U; the empty set if none is violated.

    Each term over U falls as U grows, so an item whose term is 0 is best left out of A.
    """
    scaled = instance.scaled
    y = x[-instance.n :]
    weights = [scaled.demand] * instance.n if isinstance(instance, Facility) else scaled.sizes
    z = [weight * value for weight, value in zip(weights, x)]
    unit = common_denominator([*y, *z])
    items = [
        _SupportItem(i, size, int((y[i] * unit).p), int((z[i] * unit).p))
        for i, size in enumerate(scaled.sizes)
        if size and y[i] and z[i]
    ]
    inside = {item.position for item in search(items, scaled.demand, alpha * unit)}
    return tuple(int(i in inside) for i in range(instance.n))


def by_enumeration(items: Sequence[_SupportItem], demand: int, ceiling: fmpq) -> Sequence[_SupportItem]:
    """Branch on the items, largest first. U can only fall, so those left out so far bound the ratio."""
    order = sorted(items, key=lambda item: -item.size)
    best: tuple[_SupportItem, ...] = ()
    top, bottom = int(ceiling.p), int(ceiling.q)

    def branch(
        k: int, inside: tuple[_SupportItem, ...], out: tuple[_SupportItem, ...], residual: int, total: int
    ) -> None:
        nonlocal best, top, bottom
        if total * bottom >= top * residual:
            return
        if k == len(order):
            best, top, bottom = inside, total, residual
            return
        item = order[k]
        if (rest := residual - item.size) > 0:
            branch(k + 1, (*inside, item), out, rest, sum(other.term(rest) for other in out))
        branch(k + 1, inside, (*out, item), residual, total + item.term(residual))

    branch(0, (), (), demand, 0)
    return best


def by_table(items: Sequence[_SupportItem], demand: int, ceiling: fmpq) -> Sequence[_SupportItem]:
    """For each U a max-knapsack of capacity D − U; one table serves every U from the largest size up."""
    largest, best = min(demand, max((item.size for item in items), default=1)), None
    for cap in range(1, largest + 1):
        terms = [item.term(cap) for item in items]
        *_, gains = _gains(items, terms, demand - cap)
        total = sum(terms)
        for residual in range(cap, (demand if cap == largest else cap) + 1):
            if (left := total - gains[demand - residual]) < ceiling * residual:
                ceiling, best = fmpq(left, residual), residual
    if best is None:
        return ()
    room, inside = demand - best, []
    tables = list(_gains(items, [item.term(best) for item in items], room))
    for k in reversed(range(len(items))):
        if tables[k + 1][room] != tables[k][room]:
            inside.append(items[k])
            room -= items[k].size
    return inside


def _gains(items: Sequence[_SupportItem], terms: Sequence[int], room: int) -> Iterator[list[int]]:
    """For the first 0, 1, 2, … items: the greatest sum of terms within each capacity up to `room`."""
    gains = [0] * (room + 1)
    yield gains
    for item, term in zip(items, terms):
        taken = zip(gains[item.size :], gains)
        gains = gains[: item.size] + [old if old > less + term else less + term for old, less in taken]
        yield gains


def _exact_search(instance: Instance) -> Search:
    n, demand = instance.n, instance.scaled.demand
    cells = n * demand * max(4, min(demand, max(instance.scaled.sizes)))
    if n <= MAX_ENUMERATED_ITEMS and 1 << n <= cells:
        return by_enumeration
    if cells <= MAX_TABLE_CELLS:
        return by_table
    raise LimitError(
        f"exact separation takes n ≤ {MAX_ENUMERATED_ITEMS}, or n·D·(largest size) ≤ {MAX_TABLE_CELLS:,} "
        f"in integer units; here n = {n:,} and that product is {short_text(cells)}. "
        + Phrase("Use {--separation pseudo}")
    )
