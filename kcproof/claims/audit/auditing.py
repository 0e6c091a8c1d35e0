"""Auditing a formulation against polyhedra, or against an instance: a proof or a counterexample, checked."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import chain

from flint import fmpq

from kcproof.certificate.cards import result_card
from kcproof.certificate.programs import program_subject
from kcproof.certificate.sealing import Certificate, Json, seal
from kcproof.claims.audit import covers
from kcproof.claims.audit import evidence as claims
from kcproof.claims.audit.factorization import Factors, instance_slacks, pair_slacks
from kcproof.claims.audit.inclusions import Inclusions, Refutation, decide, rounding_at_fault
from kcproof.claims.audit.search import MAX_TRIALS, TRIALS, search
from kcproof.claims.audit.slacks import Slacks, factorize
from kcproof.claims.projection.coordinates import Keep
from kcproof.claims.projection.inequalities import inequalities
from kcproof.claims.projection.inputs import Inputs, Pair, Source, spellings
from kcproof.claims.projection.questions import CutOff, Projection, Violation
from kcproof.claims.projection.runner import Progress, Runner
from kcproof.engines.journal import open_journal
from kcproof.engines.workers import open_workers
from kcproof.formats.output import PathLike
from kcproof.model.errors import InputError, LimitError
from kcproof.model.instances import Instance, epsilon, weakening
from kcproof.model.linear import LinearProgram
from kcproof.model.numbers import Number, approximate, display


@dataclass(frozen=True)
class AuditResult:
    """What an audit found. Only an undecided one has no `certificate`.

    `kept` names the original variables, and `program` is the formulation as audited. Against an
    instance whose solutions all lift, `alpha` is the largest α achieved, `deciding` labels a row that
    allows no more, and `gap` is the integrality gap 2/α where that follows.
    """

    program: LinearProgram
    kept: tuple[str, ...]
    certificate: Certificate | None
    witness: Violation | CutOff | None = None
    alpha: fmpq | None = None
    gap: fmpq | None = None
    deciding: str | None = None
    factors: Factors | None = None
    notes: tuple[str, ...] = ()

    @property
    def verdict(self) -> str:
        """The checker's `proved` or `refuted`; `undecided` if a search found nothing."""
        return self.certificate.verdict if self.certificate else "undecided"

    def _repr_html_(self) -> str:
        figures = {"largest α": self.alpha, "gap": self.gap, "deciding row": self.deciding}
        return result_card(self.certificate.check if self.certificate else None, figures, self.notes)


def audit_formulation(
    formulation: Source,
    *,
    target: Source | None = None,
    inner: Source | None = None,
    outer: Source | None = None,
    keep: Keep | None = None,
    rationalize: bool = False,
    factor: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    resume: PathLike | None = None,
    progress: Progress | None = None,
) -> AuditResult:
    """Prove or refute P ⊆ proj(formulation) ⊆ Q, for P = `inner` and Q = `outer`, or for one of them.

    A `target` is both P and Q; its other description is computed, and the checker does not verify that
    this is complete. `factor` adds the factorization of the slack matrix to a proof. The work is shared
    among `jobs` processes or the workers of a Dask `scheduler`, and saved in the file `resume` until it
    ends; none of the three changes the certificate.

    >>> from kcproof.claims.gallery.exhibits import gallery
    >>> exhibit = gallery("permutahedron", 3)
    >>> audit_formulation(exhibit.formulation, target=exhibit.inequalities).verdict
    'proved'
    """
    inputs = Inputs(rationalize)
    model, pair = inputs.model(formulation, "the formulation"), inputs.pair(target, inner, outer)
    if factor and not (pair.derived or (pair.inner and pair.outer)):
        raise InputError("a factorization needs both inclusions: give --target, or --inner and --outer")
    projection = inputs.projection(model, keep, spellings(pair))
    pair = inputs.aligned(pair, projection.names)
    with _runner(projection, jobs, scheduler, resume, progress) as runner:
        found = decide(runner, pair)
        if isinstance(found, Refutation):
            _blame_decimals(inputs, runner, found.witness, pair)
            return _result(
                inputs, runner, "counterexample", claims.refutation_json(found), witness=found.witness
            )
        factors = _pair_factors(projection, found) if factor else None
        return _result(inputs, runner, "audit", claims.inclusions_json(found), factors=factors)


