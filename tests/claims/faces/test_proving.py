"""`prove_valid` and `prove_facet`: brute force, published facets, and the corners."""

import json
import random
from dataclasses import replace

import pytest

from kcproof import (
    Constraint,
    InputError,
    LinearProgram,
    Variable,
    check_certificate,
    prove_facet,
    prove_valid,
)
from kcproof.claims.faces.span import AffineSpan
from kcproof.model.errors import UndecidedError
from kcproof.model.numbers import rational
from kcproof.model.witness import witness_of
from tests.campaigns import faces, mutate_faces, mutation
from tests.claims.faces.models import binaries, knapsack, lifted_cover, linear_orders, odd_wheel, tours
from tests.support import fits_schema

LIFTED = "2 x1 + x2 + x3 + x4 + x5 + x6 <= 3"


def dimensions(result):
    return result.verdict, result.dimension, result.face_dimension


def test_generated_programs_agree_with_brute_force():
    rng = random.Random(1)
    kinds = {faces.compare_faces(rng) for _ in range(50)}
    assert kinds == {"facet: proved", "facet: not valid", "facet: no point", "facet: too small or large"}


def test_no_accepted_mutant_is_false():
    _, passed = mutation.campaign(
        mutate_faces.original, mutate_faces.oracle, 600, 0, words=mutate_faces.WORDS, moves=mutate_faces.MOVES
    )
    assert passed.total() > 30


@pytest.mark.parametrize(
    ("model", "cut", "dimension"),
    [(*lifted_cover(60, 0), 60), (*odd_wheel(7), 8), (*tours(7), 14), (*linear_orders(6), 15)],
    ids=["lifted cover", "odd wheel", "comb", "fence"],
)
def test_published_facets(model, cut, dimension):
    result = prove_facet(model, cut)
    assert dimensions(result) == ("proved", dimension, dimension - 1)
    assert len(result.equations) == len(model.variables) - dimension
    assert check_certificate(result.certificate.data).verdict == "proved"


def test_a_weaker_inequality_is_explained():
    result = prove_facet(knapsack(), "x1 + x2 + x3 + x4 + x5 + x6 <= 3")
    assert dimensions(result) == ("refuted", 7, 5) and result.witness is None
    assert result.faces[0].equations == ("x1 = 0",)


def test_equations_that_only_the_integer_points_meet():
    parity = LinearProgram(binaries(3), [Constraint("", {0: 2, 1: -2, 2: 1}, 0, 1)])
    result = prove_facet(parity, "x3 <= 1")
    assert dimensions(result) == ("proved", 2, 1) and result.equations == ("x1 - x2 = 0",)
    assert prove_valid(parity, "x1 = x2") and not prove_valid(parity, "x1 = x3")
    equation = prove_facet(parity, "x1 = x2")
    assert dimensions(equation) == ("refuted", 2, 2) and "write <= or >=" in equation.notes[0]


def test_keep_asks_about_the_projection():
    product = LinearProgram(
        [*binaries(2), Variable("y", 0, None)],
        [
            Constraint("", {2: 1, 0: -1}, None, 0),
            Constraint("", {2: 1, 1: -1}, None, 0),
            Constraint("", {2: 1, 0: -1, 1: -1}, -1),
        ],
    )
    assert dimensions(prove_facet(product, "x1 <= 1")) == ("refuted", 3, 1)
    assert dimensions(prove_facet(product, "x1 <= 1", keep="x*")) == ("proved", 2, 1)
    with pytest.raises(InputError, match=r"not kept \(y\)"):
        prove_facet(product, "y <= x1", keep="x*")
    witness = prove_valid(product, "x1 + x2 <= 1", keep="x*").witness
    assert witness.values == {"x1": 1, "x2": 1}


def test_mixed_integer_rounding_is_a_facet_of_an_unbounded_hull():
    model = LinearProgram(
        [Variable("z", None, None, True), Variable("s")], [Constraint("", {0: 1, 1: 1}, "9/4")]
    )
    assert dimensions(prove_facet(model, "s >= (3 - z)/4")) == ("proved", 2, 1)
    assert dimensions(prove_facet(model, "s >= (3 - z)/5")) == ("refuted", 2, 0)
    assert dimensions(prove_facet(model, "s >= -1")) == ("refuted", 2, -1)
    witness = prove_valid(model, "s >= (3 - z)/3").witness
    assert witness.amount == rational("1/12") and str(witness).startswith(
        "point (integral where marked): z = 2"
    )
    assert prove_valid(model, "z <= 1000000").witness.values["z"] > 1_000_000


