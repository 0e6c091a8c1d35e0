"""Testing a point against a program's disjunctions, and choosing one alternative of each."""

from ..budget import length, spend
from ..reading import Node, quote
from ..subjects.program import Program, Row
from ..vectors import ZERO, Vector, dot


def require_alternatives(node: Node, program: Program, point: Vector, ray: Vector | None = None) -> None:
    """Reject unless each disjunction has an alternative that holds at the point, and all along the ray."""
    for d, disjunction in enumerate(program.disjunctions):
        spend(16 * len(disjunction.rows) + sum(1 + len(each) for each in disjunction.alternatives) // 4)
        holds = [_holds(row, point, ray or {}) for row in disjunction.rows]
        if not any(all(holds[i] for i in each) for each in disjunction.alternatives):
            where = "at this point" if ray is None else "all along this direction"
            node.reject(f"no alternative of disjunction {d + 1} ({quote(disjunction.name)}) holds {where}")


def _holds(row: Row, point: Vector, ray: Vector) -> bool:
    value, slope = dot(row.coefficients, point), dot(row.coefficients, ray) if ray else ZERO
    spend(length(value) * row.scaled.length)
    stays_above = row.lower is None or (value >= row.lower and slope >= 0)
    stays_below = row.upper is None or (value <= row.upper and slope <= 0)
    return stays_above and stays_below


def read_piece(node: Node, program: Program) -> Program:
    """The program with, in the place of each disjunction, the rows of the alternative that `node` names.

    Every point of this piece is one of the program.
    """
    constraints = list(program.constraints)
    for entry, disjunction in zip(node.items(len(program.disjunctions)), program.disjunctions):
        positions = disjunction.alternatives[entry.index(len(disjunction.alternatives))]
        constraints += (disjunction.rows[i] for i in positions)
    spend(sum(4 + len(row.coefficients) for row in program.variables + constraints))
    return Program(program.variables, constraints)
