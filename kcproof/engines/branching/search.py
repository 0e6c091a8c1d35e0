"""Depth-first branch and bound below one node, for a limited number of nodes.

HiGHS solves each node in floats. A leaf is kept only if its rounded multipliers pass an exact test, and
where they do not, or the point seems integral, the node is solved exactly.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf

import numpy as np
from flint import fmpq
from highspy import HighsSolution
from numpy.typing import NDArray

from kcproof.engines.branching import steps
from kcproof.engines.branching.cases import AlternativeBranch, DisjunctiveRelaxation, Limit, scaled_sides
from kcproof.engines.branching.node import Node
from kcproof.engines.branching.problem import (
    Branch,
    FixingBranch,
    Incumbent,
    OpenNode,
    Path,
    Problem,
    Subtree,
)
from kcproof.engines.branching.pseudocosts import Pseudocosts
from kcproof.engines.branching.region import LeafMultipliers, Region
from kcproof.engines.branching.sketch import PLACES, Sketch, quotient
from kcproof.engines.branching.steps import Step
from kcproof.engines.lp.engine import Solver
from kcproof.engines.lp.form import Entries, IntOrRationalVector, absolute, lean
from kcproof.engines.lp.outcomes import Infeasible, Optimal
from kcproof.engines.lp.scaling import Floats
from kcproof.engines.lp.witness import lower_bound
from kcproof.model.deadline import Deadline
from kcproof.model.numbers import ONE, Exact, ceil, floor

_INTEGRAL = 1e-5, 2e-8  # how far from an integer a value must be to be split, at first and as a last resort
_MANY_EXACT = 20  # nodes solved exactly, if they are also a quarter of all
RESTING_FROM = 4  # variables that reduced costs fix at a node; they must also be the following share
RESTING_SHARE = 0.15  # of the integer variables that are not fixed yet
_RAY_PLACES = 12
_RELIABLE = 4  # observations, after which a pseudocost is trusted
_PROBES = 12  # variables tried at one node
_PATIENCE = 4  # of which so many in a row may fail to be the best
_PROBE_ITERATIONS = 40


@dataclass(frozen=True, slots=True)
class _Move:
    """A branch, as pseudocosts see it: it moves `up` or down by `distance`, from the bound `estimate`.

    Its gain is recorded in `column`. If the parent's `duals` are given, they may close the branch with no LP.
    """

    column: int
    up: bool
    distance: float
    estimate: float
    duals: Sequence[float] | None = None


@dataclass(frozen=True, slots=True)
class _Branching:
    """A `step` of the tree, and the branches that it opens, in order."""

    step: Step
    branches: list[tuple[Branch, _Move | None]]


class Search:
    """A depth-first search, with its `best` point, its `pseudocosts` and a count of `nodes`.

    `weakest` is the least bound of a leaf that was solved exactly. A caller may lend it the program's
    `cases`, and a `solver` of their LP; `leave` restores that solver's bounds.
    """

    def __init__(
        self,
        problem: Problem,
        best: Incumbent | None,
        pseudocosts: Pseudocosts,
        deadline: Deadline,
        solver: Solver | None = None,
        cases: DisjunctiveRelaxation | None = None,
    ) -> None:
        self.problem, self.pseudocosts, self.deadline = problem, pseudocosts, deadline
        self.nodes = 0
        self.weakest: fmpq | None = None
        program, cost = problem.program, problem.goal.cost
        self._integers = np.array([j for j, v in enumerate(program.variables) if v.integer], np.intp)
        self._cases = cases or DisjunctiveRelaxation(program)
        self._node = Node(self._cases)
        self._stale: set[int] = set()  # keys whose bounds the solver has not been told
        self._unsketched: set[int] = set()  # the same for the sketch
        self._solver, self._sketch = solver, None
        self._unit: Exact = max(map(abs, cost.values()), default=ONE) / 1000  # what an estimate counts
        if solver is not None:
            solver.set_objective(cost)
        if problem.floats and problem.scale is not None:
            region = Region(self._cases.lp)
            region.form.cost = {j: lean(value * problem.factor) for j, value in cost.items()}
            self._sketch = Sketch(region, problem.scale, range(len(region.units)))
            self._unit = problem.scale.unit / problem.factor
        self._exact_nodes = 0
        self._take(best)

    def _take(self, best: Incumbent | None) -> None:
        self.best = best
        self._target = self.problem.goal.target(None if best is None else best.value)
        self._goal = inf if self._target is None else quotient(self._target, self._unit)

    @property
    def refuted(self) -> bool:
        return self.best is not None and self.problem.goal.is_refuted(self.best.value)

    def explore(self, path: Path, nodes: int) -> tuple[list[Step], list[Path]]:
        """Search below `path` until `nodes` or a refutation. Returns the proof steps and the open nodes."""
        tree: list[Step] = []
        stack: list[tuple[Path, _Move | None]] = [(path, None)]
        while stack and self.nodes < nodes and not self.refuted:
            self.deadline.check("branching")
            path, move = stack.pop()
            self._enter(path)
            found = self._by_bounds(move)
            if found is None:
                self.nodes += 1
                found = self._estimated(move, tree) or self._exact(move)
                path = self._node.path
            if isinstance(found, _Branching):
                tree.append(found.step)
                stack += (((*path, branch), move) for branch, move in reversed(found.branches))
            else:
                tree.append(found)
        return tree, [path for path, _ in reversed(stack)]

    def postpone(self, paths: list[Path]) -> Subtree:
        """Bound each of these nodes by one leaf. A node whose bound is below the target stays `OpenNode`."""
        return [self._postponed(path) for path in paths]

    def leave(self) -> None:
        self._enter(())
        self._synchronized()

    def _enter(self, path: Path) -> None:
        changed = self._node.enter(path)
        self._stale.update(changed)
        self._unsketched.update(changed)

    def _sketched(self) -> Sketch | None:
        """The sketch, if there is one, with the bounds of the node."""
        if (sketch := self._sketch) is not None:
            for key in sorted(self._unsketched):
                sides = self._node.sides(key)
                sketch.region.form.bound(
                    key, *(sides if key >= 0 else scaled_sides(sides, sketch.region.units[~key]))
                )
                sketch.follow(key)
        self._unsketched.clear()
        return sketch

    def _synchronized(self) -> Solver:
        if self._solver is None:
            self._solver = Solver(self._cases.lp)
            self._solver.set_objective(self.problem.goal.cost)
        for key in sorted(self._stale):
            if key >= 0:
                self._solver.set_bounds(key, *self._node.sides(key))
            else:
                self._solver.set_sides(~key, *self._node.sides(key))
        self._stale.clear()
        return self._solver

    def _split(self, j: int, at: int, up_first: bool, down: _Move, up: _Move) -> _Branching:
        """x_j ≤ at, or x_j ≥ at + 1."""
        form, below, above = self._form(j), ((j, -1, -at), down), ((j, 1, at + 1), up)
        if up_first and len(form) == 1:
            return _Branching(steps.split({i: -value for i, value in form.items()}, -at - 1), [above, below])
        return _Branching(steps.split(form, at), [below, above])

    def _fractional_split(self, j: int, at: int, part: float, estimate: float, up_first: bool) -> _Branching:
        """Split x_j, whose value is `at` + `part`."""
        down, up = _Move(j, False, part, estimate), _Move(j, True, 1 - part, estimate)
        return self._split(j, at, up_first, down, up)

    def _by_bounds(self, move: _Move | None) -> Step | _Branching | None:
        """Close the node, or branch on a forced alternative, if the bounds alone allow it; otherwise None."""
        if self._node.crossed:
            return steps.empty({})
        if (forced := self._node.forced()) is None:
            return None
        d, count = forced.disjunction, len(self._cases.limits[forced.disjunction])
        return _Branching(steps.cases(d), [(AlternativeBranch(d, k), move) for k in range(count)])

    def _disjunction_split(self, d: int, estimate: float, distances: Sequence[float]) -> _Branching:
        """Branch on disjunction d: on the integer variable that switches it, or else on its alternatives."""
        column = len(self.problem.program.variables) + d
        if (guard := self._cases.guard_split(d, self._node.sides)) is not None:
            k, j, at, holds_above = guard
            others = min((far for i, far in enumerate(distances) if i != k), default=1.0)
            holds, fails = (
                _Move(column, k > 0, distances[k], estimate),
                _Move(column, k == 0, others, estimate),
            )
            down, up = (fails, holds) if holds_above else (holds, fails)
            return self._split(j, at, not holds_above, down, up)
        moves = (_Move(column, k > 0, far, estimate) for k, far in enumerate(distances))
        return _Branching(steps.cases(d), [(AlternativeBranch(d, k), move) for k, move in enumerate(moves)])

    def _probed(self, sketch: Sketch, branch: Branch) -> float:
        """An estimate of the bound of a branch, with the alternatives that it forces."""
        path = self._node.path
        self._enter((*path, branch))
        while not self._node.crossed and (forced := self._node.forced()) is not None:
            self._enter((*self._node.path, forced))
        self._sketched()
        estimate = inf if self._node.crossed else sketch.estimate(_PROBE_ITERATIONS)
        self._enter(path)
        return estimate

    def _choose_disjunction(self, sketch: Sketch, values: Floats, estimate: float) -> _Branching | None:
        """Branch on the violated disjunction that raises the bound most. Little-known ones are probed."""
        cases, pseudocosts, n = self._cases, self.pseudocosts, len(self.problem.program.variables)
        distances = cases.distances(values)
        violated = cases.violated(distances, self._node.decided)
        if not len(violated):
            return None
        scores = cases.scores(distances, pseudocosts.rates(n + np.arange(len(cases.limits))))
        best, best_score, failures = None, -1.0, 0
        for d in violated[np.argsort(-scores[violated], kind="stable")[:_PROBES]].tolist():
            found, score = self._disjunction_split(d, estimate, distances[cases.span(d)].tolist()), scores[d]
            unreliable = pseudocosts.counts[:, n + d].min() < _RELIABLE
            if unreliable and len(violated) > 1 and len(found.branches) <= _PROBES:
                bounds = [self._probed(sketch, branch) for branch, _ in found.branches]
                for bound, (_, move) in zip(bounds, found.branches):
                    self._learn(move, bound)
                if sum(bound < self._goal for bound in bounds) <= 1:
                    return found
                score = _score([self._gain(estimate, bound) for bound in bounds])
            failures += 1
            if score > best_score:
                best, best_score, failures = found, score, 0
            if failures >= _PATIENCE or not unreliable:
                break
        return best

    def _form(self, j: int) -> Entries:
        """The form that variable j stands for: x_j itself, or a form of the lattice."""
        lattice = self.problem.lattice
        return {j: 1} if lattice is None or j < lattice.first else lattice.forms[j - lattice.first]

    @cached_property
    def _largest(self) -> int:
        """The largest absolute coefficient in the rows and the cost, rounded up."""
        forms = [self.problem.goal.cost, *(row.coefficients for row in self.problem.program.constraints)]
        return ceil(max((abs(value) for form in forms for value in form.values()), default=ONE))

    def _placed(self, multipliers: Entries, factor: Exact = 1) -> IntOrRationalVector:
        """Multipliers of the program's rows, at the checker's positions.

        That of a form's equation goes to the last split that bounded the form on that side. That of
        a disjunction's row goes to the place where the path assumed it. A sum of resting variables gets a
        multiplier above every reduced cost, and then the leaf proves as much as if they were fixed.
        """
        problem, positions = self.problem, self.problem.positions
        placed = {positions[k]: y * factor for k, y in multipliers.items() if k < len(positions)}
        if problem.lattice is not None:
            first, last = problem.lattice.first, {}
            splits = (branch for branch in self._node.path if isinstance(branch, tuple))
            rows = (branch for branch in splits if len(self._form(branch[0])) > 1)
            for position, (j, sign, _) in enumerate(rows, problem.count):
                last[j, sign] = position
            for k, y in multipliers.items():
                if k >= len(positions) and len(self._form(j := first + k - len(positions))) > 1:
                    placed[last[j, 1 if y > 0 else -1]] = y * factor
        elif len(placed) < len(multipliers):
            taken = (
                self._cases.limits[c.disjunction][c.alternative]
                for c in self._node.path
                if isinstance(c, AlternativeBranch)
            )
            assumed = (~limit.key for limits in taken for limit in limits if limit.key < 0)
            where = {k: position for position, k in enumerate(assumed, problem.count)}
            placed |= {where[k]: y * factor for k, y in multipliers.items() if y and k >= len(positions)}
        elif sums := sum(isinstance(branch, FixingBranch) for branch in self._node.path):
            outweighing = ceil(self._largest * (problem.factor + sum(map(absolute, placed.values()))))
            placed |= dict.fromkeys(range(problem.count, problem.count + sums), outweighing)
        return placed

    def _estimated(self, move: _Move | None, tree: list[Step]) -> Step | _Branching | None:
        """Solve the node in floats, and return a leaf or a branching; None if it needs an exact LP.

        Steps that narrow the node are added to the `tree` first.
        """
        sketch = self._sketched()
        if sketch is not None and (leaf := self._by_parent(sketch, move)):
            return leaf
        if sketch is None or (estimate := sketch.solve(self.deadline.remaining)) is None:
            return None
        self._learn(move, estimate)
        if estimate == inf:
            return self._empty_leaf(sketch)
        if estimate >= self._goal - 1e-9 * (1 + abs(estimate)):
            for bound, duals in self._bounds(sketch):
                if self._target is not None and bound >= self._target:
                    return steps.bound(self._as_written(sketch, duals))
            return None
        solution = sketch.solution()
        point = np.array(solution.col_value)
        if self._cases.limits and (found := self._choose_disjunction(sketch, point, estimate)):
            return self._with_duals(found, solution, point, estimate)
        values = point[self._integers]
        floors = np.floor(values)
        for tolerance in _INTEGRAL:
            fractional = (abs(values - floors - 0.5) < 0.5 - tolerance) & (abs(values) < 1e14 * tolerance)
            if fractional.any():
                tree += self._rest(sketch, solution, self._goal - estimate)
                return self._choose(sketch, self._integers[fractional], values[fractional], estimate)
        return None

    def _rest(self, sketch: Sketch, solution: HighsSolution, gap: float) -> list[Step]:
        """If reduced costs fix many variables, enter the branch that fixes them. Returns its proof steps."""
        if self._target is None or self._cases.limits:
            return []
        lower, upper = sketch.bounds.T
        moving = self._integers[(lower < upper)[self._integers]]
        prices = np.array(solution.col_dual)[moving]
        dear = abs(prices) > gap * 1.001 + 1e-6
        if np.count_nonzero(dear) < max(RESTING_FROM, RESTING_SHARE * len(moving)):
            return []
        form, duals = sketch.region.form, sketch.rounded(solution.row_dual)
        signs = dict(zip(moving[dear].tolist(), np.where(prices[dear] > 0, 1, -1).tolist()))
        ends = {
            j: end for j, sign in signs.items() if isinstance(end := sketch.region.sides(j)[sign < 0], int)
        }
        if len(ends) < 2:
            return []
        total, at = {j: -signs[j] for j in ends}, -sum(signs[j] * end for j, end in ends.items()) - 1
        price = int((gap * 1.0005 + 5e-7) * 10**PLACES) * 10**sketch.scale.digits
        bound = sketch.region.bound(LeafMultipliers(duals, -price), form.cost, total, at)
        if bound is None or bound < self._target * self.problem.factor:
            return []
        place = self.problem.count + sum(isinstance(branch, FixingBranch) for branch in self._node.path)
        leaf = steps.bound(self._as_written(sketch, duals) | {place: -price})
        self._enter((*self._node.path, FixingBranch([Limit(j, end, end) for j, end in ends.items()])))
        self._sketched()
        return [steps.split(total, at), leaf]

    def _with_duals(
        self, found: _Branching, solution: HighsSolution, point: Floats, estimate: float
    ) -> _Branching:
        """Hand a node's duals to each branch that its reduced costs seem to close, to save that LP."""
        prices, branches = solution.col_dual, []
        for branch, move in found.branches:
            rise = 0.0
            for j, lower, upper in self._node.limits(branch):
                if j >= 0 and prices[j] and (side := lower if prices[j] > 0 else upper) is not None:
                    rise += max(0.0, prices[j] * (quotient(side, 1) - point[j]))
            closes = move is not None and estimate + rise >= self._goal
            branches.append((branch, replace(move, duals=solution.row_dual) if move and closes else move))
        return _Branching(found.step, branches)

    def _by_parent(self, sketch: Sketch, move: _Move | None) -> Step | None:
        if move is None or move.duals is None or self._target is None:
            return None
        form, duals = sketch.region.form, sketch.rounded(move.duals)
        bound = lower_bound(form, duals, form.cost)
        if bound is None or bound / self.problem.factor < self._target:
            return None
        self._learn(move, self._goal)
        return steps.bound(self._as_written(sketch, duals))

    def _as_written(self, sketch: Sketch, multipliers: Entries) -> IntOrRationalVector:
        units = sketch.region.units
        return self._placed({k: y * units[k] for k, y in multipliers.items()})

    def _empty_leaf(self, sketch: Sketch) -> Step | None:
        if (ray := sketch.ray()) is None:
            return None
        for multipliers in sketch.near(ray, _RAY_PLACES):
            bound = lower_bound(sketch.region.form, multipliers, {})
            if bound is not None and bound > 0:
                return steps.empty(self._as_written(sketch, multipliers))
        return None

    def _bounds(self, sketch: Sketch) -> Iterator[tuple[fmpq, Entries]]:
        """Exact bounds on the cost, with multipliers near HiGHS's duals."""
        form = sketch.region.form
        for multipliers in sketch.near(sketch.solution().row_dual):
            if (bound := lower_bound(form, multipliers, form.cost)) is not None:
                yield bound / self.problem.factor, multipliers

    def _learn(self, move: _Move | None, estimate: float) -> None:
        if move is not None:
            self.pseudocosts.record(move.column, move.up, move.distance, self._gain(move.estimate, estimate))

    def _gain(self, before: float, after: float) -> float:
        """The bound's rise from `before` to `after`, capped at the goal. An infinite rise is made finite."""
        reached = min(after, self._goal)
        return reached - before if reached < inf else 1 + abs(before) / 100

    def _choose(
        self, sketch: Sketch, variables: NDArray[np.intp], values: Floats, estimate: float
    ) -> _Branching | None:
        """Branch on the variable that raises the bound most. Unreliable pseudocosts get strong branching."""
        parts, pseudocosts = values - np.floor(values), self.pseudocosts
        scores = pseudocosts.gains(variables, parts).prod(axis=0)
        best, best_score, probes, failures = None, -1.0, 0, 0
        for k in np.argsort(-scores, kind="stable").tolist():
            j, at, part, score = int(variables[k]), int(np.floor(values[k])), float(parts[k]), scores[k]
            lower, upper = sketch.bounds[j].tolist()
            if not lower <= at < upper:
                continue
            if pseudocosts.counts[:, j].min() < _RELIABLE and len(variables) > 1:
                down = sketch.probe(j, lower, at, _PROBE_ITERATIONS)
                up = sketch.probe(j, at + 1, upper, _PROBE_ITERATIONS)
                sketch.follow(j)
                gains = self._gain(estimate, down), self._gain(estimate, up)
                pseudocosts.record(j, False, part, gains[0])
                pseudocosts.record(j, True, 1 - part, gains[1])
                if max(down, up) >= self._goal:
                    return self._fractional_split(j, at, part, estimate, up >= self._goal)
                score = max(gains[0], 1e-6) * max(gains[1], 1e-6)
                probes += 1
            failures += 1
            if score > best_score:
                best, best_score, failures = (
                    self._fractional_split(j, at, part, estimate, part > 0.5),
                    score,
                    0,
                )
            if probes >= _PROBES or failures >= _PATIENCE:
                break
        return best

    def _exact(self, move: _Move | None) -> Step | _Branching:
        self._exact_nodes += 1
        if self._sketch is not None and self._exact_nodes == _MANY_EXACT > self.nodes // 4:
            self._sketch.loosen(self.problem.cuts)  # they leave a gap that is too small for floats to see
        outcome = self._synchronized().solve(self.deadline)
        estimate = quotient(outcome.value, self._unit) if isinstance(outcome, Optimal) else inf
        if self._sketch is None and move is not None and abs(move.estimate) < inf:
            self._learn(move, estimate)
        if isinstance(outcome, Infeasible):
            return steps.empty(self._placed(outcome.multipliers))
        assert isinstance(outcome, Optimal), "the relaxation is bounded"
        if self._target is None or outcome.value < self._target:
            x, lattice = outcome.point, self.problem.lattice
            estimate = max(-1e200, min(estimate, 1e200))
            if (d := self._cases.broken_at(x, self._node.decided)) is not None:
                return self._disjunction_split(d, estimate, [1.0] * len(self._cases.limits[d]))
            variables = [j for j in self._integers.tolist() if x[j].q != 1]
            if variables:
                parts = np.array([quotient(x[j] - floor(x[j]), 1) for j in variables])
                scores = self.pseudocosts.gains(np.array(variables), parts).prod(axis=0)
                k = 0 if lattice is not None and variables[0] >= lattice.first else int(scores.argmax())
                j, part = variables[k], float(parts[k])
                return self._fractional_split(j, floor(x[j]), part, estimate, part > 0.5)
            self._take(Incumbent(x if lattice is None else lattice.integer_point(x), outcome.value))
        self.weakest = outcome.value if self.weakest is None else min(self.weakest, outcome.value)
        return steps.bound(self._placed(outcome.duals, self.problem.factor))

    def _postponed(self, path: Path) -> Step | OpenNode:
        self.deadline.check("branching")
        self._enter(path)
        if self._node.crossed:
            return steps.empty({})
        sketch, found = self._sketched(), None
        if sketch is not None and (estimate := sketch.solve(self.deadline.remaining)) is not None:
            if estimate < inf:
                found = next(
                    ((b, self._as_written(sketch, duals)) for b, duals in self._bounds(sketch)), None
                )
            elif leaf := self._empty_leaf(sketch):
                return leaf
        if found is None:
            outcome = self._synchronized().solve(self.deadline)
            if isinstance(outcome, Infeasible):
                return steps.empty(self._placed(outcome.multipliers))
            assert isinstance(outcome, Optimal), "the relaxation is bounded"
            found = outcome.value, self._placed(outcome.duals, self.problem.factor)
        bound, leaf = found[0], steps.bound(found[1])
        return leaf if self._target is not None and bound >= self._target else OpenNode(path, bound, leaf)


def _score(gains: Sequence[float]) -> float:
    """The product of the two least gains. With fewer than two branches, nothing is lost by branching."""
    if len(gains) < 2:
        return inf
    least, second = sorted(gains)[:2]
    return max(least, 1e-12) * max(second, 1e-12)
