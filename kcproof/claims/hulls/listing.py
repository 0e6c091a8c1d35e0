"""A complete list of a projection's generators, with the evidence that a claim needs for it."""

from kcproof.certificate.document import Json
from kcproof.claims.shared.runner import Runner
from kcproof.engines.hulls import projection as engine
from kcproof.engines.hulls.listing import in_full_or_by_orbits
from kcproof.engines.hulls.orbits import list_orbits
from kcproof.engines.hulls.race import ConversionLimits
from kcproof.engines.hulls.symmetry import SymmetryGroup, symmetries
from kcproof.model.errors import LimitError
from kcproof.model.linear import Generators, LinearProgram


def list_projection(
    runner: Runner, effort: ConversionLimits, target: LinearProgram | None = None
) -> tuple[LinearProgram, Generators, Json]:
    """The rows of the projection, its generators or their representatives, and why there are no more.

    Any symmetries that are used keep the integer marks, and a `target` on the kept variables.
    """
    program, kept = runner.projection.program, runner.projection.kept

    def by_orbits(group: SymmetryGroup) -> tuple[LinearProgram, Generators, Json]:
        rows = engine.symmetric_rows(program, kept, group, effort)
        found = list_orbits(rows, group, effort, runner.workers)
        return rows, found.generators, {"permutations": iter(found.permutations), "cones": iter(found.cones)}

    if listed := listed_briefly(runner, effort):
        return listed
    group = symmetries(program, kept, effort.deadline, target=target, marks=True)
    return in_full_or_by_orbits(lambda: _in_full(runner, effort), lambda: by_orbits(group), group)


def listed_briefly(runner: Runner, effort: ConversionLimits) -> tuple[LinearProgram, Generators, Json] | None:
    """Like `list_projection`, but without symmetry; None if that takes more than a little work."""
    try:
        return _in_full(runner, effort.brief())
    except LimitError:
        return None


def _in_full(runner: Runner, effort: ConversionLimits) -> tuple[LinearProgram, Generators, Json]:
    found = engine.project(runner.projection.program, runner.projection.kept, effort)
    return found.rows, found.generators, {"recipe": found.recipe}
