"""The relaxation is the convex hull of its integer points, in all variables; or a face of it has none.

Where the relaxation has vertices, that is to say that each of them meets the integer marks.
"""

from dataclasses import dataclass
from fractions import Fraction

from ..budget import spend
from ..context import Context
from ..digests import Digest, Model
from ..reading import Node, show
from ..rules.blocks import blocks_of, without_set_aside
from ..rules.bound import read_feasible, read_solution, require_empty
from ..rules.generate import generators_of
from ..rules.marks import HEADING, Marked, read_marked
from ..rules.network import require_network
from ..rules.orbit import orbits_of
from ..rules.rank import rank, tight_rows
from ..subjects.program import Program, Row
from ..vectors import ZERO, Vector, dot, read_vector

METHODS = ("network", "generators", "orbits")
EVIDENCE = ("point", "section", "method", "proof")


@dataclass(frozen=True)
class Fractional:
    """A face with no integer point: on the least face with `point`, an integer `form` is always `value`."""

    point: Vector
    vertex: bool
    form: Vector
    value: Fraction


@dataclass(frozen=True)
class Ideal:
    """The record that the model is ideal by `method` (`empty` if infeasible), or has a `fractional` face."""

    model: Marked
    method: str | None
    fractional: Fractional | None
    about: tuple[Digest, ...]


def verify(claim: Node, subject: Program, context: Context) -> Ideal:
    model = read_marked(claim, subject)
    program = model.program
    claim.require(program.integers > 0, "no variable is marked integer, so the claim says nothing")
    about = (context.about_subject("model", Model(subject)), *model.about(context))

    status = claim["status"].choice("ideal", "empty", "fractional")
    if status == "fractional":
        claim.only(*HEADING, "point", "form")
        return Ideal(model, None, _read_fractional(claim, program), about)
    if status == "empty":
        claim.only(*HEADING, "multipliers")
        require_empty(claim["multipliers"], program)
        return Ideal(model, "empty", None, about)
    claim.only(*HEADING, *EVIDENCE)
    return Ideal(model, read_method(claim, program, context), None, about)


def read_method(node: Node, program: Program, context: Context) -> str:
    """Reject unless the relaxation has an integer point and is their hull. Returns the method of proof."""
    read_solution(node["point"], program)
    if node["method"].choice(*METHODS, "blocks") != "blocks":
        _require_in_one_piece(node, program)
        return node["method"].text()
    context.require_version(node["method"], 3)
    node.require("section" not in node, "each block has its own section")
    proof = node["proof"].only("aside", "blocks")
    for entry, block in blocks_of(proof["blocks"], without_set_aside(proof["aside"], program)):
        if block.integers:
            _require_in_one_piece(entry.only("variables", "constraints", "section", "method", "proof"), block)
        else:
            entry.only("variables", "constraints")
    return "blocks"


def _require_in_one_piece(node: Node, program: Program) -> None:
    """Reject unless the relaxation, which has a point, is the hull of its integer points."""
    method = node["method"].choice(*METHODS)
    if "section" in node:
        program = _read_section(node["section"], program)
    if method == "network":
        require_network(node["proof"], program)
    elif method == "generators":
        _require_whole(node["proof"], program, generators_of(node["proof"], program).points)
    else:  # the permutations keep the marks, so one point speaks for its orbit
        _require_whole(node["proof"], program, orbits_of(node["proof"], program).generators.points)


def _read_fractional(claim: Node, program: Program) -> Fractional:
    point = read_feasible(claim["point"], program)
    form = read_vector(claim["form"], len(program.variables))
    whole = all(program.variables[j].integer and a.denominator == 1 for j, a in form.items())
    claim["form"].require(whole, "expected integer coefficients, on variables that are marked integer")
    value = dot(form, point)
    claim["form"].require(value.denominator != 1, "its value at the point is an integer")
    tight = tight_rows(program, point)
    fixed = rank(tight)
    vertex = fixed == len(program.variables)
    constant = vertex or rank([*tight, form]) == fixed
    claim["form"].require(constant, "the rows that are tight at the point do not determine its value")
    return Fractional(point, vertex, form, value)


def _read_section(node: Node, program: Program) -> Program:
    """The program with each listed form set to 0. This removes lines, but keeps a point of every face."""
    forms = [read_vector(entry, len(program.variables)) for entry in node.items()]
    rows = [row.coefficients for row in program.rows if row.lower is not None or row.upper is not None]
    independent = rank(rows + forms) == rank(rows) + len(forms)
    node.require(independent, "the forms depend on each other or on the rows, so a face may be missed")
    return Program(
        program.variables, program.constraints + [Row("section", form, ZERO, ZERO) for form in forms]
    )


def _require_whole(node: Node, program: Program, points: list[Vector]) -> None:
    for point in points:
        spend(1 + len(point) // 8)
        for j, value in point.items():
            if value.denominator != 1 and program.variables[j].integer:
                node.reject(f"one of the points gives {program.label(j)} the value {show(value)}")
