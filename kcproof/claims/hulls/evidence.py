"""The evidence that a computed polyhedron equals a projection, as fields of a claim."""

from collections.abc import Iterable, Sequence
from itertools import chain

from kcproof.certificate.document import Json
from kcproof.certificate.programs import program_subject
from kcproof.claims.shared.questions import Projection
from kcproof.claims.shared.runner import Runner
from kcproof.engines.lp.engine import Solver
from kcproof.engines.lp.outcomes import Optimal
from kcproof.model.encoding import encode_generators, encode_vector
from kcproof.model.inequalities import inequalities
from kcproof.model.linear import (
    Constraint,
    Generators,
    LinearProgram,
    Point,
    Variable,
    directions,
    without_marks,
)


def outer_json(outer: LinearProgram) -> Json:
    """Q, without an objective or integer marks, which play no part."""
    return program_subject(without_marks(LinearProgram(outer.variables, outer.constraints, name=outer.name)))


def lift_json(projection: Projection, solution: Point) -> Sequence[object]:
    """The variables of a solution that are not kept."""
    kept = set(projection.kept)
    return encode_vector({j: value for j, value in enumerate(solution) if j not in kept})


def inner_fields(runner: Runner, inner: Generators, lifts: Iterable[object]) -> Json:
    """P, which lies in the projection, with the `lifts` of its points and those of its rays."""
    rays = runner.lifts(directions(inner), rays=True)
    assert rays.failure is None
    return {"inner": encode_generators(inner), "lifts": chain(lifts, rays)}


def direction_fields(projection: Projection, inner: Generators, found: Sequence[tuple[Point, Point]]) -> Json:
    """Pairs of a solution and a direction that stays among the solutions; and their weights in each ray."""
    rows = [
        Constraint("", {k: ray[j] for k, (_, ray) in enumerate(found) if ray[j]}) for j in projection.kept
    ]
    solver, weights = Solver(LinearProgram((Variable(""),) * len(found), tuple(rows))), []
    for ray in directions(inner):
        for i, value in enumerate(ray):
            solver.set_sides(i, value, value)
        outcome = solver.solve()
        assert isinstance(outcome, Optimal)
        weights.append(encode_vector(outcome.point))
    return {"directions": [list(map(encode_vector, pair)) for pair in found], "weights": weights}


def outer_fields(runner: Runner, outer: LinearProgram) -> Json:
    """Q, which holds the nonempty projection, with its multipliers."""
    bounds = runner.bounds((row.coefficients, row.bound) for row in inequalities(outer))
    assert bounds.failure is None
    return {"outer": outer_json(outer), "multipliers": bounds.multipliers()}


def expect(runner: Runner, inner: Generators | None, outer: LinearProgram | None) -> None:
    """Tell the progress bar how many questions are to come."""
    lifts = len(inner.points) + len(directions(inner)) if inner else 0
    runner.total = lifts + (len(inequalities(outer)) if outer else 0)


def empty_fields(projection: Projection, reason: Json) -> Json:
    """P and Q with no point, and the `reason` why the projection has none."""
    from kcproof.engines.hulls.double_description import nothing

    empty = nothing(list(projection.names))
    lists = {"inner": encode_generators(empty.generators), "lifts": [], "outer": outer_json(empty.rows)}
    return lists | reason | {"recipe": empty.recipe}
