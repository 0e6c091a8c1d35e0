"""Suggesting splits for a goal that no single identity proves, the likeliest first."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from kcproof.claims.sizes.expressions import all_of, conjuncts, free_indices, minus, number_of
from kcproof.claims.sizes.facts import Fact, condition_of, is_literal, slack_of
from kcproof.claims.sizes.shortening import SummedProduct
from kcproof.claims.sizes.splits import Split, SplitMaker
from kcproof.claims.sizes.sums import (
    ONE,
    Entry,
    Index,
    Sum,
    Summand,
    Symbol,
    at_indices,
    collected,
    has_variables,
    is_whole,
    times,
)
from kcproof.claims.sizes.worlds import Atom, Monomial, World
from kcproof.claims.sizes.writing import domain_tree, value_tree
from kcproof.formats.mathprog.syntax import Tree

MAX_OF_A_KIND = 8


class SplitCandidates:
    """Lists the splits that may help to prove one goal."""

    def __init__(self, splits: SplitMaker, given: Sequence[Fact]) -> None:
        self.splits, self.given = splits, given
        self.goal, self.lowering, self.vocabulary = splits.goal, splits.lowering, splits.vocabulary
        self.slack = self.lowering.value(slack_of(self.goal.comparison))

    def at(self, world: World, monomials: Sequence[Monomial]) -> Iterator[Split]:
        """The splits for a world in which the search for an identity met these monomials."""
        atoms = list(dict.fromkeys(atom for _, each in monomials for atom in each))
        own = [(s.number, tuple(world.named[index] for index in at)) for s, at in _named_entries(self.slack)]
        yield from self._tests(world, [atom for atom in own if atom not in world.known])
        for summand in self.slack:
            yield from self._ones_and_zeros(summand)
        for value in islice(self._whole_values(), MAX_OF_A_KIND):
            yield from (self.splits.at_threshold(value, low) for low in (0, -1))
        for index in world.named:
            sort = self.vocabulary.sorts[index.sort]
            if index in self.splits.chosen and sort.ordered and sort.is_range:
                yield self.splits.before(index)
        yield from islice(self._tests(world, atoms), MAX_OF_A_KIND)
        yield from self._extrema(world, atoms)
        yield from islice(dict.fromkeys(self._partners(world, atoms)), MAX_OF_A_KIND)
        ground = [summand for fact in self.given if not fact.indices for summand in fact.body]
        for summand in [*self.slack, *ground]:
            if len(summand.bound) == 1 and not self._is_whole_range(summand):
                yield from self._extreme_members(summand) if summand in self.slack else ()
                yield self._choice(summand, summand.bound, [])

    def _is_whole_range(self, summand: Summand) -> bool:
        """Whether a summand is summed over a range, and not over a subset of it."""
        is_subset = any(isinstance(test.kind, Symbol) for test in summand.tests)
        return self.vocabulary.sorts[summand.bound[0].sort].is_range and not is_subset

    def _at_names(self, world: World, atoms: Sequence[Atom]) -> Iterator[tuple[Symbol, list[Index]]]:
        for number, at in atoms:
            if all(point in world.names for point in at):
                yield self.vocabulary.symbols[number], [world.names[point] for point in at]

    def _tests(self, world: World, atoms: Sequence[Atom]) -> Iterator[Split]:
        """Splits on whether a binary variable or a test, at named points, is 0 or 1."""
        for symbol, at in self._at_names(world, atoms):
            if symbol.binary:
                no, yes = (
                    at_indices(condition_of(symbol, holds), symbol.indices, at) for holds in (False, True)
                )
                yield self.splits.on_condition(no, yes)

    def _whole_values(self) -> Iterator[Tree]:
        """Whole values with variables: parts of the goal, those less whole data, and coefficients of data."""
        named = {index.name for index in self.goal.indices}
        parts = [
            (tree, self.lowering.value(tree))
            for tree in _values_in(["+", *self.goal.comparison[1:]])
            if number_of(tree) is None and named.issuperset(free_indices(tree))
        ]
        whole = [(tree, value) for tree, value in parts[1:] if is_whole(value) and not _is_one_bit(value)]
        varying = [tree for tree, value in whole if has_variables(value)]
        if is_whole(self.slack):
            return  # to round the denial does as much
        yield from varying
        yield from self._coefficients_of_data()
        data = [tree for tree, value in whole if not has_variables(value) and tree[0] != "+"]
        yield from (minus(tree, each) for tree in varying for each in data if tree[0] != "+")

    def _coefficients_of_data(self) -> Iterator[Tree]:
        """What multiplies a real parameter in the goal, once that has no denominator.

        It is the split behind a mixed-integer rounding.
        """
        slack = self.slack
        for inverse in [each for each in _named_entries(slack) if each[0].tree[0] == "/"]:
            others = tuple(each for each in slack if inverse not in each.entries)
            denominator = self.lowering.value(at_indices(inverse[0].tree[2], inverse[0].indices, inverse[1]))
            slack = collected(_coefficient(slack, inverse) + times(others, denominator))
        for symbol, at in _named_entries(slack):
            value = () if symbol.whole or symbol.has_variables else _coefficient(slack, (symbol, at))
            if is_whole(value) and has_variables(value):
                yield value_tree(map(self._as_term, value), self.vocabulary)

    def _as_term(self, summand: Summand) -> SummedProduct:
        factors = tuple((self.splits.facts.factor(symbol.number), at) for symbol, at in summand.entries)
        return SummedProduct(summand.coefficient, summand.bound, summand.tests, factors)

    def _ones_and_zeros(self, summand: Summand) -> Iterator[Split]:
        """Splits on whether some binary variable of a sum is 1, or 0. In a range, the first one is named."""
        for symbol, at in summand.entries:
            indices = [index for index in summand.bound if index in at]
            if indices and symbol.binary and not is_literal(symbol):
                ordered = [index.tree for index in indices if self.vocabulary.sorts[index.sort].ordered]
                for holds in (True, False):
                    value = at_indices(condition_of(symbol, holds), symbol.indices, at)
                    yield self._choice(summand, indices, [value], *ordered[:1])

    def _extrema(self, world: World, atoms: Sequence[Atom]) -> Iterator[Split]:
        """Splits that name a member at which a `min` or `max` of the model is attained."""
        for symbol, at in self._at_names(world, atoms):
            if symbol.tree[0] in ("min over", "max over"):
                op, domain, value = extremum = at_indices(symbol.tree, symbol.indices, at)
                yield self.splits.least(domain, value if op == "min over" else ["neg", value], extremum)

    def _partners(self, world: World, atoms: Sequence[Atom]) -> Iterator[Split]:
        """Splits that name a partner whose binary variable is 1: a job's machine, or a city's successor."""
        chosen = {world.named[index] for index in self.splits.chosen if index in world.named}
        for number, at in sorted(atoms, key=lambda atom: chosen.isdisjoint(atom[1])):
            symbol = self.vocabulary.symbols[number]
            loose = [point for point in at if point not in world.names]
            if symbol.binary and not is_literal(symbol) and len(loose) == 1 < len(at):
                own = symbol.indices[at.index(loose[0])]
                entry = at_indices(symbol.tree, symbol.indices, [world.names.get(point, own) for point in at])
                yield self.splits.least(
                    domain_tree([own], [], [self._exists(entry), ["=", entry, "1"]], self.vocabulary)
                )

    def _extreme_members(self, summand: Summand) -> Iterator[Split]:
        """Splits that name the member of a summed set at which a real variable is greatest, or least."""
        (index,) = summand.bound
        for symbol in list(self.vocabulary.symbols) if summand.tests else ():
            if (
                symbol.tree[0] == "var"
                and not symbol.binary
                and [i.sort for i in symbol.indices] == [index.sort]
            ):
                value = at_indices(symbol.tree, symbol.indices, [index])
                yield from (
                    self._choice(summand, [index], [self._exists(value)], by)
                    for by in (["neg", value], value)
                )

    def _exists(self, entry: Tree) -> Tree:
        """The condition that the subscripts of a variable are in its domain, beyond what their sorts say."""
        parts = self.lowering.sets.holds_at(self.vocabulary.declared[entry[1]].get("over"), entry[2:])
        needed = [each for each in conjuncts(parts) if self.lowering.condition(each) != ONE]
        return all_of(needed)

    def _choice(
        self, summand: Summand, indices: Sequence[Index], conditions: list[Tree], by: Tree = "0"
    ) -> Split:
        """A choice of some indices of a summand, under those of its conditions that need no other."""
        others = set(summand.bound) - set(indices)
        tests = [test for test in summand.tests if not others.intersection(test[1:3])]
        literals = [
            at_indices(condition_of(symbol, True), symbol.indices, at)
            for symbol, at in summand.entries
            if is_literal(symbol) and not others.intersection(at)
        ]
        return self.splits.least(domain_tree(indices, tests, literals + conditions, self.vocabulary), by)


def _values_in(tree: Tree) -> Iterator[Tree]:
    """A value, and the values that it adds and multiplies, at any depth."""
    if not isinstance(tree, str):
        yield from [tree] if tree[0] not in ("neg", "*", "/") else []
        for part in tree[1:] if tree[0] in ("+", "neg", "*", "/") else ():
            yield from _values_in(part)


def _is_one_bit(value: Sum) -> bool:
    """Whether a value depends on a single 0/1 entry, so that a test of that entry is the better split."""
    entries = [entry for summand in value for entry in summand.entries]
    return len(entries) == 1 and entries[0][0].binary and not any(summand.bound for summand in value)


def _named_entries(total: Sum) -> list[Entry]:
    """The entries of a sum that have none of its bound indices."""
    entries = (entry for each in total for entry in each.entries if set(each.bound).isdisjoint(entry[1]))
    return list(dict.fromkeys(entries))


def _coefficient(total: Sum, entry: Entry) -> Sum:
    """What multiplies one of those entries."""
    found = []
    for summand in total:
        if entry in summand.entries:
            k = summand.entries.index(entry)
            found.append(replace(summand, entries=summand.entries[:k] + summand.entries[k + 1 :]))
    return tuple(found)
