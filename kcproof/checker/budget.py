"""The budget of steps. Work and memory that can outgrow the file are charged before they are spent.

A step is at most about a microsecond, or a few words of memory. Steps have no bearing on soundness.
"""

import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction

FREE_STEPS = 20_000_000  # for any certificate
STEPS_PER_BYTE = 500  # more, for each byte of its JSON once that is compressed


class PastLimit(Exception):
    """Raised if checking needs more than the budget allows. The claims may be true or false."""


class Budget:
    """Counts the steps of all claims of one certificate. A given `limit` replaces the default allowance."""

    def __init__(self, limit: int | None = None) -> None:
        self.steps = 0
        self.foreseen = 0  # the most that `foresee` has asked the limit to cover
        self.limit = FREE_STEPS if limit is None else limit
        self.fixed = limit is not None
        self.text = b""  # the certificate, once it is unpacked

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > self.limit and not self.fixed:
            self.limit = allowance(self.text)
            self.fixed = True
        if self.steps > self.limit:
            raise PastLimit(f"checking it takes more than {self.limit:,} steps; raise that with --max-steps")


def allowance(text: bytes) -> int:
    """The steps that a certificate gets by default. Padding earns none, since it compresses away."""
    return FREE_STEPS + STEPS_PER_BYTE * len(zlib.compress(text))


_current: ContextVar[Budget | None] = ContextVar("budget", default=None)


@contextmanager
def charged_to(budget: Budget) -> Iterator[Budget]:
    """Within the block, `spend` draws on this budget."""
    token = _current.set(budget)
    try:
        yield budget
    finally:
        _current.reset(token)


def spend(steps: int) -> None:
    """Charge work that is about to be done. Raises PastLimit if the budget does not cover it."""
    budget = _current.get()
    if budget is not None:
        budget.spend(steps)


def foresee(steps: int) -> None:
    """Raise PastLimit now if the budget cannot cover `steps` more steps. They are not charged."""
    budget = _current.get()
    if budget is not None:
        budget.spend(steps)
        budget.foreseen = max(budget.foreseen, budget.steps)
        budget.steps -= steps


def length(number: Fraction | int) -> int:
    """A number's size in units of 512 bits. A sum costs the sum of the lengths, a product their product."""
    return 1 + (number.numerator.bit_length() + number.denominator.bit_length()) // 512
