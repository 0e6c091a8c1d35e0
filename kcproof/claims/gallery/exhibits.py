"""Classical extended formulations, each with the polytope that it projects onto.

The formulation, the inequalities and the vertices are each written from their own definition, so an
audit of one against the others is a real test. The original variables come first, as x1, x2, ….
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations, permutations, product
from math import factorial

from flint import fmpq, fmpz_mat

from kcproof.model.brief import brief_repr
from kcproof.model.docstrings import documented
from kcproof.model.errors import InputError, LimitError
from kcproof.model.linear import Constraint, Generators, LinearProgram, Variable
from kcproof.model.numbers import ZERO, Exact

MAX_N = 60
MAX_LISTED = 100_000
"""The most inequalities or vertices of a target that are written out."""


@dataclass(frozen=True)
class Exhibit:
    """A formulation from the literature, with the polytope that it projects onto.

    Attributes
    ----------
    title, formulation, dimension
        Its name, its LP, and how many of its first variables are the polytope's.
    inequalities, vertices
        The two descriptions of the polytope. One that is too long to list is None.
    """

    title: str
    formulation: LinearProgram
    dimension: int
    inequalities: LinearProgram | None
    vertices: Generators | None

    __repr__ = brief_repr


@dataclass
class _SystemBuilder:
    """Builds a linear system over the free variables x1 … x`dimension` and further variables."""

    dimension: int
    variables: list[Variable] = field(default_factory=list)
    constraints: list[Constraint] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.variables += [Variable(f"x{j + 1}", None) for j in range(self.dimension)]

    def variable(self, name: str, lower: fmpq | None = ZERO) -> int:
        self.variables.append(Variable(name, lower))
        return len(self.variables) - 1

    def add(self, name: str, terms: Mapping[int, Exact], sense: str, side: Exact) -> None:
        coefficients = {j: fmpq(value) for j, value in sorted(terms.items()) if value}
        lower, upper = None if sense == "<=" else fmpq(side), None if sense == ">=" else fmpq(side)
        self.constraints.append(Constraint(name, coefficients, lower, upper))

    def program(self, name: str) -> LinearProgram:
        return LinearProgram(tuple(self.variables), tuple(self.constraints), name=name)


def _ones(positions: Iterable[int]) -> dict[int, Exact]:
    return dict.fromkeys(positions, 1)


def _subsets(n: int, sizes: Iterable[int]) -> Iterator[tuple[str, tuple[int, ...]]]:
    for size in sizes:
        for subset in combinations(range(n), size):
            yield "".join(f"_{i + 1}" for i in subset), subset


def _exhibit(
    title: str,
    formulation: LinearProgram,
    dimension: int,
    inequalities: tuple[int, Callable[[_SystemBuilder], None]],
    vertices: tuple[int, Iterable[Sequence[int]]],
) -> Exhibit:
    """An exhibit. Each description comes with its length, and is listed only if that is within the limit."""
    outer = inner = None
    if inequalities[0] <= MAX_LISTED:
        system = _SystemBuilder(dimension)
        inequalities[1](system)
        outer = system.program("target")
    if vertices[0] <= MAX_LISTED:
        inner = Generators(dimension, tuple(tuple(map(fmpq, vertex)) for vertex in vertices[1]))
    return Exhibit(title, formulation, dimension, outer, inner)


def _permutahedron(n: int, title: str, formulation: LinearProgram) -> Exhibit:
    def rado(target: _SystemBuilder) -> None:
        target.add("total", _ones(range(n)), "=", n * (n + 1) // 2)
        for label, subset in _subsets(n, range(1, n)):
            target.add(f"subset{label}", _ones(subset), ">=", len(subset) * (len(subset) + 1) // 2)

    title = f"the permutahedron of order {n}, {title}"
    return _exhibit(title, formulation, n, (2**n, rado), (factorial(n), permutations(range(1, n + 1))))


def birkhoff(n: int) -> Exhibit:
    """The permutahedron as the image of the doubly stochastic matrices: n² inequalities."""
    system = _SystemBuilder(n)
    z = [[system.variable(f"z_{i + 1}_{k + 1}") for k in range(n)] for i in range(n)]
    for i in range(n):
        system.add(f"value_{i + 1}", {i: -1} | {z[i][k]: k + 1 for k in range(n)}, "=", 0)
        system.add(f"row_{i + 1}", _ones(z[i]), "=", 1)
        system.add(f"column_{i + 1}", _ones(row[i] for row in z), "=", 1)
    return _permutahedron(n, "from doubly stochastic matrices", system.program("permutahedron"))


def comparators(n: int) -> list[tuple[int, int]]:
    """Batcher's odd-even merge sort; each pair (i, j) leaves its smaller value on wire i.

    >>> comparators(4)
    [(0, 1), (2, 3), (0, 2), (1, 3), (1, 2)]
    """

    def merge(places: range) -> list[tuple[int, int]]:
        if len(places) == 2:
            return [(places[0], places[1])]
        return merge(places[::2]) + merge(places[1::2]) + list(zip(places[1::2], places[2::2]))

    def sort(places: range) -> list[tuple[int, int]]:
        half = len(places) // 2
        return sort(places[:half]) + sort(places[half:]) + merge(places) if half else []

    # Wires past the last carry +∞ and never move, so their comparators are dropped.
    return [(i, j) for i, j in sort(range(1 << (n - 1).bit_length())) if j < n]


def sorting_network(n: int) -> Exhibit:
    """The permutahedron by Goemans's relaxation of a sorting network: two inequalities a comparator."""
    system, wire = _SystemBuilder(n), list(range(n))
    for k, (i, j) in enumerate(comparators(n), 1):
        low, high = system.variable(f"low_{k}", None), system.variable(f"high_{k}", None)
        system.add(f"sum_{k}", {low: 1, high: 1, wire[i]: -1, wire[j]: -1}, "=", 0)
        system.add(f"first_{k}", {wire[i]: 1, low: -1}, ">=", 0)
        system.add(f"second_{k}", {wire[j]: 1, low: -1}, ">=", 0)
        wire[i], wire[j] = low, high
    for i in range(n):
        system.add(f"output_{i + 1}", {wire[i]: 1}, "=", i + 1)
    return _permutahedron(n, "from a sorting network", system.program("sorting_network"))


