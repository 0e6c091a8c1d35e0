import math
from fractions import Fraction

import pytest
from flint import fmpq, fmpq_mat
from hypothesis import example, given, settings
from hypothesis import strategies as st

from kcproof.covers.circuits.gates import input_gates
from kcproof.covers.protocols.catalogue import bounded_size, build_protocol, build_table_protocol, exact_size
from kcproof.covers.protocols.factors import Factorization, factor_column, factor_row, transcript
from kcproof.covers.protocols.steps import AliceSends, Game, Protocol, ProtocolError, Terms
from kcproof.covers.protocols.tree import ProtocolTree
from kcproof.model.errors import InputError, LimitError
from kcproof.model.instances import Knapsack
from kcproof.model.slack import CoverRow, cover_matrix
from tests.small import EPSILONS, brute_slacks, fraction, knapsacks

plans = st.sampled_from(["bits", "items"])
variants = st.one_of(
    st.tuples(st.sampled_from(["banded", "paper", "uncapacitated"]), EPSILONS), st.just(("banded", "0"))
)


@given(knapsacks(6), variants, plans)
@example(Knapsack([1], 1), ("paper", "1/2"), "bits")
@example(Knapsack([0, 4, 4, 100], 8), ("banded", "0"), "items")
@example(Knapsack([10**60 + 1, 10**60, 3], 10**60 + 2), ("banded", "1/1000"), "bits")
@settings(max_examples=80)
def test_f_times_v_is_the_slack_matrix(instance, variant, plan):
    name, eps = variant
    listed = Factorization(build_protocol(instance, eps, name, plan))
    leaves = list(listed.leaves())
    f, v = fmpq_mat(len(listed.rows), len(leaves)), fmpq_mat(len(leaves), len(listed.columns))
    for k, leaf in enumerate(leaves):
        assert min(*leaf.alice.values(), *leaf.bob.values()) > 0
        for i, value in leaf.alice.items():
            f[i, k] = value
        for j, value in leaf.bob.items():
            v[k, j] = value
    product = (f * v).table()
    found = {
        (a.label, b.label): fraction(x)
        for a, row in zip(listed.rows, product)
        for b, x in zip(listed.columns, row)
    }
    assert found == brute_slacks(instance, eps, name == "uncapacitated")
    assert len({leaf.name for leaf in leaves}) == len(leaves)


@given(knapsacks(3), st.sampled_from(["banded", "paper"]), plans)
@settings(max_examples=15)
def test_rows_and_columns_computed_apart_multiply_to_the_slack(instance, name, plan):
    by_table = build_table_protocol(instance, "9/10", name, plan)
    protocol = by_table.protocol
    rows = {row.label: dict(factor_row(protocol, row)) for row in protocol.matrix.rows()}
    columns = {column.label: dict(factor_column(protocol, column)) for column in protocol.matrix.columns()}
    assert all(value > 0 for side in (*rows.values(), *columns.values()) for value in side.values())
    for (a, b), slack in brute_slacks(instance, "9/10").items():
        assert fraction(sum(value * columns[b].get(leaf, 0) for leaf, value in rows[a].items())) == slack
    assert len(set().union(*rows.values(), *columns.values())) <= exact_size(by_table).rank


@given(knapsacks(4), variants, plans)
@settings(max_examples=25)
def test_the_tree_computes_the_slack_in_expectation(instance, variant, plan):
    name, eps = variant
    tree = ProtocolTree(build_protocol(instance, eps, name, plan))
    for (a, b), slack in brute_slacks(instance, eps, name == "uncapacitated").items():
        assert fraction(tree.expected_output(a, b)) == slack
        p, q = tree.p_reach(a), tree.q_reach(b)
        assert sum(chance * q.get(leaf, 0) for leaf, chance in p.items()) == 1
        assert fraction(sum(chance * q.get(leaf, 0) * leaf.value for leaf, chance in p.items())) == slack
    if name != "uncapacitated":
        assert tree.bits <= exact_size(build_table_protocol(instance, eps, name, plan)).bits


def test_seeded_runs_repeat_and_average_to_the_slack():
    tree = ProtocolTree(build_protocol(Knapsack([3, 5, 7], 9)))
    runs = [tree.run("100", "011", seed) for seed in range(3000)]
    assert runs[7] == tree.run("100", "011", 7)
    assert all(output >= 0 and len(bits) <= tree.bits for bits, output in runs)
    assert len({output for _, output in runs}) > 1
    assert abs(sum(output for _, output in runs) / len(runs) - fmpq(31, 5)) < fmpq(1, 2)
    with pytest.raises(InputError, match="not an input of Alice"):
        tree.run("111", "011", 0)


