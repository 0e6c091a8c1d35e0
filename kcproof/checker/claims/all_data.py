"""A family's proposition holds for all data at fixed sizes, perhaps only under added conditions."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from ..budget import spend
from ..context import Context
from ..digests import Digest
from ..families.data import Data, Datum, entry_name
from ..families.evaluation import Definition
from ..families.expansion import Choice, ExpandedModel, Expansion, Requirement
from ..families.polynomials import Polynomial, constant, symbol
from ..families.syntax import Proposition
from ..reading import Node, Rejected, quote
from ..rules.cases import Leaf, require_tree
from ..rules.facts import (
    Disjunction,
    Known,
    Sign,
    Table,
    all_of,
    either,
    read_definitions,
    read_polynomial,
    signs_of,
    vanishes,
)
from ..rules.pattern import require_pattern, value_at
from ..rules.witness import System, is_linear, read_facet, require_witness
from ..subjects.family import Disproof, Family

TREES = {
    "valid": ("forward",),
    "facet": ("forward", "facets"),
    "ideal": ("ideal",),
    "inside": ("forward",),
    "equal": ("forward", "backward"),
    "optimum": ("forward", "backward"),
}


@dataclass(frozen=True)
class AllData:
    """The proposition holds wherever the data agree with `sizes` and meet the `conditions`.

    That took one proof for each of so many `choices`. If the conditions are `necessary`, the proposition
    is false on all other data that meet the assumptions.
    """

    family: Family
    sizes: Data
    choices: int
    conditions: tuple[Sign, ...]
    necessary: bool
    about: tuple[Digest, ...]


def verify(claim: Node, family: Family, context: Context) -> AllData:
    claim.only("kind", "sizes", "if", "example", "proofs")
    if "if" in claim:  # so that a certificate whose verdict is `proved` never has added assumptions
        claim["if"].require(context.latest(Disproof) is not None, "this must follow a counterexample")
    sizes = family.read_more_data(claim["sizes"]) if "sizes" in claim else {}
    proofs = {}
    for node in claim["proofs"].items():
        chosen = family.read_more_data(node["choice"])
        key = choice_key({(name, at): datum for name in chosen for at, datum in chosen[name].items()})
        node["choice"].require(key not in proofs, "this choice has a proof already")
        proofs[key] = node
    claim["proofs"].require(bool(proofs), "there is no proof")
    choices, necessary = len(proofs), all("necessary" in node for node in proofs.values())
    conditions: tuple[Sign, ...] = ()
    for choice, expansion in expansions_of(claim, family, sizes):
        claim["proofs"].require(choice_key(choice) in proofs, "a choice of subsets and elements has no proof")
        conditions = read_conditions(claim["if"], expansion) if "if" in claim else ()
        Proof(proofs.pop(choice_key(choice)), expansion, family.proposition, conditions).verify()
    for node in proofs.values():
        node["choice"].reject("this is no choice that the sizes leave open and that the assumptions allow")
    claim.require(bool(conditions) == ("example" in claim), "`if` and `example` go together")
    if conditions:
        require_example(claim["example"], family, sizes, conditions)
    return AllData(family, sizes, choices, conditions, necessary, family.about(context, sizes))


def expansions_of(claim: Node, family: Family, sizes: Data) -> Iterable[tuple[Choice, Expansion]]:
    try:
        yield from family.expansions(sizes)
    except Rejected as error:
        claim.reject(str(error))


def choice_key(choice: Choice) -> Hashable:
    """A key for a choice. It does not depend on the order of the entries, or of a set's members."""

    def content(datum: Datum) -> Hashable:
        return frozenset(datum) if isinstance(datum, tuple) else datum

    spend(sum(8 + 4 * len(datum) if isinstance(datum, tuple) else 8 for datum in choice.values()))
    return frozenset((entry, content(datum)) for entry, datum in choice.items())


def read_conditions(node: Node, expansion: Expansion) -> tuple[Sign, ...]:
    """The added conditions, each of which is the sign of a polynomial in the parameters."""
    symbols = {name: name for name in expansion.parameters}
    pairs = [entry.items(2) for entry in node.items()]
    node.require(bool(pairs), "expected a condition")
    return tuple(Sign(read_polynomial(terms, symbols), op.choice(">=", ">") == ">") for terms, op in pairs)


