"""Expanding a family into its assumptions, variables and rows, on data that fix every index set.

A symbol is an entry's name, such as `d[1]`. With two models, a variable that is not kept has `A:` or `B:`
before its name. A defined symbol is `#` and a number.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations

from ..budget import spend
from ..reading import Rejected, quote
from .data import Data, Datum, Member, entry_name
from .evaluation import (
    FALSE,
    TRUE,
    Definition,
    Evaluator,
    Indices,
    Members,
    Undefined,
    Value,
    as_value,
    collected,
    contained,
    known,
    numeric,
)
from .polynomials import Polynomial, constant, symbol
from .syntax import (
    Check,
    Constraint,
    Domain,
    Expression,
    IndexedModel,
    Parameter,
    Proposition,
    SetDeclaration,
    Statement,
    Variable,
)

Choice = Mapping[tuple[str, Member], Datum]  # entries of the subsets and elements that the data leave open


class Inadmissible(Rejected):
    """Raised if the data break an assumption."""


class OpenChoice(Exception):
    """Raised if an `entry` has no data, but can only be one of finitely many `options`."""

    def __init__(self, entry: tuple[str, Member], options: Sequence[Datum]) -> None:
        self.entry = entry
        self.options = options


@dataclass(frozen=True)
class Fact:
    """The fact that `polynomial` is `>=`, `>` or `=` 0, as `relation` says."""

    polynomial: Polynomial
    relation: str


@dataclass(frozen=True)
class Column:
    """One entry of the variable `declared`. `name` is that of the entry, and `symbol` stands for it."""

    declared: str
    name: str
    symbol: str
    integer: bool
    bounds: tuple[Fact, ...]


@dataclass(frozen=True)
class Requirement:
    """One entry of the row `declared`: all facts of some alternative hold. A plain row has just one."""

    declared: str
    name: str
    alternatives: tuple[tuple[Fact, ...], ...]


@dataclass
class ExpandedModel:
    """A model's variables, rows and objective, with indices expanded. With no objective it minimises 0."""

    columns: list[Column] = field(default_factory=list)
    rows: list[Requirement] = field(default_factory=list)
    objective: Polynomial = FALSE
    maximize: bool = False


@dataclass
class Expansion:
    """Expanded `models`, with the `parameters` that have no value, some `whole`, and their `assumptions`.

    `defined` gives the symbol of each function of those. `index_sets` has the subscripts of each set and
    parameter with no definition.
    """

    parameters: set[str] = field(default_factory=set)
    whole: set[str] = field(default_factory=set)
    assumptions: list[Fact] = field(default_factory=list)
    defined: dict[Definition, str] = field(default_factory=dict)
    models: list[ExpandedModel] = field(default_factory=list)
    index_sets: dict[str, set[Member]] = field(default_factory=dict)


def expansions(
    models: Sequence[IndexedModel], proposition: Proposition, data: Data
) -> Iterator[tuple[Choice, Expansion]]:
    """The expansion at each choice of the subsets and elements that the data leave open.

    Choices that break an assumption, whatever the other parameters are, are left out.
    """
    pending: list[Choice] = [{}]
    while pending:
        choice = pending.pop()
        try:
            yield choice, expand(models, proposition, data, choice)
        except Inadmissible:
            continue
        except OpenChoice as needed:
            spend(len(needed.options) * (16 + len(choice)))
            pending += [{**choice, needed.entry: option} for option in reversed(needed.options)]


def expand(models: Sequence[IndexedModel], proposition: Proposition, data: Data, choice: Choice) -> Expansion:
    """Raises Inadmissible, Undefined or OpenChoice."""
    expansion = Expansion()
    for label, model in zip(("A:", "B:") if len(models) == 2 else ("",), models):
        expander = Expander(
            expansion, Evaluator(expansion.defined), data, choice, label, set(proposition.keep)
        )
        for statement in model.statements:
            expander.add(statement)
        expansion.models.append(expander.model)
    kept = [
        {column.symbol for column in model.columns if column.symbol == column.name}
        for model in expansion.models
    ]
    if kept[0] != kept[-1]:
        raise Undefined(f"only one of the models has the kept variable {quote(min(kept[0] ^ kept[-1]))}")
    return expansion


