"""The vertices of a polyhedron up to symmetry: walk along its edges, and convert one cone for each orbit."""

from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from kcproof.engines.hulls.conversion import ConeSection, Recipe, converting, recipe_for
from kcproof.engines.hulls.edges import far_ends, tight_at
from kcproof.engines.hulls.oracles import Optimizer
from kcproof.engines.hulls.race import ConversionLimits, Racer, Turn, census, finish
from kcproof.engines.hulls.symmetry import SymmetryGroup, Word
from kcproof.engines.hulls.vectors import (
    Vector,
    as_generators,
    as_matrix,
    both_ways,
    row_vectors,
)
from kcproof.engines.workers import Workers
from kcproof.model.errors import LimitError
from kcproof.model.linear import Generators, LinearProgram

MAX_ORBITS = 5_000
WHAT = "orbits of vertices"


@dataclass(frozen=True)
class Orbits:
    """One vertex or extreme ray of each orbit, and the `permutations` and `cones` of the orbit rule."""

    generators: Generators
    permutations: list[list[int]]
    cones: list[Recipe]


@dataclass(frozen=True)
class _VertexTask:
    rows: np.ndarray
    vertex: Vector
    effort: ConversionLimits
    favourite: str


def list_orbits(
    polyhedron: LinearProgram,
    group: SymmetryGroup,
    effort: ConversionLimits,
    workers: Workers,
) -> Orbits:
    """The vertices and rays, up to symmetry, of a nonempty polyhedron that the group maps to itself.

    Raises LimitError past the effort's limits, and if the polyhedron has no vertex.
    """
    rows = as_matrix(row_vectors(polyhedron), len(polyhedron.variables) + 1)
    optimizer = Optimizer(polyhedron, range(len(polyhedron.variables)), effort.deadline)

    def draw() -> Vector:
        return group.representative(optimizer.draw())[0]

    most = min(effort.most, MAX_ORBITS)
    start = group.representative(_vertex_from(rows, optimizer.lowest([])))[0]
    walk = _walk(rows, start, group, replace(effort, progress=None), workers)
    samples = census(draw, 1_000 + optimizer.work, most, WHAT)
    with closing(walk):
        return finish(walk, replace(effort, most=most), WHAT, [samples])[0]


def _walk(
    rows: np.ndarray,
    start: Vector,
    group: SymmetryGroup,
    effort: ConversionLimits,
    workers: Workers,
) -> Racer[Orbits]:
    points, rays = {start: 0}, dict[Vector, int]()
    cones: list[tuple[list[tuple[Vector, Word]], Recipe]] = []
    favourite = ""
    while len(cones) < len(points):
        tasks = [_VertexTask(rows, vertex, effort, favourite) for vertex in list(points)[len(cones) :]]
        with closing(workers.map(_edges, tasks)) as results:
            for ends, recipe, favourite, work in results:  # noqa: B007
                towards = [group.representative(end) for end in ends]
                for vector, _ in towards:
                    known = points if vector[0] else rays
                    known.setdefault(vector, len(known))
                if len(points) > min(effort.most, MAX_ORBITS):
                    return None
                cones.append((towards, recipe))
                yield Turn(work + 500 * len(ends), 0, len(cones), len(points))
    place = points | {ray: len(points) + k for ray, k in rays.items()}
    used = sorted({letter for towards, _ in cones for _, word in towards for letter in word})
    letters = {letter: k for k, letter in enumerate(used)}
    listed: list[dict[str, Any]] = [
        {"towards": [[place[v], *map(letters.__getitem__, word)] for v, word in towards], "recipe": recipe}
        for towards, recipe in cones
    ]
    permutations = group.permutations
    return Orbits(as_generators(list(place), (), len(start) - 1), [permutations[k] for k in used], listed)


def _vertex_from(rows: np.ndarray, point: Vector) -> Vector:
    """A vertex of the least face that holds the point."""
    while lines := ConeSection(tight_at(rows, point), len(point) - 1).lines:
        point = max(far_ends(rows, point, both_ways(lines[:1])))
        if not point[0]:
            raise LimitError("it holds a line, so it has no vertices to put in orbits")
    return point


def _edges(task: _VertexTask) -> tuple[list[Vector], Recipe, str, int]:
    """The far end of each edge at a vertex, the recipe for its cone, the way that won, and the work."""
    tight = tight_at(task.rows, task.vertex)
    racer = converting(tight, len(task.vertex) - 1, task.effort.most, task.favourite)
    found, work = finish(racer, task.effort, "edges at a vertex")
    recipe = recipe_for(found.direct, found.order, tight, found.rays)
    return far_ends(task.rows, task.vertex, found.rays), recipe, found.way, work
