"""What a protocol is made of.

A protocol is a tree of steps, unfolded on demand. Every function in a step receives one player's
input and nothing else, so a row of F can depend only on Alice's and a column of V only on Bob's.
A leaf is a whole transcript and one term: F holds Alice's factor where her input allows the
transcript, and V holds Bob's. Its name joins the messages and the term with `/`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeAlias

from kcproof.covers.circuits.gates import Gate
from kcproof.model.brief import brief_repr
from kcproof.model.errors import KcproofError
from kcproof.model.numbers import Exact
from kcproof.model.slack import C, R, SlackMatrix


class ProtocolError(KcproofError):
    """A protocol broke its own rules, for instance with a game on a circuit that Alice's set satisfies."""


@dataclass(frozen=True, slots=True)
class Term(Generic[R, C]):
    """One nonnegative product, alice(row) · bob(column). `meaning` shows the two factors in symbols."""

    name: str
    alice: Callable[[R], Exact]
    bob: Callable[[C], Exact]
    meaning: str = ""


@dataclass(frozen=True)
class Terms(Generic[R, C]):
    """Output the sum of `terms`, plus whatever the step `rest` outputs."""

    terms: Sequence[Term[R, C]]
    rest: "Step[R, C] | None" = None

    __repr__ = brief_repr


@dataclass(frozen=True)
class AliceSends(Generic[R, C]):
    """Alice sends the message choose(row), from range(count), and play goes on with then(message).

    `name` spells a message in the names of leaves, and `meaning` explains it to a reader.
    """

    count: int
    choose: Callable[[R], int]
    then: "Callable[[int], Step[R, C]]"
    name: Callable[[int], str] = str
    meaning: Callable[[int], str] | None = None


@dataclass(frozen=True)
class BobSends(Generic[R, C]):
    """Like `AliceSends`, for Bob."""

    count: int
    choose: Callable[[C], int]
    then: "Callable[[int], Step[R, C]]"
    name: Callable[[int], str] = str
    meaning: Callable[[int], str] | None = None


@dataclass(frozen=True)
class Game(Generic[R, C]):
    """The KW game on `circuit`, false on the 0/1 vector alice(row) and true on bob(column).

    Play goes on with then(i), where i is the position (from 0) at which Alice's vector has 0 and
    Bob's has 1. The game's message is named `kw` and its path.
    """

    circuit: Gate
    alice: Callable[[R], Sequence[int]]
    bob: Callable[[C], Sequence[int]]
    then: "Callable[[int], Step[R, C]]"


Step: TypeAlias = AliceSends[R, C] | BobSends[R, C] | Game[R, C] | Terms[R, C]


@dataclass(frozen=True)
class Protocol(Generic[R, C]):
    """A protocol, from its first step `start`, that claims to compute the entries of `matrix`."""

    matrix: SlackMatrix[R, C]
    start: Step[R, C]


def checked_message(step: AliceSends[R, C] | BobSends[R, C], message: int) -> int:
    """`message`, if the step allows it."""
    if not 0 <= message < step.count:
        raise ProtocolError(f"a player sends the message {message}, outside range({step.count})")
    return int(message)
