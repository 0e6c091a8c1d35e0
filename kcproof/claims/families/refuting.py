"""Searching for a counterexample from the smallest sizes up, and shrinking it until it is easy to read."""

from collections.abc import Iterator, Mapping
from itertools import count, islice
from random import Random
from typing import Any

from flint import fmpq

from kcproof.certificate.document import Json
from kcproof.claims.families.sampling import Sampler
from kcproof.claims.families.trials import DataTrial, RefutingData
from kcproof.formats.mathprog.arithmetic import UndefinedError
from kcproof.formats.mathprog.data import data_statements
from kcproof.formats.mathprog.expansion import supersets
from kcproof.formats.mathprog.syntax import Data, Element, Member, decode_data, encode_data
from kcproof.model.deadline import Deadline
from kcproof.model.errors import InputError, LimitError, UndecidedError
from kcproof.model.numbers import ONE, Exact, ceil, coprime_scale, floor, plain, ratio, shorten

DRAWS_PER_SIZE = 12
"""In one round. Each round starts again from size 0, and goes one size further than the last."""

FIRST_SIZES = 4
MAX_SIZE = 8
TRIAL_SECONDS = 1.0
SMALLER_DRAWS = 60
"""Spent on smaller sizes once a counterexample is known."""

SHRINKING_TRIALS = 150
SHRINKING_SECONDS = 5.0
EXAMPLE_DRAWS = 400
IDLE_DRAWS = 3000
"""So many draws in a row with nothing new end the search."""


