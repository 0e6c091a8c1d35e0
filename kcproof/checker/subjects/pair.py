"""Two formulations, A and B. Each is a program, or a list of points and rays."""

from dataclasses import dataclass

from ..budget import spend
from ..reading import Node
from ..vectors import ONE, ZERO, Vector
from . import generators, program
from .generators import Generators
from .program import Program, Row


@dataclass(frozen=True)
class Formulation:
    """One formulation of a pair: a `program`, of whose variables a claim may keep the first `width`.

    If it was given as points and rays, those are `listed`, and the program comes from `program_of`.
    """

    program: Program
    width: int
    listed: Generators | None = None


@dataclass(frozen=True)
class Pair:
    a: Formulation
    b: Formulation


def program_of(listed: Generators, names: list[str]) -> Program:
    """x = Σ λ·(point or ray), where λ ≥ 0, and the λ of the points are integers with the sum 1.

    Its relaxation projects onto conv(points) + cone(rays), and its integer points onto points + cone(rays).
    """
    width = len(names)
    variables = [Row(name, {k: ONE}, None, None) for k, name in enumerate(names)]
    coordinates: list[Vector] = [{k: -ONE} for k in range(width)]
    weights: Vector = {}
    for j, vector in enumerate(listed.points + listed.rays, width):
        spend(16)
        is_point = j < width + len(listed.points)
        variables.append(Row("", {j: ONE}, ZERO, None, is_point))
        for k, value in vector.items():
            coordinates[k][j] = value
        if is_point:
            weights[j] = ONE
    constraints = [Row(name, row, ZERO, ZERO) for name, row in zip(names, coordinates)]
    return Program(variables, [*constraints, Row("sum of weights", weights, ONE, ONE)])


def read_formulation(node: Node, logic: bool) -> Formulation:
    if node["kind"].choice("program", "list") == "program":
        given = program.read(node, logic=logic)
        return Formulation(given, len(given.variables))
    node.only("kind", "names", "generators")
    names = [entry.text() for entry in node["names"].items()]
    spend(32 * len(names))
    listed = generators.read(node["generators"], len(names))
    return Formulation(program_of(listed, names), len(names), listed)


def read(node: Node, *, logic: bool = False) -> Pair:
    node.only("kind", "A", "B")
    return Pair(read_formulation(node["A"], logic), read_formulation(node["B"], logic))
