"""How random values are made. Each recipe builds a valid value from a source of integers.

The strategies feed them from Hypothesis, and a campaign from a seeded generator. In every choice the
lowest integer gives the simplest value, so that Hypothesis shrinks them.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import compress
from typing import TypeAlias, TypeVar

from flint import fmpq

from kcproof.covers.circuits.gates import Circuit, input_gates
from kcproof.covers.protocols.headers import band_slack, paper_delta
from kcproof.model.instances import Facility, Instance, Knapsack, weakening
from kcproof.model.numbers import ONE, ZERO, Exact, ceil, floor, plain, rational
from kcproof.model.slack import Bits, FlowColumn

Pick: TypeAlias = Callable[[int, int], int]
"""From (low, high) to an integer between them, both included."""

T = TypeVar("T")

HALF = fmpq(1, 2)
EPSILONS = tuple(map(rational, ("1/2", "1/3", "1/4", "2/3", "1/10", "9/10", "1/20", "99/100")))
"""Every positive ε that is drawn, simplest first."""

MAX_SEARCHED_ITEMS = 10


def one_of(pick: Pick, options: Sequence[T]) -> T:
    """One of `options`."""
    return options[pick(0, len(options) - 1)]


def shuffled(pick: Pick, members: Iterable[T]) -> list[T]:
    """`members` in some order."""
    rest = list(members)
    return [rest.pop(pick(0, len(rest) - 1)) for _ in range(len(rest))]


def epsilon(pick: Pick, *, zero: bool = False) -> fmpq:
    """One of `EPSILONS`, or 0 if `zero`."""
    return one_of(pick, (*EPSILONS, ZERO) if zero else EPSILONS)


def knapsack(
    pick: Pick, most: int, eps: fmpq, *, costs: bool = False, whole: bool = False, cap: int | None = None
) -> Knapsack:
    """A knapsack of at most `most` items, of size at most `cap`. Band edges are aimed at for this ε."""
    sizes, demand = _covering(pick, most, eps, whole, cap)
    return Knapsack(sizes, demand, _costs(pick, sizes) if costs else None)


def facility(
    pick: Pick, most: int, eps: fmpq, *, costs: bool = False, whole: bool = False, cap: int | None = None
) -> Facility:
    """Like `knapsack`, for facility location."""
    sizes, demand = _covering(pick, most, eps, whole, cap)
    return Facility(sizes, demand, *(_costs(pick, sizes) for _ in range(2 * costs)))


def _covering(pick: Pick, most: int, eps: fmpq, whole: bool, cap: int | None) -> tuple[list[fmpq], fmpq]:
    sizes = _sizes(pick, max(pick(1, most), pick(1, most)))
    if cap:
        sizes = [1 + (size - 1) % cap for size in sizes]
    if not whole and len(sizes) > 1 and pick(0, 11) == 11:
        sizes[pick(0, len(sizes) - 1)] = 0
    demand = _demand(pick, sizes, eps)
    if pick(0, 7) == 7:
        large = max(*sizes, demand) + one_of(pick, (1, demand, 50 * demand))
        sizes[pick(0, len(sizes) - 1)] = min(large, cap or large)
    unit = fmpq(1, one_of(pick, (2, 3, 10))) if not whole and pick(0, 7) == 7 else ONE
    return [size * unit for size in sizes], demand * unit


def _sizes(pick: Pick, n: int) -> list[int]:
    mode = pick(0, 6)
    if mode < 3:
        return [pick(1, (4, 12, 100)[mode]) for _ in range(n)]
    if mode == 3:  # ties
        values = [pick(1, 30), pick(1, 30)]
        return [one_of(pick, values) for _ in range(n)]
    if mode == 4:  # exponential
        base, nudge = one_of(pick, (2, 3, 10)), pick(0, 1)
        return shuffled(pick, [base**k + pick(0, nudge) for k in range(n)])
    if mode == 5:  # near ties, some too close for a float, and at times beside tiny items
        base = one_of(pick, (16, 100, 10**6, 2**53, 2**64))
        mixed = pick(0, 1)
        return [(1 if mixed and pick(0, 1) else base) + pick(0, 3) for _ in range(n)]
    return [pick(1, 2 ** pick(1, 16)) for _ in range(n)]


def _demand(pick: Pick, sizes: list[int], eps: fmpq) -> int:
    """D = s(A) + U for some A, with a U that is at an edge."""
    total, a = sum(sizes), [pick(0, 1) for _ in sizes]
    a[one_of(pick, [i for i, size in enumerate(sizes) if size])] = 0
    inside = sum(compress(sizes, a))
    room, mode = total - inside, pick(0, 6)
    if mode == 0:
        residual = 1
    elif mode == 1:
        residual = one_of(pick, sizes) + one_of(pick, (0, 1, -1))
    elif mode == 2:
        residual = room
    elif mode == 3:  # R = U + σ at either end of a band
        least = one_of(pick, sizes) + 1
        width = floor(band_slack(weakening(eps), fmpq(least))) + 1
        small = sum(size for size in compress(sizes, a) if size < least)
        residual = least + (-small - pick(0, 1)) % width
    elif mode == 4:  # U on either side of a power of 1 + δ
        residual = ceil((1 + paper_delta(eps)) ** pick(0, 10 * room.bit_length())) - pick(0, 1)
    else:
        residual = pick(1, room)
    return inside + max(1, min(residual, room))


def _costs(pick: Pick, sizes: Sequence[fmpq]) -> list[int]:
    mode = pick(0, 3)
    if mode == 3:  # nearly in proportion to the sizes
        return [ceil(size) + pick(0, 2) for size in sizes]
    return [pick(0, (1, 9)[mode]) if mode < 2 else 10 ** pick(0, 4) for _ in sizes]


def infeasible_set(pick: Pick, instance: Instance) -> Bits:
    """Any infeasible set, a maximal one, one whose U is least, or one whose U is the size of an item."""
    sizes, room, mode = instance.scaled.sizes, instance.scaled.demand, pick(0, 3)
    if mode >= 2 and instance.n <= MAX_SEARCHED_ITEMS:
        sets: dict[int, Bits] = {room: (0,) * instance.n}  # by U
        for i, size in enumerate(sizes):
            sets = {u - size: (*a[:i], 1, *a[i + 1 :]) for u, a in sets.items() if u > size} | sets
        at_a_size = [size for size in sizes if size in sets]
        return sets[one_of(pick, at_a_size) if mode == 3 and at_a_size else min(sets)]
    bits = [0] * instance.n
    for i in shuffled(pick, range(instance.n)):
        if sizes[i] < room and (mode or pick(0, 1)):
            bits[i], room = 1, room - sizes[i]
    return tuple(bits)


def feasible_set(pick: Pick, instance: Instance) -> Bits:
    """A minimal feasible set, or any."""
    scaled, minimal = instance.scaled, not pick(0, 1)
    bits, surplus = [1] * instance.n, sum(scaled.sizes) - scaled.demand
    for i in shuffled(pick, range(instance.n)):
        if scaled.sizes[i] <= surplus and (minimal or not pick(0, 1)):
            bits[i], surplus = 0, surplus - scaled.sizes[i]
    return tuple(bits)


def flow_solution(pick: Pick, instance: Facility) -> FlowColumn:
    """A mixture of up to three greedy flows on a feasible set of open facilities."""
    y, sizes = feasible_set(pick, instance), instance.plain_sizes
    weights = [pick(1, 4) for _ in range(pick(1, 3))]
    z = [ZERO] * instance.n
    for weight in weights:
        rest: Exact = instance.demand
        for i in shuffled(pick, compress(range(instance.n), y)):
            served = min(rest, sizes[i])
            z[i], rest = z[i] + served * fmpq(weight, sum(weights)), rest - served
    return FlowColumn(instance, tuple(map(plain, z)), y)


def relaxed_point(pick: Pick, instance: Instance, eps: fmpq) -> tuple[fmpq, ...]:
    """A point of the basic LP relaxation: x for a knapsack, (x, y) for facilities.

    Coordinates lie at and beside the thresholds of a rounding, and one cover inequality is often tight.
    """
    alpha, sizes, demand, n = weakening(eps), instance.sizes, instance.demand, instance.n
    hair = fmpq(1, 1000)
    levels = (ZERO, ONE, alpha / 2, alpha / 2 - hair, HALF - hair, HALF, alpha / n, fmpq(pick(1, 19), 20))
    x = [one_of(pick, levels) for _ in sizes]
    threshold = one_of(pick, (alpha / 2, HALF))
    rest = [i for i in range(n) if x[i] < threshold and sizes[i]]
    residual = demand - sum(size for size, value in zip(sizes, x) if value >= threshold)
    if rest and residual > 0 and pick(0, 3):
        j = one_of(pick, rest)
        missing = alpha * residual - sum(min(sizes[i], residual) * x[i] for i in rest if i != j)
        x[j] = min(ONE, max(ZERO, missing / min(sizes[j], residual)))
    for i in shuffled(pick, range(n)):
        if sizes[i] and (missing := demand - sum(s * value for s, value in zip(sizes, x))) > 0:
            x[i] = min(ONE, x[i] + missing / sizes[i])
    if isinstance(instance, Knapsack):
        return tuple(x)
    shares, unserved = [ZERO] * n, demand
    for i in shuffled(pick, range(n)):
        shares[i] = min(unserved, sizes[i] * x[i]) / demand
        unserved -= shares[i] * demand
    return (*shares, *x)


def circuit(pick: Pick, most_inputs: int, most_gates: int) -> Circuit:
    """A monotone circuit in which every gate feeds the output, and gates may be shared."""
    n = pick(1, most_inputs)
    gates = list(input_gates(n))
    unused = [one_of(pick, gates)]
    for left in reversed(range(pick(0, most_gates))):
        # Start a new branch only while enough gates are left to join it to the others.
        branches = len(unused) <= left and pick(0, 1)
        first = one_of(pick, gates) if branches else unused.pop()
        second = unused.pop() if len(unused) > left else one_of(pick, gates)
        gates.append(first | second if pick(0, 1) else first & second)
        unused.append(gates[-1])
    return Circuit(n, unused[0])
