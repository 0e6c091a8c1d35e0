"""Monotone circuits of fan-in 2."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal, TypeAlias

from kcproof.covers.circuits.dot import MAX_NODES, NodeStyle, digraph
from kcproof.model.docstrings import documented
from kcproof.model.errors import InputError, LimitError

if TYPE_CHECKING:
    import networkx

Kind: TypeAlias = Literal["input", "and", "or", "true", "false"]

MAX_GATES = 3_000_000
MAX_TABLE_INPUTS = 20


class Gate:
    """An input, a constant, or the AND or OR of two gates. Combine gates with `&` and `|`.

    Gates are compared by identity, so a gate that is used twice is shared.

    Parameters
    ----------
    kind
        `input`, `and`, `or`, `true` or `false`.
    children
        The two gates under an AND or an OR.
    position
        Which input it is, from 0.
    """

    __slots__ = ("_children", "kind", "position")

    def __init__(self, kind: Kind, children: tuple["Gate", ...] = (), position: int = -1) -> None:
        self.kind: Kind = kind
        self.position = position  # of an input, in the 0/1 vector
        self._children = children

    @property
    def children(self) -> tuple["Gate", ...]:
        """Both operands of an AND or an OR; otherwise none."""
        return self._children

    @property
    def label(self) -> str:
        """`x3` for the input of item 3, else the kind in capitals."""
        return f"x{self.position + 1}" if self.kind == "input" else self.kind.upper()

    def evaluate(self, x: Sequence[int]) -> bool:
        """The gate's value on the 0/1 vector `x`."""
        if self.kind == "input":
            return bool(x[self.position])
        return bool(_bitwise(self, lambda position: x[position], 1, {}))

    def __and__(self, other: "Gate") -> "Gate":
        return _join("and", self, other, neutral=TRUE, absorbing=FALSE)

    def __or__(self, other: "Gate") -> "Gate":
        return _join("or", self, other, neutral=FALSE, absorbing=TRUE)

    def __bool__(self) -> bool:
        raise TypeError("combine gates with & and |, not with `and` and `or`")

    def __repr__(self) -> str:
        return f"<Gate {self.label}>"


TRUE, FALSE = Gate("true"), Gate("false")


def _join(kind: Kind, left: Gate, right: Gate, *, neutral: Gate, absorbing: Gate) -> Gate:
    """Constants are folded away, so only a whole circuit can be constant."""
    if not isinstance(right, Gate):
        raise TypeError(f"a gate cannot be combined with {type(right).__name__}")
    if left is absorbing or right is absorbing:
        return absorbing
    if left is neutral or right is neutral:
        return right if left is neutral else left
    return Gate(kind, (left, right))


@documented
def input_gates(n: int) -> tuple[Gate, ...]:
    """Make the inputs of a circuit of your own.

    Parameters
    ----------
    n
        How many there are.

    Returns
    -------
    tuple of Gate
        x1 … xn.

    Examples
    --------
    >>> from kcproof import Circuit, input_gates
    >>> x1, x2 = input_gates(2)
    >>> Circuit(2, x1 & x2).evaluate((1, 0))
    False
    """
    return tuple(Gate("input", position=position) for position in range(n))


def bottom_up(output: Gate, known: Callable[[Gate], bool] = lambda gate: False) -> Iterator[Gate]:
    """Each gate under `output` once, after its children, without descending into `known` gates."""
    seen: set[Gate] = set()
    stack = [(output, False)]
    while stack:
        gate, ready = stack.pop()
        if ready:
            yield gate
        elif gate not in seen and not known(gate):
            seen.add(gate)
            if len(seen) > MAX_GATES:
                raise LimitError(
                    f"the circuit has more than {MAX_GATES:,} gates, too many to list; "
                    "it can still be evaluated, and its game played"
                )
            stack.append((gate, True))
            stack.extend((child, False) for child in reversed(gate.children))


def _bitwise(output: Gate, value: Callable[[int], int], true: int, values: dict[Gate, int]) -> int:
    """Evaluate on as many vectors at once as `true` has bits."""
    for gate in bottom_up(output, values.__contains__):
        if gate.children:
            left, right = (values[child] for child in gate.children)
            values[gate] = left & right if gate.kind == "and" else left | right
        else:
            constant = true if gate.kind == "true" else 0
            values[gate] = value(gate.position) if gate.kind == "input" else constant
    return values[output]


