import re
import subprocess
import tempfile
from pathlib import Path

import pytest
from flint import fmpq

from kcproof.formats.models import read_model, write_model
from kcproof.model.errors import InputError, LimitError
from kcproof.model.linear import Constraint, Generators, LinearProgram, Variable
from tests.formats.samples import SAMPLES, parse
from tests.support import DATA, expected, needs_data, needs_tool

PLANE = (Variable("x1", None), Variable("x2", None))


def ine(*, before="", size="2 3 integer", rows="0 1 0\n1 0 -1", after="", name="f.ine"):
    return parse(name, f"{before}\nbegin\n{size}\n{rows}\nend\n{after}")


def test_cdd_inequalities():
    model = parse("f.ine", SAMPLES["a.ine"])
    rows = (
        Constraint("c1", {0: 1}, 0),
        Constraint("c2", {1: -1}, fmpq(-1, 2)),
        Constraint("c3", {0: 1, 1: 1}, 1, 1),
    )
    assert (model.content, model.kept) == (LinearProgram(PLANE, rows, {0: 1, 1: 2}, maximize=True), (1,))


def test_cdd_generators():
    assert parse("f.ext", SAMPLES["a.ext"]).content == Generators(2, ((0, 0),), ((1, 1),), ((1, -1),))
    cone = ine(before="V-representation", rows="0 1 0\n0 0 1")
    assert cone.content.points == ((0, 0),) and "origin" in cone.notes[0]
    assert ine(before="V-representation", size="0 3 integer", rows="").content == Generators(2, ())


def test_porta():
    model = parse("f.ieq", SAMPLES["a.ieq"])
    rows = (Constraint("c1", {0: 2, 1: -1}, 1, 1), Constraint("c2", {1: fmpq(-4, 15)}, -1))
    assert (model.content, model.kept) == (LinearProgram(PLANE, rows), (0,))
    assert parse("f.poi", SAMPLES["a.poi"]).content == Generators(2, ((3, fmpq(5, 3)), (0, 0)), ((0, 1),))
    both_sides = parse("f.ieq", "DIM=2\nINEQUALITIES_SECTION\nx1 + 1 =< 3 - x2\nEND").program
    assert both_sides.constraints == (Constraint("c1", {0: 1, 1: 1}, None, 2),)


@pytest.mark.parametrize(
    "parts",
    [
        {"size": "***** 3 rational"},
        {"rows": "0 1\n0\n* a comment\n\n1 0 -1"},
        {"size": "2 3 real 0 1. 0 1 0 -1e0", "rows": ""},
        {"before": "project of mine\nmaximize the fun\ndigits 20"},
        {"after": "incidence\nmaxdepth 3\n*Totals: 1"},
    ],
)
def test_cdd_layouts_of_the_same_rows(parts):
    assert ine(**parts).content == ine().content


def test_cdd_options_that_change_the_meaning():
    assert ine(before="nonnegative").program.variables == (Variable("x1"), Variable("x2"))
    assert ine(after="eliminate 1 1").kept == (1,)
    assert ine(after="project 2 2\n1").kept == (1, 0)
    assert ine(after="extract 1 1").kept is None
    assert ine(before="V-representation", after="extract 1 1").kept == (0,)
    assert ine(after="equality 1 2").program.constraints[1].upper == -1


@pytest.mark.parametrize(
    ("parts", "cause"),
    [
        ({"size": "3 3 integer"}, "line 3: declares 3 rows, but 2 follow"),
        ({"size": "999999999999 3 integer"}, "line 3: declares"),
        ({"size": "2 3"}, "line 3: expected `rows columns"),
        ({"rows": "0 1\n0 1 0 -1"}, "line 4: has 2 numbers, but a row has 3"),
        ({"rows": "0 1 0 1\n0 -1"}, "line 4: has 4 numbers"),
        ({"rows": "0 1 0\n1 0 x"}, "line 5: 'x' is not a number"),
        ({"before": "linearity 1 3"}, "line 1: linearity names 3, outside 1 to 2"),
        ({"before": "linearity 2 1"}, "line 1: linearity must be followed by 3 numbers"),
        ({"before": "linearity 1 1", "after": "linearity 1 2"}, "line 7: a second linearity"),
        ({"before": "linearty 1 1"}, "line 1: .*not a known option"),
        ({"before": "linearity: 1, 2"}, "line 1: .*not a known option"),
        ({"before": "V representation"}, "line 1: .*not a known option"),
        ({"after": "1 1 1"}, "line 7: .*not a known option"),
        ({"after": "maximize 1 1"}, "line 7: maximize must be followed by 3"),
        ({"after": "project 1 1\neliminate 1 2"}, "line 8: project and eliminate"),
        ({"before": "V-representation", "rows": "0 1 0\n2 0 1"}, "line 5: a generator starts with 1"),
        ({"before": "V-representation", "after": "linearity 1 2"}, "line 5: linearity names this point"),
        ({"name": "f.ext"}, "add the line V-representation"),
    ],
)
def test_cdd_errors(parts, cause):
    with pytest.raises(InputError, match=f"^f.*{cause}"):
        ine(**parts)


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("INEQUALITIES_SECTION\nx3 <= 1", "line 3: the variable 'x3' is not among x1 to x2"),
        ("INEQUALITIES_SECTION\nx1 x2 <= 1", "line 3: expected a term"),
        ("INEQUALITIES_SECTION\n1 2x1 <= 1", "line 3: expected a term"),
        ("INEQUALITIES_SECTION\nx1 <=", "line 3: expected a term"),
        ("INEQUALITIES_SECTION\nx1 < 1", "line 3: expected one of"),
        ("CONV_SECTION\n1 2 3", "line 3: has 3 numbers, but DIM is 2"),
        ("ELIMINATION_ORDER\n1 1", "line 3: ELIMINATION_ORDER takes"),
        ("CONV_SECTION\nINEQUALITIES_SECTION", "line 4: a file has DIM, and either"),
        ("FACETS", "line 2: expected DIM"),
    ],
)
def test_porta_errors(body, cause):
    with pytest.raises(InputError, match=f"^f.ieq, {cause}"):
        parse("f.ieq", f"DIM = 2\n{body}\nEND\n")


