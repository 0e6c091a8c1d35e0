"""A family at fixed sizes, with each assumption, bound and row as a labelled formula.

The checker's own expansion does the work. Here its polynomials also carry the terms that they came from, so
`x[j] <= a[j]*y[j]` is still that, and not `a[1]*y[1] - x[1] >= 0`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from kcproof.checker.families.data import Data, Member, entry_name
from kcproof.checker.families.evaluation import TRUE, Definition, Evaluator, Indices, Value, numeric
from kcproof.checker.families.expansion import Choice, Expander, Expansion, Fact, fact_of
from kcproof.checker.families.polynomials import Polynomial, constant, symbol
from kcproof.checker.families.syntax import Domain, Expression, Parameter, Variable
from kcproof.checker.subjects.family import Family
from kcproof.coq.all_data.formulas import (
    DataFormula,
    DataTerm,
    NamedFormula,
    comparison,
    joined,
    sign_formula,
    term_of,
    written,
    written_sum,
)


@dataclass(frozen=True)
class WrittenFact(Fact):
    formula: DataFormula


@dataclass
class WritingEvaluator(Evaluator):
    """An evaluator that also keeps each value's term. Defined parameters (`abbreviations`) keep their names.

    Both models share `lets`, so an entry that they define alike has the `label` of the first that uses it.
    """

    label: str = ""
    abbreviations: set[str] = field(default_factory=set)
    lets: dict[tuple[str, Polynomial], DataTerm] = field(default_factory=dict)

    def value(self, expression: Expression, indices: Indices) -> Value:
        value = super().value(expression, indices)
        if isinstance(value, str):
            return value
        term = term_of(value)
        if expression.op == "param" and expression.name in self.abbreviations:
            name = entry_name(expression.name, self.member(expression.args, indices))
            term = self.lets.setdefault((name, value), DataTerm("let", (term,), self.label + name))
        return written(value, term)

    def apply(self, op: str, *arguments: Polynomial) -> Polynomial:
        return written(super().apply(op, *arguments), DataTerm(op, tuple(map(term_of, arguments))))

    def compared(self, op: str, left: Value, right: Value) -> Polynomial:
        truth = super().compared(op, left, right)
        if op not in ("<", ">") or isinstance(left, str) or isinstance(right, str):
            return truth
        sides = (left, right) if op == ">" else (right, left)
        return written(truth, DataTerm("positive", (DataTerm("-", tuple(map(term_of, sides))),)))

    def arithmetic(self, op: str, args: Sequence[Polynomial]) -> Polynomial:
        if op == "+":
            return written_sum(args)
        value = super().arithmetic(op, args)
        return written(value, DataTerm("/", tuple(map(term_of, args)))) if op == "/" else value

    def aggregate(self, op: str, domain: Domain, body: Expression, indices: Indices) -> Polynomial:
        if op != "sum":
            return super().aggregate(op, domain, body, indices)
        cases = self.walk(domain, indices)
        return written_sum(guard * self.number(body, inner) for _, inner, guard in cases)


@dataclass
class Transcriber(Expander):
    """An expander that also lists the `parameters` with no value, the `assumptions` and the `bounds`.

    An assumption is listed under its fact, or under the name of the parameter that it calls an integer.
    """

    marks_count: bool = True
    parameters: list[str] = field(default_factory=list)
    assumptions: dict[Fact | str, NamedFormula] = field(default_factory=dict)
    bounds: list[NamedFormula] = field(default_factory=list)

    def given_value(self, declaration: Parameter, at: Member, indices: Indices) -> Value:
        value = super().given_value(declaration, at, indices)
        if isinstance(value, Polynomial) and value.value is None:
            name = entry_name(declaration.name, at)
            self.parameters.append(name)
            if declaration.type != "real":
                self.assumptions[name] = NamedFormula(
                    declaration.name, DataFormula("integer", (term_of(value),))
                )
        return value

    def assume_comparison(self, op: str, left: Value, right: Value, source: str) -> None:
        earlier = len(self.expansion.assumptions)
        super().assume_comparison(op, left, right, source)
        for fact in self.expansion.assumptions[earlier:]:
            if op != "!=":
                self.assumptions[fact] = NamedFormula(source, comparison(numeric(left), op, numeric(right)))

    def assume_true(self, condition: Polynomial, source: str) -> None:
        super().assume_true(condition, source)
        if condition != TRUE:
            self.assumptions[self.expansion.assumptions[-1]] = NamedFormula(
                source, comparison(condition, ">=", TRUE)
            )

    def add_variable(self, declaration: Variable) -> None:
        earlier = len(self.model.columns)
        super().add_variable(declaration)
        entries = self.entries(declaration.name, declaration.over).values()
        for column, indices in zip(self.model.columns[earlier:], entries):
            variable = symbol(column.symbol)
            parts = [
                comparison(variable, op, self.evaluator.number(bound, indices))
                for op, bound in ((">=", declaration.lower), ("<=", declaration.upper))
                if bound is not None
            ]
            if column.integer and self.marks_count:
                parts.insert(0, DataFormula(declaration.type, (term_of(variable),)))
            elif declaration.type == "binary":
                parts += [comparison(variable, ">=", constant(0)), comparison(variable, "<=", constant(1))]
            if parts:
                self.bounds.append(NamedFormula(column.name, joined("and", parts)))

    def facts(self, rows: Expression, indices: Indices, guard: Polynomial) -> tuple[Fact, ...]:
        if rows.op == "and":
            return super().facts(rows, indices, guard)
        left, right = (guard * self.evaluator.number(side, indices) for side in rows.args)
        fact = fact_of(rows.op, left, right)
        return (WrittenFact(fact.polynomial, fact.relation, comparison(left, rows.op, right)),)

    def rows(self, claimed: Sequence[str], wanted: bool) -> Iterator[NamedFormula]:
        """The rows that are `claimed`, or the others."""
        for row in self.model.rows:
            if (row.declared in claimed) == wanted:
                alternatives = (joined("and", map(formula_of, facts)) for facts in row.alternatives)
                yield NamedFormula(row.name, joined("or", alternatives))


def formula_of(fact: Fact) -> DataFormula:
    return fact.formula if isinstance(fact, WrittenFact) else sign_formula(fact.polynomial, fact.relation)


def transcribe(family: Family, data: Data, choice: Choice) -> tuple[Expansion, list[Transcriber]]:
    """As `expand` of the checker, with what was written down of each model."""
    expansion, models, claim = Expansion(), [], family.proposition
    lets: dict[tuple[str, Polynomial], DataTerm] = {}
    for label, model in zip(("A:", "B:") if len(family.models) == 2 else ("",), family.models):
        abbreviations = model.declared.keys() - model.inputs.keys()
        evaluator = WritingEvaluator(expansion.defined, label=label, abbreviations=abbreviations, lets=lets)
        models.append(
            Transcriber(expansion, evaluator, data, choice, label, set(claim.keep), marks_count=claim.integer)
        )
        for statement in model.statements:
            models[-1].add(statement)
        expansion.models.append(models[-1].model)
    return expansion, models


def defined_terms(definitions: dict[Definition, str]) -> dict[str, DataTerm]:
    """The term of each defined symbol, in the order of the definitions."""
    terms = {}
    for definition, name in definitions.items():
        arguments = sorted(definition.arguments, key=lambda each: sorted(each.terms.items()))
        terms[name] = DataTerm(definition.op, tuple(map(term_of, arguments)))
    return terms
