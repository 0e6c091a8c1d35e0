"""What the readers of every library share: exact numbers, distinct names, and the caller's own objects."""

import math
import numbers
from collections.abc import Iterable, Iterator, KeysView, Mapping, Sequence, ValuesView
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, TypeAlias

from flint import fmpq, fmpz

from kcproof.formats.model_file import ModelFile
from kcproof.formats.modelling.parts import LibraryParts, unsupported
from kcproof.model import logic
from kcproof.model.errors import InputError, KcproofError
from kcproof.model.flags import Phrase
from kcproof.model.linear import Constraint, Disjunction, LinearProgram, Variable
from kcproof.model.logic import as_binary
from kcproof.model.numbers import ZERO, rational, shorten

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


class FloatReader:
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
        if len(longest.lstrip("-0.")) >= _LONG and "e+" not in longest:
            note += Phrase(" That one looks rounded; {--rationalize} reads fractions.")
        return [note]


@dataclass(frozen=True, repr=False)
class Converted(ModelFile):
    """A library's model after reading. Its `reader` knows the caller's variable objects and expressions."""

    reader: "Reader" = field(kw_only=True, compare=False, repr=False)


class Reader:
    """Reads one model. A subclass lists its parts in `read`, with the methods that follow it here."""

    library: ClassVar[str]
    parts: ClassVar[LibraryParts]
    infinity: float = math.inf
    """The library takes a limit of this size or more as absent."""

    def __init__(self, model: Any) -> None:
        self.model = model
        self.floats = FloatReader()
        self.notes: list[str] = []
        self.variables: list[Variable] = []
        self._rows: list[Constraint] = []
        self._disjunctions: list[Disjunction] = []
        self._objective: tuple[dict[int, fmpq], fmpq, bool] = ({}, ZERO, False)

    def read(self) -> None:
        """Add every variable and constraint, and the objective. `admit` each other part of the model."""
        raise NotImplementedError

    def position(self, variable: Any) -> int | None:
        """The position of one of this model's variables; None for anything else, such as an array."""
        return None

    def inequality(self, cut: Any) -> Constraint | None:
        """What `row` makes of one inequality or constraint of the library; None for anything else."""
        return None

    def members(self, group: Any) -> Iterable[Any] | None:
        """What a container of variables or of inequalities holds; None for anything else."""
        return members(group)

    def why_absent(self, variable: Any) -> str | None:
        """Why the model lacks a variable, if the library gives a reason that its user may not expect."""
        return None

    def admit(self, name: str, owner: str = "") -> None:
        """The model has this part. Refuse it, or add a note, if `parts` says so."""
        note = self.parts.admit(name, owner)
        if note and note not in self.notes:
            self.notes.append(note)

    def add_variable(self, name: str, lower: Any, upper: Any, kind: str) -> int:
        """Returns the position.

        `kind` is C for continuous, I for integer, B for binary, S for semi-continuous or N for semi-integer.
        """
        if kind not in ("C", "I", "B", "S", "N"):
            raise unsupported(f"the variable {name!r} of the unknown type {kind!r}")
        j = len(self.variables)
        variable = Variable(name, self._limit(lower, -1, name), self._limit(upper, 1, name), kind in "IN")
        if kind in "SN":
            variable, zero_or_within = logic.semicontinuous(variable, j)
            self.add_logic(zero_or_within)
        self.variables.append(as_binary(variable) if kind == "B" else variable)
        return j

    def make_binary(self, j: int) -> int:
        """Make variable j binary, as some libraries do once it is used as a truth value. Returns `j`."""
        self.variables[j] = as_binary(self.variables[j])
        return j

    def require_binary(self, j: int) -> int:
        """Refuse variable j as a truth value unless it is binary, as some libraries do. Returns `j`."""
        if self.variables[j] != as_binary(self.variables[j]):
            raise InputError(f"{self.variables[j].name!r} is used as a truth value, but is not binary")
        return j

    def row(self, name: str, terms: Terms, lower: Any, upper: Any, constant: Any = 0) -> Constraint:
        """lower ≤ terms + constant ≤ upper."""
        low, high = self._limit(lower, -1, name), self._limit(upper, 1, name)
        if constant:
            shift = self.floats.exact(constant)
            low, high = None if low is None else low - shift, None if high is None else high - shift
        return Constraint(name, self._vector(terms, name), low, high)

    def sensed_row(self, name: str, terms: Terms, sense: str, side: Any, constant: Any = 0) -> Constraint:
        """terms + constant against `side`, where `sense` is <, > or =."""
        if sense not in ("<", ">", "="):
            raise unsupported(f"the row {name!r} of the unknown sense {sense!r}")
        return self.row(name, terms, None if sense == "<" else side, None if sense == ">" else side, constant)

    def add_rows(self, rows: Iterable[Constraint]) -> None:
        """Rows that `row` made."""
        self._rows += rows

    def add_logic(self, disjunction: Disjunction) -> None:
        """A logical constraint on variables that are given by their positions."""
        self._disjunctions.append(disjunction)

    def add_ordered_set(self, name: str, level: int, weighted: Terms) -> None:
        """An SOS1 or an SOS2, whose members are in the order of their weights."""
        ranked = sorted((self.floats.exact(weight), j) for j, weight in weighted)
        if level not in (1, 2):
            raise unsupported(f"the ordered set {name!r} of type {level}")
        if level == 2 and len({weight for weight, _ in ranked}) < len(ranked):
            raise InputError(f"the SOS2 {name!r} has equal weights, so its order is not defined")
        self.add_logic((logic.sos1 if level == 1 else logic.sos2)(name, [j for _, j in ranked]))

    def set_objective(self, terms: Terms, constant: Any, maximize: bool) -> None:
        """Set the objective. If this is never called, the objective is 0."""
        self._objective = self._vector(terms, "the objective"), self.floats.exact(constant), maximize

    def place(self, variable: Any) -> int:
        """`position`, of a variable in an expression."""
        if (found := self.position(variable)) is None:
            raise InputError(
                self.why_absent(variable) or f"the variable {variable} is not one of this model's"
            )
        return found

    def placed(self, pairs: Iterable[tuple[Any, Any]]) -> Terms:
        """From pairs of a variable object and its coefficient."""
        return ((self.place(variable), value) for variable, value in pairs)

    def convert(self, role: str) -> Converted:
        """The whole model."""
        path = f"{role} ({self.library})"
        try:
            with library_errors():
                self.read()
        except InputError as error:
            raise InputError(f"{path}: " + error.message) from error.__cause__
        named = any(variable.name for variable in self.variables)
        self.variables = self._distinct(self.variables)
        rows = (row if row.name else _renamed(row, f"c{i}") for i, row in enumerate(self._rows, 1))
        disjunctions = (replace(d, name=d.name or f"d{k}") for k, d in enumerate(self._disjunctions, 1))
        program = LinearProgram(
            tuple(self.variables), tuple(rows), *self._objective, disjunctions=tuple(disjunctions)
        )
        return Converted(program, (*self.notes, *self.floats.notes()), None, path, named, reader=self)

    def _limit(self, value: Any, side: int, name: str) -> fmpq | None:
        if value is None or (isinstance(value, float) and side * value >= self.infinity):
            return None
        try:
            return self.floats.exact(value)
        except InputError as error:
            raise InputError(
                f"the {'lower' if side < 0 else 'upper'} limit of {name!r}: " + error.message
            ) from None

    def _vector(self, terms: Terms, name: str) -> dict[int, fmpq]:
        vector: dict[int, fmpq] = {}
        exact = self.floats.exact
        try:
            for j, value in terms:
                number = value if type(value) is fmpq else exact(value)
                vector[j] = vector[j] + number if j in vector else number
        except InputError as error:
            raise InputError(f"{name!r}: " + error.message if name else str(error)) from None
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


@contextmanager
def library_errors() -> Iterator[None]:
    """Turn whatever a library raises into an InputError, whose cause it remains."""
    try:
        yield
    except (KcproofError, MemoryError):
        raise
    except Exception as error:
        said = shorten(" ".join(str(error).split()), 200)
        raise InputError(
            f"reading it through its library failed with {type(error).__name__}: {said}"
        ) from error


def is_instance(value: object, package: str, name: str) -> bool:
    """`isinstance` by the name of a class and its package, so that nothing has to be imported."""
    return any(
        kind.__name__ == name and f"{kind.__module__}.".startswith(f"{package}.")
        for kind in type(value).__mro__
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