def spanning_trees(graph: int | Iterable[tuple[Hashable, Hashable]]) -> Exhibit:
    """Martin's formulation for a connected graph: K_n, or a list of edges such as networkx's `G.edges`.

    x_e is edge e, in the order given. For each root k, z orients the tree towards k.
    """
    import networkx

    pairs = list(combinations(range(graph), 2) if isinstance(graph, int) else graph)
    number = {node: k for k, node in enumerate(dict.fromkeys(node for pair in pairs for node in pair))}
    edges, n = [(number[u], number[v]) for u, v in pairs], len(number)
    simple = networkx.Graph([(u, v, {"position": e}) for e, (u, v) in enumerate(edges)])
    if n < 2 or len(simple.edges) < len(edges) or networkx.number_of_selfloops(simple):
        raise InputError("the graph needs at least one edge, and may have no loop and no edge twice")
    if not networkx.is_connected(simple):
        raise InputError("the graph is not connected, so it has no spanning tree")
    system = _SystemBuilder(len(edges))
    for root in range(n):
        leaving: list[list[int]] = [[] for _ in range(n)]
        for e, edge in enumerate(edges):
            arcs = []
            for tail, head in (edge, edge[::-1]):
                if tail != root:
                    arcs.append(system.variable(f"z_{root + 1}_{tail + 1}_{head + 1}"))
                    leaving[tail].append(arcs[-1])
            system.add(f"edge_{root + 1}_{e + 1}", {e: -1} | _ones(arcs), "=", 0)
        for node in range(n):
            if node != root:
                system.add(f"parent_{root + 1}_{node + 1}", _ones(leaving[node]), "=", 1)

    def edmonds(target: _SystemBuilder) -> None:
        target.add("total", _ones(range(len(edges))), "=", n - 1)
        for e in range(len(edges)):
            target.add(f"nonnegative_{e + 1}", {e: 1}, ">=", 0)
        for label, nodes in _subsets(n, range(2, n)):
            if inside := [e for e, (u, v) in enumerate(edges) if u in nodes and v in nodes]:
                target.add(f"subtour{label}", _ones(inside), "<=", len(nodes) - 1)

    def trees() -> Iterator[list[int]]:
        for tree in networkx.SpanningTreeIterator(simple):
            chosen = {position for _, _, position in tree.edges(data="position")}
            yield [int(e in chosen) for e in range(len(edges))]

    laplacian = [
        [simple.degree[u] if u == v else -simple.has_edge(u, v) for v in range(1, n)] for u in range(1, n)
    ]
    count = int(fmpz_mat(laplacian).det())  # Kirchhoff's theorem
    title = f"the spanning trees of a graph with {n} nodes and {len(edges)} edges, by Martin's formulation"
    return _exhibit(title, system.program("spanning_trees"), len(edges), (2**n, edmonds), (count, trees()))


