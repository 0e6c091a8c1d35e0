"""A polyhedron is the hull of its integer points if it decomposes into blocks that each are.

First, a continuous variable is removed if it only lies between two affine bounds that never cross. What
remains is divided into blocks, each of which shares at most one 0/1 variable with those before it.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from ..budget import length, spend
from ..reading import Node
from ..subjects.program import Program, Row, Side
from ..vectors import ONE, ZERO
from .bound import require_bound


def without_set_aside(node: Node, program: Program) -> Program:
    """The program in which each variable that `node` lists has lost its rows, and so is free."""
    rest = Program(list(program.variables), list(program.constraints))
    rows_with = defaultdict(list)
    for i, row in enumerate(program.constraints):
        spend(len(row.coefficients))
        for j in row.coefficients:
            rows_with[j].append(i)
    for entry in node.items():
        position, multipliers = entry.items(2)
        j = position.index(len(program.variables))
        position.require(not program.variables[j].integer, "it is marked integer")
        sides = list(Program([rest.variables[j]], [rest.constraints[i] for i in rows_with[j]]).sides())
        lower = [side for side in sides if side.coefficients[j] > 0]
        upper = [side for side in sides if side.coefficients[j] < 0]
        position.require(len(lower) <= 1 and len(upper) <= 1, "two rows bound it from the same side")
        rest.variables[j] = replace(rest.variables[j], lower=None, upper=None)
        for i in rows_with[j]:
            rest.constraints[i] = Row(rest.constraints[i].name, {}, None, None)
        if lower and upper:
            _require_no_crossing(multipliers, rest, j, lower[0], upper[0])
        else:
            multipliers.items(0)
    return rest


def _require_no_crossing(node: Node, rest: Program, j: int, lower: Side, upper: Side) -> None:
    """Reject unless the other rows imply the sum of the two sides in which variable j cancels."""
    first, second = -upper.coefficients[j], lower.coefficients[j]
    numbers = [lower.rhs, upper.rhs, *lower.coefficients.values(), *upper.coefficients.values()]
    spend(4 * sum(map(length, numbers)) * (length(first) + length(second)))
    summed = {
        k: first * lower.coefficients.get(k, ZERO) + second * upper.coefficients.get(k, ZERO)
        for k in lower.coefficients.keys() | upper.coefficients.keys()
    }
    cost = {k: value for k, value in summed.items() if value}
    require_bound(node, rest, cost, first * lower.rhs + second * upper.rhs)


def blocks_of(node: Node, program: Program) -> Iterator[tuple[Node, Program]]:
    """Each entry of `node`, with the program of its `variables` and `constraints`, in the order listed.

    The caller must show each of those to be the hull of its integer points, and must read to the end.
    """
    seen: set[int] = set()
    open_rows = {i for i, row in enumerate(program.constraints) if row.coefficients}
    for entry in node.items():
        variables = [each.index(len(program.variables)) for each in entry["variables"].items()]
        local = {j: k for k, j in enumerate(variables)}
        entry["variables"].require(len(local) == len(variables), "a variable is there twice")
        shared = [program.variables[j] for j in variables if j in seen]
        entry.require(len(shared) <= 1, "it shares two variables with the blocks before it")
        binary = all(variable.is_binary for variable in shared)
        entry.require(binary, "the variable that it shares is not a 0/1 variable")
        seen.update(variables)
        rows = []
        for each in entry["constraints"].items():
            i = each.index(len(program.constraints))
            each.require(i in open_rows, "this constraint is in a block already, or has no variable")
            open_rows.remove(i)
            row = program.constraints[i]
            spend(32 + 4 * len(row.coefficients) * row.scaled.length)
            each.require(local.keys() >= row.coefficients.keys(), "it has a variable outside the block")
            rows.append(replace(row, coefficients={local[j]: value for j, value in row.coefficients.items()}))
        spend(32 * len(variables))
        yield (
            entry,
            Program([replace(program.variables[j], coefficients={local[j]: ONE}) for j in variables], rows),
        )
    node.require(not open_rows, "a constraint is in no block")
    unseen = (variable for j, variable in enumerate(program.variables) if j not in seen)
    node.require(not any(variable.integer for variable in unseen), "an integer variable is in no block")
