"""Exact numbers: the one place where text and Python values become rationals, and back."""

import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from math import lcm
from typing import TypeAlias

from flint import fmpq, fmpz

from kcproof.model.errors import InputError

Exact: TypeAlias = int | fmpq
"""What arithmetic inside the package runs on. Never divide two of these with `/`: use `ratio`."""

Number: TypeAlias = int | str | Fraction | Decimal | fmpz | fmpq
"""What a caller may pass for a number. A float is refused, because it is already rounded."""

ZERO = fmpq(0)
ONE = fmpq(1)
MAX_EXPONENT = 100_000

_DECIMAL = re.compile(r"([+-]?)([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]+))?")
_FRACTION = re.compile(r"([+-]?)([0-9]+) ?/ ?([0-9]+)")


def rational(value: Number) -> fmpq:
    """The exact value of an integer, a decimal or a fraction of any length.

    >>> rational("0.125"), rational("-3/4"), rational("1e3"), rational(Fraction(2, 6))
    (1/8, -3/4, 1000, 1/3)
    """
    if isinstance(value, fmpq):
        return value
    if isinstance(value, str | Decimal):
        return _parse(str(value).strip())
    if isinstance(value, Fraction):
        return fmpq(value.numerator, value.denominator)
    if isinstance(value, float):
        raise InputError(f'{value!r} is a float, so it may be rounded already; write it as text: "{value}"')
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise InputError(f"{shorten(repr(value))} is not a number")
    return fmpq(value.__index__())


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


def text(value: Exact) -> str:
    """The canonical spelling, `7` or `-3/4`, at any length (`str` stops at 4,300 digits)."""
    return str(value if type(value) is int and value.bit_length() < 64 else fmpq(value))


def floor(value: Exact) -> int:
    """⌊value⌋."""
    return value if isinstance(value, int) else int(value.floor())


def ceil(value: Exact) -> int:
    """⌈value⌉."""
    return value if isinstance(value, int) else int(value.ceil())


def common_denominator(values: Iterable[fmpq]) -> int:
    """The least positive integer that makes every value an integer."""
    return lcm(*{int(value.q) for value in values})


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


def display(value: Exact) -> str:
    """The exact value if it is short, else an approximation marked with ≈."""
    exact = text(value)
    return exact if len(exact) <= 24 else f"≈{approximate(value, 9)}"
