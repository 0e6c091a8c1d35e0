"""A quick attempt at large LPs in which only a few variables are nonzero at the optimum."""

from kcproof.engines.lp.engine import solve
from kcproof.engines.lp.outcomes import Optimal
from kcproof.engines.oracle import Oracle
from kcproof.model.deadline import Deadline
from kcproof.model.linear import Constraint, LinearProgram, Sparse, Variable

SMALL = 2_000  # nonzeros, up to which the whole program is solved exactly
MAX_INTEGER, NODES = 10_000, 50  # nonzeros and nodes of the search for a point that meets the marks


def sparse_optimum(program: LinearProgram, deadline: Deadline) -> Sparse | None:
    """The nonzeros of an exactly feasible point that HiGHS thinks is optimal. None proves nothing.

    It meets the integer marks. Every variable's bounds must allow 0.
    """
    point = _relaxed(program, deadline)
    if point is None or all(value.q == 1 for j, value in point.items() if program.variables[j].integer):
        return point
    if _nonzeros(program) > MAX_INTEGER:
        return None
    found = Oracle(program, deadline).hint(program.objective, NODES)
    return None if found is None else {j: value for j, value in enumerate(found) if value}


def _nonzeros(program: LinearProgram) -> int:
    return sum(len(row.coefficients) for row in program.constraints)


def _relaxed(program: LinearProgram, deadline: Deadline) -> Sparse | None:
    """Solve the relaxation exactly, on only the variables that HiGHS makes nonzero if it is large."""
    small = _nonzeros(program) <= SMALL
    support = list(range(len(program.variables))) if small else _support(program, deadline)
    if support is None:
        return None
    place = {j: k for k, j in enumerate(support)}

    def restricted(vector: Sparse) -> Sparse:
        return {place[j]: value for j, value in vector.items() if j in place}

    rows = (Constraint("", restricted(row.coefficients), row.lower, row.upper) for row in program.constraints)
    needed = (row for row in rows if row.coefficients or (row.lower or 0) > 0 or (row.upper or 0) < 0)
    variables = tuple(program.variables[j] for j in support)
    outcome = solve(LinearProgram(variables, tuple(needed), restricted(program.objective)), deadline)
    if not isinstance(outcome, Optimal):
        return None
    return {j: value for j, value in zip(support, outcome.point) if value}


def _support(program: LinearProgram, deadline: Deadline) -> list[int] | None:
    import numpy as np

    from kcproof.engines.lp.highs import Status, new_highs, run
    from kcproof.engines.lp.scaling import join, split, split_bounds

    rows, n = program.constraints, len(program.variables)
    entries: list[Variable | Constraint] = [*program.variables, *rows]
    lower = join(*split_bounds((entry.lower for entry in entries), -1))
    upper = join(*split_bounds((entry.upper for entry in entries), 1))
    lengths = np.array([len(row.coefficients) for row in rows], np.int32)
    columns = np.array([j for row in rows for j in row.coefficients], np.int32)
    values = join(*split([value for row in rows for value in row.coefficients.values()]), 40)
    highs = new_highs()
    highs.addVars(n, lower[:n], upper[:n])
    starts = (np.cumsum(lengths) - lengths).astype(np.int32)
    highs.addRows(len(rows), lower[n:], upper[n:], len(values), starts, columns, values)
    costs = join(*split(list(program.objective.values())))
    highs.changeColsCost(len(costs), np.array(list(program.objective), np.int32), costs)
    highs.setOptionValue("presolve", "on")
    highs.setOptionValue("time_limit", deadline.remaining)
    highs.setOptionValue("simplex_iteration_limit", 200 + len(rows) // 8)
    run(highs)
    if highs.getModelStatus() not in (Status.kOptimal, Status.kInfeasible) and not deadline.passed:
        # The simplex method is quick on these LPs or else very slow, above all where they have no point.
        highs.clearSolver()
        highs.setOptionValue("solver", "ipm")
        highs.setOptionValue("ipm_iteration_limit", 40)
        run(highs)
    if highs.getModelStatus() != Status.kOptimal:
        return None
    return [j for j, value in enumerate(highs.getSolution().col_value) if abs(value) > 1e-11]
