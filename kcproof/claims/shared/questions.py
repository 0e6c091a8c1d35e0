"""A formulation with its original variables, and why a point has no lift or an inequality fails on it."""

from dataclasses import dataclass
from functools import cached_property

from flint import fmpq

from kcproof.engines.lp.outcomes import Infeasible, Optimal, Outcome, Unbounded
from kcproof.engines.oracle import Relaxation
from kcproof.model.brief import brief_repr
from kcproof.model.deadline import NEVER, Deadline
from kcproof.model.inequalities import Inequality, combine
from kcproof.model.linear import (
    Constraint,
    LinearProgram,
    Point,
    Sparse,
    along_ray,
    bounds_at,
    rows_and_bounds,
    with_each_row,
)
from kcproof.model.numbers import ONE, ZERO, ceil


@dataclass(frozen=True)
class Projection:
    """proj(EF): the projection of a program's feasible points to the variables at the positions `kept`."""

    program: LinearProgram
    kept: tuple[int, ...]

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The names of the original variables."""
        return tuple(self.program.variables[j].name for j in self.kept)

    def shadow(self, solution: Point) -> Point:
        """The original variables of a point of the formulation."""
        return tuple(solution[j] for j in self.kept)

    def extended(self, point: Point, others: Sparse | None = None) -> Point:
        """A point on all variables, from its shadow and the nonzeros of the `others`."""
        values = {**(others or {}), **dict(zip(self.kept, point))}
        return tuple(values.get(j, ZERO) for j in range(len(self.program.variables)))

    def cost(self, coefficients: Sparse) -> Sparse:
        """A linear form in the original variables, as one in all variables."""
        return {self.kept[j]: value for j, value in coefficients.items()}

    def lowest(self, coefficients: Sparse) -> Outcome:
        """Minimise a form in the original variables. A fresh LP makes the outcome the same in every run."""
        return Relaxation(self.program).lowest(self.cost(coefficients))

    def lift(self, point: Point) -> Point:
        """A point of the formulation with this shadow, which there must be."""
        outcome = Lifter(self)(point)
        assert isinstance(outcome, Optimal)
        return outcome.point

    def recession(self) -> "Projection":
        """The directions in which a nonempty projection is unbounded: every finite side becomes 0."""

        def zeroed(row: Constraint) -> Constraint:
            lower, upper = (None if side is None else ZERO for side in (row.lower, row.upper))
            return Constraint(row.name, row.coefficients, lower, upper)

        return Projection(with_each_row(self.program, zeroed), self.kept)


class Lifter:
    """Finds a lift for each of many points. Each LP starts from the basis of the one before."""

    def __init__(self, projection: Projection, deadline: Deadline = NEVER) -> None:
        self._solver, self._deadline = Relaxation(projection.program), deadline
        self._kept = [(j, projection.program.variables[j]) for j in projection.kept]

    def __call__(self, point: Point) -> Outcome:
        """`Optimal` with a lift of `point`, or `Infeasible`."""
        for (j, own), value in zip(self._kept, point):
            self._solver.set_bounds(j, *bounds_at(own, value))
        return self._solver.solve(self._deadline)

    def steps_out(self, point: Point, ray: Point) -> fmpq:
        """A number t such that point + t·ray has no lift. The ray itself must have none."""
        times = ONE
        while isinstance(self(along_ray(point, ray, times)), Optimal):
            times = max(fmpq(10), times * times)
        return times


@dataclass(frozen=True)
class Violation:
    """A `solution` of the formulation whose shadow `point` violates an inequality by `amount`.

    If the violation is `unbounded`, other solutions violate it by any amount.
    """

    inequality: Inequality
    point: Point
    solution: Point
    amount: fmpq
    unbounded: bool = False

    __repr__ = brief_repr


@dataclass(frozen=True)
class CutOff:
    """A `point` of the target that has no lift.

    The Farkas `multipliers` on the constraints, with bounds of variables, add up to an `inequality`
    that holds on the whole projection and that the point violates by `amount`. `rows` names each
    constraint and bound that takes part, with its weight: positive on a lower side, negative on an upper.
    """

    point: Point
    multipliers: Sparse
    rows: tuple[tuple[str, fmpq], ...]
    inequality: Inequality
    amount: fmpq

    __repr__ = brief_repr


def violation(projection: Projection, inequality: Inequality) -> Violation | None:
    """The solution that violates `inequality` most, if any does."""
    outcome = projection.lowest(inequality.coefficients)
    if isinstance(outcome, Infeasible):
        return None
    solution = outcome.point
    if isinstance(outcome, Unbounded):
        descent = -inequality.slack(projection.shadow(outcome.ray), ray=True)
        steps = max(0, ceil((inequality.slack(projection.shadow(solution)) + 1) / descent))
        solution = along_ray(solution, outcome.ray, steps)
    point = projection.shadow(solution)
    amount = -inequality.slack(point)
    return (
        Violation(inequality, point, solution, amount, isinstance(outcome, Unbounded)) if amount > 0 else None
    )


def cut_off(projection: Projection, point: Point) -> CutOff | None:
    """The reason why `point` has no lift, if it has none."""
    outcome = Lifter(projection)(point)
    if isinstance(outcome, Optimal):
        return None
    assert isinstance(outcome, Infeasible)
    program, m = projection.program, len(projection.program.constraints)
    rows, weights = rows_and_bounds(program), combine(program, outcome.multipliers, {})
    coefficients = {k: -weights.pop(m + j) for k, j in enumerate(projection.kept) if m + j in weights}
    bound = sum((w * (rows[i].lower if w > 0 else rows[i].upper) for i, w in weights.items()), ZERO)  # type: ignore[operator]
    if not outcome.multipliers:  # a single row or bound is to blame
        weights, coefficients, bound = _crossing(projection, point)
    negated = bool(coefficients) and all(value < 0 for value in coefficients.values())
    inequality = Inequality("sum", coefficients, bound, negated)
    named = tuple((rows[i].name if i < m else f"bound of {rows[i].name}", w) for i, w in weights.items())
    return CutOff(point, outcome.multipliers, named, inequality, -inequality.slack(point))


def _crossing(projection: Projection, point: Point) -> tuple[dict[int, fmpq], dict[int, fmpq], fmpq]:
    """The weights, coefficients and bound of the one bound that `point` breaks, or of contradictory sides."""
    rows, m = rows_and_bounds(projection.program), len(projection.program.constraints)
    for k, (j, value) in enumerate(zip(projection.kept, point)):
        for sign, side in ((ONE, rows[m + j].lower), (-ONE, rows[m + j].upper)):
            if side is not None and sign * value < sign * side:
                return {m + j: sign}, {k: sign}, sign * side
    return next(
        ({i: ONE}, {}, row.lower - row.upper)
        for i, row in enumerate(rows)
        if row.lower is not None and row.upper is not None and row.lower > row.upper
    )
