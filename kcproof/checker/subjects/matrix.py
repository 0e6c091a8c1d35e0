"""Slack matrices: of a pair of polyhedra, of an instance, or given outright."""

from collections.abc import Collection
from dataclasses import dataclass
from fractions import Fraction

from ..budget import spend
from ..reading import Node, quote
from ..vectors import ONE, ZERO, Vector, dot, nonzeros
from . import generators, program
from .facility import read_either
from .generators import Generators
from .knapsack import Inequality, Knapsack, read_alpha
from .program import Program


@dataclass(frozen=True)
class Slacks:
    """A slack matrix: entry (i, j) is inequality i's slack at point j. The last `rays` points are rays."""

    rows: list[str]
    columns: list[str]
    inequalities: list[Inequality]
    points: list[Vector]
    rays: int

    def entry(self, i: int, j: int) -> Fraction:
        coefficients, rhs = self.inequalities[i]
        is_ray = j >= len(self.points) - self.rays
        return dot(coefficients, self.points[j]) - (ZERO if is_ray else rhs)


@dataclass(frozen=True)
class GivenMatrix(Slacks):
    """A matrix given by its entries, seen as the slacks of its rows (as a·x ≥ 0) at the unit vectors."""


@dataclass(frozen=True)
class PairSlacks(Slacks):
    """The slack matrix of the inequalities of Q at the points and rays of P, which meet Q's equations."""

    outer: Program
    inner: Generators


@dataclass(frozen=True)
class InstanceSlacks(Slacks):
    """The slack matrix of all weakened cover inequalities of an instance, at all its listed solutions."""

    instance: Knapsack
    alpha: Fraction


def numbers(count: int) -> list[str]:
    return [str(k + 1) for k in range(count)]


def read_labels(node: Node, expected: Collection[str], what: str) -> list[str]:
    """The labels in `node`: those in `expected`, each once, in any order."""
    remaining = set(expected)
    labels = []
    for entry in node.items():
        label = entry.text()
        if label not in remaining:
            entry.reject(f"{quote(label)} is listed twice, or is no {what} of this instance")
        remaining.remove(label)
        labels.append(label)
    if remaining:
        node.reject(f"the {what} {min(remaining)} is missing: {len(labels)} are listed, of {len(expected)}")
    return labels


def read_listing(node: Node, instance: Knapsack) -> tuple[list[str], list[str], list[Vector]]:
    """All rows and columns of an instance, in the order in which `node` lists them; and the points."""
    rows = read_labels(node["rows"], instance.rows(), "row")
    points = instance.columns()
    columns = read_labels(node["columns"], points, "column")
    return rows, columns, [points[label] for label in columns]


def of_instance(node: Node, instance: Knapsack, alpha: Fraction) -> InstanceSlacks:
    rows, columns, points = read_listing(node, instance)
    inequalities = [instance.inequality(label, alpha) for label in rows]
    return InstanceSlacks(rows, columns, inequalities, points, 0, instance, alpha)


def of_pair(node: Node, outer: Program, inner: Generators) -> PairSlacks:
    """The slack matrix of Q and P. Q's equations get no row: the caller has checked that P meets them."""
    node.require(bool(inner.points), "a slack matrix needs a point")
    rows = [(side.coefficients, side.rhs) for side in outer.sides() if not side.equation]
    points = inner.points + inner.rays
    return PairSlacks(numbers(len(rows)), numbers(len(points)), rows, points, len(inner.rays), outer, inner)


def read_pair(node: Node) -> PairSlacks:
    node.only("kind", "outer", "inner")
    outer = program.read(node["outer"])
    node["outer"].require(bool(outer.variables), "it has no variable")
    inner = generators.read(node["inner"], len(outer.variables))
    equations = [row for row in outer.rows if row.lower is not None and row.lower == row.upper]
    spend(4 * len(equations) * len(inner.points + inner.rays))
    for row in equations:
        for field, vectors, side in (("points", inner.points, row.lower), ("rays", inner.rays, ZERO)):
            for k, vector in enumerate(vectors):
                if dot(row.coefficients, vector) != side:
                    node["inner"][field].items()[k].reject(f"it breaks Q's equation {quote(row.name)}")
    return of_pair(node, outer, inner)


def read_entries(node: Node) -> GivenMatrix:
    lines = node.items()
    width = len(lines[0].items()) if lines else 0
    node.require(width > 0, "the matrix is empty")
    rows = [(nonzeros(entry.number() for entry in line.items(width)), ZERO) for line in lines]
    return GivenMatrix(numbers(len(rows)), numbers(width), rows, [{j: ONE} for j in range(width)], 0)


def read(node: Node) -> Slacks:
    if "instance" in node:
        node.only("kind", "instance", "eps", "rows", "columns")
        return of_instance(node, read_either(node["instance"]), read_alpha(node["eps"]))
    if "outer" in node:
        return read_pair(node)
    node.only("kind", "entries")
    return read_entries(node["entries"])
