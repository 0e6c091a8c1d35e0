"""Instances of min-knapsack and of single-demand facility location."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from flint import fmpq

from kcproof.model.errors import InputError
from kcproof.model.numbers import ZERO, Exact, Number, common_denominator, display, plain, rational


@dataclass(frozen=True)
class Scaled:
    """Sizes s and demand D as integers: the user's own, multiplied by `scale`."""

    sizes: tuple[int, ...]
    demand: int
    scale: int


@dataclass(frozen=True, init=False)
class _Covering:
    """Items with nonnegative sizes s, and a demand 0 < D ≤ Σs."""

    sizes: tuple[fmpq, ...]
    demand: fmpq
    names: tuple[str, ...] | None

    def _fill(self, what: str, sizes: Iterable[Number], demand: Number, names: Iterable[str] | None) -> None:
        self._set(sizes=_nonnegative(what, sizes), demand=_number("the demand", demand))
        self._set(names=None if names is None else tuple(map(str, names)))
        if not self.sizes:
            raise InputError("the instance has no items")
        if self.names is not None and len(self.names) != self.n:
            raise InputError(f"there are {self.n} items but {len(self.names)} names")
        if self.demand <= 0:
            raise InputError(f"the demand is {display(self.demand)}; it must be positive")
        if (total := sum(self.sizes, ZERO)) < self.demand:
            raise InputError(
                f"the demand {display(self.demand)} is unreachable: all items together give {display(total)}"
            )

    def _costs(self, what: str, costs: Iterable[Number] | None) -> tuple[fmpq, ...] | None:
        values = None if costs is None else _nonnegative(what, costs)
        if values is not None and len(values) != self.n:
            raise InputError(f"there are {self.n} items but {len(values)} {what}s")
        return values

    def _set(self, **fields: object) -> None:
        for name, value in fields.items():
            object.__setattr__(self, name, value)

    @property
    def n(self) -> int:
        """The number of items."""
        return len(self.sizes)

    @cached_property
    def plain_sizes(self) -> tuple[Exact, ...]:
        """The sizes, with whole ones as Python integers."""
        return tuple(map(plain, self.sizes))

    @cached_property
    def by_size(self) -> tuple[int, ...]:
        """The positions of the items, smallest size first."""
        return tuple(sorted(range(self.n), key=self.scaled.sizes.__getitem__))

    @cached_property
    def scaled(self) -> Scaled:
        """The same instance in integers, by the least common factor."""
        scale = common_denominator((*self.sizes, self.demand))
        sizes = tuple(int((size * scale).p) for size in self.sizes)
        return Scaled(sizes, int((self.demand * scale).p), scale)


@dataclass(frozen=True, init=False)
class Knapsack(_Covering):
    """Min-knapsack: choose items of total size at least the demand, at least cost.

    `complemented` marks an instance that came from a max-knapsack by x ↦ 1 − x: the costs are its
    profits, and its capacity is Σs − D.

    >>> Knapsack([3, "0.5", "7/2"], demand=4).scaled
    Scaled(sizes=(6, 1, 7), demand=8, scale=2)
    """

    costs: tuple[fmpq, ...] | None
    complemented: bool

    def __init__(
        self,
        sizes: Iterable[Number],
        demand: Number,
        costs: Iterable[Number] | None = None,
        *,
        names: Iterable[str] | None = None,
        complemented: bool = False,
    ) -> None:
        self._fill("size", sizes, demand, names)
        self._set(costs=self._costs("cost", costs), complemented=complemented)

    @property
    def has_costs(self) -> bool:
        """Whether there is an objective to minimise."""
        return self.costs is not None


@dataclass(frozen=True, init=False)
class Facility(_Covering):
    """Single-demand facility location. `sizes` are the capacities; a unit cost is per unit served.

    Where only one kind of cost is given, the other is zero.
    """

    opening_costs: tuple[fmpq, ...] | None
    unit_costs: tuple[fmpq, ...] | None

    def __init__(
        self,
        capacities: Iterable[Number],
        demand: Number,
        opening_costs: Iterable[Number] | None = None,
        unit_costs: Iterable[Number] | None = None,
        *,
        names: Iterable[str] | None = None,
    ) -> None:
        self._fill("capacity", capacities, demand, names)
        opening, unit = self._costs("opening cost", opening_costs), self._costs("unit cost", unit_costs)
        absent = (ZERO,) * self.n if opening or unit else None
        self._set(opening_costs=opening or absent, unit_costs=unit or absent)

    @property
    def has_costs(self) -> bool:
        """Whether there is an objective to minimise."""
        return self.opening_costs is not None


Instance: TypeAlias = Knapsack | Facility


def epsilon(value: Number) -> fmpq:
    """ε as an exact number in [0, 1)."""
    eps = _number("ε", value)
    if not 0 <= eps < 1:
        raise InputError(f"ε is {display(eps)}; it must lie in [0, 1), for example 1/2")
    return eps


def weakening(eps: fmpq) -> fmpq:
    """α = 2/(2+ε), the factor on the right-hand side of a weakened cover inequality."""
    return 2 / (2 + eps)


def _number(what: str, value: Number) -> fmpq:
    try:
        return rational(value)
    except InputError as error:
        raise InputError(f"{what}: {error}") from None


def _nonnegative(what: str, values: Iterable[Number]) -> tuple[fmpq, ...]:
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise InputError(f"give the {what} of each item in a list, such as [3, 5, 7]")
    numbers = tuple(_number(f"the {what} of item {item}", value) for item, value in enumerate(values, 1))
    for item, number in enumerate(numbers, 1):
        if number < 0:
            raise InputError(f"the {what} of item {item} is negative ({display(number)})")
    return numbers
