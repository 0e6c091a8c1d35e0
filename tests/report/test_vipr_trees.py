"""Trees exported to VIPR, read back by the rules of its specification, and by viprchk where installed."""

import json
from collections import Counter
from fractions import Fraction

import pytest

from kcproof.claims.lp import solve_lp
from kcproof.claims.mip import solve_mip
from kcproof.model.errors import InputError
from kcproof.model.linear import LinearProgram, Variable
from kcproof.report.exports.vipr import export_vipr
from tests.campaigns.integer_programs import mode, viprchk_accepts
from tests.checker.test_split import BOUNDED, ROUNDING, UNBOUNDED, empty, plane, split, with_tree
from tests.engines.branching.programs import generated, knapsacks
from tests.support import needs_tool

SIGN = {"G": 1, "E": 0, "L": -1}
NO_ROWS = LinearProgram([Variable("x", None, None)], [])


def implies(stronger, weaker):
    sense, side, a = stronger
    if not a and (sense * side > 0 or (not sense and side)):
        return True
    return a == weaker[2] and sense in (0, weaker[0]) and weaker[0] * (side - weaker[1]) >= 0


def verify(text):
    """The range of the optimum that a VIPR file proves, or `infeasible`; and the rules that it uses."""
    tokens = iter(" ".join(line for line in text.splitlines() if not line.startswith("%")).split())

    def after(word):
        assert next(tokens) == word
        return next(tokens)

    def vector(count):
        return {int(next(tokens)): Fraction(next(tokens)) for _ in range(int(count))}

    def row():
        _, sense, side, count = (next(tokens) for _ in range(4))
        return SIGN[sense], Fraction(side), objective if count == "OBJ" else vector(count)

    def value(a):
        return sum(entry * x.get(j, 0) for j, entry in a.items())

    assert after("VER") == "1.0"
    assert [next(tokens) for _ in range(int(after("VAR")))]
    integers = {int(next(tokens)) for _ in range(int(after("INT")))}
    sign, objective = {"min": 1, "max": -1}[after("OBJ")], vector(next(tokens))
    count, _ = int(after("CON")), next(tokens)
    rows = [row() for _ in range(count)]
    goal = (next(tokens), next(tokens)) if after("RTP") == "range" else "infeasible"
    x = next(tokens) and vector(next(tokens)) if int(after("SOL")) else None
    if x is not None:
        assert all(x.get(j, Fraction()).denominator == 1 for j in integers)
        assert all(sense * (value(a) - b) >= 0 if sense else value(a) == b for sense, b, a in rows)
        assert value(objective) == Fraction(goal[::sign][1])
    assumed, rules = [set() for _ in rows], set()
    for _ in range(int(after("DER"))):
        derived, rule = row(), after("{")
        if rule == "asm":
            needs = {len(rows)}
        elif rule == "sol":
            needs = set()
            assert sign == 1 and implies((-1, value(objective), objective), derived)
        elif rule == "lin":
            weights, total = vector(next(tokens)), Counter()
            for k, weight in weights.items():
                assert weight * rows[k][0] * derived[0] >= 0
                total.update({j: weight * a for j, a in rows[k][2].items()})
            side = sum(weight * rows[k][1] for k, weight in weights.items())
            assert implies((derived[0], side, {j: a for j, a in total.items() if a}), derived)
            needs = set().union(*(assumed[k] for k in weights))
        else:
            first, below, second, above = (int(next(tokens)) for _ in range(4))
            sense, at, form = rows[below]
            assert (
                rule == "uns" and sense == -1 and rows[above] == (1, at + 1, form) and form.keys() <= integers
            )
            assert all(number.denominator == 1 for number in (at, *form.values()))
            assert implies(rows[first], derived) and implies(rows[second], derived)
            needs = assumed[first] - {below} | assumed[second] - {above}
        assert after("}") == "-1"
        rows.append(derived)
        assumed.append(needs)
        rules.add(rule)
    wanted = (1, 1, {}) if goal == "infeasible" else (sign, Fraction(goal[::sign][0]), objective)
    assert not list(tokens) and not assumed[-1] and implies(rows[-1], wanted)
    return goal, rules


@pytest.fixture(scope="module")
def results():
    found = [solve_mip(NO_ROWS), solve_mip(knapsacks(0))]
    for name in "as it is", "cuts":
        with mode(name):
            found += [solve_mip(generated(seed)) for seed in range(50)]
    return [result for result in found if result.status != "unbounded"]


def test_exports_prove_the_outcome(results, tmp_path):
    used = set()
    for result in results:
        export_vipr(result, tmp_path / "c.vipr")
        text = (tmp_path / "c.vipr").read_text("ascii")
        goal, rules = verify(text)
        negated = text.startswith("% The objective is negated")
        used |= rules | {negated}
        optimum = result.objective
        assert goal == ("infeasible" if optimum is None else (str(-optimum if negated else optimum),) * 2)
    assert used == {"asm", "lin", "uns", "sol", True, False}


@needs_tool("viprchk")
def test_viprchk_accepts_them(results):
    assert all(map(viprchk_accepts, [solve_lp(NO_ROWS), *results]))


def test_a_program_with_no_side_gets_one(tmp_path):
    export_vipr(solve_lp(NO_ROWS), tmp_path / "c.vipr")
    assert "\nCON 1 1\n" in (tmp_path / "c.vipr").read_text()


def test_bounds_and_deep_trees(tmp_path):
    deep = with_tree(*[split((1,), 3)] * 1100, *ROUNDING, *[empty()] * 1100)
    for document, wanted in (BOUNDED, ("3/2", "3")), (deep, ("2", "2")):
        export_vipr(json.dumps(document).encode(), tmp_path / "c.vipr")
        assert verify((tmp_path / "c.vipr").read_text())[0] == wanted


@pytest.mark.parametrize(
    ("document", "cause"),
    [(UNBOUNDED, "is unbounded"), (with_tree(plane((1,), 9), *ROUNDING, empty()), "splits by a plane")],
)
def test_what_vipr_cannot_express_is_refused(tmp_path, document, cause):
    with pytest.raises(InputError, match=cause):
        export_vipr(json.dumps(document).encode(), tmp_path / "c.vipr")
    assert not list(tmp_path.iterdir())
