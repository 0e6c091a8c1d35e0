"""Several ways to one answer, run in turns. Turns go by counted work, so no clock picks the winner."""

import math
from collections import Counter
from collections.abc import Callable, Generator, Hashable, Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeAlias, TypeVar

from kcproof.model.deadline import Deadline
from kcproof.model.errors import LimitError

MAX_RAYS = 100_000
MAX_WORK = 300_000_000  # about five minutes; a time limit takes its place
CENSUS_AFTER = 500_000
MAX_SAMPLES = 4_000

Answer = TypeVar("Answer")


class Turn(NamedTuple):
    """The `work` just done, in about microseconds; the `size` of the list in hand; and the share done.

    A racer may also `wait` while the others do so much work.
    """

    work: int
    size: int = 0
    done: int = 0
    total: int = 0
    wait: int = 0


Racer: TypeAlias = Generator[Turn, None, Answer | None]
"""One way to the answer. It returns None if it drops out."""


@dataclass(frozen=True)
class Effort:
    """What a conversion may take: time, a list of `most` vertices or facets, and so much `work`.

    With no `work` given, that is `MAX_WORK`, or any amount if the deadline is a real one.
    """

    deadline: Deadline = field(default_factory=Deadline)
    progress: Callable[[int, int], None] | None = None
    most: int = MAX_RAYS
    work: int | None = None

    @property
    def allowance(self) -> float:
        if self.work is not None:
            return self.work
        return MAX_WORK if self.deadline.moment == math.inf else math.inf

    def brief(self) -> "Effort":
        """About a second, and a short list: for a first attempt."""
        return replace(self, most=min(self.most, 2_000), work=int(min(self.allowance, 1_000_000)))


USUAL = Effort()


class TooMany(LimitError):
    """Samples show that the answer itself is too long, so no other order or direction can help."""


def race(
    racers: Iterable[Racer[Answer]], effort: Effort, what: str, sample: Racer[Answer] | None = None
) -> tuple[Answer, int]:
    """The first answer, and the work of all. `what` names the list, and `sample` is a `census` of it.

    Raises LimitError past the effort's limits, and UndecidedError at its deadline.
    """
    running = dict.fromkeys(racers, 0.0)
    if sample is not None:
        running[sample] = CENSUS_AFTER
    shares: dict[Racer[Answer], Turn] = {}
    total = shown = 0
    while any(racer is not sample for racer in running):
        effort.deadline.check(f"listing {what}")
        racer = min(running, key=running.__getitem__)
        try:
            turn = shares[racer] = next(racer)
        except StopIteration as stop:
            if stop.value is not None:
                return stop.value, total
            del running[racer]
            continue
        running[racer] += turn.work + turn.wait
        total += turn.work
        if turn.size > effort.most:
            del running[racer], shares[racer]
        if total > effort.allowance:
            raise LimitError(f"listing the {what} passed the limit on work, which a --time-limit replaces")
        if effort.progress and total > shown and shares:
            shown = total + 50_000
            leader = max(shares.values(), key=lambda turn: turn.done / (turn.total or 1))
            effort.progress(leader.done, max(leader.total, 1))
    raise LimitError(f"listing the {what} passed the limit of {effort.most:,}")


def census(draw: Callable[[], Hashable], work: int, most: int, what: str) -> Racer[Answer]:
    """Raises TooMany if random members of a list repeat too seldom for it to have at most `most`.

    Of the pairs of draws, a share of 1/length or more agree, whatever the distribution.
    """
    seen: Counter[Hashable] = Counter()
    repeats = 0
    for count in range(1, MAX_SAMPLES):
        member = draw()
        repeats += seen[member]
        seen[member] += 1
        pairs = count * (count - 1) // 2
        if pairs > most * (repeats + 3 * math.isqrt(repeats) + 6):
            raise TooMany(
                f"there are more than {most:,} {what}, which is the limit "
                f"(of {count:,} drawn at random, {len(seen):,} were different)"
            )
        if repeats >= 30:
            break
        yield Turn(work)
    return None
