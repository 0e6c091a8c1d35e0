"""Finding the variables of the outer model as expressions in those of the inner one.

Each is an unknown combination of monomials. All goals are linear in those unknowns, so one linear program
looks for the map and for the identities of all goals together.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Literal

from flint import fmpq

from kcproof.claims.sizes.columns import LINEAR, QUADRATIC, TIMES_DATA, TIMES_MORE_DATA, FactProducts, Stage
from kcproof.claims.sizes.expressions import TRUE, product_of, shifted, substitute, with_plain_names
from kcproof.claims.sizes.facts import Fact, Part, slack_of
from kcproof.claims.sizes.identities import IdentityProgram, ProductCounter, Row
from kcproof.claims.sizes.setting import Setting
from kcproof.claims.sizes.shortening import shortened, single_term
from kcproof.claims.sizes.sides import PRIME, Side
from kcproof.claims.sizes.sums import Sum, Summand, Symbol, symbols_in
from kcproof.claims.sizes.worlds import Monomial, Polynomial, World
from kcproof.claims.sizes.writing import universe_of, value_tree
from kcproof.engines.lp.cancelling import PricedColumn
from kcproof.formats.mathprog.syntax import Tree

Multiplier = Literal["count", "parameter", "inverse", "variable"]
ATTEMPTS: tuple[tuple[tuple[Multiplier, ...], Stage], ...] = (
    ((), LINEAR),
    (("count",), TIMES_DATA),
    (("parameter",), TIMES_DATA),
    (("inverse",), TIMES_MORE_DATA),
    (("variable",), QUADRATIC),
    (("count", "parameter"), TIMES_MORE_DATA),
)
"""What may multiply an inner variable in a map, and the stage of the products that go with it."""
MAX_COLUMNS = 40_000


@dataclass(frozen=True, eq=False)
class _Unknown:
    """A monomial of the map of one variable, in one world of that variable's subscripts."""

    variable: Symbol
    place: Part
    world: World
    monomial: Monomial

    @property
    def keeps_whole(self) -> bool:
        """Whether it is whole, if the variable must be."""
        return not self.variable.whole or all(
            self.world.vocabulary.symbols[n].whole for n, _ in self.monomial[1]
        )


def mapped_sides(side: Side, effort: ProductCounter) -> Iterator[Side]:
    """The side with a value for each outer variable, the likeliest first.

    At first a variable is taken to equal the one with the same name, if there is one. If the integer marks
    count, an inequality may need a split, which the linear program cannot make. So the last guesses are maps
    that merely meet the bounds, the equations and the objective.
    """
    alike = _with_namesakes(side, effort)
    if not alike.unmapped:
        yield alike
    starts = [
        Setting(each, effort.deadline)
        for each in ([alike, side] if alike != side else [side])
        if each.unmapped
    ]
    guesses: list[Side] = []
    for multipliers, stage in ATTEMPTS:
        for setting in starts if side.integer or "variable" not in multipliers else ():
            if (found := _search(setting, multipliers, stage, effort, roughly=False)) is not None:
                yield found
            elif side.integer:
                guesses += filter(None, [_search(setting, multipliers, stage, effort, roughly=True)])
    yield from guesses


def _with_namesakes(side: Side, effort: ProductCounter) -> Side:
    inner = {each["name"]: each for each in side.inner if each["kind"] == "var"}
    setting = Setting(side, effort.deadline)
    for variable in side.unmapped:
        name = variable["name"].removesuffix(PRIME)
        if name in inner:
            own, other = (setting.lowering.entry_symbol(each).indices for each in (variable["name"], name))
            if [index.sort for index in own] == [index.sort for index in other]:
                binding = setting.lowering.sets.bind(variable.get("over"))
                at = binding.subscripts
                value = ["var", name, *at]
                if inner[name].get("over") != variable.get("over"):
                    value = ["if", setting.lowering.sets.holds_at(inner[name].get("over"), at), value]
                side = _with_value(side, variable["name"], binding.domain, value, setting)
    return side


def _with_value(side: Side, name: str, domain: Tree, value: Tree, setting: Setting) -> Side:
    line = substitute({"over": domain, "is": value}, setting.vocabulary.meanings)
    plain = with_plain_names(line, {}, setting.vocabulary.declared)
    return side.with_map(name, plain["is"], plain["over"])


