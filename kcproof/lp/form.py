"""The engine's working copy of a program: minimise c·x subject to Ax − r = 0, with x and r bounded.

A *key* names a bounded quantity: j ≥ 0 is the variable x_j, and ~i < 0 is r_i, the activity of row i.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from flint import fmpq, fmpz

from kcproof.model.linear import LinearProgram, Sparse
from kcproof.model.numbers import ONE, ZERO

Vector: TypeAlias = dict[int, fmpq]


@dataclass(frozen=True)
class Basis:
    """The keys that the equations determine. The others rest on a bound, the upper one if named."""

    basic: Collection[int] = ()
    at_upper: Collection[int] = ()


class Form:
    """A matrix by rows and by columns, the bounds of every key, and the costs. No zero is stored."""

    def __init__(self, program: LinearProgram) -> None:
        self.rows: list[Vector] = []
        self.columns: list[Vector] = []  # each by the keys ~i of its rows
        self.lower: dict[int, fmpq | None] = {}
        self.upper: dict[int, fmpq | None] = {}
        self.never_zero: set[int] = set()  # keys whose bounds exclude 0
        self.crossed: set[int] = set()  # keys whose bounds exclude everything
        self.cost: Vector = {}
        for variable in program.variables:
            self.add_column({}, variable.lower, variable.upper)
        for constraint in program.constraints:
            self.add_row(constraint.coefficients, constraint.lower, constraint.upper)

    def bound(self, key: int, lower: fmpq | None, upper: fmpq | None) -> None:
        """Replace both bounds of `key`."""
        self.lower[key], self.upper[key] = lower, upper
        self.crossed.discard(key)
        if (lower is not None and lower > ZERO) or (upper is not None and upper < ZERO):
            self.never_zero.add(key)
            if lower is not None and upper is not None and lower > upper:
                self.crossed.add(key)
        else:
            self.never_zero.discard(key)

    def add_row(self, coefficients: Sparse, lower: fmpq | None, upper: fmpq | None) -> None:
        """Append a row, given by variable."""
        key, columns = ~len(self.rows), self.columns
        self.rows.append(row := nonzeros(coefficients, len(columns)))
        for j, value in row.items():
            columns[j][key] = value
        self.bound(key, lower, upper)

    def add_column(self, coefficients: Sparse, lower: fmpq | None, upper: fmpq | None) -> None:
        """Append a column, given by row number."""
        j = len(self.columns)
        self.columns.append({~i: value for i, value in nonzeros(coefficients, len(self.rows)).items()})
        for key, value in self.columns[j].items():
            self.rows[~key][j] = value
        self.bound(j, lower, upper)

    def activities(self, x: Sparse) -> tuple[Vector, fmpq]:
        """q·(x, Ax) by key, and the factor q > 0."""
        scaled, q = _cleared(x)
        return _accumulate(dict(scaled), self.columns, scaled), q

    def reduced_costs(self, y: Sparse, cost: Sparse) -> tuple[Vector, fmpq]:
        """q·(cost − Aᵀy, y) by key, and the factor q > 0. `y` is by row number."""
        scaled, q = _cleared(y)
        totals = dict(cost) if q is ONE else {key: value * q for key, value in cost.items()}
        for i, value in scaled.items():
            totals[~i] = totals.get(~i, ZERO) + value
        return _accumulate(totals, self.rows, {i: -value for i, value in scaled.items()}), q


def nonzeros(vector: Sparse, length: int) -> Vector:
    """A private copy of `vector`, whose positions must lie in range(length)."""
    if vector and not 0 <= min(vector) <= max(vector) < length:
        raise IndexError(f"positions {min(vector)} to {max(vector)} do not fit a vector of length {length}")
    return {k: value if type(value) is fmpq else ONE * value for k, value in vector.items() if value}


def _accumulate(totals: Vector, vectors: Sequence[Sparse], weights: Sparse) -> Vector:
    for k, weight in weights.items():
        for key, value in vectors[k].items():
            if key in totals:
                totals[key] += weight * value
            else:
                totals[key] = weight * value
    return totals


def _cleared(vector: Sparse) -> tuple[Sparse, fmpq]:
    """(q·vector, q) with long denominators cleared, since adding long fractions costs a long gcd each.

    Unrelated denominators stay, because their common multiple would be longer than any sum.
    """
    longest = max(map(fmpq.height_bits, vector.values()), default=0)
    if longest < 24:
        return vector, ONE
    common = fmpz(1)
    for value in vector.values():
        if common % value.q:
            common = common.lcm(value.q)
            if common.bit_length() > 4 * longest + 256:
                return vector, ONE
    return {k: fmpq(value.p * (common // value.q)) for k, value in vector.items()}, fmpq(common)
