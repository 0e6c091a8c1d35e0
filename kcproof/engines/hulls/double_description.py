"""Vertices from inequalities and back, by the double description method in exact integers.

Nothing here is trusted: a certificate speaks only of the points and inequalities that it lists.
"""

from collections.abc import Iterable, Iterator, Sequence
from math import gcd
from operator import mul
from typing import TypeAlias

import numpy as np
from flint import fmpq

from kcproof.model.errors import LimitError
from kcproof.model.linear import Constraint, Generators, LinearProgram, Variable
from kcproof.model.numbers import ONE, ZERO, common_denominator

Vector: TypeAlias = tuple[int, ...]

MAX_RAYS = 100_000


def vertices(polyhedron: LinearProgram, limit: int = MAX_RAYS) -> Generators:
    """Minimal generators of a polyhedron, sorted; an empty one has none.

    >>> x, y = Variable("x"), Variable("y", upper=ONE)
    >>> vertices(LinearProgram((x, y), ()))
    Generators(dimension=2, points=((0, 0), (0, 1)), rays=((1, 0),), lines=())
    """
    dimension = len(polyhedron.variables)
    equations, inequalities = [], [(1, *[0] * dimension)]
    bounds = (Constraint("", {j: ONE}, v.lower, v.upper) for j, v in enumerate(polyhedron.variables))
    for row in (*bounds, *polyhedron.constraints):
        dense = [row.coefficients.get(j, ZERO) for j in range(dimension)]
        if row.lower is not None and row.lower == row.upper:
            equations.append(_integral([-row.lower, *dense]))
            continue
        if row.lower is not None:
            inequalities.append(_integral([-row.lower, *dense]))
        if row.upper is not None:
            inequalities.append(_integral([row.upper, *(-value for value in dense)]))
    advice = "give its vertices with --inner, or audit one inclusion with --outer"
    rays, lines = _cone(dimension + 1, equations, inequalities, limit, f"vertices; {advice}")
    points = tuple(tuple(fmpq(value, ray[0]) for value in ray[1:]) for ray in rays if ray[0])
    if not points:
        return Generators(dimension, ())
    directions = tuple(tuple(map(fmpq, ray[1:])) for ray in rays if not ray[0])
    return Generators(dimension, points, directions, tuple(tuple(map(fmpq, line[1:])) for line in lines))


def facets(generators: Generators, limit: int = MAX_RAYS) -> LinearProgram:
    """A minimal system of equations and inequalities for a polyhedron, over free variables x1, x2, ….

    >>> [(dict(r.coefficients), r.lower) for r in facets(Generators(1, ((ONE,), (ONE * 3,)))).constraints]
    [({0: 1}, 1), ({0: -1}, -3)]
    """
    variables = tuple(Variable(f"x{j + 1}", None) for j in range(generators.dimension))
    if not generators.points:
        return LinearProgram(variables, (Constraint("empty", {}, ONE),))
    points = [_integral([ONE, *point]) for point in generators.points]
    spanning = points + [_integral([ZERO, *ray]) for ray in generators.rays]
    both_ways = [_integral([ZERO, *line]) for line in generators.lines]
    advice = "give its inequalities with --outer, or audit one inclusion with --inner"
    rays, lines = _cone(generators.dimension + 1, both_ways, spanning, limit, f"facets; {advice}")
    proper = [ray for ray in rays if any(_dot(ray, point) == 0 for point in points)]  # not 1 ≥ 0
    rows = []
    for word, vectors in (("equation", lines), ("facet", proper)):
        for k, (constant, *dense) in enumerate(vectors, 1):
            coefficients, side = {j: fmpq(value) for j, value in enumerate(dense) if value}, fmpq(-constant)
            rows.append(Constraint(f"{word}_{k}", coefficients, side, side if vectors is lines else None))
    return LinearProgram(variables, tuple(rows))


def _dot(left: Vector, right: Vector) -> int:
    return sum(map(mul, left, right))


