"""Questions about the integer points of a program, each answered with a tree or a point."""

from dataclasses import dataclass, replace

from flint import fmpq

from kcproof.engines.branching import steps
from kcproof.engines.branching.steps import Tree
from kcproof.engines.lp.engine import Solver
from kcproof.engines.lp.outcomes import Infeasible, Optimal, Unbounded
from kcproof.model.deadline import Deadline
from kcproof.model.linear import LinearProgram, Point, Sparse, dot
from kcproof.model.numbers import ZERO, common_denominator, floor

NEVER = Deadline()


@dataclass(frozen=True)
class Minimum:
    """The least cost of an integer point.

    - `optimal`: `point` costs `value`, and `tree` proves cost·x ≥ value.
    - `infeasible`: `tree` proves that there is no integer point.
    - `unbounded`: `point` plus any whole multiple of `ray` is an integer point, and cost·ray < 0.
    """

    status: str
    value: fmpq | None = None
    point: Point | None = None
    tree: Tree | None = None
    ray: Point | None = None


@dataclass(frozen=True)
class Answer:
    """Either the `tree` that proves a claim, or an integer `point` that refutes it."""

    tree: Tree | None = None
    point: Point | None = None


def _search(
    program: LinearProgram, cost: Sparse, least: fmpq | None, first: bool, deadline: Deadline
) -> tuple[Tree, Point | None]:
    solver = Solver(replace(program, objective=cost, constant=ZERO, maximize=False))
    integers = [j for j, variable in enumerate(program.variables) if variable.integer]
    root = {j: (program.variables[j].lower, program.variables[j].upper) for j in integers}
    tree, best, stack = [], None, [root]
    while stack:
        deadline.check("branching")
        box = stack.pop()
        for j, sides in box.items():
            solver.set_bounds(j, *sides)
        outcome = solver.solve()
        if isinstance(outcome, Infeasible):
            tree.append(steps.empty(outcome.multipliers))
            continue
        assert isinstance(outcome, Optimal)
        if least is not None and outcome.value >= least:
            tree.append(steps.bound(outcome.duals))
            continue
        x = outcome.point
        fractional = [j for j in integers if x[j].q != 1]
        if not fractional:
            best, least = x, outcome.value
            tree.append(steps.bound(outcome.duals))
            if first:
                break
            continue
        j = min(fractional, key=lambda j: abs(2 * (x[j] - floor(x[j])) - 1))
        tree.append(steps.split({j: 1}, floor(x[j])))
        stack.append(box | {j: (fmpq(floor(x[j]) + 1), box[j][1])})
        stack.append(box | {j: (box[j][0], fmpq(floor(x[j])))})
    return tree, best


def _ray(program: LinearProgram, cost: Sparse) -> Point | None:
    outcome = Solver(replace(program, objective=cost, constant=ZERO, maximize=False)).solve()
    if not isinstance(outcome, Unbounded):
        return None
    factor = common_denominator(outcome.ray)
    return tuple(value * factor for value in outcome.ray)


def prove_empty(program: LinearProgram, deadline: Deadline = NEVER) -> Answer:
    """A proof that `program` has no integer point, or one of them. Raises UndecidedError at the deadline."""
    tree, point = _search(program, {}, None, True, deadline)
    return Answer(tree) if point is None else Answer(point=point)


def minimize(program: LinearProgram, cost: Sparse, deadline: Deadline = NEVER) -> Minimum:
    """The least cost·x; the program's own objective plays no part. Raises UndecidedError at the deadline."""
    if (ray := _ray(program, cost)) is not None:
        answer = prove_empty(program, deadline)
        if answer.point is None:
            return Minimum("infeasible", tree=answer.tree)
        return Minimum("unbounded", point=answer.point, ray=ray)
    tree, point = _search(program, cost, None, False, deadline)
    if point is None:
        return Minimum("infeasible", tree=tree)
    return Minimum("optimal", dot(cost, point), point, tree)


def prove_bound(program: LinearProgram, cost: Sparse, least: fmpq, deadline: Deadline = NEVER) -> Answer:
    """A proof of cost·x ≥ least, or an integer point below it. Raises UndecidedError at the deadline."""
    if (ray := _ray(program, cost)) is not None:
        answer = prove_empty(program, deadline)
        if answer.point is None:
            return answer
        times = max(0, floor((least - dot(cost, answer.point)) / dot(cost, ray)) + 1)
        return Answer(point=tuple(x + times * r for x, r in zip(answer.point, ray)))
    tree, point = _search(program, cost, least, True, deadline)
    return Answer(tree) if point is None else Answer(point=point)
