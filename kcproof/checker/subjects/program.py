"""Linear programs, with integer marks and disjunctions."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from json.encoder import encode_basestring_ascii
from typing import Any

from ..budget import spend
from ..reading import Node, quote
from ..vectors import ONE, ZERO, Cleared, Vector, cleared, read_vector, with_length

_LOWER, _UPPER = -1, -2  # where a row's sides stand while they are cleared with its coefficients


@dataclass(frozen=True, slots=True)
class Row:
    """lower ≤ coefficients·x ≤ upper, where None is infinite. A variable's bounds are a row too.

    `scaled`, `low` and `high` are the coefficients and the sides, times `scaled.denominator`. A row is
    `crossed` if its sides alone leave no point.
    """

    name: str
    coefficients: Vector
    lower: Fraction | None
    upper: Fraction | None
    integer: bool = False  # a variable's mark
    scaled: Cleared = field(init=False, compare=False, repr=False)
    low: Any = field(init=False, compare=False, repr=False)
    high: Any = field(init=False, compare=False, repr=False)
    crossed: bool = field(init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        numbers = dict(self.coefficients)
        if self.lower is not None:
            numbers[_LOWER] = self.lower
        if self.upper is not None:
            numbers[_UPPER] = self.upper
        scaled = cleared(numbers)
        low = scaled.entries.pop(_LOWER, None)
        high = scaled.entries.pop(_UPPER, None)
        object.__setattr__(self, "scaled", scaled)
        object.__setattr__(self, "low", low)
        object.__setattr__(self, "high", high)
        object.__setattr__(self, "crossed", low is not None and high is not None and low > high)

    @property
    def is_binary(self) -> bool:
        """Whether this variable is marked integer, with both bounds within [0, 1]."""
        lower, upper = self.lower, self.upper
        return self.integer and lower is not None and upper is not None and lower >= 0 and upper <= 1


@dataclass(frozen=True)
class Side:
    """coefficients·x ≥ rhs: the `lower` or `upper` side of a row. It may be half of an `equation`."""

    row: Row
    which: str
    coefficients: Vector
    rhs: Fraction
    equation: bool


@dataclass(frozen=True)
class Disjunction:
    """All the rows of at least one alternative hold. An alternative lists positions in `rows`."""

    name: str
    rows: list[Row]
    alternatives: list[list[int]]


@dataclass(frozen=True)
class Program:
    """Optimise objective·x + constant subject to `variables`, `constraints` and `disjunctions`."""

    variables: list[Row]
    constraints: list[Row]
    objective: Vector = field(default_factory=dict)
    constant: Fraction = ZERO
    maximize: bool = False
    disjunctions: list[Disjunction] = field(default_factory=list)

    @property
    def sign(self) -> int:
        """The factor that turns the objective into one to minimise."""
        return -1 if self.maximize else 1

    @cached_property
    def integers(self) -> int:
        return sum(variable.integer for variable in self.variables)

    @cached_property
    def names(self) -> list[str]:
        """A unique name for each variable: the k-th use of a name, for k > 1, gets a newline and k."""
        uses: dict[str, int] = {}
        names = []
        for variable in self.variables:
            name = variable.name.replace("\n", "\n\n")
            spelled = encode_basestring_ascii(name)  # a pair of surrogates reads like one character
            use = uses.get(spelled, 0) + 1
            uses[spelled] = use
            names.append(name if use == 1 else f"{name}\n{use}")
        return names

    @cached_property
    def _quoted(self) -> Counter[str]:
        return Counter(quote(variable.name) for variable in self.variables)

    def spell(self, j: int) -> str:
        """Variable j in a sentence: its quoted name, and its position if another would read the same."""
        name = quote(self.variables[j].name)
        return name if self._quoted[name] == 1 else f"{name} (variable {j + 1})"

    def label(self, k: int) -> str:
        """Row k of `variables + constraints`, for a message."""
        if k < len(self.variables):
            return f"variable {k + 1} ({quote(self.variables[k].name)})"
        i = k - len(self.variables)
        return f"constraint {i + 1} ({quote(self.constraints[i].name)})"

    @cached_property
    def rows(self) -> list[Row]:
        """`variables + constraints`. Like `columns`, it is computed once: do not change the lists after."""
        return self.variables + self.constraints

    @cached_property
    def limits(self) -> list[tuple[int, Any, Any]]:
        """The position of each of `rows`, with its scaled sides."""
        return [(k, row.low, row.high) for k, row in enumerate(self.rows)]

    @cached_property
    def columns(self) -> list[Cleared]:
        """For each variable, its scaled coefficient in each of `rows`."""
        columns: list[dict[int, Any]] = [{} for _ in self.variables]
        for k, row in enumerate(self.rows):
            spend(2 + len(row.coefficients) // 2)
            for j, entry in row.scaled.entries.items():
                columns[j][k] = entry
        return list(map(with_length, columns))

    @cached_property
    def length(self) -> int:
        """The sum, over all rows, of the `length` of the row's longest number."""
        return sum(row.scaled.length for row in self.rows)

    def sides(self) -> Iterator[Side]:
        """Each finite side of the constraints and then of the bounds, the lower before the upper."""
        for row in self.constraints + self.variables:
            spend(4 + len(row.coefficients))
            equation = row.lower == row.upper
            if row.lower is not None:
                yield Side(row, "lower", row.coefficients, row.lower, equation)
            if row.upper is not None:
                negated = {j: -a for j, a in row.coefficients.items()}
                yield Side(row, "upper", negated, -row.upper, equation)


def read_row(node: Node, coefficients: Vector) -> Row:
    spend(32)
    lower = node["lower"].number() if "lower" in node else None
    upper = node["upper"].number() if "upper" in node else None
    integer = "integer" in node and node["integer"].flag()
    return Row(node["name"].text(), coefficients, lower, upper, integer)


def read_constraints(node: Node, width: int) -> list[Row]:
    constraints = []
    for entry in node.items():
        entry.only("name", "lower", "upper", "row")
        constraints.append(read_row(entry, read_vector(entry["row"], width)))
    return constraints


def read_disjunction(node: Node, width: int) -> Disjunction:
    node.only("name", "rows", "alternatives")
    rows = read_constraints(node["rows"], width)
    alternatives = [
        [entry.index(len(rows)) for entry in each.items()] for each in node["alternatives"].items()
    ]
    return Disjunction(node["name"].text(), rows, alternatives)


def read(node: Node, *, logic: bool = False) -> Program:
    """A program. It may have disjunctions only if the caller handles `logic`."""
    node.only("kind", "name", "variables", "constraints", "disjunctions", "sense", "objective", "constant")
    node["kind"].choice("program")
    node["name"].text()
    maximize = node["sense"].choice("min", "max") == "max"
    variables = []
    for j, entry in enumerate(node["variables"].items()):
        entry.only("name", "lower", "upper", "integer")
        variables.append(read_row(entry, {j: ONE}))
    constraints = read_constraints(node["constraints"], len(variables))
    disjunctions = []
    if "disjunctions" in node:
        node["disjunctions"].require(
            logic, "they need format version 3, and claims about integer points only"
        )
        disjunctions = [read_disjunction(entry, len(variables)) for entry in node["disjunctions"].items()]
    objective = read_vector(node["objective"], len(variables))
    return Program(variables, constraints, objective, node["constant"].number(), maximize, disjunctions)
