"""Every declared claim has the same shape, and what a release printed is still printed."""

import inspect
import json
import shlex
import subprocess
import sys
import typing
from pathlib import Path

import pytest

import kcproof
import kcproof.testing
from kcproof.claims.declarations import ANY_MODEL, CLAIMS
from kcproof.cli.claiming import MODELS
from kcproof.cli.printing import EXIT_STATUS
from kcproof.model.options import OPTIONS, flag_of
from tests.cli.snapshot import RELEASED, fill, missing
from tests.support import ROOT, changed, fits_schema, rejection

every_claim = pytest.mark.parametrize("claim", CLAIMS.values(), ids=CLAIMS)
ABOUT_MODELS = {name: claim for name, claim in CLAIMS.items() if set(MODELS) & set(claim.inputs.split())}
SHARED_KEYS = {"verdict", "findings", "witness", "scope", "undecided", "notes", "certificate"}
WITNESS_KEYS = {"values", "reason", "integral", "fractional", "inequality", "amount"}
PROSE = {"statement", "statements", "headline", "rests_on", "notes", "finding", "how", "sources", "steps"}


@pytest.fixture
def run(cli, tmp_path):
    fill(tmp_path)
    return lambda line: cli(*shlex.split(line))


@every_claim
def test_the_function_takes_the_declared_options_and_returns_a_claims_result(claim):
    function = claim.load()
    parameters = inspect.signature(function).parameters
    result = typing.get_type_hints(function)["return"]
    if claim.certificate_flag != "-o":  # it makes a claim only if it is asked for a certificate
        (result,) = result.__subclasses__()
    assert issubclass(result, kcproof.ClaimResult) and getattr(kcproof, result.__name__) is result
    declared = {name for name in claim.options if not OPTIONS[name].for_reader}
    keywords = [name for name in parameters if parameters[name].kind is inspect.Parameter.KEYWORD_ONLY]
    assert declared == {name for name in keywords if name in OPTIONS and not OPTIONS[name].for_reader}
    for name in declared:
        assert (parameters[name].default or None) == OPTIONS[name].default
    assert all(callable(getattr(result, export.method)) for export in claim.exports)


@every_claim
def test_the_output_has_the_one_shape(claim, run):
    line = f"{claim.command} {claim.examples[0]}"
    ran = run(f"{line} --json {claim.certificate_flag} out.json")
    printed = ran.json
    assert printed.keys() >= SHARED_KEYS and ran.status == EXIT_STATUS[printed["verdict"]] != 3
    assert printed["scope"] in ("instance", "data", "sizes") and printed["certificate"] == "out.json"
    checked = kcproof.check_certificate("out.json")
    assert checked.accepted and checked.verdict == printed["verdict"]
    assert [f["statement"] for f in printed["findings"]] == [f.statement for f in checked.findings]
    written = {module.removeprefix("claims.") for module in checked.modules if module.startswith("claims.")}
    assert written and written <= {kind.module for kind in claim.writes}
    if witness := printed["witness"]:
        assert witness.keys() >= WITNESS_KEYS and all(map(kcproof.rational, witness["values"].values()))
    text = run(line).out
    assert text.startswith(("PROVED", "REFUTED")) and "The checker's statement" in text
    assert kcproof.build_report("out.json").verdict == checked.verdict


@pytest.mark.parametrize("claim", ABOUT_MODELS.values(), ids=ABOUT_MODELS)
def test_a_claim_about_a_model_takes_the_shared_options(claim, run):
    assert set(ANY_MODEL) - set(claim.options) <= ({"keep"} if claim.command == "prove optimum" else set())
    line = f"{claim.command} {claim.examples[0]} --rationalize --json"
    assert any("--rationalize" in note for note in run(line).json["notes"])
    stopped = run(f"{line} --time-limit 1e-9")
    assert stopped.status == 3 and stopped.json.keys() >= SHARED_KEYS and "time" in stopped.json["undecided"]


