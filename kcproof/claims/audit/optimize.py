"""Algorithm 1 on a factorization that is written out."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq

from kcproof.claims.audit.slacks import Slacks, formulation
from kcproof.covers.solve.algorithm import Cut, run_algorithm
from kcproof.covers.solve.columns import ListedFactor
from kcproof.engines.lp.engine import Solver
from kcproof.engines.lp.outcomes import Optimal, Unbounded
from kcproof.model.errors import InputError, UndecidedError
from kcproof.model.flags import mention
from kcproof.model.linear import LinearProgram, Point, Sparse


@dataclass(frozen=True)
class AuditMinimum:
    """The last LP(I) of Algorithm 1: its optimal `point`, which lies in Q, and its `value`.

    The value is between the minimum over Q and that over P. `rows` is I, numbered from 1 in the order in
    which the rows came. Their equations are independent, so there are at most `most` = n + r of them.
    """

    value: fmpq
    point: Point
    rows: tuple[int, ...]
    most: int


def minimize(slacks: Slacks, f: Sequence[Sparse], rank: int, costs: Sequence[fmpq]) -> AuditMinimum:
    """Minimise costs·x through Ax − b = Fy, y ≥ 0, adding the most violated row at each step."""
    n, whole = len(slacks.names), formulation(slacks, f, rank)
    if len(costs) != n:
        raise InputError(mention("--minimize") + f" has {len(costs)} costs, but there are {n} coordinates")
    objective = {j: cost for j, cost in enumerate(costs) if cost}
    cuts = [Cut(i, row.coefficients, row.bound) for i, row in enumerate(slacks.rows)]

    def separate(x: Point) -> Cut | None:
        slack, i = min((cut.slack(x), i) for i, cut in enumerate(cuts))
        return cuts[i] if slack < 0 else None

    # The paper assumes that the first LP(I) is bounded. Rows that stop its rays make it so.
    equations, start = whole.constraints[len(cuts) :], []
    solver = Solver(LinearProgram(whole.variables, equations, objective))
    while isinstance(outcome := solver.solve(), Unbounded):
        descent, i = min((row.slack(outcome.ray, ray=True), i) for i, row in enumerate(slacks.rows))
        if descent >= 0:
            raise InputError("these costs have no minimum over Q, so Algorithm 1 has nowhere to start")
        start.append(cuts[i])
        solver.add_constraint(whole.constraints[i])
    factor = ListedFactor(lambda i: {str(k): value for k, value in f[i].items()})
    run = run_algorithm(
        LinearProgram(whole.variables[:n], equations, objective), factor, separate, start=start
    )
    if run.unfinished:
        raise UndecidedError(f"Algorithm 1 did not finish: {run.unfinished}")
    assert isinstance(run.outcome, Optimal)  # every column of V is a feasible y
    return AuditMinimum(
        run.outcome.value, run.outcome.point, tuple(cut.row + 1 for cut in run.cuts), n + rank
    )
