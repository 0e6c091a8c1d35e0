"""Programs with several rows, against brute force and GLPK."""

import json
import re
import subprocess
from dataclasses import replace
from fractions import Fraction
from itertools import product

from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from kcproof.covers.solve.program_claim import solve_program
from kcproof.engines.lp.engine import solve
from tests.covers.solve.oracles import meets, program_optimum
from tests.engines.lp.programs import build
from tests.report.test_vipr import verify
from tests.support import DATA, fits_schema, needs_data, needs_tool

P0033 = DATA / "lp" / "mps" / "p0033.mps"


def binary(rows, objective, **fields):
    program = build([(0, 1)] * len(objective), rows, objective, **fields)
    return replace(program, variables=tuple(replace(v, integer=True) for v in program.variables))


@st.composite
def programs(draw, least):
    n = draw(st.integers(1, 5))
    vector, rows = st.lists(st.integers(least, 12), min_size=n, max_size=n), []
    for a in draw(st.lists(vector, min_size=1, max_size=3)):
        side = draw(st.integers(sum(v for v in a if v < 0), sum(v for v in a if v > 0)))
        sides = [(side, None), (None, side), (side, side + 2)] if least else [(side, None)]
        rows.append((a, *draw(st.sampled_from(sides))))
    return binary(rows, draw(vector), maximize=bool(least) and draw(st.booleans()))


@settings(max_examples=100)
@given(programs(-12), st.sampled_from(["pseudo", "exact"]), st.sampled_from(["explicit", "schema"]))
def test_the_bound_and_every_cut_are_valid(program, separation, level):
    result, best = (
        solve_program(program, "1/10", separation=separation, level=level),
        program_optimum(program),
    )
    assert result.verdict == "proved" and fits_schema(json.loads(result.certificate.data))
    if result.bound is None:
        assert best is None
    elif best is not None:
        assert sorted([solve(program).value, result.bound, best])[1] == result.bound
    for x in product((0, 1), repeat=len(program.variables)):
        before, after = (all(meets(row, x) for row in p.constraints) for p in (program, result.model))
        assert before == after


@settings(max_examples=60)
@given(programs(0))
def test_covering_programs_are_rounded_within_the_guarantee(program):
    result, p = solve_program(program), max(len(row.coefficients) for row in program.constraints)
    assert result.bound <= program_optimum(program) <= result.cost <= result.guarantee * result.bound
    assert result.guarantee <= max(p, 1) / fmpq(4, 5)
    assert all(meets(row, result.solution) for row in program.constraints)


def test_cuts_can_prove_infeasibility(cli, tmp_path):
    program = binary([([9, 10], 10, None), ([0, 2], None, 1)], [1, 1])
    result = solve_program(program, separation="exact")
    assert solve(program).value > 0 and result.bound is None and result.verdict == "proved"
    result.certificate.write(tmp_path / "c.json")
    cli("export", "c.json", "--vipr", "c.vipr")
    assert verify((tmp_path / "c.vipr").read_text()) == "infeasible"


def test_a_run_cut_short_keeps_its_bound():
    result = solve_program(binary([([99, 100], 100, None)], [0, 1]), max_cuts=0)
    assert (result.bound, result.guarantee) == (fmpq(1, 100), None) and "stopped early" in result.notes[0]


def test_continuous_variables_make_no_knapsack():
    result = solve_program(build([(0, 1)] * 2, [([99, 100], 100, None)], [0, 1]))
    assert result.bound == fmpq(1, 100) and "no row is a knapsack" in result.notes[0]


@needs_data
def test_p0033(cli, tmp_path):
    answer = cli("solve", P0033, "--eps", "1/100", "-o", "c.json", "--write-model", "m.mps", "--json").json
    assert round(float(Fraction(answer["bounds"][0])), 2) == 2520.57
    assert 2700 < Fraction(answer["lower_bound"]) <= 3089
    assert cli("lp", "m.mps", "--json").json["objective"] == answer["lower_bound"]
    assert cli("export", "c.json", "--vipr", "c.vipr").status == 0
    assert verify((tmp_path / "c.vipr").read_text())[0] == answer["lower_bound"]


@needs_data
@needs_tool("glpsol")
def test_glpk_finds_the_same_integer_optimum_with_the_cuts(cli, tmp_path):
    cli("solve", P0033, "--separation", "exact", "--write-model", "m.lp")
    subprocess.run(["glpsol", "--lp", "m.lp", "-o", "answer.txt"], check=True, capture_output=True)
    assert "cover1" in (tmp_path / "m.lp").read_text()
    assert re.search(r"Objective: .* = 3089 ", (tmp_path / "answer.txt").read_text())


@needs_data
def test_a_model_from_pyomo(cli):
    answer = cli("solve", DATA / "lp" / "mps" / "pyomo_knapsack.mps", "--json").json
    assert (answer["lower_bound"], answer["cost"], answer["guarantee"]) == ("147/31", "6", "5/2")
