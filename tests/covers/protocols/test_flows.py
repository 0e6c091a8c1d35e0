"""Both flow cover protocols compute the slack, and the canonical decomposition is exact."""

import random
from fractions import Fraction
from itertools import combinations_with_replacement

import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from kcproof.covers.protocols.catalogue import build_protocol
from kcproof.covers.protocols.factors import Factorization, factor_column, factor_row, transcript
from kcproof.covers.protocols.flow_canonical import decompose
from kcproof.covers.protocols.tree import ProtocolTree
from kcproof.model.errors import InputError
from kcproof.model.instances import Facility, Knapsack
from kcproof.model.slack import CoverColumn, cover_matrix, flow_matrix, slack
from tests.covers.protocols.flows import (
    assert_factorization,
    column_of,
    defined_slack,
    random_pair,
    row_of,
    seeds,
)
from tests.small import fraction

both = pytest.mark.parametrize("name", ["banded", "paper"])
weakenings = st.sampled_from(["1/10", "1/2", "9/10"])


@both
@pytest.mark.parametrize(("n", "values"), [(1, (1, 9)), (2, (0, 1, 2, 9)), (3, (0, 1, 4)), (4, (1, 2))])
def test_every_entry_of_every_small_instance(name, n, values):
    for capacities in combinations_with_replacement(values, n):
        for demand in range(1, sum(capacities) + 1):
            assert assert_factorization(capacities, demand, "1/2", name)


@both
@pytest.mark.parametrize(
    ("capacities", "demand", "eps", "plan"),
    [
        ((41, 7, 98, 23), 100, "1/2", "bits"),
        ((41, 7, 98, 23), 60, "9/10", "items"),
        ((3, 1, 2, 5), 6, "1/10", "majority"),
        ((Fraction(1, 2), 0, 7, Fraction(5, 3)), Fraction(11, 2), "1/3", None),
        ((2**70, 2**69 + 1, 7), 2**70 + 3, "1/2", "bits"),
    ],
)
def test_every_entry_with_uneven_capacities(name, capacities, demand, eps, plan):
    assert assert_factorization(capacities, demand, eps, name, plan)


def test_the_banded_protocol_is_exact_with_no_weakening():
    assert assert_factorization((41, 7, 98, 23), 100, "0", "banded")
    with pytest.raises(InputError, match="the banded protocol takes ε = 0"):
        build_protocol(Facility([1, 2], 2), 0, "paper")


def mixed_column(protocol, column):
    """V for any feasible solution: Bob draws the k-th canonical piece with probability λ_k, and plays it."""
    mixed = {}
    for weight, piece in decompose(column):
        for leaf, value in factor_column(protocol, piece):
            mixed[leaf] = mixed.get(leaf, 0) + weight * value
    return mixed


def played(protocol, row, column):
    _, products = transcript(protocol, row, column)
    assert all(term.alice >= 0 and term.bob >= 0 for term in products), products
    return sum(term.alice * term.bob for term in products)


@settings(max_examples=150)
@given(seeds, st.integers(1, 14), st.sampled_from([3, 10, 64]), weakenings)
def test_banded_takes_any_fractional_solution(rng, n, bits, eps):
    row, column = random_pair(rng, n, bits, eps)
    protocol = build_protocol(row.instance, eps, plan="bits")
    assert fraction(played(protocol, row, column)) == defined_slack(row, column)


@settings(max_examples=80)
@given(seeds, st.integers(1, 10), st.sampled_from([3, 10]), st.sampled_from(["1/2", "9/10"]))
def test_paper_takes_any_fractional_solution_piece_by_piece(rng, n, bits, eps):
    row, column = random_pair(rng, n, bits, eps)
    protocol = build_protocol(row.instance, eps, "paper", "bits")
    expected = sum(weight * played(protocol, row, piece) for weight, piece in decompose(column))
    assert fraction(expected) == defined_slack(row, column)


@both
def test_one_entry_with_300_facilities(name):
    row, column = random_pair(random.Random(5), 300, 64, "1/2", partial=1)
    protocol = build_protocol(row.instance, "1/2", name)
    assert fraction(played(protocol, row, column)) == defined_slack(row, column)


