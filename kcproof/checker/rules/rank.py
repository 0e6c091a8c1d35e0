"""The rank of vectors, by exact elimination: how many dimensions points span, or tight rows fix."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from heapq import heapify, heappop, heappush
from math import gcd, lcm

from ..budget import length, spend
from ..subjects.program import Program
from ..vectors import ONE, Vector, dot

Whole = dict[int, int]  # the nonzeros of a vector of integers


def rank(vectors: Iterable[Vector]) -> int:
    """The dimension of the space that the vectors span.

    Each round counts one vector, and clears one of its positions from all the others. The choice of
    the shortest vector and of its rarest position is for speed alone.
    """
    rows = dict(enumerate(map(_whole, vectors)))
    holders: dict[int, set[int]] = defaultdict(set)  # for each position, the rows that are nonzero there
    for i, row in rows.items():
        for j in row:
            holders[j].add(i)
    queue = [(len(row), i) for i, row in rows.items()]
    heapify(queue)
    count = 0
    while queue:
        size, i = heappop(queue)
        if size == 0 or i not in rows or len(rows[i]) != size:
            continue
        pivot = rows.pop(i)
        count += 1
        for j in pivot:
            holders[j].remove(i)
        position = min(pivot, key=lambda j: len(holders[j]))
        for k in list(holders[position]):
            rows[k] = _without(rows[k], pivot, position)
            heappush(queue, (len(rows[k]), k))
            for j in pivot:
                if j in rows[k]:
                    holders[j].add(k)
                else:
                    holders[j].remove(k)
    return count


def _whole(vector: Mapping[int, Fraction]) -> Whole:
    """A multiple of the vector in integers."""
    common = 1
    for value in vector.values():
        if value.denominator != 1:
            spend(length(common) * length(value))
            common = lcm(common, value.denominator)
    spend(4 + length(common) * sum(map(length, vector.values())))
    return {j: value.numerator * (common // value.denominator) for j, value in vector.items()}


def _without(row: Whole, pivot: Whole, position: int) -> Whole:
    """A nonzero multiple of `row`, less the multiple of `pivot` that leaves 0 at the position."""
    spend(4 + (len(row) + len(pivot)) * (_greatest_length(row) + _greatest_length(pivot) - 1) ** 2)
    times, less = pivot[position], row[position]
    result = {j: times * value for j, value in row.items()}
    for j, value in pivot.items():
        result[j] = result.get(j, 0) - less * value
    divisor = gcd(*result.values())
    return {j: value // divisor for j, value in result.items() if value}


def _greatest_length(row: Whole) -> int:
    return length(max(map(abs, row.values())))


def affinely_independent(points: Sequence[Vector]) -> bool:
    """Whether no point lies in the affine hull of the others: with a 1 appended, they are independent."""
    return rank(point | {-1: ONE} for point in points) == len(points)


def tight_rows(program: Program, x: Vector) -> list[Vector]:
    """The coefficients of each bound and constraint that x meets with equality."""
    spend(4 * program.length)
    return [row.coefficients for row in program.rows if dot(row.coefficients, x) in (row.lower, row.upper)]
