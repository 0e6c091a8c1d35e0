"""The normal form of an expression: a sum of summands, each a product that is summed over some indices."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeAlias

from flint import fmpq

from kcproof.claims.sizes.expressions import OutsideError, substitute
from kcproof.formats.mathprog.syntax import Tree

MAX_SUMMANDS = 20_000


@dataclass(frozen=True, eq=False)
class Index:
    """An index, or a named element such as a depot. Its name, such as `i#12`, is unique."""

    name: str
    sort: str

    @property
    def tree(self) -> Tree:
        return ["index", self.name]


@dataclass(frozen=True, eq=False)
class Symbol:
    """An unknown function of indices: a parameter, a variable, a set, a test on data, a floor."""

    number: int
    indices: tuple[Index, ...]
    tree: Tree
    """What it stands for at `indices`: a condition if `is_condition`, and otherwise a value."""
    is_condition: bool = False
    has_variables: bool = False
    binary: bool = False
    whole: bool = False
    colour: int = 0
    """For a 0/1 datum of one index, its bit in a point. Each point knows its colours."""
    is_function: bool = False
    """Whether it is 1 for exactly one value of its last index, as `u = t + 1` is."""


class Test(NamedTuple):
    """`left = right`, `left < right`, or a colour of `left`; or the opposite, if not `holds`."""

    kind: "str | Symbol"
    left: Index
    right: Index
    holds: bool = True

    @property
    def opposite(self) -> "Test":
        return self._replace(holds=not self.holds)


Entry: TypeAlias = tuple[Symbol, tuple[Index, ...]]


@dataclass(frozen=True)
class Summand:
    """A multiple of the product of `entries`, summed over the `bound` indices where the `tests` pass."""

    coefficient: fmpq
    bound: tuple[Index, ...] = ()
    tests: tuple[Test, ...] = ()
    entries: tuple[Entry, ...] = ()

    @cached_property
    def levels(self) -> list[list[Test]]:
        """For each k, the tests that can be made once k of the bound indices have values."""
        depth = {index: k for k, index in enumerate(self.bound, 1)}
        levels: list[list[Test]] = [[] for _ in range(len(self.bound) + 1)]
        for test in self.tests:
            levels[max(depth.get(test.left, 0), depth.get(test.right, 0))].append(test)
        return levels

    @cached_property
    def numbers(self) -> frozenset[int]:
        """The numbers of the symbols of its entries."""
        return frozenset(symbol.number for symbol, _ in self.entries)

    @property
    def free(self) -> set[Index]:
        """The indices of its tests and entries that it is not summed over."""
        tested = (index for test in self.tests for index in (test.left, test.right))
        return {*tested, *(index for _, at in self.entries for index in at)}.difference(self.bound)

    def shape(self, names: Mapping[Index, str]) -> str:
        """A text that ignores the coefficient and the names of bound indices. `names` renames others."""
        known = {**names, **{index: f"{k}:{index.sort}" for k, index in enumerate(self.bound)}}
        tests = {
            (getattr(kind, "number", kind), known.get(a, a.name), known.get(b, b.name), holds)
            for kind, a, b, holds in self.tests
        }
        entries = [(symbol.number, [known.get(i, i.name) for i in at]) for symbol, at in self.entries]
        return repr(([known[index] for index in self.bound], sorted(map(repr, tests)), sorted(entries)))


Sum: TypeAlias = tuple[Summand, ...]

ONE: Sum = (Summand(fmpq(1)),)


def at_indices(tree: Tree, own: Sequence[Index], at: Sequence[Index]) -> Tree:
    """The tree of a fact or a symbol, with other indices in place of its own."""
    return substitute(tree, {old.name: new.tree for old, new in zip(own, at)})


def constant(value: fmpq | int) -> Sum:
    """The sum that is this number."""
    return (Summand(fmpq(value)),) if value else ()


def tested(kind: str | Symbol, left: Index, right: Index, holds: bool = True) -> Sum:
    """1 where a test passes, and 0 elsewhere."""
    if left is right and isinstance(kind, str):
        return constant(int((kind == "=") == holds))
    return (Summand(fmpq(1), tests=(Test(kind, left, right, holds),)),)


def entry(symbol: Symbol, at: Iterable[Index]) -> Sum:
    """A symbol at some indices."""
    indices = tuple(at)
    if symbol.colour:
        return tested(symbol, indices[0], indices[0])
    return (Summand(fmpq(1), entries=((symbol, indices),)),)


def scaled(total: Sum, by: fmpq | int) -> Sum:
    """The sum times the number `by`."""
    return tuple(replace(each, coefficient=each.coefficient * by) for each in total) if by else ()


def times(*factors: Sum) -> Sum:
    """The product of the sums. No index may be bound in two of the factors."""
    result = ONE
    for factor in factors:
        if len(result) * len(factor) > MAX_SUMMANDS:
            raise OutsideError(
                f"an expression has more than {MAX_SUMMANDS:,} terms when it is multiplied out; "
                "give some of its parts names of their own, as parameters with checks"
            )
        result = tuple(
            _product(a, b) for a in result for b in factor if not any(t.opposite in a.tests for t in b.tests)
        )
    return result


def _product(a: Summand, b: Summand) -> Summand:
    tests = a.tests + tuple(test for test in b.tests if test not in a.tests)
    entries = a.entries + tuple(each for each in b.entries if not (each[0].binary and each in a.entries))
    return Summand(a.coefficient * b.coefficient, a.bound + b.bound, tests, entries)


def summed(indices: Iterable[Index], total: Sum) -> Sum:
    """The sum over all values of `indices`."""
    outer = tuple(indices)
    return tuple(replace(each, bound=outer + each.bound) for each in total)


def collected(total: Sum) -> Sum:
    """The same sum, with like summands added up."""
    groups: dict[str, Summand] = {}
    for each in total:
        shape = each.shape({})
        like = groups.get(shape)
        groups[shape] = replace(like, coefficient=like.coefficient + each.coefficient) if like else each
    return tuple(each for each in groups.values() if each.coefficient)


def complement(condition: Sum) -> Sum:
    """1 - `condition`."""
    match condition:
        case [Summand(coefficient, (), [test], ())] if coefficient == 1:
            return tested(*test.opposite)
    return collected(ONE + scaled(condition, -1))


def number_in(total: Sum) -> fmpq | None:
    """The value of a sum that is a number."""
    if any(each.bound or each.tests or each.entries for each in total):
        return None
    return sum((each.coefficient for each in total), fmpq(0))


def is_whole(total: Sum) -> bool:
    """Whether a sum has whole coefficients on products of whole symbols."""
    return all(each.coefficient.q == 1 and all(s.whole for s, _ in each.entries) for each in total)


def symbols_in(total: Sum) -> Iterator[Symbol]:
    """The symbols of its entries, and its colours."""
    for each in total:
        yield from (symbol for symbol, _ in each.entries)
        yield from (test.kind for test in each.tests if isinstance(test.kind, Symbol))


def has_variables(total: Sum) -> bool:
    """Whether a sum depends on the variables of the model."""
    return any(symbol.has_variables for symbol in symbols_in(total))
