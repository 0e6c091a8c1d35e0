"""Exact numbers: the one place where text and Python values become rationals, and back."""

import numbers
import re
from collections.abc import Collection, Iterable, Mapping, Set
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from math import gcd, isfinite, lcm
from typing import Any, TypeAlias

from flint import fmpq, fmpz

from kcproof.model.docstrings import documented
from kcproof.model.errors import InputError

Exact: TypeAlias = int | fmpq
"""What arithmetic inside the package runs on. Never divide two of these with `/`: use `ratio`."""

Number: TypeAlias = int | str | Fraction | Decimal | fmpz | fmpq
"""What a caller may pass for a number. A float is refused, because it is already rounded."""

# Without this, a result 2/7 would silently differ from Fraction(2, 7).
numbers.Rational.register(fmpq)
numbers.Integral.register(fmpz)

ZERO = fmpq(0)
ONE = fmpq(1)
MAX_EXPONENT = 100_000

_DECIMAL = re.compile(r"([+-]?)([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]+))?")
_FRACTION = re.compile(r"([+-]?)([0-9]+) ?/ ?([0-9]+)")


@documented
def rational(value: Number) -> fmpq:
    """Read a number exactly.

    Parameters
    ----------
    value
        An integer, a `Fraction`, a `Decimal`, or a decimal or fraction of any length as text. Not a float.

    Returns
    -------
    fmpq
        Its value.

    Examples
    --------
    >>> from kcproof import rational
    >>> rational("0.125"), rational("-3/4"), rational("1e3")
    (1/8, -3/4, 1000)
    """
    if isinstance(value, fmpq):
        return value
    if isinstance(value, str | Decimal):
        return _parse(str(value).strip())
    if hasattr(value, "__index__") and not isinstance(value, bool):
        with suppress(TypeError):  # every numpy array has the method
            return fmpq(value.__index__())
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):  # also sympy's and gmpy's
        return fmpq(int(value.numerator), int(value.denominator))
    if (isinstance(value, numbers.Real) and not isinstance(value, bool)) or getattr(value, "is_Float", False):
        raise InputError(_float_advice(float(value)))
    raise InputError(f"{shorten(repr(value))} is not a {'rational ' * hasattr(value, 'is_number')}number")


def _float_advice(value: float) -> str:
    if not isfinite(value):
        return f"{value} is not a finite number"
    if value.is_integer() and abs(value) < 2**53:
        way = f"write the integer {int(value)}, or convert an array with .astype(int)"
    else:
        way = f'write it as text: "{value}"'
    return f"{value} is a float, so it may be rounded already; {way}"


def in_order(values: Any, what: str) -> Iterable[Any]:
    """Return `values`, but refuse anything that is not an ordered list, such as a dict, a set or a string."""
    if isinstance(values, str | bytes | Mapping | Set) or not isinstance(values, Iterable):
        raise InputError(f"give {what} in a list, such as [3, 5, 7], not as {type(values).__name__}")
    return values


def matrix_rows(matrix: Any, what: str) -> Iterable[Iterable[Any]]:
    """The rows of a list of lists, or of a matrix of numpy, scipy, pandas, sympy or flint."""
    for conversion in ("toarray", "to_numpy", "tolist"):
        if hasattr(matrix, conversion):
            matrix = getattr(matrix, conversion)()
    rows = in_order(matrix, what)
    return (row if type(row) is tuple else in_order(row, f"each row of {what}") for row in rows)


