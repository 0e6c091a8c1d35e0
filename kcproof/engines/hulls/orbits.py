"""The vertices of a polyhedron up to symmetry: walk along its edges, and convert one cone for each orbit."""

import random
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from flint import fmpq

from kcproof.engines.hulls.conversion import Recipe, Section, converting, recipe_for
from kcproof.engines.hulls.race import Effort, Racer, Turn, census, finish
from kcproof.engines.hulls.symmetry import Group, Word
from kcproof.engines.hulls.vectors import (
    Vector,
    as_generators,
    as_matrix,
    integral,
    opposite,
    primitive,
    products,
    row_vectors,
    sparse,
)
from kcproof.engines.lp.engine import Solver
from kcproof.engines.lp.outcomes import Infeasible
from kcproof.engines.workers import Workers
from kcproof.model.errors import LimitError
from kcproof.model.linear import Generators, LinearProgram
from kcproof.model.numbers import ONE

MAX_ORBITS = 5_000
WHAT = "orbits of vertices"


@dataclass(frozen=True)
class Orbits:
    """One vertex or extreme ray of each orbit, and the `permutations` and `cones` of the orbit rule."""

    generators: Generators
    permutations: list[list[int]]
    cones: list[Recipe]


@dataclass(frozen=True)
class _Task:
    rows: np.ndarray
    vertex: Vector
    effort: Effort
    favourite: str


def list_orbits(
    polyhedron: LinearProgram,
    group: Group,
    effort: Effort,
    workers: Workers,
    meet: Callable[[Vector], None] = lambda vector: None,
) -> Orbits:
    """Of a polyhedron that the group maps to itself. `meet` sees each representative, and may raise.

    Raises LimitError past the effort's limits, and if the polyhedron has no vertex.
    """
    rows = as_matrix(row_vectors(polyhedron), len(polyhedron.variables) + 1)
    solver, rng = Solver(LinearProgram(polyhedron.variables, polyhedron.constraints)), random.Random(0)

    def draw() -> Vector:
        solver.set_objective(sparse([rng.randint(-9999, 9999) for _ in polyhedron.variables]))
        outcome = solver.solve()
        if isinstance(outcome, Infeasible):
            raise LimitError("an empty polyhedron has no orbits")
        return group.representative(integral([ONE, *outcome.point]))[0]

    most = min(effort.most, MAX_ORBITS)
    start = group.representative(_vertex_from(rows, draw(), meet))[0]
    walk = _walk(rows, start, group, replace(effort, progress=None), workers, meet)
    samples = census(draw, 2_000 + 4 * len(rows), most, WHAT)
    with closing(walk):
        return finish(walk, replace(effort, most=most), WHAT, [samples])[0]


def _walk(
    rows: np.ndarray,
    start: Vector,
    group: Group,
    effort: Effort,
    workers: Workers,
    meet: Callable[[Vector], None],
) -> Racer[Orbits]:
    meet(start)
    points, rays = {start: 0}, dict[Vector, int]()
    cones: list[tuple[list[tuple[Vector, Word]], Recipe]] = []
    favourite = ""
    while len(cones) < len(points):
        tasks = [_Task(rows, vertex, effort, favourite) for vertex in list(points)[len(cones) :]]
        with closing(workers.map(_edges, tasks)) as results:
            for ends, recipe, favourite, work in results:  # noqa: B007
                towards = [group.representative(end) for end in ends]
                for vector, _ in towards:
                    known = points if vector[0] else rays
                    if vector not in known:
                        meet(vector)
                        known[vector] = len(known)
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


def _tight(rows: np.ndarray, point: Vector) -> tuple[list[Vector], np.ndarray]:
    """The rows that are tight at a point, without their constants; and the slack of every row."""
    slacks = products(rows, as_matrix([point], len(point)))[:, 0]
    return [primitive(row[1:]) for row in rows[slacks == 0].tolist()], slacks


def _end(rows: np.ndarray, slacks: np.ndarray, point: Vector, direction: Vector) -> Vector:
    """The last point of the polyhedron in this direction; the ray itself if there is no last one."""
    ray = (0, *direction)
    rates = products(rows, as_matrix([ray], len(ray)))[:, 0]
    stops = set(zip(slacks[rates < 0].tolist(), rates[rates < 0].tolist()))
    if not stops:
        return ray
    slack, rate = min(stops, key=lambda stop: fmpq(stop[0], -stop[1]))
    return primitive([slack * change - rate * value for value, change in zip(point, ray)])


def _vertex_from(rows: np.ndarray, point: Vector, meet: Callable[[Vector], None]) -> Vector:
    """A vertex of the least face that holds the point."""
    while True:
        tight, slacks = _tight(rows, point)
        lines = Section(tight, len(point) - 1).lines
        if not lines:
            return point
        ends = [_end(rows, slacks, point, half) for half in (lines[0], opposite(lines[0]))]
        point = max(ends)
        if not point[0]:
            for end in ends:
                meet(end)
            raise LimitError("it holds a line, so it has no vertices to put in orbits")


def _edges(task: _Task) -> tuple[list[Vector], Recipe, str, int]:
    """The far end of each edge at a vertex, the recipe for its cone, the way that won, and the work."""
    tight, slacks = _tight(task.rows, task.vertex)
    racer = converting(tight, len(task.vertex) - 1, task.effort.most, task.favourite)
    found, work = finish(racer, task.effort, "edges at a vertex")
    ends = [_end(task.rows, slacks, task.vertex, edge) for edge in found.rays]
    return ends, recipe_for(found.direct, found.order, tight, found.rays), found.way, work
