"""Rationals of any size as floats of moderate size, by powers of two on rows and columns."""

from collections.abc import Collection, Iterable
from math import inf, ldexp
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from kcproof.model.numbers import Exact

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int32]

MODERATE = 24  # numbers within 2^±24 are left as they are; HiGHS scales those itself
LARGEST = 60  # anything beyond 2^60 is cut off there
_NONE = -(1 << 30)  # the exponent of zero


def split(values: Collection[Exact]) -> tuple[Floats, Integers]:
    """The values as mantissas and binary exponents. This works also beyond the range of floats."""
    try:
        floats = np.fromiter(map(float, values), np.float64, len(values))
        in_range = np.count_nonzero(abs(floats) > 1e-300) == sum(map(bool, values))
    except OverflowError:
        in_range = False
    if in_range:
        mantissas, exponents = np.frexp(floats)
    else:
        parts = [_split(value) for value in values]
        mantissas, exponents = np.frexp(np.array([mantissa for mantissa, _ in parts]))
        exponents += np.array([exponent for _, exponent in parts], np.int32)
    exponents[mantissas == 0] = _NONE
    return mantissas, exponents


def _split(value: Exact) -> tuple[float, int]:
    top, bottom = int(value.numerator), int(value.denominator)
    exponent = top.bit_length() - bottom.bit_length()
    return top / (bottom << exponent) if exponent >= 0 else (top << -exponent) / bottom, exponent


def join(mantissas: Floats, exponents: Integers, largest: int = LARGEST) -> Floats:
    """The floats mantissa·2^exponent, with each exponent capped at `largest`."""
    return np.ldexp(mantissas, np.minimum(exponents, largest))


def scaled(value: Exact, shift: int) -> float:
    """value·2^shift, cut off at 2^LARGEST."""
    if not shift and isinstance(value, int) and value.bit_length() < LARGEST:
        return float(value)
    mantissa, exponent = _split(value)
    return ldexp(mantissa, min(exponent + shift, LARGEST))


def scaled_bounds(lower: Exact | None, upper: Exact | None, shift: int) -> tuple[float, float]:
    """Both bounds `scaled`, with ∓∞ for None."""
    return -inf if lower is None else scaled(lower, shift), inf if upper is None else scaled(upper, shift)


def split_bounds(bounds: Iterable[Exact | None], sign: int) -> tuple[Floats, Integers]:
    """`split`, where None is sign·∞."""
    listed = list(bounds)
    present = [k for k, bound in enumerate(listed) if bound is not None]
    mantissas, exponents = np.full(len(listed), sign * inf), np.full(len(listed), _NONE, np.int32)
    mantissas[present], exponents[present] = split([bound for bound in listed if bound is not None])
    return mantissas, exponents


def shift_of(exponents: Integers) -> int:
    """The power of two that scales a vector: 0 if its largest entry is moderate, else to make that 2^10."""
    top = int(exponents.max(initial=_NONE))
    return 0 if top < _NONE // 2 or -4 <= top <= MODERATE else 10 - top


def equilibrate(
    rows: Integers,
    columns: Integers,
    entries: Integers,
    sides: Integers,
    bounds: Integers,
    boxed: NDArray[np.bool_],
) -> tuple[Integers, Integers]:
    """Shifts for the rows and the columns, from the exponents of the entries, sides and bounds.

    A boxed variable is measured in units of its bound. The others and the rows get geometric means,
    in units that make a typical side about 1.
    """
    m, n = len(sides), len(bounds)
    has_side, has_bound = sides > _NONE, bounds > _NONE
    sizes = np.concatenate([sides[has_side], bounds[has_bound]])
    if np.all(abs(entries) <= MODERATE) and (not len(sizes) or abs(np.median(sizes)) <= MODERATE):
        return np.zeros(m, np.int32), np.zeros(n, np.int32)
    anchored = boxed & has_bound
    across, down = np.bincount(rows, minlength=m).clip(1), np.bincount(columns, minlength=n).clip(1)
    column_shifts = np.where(anchored, bounds, 0.0)
    for _ in range(20):
        row_shifts = -np.bincount(rows, entries + column_shifts[columns], m) / across
        means = np.bincount(columns, entries + row_shifts[rows], n) / down
        column_shifts = np.where(anchored, bounds, -means)
    if len(sizes) and not anchored.any():
        column_shifts += np.median(
            np.concatenate([(sides + row_shifts)[has_side], (bounds - column_shifts)[has_bound]])
        )
    rounded = np.rint(column_shifts).astype(np.int32)
    tops = np.full(m, _NONE, np.int32)
    np.maximum.at(tops, rows, entries + rounded[columns])
    return np.where(tops > _NONE, 4 - tops, 0).astype(np.int32), rounded
