"""A protocol as the paper's binary tree (Section 5): owners, branching probabilities, leaf outputs.

Messages and games become deterministic nodes. At a list of terms Alice samples one uniformly;
then each player stays in with probability (own factor)/(its greatest value), and the leaf pays
what makes the expectation right. Branches that no pair reaches are cut to a leaf of output 0.
"""

import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, Literal, TypeAlias

from flint import fmpq

from kcproof.covers.circuits.dot import MAX_NODES, NodeStyle, digraph
from kcproof.covers.circuits.games import alice_move, bob_move
from kcproof.covers.circuits.gates import Gate
from kcproof.covers.protocols.factors import Factorization
from kcproof.covers.protocols.steps import (
    AliceSends,
    Game,
    Protocol,
    ProtocolError,
    Step,
    Term,
    Terms,
    checked_message,
)
from kcproof.model.errors import InputError, LimitError
from kcproof.model.numbers import ONE, ZERO, ratio, short_text
from kcproof.model.slack import C, Column, R, Row

MAX_INPUTS = 1 << 10

Owner: TypeAlias = Literal["alice", "bob"]


@dataclass(frozen=True, eq=False)
class Output:
    """A leaf with its number λ(ℓ); `name` is its leaf in the factorization, or empty where λ is 0."""

    value: fmpq
    name: str = ""


@dataclass(frozen=True, eq=False)
class Branch:
    """An inner node. `left_probability` is p_branch or q_branch, by the label of the owner's input."""

    owner: Owner
    left_probability: Mapping[str, fmpq]
    left: "Branch | Output"
    right: "Branch | Output"


Node: TypeAlias = Branch | Output


class ProtocolTree(Generic[R, C]):
    """The binary tree of a protocol. Its methods take inputs by their labels.

    Parameters
    ----------
    protocol
        A `Protocol` on a small instance.

    Examples
    --------
    >>> from kcproof import Knapsack, ProtocolTree, build_protocol
    >>> tree = ProtocolTree(build_protocol(Knapsack([3, 5, 7], 9)))
    >>> tree.expected_output("100", "011")  # 5 + 6 − (4/5)·6
    31/5
    """

    def __init__(self, protocol: Protocol[R, C]) -> None:
        sides: tuple[Callable[[], Iterator[Row | Column]], ...] = (
            protocol.matrix.rows,
            protocol.matrix.columns,
        )
        for side in sides:
            if len(next(iter(side())).label) > 10 or sum(1 for _ in side()) > MAX_INPUTS:
                raise LimitError(
                    f"a protocol tree takes at most 10 items and {MAX_INPUTS:,} rows or columns; "
                    "for one entry of a larger instance, use explain"
                )
        listed = Factorization(protocol)
        self._labels = {"alice": {row.label for row in listed.rows}, "bob": {c.label for c in listed.columns}}
        self.root: Node = _unfold(protocol.start, "", listed.rows, listed.columns, ONE)

    @cached_property
    def bits(self) -> int:
        """The height of the tree: the most bits exchanged."""

        def height(node: Node) -> int:
            return 0 if isinstance(node, Output) else 1 + max(height(node.left), height(node.right))

        return height(self.root)

    def p_reach(self, row: str) -> dict[Output, fmpq]:
        """Lemma 7: for each leaf that Alice's `row` allows, the product of her branching probabilities."""
        return dict(_reach(self.root, self._inputs(alice=row), ONE))

    def q_reach(self, column: str) -> dict[Output, fmpq]:
        """For each leaf that Bob's `column` allows, the product of his branching probabilities."""
        return dict(_reach(self.root, self._inputs(bob=column), ONE))

    def expected_output(self, row: str, column: str) -> fmpq:
        """The exact expectation of the output, for the labels of a `row` and a `column`."""
        reached = _reach(self.root, self._inputs(alice=row, bob=column), ONE)
        return sum((leaf.value * probability for leaf, probability in reached), ZERO)

    def run(self, row: str, column: str, seed: int) -> tuple[str, fmpq]:
        """One run on a `row` and a `column`, with exact coins from `seed`: the bits sent, and the output."""
        inputs, coins = self._inputs(alice=row, bob=column), random.Random(seed)
        node, bits = self.root, ""
        while isinstance(node, Branch):
            probability = node.left_probability[inputs[node.owner]]
            left = coins.randrange(int(probability.q)) < probability.p
            node, bits = (node.left, bits + "0") if left else (node.right, bits + "1")
        return bits, node.value

    def to_dot(self, *, max_nodes: int = MAX_NODES, title: str = "Protocol tree") -> str:
        """Graphviz source under this `title`, with each leaf's output.

        Of a tree with more than `max_nodes` nodes, only the top is drawn. A node at which some input has a
        probability other than 0 or 1 is marked as a coin.
        """

        def vertex(node: Node) -> NodeStyle[Node]:
            if isinstance(node, Output):
                return NodeStyle("leaf", (f"{node.name}: " if node.name else "") + short_text(node.value))
            coin = any(0 < probability < 1 for probability in node.left_probability.values())
            return NodeStyle(
                node.owner, node.owner.capitalize() + (" (coin)" if coin else ""), (node.left, node.right)
            )

        return digraph(self.root, vertex, tree=True, max_nodes=max_nodes, title=title)

    def _inputs(self, **inputs: str) -> dict[str, str]:
        for owner, label in inputs.items():
            if label not in self._labels[owner]:
                raise InputError(
                    f"{label!r} is not an input of {owner.capitalize()}; {min(self._labels[owner])!r} is one"
                )
        return inputs


