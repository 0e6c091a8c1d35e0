"""Whole models: what is recognised, what is chosen, and that the integer solutions stay."""

from dataclasses import replace
from random import Random

import pytest

from kcproof import (
    Constraint,
    LinearProgram,
    Variable,
    build_report,
    check_certificate,
    formulate,
    read_model,
    solve_lp,
    solve_mip,
    write_formulation,
)
from tests.campaigns.mutate_formulations import oracle, random_model
from tests.checker.samples import built
from tests.report.test_appendix import pdflatex
from tests.support import DATA, ROOT, fits_schema, needs_data, needs_tool

CREWS, PLANTS = ROOT / "certificates" / "crews.lp", ROOT / "certificates" / "models" / "plants.lp"


def binaries(*names):
    return [Variable(name, 0, 1, True) for name in names]


@pytest.mark.parametrize("options", [{}, {"kind": "dp"}, {"kind": "cover"}, {"plan": "bits"}], ids=str)
def test_random_models_keep_their_solutions_and_gain_the_covers(options, tmp_path):
    for seed, name in enumerate(["f.lp", "f.mps", "f.lp"]):
        model = random_model(Random(f"{seed} {options}"))
        written = write_formulation(model, tmp_path / name, certificate=True, **options)
        tied = check_certificate(written, against=[model, tmp_path / name])
        assert [tie.role for tie in tied.ties] == ["model", "strengthened"]
        oracle(built(written))
        assert check_certificate(written, against=formulate(model, **options))
    assert fits_schema(built(written))


def test_each_row_takes_the_smallest_kind(tmp_path):
    sizes = [3, 5, 8, 13, 17, 21, 26, 30]
    rows = [Constraint(f"r{demand}", dict(enumerate(sizes)), demand) for demand in (7, 60)]
    rows.append(Constraint("three", dict.fromkeys(range(8), 2), None, 6))
    model = LinearProgram(binaries(*"abcdefgh"), rows)

    def outcomes(**options):
        return write_formulation(model, tmp_path / "f.lp", **options).model_rows

    assert [row.kind for row in outcomes()] == ["cover", "dp", "basic"]
    forced = [outcomes(kind=kind) for kind in ("dp", "cover", "disjunctive")] + [outcomes(plan="bits")]
    assert [row.inequalities for row in outcomes()] == [
        min(r.inequalities for r in same) for same in zip(*forced)
    ]


@needs_data
def test_p0033_keeps_its_optimum_and_gains_bound(tmp_path):
    source, path = DATA / "lp" / "mps" / "p0033.mps", tmp_path / "f.mps"
    written = write_formulation(source, path, certificate=True)
    assert check_certificate(written, against=[source, path])
    assert solve_lp(read_model(source).program).objective < 2521
    result = solve_mip(path)
    assert (result.verdict, result.objective, result.relaxation) == ("proved", 3089, 2955)


def test_a_fixed_charge_block_is_recognised_and_gains_bound(tmp_path):
    written = write_formulation(PLANTS, tmp_path / "f.lp", certificate=True)
    assert [(row.name, row.structure) for row in written.model_rows] == [
        ("orders", "fixed-charge"),
        ("budget", "knapsack"),
    ]
    before, after = solve_mip(PLANTS), solve_mip(tmp_path / "f.lp")
    assert before.relaxation < after.relaxation <= after.objective == before.objective
    left = write_formulation(PLANTS, tmp_path / "f.lp", kind="dp")
    assert left.notes == ("Rows left alone, as dp is for knapsacks: 1 ('orders').",)


