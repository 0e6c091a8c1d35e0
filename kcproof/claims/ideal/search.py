"""Looking for a fractional vertex by LP. That works at any size, and finding none proves nothing.

A random objective seldom leads to one, since such vertices are flat. So one LP first pulls some integer
variables halfway between two integers, and a second goes to a vertex of the face on which that ends.
"""

import random
from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import cached_property

from flint import fmpq

from kcproof.claims.ideal.cycles import OddCycles
from kcproof.claims.ideal.section import null_vectors
from kcproof.engines.lp.form import Entries, lean
from kcproof.engines.lp.outcomes import Infeasible
from kcproof.engines.oracle import Relaxation
from kcproof.model.deadline import Deadline
from kcproof.model.linear import Constraint, LinearProgram, Point, Variable, dot, meets_marks, rows_and_bounds
from kcproof.model.numbers import ONE, ZERO, Exact, floor

DOING = "looking for a fractional vertex"
HALF = fmpq(1, 2)
PULLED = (None, 100, 50, 0, None, 30, 100, 70, 10)  # per cent of the integer variables; None is an odd cycle
STYLES = ((100, 0, 900), (100, 100, 1), (50, 0, 1), (50, 50, 900), (0, 100, 1))
"""The per cent of the constraints and of the bounds that an objective leans on, and their least weight."""
MOST_WEIGHT = 1000
PULL = 100 * MOST_WEIGHT


def to_vertex(program: LinearProgram, point: Point, deadline: Deadline) -> Point:
    """A vertex of the least face that holds a feasible point. The program must have no line."""
    rows = rows_and_bounds(program)
    while True:
        deadline.check(DOING)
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
    """Looks for a fractional vertex of a program with no line, by seeded trials from a feasible `point`."""

    def __init__(self, program: LinearProgram, point: Point, deadline: Deadline) -> None:
        self._program, self._point, self._deadline = program, point, deadline
        self._integers = [j for j, variable in enumerate(program.variables) if variable.integer]
        self._rng = random.Random(0)
        self.size = len(program.variables) + sum(len(row.coefficients) + 1 for row in program.constraints)
        self.trials = 0

    @cached_property
    def _plain(self) -> Relaxation:
        return Relaxation(self._program, self._deadline)

    @cached_property
    def _pulling(self) -> Relaxation:
        """The LP with two more variables and a row for each integer variable: its distance from a target."""
        program, count = self._program, len(self._program.variables)
        apart = [Variable("")] * (2 * len(self._integers))
        rows = (
            Constraint("", {j: ONE, count + 2 * k: ONE, count + 2 * k + 1: -ONE}, ZERO, ZERO)
            for k, j in enumerate(self._integers)
        )
        return Relaxation(
            LinearProgram((*program.variables, *apart), (*program.constraints, *rows)), self._deadline
        )

    @cached_property
    def _rows(self) -> list[tuple[Constraint, Entries]]:
        """The constraints and then the bounds, each with its normal of largest entry 1."""
        rows: list[tuple[Constraint, Entries]] = []
        for row in rows_and_bounds(self._program):
            largest = max(map(abs, row.coefficients.values()), default=ZERO)
            rows.append((row, {j: lean(a / largest) for j, a in row.coefficients.items() if a}))
        return rows

    def run(self, trials: int, progress: Callable[[int, int], None] | None) -> Point | None:
        """The first fractional vertex that so many more trials lead to."""
        program = self._program
        for done in range(trials):
            share = PULLED[self.trials % len(PULLED)]
            pulled = self._cycles.draw(self._rng) if share is None else self._some(share)
            point = self._solve(self._pulling, self._pull(pulled) | self._leaning())
            self.trials += 1
            if not meets_marks(program.variables, point):
                point = self._solve(self._plain, self._tight_normals(point))
            if not meets_marks(program.variables, point):
                point = to_vertex(program, point, self._deadline)
                if not meets_marks(program.variables, point):
                    return point
            self._point = point
            if progress:
                progress(done + 1, trials)
        return None

    def _solve(self, relaxation: Relaxation, cost: Mapping[int, Exact]) -> Point:
        self._deadline.check(DOING)
        outcome = relaxation.lowest(cost)
        assert not isinstance(outcome, Infeasible)
        return outcome.point[: len(self._program.variables)]

    def _some(self, share: int) -> set[int]:
        return set(self._rng.sample(self._integers, -(-share * len(self._integers) // 100)))

    def _pull(self, pulled: set[int]) -> dict[int, Exact]:
        """Put targets half a unit from the last vertex, and return the cost of being away from them."""
        program, rng, cost = self._program, self._rng, dict[int, Exact]()
        for k, j in enumerate(self._integers):
            if j in pulled:
                own, target = program.variables[j], floor(self._point[j]) + rng.choice((HALF, -HALF))
                if own.lower is not None and target < own.lower:
                    target += 1
                elif own.upper is not None and target > own.upper:
                    target -= 1
                self._pulling.set_sides(len(program.constraints) + k, target, target)
                first = len(program.variables) + 2 * k
                cost[first] = cost[first + 1] = rng.randint(PULL // 2, PULL)
        return cost

    def _leaning(self) -> dict[int, Exact]:
        """A random cost that is bounded below: a sum of inward normals."""
        rng, cost = self._rng, defaultdict[int, Exact](int)
        *shares, least = STYLES[self.trials % len(STYLES)]
        for k, (row, normal) in enumerate(self._rows):
            if row.lower != row.upper and rng.randrange(100) < shares[k >= len(self._program.constraints)]:
                inward = 1 if row.upper is None else -1 if row.lower is None else rng.choice((1, -1))
                weight = inward * rng.randint(least, MOST_WEIGHT)
                for j, value in normal.items():
                    cost[j] += weight * value
        return cost

    def _tight_normals(self, point: Point) -> dict[int, Exact]:
        """A cost that is least on just the face that holds the point."""
        cost: dict[int, Exact] = defaultdict(int)
        for row, normal in self._rows:
            value = dot(row.coefficients, point)
            if inward := (value == row.lower) - (value == row.upper):
                for j, entry in normal.items():
                    cost[j] += inward * entry
        return cost

    @cached_property
    def _cycles(self) -> OddCycles:
        return OddCycles(self._program)
