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
