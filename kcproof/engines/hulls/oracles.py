"""Questions to a projection, each answered by one LP in the extended space."""

import random
from collections.abc import Sequence
from functools import cached_property

from flint import fmpq

from kcproof.engines.hulls.cone import Cone
from kcproof.engines.hulls.vectors import Vector, both_ways, dot, integral, primitive, require_room
from kcproof.engines.lp.engine import Solver
from kcproof.engines.lp.outcomes import Infeasible, Optimal, Unbounded
from kcproof.engines.oracle import Relaxation
from kcproof.model.deadline import Deadline
from kcproof.model.linear import Constraint, LinearProgram, Point, Sparse, Variable
from kcproof.model.numbers import ONE, ZERO


def work_of(program: LinearProgram) -> int:
    """An estimate of the work of one LP over the program."""
    nonzeros = sum(len(row.coefficients) for row in program.constraints)
    return 400 + 4 * (len(program.variables) + len(program.constraints)) + nonzeros // 2


def random_form(rng: random.Random, dimension: int) -> list[int]:
    """A random objective. Its entries differ much in size, so the units of the coordinates matter little."""
    return [rng.choice((-1, 1)) * rng.randint(1, 1 << rng.randint(8, 14)) for _ in range(dimension)]


class Optimizer:
    """Optimises over the projection of a nonempty relaxation to the variables `kept`, by LP."""

    def __init__(self, program: LinearProgram, kept: Sequence[int], deadline: Deadline) -> None:
        self.program, self.kept, self.deadline = program, kept, deadline
        self.work = work_of(program)
        self._relaxation = Relaxation(program, deadline)
        self._random = random.Random(0)

    def cost(self, form: Sequence[int]) -> Sparse:
        """A form on the kept variables, renumbered as a cost on all variables."""
        return {j: fmpq(value) for j, value in zip(self.kept, form) if value}

    def vector(self, solution: Point, *, ray: bool = False) -> Vector:
        return integral([ZERO if ray else ONE, *(solution[j] for j in self.kept)])

    def solve(self, form: Sequence[int]) -> Optimal | Unbounded:
        outcome = self._relaxation.lowest(self.cost(form))
        assert not isinstance(outcome, Infeasible)
        return outcome

    def lowest(self, form: Sequence[int]) -> Vector:
        """A point where the form is least, or a ray along which it falls."""
        outcome = self.solve(form)
        return (
            self.vector(outcome.point) if isinstance(outcome, Optimal) else self.vector(outcome.ray, ray=True)
        )

    def beyond(self, row: Vector) -> Vector | None:
        """A point or ray that violates the row, if there is one."""
        found = self.lowest(row[1:])
        return found if dot(found, row) < 0 else None

    def draw(self) -> Vector:
        return self.lowest(random_form(self._random, len(self.kept)))

    def span(self) -> tuple[list[Vector], list[Vector]]:
        """Independent points and rays that span the projection's affine hull, and a basis of its
        equations."""
        require_room(len(self.kept))
        cone, found, passed = Cone(1 + len(self.kept)), list[Vector](), set[Vector]()
        while row := next((half for half in both_ways(cone.lines) if half not in passed), None):
            vector = self.beyond(row) if found else self.lowest([0] * len(self.kept))
            if vector is None:
                passed.add(row)
            else:
                found.append(vector)
                list(cone.cut(vector))
        return found, cone.lines


class FacetShooter:
    """Finds facets of a projection by ray shooting, along the segment from an outside point to a centre.

    The centre is a random sum of the `spanning` points and rays. So the segment enters through a facet,
    except by chance; and then the inequality is still valid.
    """

    def __init__(self, optimizer: Optimizer, spanning: Sequence[Vector]) -> None:
        self._program, self._kept, self._deadline = optimizer.program, optimizer.kept, optimizer.deadline
        self._spanning = spanning
        self._random = random.Random(0)
        self._centre = self._sum(300, 700)
        self.work = 3 * optimizer.work

    def _sum(self, least: int, most: int) -> Vector:
        unit = max(vector[0] for vector in self._spanning)
        weights = [self._random.randint(least, most) * (unit // (v[0] or 1)) for v in self._spanning]
        return primitive([dot(tuple(weights), column) for column in zip(*self._spanning)])

    @cached_property
    def _solver(self) -> Solver:
        """The LP for the least t such that a vector plus t times the centre is in the projection's cone."""
        program = self._program
        scale, step = len(program.variables), len(program.variables) + 1
        rows = [
            Constraint("", {j: ONE, step: fmpq(-value)}, ZERO, ZERO)
            for j, value in zip([scale, *self._kept], self._centre)
        ]
        variables, scaled = [], list(program.constraints)
        for j, v in enumerate(program.variables):
            variables.append(Variable("", ZERO if v.lower == 0 else None, ZERO if v.upper == 0 else None))
            scaled.append(Constraint("", {j: ONE}, v.lower or None, v.upper or None))
        for row in scaled:
            if row.lower is not None:
                upper = ZERO if row.lower == row.upper else None
                rows.append(Constraint("", {**row.coefficients, scale: -row.lower}, ZERO, upper))
            if row.upper is not None and row.upper != row.lower:
                rows.append(Constraint("", {**row.coefficients, scale: -row.upper}, None, ZERO))
        return Solver(LinearProgram((*variables, Variable(""), Variable("")), tuple(rows), {step: ONE}))

    def beyond(self, vector: Vector) -> Vector | None:
        """A valid row that a point or ray of the affine hull violates, if there is one."""
        for i, value in enumerate(vector):
            self._solver.set_sides(i, value, value)
        outcome = self._solver.solve(self._deadline)
        assert isinstance(outcome, Optimal)
        if outcome.value == 0:
            return None
        return integral([-outcome.duals.get(i, ZERO) for i in range(len(vector))])

    def draw(self) -> Vector | None:
        return self.beyond(self._sum(-999, -1))