@pytest.mark.parametrize(
    "change",
    [
        {"u": Variable("u", -1)},
        {"u": Variable("u", None)},
        {"y": Variable("y", 0, 2, True)},
        {"y": Variable("y", 0, 1)},
        {"link": Constraint("link", {0: 1, 2: -5}, None, 1)},
        {"link": Constraint("link", {0: 1, 2: -5}, 0, None)},
        {"link": Constraint("link", {0: 1, 2: -5, 3: -1}, None, 0)},
        {"demand": Constraint("demand", {0: 1, 1: -1}, 3)},
        {"demand": Constraint("demand", {0: 1, 1: 1}, None, 6)},
        {"demand": Constraint("demand", {0: 1, 1: 1}, 10)},
    ],
)
def test_a_near_miss_is_no_block(change, tmp_path):
    variables = [Variable("u"), Variable("v"), *binaries("y", "z")]
    rows = [
        Constraint("link", {0: 1, 2: -5}, None, 0),
        Constraint("other", {1: 1, 3: -4}, None, 0),
        Constraint("demand", {0: 1, 1: 1}, 6),
        Constraint("last", {3: 2}, 1),
    ]

    def blocks(replaced):
        model = LinearProgram(*([replaced.get(one.name, one) for one in part] for part in (variables, rows)))
        written = write_formulation(model, tmp_path / "f.lp", certificate=True)
        return [row.name for row in written.model_rows]

    assert (blocks({}), blocks(change)) == (["demand", "last"], ["last"])


