"""Slack matrices: a row for each inequality (Alice's inputs), a column for each solution (Bob's)."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import compress, product
from typing import Any, Generic, Protocol, TypeAlias, TypeVar

from flint import fmpq

from kcproof.model.brief import brief_repr
from kcproof.model.errors import InputError
from kcproof.model.instances import Facility, Instance, Knapsack, epsilon, weakening
from kcproof.model.numbers import Exact, Number, plain, ratio, short_text, shorten

Bits: TypeAlias = tuple[int, ...]
"""A set of items as its 0/1 vector."""


class Row(Protocol):
    """The inequality coefficients·x ≥ rhs."""

    @property
    def label(self) -> str: ...
    @property
    def coefficients(self) -> Sequence[Exact]: ...
    @property
    def rhs(self) -> Exact: ...


class Column(Protocol):
    """A feasible solution."""

    @property
    def label(self) -> str: ...
    @property
    def point(self) -> Sequence[Exact]: ...


R = TypeVar("R", bound=Row)
C = TypeVar("C", bound=Column)


@dataclass(frozen=True)
class SlackMatrix(Generic[R, C]):
    """A slack matrix. Its exponentially many rows and columns are listed on demand, in a fixed order."""

    rows: Callable[[], Iterator[R]]
    columns: Callable[[], Iterator[C]]

    def __repr__(self) -> str:
        return "<SlackMatrix: call rows() and columns()>"


def slack(row: Row, column: Column) -> fmpq:
    """The entry of the slack matrix, from its definition."""
    return fmpq(sum(c * x for c, x in zip(row.coefficients, column.point) if x) - row.rhs)


def item_set(n: int, items: Iterable[int]) -> Bits:
    """The 0/1 vector of items numbered from 1."""
    if isinstance(items, str | Mapping) or not isinstance(items, Iterable):
        raise InputError(
            f"give items as a list of their numbers, such as [1, 3], not as {type(items).__name__}"
        )
    chosen = set(items)
    if odd := [item for item in chosen if not hasattr(item, "__index__")]:
        raise InputError(f"{shorten(repr(odd[0]))} is not an item: items are numbered 1 to {n}")
    if outside := [item for item in chosen if not 1 <= item <= n]:
        raise InputError(f"there is no item {short_text(int(min(outside)))}: items are numbered 1 to {n}")
    return tuple(int(item in chosen) for item in range(1, n + 1))


def items_of(bits: Iterable[object]) -> tuple[int, ...]:
    """The items of a 0/1 vector, numbered from 1."""
    return tuple(item for item, bit in enumerate(bits, 1) if bit)


@dataclass(frozen=True)
class _Residual:
    """An infeasible set A with its residual demand U and capped sizes: the base of the cover rows."""

    instance: Instance = field(repr=False, compare=False)
    alpha: fmpq = field(repr=False, compare=False)
    a: Bits

    __repr__ = brief_repr

    def __post_init__(self) -> None:
        if self.residual_demand <= 0:
            raise InputError(
                f"A must be infeasible, but its size "
                f"{short_text(self.instance.demand - self.residual_demand)} "
                f"meets the demand {short_text(self.instance.demand)}"
            )

    @cached_property
    def sizes(self) -> tuple[Exact, ...]:
        """The item sizes s."""
        return self.instance.plain_sizes

    @cached_property
    def residual_demand(self) -> Exact:
        """U = D − s(A)."""
        return plain(self.instance.demand - sum(compress(self.sizes, self.a)))

    @cached_property
    def capped(self) -> tuple[Exact, ...]:
        """s'_i = min(s_i, U)."""
        return tuple(min(size, self.residual_demand) for size in self.sizes)

    @cached_property
    def small_weight(self) -> Exact:
        """σ = s(S∩A), where S holds the items with s_i < U."""
        return sum(size for size in compress(self.sizes, self.a) if size < self.residual_demand)

    @property
    def rhs(self) -> Exact:
        """αU."""
        return self.alpha * self.residual_demand


