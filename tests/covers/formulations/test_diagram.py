"""The three methods that find the reduced graph, against each other and against its definition."""

from itertools import compress, product
from random import Random

import pytest

from kcproof.covers.circuits.gates import places
from kcproof.covers.formulations.diagram import Diagram


def diagrams(count, bits, most):
    rng = Random(bits)
    for _ in range(count):
        weights = [rng.randint(1, 1 << bits) for _ in range(rng.randint(1, most))]
        yield Diagram(
            enumerate(weights), [rng.randint(1, sum(weights)) for _ in range(rng.choice([1, 2, 6]))]
        )


def by_definition(diagram):
    """A residual demand that is reached belongs to the least sum of the remaining items that covers it."""
    layers, reached, top = [], set(diagram.roots), max(diagram.roots)
    for k, weight in enumerate(diagram.weights):
        rest = diagram.weights[k:]
        sums = {sum(compress(rest, x)) for x in product((0, 1), repeat=len(rest))}
        reached = {r for r in reached if 0 < r <= sum(rest)}
        layers.append(sorted({min(top, min(total for total in sums if total >= r)) for r in reached}))
        reached |= {r - weight for r in reached}
    return layers


def listed(layers):
    return [list(map(int, layer)) for layer in layers]


@pytest.mark.parametrize("bits", [1, 3, 6, 11, 58, 61, 200])
def test_every_method_finds_the_nodes_of_the_definition(bits):
    for diagram in diagrams(40, bits, 7):
        wanted = by_definition(diagram)
        assert diagram._search(10**6) == listed(diagram._meet("object")) == list(diagram.layers()) == wanted
        if diagram.rests[0].bit_length() < 63:
            assert listed(diagram._meet("int64")) == wanted
        if bits < 20:
            assert listed(map(places, diagram._bitsets())) == wanted


@pytest.mark.parametrize("bits", [4, 12, 40, 90])
def test_the_size_is_that_of_the_layers_and_within_the_bound(bits):
    for diagram in diagrams(12, bits, 18):
        layers, size = diagram._search(10**6), diagram.size(10**6)
        skips = sum(r <= rest for layer, rest in zip(layers, diagram.rests[1:]) for r in layer)
        assert list(diagram.layers()) == layers
        assert size.equations == sum(map(len, layers)) <= diagram.bound.equations
        assert size.variables == size.equations + skips <= diagram.bound.variables


def test_a_small_graph_is_found_though_its_bound_is_huge():
    diagram = Diagram(enumerate(3**k for k in range(120)), [3**120 // 3 + 3**60])
    assert diagram.bound.variables > 10**15 and diagram.size(1000).equations <= 120


def test_counting_gives_up_on_a_huge_graph():
    rng = Random(0)
    weights = [rng.getrandbits(64) for _ in range(80)]
    assert Diagram(enumerate(weights), [sum(weights) // 2]).size(1000) is None
