"""Auditing a formulation against polyhedra: a proof or a counterexample, checked."""

from contextlib import suppress
from dataclasses import replace
from itertools import chain

from kcproof.certificate.checked import UNLIMITED, Certificate
from kcproof.claims.audit import evidence as claims
from kcproof.claims.audit.concluding import blame_decimals, checked_result
from kcproof.claims.audit.converse import ConverseSearch
from kcproof.claims.audit.factorization import Factors, pair_slacks
from kcproof.claims.audit.inclusions import Inclusions, Refutation, stages
from kcproof.claims.audit.results import AuditResult
from kcproof.claims.audit.slacks import factorize
from kcproof.claims.comparison.search import Inside
from kcproof.claims.shared.coordinates import Keep
from kcproof.claims.shared.inputs import Inputs, Pair, Source, spellings
from kcproof.claims.shared.questions import Projection
from kcproof.claims.shared.runner import Progress, Runner, open_runner
from kcproof.formats.output import PathLike
from kcproof.model.deadline import Deadline
from kcproof.model.docstrings import documented
from kcproof.model.errors import InputError, LimitError, UndecidedError
from kcproof.model.flags import Phrase
from kcproof.model.inequalities import inequalities

MAX_CHECK = 2_000_000_000  # steps that the checker may take to confirm an equality
STEPS_PER_SECOND = 1_000_000
GRACE = 5  # seconds past the time limit


@documented
def audit_formulation(
    formulation: Source,
    *,
    target: Source | None = None,
    inner: Source | None = None,
    outer: Source | None = None,
    keep: Keep | None = None,
    rationalize: bool = False,
    factor: bool = False,
    time_limit: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    resume: PathLike | None = None,
    progress: Progress | None = None,
) -> AuditResult:
    """Prove or refute P ⊆ proj(formulation) ⊆ Q, or one of the two inclusions.

    Neither `jobs`, `scheduler` nor `resume` changes the certificate.

    Parameters
    ----------
    target
        Both P and Q, by points or by inequalities. Equality is proved by computing its other description,
        or else by a map and by elimination, as in `prove_equal`.
    inner
        P, by its points and rays.
    outer
        Q, by its inequalities and equations.
    factor
        Add the factorization of the slack matrix to a proof.
    resume
        A file that keeps the work until the audit ends, so that an interrupted audit can go on.

    Raises
    ------
    LimitError
        If a `target` is too large for either way.

    Examples
    --------
    >>> from kcproof import audit_formulation, gallery
    >>> exhibit = gallery("permutahedron", 3)
    >>> audit_formulation(exhibit.formulation, target=exhibit.inequalities)
    <AuditResult proved, equality: proved>
    """
    inputs, deadline = Inputs(rationalize), Deadline.after(time_limit)
    model, pair = inputs.model(formulation, "the formulation"), inputs.pair(target, inner, outer)
    if factor and not (pair.derived or (pair.inner and pair.outer)):
        raise InputError(
            Phrase("a factorization needs both inclusions: give {--target}, or {--inner} and {--outer}")
        )
    projection = inputs.projection(model, keep, spellings(pair))
    pair = inputs.aligned(pair, projection.names)
    established = None
    try:
        with open_runner(projection, deadline, progress, jobs, scheduler, resume) as runner:
            found: Inclusions | Refutation = Inclusions(pair)
            try:
                for found in stages(runner, pair, in_full=factor):  # noqa: B007
                    pass
            except UndecidedError:
                established = _established(inputs, runner, found) if deadline.passed else None
                raise
            if isinstance(found, Inclusions):
                return _proved(inputs, runner, found, _pair_factors(projection, found) if factor else None)
            blame_decimals(inputs, runner, found.witness, pair)
            evidence = claims.refutation_json(found)
            return checked_result(inputs, runner, "counterexample", evidence, witness=found.witness)
    except UndecidedError as error:
        if not deadline.passed:
            raise
        notes = tuple(inputs.notes)
        return AuditResult(
            program=projection.program,
            kept=projection.names,
            certificate=established,
            notes=notes,
            undecided=error.message,
        )


def _proved(inputs: Inputs, runner: Runner, found: Inclusions, factors: Factors | None) -> AuditResult:
    """The audit's result: equality if the checker confirms it in the time left, else the inclusions alone."""
    if found.converse is not None:
        return _proved_by_converse(inputs, runner, found, found.converse)
    if found.equality is not None:
        steps = int(min(MAX_CHECK, (runner.deadline.remaining + GRACE) * STEPS_PER_SECOND))
        evidence = claims.inclusions_json(found) | found.equality
        try:
            limit = UNLIMITED if "cones" in evidence else steps  # orbits have no list to fall back on
            result = checked_result(inputs, runner, "complete", evidence, factors=factors, max_steps=limit)
            return replace(result, complete=True)
        except LimitError:
            with suppress(UndecidedError):
                converse = None if factors else ConverseSearch(runner, found.as_given().pair).advance(2)
                if isinstance(converse, Inside):
                    return _proved_by_converse(inputs, runner, found, converse)
            inputs.notes.append(
                "Equality is not proved: checking that the computed list is complete would take too long."
            )
    derived = {"derived": found.pair.derived} if found.pair.derived else {}
    return checked_result(inputs, runner, "audit", derived | claims.inclusions_json(found), factors=factors)


def _proved_by_converse(inputs: Inputs, runner: Runner, found: Inclusions, converse: Inside) -> AuditResult:
    inclusion = "lies in" if found.pair.derived == "inner" else "contains"
    inputs.notes.append(f"The target {inclusion} the projection by {converse.method}.")
    evidence = claims.inclusions_json(found.as_given()) | {"converse": converse.evidence["tree"]}
    return replace(checked_result(inputs, runner, "target", evidence), complete=True)


def _established(inputs: Inputs, runner: Runner, found: Inclusions | Refutation) -> Certificate | None:
    """A certificate of the inclusion that is proved so far; None if neither is."""
    assert isinstance(found, Inclusions)
    inner = found.pair.inner if found.lifts else None
    outer = found.pair.outer if found.bounds or found.empty is not None else None
    if inner is None and outer is None:
        return None
    evidence = claims.inclusions_json(replace(found, pair=Pair(inner, outer)))
    return checked_result(inputs, runner, "audit", evidence).certificate


def _pair_factors(projection: Projection, found: Inclusions) -> Factors:
    inner, outer = found.pair.inner, found.pair.outer
    assert inner and outer
    slacks = pair_slacks(inner, outer, projection.names)
    bounds = (bound for row, bound in zip(inequalities(outer), found.bounds or ()) if not row.equation)
    return Factors(slacks, factorize(projection, slacks, bounds, chain(*found.lifts)))