class TruthTables:
    """Truth tables on n inputs as integers: bit Σ x_i·2^i holds the value on x."""

    def __init__(self, n: int) -> None:
        if n > MAX_TABLE_INPUTS:
            raise LimitError(
                f"a truth table on {n} inputs is past the limit of {MAX_TABLE_INPUTS}; "
                "play the game on single pairs instead"
            )
        self.n = n
        self.everything = (1 << (1 << n)) - 1
        self._inputs = [int(("1" * (1 << i) + "0" * (1 << i)) * (1 << (n - i - 1)), 2) for i in range(n)]
        self._tables: dict[Gate, int] = {}

    def __getitem__(self, gate: Gate) -> int:
        if gate in self._tables:
            return self._tables[gate]
        return _bitwise(gate, self._inputs.__getitem__, self.everything, self._tables)

    def vector(self, place: int) -> tuple[int, ...]:
        """The x whose value is at bit `place`."""
        return tuple(place >> i & 1 for i in range(self.n))


def place_of(x: Sequence[int]) -> int:
    """The bit of a truth table that holds the value on x."""
    return sum(bit << i for i, bit in enumerate(x))


def places(table: int) -> Iterator[int]:
    """The bits that are set, lowest first."""
    digits = bin(table)[:1:-1]
    place = digits.find("1")
    while place >= 0:
        yield place
        place = digits.find("1", place + 1)


@dataclass(frozen=True)
class Circuit:
    """A monotone fan-in-2 circuit.

    Parameters
    ----------
    n, output
        The number of inputs, and the gate whose value is the circuit's.

    Examples
    --------
    >>> from kcproof import Circuit, input_gates
    >>> x1, x2, x3 = input_gates(3)
    >>> circuit = Circuit(3, (x1 & x2) | x3)
    >>> circuit.size, circuit.depth, circuit.evaluate((1, 0, 0))
    (2, 2, False)
    """

    n: int
    output: Gate

    @cached_property
    def gates(self) -> tuple[Gate, ...]:
        """Every gate and input, each after its children."""
        gates = tuple(bottom_up(self.output))
        for gate in gates:
            if gate.position >= self.n:
                raise InputError(f"the circuit reads {gate.label}, but has only {self.n} inputs")
        return gates

    @property
    def size(self) -> int:
        """The number of AND and OR gates."""
        return sum(bool(gate.children) for gate in self.gates)

    @cached_property
    def depth(self) -> int:
        """The number of gates on a longest path from the output to an input."""
        depths: dict[Gate, int] = {}
        for gate in self.gates:
            depths[gate] = max((1 + depths[child] for child in gate.children), default=0)
        return depths[self.output]

    @cached_property
    def leaf_count(self) -> int:
        """The number of leaves of its Karchmer–Wigderson tree, dead ones included."""
        counts: dict[Gate, int] = {}
        for gate in self.gates:
            counts[gate] = (gate.kind == "input") + sum(counts[child] for child in gate.children)
        return counts[self.output]

    def evaluate(self, x: Sequence[int]) -> bool:
        """The output on the 0/1 vector `x`, of length n."""
        if len(x) != self.n or any(bit not in (0, 1) for bit in x):
            raise InputError(f"the circuit takes a vector of {self.n} zeros and ones")
        return self.output.evaluate(x)

    def to_networkx(self) -> "networkx.DiGraph":
        """Nodes 0, 1, … with `kind` and `label`, the output last; an arc from each child to its gate."""
        import networkx

        graph = networkx.DiGraph()
        number = {gate: k for k, gate in enumerate(self.gates)}
        for gate, k in number.items():
            graph.add_node(k, kind=gate.kind, label=gate.label)
            graph.add_edges_from((number[child], k) for child in gate.children)
        return graph

    def to_dot(
        self, names: Sequence[str] | None = None, *, max_nodes: int = MAX_NODES, title: str = "Circuit"
    ) -> str:
        """Graphviz source under this `title`, with the inputs called `names` if they are given.

        Of a circuit with more than `max_nodes` gates, only the top is drawn.
        """
        if names is not None and len(names) != self.n:
            raise InputError(f"the circuit has {self.n} inputs, but there are {len(names)} names")

        def vertex(gate: Gate) -> NodeStyle[Gate]:
            label = names[gate.position] if names and 0 <= gate.position < self.n else gate.label
            return NodeStyle(gate.kind, label, gate.children)

        return digraph(self.output, vertex, tree=False, max_nodes=max_nodes, title=title)