@dataclass
class Expander:
    """Adds the statements of one model to an expansion."""

    expansion: Expansion
    evaluator: Evaluator
    data: Data
    choice: Choice
    label: str
    kept: set[str]
    model: ExpandedModel = field(default_factory=ExpandedModel)

    def add(self, statement: Statement) -> None:
        spend(16)
        if isinstance(statement, SetDeclaration):
            self.add_set(statement)
        elif isinstance(statement, Parameter):
            self.add_parameter(statement)
        elif isinstance(statement, Check):
            for _, indices, guard in self.evaluator.walk(statement.over, {}):
                self.assume(statement.holds, indices, guard)
        elif isinstance(statement, Variable):
            self.add_variable(statement)
        elif isinstance(statement, Constraint):
            for at, indices, guard in self.evaluator.walk(statement.over, {}):
                name = entry_name(statement.name, at)
                for alternatives in self.disjunctions(statement.holds, indices, guard):
                    self.model.rows.append(Requirement(statement.name, name, alternatives))
        else:
            self.model.objective = self.evaluator.number(statement.value, {})
            self.model.maximize = statement.maximize

    def entries(self, name: str, over: Domain) -> dict[Member, Indices]:
        """The subscripts of a declaration, which may not depend on a parameter with no value."""
        found = list(self.evaluator.walk(over, {}))
        if any(guard != TRUE for _, _, guard in found):
            raise Undefined(f"the index set of {quote(name)} depends on a parameter with no value")
        return {at: indices for at, indices, _ in found}

    def input_entries(self, name: str, over: Domain) -> dict[Member, Indices]:
        """The entries of a set or parameter with no definition. The data and both models must agree."""
        entries = self.entries(name, over)
        expected = self.expansion.index_sets.setdefault(name, set(self.data.get(name, entries)))
        if entries.keys() != expected:
            odd = min(entry_name(name, at) for at in entries.keys() ^ expected)
            raise Undefined(f"the data and the models do not agree on whether {quote(odd)} exists")
        return entries

    def datum(self, name: str, at: Member) -> Datum | None:
        return self.data[name][at] if name in self.data else self.choice.get((name, at))

    def candidates(self, name: str, supersets: Sequence[Expression], indices: Indices) -> list[Member]:
        """The members of the first superset, or all that may be. An assumption rules out the rest."""
        if not supersets:
            raise Undefined(f"{quote(name)} has no data, and so the sizes are not fixed")
        return list(self.evaluator.members(supersets[0], indices))

    def add_set(self, declaration: SetDeclaration) -> None:
        name, definition = declaration.name, declaration.definition
        self.evaluator.sets[name] = {}
        entries = self.entries if definition else self.input_entries
        for at, indices in entries(name, declaration.over).items():
            if definition is not None:
                members = self.evaluator.members(definition, indices)
            else:
                members = self.given_set(declaration, at, indices)
            for superset in declaration.within:
                self.assume_true(contained(members, self.evaluator.members(superset, indices)), name)
            self.evaluator.sets[name][at] = members

    def given_set(self, declaration: SetDeclaration, at: Member, indices: Indices) -> Members:
        given = self.datum(declaration.name, at)
        if given is None:
            possible = self.candidates(declaration.name, declaration.within, indices)
            spend((8 + len(possible)) << len(possible))
            subsets = [chosen for size in range(len(possible) + 1) for chosen in combinations(possible, size)]
            raise OpenChoice((declaration.name, at), subsets)
        assert isinstance(given, tuple)
        return collected((member, TRUE) for member in given)

    def add_parameter(self, declaration: Parameter) -> None:
        name, definition = declaration.name, declaration.definition
        self.evaluator.values[name] = {}
        entries = self.entries if definition else self.input_entries
        for at, indices in entries(name, declaration.over).items():
            if definition is not None:
                value = self.evaluator.value(definition, indices)
            else:
                value = self.given_value(declaration, at, indices)
            self.assume_type(declaration, value)
            for op, other in declaration.meets:
                if op == "in":
                    self.assume_true(self.evaluator.members(other, indices).get((known(value),), FALSE), name)
                else:
                    self.assume_comparison(op, value, self.evaluator.value(other, indices), name)
            self.evaluator.values[name][at] = value

    def given_value(self, declaration: Parameter, at: Member, indices: Indices) -> Value:
        given = self.datum(declaration.name, at)
        if given is not None:
            assert not isinstance(given, tuple)
            return as_value(given)
        name = entry_name(declaration.name, at)
        supersets = [other for op, other in declaration.meets if op == "in"]
        if name not in self.expansion.parameters and (supersets or declaration.type == "symbolic"):
            elements = [element for (element,) in self.candidates(declaration.name, supersets, indices)]
            raise OpenChoice((declaration.name, at), elements)
        self.expansion.parameters.add(name)
        if declaration.type in ("integer", "binary"):
            self.expansion.whole.add(name)
        return symbol(name)

    def assume_type(self, declaration: Parameter, value: Value) -> None:
        name = declaration.name
        if declaration.type == "symbolic":
            return
        if isinstance(value, str):
            raise Inadmissible(f"{quote(name)} must be a number")
        is_marked_symbol = declaration.definition is None and value.value is None
        if declaration.type != "real" and not is_marked_symbol:
            self.assume_comparison("=", value, self.evaluator.apply("floor", value), name)
        if declaration.type == "binary":
            self.assume_comparison(">=", value, constant(0), name)
            self.assume_comparison("<=", value, constant(1), name)

    def assume(self, condition: Expression, indices: Indices, guard: Polynomial) -> None:
        """A check holds, if `guard` does."""
        if guard == TRUE and condition.op == "and":
            for part in condition.args:
                self.assume(part, indices, guard)
        elif guard == TRUE and condition.op == "forall":
            assert condition.domain is not None
            for _, inner, inside in self.evaluator.walk(condition.domain, indices):
                self.assume(condition.args[0], inner, inside)
        elif guard == TRUE and condition.op in ("<", "<=", "=", ">=", ">"):
            left, right = (self.evaluator.value(arg, indices) for arg in condition.args)
            self.assume_comparison(condition.op, left, right, "check")
        else:
            self.assume_true(TRUE - guard * (TRUE - self.evaluator.truth(condition, indices)), "check")

    def assume_comparison(self, op: str, left: Value, right: Value, source: str) -> None:
        if op == "!=" or isinstance(left, str) or isinstance(right, str) or (left - right).value is not None:
            self.assume_true(self.evaluator.compared(op, left, right), source)
        else:
            self.expansion.assumptions.append(fact_of(op, left, right))

    def assume_true(self, condition: Polynomial, source: str) -> None:
        if condition == FALSE:
            raise Inadmissible(f"the data break an assumption, at {quote(source)}")
        if condition != TRUE:
            self.expansion.assumptions.append(fact_of(">=", condition, TRUE))

    def add_variable(self, declaration: Variable) -> None:
        self.evaluator.values[declaration.name] = {}
        for at, indices in self.entries(declaration.name, declaration.over).items():
            name = entry_name(declaration.name, at)
            own = name if declaration.name in self.kept else self.label + name
            variable = symbol(own)
            bounds = [
                fact_of(op, variable, self.evaluator.number(bound, indices))
                for op, bound in ((">=", declaration.lower), ("<=", declaration.upper))
                if bound is not None
            ]
            if declaration.type == "binary":
                bounds += [fact_of(">=", variable, constant(0)), fact_of("<=", variable, constant(1))]
            integer = declaration.type != "real"
            self.model.columns.append(Column(declaration.name, name, own, integer, tuple(bounds)))
            self.evaluator.values[declaration.name][at] = variable

    def disjunctions(
        self, constraint: Expression, indices: Indices, guard: Polynomial
    ) -> Iterator[tuple[tuple[Fact, ...], ...]]:
        """The alternatives of each part of a constraint. Every fact is 0 ≥ 0 or 0 = 0 where `guard` is 0."""
        op, args = constraint.op, constraint.args
        if op == "and":
            for part in args:
                yield from self.disjunctions(part, indices, guard)
        elif op == "or":
            yield tuple(self.facts(part, indices, guard) for part in args)
        elif op == "==>":
            switch, other = self.evaluator.number(args[0], indices), constant(1 - args[1].number)
            yield (fact_of("=", switch, other),), self.facts(args[2], indices, guard)
        else:
            yield (self.facts(constraint, indices, guard),)

    def facts(self, rows: Expression, indices: Indices, guard: Polynomial) -> tuple[Fact, ...]:
        if rows.op == "and":
            return tuple(fact for part in rows.args for fact in self.facts(part, indices, guard))
        left, right = (guard * numeric(self.evaluator.value(arg, indices)) for arg in rows.args)
        return (fact_of(rows.op, left, right),)


def fact_of(op: str, left: Polynomial, right: Polynomial) -> Fact:
    """The comparison, with everything on its greater side."""
    if op in ("<", "<="):
        return Fact(right - left, op.replace("<", ">"))
    return Fact(left - right, op)
