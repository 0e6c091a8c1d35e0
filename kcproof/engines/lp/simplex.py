"""The exact simplex method, from any basis: dual steps to a feasible point, then primal ones to the best.

Neither phase can cycle. A step either improves the phase's objective or is degenerate; if degenerate
steps return to a basis, Bland's rule takes over, and it ends or improves after finitely many.
"""

from dataclasses import dataclass
from heapq import heapify, heappop

from flint import fmpq

from kcproof.engines.lp.form import Entries, IntOrRationalVector, Vector
from kcproof.engines.lp.vertex import Vertex
from kcproof.engines.lp.witness import Candidate
from kcproof.model.deadline import NEVER, Deadline
from kcproof.model.numbers import ONE, ZERO, Exact, ratio

SOLVING = "solving a linear program"


@dataclass(frozen=True)
class Defects:
    """What keeps a vertex from being optimal. `reduced` and `improving` are q times the reduced costs."""

    violated: Vector
    improving: IntOrRationalVector
    duals: Vector
    reduced: IntOrRationalVector
    q: Exact

    @property
    def count(self) -> int:
        """How many keys are out of bounds or would improve the objective."""
        return len(self.violated) + len(self.improving)


def defects(vertex: Vertex) -> Defects:
    """Price `vertex` and compare it with its bounds."""
    duals = vertex.multipliers(vertex.form.cost)
    reduced, q = vertex.form.reduced_costs(duals, vertex.form.cost)
    return Defects(violations(vertex), improving(vertex, reduced), duals, reduced, q)


def simplex(vertex: Vertex, found: Defects, deadline: Deadline = NEVER) -> Candidate:
    """Solve the program from `vertex`, whose defects are `found`. No lower bound may exceed its upper one."""
    if not found.count:
        return Candidate(vertex.point(), found.duals)
    if found.violated or all(_width(vertex, key) is not None for key in found.improving):
        farkas = _dual_phase(vertex, _make_dual_feasible(vertex, found.improving, found.q), deadline)
        if farkas is not None:
            return Candidate(multipliers=farkas)
    return _primal_phase(vertex, deadline)


def follow_hint(vertex: Vertex, found: Defects, hint: Candidate) -> Candidate | None:
    """A witness from the tableau's row or column closest to HiGHS's approximate multipliers or ray."""
    if hint.multipliers and found.violated:
        weights, _ = vertex.form.reduced_costs(hint.multipliers, {})
        key = max(found.violated, key=lambda key: found.violated[key] * weights.get(key, 0))
        return Candidate(multipliers=_tableau_row(vertex, key, found.violated[key]))
    if hint.ray and found.improving:
        rates, _ = vertex.form.activities(hint.ray)
        key = min(found.improving, key=lambda key: fmpq(found.improving[key] * rates.get(key, 0)))
        return _ray(vertex, _tableau_column(vertex, key, found.improving[key]))
    return None


def _tableau_row(vertex: Vertex, key: int, violation: fmpq) -> Vector:
    """The multipliers that express the violation of a basic key in the nonbasic ones."""
    return vertex.multipliers({key: -1 if violation > 0 else 1})


def _tableau_column(vertex: Vertex, key: int, reduced_cost: Exact) -> Vector:
    """The response to a unit step of a nonbasic key against its reduced cost."""
    return vertex.response({key: -1 if reduced_cost > 0 else 1})


def _ray(vertex: Vertex, change: Vector) -> Candidate:
    return Candidate(vertex.point(), ray={j: rate for j, rate in change.items() if j >= 0})


def violations(vertex: Vertex) -> Vector:
    """For each key outside its bounds, the step that brings it back."""
    form, steps = vertex.form, {}
    for key in vertex.basic:
        value, lower, upper = vertex.values.get(key, ZERO), form.lower[key], form.upper[key]
        if (lower is not None and (step := lower - value).p > 0) or (
            upper is not None and (step := upper - value).p < 0
        ):
            steps[key] = step
    return steps


def improving(vertex: Vertex, reduced: Entries) -> IntOrRationalVector:
    """The reduced costs of the keys that can move in the direction that lowers the cost."""
    lower, upper, values = vertex.form.lower, vertex.form.upper, vertex.values
    return {
        key: value
        for key, value in reduced.items()
        if value and ((bound := (lower if value > 0 else upper)[key]) is None or bound != values.get(key, 0))
    }


