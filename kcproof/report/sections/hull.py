"""The vertices and facets of a projection, with its picture in dimension 2 or 3."""

from collections.abc import Sequence

from kcproof.certificate.conversions import own_program
from kcproof.certificate.document import Json
from kcproof.checker.claims.hull import Hull
from kcproof.checker.reading import Node
from kcproof.checker.rules.equality import Equality
from kcproof.checker.rules.minimal import Counts
from kcproof.checker.rules.projection import Projection
from kcproof.checker.rules.rank import rank
from kcproof.checker.subjects import generators
from kcproof.checker.vectors import ONE
from kcproof.model.errors import LimitError
from kcproof.report.blocks import Block, Figure, NamedValues, Prose, Section
from kcproof.report.sections import parts


def section(record: Hull, claim: Json) -> Section:
    projection, marked = record.projection, record.marked
    inner = generators.read(Node(claim["inner"]), projection.dimension)
    if marked:
        title, inside, valid = "The integer hull", "an integer lift", "a tree of splits"
    else:
        title, inside, valid = "The projection", "a lift", "multipliers"
    words = (
        f"Each point of P has {inside}, each inequality of Q has {valid}, and the checker converted one list "
        "to the other. It also confirmed that no entry is redundant."
    )
    if projection.program.disjunctions and inner.rays:
        title = "The closure of the convex hull of the solutions"
        words += " Each ray is a sum of directions that lead from one solution to others without end."
    blocks: list[Block] = [Prose(words if record.counts else "It is empty."), parts.kept_facts(projection)]
    blocks += polyhedron_blocks(Equality(inner, record.outer, None), projection, record.counts)
    blocks += parts.departures(marked) if marked else parts.replaced_numbers(projection.replaced)
    return Section(title, blocks)


def polyhedron_blocks(
    equality: Equality, projection: Projection, counts: Counts | None = None
) -> list[Block]:
    """The picture, Q and P, of any claim that proves them equal."""
    kept = parts.kept_names(projection)
    blocks = _picture(equality, kept, counts) + parts.outer_table(equality.outer, kept)
    if equality.permutations is not None:
        words = (
            "P is listed up to symmetry. The checker confirmed that each permutation maps the formulation "
            "and Q to themselves, and that images of the list span the cone of Q at each listed point."
        )
        blocks += Prose(words), NamedValues({"generating permutations": f"{len(equality.permutations):,}"})
    return blocks + parts.generator_table(equality.inner, len(kept))


def _picture(equality: Equality, kept: Sequence[str], counts: Counts | None) -> list[Block]:
    """A picture of Q, if its dimension is 2 or 3 and its lists are short."""
    from kcproof.engines.hulls.projection import project
    from kcproof.engines.hulls.race import USUAL
    from kcproof.report.pictures.polyhedra import MAX_DRAWN, draw_polyhedron

    points, rays = equality.inner.points, equality.inner.rays
    size = max(len(points) + len(rays), len(equality.outer.constraints))
    if not points or equality.permutations is not None or size > MAX_DRAWN or len(kept) > 100:
        return []
    dimension = (
        counts.dimension if counts else rank([point | {len(kept): ONE} for point in points] + rays) - 1
    )
    if dimension not in (2, 3):
        return []
    try:
        found = project(own_program(equality.outer), range(len(kept)), USUAL.brief())
        svg = draw_polyhedron(found.rows, found.generators, dimension, kept)
    except LimitError:
        return []
    view = "Each axis has its own scale." if len(kept) == dimension else "It is drawn in its affine hull."
    cut = " It goes on without end where the drawing has no edge." if rays else ""
    return [Figure("projection", svg, f"The polyhedron, of dimension {dimension}. {view}{cut}")]
