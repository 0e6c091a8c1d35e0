"""The files in other solvers, the refusals, and `kcproof formulate`."""

import re

import pytest

from kcproof import Facility, Knapsack, audit_covers, formulate, read_model, write_formulation
from kcproof.covers.formulations.building import Extension
from kcproof.covers.formulations.kinds import KINDS
from kcproof.model.errors import InputError, LimitError
from tests.covers.formulations.generated import bound, generated
from tests.formats.test_writing import SOLVERS, by_esolver
from tests.small import fraction
from tests.support import ROOT

CAMP, DEPOTS = (ROOT / "certificates" / name for name in ("camp.json", "depots.json"))
CASES = [
    *((generated(Knapsack, 5, "rational"), {"kind": kind}) for kind in KINDS),
    (generated(Knapsack, 5), {"plan": "bits"}),
    *((generated(Facility, 3, "spread"), {"kind": kind}) for kind in KINDS if kind != "dp"),
]


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("solver", SOLVERS)
def test_other_solvers_find_our_optimum(solver, suffix, tmp_path):
    for instance, options in CASES:
        write_formulation(instance, tmp_path / f"f.{suffix}", **options)
        ours, theirs = bound(formulate(instance, **options)), solver(tmp_path / f"f.{suffix}")
        if solver is by_esolver:
            assert fraction(theirs) == ours, options
        else:
            assert theirs == pytest.approx(float(ours)), options


@pytest.mark.parametrize("name", ["f.lp", "f.mps.gz", "f.ine"])
def test_the_audit_proves_the_file(name, tmp_path):
    for instance in generated(Knapsack, 4, "rational"), generated(Facility, 2, "rational"):
        write_formulation(instance, tmp_path / name, plan="bits")
        assert audit_covers(tmp_path / name, instance).verdict == "proved"


@pytest.mark.parametrize(("instance", "options"), CASES)
def test_the_limit_is_sharp_and_the_kind_that_is_named_fits(instance, options, tmp_path):
    path = tmp_path / "f.lp"
    size = write_formulation(instance, path, **options).inequalities
    assert write_formulation(instance, path, limit=size, **options).inequalities == size
    with pytest.raises(LimitError, match=f"{size:,} inequalities, past the limit of {size - 1:,}") as refusal:
        formulate(instance, limit=size - 1, **options)
    if options.get("kind") == "basic":
        assert "No kind fits" in str(refusal.value)
    else:
        kind, figure = re.search(r'kind="(\w+)" fits, with ([\d,]*\d)', str(refusal.value)).groups()
        assert f"{write_formulation(instance, path, kind=kind, limit=size - 1).inequalities:,}" == figure


@pytest.mark.parametrize(
    ("instance", "options", "message"),
    [
        (Knapsack([1] * 30, 15), {"kind": "cover"}, "459,312,213 inequalities.*kind=.dp. fits"),
        (generated(Knapsack, 30), {"kind": "factorization"}, r"r ≤ \d.*n = 12, not 30. kind=.dp. fits"),
        (generated(Knapsack, 30), {"plan": "bits"}, r"[\d,]{9} inequalities.*kind=.dp. fits"),
        (
            generated(Knapsack, 200),
            {"kind": "dp"},
            r"has [\d,]{9} inequalities.*kind=.basic. fits.*kcproof solve",
        ),
        (generated(Facility, 8), {"kind": "factorization"}, "n = 7, not 8. kind=.cover. fits"),
        (generated(Facility, 200), {}, r"at least [\d,]{9,} inequalities.*kind=.basic. fits"),
    ],
)
def test_a_refusal_comes_before_any_row_is_made(instance, options, message, tmp_path, monkeypatch):
    for method in ("variables", "constraints"):
        monkeypatch.delattr(Extension, method)
    with pytest.raises(LimitError, match=message):
        write_formulation(instance, tmp_path / "f.lp", **options)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("options", [{"kind": "hull"}, {"kind": "factorization", "protocol": "other"}])
def test_unknown_names_are_refused(options):
    with pytest.raises(InputError, match=f"'{[*options.values()][-1]}'"):
        formulate(Knapsack([3, 5, 7], 9), **options)


@pytest.mark.parametrize("kind", KINDS)
def test_the_command_reports_the_file_that_it_wrote(cli, kind):
    ran = cli("formulate", CAMP, "--kind", kind, "-o", "f.mps", "--json")
    program = read_model("f.mps").program
    assert (ran.status, ran.json["kind"], ran.json["file"]) == (0, kind, "f.mps")
    assert (ran.json["variables"], ran.json["rows"]) == (len(program.variables), len(program.constraints))


def test_the_command_says_when_the_default_is_the_exact_hull(cli):
    assert "exact hull" in cli("formulate", CAMP, "-o", "f.lp").out
    ran = cli("formulate", CAMP, "--plan", "bits", "-o", "f.lp")
    assert ran.out.startswith("Wrote the disjunctive formulation to f.lp.")


def test_the_command_takes_eps(cli):
    instance = Knapsack([9, 10], 10)
    cli("formulate", "--sizes", "9,10", "--demand", 10, "--kind", "cover", "--eps", "1/4", "-o", "f.lp")
    assert [audit_covers("f.lp", instance, eps).verdict for eps in ("1/4", "1/5")] == ["proved", "refuted"]


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ((CAMP, "-o", "f.txt"), ".lp"),
        ((CAMP, "-o", "absent/f.lp"), "absent"),
        ((CAMP, "--protocol", "paper", "-o", "f.lp"), "--protocol goes only with"),
        ((CAMP, "--kind", "dp", "--plan", "bits", "-o", "f.lp"), "--plan goes only with"),
        ((CAMP, "--plan", "majority", "-o", "f.lp"), "--kind factorization"),
        ((CAMP, "--limit", 5, "-o", "f.lp"), "past the limit of 5"),
        ((DEPOTS, "--kind", "dp", "-o", "f.lp"), "for facility location use disjunctive"),
        (("--sizes", ",".join(map(str, range(50, 110))), "--demand", 2000, "-o", "f.ine"), "write .lp or"),
    ],
)
def test_bad_usage_writes_nothing(cli, tmp_path, arguments, reason):
    ran = cli("formulate", *arguments)
    assert (ran.status, ran.out) == (2, "") and reason in ran.err
    assert not list(tmp_path.iterdir())
