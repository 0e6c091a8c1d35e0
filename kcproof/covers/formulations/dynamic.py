"""The exact hull of a knapsack, as a unit flow through its dynamic-programming graph."""

from bisect import bisect_left
from collections.abc import Generator, Iterator, Sequence
from itertools import chain, pairwise
from typing import TYPE_CHECKING, TypeAlias

from kcproof.certificate.document import Json
from kcproof.covers.circuits.threshold import Weights
from kcproof.covers.formulations.building import (
    MAX_INEQUALITIES,
    UNIT,
    ExtraVariables,
    Formulation,
    FormulationSize,
    difference,
    own_size,
    row,
    too_many,
)
from kcproof.covers.formulations.derivation import WalkTable, strings
from kcproof.covers.formulations.diagram import QUICK_ARCS, Diagram
from kcproof.formats.output import PathLike
from kcproof.formats.sources import take_instance
from kcproof.model.docstrings import documented
from kcproof.model.errors import InputError, LimitError
from kcproof.model.instances import Instance, Knapsack
from kcproof.model.linear import Constraint
from kcproof.model.numbers import Exact, plain

if TYPE_CHECKING:
    import networkx

Needs: TypeAlias = dict[int, list[Sequence[int]]]
"""For the position of each item, the variables whose sum that item must supply."""

Walk: TypeAlias = Generator[Constraint, None, Needs]


def flow_rows(diagram: Diagram, sources: Sequence[int], columns: ExtraVariables, prefix: str = "") -> Walk:
    """A flow of the variable sources[j] from the j-th root. An item must supply the arcs that take it."""
    needs: Needs = {}
    arriving = list(zip(diagram.roots, sources))
    for nodes, position, weight, rest in zip(
        diagram.layers(), diagram.positions, diagram.weights, diagram.rests[1:]
    ):
        item, count, skippable = position + 1, len(nodes), bisect_left(nodes, rest + 1)
        takes = columns.block(count, (f"{prefix}take{item}_{k + 1}" for k in range(count)))
        skips = columns.block(skippable, (f"{prefix}skip{item}_{k + 1}" for k in range(skippable)))
        balances = [{take: 1} for take in takes]
        for balance, skip in zip(balances, skips):
            balance[skip] = 1
        for residual, variable in arriving:
            balances[bisect_left(nodes, residual)][variable] = -1
        for k, balance in enumerate(balances, 1):
            yield row(f"{prefix}node{item}_{k}", balance, equal=True)
        arriving = [*zip(nodes, skips), *((r - weight, take) for r, take in zip(nodes, takes) if r > weight)]
        needs[position] = [takes]
    return needs


def flow_walk(weights: Weights, thresholds: Sequence[int], walks: WalkTable) -> int:
    """The position in `walks` of the flow for these thresholds, with its nodes in the weights' own units."""

    def evidence() -> Json:
        diagram = Diagram(weights, thresholds)
        layers = [strings(node * diagram.unit for node in nodes) for nodes in diagram.layers()]
        return {"order": diagram.positions, "layers": layers}

    return walks.position("flow", weights, thresholds, evidence)


def _weights(instance: Instance) -> Weights:
    return tuple((i, size) for i, size in enumerate(instance.scaled.sizes) if size)


def _diagram(instance: Instance) -> Diagram:
    if not isinstance(instance, Knapsack):
        raise InputError("the dp formulation is for knapsacks; for facility location use disjunctive")
    return Diagram(_weights(instance), [instance.scaled.demand])


def _whole_size(instance: Instance, diagram: Diagram, most: int) -> tuple[FormulationSize, bool]:
    flow = diagram.size(most)
    return own_size(instance) + FormulationSize(0, len(diagram.weights)) + (
        flow or diagram.bound
    ), flow is not None


def dp_size(instance: Instance) -> tuple[int, bool]:
    """The inequalities of the dp formulation, and whether that is exact; if not, it is an upper bound.

    There is one for each arc, and three for each item: its bounds, and the row that ties it to the flow.

    >>> dp_size(Knapsack([3, 5, 7], demand=9))
    (13, True)
    """
    size, exact = _whole_size(instance, _diagram(instance), QUICK_ARCS)
    return size.inequalities, exact


def dp_formulation(instance: Instance, limit: int = MAX_INEQUALITIES) -> Formulation:
    """The convex hull of the feasible sets: x ≤ 1, and x_i is at least the flow that takes item i."""
    diagram = _diagram(instance)
    size, exact = _whole_size(instance, diagram, limit)
    if not exact or size.inequalities > limit:
        raise too_many(size.inequalities, limit, "" if exact else "up to")

    def rows(columns: ExtraVariables) -> Iterator[Constraint]:
        needs = yield from flow_rows(diagram, [UNIT], columns)
        for i in sorted(needs):
            yield row(f"item{i + 1}", difference([i], chain(*needs[i])))

    def derivation(walks: WalkTable) -> Json:
        return {"rule": "hull", "walk": flow_walk(_weights(instance), [instance.scaled.demand], walks)}

    return Formulation(instance, "dp", size, rows, derivation, plain=False)


@documented
def dp_graph(instance: Knapsack | PathLike) -> "networkx.DiGraph":
    """The reduced graph of a knapsack's dynamic program. A path takes items until the demand is met.

    Returns
    -------
    networkx.DiGraph
        Beside `source` and `sink`, a node is (item, r): the item that is decided there, and the greatest
        residual demand that the node stands for. An arc has `item`, `taken`, and its cost as `weight`.

    Raises
    ------
    LimitError
        If the graph is too large to hold.

    Examples
    --------
    >>> from kcproof import Knapsack, dp_graph
    >>> import networkx
    >>> graph = dp_graph(Knapsack([3, 5, 7], demand=9, costs=[2, 4, 5]))
    >>> networkx.shortest_path_length(graph, "source", "sink", weight="weight")
    7
    """
    import networkx

    knapsack, _ = take_instance(instance)
    try:
        dp_formulation(knapsack)
    except LimitError as error:
        raise LimitError("the graph is too large to hold: its formulation has " + error.message) from None
    assert isinstance(knapsack, Knapsack)
    diagram, graph = _diagram(knapsack), networkx.DiGraph()

    def node(k: int, nodes: Sequence[int], residual: int) -> str | tuple[int, Exact]:
        if residual <= 0 or k == 0:
            return "source" if k == 0 else "sink"
        top = nodes[bisect_left(nodes, residual)] * diagram.unit
        return diagram.positions[k] + 1, knapsack.scaled.unscaled(top)

    for k, (nodes, after) in enumerate(pairwise(chain(diagram.layers(), [[]]))):
        position = diagram.positions[k]
        cost = plain(knapsack.costs[position]) if knapsack.costs else 0
        for r in nodes:
            tail, head = node(k, nodes, r), node(k + 1, after, r - diagram.weights[k])
            graph.add_edge(tail, head, item=position + 1, taken=True, weight=cost)
            if r <= diagram.rests[k + 1]:
                graph.add_edge(tail, node(k + 1, after, r), item=position + 1, taken=False, weight=0)
    return graph
