"""The equations from which cuts are made: rows of the simplex tableau, and short sums of rows. In floats.

A *key* is a variable or, from n on, the activity of a row. An equation says Σ value·key = 0.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from kcproof.engines.branching.sketch import Sketch, matrix_of
from kcproof.engines.branching.vectors import Flags, Indices, Vectors, best_of_each, stacked, zeros
from kcproof.engines.lp.scaling import Floats

_AWAY = 0.01  # how far from an integer a value must be to be worth a cut
_INSIDE = 1e-6  # the distance from which a key is off its bound
_AGGREGATIONS = 6  # rows in a sum, without those that bound one variable by another
_SHORT_CUT = 20  # nonzeros, up to which a cut is summed with other rows
_LINKS = 3  # rows that are tried to cancel a continuous variable
_DIVISORS = 6  # coefficients by which an equation is divided in turn
_WORK = 400_000  # nonzeros of the rows that the tableau's equations sum, in a round
_START_WORK = 40_000  # nonzeros of the rows from which sums start


@dataclass(frozen=True)
class Rounding:
    """The split and the cut of each of some `equations`.

    Measure each key z ≥ 0 from its nearest bound, and write the equation as π·z + h·z = β with π whole.
    Then π·z ≤ ⌊β⌋ gives h·z ≥ f, the fractional part of β; and the other side gives −h·z ≥ 1 − f.
    So weights·z ≥ 1, which the point misses by `misses`. `wholes` is π, `rests` h, `sides` β and `parts` f.
    """

    equations: Vectors
    sides: Floats
    parts: Floats
    wholes: Floats
    rests: Floats
    weights: Floats
    misses: Floats


class Tableau:
    """The float LP's solution as arrays by key. `rows` has the equation row − activity = 0 of each row.

    `signs` point from the `nearest` bound inwards. At integer points a key is a multiple of its entry in
    `grains`, unless that is 0. `margins` are added to a cut's coefficients before they are rounded up.
    """

    def __init__(self, sketch: Sketch) -> None:
        self.sketch, region = sketch, sketch.region
        self.n, self.m = n, m = len(region.integer), len(sketch.rows)
        self.width = n + m
        solution = sketch.solution()
        self.values = np.array(solution.col_value + solution.row_value)
        self.lower, self.upper = np.concatenate([sketch.bounds, [row.sides for row in sketch.floats]]).T
        self.fixed = self.lower == self.upper
        at_upper = self.upper - self.values < self.values - self.lower
        self.signs = np.where(at_upper, -1.0, 1.0)
        nearest = np.where(at_upper, self.upper, self.lower)
        self.free = np.isinf(nearest)
        self.nearest = np.where(self.free, 0.0, nearest)
        self.distances = np.maximum(self.signs * (self.values - self.nearest), 0)
        self.integer = np.append(region.integer, np.zeros(m, bool))
        self.fractional = self.integer & (abs(self.values - np.rint(self.values)) > 1e-4)
        self.matrix = matrix = matrix_of(sketch.floats, n + m)
        each = np.arange(m)
        self.rows = matrix.plus(each, Vectors(m, n + m, each, n + each, -np.ones(m)))
        digits = np.array([row.digits for row in sketch.floats])
        whole = (digits <= 2) & (matrix.sums(~self.integer[matrix.keys]) == 0)
        whole &= [isinstance(region.form.lower[~i] or 0, int) for i in sketch.rows]
        self.grains = np.concatenate([self.integer[:n], np.where(whole, 0.1 ** np.minimum(digits, 2), 0)])
        self.grains[self.fixed] = 0
        ranges = self.upper[:n] - self.lower[:n]
        self.margins = np.select([ranges <= 10, np.isfinite(ranges)], [-0.5, -1e-2], 1e-2)

    def rounding(self, equations: Vectors, sides: Floats | None = None) -> Rounding:
        """Apply mixed-integer rounding to the equations. Given `sides`, they may omit keys at a bound."""
        keys, owners = equations.keys, equations.owners
        if sides is None:
            sides = self._sides(equations)
        parts = sides - np.floor(sides)
        usable = (parts > _AWAY) & (parts < 1 - _AWAY) & (abs(sides) < 1e9)
        parts = np.where(usable, parts, 0.5)
        f, grains = parts[owners], self.grains[keys]
        terms = self.signs[keys] * equations.values
        wholes = np.where(grains > 0, np.ceil(terms * grains - f), 0)
        rests = terms - wholes / np.where(grains > 0, grains, 1)
        weights = np.where(self.fixed[keys], 0, np.maximum(rests / f, -rests / (1 - f)))
        usable &= (equations.sums(self.free[keys]) == 0) & (equations.sums(wholes != 0) > 0)
        misses = np.where(usable, 1 - equations.sums(weights * self.distances[keys]), 0)
        return Rounding(equations, sides, parts, wholes, rests, weights, misses)

    def _sides(self, equations: Vectors) -> Floats:
        return -equations.sums(equations.values * self.nearest[equations.keys])

    def gomory(self, most: int, longest: int) -> Vectors:
        """Up to `most` rows of the simplex tableau, each with at most `longest` unfixed variables."""
        n, found, work = self.n, [], 0
        for multipliers in islice(self._tableau_multipliers(), most):
            used = np.flatnonzero(abs(multipliers) > 1e-11)
            found.append(Vectors(1, self.m, np.zeros_like(used), used, multipliers[used]))
            if (work := work + int(self.matrix.lengths[used].sum())) > _WORK:
                break
        sums = stacked(found, self.m)
        equations = zeros(sums.count, self.width).plus(sums.owners, self.rows.picked(sums.keys, sums.values))
        moving = (equations.keys < n) & ~self.fixed[equations.keys]
        return equations.picked(np.flatnonzero(equations.sums(moving) <= longest))

    def _tableau_multipliers(self) -> Iterator[Floats]:
        """Multipliers of the rows that express a fractional quantity in terms of the nonbasic keys.

        First come sums of the integer variables that have one cost: a relaxation often moves a fraction from
        one of them to the next. Then come the basic keys, the most fractional first.
        """
        highs, n = self.sketch.highs, self.n
        basic = highs.getBasicVariables()[1]
        keys = np.where(basic >= 0, basic, n - 1 - basic)
        costs = np.where(self.integer[keys], np.append(self.sketch.costs, np.zeros(self.m))[keys], 0)
        classes, members, sizes = np.unique(costs, return_inverse=True, return_counts=True)
        totals = np.bincount(members, self.values[keys])
        for k in np.flatnonzero((classes != 0) & (sizes > 1) & (abs(totals - np.rint(totals)) > _AWAY)):
            yield highs.getBasisTransposeSolve((members == k).astype(np.float64))[1]
        grains = self.grains[keys]
        counts = self.values[keys] / np.where(grains > 0, grains, 1)
        away = np.where(grains > 0, abs(counts - np.rint(counts)), 0)
        for k in np.argsort(-away, kind="stable")[: np.count_nonzero(away > _AWAY)].tolist():
            yield highs.getBasisInverseRow(k)[1] / grains[k]

    def aggregations(self, own: Flags) -> Vectors:
        """Each tight row, plus others that cancel its continuous variables, until the sum gives a cut.

        The rows are the model's `own`, and short cuts.
        """
        n, matrix = self.n, self.matrix
        usable = own | (matrix.lengths <= _SHORT_CUT)
        slacks, inside = self.distances[n:], self.distances > _INSIDE
        bounding, clearances = self._variable_bounds(usable)
        is_bound = np.zeros(self.m, bool)
        is_bound[bounding.keys] = True
        links = self._links(usable & ~is_bound & (slacks < _INSIDE), inside, own)
        urgency = np.where(clearances > _INSIDE, clearances, 1e-12 * self.distances)
        starts = np.flatnonzero(usable & ~is_bound & (slacks <= 0.5) & (matrix.sums(inside[matrix.keys]) > 0))
        starts = starts[np.argsort(slacks[starts].round(6), kind="stable")]
        lengths = matrix.lengths[starts]
        sums, found = self.rows.picked(starts[np.cumsum(lengths) - lengths < _START_WORK]), []
        for _ in range(_AGGREGATIONS):
            _, owners, rows, factors = self._cancelling(sums, bounding)
            substituted = sums.plus(owners, self.rows.picked(rows, factors))
            cutting, divisors = self._best_divisors(substituted)
            found.append(substituted.picked(cutting, 1 / divisors))
            sums = sums.picked(np.delete(np.arange(sums.count), cutting))
            keys, owners, rows, factors = self._cancelling(sums, links)
            best = best_of_each(owners, urgency[keys])
            if not len(best):
                break
            sums = sums.picked(owners[best]).plus(
                np.arange(len(best)), self.rows.picked(rows[best], factors[best])
            )
        return stacked(found, n + self.m)

    def _variable_bounds(self, usable: Flags) -> tuple[Vectors, Floats]:
        """By key, a variable bound such as x ≤ u·y that is tighter than its own; and the least slack."""
        matrix = self.matrix.where(~self.fixed[self.matrix.keys])
        pairs = usable & (matrix.lengths == 2) & (matrix.sums(self.integer[matrix.keys]) == 1)
        entries = matrix.where(pairs[matrix.owners] & ~self.integer[matrix.keys])
        slacks = self.distances[self.n + entries.owners] / abs(entries.values)
        best = best_of_each(entries.keys, -slacks)
        keys = entries.keys[best]
        best = best[slacks[best] < self.distances[keys] - _INSIDE * self.signs[keys]]
        clearances = self.distances.copy()
        clearances[entries.keys[best]] = slacks[best]
        return self._by_key(entries, best), clearances

    def _links(self, tight: Flags, inside: Flags, own: Flags) -> Vectors:
        """By key: tight rows of a continuous variable that is off its bounds; `own` and short ones first."""
        matrix = self.matrix
        entries = matrix.where(tight[matrix.owners] & (inside & ~self.integer)[matrix.keys])
        best = best_of_each(entries.keys, (own + 1 / (1 + matrix.lengths))[entries.owners], _LINKS)
        return self._by_key(entries, best)

    def _by_key(self, entries: Vectors, places: Indices) -> Vectors:
        """These entries of the matrix, transposed."""
        return Vectors(
            self.n + self.m, self.m, entries.keys[places], entries.owners[places], entries.values[places]
        )

    def _cancelling(self, sums: Vectors, by_key: Vectors) -> tuple[Indices, Indices, Indices, Floats]:
        """Each (key, sum, row, factor) where that multiple of a row, not yet in the sum, cancels the key."""
        options = by_key.picked(sums.keys)
        places = options.owners
        new = ~sums.has(sums.owners[places], self.n + options.keys)
        places = places[new]
        factors = -sums.values[places] / options.values[new]
        return sums.keys[places], sums.owners[places], options.keys[new], factors

    def _best_divisors(self, equations: Vectors) -> tuple[Indices, Floats]:
        """The equations that give a cut, and for each the divisor that gives the deepest one."""
        sides = self._sides(equations)
        moving = equations.where(self.distances[equations.keys] > 1e-9)
        wholes = moving.where(self.integer[moving.keys] & (abs(moving.values) > 1e-6))
        sizes = abs(wholes.values)
        tried = best_of_each(wholes.owners, sizes * (1e-9 + self.fractional[wholes.keys]), _DIVISORS)
        integers = equations.where(self.integer[equations.keys] & ~self.fixed[equations.keys])
        largest = best_of_each(integers.owners, abs(integers.values))
        owners = np.concatenate([np.tile(wholes.owners[tried], 4), integers.owners[largest]])
        divisors = np.concatenate(
            [*(sizes[tried] / part for part in (1, 2, 4, 8)), abs(integers.values[largest]) * 1.001 + 1e-6]
        )
        hopeful = (wholes.sums(self.fractional[wholes.keys]) > 0)[owners]
        owners, divisors = owners[hopeful], divisors[hopeful]
        cutting = self.rounding(moving.picked(owners, 1 / divisors), sides[owners] / divisors).misses > 1e-3
        owners, divisors = owners[cutting], divisors[cutting]
        found = self.rounding(equations.picked(owners, 1 / divisors))
        depths = found.misses / (np.sqrt(found.equations.sums(found.weights**2)) + 1e-9)
        best = best_of_each(owners, depths)
        return owners[best], divisors[best]