def test_absurd_dimensions_are_refused():
    with pytest.raises(LimitError, match="declares 999,999,999 variables"):
        ine(size="0 1000000000 integer", rows="")
    with pytest.raises(LimitError, match="declares 999,999,999 variables"):
        parse("f.ieq", "DIM = 999999999\nINEQUALITIES_SECTION\nEND")


def converted(content, folder):
    """The other representation, by cddlib in exact arithmetic."""
    folder = Path(tempfile.mkdtemp(dir=folder))
    if isinstance(content, Generators):
        ours, theirs = "p.ext", "*.ine"
    else:
        ours, theirs, content = "p.ine", "*.ext", LinearProgram(content.variables, content.constraints)
    write_model(content, folder / ours)
    subprocess.run(["scdd_gmp", ours], cwd=folder, capture_output=True, check=True, timeout=20)
    return read_model(next(folder.glob(theirs))).content


@needs_tool("scdd_gmp")
@pytest.mark.parametrize("row", expected("polyhedra"), ids=lambda row: row["file"])
def test_published_polyhedra_have_their_published_faces(row, tmp_path):
    content = read_model(DATA / "polyhedra" / row["file"]).content
    if isinstance(content, Generators):
        assert row["layout"].endswith("V") and content.dimension == int(row["variables"])
        assert len(content.points + content.rays + content.lines) == int(row["rows"])
        content = converted(content, tmp_path)
    else:
        assert (len(content.variables), len(content.constraints)) == (int(row["variables"]), int(row["rows"]))
    generators = converted(content, tmp_path)
    if row["answer"] == "empty":
        assert not generators.points
        return
    rows = [row for row in converted(generators, tmp_path).constraints if row.coefficients]
    equations = sum(row.upper is not None for row in rows)
    counts = {key: int(value) for key, value in re.findall(r"(\w+)=(\d+)", row["answer"])}
    assert counts == {
        "dim": generators.dimension - equations,
        "facets": len(rows) - equations,
        "equations": equations,
        "vertices": len(generators.points),
        "rays": len(generators.rays),
        "lines": len(generators.lines),
    }


@needs_tool("lrs")
def test_lrs_reads_what_is_written_and_its_output_is_read(tmp_path):
    triangle = LinearProgram(
        (Variable("a"), Variable("b", fmpq(1, 3))),
        (Constraint("", {0: 1, 1: 1}, None, 1),),
        name="begin linearity 1 1",
    )
    write_model(triangle, tmp_path / "p.ine")
    subprocess.run(["lrs", "p.ine", "p.ext"], cwd=tmp_path, capture_output=True, check=True, timeout=20)
    points = read_model(tmp_path / "p.ext").content.points
    assert sorted(points) == [(0, fmpq(1, 3)), (0, 1), (fmpq(2, 3), fmpq(1, 3))]


@needs_data
def test_published_formulations():
    for row in expected("formulations"):
        program = read_model(DATA / "formulations" / row["file"]).program
        equations = sum(constraint.upper is not None for constraint in program.constraints)
        found = (len(program.variables), len(program.constraints) - equations, equations)
        assert found == (int(row["variables"]), int(row["inequalities"]), int(row["equations"]))
    assert read_model(DATA / "formulations/cdd/project1.ine").kept == (0, 1, 2)
    assert read_model(DATA / "polyhedra/porta/example.ieq").kept == (1, 3)
