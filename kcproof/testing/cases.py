"""The cases of a campaign. Case k depends on the seed and on k alone, so any worker can make and try it."""

import math
import os
import random
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import nullcontext, redirect_stdout
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from flint import fmpq

from kcproof.model.errors import InputError
from kcproof.model.flags import Phrase
from kcproof.model.instances import Instance
from kcproof.testing import recipes
from kcproof.testing.built_in import built_in_constructions
from kcproof.testing.constructions import SMALL, Construction, construction, magnitude
from kcproof.testing.edges import edge_cases
from kcproof.testing.failures import Failure
from kcproof.testing.growth import reach
from kcproof.testing.loading import load

LAST_SECONDS = 2
"""What a case may take however little is left of the campaign."""


@dataclass(frozen=True)
class Plan:
    """The settings of a campaign: all that a worker needs to make and try any case by its number."""

    target: str | Callable[..., Any] | None
    folder: Path
    kind: str | None
    facility: bool
    seed: int
    max_items: int | None
    eps: fmpq | None
    max_size: int | None
    case_seconds: float | None

    def constructions(self) -> list[Construction]:
        """The target; or, without one, those of ours that fit the options."""
        target, seconds = self.target, self.case_seconds
        if target is None:
            chosen = [
                c
                for c in built_in_constructions()
                if self.kind in (None, c.kind) and (c.facility or not self.facility)
            ]
            if not (chosen := [c for c in chosen if c.zero or self.eps != 0]):
                raise InputError("none of our constructions fits these options")
        elif isinstance(target, str):
            chosen = [construction(load(target, self.folder), target, self.kind, self.facility, seconds)]
        else:
            chosen = [construction(target, None, self.kind, self.facility, seconds)]
        return [replace(subject, seconds=seconds, max_size=self.max_size) for subject in chosen]

    def case(self, subject: Construction, number: int) -> tuple[Instance, fmpq]:
        """The instance and the ε of a case. The first few are the smallest."""
        pick = random.Random(f"{self.seed}/{number}").randint
        eps = recipes.epsilon(pick, zero=subject.zero) if self.eps is None else self.eps
        most = min(self.max_items or subject.default_items, subject.max_items, 1 + number // 2)
        return (subject if number else subject.capped(SMALL)).draw(pick, most, eps), eps


@dataclass(frozen=True)
class Batch:
    """A worker's task: the cases with these `numbers`. The process `parent` sent it with `seconds` left.

    `reach` is the largest item size that is worth trying, if a worker has measured it.
    """

    plan: Plan
    numbers: range
    seconds: float | None
    parent: int
    reach: float | None


@dataclass(frozen=True)
class CaseOutcome:
    """The result of one case, which had `n` items and numbers up to `size`.

    If the case was not judged, `skipped` says why. `exhausted` means that time or memory ran out.
    """

    edges: Sequence[str]
    branches: frozenset[str]
    failure: Failure | None
    skipped: str | None
    exhausted: bool
    n: int
    size: int


def outcome(subject: Construction, instance: Instance, eps: fmpq) -> CaseOutcome:
    """Try one case."""
    trial = subject.attempt(instance, eps)
    return CaseOutcome(
        edge_cases(instance, eps),
        trial.branches,
        trial.failure,
        trial.skipped,
        trial.exhausted,
        instance.n,
        magnitude(instance),
    )


def work(batch: Batch) -> tuple[list[CaseOutcome], float | None]:
    """The outcomes of a batch, in order: fewer if the time runs out, or its one construction fails.

    With them comes the construction's reach, if that is known by now.
    """
    start, outcomes = time.monotonic(), list[CaseOutcome]()
    largest = math.inf if batch.plan.target is None else batch.reach  # ours refuse what is too large
    child = os.getpid() != batch.parent and threading.current_thread() is threading.main_thread()
    with redirect_stdout(sys.stderr) if child else nullcontext():  # a user's print must not spoil --json
        try:
            subjects = batch.plan.constructions()
        except InputError as error:
            raise InputError("on a worker: " + error.message) from None
        for number in batch.numbers:
            subject = subjects[number % len(subjects)]
            instance, eps = batch.plan.case(subject, number)
            size = magnitude(instance)
            if size > SMALL and largest is None:
                largest = reach(subject, batch.plan.max_items)
            if largest is not None and size > largest:
                why = f"its work grows with the numbers, so none above {largest:,} was tried " + Phrase(
                    "(see {--max-size})"
                )
                outcomes.append(CaseOutcome((), frozenset(), None, why, True, instance.n, size))
                continue
            left = math.inf if batch.seconds is None else batch.seconds - (time.monotonic() - start)
            allowed = min(subject.seconds or math.inf, max(left, LAST_SECONDS))
            outcomes.append(outcome(replace(subject, seconds=allowed), instance, eps))
            late = batch.seconds is not None and time.monotonic() - start >= batch.seconds
            if late or (outcomes[-1].failure and len(subjects) == 1):
                break
    return outcomes, largest
