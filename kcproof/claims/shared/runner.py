"""Many lifts and bounds: cut into chunks, shared among workers, and streamed to a journal.

The chunks depend on the question alone, and each starts from a fresh solver. So the answers are the
same, whoever computes them and however often the audit is interrupted.
"""

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import Any, TypeAlias

from flint import fmpq

from kcproof.certificate.programs import program_subject
from kcproof.claims.shared.questions import Lifter, Projection
from kcproof.engines.journal import Journal, open_journal
from kcproof.engines.lp.outcomes import Optimal
from kcproof.engines.oracle import Relaxation
from kcproof.engines.workers import Workers, open_workers
from kcproof.formats.output import PathLike
from kcproof.model.deadline import Deadline
from kcproof.model.linear import Point, Sparse

Flat: TypeAlias = list[int | str]
"""A sparse vector as a certificate spells it: [position, "value", position, "value", …]."""

Goal: TypeAlias = tuple[Sparse, fmpq | None]
"""A linear form to minimise, and the least value that passes, if not every finite one does."""

Progress: TypeAlias = Callable[[int, int], None]

_encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


def _hash(content: object) -> str:
    """SHA-256 of lists, mappings and numbers, each spelled out in full."""

    def spelled(value: object) -> object:
        if isinstance(value, fmpq):
            return str(value)
        if isinstance(value, Mapping):
            return dict(value)
        if isinstance(value, Iterable):
            return list(value)
        raise TypeError(f"a question cannot hold {type(value).__name__}")

    return hashlib.sha256(json.dumps(content, default=spelled, check_circular=False).encode()).hexdigest()


@dataclass(frozen=True)
class _Chunk:
    answer: Callable[[Projection, Sequence[Any], Deadline], Iterator[object]]
    projection: Projection
    start: int
    items: Sequence[Any]
    key: str
    deadline: Deadline


def _lifts(projection: Projection, points: Sequence[Point], deadline: Deadline) -> Iterator[Flat]:
    lift, kept = Lifter(projection, deadline), set(projection.kept)
    extra = [j for j in range(len(projection.program.variables)) if j not in kept]
    for point in points:
        outcome = lift(point)
        if not isinstance(outcome, Optimal):
            return
        flat: Flat = []
        for j in extra:
            if value := outcome.point[j]:
                flat += j, str(value)
        yield flat


def _bounds(projection: Projection, goals: Sequence[Goal], deadline: Deadline) -> Iterator[tuple[str, Flat]]:
    relaxation = Relaxation(projection.program, deadline)
    for coefficients, least in goals:
        if not (found := relaxation.bound(projection.cost(coefficients), least)):
            return
        value, duals = found
        yield str(value), [word for i, y in sorted(duals.items()) for word in (i, str(y))]


def _work(chunk: _Chunk) -> tuple[str, int, int | None, str]:
    """The key, the number of items, the position of the first that fails, and the answers as JSON."""
    answers = []
    for answer in chunk.answer(chunk.projection, chunk.items, chunk.deadline):
        chunk.deadline.check("lifting points" if chunk.answer is _lifts else "proving inequalities")
        answers.append(answer)
    failure = chunk.start + len(answers) if len(answers) < len(chunk.items) else None
    return chunk.key, len(chunk.items), failure, _encode(answers)


@dataclass(frozen=True)
class Answers:
    """The answers to a list of questions, read from the journal on demand; or the first `failure`."""

    journal: Journal
    keys: Sequence[str]
    failure: int | None = None

    def __iter__(self) -> Iterator[Any]:
        for key in self.keys:
            yield from self.journal.read(key)

    def multipliers(self) -> Iterator[Flat]:
        """For the answers of `Runner.bounds`: the proof of each bound."""
        return (multipliers for _, multipliers in self)


@dataclass
class Runner:
    """Computes lifts and bounds for one projection. Of the `total` expected, `resumed` were on file."""

    projection: Projection
    workers: Workers
    journal: Journal
    progress: Progress | None = None
    total: int = 0
    deadline: Deadline = field(default_factory=Deadline)
    resumed: int = field(default=0, init=False)
    _done: int = field(default=0, init=False)

    def lifts(self, points: Iterable[Point], *, rays: bool = False) -> Answers:
        """For each point or ray, the extra variables of a lift as a `Flat`."""
        return self._run(
            _lifts, self.projection.recession() if rays else self.projection, points, f"lift {rays}"
        )

    def bounds(self, goals: Iterable[Goal]) -> Answers:
        """For each goal, a lower bound as text, and as a `Flat` the multipliers that prove it."""
        return self._run(_bounds, self.projection, goals, "bound")

    @cached_property
    def _fingerprint(self) -> str:
        """A hash of the whole formulation. Its `repr` would not do, because that leaves most of it out."""
        return _hash([program_subject(self.projection.program), list(self.projection.kept)])

    def _advance(self, count: int) -> None:
        self._done += count
        if self.progress:
            self.progress(self._done, max(self.total, self._done))

    def _run(
        self,
        answer: Callable[[Projection, Sequence[Any], Deadline], Iterator[object]],
        projection: Projection,
        items: Iterable[object],
        kind: str,
    ) -> Answers:
        keys: list[str] = []
        size = len(projection.program.variables) + len(projection.program.constraints)
        length = max(32, min(256, 100_000 // (size + 1)))  # enough to repay a cold start

        def chunks() -> Iterator[_Chunk]:
            remaining = iter(items)
            while batch := tuple(islice(remaining, length)):
                keys.append(_hash([self._fingerprint, kind, batch]))
                if keys[-1] in self.journal:
                    if keys[-1] in self.journal.inherited:
                        self.resumed += len(batch)
                    self._advance(len(batch))
                else:
                    yield _Chunk(answer, projection, (len(keys) - 1) * length, batch, keys[-1], self.deadline)

        self._advance(0)
        with closing(self.workers.map(_work, chunks())) as results:
            for key, count, failure, answers in results:
                if failure is not None:
                    return Answers(self.journal, (), failure)
                self.journal.add(key, answers)
                self._advance(count)
        return Answers(self.journal, keys)


@contextmanager
def open_runner(
    projection: Projection,
    deadline: Deadline,
    progress: Progress | None,
    jobs: int,
    scheduler: str | None,
    resume: PathLike | None = None,
) -> Iterator[Runner]:
    """A `Runner` with its workers and its journal. The journal is the file `resume`, if that is given."""
    with open_journal(resume) as journal, open_workers(jobs, scheduler) as workers:
        yield Runner(projection, workers, journal, progress, deadline=deadline)
