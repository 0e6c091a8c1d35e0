"""From a protocol to its factorization: a row of F, a column of V, one entry of F·V, or all of it."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Generic

from kcproof.covers.circuits.games import one_sided_paths, play, rectangles
from kcproof.covers.circuits.gates import Gate, TruthTables, place_of, places
from kcproof.covers.protocols.steps import (
    AliceSends,
    BobSends,
    Game,
    Protocol,
    ProtocolError,
    Step,
    Terms,
    checked_message,
)
from kcproof.model.docstrings import documented
from kcproof.model.errors import InputError
from kcproof.model.leaves import Leaf
from kcproof.model.numbers import Exact
from kcproof.model.slack import C, R


@documented
def factor_row(protocol: Protocol[R, C], row: R) -> Iterator[tuple[str, Exact]]:
    """Compute a row of F from Alice's input alone.

    Parameters
    ----------
    protocol, row
        A `Protocol`, and a row of its `matrix`.

    Returns
    -------
    iterator
        The nonzeros as (leaf, value), dead leaves included.

    Examples
    --------
    >>> from kcproof import Knapsack, build_protocol, factor_row
    >>> protocol = build_protocol(Knapsack([3, 5, 7], 9))
    >>> all(value > 0 for _, value in factor_row(protocol, next(iter(protocol.matrix.rows()))))
    True
    """
    return _one_side(protocol.start, "", row, alice=True)


@documented
def factor_column(protocol: Protocol[R, C], column: C) -> Iterator[tuple[str, Exact]]:
    """Compute a column of V from Bob's input alone.

    Parameters
    ----------
    protocol, column
        A `Protocol`, and a column of its `matrix`.

    Returns
    -------
    iterator
        The nonzeros as (leaf, value), dead leaves included.

    Examples
    --------
    >>> from kcproof import Knapsack, build_protocol, factor_column
    >>> protocol = build_protocol(Knapsack([3, 5, 7], 9))
    >>> all(value > 0 for _, value in factor_column(protocol, next(iter(protocol.matrix.columns()))))
    True
    """
    return _one_side(protocol.start, "", column, alice=False)


def _one_side(step: Step[Any, Any], prefix: str, own: Any, *, alice: bool) -> Iterator[tuple[str, Exact]]:
    if isinstance(step, Terms):
        for term in step.terms:
            if value := (term.alice if alice else term.bob)(own):
                yield prefix + term.name, value
        if step.rest:
            yield from _one_side(step.rest, prefix, own, alice=alice)
    elif isinstance(step, Game):
        vector = (step.alice if alice else step.bob)(own)
        if step.circuit.evaluate(vector) != alice:
            for path, position in one_sided_paths(step.circuit, vector, alice=alice):
                yield from _one_side(step.then(position), f"{prefix}kw{path}/", own, alice=alice)
    else:
        speaks = isinstance(step, AliceSends) == alice
        for message in [checked_message(step, step.choose(own))] if speaks else range(step.count):
            yield from _one_side(step.then(message), f"{prefix}{step.name(message)}/", own, alice=alice)


@dataclass(frozen=True)
class Message:
    """One message of a transcript. For a game, `sender` is `game` and `gates` is its path down to i*."""

    sender: str
    name: str
    meaning: str = ""
    gates: tuple[Gate, ...] = ()


@dataclass(frozen=True)
class Product:
    """F[row, leaf] and V[leaf, column] at one leaf."""

    leaf: str
    alice: Exact
    bob: Exact
    meaning: str = ""


def transcript(protocol: Protocol[R, C], row: R, column: C) -> tuple[list[Message], list[Product]]:
    """The messages on one pair, and every leaf that both players reach; their products sum to the entry."""
    messages: list[Message] = []
    products: list[Product] = []
    step: Step[R, C] | None = protocol.start
    while step is not None:
        if isinstance(step, Terms):
            prefix = "".join(f"{message.name}/" for message in messages)
            products += (Product(prefix + t.name, t.alice(row), t.bob(column), t.meaning) for t in step.terms)
            step = step.rest
        elif isinstance(step, Game):
            try:
                path, gates = play(step.circuit, step.alice(row), step.bob(column))
            except InputError as error:
                raise ProtocolError(f"row {row.label}, column {column.label}: " + error.message) from None
            messages.append(Message("game", f"kw{path}", f"i* = {gates[-1].position + 1}", tuple(gates)))
            step = step.then(gates[-1].position)
        else:
            sender, choice = (
                ("Alice", step.choose(row)) if isinstance(step, AliceSends) else ("Bob", step.choose(column))
            )
            choice = checked_message(step, choice)
            messages.append(Message(sender, step.name(choice), step.meaning(choice) if step.meaning else ""))
            step = step.then(choice)
    return messages, products


class Factorization(Generic[R, C]):
    """The matrices F and V of a small instance, with only the leaves that some pair of inputs reaches."""

    def __init__(self, protocol: Protocol[R, C]) -> None:
        self.protocol = protocol
        self.rows: list[R] = list(protocol.matrix.rows())
        self.columns: list[C] = list(protocol.matrix.columns())
        self._tables = cache(TruthTables)
        self._place = cache(place_of)

    def leaves(self) -> Iterator[Leaf]:
        """Each leaf with a nonzero in both F and V, in the order of the tree."""
        return self._walk(self.protocol.start, "", range(len(self.rows)), range(len(self.columns)))

    def _walk(
        self, step: Step[R, C], prefix: str, rows: Sequence[int], columns: Sequence[int]
    ) -> Iterator[Leaf]:
        if isinstance(step, Terms):
            all_rows, all_columns = self.rows, self.columns
            for term in step.terms:
                alice, bob = term.alice, term.bob
                f = {k: value for k in rows if (value := alice(all_rows[k]))}
                if f and (v := {k: value for k in columns if (value := bob(all_columns[k]))}):
                    yield Leaf(prefix + term.name, f, v)
            if step.rest:
                yield from self._walk(step.rest, prefix, rows, columns)
        elif isinstance(step, Game):
            for path, position, some_rows, some_columns in self._game(step, prefix, rows, columns):
                yield from self._walk(step.then(position), f"{prefix}kw{path}/", some_rows, some_columns)
        else:
            if isinstance(step, BobSends):
                parts = partition(columns, lambda k: step.choose(self.columns[k]))
            else:
                parts = partition(rows, lambda k: step.choose(self.rows[k]))
            for message, part in sorted(parts.items()):
                message = checked_message(step, message)
                sides = (rows, part) if isinstance(step, BobSends) else (part, columns)
                yield from self._walk(step.then(message), f"{prefix}{step.name(message)}/", *sides)

    def _game(
        self, game: Game[R, C], prefix: str, rows: Sequence[int], columns: Sequence[int]
    ) -> Iterator[tuple[str, int, list[int], list[int]]]:
        tables = self._tables(len(game.alice(self.rows[rows[0]])))
        row_at = partition(rows, lambda k: self._place(tuple(game.alice(self.rows[k]))))
        column_at = partition(columns, lambda k: self._place(tuple(game.bob(self.columns[k]))))
        zeros, ones = (sum(1 << place for place in side) for side in (row_at, column_at))
        for place in places(zeros & tables[game.circuit]):
            raise ProtocolError(
                f"the circuit after {prefix!r} is true on row {self.rows[row_at[place][0]].label}"
            )
        for place in places(ones & ~tables[game.circuit]):
            label = self.columns[column_at[place][0]].label
            raise ProtocolError(f"the circuit after {prefix!r} is false on column {label}")
        for path, gate, left, right in rectangles(game.circuit, tables, zeros, ones):
            if not gate.children:
                some_rows = sorted(k for place in places(left) for k in row_at[place])
                yield (
                    path,
                    gate.position,
                    some_rows,
                    sorted(k for place in places(right) for k in column_at[place]),
                )


def partition(members: Sequence[int], key: Callable[[int], int]) -> dict[int, list[int]]:
    """`members`, grouped by `key`."""
    parts: dict[int, list[int]] = defaultdict(list)
    for member in members:
        parts[key(member)].append(member)
    return parts
