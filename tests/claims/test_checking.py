"""`check --against` and `export --subject`: a certificate is tied to the user's files, or says why not."""

import json
from pathlib import Path

import pytest

import kcproof
from kcproof import Constraint, Facility, Knapsack, LinearProgram, Variable, check_certificate
from tests.checker.samples import bundle, program
from tests.support import ROOT, changed

CASES, EXAMPLES = ROOT / "tests" / "fixtures" / "cases", ROOT / "certificates"
MODEL = """Maximize
 value: 3 x + 32 y
Subject To
 room: x + 2 y <= 4
 mix: x - y >= -1
Bounds
 x <= 3
Generals
 y
End
"""
SAME = """NAME other
OBJSENSE
    MAX
ROWS
 N  obj
 L  second
 G  first
COLUMNS
    MARKER  'MARKER'  'INTORG'
    y  obj  32  second  0.5
    y  first  -14
    MARKER  'MARKER'  'INTEND'
    x  obj  3  second  -0.5
    x  first  -7
RHS
    RHS  second  0.5  first  -28
BOUNDS
 UP BND  x  3
 PL BND  y
ENDATA
"""


@pytest.fixture
def solved(cli):
    Path("m.lp").write_text(MODEL)
    assert cli("lp", "m.lp", "-o", "c.json").status == 0
    return cli


def test_the_order_names_and_scaling_of_rows_and_the_format_do_not_matter(solved):
    Path("m.mps").write_text(SAME)
    ran = solved("check", "c.json", "--against", "m.lp", "--against", "m.mps")
    assert ran.status == 0 and "TIED: m.mps is the certificate's model." in ran.out
    assert solved("lp", "m.mps", "-o", "d.json").status == 0
    assert check_certificate("c.json").findings[0].about == check_certificate("d.json").findings[0].about


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (
            "32 y",
            "1000000 y",
            "has the objective max 3 x + 1000000 y, where the certificate has the objective max",
        ),
        ("Maximize", "Minimize", "the objective min 3 x + 32 y, where"),
        ("32 y", "32 y + 5", "the objective max 3 x + 32 y + 5, where"),
        (
            "<= 4",
            "<= 5",
            "has x + 2 y ≤ 5 (named 'room'), where the certificate has x + 2 y ≤ 4 (named 'room')",
        ),
        ("2 y <=", "3 y <=", "has x + 3 y ≤ 4"),
        (">= -1", "= -1", "only the file has x − y = −1 (named 'mix')"),
        (" mix: x - y >= -1\n", "", "the file lacks x − y ≥ −1 (named 'mix')"),
        ("Bounds", " more: x + y <= 9\nBounds", "only the file has x + y ≤ 9 (named 'more')"),
        ("Bounds", " again: x + 2 y <= 4\nBounds", "only the file has x + 2 y ≤ 4"),
        ("x <= 3", "x <= 2", "has 0 ≤ x ≤ 2, where the certificate has 0 ≤ x ≤ 3"),
        (
            "Generals\n y\n",
            "",
            "the continuous variable 'y', where the certificate has the integer variable 'y'",
        ),
    ],
)
def test_any_change_is_named(solved, old, new, words):
    Path("other.lp").write_text(MODEL.replace(old, new))
    ran = solved("check", "c.json", "--against", "m.lp", "--against", "other.lp")
    assert ran.status == 1 and "PROVED" not in ran.out
    assert "REJECTED: it is not about other.lp: against its model, " in ran.out and words in ran.out
    fields = solved("check", "c.json", "--against", "other.lp", "--json").json
    assert (fields["verdict"], fields["accepted"]) == ("refuted", False)


def test_a_file_of_another_kind_is_a_mismatch_and_a_bad_one_is_bad_input(solved):
    Path("bad.lp").write_text("Maximize\n x +\nSubject To\n <=")
    assert "speaks only of: model" in solved("check", "c.json", "--against", EXAMPLES / "camp.json").out
    assert [solved("check", "c.json", "--against", name).status for name in ("bad.lp", "absent.lp")] == [2, 2]
    assert (
        solved("check", "c.json", "--keep", "x").status
        == solved("check", "c.json", "--instance", 3).status
        == 2
    )
    Path("c.json").write_text("{}")
    assert solved("check", "c.json", "--against", "m.lp").status == 1