def _primitive(values: Sequence[int]) -> Vector:
    divisor = gcd(*values)
    return tuple(values) if divisor <= 1 else tuple(value // divisor for value in values)


def _integral(values: Sequence[fmpq]) -> Vector:
    scale = common_denominator(values)
    return _primitive([int((value * scale).p) for value in values])


def _between(inside: Vector, above: int, outside: Vector, below: int) -> Vector:
    """The combination on which a row vanishes, given its values `above` > 0 and `below` on the two."""
    return _primitive([above * out - below * into for into, out in zip(inside, outside)])


def _members(bits: int) -> Iterator[int]:
    while bits:
        top = bits.bit_length() - 1
        yield top
        bits ^= 1 << top


def _bitset(positions: Iterable[int], size: int) -> int:
    flags = np.zeros(size, np.uint8)
    flags[np.fromiter(positions, np.intp)] = 1
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def _cone(
    dimension: int, equations: list[Vector], inequalities: list[Vector], limit: int, what: str
) -> tuple[list[Vector], list[Vector]]:
    """The extreme rays and a basis of the lines of {v : e·v = 0 and a·v ≥ 0 for all given e and a}."""
    lines = [tuple(int(i == j) for j in range(dimension)) for i in range(dimension)]
    rays: list[Vector] = []
    later = []
    # First the rows that cut a line: what they leave is a simplicial cone, plus lines that no row cuts.
    for k, row in enumerate([*equations, *sorted(set(inequalities))]):
        pivot = next((line for line in lines if _dot(row, line)), None)
        if pivot is None:
            later += [row] * (k >= len(equations))
            continue
        lines.remove(pivot)
        if _dot(row, pivot) < 0:
            pivot = tuple(-value for value in pivot)
        lines, rays = (
            [_between(pivot, _dot(row, pivot), v, _dot(row, v)) for v in vs] for vs in (lines, rays)
        )
        rays += [pivot] * (k >= len(equations))
    cone = _PointedCone(rays)
    for row in later:
        cone.cut(row, limit, what)
    return sorted(cone.rays[k] for k in cone.alive()), lines


class _PointedCone:
    """Extreme rays with their incidences, kept both ways as bit sets.

    `tight[k]` holds the rows that vanish on ray k, and `on[i]` the rays on which row i vanishes. A ray
    that is cut off keeps its place, outside `living`, until such rays are the majority.
    """

    def __init__(self, simplicial: list[Vector]) -> None:
        self.rank = len(simplicial)
        self.on = [0] * self.rank
        self._restart(simplicial, [(1 << self.rank) - 1 - (1 << k) for k in range(self.rank)])

    def _restart(self, rays: list[Vector], tight: list[int]) -> None:
        self.rays: list[Vector] = []
        self.tight: list[int] = []
        self.on, self.living, self.largest = [0] * len(self.on), 0, 1
        self.matrix = np.zeros((0, len(rays[0]) if rays else 0), np.int64)
        self._append(rays, tight)

    def _append(self, rays: list[Vector], tight: list[int]) -> None:
        if not rays:
            return
        start, incident = len(self.rays), dict[int, list[int]]()
        for k, rows in enumerate(tight):
            for i in _members(rows):
                incident.setdefault(i, []).append(k)
        for i, members in incident.items():
            self.on[i] |= _bitset(members, len(rays)) << start
        self.living |= ((1 << len(rays)) - 1) << start
        self.rays += rays
        self.tight += tight
        self.largest = max(self.largest, max(map(max, rays)), -min(map(min, rays)))
        self.matrix = np.vstack([self.matrix, np.array(rays, np.int64 if self.largest < 1 << 62 else object)])

    def _flags(self) -> np.ndarray:
        packed = np.frombuffer(self.living.to_bytes(len(self.rays) // 8 + 1, "little"), np.uint8)
        return np.unpackbits(packed, count=len(self.rays), bitorder="little").astype(bool)

    def alive(self) -> list[int]:
        return [int(k) for k in np.flatnonzero(self._flags())]

    def cut(self, row: Vector, limit: int, what: str) -> None:
        """Intersect the cone with row·v ≥ 0."""
        if not self.living:
            return
        fits = self.largest * max(sum(map(abs, row)), 1) < 1 << 62  # else Python's own integers
        values, flags = self.matrix @ np.array(row, np.int64 if fits else object), self._flags()
        outside, on = (np.flatnonzero(flags & test).tolist() for test in (values < 0, values == 0))
        if not outside:
            return
        size, value, bit = len(self.rays), values.tolist(), 1 << len(self.on)
        removed, staying = _bitset(outside, size), _bitset(on, size)
        inside, room = self.living ^ removed ^ staying, limit - self.living.bit_count() + len(outside)
        rays, tight = [], []
        for out in outside:
            for k in self._neighbours(out, inside):
                rays.append(_between(self.rays[k], value[k], self.rays[out], value[out]))
                tight.append(self.tight[k] & self.tight[out] | bit)
            if len(rays) > room:
                raise LimitError(f"converting the target passed the limit of {limit:,} {what}")
        for k in on:
            self.tight[k] |= bit
        self.on.append(staying)
        self.living ^= removed
        self._append(rays, tight)
        if len(self.rays) > 2 * self.living.bit_count() + 64:
            alive = self.alive()
            self._restart([self.rays[k] for k in alive], [self.tight[k] for k in alive])

    def _neighbours(self, ray: int, among: int) -> Iterator[int]:
        """The rays of `among` that span a face with `ray`: no third ray is on all the rows they share."""
        rows = list(_members(self.tight[ray]))
        # Neighbours share at least rank − 2 rows. near[m] holds the rays that have missed at most m so far.
        near = [among] * (len(rows) - self.rank + 3)
        for done, i in enumerate(rows):
            on = self.on[i]
            for m in range(min(done, len(near) - 1), max(done - self.rank + 2, 0), -1):
                near[m] = near[m] & on | near[m - 1]
            near[0] &= on
        candidates, simple = near[-1], len(rows) == self.rank - 1
        while candidates:
            k = candidates.bit_length() - 1
            candidates ^= 1 << k
            if not simple:
                face = self.living
                for i in _members(self.tight[k] & self.tight[ray]):
                    face &= self.on[i]
                if face != 1 << k | 1 << ray:
                    continue
            yield k
