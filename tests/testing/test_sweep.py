"""`kcproof sweep`, on a cut for the travelling salesman that is false at n = 3 alone."""

import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

import kcproof
from kcproof import InputError, Knapsack, LinearProgram, Variable
from kcproof.testing import assert_valid, sweep
from tests.support import needs_tool

FAMILY = """
from itertools import permutations
import kcproof
from kcproof import Constraint, LinearProgram, Variable

def tours(n):
    arcs = list(permutations(range(n), 2))
    x = {(i, j): Variable(f"x{i}{j}", 0, 1, True) for i, j in arcs}
    u = {i: Variable(f"u{i}", 1, n - 1) for i in range(1, n)}
    rows = [Constraint("d", {x[a]: 1 for a in arcs if a[k] == i}, 1, 1) for i in range(n) for k in (0, 1)]
    rows += [Constraint("o", {u[i]: 1, u[j]: -1, x[i, j]: n - 1}, None, n - 2) for i, j in arcs if i and j]
    return LinearProgram([*x.values(), *u.values()], rows)

def triangle(n):
    print("chatter")
    return kcproof.prove_valid(tours(n), "x01 + x12 + x20 <= 2", keep="x*")

def endless(n):
    while n == 4:
        pass
    return triangle(n)

def slip(n):
    return triangle(n) if n < 5 else kcproof.prove_valid(tours(n), "x01 <= 1", keep="w")

def forgets(n):
    triangle(n)

def pair(n, m):
    pass
"""


@pytest.fixture
def run(cli, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    Path("tsp.py").write_text(FAMILY)
    return lambda *arguments: cli("sweep", *arguments)


def bounded(n):
    return kcproof.prove_valid(
        LinearProgram([Variable("x", 0, 3, True)], []), kcproof.Constraint("", {0: 1}, upper=n)
    )


def test_a_table_and_a_certificate_for_each_size(run):
    ran = run("tsp.py:triangle", "5,3..4", "-o", "out/proofs")
    rows = [line.split()[:2] for line in ran.out.splitlines()[:4]]
    assert (ran.status, rows) == (1, [["n", "verdict"], ["3", "refuted"], ["4", "proved"], ["5", "proved"]])
    assert "REFUTED at n = 3.\nAt n = 3:" in ran.out and "x01 = 1, x12 = 1, x20 = 1" in ran.out
    assert "chatter" not in ran.out
    table = Path("out/proofs/table.tex").read_text("ascii")
    for n, verdict in ((3, "refuted"), (4, "proved"), (5, "proved")):
        checked = kcproof.check_certificate(f"out/proofs/n{n}.cert.json")
        assert checked.accepted and checked.verdict == verdict and checked.sha256[:12] in table


def test_json(run):
    ran = run("tsp.py:triangle", "3..4", "--json")
    assert [(case["n"], case["verdict"]) for case in ran.json["cases"]] == [(3, "refuted"), (4, "proved")]
    assert ran.json["verdict"] == "refuted" and ran.json["cases"][0]["witness"]["amount"] == "1"
    ran = run("tsp:triangle", "4", "--json")
    assert (ran.status, ran.json["verdict"]) == (0, "proved")


def test_a_size_past_the_time_limit_is_undecided_and_loses_an_older_certificate(run):
    assert "PROVED at n = 4. That says nothing" in run("tsp.py:triangle", "4", "-o", "out").out
    ran = run("tsp.py:endless", "4", "--time-limit", 0.05, "-o", "out")
    assert ran.status == 3 and "the time limit of 0.05 s was reached" in ran.out
    assert [path.name for path in Path("out").iterdir()] == ["table.tex"]


def test_an_error_names_its_size_and_keeps_what_came_before(run):
    ran = run("tsp.py:slip", "4..6", "-o", "out")
    assert ran.status == 2 and "tsp.py:slip(5) raises InputError: `keep`: no variable matches 'w'" in ran.err
    assert "(tsp.py, line 24)" in ran.err and "Traceback" not in ran.err
    assert kcproof.check_certificate("out/n4.cert.json") and "4 & proved" in Path("out/table.tex").read_text()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("tsp.py:triangle 5..3", "not a size or a rising range"),
        ("tsp.py:triangle 3,x", "'x' is not a size"),
        ("tsp.py:triangle 1..999999999999", "at most 10,000 sizes"),
        ("tsp.py:triangle 3 --time-limit 0", "--time-limit is 0"),
        ("tsp.py:triangle 3 -o tsp.py", "cannot create the folder"),
        ("tsp.py:forgets 3", "returns None, which has no certificate"),
        ("tsp.py:pair 3", "a function of one argument"),
        ("tsp.py 3", "is not MODULE:OBJECT"),
        ("absent.py:f 3", "no such file"),
    ],
)
def test_bad_input(run, arguments, words):
    ran = run(*arguments.split())
    assert (ran.status, ran.out) == (2, "") and words in ran.err


def test_in_python_any_result_serves_and_only_a_proof_of_every_size_is_true():
    def limited(n):
        if n == 5:
            raise kcproof.LimitError("too many")
        return bounded(n)

    assert sweep(bounded, [4, 3])
    assert sweep(lambda n: kcproof.certify_instance(Knapsack([1] * n, n)), range(1, 3))
    assert sweep(lambda n: bounded(n).certificate, "3")
    open_at_5, refuted_at_2 = sweep(limited, "4..5"), sweep(limited, "2..5")
    assert (open_at_5.verdict, refuted_at_2.verdict) == ("undecided", "refuted") and not open_at_5
    assert repr(refuted_at_2) == "<SweepResult refuted, refuted at: 2, undecided at: 5, proved at: 3, 4>"
    asserted = sweep(
        lambda n: assert_valid(LinearProgram([Variable("x", 0, 3, True)], []), f"x <= {n}"), "2..3"
    )
    assert [case.verdict for case in asserted.cases] == ["refuted", "proved"]


def test_only_the_checker_says_proved():
    for result in (
        True,
        SimpleNamespace(verdict="proved"),
        SimpleNamespace(verdict="proved", certificate=bounded(1).certificate),
    ):
        with pytest.raises(InputError, match="no certificate"):
            sweep(lambda n, result=result: result, [1])


@needs_tool("pdflatex")
def test_the_table_compiles_and_a_reason_stays_text(tmp_path):
    def claim(n):
        if n == 4:
            raise kcproof.UndecidedError(r"a_b% \end<i> & $")
        return bounded(n)

    result = sweep(claim, "2..4", output=tmp_path)
    assert "<i>" not in result._repr_html_() and "&lt;i&gt;" in result._repr_html_()
    assert result.latex() == (tmp_path / "table.tex").read_text()
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "table.tex"]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert ran.returncode == 0 and "Overfull" not in ran.stdout, ran.stdout