@pytest.mark.parametrize(
    ("other", "words"),
    [
        (Knapsack([3, 5, 7], 9, [2, 4, 10**6]), "the cost of item 3 is 1000000 in the file and 32 in the"),
        (Knapsack([3, 7, 5], 9, [2, 4, 32]), "the size of item 2 is 7 in the file and 5 in the"),
        (Knapsack([3, 5, 7], 8, [2, 4, 32]), "the demand is 8 in the file and 9"),
        (Knapsack([3, 5, 7], 9), "only the certificate has costs"),
        (Knapsack([3, 5, 7, 1], 9), "the file has 4 items, the certificate 3"),
        (Facility([3, 5, 7], 9), "the file has a facility instance, the certificate a knapsack one"),
    ],
)
def test_an_instance(other, words):
    instance = Knapsack([3, 5, 7], 9, [2, 4, 32])
    result = kcproof.certify_instance(instance)
    assert check_certificate(result, against=instance).ties[0].role == "instance"
    assert words in check_certificate(result, against=[other]).rejection


def test_a_sheet_takes_its_demand_from_the_flag(cli):
    Path("items.csv").write_text("size,cost\n3,2\n5,4\n7,5\n")
    assert cli("certify", "items.csv", "--demand", 9, "-o", "c.json").status == 0
    statuses = [cli("check", "c.json", "--against", "items.csv", "--demand", d).status for d in (9, 8)]
    assert statuses == [0, 1]


def test_a_broken_formulation_does_not_pass_for_the_genuine_one(cli):
    cli("gallery", "sorting-network", 4, "-o", "net")
    genuine, other = (CASES / f"audit-{name}.json" for name in ("genuine", "other-subject"))
    first, second = (
        {d.role: d.sha256 for d in check_certificate(path).findings[0].about} for path in (genuine, other)
    )
    assert [role for role in first if first[role] != second[role]] == ["model", "P", "Q"]
    ran = cli("check", genuine, "--against", "net/ef.lp", "--against", "net/target.ine")
    assert ran.status == 0 and "Not compared with anything of yours: P." in ran.out
    assert [cli("check", other, "--against", f"net/{name}").status for name in ("ef.lp", "target.ine")] == [
        1,
        1,
    ]


def test_a_dummy_among_the_kept_variables_shows(cli):
    ran = cli("check", CASES / "kept-hidden.json", "--keep", "x1..x13")
    assert ran.status == 1 and "its kept variable 11 is 'dummy', where --keep has 'x11'" in ran.out
    assert "by position: 'x11' for 'dummy'" in cli("check", CASES / "kept-hidden.json").out
    assert cli("check", CASES / "kept-hidden.json", "--keep", "x1..x10,dummy,x12,x13").status == 0
    assert (
        "keeps 13 variables, and --keep names 2"
        in cli("check", CASES / "kept-hidden.json", "--keep", "x1,x2").out
    )


def test_a_target_without_names_is_tied_by_position_and_says_so(cli):
    Path("ef.lp").write_text("Minimize\n a\nSubject To\n a - 2 b = 0\nBounds\n b <= 1\nEnd\n")
    Path("q.ine").write_text("begin\n2 3 integer\n2 0 -1\n1 -1 0\nend\n")
    Path("p.ext").write_text("V-representation\nbegin\n2 3 integer\n1 0 0\n1 1 2\nend\n")
    assert (
        cli("audit", "ef.lp", "--keep", "b,a", "--outer", "q.ine", "--inner", "p.ext", "-o", "c.json").status
        == 0
    )
    ran = cli("check", "c.json", "--against", "q.ine", "--against", "p.ext")
    assert (
        "Q (its 'x1', 'x2' stand for 'b', 'a')" in ran.out
        and "P (its coordinates stand for 'b', 'a')" in ran.out
    )
    Path("p.ext").write_text("V-representation\nbegin\n2 3 integer\n1 0 0\n1 2 1\nend\n")
    assert (
        "has the point with the nonzeros a = 1, b = 2, where"
        in cli("check", "c.json", "--against", "p.ext").out
    )


