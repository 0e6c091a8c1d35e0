"""The cases of a campaign. Case k depends on the seed and on k alone, so any worker can make and try it."""

import os
import random
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import nullcontext, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from flint import fmpq

from kcproof.model.errors import InputError
from kcproof.model.instances import Instance
from kcproof.testing import recipes
from kcproof.testing.constructions import Construction, construction
from kcproof.testing.edges import edge_cases
from kcproof.testing.failures import Failure
from kcproof.testing.loading import load
from kcproof.testing.ours import ours


@dataclass(frozen=True)
class Plan:
    """All that a worker needs to make and try any case. Cases go to the constructions in turn."""

    target: str | Callable[..., Any] | None
    folder: Path
    kind: str | None
    facility: bool
    seed: int
    max_items: int | None
    eps: fmpq | None

    def constructions(self) -> list[Construction]:
        """The target; or, without one, those of ours that fit the options."""
        if isinstance(self.target, str):
            return [construction(load(self.target, self.folder), self.target, self.kind, self.facility)]
        if self.target is not None:
            return [construction(self.target, None, self.kind, self.facility)]
        chosen = [c for c in ours() if self.kind in (None, c.kind) and (c.facility or not self.facility)]
        if not (chosen := [c for c in chosen if c.zero or self.eps != 0]):
            raise InputError("none of our constructions fits these options")
        return chosen

    def case(self, subject: Construction, number: int) -> tuple[Instance, fmpq]:
        """The instance and the ε of a case. The first few are the smallest."""
        pick = random.Random(f"{self.seed}/{number}").randint
        eps = recipes.epsilon(pick, zero=subject.zero) if self.eps is None else self.eps
        most = min(self.max_items or subject.default_items, subject.max_items, 1 + number // 2)
        return subject.draw(pick, most, eps), eps


@dataclass(frozen=True)
class Batch:
    """The cases `numbers`, sent by the process `parent` when it had `seconds` left."""

    plan: Plan
    numbers: range
    seconds: float | None
    parent: int


@dataclass(frozen=True)
class Outcome:
    """What one case met and found, or why it was `skipped`."""

    edges: Sequence[str]
    branches: frozenset[str]
    failure: Failure | None
    skipped: str | None


def outcome(subject: Construction, instance: Instance, eps: fmpq) -> Outcome:
    """Try one case."""
    trial = subject.attempt(instance, eps)
    return Outcome(edge_cases(instance, eps), trial.branches, trial.failure, trial.skipped)


def work(batch: Batch) -> list[Outcome]:
    """The outcomes of a batch, in order: fewer if the time runs out, or its one construction fails."""
    start, outcomes = time.monotonic(), list[Outcome]()
    child = os.getpid() != batch.parent and threading.current_thread() is threading.main_thread()
    with redirect_stdout(sys.stderr) if child else nullcontext():  # a user's print must not spoil --json
        try:
            subjects = batch.plan.constructions()
        except InputError as error:
            raise InputError(f"on a worker: {error}") from None
        for number in batch.numbers:
            subject = subjects[number % len(subjects)]
            outcomes.append(outcome(subject, *batch.plan.case(subject, number)))
            late = batch.seconds is not None and time.monotonic() - start >= batch.seconds
            if late or (outcomes[-1].failure and len(subjects) == 1):
                break
    return outcomes
