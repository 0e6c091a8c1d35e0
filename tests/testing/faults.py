"""Seeded faults: constructions with one slip each. Every function in `FAULTS` must fail.

    kcproof fuzz tests.testing.faults:band_too_wide

Each has a sound twin that differs in that one slip, and must pass.
"""

from dataclasses import replace
from itertools import compress

from kcproof import (
    AliceSends,
    BobSends,
    Constraint,
    Facility,
    Gate,
    LinearProgram,
    Terms,
    Variable,
    cover_matrix,
    input_gates,
    rational,
)
from kcproof.covers.protocols.flow_paper import CASES, UNUSED, paper_flow_protocol
from kcproof.covers.protocols.headers import PaperTable
from kcproof.covers.protocols.knapsack import CoverProtocol
from kcproof.model.slack import items_of
from tests.testing.errata import after_no, count_small, game, section_4, split, weight


def banded(instance, eps, *, slip=None):
    """The banded protocol, with bands of R that start at the least U of their zone."""
    sizes, demand, alpha = instance.sizes, instance.demand, 2 / (2 + eps)
    unit = rational(1) / (1 if slip == "unit" else instance.scaled.scale)

    def after_zone(small_count):
        large, small = split(sizes, small_count)
        least = max((sizes[i] for i in small), default=0) + unit
        reach = min([demand, *(sizes[i] for i in large)]) if slip == "reach" else least
        width = (((1 - alpha) * reach / unit).floor() + 1 + (slip == "width")) * unit

        def after_band(band):
            beta = least + band * width
            threshold = demand - beta + unit * {"low": 0, "high": 2}.get(slip, 1)

            def answer(column):
                held = weight(sizes, large, column.b)
                return float(held) >= float(threshold) if slip == "float" else held >= threshold

            def branch(yes):
                if yes:
                    return game(sizes, large, threshold)
                terms = after_no(sizes, large, small, beta).terms
                return Terms([t for t in terms if slip != "term" or not t.name.startswith("small")])

            return BobSends(2, answer, branch)

        def band(row):
            return max(0, ((row.residual_demand + row.small_weight - least) / width).floor())

        return AliceSends(instance.scaled.demand + 1, band, after_band)

    return AliceSends(instance.n + 1, count_small, after_zone)


def band_too_wide(instance, eps):
    """The width is ⌊(1−α)u⌋ + 2."""
    return banded(instance, eps, slip="width")


def band_by_the_largest_u(instance, eps):
    """The width comes from the largest U of the zone, not the least."""
    return banded(instance, eps, slip="reach")


def threshold_too_low(instance, eps):
    """T = D − β."""
    return banded(instance, eps, slip="low")


def threshold_too_high(instance, eps):
    """T = D − β + 2."""
    return banded(instance, eps, slip="high")


def small_items_forgotten(instance, eps):
    """The terms s_i a_i (1 − b_i) are missing."""
    return banded(instance, eps, slip="term")


def fractions_not_scaled(instance, eps):
    """Sizes are taken to differ by at least 1."""
    return banded(instance, eps, slip="unit")


def bob_compares_floats(instance, eps):
    """Bob rounds both sides of s(L∩B) ≥ T to doubles."""
    return banded(instance, eps, slip="float")


def powers(instance, eps, delta=None):
    return CoverProtocol(instance, eps, PaperTable(instance.scaled, eps, delta), "items").protocol


def delta_too_large(instance, eps):
    """δ = ε/4 in Lemma 4, not ε/(6 + 2ε)."""
    return powers(instance, eps, eps / 4)


def idle_facilities_forgotten(instance: Facility, eps):
    """No term pays for a facility that is open and serves nothing."""
    return paper_flow_protocol(instance, eps, "items", always=())


def partial_facility_taken_as_full(instance: Facility, eps):
    """The term s_j − z_j of a small, partly used facility is missing."""
    first, second = CASES
    after = tuple(rule for rule in first.after_no if rule is not UNUSED)
    return section_4(instance, eps, (replace(first, after_no=after), second))


