"""HiGHS as an untrusted guide: it sees a scaled, rounded copy of the program and suggests answers."""

from collections.abc import Iterable
from itertools import chain
from math import inf

import highspy
import numpy as np

from kcproof.engines.lp.form import Basis, Entries, MatrixForm
from kcproof.engines.lp.highs import Status, limit_iterations, new_highs, read_basis, run
from kcproof.engines.lp.rounding import exactly, guess
from kcproof.engines.lp.scaling import (
    MODERATE,
    Floats,
    Integers,
    equilibrate,
    join,
    scaled_bounds,
    shift_of,
    split,
    split_bounds,
)
from kcproof.engines.lp.witness import Candidate
from kcproof.model.deadline import Deadline
from kcproof.model.numbers import Exact

_PRESOLVE_FROM = 200  # rows
_PLAIN = 1 << MODERATE


class Guide:
    """A scaled copy of a `MatrixForm` in HiGHS. The caller must report each change of the form to it.

    Row i is multiplied by 2^row_shifts[i], x_j is measured in units of 2^column_shifts[j], and the
    objective is multiplied by 2^cost_shift.
    """

    def __init__(self, form: MatrixForm) -> None:
        self.form = form
        m, n = len(form.rows), len(form.columns)
        lengths = np.fromiter(map(len, form.rows), np.int32, m)
        columns = np.fromiter(chain.from_iterable(form.rows), np.int32)
        self._row_shifts, self._column_shifts = np.zeros(m, np.int32), np.zeros(n, np.int32)
        self._scaled = False
        entries, lower, upper = self._scale(lengths, columns)
        self._highs = highs = new_highs()
        highs.addVars(n, lower[:n], upper[:n])
        starts = (np.cumsum(lengths) - lengths).astype(np.int32)
        highs.addRows(m, lower[n:], upper[n:], len(entries), starts, columns, entries)
        self._cost_shift = 0
        self._every_column = np.arange(n, dtype=np.int32)
        self._fresh = True
        self.deadline = Deadline()
        self.cost_changed()

    def _scale(self, lengths: Integers, columns: Integers) -> tuple[Floats, Floats, Floats]:
        """Choose the shifts, and return the scaled entries, lower bounds and upper bounds."""
        form, keys, n = self.form, self.keys(), len(self.form.columns)
        values = [value for row in form.rows for value in row.values()]
        least, most = [form.lower[key] for key in keys], [form.upper[key] for key in keys]
        if _are_plain(chain(values, filter(None, least), filter(None, most))):
            return np.array(values, np.float64), _or_else(least, -inf), _or_else(most, inf)
        rows = np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)
        mantissas, exponents = split(values)
        (lower, lower_exponents), (upper, upper_exponents) = split_bounds(least, -1), split_bounds(most, 1)
        sizes, boxed = np.maximum(lower_exponents, upper_exponents), np.isfinite(upper - lower)
        self._row_shifts, self._column_shifts = equilibrate(
            rows, columns, exponents, sizes[n:], sizes[:n], boxed[:n]
        )
        self._scaled = bool(self._row_shifts.any() or self._column_shifts.any())
        shifts = self.shifts()
        entries = join(mantissas, exponents + self._row_shifts[rows] + self._column_shifts[columns], 40)
        return entries, join(lower, lower_exponents + shifts), join(upper, upper_exponents + shifts)

    def keys(self) -> list[int]:
        """The keys of the columns, then those of the rows."""
        return [*range(len(self.form.columns)), *range(-1, ~len(self.form.rows), -1)]

    def shifts(self) -> Integers:
        """For each of `keys`, the power of two by which HiGHS's value exceeds the true one."""
        return np.concatenate([-self._column_shifts, self._row_shifts])

    def model(self) -> highspy.HighsLp:
        """A copy of the scaled program."""
        return self._highs.getLp()

    def cost_changed(self) -> None:
        """Copy the form's new objective to HiGHS."""
        cost, costs = self.form.cost, np.zeros(len(self._every_column))
        if not self._scaled and _are_plain(cost.values()):
            self._cost_shift = 0
            costs[list(cost)] = list(cost.values())
        else:
            mantissas, exponents = split(cost.values())
            columns = np.fromiter(cost, np.int32, len(cost))
            exponents += self._column_shifts[columns]
            self._cost_shift = shift_of(exponents)
            costs[columns] = join(mantissas, exponents + self._cost_shift)
        self._highs.changeColsCost(len(costs), self._every_column, costs)

    def bounds_changed(self, key: int) -> None:
        """Copy the new bounds of `key` to HiGHS."""
        if key >= 0:
            self._highs.changeColBounds(key, *self._bounds(key))
        else:
            self._highs.changeRowBounds(~key, *self._bounds(key))

    def row_added(self) -> None:
        """Copy the form's new last row to HiGHS."""
        i = len(self._row_shifts)
        shift, columns, entries = _line(self.form.rows[i], self._column_shifts)
        self._row_shifts = np.append(self._row_shifts, np.int32(shift))
        self._scaled |= bool(shift)
        self._highs.addRow(*self._bounds(~i), len(columns), columns, entries)
        limit_iterations(self._highs)

    def column_added(self) -> None:
        """Copy the form's new last column to HiGHS, without its cost."""
        j = len(self._column_shifts)
        column = {~key: value for key, value in self.form.columns[j].items()}
        shift, rows, entries = _line(column, self._row_shifts)
        self._column_shifts = np.append(self._column_shifts, np.int32(shift))
        self._scaled |= bool(shift)
        self._every_column = np.arange(j + 1, dtype=np.int32)
        self._highs.addCol(0.0, *self._bounds(j), len(rows), rows, entries)
        limit_iterations(self._highs)

    def _bounds(self, key: int) -> tuple[float, float]:
        shift = 0
        if self._scaled:
            shift = -int(self._column_shifts[key]) if key >= 0 else int(self._row_shifts[~key])
        return scaled_bounds(self.form.lower[key], self.form.upper[key], shift)

    def suggest(self) -> Candidate | None:
        """Run HiGHS, and round its answer to short fractions if it is near some."""
        highs, status = self._highs, self._run()
        if status == Status.kInfeasible:
            farkas = guess(self._direction(highs.getDualRay(), self._row_shifts))
            return None if farkas is None else Candidate(multipliers=farkas)
        if status != Status.kOptimal and status != Status.kUnbounded:
            return None
        solution = highs.getSolution()
        x, y = solution.col_value, solution.row_dual if self.form.cost else []
        if self._scaled or self._cost_shift:
            x, y = _unscaled(x, self._column_shifts), y and _unscaled(y, self._row_shifts - self._cost_shift)
        if (point := guess(x)) is None:
            return None
        if status == Status.kUnbounded:
            ray = guess(self._direction(highs.getPrimalRay(), self._column_shifts))
            return None if ray is None else Candidate(point, ray=ray)
        duals = guess(y)
        return None if duals is None else Candidate(point, duals)

    def suggest_duals(self) -> Entries | None:
        """Run HiGHS, and round only its optimal duals."""
        if self._run() != Status.kOptimal:
            return None
        y = self._highs.getSolution().row_dual
        return guess(
            _unscaled(y, self._row_shifts - self._cost_shift) if self._scaled or self._cost_shift else y
        )

    def _run(self) -> highspy.HighsModelStatus:
        if self._fresh:
            self._first_run()
        else:
            run(self._highs, self.deadline.remaining)
        return self._highs.getModelStatus()

    def _first_run(self) -> None:
        highs, self._fresh = self._highs, False
        limit_iterations(highs)
        if len(self.form.rows) >= _PRESOLVE_FROM:
            highs.setOptionValue("presolve", "on")
            run(highs, self.deadline.remaining)
            highs.setOptionValue("presolve", "off")
        if highs.getModelStatus() != Status.kOptimal:  # presolve leaves a basis only at an optimum
            run(highs, self.deadline.remaining)
        highs.setOptionValue("simplex_strategy", 0)  # from now on primal or dual, whichever the change suits

    @staticmethod
    def _direction(answer: tuple[object, bool, Floats], shifts: Integers) -> list[float]:
        """HiGHS's ray in the program's own units, with 1 as its largest entry; empty if it gave none."""
        _, found, ray = answer
        if not found or not ray.any() or not np.isfinite(ray).all():
            return []
        ray = np.ldexp(ray, shifts - shifts[ray != 0].max())
        return list((ray / abs(ray).max()).tolist())

    def basis(self) -> Basis | None:
        """The basis at which HiGHS stopped, if it has one."""
        return read_basis(self._highs, self.keys())

    def hint(self) -> Candidate:
        """HiGHS's Farkas multipliers or ray, unrounded: near a true witness, if it found either."""
        highs = self._highs
        if highs.getModelStatus() == Status.kInfeasible:
            return Candidate(multipliers=exactly(self._direction(highs.getDualRay(), self._row_shifts)))
        if highs.getModelStatus() == Status.kUnbounded:
            return Candidate(ray=exactly(self._direction(highs.getPrimalRay(), self._column_shifts)))
        return Candidate()


def _are_plain(values: Iterable[Exact]) -> bool:
    """Whether all are moderate integers. Scaling would leave those as they are, and it is slow."""
    return all(type(value) is int and -_PLAIN < value < _PLAIN for value in values)


def _or_else(bounds: list[Exact | None], infinity: float) -> Floats:
    return np.array([infinity if bound is None else bound for bound in bounds], np.float64)


def _line(line: Entries, shifts: Integers) -> tuple[int, Integers, Floats]:
    """The shift, the positions and the scaled entries of a new row or column."""
    positions = np.fromiter(line, np.int32, len(line))
    mantissas, exponents = split(list(line.values()))
    exponents += shifts[positions]
    shift = shift_of(exponents)
    return shift, positions, join(mantissas, exponents + shift, MODERATE)


def _unscaled(values: list[float], shifts: Integers) -> list[float]:
    with np.errstate(over="ignore"):
        return list(np.ldexp(values, shifts).tolist())
