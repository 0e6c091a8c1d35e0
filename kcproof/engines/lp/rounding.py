"""Rounding a vector of floats to nearby short fractions. The caller must test the result exactly."""

from collections.abc import Iterable
from functools import lru_cache

from flint import fmpq

from kcproof.engines.lp.form import IntOrRationalVector
from kcproof.model.numbers import Exact

_DENOMINATOR = 1 << 17
_TOLERANCE = 1e-11


def guess(values: Iterable[float]) -> IntOrRationalVector | None:
    """The nonzeros as short fractions; None if some value is not close to a short fraction."""
    try:
        return {
            k: _fraction(value)
            for k, value in enumerate(values)
            if value and not -_TOLERANCE < value < _TOLERANCE
        }
    except (ArithmeticError, ValueError):
        return None


def exactly(values: Iterable[float]) -> IntOrRationalVector:
    """The nonzeros of a vector whose entries are at most 1, as integers with the same direction."""
    return {k: whole for k, value in enumerate(values) if (whole := round(value * 2.0**200))}


@lru_cache(maxsize=1 << 14)
def _fraction(value: float) -> Exact:
    """The first convergent of the continued fraction that is close enough."""
    top, bottom = value.as_integer_ratio()
    tolerance = _TOLERANCE + abs(value) * 1e-14
    p, q, last_p, last_q = 1, 0, 0, 1
    while q <= _DENOMINATOR and tolerance < 1:
        if q and abs(p / q - value) <= tolerance:
            return p if q == 1 else fmpq(p, q)
        whole, top, bottom = top // bottom, bottom, top % bottom
        p, q, last_p, last_q = whole * p + last_p, whole * q + last_q, p, q
    raise ArithmeticError