@dataclass(frozen=True, repr=False)
class CoverRow(_Residual):
    """Alice's input for a knapsack: the weakened cover inequality Σ_{i∉A} s'_i x_i ≥ αU."""

    @property
    def label(self) -> str:
        return "".join(map(str, self.a))

    @cached_property
    def coefficients(self) -> tuple[Exact, ...]:
        return tuple(0 if inside else size for size, inside in zip(self.capped, self.a))


@dataclass(frozen=True, repr=False)
class UncapacitatedRow(CoverRow):
    """The inequality Σ_{i∉A} x_i ≥ 1."""

    @cached_property
    def coefficients(self) -> tuple[Exact, ...]:
        return tuple(1 - inside for inside in self.a)

    @property
    def rhs(self) -> Exact:
        return 1


@dataclass(frozen=True)
class CoverColumn:
    """Bob's input for a knapsack: a feasible set B."""

    instance: Instance = field(repr=False, compare=False)
    b: Bits
    _below: dict[int, Exact] = field(default_factory=dict, init=False, repr=False, compare=False)

    __repr__ = brief_repr

    def __post_init__(self) -> None:
        if self.weight < self.instance.demand:
            raise InputError(
                f"B must be feasible, but its size {short_text(self.weight)} "
                f"is below the demand {short_text(self.instance.demand)}"
            )

    @cached_property
    def weight(self) -> Exact:
        """s(B)."""
        return sum(compress(self.instance.plain_sizes, self.b))

    def small_weight(self, small: int) -> Exact:
        """s(S∩B), where S holds the `small` smallest items."""
        if small not in self._below:
            sizes = self.instance.plain_sizes
            self._below[small] = sum(sizes[i] for i in self.instance.by_size[:small] if self.b[i])
        return self._below[small]

    @property
    def label(self) -> str:
        return "".join(map(str, self.b))

    @property
    def point(self) -> Bits:
        return self.b


@dataclass(frozen=True, repr=False)
class FlowRow(_Residual):
    """Alice's input for facility location: Σ_{F1} s'_i y_i + Σ_{F2} D·x_i ≥ αU, over (x, y).

    The label has `A`, `1` or `2` for each facility. F1 is whatever is in neither A nor F2.
    """

    f2: Bits

    def __post_init__(self) -> None:
        super().__post_init__()
        if both := items_of(a and f2 for a, f2 in zip(self.a, self.f2)):
            raise InputError(f"facility {both[0]} is in both A and F2; it can be in only one")

    @cached_property
    def f1(self) -> Bits:
        return tuple(1 - a - f2 for a, f2 in zip(self.a, self.f2))

    @property
    def label(self) -> str:
        return "".join("A" if a else "2" if f2 else "1" for a, f2 in zip(self.a, self.f2))

    @cached_property
    def coefficients(self) -> tuple[Exact, ...]:
        demand = plain(self.instance.demand)
        return (*(demand * f2 for f2 in self.f2), *(size * f1 for size, f1 in zip(self.capped, self.f1)))


@dataclass(frozen=True)
class FlowColumn:
    """Bob's input for facility location: the open facilities y, and the amounts z = D·x they serve.

    The label has, for each facility, `0` closed, `i` open but idle, `1` full or `p` partly used. It
    identifies a canonical solution, which is one with at most one `p`.
    """

    instance: Instance = field(repr=False, compare=False)
    z: tuple[Exact, ...]
    y: Bits

    __repr__ = brief_repr

    def __post_init__(self) -> None:
        for item, (z, y, size) in enumerate(zip(self.z, self.y, self.instance.plain_sizes), 1):
            if not 0 <= z <= size * y:
                most = f"between 0 and {short_text(size)}" if y else "0, as it is closed"
                raise InputError(f"facility {item} serves {short_text(z)}; that must be {most}")
        if sum(self.z) != self.instance.demand:
            served, demand = short_text(sum(self.z)), short_text(self.instance.demand)
            raise InputError(f"the facilities serve {served} in all, not the demand {demand}")

    @cached_property
    def label(self) -> str:
        states = zip(self.z, self.y, self.instance.plain_sizes)
        return "".join("0" if not y else "i" if not z else "1" if z == size else "p" for z, y, size in states)

    @cached_property
    def point(self) -> tuple[Exact, ...]:
        return (*(ratio(z, self.instance.demand) for z in self.z), *self.y)


