"""Decimals such as 0.333333 that look like rounded fractions, and the fractions that they stand for."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import isqrt

from flint import fmpq

from kcproof.model.linear import Generators, LinearProgram, Point

MAX_PLACES = 40
MAX_DENOMINATOR = 10_000


def _places(value: fmpq) -> int | None:
    """How many decimal places write `value` exactly, if a few do."""
    return next((k for k in range(MAX_PLACES + 1) if 10**k % value.q == 0), None)


def intended(value: fmpq) -> fmpq:
    """The short fraction that `value` is a rounding or a truncation of, or else `value` itself.

    The fraction must take far fewer digits than the decimal: its denominator q has 20q² ≤ 10^places.
    One that could have been written exactly is taken only for the noise of a double, from 12 places on.

    >>> from kcproof.model.numbers import rational
    >>> [intended(rational(w)) for w in ("0.333333", "-0.1667", "0.30000000000000004", "0.33", "0.999")]
    [1/3, -1/6, 3/10, 33/100, 999/1000]
    """
    places = _places(value)
    if places is None or places < 3:
        return value
    most = min(MAX_DENOMINATOR, isqrt(10**places // 20))
    nearest = Fraction(int(value.p), int(value.q)).limit_denominator(most)
    fraction = fmpq(nearest.numerator, nearest.denominator)
    close = abs(fraction - value) < max(fmpq(1, 10**places), abs(value) / 2**51)
    return fraction if close and fraction and (places >= 12 or _places(fraction) is None) else value


@dataclass
class Rationalizer:
    """Replaces rounded decimals, and remembers in `changes` what each one became."""

    changes: dict[fmpq, fmpq] = field(default_factory=dict)
    _seen: dict[fmpq, fmpq] = field(default_factory=dict)

    def number(self, value: fmpq) -> fmpq:
        """`intended(value)`."""
        if value.q == 1:
            return value
        if value not in self._seen:
            self._seen[value] = intended(value)
            if self._seen[value] != value:
                self.changes[value] = self._seen[value]
        return self._seen[value]

    def _side(self, value: fmpq | None) -> fmpq | None:
        return None if value is None else self.number(value)

    def _points(self, points: tuple[Point, ...]) -> tuple[Point, ...]:
        return tuple(tuple(map(self.number, point)) for point in points)

    def generators(self, given: Generators) -> Generators:
        """The same points and rays, with every number replaced."""
        return Generators(given.dimension, *map(self._points, (given.points, given.rays, given.lines)))

    def program(self, given: LinearProgram) -> LinearProgram:
        """The same rows and bounds, with every number replaced; the objective plays no part."""
        variables = (
            replace(v, lower=self._side(v.lower), upper=self._side(v.upper)) for v in given.variables
        )
        rows = (
            replace(
                row,
                coefficients={j: self.number(value) for j, value in row.coefficients.items()},
                lower=self._side(row.lower),
                upper=self._side(row.upper),
            )
            for row in given.constraints
        )
        return replace(given, variables=tuple(variables), constraints=tuple(rows))