class Refuter:
    """Searches a fixed sequence of data for a counterexample. Each call of `search` resumes the last one.

    On the way it finds an `example` of data that meet the assumptions, and notes the first data on which
    the model is `undefined`. `tried` counts the different data. An `obstacle` says why a draw failed, and
    a `refusal` why the proposition could not be tested on some data.
    """

    def __init__(self, subject: Json, deadline: Deadline) -> None:
        self._subject, self._given, self._deadline = subject, decode_data(subject["data"]), deadline
        self._sampler, self._random = Sampler(subject["models"], self._given, deadline), Random(0)
        self._sizes = self._schedule()
        self._seen: set[str] = set()
        self._idle = 0
        self.example: Json | None = None
        self.undefined: str | None = None
        self.obstacle = self.refusal = ""
        self.tried = 0

    def _schedule(self) -> Iterator[int]:
        for number in count():
            for size in range(min(FIRST_SIZES + number // 2, MAX_SIZE) + 1):
                yield from [size] * (DRAWS_PER_SIZE // max(1, size - FIRST_SIZES + 1))

    def search(self, seconds: float, trials: int | None = None) -> RefutingData | None:
        """Go on for so many `seconds`, or so many more `trials` if that comes first."""
        end, last = self._deadline.within(seconds), None if trials is None else self.tried + trials
        while not end.passed and self.tried != last and self._idle < IDLE_DRAWS:
            size = next(self._sizes)
            if found := self._try_draw(size):
                return self.shrink(self._smaller(found, size))
        return None

    def _try_draw(self, size: int) -> RefutingData | None:
        return self._refute(self._draw_trial(size), self._deadline)

    def _refute(self, trial: DataTrial | None, end: Deadline) -> RefutingData | None:
        try:
            return trial.refute(end.within(TRIAL_SECONDS)) if trial else None
        except InputError as error:
            self.refusal = self.refusal or error.message
            return None

    def _draw_trial(self, size: int) -> DataTrial | None:
        self._idle += 1
        try:
            data = self._sampler.draw(size, self._random)
        except UndefinedError as error:  # an assumption may have no meaning where a later one fails
            self.obstacle = self.obstacle or f"; on some, {error}"
            return None
        except UndecidedError:
            return None
        if data is None or repr(data) in self._seen:
            return None
        self._seen.add(repr(data))
        self._idle, self.tried = 0, self.tried + 1
        trial = self._trial(data)
        if trial is not None:
            self._note_example(trial)
        return trial

    def _trial(self, data: Data, *, admissible: bool = True) -> DataTrial | None:
        try:
            return DataTrial(self._subject, self._given, data, self._deadline)
        except UndefinedError as error:
            if admissible and self.undefined is None:
                shown = shorten(" ".join(data_statements(data)), 300)
                advice = f". Mend the model, or add an assumption that rules out these data: {shown}"
                self.undefined = f"{error}{advice if shown else ''}"
        except (LimitError, UndecidedError):
            pass
        return None

    def _note_example(self, trial: DataTrial) -> None:
        """Keep the trial's data as the example, preferring data that give a point and a nontrivial claim."""
        if self.has_point:
            return
        point = None if trial.is_trivial else trial.point(self._deadline.within(TRIAL_SECONDS))
        if point is not None:
            self.example = {"data": encode_data(trial.data), "point": point}
        elif self.example is None:
            self.example = {"data": encode_data(trial.data)}

    def find_example(self, seconds: float) -> None:
        """Once the proposition is proved, draw on for an example that has a point, if there is none yet."""
        end = self._deadline.within(seconds)
        for size in islice(self._sizes, EXAMPLE_DRAWS):
            if self.has_point or end.passed:
                return
            self._draw_trial(size)

    @property
    def has_point(self) -> bool:
        """Whether the `example` has a point."""
        return self.example is not None and "point" in self.example

    def refute_at(self, data: Data) -> RefutingData | None:
        """Try these data, which need not meet the assumptions."""
        return self._refute(self._trial(data, admissible=False), self._deadline)

    def _smaller(self, found: RefutingData, size: int) -> RefutingData:
        end = self._deadline.within(SHRINKING_SECONDS / 2)
        for k in range(SMALLER_DRAWS if self._sampler.has_sizes else 0):
            if end.passed:
                break
            other = self._try_draw(max(0, size - 1 - k % 2) if k % 3 else size)
            if other is not None and _weight(other.data) < _weight(found.data):
                found = other
        return found

    def shrink(self, found: RefutingData) -> RefutingData:
        """Make one change at a time that simplifies the data, as long as the proposition stays false."""
        end, trials = self._deadline.within(SHRINKING_SECONDS), 0
        changed, seen = True, set[str]()
        while changed:
            changed = False
            for place in [None, *((name, at) for name, entries in found.data.items() for at in entries)]:
                for data in self._simpler(found.data, place):
                    if end.passed or trials >= SHRINKING_TRIALS:
                        return found
                    if repr(data) in seen or _weight(data) >= _weight(found.data):
                        continue
                    seen.add(repr(data))
                    trial = self._trial(data, admissible=False)
                    trials += trial is not None
                    if other := self._refute(trial, end):
                        found, changed = other, True
                        break
        return found

    def _renumbered(self, data: Data) -> Iterator[Data]:
        """Variants of the data in which the members of one set are numbered from 1, wherever they occur."""
        for name, declaration in self._sampler.open.items():
            if declaration.get("dimension") == 1 and "within" not in declaration and () in data[name]:
                labels = {old: new for new, (old,) in enumerate(data[name][()], 1)}
                elements = [other for other, each in self._sampler.open.items() if supersets(each)]
                yield {
                    other: {
                        _renamed(at, labels): _renamed(value, labels) if other in (name, *elements) else value
                        for at, value in entries.items()
                    }
                    for other, entries in data.items()
                }

    def _simpler(self, data: Data, place: tuple[str, Member] | None) -> Iterator[Data]:
        """Simpler variants of the data: one entry changed, or with no `place`, all numbers changed alike."""
        numeric = [name for name in data if name not in self._sampler.shaping]
        if place is None:
            yield from self._renumbered(data)
            numbers = [fmpq(value) for name in numeric for value in data[name].values()]
            scale = coprime_scale(numbers) if any(numbers) else ONE
            for factor, rounding in (
                (scale, plain),
                *((ratio(1, k), way) for k in (4, 2, 1) for way in (ceil, floor)),
            ):
                yield data | {
                    n: {at: rounding(factor * value) for at, value in data[n].items()} for n in numeric
                }
            return
        name, at = place
        value = data[name].get(at)  # an earlier change may have removed the entry
        options: list[object] = []
        if isinstance(value, list):
            options += (value[:k] + value[k + 1 :] for k in reversed(range(len(value))))
        elif isinstance(value, int | fmpq):
            options += _simpler_numbers(value)
        for option in options:
            changed = data | {name: data[name] | {at: option}}
            if smaller := changed if name in numeric else self._sampler.restricted(changed):
                yield smaller


def _renamed(value: Any, labels: Mapping[Element, int]) -> Any:
    if isinstance(value, list | tuple):
        return type(value)(_renamed(part, labels) for part in value)
    return labels.get(value, value)


def _simpler_numbers(value: Exact) -> Iterator[Exact]:
    sign, size = (1, value) if value > 0 else (-1, -value)
    yield from (
        0,
        1,
        -1,
        2,
        -value,
        floor(value),
        ceil(value),
        floor(ratio(value, 100)),
        sign * floor(ratio(size, 2)),
    )
    digits = len(str(floor(size)))
    for power in reversed(range(min(digits, 8))):  # a round number below it, or the next after that
        below = (ceil(ratio(size, 10**power)) - 1) * 10**power
        yield from (sign * below, sign * (below + 1))
    yield from (plain(value - sign), ratio(sign, 2), plain(ratio(floor(4 * value), 4)))


def _weight(data: Data) -> tuple[int, int]:
    """How hard the data are to read: the number of entries and members, then the size of the numbers."""
    values = [value for entries in data.values() for value in entries.values()]
    elements = [e for value in values if isinstance(value, list) for member in value for e in member]
    numbers = [fmpq(value) for value in (*values, *elements) if isinstance(value, int | fmpq)]
    size = sum(2 * abs(int(number.p)) + (number < 0) + 16 * (int(number.q) - 1) for number in numbers)
    return sum(1 + len(value) if isinstance(value, list) else 1 for value in values), size
