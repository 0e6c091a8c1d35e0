"""What a term can cite: the hypotheses, the definitions, earlier steps, and what holds of any numbers."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from kcproof.certificate.document import Json
from kcproof.coq.sizes.formulas import (
    ONE,
    RELATIONS,
    TRUE,
    ZERO,
    BoundIndex,
    DeclaredSymbol,
    Domain,
    Formula,
    build,
    conjunction,
    minus,
    placed,
    substituted,
)
from kcproof.coq.sizes.parts import GuardedCondition, is_true, parts_of, slack
from kcproof.coq.sizes.reading import Scope, Tree, as_set
from kcproof.coq.sizes.statement import Clause, SizesStatement, Source, symbol_of
from kcproof.coq.sizes.trees import Indices, Trees

FLOOR, QUOTIENT, INVERSE, SQUARE, DIVISION, WHOLE, POWER = LAWS = range(7)  # as `laws` lists them
CITED = ("row", "lower", "upper", "check", "param", "whole", "objective")

Use = tuple[int, Sequence[Formula]]  # the number of a fact, and the values of its first indices


@dataclass(frozen=True)
class PartInstance:
    """A part at some subscripts, with the fact that shows it. A test or a denial needs none."""

    guard: Formula
    holds: Formula
    use: Use | None = None

    @property
    def uses(self) -> list[Use]:
        return [self.use] if self.use else []


@dataclass(frozen=True)
class CitingContext:
    """Where a fact is cited: the `names` and indices in `scope`, what is `given`, and the case's `denial`."""

    names: Scope
    scope: Indices
    given: Formula
    denial: Formula | None = None


@dataclass(frozen=True)
class Least:
    """At each member of `over`, the `symbols` are a member of `among` at which `by` is least."""

    symbols: tuple[DeclaredSymbol, ...]
    over: Domain
    among: Domain
    by: Formula


def source_of(reference: Json) -> Source:
    kind = next(kind for kind in CITED if kind in reference)
    return Source(kind, "" if kind == "objective" else reference[kind], reference.get("outer", False))


def subset(definition: Json, scope: Scope) -> DeclaredSymbol:
    """The number whose binary digits are 1 where the condition holds."""
    over, inner = scope.domain(definition.get("over", {}))
    digit = BoundIndex(definition["index"])
    holds = inner.naming([digit.name], [digit]).read(definition["if"])
    count = Formula("listed", (build("tuple", scope.read(definition["bits"])),), 1)
    return DeclaredSymbol(
        definition["name"], over.subscripts, 0, Formula("digits", (count, holds), indices=(digit,))
    )


