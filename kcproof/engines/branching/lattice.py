"""What to branch on when integer variables are unbounded, so that the search ends.

Let C be the cone of the feasible directions that do not raise the cost. The integer forms that vanish on C
take finitely many values below any cost. Where all of them are whole, an integer point of the same cost
lies far along C. So it is enough to branch on a basis of those forms.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from flint import fmpq, fmpq_mat, fmpz_mat

from kcproof.engines.lp.engine import solve
from kcproof.engines.lp.form import MatrixForm
from kcproof.engines.lp.outcomes import Optimal
from kcproof.engines.lp.witness import is_feasible
from kcproof.model.linear import Constraint, LinearProgram, Point, Sparse, Variable, dot
from kcproof.model.numbers import ONE, ZERO, common_denominator

MAX_UNBOUNDED = 400  # variables; the linear algebra is dense


@dataclass(frozen=True)
class Lattice:
    """Integer `forms` to branch on, in this order, instead of the integer variables `loose` of `program`.

    If those variables can move along C, then `ray` is an integer direction inside C. Each of `shifts` pairs a
    form that completes the basis with a direction in the span of C that raises only that form, by 1.
    """

    program: LinearProgram
    loose: frozenset[int]
    forms: list[dict[int, int]]
    ray: Point = ()
    shifts: Sequence[tuple[Sparse, Sparse]] = ()

    @property
    def first(self) -> int:
        """The position that the variable of the first form gets."""
        return len(self.program.variables)

    def extend(self, program: LinearProgram) -> LinearProgram:
        """`program` with a new integer variable for each form. The `loose` variables become continuous."""
        variables = [
            replace(v, integer=False) if j in self.loose else v for j, v in enumerate(program.variables)
        ]
        constraints = list(program.constraints)
        for form in self.forms:
            row = {j: fmpq(value) for j, value in form.items()} | {len(variables): -ONE}
            constraints.append(Constraint("form", row, ZERO, ZERO))
            variables.append(Variable("form", None, None, True))
        return LinearProgram(tuple(variables), tuple(constraints))

    def integer_point(self, point: Point) -> Point:
        """Turn a feasible point at which the forms are integers into an integer point of the same cost."""
        x = list(point[: self.first])
        for form, direction in self.shifts:
            value = dot(form, x)
            for j, entry in direction.items():
                x[j] += (value.floor() - value) * entry
        rows, times = MatrixForm(self.program), 1
        while self.ray and not is_feasible(rows, dict(enumerate(x))):
            x = [value + times * step for value, step in zip(x, self.ray)]
            times *= 2
        return tuple(x)


def lattice_of(program: LinearProgram, cost: Sparse) -> Lattice | None:
    """The forms to branch on. None if no integer variable moves along C, or if too many variables are
    unbounded. The relaxation's cost must be bounded."""
    moving = [j for j, v in enumerate(program.variables) if v.lower is None or v.upper is None]
    if len(moving) > MAX_UNBOUNDED or not any(program.variables[j].integer for j in moving):
        return None
    ray, equations = _cone(program, cost, moving)
    kernel, size = _whole([[row.get(j, ZERO) for j in moving] for row in [{}, *equations]]).nullspace()
    span = {j: [kernel[k, c] for c in range(size)] for k, j in enumerate(moving)}
    loose = [j for j in moving if program.variables[j].integer and any(span[j])]
    if not loose:
        return None
    echelon, change = fmpz_mat([span[j] for j in loose]).hnf(True)
    rank = echelon.rank()
    basis = change.tolist()
    reduced = fmpz_mat(basis[rank:]).lll().tolist() if rank < len(loose) else []
    forms = [{j: int(value) for j, value in zip(loose, row) if value} for row in reduced]
    top = fmpq_mat(echelon.tolist()[:rank])
    directions = fmpq_mat([span[j] for j in moving]) * top.transpose() * (top * top.transpose()).inv()
    shifts: list[tuple[Sparse, Sparse]] = [
        (dict(zip(loose, map(fmpq, row))), dict(zip(moving, direction)))
        for row, direction in zip(basis, directions.transpose().tolist())
    ]
    return Lattice(program, frozenset(loose), forms, ray, shifts)


def _cone(program: LinearProgram, cost: Sparse, moving: list[int]) -> tuple[Point, list[Sparse]]:
    """A whole direction in the relative interior of C, and the rows that vanish on all of C."""
    n, unbounded = len(program.variables), set(moving)
    rows = [*program.constraints, Constraint("cost", cost, ZERO, ZERO)]
    rows += [
        Constraint("bound", {j: ONE}, program.variables[j].lower, program.variables[j].upper) for j in moving
    ]
    rows = [row for row in rows if row.lower is not None or row.upper is not None]
    variables = [Variable("r", None, None) if j in unbounded else Variable("r", ZERO, ZERO) for j in range(n)]
    constraints = []
    for row in rows:
        coefficients = dict(row.coefficients)
        if row.lower is None or row.upper is None:
            coefficients[len(variables)] = ONE if row.lower is None else -ONE
            variables.append(Variable("room", ZERO, ONE))
        lower, upper = (None if side is None else ZERO for side in (row.lower, row.upper))
        constraints.append(Constraint(row.name, coefficients, lower, upper))
    objective = dict.fromkeys(range(n, len(variables)), ONE)
    outcome = solve(LinearProgram(tuple(variables), tuple(constraints), objective, maximize=True))
    assert isinstance(outcome, Optimal)
    factor = common_denominator(outcome.point[:n])
    ray = tuple(value * factor for value in outcome.point[:n])
    return ray, [row.coefficients for row in rows if not dot(row.coefficients, ray)]


def _whole(rows: list[list[fmpq]]) -> fmpz_mat:
    return fmpq_mat(rows).numer_denom()[0]
