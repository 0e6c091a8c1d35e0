"""The paper read literally, where it is wrong as written. Every function in `READINGS` must fail.

    kcproof fuzz tests/testing/errata.py:nonnegative_ell

Each has a repaired twin that differs in that one reading, and must pass.
"""

from bisect import bisect_right
from dataclasses import replace
from functools import partial
from itertools import compress, product
from operator import attrgetter

from kcproof import (
    AliceSends,
    BobSends,
    Facility,
    Game,
    Knapsack,
    LinearProgram,
    Term,
    Terms,
    Variable,
    cover_matrix,
    rational,
    threshold_circuit,
)
from kcproof.claims.formulation.formulating import formulate
from kcproof.covers.protocols.flow_paper import CASES, GAMMA, OTHER, SMALL, SPARE, paper_flow_protocol
from kcproof.covers.protocols.rules import Rule
from kcproof.covers.solve.algorithm import Cut, cut_of, run_algorithm
from kcproof.covers.solve.columns import ListedFactor
from kcproof.engines.lp.engine import solve
from kcproof.model.slack import items_of, slack

CASE_1, CASE_2 = CASES

# The formula for i* ∈ F2, read for i* ∈ F1: the sum over F1 keeps i*, and the constant is s_i* − αU.
KEPT = Rule("kept", "found", "", lambda _, i, row: row.f1[i] * row.capped[i], OTHER.bob)
WHOLE = replace(SPARE, alice=lambda _, i, row: row.sizes[i] - row.alpha * row.residual_demand)
SIMILARLY = replace(CASE_1, after_game=(OTHER, KEPT, GAMMA, WHOLE)), CASE_2

OPEN = replace(SMALL, bob=lambda _, i, column: 1 - column.y[i])
B_IS_OPEN = tuple(replace(c, after_no=tuple(OPEN if r is SMALL else r for r in c.after_no)) for c in CASES)


def weight(sizes, items, bits):
    return sum(sizes[i] for i in items if bits[i])


def split(sizes, small):
    """L and S, where S is the `small` smallest items."""
    order = sorted(range(len(sizes)), key=sizes.__getitem__)
    return order[small:], order[:small]


def count_small(row):
    return sum(size < row.residual_demand for size in row.sizes)


def others(items):
    """Σ s'_i (1 − a_i) b_i over `items`."""
    return [
        Term(f"other{i + 1}", lambda row, i=i: row.coefficients[i], lambda column, i=i: column.b[i])
        for i in items
    ]


def unused(items):
    """Σ s_i a_i (1 − b_i) over `items`."""
    return [
        Term(f"small{i + 1}", lambda row, i=i: row.sizes[i] * row.a[i], lambda column, i=i: 1 - column.b[i])
        for i in items
    ]


SPARE_TERM = Term("spare", lambda row: row.residual_demand - row.rhs, lambda column: 1)


def game(sizes, large, threshold):
    """The KW game on [s(L∩·) ≥ threshold], and the terms that follow it."""
    circuit = threshold_circuit([size * (i in large) for i, size in enumerate(sizes)], threshold, "items")

    def after(found):
        return Terms([*others(i for i in range(len(sizes)) if i != found), SPARE_TERM])

    return Game(circuit.output, attrgetter("a"), attrgetter("b"), after)


def after_no(sizes, large, small, beta):
    surplus = Term("surplus", lambda row: 1, lambda column: weight(sizes, small, column.b) - beta)
    margin = Term("margin", lambda row: beta - row.small_weight - row.rhs, lambda column: 1)
    return Terms([*others(large), *unused(small), surplus, margin])


def lemma_4(instance, eps, *, least_ell=-1, whole=lambda threshold: threshold.ceil()):
    if instance.scaled.scale > 1:
        return NotImplemented  # the lemma is about integers
    sizes, demand, delta = instance.sizes, instance.demand, eps / (6 + 2 * eps)
    many = int((instance.n + demand.p.bit_length() + 2) / delta)

    def after_k(small_count, k):
        (large, small), scale = split(sizes, small_count), (1 + delta) ** k

        def ell(row):
            return (((row.residual_demand + row.small_weight) / scale - 1) / delta).ceil() - 1 - least_ell

        def after_ell(message):
            bar = demand - (1 + (message + least_ell) * delta) * scale
            no = AliceSends(
                many,
                lambda row: (row.small_weight / (delta * scale)).floor(),
                lambda m: after_no(sizes, large, small, (m * delta + 1 - delta) * scale),
            )
            return BobSends(
                2,
                lambda column: weight(sizes, large, column.b) >= bar,
                lambda yes: game(sizes, large, whole(bar)) if yes else no,
            )

        return AliceSends(many, ell, after_ell)

    def exponent(row):
        return bisect_right(range(many), row.residual_demand, key=lambda k: (1 + delta) ** k) - 1

    return AliceSends(instance.n + 1, count_small, lambda c: AliceSends(many, exponent, partial(after_k, c)))


def nonnegative_ell(instance, eps):
    """Lemma 4: ℓ is "the unique nonnegative integer" of its inequality."""
    return lemma_4(instance, eps, least_ell=0)


def truncated_threshold(instance, eps):
    """Lemma 4: g is a truncation, so its threshold is an integer; here, the whole part of D − Δ̃."""
    return lemma_4(instance, eps, whole=lambda threshold: threshold.floor())


