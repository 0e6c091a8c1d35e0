"""A polyhedron of dimension 2 or 3. Its faces are found exactly; floats only place them on the page."""

from collections.abc import Sequence
from dataclasses import replace
from math import atan2, dist

import numpy as np

from kcproof.engines.hulls.double_description import from_rows
from kcproof.model.linear import Generators, LinearProgram, Point, dot
from kcproof.model.numbers import ONE
from kcproof.report.blocks import number
from kcproof.report.pictures.canvas import BLUE, GREY, INK, WIDTH, Canvas, share, short

MAX_DRAWN = 600  # vertices, and facets
MAX_LABELLED = 32
HEIGHT = 520

_MARGINS = 150, 50
_VIEW = np.array([[-0.530, 0.848, 0.0], [-0.318, -0.199, 0.927], [0.786, 0.491, 0.375]])  # right, up, near
_LIGHT = np.array([-0.35, 0.55, 0.76])


def draw_polyhedron(rows: LinearProgram, generators: Generators, dimension: int, names: Sequence[str]) -> str:
    """`rows` and `generators` describe it without redundancy. An unbounded one is cut off by a box."""
    closed = _boxed(rows, generators) if generators.rays or generators.lines else rows
    points = generators.points if closed is rows else from_rows(closed).generators.points
    places, axes = _coordinates(points, dimension)
    if dimension == 3:
        places, axes = places @ _VIEW.T, axes @ _VIEW.T
    spots = _on_page(places[:, :2])
    own = [
        frozenset(k for k, point in enumerate(points) if dot(row.coefficients, point) == row.lower)
        for row in rows.constraints
        if row.upper is None
    ]
    cuts = [
        frozenset(k for k, point in enumerate(points) if point[j] == side)
        for j, variable in enumerate(closed.variables if closed is not rows else ())
        for side in (variable.lower, variable.upper)
    ]
    canvas = Canvas(f"A polyhedron of dimension {dimension}")
    if dimension == 2:
        _fill(canvas, spots, _around(range(len(points)), places), 0.8)
        for edge in own:
            canvas.line([spots[k] for k in sorted(edge)], BLUE, stroke_width=2)
    else:
        _solid(canvas, places, spots, own, [cut for cut in dict.fromkeys(cuts) if len(cut) > 2])
    if not generators.lines:
        _mark_vertices(canvas, spots, {points.index(point): point for point in generators.points})
    if len(names) == dimension:
        _compass(canvas, axes, names)
    return canvas.svg(HEIGHT)


def _boxed(rows: LinearProgram, generators: Generators) -> LinearProgram:
    variables = []
    for variable, values in zip(rows.variables, zip(*generators.points)):
        room = (max(values) - min(values)) * 2 / 3 or ONE
        variables.append(replace(variable, lower=min(values) - room, upper=max(values) + room))
    return replace(rows, variables=tuple(variables))


def _coordinates(points: Sequence[Point], dimension: int) -> tuple[np.ndarray, np.ndarray]:
    """The points in so many dimensions, and the axes. Each has its own scale if all of them are shown."""
    ranges = [(min(values), max(values)) for values in zip(*points)]
    if len(ranges) > dimension:
        widest = max(high - low for low, high in ranges)
        ranges = [(low, low + widest) for low, _ in ranges]
    places = np.array([[share(value, *ends) for value, ends in zip(point, ranges)] for point in points])
    places -= places.mean(axis=0)
    if len(ranges) > dimension:
        rest, basis = places.copy(), []
        for _ in range(dimension):
            farthest = rest[np.argmax(np.round((rest * rest).sum(axis=1), 9))]
            basis.append(farthest / (np.linalg.norm(farthest) or 1))
            rest = rest - np.outer(rest @ basis[-1], basis[-1])
        places = places @ np.array(basis).T
    return places, np.identity(dimension)


def _on_page(flat: np.ndarray) -> list[tuple[float, float]]:
    low, high = flat.min(axis=0), flat.max(axis=0)
    room = np.array([WIDTH, HEIGHT]) - 2 * np.array(_MARGINS)
    scale = (room / np.maximum(high - low, 1e-9)).min()
    return [(WIDTH / 2 + x, HEIGHT / 2 - y) for x, y in ((flat - (low + high) / 2) * scale).tolist()]


