"""The answers of comparisons, against published results, Fourier–Motzkin elimination and cddlib."""

import json
import shlex

import pytest
from flint import fmpq

from kcproof import Generators, compare_formulations, prove_equal, prove_inside, read_model, solve_lp
from kcproof.claims.comparison import search
from kcproof.claims.comparison.task import RoundLimits
from kcproof.model.linear import LinearProgram, Variable
from tests.campaigns import comparisons, mutate_comparison, mutation
from tests.claims.comparison import oracles
from tests.claims.comparison.models import MODELS, lp
from tests.support import expected, fits_schema, needs_tool

ROWS = [row for row in expected(MODELS) if row["group"] == "comparison" and "large/" not in row["command"]]


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["command"])
def test_the_literature(cli, monkeypatch, row):
    monkeypatch.chdir(MODELS)
    ran = cli(*shlex.split(row["command"]), "--json")
    key, value = row["expected"].split("=")
    assert ran.json[key] == value
    assert ran.status == (1 if value == "refuted" else 0)


@pytest.mark.parametrize(("integer", "methods"), [(False, ("cone", "around")), (True, ("split", "excluded"))])
def test_random_pairs_by_elimination(integer, methods):
    seen = comparisons.campaign(40, 5, integer)
    assert all(seen[word] for word in ("equal", "subset", "superset", "incomparable", "defined", *methods))


@needs_tool("cddexec_gmp")
def test_random_pairs_by_cddlib():
    assert comparisons.campaign(15, 1, False, oracles.cdd_inclusions)["equal"] < 15


def test_no_accepted_mutant_is_false():
    own = mutate_comparison
    tried, passed = mutation.campaign(own.original, own.oracle, 400, 0, words=own.WORDS, moves=own.MOVES)
    assert 0 < passed.total() < tried.total() / 2


def test_the_objective_has_the_two_bounds():
    files = MODELS / "tsp_scf_5.lp", MODELS / "tsp_mtz_5.lp"
    result = compare_formulations(*files, keep="x*")
    objective = result.backward.objective
    bounds = []
    for file in files:
        program = read_model(file).program
        cost = {j: objective.coefficients.get(v.name, 0) for j, v in enumerate(program.variables)}
        posed = LinearProgram(program.variables, program.constraints, cost, maximize=objective.sense == "max")
        bounds.append(json.loads(solve_lp(posed).certificate.data)["claims"][0]["value"])
    assert bounds == [str(objective.bound), str(objective.reaches)]
    assert result.witness.amount == abs(objective.bound - objective.reaches) > 0
    assert result.certificate.data == compare_formulations(*files, keep="x*").certificate.data


INTERVAL = lp("x <= 3")
PIECES = "x - 2 z <= 1; x - {} z >= 0; z <= 1"


def test_a_convex_set_may_need_several_pieces():
    result = prove_equal(INTERVAL, lp(PIECES.format(1), integer="z"), keep="x", integer=True)
    assert result.verdict == "proved"
    assert b'"plane"' in result.certificate.data
    assert fits_schema(json.loads(result.certificate.data))


def test_a_narrow_gap_between_pieces_is_found():
    gapped = lp(PIECES.format("1000001/1000000"), integer="z")
    assert prove_equal(INTERVAL, gapped, keep="x")
    result = prove_inside(INTERVAL, gapped, keep="x", integer=True)
    assert 1 < result.witness.values["x"] < fmpq(1000001, 1000000)
    assert result.forward.objective is None  # it lies in the hull of the solutions
    assert fits_schema(json.loads(result.certificate.data))


def test_an_objective_separates_integer_points_that_the_relaxation_allows():
    loose = lp("x + y - z <= 1; 2 z <= 1; x <= 1; y <= 1; x + y - 4 z <= 2", integer="z")
    wide = lp("x + y - 2 z <= 1; 2 z <= 1; x <= 1; y <= 1", integer="z")
    result = prove_inside(lp("x <= 1; y <= 1"), wide, keep="x,y", integer=True)
    assert result.forward.objective.reaches > result.forward.objective.bound
    assert prove_equal(loose, wide, keep="x,y", integer=True)


def test_marks_on_kept_variables_count():
    whole = lp("x <= 3", integer="x")
    assert compare_formulations(whole, INTERVAL, integer=True).relation == "subset"
    assert compare_formulations(whole, INTERVAL).relation == "equal"
    implied = lp("x - a - 2 b = 0; a <= 1; b <= 1", integer="a b")
    assert prove_equal(implied, whole, integer=True)


def test_a_cut_needs_no_list_of_the_solutions():
    names = [f"x{j}" for j in range(40)]
    rows = "; ".join(["2 x0 + 2 x1 + 2 x2 <= 3", *(f"{name} <= 1" for name in names)])
    model, valid, invalid = (
        lp(rows + cut, integer=" ".join(names)) for cut in ("", "; x0 + x1 + x2 <= 1", "; x0 + x9 <= 1")
    )
    assert prove_equal(model, valid, integer=True)
    assert compare_formulations(model, valid).relation == "superset"
    assert prove_equal(model, invalid, integer=True).witness.values.keys() >= {"x0", "x9"}


def test_unbounded_integers_by_a_map():
    even, halves = lp("x - 2 k = 0", integer="k"), lp("x - 2 a - 4 b = 0", integer="a b")
    result = prove_equal(even, halves, keep="x", integer=True)
    assert result.verdict == "proved"
    assert result.backward.map == {"k": "a + 2 b"}
    assert prove_inside(even, lp("x - 4 k = 0", integer="k"), keep="x", integer=True).verdict == "refuted"


def test_lists_with_rays_and_lines():
    strip = Generators(2, [(0, 0), (1, 0)], lines=[(0, 1)])
    assert compare_formulations(lp("x <= 1; y >= 0"), strip, keep="x,y").relation == "subset"
    assert prove_inside(strip, lp("x <= 1; y >= 0"), keep="x,y").witness.values["y"] < 0
    assert compare_formulations(strip, Generators(2, [(0, 5), (1, 7)], [(0, 1), (0, -2)])).relation == "equal"


def test_an_empty_side():
    nothing = lp("2 x = 1", integer="x")
    result = compare_formulations(nothing, INTERVAL, integer=True)
    assert result.relation == "subset"
    assert "A has NO integer solution" in result.certificate.check.findings[0].headline
    assert compare_formulations(lp("x <= -1"), Generators(1, [])).relation == "equal"
    assert "no point at all" in prove_inside(INTERVAL, lp("x - w <= -1; w <= 0"), keep="x").witness.reason


def test_what_is_established_is_kept_when_the_work_runs_out(monkeypatch):
    monkeypatch.setattr(search, "LEVELS", (RoundLimits(0, 0, 1, 1, 1),))
    result = prove_equal(lp("x - w = 0; w <= 1"), lp("x <= 1"))
    assert (result.verdict, result.relation, result.forward.holds) == ("undecided", None, True)
    assert "open whether B lies inside A" in result.undecided
    assert result.certificate.verdict == "proved"
    assert not result


def test_an_unused_free_integer_does_not_hide_a_counterexample():
    free = Variable("w", None, None, True)
    a, b = (LinearProgram([Variable("x", integer=integer), free], []) for integer in (False, True))
    result = prove_inside(a, b, keep="x", integer=True)
    assert result.verdict == "refuted" and prove_inside(b, a, keep="x", integer=True)


def test_tiny_models_with_unbounded_integers_are_decided():
    seen = comparisons.unbounded_campaign(80, 0)
    assert seen.keys() == {"proved", "refuted"} and min(seen.values()) > 20
