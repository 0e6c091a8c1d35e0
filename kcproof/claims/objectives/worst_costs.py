"""The costs at which one vertex of the relaxation is furthest from the integer points.

An LP finds the worst costs against the integer points that are known. Either a better integer point turns
up for those costs, or a tree proves that there is none. The LP's duals are an average of integer points
that is within the ratio of the vertex, at all costs.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq

from kcproof.claims.shared.questions import Projection
from kcproof.engines.branching.steps import Tree
from kcproof.engines.hulls.vectors import integral, sparse
from kcproof.engines.lp.engine import Solver
from kcproof.engines.lp.outcomes import Infeasible, Optimal
from kcproof.engines.oracle import Answer, Oracle, Proof
from kcproof.model.deadline import Deadline
from kcproof.model.linear import Constraint, LinearProgram, Point, Sparse, Variable, dot
from kcproof.model.numbers import ONE, ZERO


@dataclass(frozen=True)
class Average:
    """An average of integer points: `weights` that sum to 1, and `multipliers` on the rows of the cone."""

    weights: Sparse
    multipliers: Sparse


@dataclass(frozen=True)
class BadCosts:
    """Whole `costs` on the kept variables. The `tree` proves that no integer point is better than `integer`.

    `ratio` compares that with the cost of the `vertex`; it is None if it is infinite.
    """

    costs: Sparse
    vertex: Point
    integer: fmpq
    tree: Tree
    ratio: fmpq | None


@dataclass
class CostSearch:
    """Finds the worst costs for a vertex. `solutions` are the integer points so far; it needs one to start.

    The kept variables are ≥ 0, and they are bounded if the model maximises.
    """

    projection: Projection
    cone: Sequence[Sparse]
    solutions: list[Point]
    deadline: Deadline

    @cached_property
    def _oracle(self) -> Oracle:
        return Oracle(self.projection.program, self.deadline)

    @property
    def _maximize(self) -> bool:
        return self.projection.program.maximize

    def examine(self, vertex: Point, enough: fmpq) -> tuple[Average | None, BadCosts | None]:
        """The vertex's average, if its ratio is finite; and its worst costs, if that exceeds `enough`."""
        solver = self._solver(vertex)
        while True:
            self.deadline.check("looking for the worst costs")
            outcome = solver.solve(self.deadline)
            assert not isinstance(outcome, Infeasible)
            ratio, average = (
                (outcome.value, self._average(outcome)) if isinstance(outcome, Optimal) else (None, None)
            )
            if ratio is not None and ratio <= enough:
                return average, None
            direction = outcome.point if isinstance(outcome, Optimal) else outcome.ray
            costs = sparse(integral(direction[: len(vertex)]))
            values = [dot(costs, self.projection.shadow(solution)) for solution in self.solutions]
            best = max(values) if self._maximize else min(values)
            found = self._better_than(best, costs)
            if isinstance(found, Proof):
                return average, BadCosts(costs, vertex, best, found.tree, ratio)
            self.solutions.append(found.point)
            solver.add_constraint(self._row_of(found.point))

    def _solver(self, vertex: Point) -> Solver:
        """The LP over the costs and t. Its rows are one that scales the costs, the cone, and the solutions.

        To minimise: the greatest t ≤ c·z for all solutions z, where c·vertex ≤ 1.
        To maximise: the greatest c·vertex, where c·z ≤ t ≤ 1 for all solutions z.
        """
        count = len(vertex)
        variables = [*[Variable("")] * count, Variable("", None)]
        on_vertex, on_t = {k: value for k, value in enumerate(vertex) if value}, {count: ONE}
        scaled, objective = (on_t, on_vertex) if self._maximize else (on_vertex, on_t)
        rows = [Constraint("", scaled, None, ONE), *(Constraint("", row, ZERO, None) for row in self.cone)]
        rows += map(self._row_of, self.solutions)
        return Solver(LinearProgram(tuple(variables), tuple(rows), objective, maximize=True))

    def _row_of(self, solution: Point) -> Constraint:
        shadow = self.projection.shadow(solution)
        row = {k: value for k, value in enumerate(shadow) if value} | {len(shadow): -ONE}
        return Constraint("", row, None, ZERO) if self._maximize else Constraint("", row, ZERO, None)

    def _average(self, outcome: Optimal) -> Average:
        first = 1 + len(self.cone)
        sizes = {i: abs(dual) for i, dual in outcome.duals.items()}
        weights = {i - first: size for i, size in sizes.items() if i >= first}
        multipliers = {i - 1: size for i, size in sizes.items() if 0 < i < first}
        total = sum(weights.values(), ZERO)
        return Average({k: weight / total for k, weight in weights.items()} or {0: ONE}, multipliers)

    def _better_than(self, best: fmpq, costs: Sparse) -> Answer:
        """An integer point whose cost is better than `best`, or the proof that there is none."""
        sign = -1 if self._maximize else 1
        cost = {self.projection.kept[k]: sign * value for k, value in costs.items()}
        return self._oracle.guess(cost, sign * best, best=True) or self._oracle.prove(cost, sign * best)
