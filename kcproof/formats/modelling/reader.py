"""What the readers of every library share: exact numbers, distinct names, and the caller's own objects."""

import math
import numbers
from collections.abc import Iterable, Iterator, KeysView, Mapping, Sequence, ValuesView
from dataclasses import dataclass, field
from typing import Any, ClassVar, TypeAlias

from flint import fmpq, fmpz

from kcproof.formats.model_file import ModelFile
from kcproof.model.errors import InputError
from kcproof.model.linear import Constraint, LinearProgram, Variable
from kcproof.model.numbers import ONE, ZERO, rational

Terms: TypeAlias = Iterable[tuple[int, Any]]
"""Pairs of a variable's position and its coefficient. A position may come more than once."""

_LONG = 16  # digits that nobody types
_TENS = [fmpz(10) ** k for k in range(21)]  # a float with more places is spelled with an exponent


def _shortest(value: float) -> fmpq:
    if not math.isfinite(value):
        raise InputError(f"{value} is not a finite number")
    spelled = repr(value)
    if "e" in spelled:
        return rational(spelled)
    whole, _, places = spelled.partition(".")
    return fmpq(int(whole + places), _TENS[len(places)])


class Floats:
    """Reads a float as the shortest decimal that rounds to it, and remembers those for a note."""

    def __init__(self) -> None:
        self._read: dict[float, fmpq] = {}

    def exact(self, value: Any) -> fmpq:
        """Any finite number of a library's."""
        if type(value) is int:
            return fmpq(value)
        if type(value) is not float:
            if isinstance(value, numbers.Rational) or not isinstance(value, numbers.Real):
                given: Any = int(value) if isinstance(value, bool) else value
                return rational(given)
            value = float(value)
        if (known := self._read.get(value)) is None:
            known = self._read[value] = _shortest(value)
        return known

    def notes(self) -> list[str]:
        """Nothing, if every float was a whole number that a float holds exactly."""
        doubtful = [value for value in self._read if not value.is_integer() or abs(value) >= 2**53]
        if not doubtful:
            return []
        longest = repr(max(doubtful, key=lambda value: self._read[value].height_bits()))
        note = f"its floats are read as their shortest decimals, such as {longest}, and exactly so."
        rounded = len(longest.lstrip("-0.")) >= _LONG and "e+" not in longest
        return [f"{note} That one looks rounded; --rationalize reads fractions." if rounded else note]


@dataclass(frozen=True, repr=False)
class Converted(ModelFile):
    """A library's model. Its `reader` knows the caller's variable objects and expressions."""

    reader: "Reader" = field(kw_only=True, compare=False, repr=False)