@given(knapsacks(8), st.sampled_from(["banded", "paper"]), EPSILONS)
@settings(max_examples=20)
def test_the_formula_bounds_the_count(instance, name, eps):
    by_table = build_table_protocol(instance, eps, name, "bits")
    exact, bound = exact_size(by_table), bounded_size(by_table)
    assert exact.rank <= bound.rank and exact.depth <= bound.depth and exact.bits <= bound.bits
    if name == "banded":
        n, alpha = instance.n, 2 / (2 + Fraction(eps))
        assert exact.headers <= n * (n + 1) / (2 * (1 - alpha)) + 2 * (n + 1)


@given(knapsacks(), EPSILONS)
def test_the_paper_header_is_that_of_lemma_4(instance, eps):
    by_table, scaled = build_table_protocol(instance, eps, "paper", "bits"), instance.scaled
    delta = Fraction(eps) / (6 + 2 * Fraction(eps))
    for row in by_table.protocol.matrix.rows():
        header = by_table.table.header(by_table.header_number(row))
        (k, ell), inside = header.indices, [size for size, bit in zip(scaled.sizes, row.a) if bit]
        residual, scale = scaled.demand - sum(inside), (1 + delta) ** k
        remainder = scaled.demand - sum(size for size in inside if size >= residual)
        assert scale <= residual < (1 + delta) * scale
        assert (1 + ell * delta) * scale < remainder <= (1 + ell * delta) * scale + delta * scale
        assert header.threshold == math.ceil(scaled.demand - (1 + ell * delta) * scale)


def paper_header(sizes, demand, a):
    instance = Knapsack(sizes, demand)
    by_table = build_table_protocol(instance, "1/2", "paper", "bits")
    return by_table.table.header(by_table.header_number(CoverRow(instance, fmpq(4, 5), a)))


def test_lemma_4_needs_ell_minus_one():
    assert not [ell for ell in range(100) if 1 + Fraction(ell, 14) < 1]  # no ℓ ≥ 0 has Δ̃ < R = 1
    assert paper_header([1], 1, (0,)).indices == (0, -1)


def test_lemma_4_needs_its_threshold_rounded_up():
    header = paper_header([1], 1, (0,))
    unrounded = 1 - (1 + Fraction(header.indices[1], 14))
    assert unrounded == Fraction(1, 14) and header.threshold == 1
    assert math.floor(unrounded) <= 0  # rounded down, g would hold on A = ∅ too


def test_in_section_3_1_bob_has_the_last_term_and_not_the_middle_one():
    protocol = build_protocol(Knapsack([1, 1, 3, 3], 6), 0)
    rows = [row for row in protocol.matrix.rows() if row.label in ("1000", "0100")]
    (column,) = (column for column in protocol.matrix.columns() if column.label == "1011")
    (first, one), (second, other) = (transcript(protocol, row, column) for row in rows)
    assert first == second and first[1].name == "no"  # Bob cannot tell the two rows apart

    def part(products, name):
        return sum(p.alice * p.bob for p in products if p.leaf.rpartition("/")[2].startswith(name))

    assert {part(one, "small"), part(other, "small")} == {0, 1}  # s(S∩(A∖B))
    assert part(one, "surplus") == part(other, "surplus") == 1  # s(S∩B) − σ − U


def test_a_protocol_that_breaks_its_rules_is_named():
    matrix = cover_matrix(Knapsack([1, 1], 2), "1/2")
    x1, x2 = input_gates(2)
    for start, words in [
        (AliceSends(2, lambda row: 2, lambda _: Terms(())), "outside range"),
        (Game(x1 | x2, lambda row: row.a, lambda column: column.b, lambda _: Terms(())), "true on row"),
        (Game(x1 & x2, lambda row: row.a, lambda column: (0, 1), lambda _: Terms(())), "false on column"),
    ]:
        with pytest.raises(ProtocolError, match=words):
            list(Factorization(Protocol(matrix, start)).leaves())


def test_limits_name_the_way_forward():
    with pytest.raises(LimitError, match='protocol="banded"'):
        build_protocol(Knapsack([10**5000], 10**5000), "1/2", "paper")
    with pytest.raises(InputError, match="banded protocol takes ε = 0"):
        build_protocol(Knapsack([1], 1), 0, "paper")
    with pytest.raises(LimitError, match="use explain"):
        ProtocolTree(build_protocol(Knapsack([1] * 60, 30)))
