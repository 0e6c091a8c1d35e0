"""Decimals that look rounded: the fractions that they stand for, and counterexamples that are only noise."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from itertools import chain, islice
from math import isqrt

from flint import fmpq

from kcproof.claims.shared.questions import CutOff, Projection, Violation
from kcproof.engines.lp.engine import solve
from kcproof.engines.lp.outcomes import Optimal
from kcproof.model.flags import Phrase, mention
from kcproof.model.linear import Constraint, Generators, LinearProgram, Point, Variable, with_each_row
from kcproof.model.numbers import ONE, ZERO, approximate, floor, short_text

MIN_PLACES = 5
MAX_PLACES = 40
MAX_DENOMINATOR = 10_000
ODDS = 5000  # against a datum that lies so near a fraction by chance
FLOAT_ERROR = fmpq(1, 2**47)  # relative: 32 to 64 units in the last place of a double
MAX_LISTED = 20
FLOAT_DIGITS = 10  # significant digits, from which a decimal is taken for a printed float
NOISE = fmpq(1, 10**9)  # relative to the largest coordinate


def _places(value: fmpq) -> int | None:
    """How many decimal places write `value` exactly, if a few do."""
    return next((k for k in range(MAX_PLACES + 1) if 10**k % value.q == 0), None)


def as_decimal(value: fmpq) -> str:
    """The number as a full decimal if it has one, and otherwise as a fraction."""
    places = _places(value)
    return f"{Decimal(f'{value * 10**places}e-{places}'):f}" if places else short_text(value)


def intended(value: fmpq) -> fmpq:
    """The number of which `value` is a float's approximation, or else `value` itself.

    That is a fraction which no decimal writes, cut off or rounded at the last place; or a fraction or a
    decimal of ten digits, within the error of a few operations on doubles. The denominator is kept so small
    that at most about one datum in 5,000 is changed by chance. A decimal of up to four places stays.

    >>> from kcproof.model.numbers import rational
    >>> [intended(rational(w)) for w in ("0.333333", "0.30000000000000004", "72.166", "0.1667", "0.999999")]
    [1/3, 3/10, 36083/500, 1667/10000, 999999/1000000]
    """
    places = _places(value)
    if places is None or places < MIN_PLACES:
        return value
    last_place, float_error = fmpq(1, 10**places), abs(value) * FLOAT_ERROR
    tolerance = max(last_place, float_error)
    if most := min(MAX_DENOMINATOR, isqrt(floor(1 / (ODDS * tolerance)))):
        nearest = Fraction(int(value.p), int(value.q)).limit_denominator(most)
        fraction = fmpq(nearest.numerator, nearest.denominator)
        if abs(fraction - value) < (tolerance if _places(fraction) is None else float_error):
            return fraction
    digits = len(str(abs(value / last_place)))
    unit = last_place * 10 ** max(0, digits - FLOAT_DIGITS)
    shorter = floor(value / unit + fmpq(1, 2)) * unit
    return shorter if abs(shorter - value) < float_error else value


@dataclass
class Rationalizer:
    """Replaces rounded decimals, and remembers in `changes` what each one became."""

    changes: dict[fmpq, fmpq] = field(default_factory=dict)
    _seen: dict[fmpq, fmpq] = field(default_factory=dict)

    def number(self, value: fmpq) -> fmpq:
        """The number that `value` stands for (see `intended`). A change is recorded."""
        if value.q == 1:
            return value
        if value not in self._seen:
            self._seen[value] = intended(value)
            if self._seen[value] != value:
                self.changes[value] = self._seen[value]
        return self._seen[value]

    def recorded(self) -> dict[str, list[tuple[fmpq, fmpq]]]:
        """The field by which a claim lists the changes, if there are any."""
        return {"rationalized": sorted(self.changes.items())} if self.changes else {}

    def notes(self) -> list[str]:
        """What was changed, for a user who asked for that."""
        if not self.changes:
            return [Phrase("No number looks like a rounded fraction, so {--rationalize} changed nothing.")]
        listed = [
            f"{as_decimal(written)} as {as_decimal(meant)}"
            for written, meant in islice(self.changes.items(), MAX_LISTED)
        ]
        others = len(self.changes) - len(listed)
        rest = f", and {others:,} more that the certificate lists" if others else ""
        return [mention("--rationalize") + f" read {', '.join(listed)}{rest}."]

    def _side(self, value: fmpq | None) -> fmpq | None:
        return None if value is None else self.number(value)

    def _points(self, points: tuple[Point, ...]) -> tuple[Point, ...]:
        return tuple(tuple(map(self.number, point)) for point in points)

    def generators(self, given: Generators) -> Generators:
        """The same points and rays, with every number replaced."""
        return Generators(given.dimension, *map(self._points, (given.points, given.rays, given.lines)))

    def program(self, given: LinearProgram) -> LinearProgram:
        """The same rows and bounds, with every number replaced; the objective plays no part."""
        return with_each_row(given, self._row)

    def _row(self, row: Constraint) -> Constraint:
        coefficients = {j: self.number(value) for j, value in row.coefficients.items()}
        return Constraint(row.name, coefficients, self._side(row.lower), self._side(row.upper))


def blame_rounding(changes: Mapping[fmpq, fmpq]) -> str:
    """The start of a note, which goes on to say what these changes would mend."""
    written, meant = next(iter(changes.items()))
    others = f", and {len(changes) - 1:,} more like it" if len(changes) > 1 else ""
    reading = f"with {approximate(written, 20)} read as {short_text(meant)}{others}"
    return f"Rounded decimals are the likely cause: {reading}"


def numbers_in(given: LinearProgram | Generators) -> Iterator[fmpq]:
    """The nonzero numbers of a model or a list of points, except those of the objective."""
    if isinstance(given, Generators):
        return filter(None, chain(*given.points, *given.rays, *given.lines))
    rows = chain(given.constraints, *(disjunction.rows for disjunction in given.disjunctions))
    in_bounds = (side for variable in given.variables for side in (variable.lower, variable.upper))
    in_rows = (value for row in rows for value in (row.lower, row.upper, *row.coefficients.values()))
    return filter(None, chain(in_bounds, in_rows))


def float_in(*data: LinearProgram | Generators | None) -> fmpq | None:
    """The first number that looks like a float: a long decimal, or a long fraction over a power of two.

    >>> float_in(Generators(2, [("0.25", "0.1411200080598672")])), float_in(Generators(1, [("1e-12",)]))
    (88200005037417/625000000000000, None)
    """
    for value in (value for given in data if given is not None for value in numbers_in(given)):
        if value.q == 1:
            continue
        if value.q & (value.q - 1) == 0 and abs(value.p) >= 10**FLOAT_DIGITS:
            return value
        places = _places(value)
        if places is not None and abs(value) * 10**places >= 10 ** (FLOAT_DIGITS - 1):
            return value
    return None


def noise_at(point: Point) -> fmpq:
    """How far rounding may have moved a point, in each coordinate."""
    return NOISE * max([ONE, *map(abs, point)])


def around(projection: Projection, point: Point) -> LinearProgram:
    """The formulation within `noise_at` the point. Its last variable, minimised, is the distance."""
    program = projection.program
    last, rows = len(program.variables), list(program.constraints)
    for j, value in zip(projection.kept, point):
        rows += Constraint("", {j: ONE, last: ONE}, value), Constraint("", {j: ONE, last: -ONE}, None, value)
    variables = (*program.variables, Variable("distance", ZERO, noise_at(point)))
    return LinearProgram(variables, tuple(rows), {last: ONE})


def float_note(distance: fmpq, example: fmpq) -> str:
    """What to tell the user of a counterexample that misses by this much, in data that holds `example`."""
    return (
        f"This counterexample misses by only {approximate(distance, 2)}. "
        "Floating-point data is the likely cause: "
        f"numbers such as {approximate(example, 17)} are read exactly, with their rounding errors. "
        "Write the data as exact fractions, or derive both files from the same short decimals."
    )


def blame_floats(
    projection: Projection, witness: Violation | CutOff, *targets: LinearProgram | Generators | None
) -> list[str]:
    """A note if an audit's counterexample is within rounding of being none, and the data holds floats."""
    example = float_in(projection.program, *targets)
    if example is None:
        return []
    if isinstance(witness, CutOff):
        nearest = solve(around(projection, witness.point))
        return [float_note(nearest.value, example)] if isinstance(nearest, Optimal) else []
    size = sum(map(abs, witness.inequality.coefficients.values()), ZERO)
    if witness.unbounded or witness.amount > size * noise_at(witness.point):
        return []
    return [float_note(witness.amount / size, example)]
