"""P ⊆ projection by a lift of each point and ray; projection ⊆ Q by multipliers for each inequality."""

from dataclasses import dataclass

from ..context import Context
from ..digests import Digest, Points, Polyhedron
from ..reading import Node
from ..rules.bound import require_empty
from ..rules.projection import HEADING, Projection, read_projection
from ..subjects import generators
from ..subjects.generators import Generators
from ..subjects.program import Program


@dataclass(frozen=True)
class Inclusions:
    """The record that `inner` ⊆ projection ⊆ `outer`; either may be None. The projection may be `empty`.

    `derived` is the author's unchecked note on which of the two was computed from the other.
    """

    projection: Projection
    inner: Generators | None
    outer: Program | None
    empty: bool
    derived: str | None
    about: tuple[Digest, ...]


def verify(claim: Node, program: Program, context: Context) -> Inclusions:
    claim.require("outer" in claim or "inner" in claim, "neither inclusion is claimed")
    claim.only(*HEADING, *fields(claim))
    return read_inclusions(claim, program, context)


def read_inclusions(claim: Node, program: Program, context: Context) -> Inclusions:
    """Verify each inclusion for which the claim has a list."""
    projection = read_projection(claim, program)
    about = projection.about(context)
    inner = outer = None
    if "inner" in claim:
        inner = generators.read(claim["inner"], projection.dimension)
        projection.require_lifts(claim["lifts"], inner)
        about += (context.about("P", Points(inner, projection.names)),)
    if "outer" in claim:
        outer = projection.read_outer(claim["outer"])
        if "empty" in claim:
            require_empty(claim["empty"], program)
        else:
            sides = list(outer.sides())
            for node, side in zip(claim["multipliers"].items(len(sides)), sides):
                projection.require_valid(node, side.coefficients, side.rhs)
        about += (context.about("Q", Polyhedron(outer, projection.names)),)
    derived = claim["derived"].choice("inner", "outer") if "derived" in claim else None
    return Inclusions(projection, inner, outer, "empty" in claim, derived, about)


def fields(claim: Node) -> list[str]:
    """The fields that the claim may have, given the inclusions that it claims."""
    names = []
    if "inner" in claim:
        names += ["inner", "lifts"]
    if "outer" in claim:
        names += ["outer", "empty" if "empty" in claim else "multipliers"]
    if "inner" in claim and "outer" in claim:
        names.append("derived")
    return names
