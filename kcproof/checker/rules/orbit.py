"""A list of orbits is complete: at one point of each, the polyhedron's cone is spanned by the others.

Let W be the images of the listed points under permutations that map the rows of Q to themselves, and R
those of the listed rays. If at each v in W the cone of the rows that are tight lies in
cone{w − v : w in W} + cone(R), then Q ⊆ conv(W) + cone(R). By symmetry, the listed points v suffice.
"""

from dataclasses import dataclass
from operator import mul

from ..budget import spend
from ..reading import Node, quote
from ..subjects.generators import Generators
from ..subjects.program import Program
from ..vectors import ONE, ZERO, Vector
from .cones import Whole, cancelled, greatest_length, primitive
from .generate import read_inside, require_spanned, rows_of, whole, whole_nonzeros

Permutation = list[int]  # entry j is the variable to which the value of variable j moves


@dataclass(frozen=True)
class Orbits:
    """conv + cone of all images of the `generators` under products of the `permutations`."""

    generators: Generators
    permutations: list[Permutation]


def orbits_of(node: Node, program: Program) -> Orbits:
    """Orbits that generate exactly the relaxation of `program`. The permutations keep its marks too."""
    node.only("generators", "permutations", "cones")
    generators = read_inside(node["generators"], program)
    permutations = read_symmetries(node["permutations"], program)
    require_marks_kept(node["permutations"], program, permutations)
    orbits = Orbits(generators, permutations)
    require_cones(node["cones"], program, orbits)
    return orbits


def read_symmetries(node: Node, program: Program) -> list[Permutation]:
    """Permutations of the variables that map the relaxation onto itself."""
    count = len(program.variables)
    permutations = []
    for entry in node.items():
        permutation = [image.index(count) for image in entry.items(count)]
        entry.require(len(set(permutation)) == count, "not a permutation: a variable is there twice")
        permutations.append(permutation)
    require_rows_kept(node, program, permutations, "the model")
    return permutations


def require_rows_kept(node: Node, program: Program, permutations: list[Permutation], name: str) -> None:
    """Reject unless each permutation maps each side of a row or bound to a positive multiple of one."""
    sides = []
    for side in program.sides():
        first, rest = whole_nonzeros(side.rhs, side.coefficients)
        sides.append((side, hex(first), {j: hex(value) for j, value in rest.items()}))  # strings, as in `key`
    present = {(rhs, frozenset(entries.items())) for _, rhs, entries in sides}
    steps = sum(2 + len(rhs) // 256 + len(entries) for _, rhs, entries in sides)
    steps += sum(len(value) for _, _, entries in sides for value in entries.values()) // 256
    for entry, permutation in zip(node.items(), permutations):
        spend(steps // 2)
        for side, rhs, entries in sides:
            image = frozenset([(permutation[j], value) for j, value in entries.items()])
            if (rhs, image) not in present:
                entry.reject(f"no symmetry: {name} lacks the image of {quote(side.row.name)}")


def require_marks_kept(node: Node, program: Program, permutations: list[Permutation]) -> None:
    marks = [variable.integer for variable in program.variables]
    for entry, permutation in zip(node.items(), permutations):
        kept = marks == [marks[image] for image in permutation]
        entry.require(kept, "no symmetry: it exchanges an integer variable with a real one")


def require_cones(node: Node, program: Program, orbits: Orbits) -> None:
    """Reject unless the relaxation lies in the hull of the orbits. Their permutations must be symmetries."""
    dimension = len(program.variables)
    points = orbits.generators.points
    node.require(bool(points), "orbits need a point")
    rows = rows_of(program)
    steps = sum(map(greatest_length, rows)) * (8 + dimension)
    for cone, point in zip(node.items(len(points)), points):
        cone.only("towards", "recipe")
        apex = whole(ONE, point, dimension)
        spend(steps * greatest_length(apex) // 16)
        tight = [row for row in rows if sum(map(mul, row, apex)) == 0]
        targets = [read_image(entry, orbits, dimension) for entry in cone["towards"].items()]
        directions = [cancelled(target, target[0], apex, apex[0]) for target in targets]
        require_spanned(cone["recipe"], without_first(tight), without_first(directions), dimension)


def without_first(vectors: list[Whole]) -> list[Whole]:
    spend(sum((8 + len(vector)) * greatest_length(vector) ** 2 for vector in vectors) // 4)
    return [primitive(list(vector[1:])) for vector in vectors]


def read_image(node: Node, orbits: Orbits, dimension: int) -> Whole:
    """[k, p, q, …]: the k-th of the points and rays, moved by permutation p, then by q, and so on."""
    points, rays = orbits.generators.points, orbits.generators.rays
    word = node.items()
    node.require(bool(word), "expected the position of a point or ray")
    k = word[0].index(len(points) + len(rays))
    vector: Vector = points[k] if k < len(points) else rays[k - len(points)]
    spend(len(word) * len(vector) // 16)
    for letter in word[1:]:
        permutation = orbits.permutations[letter.index(len(orbits.permutations))]
        vector = {permutation[j]: value for j, value in vector.items()}
    return whole(ONE if k < len(points) else ZERO, vector, dimension)
