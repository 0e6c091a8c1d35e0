"""The products of facts in which a given monomial occurs.

There are far too many products to list. But one can help only if it shares a monomial with those at hand, and
it can be read off from that monomial: each of its facts supplies some of the monomial's factors.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice, product
from typing import NamedTuple

from kcproof.claims.sizes.facts import Fact, is_literal
from kcproof.claims.sizes.sums import Index, Summand
from kcproof.claims.sizes.worlds import Atom, Column, Monomial, Point, Points, World, passes, sort_number


@dataclass(frozen=True)
class Stage:
    """A stage of the search: how large a product of facts may be, and how many may be tried."""

    rows: int
    """The number of factors that have variables."""
    data: int
    """The number of further factors that are data or counts, such as a demand or n - 1."""
    conditions: int
    """The number of conditions that are not colours, such as that (i,j) is an edge."""
    columns: int


LINEAR = Stage(rows=1, data=0, conditions=1, columns=3_000)
TIMES_DATA = Stage(rows=1, data=1, conditions=1, columns=3_000)
TIMES_MORE_DATA = Stage(rows=1, data=2, conditions=2, columns=5_000)
QUADRATIC = Stage(rows=2, data=0, conditions=1, columns=5_000)
STAGES = (
    Stage(rows=1, data=0, conditions=0, columns=3_000),
    LINEAR,
    TIMES_DATA,
    TIMES_MORE_DATA,
    QUADRATIC,
    Stage(rows=2, data=1, conditions=2, columns=15_000),
    Stage(rows=2, data=2, conditions=2, columns=30_000),
    Stage(rows=3, data=1, conditions=2, columns=30_000),
)
"""In the order in which they are tried."""


class MatchingFact(NamedTuple):
    """A fact at some points, one of whose summands is a part of the monomial."""

    fact: Fact
    at: Points
    supplied: int
    """The atoms of the monomial that the summand has, as bits."""
    summed: frozenset[Point]
    """The points that the summand sums over."""
    touched: frozenset[Point]
    """The points of `summed` and of `at`."""
    sign: int
    """The sign of the summand."""


class FactProducts:
    """Generates the products of some facts in one world, as columns for the LP."""

    def __init__(self, world: World, facts: Sequence[Fact]) -> None:
        self.world = world
        self.symbols = world.vocabulary.symbols
        self._true = [atom for atom, holds in world.known.items() if holds]
        self._summands: dict[frozenset[int], list[tuple[Fact, Summand]]] = {}
        for fact in facts:
            for summand in () if fact.rounded else fact.counted or fact.body:
                self._summands.setdefault(summand.numbers, []).append((fact, summand))
        self._without_atoms: dict[Points, list[MatchingFact]] = {}

    def containing(self, monomial: Monomial, sign: int, stage: Stage) -> Iterator[Column]:
        """Products of this stage that are likely to have the monomial with this sign. Some may come twice."""
        matches = self._matches(monomial)
        yield from self._inequalities(monomial, sign, [m for m in matches if not m.fact.equation], stage)
        for match in matches:
            if match.fact.equation:
                yield from self._multiples(monomial, match, stage)
        yield from self._shifted(monomial)

    def _inequalities(
        self, monomial: Monomial, sign: int, matches: list[MatchingFact], stage: Stage
    ) -> Iterator[Column]:
        """Products of inequalities. They must supply each atom that is not a condition."""
        points, atoms = monomial
        needed = sum(1 << k for k, (number, _) in enumerate(atoms) if not is_literal(self.symbols[number]))
        repeatable = sum(1 << k for k, (number, _) in enumerate(atoms) if self.symbols[number].binary)

        # A product of signs, such as d >= 0 times x >= 0, brings no other monomial, so it may have any size.
        signs = [match for match in matches if match.fact.is_product]
        for chosen in islice(_covers(signs, needed, repeatable, len(atoms), len(atoms)), 1):
            yield from self._completed(monomial, sign, chosen, None)

        # One more factor may supply nothing new, as 1 - y does with its 1.
        spare = [match for match in matches if not match.supplied & ~repeatable]
        in_conditions = {point for k, (_, at) in enumerate(atoms) if not needed >> k & 1 for point in at}
        for chosen in _covers(matches, needed, repeatable, stage.rows, stage.rows + stage.data):
            counted = set(points).difference(in_conditions, *(match.touched for match in chosen))
            room = stage.rows + stage.data - len(chosen)
            if len(counted) <= room:
                yield from self._completed(monomial, sign, chosen, stage)
            takes_row = sum(match.fact.has_variables for match in chosen) < stage.rows
            for match in spare if room else ():
                if len(counted - match.touched) < room and (takes_row or not match.fact.has_variables):
                    yield from self._completed(monomial, sign, (*chosen, match), stage)

    def _matches(self, monomial: Monomial) -> list[MatchingFact]:
        points, atoms = monomial
        present = {number for number, _ in chain(atoms, self._true)}
        if points not in self._without_atoms:
            self._without_atoms[points] = self._matches_of(self._summands.get(frozenset(), []), (points, ()))
        usable = [
            pair
            for numbers, pairs in self._summands.items()
            if numbers and numbers <= present
            for pair in pairs
        ]
        return self._matches_of(usable, monomial) + self._without_atoms[points]

    def _matches_of(self, summands: list[tuple[Fact, Summand]], monomial: Monomial) -> list[MatchingFact]:
        points, atoms = monomial
        pool = [(atom, 1 << k) for k, atom in enumerate(atoms)] + [(atom, 0) for atom in self._true]
        by_sort: dict[int, list[Point]] = {}
        for point in chain(self.world.points, points):
            by_sort.setdefault(sort_number(point), []).append(point)
        found: dict[MatchingFact, None] = {}
        for fact, summand in summands:
            sign = 1 if summand.coefficient > 0 else -1
            for values, supplied in _unify(summand, 0, pool, dict(self.world.named), 0):
                loose = [index for index in chain(fact.indices, summand.bound) if index not in values]
                for choice in product(
                    *(by_sort.get(self.world.universe.number_of(i.sort), ()) for i in loose)
                ):
                    values.update(zip(loose, choice))
                    if passes(summand.tests, values):
                        summed = frozenset(values[index] for index in summand.bound).intersection(points)
                        at = tuple(values[index] for index in fact.indices)
                        found[MatchingFact(fact, at, supplied, summed, summed.union(at), sign)] = None
        return list(found)

    def _completed(
        self, monomial: Monomial, sign: int, chosen: Sequence[MatchingFact], stage: Stage | None
    ) -> Iterator[Column]:
        """Inequalities, times the conditions and counts that they leave over.

        With no stage there is no limit.
        """
        supplied = 0
        for match in chosen:
            supplied |= match.supplied
            sign *= match.sign
        rest = [atom for k, atom in enumerate(monomial[1]) if not supplied >> k & 1]
        if sign < 0 and not any(is_literal(self.symbols[number]) for number, _ in monomial[1]):
            return
        is_data = bool(chosen) and not any(match.fact.has_variables for match in chosen)
        room = max(0, stage.conditions - is_data) - len(rest) if stage else 0  # data seldom need a condition
        if room < 0:
            return
        facts, factors = self.world.facts, [(match.fact.number, match.at) for match in chosen]
        for atoms in self._with_repeats(monomial, chosen, rest, room):
            points, _ = _points_left(monomial[0], chosen, atoms)
            for signs in product((True, False) if stage else (True,), repeat=len(atoms)):
                if (-1) ** signs.count(False) != sign:
                    continue
                conditions = [
                    (facts.factor(number, holds).number, at) for (number, at), holds in zip(atoms, signs)
                ]
                yield self.world.canonical(points, factors + conditions)

    def _with_repeats(
        self, monomial: Monomial, chosen: Sequence[MatchingFact], rest: list[Atom], room: int
    ) -> Iterator[list[Atom]]:
        """The atoms left over, alone and with conditions that a summand has too, since b times b is b."""
        yield rest
        if room > 0:
            guards = {number for match in chosen for each in match.fact.guard for number in each.numbers}
            for atom in monomial[1]:
                if is_literal(self.symbols[atom[0]]) and atom not in rest and atom[0] not in guards:
                    yield [*rest, atom]

    def _multiples(self, monomial: Monomial, match: MatchingFact, stage: Stage) -> Iterator[Column]:
        """An equation times whatever it leaves over."""
        fact = match.fact
        rest = [atom for k, atom in enumerate(monomial[1]) if not match.supplied >> k & 1]
        if fact.counted and not match.summed.difference(match.at, *(at for _, at in rest)):
            return
        symbols = [self.symbols[number] for number, _ in rest]
        conditions = sum(map(is_literal, symbols))
        rows = fact.has_variables + sum(s.has_variables and not is_literal(s) for s in symbols)
        options = list(self._with_repeats(monomial, [match], rest, stage.conditions - conditions))
        if rows < stage.rows:
            options += [
                [*rest, atom] for atom in monomial[1] if atom not in rest and self._is_binary_variable(atom)
            ]
        is_inverse = "inverse" in (fact.tree or ())  # it only clears a denominator, so it takes no room
        for atoms in options:
            points, counts = _points_left(monomial[0], [match], atoms)
            size = len(rest) - conditions + counts + (not is_inverse)
            fits = rows <= stage.rows and conditions <= stage.conditions and size <= stage.rows + stage.data
            if fits or fact.simplifies or fact.is_product:
                multipliers = [(self.world.facts.factor(number).number, at) for number, at in atoms]
                yield self.world.canonical(points, [(fact.number, match.at), *multipliers])

    def _is_binary_variable(self, atom: Atom) -> bool:
        return self.symbols[atom[0]].binary and not is_literal(self.symbols[atom[0]])

    def _shifted(self, monomial: Monomial) -> Iterator[Column]:
        """If the model has s[t-1], a monomial with s[u] is also a sum over the t that follows u."""
        points, atoms = monomial
        vocabulary, facts = self.world.vocabulary, self.world.facts
        if any(self.symbols[number].tree[0] == "next" for number, _ in atoms):
            return
        for (number, at), (shifted, place, shift) in product(atoms, sorted(vocabulary.shifts)):
            if number != shifted:
                continue
            others = (p for p in self.world.points if sort_number(p) == sort_number(at[place]))
            if any(p > at[place] if shift < 0 else p < at[place] for p in others):
                total = facts.total(
                    vocabulary.successor(self.symbols[number].indices[place].sort), int(shift < 0)
                )
                multipliers = [(facts.factor(n).number, subscripts) for n, subscripts in atoms]
                yield self.world.canonical(points, [(total.number, (at[place],)), *multipliers])


def _unify(
    summand: Summand, k: int, pool: list[tuple[Atom, int]], values: dict[Index, Point], supplied: int
) -> Iterator[tuple[dict[Index, Point], int]]:
    """The ways to find the entries of a summand, from number k on, among the atoms of a pool."""
    if k == len(summand.entries):
        yield values, supplied
        return
    symbol, indices = summand.entries[k]
    for (number, at), bit in pool:
        if number == symbol.number and (symbol.binary or not bit & supplied):
            more = dict(values)
            if all(more.setdefault(index, point) == point for index, point in zip(indices, at)):
                yield from _unify(summand, k + 1, pool, more, supplied | bit)


def _covers(
    matches: list[MatchingFact], needed: int, repeatable: int, rows: int, size: int, taken: int = 0
) -> Iterator[tuple[MatchingFact, ...]]:
    """The lists of at most `size` matches, `rows` of them with variables, that supply each needed atom."""
    missing = needed & ~taken
    if not missing:
        yield ()
        return
    first = missing & -missing
    for match in matches if size else ():
        left = rows - match.fact.has_variables
        if match.supplied & first and not match.supplied & taken & ~repeatable and left >= 0:
            for others in _covers(matches, needed, repeatable, left, size - 1, taken | match.supplied):
                yield match, *others


def _points_left(points: Points, chosen: Sequence[MatchingFact], atoms: Sequence[Atom]) -> tuple[Points, int]:
    """The points that a product is summed over, and how many of them it merely counts."""
    used = set(chain(*(match.at for match in chosen), *(at for _, at in atoms)))
    left = tuple(p for p in points if p in used or not any(p in match.summed for match in chosen))
    return left, sum(point not in used for point in left)
