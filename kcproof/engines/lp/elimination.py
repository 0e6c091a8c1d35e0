"""Exact sparse Gaussian elimination: independent rows, and square systems."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from heapq import heapify, heappop, heappush
from typing import Any

from flint import fmpq, fmpq_mat, nmod_mat

from kcproof.engines.lp.form import Entries, Vector
from kcproof.model.numbers import ZERO

_PRIME = 2**61 - 1
_DENSE_FROM = 12  # rows; below this FLINT's dense solver gains nothing


def independent_rows(rows: Iterable[Entries]) -> dict[int, int]:
    """{row number: pivot column} for each row that is independent of those before it.

    These rows span all the others, and with their pivot columns they form a nonsingular submatrix.

    >>> independent_rows([{0: fmpq(1), 1: fmpq(2)}, {0: fmpq(2), 1: fmpq(4)}, {1: fmpq(1)}])
    {0: 0, 2: 1}
    """
    pivots: dict[int, int] = {}
    position: dict[int, int] = {}  # of a pivot column in `echelon`
    echelon: list[tuple[int, Vector]] = []
    for i, given in enumerate(rows):
        row = rationals(given)
        waiting = sorted(position[j] for j in row if j in position)
        while waiting:
            column, rest = echelon[heappop(waiting)]
            if column in row:
                for j in rest.keys() - row.keys():
                    if j in position:
                        heappush(waiting, position[j])
                subtract(row, row.pop(column), rest)
        if row:
            pivots[i] = column = min(row)
            position[column], pivot = len(echelon), row.pop(column)
            echelon.append((column, {j: value / pivot for j, value in row.items()}))
    return pivots


def rationals(vector: Entries) -> Vector:
    """The nonzeros as `fmpq`, which may be divided."""
    return {k: fmpq(value) if isinstance(value, int) else value for k, value in vector.items() if value}


def subtract(vector: Vector, factor: fmpq, other: Entries) -> None:
    """vector −= factor·other, keeping no zero; `factor` is not zero."""
    factor = -factor
    for k, value in other.items():
        if k not in vector:
            vector[k] = factor * value
        elif total := vector[k] + factor * value:
            vector[k] = total
        else:
            del vector[k]


class LuFactorization:
    """An LU factorization of a largest nonsingular submatrix M of the given rows.

    `pivots` pairs each row of M with a column of M. Pivots are chosen to keep the factors sparse
    (Markowitz); what remains once it is dense goes to FLINT whole.
    """

    def __init__(self, rows: Mapping[int, Entries]) -> None:
        self.pivots: dict[int, int] = {}
        # Each step: row, column, pivot, the rest of the row (U), and the multiples taken of it (L).
        self._steps: list[tuple[int, int, fmpq, Vector, Vector]] = []
        self._dense: tuple[list[int], list[int], Any] | None = None
        self._eliminate({i: rationals(row) for i, row in rows.items()})

    def _eliminate(self, rows: dict[int, Vector]) -> None:
        columns: dict[int, set[int]] = defaultdict(set)
        for i, row in rows.items():
            for j in row:
                columns[j].add(i)
        short_rows = [(len(row), i) for i, row in rows.items()]
        short_columns = [(len(column), j) for j, column in columns.items()]
        heapify(short_rows)
        heapify(short_columns)
        may_be_regular = True
        while short := _shortest(short_rows, rows) + _shortest(short_columns, columns):
            i, j = short
            if may_be_regular and _DENSE_FROM <= len(rows) <= 2 * min(len(rows[i]), len(columns[j])):
                if self._finish_densely(rows, sorted(columns)):
                    return
                may_be_regular = False
            if len(columns[j]) == 1:
                (i,) = columns[j]
            else:
                across = min(rows[i], key=lambda k: len(columns[k]))
                down = min(columns[j], key=lambda k: len(rows[k]))
                fill = (len(rows[i]) - 1) * (len(columns[across]) - 1)
                i, j = (i, across) if fill <= (len(rows[down]) - 1) * (len(columns[j]) - 1) else (down, j)
            row = rows.pop(i)
            pivot, multiples = row.pop(j), {}
            for k in columns.pop(j) - {i}:
                other = rows[k]
                multiples[k] = factor = other.pop(j) / pivot
                subtract(other, factor, row)
                for column in row:
                    if column in other:
                        columns[column].add(k)
                    else:
                        columns[column].discard(k)
                heappush(short_rows, (len(other), k))
            for column in row:
                columns[column].discard(i)
                heappush(short_columns, (len(columns[column]), column))
            self.pivots[i] = j
            self._steps.append((i, j, pivot, row, multiples))

    def _finish_densely(self, rows: dict[int, Vector], columns: list[int]) -> bool:
        """Keep the remainder as one dense block, if it is square and nonsingular modulo a prime."""
        if len(rows) != len(columns):
            return False
        block = fmpq_mat([[row.get(j, ZERO) for j in columns] for row in rows.values()])
        if nmod_mat(block.numer_denom()[0], _PRIME).rank() < len(rows):
            return False
        self._dense = list(rows), columns, block
        self.pivots.update(zip(rows, columns))
        return True

    def solve(self, right: Vector) -> Vector:
        """The x, by column, with Mx = right."""
        right, x = dict(right), {}
        for i, _, _, _, multiples in self._steps:
            if multiples and (value := right.get(i)):
                subtract(right, value, multiples)
        if self._dense:
            rows, columns, block = self._dense
            x = _solve_densely(block, [right.get(i, ZERO) for i in rows], columns)
        for i, j, pivot, row, _ in reversed(self._steps):
            total = right.get(i, ZERO)
            for k, value in row.items():
                if k in x:
                    total -= value * x[k]
            if total:
                x[j] = total / pivot
        return x

    def solve_transposed(self, right: Vector) -> Vector:
        """The y, by row, with Mᵀy = right."""
        right, y = dict(right), {}
        for i, j, pivot, row, _ in self._steps:
            if value := right.get(j):
                y[i] = value / pivot
                subtract(right, y[i], row)
        if self._dense:
            rows, columns, block = self._dense
            y |= _solve_densely(block.transpose(), [right.get(j, ZERO) for j in columns], rows)
        for i, _, _, _, multiples in reversed(self._steps):
            if multiples:
                total = y.pop(i, ZERO)
                for k, value in multiples.items():
                    if k in y:
                        total -= value * y[k]
                if total:
                    y[i] = total
        return y


def _shortest(heap: list[tuple[int, int]], lines: Mapping[int, Any]) -> tuple[int, ...]:
    """(k,) for the shortest nonempty row or column k, or (). Outdated entries of the heap are dropped."""
    while heap:
        length, k = heap[0]
        if length and k in lines and len(lines[k]) == length:
            return (k,)
        heappop(heap)
    return ()


def _solve_densely(block: Any, right: list[fmpq], names: list[int]) -> Vector:
    if not any(right):
        return {}
    solution = block.solve(fmpq_mat(len(right), 1, right)).entries()
    return {name: value for name, value in zip(names, solution) if value}