class Reader:
    """Reads one model. A subclass lists its parts in `read`, with the methods that follow it here."""

    library: ClassVar[str]
    infinity: ClassVar[float] = math.inf
    """The library takes a limit of this size or more as absent."""

    def __init__(self, model: Any) -> None:
        self.model = model
        self.floats = Floats()
        self.notes: list[str] = []
        self.variables: list[Variable] = []
        self._rows: list[Constraint] = []
        self._objective: tuple[dict[int, fmpq], fmpq, bool] = ({}, ZERO, False)

    def read(self) -> None:
        """Add every variable and row, and the objective. Refuse whatever else constrains the model."""
        raise NotImplementedError

    def position(self, variable: Any) -> int | None:
        """Of one of this model's variables; None for anything else."""
        raise NotImplementedError

    def inequality(self, cut: Any) -> Constraint | None:
        """What `row` makes of the library's inequality or constraint; None for anything else."""
        raise NotImplementedError

    def members(self, group: Any) -> Iterable[Any] | None:
        """What a container of variables or of inequalities holds; None for anything else."""
        return members(group)

    def add_variable(self, name: str, lower: Any, upper: Any, kind: str) -> int:
        """`kind` starts with B for binary, I for integer or C for continuous. Returns the position."""
        if kind[0] not in "BIC":
            raise unsupported(f"the semi-continuous variable {name!r}")
        low, high = self._limit(lower, -1, name), self._limit(upper, 1, name)
        if kind[0] == "B":
            low, high = ZERO if low is None else max(low, ZERO), ONE if high is None else min(high, ONE)
        self.variables.append(Variable(name, low, high, kind[0] != "C"))
        return len(self.variables) - 1

    def row(self, name: str, terms: Terms, lower: Any, upper: Any, constant: Any = 0) -> Constraint:
        """lower ≤ terms + constant ≤ upper."""
        low, high = self._limit(lower, -1, name), self._limit(upper, 1, name)
        if constant:
            shift = self.floats.exact(constant)
            low, high = None if low is None else low - shift, None if high is None else high - shift
        return Constraint(name, self._vector(terms, name), low, high)

    def sensed_row(self, name: str, terms: Terms, sense: str, side: Any, constant: Any = 0) -> Constraint:
        """terms + constant against `side`, where `sense` is <, > or =."""
        return self.row(name, terms, None if sense == "<" else side, None if sense == ">" else side, constant)

    def add_rows(self, rows: Iterable[Constraint]) -> None:
        """Rows that `row` made."""
        self._rows += rows

    def set_objective(self, terms: Terms, constant: Any, maximize: bool) -> None:
        """Without this, the objective is 0."""
        self._objective = self._vector(terms, "the objective"), self.floats.exact(constant), maximize

    def place(self, variable: Any) -> int:
        """`position`, of a variable in an expression."""
        if (found := self.position(variable)) is None:
            raise InputError(f"the variable {variable} is not one of this model's")
        return found

    def placed(self, pairs: Iterable[tuple[Any, Any]]) -> Terms:
        """From pairs of a variable object and its coefficient."""
        return ((self.place(variable), value) for variable, value in pairs)

    def convert(self, role: str) -> Converted:
        """The whole model."""
        path = f"{role} ({self.library})"
        try:
            self.read()
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        named = any(variable.name for variable in self.variables)
        self.variables = self._distinct(self.variables)
        rows = (row if row.name else _renamed(row, f"c{i}") for i, row in enumerate(self._rows, 1))
        program = LinearProgram(tuple(self.variables), tuple(rows), *self._objective)
        return Converted(program, (*self.notes, *self.floats.notes()), None, path, named, reader=self)

    def _limit(self, value: Any, side: int, name: str) -> fmpq | None:
        if value is None or (isinstance(value, float) and side * value >= self.infinity):
            return None
        try:
            return self.floats.exact(value)
        except InputError as error:
            raise InputError(f"the {'lower' if side < 0 else 'upper'} limit of {name!r}: {error}") from None

    def _vector(self, terms: Terms, name: str) -> dict[int, fmpq]:
        vector: dict[int, fmpq] = {}
        exact = self.floats.exact
        try:
            for j, value in terms:
                number = value if type(value) is fmpq else exact(value)
                vector[j] = vector[j] + number if j in vector else number
        except InputError as error:
            raise InputError(f"{name!r}: {error}") from None
        return vector if all(vector.values()) else {j: value for j, value in vector.items() if value}

    def _distinct(self, variables: list[Variable]) -> list[Variable]:
        taken = {variable.name for variable in variables}
        if len(taken) == len(variables) and "" not in taken:
            return variables
        seen, distinct, repeated = {""}, [], []
        for j, variable in enumerate(variables, 1):
            name = variable.name
            if name in seen:
                name = f"{name}#{j}" if name else f"x{j}"
                while name in taken:
                    name += "'"
                repeated += [name] if variable.name else []
            seen.add(variable.name)
            taken.add(name)
            distinct.append(Variable(name, variable.lower, variable.upper, variable.integer))
        if repeated:
            self.notes.append(
                f"where variables share a name, the later get their position, as in {repeated[0]!r}."
            )
        return distinct


def unsupported(what: str) -> InputError:
    """Leaving such a part out would give a verdict on another model."""
    return InputError(
        f"it has {what}; only linear rows, bounds and integer marks are read, so reformulate that"
    )


def _renamed(row: Constraint, name: str) -> Constraint:
    return Constraint(name, row.coefficients, row.lower, row.upper)


def members(group: Any) -> Iterable[Any] | None:
    """What a dict, a list, an array or a generator holds; None for anything else."""
    if isinstance(group, str | bytes | numbers.Number):
        return None
    if isinstance(group, Mapping):
        return group.values()
    if hasattr(group, "tolist"):  # also gurobipy's MVar
        listed = group.tolist()
        return listed if isinstance(listed, list) else [listed]
    return group if isinstance(group, Sequence | Iterator | KeysView | ValuesView) else None
