"""A time limit that any part of a search can consult, in any process."""

import math
import time
from dataclasses import dataclass

from kcproof.model.errors import InputError, UndecidedError
from kcproof.model.flags import mention


@dataclass(frozen=True)
class Deadline:
    """The moment at which a search must stop, by `time.time()`; `seconds` is the limit that was given."""

    moment: float = math.inf
    seconds: float | None = None

    @staticmethod
    def after(seconds: float | None) -> "Deadline":
        """The deadline that is `seconds` from now. None means no limit."""
        if seconds is None:
            return Deadline()
        if not seconds > 0:
            raise InputError(
                mention("--time-limit") + f" is {seconds}; it must be a positive number of seconds"
            )
        return Deadline(time.time() + float(seconds), float(seconds))

    @property
    def remaining(self) -> float:
        """The seconds that are left; infinite if there is no limit."""
        return max(0.0, self.moment - time.time())

    @property
    def passed(self) -> bool:
        return time.time() >= self.moment

    def within(self, seconds: float) -> "Deadline":
        """The earlier of this deadline and `seconds` from now. It limits one attempt among several."""
        return Deadline(min(self.moment, time.time() + seconds), self.seconds)

    def check(self, doing: str) -> None:
        """Raise UndecidedError if the time is up. `doing` ends the message, as in "listing vertices"."""
        if self.passed:
            limit = "" if self.seconds is None else f" of {self.seconds:g} s"
            raise UndecidedError(f"the time limit{limit} was reached while {doing}")


NEVER = Deadline()
