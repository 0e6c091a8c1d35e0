"""P ⊆ proj(EF) by a lift of each point and ray, and proj(EF) ⊆ Q by multipliers for each inequality."""

from dataclasses import dataclass, replace

from flint import fmpq

from kcproof.claims.projection.decimals import Rationalizer
from kcproof.claims.projection.inequalities import directions, inequalities
from kcproof.claims.projection.inputs import Pair
from kcproof.claims.projection.questions import CutOff, Minimizer, Projection, Violation, cut_off, violation
from kcproof.claims.projection.runner import Answers, Runner
from kcproof.engines.lp.outcomes import Infeasible
from kcproof.model.errors import LimitError
from kcproof.model.linear import Sparse
from kcproof.model.numbers import ONE


@dataclass(frozen=True)
class Inclusions:
    """The evidence for each inclusion that was asked for. `empty` holds multipliers that leave no point."""

    pair: Pair
    bounds: Answers | None = None
    empty: Sparse | None = None
    lifts: tuple[Answers, ...] = ()


@dataclass(frozen=True)
class Refutation:
    """A counterexample. `position` is that of a violated inequality among `inequalities(Q)`, and
    `weights` combine a cut-off point from the points and rays of P."""

    pair: Pair
    witness: Violation | CutOff
    position: int = 0
    weights: Sparse | None = None


def decide(runner: Runner, pair: Pair) -> Inclusions | Refutation:
    """Prove both inclusions or find the first failure, starting with the description that was given."""
    runner.total = _questions(pair)
    found: Inclusions | Refutation = Inclusions(pair)
    for step in (_inner, _outer) if pair.derived == "outer" else (_outer, _inner):
        if isinstance(found, Inclusions):
            found = step(runner, found)
    return found


def _questions(pair: Pair) -> int:
    lifts = len(pair.inner.points) + len(directions(pair.inner)) if pair.inner else 0
    return lifts + (len(inequalities(pair.outer)) if pair.outer else 0)


def _outer(runner: Runner, found: Inclusions) -> Inclusions | Refutation:
    pair = found.pair
    if pair.derived == "outer" and pair.inner:
        from kcproof.engines.hulls.double_description import facets

        pair = replace(pair, outer=facets(pair.inner))
        runner.total = _questions(pair)
    if pair.outer is None:
        return found
    rows = inequalities(pair.outer)
    bounds = runner.bounds((row.coefficients, row.bound) for row in rows)
    if bounds.failure is None:
        return replace(found, pair=pair, bounds=bounds)
    if witness := violation(runner.projection, rows[bounds.failure]):
        return Refutation(pair, witness, position=bounds.failure)
    outcome = Minimizer(runner.projection)({})
    assert isinstance(outcome, Infeasible)
    return replace(found, pair=pair, empty=outcome.multipliers)


def _inner(runner: Runner, found: Inclusions) -> Inclusions | Refutation:
    pair = found.pair
    if pair.derived == "inner" and pair.outer:
        from kcproof.engines.hulls.double_description import vertices

        pair = replace(pair, inner=vertices(pair.outer))
        runner.total = _questions(pair)
    if pair.inner is None:
        return found
    points, rays = pair.inner.points, directions(pair.inner)
    lifts = runner.lifts(points)
    if lifts.failure is not None:
        witness = cut_off(runner.projection, points[lifts.failure])
        assert witness
        return Refutation(pair, witness, weights={lifts.failure: ONE})
    ray_lifts = runner.lifts(rays, rays=True)
    if ray_lifts.failure is None:
        return replace(found, pair=pair, lifts=(lifts, ray_lifts))
    step = ONE  # a ray that does not lift leaves the projection somewhere
    while True:
        far = tuple(start + step * change for start, change in zip(points[0], rays[ray_lifts.failure]))
        if witness := cut_off(runner.projection, far):
            return Refutation(pair, witness, weights={0: ONE, len(points) + ray_lifts.failure: step})
        step = max(fmpq(10), step * step)


def rounding_at_fault(runner: Runner, witness: Violation | CutOff, pair: Pair) -> dict[fmpq, fmpq]:
    """The rounded decimals and their fractions, if reading them so does away with the counterexample."""
    own, target = Rationalizer(), Rationalizer()
    exact = Projection(own.program(runner.projection.program), runner.projection.kept)
    inner = target.generators(pair.inner) if pair.inner and pair.derived != "inner" else None
    outer = target.program(pair.outer) if pair.outer and pair.derived != "outer" else None
    if not (changes := own.changes | target.changes):
        return {}
    number = target.number if target.changes else fmpq
    remains: object
    if target.changes and pair.derived == ("outer" if isinstance(witness, Violation) else "inner"):
        try:  # the witness was computed from the rounded numbers, so it has no counterpart
            found = decide(Runner(exact, runner.workers, runner.journal), Pair(inner, outer, pair.derived))
        except LimitError:
            return {}
        remains = isinstance(found, Refutation)
    elif isinstance(witness, Violation):
        row = witness.inequality
        coefficients = {j: number(value) for j, value in row.coefficients.items()}
        remains = violation(exact, replace(row, coefficients=coefficients, bound=number(row.bound)))
    else:
        remains = cut_off(exact, tuple(map(number, witness.point)))
    return {} if remains else changes