def test_a_rationalized_model_is_tied_by_our_rule_and_not_by_the_certificate_s_list(cli):
    Path("ef.lp").write_text("Minimize\n x\nSubject To\n 0.333333333333 x <= 1\nEnd\n")
    Path("q.lp").write_text("Minimize\n x\nSubject To\n x <= 3\nEnd\n")
    assert cli("audit", "ef.lp", "--outer", "q.lp", "--rationalize", "-o", "c.json").status == 0
    assert "(read as --rationalize reads it)" in cli("check", "c.json", "--against", "ef.lp").out
    Path("c.json").write_text(
        json.dumps(changed(json.loads(Path("c.json").read_text()), "claims.0.rationalized", [["5", "1/3"]]))
    )
    Path("ef.lp").write_text("Minimize\n x\nSubject To\n 5 x <= 1\nEnd\n")
    assert cli("check", "c.json", "--against", "ef.lp").status == 1


def test_a_matrix(cli):
    Path("S.csv").write_text("3,4\n6,9\n")
    assert check_certificate(EXAMPLES / "refuted-entry.cert.json", against="S.csv").ties
    Path("S.csv").write_text("3,4\n6,8\n")
    rejection = check_certificate(EXAMPLES / "refuted-entry.cert.json", against="S.csv").rejection
    assert "row 2, column 2 is 8 in the file and 9 in the certificate" in rejection


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.cert.json")), ids=lambda path: path.name)
def test_what_is_exported_is_what_the_certificate_speaks_of(path, tmp_path):
    files = [file for file in kcproof.export_subject(path, tmp_path).files if file.suffix != ".txt"]
    result = check_certificate(path, against=files)
    no_file = "kept", "data", "proposition"
    spoken = {
        d.sha256 for finding in result.findings for d in finding.about if not d.role.startswith(no_file)
    }
    tied = {tie.sha256 for tie in result.ties if not tie.role.startswith(no_file)}
    assert result.accepted and spoken == tied


def test_a_model_that_solvers_need_restated_is_still_tied(tmp_path):
    variables = [Variable("a b", 0, "1/3"), Variable("a b")]
    result = kcproof.solve_lp(LinearProgram(variables, [Constraint("", {0: 1, 1: 1}, 1)], {1: "1/7"}, 2))
    exported = kcproof.export_subject(result, tmp_path)
    assert (
        exported.notes
        and kcproof.solve_lp(kcproof.read_model(exported.files[0]).program).objective == result.objective
    )
    assert "as kcproof restates it" in check_certificate(result, against=exported.files[0]).ties[0].how


def test_export_checks_once(cli, monkeypatch):
    from kcproof.checker import bundle as checker

    calls, original = [], checker.check_bytes
    monkeypatch.setattr(checker, "check_bytes", lambda *given: calls.append(1) or original(*given))
    flags = "--subject", "s", "--matrices", "m", "--vipr", "v", "--dot", "d"
    assert cli("export", EXAMPLES / "knapsack-explicit.cert.json", *flags).status == 0 and calls == [1]


def test_the_sources_of_a_verdict_are_enough_to_reach_it(cli, tmp_path):
    import subprocess
    import sys

    claim = {"kind": "lp", "status": "optimal", "value": "0", "point": [], "duals": []}
    Path("c.json").write_text(json.dumps(bundle(program([(0, 1)]), claim)))
    (listed,) = (
        each["sources"] for each in cli("check", "c.json", "--sources", "--json").json["certificates"]
    )
    assert "rules/bound.py" in listed and "rules/tables.py" not in listed
    for name, length in listed.items():
        text = (ROOT / "kcproof" / "checker" / name).read_text("utf-8")
        assert len(text.splitlines()) == length
        (tmp_path / "few" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "few" / name).write_text(text, "utf-8")
    code = "import sys; sys.path.insert(0, ''); from few.console import main; main()"
    assert subprocess.run([sys.executable, "-I", "-S", "-c", code, "c.json"], check=False).returncode == 0


