"""Notes on a verdict that is exact, but hangs on a difference that a floating-point solver would not see."""

from dataclasses import replace
from typing import TypeVar

from flint import fmpq

from kcproof.claims.shared.decimals import NOISE
from kcproof.model.deadline import NEVER, Deadline
from kcproof.model.errors import UndecidedError
from kcproof.model.flags import Phrase
from kcproof.model.linear import Constraint, LinearProgram, Point, Sparse, Variable, dot, every_row
from kcproof.model.numbers import ONE, ZERO, approximate, floor

MARGIN = 10 * NOISE
PATIENCE = 2  # seconds for a search that has no part in the certificate
_SHORT_BITS = 20

_CAUSE = Phrase("If the data was computed in floats, give exact fractions or try {--rationalize}.")

_Bounded = TypeVar("_Bounded", Variable, Constraint)


def barely_infeasible(program: LinearProgram, deadline: Deadline = NEVER, *, integer: bool) -> list[str]:
    """For a program with no point, or no `integer` one: a note if slightly wider rows and bounds give one."""
    from kcproof.engines.branching.proving import minimize

    integer = integer and (bool(program.disjunctions) or any(v.integer for v in program.variables))
    if integer and not _has_long_numbers(program):  # not worth a second search
        return []
    variables = (replace(_widened(v, {}), integer=integer and v.integer) for v in program.variables)
    rows = (_widened(row, row.coefficients) for row in program.constraints)
    logic = (it.with_rows(lambda row: _widened(row, row.coefficients)) for it in program.disjunctions)
    wider = replace(program, variables=tuple(variables), constraints=tuple(rows), disjunctions=tuple(logic))
    try:
        if minimize(wider, {}, deadline.within(PATIENCE)).value is None:
            return []
    except UndecidedError:
        return []
    return [
        "The model is only just infeasible: it has a point if each row and bound gives way by "
        f"{approximate(MARGIN, 1)} of its largest number, so a solver may call it feasible. " + _CAUSE
    ]


def barely_violated(coefficients: Sparse, bound: fmpq, point: Point) -> list[str]:
    """For a point that violates an inequality: a note if it does so by very little."""
    amount = abs(dot(coefficients, point) - bound)
    size = max([abs(bound), *(abs(a) * max(ONE, abs(point[j])) for j, a in coefficients.items())])
    if amount > MARGIN * size:
        return []
    return [f"This counterexample misses by only {approximate(amount, 2)}. " + _CAUSE]


def barely_fractional(program: LinearProgram, point: Point) -> list[str]:
    """For a point that is fractional where the program has marks: a note if it is nearly integral."""
    marked = (value for variable, value in zip(program.variables, point) if variable.integer)
    distance = max((abs(value - floor(value + fmpq(1, 2))) for value in marked), default=ZERO)
    if not 0 < distance <= MARGIN:
        return []
    return [f"This vertex is within {approximate(distance, 2)} of an integral point. " + _CAUSE]


def _has_long_numbers(program: LinearProgram) -> bool:
    return any(
        value is not None and value.height_bits() > _SHORT_BITS
        for row in every_row(program)
        for value in (row.lower, row.upper, *row.coefficients.values())
    )


def _widened(entry: _Bounded, coefficients: Sparse) -> _Bounded:
    largest = max(map(abs, coefficients.values()), default=ONE)
    lower, upper = (
        None if side is None else side + sign * MARGIN * max(largest, abs(side))
        for side, sign in ((entry.lower, -1), (entry.upper, 1))
    )
    return replace(entry, lower=lower, upper=upper)
