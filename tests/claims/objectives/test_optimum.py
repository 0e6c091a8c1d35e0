"""`prove optimum` beside brute force, and the objective as a kept coordinate of a comparison."""

import json
import math
import random
from dataclasses import replace

import pytest

from kcproof import (
    Constraint,
    Generators,
    InputError,
    LinearProgram,
    Variable,
    check_certificate,
    compare_formulations,
    prove_equal,
    prove_optimum,
)
from kcproof.testing import assert_optimum
from tests.campaigns.mutate_objectives import minimum, same_optimum
from tests.engines.branching.programs import generated
from tests.support import DELETE, changed, check, fits_schema, rejection

CRATES = LinearProgram([Variable("crates", 0, 9, True)], [Constraint("need", {0: 6}, 20)], {0: 6})
DOZENS = LinearProgram([Variable("dozens", 0, 9, True)], [Constraint("need", {0: 12}, 20)], {0: 1})
SAVING = replace(DOZENS, objective={0: -1}, constant=5, maximize=True)
NOTHING = LinearProgram([Variable("x", "1/3", "2/3", True)], [], {0: 1})
ENDLESS = LinearProgram([Variable("x", integer=True)], [], {0: -1})


@pytest.mark.parametrize("seed", range(30))
def test_generated_pairs_agree_with_brute_force(seed):
    rng = random.Random(seed)
    a, b = (generated(rng.getrandbits(32), most=3) for _ in "ab")
    scale, shift = rng.choice([1, 2]), rng.randint(-2, 2)
    if seed % 2 and math.isfinite(minimum(a)) and math.isfinite(minimum(b)):
        shift = (-1 if b.maximize else 1) * (minimum(b) - scale * minimum(a))
    result = prove_optimum(a, b, scale=scale, shift=shift)
    assert result.verdict == ("proved" if same_optimum(a, b, scale, shift) else "refuted")
    assert (result.witness is None) == bool(result) and fits_schema(json.loads(result.certificate.data))


def test_a_maximum_may_face_a_minimum():
    result = assert_optimum(CRATES, SAVING, scale="1/12", shift=5)
    assert result.optima == {"A": 24, "B": 3}
    assert "counts as -1/12·v + 5" in result.findings[0].statement
    assert "on other data the optima may differ" in result.findings[0].statement
    with pytest.raises(InputError, match="must be positive"):
        prove_optimum(CRATES, SAVING, scale=-1)


def test_infeasible_and_unbounded_models():
    assert prove_optimum(NOTHING, NOTHING) and prove_optimum(
        ENDLESS, replace(ENDLESS, objective={0: 2}, maximize=True)
    )
    assert prove_optimum(NOTHING, CRATES).better == "B"
    result = prove_optimum(ENDLESS, replace(CRATES, constant=-100))
    assert result.better == "A" and result.witness.values["x"] > 76


def test_the_scale_and_shift_are_tied():
    result, models = prove_optimum(CRATES, DOZENS, scale="1/12"), [CRATES, DOZENS]
    assert check_certificate(result, against=models).untied == ("scale and shift",)
    assert check_certificate(result, against=models, scale="1/12", complete=True)
    assert not check_certificate(result, against=models, scale=1).accepted
    assert not check_certificate(prove_optimum(CRATES, CRATES), against=CRATES, shift=1).accepted


@pytest.mark.parametrize(
    ("place", "value", "cause"),
    [
        ("version", 2, "needs format version 3"),
        ("claims.0.scale", "0", "must be positive"),
        ("claims.0.note", 1, "unknown field 'note'"),
        (
            "subject.A",
            {"kind": "list", "names": [], "generators": {"points": [], "rays": []}},
            "no objective",
        ),
        ("claims.0.A.kind", "lp", "expected one of"),
        ("claims.0.A.marked", [0], "unknown field 'marked'"),
        ("claims.0.B.value", "1", "claimed 1, derived 2"),
        (
            "subject.B",
            {"kind": "list", "names": [], "generators": {"points": [], "rays": []}},
            "no objective",
        ),
    ],
)
def test_each_condition_is_needed(place, value, cause):
    document = json.loads(prove_optimum(CRATES, DOZENS, scale="1/12").certificate.data)
    assert cause in rejection(changed(document, place, value))