def require_example(node: Node, family: Family, sizes: Data, conditions: Sequence[Sign]) -> None:
    """Reject unless the data in `node` have the claim's sizes, and meet the assumptions and conditions."""
    data, _ = family.instance(node)
    node.require(all(data[name] == sizes[name] for name in sizes), "these data do not have the claim's sizes")
    values = {
        entry_name(name, at): datum
        for name in data
        for at, datum in data[name].items()
        if not isinstance(datum, tuple | str)
    }
    for condition in conditions:
        value = value_at(condition.polynomial, values)
        met = value > 0 if condition.strict else value >= 0
        node.require(met, "these data fail a condition")


def system_of(model: ExpandedModel, rows: Iterable[Requirement], marks: bool) -> System:
    """All the model's variables, under their bounds and these rows."""
    bounds = [(f"a bound of {each.name}", either(signs_of(each.bounds))) for each in model.columns]
    named = [(row.name, either(*map(signs_of, row.alternatives))) for row in rows]
    variables = frozenset(column.symbol for column in model.columns)
    integers = frozenset(column.symbol for column in model.columns if column.integer and marks)
    return System(variables, integers, bounds + named)


def rows_only(rows: Iterable[tuple[str, Disjunction]]) -> System:
    """A system with no variables of its own: it has a solution where the rows hold."""
    return System(frozenset(), frozenset(), list(rows))


def extension(inner: System, outer: System) -> System:
    """The system that must be solved to extend a point of `inner` to a point of `outer`.

    A kept variable x that only `outer` marks as integer must equal a new integer variable, `whole:x`.
    """
    unmarked = sorted((outer.integers & inner.variables) - inner.integers)
    copies = frozenset(f"whole:{name}" for name in unmarked)
    ties = [(f"the mark of {x}", either(vanishes(symbol(f"whole:{x}") - symbol(x)))) for x in unmarked]
    variables, integers = outer.variables - inner.variables, outer.integers - inner.variables
    return System(variables | copies, integers | copies, [*outer.rows, *ties])


