"""A linear program in which some numbers are expressions in sympy's symbols."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from kcproof.model.linear import Constraint, Disjunction, LinearProgram, Variable
from kcproof.model.numbers import rational


@dataclass(frozen=True)
class ParametricProgram:
    """A linear program with sympy symbols in its numbers. A claim about it is about all their values.

    `LinearProgram(...)` returns one if given a symbol. It is no subclass, so no symbol is taken for a number.
    """

    variables: tuple[Variable, ...]
    constraints: tuple[Constraint, ...]
    objective: Mapping[Any, Any]
    constant: Any
    maximize: bool
    name: str
    disjunctions: tuple[Disjunction, ...]

    def subs(self, values: Mapping[Any, Any]) -> LinearProgram:
        """The program with these values for its symbols, which may be given by name."""
        by_name = {str(symbol).replace(", ", ","): value for symbol, value in values.items()}

        def number(given: Any) -> Any:
            names = {symbol: str(symbol).replace(", ", ",") for symbol in getattr(given, "free_symbols", ())}
            images = {symbol: _for_sympy(by_name[name]) for symbol, name in names.items() if name in by_name}
            return given.subs(images) if images else given

        def sides(entry: Any) -> Any:
            return replace(entry, lower=number(entry.lower), upper=number(entry.upper))

        def row(given: Constraint) -> Any:
            return replace(
                sides(given), coefficients={key: number(a) for key, a in given.coefficients.items()}
            )

        return LinearProgram(
            tuple(map(sides, self.variables)),
            tuple(map(row, self.constraints)),
            {key: number(cost) for key, cost in self.objective.items()},
            number(self.constant),
            self.maximize,
            self.name,
            tuple(each.with_rows(row) for each in self.disjunctions),
        )


def _for_sympy(value: Any) -> Any:
    if hasattr(value, "free_symbols"):
        return value
    exact = rational(value)
    return Fraction(int(exact.p), int(exact.q))


def has_symbols(program: LinearProgram) -> bool:
    """Whether a number of a program, as it was given, has a symbol of sympy's."""
    return any(getattr(number, "free_symbols", None) for number in _numbers(program))


def _numbers(program: LinearProgram) -> Iterator[object]:
    logical = (row for each in program.disjunctions for row in getattr(each, "rows", ()))
    for entry in (*program.variables, *program.constraints, *logical):
        yield from (getattr(entry, "lower", None), getattr(entry, "upper", None))
        if isinstance(coefficients := getattr(entry, "coefficients", None), Mapping):
            yield from coefficients.values()
    yield from program.objective.values() if isinstance(program.objective, Mapping) else ()
    yield program.constant
