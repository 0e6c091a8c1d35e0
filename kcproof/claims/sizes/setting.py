"""One direction of a proposition in the normal form: its facts, its goals, and the worlds of each goal."""

from collections.abc import Iterator, Sequence

from kcproof.claims.sizes.bits import SUBSETS
from kcproof.claims.sizes.cases import Case, in_order
from kcproof.claims.sizes.expressions import TRUE, conjuncts, key_of, minus, negation
from kcproof.claims.sizes.facts import DENIAL, Fact, FactMaker, Part, as_equation, slack_of
from kcproof.claims.sizes.lowering import Lowering
from kcproof.claims.sizes.sides import Side
from kcproof.claims.sizes.sorts import Sorts
from kcproof.claims.sizes.subsets import at_likely_subsets, with_subset_numbers
from kcproof.claims.sizes.sums import Index, Sum, Symbol, complement, entry, is_whole, symbols_in, times
from kcproof.claims.sizes.vocabulary import Vocabulary
from kcproof.claims.sizes.worlds import Universe, World
from kcproof.formats.mathprog.syntax import Tree
from kcproof.model.deadline import Deadline


class Setting:
    """The facts and goals of one direction of a proposition, in the normal form."""

    def __init__(self, side: Side, deadline: Deadline) -> None:
        self.side = side
        sorts, revision = Sorts(), -1
        while revision != sorts.revision:
            revision = sorts.revision
            self._lower(Vocabulary(side.statements, side.integer, sorts, deadline))
        sorts.settled = True
        self._truths = [
            self.facts.truth_of(part)
            for part in self._assumptions
            if part.indices
            and part.comparison[0] != "="
            and not self.facts.compares_positions(part.comparison)
        ]

    def _lower(self, vocabulary: Vocabulary) -> None:
        side = self.side
        self.vocabulary = vocabulary
        self.lowering = Lowering(self.vocabulary)
        self.facts = FactMaker(self.lowering)
        self._assumptions = list(side.assumptions(self.facts))
        self.goals = [with_subset_numbers(goal, self.vocabulary) for goal in side.goals(self.facts)]
        self.goals += [
            g for g in side.whole_goals(self.facts) if not is_whole(self.lowering.value(g.comparison[2]))
        ]
        self._conditions = [
            self.lowering.condition(each)
            for part in self._assumptions
            if not part.indices
            for each in conjuncts(_as_condition(part.comparison))
        ]
        parts = [p for p in self._assumptions if p.indices or _as_condition(p.comparison) is p.comparison]
        parts += side.premises(self.facts)
        of_subsets = [part for part in parts if any(index.sort == SUBSETS for index in part.indices)]
        parts = [part for part in parts if part not in of_subsets]
        self.given = [fact for part in parts for fact in self.facts.of_part(part) if fact.body]
        sums = [fact.body for fact in self.given] + self._conditions
        self._rows_of_subsets: dict[str, list[Fact]] = {}
        for goal in self.goals:
            rows = [
                fact
                for row in at_likely_subsets(of_subsets, goal, self.lowering)
                for fact in self.facts.of_part(row)
            ]
            self._rows_of_subsets[key_of(goal.reference)] = rows
            sums += [fact.body for fact in rows]
            sums += [self.lowering.condition(goal.condition), self.lowering.value(slack_of(goal.comparison))]
        self.facts.about(sums)
        self.given += self._values_of_elements()
        self._impossible = [each for each in self._impossible_points() if _is_decided_by_tests(each[1])]

    def _sorts(self) -> list[str]:
        indices = self.vocabulary.indices.values()
        return list(dict.fromkeys(self.vocabulary.sorts.find(index.sort) for index in indices))

    def _values_of_elements(self) -> Iterator[Fact]:
        """Facts that the end of a range, such as card(V) or 24, equals the count of its points."""
        for key in self._sorts():
            sort = self.vocabulary.sorts[key]
            for base in (
                sort.elements + [end for end, _ in sort.ends if not sort.anchored] if sort.is_range else ()
            ):
                if base[0] != "param" or self.vocabulary.definition(base) is not None:
                    counted = self.lowering.positions.value(base) or ()
                    body = counted + self.lowering.value(minus("0", base))
                    yield self.facts.known((), body)

    def _impossible_points(self) -> Iterator[tuple[Index, Sum]]:
        """Conditions that no point meets: to be in a subset but not a wider set, or in no set of its sort."""
        for symbol in list(self.vocabulary.symbols):
            if symbol.colour and symbol.tree[0] == "in" and symbol.tree[2][0] == "set":
                for wider in self.vocabulary.supersets(symbol.tree[2]):
                    outside = self.lowering.condition(["in", symbol.tree[1], wider], False)
                    yield symbol.indices[0], times(entry(symbol, symbol.indices), outside)
        for key in self._sorts():
            sort = self.vocabulary.sorts[key]
            if sort.sets and not sort.is_range and not sort.is_one_set:
                index = self.vocabulary.index("i", key)
                ways = [["in", [index.tree], each] for each in sort.sets]
                ways += [["=", index.tree, each] for each in sort.constants]
                yield index, self.lowering.condition(["or", *ways], False)

    def root(self, goal: Part, lemmas: Sequence[Fact], denial: bool = True, more: Sum = ()) -> Case:
        """The root case of a goal. The symbols of `more` count as relevant too."""
        facts = [*self.given, *lemmas, *self._rows_of_subsets.get(key_of(goal.reference), ())]
        facts += self.facts.stated(DENIAL, (), TRUE, negation(goal.comparison)) if denial else []
        own = [self.lowering.condition(each) for each in conjuncts(goal.condition)]
        sums = [*(fact.body for fact in facts), self.lowering.value(slack_of(goal.comparison)), *own, more]
        facts += self.facts.about(sums)
        symbols = {symbol for total in sums + [fact.body for fact in facts] for symbol in symbols_in(total)}
        facts += [fact for fact in self._truths if fact.body and fact.symbols <= symbols]
        conditions = [each for each in self._conditions if _is_relevant(each, symbols)] + own
        symbols |= {symbol for total in conditions for symbol in symbols_in(total)}
        symbols |= {
            s for _, total in self._impossible if symbols & set(symbols_in(total)) for s in symbols_in(total)
        }
        impossible = [pair for pair in self._impossible if symbols >= set(symbols_in(pair[1]))]
        colours = [symbol for symbol in self.vocabulary.symbols if symbol.colour and symbol in symbols]
        worlds = self._worlds(Universe(self.facts, colours, impossible), goal, conditions)
        facts += [
            self.facts.known((), complement(each))
            for each in conditions
            if any(_is_open(each, world) for world in worlds)
        ]
        return Case(in_order(worlds), facts)

    def _worlds(self, universe: Universe, goal: Part, conditions: list[Sum]) -> list[World]:
        """Each pattern of constants, named elements and indices of the goal that meets the conditions."""
        worlds, elements = [World(universe, {}, {})], []
        for key in self._sorts():
            sort, previous = self.vocabulary.sorts[key], None
            for constant in sort.constants:
                index = self.vocabulary.element(constant, key)
                worlds = [named for world in worlds for named in world.naming(index, new=True)]
                if previous and sort.ordered and sort.is_range:
                    conditions = [entry(self.vocabulary.successor(key), [previous, index]), *conditions]
                previous = index
            elements += [self.vocabulary.element(each, key) for each in sort.elements]
        for name in [None, *elements, *goal.indices]:
            if name is not None:
                worlds = [
                    named for world in worlds for named in world.naming(name, anywhere=name in elements)
                ]
            ready = [
                each for each in conditions if worlds and all(s.free <= worlds[0].named.keys() for s in each)
            ]
            conditions = [each for each in conditions if not any(each is other for other in ready)]
            for condition in ready:
                worlds = [kept for world in worlds if (kept := world.assuming(condition))]
        order = [*goal.indices, *elements]
        return [World(universe, {i: w.named[i] for i in [*order, *w.named]}, w.known) for w in worlds]


def _as_condition(comparison: Tree) -> Tree:
    """The inverse of `as_equation`."""
    return (
        comparison[1][1]
        if comparison[1][0] == "if" and comparison == as_equation(comparison[1][1])
        else comparison
    )


def _is_decided_by_tests(total: Sum) -> bool:
    return not any(each.bound or each.entries for each in total)


def _is_relevant(condition: Sum, symbols: set[Symbol]) -> bool:
    """Whether an assumption says something of positions, or of symbols that the goal or the facts have."""
    own = [symbol for symbol in symbols_in(condition) if not symbol.colour and symbol.tree[0] != "next"]
    return not own or any(symbol in symbols for symbol in own)


def _is_open(condition: Sum, world: World) -> bool:
    return world.normal_form(condition) != {((), ()): 1}
