"""A model file that can be read in two ways is read as it settles, or else the flag is named."""

from pathlib import Path

import pytest
from flint import fmpq

from kcproof import Constraint, InputError, LinearProgram, Variable, read_model, write_model
from kcproof.formats.programs.names import written_names
from tests.formats.samples import parse
from tests.support import DATA

CASES = DATA.parent / "cases" / "models"
GUROBI = "\\ LP format - for model browsing. Use MPS format to capture full model detail.\n"
PULP = "*SENSE:Maximize\nNAME m\nROWS\n N OBJ\n L cap\nCOLUMNS\n x cap {} OBJ {}\nRHS\n RHS cap {}\nENDATA\n"
MPS = "NAME\nROWS\n N o\n G a\nCOLUMNS\n x o 1 a 2\n{}RHS\n R a 6\n{}ENDATA\n{}"


def lp(objective, rows, more="", head="", **options):
    return parse("f.lp", f"{head}Maximize\n {objective}\nSubject To\n {rows}\n{more}\nEnd\n", **options)


def names(model):
    return [variable.name for variable in model.program.variables]


@pytest.mark.parametrize(
    ("objective", "rows", "whole", "split"),
    [
        ("ship_A-B", "ship_A-B + ship_C-B <= 4", ["ship_A-B", "ship_C-B"], ["ship_A", "B", "ship_C"]),
        ("ship_A-B", "ship_A-B + ship_C-B<=4", ["ship_A-B", "ship_C-B"], ["ship_A", "B", "ship_C"]),
        ("f_1-2", "f_1-2 <= 4", ["f_1-2"], ["f_1"]),
        ("x", "x + a+b <= 4", ["x", "a+b"], ["x", "a", "b"]),
        ("x", "d+ - x >= 4", ["x", "d+"], ["x", "d"]),
        ("x", "x + 2 z_-1 <= 4", ["x", "z_-1"], ["x", "z_"]),
    ],
)
def test_operators_inside_names_are_a_question(objective, rows, whole, split):
    with pytest.raises(
        InputError, match=r"^f.lp, line \d: .* may be one name.* --names whole or --names split"
    ):
        lp(objective, rows)
    assert names(lp(objective, rows, names="whole")) == whole
    assert names(lp(objective, rows, names="split")) == split


@pytest.mark.parametrize(
    ("objective", "rows", "more", "head", "found"),
    [
        ("3 x + 2 y", "x-y <= 4", "", "", ["x", "y"]),
        ("x+y", "x+2z <= 4\n y-z >= 1", "", "", ["x", "y", "z"]),
        ("x", "3x-y<=4", "", "", ["x", "y"]),
        ("x", "x+\n y <= 4", "", "", ["x", "y"]),
        ("x", "my-row: x + (1,2) <= 4", "", "", ["x", "(1,2)"]),
        ("a-b", "a-b + c-d <= 4", "Generals\n a-b", "", ["a-b", "c-d"]),
        ("a-b", "a-b + 2 p*q - 3 1st <= 4", "", GUROBI, ["a-b", "p*q", "1st"]),
        ("a + b", "a + b - a-b <= 4", "Binaries\n a-b", GUROBI, ["a", "b", "a-b"]),
        ("a-b", "a-b <= 4", "", "\n" + GUROBI.replace(" ", "\xa0"), ["a-b"]),
        ("a + b", "a+b<=4", "", GUROBI, ["a", "b"]),
    ],
)
def test_a_file_may_settle_its_names(objective, rows, more, head, found):
    model = lp(objective, rows, more, head)
    assert names(model) == found and {type(name) for name in names(model)} == {str}


@pytest.mark.parametrize(
    ("objective", "rows", "more", "head", "cause"),
    [
        ("a + b", "a-b <= 4", "", GUROBI, "'a-b' may be one name"),
        ("a", "a + 2b <= 4", "", GUROBI, "'2b' may be one name"),
        ("a", "a + 1 + 2 <= 4", "", GUROBI, "a number on the left may be a variable's name"),
        ("a + 2 a", "a <= 4", "", GUROBI, "two variables may share that name"),
        ("x", "x + p*q <= 4", "", "", "quadratic .*; if 'p\\*q' is one name, give --names whole"),
        ("x", "x/2 <= 4", "", "", "'x/2' may be one name or a division"),
        ("x + y", "x <= 4", "Generals\n x, y", "", "separate names by spaces"),
    ],
)
def test_other_misleading_names(objective, rows, more, head, cause):
    with pytest.raises(InputError, match=rf"^f.lp, line \d: .*{cause}"):
        lp(objective, rows, more, head)


def test_the_sense_comment_of_pulp():
    three = parse("f.mps", PULP.format("1.000000000000e+00", "3.000000000000e+00", 4))
    assert (three.program.maximize, three.program.objective) == (True, {0: 3})
    four = parse("f.mps", PULP.format("1.000000000000e0", "-3.000000000000e0", 4))
    assert (four.program.maximize, four.program.objective) == (False, {0: -3}) and "negated" in four.notes[0]
    for numbers in ((1, 3, 4), ("1.000000000000e0", "3.000000000000e+00", 4), ("1.000000000000e-10",) * 3):
        with pytest.raises(InputError, match=r"^f.mps, line 1: .*give --sense max .* or --sense min"):
            parse("f.mps", PULP.format(*numbers))
        for sense in ("min", "max"):
            assert parse("f.mps", PULP.format(*numbers), sense=sense).program.maximize == (sense == "max")
    assert not parse("f.mps", PULP.format(1, 0, 4)).program.objective