def test_a_hull_with_a_line():
    strip = LinearProgram(
        [Variable(name, None, None, True) for name in "xy"], [Constraint("", {0: 2, 1: -2}, -1, 3)]
    )
    assert dimensions(prove_facet(strip, "0 <= x - y <= 1")) == ("proved", 2, 1)
    thin = replace(strip, constraints=(Constraint("", {0: 2, 1: -2}, -1, 1),))
    assert prove_facet(thin, "x <= y").equations == ("x - y = 0",)


def test_numbers_of_300_digits():
    big = 10**300
    model = knapsack([big + 1, big + 2, big + 3], 2 * big + 3)
    assert dimensions(prove_facet(model, "x1 + x3 <= 1")) == ("proved", 3, 2)
    assert prove_valid(model, "x1 + x2 <= 1").witness.values == {"x1": 1, "x2": 1}


def test_no_integer_point_is_said_so():
    odd = LinearProgram(binaries(2), [Constraint("", {0: 2, 1: 2}, 1, 1)])
    valid, facet = prove_valid(odd, "x1 >= 7"), prove_facet(odd, "x1 >= 0")
    assert valid and valid.vacuous and "only vacuously" in valid.certificate.check.findings[0].headline
    assert dimensions(facet) == ("refuted", -1, -1)
    assert all(fits_schema(json.loads(result.certificate.data)) for result in (valid, facet))


def test_marks_can_be_added():
    real = replace(knapsack(), variables=tuple(replace(v, integer=False) for v in binaries(7)))
    refuted = prove_valid(real, LIFTED)
    assert "(fractional)" in str(refuted.witness) and "`mark`" in refuted.notes[0]
    marked = prove_facet(real, LIFTED, mark="*")
    assert marked and "NOT the model's own" in marked.certificate.check.findings[0].rests_on[0]
    assert fits_schema(json.loads(marked.certificate.data))
    with pytest.raises(InputError, match=r"mark.*no variable matches 'y'"):
        prove_valid(real, LIFTED, mark="y")


def test_rounded_decimals():
    cut = "0.666667 x1 + 0.333333 (x2 + x3 + x4 + x5 + x6) <= 1"
    plain = prove_facet(knapsack(), cut)
    assert plain.verdict == "refuted" and "0.666667 is read exactly, and not as 2/3" in plain.notes[0]
    rounded = prove_facet(knapsack(), cut, rationalize=True)
    assert rounded and "666667/1000000 by 2/3" in rounded.certificate.check.findings[0].rests_on[0]


def test_several_cuts():
    result = prove_facet(knapsack(), [LIFTED, "x7 >= 0", "x1 + x2 + x3 <= 2"])
    assert [face.is_facet for face in result.faces] == [True, True, True] and result
    result = prove_valid(knapsack(), f"{LIFTED}; wrong: x6 + x7 <= 1")
    assert result.witness.inequality == "x6 + x7 <= 1" and result.witness.reason.endswith("the cut wrong")
    assert fits_schema(json.loads(result.certificate.data))


def test_the_time_limit_gives_what_is_established(monkeypatch):
    stopped = prove_valid(knapsack(), LIFTED, time_limit=1e-9)
    assert (stopped.verdict, stopped.certificate) == ("undecided", None) and "time limit" in stopped.undecided

    def out_of_time(self, advance, *, prove):
        if prove:
            raise UndecidedError("the time is up")

    monkeypatch.setattr(AffineSpan, "grow", out_of_time)
    result = prove_facet(knapsack(), LIFTED)
    assert not result and dimensions(result) == ("undecided", None, None) and " to 7" in result.undecided
    assert result.certificate.check.findings[0].headline.startswith("The cut holds at every integer point")


def test_only_the_sides_that_are_proved_are_certified(monkeypatch):
    def out_of_time(self, cost, least):
        raise UndecidedError("the time is up")

    monkeypatch.setattr("kcproof.engines.oracle.Oracle.prove", out_of_time)
    result = prove_valid(knapsack(), f"{LIFTED}; x7 <= 2")
    assert (
        result.verdict == "undecided"
        and "satisfies 'x7' ≤ 2." in result.certificate.check.findings[0].statement
    )


def test_certificates_are_deterministic():
    model, cut = odd_wheel(5)
    assert prove_facet(model, cut).certificate.data == prove_facet(model, cut).certificate.data


def test_a_witness_says_what_it_leaves_out():
    model = LinearProgram([*binaries(30), Variable("y"), Variable("y"), Variable("a\nb")], [])
    point = tuple(map(rational, [1] * 29 + ["1/2", 0, 3, 1]))
    whole = witness_of(model, point, "is odd")
    assert (
        whole.lines()[0].startswith("point (fractional): x30 = 1/2, x1 = 1") and "12 more" in whole.lines()[0]
    )
    assert witness_of(model, point, "is odd", shown=[30, 31, 32]).lines() == [
        "point (fractional): y#32 = 3, a\\nb = 1 (all other kept variables 0)",
        "  is odd",
        "  fractional, though marked integer: x30",
    ]
