"""A family is refuted by an ordinary refutation, if that is about the instance which the data give."""

import json
from functools import cache

import pytest

from kcproof import prove_equal, prove_facet, prove_ideal, prove_inside, prove_optimum
from kcproof.formats.mathprog.families import read_family
from kcproof.formats.text import Text
from tests.checker.test_families import certificate, subject
from tests.support import DELETE, changed, check, fits_schema, rejection


def instance_refutation(texts, proposition, prove):
    """The ordinary refutation at u = 1/2, as a counterexample to the family."""
    models = []
    for text in texts:
        given = text.replace("param u;", "param u := 1/2;").partition("s.t. claim")[0]
        models.append(read_family(Text("m.mod", given)).instance())
    ordinary = json.loads(prove(*models).certificate.data)
    claim = {"kind": "counterexample", "data": {"u": [{"at": [], "value": "1/2"}]}}
    claim |= {"instance": ordinary["subject"], "claim": ordinary["claims"][0]}
    return certificate(subject(*texts, proposition=proposition), claim)


BOX = "param u; var x integer, >= 0, <= 2; var y >= 0, <= 1; s.t. r: x + y <= 1 + u;"
WIDER = "param u; var x >= 0; var y >= 0; s.t. r: x + y <= 2*u;"


def test_ideal_is_refuted_by_a_fractional_vertex_of_that_instance():
    document = instance_refutation([BOX], {"kind": "ideal"}, prove_ideal)
    assert check(document).accepted and fits_schema(document)
    assert "not the model that the data give" in rejection(changed(document, "claims.0.data.u.0.value", "1"))
    assert "not the model" in rejection(changed(document, "subject.models.0.1.type", "real"))
    assert "another model" in rejection(changed(document, "claims.0.claim.marked", [1]))
    ideal = instance_refutation([BOX.replace("1 + u", "4*u")], {"kind": "ideal"}, prove_ideal)
    assert "refutes nothing" in rejection(ideal)


def test_a_facet_is_refuted_only_by_a_claimed_row():
    def refuting(claimed, cut, **options):
        text, facet = f"{BOX} s.t. claim: {claimed};", {"kind": "facet", "rows": ["claim"]}
        return instance_refutation([text], facet, lambda model: prove_facet(model, cut, **options))

    assert check(refuting("2*x <= 8*u", "x <= 2")).accepted
    assert "not a claimed row" in rejection(refuting("x <= 1", "x <= 2"))
    assert "refutes nothing" in rejection(refuting("x <= 1", "x <= 1"))
    assert "every variable must be kept" in rejection(refuting("x <= 2", "x <= 2", keep="x"))


def test_an_inclusion_is_refuted_on_the_variables_that_it_keeps():
    inside = {"kind": "inside", "keep": ["x", "y"], "integer": False}
    document = instance_refutation([BOX, WIDER], inside, prove_inside)
    assert check(document).accepted and fits_schema(document)
    assert "not the variables" in rejection(changed(document, "subject.proposition.keep", ["x"]))
    assert "says otherwise" in rejection(changed(document, "subject.proposition.integer", True))
    assert "refutes nothing" in rejection(instance_refutation([WIDER, BOX], inside, prove_inside))

    def crossed(a, b):
        return prove_inside(a, b, keep="x,y", keep_b="y,x")

    assert "not the variables" in rejection(instance_refutation([BOX, WIDER], inside, crossed))


@cache
def not_ideal():
    return instance_refutation([BOX], {"kind": "ideal"}, prove_ideal)


@cache
def no_facet():
    text = f"{BOX} s.t. logic: x <= 0 or x >= 1; s.t. claim{{k in 1..2}}: x <= k;"
    return instance_refutation(
        [text], {"kind": "facet", "rows": ["claim"]}, lambda model: prove_facet(model, ["x <= 1", "x <= 2"])
    )


@cache
def other_optimum(objectives=("minimize f: x + 1;", "minimize f: 0;")):
    texts = [f"param u; var x binary; s.t. logic: x <= 0 or x >= 1; {each}" for each in objectives]
    return instance_refutation(texts, {"kind": "optimum", "scale": "1", "shift": "0"}, prove_optimum)