def _normal(corners: np.ndarray) -> np.ndarray:
    """The normal of a face, pointing away from the origin, which is inside."""
    centre = corners.mean(axis=0)
    normal = np.linalg.svd(corners - centre)[2][-1]
    return np.asarray(normal if normal @ centre > 0 else -normal)


def _around(face: Sequence[int], places: np.ndarray) -> list[int]:
    """The corners of a polygon in cyclic order."""
    offsets = places[list(face)] - places[list(face)].mean(axis=0)
    flat = offsets @ np.linalg.svd(offsets, full_matrices=False)[2][:2].T
    return [k for _, k in sorted((atan2(y, x), k) for (x, y), k in zip(flat.tolist(), face))]


def _fill(canvas: Canvas, spots: Sequence[tuple[float, float]], corners: Sequence[int], light: float) -> None:
    colour = "#" + "".join(
        f"{round(dark + (pale - dark) * light):02x}" for dark, pale in ((120, 232), (165, 241), (215, 251))
    )
    canvas.add(
        "polygon", points=" ".join(f"{short(spots[k][0])},{short(spots[k][1])}" for k in corners), fill=colour
    )


def _solid(
    canvas: Canvas,
    places: np.ndarray,
    spots: Sequence[tuple[float, float]],
    facets: Sequence[frozenset[int]],
    cuts: Sequence[frozenset[int]],
) -> None:
    """The near faces shaded, the far edges dashed, and the edges that only the box makes left out."""
    near: dict[frozenset[int], bool] = {}
    for face in (*facets, *cuts):
        corners, normal = _around(sorted(face), places), _normal(places[sorted(face)])
        if normal[2] > 0:
            _fill(canvas, spots, corners, 1.0 if face in cuts else 0.85 * max(0.0, float(normal @ _LIGHT)))
        for edge in map(frozenset, zip(corners, corners[1:] + corners[:1])):
            near[edge] = near.get(edge, False) or normal[2] > 0
    for edge, seen in sorted(near.items(), key=lambda pair: (pair[1], sorted(pair[0]))):
        ends = [spots[k] for k in sorted(edge)]
        if any(edge <= cut for cut in cuts):
            continue
        if seen:
            canvas.line(ends, BLUE, stroke_width=1.8, stroke_linecap="round")
        else:
            canvas.line(ends, GREY, stroke_dasharray="4 4", stroke_opacity=0.6)


def _mark_vertices(canvas: Canvas, spots: Sequence[tuple[float, float]], shown: dict[int, Point]) -> None:
    """A dot for each, with its coordinates where those are few and find room."""
    taken: list[tuple[float, float, float]] = []
    for k, point in shown.items():
        x, y = spots[k]
        canvas.dot(x, y, 3.5 if len(shown) <= MAX_LABELLED else 2, INK)
        label = f"({', '.join(number(value, 8) for value in point)})" if len(point) <= 6 else ""
        width = 6 * len(label)
        left, level = x + 8 if x >= WIDTH / 2 else x - 8 - width, y + (11 if y > HEIGHT / 2 else -11)
        crowded = any(
            abs(level - other) < 12 and left < end and start < left + width for start, end, other in taken
        )
        alone = len(shown) <= MAX_LABELLED and all(j == k or dist(spots[j], spots[k]) > 24 for j in shown)
        if label and alone and not crowded and 0 < left < WIDTH - width:
            taken.append((left, left + width, level))
            canvas.text(left + width / 2, level, label, 11)


def _compass(canvas: Canvas, axes: np.ndarray, names: Sequence[str]) -> None:
    x, y = 70, HEIGHT - 60
    for (right, up), label in zip(axes[:, :2].tolist(), names):
        canvas.line([(x, y), (x + 40 * right, y - 40 * up)], GREY, stroke_width=1.5)
        anchor = "start" if right > 0.1 else "middle"
        canvas.text(
            x + 46 * right, y - 50 * up + (8 if right < -0.1 else 0), label[:16], 12, anchor, fill=GREY
        )
