"""A linear program restated, as it streams past, in terms that LP and MPS readers all take alike.

Rows get integer coefficients, every other number is an exact decimal, and every name is harmless.
The feasible set and the optimal value stay the same.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import chain
from math import lcm
from typing import NamedTuple

from flint import fmpq

from kcproof.formats.programs.names import NameChooser
from kcproof.formats.text import quote
from kcproof.model.errors import InputError
from kcproof.model.linear import Constraint, Variable
from kcproof.model.numbers import ONE, ZERO, Exact, ceil, decimal_text, exact_text, floor

_FLOAT_DIGITS = 15


class DecimalVariable(NamedTuple):
    """A variable whose numbers are decimals; a bound of `None` is infinite."""

    name: str
    cost: str
    lower: str | None
    upper: str | None
    integer: bool


class IntegerRow(NamedTuple):
    """A row of integers. Its sense is L, G or E; a G row with a `width` is also at most rhs + width."""

    name: str
    terms: list[tuple[int, str]]
    sense: str
    rhs: str
    width: str | None


def denominator(values: Iterable[Exact | None]) -> int:
    """The least factor that makes all the values integers."""
    return lcm(*[value.denominator for value in values if value is not None])


def check_positions(positions: Collection[int], count: int, what: str) -> None:
    """Refuse coefficients of variables that do not exist."""
    if positions and not 0 <= min(positions) <= max(positions) < count:
        raise InputError(
            f"{what} has a coefficient for none of the {count:,} variables (positions count from 0)"
        )


class PortableProgram:
    """Restates a program for the `format` lp or mps. Call `columns`, then `lines`, and exhaust each once."""

    def __init__(
        self, objective: Mapping[int, Exact], constant: Exact, *, format: str, distinct_rows: bool
    ) -> None:
        self.objective, self.constant = objective, constant
        self.ranges = format == "mps"  # whether a row may have two sides
        self.variables, self.rows = (
            NameChooser(format),
            NameChooser(format, rows=True, distinct=distinct_rows),
        )
        self.nonzeros = 0
        self._named: dict[int, str] = {}
        self._added: list[tuple[Mapping[int, Exact], Exact | None, Exact | None]] = []
        self._notes: dict[str, None] = {}

    def name(self, position: int) -> str:
        """The name under which a variable was written."""
        return self._named.get(position) or f"_v{position + 1}"

    @property
    def notes(self) -> tuple[str, ...]:
        """How the file differs from the program."""
        changed = self.variables.changed or self.rows.changed
        if changed is None:
            return tuple(self._notes)
        old, new = map(quote, changed)
        return (
            *self._notes,
            f"Names that are repeated or that solvers refuse are changed, such as {old} to {new}.",
        )

    def note(self, words: str) -> None:
        """Add a note, once."""
        self._notes[words] = None

    def columns(self, variables: Iterable[Variable]) -> Iterator[DecimalVariable]:
        """The variables, and one more at the end if the objective needs it."""
        direct = decimal_text(fmpq(1, denominator([*self.objective.values(), self.constant]))) is not None
        for j, variable in enumerate(variables):
            yield self._column(variable, self.objective.get(j, 0) if direct else 0)
        count = self.variables.count
        check_positions(self.objective.keys(), count, "the objective")
        if not direct:
            self.note(
                "No decimal writes the objective exactly, so a last variable equals it by an added row."
            )
            self._added.append(({**self.objective, count: -1}, -self.constant, -self.constant))
            yield self._column(Variable("objective_value", None, None), 1)
        elif self.constant or not count:
            self.note(
                "Solvers disagree on an objective's constant, so it is the cost of a variable fixed at 1."
            )
            yield self._column(Variable("objective_constant", ONE, ONE), self.constant)

    def _column(self, variable: Variable, cost: Exact) -> DecimalVariable:
        position, name = self.variables.count, self.variables.next(variable.name)
        if variable.name and name != f"_v{position + 1}":
            self._named[position] = name
        low, high = variable.lower, variable.upper
        if low is ZERO and high is None and not cost:  # nearly every variable of a large formulation
            return DecimalVariable(name, "0", "0", None, variable.integer)
        lower = None if low is None else decimal_text(low)
        upper = None if high is None else decimal_text(high)
        crossed = low is not None and high is not None and low > high
        if low is not None and lower is None:
            lower = exact_text(floor(low))
            self._bound_row(position, low, None)
        if high is not None and (upper is None or crossed):
            upper = None if crossed else exact_text(ceil(high))
            self._bound_row(position, None, high)
        column = DecimalVariable(
            name, (decimal_text(cost) or "0") if cost else "0", lower, upper, variable.integer
        )
        if any(len(word) > _FLOAT_DIGITS for word in (column.cost, lower, upper) if word):
            self._note_length()
        return column

    def _bound_row(self, position: int, lower: Exact | None, upper: Exact | None) -> None:
        self.note(
            "A bound that no decimal writes exactly, or that crosses the other bound, is written as a row."
        )
        self._added.append(({position: 1}, lower, upper))

    def _note_length(self) -> None:
        self.note(
            f"Some numbers have more than {_FLOAT_DIGITS} digits. They are exact in the file, "
            "but a floating-point solver will round or refuse them."
        )

    def lines(self, constraints: Iterable[Constraint]) -> Iterator[IntegerRow]:
        """The constraints, then the rows that stand for bounds or for the objective."""
        own = ((row.name, row.coefficients, row.lower, row.upper) for row in constraints)
        for name, coefficients, lower, upper in chain(own, (("", *row) for row in self._added)):
            yield from self._lines(name, coefficients, lower, upper)
        if not self.rows.count:
            self.note("Some solvers refuse a model without rows, so 0 ≥ 0 is added.")
            yield from self._lines("", {}, ZERO, None)

    def switched_lines(self, row: Constraint) -> Iterator[IntegerRow]:
        """The row of an indicator, which comes after `lines`. No solver takes a range there."""
        self.ranges = False
        return self._lines(row.name, row.coefficients, row.lower, row.upper)

    def _lines(
        self, name: str, coefficients: Mapping[int, Exact], lower: Exact | None, upper: Exact | None
    ) -> Iterator[IntegerRow]:
        check_positions(coefficients.keys(), self.variables.count, f"row {self.rows.count + 1}")
        scale = denominator([*coefficients.values(), lower, upper])
        if scale != 1:
            coefficients = {j: value * scale for j, value in coefficients.items()}
        try:
            terms = [(j, str(value)) for j, value in coefficients.items() if value]
        except ValueError:  # str() refuses an int of more than 4,300 digits
            terms = [(j, exact_text(value)) for j, value in coefficients.items() if value]
        sides: list[tuple[str, Exact, Exact | None]]
        if lower is not None and lower == upper:
            sides = [("E", lower, None)]
        elif lower is not None and upper is not None and self.ranges and lower < upper:
            sides = [("G", lower, upper - lower)]
        else:
            sides = [
                (sense, limit, None) for sense, limit in (("G", lower), ("L", upper)) if limit is not None
            ]
        if len(sides) != 1:
            self.note(
                "A row with two sides is written as two rows."
                if sides
                else "A row with no limit is left out."
            )
        for k, (sense, limit, width) in enumerate(sides):
            rhs = exact_text(limit * scale)
            if max([len(rhs), *[len(word) for _, word in terms]]) > _FLOAT_DIGITS:
                self._note_length()
            self.nonzeros += len(terms)
            label = self.rows.next("" if k else name)
            yield IntegerRow(label, terms, sense, rhs, None if width is None else exact_text(width * scale))
