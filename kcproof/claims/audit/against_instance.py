"""Auditing a formulation against the solutions and the covers of an instance."""

from dataclasses import replace

from flint import fmpq

from kcproof.claims.audit import covers
from kcproof.claims.audit import evidence as claims
from kcproof.claims.audit.concluding import blame_decimals, checked_result
from kcproof.claims.audit.factorization import Factors, instance_slacks
from kcproof.claims.audit.results import AuditResult
from kcproof.claims.audit.search import MAX_TRIALS, TRIALS, search
from kcproof.claims.audit.slacks import Slacks, factorize
from kcproof.claims.shared.coordinates import Keep
from kcproof.claims.shared.inputs import Inputs, Source
from kcproof.claims.shared.questions import Violation
from kcproof.claims.shared.runner import Progress, Runner, open_runner
from kcproof.formats.output import PathLike
from kcproof.model.deadline import Deadline
from kcproof.model.docstrings import documented
from kcproof.model.errors import InputError, LimitError, UndecidedError
from kcproof.model.flags import Phrase, mention
from kcproof.model.instances import Instance, epsilon, weakening
from kcproof.model.numbers import Number

FORMULATED = (
    "If `kcproof formulate` wrote this file, write it again with `--certificate CERT`: "
    "that proves it from its derivation, at any size."
)


@documented
def audit_covers(
    formulation: Source,
    instance: Instance | PathLike,
    eps: Number = "1/2",
    *,
    keep: Keep | None = None,
    trials: int | None = None,
    rationalize: bool = False,
    factor: bool = False,
    time_limit: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    resume: PathLike | None = None,
    progress: Progress | None = None,
) -> AuditResult:
    """Does a formulation hold every solution of an instance, and imply every weakened (flow) cover?

    The original variables are x1 … xn, then y1 … yn for facilities. Past 16 items or 8 facilities it only
    searches for a counterexample, and proves nothing if it finds none.

    Parameters
    ----------
    trials
        Only search for a counterexample, this many times.
    factor, resume
        As for `audit_formulation`.

    Raises
    ------
    LimitError
        If `factor` is asked of a search.

    Examples
    --------
    >>> from kcproof import Constraint, Knapsack, LinearProgram, Variable, audit_covers
    >>> items = [Variable("x1", upper=1), Variable("x2", upper=1)]
    >>> basic = LinearProgram(items, [Constraint("demand", {"x1": 9, "x2": 10}, lower=10)])
    >>> result = audit_covers(basic, Knapsack([9, 10], demand=10))
    >>> result.verdict, result.alpha, result.gap, result.deciding
    ('refuted', 1/10, 20, '10')
    """
    inputs, eps, deadline = Inputs(rationalize), epsilon(eps), Deadline.after(time_limit)
    model, instance = inputs.model(formulation, "the formulation"), inputs.instance(instance)
    if trials is None and not covers.enumerable(instance):
        trials = TRIALS
        inputs.notes.append(
            f"With n = {instance.n:,}, there are too many rows to list (the limit is {covers.MAX_ITEMS} "
            f"items or {covers.MAX_FACILITIES} facilities), so this is only a search for a counterexample."
        )
    if trials is not None and not 1 <= trials <= MAX_TRIALS:
        raise InputError(mention("--trials") + f" is {trials}; it must be from 1 to {MAX_TRIALS:,}")
    if trials and factor:
        raise LimitError(
            Phrase(
                "a search yields no factorization; leave out {--factorization}, or list a smaller instance"
            )
        )
    projection = inputs.projection(model, keep, covers.spellings(instance))
    slacks = instance_slacks(instance, eps) if factor else None
    undecided = "the search found no counterexample, and there is no certificate"
    try:
        with open_runner(projection, deadline, progress, jobs, scheduler, resume) as runner:
            found = search(runner, instance, eps, trials) if trials else covers.measure(runner, instance, eps)
            if isinstance(found, covers.Strength):
                return _measured(inputs, runner, found, instance, eps, slacks)
            if found is not None:
                blame_decimals(inputs, runner, found)
                claim = claims.instance_witness_json(found, instance, eps)
                return checked_result(inputs, runner, "counterexample", claim, witness=found)
        inputs.notes.append(f"No counterexample was found in {trials:,} trials, which proves nothing.")
    except UndecidedError as error:
        if not deadline.passed:
            raise
        undecided = error.message
    notes = (*inputs.notes, FORMULATED)
    return AuditResult(program=projection.program, kept=projection.names, notes=notes, undecided=undecided)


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
        blame_decimals(inputs, runner, witness)
    elif slacks:
        factors = Factors(slacks, factorize(projection, slacks, found.bounds, found.lifts))
    if found.alpha > 0 and not found.signs:
        inputs.notes.append(
            "No gap is stated: the formulation allows a negative variable, or flow past a capacity."
        )
    claim = claims.strength_json(found, instance, eps)
    result = checked_result(inputs, runner, "covers", claim, witness=witness, factors=factors)
    gap = 2 / found.alpha if found.signs else None
    return replace(result, alpha=found.alpha, gap=gap, deciding=found.deciding.name)
