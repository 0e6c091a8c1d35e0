"""Notes on a verdict that is exact, but hangs on a difference that a floating-point solver would not see."""

from flint import fmpq

from kcproof.claims.shared.decimals import NOISE, numbers_in
from kcproof.engines.oracle import Oracle, Proof
from kcproof.model.deadline import NEVER, Deadline
from kcproof.model.errors import UndecidedError
from kcproof.model.flags import Phrase
from kcproof.model.linear import (
    Constraint,
    LinearProgram,
    Point,
    Sparse,
    dot,
    has_marks,
    with_each_row,
    without_marks,
)
from kcproof.model.numbers import ONE, ZERO, approximate, floor

MARGIN = 10 * NOISE
PATIENCE = 2  # seconds for a search that has no part in the certificate
_SHORT_BITS = 20

_CAUSE = Phrase("If the data was computed in floats, give exact fractions or try {--rationalize}.")


def barely_infeasible(program: LinearProgram, deadline: Deadline = NEVER, *, integer: bool) -> list[str]:
    """For a program with no point, or no `integer` one: a note if slightly wider rows and bounds give one."""
    integer = integer and has_marks(program)
    if integer and all(value.height_bits() <= _SHORT_BITS for value in numbers_in(program)):
        return []  # short numbers are not worth a second search
    wider = with_each_row(program if integer else without_marks(program), _widened)
    try:
        if isinstance(Oracle(wider, deadline.within(PATIENCE)).prove_empty(), Proof):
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


def _widened(row: Constraint) -> Constraint:
    largest = max(map(abs, row.coefficients.values()), default=ONE)
    lower, upper = (
        None if side is None else side + sign * MARGIN * max(largest, abs(side))
        for side, sign in ((row.lower, -1), (row.upper, 1))
    )
    return Constraint(row.name, row.coefficients, lower, upper)
