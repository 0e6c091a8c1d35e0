"""P ⊆ X ⊆ Q ⊆ P, so all three are equal. X is a projection, or the convex hull of its integer points.

Lifts give the first inclusion, multipliers or trees the second, and the generate or the orbit rule the last.
If P has an integer lift of each point, it lies in the integer hull: a lifted ray is rational, so its
whole multiples lead from integer points to integer points.
"""

from dataclasses import dataclass

from ..budget import spend
from ..reading import Node
from ..subjects import generators
from ..subjects.generators import Generators
from ..subjects.program import Program
from ..vectors import ZERO, Vector, dot, read_vector
from .bound import read_solution, require_empty, require_feasible
from .generate import require_complete
from .logic import require_alternatives
from .orbit import Orbits, Permutation, read_symmetries, require_cones, require_marks_kept, require_rows_kept
from .projection import Projection
from .split import require_integer_bound


@dataclass(frozen=True)
class Equality:
    """X = `outer` = conv + cone of `inner`, or of its orbits if there are `permutations`."""

    inner: Generators
    outer: Program
    permutations: list[Permutation] | None


def fields(claim: Node) -> list[str]:
    """The fields of a claim of equality with the projection of the relaxation."""
    names = ["inner", "lifts", "outer", "empty" if "empty" in claim else "multipliers"]
    if "permutations" in claim:
        return [*names, "permutations", "cones"]
    return [*names, "recipe"]


def equal_to_projection(claim: Node, projection: Projection, marked: Program | None = None) -> Equality:
    """Verify P = X = Q for the projection X. With `marked`, X is also the hull of its integer points."""
    inner = read_inner(claim, projection, marked)
    outer = projection.read_outer(claim["outer"])
    if "empty" in claim:
        require_empty(claim["empty"], projection.program)
    else:
        sides = list(outer.sides())
        for node, side in zip(claim["multipliers"].items(len(sides)), sides):
            projection.require_valid(node, side.coefficients, side.rhs)
    if "permutations" not in claim:
        require_complete(claim["recipe"], outer, inner)
        return Equality(inner, outer, None)
    permutations = read_on_kept(claim["permutations"], projection, marked)
    require_rows_kept(claim["permutations"], outer, permutations, "Q")
    require_cones(claim["cones"], outer, Orbits(inner, permutations))
    return Equality(inner, outer, permutations)


def equal_to_integer_hull(claim: Node, projection: Projection, marked: Program) -> Equality:
    """Verify P = X = Q, where X is the convex hull of the projected integer points of `marked`.

    With disjunctions and rays, X is the closure of that hull.
    """
    inner = read_inner(claim, projection, marked)
    if marked.disjunctions and inner.rays:
        require_directions(claim, projection, marked, inner.rays)
    outer = projection.read_outer(claim["outer"])
    sides = list(outer.sides())
    for tree, side in zip(claim["trees"].items(len(sides)), sides):
        require_integer_bound(tree, marked, projection.placed(side.coefficients), side.rhs)
    require_complete(claim["recipe"], outer, inner)
    return Equality(inner, outer, None)


def require_directions(claim: Node, projection: Projection, marked: Program, rays: list[Vector]) -> None:
    """Reject unless each ray is a sum of directions, each leading from a solution to others without end."""
    shadows = []
    for entry in claim["directions"].items():
        start, along = entry.items(2)
        direction = read_vector(along, len(marked.variables))
        require_feasible(along, marked, direction, ray=True)
        require_alternatives(along, marked, read_solution(start, marked), direction)
        shadows.append(projection.shadow(direction))
    for node, ray in zip(claim["weights"].items(len(rays)), rays):
        weights = read_vector(node, len(shadows))
        node.require(all(weight > 0 for weight in weights.values()), "a weight is negative")
        spend(len(weights) * projection.dimension)
        for k in range(projection.dimension):
            column = {t: shadows[t][k] for t in weights if k in shadows[t]}
            node.require(dot(weights, column) == ray.get(k, ZERO), "the directions do not add up to the ray")


def read_inner(claim: Node, projection: Projection, marked: Program | None) -> Generators:
    """Points and rays that lift. The lifts of the points meet the marks of `marked`, if that is given."""
    inner = generators.read(claim["inner"], projection.dimension)
    projection.require_lifts(claim["lifts"], inner)
    if marked is not None:
        for lift, point in zip(claim["lifts"].items(), inner.points):
            x = read_vector(lift, len(marked.variables)) | projection.placed(point)
            for j, value in x.items():
                if marked.variables[j].integer and value.denominator != 1:
                    lift.reject(f"{marked.label(j)} is marked integer, but has a fractional value")
    return inner


def read_on_kept(node: Node, projection: Projection, marked: Program | None) -> list[Permutation]:
    """The listed symmetries of the formulation, restricted to the kept variables. They map lifts to lifts."""
    symmetries = read_symmetries(node, projection.program)
    if marked is not None:
        require_marks_kept(node, marked, symmetries)
    coordinate = {j: k for k, j in enumerate(projection.kept)}
    permutations = []
    for entry, symmetry in zip(node.items(), symmetries):
        images = [symmetry[j] for j in projection.kept]
        entry.require(coordinate.keys() == set(images), "it exchanges a kept variable with another one")
        permutations.append([coordinate[j] for j in images])
    return permutations