@pytest.mark.parametrize("side", "AB")
@pytest.mark.parametrize(
    "changes",
    [{"bound": "23"}, {"bound": "24", "value": DELETE, "point": DELETE}],
    ids=["open below", "open above"],
)
def test_bounds_that_overlap_settle_nothing(side, changes):
    document = json.loads(prove_optimum(CRATES, CRATES).certificate.data)
    for place, value in {"status": "bounded", **changes}.items():
        document = changed(document, f"claims.0.{side}.{place}", value)
    assert "leave it open" in rejection(document)


@pytest.mark.parametrize("options", [{}, {"scale": 2}, {"scale": "1/2"}, {"shift": 1}])
def test_the_scale_and_the_shift_must_be_the_referee_s(options):
    result, models = prove_optimum(CRATES, CRATES, **options), [CRATES, CRATES]
    assert check_certificate(result, against=models).untied == (("scale and shift",) if options else ())
    assert check_certificate(result, against=models, **options).tied == "wholly"


def test_the_sense_of_each_side_is_tied():
    free = LinearProgram([Variable("x", 0, 1, True)], [])
    most = replace(free, maximize=True)
    result = prove_optimum(free, most)
    assert check_certificate(result, against=[free, most], complete=True)
    assert not check_certificate(result, against=[free, free], complete=True)


def test_bounds_that_meet_are_an_optimum():
    document = json.loads(prove_optimum(CRATES, CRATES).certificate.data)
    document = changed(changed(document, "claims.0.A.status", "bounded"), "claims.0.A.bound", "24")
    assert check(document).findings[0].headline == "A and B have the same optimum."


def test_equal_optima_differ_only_once_one_is_scaled():
    headline = prove_optimum(CRATES, CRATES, scale=2).findings[0].headline
    assert headline.startswith("The optima differ once that of A is scaled and shifted: B has")


def test_the_objective_as_a_kept_coordinate():
    x, t = Variable("x", 0, 3, True), Variable("t", None)
    direct = LinearProgram([x], [], {0: 2}, 1)
    through = LinearProgram([x, t], [Constraint("", {0: 2, 1: -1}, -1, -1)], {1: 1})
    above = replace(through, constraints=[Constraint("", {0: 2, 1: -1}, None, -1)])
    assert "--objective" not in prove_equal(direct, above, keep="x").notes[0].replace("objective=", "")
    result = prove_equal(direct, through, keep="x", objective=True, integer=True)
    assert result and not result.notes and "and the objective value" in result.findings[0].headline
    assert compare_formulations(direct, above, keep="x", objective=True).relation == "subset"
    assert prove_equal(direct, above, keep="x", objective=True).witness.values["objective value"] > 1

    models = [direct, through]
    assert check_certificate(result, against=models, keep="x").untied == ("kept objective",)
    assert check_certificate(result, against=models, keep="x", objective=True, complete=True)
    plain = prove_equal(direct, through, keep="x")
    assert not check_certificate(plain, against=models, keep="x", objective=True).accepted

    document = json.loads(result.certificate.data)
    assert fits_schema(document) and "needs format version 3" in rejection(document | {"version": 2})
    assert "left out" in rejection(changed(document, "claims.0.objective", False))
    assert "claims[0].forward" in rejection(changed(document, "subject.A.constant", "2"))
    with pytest.raises(InputError, match="has no objective"):
        prove_equal(direct, Generators(1, [(0,)]), objective=True)


@pytest.mark.parametrize("value", [0, -1])
def test_an_unbounded_model_is_better_than_any_optimum(value):
    (finding,) = prove_optimum(ENDLESS, replace(CRATES, constant=value - 24)).findings
    assert finding.verdict == "refuted" and "A has" in finding.headline
