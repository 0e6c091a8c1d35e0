"""Polyhedra as cones of integer vectors: a point x is (1, x), a ray r is (0, r), and a·x ≥ b is (−b, a)."""

from collections.abc import Iterable, Sequence
from math import gcd
from operator import mul
from typing import TypeAlias

import numpy as np
from flint import fmpq, fmpq_mat

from kcproof.model.errors import LimitError
from kcproof.model.inequalities import inequalities
from kcproof.model.linear import (
    Constraint,
    Generators,
    LinearProgram,
    Point,
    Sparse,
    directions,
    on_free_variables,
)
from kcproof.model.numbers import ONE, ZERO, common_denominator

Vector: TypeAlias = tuple[int, ...]
"""Integers with no common divisor."""

MAX_DIMENSION = 2_000
MAX_ENTRIES = 20_000_000

ROOM = 1 << 62
"""Below this, numpy's own integers are exact. Past it, arrays hold Python's."""


def require_room(dimension: int, count: int = 0) -> None:
    """Refuse at once a list of vectors that could not be held in full."""
    if dimension > MAX_DIMENSION or dimension * count > MAX_ENTRIES:
        raise LimitError(
            f"a conversion takes at most {MAX_DIMENSION:,} coordinates and {MAX_ENTRIES:,} numbers, "
            f"and this has {dimension:,} coordinates" + (f" in {count:,} rows" if count else "")
        )


def dot(left: Vector, right: Vector) -> int:
    return sum(map(mul, left, right))


def opposite(vector: Vector) -> Vector:
    return tuple([-value for value in vector])


def both_ways(lines: Iterable[Vector]) -> list[Vector]:
    """Each line as two rays, or each equation as two inequalities."""
    return [half for line in lines for half in (line, opposite(line))]