def test_rows_that_are_too_large_are_left_alone_and_named(cli):
    rng, n = Random(0), 60
    huge = {j: rng.getrandbits(40) for j in range(n)}
    rows = [Constraint("huge", huge, sum(huge.values()) // 2), Constraint("tiny", {0: 9, 1: 10}, 10)]
    model = LinearProgram(binaries(*(f"x{j}" for j in range(n))), rows)
    written = write_formulation(model, "f.lp", row_limit=1000, certificate=True)
    assert [row.kind for row in written.model_rows] == [None, "cover"]
    assert written.notes[0].endswith("more than 1,000 inequalities (`row_limit`): 1 ('huge').")
    assert "huge" not in written.certificate.check.findings[0].statement

    day, night = (
        row["inequalities"] for row in cli("formulate", CREWS, "-o", "f.lp", "--json").json["model_rows"]
    )
    for limit, kept in ((day + night, 2), (day + night - 1, 1), (min(day, night) - 1, 0)):
        ran = cli("formulate", CREWS, "-o", "f.lp", "--limit", limit, "--certificate", "f.json", "--json")
        assert (ran.status, sum(bool(row["kind"]) for row in ran.json["model_rows"])) == (0, kept)
        assert ("left alone" in "".join(ran.json["notes"])) == (kept < 2)


AWKWARD = LinearProgram(
    [
        *binaries("x[1]", "x(1)", "end", "twice", "twice", "", "r_take1_1", "<b>$\\\n"),
        Variable("objective_constant", "1/3", "7/3"),
        Variable("objective_value", None, -2),
        Variable("_v12", "1/7", "1/7"),
        Variable("unused", -4, None, True),
    ],
    [
        Constraint("r", {0: 3, 1: 5, 2: "7/3", 3: -4, 4: 6}, 2, 9),
        Constraint("r", {5: 2, 6: 3, 7: 4, 0: 0}, 5),
        Constraint("<i>_%", {0: 4, 1: 5, 7: 6}, None, 10),
        Constraint("free", {8: 1}),
        Constraint("", {}, 0),
        Constraint("mixed", {8: 1, 9: "1/3", 0: 1}, None, 4),
    ],
    {0: 1, 1: 2, 8: 1},
)


@pytest.mark.parametrize("name", ["f.lp", "f.mps"])
@pytest.mark.parametrize(
    "objective",
    [{}, {"constant": "2.5", "maximize": True}, {"constant": "1/3"}, {"objective": {}, "maximize": True}],
)
def test_whatever_the_writer_restates_the_certificate_is_about_the_file(objective, name, tmp_path):
    model = replace(AWKWARD, **objective)
    written = write_formulation(model, tmp_path / name, kind="dp", certificate=True)
    assert check_certificate(written, against=[model, tmp_path / name])
    assert "other name" in written.certificate.check.findings[0].rests_on[1]
    assert solve_mip(tmp_path / name).objective == solve_mip(model).objective


def test_the_command_says_when_there_is_nothing_to_add(cli, tmp_path):
    (tmp_path / "m.lp").write_text("min\n x + y + z\nst\n x + y >= 1\n y + z <= 1\nbinary\n x y z\nend\n")
    ran = cli("formulate", "m.lp", "-o", "f.lp")
    assert "nothing was added" in ran.out and "knapsack rows: 2 strong enough already" in ran.out
    assert len(read_model("f.lp").program.constraints) == 2


def test_a_strengthened_model_can_be_strengthened_again(cli):
    cli("formulate", CREWS, "--kind", "dp", "-o", "f.lp")
    assert cli("formulate", "f.lp", "--kind", "dp", "-o", "g.lp", "--certificate", "g.json").status == 0
    names = [variable.name for variable in formulate("f.lp", kind="dp").variables]
    assert len(set(names)) == len(names)


def test_rounded_decimals_are_replaced_only_on_request(cli, tmp_path):
    rows = "a: 0.333333 x + 0.333333 y + 0.333333 z + 0.5 w >= 1\n b: x + y + z + w >= 1"
    (tmp_path / "m.lp").write_text(f"min\n x + y + z + 9 w\nst\n {rows}\nbinary\n x y z w\nend\n")
    for flags, optimum in (((), 11), (("--rationalize",), 3)):
        ran = cli("formulate", "m.lp", "-o", "f.lp", "--certificate", "f.json", *flags)
        assert ("NOT those of the original" in ran.out) == bool(flags)
        assert solve_mip("f.lp").objective == optimum
        assert cli("check", "f.json", "--against", "m.lp", "--against", "f.lp").status == 0


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ((CREWS, "-o", "f.ine"), "cannot mark variables as integer"),
        ((CREWS, "-o", "f.lp", "--kind", "factorization"), "dp, cover or disjunctive"),
        ((CREWS, "-o", "f.lp", "--kind", "dp", "--plan", "bits"), "goes with --kind disjunctive"),
        ((CREWS, "-o", "f.lp", "--plan", "majority"), "bits or items"),
        ((CREWS, "-o", "f.lp", "--protocol", "paper"), "--protocol goes only"),
        ((CREWS, "-o", "f.lp", "--demand", 3), "is not a knapsack"),
        (("plain.lp", "-o", "f.lp"), "has nothing to formulate"),
        (("broken.lp", "-o", "f.lp"), "line 4"),
    ],
)
def test_bad_usage_writes_nothing(cli, tmp_path, arguments, reason):
    (tmp_path / "plain.lp").write_text("min\n x\nst\n 2 x + 3 y >= 1\nend\n")
    (tmp_path / "broken.lp").write_text("min\n x\nst\n 2 x + >= >= 1\nend\n")
    ran = cli("formulate", *arguments)
    assert (ran.status, ran.out) == (2, "") and reason in ran.err
    assert len(list(tmp_path.iterdir())) == 2


@pytest.fixture
def reports(tmp_path):
    sources = {"model": AWKWARD, "plants": PLANTS, "depots": ROOT / "certificates" / "depots.json"}
    return {
        name: build_report(write_formulation(source, tmp_path / "f.lp", certificate=True))
        for name, source in sources.items()
    }


def test_the_reports_show_the_derivation_and_keep_names_as_text(reports):
    page = reports["model"].html()
    assert (
        "Renamed variables" in page and "&lt;i&gt;_%" in page and "<i>_%" not in page and "<b>$" not in page
    )
    assert "fixed-charge block" in reports["plants"].html()
    assert "cases (T, β)" in reports["depots"].html() and "--against" in reports["depots"].html()


@needs_tool("pdflatex")
def test_the_appendices_compile(reports, tmp_path):
    for name, report in reports.items():
        report.write(tmp_path / f"{name}.tex")
    inputs = "".join(f"\\input{{{name}}}\n" for name in reports)
    (tmp_path / "paper.tex").write_text(
        f"\\documentclass{{article}}\\begin{{document}}\n{inputs}\\end{{document}}"
    )
    pdflatex(tmp_path, "paper.tex")
