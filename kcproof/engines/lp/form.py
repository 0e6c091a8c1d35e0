"""The engine's working copy of a program: minimise c·x subject to Ax − r = 0, with x and r bounded.

A *key* names a bounded quantity: j ≥ 0 is the variable x_j, and ~i < 0 is r_i, the activity of row i.
Whole numbers are kept *lean*, as Python's integers, which add and compare ten times faster than `fmpq`.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from flint import fmpq, fmpz

from kcproof.model.linear import LinearProgram, refuse_disjunctions
from kcproof.model.numbers import Exact, rational

Vector: TypeAlias = dict[int, fmpq]
IntOrRationalVector: TypeAlias = dict[int, Exact]
Entries: TypeAlias = Mapping[int, Exact]

_LONG = 4000  # bits, from which FLINT multiplies faster than Python


@dataclass(frozen=True)
class Basis:
    """A simplex basis: the `basic` keys. A nonbasic key is at its lower bound, unless it is in `at_upper`."""

    basic: Collection[int] = ()
    at_upper: Collection[int] = ()


class MatrixForm:
    """A matrix by rows and by columns, the bounds of every key, and the costs. No zero is stored."""

    def __init__(self, program: LinearProgram) -> None:
        refuse_disjunctions(program)
        self.rows: list[IntOrRationalVector] = []
        self.columns: list[IntOrRationalVector] = [
            {} for _ in program.variables
        ]  # each by the keys ~i of its rows
        self.lower: dict[int, Exact | None] = {}
        self.upper: dict[int, Exact | None] = {}
        self.never_zero: set[int] = set()  # keys whose bounds exclude 0
        self.crossed: set[int] = set()  # keys whose bounds exclude everything
        self.cost: IntOrRationalVector = {}
        for j, variable in enumerate(program.variables):
            self.bound(j, variable.lower, variable.upper)
        for constraint in program.constraints:
            self.add_row(constraint.coefficients, constraint.lower, constraint.upper)

    def bound(self, key: int, lower: Exact | None, upper: Exact | None) -> bool:
        """Replace both bounds of `key`, and return whether that changed them."""
        fixed = upper is lower
        lower = None if lower is None else lean(lower)
        upper = lower if fixed else None if upper is None else lean(upper)
        if key in self.lower and lower == self.lower[key] and upper == self.upper[key]:
            return False
        self.lower[key], self.upper[key] = lower, upper
        self.crossed.discard(key)
        if (lower is not None and lower > 0) or (upper is not None and upper < 0):
            self.never_zero.add(key)
            if lower is not None and upper is not None and lower > upper:
                self.crossed.add(key)
        else:
            self.never_zero.discard(key)
        return True

    def add_row(self, coefficients: Entries, lower: Exact | None, upper: Exact | None) -> None:
        """Append a row, given by variable."""
        key, columns = ~len(self.rows), self.columns
        row = nonzeros(coefficients, len(columns))
        self.bound(key, lower, upper)
        self.rows.append(row)
        for j, value in row.items():
            columns[j][key] = value

    def add_column(self, coefficients: Entries, lower: Exact | None, upper: Exact | None) -> None:
        """Append a column, given by row number."""
        j, column = len(self.columns), nonzeros(coefficients, len(self.rows))
        self.bound(j, lower, upper)
        self.columns.append({~i: value for i, value in column.items()})
        for i, value in column.items():
            self.rows[i][j] = value

    def activities(self, x: Entries) -> tuple[IntOrRationalVector, Exact]:
        """q·(x, Ax) by key, and the factor q > 0."""
        whole = {j: value for j, value in x.items() if isinstance(value, int)}
        totals = _accumulate(dict(whole), self.columns, whole)
        if len(whole) == len(x):
            return totals, 1
        scaled, q = _cleared({j: value for j, value in x.items() if j not in whole})
        totals = {key: value * q for key, value in totals.items()} | dict(scaled)
        return _accumulate(totals, self.columns, scaled), q

    def reduced_costs(self, y: Entries, cost: Entries) -> tuple[IntOrRationalVector, Exact]:
        """q·(cost − Aᵀy, y) by key, and the factor q > 0. `y` is by row number, `cost` by key."""
        scaled, q = _cleared(y)
        totals = dict(cost) if q == 1 else {key: value * q for key, value in cost.items()}
        for i, value in scaled.items():
            totals[~i] = totals.get(~i, 0) + value
        return _accumulate(totals, self.rows, {i: -value for i, value in scaled.items()}), q


def lean(value: Exact) -> Exact:
    """`value` as a Python integer, if it is whole. A float is refused."""
    if type(value) is int:
        return value
    exact = value if type(value) is fmpq else rational(value)
    return int(exact.p) if exact.q == 1 else exact


def absolute(value: Exact) -> Exact:
    """`abs`, which keeps its type."""
    return -value if value < 0 else value


def nonzeros(vector: Entries, length: int) -> IntOrRationalVector:
    """The nonzeros of `vector`, with whole ones as `int`. Its positions must lie in range(length)."""
    if vector and not 0 <= min(vector) <= max(vector) < length:
        raise IndexError(f"positions {min(vector)} to {max(vector)} do not fit a vector of length {length}")
    return {k: entry for k, value in vector.items() if (entry := lean(value))}


def _accumulate(
    totals: IntOrRationalVector, vectors: Sequence[Entries], weights: Entries
) -> IntOrRationalVector:
    for k, weight in weights.items():
        for key, value in vectors[k].items():
            if key in totals:
                totals[key] += weight * value
            else:
                totals[key] = weight * value
    return totals


def _cleared(vector: Entries) -> tuple[Entries, Exact]:
    """(q·vector, q) with the denominators cleared, since every sum of fractions costs a gcd.

    Many unrelated denominators stay, because their common multiple would be longer than any sum.
    """
    fractions = [(k, value.p, value.q) for k, value in vector.items() if not isinstance(value, int)]
    if not fractions:
        return vector, 1
    common, most = fmpz(1), 4 * max([q.bit_length() for _, _, q in fractions]) + 256
    for _, _, q in fractions:
        if common % q:
            common = common.lcm(q)
            if common.bit_length() > most:
                return vector, 1
    whole = int if common.bit_length() < _LONG else fmpq
    factor = whole(common)
    scaled = {k: value * factor for k, value in vector.items() if isinstance(value, int)}
    return scaled | {k: whole(p * (common // q)) for k, p, q in fractions}, factor
