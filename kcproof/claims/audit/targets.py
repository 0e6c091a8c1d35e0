"""Computing a target's vertices from its rows, or the reverse, with evidence that the list is complete.

If the list is not found at once, random vertices are tried first, which can refute a wrong formulation at any
size. After that, the listing takes turns with a `ConverseSearch` search, which needs no list.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace

from kcproof.claims.audit.converse import ConverseSearch
from kcproof.claims.comparison.search import Inside
from kcproof.claims.comparison.task import LEVELS
from kcproof.claims.hulls.listing import Listed
from kcproof.claims.shared.inputs import Pair
from kcproof.claims.shared.questions import Lifter
from kcproof.claims.shared.runner import Runner
from kcproof.engines.hulls import listing
from kcproof.engines.hulls.conversion import ConeSection
from kcproof.engines.hulls.double_description import from_generators, from_rows
from kcproof.engines.hulls.oracles import Optimizer
from kcproof.engines.hulls.orbits import list_orbits
from kcproof.engines.hulls.projection import project
from kcproof.engines.hulls.race import ConversionLimits, OutOfWork
from kcproof.engines.hulls.symmetry import symmetries
from kcproof.engines.hulls.vectors import (
    Vector,
    as_generators,
    as_program,
    both_ways,
    coordinates,
    dot,
    generator_vectors,
)
from kcproof.engines.lp.outcomes import Optimal
from kcproof.model.errors import LimitError
from kcproof.model.linear import Generators, LinearProgram

SAMPLES = 60


def from_inequalities(
    runner: Runner, outer: LinearProgram, effort: ConversionLimits, *, in_full: bool
) -> Listed | Inside:
    """The vertices of a target around the projection. Unless `in_full`, orbits or a direct proof suffice."""
    projection, dimension = runner.projection, len(outer.variables)

    def all_vertices(effort: ConversionLimits) -> Listed:
        return Listed.in_full(from_rows(outer, effort))

    def orbits() -> Listed:
        return Listed.by_orbits(outer, list_orbits(outer, group, effort, runner.workers))

    with suppress(LimitError):
        return all_vertices(effort.brief())
    optimizer, lift = Optimizer(outer, range(dimension), effort.deadline), Lifter(projection, effort.deadline)
    for _ in range(SAMPLES):
        vector = optimizer.draw()
        if vector[0] and not isinstance(lift(coordinates(vector)), Optimal):
            return Listed(as_generators([vector], (), dimension), outer)
    if in_full:
        return all_vertices(effort)
    converse = ConverseSearch(runner, Pair(None, outer, "inner"))
    if found := converse.advance(1):
        return found
    group = symmetries(projection.program, projection.kept, effort.deadline, target=outer)
    if group.order < listing.ENOUGH and (found := _second_turn(converse, all_vertices, effort)):
        return found
    return _listed_or(
        converse, lambda: listing.in_full_or_by_orbits(lambda: all_vertices(effort), orbits, group)
    )


def from_points(
    runner: Runner, inner: Generators, effort: ConversionLimits, *, in_full: bool
) -> Listed | Inside:
    """The facets of a target inside the projection. Unless `in_full`, a direct proof suffices.

    They are computed from its points, or from the formulation.
    """
    program, kept = runner.projection.program, runner.projection.kept

    def converted(effort: ConversionLimits) -> Listed:
        return Listed.in_full(from_generators(inner, effort))

    with suppress(LimitError):
        return converted(effort.brief())
    vectors = generator_vectors(inner)
    place = {vector: k for k, vector in enumerate(vectors)}
    section = ConeSection(vectors, 1 + len(kept))

    def separated(candidates: Iterable[Vector]) -> Listed | None:
        for vector in candidates:
            effort.deadline.check("comparing vertices with the target's")
            if vector not in place:
                for row in (*both_ways(section.lines), section.lowest(vector)):
                    if row is not None and dot(row, vector) < 0:
                        return Listed(inner, as_program([row], (), runner.projection.names))
        return None

    def projected(effort: ConversionLimits) -> Listed:
        found = project(program, kept, effort)
        own = generator_vectors(found.generators)
        if refuting := separated(own):
            return refuting
        if not place.keys() >= set(own):
            raise LimitError("the target lists its lines otherwise than the formulation gives them")
        recipe = found.recipe
        if recipe["convert"] == "generators":
            first = [place[own[k]] for k in recipe["order"]]
            recipe = recipe | {"order": list(dict.fromkeys([*first, *range(len(vectors))]))}
        return Listed(inner, found.rows, {"recipe": recipe})

    optimizer = Optimizer(program, kept, effort.deadline)
    if refuting := separated(optimizer.draw() for _ in range(SAMPLES)):
        return refuting
    if in_full:
        return _alternating([converted, projected], effort)
    converse = ConverseSearch(runner, Pair(inner, None, "outer"))
    found = converse.advance(1) or _second_turn(converse, converted, effort)
    return found or _listed_or(converse, lambda: _alternating([converted, projected], effort))


def _second_turn(
    converse: ConverseSearch, convert: Callable[[ConversionLimits], Listed], effort: ConversionLimits
) -> Listed | Inside | None:
    """A few seconds for the list, and then about as much for the converse."""
    level = LEVELS[1]
    with suppress(LimitError):
        return convert(replace(effort, most=min(effort.most, level.rays), work=level.work))
    return converse.advance(2)


def _listed_or(converse: ConverseSearch, convert: Callable[[], Listed]) -> Listed | Inside:
    """The list; or if that is too long, what the search for the converse finds with all its work."""
    try:
        return convert()
    except LimitError as error:
        if found := converse.advance():
            return found
        raise LimitError(error.message + "; nor was a map or an elimination found") from None


def _alternating(ways: list[Callable[[ConversionLimits], Listed]], effort: ConversionLimits) -> Listed:
    """Try each method in turn until one succeeds, with six times more work in each round."""
    work = 8_000_000
    while True:
        last = work >= effort.allowance
        for way in list(ways):
            try:
                return way(effort if last or len(ways) == 1 else replace(effort, work=work))
            except LimitError as error:
                if len(ways) == 1:
                    raise
                if last or not isinstance(error, OutOfWork):
                    ways.remove(way)
        work *= 6
