"""`formulate --certificate` on an instance: the certificate is about the file, and about no other."""

import re
from dataclasses import replace
from itertools import cycle

import pytest

from kcproof import (
    Constraint,
    Facility,
    InputError,
    Knapsack,
    RejectedError,
    check_certificate,
    export_subject,
    formulate,
    read_model,
    write_formulation,
    write_model,
)
from kcproof.checker.rules.disjunction import Remainders
from kcproof.claims.formulation import formulating
from kcproof.covers.formulations import building, disjunctions, dynamic
from tests.campaigns import mutate_formulations
from tests.campaigns.mutation import campaign
from tests.checker.samples import built
from tests.covers.formulations.generated import SHAPES, generated
from tests.support import ROOT, fits_schema

CAMP, DEPOTS = (ROOT / "certificates" / name for name in ("camp.json", "depots.json"))
DERIVED = [
    (Knapsack, {"kind": "dp"}, 8),
    (Knapsack, {}, 5),
    (Knapsack, {"plan": "bits"}, 5),
    (Knapsack, {"kind": "cover"}, 4),
    (Facility, {}, 3),
    (Facility, {"plan": "bits"}, 2),
    (Facility, {"kind": "cover"}, 3),
]


@pytest.fixture
def unread(monkeypatch):
    """The writer does not compare the file with its certificate, as with a large one."""
    monkeypatch.setattr(formulating, "MAX_READ_BACK", 0)


@pytest.mark.parametrize(("family", "options", "most"), DERIVED)
def test_the_digest_is_that_of_the_file_as_it_reads_back(family, options, most, tmp_path, unread):
    cases = [(1, "tiny"), (2, "rational"), *((most, shape) for shape in SHAPES)]
    for (n, shape), suffix, eps in zip(
        cases, cycle(["lp", "ine", "mps.gz"]), cycle(["1/2", "1/5", "9/10", "0"])
    ):
        instance, path = (
            generated(family, n, shape),
            tmp_path / f"f.{suffix if n < 3 or suffix != 'ine' else 'mps'}",
        )
        eps = "1/2" if eps == "0" and shape != "tiny" else eps
        written = write_formulation(instance, path, eps, certificate=True, **options)
        tied = check_certificate(written, against=[path, instance])
        assert written and [tie.role for tie in tied.ties] == ["LP", "instance"], (instance, tied)
        assert f"({written.variables:,} variable" in tied.findings[0].statement
    assert fits_schema(built(written))


@pytest.mark.parametrize("family", [Knapsack, Facility])
def test_bands_that_are_not_slid_need_no_list_of_sums(family, tmp_path, monkeypatch):
    monkeypatch.setattr(disjunctions, "_MAX_STEPS", 0)
    monkeypatch.delattr(Remainders, "listed")
    for shape in ("tiny", "spread"):
        assert write_formulation(
            generated(family, 3, shape), tmp_path / "f.lp", plan="bits", certificate=True
        )


def test_variables_that_are_named_by_position(tmp_path, monkeypatch, unread):
    monkeypatch.setattr(building, "MAX_NAMED", 5)
    instance = Knapsack([3, 5, 7, 9], 12, ["1/3", 1, 1, 2])
    for name in ("f.lp", "f.mps"):
        written = write_formulation(instance, tmp_path / name, kind="dp", certificate=True)
        assert built(written)["claims"][0]["names"] == ["x1", "x2", "x3", "x4"]
        assert check_certificate(written, against=tmp_path / name)


def test_far_past_the_reach_of_the_audit(tmp_path):
    instance = Knapsack([1 + k * k % 7 for k in range(60)], 40)
    written = write_formulation(instance, tmp_path / "f.lp", kind="dp", certificate=True)
    assert "is the convex hull" in written.certificate.check.findings[0].statement
    assert written.certificate.needs_steps is None


