"""The projection of the relaxation is exactly a target, which is given both by rows and by generators."""

from dataclasses import dataclass

from ..context import Context
from ..digests import Points, Polyhedron
from ..reading import Node
from ..rules.equality import Equality, equal_to_projection, fields
from ..rules.projection import HEADING, read_projection
from ..subjects.program import Program
from .audit import Inclusions


@dataclass(frozen=True)
class Complete(Inclusions):
    """The record of an audit that also proves `equality`. If the proof is by orbits, `inner` is None."""

    equality: Equality


def verify(claim: Node, program: Program, context: Context) -> Complete:
    claim.only(*HEADING, *fields(claim))
    projection = read_projection(claim, program)
    equality = equal_to_projection(claim, projection)
    about = projection.about(context)
    inner = equality.inner if equality.permutations is None else None
    if inner is not None:
        about += (context.about("P", Points(inner, projection.names)),)
    about += (context.about("Q", Polyhedron(equality.outer, projection.names)),)
    return Complete(projection, inner, equality.outer, "empty" in claim, None, about, equality)
