"""Checking a user's protocol step by step, so that an error message can name the faulty step."""

import numbers
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from flint import fmpq, fmpz

from kcproof.covers.circuits.gates import Circuit, Gate
from kcproof.covers.protocols.steps import AliceSends, BobSends, Game, Step, Term, Terms
from kcproof.testing.failures import Broken, Malformed, describe, exact, list_of, shown

STEPS = (AliceSends, BobSends, Game, Terms)


def guarded(step: object, path: tuple[str, ...] = ()) -> Step[Any, Any]:
    """`step`, whose later steps and messages are checked when play reaches them. `path` leads to it."""
    place = f"after {'/'.join(path)}" if path else "at the start"
    if isinstance(step, Terms):
        rest = None if step.rest is None else guarded(step.rest, path)
        terms = list_of(Term, step.terms, f"terms {place}")
        return Terms(
            [Term(t.name, partial(_factor, t, t.alice), partial(_factor, t, t.bob)) for t in terms], rest
        )
    if isinstance(step, Game):
        if not isinstance(step.circuit, Gate):
            hint = "; give its .output" if isinstance(step.circuit, Circuit) else ""
            raise Malformed(f"the game {place} needs a Gate, not a {type(step.circuit).__name__}{hint}")
        return Game(
            step.circuit,
            partial(_vector, step, place, "Alice"),
            partial(_vector, step, place, "Bob"),
            lambda found: guarded(step.then(found), (*path, "kw")),
        )
    if not isinstance(step, AliceSends | BobSends):
        raise Malformed(f"the step {place} is {shown(step)}, not AliceSends, BobSends, Game or Terms")
    sender = "Alice" if isinstance(step, AliceSends) else "Bob"
    if not isinstance(step.count, numbers.Integral | fmpz | fmpq):
        raise Malformed(
            f"the count of {sender}'s messages {place} is {shown(step.count)}, not a whole number"
        )

    def choose(own: Any) -> int:
        message = step.choose(own)
        if not isinstance(message, int):
            number = exact(message, f"{sender}'s message {place}", describe(own))
            if number.q != 1:
                raise Broken(f"{place}, {sender} sends {number}, which is not whole", describe(own))
            message = int(number.p)
        if not 0 <= message < step.count:
            raise Broken(f"{place}, {sender} sends {message}, outside range({step.count})", describe(own))
        return message

    return replace(
        step, choose=choose, then=lambda sent: guarded(step.then(sent), (*path, str(step.name(sent))))
    )


def _factor(term: Term[Any, Any], factor: Callable[[Any], Any], own: Any) -> Any:
    """One player's factor. A forgotten `return` must not pass for a zero."""
    if (value := factor(own)) is None:
        raise Malformed(f"a factor of the term {term.name} is None, not a number", describe(own))
    return value


def _vector(game: Game[Any, Any], place: str, player: str, own: Any) -> tuple[int, ...]:
    """A player's vector in a game, whose circuit must be 0 on Alice's and 1 on Bob's."""
    expected = int(player == "Bob")
    given = game.bob(own) if expected else game.alice(own)
    bits = tuple(given) if isinstance(given, Iterable) else ()
    if not bits or any(bit not in (0, 1) for bit in bits):
        raise Malformed(
            f"{player} brings {shown(given)} to the game {place}, not a 0/1 vector", describe(own)
        )
    try:
        found = int(game.circuit.evaluate(bits))
    except IndexError:
        raise Malformed(
            f"the circuit {place} has more inputs than {player}'s vector", describe(own)
        ) from None
    if found != expected:
        reason = f"{place}, the game's circuit must be {expected} on {player}'s vector, but it is {found}"
        raise Broken(reason, describe(own), expected, found)
    return tuple(map(int, bits))
