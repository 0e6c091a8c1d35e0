"""A seeded campaign. Case k depends on the seed and on k alone, so any workers find the same failure."""

import os
import pickle
import random
import sys
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, nullcontext, redirect_stdout
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path
from typing import Any

from flint import fmpq

from kcproof.audit.executor import Workers, open_workers
from kcproof.formats.output import PathLike
from kcproof.model.errors import InputError, LimitError
from kcproof.model.instances import Facility, Instance, epsilon
from kcproof.model.numbers import Number, shorten
from kcproof.testing import recipes
from kcproof.testing.constructions import CLAIMS, Construction, construction
from kcproof.testing.edges import EDGES, edge_cases
from kcproof.testing.failures import Failure
from kcproof.testing.files import read_failure, write_failure
from kcproof.testing.loading import load
from kcproof.testing.ours import ours
from kcproof.testing.shrinking import shrink

DEFAULT_CASES = 1_000
DEFAULT_SECONDS = 40
BATCH = 8


@dataclass(frozen=True)
class Coverage:
    """One construction's part in a campaign: the `cases` judged, and in how many each branch was met.

    `skipped` cases are not among them.
    """

    construction: str
    property: str
    facility: bool
    cases: int
    skipped: int
    branches: Mapping[str, int]


@dataclass(frozen=True)
class FuzzResult:
    """What a campaign found: at most one failure for each construction, and the `files` that hold them.

    `edges` has, for each edge case, the number of cases that hold it.
    """

    failures: tuple[Failure, ...]
    coverage: tuple[Coverage, ...]
    edges: Mapping[str, int]
    files: tuple[Path, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def verdict(self) -> str:
        """`refuted`, or else `undecided`: no number of cases proves a construction."""
        return "refuted" if self.failures else "undecided"

    @property
    def cases(self) -> int:
        """The number of cases judged."""
        return sum(part.cases for part in self.coverage)


@dataclass(frozen=True)
class _Plan:
    """All that a worker needs to make and try any case. Cases go to the constructions in turn."""

    target: str | Callable[..., Any] | None
    folder: Path
    kind: str | None
    facility: bool
    seed: int
    max_items: int | None
    eps: fmpq | None

    def constructions(self) -> list[Construction]:
        if isinstance(self.target, str):
            return [construction(load(self.target, self.folder), self.target, self.kind, self.facility)]
        if self.target is not None:
            return [construction(self.target, None, self.kind, self.facility)]
        chosen = [c for c in ours() if self.kind in (None, c.kind) and c.facility >= self.facility]
        if not (chosen := [c for c in chosen if c.zero or self.eps != 0]):
            raise InputError(f"none of our constructions fits; the properties are {', '.join(CLAIMS)}")
        return chosen

    def case(self, subject: Construction, number: int) -> tuple[Instance, fmpq]:
        pick = random.Random(f"{self.seed}/{number}").randint
        eps = recipes.epsilon(pick, zero=subject.zero) if self.eps is None else self.eps
        most = min(self.max_items or subject.default_items, subject.max_items)
        recipe = recipes.facility if subject.facility else recipes.knapsack
        return recipe(pick, most, eps, costs=subject.kind == "rounding", whole=subject.whole), eps


@dataclass(frozen=True)
class _Batch:
    plan: _Plan
    numbers: Sequence[int]
    seconds: float | None  # left when the batch was sent
    parent: int


@dataclass(frozen=True)
class _Outcome:
    subject: int
    edges: Sequence[str]
    branches: frozenset[str]
    failure: Failure | None
    skipped: str | None


@dataclass
class _Tally:
    """One construction's outcomes, up to its first failure."""

    subject: Construction
    cases: int = 0
    skipped: list[str] = field(default_factory=list)
    edges: Counter[str] = field(default_factory=Counter)
    branches: Counter[str] = field(default_factory=Counter)
    failure: Failure | None = None

    def add(self, outcome: _Outcome) -> None:
        if self.failure:
            return
        if outcome.skipped:
            self.skipped.append(outcome.skipped)
        else:
            self.cases, self.failure = self.cases + 1, outcome.failure
            self.edges.update(outcome.edges)
            self.branches.update(outcome.branches)

    def coverage(self) -> Coverage:
        subject, branches = self.subject, dict(sorted(self.branches.items()))
        return Coverage(subject.name, subject.kind, subject.facility, self.cases, len(self.skipped), branches)


def fuzz(
    target: str | Callable[..., Any] | None = None,
    *,
    property: str | None = None,
    facility: bool = False,
    cases: int | None = None,
    seconds: float | None = None,
    seed: int = 0,
    max_items: int | None = None,
    eps: Number | None = None,
    replay: PathLike | None = None,
    output: PathLike | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> FuzzResult:
    """Look for the smallest instance on which a function, a `"MODULE:OBJECT"` or one of ours fails.

    It stops at a failure, after `cases` instances, or after `seconds`; with neither, after 1,000 or 40 s.
    `replay` tries the instance in one file instead. Failures are written into the folder `output`.

    >>> result = fuzz(lambda instance, eps: (lambda row: {}, lambda column: {}))
    >>> result.verdict, result.failures[0].instance.sizes
    ('refuted', (1,))
    """
    _check_options(cases, seconds, max_items, output)
    plan = _Plan(
        target, Path.cwd(), property, facility, seed, max_items, None if eps is None else epsilon(eps)
    )
    if replay is not None:
        if (cases, seconds, max_items, scheduler) != (None,) * 4:
            raise InputError(
                "--replay tries one instance; leave out --cases, --seconds, --max-items and --scheduler"
            )
        return _replay(plan, replay)
    tallies = [_Tally(subject) for subject in plan.constructions()]
    if max_items and max_items > (most := max(tally.subject.max_items for tally in tallies)):
        raise LimitError(
            f"--max-items is {max_items}, but a property lists every set, so the limit is {most}"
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
            tally.failure = shrink(tally.subject, first, keep_eps=eps is not None)
            if not tally.subject.attempt(tally.failure.instance, tally.failure.eps).failure:
                notes.append(f"{tally.subject.name} passed the same instance later: it is not deterministic.")
    result = _result(tallies, notes)
    if output is None:
        return result
    return replace(result, files=tuple(write_failure(failure, output) for failure in result.failures))


def _check_options(
    cases: int | None, seconds: float | None, max_items: int | None, output: PathLike | None
) -> None:
    for option, value in (("--cases", cases), ("--seconds", seconds), ("--max-items", max_items)):
        if value is not None and not 0 < value < 10**12:
            raise InputError(f"{option} is {shorten(str(value))}; it must be positive, and below 10^12")
    if output is not None:
        existing = next(path for path in (Path(output), *Path(output).absolute().parents) if path.exists())
        if not existing.is_dir():
            raise InputError(f"{existing}: is a file; name a folder for the failures")


def _require_picklable(target: Callable[..., Any]) -> None:
    try:
        pickle.dumps(target)
    except (pickle.PicklingError, AttributeError, TypeError):
        raise InputError("workers need a function that is defined at the top level of a module") from None


def _run(
    plan: _Plan,
    tallies: list[_Tally],
    workers: Workers,
    cases: int | None,
    seconds: float | None,
    progress: Callable[[int, int], None] | None,
) -> list[str]:
    start, done = time.monotonic(), 0

    def left() -> float | None:
        return None if seconds is None else seconds - (time.monotonic() - start)

    def batches() -> Iterator[_Batch]:
        for first in count(0, BATCH) if cases is None else range(0, cases, BATCH):
            numbers = range(first, min(first + BATCH, cases or first + BATCH))
            yield _Batch(plan, numbers, left(), os.getpid())

    with closing(workers.map(_work, batches())) as results:
        for outcomes, cut_short in results:
            for outcome in outcomes:
                tallies[outcome.subject].add(outcome)
            done += len(outcomes)
            if all(tally.failure for tally in tallies) or done == cases:
                break
            if seconds is not None and (cut_short or time.monotonic() - start >= seconds):
                return [f"The time ran out after {done:,} of {cases:,} cases."] if cases else []
            if progress:
                progress(*((done, cases) if cases else (int(time.monotonic() - start), int(seconds or 0))))
    return []


def _work(batch: _Batch) -> tuple[list[_Outcome], bool]:
    """The outcomes of a batch, and whether the time ran out before its end."""
    start, outcomes = time.monotonic(), list[_Outcome]()
    child = os.getpid() != batch.parent and threading.current_thread() is threading.main_thread()
    with redirect_stdout(sys.stderr) if child else nullcontext():  # a user's print must not spoil --json
        try:
            subjects = batch.plan.constructions()
        except InputError as error:
            raise InputError(f"on a worker: {error}") from None
        for number in batch.numbers:
            if outcomes and batch.seconds is not None and time.monotonic() - start >= batch.seconds:
                return outcomes, True
            k = number % len(subjects)
            outcomes.append(_outcome(k, subjects[k], *batch.plan.case(subjects[k], number)))
            if outcomes[-1].failure and len(subjects) == 1:
                break
    return outcomes, False


def _outcome(k: int, subject: Construction, instance: Instance, eps: fmpq) -> _Outcome:
    trial = subject.attempt(instance, eps)
    return _Outcome(k, edge_cases(instance, eps), trial.branches, trial.failure, trial.skipped)


def _replay(plan: _Plan, path: PathLike) -> FuzzResult:
    instance, saved, origin = read_failure(path)
    name, notes = origin.get("construction"), []
    eps = next(value for value in (plan.eps, saved, recipes.HALF) if value is not None)
    if plan.kind is None and origin.get("property") == "uncapacitated":  # the one that cannot be told
        plan = replace(plan, kind="uncapacitated")
    subjects = replace(
        plan, facility=plan.facility or isinstance(instance, Facility), eps=eps
    ).constructions()
    if plan.target is None:  # code is never imported on a file's word
        if name and name not in [subject.name for subject in ours()]:
            raise InputError(f"{path}: is a failure of {shorten(name, 80)!r}; name the function to try it on")
        subjects = [
            subject
            for subject in subjects
            if subject.facility == isinstance(instance, Facility)
            and name in (None, subject.name)
            and (instance.has_costs or subject.kind != "rounding")
        ]
    if plan.eps is None and saved is None:
        notes.append("The file holds no ε, so it is 1/2; --eps gives another.")
    tallies = [_Tally(subject) for subject in subjects]
    for tally in tallies:
        tally.subject.admit(instance)
        tally.add(_outcome(0, tally.subject, instance, eps))
    return _result(tallies, notes)


def _result(tallies: list[_Tally], notes: list[str]) -> FuzzResult:
    reasons = [(tally.subject.name, tally.skipped) for tally in tallies if tally.skipped]
    if not any(tally.cases for tally in tallies):
        raise InputError(f"nothing was tested: {reasons[0][1][0] if reasons else 'no construction fits'}")
    notes += (f"{name} skipped {len(why):,} of its cases, first because {why[0]}." for name, why in reasons)
    return FuzzResult(
        tuple(tally.failure for tally in tallies if tally.failure),
        tuple(tally.coverage() for tally in tallies),
        {edge: sum(tally.edges[edge] for tally in tallies) for edge in EDGES},
        notes=tuple(notes),
    )
