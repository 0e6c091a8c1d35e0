"""The vertices and the facets of a projection, or of the convex hull of its integer points."""

from dataclasses import dataclass

from ..context import Context
from ..digests import Digest, Points, Polyhedron
from ..reading import Node
from ..rules.equality import equal_to_integer_hull, equal_to_projection
from ..rules.marks import Marked, read_marked
from ..rules.minimal import Counts, counts_of
from ..rules.projection import HEADING, Projection, read_projection
from ..subjects.program import Program


@dataclass(frozen=True)
class Hull:
    """The record of a projection, or of its integer hull if `marked`. `counts` is None if it is empty."""

    projection: Projection
    marked: Marked | None
    outer: Program
    counts: Counts | None
    about: tuple[Digest, ...]


def verify(claim: Node, program: Program, context: Context) -> Hull:
    shared = (*HEADING, "integer", "inner", "lifts", "outer", "recipe")
    projection = read_projection(claim, program)
    marked = None
    if claim["integer"].flag():
        is_closure = bool(program.disjunctions and claim["inner"]["rays"].items())
        claim.only(*shared, "marked", "trees", *(("directions", "weights") if is_closure else ()))
        marked = read_marked(claim, program)
        equality = equal_to_integer_hull(claim, projection, marked.program)
    else:
        claim["integer"].require(not program.disjunctions, "a model with disjunctions has no relaxation")
        claim.only(*shared, "empty" if "empty" in claim else "multipliers")
        equality = equal_to_projection(claim, projection)
    inner, outer = equality.inner, equality.outer
    counts = counts_of(claim, inner, outer) if inner.points else None
    about = projection.about(context)
    if marked is not None:
        about += marked.about(context)
    about += (context.about("P", Points(inner, projection.names)),)
    about += (context.about("Q", Polyhedron(outer, projection.names)),)
    return Hull(projection, marked, outer, counts, about)
