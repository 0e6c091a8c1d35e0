"""Mistyped commands, and `-` as an output."""

import gzip
import subprocess
import sys
from pathlib import Path

import pytest

from kcproof.formats.output import atomic_text
from tests.support import ROOT

EXAMPLES = ROOT / "certificates"
CAMP, CERTIFICATE = EXAMPLES / "camp.json", EXAMPLES / "knapsack-explicit.cert.json"


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("cretify", "certify"), ("chekc", "check"), ("SOLVE", "solve"), ("formulation", "formulate")],
)
def test_a_mistyped_command_suggests_the_right_one(cli, typed, meant):
    ran = cli(typed, "f.json")
    assert ran.status == 2 and f"Did you mean `kcproof {meant}`?" in ran.err and ran.err.count("\n") == 1


def test_a_word_like_no_command_suggests_none(cli):
    ran = cli("xyzzy", "--json")
    assert ran.status == 2 and ran.json["error"].startswith("No such command 'xyzzy'. See")


@pytest.mark.parametrize(
    ("arguments", "dash", "name"),
    [
        (["certify", CAMP, "-o"], "-", "out.json"),
        (["lp", EXAMPLES / "crews.lp", "--json", "-o"], "-", "out.json"),
        (["formulate", CAMP, "--kind", "basic", "-o"], "-", "out.lp"),
        (["formulate", CAMP, "--kind", "basic", "-o"], "-.mps", "out.mps"),
        (["solve", CAMP, "--write-model"], "-", "out.lp"),
        (["report", CERTIFICATE, "-o"], "-.tex", "out.tex"),
        (["export", CERTIFICATE, "--vipr"], "-", "out.vipr"),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else value,
)
def test_a_dash_is_standard_output_and_holds_the_file_alone(cli, arguments, dash, name):
    piped = cli(*arguments, dash)
    assert piped.status == 0 and not list(Path().iterdir())
    saved = cli(*arguments, name)
    assert piped.out == Path(name).read_text(encoding="utf-8")
    assert piped.err.count("\n") == saved.out.count("\n") > 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve", CAMP, "-o", "-", "--write-model", "-.mps"], "only one of the outputs"),
        (["export", CERTIFICATE, "--matrices", "-"], "name a folder"),
        (["lp", "absent.lp", "-o", "-", "--json"], "no such file"),
        (["formulate", CAMP, "--kind", "cover", "--limit", "1", "-o", "-"], "--limit"),
    ],
)
def test_a_failure_leaves_standard_output_empty(cli, arguments, cause):
    ran = cli(*arguments)
    assert (ran.status, ran.out) == (2, "") and cause in ran.err and not list(Path().iterdir())


def test_bytes_reach_a_real_pipe_unchanged(cli):
    command = ["lp", str(EXAMPLES / "crews.lp"), "-o"]
    ran = subprocess.run([sys.executable, "-m", "kcproof", *command, "-.gz"], cwd=ROOT, capture_output=True)
    cli(*command, "out.json")
    assert gzip.decompress(ran.stdout) == Path("out.json").read_bytes() and ran.stderr.startswith(b"PROVED")


def test_a_dash_is_an_ordinary_name_in_python(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with atomic_text("-") as stream:
        stream.write("text")
    assert Path("-").read_text() == "text"


def test_a_decimal_is_marked_as_rounded_only_if_it_is(cli):
    out = cli("mip", EXAMPLES / "models" / "crates.lp").out
    assert "359/4 (= 89.75)" in out and "372/359 (≈1.03621169916)" in out


def test_items_may_be_given_by_name(cli):
    Path("items.csv").write_text("name,size\ntent,4\nrope,5\nstove,7\nmap,1\nmap,1\n")

    def explain(a, b):
        return cli("explain", "items.csv", "--demand", 9, "--infeasible", a, "--feasible", b, "--json").json

    assert explain("tent", "rope,3") == explain("1", "2,3") and explain("tent", "rope,3")["slack"] == "6"
    assert "several items are called 'map'" in explain("map", "2,3")["error"]
    assert "nor an item's name" in explain("tnet", "2,3")["error"]


def test_check_names_the_flag_that_is_missing(cli):
    facet, model = EXAMPLES / "facet.cert.json", EXAMPLES / "models" / "knapsack.lp"
    ran = cli("check", facet, model)
    assert ran.status == 1 and "put --against before it" in ran.err
    whole = cli("check", facet, "--against", model).out
    assert "TIED: the list of all its variables" in whole and "add --keep" not in whole
    cli("prove", "facet", model, "x1 <= 1", "--keep", "x1,x2", "-o", "part.json")
    part = cli("check", "part.json", "--against", model).out
    assert "add --keep LIST" in part and "all its variables" not in part
    ran = cli("check", "part.json", "--against", model, "--keep", "x1,x2")
    assert ran.status == 0 and "add --keep" not in ran.out


def test_a_tie_names_a_strengthened_model_in_full(cli):
    cli("formulate", EXAMPLES / "models" / "plants.lp", "-o", "s.lp", "--certificate", "s.json")
    assert "is the certificate's strengthened model." in cli("check", "s.json", "--against", "s.lp").out
