"""Joining the many products of some identities into a few terms, each a sum over a simple domain.

A product from the linear program fixes everything about its indices: which are equal, their order and their
colours. A term starts as one product. Its tests are then dropped, one by one, while the identities have all
that it then covers.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from flint import fmpq

from kcproof.claims.sizes.facts import Fact
from kcproof.claims.sizes.sums import Index, Summand, Test
from kcproof.claims.sizes.worlds import Column, Point, World, passes, sort_number

Remaining = Sequence[tuple[World, dict[Column, fmpq]]]


@dataclass(frozen=True)
class SummedProduct:
    """`weight` times a product of facts, summed over `indices` where the tests pass."""

    weight: fmpq
    indices: tuple[Index, ...]
    tests: tuple[Test, ...]
    factors: tuple[tuple[Fact, tuple[Index, ...]], ...]

    def columns(self, world: World) -> Iterator[Column]:
        """The products that it covers in a world. One may come several times."""
        values = dict(world.named)
        levels = Summand(self.weight, self.indices, self.tests).levels
        for points in world.placements((), values, self.indices, levels):
            yield world.canonical(
                points, [(f.number, tuple(values[i] for i in at)) for f, at in self.factors]
            )

    def applies_in(self, world: World, facts: Sequence[Fact]) -> bool:
        """Whether a world has all the names that it uses, and it cites only these facts."""
        used = {i for test in self.tests for i in test[1:3]} | {i for _, at in self.factors for i in at}
        cited = (fact for fact, _ in self.factors if fact.role == "cited")
        return used <= {*self.indices, *world.named} and all(fact in facts for fact in cited)


def shortened(sums: Sequence[tuple[World, Mapping[Column, fmpq]]]) -> list[SummedProduct]:
    """Terms that add up, in each of the worlds, to its sum of products.

    What the checker knows is left out.
    """
    remaining = [
        (world, {column: weight for column, weight in columns.items() if not is_known(world, column)})
        for world, columns in sorted(sums, key=lambda pair: -len(pair[0].points))
    ]
    terms = []
    for world, columns in remaining:
        while columns:
            column = max(columns, key=lambda each: (len(each[0]), -abs(columns[each])))
            term = _widened(single_term(world, column, columns[column]), remaining)
            terms.append(term)
            for (_, left), covered in zip(remaining, _covered(term, remaining) or ()):
                for each, count in covered.items():
                    left[each] -= count * term.weight
                    if not left[each]:
                        del left[each]
    return terms


def tests_for(chosen: Sequence[World], others: Sequence[World]) -> list[tuple[Test, ...]]:
    """Lists of tests, such that each chosen world passes one of them and no other world does."""
    one: dict[Column, fmpq] = {((), ()): fmpq(1)}
    sums = [(world, one) for world in chosen] + [(world, {}) for world in others]
    return [term.tests for term in shortened(sums)]


def is_known(world: World, column: Column) -> bool:
    """Whether the checker knows that a product is 0."""
    return any(world.facts.numbered[number].role == "known" for number, _ in column[1])


def single_term(world: World, column: Column, weight: fmpq) -> SummedProduct:
    """The term that is one product in one world, and nothing in the others."""
    facts, sorts = world.facts.numbered, list(world.universe.sorts)
    hints = {p: i.name for number, at in reversed(column[1]) for p, i in zip(at, facts[number].indices)}
    order = list(dict.fromkeys([p for _, at in column[1] for p in at if p in column[0]] + list(column[0])))
    own = {point: world.vocabulary.index(hints.get(point, "k"), sorts[sort_number(point)]) for point in order}
    names = world.names | own
    values = {**world.named, **{index: point for point, index in own.items()}}
    tests = tuple(_description(world, values))
    factors = tuple((facts[number], tuple(names[point] for point in at)) for number, at in column[1])
    term = SummedProduct(weight, tuple(own.values()), tests, factors)
    return replace(term, weight=weight / sum(1 for _ in term.columns(world)))


def _description(world: World, values: Mapping[Index, Point]) -> Iterator[Test]:
    """Every test that is true of some indices. Of two ordered pairs, the closer one comes first."""
    ranks = {point: rank for rank, point in enumerate(sorted(set(values.values())))}
    pairs = [(a, b) for a, b in combinations(values, 2) if a.sort == b.sort]
    for a, b in sorted(pairs, key=lambda pair: abs(ranks[values[pair[0]]] - ranks[values[pair[1]]])):
        if values[a] == values[b] or not world.vocabulary.sorts[a.sort].ordered:
            yield Test("=", b, a, values[a] == values[b])
        else:
            yield Test("<", a, b) if values[a] < values[b] else Test("<", b, a)
    for index, point in values.items():
        for symbol in world.universe.colours:
            if symbol.indices[0].sort == index.sort:
                yield Test(symbol, index, index, bool(point & symbol.colour))


def _covered(term: SummedProduct, remaining: Remaining) -> list[Counter[Column]] | None:
    """The products other than 0 that a term covers in each world; None if that is more than the world has."""
    found = []
    for world, left in remaining:
        counts: Counter[Column] = Counter()
        for column in term.columns(world):
            if column in left:
                counts[column] += 1
                if left[column] / term.weight < counts[column]:
                    return None
            elif world.expansion(column):
                return None
        found.append(counts)
    return found


def _widened(term: SummedProduct, remaining: Remaining) -> SummedProduct:
    """The term with as few tests as possible. A test stays if it only keeps a fact inside its own domain."""
    worlds = [world for world, _ in remaining]

    def is_local(test: Test) -> bool:
        return test.left in term.indices or test.right in term.indices

    def extent(each: SummedProduct) -> tuple[int, int] | None:
        covered = _covered(each, remaining)
        if covered is None:
            return None
        return sum(counts.total() for counts in covered), sum(
            1 for world in worlds for _ in each.columns(world)
        )

    varying = [t for t in term.tests if is_local(t) or not all(passes([t], world.named) for world in worlds)]
    term = replace(term, tests=tuple(varying))
    size, before = extent(term), None
    while size is not None and term != before:
        before = term
        for test in sorted(term.tests, key=is_local):
            for weaker in _weakenings(test):
                wider = replace(
                    term, tests=tuple(t for each in term.tests for t in (weaker if each == test else [each]))
                )
                new = extent(wider) if _is_bounded(wider, term, worlds[0]) else None
                if new and (new[0] > size[0] or (new == size and not weaker) or not is_local(test)):
                    term, size = wider, new
                    break
    return term


def _weakenings(test: Test) -> list[list[Test]]:
    """What a test may be replaced by: nothing; or for a < b, that a <= b or that a != b."""
    if test.kind == "<" and test.holds:
        return [[], [Test("<", test.right, test.left, False)], [Test("=", test.left, test.right, False)]]
    return [[]]


def bounds_of(index: Index, tests: Sequence[Test], below: bool) -> list[tuple[Index, Test]]:
    """The indices that the tests put below an index, or above it, each with its test."""
    pairs = [
        ((t.left, t.right) if t.holds == below else (t.right, t.left), t) for t in tests if t.kind == "<"
    ]
    return [(other, test) for (other, own), test in pairs if own is index]


def _is_bounded(wider: SummedProduct, term: SummedProduct, world: World) -> bool:
    """Whether each index of a range keeps a named point below it and one above it, if it had them."""

    def has_bound(each: SummedProduct, index: Index, below: bool) -> bool:
        return any(other not in each.indices for other, _ in bounds_of(index, each.tests, below))

    ranged = [index for index in term.indices if world.vocabulary.sorts[index.sort].anchored]
    return all(
        has_bound(wider, i, side) or not has_bound(term, i, side) for i in ranged for side in (True, False)
    )
