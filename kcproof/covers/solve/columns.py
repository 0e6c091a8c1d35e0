"""The columns of F on a few of its rows, from a list or from a protocol, without writing out a row.

LP(I) depends on F only through the cone that its columns span on I. So a column may be left out if
it is a multiple of another, or if each of its rows has a private leaf: one that no other row reaches.
"""

import typing
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from kcproof.covers.circuits.games import alice_move
from kcproof.covers.circuits.gates import Gate
from kcproof.covers.circuits.threshold import RuleGate
from kcproof.covers.protocols.factors import partition
from kcproof.covers.protocols.steps import AliceSends, Game, Protocol, Step, Terms, checked_message
from kcproof.model.errors import InputError, UndecidedError
from kcproof.model.numbers import Exact, ratio

MAX_STEPS = 20_000_000
"""Of one walk: a step is one item's part in a gate, or one factor of Alice's."""

Members: TypeAlias = tuple[int, ...]


@dataclass(frozen=True, slots=True)
class LeafColumn:
    """The nonzeros of F at one leaf, by the position of the row among those asked for."""

    leaf: str
    entries: Mapping[int, Exact]


class Factor(typing.Protocol):
    """The left factor F ≥ 0 of a slack matrix."""

    def block(self, row: Any) -> Hashable:
        """A key such that rows with different keys share no leaf."""

    def columns(self, rows: Sequence[Any]) -> Iterator[LeafColumn]:
        """Columns that span the same cone as all of F's on `rows`. May raise UndecidedError part way."""


class _ColumnFilter:
    """Filters out columns of F that cannot enlarge the cone, such as multiples of earlier ones."""

    def __init__(self) -> None:
        self.private: set[int] = set()
        self._seen: set[tuple[Hashable, ...]] = set()

    def passes(self, leaf: str, entries: Mapping[int, Exact]) -> bool:
        if entries and min(entries.values()) < 0:
            raise InputError(f"F has a negative entry at the leaf {leaf!r}")
        if self.private.issuperset(entries):
            return False
        first = next(iter(entries.values()))
        direction = (*entries, *(1 if v == first else str(ratio(v, first)) for v in entries.values()))
        if direction in self._seen:
            return False
        self._seen.add(direction)
        if len(entries) == 1:
            self.private.update(entries)
        return True


@dataclass(frozen=True)
class ListedFactor:
    """A matrix F that is listed: `entries` maps a row to its nonzeros by leaf."""

    entries: Callable[[Any], Mapping[str, Exact]]
    key: Callable[[Any], Hashable] = lambda row: None

    def block(self, row: Any) -> Hashable:
        return self.key(row)

    def columns(self, rows: Sequence[Any]) -> Iterator[LeafColumn]:
        by_leaf: dict[str, dict[int, Exact]] = defaultdict(dict)
        for k, row in enumerate(rows):
            for leaf, value in self.entries(row).items():
                if value:
                    by_leaf[leaf][k] = value
        sieve, sparsest_first = _ColumnFilter(), sorted(by_leaf.items(), key=lambda pair: len(pair[1]))
        return (LeafColumn(leaf, entries) for leaf, entries in sparsest_first if sieve.passes(leaf, entries))


@dataclass(frozen=True)
class ProtocolFactor:
    """The matrix F of a protocol. Columns come from walking its tree with the rows that reach each node.

    `alike_ends` promises that the terms after a game are the same at every end i*, except that those
    of i* itself are missing. Two ends then show every column.
    """

    protocol: Protocol[Any, Any]
    alike_ends: bool = False
    budget: int = MAX_STEPS

    def block(self, row: Any) -> Hashable:
        return first_message(self.protocol, row)

    def columns(self, rows: Sequence[Any]) -> Iterator[LeafColumn]:
        return _ColumnWalk(self, rows).step(self.protocol.start, "", tuple(range(len(rows))))


def first_message(protocol: Protocol[Any, Any], row: Any) -> int | None:
    """The header that Alice sends, if the protocol opens with one."""
    start = protocol.start
    return start.choose(row) if isinstance(start, AliceSends) else None


