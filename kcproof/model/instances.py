"""Instances of min-knapsack and of single-demand facility location."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

from flint import fmpq

from kcproof.model.brief import brief_repr
from kcproof.model.errors import InputError
from kcproof.model.numbers import (
    ZERO,
    Exact,
    Number,
    common_denominator,
    in_order,
    plain,
    ratio,
    rational,
    short_text,
)
from kcproof.model.words import joined

PerItem: TypeAlias = Iterable[Number] | Mapping[Any, Number]
"""A number for each item: in a list, or in a dict by the items' names or by their numbers from 1."""


@dataclass(frozen=True)
class Scaled:
    """Sizes s and demand D as integers: the user's own, multiplied by `scale`."""

    sizes: tuple[int, ...]
    demand: int
    scale: int

    def unscaled(self, value: Exact) -> Exact:
        """Convert a number from these integer units back to the user's units."""
        return plain(ratio(value, self.scale))

    __repr__ = brief_repr


@dataclass(frozen=True, init=False)
class _Covering:
    """Items with nonnegative sizes s, and a demand 0 < D ≤ Σs."""

    sizes: tuple[fmpq, ...]
    demand: fmpq
    names: tuple[str, ...] | None

    __repr__ = brief_repr

    def _fill(self, what: str, sizes: PerItem, demand: Number, names: Iterable[str] | None) -> None:
        if isinstance(sizes, Mapping) and names is None and set(sizes) != set(range(1, len(sizes) + 1)):
            names = sizes.keys()
        self._set(names=None if names is None else tuple(map(str, names)))
        if isinstance(sizes, Mapping):
            sizes = self._by_item(what, sizes, len(self.names or sizes))
        self._set(sizes=_nonnegative(what, sizes), demand=_number("the demand", demand))
        if not self.sizes:
            raise InputError("the instance has no items")
        if self.names is not None and len(self.names) != self.n:
            raise InputError(f"there are {self.n} items but {len(self.names)} names")
        if self.demand <= 0:
            raise InputError(f"the demand is {short_text(self.demand)}; it must be positive")
        if (total := sum(self.sizes, ZERO)) < self.demand:
            raise InputError(
                f"the demand {short_text(self.demand)} is unreachable: all items together "
                f"give {short_text(total)}"
            )

    def _by_item(self, what: str, values: Mapping[Any, Number], n: int) -> list[Number]:
        given = {str(key): value for key, value in values.items()}
        keys = self.names or [str(item) for item in range(1, n + 1)]
        if set(given) != set(keys) or not len(values) == len(given) == len(keys):
            raise InputError(
                f"a dict of each item's {what} needs the keys {joined(keys, str)}, "
                f"but has {joined(list(given), str)}; or give a list"
            )
        return [given[key] for key in keys]

    def _costs(self, what: str, costs: PerItem | None) -> tuple[fmpq, ...] | None:
        if isinstance(costs, Mapping):
            costs = self._by_item(what, costs, self.n)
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


@dataclass(frozen=True, init=False, repr=False)
class Knapsack(_Covering):
    """Min-knapsack: choose items of total size at least the demand, at least cost.

    Parameters
    ----------
    sizes, demand, costs
        Exact numbers. The sizes and the costs are lists, or dicts by the names of the items.
    names
        What to call the items.
    complemented
        Whether it came from a max-knapsack by x ↦ 1 − x. The costs are then its profits, and its capacity is
        Σs − D.

    Examples
    --------
    >>> from kcproof import Knapsack
    >>> Knapsack([3, "0.5", "7/2"], demand=4).scaled
    Scaled(sizes=(6, 1, 7), demand=8, scale=2)
    """

    costs: tuple[fmpq, ...] | None
    complemented: bool

    def __init__(
        self,
        sizes: PerItem,
        demand: Number,
        costs: PerItem | None = None,
        *,
        names: Iterable[str] | None = None,
        complemented: bool = False,
    ) -> None:
        _require_one_index(sizes, costs)
        self._fill("size", sizes, demand, names)
        self._set(costs=self._costs("cost", costs), complemented=complemented)

    @property
    def has_costs(self) -> bool:
        """Whether there is an objective to minimise."""
        return self.costs is not None


@dataclass(frozen=True, init=False, repr=False)
class Facility(_Covering):
    """Single-demand facility location.

    Parameters
    ----------
    capacities, demand
        Exact numbers. The capacities are a list, or a dict by name; the attribute is called `sizes`.
    opening_costs, unit_costs
        A unit cost is per unit served. Where only one kind of cost is given, the other is zero.
    names
        What to call the facilities.
    """

    opening_costs: tuple[fmpq, ...] | None
    unit_costs: tuple[fmpq, ...] | None

    def __init__(
        self,
        capacities: PerItem,
        demand: Number,
        opening_costs: PerItem | None = None,
        unit_costs: PerItem | None = None,
        *,
        names: Iterable[str] | None = None,
    ) -> None:
        _require_one_index(capacities, opening_costs, unit_costs)
        self._fill("capacity", capacities, demand, names)
        opening, unit = self._costs("opening cost", opening_costs), self._costs("unit cost", unit_costs)
        absent = (ZERO,) * self.n if opening or unit else None
        self._set(opening_costs=opening or absent, unit_costs=unit or absent)

    @property
    def capacities(self) -> tuple[fmpq, ...]:
        """The capacities of the facilities; another name for `sizes`."""
        return self.sizes

    @property
    def has_costs(self) -> bool:
        """Whether there is an objective to minimise."""
        return self.opening_costs is not None


Instance: TypeAlias = Knapsack | Facility


def epsilon(value: Number) -> fmpq:
    """ε as an exact number in [0, 1)."""
    eps = _number("ε", value)
    if not 0 <= eps < 1:
        raise InputError(f"ε is {short_text(eps)}; it must lie in [0, 1), for example 1/2")
    return eps


def weakening(eps: fmpq) -> fmpq:
    """α = 2/(2+ε), the factor on the right-hand side of a weakened cover inequality."""
    return 2 / (2 + eps)


def _require_one_index(*columns: Any) -> None:
    """Refuse pandas columns with different indexes. They are read by position, so items would be mixed up."""
    indexes = {tuple(column.index) for column in columns if hasattr(column, "iloc")}
    if len(indexes) > 1:
        raise InputError(
            "the columns have different indexes; pass each as .to_dict(), or as a list in one order"
        )


def _number(what: str, value: Number) -> fmpq:
    try:
        return rational(value)
    except InputError as error:
        raise InputError(f"{what}: " + error.message) from None


def _nonnegative(what: str, values: Iterable[Number]) -> tuple[fmpq, ...]:
    values = in_order(values, f"the {what} of each item")
    numbers = tuple(_number(f"the {what} of item {item}", value) for item, value in enumerate(values, 1))
    for item, number in enumerate(numbers, 1):
        if number < 0:
            raise InputError(f"the {what} of item {item} is negative ({short_text(number)})")
    return numbers
