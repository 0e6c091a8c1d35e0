"""Guesses at lemmas that a goal needs. Each is used only if it can be proved in its turn."""

from collections.abc import Iterator
from dataclasses import replace

from flint import fmpq

from kcproof.claims.sizes.cases import Case
from kcproof.claims.sizes.columns import LINEAR, FactProducts
from kcproof.claims.sizes.expressions import all_of, domain_of, entry_of, free_indices, substitute
from kcproof.claims.sizes.facts import Part, slack_of
from kcproof.claims.sizes.identities import IdentityProgram, ProductCounter, Row
from kcproof.claims.sizes.lowering import Lowering
from kcproof.claims.sizes.shortening import shortened
from kcproof.claims.sizes.sums import Symbol
from kcproof.claims.sizes.worlds import Monomial, World, sort_number
from kcproof.claims.sizes.writing import universe_of, value_tree
from kcproof.engines.lp.cancelling import PricedColumn
from kcproof.formats.mathprog.syntax import Tree, expressions_in


def _lemma(entries: list[Tree], condition: Tree, comparison: Tree, lowering: Lowering) -> Part:
    binding = lowering.sets.bind(domain_of(entries, condition))
    return Part.over(binding, substitute(comparison, binding.names))


def signs_of_denominators(symbols: list[Symbol], lowering: Lowering) -> Iterator[Part]:
    """Lemmas that each denominator, and its inverse, is positive."""
    vocabulary = lowering.vocabulary
    for symbol in symbols:
        if symbol.tree[0] == "/":
            own = {index.name for index in symbol.indices}
            entries = [entry_of(index.name, universe_of(index.sort, vocabulary)) for index in symbol.indices]
            used = [tree for tree in expressions_in(symbol.tree) if tree[0] == "param" and len(tree) > 2]
            exist = all_of(
                lowering.sets.holds_at(vocabulary.declared[tree[1]]["over"], tree[2:])
                for tree in used
                if own.issuperset(free_indices(tree))
            )
            yield from (
                _lemma(entries, exist, [">", value, "0"], lowering) for value in (symbol.tree[2], symbol.tree)
            )


def one_block_at_a_time(goal: Part, root: Case, effort: ProductCounter) -> Iterator[Part]:
    """For a goal about all colours, or all bins, the inequality that each one would have to meet.

    Multiples of the rows are subtracted from the goal until all that is left is a sum over one sort.
    """
    world = root.worlds[0]
    slack = world.normal_form(world.facts.lowering.value(slack_of(goal.comparison)))
    has_names = {sort_number(point) for point in world.points}
    summed = dict.fromkeys(sort_number(point) for points, _ in slack for point in points)
    for number in [each for each in summed if each not in has_names]:
        if rest := _sum_over_one_sort(slack, number, root, effort):
            yield _as_lemma(rest, list(world.universe.sorts)[number], goal, world)


def _sum_over_one_sort(
    slack: dict[Monomial, fmpq], sort: int, root: Case, effort: ProductCounter
) -> dict[Monomial, fmpq]:
    world = root.worlds[0]
    columns = FactProducts(world, [fact for fact in root.facts if not fact.is_denial])
    program = IdentityProgram(effort)
    program.add(None, PricedColumn({(world, m): -weight for m, weight in slack.items()}, 0, anchor=True))

    def extend(row: Row, sign: int) -> None:
        if [sort_number(point) for point in row[1][0]].count(sort) == 1:
            program.add(row[1], PricedColumn({row: fmpq(1)}, 0.01, free=True))
        else:
            program.add_products(world, columns.containing(row[1], sign, LINEAR))

    weights = program.solve(extend, LINEAR.columns) or []
    return {label: weight for label, weight in weights if label is not None and label[0] is not world}


def _as_lemma(rest: dict[Monomial, fmpq], sort: str, goal: Part, world: World) -> Part:
    vocabulary, values = world.vocabulary, []
    block = vocabulary.index("k", sort)
    for term in shortened(
        [(world, {world.as_column(monomial): weight for monomial, weight in rest.items()})]
    ):
        (own,) = (index for index in term.indices if index.sort == sort)
        others = tuple(index for index in term.indices if index is not own)
        values.append(
            substitute(value_tree([replace(term, indices=others)], vocabulary), {own.name: block.tree})
        )
    domain = goal.domain or domain_of([])
    entries = [*domain["entries"], entry_of(block.name, universe_of(sort, vocabulary))]
    comparison = [">=", ["+", "0", *values] if len(values) < 2 else ["+", *values], "0"]
    return _lemma(entries, domain.get("if", ["and"]), comparison, world.facts.lowering)
