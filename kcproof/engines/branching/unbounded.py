"""Disjunctions over a relaxation that is unbounded, in its cost or in an integer variable.

Branch and bound cannot start there, or need not end. So the integer program without its disjunctions is
solved first, and a disjunction that its answer breaks is split into cases. There are finitely many of those.
A case that is no longer unbounded goes back to the ordinary search.
"""

from collections.abc import Callable
from dataclasses import replace

from flint import fmpq

from kcproof.engines.branching import steps, tightening
from kcproof.engines.branching.cases import assuming, settled
from kcproof.engines.branching.lattice import lattice_of
from kcproof.engines.branching.logic_cuts import add_logic_cuts
from kcproof.engines.branching.problem import Goal, Incumbent, SearchResult
from kcproof.engines.branching.region import Region
from kcproof.engines.lp.engine import solve
from kcproof.engines.lp.outcomes import Optimal, Outcome, Unbounded
from kcproof.model.deadline import Deadline
from kcproof.model.errors import UndecidedError
from kcproof.model.linear import LinearProgram, Point, Sparse, along_ray, alternative_at, dot, without_logic
from kcproof.model.numbers import ZERO, ceil

SearchOf = Callable[[LinearProgram, fmpq | None], SearchResult]
"""The ordinary search of a program, for its minimum or for a given bound."""


def is_unbounded(program: LinearProgram, cost: Sparse, relaxed: Outcome) -> bool:
    """Whether the cost, or an integer variable at no cost, moves without end in the relaxation."""
    if isinstance(relaxed, Optimal):
        return lattice_of(without_logic(program), cost) is not None
    return isinstance(relaxed, Unbounded)


def search_by_cases(program: LinearProgram, goal: Goal, search: SearchOf, deadline: Deadline) -> SearchResult:
    """Search by splitting violated disjunctions. If it is stopped, only its best point is kept."""
    best: Incumbent | None = None
    bounds, nodes = [], 0
    try:
        tree, root = _narrowed(program, deadline)
        waiting = [root]
        while waiting:
            deadline.check("branching")
            node = waiting.pop()
            found = _relaxed_answer(node, goal, best, search, deadline)
            nodes += found.nodes
            if found.stopped is not None:
                raise found.stopped
            if found.best is not None:
                point = _far_along(node, found.best.point, found.ray)
                broken = [d for d, it in enumerate(node.disjunctions) if alternative_at(it, point) is None]
                if broken:
                    tree.append(steps.cases(broken[0]))
                    count = len(node.disjunctions[broken[0]].alternatives)
                    waiting += (_assuming(node, broken[0], k) for k in reversed(range(count)))
                    continue
                if best is None or found.ray is not None or found.best.value < best.value:
                    best = Incumbent(point, dot(goal.cost, point))
                if found.ray is not None or found.tree is None:
                    return SearchResult(best, ray=found.ray, nodes=nodes)
            tree += found.tree or ()
            bounds += [] if found.bound is None else [found.bound]
    except (UndecidedError, KeyboardInterrupt) as stop:
        return SearchResult(best, nodes=nodes, stopped=stop)
    return SearchResult(best, min(bounds, default=None), tree, nodes=nodes)


def _narrowed(program: LinearProgram, deadline: Deadline) -> tuple[steps.Tree, LinearProgram]:
    """The start of a tree, and the program with the bounds and cuts that it proves."""
    region = Region(program)
    rows = list(range(len(program.constraints)))
    tightening.propagate(region, rows)
    rows += add_logic_cuts(region, deadline)[0]
    return region.start_of_tree(rows)[0], replace(region.narrowed(rows), disjunctions=program.disjunctions)


def _relaxed_answer(
    node: LinearProgram, goal: Goal, best: Incumbent | None, search: SearchOf, deadline: Deadline
) -> SearchResult:
    """The search of a node, or of the node without its disjunctions while it is unbounded."""
    plain = without_logic(node)
    if is_unbounded(node, goal.cost, solve(replace(plain, objective=goal.cost, maximize=False), deadline)):
        node = plain
    if goal.least is None and best is not None:
        no_better = search(node, best.value)
        if no_better.stopped is not None or no_better.tree is not None:
            return replace(no_better, best=None)
    found = search(node, goal.least)
    return replace(found, best=None) if goal.least is not None and found.tree is not None else found


def _far_along(program: LinearProgram, point: Point, ray: Point | None) -> Point:
    """Move the point by whole steps along the ray, past every side of a disjunction's row that it meets."""
    if ray is None:
        return point
    crossings = [ZERO]
    for row in (row for disjunction in program.disjunctions for row in disjunction.rows):
        if slope := dot(row.coefficients, ray):
            value = dot(row.coefficients, point)
            crossings += ((side - value) / slope + 1 for side in (row.lower, row.upper) if side is not None)
    return along_ray(point, ray, ceil(max(crossings)))


def _assuming(program: LinearProgram, d: int, k: int) -> LinearProgram:
    """The branch of alternative k of disjunction d, with its rows where the checker has them."""
    variables, added = assuming(program.variables, program.disjunctions[d].alternatives[k])
    rows, disjunctions = (*program.constraints, *added), settled(program.disjunctions, {d})
    return replace(program, variables=variables, constraints=rows, disjunctions=disjunctions)
