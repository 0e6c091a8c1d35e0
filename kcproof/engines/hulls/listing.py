"""Listing all vertices: one by one if that is quick, and otherwise one for each orbit under symmetry."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from kcproof.engines.hulls.conversion import Recipe
from kcproof.engines.hulls.double_description import Description, from_rows
from kcproof.engines.hulls.orbits import Orbits, list_orbits
from kcproof.engines.hulls.race import ConversionLimits
from kcproof.engines.hulls.symmetry import SymmetryGroup, symmetries
from kcproof.engines.hulls.vectors import require_room
from kcproof.engines.workers import Workers
from kcproof.model.encoding import encode_generators
from kcproof.model.errors import LimitError
from kcproof.model.flags import Phrase
from kcproof.model.linear import Generators, LinearProgram

ENOUGH = 100  # permutations, from which a cone for each orbit costs less than a lift for each vertex

Full = TypeVar("Full")
Reduced = TypeVar("Reduced")


def in_full_or_by_orbits(
    in_full: Callable[[], Full], by_orbits: Callable[[], Reduced], group: SymmetryGroup
) -> Full | Reduced:
    """Run `in_full` or `by_orbits`, the more promising first. If it hits a limit, try the other."""
    if group.order == 1:
        try:
            return in_full()
        except LimitError as error:
            raise LimitError(error.message + ", and no symmetry was found") from None
    ways: list[Callable[[], Full | Reduced]] = [by_orbits, in_full]
    reasons = {}
    for way in ways if group.order >= ENOUGH else reversed(ways):
        try:
            return way()
        except LimitError as error:
            reasons[error.message] = True
    raise LimitError(Phrase(", and ").join(reasons))


@dataclass(frozen=True)
class Listing:
    """All `generators`, with `evidence` for the checker's `generators_of`.

    If it is `by_orbits`, there is one of each orbit, and the evidence is for `orbits_of`.
    """

    generators: Generators
    by_orbits: bool
    evidence: Recipe


def list_vertices(program: LinearProgram, effort: ConversionLimits, workers: Workers) -> Listing:
    """The vertices and rays of the relaxation, in all variables. Symmetries keep the integer marks."""
    found: Description | Orbits
    require_room(len(program.variables), len(program.constraints))
    try:
        found = from_rows(program, effort.brief())
    except LimitError:
        group = symmetries(program, range(len(program.variables)), effort.deadline, marks=True)
        found = in_full_or_by_orbits(
            lambda: from_rows(program, effort), lambda: list_orbits(program, group, effort, workers), group
        )
    if isinstance(found, Description):
        return Listing(found.generators, False, found.evidence)
    listed = {"generators": encode_generators(found.generators, streamed=False)}
    return Listing(
        found.generators, True, listed | {"permutations": found.permutations, "cones": found.cones}
    )
