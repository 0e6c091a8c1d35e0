"""Separation, rounding and the certified answer, against brute force and the published optima."""

import json
import subprocess
from fractions import Fraction
from itertools import pairwise

import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from kcproof.covers.solve.algorithm import cut_of
from kcproof.covers.solve.instance_claim import solve_instance
from kcproof.covers.solve.instances import STARTS, starting_program
from kcproof.covers.solve.rounding import dominated_combination
from kcproof.covers.solve.separation import SEPARATIONS, by_enumeration, by_table, violated_row, worst_set
from kcproof.engines.lp.engine import solve
from kcproof.model.errors import InputError, LimitError
from kcproof.model.instances import Knapsack, epsilon, weakening
from kcproof.model.slack import slack_matrix
from tests.covers.solve.oracles import optimum, priced_facilities, priced_knapsacks
from tests.report.test_vipr import verify
from tests.small import EPSILONS
from tests.support import DATA, ROOT, expected, fits_schema, needs_data, needs_tool

CAMP, DEPOTS = ROOT / "certificates" / "camp.json", ROOT / "certificates" / "depots.json"
LEVELS = st.sampled_from(["explicit", "gates", "schema"])


def size_of(instance, items):
    return sum(instance.sizes[item - 1] for item in items)


@settings(max_examples=80)
@given(
    priced_knapsacks(), EPSILONS | st.just(0), st.sampled_from(SEPARATIONS), st.sampled_from(STARTS), LEVELS
)
def test_knapsack_against_brute_force(instance, eps, separation, start, level):
    solved = solve_instance(instance, eps, separation=separation, start=start, level=level)
    answer, factor = solved.answer, 2 + epsilon(eps)
    assert solved.verdict == "proved"
    assert answer.lower_bound <= optimum(instance) <= answer.cost <= factor * answer.lower_bound
    assert answer.cost == sum(instance.costs[item - 1] for item in answer.chosen)
    surplus = size_of(instance, answer.chosen) - instance.demand
    assert 0 <= surplus < min(instance.sizes[item - 1] for item in answer.chosen)
    assert all(before <= after for before, after in pairwise(answer.bounds))
    assert answer.equations <= instance.n + answer.rank


@settings(max_examples=50)
@given(priced_facilities(), EPSILONS, st.sampled_from(SEPARATIONS), LEVELS)
def test_facility_location_against_brute_force(instance, eps, separation, level):
    answer = solve_instance(instance, eps, separation=separation, level=level).answer
    assert answer.lower_bound <= optimum(instance) <= answer.cost <= (2 + epsilon(eps)) * answer.lower_bound
    served = dict(zip(answer.chosen, answer.served))
    assert sum(served.values()) == instance.demand
    assert all(0 < z <= instance.sizes[i - 1] for i, z in served.items())
    costs = (instance.opening_costs[i - 1] + instance.unit_costs[i - 1] * z for i, z in served.items())
    assert answer.cost == sum(costs)


def points(count):
    return st.lists(st.integers(0, 12).map(lambda k: fmpq(k, 12)), min_size=count, max_size=count)


@settings(max_examples=100)
@given(priced_knapsacks(5) | priced_facilities(3), EPSILONS, st.data())
def test_exact_separation_finds_a_violated_row_if_there_is_one(instance, eps, data):
    x, alpha = data.draw(points(len(starting_program(instance).variables))), weakening(epsilon(eps))
    violated = any(cut_of(row).slack(x) < 0 for row in slack_matrix(instance, eps).rows())
    for search in (by_enumeration, by_table):
        row = violated_row(instance, alpha, x, worst_set(instance, alpha, x, search))
        assert (row is not None) == violated and (row is None or cut_of(row).slack(x) < 0)


@settings(max_examples=100)
@given(priced_knapsacks(), EPSILONS, st.data())
def test_the_combination_is_convex_feasible_and_dominated(instance, eps, data):
    alpha = weakening(epsilon(eps))
    x = [value * alpha * fmpq(6, 11) for value in data.draw(points(instance.n))]  # mostly below α/2
    try:
        combination = dominated_combination(instance, alpha, x)
    except InputError:
        assert any(cut_of(row).slack(x) < 0 for row in slack_matrix(instance, eps).rows())
        return
    sets = [(weight, {*combination.common, *items}) for weight, items in combination.parts]
    assert sum(weight for weight, _ in sets) == 1 and len(sets) <= instance.n + 1
    assert all(weight > 0 and size_of(instance, items) >= instance.demand for weight, items in sets)
    for i, value in enumerate(x, 1):
        assert sum(weight for weight, items in sets if i in items) <= 2 * value / alpha