class Proof:
    """Verifies the proof for one choice of the subsets and elements."""

    def __init__(
        self, node: Node, expansion: Expansion, claim: Proposition, conditions: Sequence[Sign]
    ) -> None:
        common = ("choice", "defined", "polynomials", "denominators", "necessary")
        self.node = node.only(*common, *TREES[claim.kind])
        self.expansion, self.claim, self.conditions = expansion, claim, conditions
        variables = [column.symbol for model in expansion.models for column in model.columns]
        copies = [f"whole:{name}" for name in variables]
        symbols = {name: name for name in (*expansion.parameters, *variables, *copies)}
        self.definitions: dict[Definition, str] = dict(expansion.defined)
        read_definitions(node["defined"], symbols, self.definitions)
        self.table = Table([read_polynomial(entry, symbols) for entry in node["polynomials"].items()])
        claimed = set(claim.rows)
        self.systems = [
            system_of(model, (row for row in model.rows if row.declared not in claimed), claim.integer)
            for model in expansion.models
        ]
        first = expansion.models[0]
        self.claimed = rows_only(
            (row.name, either(*map(signs_of, row.alternatives)))
            for row in first.rows
            if row.declared in claimed
        )

    def tree(self, node: Node, signs: Iterable[Sign], point_of: System, goal: Mapping[str, Leaf]) -> None:
        """Reject unless the tree proves the goal from the assumptions, `signs` and the rows of `point_of`."""
        known = Known(self.expansion.whole | point_of.integers, self.definitions)
        known.add(all_of(*signs_of(self.expansion.assumptions), *signs))
        for _, row in point_of.rows:
            known.add(row)
        require_tree(node, self.table, known, goal)

    def solvable(self, node: Node, signs: Iterable[Sign], point_of: System, system: System) -> None:
        self.tree(node, signs, point_of, {"witness": partial(require_witness, system)})

    def verify(self) -> None:
        self.require_denominators()
        model = self.systems[0]
        if self.claim.kind in ("valid", "facet"):
            self.solvable(self.node["forward"], self.conditions, model, self.claimed)
            if self.claim.kind == "facet":
                self.require_facets()
        elif self.claim.kind == "ideal":
            marked = system_of(self.expansion.models[0], self.expansion.models[0].rows, marks=True)
            self.tree(
                self.node["ideal"], self.conditions, model, {"pattern": partial(require_pattern, marked)}
            )
        else:
            for way in TREES[self.claim.kind]:
                self.require_inclusion(way)
        if "necessary" in self.node:
            self.require_necessary(self.node["necessary"])

    def require_denominators(self) -> None:
        """Reject unless every divisor is proved nonzero on all data that meet the assumptions."""
        divisors = [each for key in self.expansion.defined if key.op == "inverse" for each in key.arguments]
        nonzero = [("a divisor", either([Sign(each, True)], [Sign(-each, True)])) for each in divisors]
        self.solvable(self.node["denominators"], (), rows_only([]), rows_only(nonzero))

    def require_facets(self) -> None:
        self.node.require(all(len(row) == 1 for _, row in self.claimed.rows), "a disjunction is no facet")
        cuts = {sign.polynomial for _, (signs,) in self.claimed.rows for sign in signs}
        for entry in self.node["facets"].items(len(cuts)):
            cut = self.table.polynomial(entry.only("row", "tree")["row"])
            entry["row"].require(cut in cuts, "this is not a claimed row, or it is listed twice")
            cuts.remove(cut)
            goal = {"points": partial(self.require_facet, cut)}
            self.tree(entry["tree"], self.conditions, rows_only([]), goal)

    def require_facet(self, cut: Polynomial, step: Node, table: Table, known: Known) -> None:
        """Verify a facet. A tree of its own proves the hull's equations, and may use the signs `where`."""
        step.only("step", "points", "partners", "equations", "where", "implied")
        model = self.systems[0]
        equations = read_facet(model, cut, step, table, known)
        self.require_symbols(step["equations"], equations, model.variables)
        where = [table.sign(entry) for entry in step["where"].items()]
        step["where"].require(all(map(known.has, where)), "a sign is not known")
        self.require_symbols(step["where"], (sign.polynomial for sign in where), frozenset())
        implied = rows_only(("an equation", either(vanishes(equation))) for equation in equations)
        self.solvable(step["implied"], [*self.conditions, *where], model, implied)

    def require_symbols(self, node: Node, rows: Iterable[Polynomial], variables: frozenset[str]) -> None:
        """Reject if a row has a symbol that is neither one of `variables` nor determined by the data."""
        allowed = {*self.expansion.parameters, *self.expansion.defined.values(), *variables}
        spend(len(allowed))
        for row in rows:
            spend(row.size)
            for name in sorted(row.symbols - allowed):
                node.reject(f"{quote(name)} may not occur here")

    def sides(self, way: str) -> tuple[System, System]:
        """The inner and the outer system. For `valid`, the outer one has the claimed rows too."""
        first, last = self.systems[0], self.systems[-1]
        last = replace(last, rows=[*last.rows, *self.claimed.rows])
        return (first, last) if way == "forward" else (last, first)

    def require_inclusion(self, way: str) -> None:
        inner, outer = self.sides(way)
        if self.claim.kind == "optimum":
            lead = self.lead_of_second()
            no_worse = all_of(Sign(lead if way == "forward" else -lead))
            outer = replace(outer, rows=[*outer.rows, ("the objective", no_worse)])
        self.solvable(self.node[way], self.conditions, inner, extension(inner, outer))

    def lead_of_second(self) -> Polynomial:
        """By how much the objective of B is better than the value that corresponds to that of A."""
        first, second = self.expansion.models
        scale = self.claim.scale if first.maximize == second.maximize else -self.claim.scale
        excess = second.objective - constant(scale) * first.objective - constant(self.claim.shift)
        return excess if second.maximize else -excess

    def require_necessary(self, node: Node) -> None:
        """Reject unless, where a condition fails, an inner point violates a row valid for the outer side."""
        fits = bool(self.conditions) and self.claim.kind in ("valid", "inside", "equal")
        node.require(fits, "this needs conditions, and the proposition valid, inside or equal")
        for entry, condition in zip(node.items(len(self.conditions)), self.conditions):
            entry.only("way", "rows", "implied", "violated")
            inner, outer = self.sides(entry["way"].choice(*TREES[self.claim.kind]))
            rows = [self.table.polynomial(each) for each in entry["rows"].items()]
            shared = inner.variables & outer.variables
            self.require_symbols(entry["rows"], rows, shared)
            linear = all(is_linear(row, shared) for row in rows)
            entry["rows"].require(linear, "expected polynomials that are linear in the variables")
            failed = [condition.negation]
            self.solvable(entry["implied"], failed, outer, rows_only([("a row", either(map(Sign, rows)))]))
            violation = ("the violation", either(*([Sign(row).negation] for row in rows)))
            self.solvable(
                entry["violated"], failed, rows_only([]), replace(inner, rows=[*inner.rows, violation])
            )
