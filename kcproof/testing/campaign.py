"""A seeded campaign: run the cases in order, shrink the first failure, and write it down."""

import os
import pickle
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

from kcproof.engines.workers import Workers, open_workers
from kcproof.formats.output import PathLike
from kcproof.formats.sources import InstanceSource, take_instance
from kcproof.model.docstrings import documented
from kcproof.model.errors import InputError, LimitError
from kcproof.model.flags import Phrase, mention
from kcproof.model.instances import Facility, epsilon
from kcproof.model.numbers import ZERO, Number, shorten
from kcproof.testing.cases import Batch, Plan, outcome, work
from kcproof.testing.constructions import PROBES, SMALL, Construction
from kcproof.testing.files import check_folder, write_failure
from kcproof.testing.recipes import EPSILONS
from kcproof.testing.results import FuzzResult, Tally, summary
from kcproof.testing.shrinking import shrink

DEFAULT_CASES = 2_000
DEFAULT_SECONDS = 40
CASE_SECONDS = 10
BATCH = 8


@documented
def fuzz(
    target: str | Callable[..., Any] | None = None,
    *,
    property: str | None = None,
    facility: bool = False,
    cases: int | None = None,
    seconds: float | None = None,
    seed: int = 0,
    max_items: int | None = None,
    max_size: int | None = None,
    case_seconds: float | None = None,
    eps: Number | None = None,
    replay: InstanceSource | None = None,
    output: PathLike | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> FuzzResult:
    """Look for a small instance on which a construction fails.

    It stops at a failure, after `cases` instances, or after `seconds`; with neither, after 2,000 or 40 s. A
    case is skipped if it runs out of memory, or if its numbers are too large for a function whose work grows
    with them.

    Parameters
    ----------
    target
        A function, or "MODULE:OBJECT". By default, kcproof's own constructions are tried.
    property
        What it should be: `protocol`, `uncapacitated`, `circuit`, `formulation`, `hull`, `cuts` or
        `rounding`. By default, what it returns tells.
    seconds
        Stop after this time.
    case_seconds
        Skip a case that takes longer than this, by default 10 s.
    eps
        A fixed ε. By default it is drawn from 1/20 to 99/100.
    replay
        Try only this instance, or the one in this file.
    output
        The folder into which failures are written.

    Examples
    --------
    >>> from kcproof.testing import fuzz
    >>> result = fuzz(lambda instance, eps: (lambda row: {}, lambda column: {}))
    >>> result.verdict, result.failures[0].instance.sizes
    ('refuted', (1,))
    """
    if max_size is not None and not (isinstance(max_size, int) and max_size > 0):
        raise InputError(
            mention("--max-size") + f" is {shorten(str(max_size))}; it must be a positive whole number"
        )
    amounts = {
        "--cases": cases,
        "--seconds": seconds,
        "--max-items": max_items,
        "--case-seconds": case_seconds,
    }
    for option, value in amounts.items():
        if value is not None and not 0 < value < 10**12:
            raise InputError(
                mention(option) + f" is {shorten(str(value))}; it must be positive, and below 10^12"
            )
    if case_seconds is None and replay is None:
        case_seconds = CASE_SECONDS
    fixed = None if eps is None else epsilon(eps)
    plan = Plan(target, Path.cwd(), property, facility, seed, max_items, fixed, max_size, case_seconds)
    if replay is not None:
        if (cases, seconds, max_items, max_size, scheduler) != (None,) * 5:
            raise InputError(
                Phrase(
                    "{--replay} tries one instance; leave out {--cases}, {--seconds}, {--max-items}, "
                    "{--max-size} and {--scheduler}"
                )
            )
        return _replay(plan, replay)
    if output is not None:
        check_folder(output)
    tallies = [Tally(subject) for subject in plan.constructions()]
    if max_items and max_items > (most := max(tally.subject.max_items for tally in tallies)):
        raise LimitError(
            mention("--max-items")
            + f" is {max_items}, but a property lists every set, so the limit is {most}"
        )
    if target is not None:
        plan = replace(plan, kind=tallies[0].subject.kind)
    if callable(target) and (jobs > 1 or scheduler):
        _require_picklable(target)
    if cases is None and seconds is None:
        cases, seconds = DEFAULT_CASES, DEFAULT_SECONDS
    with open_workers(jobs, scheduler) as workers:
        notes = _run(plan, tallies, workers, cases, seconds, progress)
    for tally in tallies:
        if first := tally.failure:
            modest = tally.subject.capped(max(SMALL, tally.largest_size))
            tally.failure = shrink(modest, first, keep_eps=eps is not None)
            again = tally.subject.attempt(tally.failure.instance, tally.failure.eps)
            if again.exhausted:
                continue
            if again.failure is None:
                notes.append(f"{tally.subject.name} passed the same instance later: it is not deterministic.")
            elif target is not None and _never_runs(plan, tally.subject, again.error):
                message = f"{tally.subject.name} runs on no instance that was tried: {again.failure.reason}"
                raise InputError(message) from again.error
    result = summary(tallies, notes)
    if output is None:
        return result
    return replace(result, files=tuple(write_failure(failure, output) for failure in result.failures))


def _require_picklable(target: Callable[..., Any]) -> None:
    try:
        pickle.dumps(target)
    except (pickle.PicklingError, AttributeError, TypeError):
        raise InputError("workers need a function that is defined at the top level of a module") from None


def _never_runs(plan: Plan, subject: Construction, error: BaseException | None) -> bool:
    """Whether it raises the same kind of error everywhere: a slip in the code, which refutes nothing."""
    if error is None or isinstance(error, AssertionError):
        return False
    trials = (subject.attempt(*plan.case(subject.capped(SMALL), number)) for number in range(PROBES))
    return all(trial.skipped or type(trial.error) is type(error) for trial in trials)


def _run(
    plan: Plan,
    tallies: list[Tally],
    workers: Workers,
    cases: int | None,
    seconds: float | None,
    progress: Callable[[int, int], None] | None,
) -> list[str]:
    """Add the outcomes to the tallies in the order of the cases, and return any remark."""
    start, done, reach = time.monotonic(), 0, None

    def batches() -> Iterator[Batch]:
        for first in count(0, BATCH) if cases is None else range(0, cases, BATCH):
            left = None if seconds is None else seconds - (time.monotonic() - start)
            yield Batch(
                plan, range(first, min(first + BATCH, cases or first + BATCH)), left, os.getpid(), reach
            )

    with closing(workers.map(work, batches())) as results:
        for outcomes, known in results:
            reach = known or reach
            for number, found in enumerate(outcomes, done):
                tallies[number % len(tallies)].add(found)
            done, elapsed = done + len(outcomes), time.monotonic() - start
            if all(tally.failure for tally in tallies) or done == cases:
                break
            if seconds is not None and (len(outcomes) < BATCH or elapsed >= seconds):
                return [f"The time ran out after {done:,} of {cases:,} cases."] if cases else []
            if progress:
                progress(*((done, cases) if cases else (int(elapsed), int(seconds or 0))))
    return []


def _replay(plan: Plan, source: InstanceSource) -> FuzzResult:
    """Try one instance, with the given ε or else with each that a campaign draws."""
    instance, notes = take_instance(source)
    facility = isinstance(instance, Facility)
    subjects = replace(plan, facility=plan.facility or facility).constructions()
    if plan.target is None:
        subjects = [
            s for s in subjects if s.facility == facility and (instance.has_costs or s.kind != "rounding")
        ]
        subjects = [s for s in subjects if s.limit is None or instance.n <= s.limit]
    tallies = [Tally(subject) for subject in subjects]
    for tally in tallies:
        subject = tally.subject
        subject.admit(instance)
        values = (*EPSILONS, *[ZERO] * subject.zero) if plan.eps is None else (plan.eps,)
        for eps in values if subject.has_eps else values[:1]:
            if not tally.failure:
                tally.add(outcome(subject, instance, eps))
    return summary(tallies, notes)
