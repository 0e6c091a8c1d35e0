"""A list of points and rays is complete: the checker converts one description of a polyhedron itself.

A point x is the vector (1, x), a ray r is (0, r), and an inequality a·x ≥ b is the row (−b, a). Then {v : a·v
≥ 0 for each row a} ⊆ cone(generators) says the same with rows and generators exchanged, so either list may be
converted. A recipe names that list and the order of its vectors, which affect only the time.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm

from ..budget import length, spend
from ..reading import Node, show
from ..subjects import generators as listed
from ..subjects.generators import Generators
from ..subjects.program import Program
from ..vectors import ONE, ZERO, Vector, read_vector
from .bound import require_empty, require_feasible
from .cones import Cone, Whole, cancelled, greatest_length, opposite, primitive


def whole_nonzeros(first: Fraction, rest: Vector) -> tuple[int, dict[int, int]]:
    """The positive multiple of (first, rest) that consists of integers with no common divisor."""
    numbers = [first, *rest.values()]
    scale = 1
    for number in numbers:
        spend(length(scale) * length(number))
        scale = lcm(scale, number.denominator)
    spend(4 + sum((length(number) + length(scale)) ** 2 for number in numbers) // 4)
    head, *tail = primitive([number.numerator * (scale // number.denominator) for number in numbers])
    return head, dict(zip(rest, tail))


def whole(first: Fraction, rest: Vector, dimension: int) -> Whole:
    """`whole_nonzeros`, with the zeros filled in."""
    spend(dimension // 2)
    head, tail = whole_nonzeros(first, rest)
    return (head, *[tail.get(j, 0) for j in range(dimension)])


def rows_of(program: Program) -> list[Whole]:
    """The row of 1 ≥ 0, and then that of each finite side of the program."""
    dimension = len(program.variables)
    sides = [whole(-side.rhs, side.coefficients, dimension) for side in program.sides()]
    return [whole(ONE, {}, dimension), *sides]


def vectors_of(generators: Generators, dimension: int) -> list[Whole]:
    """The vector of each point, and then of each ray."""
    points = [whole(ONE, point, dimension) for point in generators.points]
    return points + [whole(ZERO, ray, dimension) for ray in generators.rays]


def generators_of(node: Node, program: Program) -> Generators:
    """Points and rays that generate exactly the relaxation of `program`. A line comes as two rays.

    `node` has an `order` of the rows; then each minimal face gives one point. Or it has `generators`, of
    which some may be redundant, and the `recipe` that shows them to be complete.
    """
    if "order" in node:
        node.only("order")
        return read_off(converted(node["order"], rows_of(program), 1 + len(program.variables)))
    node.only("generators", "recipe")
    generators = read_inside(node["generators"], program)
    require_complete(node["recipe"], program, generators)
    return generators


def read_inside(node: Node, program: Program) -> Generators:
    """Feasible points and feasible directions."""
    generators = listed.read(node, len(program.variables))
    for point in generators.points:
        require_feasible(node, program, point)
    for ray in generators.rays:
        require_feasible(node, program, ray, ray=True)
    return generators


def read_off(cone: Cone) -> Generators:
    """The points and rays of the polyhedron that a cone stands for."""

    def coordinates(vector: Whole) -> Vector:
        spend(8 * (len(vector) - vector.count(0)) * greatest_length(vector) ** 2)
        return {j: Fraction(entry, vector[0] or 1) for j, entry in enumerate(vector[1:]) if entry}

    vectors = [*sorted(cone.rays.values()), *cone.lines, *map(opposite, cone.lines)]
    points = [coordinates(vector) for vector in vectors if vector[0]]
    rays = [coordinates(vector) for vector in vectors if not vector[0]]
    return Generators(points, rays if points else [])


def require_complete(recipe: Node, program: Program, generators: Generators) -> None:
    """Reject unless every real point of `program` is in conv(points) + cone(rays). No converse is checked."""
    dimension = len(program.variables)
    if generators.points:
        require_spanned(recipe, rows_of(program), vectors_of(generators, dimension), 1 + dimension)
    else:
        require_empty(recipe.only("empty")["empty"], program)


def require_spanned(recipe: Node, rows: list[Whole], generators: list[Whole], dimension: int) -> None:
    """Reject unless {v : a·v ≥ 0 for each of the rows} ⊆ cone(generators)."""
    recipe.only("convert", "order", "balanced")
    if recipe["convert"].choice("rows", "generators") == "rows":
        given, others, lacking = rows, generators, "the generators lack"
    else:
        given, others, lacking = generators, rows, "the rows lack"
    cone = converted(recipe["order"], given, dimension)
    space = Subspace(two_sided(recipe, others))
    known = {key(space.reduced(vector)) for vector in others}
    for line in cone.lines:
        if any(space.reduced(line)):
            recipe.reject(f"the list is not complete: {lacking} both directions of {spelled(line)}")
    for ray in cone.rays.values():
        if key(space.reduced(ray)) not in known:
            recipe.reject(f"the list is not complete: {lacking} {spelled(ray)}")


def converted(order: Node, rows: list[Whole], dimension: int) -> Cone:
    """The cone of all the rows, which are taken in the given order."""
    positions = [entry.index(len(rows)) for entry in order.items(len(rows))]
    order.require(len(set(positions)) == len(rows), "a position is there twice")
    cone = Cone(dimension)
    for k in positions:
        cone.cut(rows[k])
    return cone


def key(vector: Whole) -> str:
    """The vector as a string, for use in a set. A file could pick integers that all have the same hash."""
    spend(len(vector) * greatest_length(vector) // 8)
    return " ".join(map(hex, vector))


def two_sided(recipe: Node, vectors: list[Whole]) -> list[Whole]:
    """Vectors whose opposites are in cone(vectors): listed ones, and the terms of a sum that is zero."""
    present = set(map(key, vectors))
    found = [vector for vector in vectors if key(opposite(vector)) in present]
    if "balanced" in recipe:
        node = recipe["balanced"]
        weights = read_vector(node, len(vectors))
        node.require(all(weight.denominator == 1 for weight in weights.values()), "expected whole weights")
        node.require(all(weight > 0 for weight in weights.values()), "expected positive weights")
        spend(
            sum(
                len(vectors[k]) * greatest_length(vectors[k]) * length(weight)
                for k, weight in weights.items()
            )
        )
        terms = [[weight.numerator * entry for entry in vectors[k]] for k, weight in weights.items()]
        node.require(not any(map(sum, zip(*terms))), "the weighted sum is not zero")
        found += [vectors[k] for k in weights]
    return found


class Subspace:
    """The span of some vectors. Each of `basis` is positive at its position, and zero at earlier ones."""

    def __init__(self, vectors: Sequence[Whole]) -> None:
        self.basis: dict[int, Whole] = {}
        for vector in vectors:
            rest = self.reduced(vector)
            if any(rest):
                position = max(j for j, entry in enumerate(rest) if entry)
                self.basis[position] = rest if rest[position] > 0 else opposite(rest)

    def reduced(self, vector: Whole) -> Whole:
        """A positive multiple of `vector`, moved along the span until it is zero at those positions."""
        spend(1 + len(self.basis) // 8)
        for position, other in self.basis.items():
            vector = cancelled(vector, vector[position], other, other[position])
        return vector


def spelled(vector: Whole) -> str:
    entries = ", ".join(map(show, vector[:24]))
    return f"({entries}, …)" if len(vector) > 24 else f"({entries})"
