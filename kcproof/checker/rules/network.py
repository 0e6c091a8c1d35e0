"""A polyhedron is the hull of its integer points, because its rows reduce to a network matrix.

Sides that the rest implies are set aside, and variables that an equation defines are substituted. What
remains has integer sides, and its matrix or the transpose lists paths in a directed tree. Such a matrix
is totally unimodular.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from ..budget import length, spend
from ..reading import Node, show
from ..subjects.program import Program
from ..vectors import ZERO, Vector
from .bound import require_bound


@dataclass(slots=True)
class _Line:
    """lower ≤ entries·x ≤ upper: a bound or a constraint, as substitutions have left it."""

    entries: Vector
    lower: Fraction | None
    upper: Fraction | None


@dataclass(frozen=True)
class Network:
    """A network proof's record: how many sides were `implied` and variables `defined`; what `arcs` are."""

    implied: int
    defined: int
    arcs: str


def require_network(node: Node, program: Program) -> Network:
    """Reject unless the relaxation of `program` is the convex hull of its integer points."""
    node.only("implied", "defined", "arcs", "tree")
    lines = _without_implied(node["implied"], program)
    _substitute(node["defined"], lines, program)
    matrix = {}
    for k, line in lines.items():
        entries = _signs(node, line, program, k)
        if len(entries) > 1:  # a row with one entry keeps any matrix totally unimodular
            matrix[k] = entries
    arcs = node["arcs"].choice("rows", "variables")
    if arcs == "rows":
        _require_paths(node["tree"], _transposed(matrix), len(program.rows))
    else:
        _require_paths(node["tree"], matrix, len(program.variables))
    return Network(len(node["implied"].value), len(node["defined"].value), arcs)


def _without_implied(node: Node, program: Program) -> dict[int, _Line]:
    """The rows that still have a side once those in `node` are dropped, each implied by the ones left."""
    spend(8 * program.length)
    count = len(program.variables)
    rest = Program(list(program.variables), list(program.constraints))
    for entry in node.items():
        position, side, multipliers = entry.items(3)
        k = position.index(len(program.rows))
        rows, i = (rest.variables, k) if k < count else (rest.constraints, k - count)
        row = rows[i]
        spend(16 + 2 * len(row.coefficients) * row.scaled.length)
        if side.choice("lower", "upper") == "lower":
            rows[i] = replace(row, lower=None)
            cost, least = row.coefficients, row.lower
        else:
            rows[i] = replace(row, upper=None)
            cost = {j: -a for j, a in row.coefficients.items()}
            least = None if row.upper is None else -row.upper
        if least is None:
            side.reject(f"{program.label(k)} has no such side")
        require_bound(multipliers, rest, cost, least)
    lines = {}
    for k, row in enumerate(rest.variables + rest.constraints):
        spend(len(row.coefficients))
        if row.lower is not None or row.upper is not None:
            lines[k] = _Line(dict(row.coefficients), row.lower, row.upper)
    return lines


def _substitute(node: Node, lines: dict[int, _Line], program: Program) -> None:
    """Solve each listed equation for its variable, and put the result into the other lines.

    A variable that must be an integer is an integer combination of others, which then must be integers.
    """
    integers = {j for j, variable in enumerate(program.variables) if variable.integer}
    holders: dict[int, set[int]] = defaultdict(set)  # every line that has, or has had, the variable
    for k, line in lines.items():
        for j in line.entries:
            holders[j].add(k)
    for entry in node.items():
        position, variable = entry.items(2)
        equation = lines.pop(position.index(len(program.rows)), None)
        if equation is None or equation.lower is None or equation.lower != equation.upper:
            position.reject("this row is no equation, or has been used")
        j = variable.index(len(program.variables))
        variable.require(j in equation.entries, "the equation does not have this variable")
        if j in integers:
            pivot = equation.entries[j]
            numbers = [equation.lower, *equation.entries.values()]
            spend(2 * length(pivot) * sum(map(length, numbers)))
            whole = all(number % pivot == 0 for number in numbers)
            entry.require(whole, "the variable must be an integer, but the equation gives it fractions")
            integers.update(equation.entries)
        for k in holders.pop(j):
            if k in lines and j in lines[k].entries:
                factor = lines[k].entries[j] / equation.entries[j]
                _subtract(lines[k], factor, equation.entries, equation.lower)
                for other in equation.entries:
                    holders[other].add(k)


def _subtract(line: _Line, factor: Fraction, entries: Vector, side: Fraction) -> None:
    """Take `factor` times the equation entries·x = side from the line."""
    for j, value in entries.items():
        before = line.entries.pop(j, ZERO)
        spend(12 * (length(factor) + length(value) + length(before) - 2) ** 2)
        after = before - factor * value
        if after:
            line.entries[j] = after
    spend(8 * (length(factor) + length(side) + length(line.lower or 0) + length(line.upper or 0) - 3) ** 2)
    if line.lower is not None:
        line.lower -= factor * side
    if line.upper is not None:
        line.upper -= factor * side


def _signs(node: Node, line: _Line, program: Program, k: int) -> dict[int, int]:
    """The entries of line k as ±1. They must all have one size, of which the sides are multiples."""
    if not line.entries:
        return {}
    plus = abs(next(iter(line.entries.values())))
    minus = -plus
    signs = {}
    for j, value in line.entries.items():
        if value == plus:
            signs[j] = 1
        elif value == minus:
            signs[j] = -1
        else:
            node.reject(f"{program.label(k)} has entries of different sizes, {show(plus)} and {show(value)}")
    for side in (line.lower, line.upper):
        if side is not None:
            spend(4 * length(side) * length(plus))
            if side % plus != 0:
                node.reject(f"with entries of ±1, {program.label(k)} has the side {show(side / plus)}")
    return signs


def _transposed(matrix: Mapping[int, dict[int, int]]) -> dict[int, dict[int, int]]:
    columns: dict[int, dict[int, int]] = defaultdict(dict)
    for k, entries in matrix.items():
        for j, sign in entries.items():
            columns[j][k] = sign
    return columns


def _require_paths(tree: Node, paths: Mapping[int, dict[int, int]], count: int) -> None:
    """Reject unless each of `paths` is a path in the tree: +1 on arcs that it follows, −1 on opposed ones.

    The t-th entry of the tree is an arc between the new node t and an earlier one, so there is no cycle.
    A flow in a tree is such a path if it leaves one node and enters another, by one unit.
    """
    arcs = {}
    for new, entry in enumerate(tree.items(), 1):
        label, tail, head = entry.items(3)
        ends = tail.index(new + 1), head.index(new + 1)
        entry.require(ends.count(new) == 1, f"exactly one end of this arc must be the new node {new}")
        label.require(label.index(count) not in arcs, "it has an arc already")
        arcs[label.value] = ends
    for position, path in paths.items():
        spend(4 + len(path))
        excess: dict[int, int] = defaultdict(int)
        for arc, sign in path.items():
            if arc not in arcs:
                tree.reject(f"there is no arc for position {arc}")
            start, end = arcs[arc]
            excess[start] -= sign
            excess[end] += sign
        if sum(map(abs, excess.values())) != 2:
            tree.reject(f"the entries at position {position} do not form a path")
