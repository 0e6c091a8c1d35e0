import math
import re

import highspy
import pytest
from flint import fmpq

from kcproof.engines.lp.engine import solve
from kcproof.formats.models import read_model
from kcproof.model.errors import InputError
from kcproof.model.linear import Constraint, LinearProgram, Variable
from kcproof.model.numbers import rational
from tests.formats.samples import SAMPLES, parse
from tests.support import DATA, expected, needs_data

PUBLISHED = [row for row in expected("lp") if row["rows"] != "-"]
# HiGHS misreads a repeated entry and fractions, and refuses comments at line ends and brackets in names.
UNLIKE_HIGHS = re.compile("stacked_data|flugpl_rational|highs_comment|gurobi_|highs_facility|copt_facility")


def mps(*, rows=" L c\n", columns=" x obj 1 c 1\n", more="", head=""):
    return parse("f.mps", f"{head}NAME\nROWS\n N obj\n{rows}COLUMNS\n{columns}{more}ENDATA\n")


def lp(rows=" c: x + y <= 4", more=""):
    return parse("f.lp", f"Minimize\n x\nSubject To\n{rows}\n{more}\nEnd\n")


def test_an_lp_file():
    assert parse("f.lp", SAMPLES["a.lp"]).program == LinearProgram(
        (
            Variable("x", fmpq(1, 2), None, True),
            Variable("y[1,2]", 0, 1, True),
            Variable("z", None, 5),
            Variable("w", None, None),
        ),
        (
            Constraint("c1", {0: 1, 1: 1, 2: 1}, None, 4),
            Constraint("r", {0: 1, 2: -1}, -2, 1000),
            Constraint("c3", {0: 1, 3: 3}, 2, 2),
        ),
        {0: 3, 1: 2, 2: -1},
        fmpq(3, 2),
        maximize=True,
    )


def test_an_mps_file():
    assert parse("f.mps", SAMPLES["a.mps"]).program == LinearProgram(
        (Variable("x", 0, 4, True), Variable("y", None, None)),
        (Constraint("c1", {0: 2}, None, 4), Constraint("c2", {1: fmpq(1, 3)}, 0, 1)),
        {0: 1, 1: 15},
        2,
        maximize=True,
        name="demo",
    )


@pytest.mark.parametrize("name", ["a.lp", "a.mps", "a.ine", "a.ext", "a.ieq", "a.poi"])
def test_the_content_decides_where_the_name_does_not(name, tmp_path):
    for other in ("model.txt", "model.lp" if name != "a.lp" else "model.mps"):
        (tmp_path / other).write_text(SAMPLES[name])
        assert read_model(tmp_path / other).content == parse(name, SAMPLES[name]).content


@pytest.mark.parametrize(
    ("bounds", "lower", "upper", "integer", "note"),
    [
        ("UP B x 4", 0, 4, False, None),
        ("UP x 4", 0, 4, False, None),
        ("UP B x -4", None, -4, False, "negative upper bound"),
        ("UP B x -4\n LO B x 0", 0, -4, False, None),
        ("LO B x -1e30", None, None, False, "read as infinite"),
        (f"UP B x {10**30}", 0, 10**30, False, None),
        ("LO B x 1e30", 10**30, None, False, None),
        ("UP B x +Inf", 0, None, False, None),
        ("FX B x 2.5", fmpq(5, 2), fmpq(5, 2), False, None),
        ("FR x", None, None, False, None),
        ("UP B x 4\n MI B x", None, 4, False, None),
        ("UP B x 4\n PL B x", 0, None, False, "replaces an earlier one"),
        ("BV x 1", 0, 1, True, None),
        ("LI B x 2\n UI B x 7", 2, 7, True, None),
        ("UP B x 4\n UP C x 5", 0, 4, False, "only the first BOUNDS set"),
    ],
)
def test_mps_bounds(bounds, lower, upper, integer, note):
    model = mps(more=f"BOUNDS\n {bounds}\n")
    assert model.program.variables == (Variable("x", lower, upper, integer),)
    assert note in model.notes[0] if note else not model.notes


@pytest.mark.parametrize(
    ("kind", "width", "sides"),
    [
        ("G", 2, (5, 7)),
        ("G", -2, (5, 7)),
        ("L", 2, (3, 5)),
        ("L", -2, (3, 5)),
        ("E", 2, (5, 7)),
        ("E", -2, (3, 5)),
    ],
)
def test_mps_ranges(kind, width, sides):
    (row,) = mps(rows=f" {kind} c\n", more=f"RANGES\n R c {width}\nRHS\n c 5\n").program.constraints
    assert (row.lower, row.upper) == sides


