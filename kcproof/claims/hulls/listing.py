"""A complete list of a projection's generators, with the evidence that a claim needs for it."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from kcproof.certificate.document import Json
from kcproof.claims.hulls.evidence import inner_fields, outer_fields
from kcproof.claims.shared.runner import Runner
from kcproof.engines.hulls import projection as engine
from kcproof.engines.hulls.double_description import Description
from kcproof.engines.hulls.listing import in_full_or_by_orbits
from kcproof.engines.hulls.orbits import Orbits, list_orbits
from kcproof.engines.hulls.race import ConversionLimits
from kcproof.engines.hulls.symmetry import symmetries
from kcproof.model.errors import LimitError
from kcproof.model.linear import Generators, LinearProgram


@dataclass(frozen=True)
class Listed:
    """Points and rays, or one of each orbit, and rows that hold on them.

    `evidence` shows that both describe one set. An audit's list without it has one entry, which will fail.
    """

    inner: Generators
    outer: LinearProgram
    evidence: Json = field(default_factory=dict)

    @staticmethod
    def in_full(found: Description) -> "Listed":
        return Listed(found.generators, found.rows, {"recipe": found.recipe})

    @staticmethod
    def by_orbits(rows: LinearProgram, found: Orbits) -> "Listed":
        return Listed(
            found.generators, rows, {"permutations": iter(found.permutations), "cones": iter(found.cones)}
        )

    def fields(self, runner: Runner, lifts: Iterable[object] | None = None) -> Json:
        """The evidence that it is the runner's projection. The points' `lifts` are computed unless given."""
        lifts = runner.lifts(self.inner.points) if lifts is None else lifts
        return inner_fields(runner, self.inner, lifts) | outer_fields(runner, self.outer) | self.evidence


def list_projection(runner: Runner, effort: ConversionLimits, target: LinearProgram | None = None) -> Listed:
    """Any symmetries that are used keep the integer marks, and a `target` on the kept variables."""
    program, kept = runner.projection.program, runner.projection.kept

    def by_orbits() -> Listed:
        rows = engine.symmetric_rows(program, kept, group, effort)
        return Listed.by_orbits(rows, list_orbits(rows, group, effort, runner.workers))

    if listed := listed_briefly(runner, effort):
        return listed
    group = symmetries(program, kept, effort.deadline, target=target, marks=True)
    return in_full_or_by_orbits(
        lambda: Listed.in_full(engine.project(program, kept, effort)), by_orbits, group
    )


def listed_briefly(runner: Runner, effort: ConversionLimits) -> Listed | None:
    """Like `list_projection`, but without symmetry; None if that takes more than a little work."""
    try:
        return Listed.in_full(
            engine.project(runner.projection.program, runner.projection.kept, effort.brief())
        )
    except LimitError:
        return None