class _Stall:
    """Detects cycling, by remembering the bases of consecutive degenerate steps."""

    def __init__(self) -> None:
        self._seen: set[int] = set()
        self.cycling = False

    def record(self, vertex: Vertex, degenerate: bool) -> None:
        if degenerate:
            mark = hash(frozenset(vertex.basic))
            self.cycling |= mark in self._seen
            self._seen.add(mark)
        else:
            self._seen.clear()
            self.cycling = False


def _width(vertex: Vertex, key: int) -> Exact | None:
    lower, upper = vertex.form.lower[key], vertex.form.upper[key]
    return None if lower is None or upper is None else upper - lower


def _make_dual_feasible(vertex: Vertex, wrong: Entries, q: Exact) -> IntOrRationalVector:
    """Move boxed keys to their better bound; return costs under which no other key would move."""
    form, cost, flips = vertex.form, dict(vertex.form.cost), {}
    for key, value in wrong.items():
        if (width := _width(vertex, key)) is not None:
            flips[key] = -width if value > 0 else width
        else:
            free = form.lower[key] is None and form.upper[key] is None
            cost[key] = cost.get(key, ZERO) - (1 if free else 2) * ratio(
                value, q
            )  # a zero would be degenerate
    if flips:
        vertex.move(ONE, vertex.response(flips))
    return {key: value for key, value in cost.items() if value}


def _dual_phase(vertex: Vertex, cost: Entries, deadline: Deadline) -> Vector | None:
    """Reach a feasible basis, keeping it optimal for `cost`; or return Farkas multipliers."""
    form, stall = vertex.form, _Stall()
    while violated := violations(vertex):
        deadline.check(SOLVING)
        leaving = min(violated) if stall.cycling else max(violated, key=lambda key: abs(violated[key]))
        farkas = _tableau_row(vertex, leaving, violated[leaving])
        slopes, q = form.reduced_costs(farkas, {})
        del slopes[leaving]
        # Now a unit step of a key adds slopes[key] / q to the violation.
        helpful = improving(vertex, slopes)
        reduced, _ = form.reduced_costs(vertex.multipliers(cost), cost)
        ratios = [(abs(ratio(reduced.get(key, 0), slope)), key) for key, slope in helpful.items()]
        heapify(ratios)
        remaining, flips = abs(violated[leaving]) * q, {}
        while ratios:  # pass each boxed key whose whole range is not enough
            dual_step, entering = heappop(ratios)
            width = _width(vertex, entering)
            if stall.cycling or width is None or (gain := width * abs(fmpq(slopes[entering]))) >= remaining:
                break
            remaining -= gain
            flips[entering] = -width if slopes[entering] > 0 else width
        else:
            return farkas
        if flips:
            vertex.move(ONE, vertex.response(flips))
        change = vertex.response({entering: ONE})
        vertex.move(-remaining / slopes[entering], change)
        vertex.exchange(entering, leaving, change)
        stall.record(vertex, degenerate=not dual_step)
    return None


def _primal_phase(vertex: Vertex, deadline: Deadline) -> Candidate:
    """From a feasible basis to an optimal one, or to a ray."""
    form, stall = vertex.form, _Stall()
    while True:
        deadline.check(SOLVING)
        duals = vertex.multipliers(form.cost)
        wrong = improving(vertex, form.reduced_costs(duals, form.cost)[0])
        if not wrong:
            return Candidate(vertex.point(), duals)
        entering = min(wrong) if stall.cycling else max(wrong, key=lambda key: abs(fmpq(wrong[key])))
        change = _tableau_column(vertex, entering, wrong[entering])
        limits = [
            ((bound - vertex.values.get(key, ZERO)) / rate, key)
            for key, rate in change.items()
            if (bound := (form.upper if rate > 0 else form.lower)[key]) is not None
        ]
        if not limits:
            return _ray(vertex, change)
        step, leaving = min(limits)
        vertex.move(step, change)
        if leaving != entering:
            vertex.exchange(entering, leaving, change)
        stall.record(vertex, degenerate=not step)