@pytest.mark.parametrize("subject", ["network.lp", "--sizes 99,100 --costs 0,1 --demand 100"])
def test_solve_obeys_the_time_limit(subject, run):
    stopped = run(f"solve {subject} --time-limit 1e-9 --json -o out.json")
    assert stopped.status == 3 and stopped.json.keys() >= {"verdict", "findings", "notes"}
    assert "time limit" in stopped.json["undecided"]
    if subject == "network.lp":  # the bound before the first cut is that of the relaxation
        assert stopped.json["lower_bound"] == run("lp network.lp --json").json["objective"]
        assert kcproof.check_certificate("out.json").accepted
        assert "one, not added" in run(f"solve {subject} --max-cuts 0").out
    assert run(f"solve {subject} --time-limit 1000 --json").json == run(f"solve {subject} --json").json


@pytest.mark.parametrize(
    "claim", [c for c in CLAIMS.values() if "data" in c.options], ids=lambda c: c.command
)
def test_no_certificate_replaces_a_file_of_data(claim, run):
    Path("mine.dat").write_text("data; end;")
    ran = run(f"{claim.command} {claim.examples[0]} --data mine.dat -o mine.dat")
    assert ran.status == 2 and "would replace the input" in ran.err
    assert Path("mine.dat").read_text() == "data; end;"


def test_every_prove_command_has_its_assertion():
    for claim in CLAIMS.values():
        if claim.command.startswith("prove "):
            assert claim.assertion in kcproof.testing.__all__
            assert claim.function in getattr(kcproof.testing, claim.assertion).__doc__


def test_a_type_checker_knows_each_assertion():
    source = inspect.getsource(kcproof.testing)
    for claim in CLAIMS.values():
        assert not claim.assertion or f"{claim.assertion} = kcproof.{claim.function}\n" in source


def test_one_page_names_every_shared_option_and_key():
    page = (ROOT / "docs" / "options.md").read_text("utf-8")
    assert all(f"`{flag_of(name)}" in page for name in OPTIONS)
    assert all(f"`{key}`" in page for key in SHARED_KEYS | WITNESS_KEYS)


def test_help_loads_no_solver():
    code = "import sys; from kcproof.cli.main import run; run(['--help']); run(['prove', '--help'])\n"
    code += "sys.exit(bool({'flint', 'highspy', 'numpy'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True).returncode == 0


@pytest.mark.parametrize("line", RELEASED)
def test_what_a_command_printed_is_still_printed(line, run):
    """Sentences may be reworded, so those are only required to be there."""
    status, printed = RELEASED[line]
    ran = run(f"{line} --json")
    assert (ran.status, list(missing(printed, ran.json, PROSE))) == (status, [])


HALF = "Minimize\n x + 0.333333 y\nSubject To\n half: 2 x + 0.666667 y >= 3\nBounds\n y <= 0\nEnd\n"


@pytest.mark.parametrize(
    ("line", "field", "objective", "premise"),
    [
        ("mip half.lp --mark x", "marked", "2", "NOT the model's own, on 'x'"),
        ("lp half.lp --rationalize", "rationalized", "3/2", "666667/1000000 by 2/3"),
    ],
)
def test_a_departure_from_the_file_is_in_the_statement(line, field, objective, premise, run):

    Path("half.lp").write_text(HALF)
    printed = run(f"{line} --json -o out.json").json
    assert printed["objective"] == objective and premise in printed["findings"][-1]["rests_on"][0]
    document = json.loads(Path("out.json").read_text())
    assert document["version"] == 3 and fits_schema(document)
    assert "needs format version 3" in rejection(changed(document, "version", 2))
    assert rejection(changed(document, f"claims.{len(document['claims']) - 1}.{field}", [1]))
    assert run("export out.json --vipr out.vipr").status == 0
    assert ("INT 1" in Path("out.vipr").read_text()) == (field == "marked")
