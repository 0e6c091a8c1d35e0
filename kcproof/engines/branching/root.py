"""The work before branching: tighter bounds and rows, rounds of cuts, and fixing by reduced costs."""

from collections.abc import Collection
from math import gcd, inf

import numpy as np

from kcproof.engines.branching import tightening
from kcproof.engines.branching.covers import violated_covers
from kcproof.engines.branching.cuts import add_cut, separate
from kcproof.engines.branching.logic_cuts import add_logic_cuts
from kcproof.engines.branching.region import LeafMultipliers, Pin, Region
from kcproof.engines.branching.restart import Restart
from kcproof.engines.branching.sketch import Scale, Sketch, fits_floats, quotient
from kcproof.engines.branching.tableau import Tableau
from kcproof.engines.lp.form import absolute
from kcproof.engines.lp.witness import lower_bound
from kcproof.model.deadline import Deadline
from kcproof.model.numbers import Exact, ceil, ratio

RESTART_FROM = 50  # fixed variables, which must also be the following share of all
RESTART_SHARE = 0.4
_ROUNDS = 30
_STALLS = 3  # rounds, in which the cuts must close 3% of the gap
_FIXING_WORK = 300_000  # multipliers and costs, over all the leaves that narrow one variable


class RootPresolve:
    """Presolve and cuts at the root, on a region with a scaled cost. Points of cost ≥ `target` may be lost.

    The search should keep the `rows` and the `cuts`. At integer points, the rows imply the cuts and the
    disjunctions `implied`.
    """

    def __init__(
        self, region: Region, scale: Scale, target: Exact | None, deadline: Deadline, cuts: Collection[int]
    ) -> None:
        self.region, self.scale, self.target, self.deadline = region, scale, target, deadline
        self.rows = [i for i in range(len(region.units)) if i not in cuts]
        self.cuts = sorted(cuts)
        self.implied: set[int] = set()
        self._cutoff: list[int] = []
        self._fixing_work = _FIXING_WORK

    def tighten(self) -> None:
        """Tighten bounds and rows by exact presolve, before any cuts are sought in floats."""
        region = self.region
        tightening.round_bounds(region)
        if self.target is not None and region.form.cost and not region.form.crossed:
            self._cut_off(self.target)
        for side in tightening.sides_of(region, [i for i in self.rows if None not in region.sides(~i)]):
            if not region.form.crossed and (row := tightening.rounded(region, side)) is not None:
                self.rows.append(row)
        tightening.propagate(region, self.rows + self._cutoff)
        self.deadline.check("tightening the bounds")
        tightening.bound_the_rest(region, self.rows + self._cutoff, self.deadline)
        if region.program.disjunctions:
            cuts, self.implied = add_logic_cuts(region, self.deadline)
            self.rows += cuts
            tightening.round_bounds(region)
        self._strengthen(set(self.rows))

    def _cut_off(self, target: Exact) -> None:
        """Cut off the points that cost `target` or more. The new row is used only to tighten bounds."""
        region = self.region
        factor = gcd(*map(int, region.form.cost.values()))
        negated = {j: -int(value) // factor for j, value in region.form.cost.items()}
        at, leaf = -ceil(ratio(target, factor)), LeafMultipliers({}, -factor)
        whole = all(region.integer[j] for j in negated)
        row = region.excluded(negated, at, leaf) if whole else region.beyond(negated, at, leaf)
        self._cutoff = [] if row is None else [row]

    def _strengthen(self, among: Collection[int]) -> dict[int, int]:
        """Replace some rows by tighter ones, and return the replacements."""
        tried = ((i, tightening.strengthen(self.region, i)) for i in self.rows if i in among)
        better = {i: row for i, row in tried if row is not None}
        self.rows = [better.get(i, i) for i in self.rows]
        return better

    def cut(self) -> Restart | None:
        """Add cuts until the bound stalls or half the time is gone. If many variables get fixed, restart."""
        region = self.region
        if region.form.crossed or not self.rows or not fits_floats(region):
            return None
        deadline = self.deadline.within(self.deadline.remaining / 2)
        sketch = Sketch(region, self.scale, self.rows + self.cuts)
        goal = inf if self.target is None else quotient(self.target, self.scale.unit)
        values: list[float] = []
        while (value := sketch.solve(deadline.remaining)) is not None and value < goal:
            if not sketch.highs.getNumNz():  # HiGHS then has no basis matrix, and crashes if asked for it
                break
            values.append(value)
            tableau, own, since = Tableau(sketch), set(self.rows), len(region.tightened)
            slacks = tableau.distances[tableau.n :].tolist()
            loose = {i for i, slack in zip(sketch.rows, slacks) if slack > 1e-6 and i not in own}
            pins = self._pin_by_reduced_costs(sketch, tableau, goal - value)
            if self._is_worth_a_restart(pins):
                rows = [i for i in sketch.rows if i not in loose]
                return Restart(region, self.scale.factor, rows, own, pins)
            last = len(values) > _ROUNDS or deadline.passed or _stalled(values, goal)
            added = [] if last else self._separate(tableau)
            region.fix(pins)
            if not region.form.crossed:
                tightening.propagate(region, self.rows + self._cutoff, since)
            changed = sorted(set(region.tightened[since:]))
            better = self._strengthen(region.rows_with(changed))
            added += better.values()
            sketch.drop([*loose, *better])
            sketch.add(added)
            for j in changed:
                sketch.follow(j)
            if last or region.form.crossed or not (added or changed):
                break
        own = set(self.rows)
        self.cuts = [i for i in sketch.rows if i not in own]
        return None

    def _is_worth_a_restart(self, pins: dict[int, Pin]) -> bool:
        region, n = self.region, len(self.region.integer)
        fixed = len(pins) + sum(map(region.is_fixed, range(n)))
        is_possible = not region.program.disjunctions and not region.form.crossed
        return is_possible and max(RESTART_FROM, RESTART_SHARE * n) <= fixed < n

    def _separate(self, tableau: Tableau) -> list[int]:
        region, sketch, matrix = self.region, tableau.sketch, tableau.matrix
        own = set(self.rows)
        usable = np.array([i in own for i in sketch.rows])
        candidates = separate(tableau, usable)
        sizes = abs(matrix.values)
        is_uneven = matrix.sums(sizes != sizes[matrix.starts[matrix.owners]]) > 0
        knapsacks = usable & is_uneven & (matrix.sums(tableau.fractional[matrix.keys]) > 0)
        rows = [sketch.rows[k] for k in np.flatnonzero(knapsacks).tolist()]
        added: list[int | None] = [*sketch.violated_again(tableau.values)]
        for cover in list(violated_covers(region, rows, tableau.values.tolist())):
            if not region.form.crossed:
                added.append(region.excluded(cover.form, cover.at, cover.leaf))
        for candidate in candidates:
            if not region.form.crossed:
                added.append(add_cut(tableau, candidate))
        tightening.round_bounds(region)
        return [row for row in added if row is not None]

    def _pin_by_reduced_costs(self, sketch: Sketch, tableau: Tableau, gap: float) -> dict[int, Pin]:
        """Reduced-cost fixing: pin each integer variable whose first step from its bound reaches the target.

        A variable that needs a few steps to reach it gets a tighter bound.
        """
        region, form, n = self.region, self.region.form, tableau.n
        solution = sketch.solution()
        prices = abs(np.array(solution.col_dual))
        ranges = np.minimum(tableau.upper[:n] - tableau.lower[:n], 1e30)
        hopeful = np.flatnonzero(tableau.integer[:n] & (prices * np.ceil(ranges / 2) >= gap))
        if self.target is None or not len(hopeful):
            return {}
        duals = sketch.rounded(solution.row_dual)
        bound = lower_bound(form, duals, form.cost)
        if bound is None or bound >= self.target:
            return {}
        reduced, unit = form.reduced_costs(duals, form.cost)
        missing, signs = ceil(self.target - bound), {}
        for j in hopeful.tolist():
            price = reduced.get(j, 0)
            sign = 1 if price > 0 else -1
            near, far = region.sides(j)[::sign]
            if not price or not isinstance(near, int):
                continue
            steps = 1 if absolute(price) >= missing * unit else ceil(ratio(missing * unit, absolute(price)))
            if steps == 1:
                signs[j] = sign
            elif self._fixing_work > 0 and (far is None or 2 * (steps - 1) < sign * (far - near)):
                region.excluded({j: -sign}, -sign * near - steps, LeafMultipliers(duals))
                self._fixing_work -= len(duals) + len(form.cost)
        return region.pinned(signs, LeafMultipliers(duals, -missing)) if signs else {}


def _stalled(values: list[float], goal: float) -> bool:
    """Whether the last rounds gained little, compared with the remaining gap or else with the total gain."""
    if len(values) <= _STALLS:
        return False
    gap = goal - values[-1] if goal < inf else values[-1] - values[0]
    return values[-1] - values[-1 - _STALLS] <= 0.03 * gap
