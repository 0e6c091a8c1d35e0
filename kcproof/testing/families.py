"""Hypothesis strategies for the data of common families of formulations. They never filter."""

from itertools import accumulate, combinations, permutations
from typing import TYPE_CHECKING, Any

from hypothesis import strategies as st

from kcproof.model.docstrings import documented
from kcproof.testing.strategies import at_least

if TYPE_CHECKING:
    import networkx


@documented
def graphs(
    max_nodes: int = 5, *, min_nodes: int = 1, connected: bool = False
) -> "st.SearchStrategy[networkx.Graph]":
    """Draw simple networkx graphs on the nodes 0 … n − 1. They shrink towards few nodes and few edges.

    Parameters
    ----------
    max_nodes, min_nodes
        The range of n.
    connected
        Draw only connected graphs.

    Examples
    --------
    >>> from kcproof.testing import graphs
    >>> strategy = graphs(6, connected=True)
    """
    import networkx

    _check_range(1, "nodes", min_nodes, max_nodes)

    @st.composite
    def values(draw: st.DrawFn) -> Any:
        n = draw(st.integers(min_nodes, max_nodes))
        edges = _some(draw, n, ordered=False)
        if connected:
            order = draw(st.permutations(range(n)))
            edges += ((order[draw(st.integers(0, k - 1))], order[k]) for k in range(1, n))
        return _built(draw, networkx.Graph, n, [(min(edge), max(edge)) for edge in edges])

    return values()


@documented
def digraphs(
    max_nodes: int = 5, *, min_nodes: int = 1, acyclic: bool = False, connected: bool = False
) -> "st.SearchStrategy[networkx.DiGraph]":
    """Draw networkx digraphs on the nodes 0 … n − 1, with no loops. They shrink as `graphs` do.

    Parameters
    ----------
    max_nodes, min_nodes
        The range of n.
    acyclic
        Let every arc go to a higher node.
    connected
        Let node 0 reach every other.

    Examples
    --------
    >>> from kcproof.testing import digraphs
    >>> strategy = digraphs(acyclic=True)
    """
    import networkx

    _check_range(1, "nodes", min_nodes, max_nodes)

    @st.composite
    def values(draw: st.DrawFn) -> Any:
        n = draw(st.integers(min_nodes, max_nodes))
        arcs = _some(draw, n, ordered=not acyclic)
        if connected:
            order = [0, *(range(1, n) if acyclic else draw(st.permutations(range(1, n))))]
            arcs += ((order[draw(st.integers(0, k - 1))], order[k]) for k in range(1, n))
        return _built(draw, networkx.DiGraph, n, arcs)

    return values()


@documented
def demands(
    max_periods: int = 4, *, min_periods: int = 1, max_demand: int = 9, zeros: bool = True
) -> st.SearchStrategy[list[int]]:
    """Draw a list with a whole demand for each period. It shrinks to few periods and small demands.

    Parameters
    ----------
    max_periods, min_periods
        The range of its length.
    max_demand
        The largest demand.
    zeros
        Let some demands be 0.

    Examples
    --------
    >>> from kcproof.testing import demands
    >>> strategy = demands(6, zeros=False)
    """
    _check_range(1, "periods", min_periods, max_periods)
    at_least(1, max_demand=max_demand)
    return st.lists(st.integers(0 if zeros else 1, max_demand), min_size=min_periods, max_size=max_periods)


@documented
def breakpoints(
    max_pieces: int = 4, *, min_pieces: int = 1, convex: bool = False
) -> st.SearchStrategy[list[tuple[int, int]]]:
    """Draw the points (x, f(x)) of a continuous piecewise-linear function, as integers with x rising.

    Neighbouring pieces may have the same slope. They shrink to [(0, 0), (1, 0)].

    Parameters
    ----------
    max_pieces, min_pieces
        The range of the number of pieces.
    convex
        Draw only convex functions.

    Examples
    --------
    >>> from kcproof.testing import breakpoints
    >>> strategy = breakpoints(convex=True)
    """
    _check_range(1, "pieces", min_pieces, max_pieces)

    @st.composite
    def values(draw: st.DrawFn) -> list[tuple[int, int]]:
        steps = st.tuples(st.integers(1, 4), st.integers(-6, 6))
        pieces = draw(st.lists(steps, min_size=min_pieces, max_size=max_pieces))
        if convex:  # the second number is then a slope
            slopes = sorted(slope for _, slope in pieces)
            pieces = [(width, width * slope) for (width, _), slope in zip(pieces, slopes)]
        start = draw(st.integers(-3, 3)), draw(st.integers(-3, 3))
        return list(accumulate(pieces, lambda at, step: (at[0] + step[0], at[1] + step[1]), initial=start))

    return values()


def _check_range(least: int, what: str, low: int, high: int) -> None:
    at_least(least, **{f"min_{what}": low})
    at_least(low, **{f"max_{what}": high})


def _some(draw: st.DrawFn, n: int, *, ordered: bool) -> list[tuple[int, ...]]:
    """A few pairs of nodes, or all but a few. Each is drawn as two nodes, so that those shrink too."""
    node, dense = st.integers(0, n - 1), draw(st.booleans())
    few = {pair if ordered else (min(pair), max(pair)) for pair in draw(st.lists(st.tuples(node, node)))}
    return [
        pair for pair in (permutations if ordered else combinations)(range(n), 2) if (pair in few) != dense
    ]


def _built(draw: st.DrawFn, kind: type, n: int, edges: list[tuple[int, ...]]) -> Any:
    """Through `builds`, so that Hypothesis prints the nodes and edges, and not an address."""

    def graph(nodes: int, edges: list[tuple[int, ...]]) -> Any:
        built = kind()
        built.add_nodes_from(range(nodes))
        built.add_edges_from(edges)
        return built

    return draw(st.builds(graph, nodes=st.just(n), edges=st.just(sorted(set(edges)))))