@pytest.mark.parametrize(
    ("source", "options"), [(CAMP, {"kind": "dp"}), (Facility([4, 6, 9], 11, [1, 2, 3]), {})]
)
def test_a_row_dropped_added_or_changed_fails_against(source, options, tmp_path):
    written = write_formulation(source, tmp_path / "f.lp", certificate=True, **options)
    program = read_model(tmp_path / "f.lp").program
    rows, variables = program.constraints, program.variables
    others = [
        replace(program, constraints=(*rows, Constraint("more", {0: 1, 1: 1}, 1))),
        replace(program, variables=(*variables[:-1], replace(variables[-1], lower=None))),
        replace(program, variables=(replace(variables[0], integer=True), *variables[1:])),
        replace(program, maximize=True),
    ]
    for k in (0, len(rows) // 2, len(rows) - 1):
        row, j = rows[k], max(rows[k].coefficients)
        moved = replace(row, lower=row.lower - 1)
        doubled = replace(row, coefficients={**row.coefficients, j: 2 * row.coefficients[j]})
        others += [
            replace(program, constraints=(*rows[:k], *new, *rows[k + 1 :]))
            for new in ((), (moved,), (doubled,))
        ]
    for other in others:
        write_model(other, tmp_path / "g.mps")
        assert "it is not about" in check_certificate(written, against=tmp_path / "g.mps").rejection
    write_model(replace(program, constraints=rows[::-1]), tmp_path / "g.mps")
    assert check_certificate(written, against=tmp_path / "g.mps")


def test_a_writer_that_strays_from_the_derivation_gets_no_certificate(tmp_path, monkeypatch):
    monkeypatch.setattr(dynamic, "difference", lambda plus, minus: dict.fromkeys(plus, 1))
    with pytest.raises(RejectedError, match="not about"):
        write_formulation(CAMP, tmp_path / "f.lp", kind="dp", certificate=tmp_path / "f.json")
    assert not (tmp_path / "f.json").exists()


def test_the_lp_can_be_had_from_the_certificate_alone(tmp_path):
    written = write_formulation(DEPOTS, tmp_path / "f.lp", certificate=True)
    assert check_certificate(written, against=list(export_subject(written, tmp_path / "out").files))


def test_no_accepted_mutant_fails_the_audit():
    own = mutate_formulations
    tried, passed = campaign(own.original, own.oracle, 150, seed=1, words=own.WORDS, moves=own.MOVES)
    assert 10 < passed.total() < tried.total() / 2


def test_the_campaign_finds_a_checker_that_skips_inequalities(monkeypatch):
    monkeypatch.setattr(Remainders, "require_none", lambda *arguments: None)
    own = mutate_formulations

    def original(rng):
        return own.certified(Knapsack([9, 10], 10), "1/2", plan="bits")

    def drop_the_zones(document, rng):
        document["claims"][0]["derivation"]["zones"].clear()
        own.mended(document)

    with pytest.raises(AssertionError, match="accepted, but"):
        campaign(original, own.oracle, 20, seed=1, moves=[drop_the_zones])


def test_the_command_certifies_and_check_ties_it_to_both_files(cli):
    ran = cli("formulate", CAMP, "--plan", "bits", "-o", "f.mps", "--certificate", "f.json.gz", "--json")
    assert (ran.status, ran.json["verdict"], ran.json["inequalities"]) == (0, "proved", 200)
    assert list(ran.json["digests"]) == ["instance", "LP"]
    assert cli("check", "f.json.gz", "--against", "f.mps", "--against", CAMP).status == 0
    cli("formulate", CAMP, "--kind", "dp", "-o", "g.mps")
    assert cli("check", "f.json.gz", "--against", "g.mps").status == 1
    assert "verdict" not in cli("formulate", CAMP, "-o", "f.lp", "--json").json


@pytest.mark.parametrize("name", ["f.lp", "f.ine"])
@pytest.mark.parametrize("sizes", ["--sizes", "--capacities"])
@pytest.mark.parametrize(("kind", "status"), [("factorization", 0), ("basic", 1)])
def test_the_other_kinds_are_audited(cli, kind, status, sizes, name):
    ran = cli(
        "formulate", sizes, "9,10", "--demand", 10, "--kind", kind, "-o", name, "--certificate", "f.json"
    )
    assert ran.status == status and ran.out.startswith(("PROVED", "REFUTED")[status])
    assert check_certificate("f.json", against=name).accepted


def test_an_audit_past_its_reach_is_undecided_and_the_file_is_written(tmp_path):
    path, saved = tmp_path / "f.lp", tmp_path / "f.json"
    written = write_formulation(Knapsack([1] * 40, 1), path, kind="basic", certificate=saved, time_limit=0.2)
    assert (written.verdict, bool(written), path.exists(), saved.exists()) == (
        "undecided",
        False,
        True,
        False,
    )
    assert written.undecided and "--certificate" not in "".join(written.notes)


def test_a_file_with_a_single_knapsack_is_an_instance_unless_it_is_asked_for_whole(cli, tmp_path):
    (tmp_path / "k.lp").write_text(
        "max\n 3 a + 4 b + 5 c\nst\n room: 2 a + 3 b + 4 c <= 5\nbinary\n a b c\nend\n"
    )
    ran = cli("formulate", "k.lp", "-o", "f.lp", "--certificate", "f.json")
    assert ran.status == 0 and read_model("f.lp").program.variables[0].name == "x1"
    assert "--whole keeps" in ran.out
    assert formulate("k.lp").variables == read_model("f.lp").program.variables
    assert cli("check", "f.json", "--against", "k.lp", "--against", "f.lp").status == 0
    assert cli("formulate", "k.lp", "--whole", "-o", "g.lp").status == 0
    whole = read_model("g.lp").program
    assert whole.maximize and whole.variables[:3] == read_model("k.lp").program.variables
    assert formulate("k.lp", whole=True).variables == whole.variables


def test_a_result_without_a_certificate_is_as_released(tmp_path):
    written = write_formulation(CAMP, tmp_path / "f.lp")
    assert written and written.kind == "disjunctive" and not hasattr(written, "verdict")
    certified = write_formulation(CAMP, tmp_path / "f.lp", certificate=True)
    assert re.fullmatch(r"<CertifiedFormulation proved, kind: disjunctive, .*>", repr(certified))
    assert (certified.rows, certified.notes) == (written.rows, written.notes)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (("--certificate", "f.lp"), "same file"),
        (("--certificate", "absent/f.json"), "absent"),
        (("--certificate", CAMP), "replace the input"),
        (("--certificate", "f.json", "--time-limit", "0"), "positive"),
        (("--row-limit", 5), "for a model"),
        (("--whole",), "is JSON"),
    ],
)
def test_bad_usage_writes_nothing(cli, tmp_path, arguments, reason):
    ran = cli("formulate", CAMP, "-o", "f.lp", *arguments)
    assert (ran.status, ran.out) == (2, "") and reason in ran.err
    assert not list(tmp_path.iterdir())


def test_the_function_never_writes_one_file_twice(tmp_path):
    with pytest.raises(InputError, match="different files"):
        write_formulation(CAMP, tmp_path / "f.lp", certificate=tmp_path / "f.lp")