def _search(
    setting: Setting, multipliers: Sequence[Multiplier], stage: Stage, effort: ProductCounter, roughly: bool
) -> Side | None:
    """A map that meets all goals; or, `roughly`, only the bounds, the equations and the objective."""
    lowering = setting.lowering
    goals = [
        goal
        for goal in setting.goals
        if not roughly or "row" not in goal.reference or goal.comparison[0] == "="
    ]
    variables = {lowering.entry_symbol(each["name"]): each for each in setting.side.unmapped}
    slacks = [
        (goal, lowering.value(slack_of(goal.comparison))) for goal in goals if "whole" not in goal.reference
    ]
    everything = tuple(summand for _, slack in slacks for summand in slack)
    factors = list(_factors(setting, multipliers))
    everything += tuple(summand for tree in factors for summand in lowering.value(tree))
    signs = list(_signs_of_inverses(everything, setting))
    columns: dict[World, FactProducts] = {}
    polynomials: dict[World, Polynomial] = {}
    for goal, slack in slacks:
        if variables.keys().isdisjoint(symbols_in(slack)):
            continue
        for sign in (1, -1) if goal.comparison[0] == "=" else (1,):
            root = setting.root(goal, signs, denial=False, more=everything)
            for world in root.worlds:
                columns[world] = FactProducts(world, root.facts)
                polynomials[world] = {m: sign * weight for m, weight in world.normal_form(slack).items()}
    unknowns = [
        unknown
        for symbol, statement in variables.items()
        for unknown in _unknowns(symbol, statement, setting, factors, everything)
        if roughly or unknown.keeps_whole
    ]
    if len(unknowns) > MAX_COLUMNS:
        return None
    weights = _solve(unknowns, polynomials, columns, stage, effort)
    if weights is None:
        return None
    side = setting.side
    for symbol, statement in variables.items():
        own = [unknown for unknown in unknowns if unknown.variable is symbol]
        sums: dict[World, Polynomial] = {unknown.world: {} for unknown in own}
        for unknown in filter(weights.__contains__, own):
            sums[unknown.world][unknown.world.as_column(unknown.monomial)] = weights[unknown]
        value = value_tree(shortened(list(sums.items())), setting.vocabulary)
        side = _with_value(side, statement["name"], own[0].place.domain if own else None, value, setting)
    return side


def _unknowns(
    variable: Symbol, statement: Tree, setting: Setting, factors: Sequence[Tree], everything: Sum
) -> Iterator[_Unknown]:
    place = Part.over(setting.lowering.sets.bind(statement.get("over")), [">=", "0", "0"])
    sums = [setting.lowering.value(tree) for tree in _ingredients(place, setting, factors)]
    for world in setting.root(place, (), denial=False, more=everything).worlds:
        for monomial in dict.fromkeys(monomial for total in sums for monomial in world.normal_form(total)):
            yield _Unknown(variable, place, world, monomial)


def _signs_of_inverses(total: Sum, setting: Setting) -> Iterator[Fact]:
    """The facts that each inverse is ≥ 0. They are only assumed here; the map's proof must show them."""
    for symbol in dict.fromkeys(symbols_in(total)):
        if symbol.tree[0] == "/":
            yield from setting.facts.stated({}, symbol.indices, TRUE, [">=", symbol.tree, "0"])


def _all_entries(statement: Tree, setting: Setting, inverted: bool = False) -> Tree:
    """The sum of all entries of a parameter or a variable, or of their inverses."""
    binding, entry = setting.lowering.sets.any_entry(statement)
    return ["sum", binding.domain, ["/", "1", entry] if inverted else entry]


