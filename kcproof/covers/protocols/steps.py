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
    """Raised if a protocol breaks its rules, as by a game on a circuit that Alice's set satisfies."""


@dataclass(frozen=True, slots=True)
class Term(Generic[R, C]):
    """One nonnegative product, alice(row) · bob(column).

    Parameters
    ----------
    name
        Its part of the names of leaves.
    alice, bob
        The two factors, as functions.
    meaning
        The two factors in symbols, for a reader.
    """

    name: str
    alice: Callable[[R], Exact]
    bob: Callable[[C], Exact]
    meaning: str = ""


@dataclass(frozen=True)
class Terms(Generic[R, C]):
    """The step that outputs a sum.

    Parameters
    ----------
    terms
        Each is a `Term`.
    rest
        A further step, whose output is added.
    """

    terms: Sequence[Term[R, C]]
    rest: "Step[R, C] | None" = None

    __repr__ = brief_repr


@dataclass(frozen=True)
class AliceSends(Generic[R, C]):
    """Alice sends a message, and play goes on with the step that follows it.

    Parameters
    ----------
    count
        How many messages there are.
    choose
        choose(row) is her message, from range(count).
    then
        then(message) is the next step.
    name, meaning
        Each takes a message. `name` spells it in the names of leaves, and `meaning` explains it to a reader.
    """

    count: int
    choose: Callable[[R], int]
    then: "Callable[[int], Step[R, C]]"
    name: Callable[[int], str] = str
    meaning: Callable[[int], str] | None = None


@dataclass(frozen=True)
class BobSends(Generic[R, C]):
    """Bob sends a message, and play goes on with the step that follows it.

    Parameters
    ----------
    count, choose, then, name, meaning
        As for `AliceSends`, but `choose` is given Bob's column.
    """

    count: int
    choose: Callable[[C], int]
    then: "Callable[[int], Step[R, C]]"
    name: Callable[[int], str] = str
    meaning: Callable[[int], str] | None = None


@dataclass(frozen=True)
class Game(Generic[R, C]):
    """The Karchmer–Wigderson game on a circuit. Its message is named `kw` and its path.

    Parameters
    ----------
    circuit
        The output gate.
    alice, bob
        The 0/1 vectors alice(row), on which the circuit is false, and bob(column), on which it is true.
    then
        then(i) is the next step, where i is the position from 0 at which Alice has 0 and Bob has 1.
    """

    circuit: Gate
    alice: Callable[[R], Sequence[int]]
    bob: Callable[[C], Sequence[int]]
    then: "Callable[[int], Step[R, C]]"


Step: TypeAlias = AliceSends[R, C] | BobSends[R, C] | Game[R, C] | Terms[R, C]


@dataclass(frozen=True)
class Protocol(Generic[R, C]):
    """A protocol that claims to compute the entries of a slack matrix.

    Parameters
    ----------
    matrix
        That matrix, from `cover_matrix` or `flow_matrix`.
    start
        The first step.
    """

    matrix: SlackMatrix[R, C]
    start: Step[R, C]


def checked_message(step: AliceSends[R, C] | BobSends[R, C], message: int) -> int:
    """`message`, if the step allows it."""
    if not 0 <= message < step.count:
        raise ProtocolError(f"a player sends the message {message}, outside range({step.count})")
    return int(message)
