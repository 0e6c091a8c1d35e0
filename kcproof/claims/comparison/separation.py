"""Proving that the outer side lacks a point, if possible by an objective that tells the sides apart."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from flint import fmpq

from kcproof.certificate.document import Json
from kcproof.claims.comparison.task import Task
from kcproof.claims.shared.decimals import around, float_in, float_note
from kcproof.claims.shared.questions import cut_off
from kcproof.engines.branching.steps import Tree
from kcproof.engines.lp.engine import Solver, solve
from kcproof.engines.lp.outcomes import Infeasible, Optimal
from kcproof.engines.oracle import Oracle, Proof, proof_of
from kcproof.model.encoding import encode_vector
from kcproof.model.errors import UndecidedError
from kcproof.model.inequalities import Inequality
from kcproof.model.linear import Constraint, LinearProgram, Point, Sparse, Variable, dot
from kcproof.model.numbers import ONE, ZERO, coprime_scale

MAX_ROUNDS = 40  # of the search for an objective among integer points
PATIENCE = 10  # seconds for the bound on such an objective, which the verdict does not need
LOGIC_PATIENCE = 2  # seconds for all of that with disjunctions, where such an objective is rare


@dataclass(frozen=True)
class Outside:
    """An inner `solution` that the outer side lacks. It may violate an `inequality` that holds there."""

    evidence: Json
    solution: Point
    inequality: Inequality | None = None


def separate(task: Task, solution: Point) -> Outside:
    """Evidence that the outer side lacks a point. For relaxations: an objective and its best point."""
    point = task.inner.projection.shadow(solution)
    reason = cut_off(task.outer.projection, point)
    if reason is not None:
        cost = _short(reason.inequality.coefficients)
        outcome = task.outer.projection.lowest(cost)
        if isinstance(outcome, Infeasible):
            return _with_objective(solution, {}, ONE, proof_of(outcome).tree)
        assert isinstance(outcome, Optimal)
        if not task.integer:
            best = task.inner.projection.lowest(cost)
            solution = best.point if isinstance(best, Optimal) else solution
        return _with_objective(solution, cost, outcome.value, proof_of(outcome).tree)
    excluded = task.lift(solution)
    assert isinstance(excluded, Proof)
    if task.inner.program.disjunctions or task.outer.program.disjunctions:
        task = replace(task, deadline=task.deadline.within(LOGIC_PATIENCE))
    try:
        for cost in _integer_objectives(task, point) if task.outer.listed is None else ():
            oracle = Oracle(task.outer.program, task.deadline.within(PATIENCE))
            least = oracle.minimum(task.outer.projection.cost(cost))
            if least.point is None:
                return _with_objective(solution, {}, ONE, least.tree)
            if least.value is not None and least.value > dot(cost, point):
                return _with_objective(solution, cost, least.value, least.tree)
    except UndecidedError:
        pass
    return Outside({"point": encode_vector(solution), "excluded": excluded.tree}, solution)


def _with_objective(solution: Point, cost: Sparse, least: fmpq, tree: Tree) -> Outside:
    evidence = {
        "point": encode_vector(solution),
        "objective": encode_vector(cost),
        "least": least,
        "tree": tree,
    }
    negated = 2 * sum(value < 0 for value in cost.values()) > len(cost)  # x + y ≤ 3 reads better
    return Outside(evidence, solution, Inequality("", cost, least, negated))


def _short(cost: Sparse) -> Sparse:
    """A readable positive multiple of the cost: small integers if possible, else with largest entry 1."""
    cost = {k: value for k, value in cost.items() if value}
    if not cost:
        return cost
    scale = coprime_scale(cost.values())
    largest = max(map(abs, cost.values()))
    scale = scale if scale * largest < 10**6 else 1 / largest
    return {k: scale * value for k, value in cost.items()}


def _integer_objectives(task: Task, point: Point) -> Iterator[Sparse]:
    """Candidates that may cut the point off from the hull of the outer side's integer points."""
    variables = [task.outer.program.variables[j] for j in task.outer.kept]
    if all(v.integer and value in (v.lower, v.upper) for v, value in zip(variables, point)):
        ones = {k: -ONE for k, (v, value) in enumerate(zip(variables, point)) if value == v.upper}
        yield ones
        yield dict.fromkeys(range(len(point)), ONE) | ones
        return
    # Maximise t, where cost·(x − point) ≥ t at each integer point x that is known, and |cost| ≤ 1.
    last = len(point)
    unknowns = (*[Variable("", -ONE, ONE)] * last, Variable("", None, ONE))
    master = Solver(LinearProgram(unknowns, (), {last: -ONE}))
    oracle = Oracle(task.outer.program, task.deadline)
    cost: Sparse = {}
    for _ in range(MAX_ROUNDS):
        task.deadline.check("looking for an objective")
        found = oracle.hint(task.outer.projection.cost(cost), 1_000)
        if found is None:
            yield cost
            return
        other = task.outer.projection.shadow(found)
        if dot(cost, other) > dot(cost, point):
            yield _short(cost)
            return
        row = {k: a - b for k, (a, b) in enumerate(zip(other, point)) if a != b}
        master.add_constraint(Constraint("", row | {last: -ONE}, ZERO))
        outcome = master.solve()
        if not isinstance(outcome, Optimal) or outcome.value >= 0:
            return
        cost = {k: value for k, value in enumerate(outcome.point[:last]) if value}


def near_miss(task: Task, solution: Point) -> str | None:
    """A note if the data holds floats, and the outer side has a point within rounding of this one."""
    example = float_in(task.inner.given, task.outer.given)
    if example is None:
        return None
    nearby = around(task.outer.projection, task.inner.projection.shadow(solution))
    if not task.integer:
        outcome = solve(nearby)
        return float_note(outcome.value, example) if isinstance(outcome, Optimal) else None
    nearby = replace(nearby, disjunctions=task.outer.program.disjunctions)
    try:
        distance = Oracle(nearby, task.deadline.within(PATIENCE)).minimum(nearby.objective).value
    except UndecidedError:
        return None
    return None if distance is None else float_note(distance, example)