def _factors(setting: Setting, multipliers: Sequence[Multiplier]) -> Iterator[Tree]:
    """Sums that have, between them, each thing that may multiply a variable."""
    vocabulary, symbols = setting.vocabulary, list(setting.vocabulary.symbols)
    parameters = [symbol.tree for symbol in symbols if symbol.tree[0] == "param"]
    yield "1"
    if "count" in multipliers:
        sorts = dict.fromkeys(
            index.sort for symbol in symbols if symbol.has_variables for index in symbol.indices
        )
        yield from (["card", universe_of(sort, vocabulary)] for sort in sorts)
    if "parameter" in multipliers:
        yield from (_all_entries(vocabulary.declared[tree[1]], setting) for tree in parameters)
    if "inverse" in multipliers:
        positive = [tree for tree in parameters if (">", fmpq(0)) in vocabulary.constant_bounds(tree)]
        yield from (_all_entries(vocabulary.declared[tree[1]], setting, inverted=True) for tree in positive)
    if "variable" in multipliers:
        binary = [each for each in setting.side.inner if each["kind"] == "var" and each["type"] == "binary"]
        yield from (_all_entries(each, setting) for each in binary)


def _ingredients(place: Part, setting: Setting, factors: Sequence[Tree]) -> Iterator[Tree]:
    """Sums that have, between them, each monomial that a map may use."""
    vocabulary = setting.vocabulary
    variables = [_all_entries(each, setting) for each in setting.side.inner if each["kind"] == "var"]
    yield from (product_of([factor, value]) for value in ["1", *variables] for factor in factors)
    stepped = {symbol.indices[0].sort for symbol in vocabulary.symbols if symbol.tree[0] == "next"}
    for (_, domain, entry), index in product(variables, place.indices):
        for at in entry[2:]:
            if vocabulary.indices[at[1]].sort == index.sort and index.sort in stepped:
                yield from (
                    ["sum", domain, ["if", ["=", at, shifted(index.tree, k)], entry]] for k in (1, -1)
                )


def _solve(
    unknowns: list[_Unknown],
    slacks: dict[World, Polynomial],
    columns: dict[World, FactProducts],
    stage: Stage,
    effort: ProductCounter,
) -> dict[_Unknown, fmpq] | None:
    """Weights for the unknowns with which each slack is a sum of products."""
    numbers = {unknown.variable.number for unknown in unknowns}
    fixed: dict[Row, fmpq] = {}
    uses: dict[int, list[tuple[World, Monomial, int, fmpq]]] = {number: [] for number in numbers}
    for world, slack in slacks.items():
        for monomial, weight in slack.items():
            k = next((k for k, (number, _) in enumerate(monomial[1]) if number in numbers), None)
            if k is None:
                fixed[world, monomial] = -weight
            else:
                uses[monomial[1][k][0]].append((world, monomial, k, -weight))
    waiting: dict[Row, list[tuple[_Unknown, PricedColumn[Row]]]] = {}
    for unknown in unknowns:
        effort.spend(1)
        cost = 2 + len(unknown.monomial[0]) + len(unknown.monomial[1])
        column = PricedColumn(_effect(unknown, uses[unknown.variable.number]), cost, free=True)
        for row in column.entries:
            waiting.setdefault(row, []).append((unknown, column))
    program = IdentityProgram(effort)
    program.add(None, PricedColumn(fixed, 0, anchor=True))

    def extend(row: Row, sign: int) -> None:
        for unknown, column in waiting.get(row, ()):
            program.add(unknown, column)
        program.add_products(row[0], columns[row[0]].containing(row[1], sign, stage))

    weights = program.solve(extend, MAX_COLUMNS)
    return None if weights is None else {label: w for label, w in weights if isinstance(label, _Unknown)}


def _effect(unknown: _Unknown, uses: list[tuple[World, Monomial, int, fmpq]]) -> dict[Row, fmpq]:
    """What an unknown adds to the slacks, where it stands for atom k of each of these monomials."""
    home = unknown.world
    term = single_term(home, home.as_column(unknown.monomial), fmpq(1))
    entries = tuple((home.facts.symbol_of(fact), at) for fact, at in term.factors)
    value = (Summand(term.weight, term.indices, term.tests, entries),)
    effect: dict[Row, fmpq] = {}
    for world, (points, atoms), k, weight in uses:
        found = world.products(value, points, dict(zip(unknown.place.indices, atoms[k][1])))
        products = ((more, weight * factor, atoms[:k] + atoms[k + 1 :] + new) for more, factor, new in found)
        for monomial, amount in world.collect(products).items() if found else ():
            effect[world, monomial] = effect.get((world, monomial), 0) + amount
    return {row: amount for row, amount in effect.items() if amount}