def audit_covers(
    formulation: Source,
    instance: Instance | PathLike,
    eps: Number = "1/2",
    *,
    keep: Keep | None = None,
    trials: int | None = None,
    rationalize: bool = False,
    factor: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    resume: PathLike | None = None,
    progress: Progress | None = None,
) -> AuditResult:
    """Does the formulation hold every solution of `instance`, and imply every weakened (flow) cover?

    The original variables are x1 … xn, then y1 … yn for facilities. Past 16 items or 8 facilities, or
    if a number of `trials` is given, it searches for a counterexample instead, and proves nothing if it
    finds none. The other arguments are those of `audit_formulation`.

    >>> from kcproof.model.instances import Knapsack
    >>> from kcproof.model.linear import Constraint, Variable
    >>> items = tuple(Variable(name, upper=fmpq(1)) for name in ("x1", "x2"))
    >>> basic = LinearProgram(items, (Constraint("demand", {0: fmpq(9), 1: fmpq(10)}, lower=fmpq(10)),))
    >>> result = audit_covers(basic, Knapsack([9, 10], demand=10))
    >>> result.verdict, result.alpha, result.gap, result.deciding
    ('refuted', 1/10, 20, '10')
    """
    inputs, eps = Inputs(rationalize), epsilon(eps)
    model, instance = inputs.model(formulation, "the formulation"), inputs.instance(instance)
    if trials is None and not covers.enumerable(instance):
        trials = TRIALS
        inputs.notes.append(
            f"With n = {instance.n:,}, there are too many rows to list (the limit is {covers.MAX_ITEMS} "
            f"items or {covers.MAX_FACILITIES} facilities), so this is only a search for a counterexample."
        )
    if trials is not None and not 1 <= trials <= MAX_TRIALS:
        raise InputError(f"--trials is {trials}; it must be from 1 to {MAX_TRIALS:,}")
    if trials and factor:
        raise LimitError(
            "a search yields no factorization; leave out --factorization, or list a smaller instance"
        )
    projection = inputs.projection(model, keep, covers.spellings(instance))
    slacks = instance_slacks(instance, eps) if factor else None
    with _runner(projection, jobs, scheduler, resume, progress) as runner:
        found = search(runner, instance, eps, trials) if trials else covers.measure(runner, instance, eps)
        if found is None:
            inputs.notes.append(f"No counterexample was found in {trials:,} trials, which proves nothing.")
            return AuditResult(projection.program, projection.names, None, notes=tuple(inputs.notes))
        if not isinstance(found, covers.Strength):
            _blame_decimals(inputs, runner, found)
            claim = claims.instance_witness_json(found, instance, eps)
            return _result(inputs, runner, "counterexample", claim, witness=found)
        return _measured(inputs, runner, found, instance, eps, slacks)


def _measured(
    inputs: Inputs,
    runner: Runner,
    found: covers.Strength,
    instance: Instance,
    eps: fmpq,
    slacks: Slacks | None,
) -> AuditResult:
    projection, witness, factors = runner.projection, None, None
    if found.alpha < weakening(eps):
        point = projection.shadow(found.solution)
        witness = Violation(found.deciding, point, found.solution, -found.deciding.slack(point))
        _blame_decimals(inputs, runner, witness)
    elif slacks:
        factors = Factors(slacks, factorize(projection, slacks, found.bounds, found.lifts))
    if found.alpha > 0 and not found.signs:
        inputs.notes.append(
            "No gap is stated: the formulation allows a negative variable, or flow past a capacity."
        )
    claim = claims.strength_json(found, instance, eps)
    result = _result(inputs, runner, "covers", claim, witness=witness, factors=factors)
    gap = 2 / found.alpha if found.signs else None
    return replace(result, alpha=found.alpha, gap=gap, deciding=found.deciding.name)


@contextmanager
def _runner(
    projection: Projection,
    jobs: int,
    scheduler: str | None,
    resume: PathLike | None,
    progress: Progress | None,
) -> Iterator[Runner]:
    with open_journal(resume) as journal, open_workers(jobs, scheduler) as workers:
        yield Runner(projection, workers, journal, progress)


def _pair_factors(projection: Projection, found: Inclusions) -> Factors:
    inner, outer = found.pair.inner, found.pair.outer
    assert inner and outer
    slacks = pair_slacks(inner, outer, projection.names)
    bounds = (bound for row, bound in zip(inequalities(outer), found.bounds or ()) if not row.equation)
    return Factors(slacks, factorize(projection, slacks, bounds, chain(*found.lifts)))


def _result(
    inputs: Inputs,
    runner: Runner,
    kind: str,
    evidence: Json,
    *,
    witness: Violation | CutOff | None = None,
    factors: Factors | None = None,
) -> AuditResult:
    projection, notes = runner.projection, list(inputs.notes)
    listed = [claims.heading(kind, projection, inputs.decimals.changes) | evidence]
    listed += [claims.factorization_claim(factors.leaves)] if factors else []
    certificate = seal(program_subject(projection.program), listed)
    if runner.resumed:
        notes.append(f"Resumed: {runner.resumed:,} answers were kept from an earlier run.")
    if inputs.rationalize and not inputs.decimals.changes:
        notes.append("No number looks like a rounded fraction, so --rationalize changed nothing.")
    return AuditResult(
        projection.program, projection.names, certificate, witness, factors=factors, notes=tuple(notes)
    )


def _blame_decimals(
    inputs: Inputs, runner: Runner, witness: Violation | CutOff, pair: Pair | None = None
) -> None:
    if not inputs.rationalize and (changes := rounding_at_fault(runner, witness, pair or Pair())):
        written, meant = next(iter(changes.items()))
        others = f", and {len(changes) - 1:,} more like it" if len(changes) > 1 else ""
        inputs.notes.append(
            f"Rounded decimals are the likely cause: with {approximate(written, 20)} read as {display(meant)}"
            f"{others}, this counterexample is gone. --rationalize audits with those fractions, and records "
            "them in the certificate."
        )
