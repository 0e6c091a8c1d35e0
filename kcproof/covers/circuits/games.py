"""The Karchmer–Wigderson game on a monotone circuit.

Alice holds a with circuit(a) = 0, Bob holds b with circuit(b) = 1. At an OR Bob names the first
child that is true on b; at an AND Alice names the first that is false on a. They end at an input
i* with a_i* = 0 and b_i* = 1. A path is the string of their moves, `0` for a first child.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from kcproof.covers.circuits.dot import MAX_NODES, NodeStyle, digraph
from kcproof.covers.circuits.gates import Circuit, Gate, TruthTables, places
from kcproof.model.brief import brief_repr
from kcproof.model.docstrings import documented
from kcproof.model.errors import InputError, LimitError

if TYPE_CHECKING:
    import networkx

MAX_TREE_LEAVES = 200_000


def alice_move(gate: Gate, a: Sequence[int]) -> int:
    """At an AND, the first child that is false on a."""
    return int(gate.children[0].evaluate(a))


def bob_move(gate: Gate, b: Sequence[int]) -> int:
    """At an OR, the first child that is true on b."""
    return int(not gate.children[0].evaluate(b))


def play(output: Gate, a: Sequence[int], b: Sequence[int]) -> tuple[str, list[Gate]]:
    """The path, and the gates on it from the output down to the input i*."""
    if output.evaluate(a) or not output.evaluate(b):
        raise InputError("the game needs a circuit that is false on Alice's set and true on Bob's")
    path, gates = "", [output]
    while (gate := gates[-1]).children:
        move = alice_move(gate, a) if gate.kind == "and" else bob_move(gate, b)
        path += str(move)
        gates.append(gate.children[move])
    return path, gates


def one_sided_paths(output: Gate, x: Sequence[int], *, alice: bool) -> Iterator[tuple[str, int]]:
    """(path, position of i*) for every leaf that one player's vector allows."""
    own, move = ("and", alice_move) if alice else ("or", bob_move)
    stack = [("", output)]
    while stack:
        path, gate = stack.pop()
        if gate.kind == "input":
            yield path, gate.position
        elif gate.children:
            moves = (move(gate, x),) if gate.kind == own else (1, 0)
            stack.extend((path + str(k), gate.children[k]) for k in moves)


def rectangles(
    output: Gate, tables: TruthTables, zeros: int, ones: int
) -> Iterator[tuple[str, Gate, int, int]]:
    """(path, gate, Alice's side, Bob's side) for each node of the tree, parents first.

    The sides are sets of vectors as truth tables, and start as `zeros` and `ones`. A node with an
    empty side is dead, and is left out.
    """
    stack = [("", output, zeros, ones)]
    while stack:
        path, gate, zeros, ones = node = stack.pop()
        if not (zeros and ones):
            continue
        yield node
        if gate.children:
            first, second = gate.children
            true = tables[first]
            if gate.kind == "and":
                stack += (path + "1", second, zeros & true, ones), (path + "0", first, zeros & ~true, ones)
            else:
                stack += (path + "1", second, zeros, ones & ~true), (path + "0", first, zeros, ones & true)


@dataclass(frozen=True)
class KWLeaf:
    """A leaf of the game. On its rectangle `rows` × `columns`, `item` (from 1) is in every b and in no a."""

    path: str
    item: int
    rows: tuple[tuple[int, ...], ...]
    columns: tuple[tuple[int, ...], ...]

    __repr__ = brief_repr


@dataclass(frozen=True)
class KWTree:
    """The Karchmer–Wigderson tree of a circuit.

    Attributes
    ----------
    owners
        For the path to each inner node, who moves there: `alice` or `bob`.
    leaves
        Those that can be reached. Their rectangles partition f⁻¹(0) × f⁻¹(1).
    """

    owners: dict[str, str]
    leaves: tuple[KWLeaf, ...]

    __repr__ = brief_repr

    @property
    def depth(self) -> int:
        """The most bits that the players exchange."""
        return max((len(leaf.path) for leaf in self.leaves), default=0)

    def to_networkx(self) -> "networkx.DiGraph":
        """Nodes named by their paths, with `kind` (`alice`, `bob` or `leaf`) and `label`; arcs point down."""
        import networkx

        graph = networkx.DiGraph()
        for path, owner in self.owners.items():
            graph.add_node(path, kind=owner, label=owner.capitalize())
        for leaf in self.leaves:
            graph.add_node(leaf.path, kind="leaf", label=f"i* = {leaf.item}")
        graph.add_edges_from((path[:-1], path, {"label": path[-1]}) for path in list(graph) if path)
        return graph

    def to_dot(self, *, max_nodes: int = MAX_NODES, title: str = "Karchmer–Wigderson tree") -> str:
        """Graphviz source under this `title`, with each leaf's size; at most the top `max_nodes` nodes."""
        leaves = {leaf.path: leaf for leaf in self.leaves}

        def vertex(path: str) -> NodeStyle[str]:
            if path in self.owners:
                moves = "".join(bit for bit in "01" if path + bit in self.owners or path + bit in leaves)
                owner = self.owners[path]
                return NodeStyle(owner, owner.capitalize(), [path + bit for bit in moves], moves)
            if leaf := leaves.get(path):
                return NodeStyle("leaf", f"i* = {leaf.item} ({len(leaf.rows)} × {len(leaf.columns)})")
            return NodeStyle("leaf", "no game: the circuit is constant")

        return digraph("", vertex, tree=True, max_nodes=max_nodes, title=title)


@documented
def kw_tree(circuit: Circuit) -> KWTree:
    """Build the tree of the Karchmer–Wigderson game on a circuit.

    Parameters
    ----------
    circuit
        Any monotone circuit on at most 20 inputs.

    Examples
    --------
    >>> from kcproof import Circuit, input_gates, kw_tree
    >>> x1, x2 = input_gates(2)
    >>> [(leaf.item, leaf.rows) for leaf in kw_tree(Circuit(2, x1 & x2)).leaves]
    [(1, ((0, 0), (0, 1))), (2, ((1, 0),))]
    """
    tables = TruthTables(circuit.n)
    if circuit.leaf_count > MAX_TREE_LEAVES and circuit.n > 10:
        raise LimitError(
            f"the tree has up to {circuit.leaf_count:,} leaves, past the limit of {MAX_TREE_LEAVES:,}; "
            "use fewer inputs, or the items plan"
        )
    vectors = [tables.vector(place) for place in range(1 << circuit.n)]
    true = tables[circuit.output]
    owners, leaves = {}, []
    for path, gate, zeros, ones in rectangles(circuit.output, tables, tables.everything & ~true, true):
        if gate.children:
            owners[path] = "alice" if gate.kind == "and" else "bob"
        else:
            rows, columns = (tuple(vectors[place] for place in places(side)) for side in (zeros, ones))
            leaves.append(KWLeaf(path, gate.position + 1, rows, columns))
    return KWTree(owners, tuple(leaves))