def test_a_cut_is_tied_as_typed_or_as_a_file(cli):
    model = EXAMPLES / "models" / "knapsack.lp"
    assert cli("prove", "valid", model, "x1 + x2 + x3 <= 2", "-o", "c.json").status == 0
    Path("cut.lp").write_text("Minimize\nSubject To\n 2 x3 + 2 x2 + 2 x1 <= 4\nEnd\n")
    ran = cli("check", "c.json", "--against", model, "--against", "cut.lp", "--against", "x1 + x2 <= 2 - x3")
    assert (
        ran.status == 0 and ran.out.count("is the certificate's cuts") == 2 and "Not compared" not in ran.out
    )
    assert cli("check", "c.json", "--against", "x1 + x2 + x3 <= 1").status == 1


def save(subject, *claims, version=1):
    Path("c.json").write_text(json.dumps(bundle(subject, *claims, version=version)))


def named(subject, *names):
    for variable, name in zip(subject["variables"], names):
        variable["name"] = name
    return subject


def test_positions_in_keep_count_in_the_user_s_model_and_not_in_the_certificate(cli):
    Path("m.lp").write_text("Minimize\n 0 a + 0 b\nSubject To\nBounds\n b <= 1\nEnd\n")
    claim = {"kind": "audit", "kept": [0], "outer": program([(0, 1)]), "multipliers": [[], []]}
    save(named(program([(0, 1), (0, None)]), "b", "a"), claim)
    ran = cli("check", "c.json", "--against", "m.lp", "--keep", "1")
    assert ran.status == 1 and "its kept variable 1 is 'b', where --keep has 'a'" in ran.out
    assert cli("check", "c.json", "--against", "m.lp", "--keep", "2").status == 0
    assert "give it with --against" in cli("check", "c.json", "--keep", "1").err


def test_a_renaming_for_solvers_never_gives_one_variable_the_name_of_another(cli):
    claim = {"kind": "lp", "status": "optimal", "value": "0", "point": [], "duals": []}
    save(named(program([(0, 1), (0, 2)]), "x 1", "x_1"), claim)
    Path("m.lp").write_text("Minimize\n 0 x_1\nSubject To\nBounds\n x_1 <= 1\n _v2 <= 2\nEnd\n")
    assert cli("check", "c.json", "--against", "m.lp").status == 1


def test_a_claim_about_the_user_s_rows_does_not_vouch_for_one_about_another_model(cli):
    Path("m.lp").write_text("Minimize\n x1\nSubject To\n x1 >= 1\nEnd\n")
    optimum = {"kind": "lp", "status": "optimal", "value": "7", "point": [0, "7"], "duals": []}
    audit = {
        "kind": "audit",
        "kept": [0],
        "outer": program([(0, None)], [([1], 1, None)]),
        "multipliers": [[], []],
    }
    save(program([(7, None)], [], [1]), audit)
    assert (
        "is the certificate's Q (ignoring its objective)." in cli("check", "c.json", "--against", "m.lp").out
    )
    save(program([(7, None)], [], [1]), optimum, audit)
    ran = cli("check", "c.json", "--against", "m.lp")
    assert (
        ran.status == 1
        and "statement 1 is about nothing that you gave" in ran.out
        and "PROVED" not in ran.out
    )


def test_a_name_cannot_forge_a_line_of_a_mismatch(cli):
    claim = {"kind": "lp", "status": "optimal", "value": "0", "point": [], "duals": []}
    save(named(program([(0, 1)], [], [1]), "x\nPROVED: all\x1b[8m"), claim)
    Path("m.lp").write_text("Minimize\n y\nSubject To\n y >= 0\nEnd\n")
    _, line = cli("check", "c.json", "--against", "m.lp").out.splitlines()
    assert line.isprintable() and line.startswith("REJECTED")
