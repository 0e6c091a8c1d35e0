"""Points and rays of the hull of a program's solutions, from the oracle in the extended space."""

from collections.abc import Sequence

from flint import fmpq

from kcproof.engines.branching.steps import Tree
from kcproof.engines.hulls.oracles import Optimizer
from kcproof.engines.hulls.vectors import Vector, dot
from kcproof.engines.lp.outcomes import Unbounded
from kcproof.engines.oracle import Oracle, Proof
from kcproof.model.deadline import Deadline
from kcproof.model.linear import LinearProgram, Point, meets_marks, without_logic


class SolutionOptimizer(Optimizer):
    """Optimises over the hull of a program's solutions, of which `first` is one.

    It keeps a solution for each point that it returns, and a proof tree for each row that is valid.
    With disjunctions, the relaxation may have extra rays, so every question goes to the exact search.
    For each ray that it returns, it then keeps a solution and a direction from there to other solutions.
    """

    def __init__(self, program: LinearProgram, kept: Sequence[int], first: Point, deadline: Deadline) -> None:
        super().__init__(without_logic(program), kept, deadline)
        self.work *= 12
        self.solutions: dict[Vector, Point] = {}
        self.directions: dict[Vector, tuple[Point, Point]] = {}
        self.trees: dict[Vector, Tree] = {}
        self._oracle, self._first = Oracle(program, deadline), first
        if not program.disjunctions:
            self._noted(first)

    def _noted(self, solution: Point) -> Vector:
        vector = self.vector(solution)
        self.solutions.setdefault(vector, solution)
        return vector

    def _minimum(self, form: Sequence[int]) -> tuple[Vector, Tree]:
        found = self._oracle.minimum(self.cost(form))
        assert found.point is not None
        if found.ray is None:
            return self._noted(found.point), found.tree
        vector = self.vector(found.ray, ray=True)
        self.directions.setdefault(vector, (found.point, found.ray))
        return vector, found.tree

    def lowest(self, form: Sequence[int]) -> Vector:
        """A point where the form is probably least, or a ray along which it falls."""
        if self._oracle.program.disjunctions:
            return self._minimum(form)[0]
        outcome = self.solve(form)
        if isinstance(outcome, Unbounded):
            return self.vector(outcome.ray, ray=True)
        if meets_marks(self.program.variables, outcome.point):
            return self._noted(outcome.point)
        solution = self._oracle.hint_near(outcome.point, self.cost(form)) if any(form) else None
        return self._noted(self._first if solution is None else solution)

    def beyond(self, row: Vector) -> Vector | None:
        if row in self.trees:
            return None
        if self._oracle.program.disjunctions:
            vector, tree = self._minimum(row[1:])
            if dot(vector, row) < 0:
                return vector
            self.trees[row] = tree
            return None
        outcome, cost, least = self.solve(row[1:]), self.cost(row[1:]), fmpq(-row[0])
        if isinstance(outcome, Unbounded):
            return self.lowest(row[1:])
        answer = self._oracle.relax(cost, least, outcome) or self._oracle.prove(cost, least)
        if isinstance(answer, Proof):
            self.trees[row] = answer.tree
            return None
        farthest = self.lowest(row[1:])
        return farthest if dot(farthest, row) < 0 else self._noted(answer.point)
