"""Testing a point against a model that was expanded with all its data, and turning it into a program."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import count

from ..budget import length, spend
from ..reading import Node, quote
from ..subjects.program import Disjunction, Program, Row
from ..vectors import ONE, ZERO, Vector
from .expansion import Column, ExpandedModel, Fact, Requirement
from .polynomials import Polynomial
from .syntax import Proposition

Point = Mapping[str, Fraction]  # by symbol; what is missing is 0


def read_point(node: Node, model: ExpandedModel, proposition: Proposition) -> Point:
    """A point of the model, by the names of its variables. It need not meet the rows that are claimed."""
    symbols = {column.name: column.symbol for column in model.columns}
    point = {}
    for name in node.typed(dict, "an object"):
        node.require(name in symbols, f"there is no variable {quote(name)}")
        point[symbols[name]] = node[name].number()
    for column in model.columns:
        node.require(all_hold(column.bounds, point), f"{quote(column.name)} is outside its bounds")
        whole = point.get(column.symbol, ZERO).denominator == 1
        node.require(
            whole or not (column.integer and proposition.integer), f"{quote(column.name)} is fractional"
        )
    claimed = set(proposition.rows)
    for row in model.rows:
        node.require(row.declared in claimed or is_met(row, point), f"it violates {quote(row.name)}")
    return point


def is_met(row: Requirement, point: Point) -> bool:
    return any(all_hold(facts, point) for facts in row.alternatives)


def all_hold(facts: Iterable[Fact], point: Point) -> bool:
    """The facts of a model's rows and bounds are never strict."""
    return all(
        value_at(fact.polynomial, point) == 0
        if fact.relation == "="
        else value_at(fact.polynomial, point) >= 0
        for fact in facts
    )


def value_at(linear: Polynomial, point: Point) -> Fraction:
    value = ZERO
    for monomial, coefficient in linear.terms.items():
        factor = point.get(monomial[0], ZERO) if monomial else ONE
        spend(4 * length(value) * length(coefficient) * length(factor))
        value += coefficient * factor
    return value


def program_of(model: ExpandedModel, rows: Iterable[Requirement]) -> Program:
    """The model's variables under these rows, as an ordinary program."""
    positions = {column.symbol: j for j, column in enumerate(model.columns)}
    variables = [bounds_of(column, j) for j, column in enumerate(model.columns)]
    constraints, disjunctions = [], []
    for row in rows:
        listed = [row_of(row.name, fact, positions) for facts in row.alternatives for fact in facts]
        if len(row.alternatives) == 1:
            constraints += listed
        else:
            numbers = count()
            alternatives = [[next(numbers) for _ in facts] for facts in row.alternatives]
            disjunctions.append(Disjunction(row.name, listed, alternatives))
    objective, offset = linear_parts(model.objective, positions)
    return Program(variables, constraints, objective, offset, model.maximize, disjunctions)


def linear_parts(linear: Polynomial, positions: Mapping[str, int]) -> tuple[Vector, Fraction]:
    spend(32 + 4 * linear.size)
    coefficients = {positions[monomial[0]]: value for monomial, value in linear.terms.items() if monomial}
    return coefficients, linear.terms.get((), ZERO)


def row_of(name: str, fact: Fact, positions: Mapping[str, int]) -> Row:
    coefficients, offset = linear_parts(fact.polynomial, positions)
    return Row(name, coefficients, -offset, -offset if fact.relation == "=" else None)


def bounds_of(column: Column, position: int) -> Row:
    """The variable with its tightest bounds. Each of its facts is x − lower ≥ 0, or upper − x ≥ 0."""
    lower, upper = [], []
    for fact in column.bounds:
        coefficients, offset = linear_parts(fact.polynomial, {column.symbol: position})
        if coefficients[position] > 0:
            lower.append(-offset)
        else:
            upper.append(offset)
    return Row(
        column.name, {position: ONE}, max(lower, default=None), min(upper, default=None), column.integer
    )
