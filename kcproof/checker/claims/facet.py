"""The dimension of the integer hull, and of the face that each valid inequality defines on it.

Affinely independent integer points bound a dimension from below, and independent equations that hold
at every integer point bound it from above. Both are seen in the kept variables.
"""

from dataclasses import dataclass

from ..budget import spend
from ..context import Context
from ..digests import Digest, Variables
from ..reading import Node
from ..rules.bound import read_solution
from ..rules.projection import read_kept
from ..rules.rank import affinely_independent, rank
from ..rules.split import require_integer_bound, require_no_integer_point
from ..subjects.program import Program, Row, Side
from ..vectors import Vector, dot, read_vector
from .valid import Validity, read_validity

EMPTY = -1  # the dimension of the empty set


@dataclass(frozen=True)
class Faces:
    """The `dimension` of the integer hull in the variables `kept`, and that of each side's face, in `faces`.

    There are no dimensions if the inequalities are not valid, or are valid only vacuously.
    """

    validity: Validity
    kept: list[int]
    dimension: int | None
    faces: list[int]
    about: tuple[Digest, ...]

    def is_facet(self, face: int) -> bool:
        return face != EMPTY and face + 1 == self.dimension


def verify(claim: Node, subject: Program, context: Context) -> Faces:
    validity = read_validity(claim, subject, context, ("kept",), ("hull", "faces"))
    program = validity.model.program
    kept = read_kept(claim["kept"], program)
    space = set(kept)
    for cut in validity.cuts:
        claim["cuts"].require(cut.coefficients.keys() <= space, "a variable in them is not kept")
    about = (*validity.about, context.about("kept", Variables([program.names[j] for j in kept])))
    if claim["status"].text() != "valid":
        return Faces(validity, kept, None, [], about)

    dimension, equations = _read_dimension(claim["hull"], program, space, [])
    faces = []
    for side, node in zip(validity.sides, claim["faces"].items(len(validity.sides))):
        face = _face_of(program, side)
        if "empty" in node:
            require_no_integer_point(node.only("empty")["empty"], face)
            faces.append(EMPTY)
        else:
            faces.append(_read_dimension(node, face, space, [*equations, side.coefficients])[0])
    return Faces(validity, kept, dimension, faces, about)


def _face_of(program: Program, side: Side) -> Program:
    """The program with one more constraint: that the inequality is tight."""
    spend(len(program.rows) // 4)
    tight = Row("face", side.coefficients, side.rhs, side.rhs)
    return Program(program.variables, [*program.constraints, tight], disjunctions=program.disjunctions)


def _read_dimension(
    node: Node, program: Program, kept: set[int], known: list[Vector]
) -> tuple[int, list[Vector]]:
    """The dimension of the integer points in the kept variables, and forms that are constant on them.

    The forms in `known` have already been proved constant on them.
    """
    node.only("points", "equations")
    points = [read_solution(entry, program) for entry in node["points"].items()]
    node["points"].require(bool(points), "there is no point")
    shadows = [{j: value for j, value in point.items() if j in kept} for point in points]
    node["points"].require(affinely_independent(shadows), "they are affinely dependent in the kept variables")
    forms = known + [_read_constant(entry, program, kept, points[0]) for entry in node["equations"].items()]
    least, most = len(points) - 1, len(kept) - rank(forms)
    if least != most:
        node.reject(f"the points span {least} dimensions, but the equations leave {most}")
    return least, forms


def _read_constant(node: Node, program: Program, kept: set[int], point: Vector) -> Vector:
    """A form in the kept variables that has the same value at every integer point as at `point`."""
    node.only("row", "lower", "upper")
    form = read_vector(node["row"], len(program.variables))
    node["row"].require(form.keys() <= kept, "a variable in it is not kept")
    value = dot(form, point)
    require_integer_bound(node["lower"], program, form, value)
    require_integer_bound(node["upper"], program, {j: -a for j, a in form.items()}, -value)
    return form
