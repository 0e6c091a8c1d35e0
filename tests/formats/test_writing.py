import random
import re
import subprocess
from dataclasses import replace
from itertools import product

import highspy
import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from kcproof.engines.lp.engine import solve
from kcproof.engines.lp.outcomes import Optimal
from kcproof.formats.models import read_model, write_model
from kcproof.formats.programs import spool, writing
from kcproof.formats.programs.writing import write_rows
from kcproof.model.errors import InputError, LimitError
from kcproof.model.linear import Constraint, Generators, LinearProgram, Variable, dot
from kcproof.model.numbers import rational
from tests.support import DATA, expected, needs_data, needs_tool

NAMES = [
    *(
        "",
        "x",
        "x",
        "X",
        "x[1,2]",
        "x(1,2)",
        "x(",
        "1st",
        "e1",
        "a b",
        "é",
        "end",
        "_end",
        "st",
        "free",
        "inf",
        "obj",
    ),
    *(
        "RHS",
        "BND",
        "MARKER",
        "'MARKER'",
        "_v1",
        "_c2",
        "v1",
        "*x",
        "$x",
        "a\nEnd",
        "a\\b",
        "a: b >= 1",
        "y" * 300,
    ),
    *("objective_value", "S1", "bin", "-", "x/2", "x;"),
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("written")


def awkward(rng):
    """A small program with thirds, crossed and missing limits, empty rows and hostile names."""

    def number():
        return fmpq(rng.randint(-4, 4), rng.choice((1, 1, 1, 2, 3)))

    def limits():
        low = number() - 2
        high = rng.choice([low, low - 1] + [low + 3 + abs(number())] * 12)
        return rng.choice([(low, high)] * 4 + [(low, None), (None, high), (None, None)])

    def vector():
        return {j: number() for j in range(n) if rng.random() < 0.8}

    n = rng.randint(0, 3)
    return LinearProgram(
        tuple(Variable(rng.choice(NAMES), *limits(), rng.random() < 0.3) for _ in range(n)),
        tuple(Constraint(rng.choice(NAMES), vector(), *limits()) for _ in range(rng.randint(0, 2))),
        vector(),
        rng.choice((fmpq(0), number())),
        rng.random() < 0.5,
        rng.choice(NAMES),
    )


def holds(program, point):
    values = [
        *zip(program.variables, point),
        *((row, dot(row.coefficients, point)) for row in program.constraints),
    ]
    return all((c.lower is None or c.lower <= v) and (c.upper is None or v <= c.upper) for c, v in values)


def answer(program):
    outcome = solve(program)
    return outcome.value if isinstance(outcome, Optimal) else type(outcome)


def again(content, path):
    write_model(content, path)
    return read_model(path).content


@pytest.mark.parametrize("kind", ["lp", "mps", "ine"])
def test_any_program_keeps_its_points_and_values_and_is_then_a_fixed_point(kind, folder):
    rng, grid = random.Random(kind), [fmpq(k, 3) for k in range(-9, 10, 2)] + [fmpq(0)]
    for _ in range(60):
        program = awkward(rng)
        written = write_model(program, folder / f"p.{kind}")
        read = read_model(folder / f"p.{kind}")
        back, n = read.program, len(program.variables)
        assert not read.notes
        assert (written.variables, written.constraints) == (len(back.variables), len(back.constraints))
        assert written.nonzeros == sum(len(row.coefficients) for row in back.constraints)
        assert again(back, folder / f"q.{kind}") == back
        assert answer(back) == answer(program)
        assert kind == "ine" or [v.integer for v in back.variables[:n]] == [
            v.integer for v in program.variables
        ]
        for point in ([rng.choice(grid) for _ in range(n)] for _ in range(15)):
            value = dot(program.objective, point) + program.constant
            lifted = point + [value if v.lower is None else v.lower for v in back.variables[n:]]
            assert holds(back, lifted) == holds(program, point)
            assert dot(back.objective, lifted) + back.constant == value


@st.composite
def plain_programs(draw):
    """Integer rows with one side, decimal bounds and costs, no constant, and harmless names."""
    integers = st.integers(-(10**40), 10**40).filter(bool).map(fmpq)
    decimals = st.builds(lambda top, power: top / 10**power, integers, st.integers(0, 30))
    n = draw(st.integers(1, 12))
    variables, rows = [], []
    for j in range(n):
        low, high = sorted([draw(decimals), draw(decimals)])
        sides = draw(
            st.sampled_from([(low, high), (low, low), (None, high), (low, None), (None, None), (0, None)])
        )
        variables.append(Variable(f"y({j})", *sides, draw(st.booleans())))
    for i in range(draw(st.integers(1, 3))):
        rhs = draw(integers)
        sides = draw(st.sampled_from([(rhs, None), (None, rhs), (rhs, rhs)]))
        rows.append(Constraint(f"row{i}", draw(st.dictionaries(st.integers(0, n - 1), integers)), *sides))
    objective = draw(st.dictionaries(st.integers(0, n - 1), decimals))
    return LinearProgram(
        tuple(variables), tuple(rows), objective, maximize=draw(st.booleans()), name="my model"
    )


@given(plain_programs(), st.sampled_from(["lp", "mps", "LP.gz", "mps.gz"]))
def test_write_then_read_is_the_identity(folder, program, kind):
    assert again(program, folder / f"p.{kind}") == program


def test_generators_come_back_as_they_were(folder):
    shape = Generators(2, ((fmpq(1, 3), 0), (10**5000, 1)), ((1, 1),), ((1, -1), (0, 1)))
    assert again(shape, folder / "p.ext") == shape
    assert again(Generators(2, (), ((1, 1),)), folder / "p.ext") == Generators(2, ())


@pytest.mark.parametrize("kind", ["lp", "mps"])
def test_generators_of_python_integers_are_read_once(kind, folder, monkeypatch):
    monkeypatch.setattr(spool, "RUN", 7)
    monkeypatch.setattr(spool, "_FAN_IN", 3)
    rows = [{(i * k) % 40: i + k for k in range(1, 9)} for i in range(60)] + [{3: 10**5000}]
    variables = (Variable("") for _ in range(41))
    written = write_rows(folder / f"p.{kind}", variables, (Constraint("", row, 1) for row in rows), {40: 2})
    back = read_model(folder / f"p.{kind}").program
    assert [row.coefficients for row in back.constraints] == rows
    assert (back.variables[40].name, back.constraints[0].name, back.objective) == ("_v41", "_c1", {40: 2})
    assert "floating-point solver" in written.notes[0]


def test_promised_row_names_are_kept_and_a_projection_is_recorded(folder):
    rows = [Constraint(name, {0: 1}, 1, 2) for name in ("a_b", "a b", "_end", "end")]
    for kind in ("lp", "ine"):
        write_rows(folder / f"p.{kind}", [Variable("x"), Variable("y")], rows, project=1, distinct_rows=True)
    names = [row.name for row in read_model(folder / "p.lp").program.constraints]
    assert names == ["a_b", "_c2", "_c3", "_c4", "_end", "_c6", "_c7", "_c8"]
    assert read_model(folder / "p.ine").kept == (0,)


def test_comments_cannot_add_to_a_file(folder):
    program = LinearProgram((Variable("x"),), (Constraint("c", {0: 1}, 1),))
    comments = ["a\nEnd\nENDATA\rbegin", "SENSE:Maximize", "Problem name: other", "nonnegative"]
    for kind in ("lp", "mps", "ine"):
        write_rows(folder / f"c.{kind}", program.variables, program.constraints, comments=comments)
        found = replace(read_model(folder / f"c.{kind}").program, name="")
        assert found == again(program, folder / f"p.{kind}")


@pytest.mark.parametrize(
    ("name", "row", "error", "cause"),
    [
        ("p.txt", {0: 1}, InputError, "must end in .lp or .mps or .ine"),
        ("p.lp.xz", {0: 1}, InputError, "must end in"),
        *(
            (f"p.{kind}", {j: 1}, InputError, "none of the 1 variables")
            for kind in ("lp", "ine")
            for j in (-1, 1)
        ),
        ("p.ine", {0: 1}, LimitError, "write .lp or .mps"),
    ],
)
def test_a_refusal_leaves_the_old_file(name, row, error, cause, tmp_path, monkeypatch):
    monkeypatch.setattr(writing, "MAX_DENSE", 3)
    (tmp_path / name).write_text("old")
    with pytest.raises(error, match=cause):
        write_rows(tmp_path / name, [Variable("x")], [Constraint("c", row, 1)])
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def by_highs(path, relaxed=True):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("solve_relaxation", relaxed)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    return highs.getObjectiveValue() if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else None


def by_glpsol(path, relaxed=True):
    flags = ["--lp" if path.suffix == ".lp" else "--freemps", path, *["--nomip"] * relaxed]
    subprocess.run(["glpsol", *flags, "-o", f"{path}.out"], capture_output=True, check=True, timeout=20)
    found = re.search(
        r"Status: +(?:INTEGER )?OPTIMAL\nObjective: +obj = (\S+)",
        path.with_name(f"{path.name}.out").read_text(),
    )
    return found and float(found[1])


def by_esolver(path):
    solution = path.with_name("solution")
    solution.write_text("")
    flags = [*["-L"] * (path.suffix == ".lp"), "-O", solution, path]
    subprocess.run(["esolver", *flags], capture_output=True, check=True, timeout=20)
    found = re.search(r"Value = (\S+)", solution.read_text())
    return found and rational(found[1])


SOLVERS = [
    by_highs,
    pytest.param(by_glpsol, marks=needs_tool("glpsol")),
    pytest.param(by_esolver, marks=needs_tool("esolver")),
]


@pytest.mark.parametrize("kind", ["lp", "mps"])
@pytest.mark.parametrize("solver", SOLVERS)
def test_other_solvers_read_the_file_and_find_the_same_optimum(solver, kind, folder):
    assert compare_optima(solver, kind, 8 if solver is by_esolver else 40, folder) >= 3


def compare_optima(solver, kind, count, folder):
    """Hold a solver's reading of `count` written programs against their optima. Returns how many have one."""
    rng, optimal = random.Random(5), 0
    for _ in range(count):
        program = awkward(rng)
        if (solver, kind) == (by_glpsol, "mps"):  # it does not know OBJSENSE
            program = replace(program, maximize=False)
        write_model(program, folder / f"p.{kind}")
        ours, theirs = answer(program), solver(folder / f"p.{kind}")
        if isinstance(ours, fmpq):
            assert theirs == (ours if solver is by_esolver else pytest.approx(int(ours.p) / int(ours.q))), (
                program
            )
            optimal += 1
        else:
            assert theirs is None, program
    return optimal


@needs_tool("glpsol")
def test_other_solvers_see_the_integer_marks(folder):
    variables = (Variable("x", 0, None, True), Variable("y"), Variable("z", None, 9, True))
    rows = (
        Constraint("a", {0: 2}, None, 7),
        Constraint("b", {1: 2}, None, 1),
        Constraint("c", {2: 2}, None, -3),
    )
    for solver, kind in product((by_highs, by_glpsol), ("lp", "mps")):
        write_model(LinearProgram(variables, rows, {0: -1, 1: -1, 2: -1}), folder / f"p.{kind}")
        assert solver(folder / f"p.{kind}", relaxed=False) == pytest.approx(-3 - 0.5 + 2)


@needs_data
@pytest.mark.parametrize("kind", ["lp", "mps"])
def test_published_programs_keep_their_optimum(kind, folder):
    for row in expected("lp"):
        if row["lp_status"] == "optimal" and int(row["cols"]) < 100:
            back = again(read_model(DATA / "lp" / row["file"]).program, folder / f"p.{kind}")
            assert answer(back) == rational(row["lp_optimum_exact"]), row["file"]


def test_a_file_or_what_was_read_from_it_can_be_written(folder):
    (folder / "in.lp").write_text("min x\nst c: x + x >= 1\nend\n")
    for source in (folder / "in.lp", read_model(folder / "in.lp")):
        assert "added up" in write_model(source, folder / "out.mps").notes[0]
        assert read_model(folder / "out.mps").program == read_model(folder / "in.lp").program
    with pytest.raises(InputError, match="not an object of type int"):
        write_model(7, folder / "out.mps")
