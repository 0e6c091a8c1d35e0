"""The vertices and facets of a projection, with its picture in dimension 2 or 3."""

from collections.abc import Sequence

from kcproof.certificate.document import Json
from kcproof.certificate.programs import decode_point, subject_program
from kcproof.model.linear import Generators
from kcproof.model.words import joined
from kcproof.report.blocks import Block, Figure, NamedValues, Prose, Section
from kcproof.report.sections.subjects import constraint_table, generator_table, names_of
from kcproof.report.sections.valid import heading_blocks


def section(document: Json, claim: Json, record: object) -> Section:
    names = names_of(document["subject"]["variables"])
    kept = [names[j] for j in claim["kept"]]
    if claim["integer"]:
        title, inside, valid = "The integer hull", "an integer lift", "a tree of splits"
    else:
        title, inside, valid = "The projection", "a lift", "multipliers"
    words = (
        f"Each point of P has {inside}, each inequality of Q has {valid}, and the checker converted one list "
        "to the other. It also confirmed that no entry is redundant."
    )
    if "directions" in claim:
        title = "The closure of the convex hull of the solutions"
        words += " Each ray is a sum of directions that lead from one solution to others without end."
    blocks: list[Block] = [Prose(words if claim["inner"]["points"] else "It is empty.")]
    blocks += [NamedValues({"kept variables": joined(kept, str)}), *picture(claim, kept), *lists(claim, kept)]
    return Section(title, blocks + heading_blocks(claim, names))


def lists(claim: Json, kept: Sequence[str]) -> list[Block]:
    """Q and P, of any claim that proves them equal."""
    blocks = constraint_table("The constraints of Q", claim["outer"], kept, bounds=True)
    if "permutations" in claim:
        words = (
            "P is listed up to symmetry. The checker confirmed that each permutation maps the formulation "
            "and Q to themselves, and that images of the list span the cone of Q at each listed point."
        )
        blocks += [Prose(words), NamedValues({"generating permutations": f"{len(claim['permutations']):,}"})]
    return blocks + generator_table(claim["inner"], len(kept))


def picture(claim: Json, kept: Sequence[str]) -> list[Block]:
    """Of Q, if its dimension is 2 or 3 and its lists are short."""
    from kcproof.engines.hulls.projection import project
    from kcproof.engines.hulls.race import USUAL
    from kcproof.engines.hulls.vectors import Span, generator_vectors
    from kcproof.model.errors import LimitError
    from kcproof.report.pictures.polyhedra import MAX_DRAWN, draw_polyhedron

    points, rays = claim["inner"]["points"], claim["inner"]["rays"]
    sizes = len(points) + len(rays), len(claim["outer"]["constraints"])
    if not points or "permutations" in claim or max(sizes) > MAX_DRAWN or len(kept) > 100:
        return []
    listed = (tuple(decode_point(flat, len(kept)) for flat in part) for part in (points, rays))
    span = Span()
    for vector in generator_vectors(Generators(len(kept), *listed)):
        if span.add(vector) and len(span.basis) > 4:
            return []
    dimension = len(span.basis) - 1
    if dimension < 2:
        return []
    try:
        found = project(subject_program(claim["outer"]), range(len(kept)), USUAL.brief())
        svg = draw_polyhedron(found.rows, found.generators, dimension, kept)
    except LimitError:
        return []
    view = "Each axis has its own scale." if len(kept) == dimension else "It is drawn in its affine hull."
    cut = " It goes on without end where the drawing has no edge." if rays else ""
    return [Figure("projection", svg, f"The polyhedron, of dimension {dimension}. {view}{cut}")]