def test_mps_objectives():
    assert not mps().program.maximize
    assert mps(head="OBJSENSE MAXIMIZE\n").program.maximize
    assert mps(head="OBJSENSE\nMAX\n").program.maximize
    pulp = mps(head="*SENSE:Maximize\n", columns=" x obj 1.000000000000e+00 c 1\n")
    assert pulp.program.maximize and "PuLP" in pulp.notes[0]
    assert mps(head="OBJNAME\n b\n", rows=" N b\n", columns=" x obj 1 b 7\n").program.objective == {0: 7}


def test_an_integer_column_without_bounds_is_binary_and_said_to_be():
    model = mps(columns=" M 'MARKER' 'INTORG'\n x c 1\n M 'MARKER' 'INTEND'\n y c 1\n")
    assert model.program.variables == (Variable("x", 0, 1, True), Variable("y"))
    assert model.notes[0].startswith("Line 7: the integer column 'x' has no bounds")


def test_fixed_mps_may_have_spaces_in_names():
    program = mps(
        rows=" G  my row\n", columns="    my col    my row             2.5   obj                 1.\n"
    ).program
    assert program.variables == (Variable("my col"),)
    assert program.constraints == (Constraint("my row", {0: fmpq(5, 2)}, 0),)


@pytest.mark.parametrize(
    ("parts", "cause"),
    [
        ({"rows": " L c\n G c\n"}, "line 5: the row 'c' is declared twice"),
        ({"rows": " X c\n"}, "line 4: expected a row's type"),
        ({"columns": " x d 1\n"}, "line 6: the row 'd' is not declared"),
        ({"columns": " x c 1,5\n"}, "line 6: '1,5' is not a number"),
        ({"columns": " x c 1 obj\n"}, "line 6: expected a column's name"),
        ({"more": "RHS\n B c 1\n B c 2\n"}, "line 9: .*second right-hand side"),
        ({"more": "RANGES\n B obj 1\n"}, "line 8: .*an N row"),
        ({"more": "BOUNDS\n UP B X 1\n"}, "line 8: the column 'X' is not declared in COLUMNS, but 'x' is"),
        ({"more": "BOUNDS\n UP B x\n"}, "line 8: expected UP"),
        ({"more": "BOUNDS\n UP B x -inf\n"}, "line 8: '-inf' cannot be an upper limit"),
        ({"more": "QUADOBJ\n x x 1\n"}, "line 7: quadratic"),
        ({"more": "BONDS\n"}, "line 7: 'BONDS' is neither a section"),
        ({"more": "ENDATA\nQSECTION obj\n"}, "line 8: quadratic"),
        ({"more": "ENDATA\nBOUNDS\n UP B x 1\n"}, "line 8: the section BOUNDS follows ENDATA"),
        ({"head": "OBJSENSE\n UP\n"}, "line 2: OBJSENSE takes one MIN or MAX"),
    ],
)
def test_mps_errors(parts, cause):
    with pytest.raises(InputError, match=f"^f.mps, {cause}"):
        mps(**parts)


@pytest.mark.parametrize(
    ("row", "coefficients", "lower", "upper"),
    [
        ("2x+3y=<4", {0: 2, 1: 3}, None, 4),
        ("c:\n-1 x\n+.5e1 y\n>= -8", {0: -1, 1: 5}, -8, None),
        ("x - - 2 * y > +1/3", {0: 1, 1: 2}, fmpq(1, 3), None),
        ("x + x - y + y + 2 = 5", {0: 2}, 3, 3),
        ("5 >= x + y >= -inf", {0: 1, 1: 1}, None, 5),
        ("c:: -1 <= x <= 2", {0: 1}, -1, 2),
        ("c: >= 1", {}, 1, None),
        ("c: 0 >= -1", {}, -1, None),
        ("end: x + flow[a-b,c:d] <= 1", {0: 1, 1: 1}, None, 1),
        ("bin + 2 e1 <= 1", {1: 1, 2: 2}, None, 1),
        (f"{'7' * 5000} x <= 1", {0: (10**5000 - 1) // 9 * 7}, None, 1),
    ],
    ids=range(11),
)
def test_lp_rows(row, coefficients, lower, upper):
    (found,) = lp(row).program.constraints
    assert (found.coefficients, found.lower, found.upper) == (coefficients, lower, upper)


@pytest.mark.parametrize(
    ("more", "lower", "upper", "note"),
    [
        ("BOUND\n 3 >= x", 0, 3, None),
        ("Bounds\n x = 2", 2, 2, None),
        ("Bounds\n x Free\n x <= 3", None, 3, None),
        ("Bounds\n -Infinity <= x <= 1e+30", None, None, "read as infinite"),
        ("Bounds\n x <= -3", 0, -3, "keeps its lower bound 0"),
        ("Bounds\n x <= 5\nBinaries\n x", 0, 1, "both apply"),
        ("Bounds\n x = 1\nBinaries\n x", 1, 1, "both apply"),
        ("gen\nsemi\nsos", 0, None, None),
    ],
)
def test_lp_bounds(more, lower, upper, note):
    model = lp(more=more)
    assert (model.program.variables[0].lower, model.program.variables[0].upper) == (lower, upper)
    assert note in model.notes[0] if note else not model.notes


def test_lp_rows_get_names_of_their_own_and_lazy_ones_count():
    model = lp("x <= 1\nc1: x <= 2\nc1: x <= 3", "Lazy Constraints\n d: x <= 4")
    assert [row.name for row in model.program.constraints] == ["c1_", "c1", "c1_3", "d"]
    assert len(model.notes) == 2


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("x + [ x ^ 2 ] <= 1", "line 4: quadratic"),
        ("x * y <= 1", "line 4: quadratic"),
        ("x >= 2 y\n - x + y <= 3", "line 4: expected a new line"),
        ("x >= y", "line 4: expected a number"),
        ("x y <= 1", "line 4: expected .*found 'y'"),
        ("2 (x + y) <= 1", "line 4: expected .*found '\\('"),
        ("x(a, b) <= 1", "line 4: .*open bracket"),
        ("x <= 1,5", "line 4: expected a new line"),
        ("nan x <= 1", "line 4: expected a variable"),
        ("1 <= x >= 0", "line 4: the two relations"),
        ("x >= +inf", "line 4: .*cannot be a lower limit"),
        ("Bounds\n 2 x <= 1", "line 5: expected a variable"),
        ("Bounds\n x + y <= 1", "line 5: expected <=, >=, = or free"),
        ("Generals\n x\nBinarys\n x", "line 6: 'Binarys' is neither"),
        ("x + bin <= 1\nGenerals\nbin\nx", "line 6: 'bin' may be the variable or the keyword"),
        ("End\nx <= 1", "line 5: 'x <= 1' follows End"),
    ],
)
def test_lp_errors(body, cause):
    with pytest.raises(InputError, match=f"^f.lp, {cause}"):
        lp(body)


