import random
from itertools import product

import networkx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kcproof.covers.circuits.games import kw_tree, play
from kcproof.covers.circuits.gates import FALSE, TRUE, Circuit, TruthTables, input_gates, place_of
from kcproof.covers.circuits.threshold import Forms, RuleGate, bits_plan_bound, ceil_log2, threshold_circuit
from kcproof.model.errors import InputError, LimitError

plans = st.sampled_from(["bits", "items"])


@st.composite
def thresholds(draw, most=6):
    weights = draw(st.lists(st.one_of(st.integers(0, 5), st.integers(0, 2000)), min_size=1, max_size=most))
    return weights, draw(st.integers(-1, sum(weights) + 1))


def weight(weights, x):
    return sum(w * bit for w, bit in zip(weights, x))


@given(thresholds(), plans)
def test_every_gate_has_its_truth_table(case, plan):
    weights, t = case
    circuit, tables = threshold_circuit(weights, t, plan), TruthTables(len(weights))
    for x in product((0, 1), repeat=len(weights)):
        assert bool(tables[circuit.output] >> place_of(x) & 1) == (weight(weights, x) >= t)
        for gate in circuit.gates:
            wired = bool(tables[gate] >> place_of(x) & 1)  # from the children alone
            assert gate.evaluate(x) == wired
            assert len(gate.children) == (2 if gate.kind in ("and", "or") else 0)
            if isinstance(gate, RuleGate) and gate.values == gate.form.alternatives(gate.threshold):
                assert wired == (sum(w * x[i] for i, w in gate.form.weights) >= gate.threshold)


@given(thresholds(12), plans)
def test_the_counted_shape_is_the_built_one(case, plan):
    weights, t = case
    form = Forms(plan).form(enumerate(weights))
    circuit = Circuit(len(weights), form.gate(t))
    assert form.shape(t) == (circuit.leaf_count, circuit.depth)
    graph = circuit.to_networkx()
    assert networkx.dag_longest_path_length(graph) == circuit.depth
    assert sum(kind in ("and", "or") for _, kind in graph.nodes(data="kind")) == circuit.size


@given(thresholds(14))
def test_the_bits_plan_meets_its_bounds(case):
    weights, t = case
    n, bits = len(weights), max(weights).bit_length()
    shape, bound = Forms("bits").form(enumerate(weights)).shape(t), bits_plan_bound(n, bits)
    assert shape.leaves <= bound.leaves
    assert shape.depth <= bound.depth <= (ceil_log2(n) + ceil_log2(bits)) * (ceil_log2(n + 1) + 1)


@st.composite
def own_circuits(draw):
    n = draw(st.integers(1, 4))
    gates = [*input_gates(n), TRUE, FALSE][::-1]
    for _ in range(draw(st.integers(0, 8))):
        left, right = draw(st.sampled_from(gates)), draw(st.sampled_from(gates))
        gates.append(left & right if draw(st.booleans()) else left | right)
    return Circuit(n, gates[-1])


@given(
    st.one_of(own_circuits(), st.builds(lambda c, plan: threshold_circuit(*c, plan), thresholds(5), plans))
)
def test_kw_rectangles_partition_the_pairs(circuit):
    vectors = list(product((0, 1), repeat=circuit.n))
    pairs = [(a, b) for a in vectors for b in vectors if not circuit.evaluate(a) and circuit.evaluate(b)]
    tree = kw_tree(circuit)
    assert sorted(pair for leaf in tree.leaves for pair in product(leaf.rows, leaf.columns)) == pairs
    assert tree.depth <= circuit.depth
    assert not pairs or networkx.is_arborescence(tree.to_networkx())
    for leaf in tree.leaves:
        for a, b in product(leaf.rows, leaf.columns):
            assert (a[leaf.item - 1], b[leaf.item - 1]) == (0, 1)
            assert play(circuit.output, a, b)[0] == leaf.path


def test_the_game_is_played_on_a_circuit_too_large_to_build():
    rng = random.Random(1)
    weights = [rng.getrandbits(64) for _ in range(2000)]
    a, b = sorted(
        (tuple(rng.getrandbits(1) for _ in weights) for _ in "ab"), key=lambda x: weight(weights, x)
    )
    path, gates = play(threshold_circuit(weights, weight(weights, b)).output, a, b)
    assert (a[gates[-1].position], b[gates[-1].position]) == (0, 1)
    assert len(path) <= bits_plan_bound(2000, 64).depth


def test_fractional_weights_are_exact():
    circuit = threshold_circuit(["0.1", "0.2", "1/3"], "0.3")
    assert [circuit.evaluate(x) for x in [(1, 1, 0), (0, 1, 0), (0, 0, 1)]] == [True, False, True]


def test_misuse_is_named():
    x1, x2 = input_gates(2)
    for call, error, words in [
        (lambda: threshold_circuit([1, -1], 1), InputError, "nonnegative"),
        (lambda: threshold_circuit([1], 1, "best"), InputError, "no plan"),
        (lambda: Circuit(1, x1 & x2).size, InputError, "reads x2"),
        (lambda: Circuit(2, x1).evaluate((1,)), InputError, "2 zeros and ones"),
        (lambda: play(x1 | x2, (1, 0), (0, 1)), InputError, "false on Alice"),
        (lambda: kw_tree(Circuit(21, x1)), LimitError, "21 inputs"),
        (lambda: x1 and x2, TypeError, "& and |"),
    ]:
        with pytest.raises(error, match=words):
            call()