def _reach(node: Node, inputs: Mapping[str, str], probability: fmpq) -> Iterator[tuple[Output, fmpq]]:
    if isinstance(node, Output):
        yield node, probability
        return
    left = node.left_probability[inputs[node.owner]] if node.owner in inputs else None
    for child, chance in (
        (node.left, ONE if left is None else left),
        (node.right, ONE if left is None else 1 - left),
    ):
        if chance:
            yield from _reach(child, inputs, probability * chance)


def _unfold(step: Step[R, C], prefix: str, rows: Sequence[R], columns: Sequence[C], weight: fmpq) -> Node:
    """The subtree of `step`, whose outputs are multiplied by `weight` to undo the sampling above it."""
    if isinstance(step, Terms):
        if step.rest is None:
            return _sample(step.terms, prefix, rows, columns, weight * len(step.terms))
        here = _sample(step.terms, prefix, rows, columns, 2 * weight * len(step.terms))
        return _coin(rows, fmpq(1, 2), here, _unfold(step.rest, prefix, rows, columns, 2 * weight))
    if isinstance(step, Game):
        return _game(step, step.circuit, prefix + "kw", rows, columns, weight)
    owner: Owner = "alice" if isinstance(step, AliceSends) else "bob"
    if isinstance(step, AliceSends):
        sent = {row.label: checked_message(step, step.choose(row)) for row in rows}
    else:
        sent = {column.label: checked_message(step, step.choose(column)) for column in columns}

    def spell(low: int, high: int, senders: dict[str, int]) -> Node:
        if not senders:
            return Output(ZERO)
        if high - low == 1:
            some_rows = [row for row in rows if owner == "bob" or row.label in senders]
            some_columns = [column for column in columns if owner == "alice" or column.label in senders]
            return _unfold(step.then(low), f"{prefix}{step.name(low)}/", some_rows, some_columns, weight)
        middle = (low + high + 1) // 2
        left = spell(low, middle, {label: k for label, k in senders.items() if k < middle})
        right = spell(middle, high, {label: k for label, k in senders.items() if k >= middle})
        return Branch(
            owner, {label: ONE if k < middle else ZERO for label, k in senders.items()}, left, right
        )

    return spell(0, step.count, sent)


def _game(
    game: Game[R, C], gate: Gate, path: str, rows: Sequence[R], columns: Sequence[C], weight: fmpq
) -> Node:
    if not rows or not columns:
        return Output(ZERO)
    if gate.kind == "input":
        return _unfold(game.then(gate.position), path + "/", rows, columns, weight)
    if not gate.children:
        raise ProtocolError(f"the game at {path!r} is on a constant circuit")
    if gate.kind == "and":
        moves = {row.label: alice_move(gate, game.alice(row)) for row in rows}
        sides = [([row for row in rows if moves[row.label] == k], list(columns)) for k in (0, 1)]
    else:
        moves = {column.label: bob_move(gate, game.bob(column)) for column in columns}
        sides = [(list(rows), [column for column in columns if moves[column.label] == k]) for k in (0, 1)]
    left, right = (_game(game, gate.children[k], f"{path}{k}", *sides[k], weight) for k in (0, 1))
    chances = {label: ZERO if move else ONE for label, move in moves.items()}
    return Branch("alice" if gate.kind == "and" else "bob", chances, left, right)


def _sample(
    terms: Sequence[Term[R, C]], prefix: str, rows: Sequence[R], columns: Sequence[C], weight: fmpq
) -> Node:
    if len(terms) > 1:
        half = (len(terms) + 1) // 2
        left, right = (_sample(part, prefix, rows, columns, weight) for part in (terms[:half], terms[half:]))
        return _coin(rows, fmpq(half, len(terms)), left, right)
    if not terms:
        return Output(ZERO)
    alice = {row.label: terms[0].alice(row) for row in rows}
    bob = {column.label: terms[0].bob(column) for column in columns}
    if min(*alice.values(), *bob.values()) < 0:
        raise ProtocolError(f"the leaf {prefix + terms[0].name!r} has a negative factor")
    top_alice, top_bob = max(alice.values()), max(bob.values())
    if not top_alice or not top_bob:
        return Output(ZERO)
    paid = Output(weight * top_alice * top_bob, prefix + terms[0].name)
    stays = Branch("bob", {label: ratio(value, top_bob) for label, value in bob.items()}, paid, Output(ZERO))
    return Branch(
        "alice", {label: ratio(value, top_alice) for label, value in alice.items()}, stays, Output(ZERO)
    )


def _coin(rows: Sequence[R], probability: fmpq, left: Node, right: Node) -> Branch:
    return Branch("alice", dict.fromkeys((row.label for row in rows), probability), left, right)
