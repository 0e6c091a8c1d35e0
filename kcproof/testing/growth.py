"""Measuring how large an instance's numbers may be, for a construction whose work grows with them.

A loop over range(D) never ends at D = 2⁶⁴, and if it runs in compiled code nothing can interrupt it. So
before the first large case, a construction is tried on a tiny instance whose numbers grow step by step.
"""

import math
import time
from contextlib import suppress

from kcproof.model.errors import InputError
from kcproof.model.instances import Facility, Instance, Knapsack
from kcproof.testing.constructions import SMALL, Construction

STEP = 4
LARGEST = 2**72
SHARE = 100  # a step may take this fraction of the time for a case


def reach(subject: Construction, max_items: int | None) -> float:
    """The largest size or demand that is worth trying; infinite if the work does not grow with those."""
    if subject.seconds is None:
        return math.inf
    size, least = SMALL // STEP, math.inf
    n = min(2 if subject.facility else 3, max_items or 3)
    while size <= min(LARGEST, subject.max_size or LARGEST):
        sizes = (size // 2 + 1, size // 2 + 2, size)[-n:]
        costs = [range(1, n + 1)] if subject.kind == "rounding" else []
        instance = Facility(sizes, size, *costs) if subject.facility else Knapsack(sizes, size, *costs)
        allowed = max(subject.seconds / SHARE, 2 * STEP * least)
        seconds = _seconds(subject, instance)
        if allowed < seconds < math.inf:  # perhaps only a pause, such as a collection of garbage
            seconds = min(seconds, _seconds(subject, instance))
        if seconds == math.inf:
            return max(SMALL, size // STEP)
        if seconds > allowed:
            return size
        least = min(least, seconds)
        size *= STEP
    return math.inf


def _seconds(subject: Construction, instance: Instance) -> float:
    """The CPU time of one attempt; infinite if it runs out of time or room."""
    start = time.thread_time()
    with suppress(InputError):  # a case will meet it again, and report it
        if subject.attempt(instance, None).exhausted:
            return math.inf
    return time.thread_time() - start
