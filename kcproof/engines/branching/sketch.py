"""A region's LP in floats, solved by HiGHS. Its multipliers are rounded and then tested exactly."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import inf

import highspy
import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from kcproof.engines.branching.region import Region
from kcproof.engines.branching.vectors import Indices, Vectors
from kcproof.engines.lp.form import Entries, IntOrRationalVector, absolute, lean
from kcproof.engines.lp.highs import Status, new_highs, run
from kcproof.engines.lp.rounding import guess
from kcproof.engines.lp.scaling import Floats
from kcproof.model.linear import Sparse
from kcproof.model.numbers import Exact, common_denominator, ratio

CUT_DIGITS = 8  # a cut's coefficients are at most 10^8
PLACES = 9  # the decimal places that are kept of a dual, where rows are about 1 and costs about 1,000
FAR = 1e12  # a larger bound counts as infinite
_ITERATIONS = 100_000
_OPTIONS: dict[str, float | int] = {
    "primal_feasibility_tolerance": 1e-8,
    "simplex_iteration_limit": _ITERATIONS,
}


def magnitude(values: Iterable[Exact]) -> int:
    """⌊log₁₀⌋ of the largest of some integers; 0 if there is none."""
    return len(str(fmpq(_largest(values)))) - 1


def _largest(values: Iterable[Exact]) -> Exact:
    listed = list(values) or [1]
    return max(max(listed), -min(listed))


def quotient(value: Exact, unit: Exact) -> float:
    """value / unit, as a float of any size up to infinity."""
    top, bottom = int(value.numerator * unit.denominator), int(value.denominator * unit.numerator)
    try:
        return top / bottom
    except OverflowError:
        return inf if (top > 0) == (bottom > 0) else -inf


@dataclass(frozen=True)
class Scale:
    """The scaling of the cost. The tree bounds `factor`·cost·x, which makes its multipliers integers.

    HiGHS's objective is `factor`·cost / 10^(`digits` + PLACES). A later row with a coefficient of
    10^(`digits` + 1) or more has fractions as its multipliers.
    """

    factor: fmpq
    digits: int

    @staticmethod
    def of(region: Region, cost: Sparse) -> "Scale":
        unit = common_denominator(cost.values())
        length = magnitude(lean(value * unit) for value in cost.values())
        digits = max(CUT_DIGITS, length, *map(magnitude, (row.values() for row in region.form.rows)))
        return Scale(fmpq(unit * 10 ** (digits + PLACES + 2 - length)), digits)

    @property
    def unit(self) -> int:
        return int(10 ** (self.digits + PLACES))


def fits_floats(region: Region) -> bool:
    """Whether HiGHS can be used: no coefficient is tiny for its row, and no bound that excludes 0 is huge."""
    form = region.form
    sizes = {~i: _largest(row.values()) for i, row in enumerate(form.rows)}
    wide = ((size, form.rows[~key]) for key, size in sizes.items() if size > 10**9)
    if any(absolute(value) * 10**9 < size for size, row in wide for value in row.values()):
        return False
    nearest = ((key, form.lower[key], form.upper[key]) for key in form.never_zero)
    return all(
        min(absolute(side) for side in sides if side is not None) < 10**9 * sizes.get(key, 1)
        for key, *sides in nearest
    )


@dataclass(frozen=True, slots=True)
class FloatRow:
    """A region's row in floats, divided by 10^`digits`. `factor` converts its multiplier to the region's."""

    columns: NDArray[np.int32]
    entries: Floats
    sides: tuple[float, float]
    digits: int
    factor: Exact


def matrix_of(rows: Sequence[FloatRow], width: int) -> Vectors:
    """The rows as one sparse matrix. There must be at least one row."""
    return Vectors(
        len(rows),
        width,
        np.repeat(np.arange(len(rows)), [len(row.columns) for row in rows]),
        np.concatenate([row.columns for row in rows]).astype(np.intp),
        np.concatenate([row.entries for row in rows]),
    )


class Sketch:
    """A region's LP in HiGHS. Its k-th row is `floats[k]`, which stands for row `rows[k]` of the region."""

    def __init__(self, region: Region, scale: Scale, rows: Iterable[int]) -> None:
        self.region, self.scale = region, scale
        self.rows: list[int] = []
        self.floats: list[FloatRow] = []
        self._dropped: dict[int, FloatRow] = {}
        n = len(region.integer)
        self.highs = highs = new_highs()
        for name, value in _OPTIONS.items():
            highs.setOptionValue(name, value)
        self.bounds = np.array([self.sides(j) for j in range(n)]).reshape(n, 2)
        highs.addVars(n, self.bounds[:, 0].copy(), self.bounds[:, 1].copy())
        self.costs = np.array([quotient(region.form.cost.get(j, 0), scale.unit) for j in range(n)])
        highs.changeColsCost(n, np.arange(n, dtype=np.int32), self.costs)
        self.add(list(rows))

    def sides(self, key: int, digits: int = 0) -> tuple[float, float]:
        """The bounds of a variable or a row of the region as floats, divided by 10^digits."""
        lower, upper = self.region.sides(key)
        low = -inf if lower is None else quotient(lower, 10**digits)
        high = inf if upper is None else quotient(upper, 10**digits)
        return -inf if low < -FAR else low, inf if high > FAR else high

    def _in_floats(self, i: int) -> FloatRow:
        row = self.region.form.rows[i]
        digits = magnitude(row.values())
        unit = 10**digits
        entries = np.array([value / unit for value in row.values()], np.float64)
        factor = lean(ratio(10**self.scale.digits, unit))
        return FloatRow(np.fromiter(row, np.int32, len(row)), entries, self.sides(~i, digits), digits, factor)

    def add(self, rows: Sequence[int]) -> None:
        """Append these rows of the region."""
        if not rows:
            return
        new = [self._dropped.pop(i) if i in self._dropped else self._in_floats(i) for i in rows]
        self.rows += rows
        self.floats += new
        starts = np.cumsum([0, *(len(row.columns) for row in new)], dtype=np.int32)
        lower, upper = np.array([row.sides for row in new]).T.copy()
        columns, entries = np.concatenate([r.columns for r in new]), np.concatenate([r.entries for r in new])
        self.highs.addRows(len(rows), lower, upper, starts[-1], starts[:-1], columns, entries)

    def drop(self, rows: Iterable[int]) -> None:
        """Take out these rows of the region."""
        unwanted = set(rows)
        places = [k for k, i in enumerate(self.rows) if i in unwanted]
        if places:
            self.highs.deleteRows(len(places), np.array(places, np.int32))
        for k in reversed(places):
            self._dropped[self.rows.pop(k)] = self.floats.pop(k)

    def violated_again(self, x: Floats) -> list[int]:
        """The rows that were dropped, and whose lower side the point misses."""
        if not (rows := list(self._dropped.values())):
            return []
        matrix = matrix_of(rows, len(x))
        misses = np.array([row.sides[0] for row in rows]) - matrix.sums(matrix.values * x[matrix.keys])
        return [i for i, miss in zip(self._dropped, misses.tolist()) if miss > 1e-4]

    def follow(self, key: int) -> None:
        """Copy the region's bounds of variable `key`, or of row ~key, to HiGHS."""
        if key >= 0:
            self.bounds[key] = sides = self.sides(key)
            self.highs.changeColBounds(key, *sides)
        else:
            k = self.rows.index(~key)
            self.highs.changeRowBounds(k, *self.sides(key, self.floats[k].digits))

    def loosen(self, places: Iterable[int]) -> None:
        """Lower the sides of these rows a little, in floats only."""
        for k in places:
            lower, upper = self.floats[k].sides
            self.highs.changeRowBounds(k, lower - 1e-3, upper)

    def solve(self, seconds: float = inf) -> float | None:
        """The least cost in the sketch's units; infinite if there is no point; None if HiGHS failed."""
        run(self.highs, seconds)
        status = self.highs.getModelStatus()
        if status == Status.kOptimal:
            return float(self.highs.getObjectiveValue())
        return inf if status == Status.kInfeasible else None

    def probe(self, j: int, lower: float, upper: float, iterations: int) -> float:
        """An estimate of the least cost with other bounds on variable j, which the caller must `follow`."""
        self.highs.changeColBounds(j, lower, upper)
        return self.estimate(iterations)

    def estimate(self, iterations: int) -> float:
        """An estimate of the least cost, after at most `iterations` simplex steps."""
        highs = self.highs
        highs.setOptionValue("simplex_iteration_limit", iterations)
        highs.run()
        highs.setOptionValue("simplex_iteration_limit", _ITERATIONS)
        return inf if highs.getModelStatus() == Status.kInfeasible else highs.getObjectiveValue()

    def solution(self) -> highspy.HighsSolution:
        return self.highs.getSolution()

    def ray(self) -> Floats | None:
        """Farkas multipliers, of which the largest is 1."""
        _, found, ray = self.highs.getDualRay()
        if not found or not ray.any() or not np.isfinite(ray).all():
            return None
        return np.asarray(ray / abs(ray).max())

    def near(self, multipliers: Floats | Sequence[float], places: int = PLACES) -> Iterator[Entries]:
        """Exact multipliers to try for these floats: first `rounded`, then `guessed` at the same scale."""
        yield self.rounded(multipliers, places)
        if (short := self.guessed(multipliers, 10 ** (self.scale.digits + places))) is not None:
            yield short

    def rounded(
        self, multipliers: Floats | Sequence[float], places: int = PLACES, at: Indices | None = None
    ) -> IntOrRationalVector:
        """10^(digits of the scale + places) times the multipliers, for the region's rows, as integers.

        They are those of all the sketch's rows, or of the rows `at` these places.
        """
        whole = np.rint(np.asarray(multipliers) * 10.0**places)
        used = np.flatnonzero(whole)
        lower, upper = self.region.form.lower, self.region.form.upper
        rows, floats = self.rows, self.floats
        return {
            rows[k]: int(y) * floats[k].factor
            for k, y in zip((used if at is None else at[used]).tolist(), whole[used].tolist())
            if (lower if y > 0 else upper)[~rows[k]] is not None
        }

    def guessed(
        self, multipliers: Floats | Sequence[float], factor: Exact, at: Indices | None = None
    ) -> Entries | None:
        """`factor` times the short fractions near the multipliers, for the region's rows."""
        if (short := guess(np.asarray(multipliers).tolist())) is None:
            return None
        placed = short if at is None else {int(at[k]): y for k, y in short.items()}
        return {self.rows[k]: lean(ratio(y * factor, 10 ** self.floats[k].digits)) for k, y in placed.items()}
