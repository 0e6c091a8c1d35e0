"""The projection of the relaxation is the convex hull of its integer points, or a cut tells them apart."""

from dataclasses import dataclass
from fractions import Fraction

from ..context import Context
from ..digests import Digest
from ..reading import Node, show
from ..rules.equality import Equality, equal_to_projection, fields
from ..rules.marks import HEADING, Marked, read_marked
from ..rules.projection import Projection, read_projection
from ..rules.split import require_integer_bound
from ..subjects.program import Program
from ..vectors import Vector, dot, read_vector
from .ideal import EVIDENCE, read_method


@dataclass(frozen=True)
class Separation:
    """A cut·x ≥ `least` that holds at every integer point, and a `point` where cut·x is only `value`."""

    cut: Vector
    least: Fraction
    point: Vector
    value: Fraction


@dataclass(frozen=True)
class Sharpness:
    """The projection equals the hull of the integer points of `marked`, or it is larger.

    There is no `outcome` if the model is ideal, which makes every projection of it sharp.
    """

    projection: Projection
    marked: Marked
    outcome: Equality | Separation | None
    about: tuple[Digest, ...]


def verify(claim: Node, program: Program, context: Context) -> Sharpness:
    projection = read_projection(claim, program)
    marked = read_marked(claim, program)
    outcome: Equality | Separation | None = None
    status = claim["status"].choice("sharp", "ideal", "separated")
    if status == "ideal":
        context.require_version(claim["status"], 3)
        read_method(claim.only(*HEADING, "kept", *EVIDENCE), marked.program, context)
    elif status == "sharp":
        claim.only(*HEADING, "kept", *fields(claim))
        outcome = equal_to_projection(claim, projection, marked.program)
    else:
        claim.only(*HEADING, "kept", "cut", "least", "tree", "solution")
        outcome = read_separation(claim, projection, marked.program)
    return Sharpness(projection, marked, outcome, projection.about(context) + marked.about(context))


def read_separation(claim: Node, projection: Projection, marked: Program) -> Separation:
    cut = read_vector(claim["cut"], projection.dimension)
    least = claim["least"].number()
    require_integer_bound(claim["tree"], marked, projection.placed(cut), least)
    point = projection.read_shadow(claim["solution"])
    value = dot(cut, point)
    if value >= least:
        claim["solution"].reject(f"it meets the cut: {show(value)} ≥ {show(least)}")
    return Separation(projection.placed(cut), least, projection.placed(point), value)