def parity(n: int) -> Exhibit:
    """The 0/1 vectors with an even number of ones, as a unit flow through the parities of the prefixes."""
    system = _SystemBuilder(n)
    balance: dict[tuple[int, int], dict[int, Exact]] = {}
    for i in range(n):
        ones = []
        for before, bit in product((0, 1) if i else (0,), (0, 1)):
            if i < n - 1 or before == bit:
                arc = system.variable(f"f_{i + 1}_{before}_{bit}")
                balance.setdefault((i, before), {})[arc] = 1
                balance.setdefault((i + 1, before ^ bit), {})[arc] = -1
                ones += [arc] * bit
        system.add(f"bit_{i + 1}", {i: -1} | _ones(ones), "=", 0)
    for (i, state), arcs in balance.items():
        if i < n:
            system.add(f"flow_{i}_{state}", arcs, "=", int(i == 0))

    def jeroslow(target: _SystemBuilder) -> None:
        for i in range(n):
            target.add(f"lower_{i + 1}", {i: 1}, ">=", 0)
            target.add(f"upper_{i + 1}", {i: 1}, "<=", 1)
        for label, odd in _subsets(n, range(1, n + 1, 2)):
            target.add(f"odd{label}", {i: 1 if i in odd else -1 for i in range(n)}, "<=", len(odd) - 1)

    even = (bits for bits in product((0, 1), repeat=n) if sum(bits) % 2 == 0)
    title, half = f"the parity polytope in dimension {n}, from a flow", 2 ** (n - 1)
    return _exhibit(title, system.program("parity"), n, (half, jeroslow), (half, even))


def cross_polytope(n: int) -> Exhibit:
    """The unit ball of the 1-norm, by splitting each variable into its positive and negative parts."""
    system = _SystemBuilder(n)
    for i in range(n):
        plus, minus = system.variable(f"plus_{i + 1}"), system.variable(f"minus_{i + 1}")
        system.add(f"split_{i + 1}", {i: 1, plus: -1, minus: 1}, "=", 0)
    system.add("norm", _ones(range(n, 3 * n)), "=", 1)

    def signs(target: _SystemBuilder) -> None:
        for label, negative in _subsets(n, range(n + 1)):
            target.add(f"signs{label}", {i: -1 if i in negative else 1 for i in range(n)}, "<=", 1)

    units = ([sign * (i == j) for j in range(n)] for i in range(n) for sign in (1, -1))
    title = f"the cross-polytope in dimension {n}"
    return _exhibit(title, system.program("cross_polytope"), n, (2**n, signs), (2 * n, units))


