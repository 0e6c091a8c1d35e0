"""The patterns that the named indices can form, and the normal form of a product in each of them.

In a *world*, each named index is a point, and it is known which of them are equal, how they are ordered and
which colours they have. A *monomial* is a product of entries, summed over further points that are distinct
from those and from each other. Each further point has fixed colours and a fixed place in the order. A sum of
products is a combination of monomials in only one way, whatever the sizes. So an identity for all sizes is a
finite system of linear equations.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, groupby, pairwise, permutations, product
from typing import TypeAlias

from flint import fmpq

from kcproof.claims.sizes.facts import Fact, FactMaker
from kcproof.claims.sizes.sums import Index, Sum, Symbol, Test

Point: TypeAlias = int
"""From the high bits down: a position, the number of a sort, and colours.

Points of one sort compare by position.
"""
Points: TypeAlias = tuple[Point, ...]
Atom: TypeAlias = tuple[int, Points]
"""The number of a symbol, and its subscripts."""
Monomial: TypeAlias = tuple[Points, tuple[Atom, ...]]
"""The points that are summed over, and the factors."""
Column: TypeAlias = Monomial
"""A product of facts: a monomial whose atoms hold the numbers of facts, and not of symbols."""
Polynomial: TypeAlias = dict[Monomial, fmpq]
Product: TypeAlias = tuple[Points, fmpq, tuple[Atom, ...]]
"""A monomial with its weight, before it is put in the normal form."""
Values: TypeAlias = Mapping[Index, Point]

_SORT, _POSITION = 6, 14  # the first bit of each
_KIND = (1 << _POSITION) - 1
_WIDE, _NARROW = 1 << 44, 1 << 16
"""The distances between named points, and between other points. They leave room for halving."""


def sort_number(point: Point) -> int:
    return (point & _KIND) >> _SORT


def passes(tests: Iterable[Test], values: Values) -> bool:
    """Whether all tests pass at these points."""
    for kind, left, right, holds in tests:
        if isinstance(kind, Symbol):
            result = bool(values[left] & kind.colour)
        else:
            result = values[left] == values[right] if kind == "=" else values[left] < values[right]
        if result != holds:
            return False
    return True


@dataclass(frozen=True)
class Universe:
    """What all worlds of one goal share: its facts, its colours and its sorts."""

    facts: FactMaker
    colours: list[Symbol]
    """The colours that matter to the goal."""
    impossible: list[tuple[Index, Sum]]
    """Conditions that no point meets, such as to be in a subset but not in the set."""
    sorts: dict[str, int] = field(default_factory=dict)

    def number_of(self, sort: str) -> int:
        return self.sorts.setdefault(sort, len(self.sorts))

    def colourings(self, sort: str) -> list[int]:
        bits = [(0, symbol.colour) for symbol in self.colours if symbol.indices[0].sort == sort]
        return [sum(choice) for choice in product(*bits)]


class World:
    """One pattern of the named indices: a point for each, and the 0/1 atoms on them that are `known`."""

    def __init__(self, universe: Universe, named: Values, known: Mapping[Atom, bool]) -> None:
        self.universe, self.named, self.known = universe, named, known
        self.facts, self.vocabulary = universe.facts, universe.facts.vocabulary
        self.points = sorted(set(named.values()))
        self.names = {point: index for index, point in reversed(list(named.items()))}
        self._successors = {symbol.number for symbol in self.vocabulary.symbols if symbol.tree[0] == "next"}
        self._adjacent = {at for (number, at), holds in known.items() if holds and number in self._successors}
        self._choices: dict[tuple[Points, str], list[tuple[Point, Points]]] = {}
        self._instances: dict[tuple[Atom, Points], list[Product]] = {}
        self._monomials: dict[tuple[Points, tuple[Atom, ...]], Monomial | None] = {}
        self._layouts: dict[Points, tuple[dict[Point, Point], list[Point]]] = {}
        self._expansions: dict[Column, Polynomial] = {}

    def naming(self, index: Index, anywhere: bool = False, new: bool = False) -> list["World"]:
        """The worlds in which one more index has a point.

        A `new` point comes after all others of its sort.
        """
        self.vocabulary.check_time()  # the worlds of a goal grow faster than exponentially with its indices
        choices = [point for point, _ in self._places((), index.sort, anywhere or new)]
        if new:
            last = max((p >> _POSITION for p in choices if p not in self.names), default=0)
            choices = [point for point in choices if point not in self.names and point >> _POSITION == last]
        worlds = [World(self.universe, {**self.named, index: point}, self.known) for point in choices]
        return [world for world in worlds if world._is_possible(world.named[index], index.sort)]

    def assuming(self, condition: Sum) -> "World | None":
        """This world with what a condition says of single atoms; None if the condition cannot hold in it."""
        value = self.normal_form(condition)
        fixed = value.pop(((), ()), 0)
        if len(value) != 1:
            return self if value or fixed else None
        (((points, atoms), weight),) = value.items()
        if points or not all(self.vocabulary.symbols[number].binary for number, _ in atoms):
            return self
        if (not fixed and weight == 1) or (fixed == 1 and weight == -1 and len(atoms) == 1):
            return World(self.universe, self.named, {**self.known, **dict.fromkeys(atoms, weight == 1)})
        return self

    def choices(self, points: Points, sort: str) -> list[tuple[Point, Points]]:
        """Each value of one more index, with the unnamed points that there are then."""
        if (points, sort) not in self._choices:
            self._choices[points, sort] = [
                (point, more)
                for point, more in self._places(points, sort, False)
                if more is points or self._is_possible(point, sort)
            ]
        return self._choices[points, sort]

    def _places(self, points: Points, sort: str, anywhere: bool) -> Iterator[tuple[Point, Points]]:
        number, known = self.universe.number_of(sort), self.vocabulary.sorts[sort]
        present = sorted(point for point in chain(self.points, points) if sort_number(point) == number)
        yield from ((point, points) for point in present)
        if known.is_listed and not anywhere:
            return
        positions = [len(self.points) + len(points)]
        if known.ordered and present:
            pairs = [pair for pair in pairwise(present) if pair not in self._adjacent]
            positions = [((a >> _POSITION) + (b >> _POSITION)) // 2 for a, b in pairs]
            if (anywhere and known.anchored) or not (known.is_range and known.constants):
                positions.append((present[0] >> _POSITION) - _WIDE)
            if anywhere or not (known.is_range and known.anchored) or known.overhang:
                positions.append((present[-1] >> _POSITION) + _WIDE)
        for position, colours in product(positions, self.universe.colourings(sort)):
            point = position << _POSITION | number << _SORT | colours
            yield point, (*points, point)

    def _is_possible(self, point: Point, sort: str) -> bool:
        for index, condition in self.universe.impossible:
            values = {**self.named, index: point}
            if (
                index.sort == sort
                and all(i in values for each in condition for t in each.tests for i in t[1:3])
                and sum((each.coefficient for each in condition if passes(each.tests, values)), fmpq(0))
            ):
                return False
        return True

    def placements(
        self,
        points: Points,
        values: dict[Index, Point],
        indices: Sequence[Index],
        levels: list[list[Test]],
        k: int = 0,
    ) -> Iterator[Points]:
        """Give the indices all values that pass the tests.

        `values` is changed in place before each is yielded.
        """
        if levels[k] and not passes(levels[k], values):
            return
        if k == len(indices):
            yield points
            return
        for point, more in self.choices(points, indices[k].sort):
            values[indices[k]] = point
            yield from self.placements(more, values, indices, levels, k + 1)

    def products(self, total: Sum, points: Points, at: Values) -> list[Product]:
        """A sum at some points, as products whose indices all have points."""
        values, found = {**self.named, **at}, []
        for summand in total:
            for more in self.placements(points, values, summand.bound, summand.levels):
                atoms = tuple(
                    (s.number, tuple([values[i] for i in indices])) for s, indices in summand.entries
                )
                found.append((more, summand.coefficient, atoms))
        return found

    def normal_form(self, total: Sum, at: Values | None = None) -> Polynomial:
        """A sum whose free indices are named, or have the named points `at`."""
        self.vocabulary.check_time()
        return self.collect(self.products(total, (), at or {}))

    def expansion(self, column: Column) -> Polynomial:
        """A product of facts, multiplied out."""
        if column not in self._expansions:
            partial: list[Product] = [(column[0], fmpq(1), ())]
            for factor in column[1]:
                partial = [
                    (more, weight * coefficient, atoms + further)
                    for points, weight, atoms in partial
                    for more, coefficient, further in self._instance(factor, points)
                ]
            self._expansions[column] = self.collect(partial)
        return self._expansions[column]

    def _instance(self, factor: Atom, points: Points) -> list[Product]:
        if (factor, points) not in self._instances:
            fact = self.facts.numbered[factor[0]]
            self._instances[factor, points] = self.products(
                fact.body, points, dict(zip(fact.indices, factor[1]))
            )
        return self._instances[factor, points]

    def collect(self, products: Iterable[Product]) -> Polynomial:
        """Add up products."""
        total: Polynomial = {}
        for points, weight, atoms in products:
            if (points, atoms) not in self._monomials:
                self._monomials[points, atoms] = self._monomial(points, atoms)
            if (monomial := self._monomials[points, atoms]) is not None:
                total[monomial] = total.get(monomial, 0) + weight
        return {monomial: weight for monomial, weight in total.items() if weight}

    def _monomial(self, points: Points, atoms: tuple[Atom, ...]) -> Monomial | None:
        """A product in its normal form; None if it is 0."""
        kept: list[Atom] = []
        for atom in atoms:
            symbol = self.vocabulary.symbols[atom[0]]
            if not symbol.binary:
                kept.append(atom)
            elif self.known.get(atom) is False or self._is_excluded(atom, symbol, points, kept):
                return None
            elif atom not in self.known and atom not in kept:
                kept.append(atom)
        return self.canonical(points, kept)

    def _is_excluded(self, atom: Atom, symbol: Symbol, points: Points, others: list[Atom]) -> bool:
        """Whether an atom gives a function a second value, or calls two points successive that are not."""
        number, at = atom
        if symbol.is_function:
            true = chain(others, (each for each, holds in self.known.items() if holds))
            return any(n == number and a[:-1] == at[:-1] and a != at for n, a in true)
        if number not in self._successors:
            return False
        between = (p for p in chain(self.points, points) if at[0] < p < at[1])
        return at[0] >= at[1] or any(sort_number(p) == sort_number(at[0]) for p in between)

    def canonical(self, points: Points, atoms: Sequence[Atom]) -> Monomial:
        """The one way to write a product, among all that differ in the names of the unnamed points."""
        if points not in self._layouts:
            self._layouts[points] = self._layout(points)
        ordered, loose = self._layouts[points]
        best = None
        for order in _plausible_orders(loose, atoms) if len(loose) > 1 else [loose]:
            labels = dict(ordered)
            for position, point in enumerate(order, len(self.points)):
                labels[point] = position << _POSITION | point & _KIND
            renamed = sorted([(number, tuple([labels.get(p, p) for p in at])) for number, at in atoms])
            if best is None or renamed < best:
                best = renamed
        return tuple(sorted(labels.values())), tuple(best or ())

    def _layout(self, points: Points) -> tuple[dict[Point, Point], list[Point]]:
        """Standard positions for the points of ordered sorts, and a list of the other points."""
        keys = list(self.universe.sorts)
        labels, loose = {}, []
        ranks: dict[tuple[int, int], int] = {}
        for point in sorted(points):
            number = sort_number(point)
            if not self.vocabulary.sorts[keys[number]].ordered:
                loose.append(point)
                continue
            named = [p for p in self.points if sort_number(p) == number]
            gap = bisect_left(named, point)
            start = named[gap - 1] >> _POSITION if gap else (named[0] >> _POSITION if named else 0) - _WIDE
            rank = ranks[number, gap] = ranks.get((number, gap), 0) + 1
            labels[point] = (start + rank * _NARROW) << _POSITION | point & _KIND
        return labels, loose

    def as_column(self, monomial: Monomial) -> Column:
        """A monomial as the product of its symbols."""
        return self.canonical(
            monomial[0], [(self.facts.factor(number).number, at) for number, at in monomial[1]]
        )

    def is_strict(self, fact: Fact, at: Points) -> bool:
        """Whether a fact is strict and applies at these named points."""
        return fact.strict and self.normal_form(fact.guard, dict(zip(fact.indices, at))) == {((), ()): 1}


def _plausible_orders(points: list[Point], atoms: Sequence[Atom]) -> Iterator[Iterable[Point]]:
    """The orders of some points in which they are sorted by their kind and by where they occur."""
    uses: dict[Point, list[tuple[int, int]]] = {point: [] for point in points}
    for number, at in atoms:
        for place, point in enumerate(at):
            if point in uses:
                uses[point].append((number, place))
    signed = sorted(((point & _KIND, sorted(places)), point) for point, places in uses.items())
    groups = [(key[1], [point for _, point in group]) for key, group in groupby(signed, lambda pair: pair[0])]
    for choice in product(*(permutations(group) if used else [tuple(group)] for used, group in groups)):
        yield chain.from_iterable(choice)
