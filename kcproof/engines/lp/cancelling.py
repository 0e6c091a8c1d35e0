"""Column generation for a weighted sum of columns that equals the zero vector.

The weights are at least 0, except on free columns. Those of the *anchors* must add up to 1, so that the
combination is not empty. HiGHS suggests which columns to use, and their weights are then computed exactly.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np
from flint import fmpq

from kcproof.engines.lp.elimination import LuFactorization, independent_rows
from kcproof.engines.lp.highs import Status, limit_iterations, new_highs, run
from kcproof.model.deadline import Deadline

Row = TypeVar("Row", bound=Hashable)
_SMALL = 1e-7
_PRIMAL_SIMPLEX = 4


@dataclass(frozen=True)
class PricedColumn(Generic[Row]):
    """A sparse column with a `cost` per unit of weight. The combination of least total cost is preferred."""

    entries: Mapping[Row, fmpq]
    cost: float
    free: bool = False
    anchor: bool = False


class CancellingProgram(Generic[Row]):
    """The LP over the columns added so far. Row 0 says that the anchors' weights plus column 0 sum to 1."""

    def __init__(self) -> None:
        self.rows: dict[Row, int] = {}
        self._columns: list[PricedColumn[Row]] = []
        self._signed: list[tuple[int, int]] = []  # for each later column of HiGHS: one of ours, and a sign
        self._highs = new_highs()
        self._highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
        self._highs.addRow(1, 1, 0, np.empty(0, np.int32), np.empty(0))
        self._highs.addCol(1, 0, np.inf, 1, np.zeros(1, np.int32), np.ones(1))

    def add(self, columns: Sequence[PricedColumn[Row]]) -> None:
        """Append columns, and any rows that they are the first to use."""
        known_rows, starts, values = len(self.rows), [], []
        places: list[int] = []
        for column in columns:
            rows = [self.rows.setdefault(row, len(self.rows) + 1) for row in column.entries] + [
                0
            ] * column.anchor
            numbers = [float(value) for value in column.entries.values()] + [1.0] * column.anchor
            for sign in (1, -1) if column.free else (1,):
                starts.append(len(places))
                places += rows
                values += numbers if sign > 0 else [-number for number in numbers]
                self._signed.append((len(self._columns), sign))
            self._columns.append(column)
        if new := len(self.rows) - known_rows:
            nothing = np.empty(0, np.int32)
            self._highs.addRows(
                new, np.zeros(new), np.zeros(new), 0, np.zeros(new, np.int32), nothing, np.empty(0)
            )
        if count := len(starts):
            matrix = np.array(starts, np.int32), np.array(places, np.int32), np.array(values)
            self._highs.addCols(
                count, np.zeros(count), np.zeros(count), np.full(count, np.inf), len(places), *matrix
            )

    def obstacles(self, deadline: Deadline) -> list[tuple[Row, int]] | None:
        """Solve the LP, and return None if the columns seem to have a combination that cancels.

        Otherwise return pairs (row, sign). A new column can help only if, for one of these pairs, it has an
        entry of that sign in that row.
        """
        if not self._solve(deadline):
            return []
        if self._highs.getObjectiveValue() < 0.5:
            return None
        rows = list(self.rows)
        duals = np.array(self._highs.getSolution().row_dual[1:])
        return [(rows[k], 1 if duals[k] > 0 else -1) for k in np.flatnonzero(np.abs(duals) > _SMALL)]

    def cheapest(self, deadline: Deadline) -> dict[int, fmpq] | None:
        """The exact weights of a cheap combination, by column position; None if none is found.

        No column may be added after this call.
        """
        costs = np.array([0.0] + [self._columns[k].cost for k, _ in self._signed])
        self._highs.changeColBounds(0, 0, 0)
        self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
        if not self._solve(deadline):
            return None
        weights = self._highs.getSolution().col_value[1:]
        return self._exactly(sorted({k for (k, _), weight in zip(self._signed, weights) if weight > _SMALL}))

    def _solve(self, deadline: Deadline) -> bool:
        limit_iterations(self._highs)
        run(self._highs, deadline.remaining)
        return bool(self._highs.getModelStatus() == Status.kOptimal)

    def _exactly(self, support: list[int]) -> dict[int, fmpq] | None:
        equations: dict[int, dict[int, fmpq]] = {0: {}}
        for k in support:
            for row, value in self._columns[k].entries.items():
                equations.setdefault(self.rows[row], {})[k] = value
            if self._columns[k].anchor:
                equations[0][k] = fmpq(1)
        rows = list(equations.values())
        pivots = independent_rows(rows)
        used = set(pivots.values())
        square = {i: {k: value for k, value in rows[i].items() if k in used} for i in pivots}
        weights = (
            {k: w for k, w in LuFactorization(square).solve({0: fmpq(1)}).items() if w} if 0 in pivots else {}
        )
        totals = [sum(value * weights.get(k, 0) for k, value in row.items()) for row in rows]
        signed = all(weight > 0 or self._columns[k].free for k, weight in weights.items())
        return weights if signed and totals[0] == 1 and not any(totals[1:]) else None