@cache
def unequal(texts=(WIDER, BOX), integer=False):
    equal = {"kind": "equal", "keep": ["x", "y"], "integer": integer}
    return instance_refutation(texts, equal, lambda a, b: prove_equal(a, b, integer=integer))


INSTANCE, CLAIM = "claims.0.instance", "claims.0.claim"
NO_POINTS = {"kind": "list", "names": [], "generators": {"points": [], "rays": []}}


@pytest.mark.parametrize("made", [not_ideal, no_facet, other_optimum, unequal])
def test_a_refutation_is_of_the_kind_of_its_proposition(made):
    assert check(made()).accepted
    assert "claim.kind" in rejection(changed(made(), f"{CLAIM}.kind", "lp"))
    assert "instance.kind" in rejection(changed(made(), f"{INSTANCE}.kind", "list"))
    assert "unknown field 'extra'" in rejection(changed(made(), "claims.0.extra", 1))


@pytest.mark.parametrize(
    ("made", "place", "value", "cause"),
    [
        (not_ideal, "subject.models.0.2.upper", DELETE, "not the model"),
        (not_ideal, f"{INSTANCE}.variables.1.upper", DELETE, "not the model"),
        (no_facet, "subject.models.0.2.upper", DELETE, "not the model"),
        (no_facet, "subject.proposition.rows", ["logic"], "not the model"),
        (other_optimum, "subject.models.0.3.is", "1", "A: this is not the model"),
        (other_optimum, "subject.models.1.3.sense", "max", "B: this is not the model"),
        (other_optimum, f"{INSTANCE}.B.sense", "max", "B: this is not the model"),
        (other_optimum, f"{INSTANCE}.B", NO_POINTS, "B.kind"),
        (other_optimum, "subject.proposition.scale", "2", "claim.scale"),
        (other_optimum, "subject.proposition.shift", "-1", "claim.shift"),
        (unequal, "subject.proposition.kind", "inside", "refutes nothing"),
        (unequal, "subject.proposition.integer", True, "says otherwise"),
    ],
)
def test_each_condition_is_needed(made, place, value, cause):
    assert cause in rejection(changed(made(), place, value))


def test_the_objective_counts_only_for_an_optimum():
    other = changed(changed(not_ideal(), f"{INSTANCE}.objective", [0, "1"]), f"{INSTANCE}.sense", "max")
    assert check(other).accepted
    assert "refutes nothing" in rejection(other_optimum(("minimize f: x;", "minimize f: 0;")))


def test_a_cut_is_a_claimed_row_with_a_variable():
    text, facet = f"{BOX} s.t. claim: x <= 0;", {"kind": "facet", "rows": ["claim"]}
    violated = instance_refutation([text], facet, lambda model: prove_facet(model, "x <= 0"))
    assert check(violated).accepted
    assert "a cut has no variable" in rejection(
        changed(violated, f"{CLAIM}.cuts.0", {"name": "", "lower": "1", "row": []})
    )
    unclaimed = instance_refutation([text], facet, lambda model: prove_facet(model, "x + y <= 1.5"))
    assert check(unclaimed).rejection.endswith("not a claimed row")


def test_a_refutation_among_integer_points_is_none_of_the_relaxations():
    document = unequal((BOX, WIDER), True)
    assert check(document).accepted
    assert "says otherwise" in rejection(changed(document, "subject.proposition.integer", False))


@pytest.mark.parametrize(("keep", "keep_b"), [("x", "x"), ("y,x", "x,y")])
def test_the_kept_variables_are_all_there_and_face_their_namesakes(keep, keep_b):
    inside = {"kind": "inside", "keep": ["x", "y"], "integer": False}
    document = instance_refutation(
        [BOX, WIDER], inside, lambda a, b: prove_inside(a, b, keep=keep, keep_b=keep_b)
    )
    assert "not the variables" in rejection(document)