def branching(weights, threshold, *, key=lambda rest: rest, done=lambda rest: rest <= 0):
    """Take or leave each item in turn, sharing the gates that have the same `key`."""
    x, gates = input_gates(len(weights)), {}

    def gate(i, rest):
        if done(rest) or i == len(weights):
            return Gate("true" if done(rest) else "false")
        if (i, key(rest)) not in gates:
            gates[i, key(rest)] = x[i] & gate(i + 1, rest - weights[i]) | gate(i + 1, rest)
        return gates[i, key(rest)]

    return gate(0, threshold)


def strict_inequality(weights, threshold):
    """It computes Σ w_i x_i > threshold."""
    return branching(weights, threshold, done=lambda rest: rest < 0)


def gates_shared_by_one_byte(weights, threshold):
    """Gates are shared when their thresholds agree modulo 256."""
    return branching(weights, threshold, key=lambda rest: rest % 256)


def covers(instance, eps, *, keep=lambda row: True, side=lambda row: row.rhs):
    rows = (row for row in cover_matrix(instance, eps).rows() if keep(row))
    return LinearProgram(
        [Variable(f"x{i + 1}", 0, 1) for i in range(instance.n)],
        [Constraint(f"cover{row.label}", dict(enumerate(row.coefficients)), side(row)) for row in rows],
    )


def only_maximal_sets(instance, eps):
    """Only the covers of the sets A to which no item can be added."""

    def maximal(row):
        return all(inside or size >= row.residual_demand for inside, size in zip(row.a, row.sizes))

    return covers(instance, eps, keep=maximal)


def only_sets_of_two(instance, eps):
    """Only the covers with |A| ≤ 2."""
    return covers(instance, eps, keep=lambda row: sum(row.a) <= 2)


def side_rounded_up(instance, eps):
    """The right-hand side is ⌈αU⌉, which is valid only for whole sizes."""
    return covers(instance, eps, side=lambda row: row.rhs.ceil())


def greedy(instance, eps, x, *, price=None):
    """Open A, then others by rising c_i + f_i/s'_i; a knapsack has no c_i."""
    alpha, sizes, n, flow = 2 / (2 + eps), instance.sizes, instance.n, isinstance(instance, Facility)
    fixed, unit = (instance.opening_costs, instance.unit_costs) if flow else (instance.costs, [0] * n)
    z = [instance.demand * share for share in x[:n]] if flow else [s * value for s, value in zip(sizes, x)]
    chosen = [bool(size) and z[i] >= alpha / 2 * size for i, size in enumerate(sizes)]
    residual = missing = instance.demand - sum(compress(sizes, chosen))
    rest = [i for i in range(n) if residual > 0 and sizes[i] and not chosen[i]]
    if sum(min(min(sizes[i], residual) * x[i - n], z[i]) for i in rest) < alpha * residual:
        return items_of(chosen)
    price = price or (lambda c, f, s, residual: c + f / min(s, residual))
    for i in sorted(rest, key=lambda i: price(unit[i], fixed[i], sizes[i], residual)):
        chosen[i], missing = missing > 0, missing - sizes[i]
    return items_of(chosen)


def greedy_flow(instance: Facility, eps, x):
    return greedy(instance, eps, x)


def greedy_on_uncapped_sizes(instance, eps, x):
    """Items are ranked by cost over s_i, not over s'_i."""
    return greedy(instance, eps, x, price=lambda c, f, s, residual: f / s)


def greedy_without_unit_costs(instance: Facility, eps, x):
    """Facilities are ranked by their opening costs alone."""
    return greedy(instance, eps, x, price=lambda c, f, s, residual: f / min(s, residual))


FAULTS = {
    band_too_wide: banded,
    band_by_the_largest_u: banded,
    threshold_too_low: banded,
    threshold_too_high: banded,
    small_items_forgotten: banded,
    fractions_not_scaled: banded,
    bob_compares_floats: banded,
    delta_too_large: powers,
    idle_facilities_forgotten: section_4,
    partial_facility_taken_as_full: section_4,
    strict_inequality: branching,
    gates_shared_by_one_byte: branching,
    only_maximal_sets: covers,
    only_sets_of_two: covers,
    side_rounded_up: covers,
    greedy_on_uncapped_sizes: greedy,
    greedy_without_unit_costs: greedy_flow,
}
"""Each fault, and its sound twin."""