def primitive(values: Sequence[int]) -> Vector:
    divisor = gcd(*values)
    return tuple(values) if divisor <= 1 else tuple([value // divisor for value in values])


def integral(values: Sequence[fmpq]) -> Vector:
    """The positive multiple that is a `Vector`."""
    scale = common_denominator(values)
    return primitive([int((value * scale).p) if value else 0 for value in values])


def sparse(vector: Sequence[int]) -> dict[int, fmpq]:
    return {j: fmpq(value) for j, value in enumerate(vector) if value}


def row_vector(coefficients: Sparse, least: fmpq, dimension: int) -> Vector:
    """The vector of the inequality coefficients·x ≥ least."""
    scale = common_denominator([least, *coefficients.values()])
    entries = [int((-least * scale).p)] + [0] * dimension
    for j, value in coefficients.items():
        entries[1 + j] = int((value * scale).p)
    return primitive(entries)


def row_vectors(program: LinearProgram) -> list[Vector]:
    """1 ≥ 0, then each finite side of the constraints and of the bounds, as a certificate counts them."""
    dimension = len(program.variables)
    require_room(dimension, len(program.constraints))
    listed = (row_vector(side.coefficients, side.bound, dimension) for side in inequalities(program))
    return [row_vector({}, -ONE, dimension), *listed]


def generator_vectors(generators: Generators) -> list[Vector]:
    """The points, the rays, and each line both ways, as a certificate counts them."""
    require_room(generators.dimension, len(generators.points) + len(generators.rays))
    points = [integral([ONE, *point]) for point in generators.points]
    return points + [integral([ZERO, *ray]) for ray in directions(generators)]


def coordinates(vector: Vector) -> Point:
    """The point or the ray that a vector stands for."""
    scale = vector[0] or 1
    return tuple([fmpq(value, scale) if value else ZERO for value in vector[1:]])


def as_generators(rays: Sequence[Vector], lines: Sequence[Vector], dimension: int) -> Generators:
    """The polyhedron that span(lines) + cone(rays) stands for."""
    points = tuple(coordinates(ray) for ray in rays if ray[0])
    if not points:
        return Generators(dimension, ())
    unbounded = tuple(coordinates(ray) for ray in rays if not ray[0])
    return Generators(dimension, points, unbounded, tuple(map(coordinates, lines)))


def as_row(vector: Vector, name: str = "", *, equation: bool = False) -> Constraint:
    """The inequality, or the `equation`, that a vector stands for."""
    least = fmpq(-vector[0])
    return Constraint(name, sparse(vector[1:]), least, least if equation else None)


def as_program(facets: Sequence[Vector], equations: Sequence[Vector], names: Sequence[str]) -> LinearProgram:
    """Equations and inequalities over free variables."""
    rows = [as_row(row, f"equation_{k}", equation=True) for k, row in enumerate(equations, 1)]
    return on_free_variables(names, rows + [as_row(row, f"facet_{k}") for k, row in enumerate(facets, 1)])


class Span:
    """A linear space, by a basis in which each vector alone is nonzero at its own last position."""

    def __init__(self, vectors: Iterable[Vector] = ()) -> None:
        self._basis: dict[int, Vector] = {}
        for vector in vectors:
            self.add(vector)

    @property
    def basis(self) -> list[Vector]:
        return [self._basis[position] for position in sorted(self._basis)]

    def add(self, vector: Vector) -> bool:
        """Add the vector to the span, and return whether the span grew."""
        rest = self.reduced(vector)
        if not any(rest):
            return False
        position = max(j for j, value in enumerate(rest) if value)
        rest = rest if rest[position] > 0 else opposite(rest)
        self._basis = {j: _cleared(other, position, rest) for j, other in self._basis.items()}
        self._basis[position] = rest
        return True

    def reduced(self, vector: Vector) -> Vector:
        """A normal form of `vector`, up to positive multiples and adding members of the span."""
        for position, other in self._basis.items():
            vector = _cleared(vector, position, other)
        return vector


def _cleared(vector: Vector, position: int, other: Vector) -> Vector:
    value, scale = vector[position], other[position]
    return primitive([scale * own - value * along for own, along in zip(vector, other)]) if value else vector


def _share(equations: Sequence[Vector], row: Vector) -> list[fmpq]:
    if not equations:
        return [ZERO] * len(row)
    normals = fmpq_mat([list(equation[1:]) for equation in equations])
    weights = (normals * normals.transpose()).solve(normals * fmpq_mat([[value] for value in row[1:]]))
    return list((weights.transpose() * fmpq_mat([list(equation) for equation in equations])).entries())


def along(equations: Sequence[Vector], row: Vector) -> Vector:
    """The combination of independent equations whose coefficients are nearest to the row's."""
    return integral(_share(equations, row))


def orthogonal_to(equations: Sequence[Vector], row: Vector) -> Vector:
    """The row minus `along`. A permutation that keeps the equations' span commutes with both."""
    return integral([value - share for value, share in zip(row, _share(equations, row))])


def equations_among(vectors: Sequence[Vector]) -> list[Vector]:
    """The vectors whose opposites are listed too."""
    present = set(vectors)
    return [vector for vector in vectors if opposite(vector) in present]


def as_matrix(vectors: Sequence[Vector], width: int) -> np.ndarray:
    largest = max((max(max(vector), -min(vector)) for vector in vectors), default=0)
    return np.array(vectors, np.int64 if largest < ROOM else object).reshape(len(vectors), width)


def largest_of(matrix: np.ndarray) -> int:
    return max(int(abs(matrix).max(initial=0)), 1)


def products(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Each row of `left` times each row of `right`, exactly."""
    fits = largest_of(left) * largest_of(right) * left.shape[1] < ROOM
    kind = np.int64 if fits else object
    return np.asarray(left.astype(kind, copy=False) @ right.astype(kind, copy=False).T)


def bits_of(flags: np.ndarray) -> int:
    """The integer whose bit k is flag k."""
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def irredundant(vectors: Sequence[Vector], duals: Sequence[Vector]) -> tuple[list[Vector], list[Vector]]:
    """Reduce generators of {v : d·v ≥ 0 for all `duals`} to one on each extreme ray, and a basis of lines.

    A vector is extreme if no other, outside the lines, is zero on more of the duals.
    """
    if not vectors:
        return [], []
    own, width = as_matrix(vectors, len(vectors[0])), len(vectors[0])
    on: list[int] = []
    for start in range(0, len(duals), 256):
        on += map(bits_of, products(as_matrix(duals[start : start + 256], width), own) == 0)
    lineal = everything = (1 << len(vectors)) - 1
    for bits in on:
        lineal &= bits
    extreme = everything ^ lineal
    for k in reversed(range(len(vectors))):
        bit, above = 1 << k, extreme
        for bits in on if extreme & bit else ():
            if bits & bit:
                above &= bits
        if above != bit:
            extreme &= ~bit
    lines = Span(vector for k, vector in enumerate(vectors) if lineal >> k & 1).basis
    return [vector for k, vector in enumerate(vectors) if extreme >> k & 1], lines
