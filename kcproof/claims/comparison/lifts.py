"""Showing that a polyhedron lies inside the outer side by lifting the generators of its projection."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from flint import fmpq

from kcproof.certificate.programs import program_subject
from kcproof.claims.comparison.leaves import ProvedLeaf
from kcproof.claims.comparison.regions import Affine, BranchRegion, slack_form
from kcproof.claims.comparison.task import RoundLimits, Task, ViolatedForm
from kcproof.claims.hulls.evidence import lift_json
from kcproof.claims.shared.questions import Lifter, Projection, cut_off
from kcproof.engines.hulls.projection import project
from kcproof.engines.lp.outcomes import Optimal
from kcproof.engines.oracle import Proof
from kcproof.model.encoding import encode_generators
from kcproof.model.errors import LimitError
from kcproof.model.inequalities import Inequality, inequalities
from kcproof.model.linear import Point, along_ray, directions, fixed


def lift_each(
    task: Task, points: Sequence[Point], rays: Iterable[Point], outer: Projection
) -> list[object] | Point:
    """The generators' lifts in the relaxation of `outer`; or a point of their hull that has no lift."""
    lifts: list[object] = []
    lifter = Lifter(outer)
    for point in points:
        task.deadline.check("lifting points")
        task.report(len(lifts), len(points))
        outcome = lifter(point)
        if not isinstance(outcome, Optimal):
            return point
        lifts.append(lift_json(task.outer.projection, outcome.point))
    ray_lifter = Lifter(outer.recession())
    for ray in rays:
        task.deadline.check("lifting rays")
        outcome = ray_lifter(ray)
        if not isinstance(outcome, Optimal):
            return along_ray(points[0], ray, lifter.steps_out(points[0], ray))
        lifts.append(lift_json(task.outer.projection, outcome.point))
    return lifts


def by_vertices(
    task: Task, region: BranchRegion, values: Mapping[int, fmpq], level: RoundLimits
) -> ProvedLeaf | ViolatedForm | None:
    """Lift each vertex of a nonempty region's projection, with some outer variables held at `values`.

    None if listing the vertices takes more work than this level allows.
    """
    try:
        around = project(region.program, task.inner.kept, task.effort(level))
    except LimitError:
        return None
    inner = Projection(region.program, task.inner.kept)

    def slack(inequality: Inequality) -> Affine:
        return slack_form(replace(inequality, coefficients=inner.cost(inequality.coefficients)))

    outer = Projection(fixed(task.outer.program, values), task.outer.kept)
    lifts = lift_each(task, around.generators.points, directions(around.generators), outer)
    if isinstance(lifts, tuple):
        reason = cut_off(outer, lifts)
        assert reason is not None
        return ViolatedForm(inner.lift(lifts), slack(reason.inequality), "a sum of rows")
    listed = {"generators": encode_generators(around.generators, streamed=False), "recipe": around.recipe}
    answers = (region.prove(slack(side), integer=False) for side in inequalities(around.rows))
    trees = [answer.tree for answer in answers if isinstance(answer, Proof)]
    return ProvedLeaf(
        {"around": program_subject(around.rows), "trees": trees, "generators": listed, "lifts": lifts}
    )