@both
def test_a_column_of_v_for_a_solution_that_is_not_canonical(name):
    """Each side is made from its own player's input alone, dead leaves included."""
    instance = Facility([2, 3, 5], 6)
    protocol = build_protocol(instance, "9/10", name)
    column = column_of(instance, ("4/3", "3/2", "19/6"))
    v = mixed_column(protocol, column) if name == "paper" else dict(factor_column(protocol, column))
    assert min(v.values()) > 0
    for row in protocol.matrix.rows():
        f = dict(factor_row(protocol, row))
        assert min(f.values()) > 0
        assert fraction(sum(value * v.get(leaf, 0) for leaf, value in f.items())) == defined_slack(
            row, column
        )


def test_paper_refuses_a_solution_that_is_not_canonical():
    instance = Facility([2, 3, 5], 6)
    with pytest.raises(InputError, match=r"facilities 1 and 3 are both partly used.*explain_entry"):
        transcript(
            build_protocol(instance, protocol="paper"),
            row_of(instance, "A12"),
            column_of(instance, (1, 3, 2)),
        )


def test_every_case_of_the_paper_has_a_live_leaf():
    reached = set()
    for capacities in ((2, 3, 5, 6), (6, 4, 2, 2, 2)):
        assert assert_factorization(capacities, 9, "1/2", "paper")
        for leaf in Factorization(build_protocol(Facility(capacities, 9), protocol="paper")).leaves():
            *messages, term = leaf.name.split("/")
            reached.add((*messages[2:4], term.rstrip("12345")))
    assert reached == {
        ("idle",),
        *(("case1", "yes", term) for term in ("other", "gamma", "spare")),
        *(("case1", "no", term) for term in ("large", "gamma", "small", "unused", "surplus", "margin")),
        *(("case2", "yes", term) for term in ("other", "flow", "spare")),
        *(("case2", "no", term) for term in ("large", "small", "surplus", "margin")),
    }


@both
def test_the_binary_tree_has_the_slack_as_its_expectation(name):
    protocol = build_protocol(Facility([1, 2, 3], 4), protocol=name)
    tree = ProtocolTree(protocol)
    for row in protocol.matrix.rows():
        for column in protocol.matrix.columns():
            assert fraction(tree.expected_output(row.label, column.label)) == defined_slack(row, column)


def test_with_f2_empty_the_rows_are_the_knapsack_s():
    capacities, demand = [3, "5/2", 7, 4], 9
    covers = {row.a: row for row in cover_matrix(Knapsack(capacities, demand), "1/2").rows()}
    matrix = flow_matrix(Facility(capacities, demand), "1/2")
    rows = [row for row in matrix.rows() if not any(row.f2)]
    assert [row.a for row in rows] == list(covers)
    for row in rows:
        assert (row.coefficients, row.rhs) == ((0, 0, 0, 0, *covers[row.a].coefficients), covers[row.a].rhs)
        for column in matrix.columns():
            assert slack(row, column) == slack(covers[row.a], CoverColumn(row.instance, column.y))


@settings(max_examples=150)
@given(seeds, st.integers(1, 20), st.sampled_from([2, 10, 64]))
def test_decomposition(rng, n, bits):
    _, column = random_pair(rng, n, bits, "1/2")
    pieces, sizes = list(decompose(column)), column.instance.sizes
    assert len(pieces) <= max(1, sum(0 < z < size for z, size in zip(column.z, sizes))) <= n
    assert sum(weight for weight, _ in pieces) == 1
    for weight, piece in pieces:
        assert weight > 0 and piece.y == column.y
        assert sum(0 < z < size for z, size in zip(piece.z, sizes)) <= 1
    assert tuple(sum(weight * piece.z[i] for weight, piece in pieces) for i in range(n)) == column.z


def test_a_canonical_solution_is_its_own_decomposition():
    instance = Facility([0, 2, 3, "7/2"], 5)
    for column in flow_matrix(instance, 0).columns():
        assert list(decompose(column)) == [(fmpq(1), column)]
    assert len(list(decompose(column_of(instance, (0, 1, 3, 1))))) > 1