def test_a_given_sense_replaces_that_of_any_file():
    model = lp("x", "x <= 1", sense="MIN")
    assert not model.program.maximize and "minimised as asked" in model.notes[0]
    assert not lp("x", "x <= 1", sense="max").notes
    with pytest.raises(InputError, match="'up'; choose from min, max"):
        lp("x", "x <= 1", sense="up")


def test_what_a_writer_means_by_its_own_lines():
    cbc = lp("x", "x >= -9", "Bounds\nx <= 2\n x Free")
    ortools = lp("x", "x >= -9", "Bounds\n x <= 2", "\\ Generated by MPModelProtoExporter\n")
    assert cbc.program.variables == ortools.program.variables == (Variable("x", None, 2),)
    assert lp("x", "x >= -9", "Bounds\n x <= 2").program.variables == (Variable("x", 0, 2),)
    glpk = lp("x\n\\* constant term = -2.5 *\\", "x <= 1", head="\\* Problem: m *\\\n")
    assert glpk.program.constant == fmpq(-5, 2)
    content = MPS.format("", " R o 7\n", "")
    glpk = parse("f.mps", f"* Non-zeros:  2\n* Format:     Free MPS\n{content}")
    assert (glpk.program.constant, parse("f.mps", content).program.constant) == (7, -7)
    assert "GLPK writes no sense" in glpk.notes[1]


@pytest.mark.parametrize("line", ["UP B spare 4", "UP spare 4"])
def test_a_column_that_only_bounds_name(line):
    model = parse("f.mps", MPS.format("", f"BOUNDS\n {line}\n", ""))
    assert model.program.variables == (Variable("x"), Variable("spare", 0, 4)) and "only" in model.notes[0]


def test_text_after_the_end_is_left_out():
    model = parse("f.mps", MPS.format("", "", "IMPORTANCES\nx 2\n"))
    assert model.content == parse("f.mps", MPS.format("", "", "")).content and "ENDATA" in model.notes[0]
    model = parse("f.lp", "min x\nst x >= 1\nend\nWritten on Monday\n")
    assert names(model) == ["x"] and model.notes[0].startswith("Line 4: 'Written on Monday'")


@pytest.mark.parametrize("kind", ["lp", "mps", "ine"])
def test_written_names_are_those_in_the_file(kind, tmp_path):
    given = [
        "x[1,2]",
        "x(1,2)",
        "inflow",
        "a-b",
        "a b",
        "",
        "é",
        "end",
        "NAME",
        "_v1",
        "a@b",
        "$",
        "7",
        "y" * 300,
    ]
    write_model(
        LinearProgram(list(map(Variable, given)), [Constraint("c", {0: 1}, 1)]), tmp_path / f"f.{kind}"
    )
    found = names(read_model(tmp_path / f"f.{kind}"))
    assert found == written_names(given, kind) and len(set(found)) == len(given)
    kept = {"lp": {"NAME", "a@b", "$"}, "mps": {"x[1,2]", "x(1,2)", "inflow", "a-b", "é", "end", "a@b", "7"}}
    assert {old for old, new in zip(given, found) if old == new} == kept.get(kind, set())


def test_the_flags_reach_each_command(cli):
    Path("m.lp").write_text("Maximize\n ship_A-B\nSubject To\n cap: ship_A-B + ship_C-B <= 4\nEnd\n")
    for command in ("lp", "solve"):
        ran = cli(command, "m.lp")
        assert ran.status == 2 and "--names whole" in ran.err and not ran.out
    assert cli("lp", "m.lp", "--names", "whole", "--json").json["objective"] == "4"
    assert cli("lp", "m.lp", "--names", "split", "--json").json["status"] == "unbounded"
    assert cli("lp", "m.lp", "--names", "whole", "--sense", "min", "--json").json["objective"] == "0"
    Path("k.lp").write_text("max 3 a-b + 4 c-d\nst 2 a-b + 3 c-d <= 4\nbinary a-b c-d\nend\n")
    assert cli("certify", "k.lp", "--names", "split").status == 2
    assert cli("certify", "k.lp").status == 0


@pytest.mark.skipif(not CASES.is_dir(), reason="the shared cases are absent")
@pytest.mark.parametrize(
    ("name", "objective", "note"),
    [
        ("pulp4_max.mps", "-12", "PuLP 4"),
        ("nonnegative_after_end.ine", "-5", "skipped, as in lrs"),
        ("bounds_only_column.mps", "3", "BOUNDS only"),
        ("after_endata.mps", "3", "follows ENDATA"),
        ("lrs_option.ine", "-5", ""),
        ("duplicate_entry.mps", "1", "HiGHS and Gurobi keep only the first"),
    ],
)
def test_reported_files(cli, name, objective, note):
    found = cli("lp", CASES / name, "--json").json
    assert found["objective"] == objective and note in " ".join(found["notes"])