def overview(instance, eps, *, bob_alone=False):
    """Section 3.1, in which Alice sends U and σ exactly; one more term makes the slack that of S^ε."""
    sizes, demand, headers = instance.sizes, instance.demand, {}
    for row in cover_matrix(instance, eps).rows():
        headers.setdefault((row.residual_demand, row.small_weight), row)
    keys = list(headers)

    def after_header(number):
        (residual, sigma), likely = keys[number], headers[keys[number]]
        large, small = split(sizes, count_small(likely))
        threshold = demand - residual - sigma + rational(1) / instance.scaled.scale
        middle = unused(small)
        if bob_alone:  # he cannot see A, so he takes the first set with the same messages
            guess = [i for i in small if likely.a[i]]
            middle = [Term("middle", lambda row: 1, lambda c: sum(sizes[i] for i in guess if not c.b[i]))]
        last = Term("last", lambda row: 1, lambda column: weight(sizes, small, column.b) - sigma - residual)
        return BobSends(
            2,
            lambda column: weight(sizes, large, column.b) >= threshold,
            lambda yes: (
                game(sizes, large, threshold) if yes else Terms([*others(large), *middle, last, SPARE_TERM])
            ),
        )

    return AliceSends(
        len(keys), lambda row: keys.index((row.residual_demand, row.small_weight)), after_header
    )


def bob_computes_the_middle_term(instance, eps):
    """Section 3.1: Bob outputs s(S∩(A∖B)) "with all the information he has"."""
    return overview(instance, eps, bob_alone=True)


def section_4(instance: Facility, eps, cases=CASES):
    return paper_flow_protocol(instance, eps, "items", cases=cases)


def alice_outputs_gamma(instance: Facility, eps):
    """Section 4, Case 2: by "the same reasoning" Alice outputs γ; she cannot see z_j, and takes s'_j."""
    gamma = replace(GAMMA, alice=lambda _, j, row: row.capped[j])
    return section_4(instance, eps, (CASE_1, replace(CASE_2, after_game=(OTHER, gamma, SPARE))))


def f1_handled_similarly(instance: Facility, eps):
    """Section 4: the formula for i* ∈ F2, read for i* ∈ F1. The sum over F1 keeps i*, beside s_i* − αU."""
    return section_4(instance, eps, SIMILARLY)


def b_is_the_open_set(instance: Facility, eps):
    """Section 4: B in s(S∩(A∖B)) is the set of open facilities."""
    return section_4(instance, eps, B_IS_OPEN)


def section_5(instance, eps, x, threshold=None):
    """Test the one set A; if x passes, round it as well as anyone can, to an optimal solution."""
    alpha, sizes = 2 / (2 + eps), instance.sizes
    a = [value >= (threshold or alpha / 2) for value in x]
    residual = instance.demand - sum(compress(sizes, a))
    left = sum(min(size, residual) * value for size, value, inside in zip(sizes, x, a) if not inside)
    if residual > 0 and left < alpha * residual:
        return items_of(a)
    feasible = (b for b in product((0, 1), repeat=instance.n) if sum(compress(sizes, b)) >= instance.demand)
    return items_of(min(feasible, key=lambda b: sum(compress(instance.costs, b))))


def threshold_one_half(instance, eps, x):
    """Section 5: A = {i : x_i ≥ 1/2} gives the guarantee 2 + ε."""
    return section_5(instance, eps, x, rational("1/2"))


def algorithm_1(instance, eps, *, equal=False):
    """The cover formulation, after an assertion on the value of Algorithm 1 with F = S and V = I.

    The value is no protocol, formulation or rounding, so the function states the claim itself.
    """
    n, matrix = instance.n, cover_matrix(instance, eps)
    columns, covers = list(matrix.columns()), [cut_of(row) for row in matrix.rows()]
    signs = [Cut(i, {i: rational(1)}, rational(0)) for i in range(n)]
    ones = dict.fromkeys(range(n), rational(1))
    free = LinearProgram(tuple(Variable(f"x{i + 1}", None) for i in range(n)), (), ones)
    factor = ListedFactor(
        lambda row: {c.label: c.b[row] if isinstance(row, int) else slack(row, c) for c in columns}
    )
    run = run_algorithm(
        free, factor, lambda x: next((cut for cut in covers if cut.slack(x) < 0), None), start=signs
    )
    relaxation = formulate(Knapsack(instance.sizes, instance.demand, [1] * n), eps, kind="cover")
    value, least = run.values[-1], solve(relaxation).value
    most = least if equal else min(sum(column.b) for column in columns)
    assert value <= most, f"Algorithm 1 returns {value}, above {most}"
    return relaxation


def algorithm_1_solves_the_relaxation(instance, eps):
    """Section 5: Algorithm 1 solves min{cx : Ax ≥ b}."""
    return algorithm_1(instance, eps, equal=True)


READINGS = {
    nonnegative_ell: lemma_4,
    truncated_threshold: lemma_4,
    bob_computes_the_middle_term: overview,
    alice_outputs_gamma: section_4,
    f1_handled_similarly: section_4,
    b_is_the_open_set: section_4,
    threshold_one_half: section_5,
    algorithm_1_solves_the_relaxation: algorithm_1,
}
"""Each literal reading, and its repaired twin."""
