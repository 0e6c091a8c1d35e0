"""Looking for a fractional vertex by LP. That works at any size, and finding none proves nothing."""

import random
from collections import defaultdict
from collections.abc import Callable
from itertools import cycle

from flint import fmpq

from kcproof.claims.ideal.section import null_vectors
from kcproof.claims.projection.inequalities import rows_and_bounds
from kcproof.engines.lp.engine import Solver
from kcproof.engines.lp.form import lean
from kcproof.engines.lp.outcomes import Infeasible, Outcome
from kcproof.model.deadline import Deadline
from kcproof.model.linear import LinearProgram, Point, dot
from kcproof.model.numbers import Exact

# An objective is a sum of inward normals, so it is bounded. Each style gives the share of the constraints
# and of the bounds that take part, and the least weight, of 1,000. Like weights make integer points tie.
STYLES = (
    (1, 0, 900),
    (1, 1, 1),
    (0.5, 0, 1),
    (0.5, 0.5, 900),
    (0, 1, 1),
    (1, 0.2, 1),
    (0.5, 0, 900),
    (0.2, 0.1, 1),
)


def meets_marks(program: LinearProgram, point: Point) -> bool:
    return all(value.q == 1 for variable, value in zip(program.variables, point) if variable.integer)


def to_vertex(program: LinearProgram, point: Point) -> Point:
    """A vertex of the least face that holds a feasible point. The program must have no line."""
    rows = rows_and_bounds(program)
    while True:
        free = [j for j, v in enumerate(program.variables) if point[j] not in (v.lower, v.upper)]
        tight = [
            r.coefficients for r in program.constraints if dot(r.coefficients, point) in (r.lower, r.upper)
        ]
        direction = next(null_vectors(tight, free), None)
        if direction is None:
            return point
        steps = []
        for row in rows:
            if rate := sum(a * direction[j] for j, a in row.coefficients.items() if j in direction):
                value = dot(row.coefficients, point)
                steps += [(side - value) / rate for side in (row.lower, row.upper) if side is not None]
        step = min(steps, key=abs)
        point = tuple(x + step * direction[j] if j in direction else x for j, x in enumerate(point))


class VertexSearch:
    """Vertices of a program with no line, for one seeded objective after another."""

    def __init__(self, program: LinearProgram, deadline: Deadline) -> None:
        self._program, self._deadline = program, deadline
        self._solver = Solver(LinearProgram(program.variables, program.constraints))
        self._rng, self._styles = random.Random(0), cycle(STYLES)
        self.size = len(program.variables) + sum(len(row.coefficients) + 1 for row in program.constraints)
        self.trials = 0

    def first(self) -> Outcome:
        """Whether there is any point."""
        return self._solver.solve()

    def fractional(self, point: Point) -> Point | None:
        """A fractional vertex of the point's face, if the point is fractional and leads to one."""
        if meets_marks(self._program, point):
            return None
        vertex = to_vertex(self._program, point)
        return None if meets_marks(self._program, vertex) else vertex

    def run(self, trials: int, progress: Callable[[int, int], None] | None) -> Point | None:
        """The first fractional vertex that so many more objectives lead to."""
        for done in range(trials):
            self._deadline.check("looking for a fractional vertex")
            self._solver.set_objective(self._objective())
            outcome = self._solver.solve()
            assert not isinstance(outcome, Infeasible)
            self.trials += 1
            if (vertex := self.fractional(outcome.point)) is not None:
                return vertex
            if progress:
                progress(done + 1, trials)
        return None

    def _objective(self) -> dict[int, Exact]:
        rng, program = self._rng, self._program
        constraints, bounds, least = next(self._styles)
        cost: dict[int, Exact] = defaultdict(int)

        def weight(lower: fmpq | None, upper: fmpq | None, share: float) -> int:
            if lower == upper or rng.random() >= share:
                return 0
            inward = 1 if upper is None else -1 if lower is None else rng.choice((1, -1))
            return inward * rng.randint(least, 1000)

        for row in program.constraints:
            if factor := weight(row.lower, row.upper, constraints):
                largest = max(map(abs, row.coefficients.values()), default=0)
                for j, value in row.coefficients.items():
                    if value:
                        cost[j] += factor * lean(value / largest)
        for j, variable in enumerate(program.variables):
            cost[j] += weight(variable.lower, variable.upper, bounds or (not cost[j]) / 2)
        return cost
