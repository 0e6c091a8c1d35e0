"""What one direction of a proposition assumes and concludes, and how Claims.v states that."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from kcproof.certificate.document import Json
from kcproof.coq.sizes.formulas import (
    ONE,
    ZERO,
    DeclaredSymbol,
    Domain,
    Formula,
    build,
    conjunction,
    number,
    values_of,
)
from kcproof.coq.sizes.notation import CoqNames, unused_name
from kcproof.coq.sizes.reading import Scope

WIDTH = 106


@dataclass(frozen=True)
class Source:
    """What a proof calls a condition: its `kind` of fact or goal, and the name or number that follows."""

    kind: str
    name: str | int = ""
    outer: bool = False


@dataclass(frozen=True)
class Clause:
    """One line of a claim. If it comes from a declaration, it is `about` that symbol."""

    source: Source
    holds: Formula
    about: DeclaredSymbol | None = None


@dataclass
class SizesStatement:
    """For all values of the `given` symbols that have these `types` and meet the `assumed` conditions,
    some values of the `chosen` symbols meet the `goals`. The `evident` conditions follow from the types.

    `inner` and `outer` give the symbol of each name of a model, and `objectives` its objective.
    """

    given: list[DeclaredSymbol] = field(default_factory=list)
    defined: list[DeclaredSymbol] = field(default_factory=list)
    chosen: list[DeclaredSymbol] = field(default_factory=list)
    variables: set[DeclaredSymbol] = field(default_factory=set)
    types: dict[tuple[str, DeclaredSymbol], None] = field(default_factory=dict)
    assumed: list[Clause] = field(default_factory=list)
    evident: list[Clause] = field(default_factory=list)
    goals: list[Clause] = field(default_factory=list)
    inner: dict[str, DeclaredSymbol] = field(default_factory=dict)
    outer: dict[str, DeclaredSymbol] = field(default_factory=dict)
    objectives: dict[bool, tuple[str, Formula]] = field(default_factory=dict)

    @property
    def notation(self) -> CoqNames:
        return CoqNames({symbol.name for symbol in (*self.given, *self.defined, *self.chosen)})

    def hypotheses(self) -> list[Clause]:
        """What is assumed, without the lines of one model that the other has too."""
        first: dict[str, Clause] = {}
        for each in self.assumed:
            first.setdefault(self.notation.text(each.holds), each)
        return list(first.values())


def statement_of(subject: Json, direction: int) -> SizesStatement:
    """The statement of the proof from model number `direction` into the other one."""
    models, proposition = subject["models"], subject["proposition"]
    statement = SizesStatement()
    ModelReader(statement, proposition, outer=False).read(models[direction])
    if len(models) == 2:
        ModelReader(statement, proposition, outer=True, role="BA"[direction]).read(models[1 - direction])
    if proposition["kind"] == "optimum":
        statement.goals.append(Clause(Source("objective"), no_worse(statement, proposition, direction)))
    return statement


def no_worse(statement: SizesStatement, proposition: Json, direction: int) -> Formula:
    """The outer objective is no worse than the inner one, in the units of the second model."""
    (sense, first), (second_sense, second) = (
        statement.objectives.get(outer, ("min", ZERO)) for outer in (direction == 1, direction == 0)
    )
    if proposition["scale"] != "1":
        first = build("*", number(proposition["scale"]), first)
    if sense != second_sense:
        first = build("neg", first)
    if proposition["shift"] != "0":
        first = build("+", first, number(proposition["shift"]))
    outer, inner = (first, second) if direction else (second, first)
    return build(">=" if second_sense == "max" else "<=", outer, inner)


@dataclass
class ModelReader:
    """Adds one model to the `statement`. A name that the other model has taken gets the `role` before it."""

    statement: SizesStatement
    proposition: Json
    outer: bool
    role: str = ""
    checks: int = 0

    @property
    def symbols(self) -> dict[str, DeclaredSymbol]:
        return self.statement.outer if self.outer else self.statement.inner

    def read(self, model: Sequence[Json]) -> None:
        statement = self.statement
        for each in model:
            kind = each["kind"]
            if kind == "objective" and self.proposition["kind"] != "optimum":
                continue
            domain, scope = Scope(self.symbols).over(each)
            if kind == "objective":
                statement.objectives[self.outer] = each["sense"], scope.read(each["is"])
            elif kind == "check":
                holds = domain.around("every", scope.read(each["holds"]))
                statement.assumed.append(Clause(Source(kind, self.checks, self.outer), holds))
                self.checks += 1
            elif kind == "row":
                is_goal = self.outer or each["name"] in self.proposition.get("rows", ())
                row = Clause(Source(kind, each["name"]), domain.around("every", scope.read(each["holds"])))
                (statement.goals if is_goal else statement.assumed).append(row)
            else:
                symbol = self.symbols[each["name"]] = self.declare(each, domain, scope)
                entry = Formula("entry", values_of(domain.subscripts), symbol)
                conditions = self.variable if kind == "var" else self.assumptions
                for listed, source, holds in conditions(each, entry, scope):
                    listed.append(Clause(source, domain.around("every", holds), symbol))

    def declare(self, declaration: Json, domain: Domain, scope: Scope) -> DeclaredSymbol:
        statement, name = self.statement, declaration["name"]
        symbol = symbol_of(declaration, domain, scope)
        twin = statement.inner.get(name) if self.outer else None
        if twin is not None and self.is_shared(declaration, symbol, twin):
            return twin
        wanted = f"{self.role}_{name}" if twin else name
        symbol = replace(symbol, name=unused_name(wanted, statement.notation.symbols))
        is_chosen = self.outer and declaration["kind"] == "var"
        listed = (
            statement.defined if symbol.definition else statement.chosen if is_chosen else statement.given
        )
        listed.append(symbol)
        if declaration["kind"] == "var":
            statement.variables.add(symbol)
        return symbol

    def is_shared(self, declaration: Json, symbol: DeclaredSymbol, twin: DeclaredSymbol) -> bool:
        if declaration["kind"] == "var":
            return declaration["name"] in self.proposition.get("keep", ())
        if symbol.definition and twin.definition:
            function = self.statement.notation.function
            return function(symbol.subscripts, symbol.definition) == function(
                twin.subscripts, twin.definition
            )
        return not (symbol.definition or twin.definition or twin in self.statement.variables)

    def assumptions(
        self, declaration: Json, entry: Formula, scope: Scope
    ) -> Iterator[tuple[list[Clause], Source, Formula]]:
        """The assumptions of a set or a parameter, each with the list that it goes to."""
        statement, symbol, kind = self.statement, entry.atom, declaration.get("type")
        assert isinstance(symbol, DeclaredSymbol)
        source = Source(declaration["kind"], declaration["name"], self.outer)
        for superset in declaration.get("within", ()):
            yield statement.assumed, source, build("within", entry, scope.set(superset, symbol.dimension))
        for op, other in declaration.get("meets", ()):
            holds = scope.membership([entry], other) if op == "in" else build(op, entry, scope.read(other))
            yield statement.assumed, source, holds
        if kind == "binary":
            bounds = conjunction(build(">=", entry, ZERO), build("<=", entry, ONE))
            yield statement.assumed if symbol.definition else statement.evident, source, bounds
        if kind in ("integer", "binary") and symbol.definition:
            yield statement.assumed, source, build("whole", entry)
        elif kind in ("integer", "binary"):
            statement.types[kind, symbol] = None

    def variable(
        self, declaration: Json, entry: Formula, scope: Scope
    ) -> Iterator[tuple[list[Clause], Source, Formula]]:
        """A variable's bounds and its mark, each with the list that it goes to."""
        statement, name, kind = self.statement, declaration["name"], declaration["type"]
        listed = statement.goals if self.outer else statement.assumed
        is_marked = kind != "real" and self.proposition.get("integer", True)
        for side, op, limit in (("lower", ">=", ZERO), ("upper", "<=", ONE)):
            if kind == "binary":
                where = statement.evident if is_marked and not self.outer else listed
                yield where, Source(side, name), build(op, entry, limit)
            if side in declaration:
                yield listed, Source(side, name), build(op, entry, scope.read(declaration[side]))
        if is_marked and self.outer:
            yield listed, Source("whole", name), build("whole", entry)
        elif is_marked:
            statement.types[kind, self.symbols[name]] = None


