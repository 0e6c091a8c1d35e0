"""Following the edges of a polyhedron from a point. The polyhedron is a matrix of integer rows."""

from collections.abc import Sequence

import numpy as np
from flint import fmpq

from kcproof.engines.hulls.vectors import Vector, as_matrix, primitive, products


def tight_at(rows: np.ndarray, point: Vector) -> list[Vector]:
    """The rows of the cone at a point: those that are tight, without their constants."""
    slacks = products(rows, as_matrix([point], len(point)))[:, 0]
    return [primitive(row[1:]) for row in rows[slacks == 0].tolist()]


def far_ends(rows: np.ndarray, point: Vector, directions: Sequence[Vector]) -> list[Vector]:
    """In each direction, the last point of the polyhedron; the ray itself if there is no last one."""
    rays = [(0, *direction) for direction in directions]
    slacks, *changes = products(as_matrix([point, *rays], len(point)), rows)
    ends = []
    for ray, rates in zip(rays, changes):
        falling = rates < 0
        if stops := set(zip(slacks[falling].tolist(), rates[falling].tolist())):
            slack, rate = min(stops, key=lambda stop: fmpq(stop[0], -stop[1]))
            ends.append(primitive([slack * change - rate * value for value, change in zip(point, ray)]))
        else:
            ends.append(ray)
    return ends