def union(pieces: Sequence[LinearProgram]) -> LinearProgram:
    """Balas's formulation of the convex hull of nonempty polytopes that lie in one space."""
    dimension = len(pieces[0].variables)
    system = _SystemBuilder(dimension)
    weights = [system.variable(f"weight_{k + 1}") for k in range(len(pieces))]
    sums: list[dict[int, Exact]] = [{j: -1} for j in range(dimension)]
    for k, (piece, weight) in enumerate(zip(pieces, weights), 1):
        copy = [system.variable(f"part_{k}_{j + 1}", None) for j in range(dimension)]
        bounds = [Constraint(v.name, {j: fmpq(1)}, v.lower, v.upper) for j, v in enumerate(piece.variables)]
        for row in (*piece.constraints, *bounds):
            terms = {copy[j]: value for j, value in row.coefficients.items()}
            sides = [("lower", ">=", row.lower), ("upper", "<=", row.upper)]
            for word, sense, side in [("equal", "=", row.lower)] if row.lower == row.upper else sides:
                if side is not None:
                    system.add(f"{word}_{k}_{row.name}", terms | {weight: -side}, sense, 0)
        for j in range(dimension):
            sums[j][copy[j]] = 1
    for j in range(dimension):
        system.add(f"sum_{j + 1}", sums[j], "=", 0)
    system.add("weights", _ones(weights), "=", 1)
    return system.program("balas")


def balas(n: int) -> Exhibit:
    """The hull of Δ × {0} and −Δ × {1}, for the standard simplex Δ in dimension n − 1: 2ⁿ facets."""
    height, pieces = n - 1, []
    for level, sign in enumerate((1, -1)):
        simplex = _SystemBuilder(n)
        simplex.add("level", {height: 1}, "=", level)
        simplex.add("top", dict.fromkeys(range(height), sign), "<=", 1)
        for i in range(height):
            simplex.add(f"side_{i + 1}", {i: sign}, ">=", 0)
        pieces.append(simplex.program("simplex"))

    def facets(target: _SystemBuilder) -> None:
        for label, subset in _subsets(height, range(n)):
            target.add(f"above{label}", _ones((*subset, height)), "<=", 1)
            target.add(f"below{label}", _ones((*subset, height)), ">=", 0)

    corners = (
        [*(sign * (i == j) for j in range(height)), level]
        for level, sign in enumerate((1, -1))
        for i in range(n)
    )
    title = f"the convex hull of two opposite simplices in dimension {n}, by Balas's union"
    return _exhibit(title, union(pieces), n, (2**n, facets), (2 * n, corners))


EXHIBITS: dict[str, Callable[[int], Exhibit]] = {
    "permutahedron": birkhoff,
    "sorting-network": sorting_network,
    "spanning-trees": spanning_trees,
    "parity": parity,
    "cross-polytope": cross_polytope,
    "balas": balas,
}


@documented
def gallery(name: str, n: int) -> Exhibit:
    """Build a classical extended formulation, with the polytope that it projects onto.

    Parameters
    ----------
    name
        `permutahedron`, `sorting-network`, `spanning-trees`, `parity`, `cross-polytope` or `balas`.
    n
        Its order or dimension.

    Examples
    --------
    >>> from kcproof import gallery
    >>> exhibit = gallery("parity", 4)
    >>> len(exhibit.inequalities.constraints), len(exhibit.vertices.points)
    (16, 8)
    """
    if name not in EXHIBITS:
        raise InputError(f"the gallery has no {name!r}; it has {', '.join(EXHIBITS)}")
    if n < 2:
        raise InputError(f"N is {n}; it must be at least 2")
    if n > MAX_N:
        raise LimitError(f"N is {n}; the gallery goes up to {MAX_N}")
    return EXHIBITS[name](n)
