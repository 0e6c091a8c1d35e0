"""The size of the paper's LP beside its alternatives."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass

from flint import fmpq

from kcproof.covers.formulations.dynamic import dp_size
from kcproof.covers.protocols.catalogue import bounded_size, build_table_protocol, exact_size, has_table
from kcproof.covers.protocols.counting import count_covers, fewest_covers
from kcproof.formats.sources import InstanceSource, take_instance
from kcproof.model.brief import brief_repr
from kcproof.model.docstrings import documented
from kcproof.model.errors import InputError, LimitError
from kcproof.model.instances import Facility, Instance, Knapsack, epsilon
from kcproof.model.numbers import Number

MAX_COUNTED_ITEMS = 32
MAX_MAJORITY_ITEMS = 8
GATE_BUDGET = 400_000
MAX_CROSSOVER = 1 << 14


@dataclass(frozen=True)
class SizeRow:
    """A row of `kcproof size`: the size of one protocol with one plan.

    `headers` is exact. `depth` and `rank` are upper bounds unless `exact`. `note` explains a missing figure.
    """

    protocol: str
    plan: str
    headers: int | None = None
    depth: int | None = None
    rank: int | None = None
    exact: bool = False
    note: str = ""


@dataclass(frozen=True)
class SizeComparison:
    """The sizes of our LPs for an instance, beside those of other formulations.

    Attributes
    ----------
    rows
        One of our LPs each.
    covers, covers_exact
        The number of cover inequalities. Unless it is exact, it is a lower bound.
    dp, dp_exact
        The size of the dynamic-programming LP, or an upper bound unless it is exact. None for facilities.
    crossover
        For each protocol, the first n at which our bound on r falls below a lower bound on the covers, with
        the same spread of sizes and D/Σs. None means not by n = 16,384.
    """

    rows: tuple[SizeRow, ...]
    covers: int
    covers_exact: bool
    dp: int | None
    dp_exact: bool
    crossover: dict[str, int | None]

    __repr__ = brief_repr


@documented
def compare_sizes(instance: InstanceSource, eps: Number = "1/2") -> SizeComparison:
    """Count r, the depth and the headers of each protocol and plan, beside the other formulations.

    Returns
    -------
    Sizes
        The figures, each exact or marked as a bound.

    Examples
    --------
    >>> from kcproof import Knapsack, compare_sizes
    >>> compare_sizes(Knapsack([3, 5, 7], 9)).covers
    5
    """
    instance, _ = take_instance(instance)
    exact, scaled = epsilon(eps), instance.scaled
    names = [name for name in ("banded", "paper") if has_table(instance, name)]
    rows = tuple(row for name in names for row in _rows(instance, exact, name))
    dp, dp_exact = dp_size(instance) if isinstance(instance, Knapsack) else (None, False)
    covers = count_covers(scaled.sizes, scaled.demand, _outside(instance))
    built = {row.protocol for row in rows if row.rank is not None}
    crossover = {name: _crossover(instance, exact, name) for name in names if name in built}
    return SizeComparison(rows, *covers, dp, dp_exact, crossover)


def _outside(instance: Instance) -> int:
    return 2 if isinstance(instance, Facility) else 1


def _rows(instance: Instance, eps: fmpq, name: str) -> Iterator[SizeRow]:
    try:
        bound = bounded_size(build_table_protocol(instance, eps, name, "bits"))
    except (InputError, LimitError) as error:
        yield SizeRow(name, "any", note=str(error))
        return
    for plan, most in (
        ("bits", MAX_COUNTED_ITEMS),
        ("items", MAX_COUNTED_ITEMS),
        ("majority", MAX_MAJORITY_ITEMS),
    ):
        try:
            if instance.n > most:
                raise LimitError(f"counted up to n = {most}")
            size = exact_size(build_table_protocol(instance, eps, name, plan), GATE_BUDGET)
            yield SizeRow(name, plan, size.headers, size.depth, size.rank, exact=True)
        except LimitError as error:
            if plan == "bits":
                yield SizeRow(name, plan, bound.headers, bound.depth, bound.rank)
            else:
                yield SizeRow(name, plan, bound.headers, note=str(error))


def _crossover(instance: Instance, eps: fmpq, name: str) -> int | None:
    rising, demand = sorted(size for size in instance.scaled.sizes if size), instance.scaled.demand

    def smaller(n: int) -> bool:
        sizes = [rising[(2 * k + 1) * len(rising) // (2 * n)] for k in range(n)]
        wanted = max(1, demand * sum(sizes) // sum(rising))
        covers = fewest_covers(sizes, wanted, _outside(instance))
        if covers < n**2:  # r is larger than that, so the table need not be built
            return False
        return (
            bounded_size(build_table_protocol(type(instance)(sizes, wanted), eps, name, "bits")).rank < covers
        )

    try:
        high = next((1 << k for k in range(1, MAX_CROSSOVER.bit_length()) if smaller(1 << k)), None)
        return None if high is None else bisect_left(range(high + 1), True, high // 2 + 1, key=smaller)
    except LimitError:
        return None
