"""A polyhedron with lines has no vertex. A section across the lines has one for each minimal face.

The section is chosen so that its vertex meets the integer marks whenever any point of that face does.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from flint import fmpq

from kcproof.engines.lp.elimination import LuFactorization, independent_rows, subtract
from kcproof.model.linear import Constraint, LinearProgram, Point, Sparse, dot
from kcproof.model.numbers import ONE, ZERO, floor


@dataclass(frozen=True)
class CrossSection:
    """`program` is the model with each of the `forms` set to 0, and has no line.

    The `invariants` are a basis of the integer forms, on integer variables, that no line changes.
    """

    program: LinearProgram
    forms: Sequence[Sparse]
    invariants: Sequence[Sparse]

    def fractional_form(self, vertex: Point) -> Sparse:
        """For a vertex that misses the marks: an integer form that is fractional on all of its face."""
        return next(form for form in self.invariants if dot(form, vertex).q != 1)


def null_vectors(rows: Sequence[Sparse], free: Sequence[int]) -> Iterator[dict[int, fmpq]]:
    """A basis of the vectors on the positions `free` that every row takes to 0."""
    space = set(free)
    columns: dict[int, dict[int, fmpq]] = {j: {} for j in free}
    restricted = {i: {j: a for j, a in row.items() if j in space and a} for i, row in enumerate(rows)}
    for i, row in restricted.items():
        for j, value in row.items():
            columns[j][i] = -value
    factors = LuFactorization(restricted)
    pivots = set(factors.pivots.values())
    for j in free:
        if j not in pivots:
            yield factors.solve(columns[j]) | {j: ONE}


def section_of(program: LinearProgram) -> CrossSection:
    """The program's cross-section. With no lines it has no forms; the invariants are the integers."""
    free = [j for j, v in enumerate(program.variables) if v.lower is None and v.upper is None]
    rows = [row.coefficients for row in program.constraints if (row.lower, row.upper) != (None, None)]
    along: list[dict[int, fmpq]] = [{} for _ in program.variables]  # how each variable moves on each line
    lines = list(null_vectors(rows, free)) if free else []
    for k, line in enumerate(lines):
        for j, value in line.items():
            along[j][k] = value
    invariants = {j: {j: ONE} for j, variable in enumerate(program.variables) if variable.integer}
    moving = [j for j in invariants if along[j]]
    candidates = []
    for k in range(len(lines)):
        if (last := _concentrate(k, moving, invariants, along)) is not None:
            moving.remove(last)
            candidates.append((invariants.pop(last), along[last]))
    candidates += [({j: ONE}, along[j]) for j in free if not program.variables[j].integer]
    forms = [candidates[k][0] for k in independent_rows(moves for _, moves in candidates)]
    equations = (Constraint("section", form, ZERO, ZERO) for form in forms)
    sliced = LinearProgram(program.variables, (*program.constraints, *equations))
    return CrossSection(sliced, forms, list(invariants.values()))


def _concentrate(
    line: int, moving: Sequence[int], forms: Mapping[int, dict[int, fmpq]], along: Sequence[dict[int, fmpq]]
) -> int | None:
    """Euclid's algorithm on the integer forms, until at most one of them changes along the line."""
    changing = [j for j in moving if line in along[j]]
    while len(changing) > 1:
        least = min(changing, key=lambda j: abs(along[j][line]))
        for j in changing:
            if j != least and (times := fmpq(floor(along[j][line] / along[least][line] + ONE / 2))):
                subtract(forms[j], times, forms[least])
                subtract(along[j], times, along[least])
        changing = [j for j in changing if line in along[j]]
    return changing[0] if changing else None
