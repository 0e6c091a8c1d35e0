"""The VIPR export, read back by the rules of its specification, and by viprchk where that is installed."""

import io
import subprocess
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import pytest
from flint import fmpq

from kcproof.claims.lp import solve_lp
from kcproof.formats.programs.vipr import Derivation, write_vipr
from kcproof.model.errors import InputError, RejectedError
from kcproof.model.linear import Variable
from kcproof.report.exports.vipr import export_vipr
from tests.engines.lp.programs import build, small
from tests.support import needs_tool

SIGN = {"G": 1, "E": 0, "L": -1}


def verify(text):
    """The relation that a VIPR file with one `lin` step proves."""
    tokens = iter(text.split())

    def after(word):
        assert next(tokens) == word
        return next(tokens)

    def vector(count):
        return {int(next(tokens)): Fraction(next(tokens)) for _ in range(int(count))}

    def row():
        _, sense, side, count = (next(tokens) for _ in range(4))
        return SIGN[sense], Fraction(side), objective if count == "OBJ" else vector(count)

    assert after("VER") == "1.0"
    names = [next(tokens) for _ in range(int(after("VAR")))]
    assert len(set(names)) == len(names) and after("INT") == "0"
    sign, objective = {"min": 1, "max": -1}[after("OBJ")], vector(next(tokens))
    count, bounds = int(after("CON")), int(next(tokens))
    rows = [row() for _ in range(count)]
    assert all(len(a) == 1 for _, _, a in rows[:bounds])
    goal = (next(tokens), next(tokens)) if after("RTP") == "range" else "infeasible"
    points = [next(tokens) and vector(next(tokens)) for _ in range(int(after("SOL")))]
    assert after("DER") == "1"
    sense, side, derived = row()
    assert after("{") == "lin"
    weights, total = vector(next(tokens)), Counter()
    assert list(tokens) == ["}", "-1"]
    for k, weight in weights.items():
        assert weight * rows[k][0] * sense >= 0
        total.update({j: weight * a for j, a in rows[k][2].items()})
    assert {j: a for j, a in total.items() if a} == derived
    assert sum(weight * rows[k][1] for k, weight in weights.items()) == side
    if goal == "infeasible":
        assert not derived and sense * side > 0
        return goal
    proved, attained = goal[::sign]
    assert derived is objective and sense == sign and Fraction(proved) == side
    for x in points:
        for sense, side, a in rows:
            slack = sum(value * x.get(j, 0) for j, value in a.items()) - side
            assert slack * sense >= 0 and (sense or not slack)
        assert Fraction(attained) == sum(value * x.get(j, 0) for j, value in objective.items())
    assert points or attained.endswith("inf")
    return goal


def exported(program, folder):
    result = solve_lp(program)
    result.certificate.write(folder / "c.json")
    export_vipr(folder / "c.json", folder / "c.vipr")
    return result, folder / "c.vipr"


def bounded_programs():
    crossed = [build([(2, 1)], [], [1]), build([(0, 1)], [([1], 1, 0)], [1], maximize=True)]
    return [p for p in [*map(small, range(40)), *crossed] if solve_lp(p).status != "unbounded"]


def test_exports_prove_the_outcome(tmp_path):
    for program in bounded_programs():
        result, path = exported(program, tmp_path)
        wanted = "infeasible" if result.objective is None else (str(result.objective),) * 2
        assert verify(path.read_text()) == wanted


@needs_tool("viprchk")
def test_viprchk_accepts_them(tmp_path):
    for program in bounded_programs():
        ran = subprocess.run(["viprchk", exported(program, tmp_path)[1]], capture_output=True, timeout=60)
        assert ran.returncode == 0 and b"Successfully verified" in ran.stdout, ran


def test_a_bound_needs_no_point():
    stream = io.StringIO()
    write_vipr(stream, build([(0, 1)] * 2, [([3, 7], 2, None)], [1, 1]), Derivation({0: fmpq(1, 8)}))
    assert verify(stream.getvalue()) == ("1/4", "inf")


@pytest.mark.parametrize("names", [("% a\nVAR 9", ""), ("a b", "a_b"), ("constant", "ü")])
def test_names_cannot_break_the_file(tmp_path, names):
    program = build([(0, 1)] * 2, [([3, 7], 2, None)], [1, 1], constant=fmpq(1))
    text = exported(replace(program, variables=tuple(map(Variable, names))), tmp_path)[1].read_text("ascii")
    assert verify(text) == ("9/7", "9/7") and "%" not in text


def test_nothing_is_written_of_an_unbounded_or_false_certificate(tmp_path):
    with pytest.raises(InputError, match=r"c\.json: the program is unbounded"):
        exported(build([(0, None)], [], [-1]), tmp_path)
    certificate = tmp_path / "c.json"
    certificate.write_text(certificate.read_text().replace('"min"', '"max"'))
    with pytest.raises(RejectedError):
        export_vipr(certificate, tmp_path / "c.vipr")
    assert not (tmp_path / "c.vipr").exists()