@pytest.mark.parametrize("demand", [10, 10**6, 10**40])
def test_the_family_where_the_basic_gap_is_the_demand(demand):
    instance = Knapsack([demand - 1, demand], demand, [0, 1])
    assert solve(starting_program(instance)).value == fmpq(1, demand)
    answer = solve_instance(instance).answer
    assert (answer.lower_bound, answer.cost) == (fmpq(4, 5), 1)


@pytest.mark.parametrize("n", [3, 6, 12])
def test_the_family_where_the_cover_gap_tends_to_two(n):
    """Two items are needed, and x = 1/(n − 1) everywhere meets every cover inequality."""
    answer = solve_instance(Knapsack([999] * n, 1000, [1] * n), 0, separation="exact", level="schema").answer
    assert answer.cost == 2 and answer.ratio == 2 - fmpq(2, n)


def public(kind, column):
    cases = [case for case in expected(kind) if case.get("customers", "1") == "1"]
    small = [case for case in cases if int(case.get("n") or case["facilities"]) <= 1000]
    return [pytest.param(kind, case, case[column], id=f"{case['file']}-{k}") for k, case in enumerate(small)]


@needs_data
@pytest.mark.parametrize(
    ("kind", "case", "best"), [*public("knapsack", "cover_min_cost"), *public("facility", "min_cost")]
)
def test_published_optima(cli, kind, case, best):
    """The files with more than 1,000 items are held against their optima in the benchmark."""
    named = ("--instance", case["instance"]) if case["layout"] == "pisinger_csv" else ()
    answer = cli("solve", DATA / kind / case["file"], *named, "--level", "schema", "--json").json
    bound, cost = Fraction(answer["lower_bound"]), Fraction(answer["cost"])
    assert answer["verdict"] == "proved" and bound <= cost <= Fraction(5, 2) * bound
    if best != "unknown":
        rounding = Fraction(kind == "facility", 10**6)
        assert bound - rounding <= Fraction(best) <= cost + rounding
        if kind == "knapsack":
            assert (
                Fraction(answer["profit"]) <= Fraction(case["max_profit"]) <= Fraction(answer["upper_bound"])
            )


@pytest.mark.parametrize("source", [CAMP, DEPOTS])
def test_the_certificate_checks_fits_the_schema_and_exports(cli, tmp_path, source):
    answer = cli("solve", source, "-o", "c.json", "--write-model", "m.lp", "--json").json
    cli("solve", source, "-o", "again.json")
    assert (tmp_path / "c.json").read_bytes() == (tmp_path / "again.json").read_bytes()
    assert cli("check", "c.json").status == 0 and fits_schema(json.loads((tmp_path / "c.json").read_bytes()))
    assert cli("export", "c.json", "--vipr", "c.vipr").status == 0
    assert verify((tmp_path / "c.vipr").read_text()) == (answer["lower_bound"], "inf")
    assert cli("lp", "m.lp", "--json").json["objective"] == answer["lower_bound"]


@needs_tool("viprchk")
def test_viprchk_accepts_the_bound(cli):
    cli("solve", CAMP, "-o", "c.json")
    cli("export", "c.json", "--vipr", "c.vipr")
    assert b"Successfully verified" in subprocess.run(["viprchk", "c.vipr"], capture_output=True).stdout


def test_a_bound_that_needs_the_equations_is_not_exported(cli, tmp_path):
    instance = ("--sizes", "5,6,6,16", "--demand", 32, "--costs", "17,6,19,9")
    cli("solve", *instance, "--separation", "exact", "--start", "nonnegativity", "-o", "c.json")
    ran = cli("export", "c.json", "--vipr", "c.vipr")
    assert ran.status == 2 and "as equations" in ran.err and not (tmp_path / "c.vipr").exists()


def test_the_answer_is_in_the_users_terms(cli, tmp_path):
    (tmp_path / "max.txt").write_text("3 10\n10 5\n7 6\n9 5\n")
    assert "Packed items (2 of 3): 1, 3\nProfit: 19" in cli("solve", "max.txt").out
    assert "Open facilities" in cli("solve", DEPOTS).out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("--sizes", "1,2", "--demand", 2), "give --costs"),
        ((DEPOTS, "--start", "nonnegativity"), "only a knapsack"),
        ((CAMP, "--write-model", "m.ine"), ".mps"),
        ((CAMP, "--write-model", "m.lp", "-o", "m.lp"), "are the same file"),
    ],
)
def test_refusals(cli, tmp_path, arguments, cause):
    ran = cli("solve", *arguments)
    assert ran.status == 2 and cause in ran.err and not list(tmp_path.iterdir())


def test_exact_separation_past_its_limit_names_the_other():
    with pytest.raises(LimitError, match='separation="pseudo"'):
        solve_instance(Knapsack([10**9 + i for i in range(40)], 10**10, [1] * 40), separation="exact")
