"""Majority circuits against truth tables, and as a plan beside the other two."""

from itertools import compress, product
from random import Random

import pytest

from kcproof import Circuit, Knapsack, audit_covers, compare_sizes, formulate, threshold_circuit
from kcproof.covers.circuits import majority
from kcproof.covers.circuits.majority import majority_gate, most_rounds
from kcproof.model.errors import LimitError, UndecidedError


def value(gate, x):
    if gate.kind == "input":
        return bool(x[gate.position])
    return {"and": all, "true": all, "or": any, "false": any}[gate.kind](value(c, x) for c in gate.children)


def height(gate):
    return max((1 + height(child) for child in gate.children), default=0)


@pytest.mark.parametrize("n", range(1, 8))
def test_the_truth_table_is_the_threshold_function_and_the_depth_is_logarithmic(n):
    rng = Random(n)
    for _ in range(4):
        weights = [rng.randint(0, 6) for _ in range(n)]
        for t in (0, rng.randint(0, sum(weights)), (sum(weights) + 1) // 2, sum(weights), sum(weights) + 1):
            circuit = threshold_circuit(weights, t, "majority")
            for x in product((0, 1), repeat=n):
                assert circuit.evaluate(x) == (sum(compress(weights, x)) >= t), (weights, t, x)
            assert all(len(gate.children) in (0, 2) for gate in circuit.gates)
            assert circuit.depth <= 2 * most_rounds(sum(weights))


def test_the_depth_that_is_reported_is_that_of_the_gates():
    circuit = threshold_circuit([1, 2, 2, 3, 4], 6, "majority")
    assert circuit.depth == height(circuit.output) >= 3
    for x in product((0, 1), repeat=5):
        assert value(circuit.output, x) == (sum(compress([1, 2, 2, 3, 4], x)) >= 6)


def test_a_seed_fixes_the_circuit():
    def shape(seed):
        return Circuit(6, majority_gate(list(enumerate([1, 2, 2, 3, 4, 5])), 9, seed)).to_dot()

    assert shape(1) == shape(1) != shape(2)


def test_it_is_a_third_plan_with_exact_figures():
    """Equal sizes have one circuit, for the threshold D."""
    rows = {row.plan: row for row in compare_sizes(Knapsack([1] * 5, 3)).rows if row.protocol == "banded"}
    assert set(rows) == {"bits", "items", "majority"}
    for plan, row in rows.items():
        assert row.exact and row.depth == height(threshold_circuit([1] * 5, 3, plan).output)


def test_the_audit_proves_a_factorization_through_majority_circuits():
    instance = Knapsack([1, 2, 3, 4, 6], 8)
    program = formulate(instance, kind="factorization", plan="majority")
    assert audit_covers(program, instance).verdict == "proved"


@pytest.mark.parametrize(
    ("weights", "reason"), [([100, 101, 103], "at most 128 on 3 items"), ([1] * 20, "fewer items")]
)
def test_large_sizes_are_refused(weights, reason):
    with pytest.raises(LimitError, match=f"{reason}.*items or the bits plan"):
        threshold_circuit(weights, sum(weights) // 2, "majority")


def test_a_circuit_that_is_not_found_is_not_returned(monkeypatch):
    monkeypatch.setattr(majority, "most_rounds", lambda total: 1)
    with pytest.raises(UndecidedError, match="all failed"):
        majority_gate([(i, 1) for i in range(5)], 3)
