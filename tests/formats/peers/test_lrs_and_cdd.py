"""lrs, redund and cddlib read what is written here, and whatever they print is read."""

import random
import re
import subprocess
from itertools import combinations

import pytest
from flint import fmpq, fmpq_mat

from kcproof import Constraint, InputError, LinearProgram, Variable, read_model, write_model
from kcproof.engines.lp.engine import solve
from kcproof.model.linear import dot
from tests.formats.samples import parse
from tests.support import needs_tool

pytestmark = [needs_tool("lrs"), needs_tool("redund"), needs_tool("cddexec_gmp")]
SQUARE = "H-representation\nbegin\n4 3 integer\n0 1 0\n0 0 1\n1 -1 0\n1 0 -1\nend\n"
CORNERS = [(0, 0), (0, 1), (1, 0), (1, 1)]


def printed(*command, given="", folder=None):
    return subprocess.run(command, input=given, cwd=folder, capture_output=True, text=True, timeout=20).stdout


def by_lrs(content, folder):
    (folder / "p.ine").write_text(content)
    return parse("out.ext", printed("lrs", "p.ine", folder=folder))


def polytope(rng):
    """Free variables, a redundant row, fractions, and often numbers that overflow 64 or 128 bits."""
    n, largest = rng.randint(2, 3), 10 ** rng.choice((1, 4, 5, 6, 7, 9, 25))
    rows = [Constraint("", {j: 1}, rng.choice((0, fmpq(-1, 3)))) for j in range(n)]
    for _ in range(3):
        top = rng.choice((9, largest))
        rows.append(Constraint("", {j: rng.randint(1, top) for j in range(n)}, None, top))
    rows.append(Constraint("", {0: 2}, -5))
    return LinearProgram([Variable("", None)] * n, rows)


def vertices(program):
    """By brute force, for rows that have one side each."""
    n, found = len(program.variables), set()
    for rows in combinations(program.constraints, n):
        matrix = fmpq_mat([[row.coefficients.get(j, 0) for j in range(n)] for row in rows])
        if matrix.rank() == n:
            sides = fmpq_mat([[row.upper if row.lower is None else row.lower] for row in rows])
            found.add(tuple(matrix.solve(sides).entries()))

    def holds(row, point):
        value = dot(row.coefficients, point)
        return value <= row.upper if row.lower is None else value >= row.lower

    return sorted(point for point in found if all(holds(row, point) for row in program.constraints))


def test_generated_polytopes_come_back_from_each_program(tmp_path):
    rng, restarts = random.Random(0), 0
    for _ in range(20):
        program = polytope(rng)
        expected = vertices(program)
        write_model(program, tmp_path / "p.ine")
        ine = (tmp_path / "p.ine").read_text()
        listing = printed("lrs", "p.ine", folder=tmp_path)
        restarts += listing.count("begin") > 1
        printed("lrs", "p.ine", "saved.ext", folder=tmp_path)
        saved = (tmp_path / "saved.ext").read_text()
        for output in (
            listing,
            saved,
            *(printed("cddexec_gmp", f, given=ine) for f in ("--rep", "--repall")),
        ):
            model = parse("out.ext", output)
            assert (sorted(model.content.points), model.notes) == (expected, ()), output
        write_model(model.content, tmp_path / "p.ext")
        for output in (
            printed("redund", "p.ine", folder=tmp_path),
            printed("cddexec_gmp", "--redcheck", given=ine),
            printed("lrs", "p.ext", folder=tmp_path),
        ):
            reduced = parse("out.ine", output).program
            assert vertices(reduced) == expected and len(reduced.constraints) < len(program.constraints)
    assert restarts >= 3


@pytest.mark.parametrize("option", ["printcobasis 1", "incidence", "printslack", "verbose", "volume"])
def test_traces_in_the_output_of_lrs_are_skipped(option, tmp_path):
    model = by_lrs(f"{SQUARE}{option}\n", tmp_path)
    assert (sorted(model.content.points), model.notes) == (CORNERS, ())


@pytest.mark.parametrize("option", ["maxoutput 2", "maxdepth 1", "truncate", "bound 1\nmaximize 0 1 1"])
def test_a_list_that_lrs_cut_short_is_said_to_be(option, tmp_path):
    model = by_lrs(f"{SQUARE}{option}\n", tmp_path)
    assert len(model.content.points) < 4 and "may lack some rows" in model.notes[0]


def test_a_count_or_an_empty_polyhedron_is_not_taken_for_a_list(tmp_path):
    with pytest.raises(InputError, match="without `countonly`"):
        by_lrs(f"{SQUARE}countonly\n", tmp_path)
    with pytest.raises(InputError, match="found the polyhedron empty"):
        by_lrs(SQUARE.replace("1 -1 0", "-1 -1 0"), tmp_path)


def test_an_objective_comes_with_a_warning_and_the_warning_of_lrs_is_passed_on(tmp_path):
    cube = LinearProgram([Variable(name, 0, 1) for name in "abc"], [], {0: 1})
    (note,) = write_model(cube, tmp_path / "p.ine").notes
    assert "lrs may list only some vertices" in note
    content = (tmp_path / "p.ine").read_text()
    assert "may not have been produced" in by_lrs(content, tmp_path).notes[0]
    without = "".join(content.splitlines(keepends=True)[:-2])
    assert len(by_lrs(without, tmp_path).content.points) == 8


@pytest.mark.parametrize(
    "option", ["lponly", "lponly_b", "lponly_d", "lponly_r", "lponly_rd", "dualperturb\nlponly"]
)
@pytest.mark.parametrize(
    ("before", "after", "least"), [("", "", -5), ("nonnegative\n", "", 0), ("", "nonnegative\n", -5)]
)
def test_the_options_of_lrs_mean_what_they_do_there(option, before, after, least, tmp_path):
    path = tmp_path / "p.ine"
    path.write_text(
        f"H-representation\n{before}begin\n2 2 integer\n5 1\n3 -1\nend\n{after}minimize 0 1\n{option}\n"
    )
    theirs = re.search(r"\*Obj= *(\S+)", printed("lrs", path))
    assert solve(read_model(path).program).value == int(theirs[1]) == least
