"""A polyhedron given by its points and rays."""

from dataclasses import dataclass

from ..reading import Node
from ..vectors import Vector, read_vector


@dataclass(frozen=True)
class Generators:
    """conv(points) + cone(rays). With no point it is empty."""

    points: list[Vector]
    rays: list[Vector]


def read(node: Node, dimension: int) -> Generators:
    node.only("points", "rays")
    points = [read_vector(entry, dimension) for entry in node["points"].items()]
    rays = [read_vector(entry, dimension) for entry in node["rays"].items()]
    node.require(bool(points) or not rays, "rays need a point to start from")
    return Generators(points, rays)