def symbol_of(declaration: Json, domain: Domain, scope: Scope) -> DeclaredSymbol:
    places, tree = declaration.get("dimension", 0), declaration.get("is")
    definition = None if tree is None else scope.set(tree, places) if places else scope.read(tree)
    return DeclaredSymbol(declaration["name"], domain.subscripts, places, definition)


def type_of(symbol: DeclaredSymbol) -> str:
    value = f"finite_set {symbol.dimension}" if symbol.dimension else "number"
    return "number -> " * len(symbol.subscripts) + value


def proposition_text(statement: SizesStatement) -> str:
    notation = statement.notation

    def quantifier(word: str, symbols: list[DeclaredSymbol]) -> list[str]:
        typed = [f"({' '.join(s.name for s in run)} : {kind})" for kind, run in groupby(symbols, type_of)]
        rows = [word]
        for each in typed:
            if len(rows[-1]) + len(each) > WIDTH - 4:
                rows.append(" " * len(word))
            rows[-1] += f" {each}"
        return [*rows[:-1], f"{rows[-1]},"] if symbols else []

    def line(condition: Clause, ending: str) -> str:
        source = condition.source
        remark = f" (* {unused_name(str(source.name), ())} *)" if source.kind == "row" else ""
        return f"holds ({notation.text(condition.holds)}){ending}{remark}"

    lines = quantifier("forall", statement.given)
    for symbol in statement.defined:
        assert symbol.definition is not None
        names, body = notation.function(symbol.subscripts, symbol.definition)
        lines.append(f"let {symbol.name}{names} := ({body})%family in")
    for kind, symbol in statement.types:
        names, entry = notation.function(
            symbol.subscripts, Formula("entry", values_of(symbol.subscripts), symbol)
        )
        lines.append(f"(forall{names}, {kind} ({entry})) ->" if names else f"{kind} {entry} ->")
    lines += [line(each, " ->") for each in statement.hypotheses()]
    lines += ["", *quantifier("exists", statement.chosen)]
    lines += [line(each, " /\\") for each in statement.goals[:-1]]
    lines += [line(each, "") for each in statement.goals[-1:]] or ["True"]
    wrapper = textwrap.TextWrapper(WIDTH, "  ", "      ", break_long_words=False, break_on_hyphens=False)
    return "\n".join(map(wrapper.fill, lines)).strip()
