"""A model with all its data, as a linear program."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any, TypeVar

from flint import fmpq

from kcproof.formats.mathprog.arithmetic import Quantity, UndefinedError, Value
from kcproof.formats.mathprog.data import GivenData
from kcproof.formats.mathprog.evaluation import Indices
from kcproof.formats.mathprog.expansion import (
    DataAssumption,
    ExpandedModel,
    Expander,
    Expansion,
    Requirement,
    VariableEntry,
)
from kcproof.formats.mathprog.syntax import Infinite, Member, Tree, entry_name, names_in
from kcproof.model.flags import Phrase
from kcproof.model.linear import Constraint, Disjunction, LinearProgram, Variable
from kcproof.model.numbers import ZERO
from kcproof.model.polynomials import Polynomial

_Row = TypeVar("_Row", Constraint, Disjunction)


class MissingDataError(UndefinedError):
    """Raised if a value is needed that the data do not give."""


class InstanceExpander(Expander):
    """Expands as glpsol does: an entry is needed only if something uses it, and a default fills a gap."""

    def __init__(self, statements: Sequence[Tree], given: GivenData) -> None:
        super().__init__(statements, given.entries, Expansion())
        self._defaults = given.defaults
        self.evaluator.has_infinity = True

    def add_entries(self, declaration: Tree) -> None:
        name = declaration["name"]
        if "is" not in declaration:
            for at in self.data.get(name, ()):
                self.evaluator.entry(name, at)
        if name in names_in([None, declaration.get("is"), declaration.get("default")]):
            self._compute_recurrence(declaration)

    def _compute_recurrence(self, declaration: Tree) -> None:
        """Compute the entries in order, or else in reverse, so that no deep recursion is needed."""
        subscripts = [at for at, _ in self.subscripts(declaration)]
        for order in (subscripts, reversed(subscripts)):
            try:
                for at in order:
                    self.evaluator.entry(declaration["name"], at)
            except (RecursionError, UndefinedError):  # the error comes again if the entry is needed
                continue
            return

    def missing(self, declaration: Tree, at: Member, indices: Indices) -> Any:
        name = declaration["name"]
        if name in self._defaults:
            return self._defaults[name]
        if "default" in declaration:
            return self.computed(declaration, declaration["default"], indices)
        way = "" if name in self.data else Phrase("; give them in a data section, or with {--data}")
        raise MissingDataError(f"there are no data for {entry_name(name, at)}" + way)

    def comparison(
        self, op: str, left: Value, right: Value, guard: Quantity = 1
    ) -> tuple[DataAssumption, ...]:
        lesser, greater = (left, right) if op == "<=" else (right, left)
        for side, always in ((lesser, "-Infinity"), (greater, "Infinity")):
            if op != "=" and isinstance(side, Infinite) and side == always:
                return ()
        return super().comparison(op, left, right, guard)


def program_of(
    model: ExpandedModel,
    rows: Iterable[Requirement] | None = None,
    name: str = "",
) -> LinearProgram:
    """The model's variables under its rows, or under these `rows`. They must be its only symbols."""
    positions = {column.symbol: j for j, column in enumerate(model.columns)}

    def variable(column: VariableEntry) -> Variable:
        bounds = [_constraint(column.name, fact, positions) for fact in column.bounds]
        lower = max((bound.lower for bound in bounds if bound.lower is not None), default=None)
        upper = min((bound.upper for bound in bounds if bound.upper is not None), default=None)
        return Variable(column.name, lower, upper, column.integer)

    constraints, disjunctions = [], []
    for label, group in groupby(model.rows if rows is None else rows, key=lambda row: row.name):
        parts = [alternatives_of(row, positions) for row in group]
        constraints += _numbered(_merged([row for part in parts if len(part) == 1 for row in part[0]]))
        disjunctions += _numbered([Disjunction(label, part) for part in parts if len(part) > 1])
    objective, constant = _linear_parts(model.objective, positions)
    variables = tuple(map(variable, model.columns))
    return LinearProgram(
        variables, tuple(constraints), objective, constant, model.maximize, name, tuple(disjunctions)
    )


def alternatives_of(row: Requirement, positions: Mapping[str, int]) -> tuple[tuple[Constraint, ...], ...]:
    """Each alternative of a row, as constraints on the variables at these positions."""
    return tuple(
        tuple(_constraint(row.name, fact, positions) for fact in facts) for facts in row.alternatives
    )


def _linear_parts(linear: Polynomial, positions: Mapping[str, int]) -> tuple[dict[int, fmpq], fmpq]:
    coefficients = {positions[monomial[0]]: value for monomial, value in linear.terms.items() if monomial}
    return coefficients, linear.terms.get((), ZERO)


def _constraint(name: str, fact: DataAssumption, positions: Mapping[str, int]) -> Constraint:
    coefficients, constant = _linear_parts(fact.polynomial, positions)
    if fact.reversed:
        return Constraint(name, {j: -value for j, value in coefficients.items()}, None, constant)
    return Constraint(name, coefficients, -constant, -constant if fact.relation == "=" else None)


def _merged(rows: list[Constraint]) -> list[Constraint]:
    """The two halves of `lo <= e <= hi` as one row."""
    if len(rows) != 2 or any(row.lower is not None and row.upper is not None for row in rows):
        return rows
    first, second = rows
    if first.coefficients != {j: -value for j, value in second.coefficients.items()}:
        return rows
    if (first.lower is None) != (second.lower is None):
        return rows
    if first.upper is not None:
        return [replace(second, lower=-first.upper)]
    assert first.lower is not None
    return [replace(second, upper=-first.lower)]


def _numbered(rows: list[_Row]) -> list[_Row]:
    """Rows that come from one statement get names of their own."""
    return (
        rows if len(rows) == 1 else [replace(row, name=f"{row.name}({k})") for k, row in enumerate(rows, 1)]
    )
