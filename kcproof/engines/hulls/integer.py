"""The oracle of an integer hull: branch and bound in the extended space."""

from collections.abc import Sequence
from dataclasses import replace

from flint import fmpq

from kcproof.engines.branching.guessing import PointGuesser
from kcproof.engines.branching.proving import Prover
from kcproof.engines.branching.steps import Tree
from kcproof.engines.hulls.oracles import Optimizer
from kcproof.engines.hulls.vectors import Vector, dot
from kcproof.engines.lp.outcomes import Unbounded
from kcproof.engines.oracle import Oracle, Proof
from kcproof.model.deadline import Deadline
from kcproof.model.linear import LinearProgram, Point, Sparse, meets_marks, without_logic
from kcproof.model.numbers import floor

NODES = 200
REACH = 200


class Hints:
    """Finds good integer points by a short search in HiGHS, after bounding any unbounded integer variable."""

    def __init__(self, program: LinearProgram, deadline: Deadline) -> None:
        self._program, self._deadline = program, deadline
        self._open = [j for j, v in enumerate(program.variables) if v.integer and None in (v.lower, v.upper)]
        self._guesser = None if self._open else PointGuesser(program)

    def near(self, relaxed: Point, cost: Sparse) -> Point | None:
        """A cheap integer point, or None. A missing bound of an integer is put at `REACH` from `relaxed`."""
        variables = list(self._program.variables)
        for j in self._open:
            own, middle = variables[j], fmpq(floor(relaxed[j]))
            lower = middle - REACH if own.lower is None else own.lower
            variables[j] = replace(own, lower=lower, upper=middle + REACH if own.upper is None else own.upper)
        guesser = self._guesser or PointGuesser(replace(self._program, variables=tuple(variables)))
        return guesser.best(cost, self._deadline, NODES)


class IntegerOptimizer(Optimizer):
    """Optimises over the hull of a program's integer points, of which `first` is one.

    It keeps an integer solution for each point that it returns, and a proof tree for each row that is valid.
    """

    def __init__(self, program: LinearProgram, kept: Sequence[int], first: Point, deadline: Deadline) -> None:
        super().__init__(program, kept, deadline)
        self.work *= 12
        self.solutions: dict[Vector, Point] = {}
        self.trees: dict[Vector, Tree] = {}
        self._oracle, self._hints = Oracle(program, deadline), Hints(program, deadline)
        self._first = self._noted(first)

    def _noted(self, solution: Point) -> Vector:
        vector = self.vector(solution)
        self.solutions.setdefault(vector, solution)
        return vector

    def lowest(self, form: Sequence[int]) -> Vector:
        """A point where the form is probably least, or a ray along which it falls."""
        outcome = self.solve(form)
        if isinstance(outcome, Unbounded):
            return self.vector(outcome.ray, ray=True)
        if meets_marks(self.program.variables, outcome.point):
            return self._noted(outcome.point)
        solution = self._hints.near(outcome.point, self.cost(form)) if any(form) else None
        return self._first if solution is None else self._noted(solution)

    def beyond(self, row: Vector) -> Vector | None:
        if row in self.trees:
            return None
        outcome, cost, least = self.solve(row[1:]), self.cost(row[1:]), fmpq(-row[0])
        if isinstance(outcome, Unbounded):
            return self.lowest(row[1:])
        answer = self._oracle.read(outcome, cost, least) or self._oracle.prove(cost, least)
        if isinstance(answer, Proof):
            self.trees[row] = answer.tree
            return None
        farthest = self.lowest(row[1:])
        return farthest if dot(farthest, row) < 0 else self._noted(answer.point)


class LogicOptimizer(Optimizer):
    """Optimises over the hull of a program with disjunctions, whose relaxation may have extra rays.

    For each ray that it returns, it keeps a solution and a direction from there to other solutions.
    """

    def __init__(self, program: LinearProgram, kept: Sequence[int], deadline: Deadline) -> None:
        super().__init__(without_logic(program), kept, deadline)
        self.work *= 12
        self.solutions: dict[Vector, Point] = {}
        self.directions: dict[Vector, tuple[Point, Point]] = {}
        self.trees: dict[Vector, Tree] = {}
        self._prover = Prover(program)

    def _minimum(self, form: Sequence[int]) -> tuple[Vector, Tree | None]:
        found = self._prover.minimize(self.cost(form), self.deadline)
        assert found.point is not None
        if found.ray is None:
            vector = self.vector(found.point)
            self.solutions.setdefault(vector, found.point)
        else:
            vector = self.vector(found.ray, ray=True)
            self.directions.setdefault(vector, (found.point, found.ray))
        return vector, found.tree

    def lowest(self, form: Sequence[int]) -> Vector:
        return self._minimum(form)[0]

    def beyond(self, row: Vector) -> Vector | None:
        if row in self.trees:
            return None
        vector, tree = self._minimum(row[1:])
        if tree is None or dot(vector, row) < 0:
            return vector
        self.trees[row] = tree
        return None
