"""Finding the facets of a projection from outside.

It starts from an oracle, and collects valid rows. At a vertex of the projection it follows each edge of the
rows so far. If the edge leaves the projection, the oracle gives a new facet that cuts off its far end.
"""

import random
from collections.abc import Iterator

import numpy as np

from kcproof.engines.hulls.conversion import converting
from kcproof.engines.hulls.edges import far_ends, tight_at
from kcproof.engines.hulls.oracles import FacetShooter, random_form
from kcproof.engines.hulls.race import Racer, Turn
from kcproof.engines.hulls.symmetry import SymmetryGroup
from kcproof.engines.hulls.vectors import (
    Vector,
    as_matrix,
    as_row,
    both_ways,
    integral,
    orthogonal_to,
    products,
    sparse,
)
from kcproof.engines.lp.engine import Solver
from kcproof.engines.lp.outcomes import Infeasible, Optimal
from kcproof.model.linear import on_free_variables
from kcproof.model.numbers import ONE, ZERO

QUIET = 2  # tries in a row, for each dimension, that must bring nothing new


class OuterApproximation:
    """An outer approximation: the valid `rows` so far, and the points and rays that `passed` the oracle.

    With a `group`, the rows are closed under it, and one point stands for its orbit.
    """

    def __init__(
        self,
        shooter: FacetShooter,
        equations: list[Vector],
        dimension: int,
        group: SymmetryGroup | None = None,
    ) -> None:
        self._shooter, self._equations, self._dimension, self._group = shooter, equations, dimension, group
        self.rows = [(1, *[0] * dimension), *both_ways(equations)]
        self.passed: set[Vector] = set()
        self._waiting: list[Vector] = []
        self._matrix = as_matrix(self.rows, dimension + 1)
        self._random = random.Random(0)

    def _test(self, vector: Vector, most: int) -> list[Vector]:
        """The new rows that cut the vector off, if any do."""
        if self._group:
            vector = self._group.representative(vector)[0]
        if vector in self.passed:
            return []
        cut = self._shooter.beyond(vector)
        if cut is None:
            self.passed.add(vector)
            if vector[0]:
                self._waiting.append(vector)
            return []
        rows = self._group.orbit(orthogonal_to(self._equations, cut), most) if self._group else [cut]
        self.rows += rows
        self._matrix = np.vstack([self._matrix, as_matrix(rows, len(cut))])
        return rows

    def _cuts_off(self, vector: Vector) -> bool:
        return vector not in self.passed and bool(
            (products(self._matrix, as_matrix([vector], len(vector))) < 0).any()
        )

    def probe(self, most: int) -> Iterator[Turn]:
        """Collect rows by the cutting-plane method, for some random objectives."""
        level = (as_row(row, equation=True) for row in self._equations)
        solver = Solver(on_free_variables([""] * self._dimension, level))
        tries = 0
        while tries < QUIET * self._dimension or not self._waiting:
            tries += 1
            form = random_form(self._random, self._dimension)
            solver.set_objective(sparse(form) if tries > 1 else {})
            while True:
                outcome = solver.solve()
                assert not isinstance(outcome, Infeasible)
                found = [ONE, *outcome.point] if isinstance(outcome, Optimal) else [ZERO, *outcome.ray]
                rows = self._test(integral(found), most)
                yield Turn(self._shooter.work + len(self.rows) * (4 + len(form) // 2), len(self.rows))
                if not rows:
                    break
                for row in rows:
                    solver.add_constraint(as_row(row))

    def walk(self, most: int, *, everywhere: bool) -> Racer[bool]:
        """Complete the rows at random vertices: at all if `everywhere`, else until new rows stop coming."""
        visited = useful = 0
        favourite = ""
        while self._waiting and (everywhere or visited < 2 * useful + QUIET * self._dimension):
            point = self._waiting.pop(self._random.randrange(len(self._waiting)))
            visited += 1
            count = 0
            while count < len(self.rows):
                count = len(self.rows)
                cone = yield from converting(tight_at(self._matrix, point), self._dimension, most, favourite)
                if cone is None:
                    return None
                favourite = cone.way
                directions = [*both_ways(cone.lines), *cone.rays]
                for end in far_ends(self._matrix, point, directions):
                    work = 100 if end in self.passed else self._shooter.work
                    if self._cuts_off(end):
                        continue
                    if self._test(end, most):
                        useful = visited
                    size = max(len(self.rows), len(self.passed))
                    yield Turn(work, size, visited, visited + len(self._waiting))
        return True
