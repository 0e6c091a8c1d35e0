"""The projection of the relaxation is exactly a target, of which only one description is listed.

One inclusion is shown as in an audit. Its converse is shown as in a comparison of two relaxations.
"""

from dataclasses import dataclass

from ..context import Context
from ..reading import Node
from ..rules.projection import HEADING, Projection
from ..subjects.pair import program_of
from ..subjects.program import Program
from .audit import Inclusions, fields, read_inclusions
from .comparison import read_inside


@dataclass(frozen=True)
class EqualToTarget:
    """The record that the projection equals the one list in `given`. Both may be proved `empty`."""

    given: Inclusions
    empty: bool


def verify(claim: Node, program: Program, context: Context) -> EqualToTarget:
    claim.require(("inner" in claim) != ("outer" in claim), "exactly one of inner and outer is the target")
    claim.only(*HEADING, *fields(claim), "converse")
    given = read_inclusions(claim, program, context)
    projection, coordinates = given.projection, list(range(given.projection.dimension))
    if given.outer is not None:
        inner, outer = Projection(given.outer, coordinates), projection
    else:
        assert given.inner is not None
        inner, outer = projection, Projection(program_of(given.inner, projection.names), coordinates)
    converse = read_inside(claim["converse"], inner, outer, integer=False)
    return EqualToTarget(given, given.empty or converse.empty)
