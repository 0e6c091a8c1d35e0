"""The strategies build valid values, reach the edge cases, and shrink to the least value."""

import random
from collections import Counter
from itertools import compress

import pytest
from hypothesis import find, given, settings
from hypothesis import strategies as st

import kcproof.testing as kt
from kcproof import Facility, InputError, Knapsack, rational
from kcproof.testing import recipes
from kcproof.testing.edges import EDGES, edge_cases

HALF = rational("1/2")


def least(strategy, condition=lambda value: True):
    return find(strategy, condition, settings=settings(max_examples=300), random=random.Random(0))


def test_the_public_names():
    assert sorted(kt.__all__) == [
        *("Coverage", "Failure", "FuzzResult", "SweepResult"),
        *("assert_between", "assert_computes", "assert_cuts", "assert_equal", "assert_facet"),
        *("assert_factorizes", "assert_gap", "assert_hull", "assert_ideal", "assert_inside"),
        *("assert_optimum", "assert_rounds"),
        *("assert_separates", "assert_sharp", "assert_valid", "breakpoints", "circuits", "demands"),
        *("digraphs", "epsilons", "facilities", "facility_tuples", "family_data", "feasible_sets"),
        *("fractional_solutions", "fuzz", "graphs", "infeasible_sets", "knapsacks", "sweep"),
    ]
    assert all(getattr(kt, name).__doc__ for name in kt.__all__)


@given(kt.knapsacks(12), kt.epsilons(zero=True), st.data())
def test_sets_are_infeasible_and_feasible(instance, eps, data):
    row, column = data.draw(kt.infeasible_sets(instance, eps)), data.draw(kt.feasible_sets(instance))
    inside, held = (sum(compress(instance.sizes, bits)) for bits in (row.a, column.b))
    assert inside < instance.demand <= held and 0 <= eps < 1
    assert row.rhs == 2 / (2 + eps) * (instance.demand - inside)


@given(kt.facilities(costs=True, whole=True), st.data())
def test_every_flow_meets_every_flow_cover(instance, data):
    row, column = data.draw(kt.facility_tuples(instance, 0)), data.draw(kt.fractional_solutions(instance))
    assert instance.has_costs and instance.scaled.scale == 1 and min(instance.sizes) > 0
    assert {a + f1 + f2 for a, f1, f2 in zip(row.a, row.f1, row.f2)} == {1}
    assert sum(column.z) == instance.demand
    assert sum(c * x for c, x in zip(row.coefficients, column.point)) >= row.residual_demand


@given(kt.circuits(4, 7))
def test_circuits_keep_their_bounds(circuit):
    assert circuit.n <= 4 and circuit.size <= 7
    assert circuit.evaluate([1] * circuit.n) and not circuit.evaluate([0] * circuit.n)


def test_the_least_values():
    assert least(kt.knapsacks()) == Knapsack([1], 1)
    assert least(kt.facilities()) == Facility([1], 1)
    assert least(kt.knapsacks(), lambda instance: instance.n > 2) == Knapsack([1, 1, 1], 1)
    assert least(kt.epsilons()) == HALF
    assert least(kt.circuits()).output.label == "x1"


def test_rare_values_are_reached():
    assert least(kt.epsilons(zero=True), lambda eps: eps == 0) == 0
    flows = kt.fractional_solutions(Facility([2, 2, 2], 3))
    assert least(flows, lambda column: column.label.count("p") > 1).label.count("p") == 2
    assert "i" in least(flows, lambda column: "i" in column.label).label


def test_each_edge_case_is_common():
    pick = random.Random(0).randint
    seen = Counter(edge for _ in range(400) for edge in edge_cases(recipes.knapsack(pick, 6, HALF), HALF))
    assert [edge for edge in EDGES if seen[edge] < 15] == []


@pytest.mark.parametrize(
    ("sizes", "demand", "edges"),
    [
        ([1], 1, {"U = 1", "a size equal to U", "s(B) = D", "D = Σs"}),
        ([9, 9], 4, {"tied sizes", "a size above D"}),
        ([0, "7/2"], 2, {"a size 0", "fractions", "a size above D"}),
        ([100, 101], 50, {"near-tied sizes", "a size above D"}),
        ([10, 30, 90], 5, {"exponential sizes", "a size above D"}),
        ([5, 5], 6, {"U = 1", "tied sizes", "no large item", "R at a band's edge"}),
    ],
)
def test_edge_cases_are_named(sizes, demand, edges):
    assert set(edge_cases(Knapsack(sizes, demand), HALF)) == edges


def test_points_lie_in_the_basic_relaxation():
    pick = random.Random(0).randint
    for _ in range(200):
        instance = recipes.facility(pick, 4, HALF)
        point = recipes.relaxed_point(pick, instance, HALF)
        shares, y = point[: instance.n], point[instance.n :]
        assert sum(shares) == 1 and all(0 <= value <= 1 for value in point)
        assert all(instance.demand * x <= size * open_ for x, size, open_ in zip(shares, instance.sizes, y))


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: kt.knapsacks(0), "max_items is 0"),
        (lambda: kt.circuits(max_gates=-1), "max_gates is -1"),
        (lambda: kt.feasible_sets(kt.knapsacks()), "draw the instance first"),
        (lambda: kt.facility_tuples(Knapsack([1], 1)), "takes one Facility"),
        (lambda: kt.infeasible_sets(Knapsack([1], 1), 0.5), "is a float"),
    ],
)
def test_bad_arguments(make, words):
    with pytest.raises(InputError, match=words):
        make()
