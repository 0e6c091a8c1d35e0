"""P ⊆ proj(EF) by a lift of each point and ray, and proj(EF) ⊆ Q by multipliers for each inequality."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from flint import fmpq

from kcproof.certificate.document import Json
from kcproof.claims.comparison.search import Inside
from kcproof.claims.hulls.evidence import expect
from kcproof.claims.shared.decimals import Rationalizer
from kcproof.claims.shared.inputs import Pair
from kcproof.claims.shared.questions import CutOff, Lifter, Projection, Violation, cut_off, violation
from kcproof.claims.shared.runner import Answers, Runner
from kcproof.engines.hulls.race import ConversionLimits
from kcproof.engines.lp.outcomes import Infeasible
from kcproof.model.errors import LimitError, UndecidedError
from kcproof.model.flags import Phrase
from kcproof.model.inequalities import inequalities
from kcproof.model.linear import Sparse, along_ray, directions
from kcproof.model.numbers import ONE


@dataclass(frozen=True)
class Inclusions:
    """The evidence for each inclusion that was asked for. `empty` holds multipliers that leave no point.

    For a target, `equality` has the fields by which its computed description is complete. Or else nothing
    is computed, and `converse` proves the inclusion that the given description leaves open.
    """

    pair: Pair
    bounds: Answers | None = None
    empty: Sparse | None = None
    lifts: tuple[Answers, ...] = ()
    equality: Json | None = None
    converse: Inside | None = None

    def as_given(self) -> "Inclusions":
        """For a target: the inclusion of the description that was given, without the computed one."""
        if self.pair.derived == "inner":
            return Inclusions(replace(self.pair, inner=None), self.bounds, self.empty)
        return Inclusions(replace(self.pair, outer=None), lifts=self.lifts)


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
    *_, found = stages(runner, pair)
    return found


def stages(runner: Runner, pair: Pair, *, in_full: bool = False) -> Iterator[Inclusions | Refutation]:
    """What is established after each inclusion. With `in_full`, both descriptions of a target are listed."""
    first, second = (_inner, _outer) if pair.derived == "outer" else (_outer, _inner)
    expect(runner, pair.inner, pair.outer)
    found = first(runner, Inclusions(pair))
    yield found
    if isinstance(found, Inclusions):
        yield second(runner, _derived(runner, found, in_full) if pair.derived else found)


def _derived(runner: Runner, found: Inclusions, in_full: bool) -> Inclusions:
    from kcproof.claims.audit.targets import from_inequalities, from_points

    pair, effort = found.pair, ConversionLimits(runner.deadline, runner.progress)
    try:
        if pair.outer is not None:
            listed = from_inequalities(runner, pair.outer, effort, in_full=in_full)
        else:
            assert pair.inner is not None
            listed = from_points(runner, pair.inner, effort, in_full=in_full)
    except LimitError as error:
        if pair.outer is not None:
            advice = Phrase(
                "The projection does lie in it: {--outer} certifies that, and {--inner} any points that "
                "you list"
            )
        else:
            advice = Phrase(
                "The projection does contain it: {--inner} certifies that, and {--outer} any rows that "
                "you list"
            )
        raise LimitError("the target is too large to convert: " + error.message + ". " + advice) from None
    if isinstance(listed, Inside):
        return replace(found, converse=listed)
    pair = replace(pair, inner=listed.inner, outer=listed.outer)
    expect(runner, pair.inner, pair.outer)
    return replace(found, pair=pair, equality=listed.evidence or None)


def _outer(runner: Runner, found: Inclusions) -> Inclusions | Refutation:
    pair = found.pair
    if pair.outer is None:
        return found
    rows = inequalities(pair.outer)
    bounds = runner.bounds((row.coefficients, row.bound) for row in rows)
    if bounds.failure is None:
        return replace(found, bounds=bounds)
    if witness := violation(runner.projection, rows[bounds.failure]):
        return Refutation(pair, witness, position=bounds.failure)
    outcome = runner.projection.lowest({})
    assert isinstance(outcome, Infeasible)
    return replace(found, empty=outcome.multipliers)


def _inner(runner: Runner, found: Inclusions) -> Inclusions | Refutation:
    pair = found.pair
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
        return replace(found, lifts=(lifts, ray_lifts))
    ray = rays[ray_lifts.failure]
    times = Lifter(runner.projection).steps_out(points[0], ray)
    witness = cut_off(runner.projection, along_ray(points[0], ray, times))
    assert witness
    return Refutation(pair, witness, weights={0: ONE, len(points) + ray_lifts.failure: times})


def rounding_at_fault(runner: Runner, witness: Violation | CutOff, pair: Pair) -> dict[fmpq, fmpq]:
    """The rounded decimals with their fractions, if the counterexample vanishes when those are used."""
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
            found = decide(replace(runner, projection=exact, progress=None), Pair(inner, outer, pair.derived))
        except (LimitError, UndecidedError):
            return {}
        remains = isinstance(found, Refutation)
    elif isinstance(witness, Violation):
        row = witness.inequality
        coefficients = {j: number(value) for j, value in row.coefficients.items()}
        remains = violation(exact, replace(row, coefficients=coefficients, bound=number(row.bound)))
    else:
        remains = cut_off(exact, tuple(map(number, witness.point)))
    return {} if remains else changes