class _ColumnWalk:
    def __init__(self, factor: ProtocolFactor, rows: Sequence[Any]) -> None:
        self.factor, self.rows, self.sieve, self.steps = factor, rows, _ColumnFilter(), 0

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > self.factor.budget:
            raise UndecidedError(
                f"{len(self.rows)} equations share a header, and their columns of F take more than "
                f"{self.factor.budget:,} steps to go through"
            )

    def step(self, step: Step[Any, Any], prefix: str, members: Members) -> Iterator[LeafColumn]:
        settled = self.sieve.private.issuperset
        if isinstance(step, Terms):
            self.spend(len(step.terms) * len(members))
            for term in step.terms:
                entries = {k: value for k in members if (value := term.alice(self.rows[k]))}
                if self.sieve.passes(prefix + term.name, entries):
                    yield LeafColumn(prefix + term.name, entries)
                    if settled(members):
                        return
            if step.rest:
                yield from self.step(step.rest, prefix, members)
        elif isinstance(step, Game):
            for path, position, some in self.ends(step, members):
                yield from self.step(step.then(position), f"{prefix}kw{path}/", some)
        else:
            branches: Iterable[tuple[int, Sequence[int]]] = ((m, members) for m in range(step.count))
            if isinstance(step, AliceSends):
                branches = partition(members, lambda k: step.choose(self.rows[k])).items()
            for message, part in branches:
                if settled(members):
                    return
                self.spend(1)
                name = step.name(checked_message(step, message))
                yield from self.step(step.then(message), f"{prefix}{name}/", tuple(part))

    def ends(self, game: Game[Any, Any], members: Members) -> Iterator[tuple[str, int, Members]]:
        """(path, i*, the rows that reach it), for every such pair of i* and rows that can matter."""
        sets = {k: game.alice(self.rows[k]) for k in members}
        disputed = {i for i, bits in enumerate(zip(*sets.values())) if len(set(bits)) > 1}
        found: dict[Members, set[int]] = defaultdict(set)
        seen: set[tuple[Gate, Members]] = set()
        stack = [("", game.circuit, tuple(k for k in members if not game.circuit.evaluate(sets[k])))]
        while stack:
            path, gate, members = stack.pop()
            if (gate, members) in seen or self.sieve.private.issuperset(members):
                continue
            seen.add((gate, members))
            shown = self.factor.alike_ends and len(found[members]) > 1
            self.spend(len(members) * (30 + len(gate.form.weights) if isinstance(gate, RuleGate) else 30))
            if gate.kind == "input":
                if not shown and gate.position not in found[members]:
                    found[members].add(gate.position)
                    yield path, gate.position, members
            elif gate.kind == "and":
                for move, part in partition(members, lambda k: alice_move(gate, sets[k])).items():  # noqa: B023
                    stack.append((f"{path}{move}", gate.children[move], tuple(part)))
            elif not isinstance(gate, RuleGate):
                stack += ((f"{path}{move}", child, members) for move, child in enumerate(gate.children))
            elif not shown or any(i in disputed for i, _ in gate.form.weights):
                lead = gate.form.split[2]
                stack += _separating_moves(gate, path, {k: lead.value(sets[k]) for k in members})


def _separating_moves(gate: RuleGate, path: str, leads: Mapping[int, int]) -> list[tuple[str, Gate, Members]]:
    """The alternatives [Q ≥ v] AND [P ≥ t − qv] that need a visit, given Q on each row; fewest rows last.

    Rows with Q < v go to the first conjunct and the others to the second. If the same rows can play at
    two thresholds of one form, then every end that they reach at the higher they also reach at the
    lower (by induction on the split). So only the least v above each Q is taken for the first
    conjunct, and the greatest v up to it for the second.
    """
    visits: dict[tuple[int, Members], None] = {}
    for lead in leads.values():
        above = bisect_right(gate.values, lead)
        if above < len(gate.values):
            visits[above, tuple(k for k in leads if leads[k] < gate.values[above])] = None
        if above:
            visits[above - 1, tuple(k for k in leads if leads[k] >= gate.values[above - 1])] = None
    ordered = sorted(visits, key=lambda visit: -len(visit[1]))
    return [(*_alternative(gate, path, index), members) for index, members in ordered]


def _alternative(gate: RuleGate, path: str, index: int) -> tuple[str, Gate]:
    """The path down the balanced OR to its alternative number `index`, and the gate there."""
    reached: Gate = gate
    count = len(gate.values)
    while count > 1:
        half = (count + 1) // 2
        move = int(index >= half)
        index, count = (index - half, count - half) if move else (index, half)
        path, reached = f"{path}{move}", reached.children[move]
    return path, reached
