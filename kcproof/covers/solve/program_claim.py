"""Algorithm 1 on a program with several rows, and the claim of its cuts."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from flint import fmpq

from kcproof.certificate.cards import Value
from kcproof.certificate.checked import Certificate, seal
from kcproof.certificate.document import Json
from kcproof.certificate.programs import outcome_claim, program_subject
from kcproof.certificate.results import ClaimResult
from kcproof.covers.factorization.claim import FactorizationClaim, factorization_claim
from kcproof.covers.solve.algorithm import MAX_CUTS, AlgorithmRun, own_leaves, with_cuts
from kcproof.covers.solve.instance_claim import (
    bound_fields,
    certified_factor,
    checkable_outcome,
    is_walkable,
    negative_duals,
    require_weakened,
)
from kcproof.covers.solve.programs import KnapsackRow, run_on_program
from kcproof.engines.lp.outcomes import Infeasible
from kcproof.formats.sources import Source, take_model
from kcproof.model.deadline import Deadline
from kcproof.model.docstrings import documented
from kcproof.model.encoding import encode_vector
from kcproof.model.instances import epsilon, weakening
from kcproof.model.linear import LinearProgram, Point, dot
from kcproof.model.numbers import Number


@dataclass(frozen=True, kw_only=True, repr=False)
class ProgramSolution(ClaimResult):
    """A certified bound on a 0/1 program's integer optimum.

    Attributes
    ----------
    bound
        In the program's own sense; None if it has no solution.
    solution, cost, guarantee
        A feasible point and its objective, if one was found. A covering program always gets one, within
        `guarantee` times the bound (the objective's constant left out).
    bounds, cuts, model
        The optimum of each LP(I), the position from 1 of each cut's constraint, and the program with the
        cuts.
    equations, rank
        |I|, and the r of |I| ≤ n + r or an upper bound on it.
    finished
        False if a limit stopped the run while a cover inequality was still violated.
    """

    bound: fmpq | None
    cost: fmpq | None
    guarantee: fmpq | None
    equations: int
    rank: int
    solution: Point | None
    bounds: tuple[fmpq, ...]
    cuts: tuple[int, ...]
    model: LinearProgram
    certificate: Certificate
    finished: bool = True

    def figures(self) -> Mapping[str, Value]:
        return {"bound": self.bound, "cost": self.cost, "cuts": len(self.cuts)}


@documented
def solve_program(
    program: Source,
    eps: Number = "1/2",
    *,
    separation: str = "pseudo",
    protocol: str = "banded",
    level: str | None = None,
    max_cuts: int = MAX_CUTS,
    time_limit: float | None = None,
) -> ProgramSolution:
    """Bound a 0/1 program by strengthening each row that is a knapsack, through its own factorization.

    Variables are complemented where that makes a row a knapsack. If a budget runs out, the bound reached is
    certified.

    Parameters
    ----------
    protocol
        The protocol that gives F: `banded` or `paper`.
    level
        How each factorization is certified: `explicit`, `gates`, or by default `schema`.
    time_limit
        Add no further cut after this many seconds. The verdict is then `undecided`, and the certificate
        proves the bound reached.

    Examples
    --------
    >>> from kcproof import Constraint, LinearProgram, Variable, solve_program
    >>> items = [Variable(name, 0, 1, integer=True) for name in "xy"]
    >>> solve_program(LinearProgram(items, [Constraint("c", {"x": 99, "y": 100}, 100)], {"y": 1}))
    <ProgramSolution proved, bound: 4/5, cost: 1, cuts: 1>
    """
    require_weakened(protocol)
    deadline = Deadline.after(time_limit)
    given, notes = take_model(program)
    program = given.program
    alpha = weakening(epsilon(eps))
    built = cache(lambda row: factorization_claim(row.knapsack, eps, protocol, level or "schema"))
    found = run_on_program(
        program, alpha, cache(lambda row: certified_factor(built(row))), separation, max_cuts, deadline
    )
    run, guarantee = found.run, found.guarantee
    sources: list[KnapsackRow] = [cut.row[0] for cut in run.cuts]
    used = {row: built(row) for row in sources}
    claim = _cuts_claim(run, used)
    bound = cost = None
    if isinstance(run.outcome, Infeasible):
        claim = (
            claim | {"duals": encode_vector(run.outcome.multipliers)} if used else outcome_claim(run.outcome)
        )
    else:
        walked = {sources[k] for k in negative_duals(run, run.outcome)}
        proof, remarks = checkable_outcome(
            run, run.outcome, all(is_walkable(used[r], r.knapsack) for r in walked)
        )
        notes += remarks
        claim, bound = claim | bound_fields(run, proof), proof.value
        if found.solution is not None:
            cost = dot(program.objective, found.solution) + program.constant
            claim |= {"solution": encode_vector(found.solution), "cost": cost}
            if guarantee and abs(cost - program.constant) > guarantee * abs(bound - program.constant):
                guarantee = None  # it holds against LP(I), whose value could not be certified
        if not found.rows:
            notes += ("no row is a knapsack on 0/1 integer variables, so the bound is the LP relaxation's",)
    undecided = run.unfinished if deadline.passed else None
    if run.unfinished and not undecided:
        notes += (f"Algorithm 1 stopped early, at the bound given: {run.unfinished}",)
    return ProgramSolution(
        bound=bound,
        cost=cost,
        guarantee=guarantee,
        equations=run.equations,
        rank=own_leaves(program) + sum(f.rank for f in used.values()),
        solution=found.solution,
        bounds=run.values,
        cuts=tuple(row.constraint + 1 for row in sources),
        model=with_cuts(program, run.cuts),
        certificate=seal(program_subject(program), [claim]),
        finished=not run.unfinished,
        undecided=undecided,
        notes=notes,
    )


def _cuts_claim(run: AlgorithmRun, used: Mapping[KnapsackRow, FactorizationClaim]) -> Json:
    number = {row: k for k, row in enumerate(used)}
    knapsacks = (
        {"constraint": r.constraint, "side": r.side, "factorization": f.claim} for r, f in used.items()
    )
    cuts = [[number[cut.row[0]], cut.row[1].label] for cut in run.cuts]
    pivots = {} if run.pivots is None else {"pivots": run.pivots}
    return {"kind": "cuts", "knapsacks": knapsacks, "cuts": cuts, **pivots}
