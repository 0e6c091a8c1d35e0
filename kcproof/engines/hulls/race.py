"""Racing several methods for one answer. They take turns by counted work, so the winner is reproducible."""

import math
from collections import Counter
from collections.abc import Callable, Generator, Hashable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeAlias, TypeVar

from kcproof.model.deadline import Deadline
from kcproof.model.errors import LimitError
from kcproof.model.flags import Phrase

MAX_RAYS = 100_000
MAX_WORK = 300_000_000  # about five minutes; a time limit takes its place
CENSUS_AFTER = 500_000
MAX_SAMPLES = 4_000

Answer = TypeVar("Answer")


class Turn(NamedTuple):
    """A racer's report: the `work` just done (about microseconds), its list's `size`, and `done` of `total`.

    With `wait`, the racer pauses until the others have done that much work.
    """

    work: int
    size: int = 0
    done: int = 0
    total: int = 0
    wait: int = 0


Racer: TypeAlias = Generator[Turn, None, Answer | None]
"""One way to the answer. It returns None if it drops out."""


@dataclass(frozen=True)
class ConversionLimits:
    """Limits on a conversion: a deadline, at `most` so many vertices or facets, and an amount of `work`.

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

    def brief(self) -> "ConversionLimits":
        """The limits for a first attempt: about a second, and a short list."""
        return replace(self, most=min(self.most, 2_000), work=int(min(self.allowance, 1_000_000)))


USUAL = ConversionLimits()


class OutOfWork(LimitError):
    """Raised if the allowed work is spent. More work might find the answer."""


class ListTooLong(LimitError):
    """Raised if samples show that the answer itself is too long, so that no other method can help."""


def in_turns(racers: Iterable[Racer[Answer]], most: int) -> Racer[Answer]:
    """Merge the racers into one. The one with least work goes next; one with a list past `most` quits."""
    spent = dict.fromkeys(racers, 0)
    shares: dict[Racer[Answer], tuple[int, int]] = {}
    while spent:
        racer = min(spent, key=spent.__getitem__)
        try:
            turn = next(racer)
        except StopIteration as stop:
            if stop.value is not None:
                answer: Answer = stop.value
                return answer
            turn = Turn(0, most + 1)
        spent[racer] += turn.work + turn.wait
        shares[racer] = turn.done, turn.total
        if turn.size > most:
            del spent[racer], shares[racer]
        done, total = max(shares.values(), key=lambda share: share[0] / (share[1] or 1), default=(0, 0))
        yield Turn(turn.work, 0, done, total)
    return None


def slowed(racer: Racer[Answer], wait: int, factor: int = 1) -> Racer[Answer]:
    """A racer that starts after so much of the others' work, and then gets one turn in `factor`."""
    yield Turn(0, wait=wait)
    while True:
        try:
            turn = next(racer)
        except StopIteration as stop:
            answer: Answer | None = stop.value
            return answer
        yield turn._replace(wait=turn.wait + (factor - 1) * turn.work)


def finish(
    racer: Racer[Answer], effort: ConversionLimits, what: str, censuses: Iterable[Iterator[Turn]] = ()
) -> tuple[Answer, int]:
    """The racer's answer, and the work that it took. `what` names the list, as in "vertices".

    Raises LimitError past the effort's limits, and UndecidedError at its deadline.
    """
    sampling = [iter(census) for census in censuses]
    work, sampled, shown = 0, CENSUS_AFTER, 0
    while True:
        effort.deadline.check(f"listing {what}")
        try:
            turn = next(racer)
        except StopIteration as stop:
            if stop.value is None:
                raise LimitError(f"listing the {what} passed the limit of {effort.most:,}") from None
            return stop.value, work
        work += turn.work
        if work > effort.allowance:
            raise OutOfWork(
                f"listing the {what} passed the limit on work, which a " + Phrase("{--time-limit} replaces")
            )
        if effort.progress and work > shown:
            effort.progress(turn.done, max(turn.total, turn.done, 1))
            shown = work + 100_000
        while sampling and sampled < work and not effort.deadline.passed:
            census = sampling.pop(0)
            if draw := next(census, None):
                sampled += draw.work
                sampling.append(census)


def census(draw: Callable[[], Hashable], work: int, most: int, what: str) -> Iterator[Turn]:
    """Estimate a list's length from repeats among random draws, and raise ListTooLong if it exceeds `most`.

    Two draws agree with a probability of at least 1/length, whatever the distribution.
    """
    seen: Counter[Hashable] = Counter()
    repeats = 0
    for count in range(1, MAX_SAMPLES):
        member = draw()
        repeats += seen[member]
        seen[member] += 1
        pairs = count * (count - 1) // 2
        if pairs > most * (repeats + 3 * math.isqrt(repeats) + 6):
            raise ListTooLong(
                f"there are more than {most:,} {what}, which is the limit "
                f"(of {count:,} drawn at random, {len(seen):,} were different)"
            )
        if repeats >= 30:
            break
        yield Turn(work)
