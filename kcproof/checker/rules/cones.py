"""The double description method: the extreme rays and the lines of {v : a·v ≥ 0 for some rows a}.

All numbers are integers. Sets of rays and sets of rows are the bits of an integer.
`docs/proofs/hulls.md` has the argument.
"""

from collections.abc import Collection, Iterator
from math import gcd
from operator import mul

from ..budget import length, spend

Whole = tuple[int, ...]  # a vector of integers with no common divisor


def primitive(entries: list[int]) -> Whole:
    """The entries over their greatest common divisor, which is positive."""
    divisor = gcd(*entries) or 1
    return tuple(entries) if divisor == 1 else tuple([entry // divisor for entry in entries])


def opposite(vector: Whole) -> Whole:
    return tuple([-entry for entry in vector])


def greatest_length(vector: Whole) -> int:
    """The length of the longest entry, for `spend`. The unit is finer, as entries are multiplied often."""
    return 1 + max(map(int.bit_length, vector), default=0) // 192


def cancelled(vector: Whole, value: int, other: Whole, other_value: int) -> Whole:
    """Move `vector` along `other` to the zero of a linear form that has these values; `other_value` > 0."""
    if value == 0:
        return vector
    total_length = greatest_length(vector) + greatest_length(other) + length(value) + length(other_value)
    spend((8 + len(vector)) * total_length**2 // 64)
    return primitive([other_value * own - value * along for own, along in zip(vector, other)])


def values_on(row: Whole, vectors: Collection[Whole], entry_length: int) -> list[int]:
    """row·v for each of the vectors, none of whose entries is longer than `entry_length`."""
    positions = [j for j, entry in enumerate(row) if entry]
    entries = [row[j] for j in positions]
    spend(len(row) // 8 + (8 + len(entries)) * greatest_length(row) * entry_length * (1 + len(vectors)) // 24)
    return [sum(map(mul, entries, map(vector.__getitem__, positions))) for vector in vectors]


def bits_of(positions: list[int]) -> int:
    digits = bytearray(b"0") * (max(positions, default=0) + 1)
    spend(1 + len(digits) // 8)
    for k in positions:
        digits[k] = ord("1")
    return int(digits[::-1], 2)


def members(bits: int) -> Iterator[int]:
    while bits:
        top = bits.bit_length() - 1
        yield top
        bits ^= 1 << top


class Cone:
    """The cone span(lines) + cone(rays), at first the whole space. Each extreme ray is listed exactly once.

    `tight[k]` is the set of rows that are 0 on ray k, and `on[i]` the set of rays on which row i is 0. `rank`
    is the rank of the rows.
    """

    def __init__(self, dimension: int) -> None:
        spend(dimension * dimension)
        self.lines: list[Whole] = [tuple([int(i == j) for j in range(dimension)]) for i in range(dimension)]
        self.rays: dict[int, Whole] = {}
        self.tight: dict[int, int] = {}
        self.on: list[int] = []
        self.rank = 0
        self._free: list[int] = []  # the numbers of rays that were cut off, for new rays to take
        self._length = 1  # no entry is longer

    def cut(self, row: Whole) -> None:
        """Intersect the cone with row·v ≥ 0."""
        on_lines = values_on(row, self.lines, self._length)
        values = dict(zip(self.rays, values_on(row, self.rays.values(), self._length)))
        if any(on_lines):
            self._cut_line(on_lines, values)
        elif any(value < 0 for value in values.values()):
            self._cut_rays(values)

    def _cut_line(self, on_lines: list[int], values: dict[int, int]) -> None:
        """Cut with a row that is nonzero on a line. Half the line becomes a ray; the rest moves along it."""
        at = next(k for k, value in enumerate(on_lines) if value)
        half, slope = self.lines.pop(at), on_lines.pop(at)
        if slope < 0:
            half, slope = opposite(half), -slope
        self.lines = [self._moved(line, value, half, slope) for line, value in zip(self.lines, on_lines)]
        self.rays = {k: self._moved(ray, values[k], half, slope) for k, ray in self.rays.items()}
        earlier_rows = (1 << len(self.on)) - 1
        self._record(list(self.rays))
        self._add(half, earlier_rows)
        self.rank += 1

    def _cut_rays(self, values: dict[int, int]) -> None:
        """Remove the rays that violate the row, and add one wherever the row crosses an edge."""
        outside = [k for k, value in values.items() if value < 0]
        inside = bits_of([k for k, value in values.items() if value > 0])
        everything = bits_of(list(self.rays))
        new_row = 1 << len(self.on)
        crossings = []
        for out in outside:
            for k in self._neighbours(out, inside, everything):
                ray = self._moved(self.rays[out], values[out], self.rays[k], values[k])
                crossings.append((ray, self.tight[out] & self.tight[k] | new_row))
        self._remove(outside)
        if inside:  # else what is left is a face, which the earlier rows describe
            self._record([k for k, value in values.items() if value == 0])
        for ray, rows in crossings:
            self._add(ray, rows)

    def _neighbours(self, ray: int, candidates: int, everything: int) -> Iterator[int]:
        """The candidates that span an edge with `ray`: no third ray is on all the rows that the two share."""
        rows = list(members(self.tight[ray]))
        candidates = self._sharing(rows, self.rank - 2, candidates)
        while candidates:
            spend(self._steps(len(rows)))
            k = candidates.bit_length() - 1
            shared = self.tight[k]
            face, elsewhere = everything, 0
            for i in rows:
                if shared >> i & 1:
                    face &= self.on[i]
                else:
                    elsewhere |= self.on[i]
            if face.bit_count() == 2:
                yield k
            candidates &= elsewhere  # with any other, `ray` spans a face that holds k too

    def _sharing(self, rows: list[int], least: int, candidates: int) -> int:
        """The candidates that are on `least` of these rows or more."""
        spare = len(rows) - least
        missing = [candidates] * (spare + 1)  # entry m: those that have missed at most m rows so far
        spend(self._steps(len(rows) * min(spare + 1, self.rank)))
        for done, i in enumerate(rows):
            on = self.on[i]
            for m in range(min(done, spare), max(done - least, 0), -1):
                missing[m] = missing[m] & on | missing[m - 1]
            missing[0] &= on
        return missing[spare]

    def _moved(self, vector: Whole, value: int, other: Whole, other_value: int) -> Whole:
        moved = cancelled(vector, value, other, other_value)
        if value:
            self._length = max(self._length, greatest_length(moved))
        return moved

    def _record(self, rays: list[int]) -> None:
        """Record a new row, which is zero on these rays."""
        row = 1 << len(self.on)
        for k in rays:
            self.tight[k] |= row
        self.on.append(bits_of(rays))

    def _add(self, ray: Whole, rows: int) -> None:
        spend(self._steps(rows.bit_count()) + len(ray) // 2)
        k = self._free.pop() if self._free else len(self.rays)
        self.rays[k], self.tight[k] = ray, rows
        bit = 1 << k
        for i in members(rows):
            self.on[i] |= bit

    def _remove(self, rays: list[int]) -> None:
        spend(self._steps(len(self.on)))
        others = ~bits_of(rays)
        self.on = [on & others for on in self.on]
        for k in rays:
            del self.rays[k], self.tight[k]
        self._free += rays

    def _steps(self, operations: int) -> int:
        """The steps for so many operations on sets of rays or of rows."""
        return 2 + operations * (2048 + len(self.rays) + len(self._free) + len(self.on)) // 16384
