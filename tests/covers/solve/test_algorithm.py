"""Algorithm 1 solves the true LP(I), with independent equations, whatever gives the rows of F."""

import json
from collections import defaultdict

import pytest
from flint import fmpq, fmpq_mat
from hypothesis import example, given, settings
from hypothesis import strategies as st

from kcproof.covers.factorization.claim import factorization_claim
from kcproof.covers.protocols.catalogue import build_protocol
from kcproof.covers.protocols.factors import factor_row
from kcproof.covers.solve.algorithm import Cut, cut_of, run_algorithm, with_cuts
from kcproof.covers.solve.columns import ListedFactor, ProtocolFactor
from kcproof.covers.solve.cone import BlockCone
from kcproof.covers.solve.instance_claim import AlgorithmPlan, certified_factor, solve_instance
from kcproof.covers.solve.instances import STARTS
from kcproof.covers.solve.separation import separator
from kcproof.engines.lp.engine import solve
from kcproof.model.errors import InputError, UndecidedError
from kcproof.model.instances import Knapsack
from kcproof.model.linear import LinearProgram, Variable
from kcproof.model.slack import CoverRow, slack_matrix
from tests.covers.solve.oracles import full_value, optimum, priced_facilities, priced_knapsacks
from tests.small import EPSILONS

ONE, ZERO = fmpq(1), fmpq(0)
# Their cuts share a header, and as equations they give a higher bound than as inequalities.
SHARING = [Knapsack([5, 6, 6, 16], 32, [17, 6, 19, 9]), Knapsack([30, 3, 26, 5], 63, [16, 1, 19, 8])]


def run_exactly(instance, eps, factor, start):
    return AlgorithmPlan(instance, eps, "exact", start).iterate(factor)


def rows_of(built):
    """Each row of the certified F, in full."""
    if built.leaves is None:
        return lambda row: dict(factor_row(built.protocol, row))
    rows = defaultdict(dict)
    for leaf in built.leaves:
        for k, value in leaf.alice.items():
            rows[built.rows[k]][leaf.name] = value
    return lambda row: rows[row.label]


def agrees_with_all_columns(instance, eps, protocol, level, start):
    built = factorization_claim(instance, eps, protocol, level)
    run, entries = run_exactly(instance, eps, certified_factor(built), start), rows_of(built)
    assert list(run.values) == [
        full_value(run.program, entries, run.cuts[:k]) for k in range(len(run.values))
    ]
    square = [
        [(entries(cut.row) if isinstance(p, str) else cut.coefficients).get(p, 0) for p in run.pivots]
        for cut in run.cuts
    ]
    assert not square or fmpq_mat(square).det() != 0
    return run


@given(
    priced_knapsacks(4),
    EPSILONS,
    st.sampled_from(["banded", "paper"]),
    st.sampled_from(["explicit", "gates", "schema"]),
    st.sampled_from(STARTS),
)
@example(SHARING[0], "1/2", "banded", "gates", "nonnegativity")
@example(SHARING[1], "1/2", "banded", "schema", "nonnegativity")
def test_every_iteration_equals_the_lp_with_all_its_columns(instance, eps, protocol, level, start):
    agrees_with_all_columns(instance, eps, protocol, level, start)


@settings(max_examples=20)
@given(priced_facilities(3), EPSILONS, st.sampled_from(["explicit", "gates"]))
def test_the_same_for_facility_location(instance, eps, level):
    agrees_with_all_columns(instance, eps, "banded", level, "relaxation")


@pytest.mark.parametrize("instance", SHARING)
def test_it_is_not_a_cutting_plane_loop(instance):
    run = agrees_with_all_columns(instance, "1/2", "banded", "explicit", "nonnegativity")
    assert solve(with_cuts(run.program, run.cuts)).value < run.values[-1] <= optimum(instance)
    solved = solve_instance(instance, separation="exact", start="nonnegativity", level="explicit")
    assert solved.verdict == "proved" and solved.answer.lower_bound == run.values[-1]
    assert any(u.startswith("-") for u in json.loads(solved.certificate.data)["claims"][1]["duals"][1::2])


@settings(max_examples=25)
@given(priced_knapsacks(4), st.sampled_from(["items", "bits"]), st.booleans(), st.data())
def test_the_walk_spans_the_cone_of_all_columns(instance, plan, alike_ends, data):
    protocol = build_protocol(instance, "9/10", "banded", plan)
    factor, rows = ProtocolFactor(protocol, alike_ends), list(slack_matrix(instance, "9/10").rows())
    block = factor.block(data.draw(st.sampled_from(rows)))
    rows = [row for row in rows if factor.block(row) == block]
    full = [dict(factor_row(protocol, row)) for row in rows]
    cone = BlockCone(range(len(rows)), factor.columns(rows))
    for column in {tuple(ONE * row.get(leaf, 0) for row in full) for leaf in set().union(*full)}:
        assert cone.contains(column)
    for column in cone.complete():
        assert column.entries == {k: row[column.leaf] for k, row in enumerate(full) if column.leaf in row}


def test_columns_past_the_budget_are_undecided():
    instance = SHARING[0]
    factor = ProtocolFactor(build_protocol(instance), budget=40)
    with pytest.raises(UndecidedError, match="more than 40 steps"):
        run_exactly(instance, "1/2", factor, "nonnegativity")


def test_cuts_past_the_budget_are_undecided(cli):
    ran = cli("solve", "--sizes", "99,100", "--costs", "0,1", "--demand", 100, "--max-cuts", 0, "--json")
    assert ran.status == 3 and ran.json["verdict"] == "undecided" and "limit of 0 cuts" in ran.out


QUADRANT = [Cut(1, {0: ONE}, ZERO), Cut(2, {1: ONE}, ZERO), Cut(3, {0: ONE, 1: ONE}, ONE)]
PLANE = LinearProgram((Variable("x1", None), Variable("x2", None)), (), {0: ONE, 1: ONE})


def first_violated(x):
    return next((cut for cut in QUADRANT if cut.slack(x) < 0), None)


def test_erratum_the_value_may_exceed_the_minimum_over_the_inequalities():
    """The one solution (1, 1) has slack 1 in each row, so F = (1, 1, 1)ᵀ and r = 1."""
    run = run_algorithm(PLANE, ListedFactor(lambda row: {"y": 1}), first_violated, start=QUADRANT[:2])
    assert (run.values[-1], solve(with_cuts(PLANE, QUADRANT)).value) == (2, 1)
    assert run.equations == 3 == len(PLANE.variables) + 1


def test_erratum_the_threshold_one_half_is_too_high():
    instance, alpha, x = Knapsack([99, 100], 100, [0, 1]), fmpq(4, 5), (fmpq(49, 100), fmpq(63, 200))
    as_written = CoverRow(instance, alpha, tuple(int(value >= fmpq(1, 2)) for value in x))
    assert cut_of(as_written).slack(x) >= 0 and optimum(instance) > 3 * x[1]
    assert separator(instance, alpha, "pseudo")(x).label == "10"


@pytest.mark.parametrize(
    ("entries", "separate", "start", "cause"),
    [
        ({"y": -1}, first_violated, QUADRANT[:2], "negative entry"),
        ({"y": 1}, lambda x: QUADRANT[0], QUADRANT[:2], "does not violate"),
        ({"y": 1}, first_violated, [], "unbounded"),
    ],
)
def test_wrong_ingredients_are_named(entries, separate, start, cause):
    with pytest.raises(InputError, match=cause):
        run_algorithm(PLANE, ListedFactor(lambda row: entries), separate, start=start)
