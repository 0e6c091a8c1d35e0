"""What to branch on when integer variables range widely, but the region is thin in some other direction.

The ranges of the rows and variables give an ellipsoid of about the region's shape. Lattice reduction finds
a basis of integer forms along which that is narrow, as in Lenstra's algorithm.
"""

from collections.abc import Sequence

from flint import fmpq, fmpq_mat, fmpz_mat

from kcproof.engines.branching.region import Region
from kcproof.engines.lp.form import Entries, absolute
from kcproof.model.numbers import Exact, ceil

WIDE = 1000  # values; and the factor by which a form must be thinner than every wide variable
_MAX_VARIABLES = 40
_MAX_ROWS = 200
_MAX_BITS = 40_000  # of the largest weighted entry, times the variables
_EQUATION = -20  # the binary exponent of the range that an equation is given


def thin_forms(region: Region, rows: Sequence[int]) -> list[dict[int, int]]:
    """A basis of the integer forms on the wide variables, thinnest first; empty if none is much thinner."""
    spans = {j: _span(*region.sides(j)) for j in range(len(region.integer))}
    wide = [j for j, span in spans.items() if region.integer[j] and span is not None and span > WIDE]
    moving = wide + [j for j, span in spans.items() if not region.integer[j] and span]
    if len(wide) < 2 or len(moving) > _MAX_VARIABLES or region.form.crossed:
        return []
    lines: list[tuple[Entries, Exact | None]] = [({j: 1}, spans[j]) for j in moving]
    lines += [(region.form.rows[i], _row_span(region, i)) for i in rows]
    sized = [
        ([int(line.get(j, 0)) for j in moving], ceil(span).bit_length() if span else _EQUATION)
        for line, span in lines
        if span is not None and any(j in line for j in moving)
    ]
    if len(sized) > _MAX_ROWS:
        return []
    top = max(bits for _, bits in sized)
    weighted = [[entry << (top - bits) for entry in line] for line, bits in sized]
    places = 64 + max(entry.bit_length() for line in weighted for entry in line)
    if len(moving) * places > _MAX_BITS:
        return []
    matrix = fmpq_mat(weighted)
    dual = (matrix.transpose() * matrix).solve(matrix.transpose()) * fmpq(2) ** (top + places)
    units = [
        [int(entry.floor()) for entry in dual.tolist()[k]] + [int(k == c) for c in range(len(wide))]
        for k in range(len(wide))
    ]  # the length of a sum of these is 2^places times the width of that form
    reduced = sorted(([int(entry) for entry in row] for row in fmpz_mat(units).lll().tolist()), key=_width)
    if _width(reduced[0]) * WIDE > min(map(_width, units)):
        return []
    return [{j: entry for j, entry in zip(wide, row[-len(wide) :]) if entry} for row in reduced]


def _width(row: list[int]) -> int:
    return max(map(abs, row))


def _span(lower: Exact | None, upper: Exact | None) -> Exact | None:
    return None if lower is None or upper is None else upper - lower


def _row_span(region: Region, i: int) -> Exact | None:
    """How far the row can range, by its own sides and by the bounds of its variables."""
    ends: list[Exact | None] = []
    for sign, own in zip((1, -1), region.sides(~i)):
        bounds = [(value, region.sides(j)[sign * value < 0]) for j, value in region.form.rows[i].items()]
        known = [] if own is None else [sign * own]
        if all(bound is not None for _, bound in bounds):
            known.append(sign * sum(value * (bound or 0) for value, bound in bounds))
        ends.append(sign * max(known) if known else None)
    span = _span(*ends)
    return None if span is None else absolute(span)