def _parse(text: str) -> fmpq:
    if (found := _DECIMAL.fullmatch(text)) and (found[2] or found[3]):
        sign, whole, places, exponent = found.groups("")
        if len(exponent) > 12 or abs(int(exponent or 0)) > MAX_EXPONENT:
            raise InputError(f"the exponent of {shorten(text)!r} is beyond ±{MAX_EXPONENT:,}")
        shift = int(exponent or 0) - len(places)
        digits = fmpz(whole + places)
        value = fmpq(digits * fmpz(10) ** shift) if shift >= 0 else fmpq(digits, fmpz(10) ** -shift)
    elif found := _FRACTION.fullmatch(text):
        sign, top, bottom = found.groups()
        if not bottom.strip("0"):
            raise InputError(f"{shorten(text)!r} divides by zero")
        value = fmpq(fmpz(top), fmpz(bottom))
    else:
        raise InputError(f"{shorten(text)!r} is not a number (write 7, 0.25 or 3/4)")
    return -value if sign == "-" else value


def ratio(top: Exact, bottom: Exact) -> fmpq:
    """top / bottom, exact also when both are Python integers."""
    return fmpq(top) / bottom


def plain(value: Exact) -> Exact:
    """The same number, as a Python integer if it is one: those hash and compare faster."""
    return int(value.p) if isinstance(value, fmpq) and value.q == 1 else value


def exact_text(value: Exact) -> str:
    """The canonical spelling, `7` or `-3/4`, at any length (`str` stops at 4,300 digits)."""
    return str(value if type(value) is int and value.bit_length() < 1024 else fmpq(value))


def decimal_text(value: Exact) -> str | None:
    """The decimal that equals `value`, if there is one.

    >>> decimal_text(fmpq(-1, 8)), decimal_text(7), decimal_text(fmpq(1, 3))
    ('-0.125', '7', None)
    """
    if value.denominator == 1:
        return exact_text(value)
    places = int(value.denominator).bit_length()
    shifted = fmpq(value) * fmpz(10) ** places
    if shifted.q != 1:
        return None
    digits = str(abs(shifted.p)).zfill(places + 1)
    return f"{'-' if value < 0 else ''}{digits[:-places]}.{digits[-places:].rstrip('0')}"


def floor(value: Exact) -> int:
    """⌊value⌋."""
    return value if isinstance(value, int) else int(value.floor())


def ceil(value: Exact) -> int:
    """⌈value⌉."""
    return value if isinstance(value, int) else int(value.ceil())


def common_denominator(values: Iterable[fmpq]) -> int:
    """The least positive integer that makes every value an integer."""
    return lcm(*{int(value.q) for value in values})


def coprime_scale(values: Collection[fmpq]) -> fmpq:
    """The positive factor that makes the values coprime integers. They must not all be 0."""
    return fmpq(common_denominator(values), gcd(*(int(value.p) for value in values)))


def shorten(words: str, most: int = 40) -> str:
    """`words`, with the middle cut out if it is longer than `most`."""
    return words if len(words) <= most else f"{words[: most // 2]}…{words[-(most // 4) :]}"


def approximate(value: Exact, digits: int = 6) -> str:
    """`value` to `digits` significant digits, for display, computed without floats.

    >>> approximate(fmpq(2, 3)), approximate(fmpq(25, 2)), approximate(10**40 + 1, 3)
    ('0.666667', '12.5', '1e40')
    """
    size = abs(fmpq(value))
    if size == 0:
        return "0"
    power = len(str(size.p)) - len(str(size.q))
    if size < fmpq(10) ** power:
        power -= 1
    figures = str((size / fmpq(10) ** (power - digits + 1) + fmpq(1, 2)).floor())
    power += len(figures) - digits
    sign = "-" if value < 0 else ""
    if -5 < power < digits:
        padded = "0" * -power + figures
        point = max(power, 0) + 1
        return sign + f"{padded[:point]}.{padded[point:]}".rstrip("0").rstrip(".")
    return sign + f"{figures[0]}.{figures[1:]}".rstrip("0").rstrip(".") + f"e{power}"


def short_text(value: Exact, longest: int = 24) -> str:
    """The exact value, or if that has more than `longest` characters an approximation marked with ≈."""
    exact = exact_text(value)
    return exact if len(exact) <= longest else f"≈{approximate(value, min(9, longest // 2))}"