def test_other_files_are_named(tmp_path):
    for content, cause in [
        ("max: 3x + 2y;\nc1: x + y <= 4;\n", "lp_solve"),
        (SAMPLES["a.json"], "is JSON"),
        (SAMPLES["a.ext"], "lists points and rays"),
        (SAMPLES["plain"], "no known format"),
    ]:
        (tmp_path / "f").write_text(content)
        with pytest.raises(InputError, match=cause):
            _ = read_model(tmp_path / "f").program


@pytest.mark.parametrize("row", PUBLISHED, ids=lambda row: row["file"])
def test_published_programs(row):
    program = read_model(DATA / "lp" / row["file"]).program
    assert len(program.constraints) == int(row["rows"])
    assert len(program.variables) == int(row["cols"])
    assert sum(variable.integer for variable in program.variables) == int(row["int_cols"])
    assert program.maximize == (row["sense"] == "max")
    if not UNLIKE_HIGHS.search(row["file"]):
        assert_same_as_highs(program, DATA / "lp" / row["file"])
    if not row["file"].startswith("netlib_large"):  # the LP engine's benchmark solves those
        outcome = solve(program)
        assert type(outcome).__name__.lower() == row["lp_status"].replace("ambiguous", "infeasible")
        assert row["lp_status"] != "optimal" or outcome.value == rational(row["lp_optimum_exact"])


def assert_same_as_highs(program, path):
    """Every number, rounded to a double, is the one that HiGHS's reader finds."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    theirs = highs.getLp()

    def double(value, infinite=0):
        return infinite * math.inf if value is None else int(value.p) / int(value.q)

    def sides(items):
        return [(double(item.lower, -1), double(item.upper, 1)) for item in items]

    assert theirs.col_names_ == [variable.name for variable in program.variables]
    assert list(zip(theirs.col_lower_, theirs.col_upper_)) == sides(program.variables)
    assert list(zip(theirs.row_lower_, theirs.row_upper_)) == sides(program.constraints)
    assert {j: c for j, c in enumerate(theirs.col_cost_) if c} == {
        j: double(c) for j, c in program.objective.items()
    }
    assert theirs.offset_ == double(program.constant)
    start, index, value = theirs.a_matrix_.start_, theirs.a_matrix_.index_, theirs.a_matrix_.value_
    entries = {(index[k], j): value[k] for j in range(theirs.num_col_) for k in range(start[j], start[j + 1])}
    assert entries == {
        (i, j): double(a)
        for i, row in enumerate(program.constraints)
        for j, a in row.coefficients.items()
        if abs(double(a)) > 1e-9
    }


@needs_data
@pytest.mark.parametrize(
    ("name", "what"),
    [
        ("highs_qjh.mps", "quadratic"),
    ],
)
def test_published_programs_that_are_not_linear(name, what):
    with pytest.raises(InputError, match=rf", line \d+: .*{what}"):
        read_model(DATA / "lp" / "unsupported" / name)