@dataclass
class FactSteps:
    """Builds the steps that cite facts. `steps` are nodes of the `trees`, and `count` counts the facts."""

    statement: SizesStatement
    trees: Trees
    steps: list[int] = field(default_factory=list)
    count: int = len(LAWS)
    known: dict[Source, list[tuple[int, GuardedCondition]]] = field(default_factory=dict)
    choices: dict[str, Least] = field(default_factory=dict)
    lemmas: list[tuple[int, GuardedCondition]] = field(default_factory=list)

    def add(self, head: str, *children: int) -> int:
        """Take a step that adds a fact, and return that fact's number."""
        self.steps.append(self.trees.node(head, *children))
        self.count += 1
        return self.count - 1

    def have(self, guard: Formula, holds: Formula, scope: Indices, uses: Sequence[Use] = ()) -> int:
        trees = self.trees
        pairs = (trees.node(f"pair {k}%nat", trees.terms(at, scope)) for k, at in uses)
        return self.add("Have", trees.term(guard, scope), trees.term(holds, scope), trees.node("[]", *pairs))

    def derived(self, guard: Formula, holds: Formula, place: CitingContext, *uses: Use) -> PartInstance:
        return PartInstance(guard, holds, (self.have(guard, holds, place.scope, uses), ()))

    # What is assumed

    def assume(self) -> None:
        """Number the parts of the hypotheses, and have those of the data used without a citation."""
        statement, first = self.statement, {}
        self.remember(FLOOR, "(Some Floor)", [0])
        self.remember(POWER, "(Some Power)", [0, 1])
        for condition in statement.hypotheses():
            first[statement.notation.text(condition.holds)] = self.count
            for part in parts_of(condition.holds):
                if condition.source.kind in ("set", "param", "check"):
                    self.remember_assumption(condition, part)
                self.count += 1
        for condition in statement.evident:
            proved = [(self.have(p.guard, p.holds, p.scope), p) for p in parts_of(condition.holds)]
            self.known.setdefault(condition.source, []).extend(proved)
        for condition in statement.assumed:
            numbered = list(
                enumerate(parts_of(condition.holds), first[statement.notation.text(condition.holds)])
            )
            known = self.known.setdefault(condition.source, [])
            at = len(known)
            if condition.source.kind == "param":  # the bounds of a binary parameter come last
                at -= 2 * any(each.source == condition.source for each in statement.evident)
            known[at:at] = numbered

    def remember_assumption(self, condition: Clause, part: GuardedCondition) -> None:
        symbol = condition.about
        if not part.scope:
            self.remember(self.count, "None", [])
        elif symbol and not symbol.definition and not any(index.fixed for index in part.scope):
            positions = [part.order.index(index) for index in part.scope]
            self.remember(self.count, f"(Some ({self.trees.operator(symbol)}))", positions)

    def remember(self, fact: int, operator: str, positions: Sequence[int]) -> None:
        self.steps.append(
            self.trees.node(f"Remember {fact} {operator} [{'; '.join(map(str, positions))}]%nat")
        )

    # Definitions

    def define(self, definition: Json, symbols: dict[str, DeclaredSymbol]) -> None:
        if definition["kind"] == "subset":
            symbols[definition["name"]] = subset(definition, Scope(symbols))
            return
        over, names = Scope(symbols).over(definition)
        if definition["kind"] != "least":
            symbols[definition["name"]] = symbol_of(definition, over, names)
            return
        among, names = names.domain(definition["among"])
        by = names.read(definition["by"])
        for name, index in zip(definition["names"], among.subscripts, strict=True):
            place = Formula("least", (as_set(among), by), among.indices.index(index), among.indices)
            symbols[name] = DeclaredSymbol(name, over.subscripts, 0, place)
        chosen = tuple(symbols[name] for name in definition["names"])
        self.choices[definition["names"][0]] = Least(chosen, over, among, by)

    # Facts

    def fact(self, cited: Json, place: CitingContext) -> PartInstance:
        read, at = place.names.read, place.names.each(cited.get("at", ()))
        if "denial" in cited:
            assert place.denial is not None
            return PartInstance(TRUE, place.denial)
        if "test" in cited:
            return PartInstance(read(cited["test"]), read(cited["test"]))
        if "rounded" in cited or "truth" in cited:
            fact = self.fact(cited.get("rounded") or cited["truth"], place)
            holds = is_true(fact.holds) if "truth" in cited else build(">=", slack(fact.holds), ONE)
            return self.derived(conjunction(place.given, fact.guard), holds, place, *fact.uses)
        if "square" in cited:
            value = read(cited["square"])
            return PartInstance(TRUE, build(">=", build("*", value, value), ZERO), (SQUARE, [value]))
        if "inverse" in cited:
            value = read(cited["inverse"])
            return PartInstance(
                build("!=", value, ZERO), build("=", build("/", value, value), ONE), (INVERSE, [value])
            )
        if "above" in cited or "below" in cited:
            tree = cited.get("above") or cited["below"]
            if tree[0] in ("floor", "ceil"):
                return self.rounding(tree, "above" in cited, place)
            return self.extremum(tree, at, place)
        if "least" in cited or "attained" in cited:
            return self.choice(
                self.choices[cited.get("least") or cited["attained"]], at, "least" in cited, place
            )
        k, part = (
            self.lemmas[cited["step"]]
            if "step" in cited
            else self.known[source_of(cited)][cited.get("part", 0)]
        )
        values = placed(part.order, at)
        guard, holds = substituted(part.guard, values), substituted(part.holds, values)
        use = k, [values[index] for index in part.scope]
        return (
            PartInstance(guard, holds, use)
            if holds.op in RELATIONS
            else self.derived(guard, is_true(holds), place, use)
        )

    def rounding(self, tree: Tree, above: bool, place: CitingContext) -> PartInstance:
        """The bound above or below a floor or a ceiling."""
        value = place.names.read(tree)
        (top,), unit, guard, rounded = value.args, ONE, TRUE, value
        if is_quotient := tree[1][0] == "/":
            top, unit = top.args
            guard, rounded = build(">", unit, ZERO), build("*", unit, value)
        if value.op == "floor":
            holds = build("<=", rounded, top) if above else build(">", rounded, minus(top, unit))
        else:
            holds = build("<", rounded, build("+", top, unit)) if above else build(">=", rounded, top)
        at = [top if value.op == "floor" else build("neg", top), unit]
        return self.derived(guard, holds, place, (QUOTIENT if is_quotient else FLOOR, at))

    def extremum(self, tree: Tree, at: Sequence[Formula], place: CitingContext) -> PartInstance:
        """A minimum is at most, and a maximum at least, the value at a member of its domain."""
        among, names = place.names.domain(tree[1])
        value, values = names.read(tree[2]), placed(among.indices, at)
        by = value if tree[0] == "min over" else build("neg", value)
        holds = build(
            "<=" if tree[0] == "min over" else ">=", place.names.read(tree), substituted(value, values)
        )
        chosen = self.chosen(as_set(among), by, {index: values[index] for index in among.indices}, place)
        return self.derived(substituted(among.guard, values), holds, place, chosen)

    def chosen(
        self, members: Formula, by: Formula, values: dict[BoundIndex, Formula], place: CitingContext
    ) -> Use:
        """That the member at which `by` is least is no worse than the one with these values."""
        trees, scope = self.trees, place.scope
        measure, other = trees.term(by, (*values, *scope)), trees.terms(list(values.values()), scope)
        return self.add("Choice", trees.term(members, scope), measure, other), ()

    def choice(
        self, least: Least, at: Sequence[Formula], compares: bool, place: CitingContext
    ) -> PartInstance:
        """The fact `least` if it `compares` the choice with another member, and otherwise `attained`."""
        among, count = least.among, len(least.over.subscripts)
        outside = placed(least.over.indices, at[:count])

        def where(formula: Formula, members: Sequence[Formula]) -> Formula:
            return substituted(formula, placed(least.over.indices + among.indices, [*at[:count], *members]))

        best = [Formula("entry", tuple(at[:count]), symbol) for symbol in least.symbols]
        members, by = substituted(as_set(among), outside), substituted(least.by, outside)
        other = at[count:] if compares else best
        guard = where(conjunction(least.over.guard, among.guard), other)
        if compares:
            no_worse = build("<=", where(least.by, best), where(least.by, other))
            holds = is_true(conjunction(where(among.guard, best), no_worse))
        elif by.op == "neg":
            maximum = Formula("max over", (members, *by.args), indices=among.indices)
            holds = build("=", where(least.by.args[0], best), maximum)
        else:
            holds = build(
                "=", where(least.by, best), Formula("min over", (members, by), indices=among.indices)
            )
        values = {index: where(Formula("index", atom=index), other) for index in among.indices}
        return self.derived(guard, holds, place, self.chosen(members, by, values, place))