def cover_matrix(instance: Knapsack, eps: Number) -> SlackMatrix[CoverRow, CoverColumn]:
    """S^ε: the weakened cover inequalities against the feasible sets."""
    return _knapsack_matrix(instance, partial(CoverRow, instance, weakening(epsilon(eps))))


def uncapacitated_matrix(instance: Knapsack) -> SlackMatrix[CoverRow, CoverColumn]:
    """The uncapacitated cover inequalities against the feasible sets."""
    return _knapsack_matrix(instance, partial(UncapacitatedRow, instance, fmpq(1)))


def flow_matrix(instance: Facility, eps: Number) -> SlackMatrix[FlowRow, FlowColumn]:
    """The weakened flow cover inequalities against the canonical solutions."""
    alpha = weakening(epsilon(eps))

    def rows() -> Iterator[FlowRow]:
        for a in _infeasible_sets(instance):
            for f2 in product(*((0,) if inside else (0, 1) for inside in a)):
                yield FlowRow(instance, alpha, a, f2)

    return SlackMatrix(rows, partial(_canonical_solutions, instance))


def slack_matrix(instance: Instance, eps: Number) -> SlackMatrix[Any, Any]:
    """S^ε for either kind of instance."""
    return cover_matrix(instance, eps) if isinstance(instance, Knapsack) else flow_matrix(instance, eps)


def _knapsack_matrix(
    instance: Knapsack, row: Callable[[Bits], CoverRow]
) -> SlackMatrix[CoverRow, CoverColumn]:
    return SlackMatrix(
        lambda: map(row, _infeasible_sets(instance)),
        lambda: (CoverColumn(instance, b) for b in _feasible_sets(instance)),
    )


def _feasible_sets(instance: Instance) -> Iterator[Bits]:
    sizes, demand = instance.scaled.sizes, instance.scaled.demand
    return (b for b in product((0, 1), repeat=instance.n) if sum(compress(sizes, b)) >= demand)


def _infeasible_sets(instance: Instance) -> Iterator[Bits]:
    """The infeasible sets in the order of their labels. The feasible sets, often far more, are skipped."""
    sizes, room = instance.scaled.sizes, instance.scaled.demand
    a = [0] * len(sizes)
    while True:
        yield tuple(a)
        for i in reversed(range(len(sizes))):
            if a[i]:
                a[i], room = 0, room + sizes[i]
            elif sizes[i] < room:
                a[i], room = 1, room - sizes[i]
                break
        else:
            return


def _canonical_solutions(instance: Facility) -> Iterator[FlowColumn]:
    sizes = instance.plain_sizes
    for full in product(*((0, 1) if size else (0,) for size in sizes)):
        served = [size * bit for size, bit in zip(sizes, full)]
        rest = plain(instance.demand - sum(served))
        flows = [served] if rest == 0 else []
        for j, size in enumerate(sizes):
            if not full[j] and 0 < rest < size:
                flows.append([*served[:j], rest, *served[j + 1 :]])
        for z in flows:
            for y in product(*((1,) if amount else (0, 1) for amount in z)):
                yield FlowColumn(instance, tuple(z), y)


def subset_sums(values: Iterable[int]) -> list[int]:
    """The sum of each set, at the place whose bit i says whether it holds item i."""
    sums = [0]
    for value in values:
        sums += [total + value for total in sums]
    return sums
