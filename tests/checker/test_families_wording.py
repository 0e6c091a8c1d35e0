"""The statement about a family says what was proved: for which data, which points, and which variables."""

from types import SimpleNamespace

import pytest

from kcproof.checker.families.polynomials import symbol
from kcproof.checker.reading import Node
from kcproof.checker.rules.facts import Sign
from kcproof.checker.subjects.family import read
from kcproof.checker.wording import family as wording
from kcproof.checker.wording.all_data import with_conditions
from tests.checker.test_families import refutation, subject
from tests.checker.test_families_refutations import no_facet, not_ideal, other_optimum, unequal
from tests.support import changed, check

ROWS = "s.t. r: 0 <= 1; s.t. s: 0 <= 1; s.t. t: 0 <= 1;"
VALID = {"kind": "valid", "rows": ["r"]}
UNKNOWN = "It is not shown that the assumptions can be met, or that {} has a point."
VACUOUS = " This may be vacuous: it is not shown that any such data give a feasible point."


def values(names, value="1"):
    return {name: [{"at": [], "value": value}] for name in names}


def family_of(*texts, proposition=VALID, **fields):
    return read(Node(subject(*(f"{text} {ROWS}" for text in texts), proposition=proposition) | fields))


def said(family, more=None):
    return wording.proved(family, family.read_more_data(Node(more or {})), ())


def optimum(scale, shift):
    return {"kind": "optimum", "scale": scale, "shift": shift}


BOTH_WAYS = "the models A and B below are both infeasible, or both unbounded, or the optimum of B is"
SCALED = "A and B have the same optimum, up to the stated scale and shift"
MAXIMUM, TWO = "maximize f: 0;", ["var x; var y;"] * 2


@pytest.mark.parametrize(
    ("texts", "proposition", "brief", "words"),
    [
        (
            ["var x;"],
            VALID,
            "the row r holds at every point",
            "r holds at all the points that meet the other rows of the model below and its bounds",
        ),
        (
            ["var x; var y binary;"],
            VALID | {"rows": ["r", "s", "t"]},
            "the rows r, s and t hold at every integer point",
            "each row named r or s or t holds at all the points that meet the other rows of the model below, "
            "its bounds and its integer marks",
        ),
        (
            ["param n integer;"],
            {"kind": "facet", "rows": ["r"]},
            "the row r defines a facet",
            "r defines a facet of",
        ),
        (
            [""],
            {"kind": "facet", "rows": ["r", "s"]},
            "the rows r and s define facets",
            "r or s defines a facet",
        ),
        ([""], {"kind": "ideal"}, "the model is ideal", "every vertex (or minimal face) of the relaxation"),
        (
            TWO,
            {"kind": "inside", "keep": ["x"], "integer": False},
            "the relaxation of A lies inside that of B, on x",
            "each point of the relaxation of A below agrees on x with a point of the relaxation of B.",
        ),
        (
            TWO,
            {"kind": "inside", "keep": ["x", "y"], "integer": True},
            "the integer solutions of A are among those of B, on x and y",
            "of A below agrees on x and y with a solution of B (a solution meets the integer marks).",
        ),
        (
            TWO,
            {"kind": "equal", "keep": ["x"], "integer": False},
            "A and B have the same relaxation, on x",
            "of B, and the reverse holds too.",
        ),
        (
            ["", "minimize f: 0;"],
            optimum("1", "0"),
            "A and B have the same optimum",
            f"{BOTH_WAYS} that of A.",
        ),
        ([MAXIMUM] * 2, optimum("2", "0"), SCALED, f"{BOTH_WAYS} 2 times that of A."),
        (["", ""], optimum("1", "3"), SCALED, f"{BOTH_WAYS} that of A, plus 3."),
        (["", MAXIMUM], optimum("1", "0"), SCALED, f"{BOTH_WAYS} -1 times that of A."),
    ],
)
def test_each_proposition_has_its_words(texts, proposition, brief, words):
    finding = said(family_of(*texts, proposition=proposition))
    assert finding.headline.endswith(f", {brief}.{VACUOUS}") and words in finding.statement
    assert finding.statement.endswith(UNKNOWN.format("A" if texts[1:] else "the model"))


@pytest.mark.parametrize(
    ("text", "given", "brief", "words"),
    [
        ("", "", "As it stands, if the assumptions hold", "As it stands, if the assumptions hold"),
        (
            "set V;",
            "",
            "For all V that meet the assumptions",
            "For every finite set V that meet the assumptions",
        ),
        (
            "param a;",
            "",
            "For all a that meet the assumptions",
            "For all values of a that meet the assumptions",
        ),
        (
            "set V; set W; param a; param h := a;",
            "",
            "For all V, W and a that meet the assumptions",
            "For all finite sets V and W, and all values of a, that meet the assumptions",
        ),
        (
            "param a;",
            "a",
            "With a = 1, if the assumptions hold",
            "With a as given below, if the assumptions hold",
        ),
        (
            "param a; param b;",
            "a",
            "With a = 1, and for all b that meet the assumptions",
            "With a as given below, and for all values of b that meet the assumptions",
        ),
    ],
)
def test_the_scope_names_what_is_given_and_what_is_free(text, given, brief, words):
    for finding in said(family_of(text, data=values(given))), said(family_of(text), values(given)):
        assert finding.headline.startswith(f"{brief}, the row") and finding.statement.startswith(
            f"{words}, each"
        )
        assert finding.listing[finding.listing.index("  s.t. t: 0 <= 1;") + 1 :] == (
            "given:",
            "  a = 1",
        ) * bool(given)


def test_long_data_are_only_named_in_the_headline():
    headlines = [said(family_of("param a;", data=values("a", "1" * digits))).headline for digits in (56, 57)]
    assert headlines[0].startswith("With a = 111") and headlines[1].startswith("With the given a,")


def test_an_example_counts_only_if_it_agrees_with_the_data_of_the_claim():
    def with_example(more, **fields):
        return said(family_of("param a; param b;", example={"data": values("ab"), **fields}), more)

    feasible = with_example(values("ab"), point={})
    assert feasible.statement.endswith("For some such data, the model has a feasible point.")
    assert feasible.headline == "With a = 1; b = 1, the row r holds at every point."
    assert (
        "Such data exist. It is not shown" in with_example({}).statement
        and VACUOUS in with_example({}).headline
    )
    for other in "02":
        finding = with_example(values("a") | values("b", other), point={})
        assert finding.statement.endswith(UNKNOWN.format("the model")) and VACUOUS in finding.headline


@pytest.mark.parametrize(
    ("made", "words"),
    [(not_ideal, "vertex"), (no_facet, "dimension"), (other_optimum, "cannot match"), (unequal, "inside")],
)
def test_a_refutation_quotes_its_evidence(made, words):
    assert words in check(made()).findings[0].statement.partition("which meets the assumptions.")[2]


def test_a_point_is_given_by_its_nonzeros():
    zero = changed(changed(refutation(), "claims.0.data.D.0.value", "0"), "claims.0.data.s.0.value", "0")
    (finding,) = check(changed(zero, "claims.0.point", {"x[1]": "0"})).findings
    assert finding.statement.endswith("at the point where all variables are 0.")


@pytest.mark.parametrize(
    ("texts", "proposition", "role"), [([""], VALID, "the model"), (TWO, optimum("1", "0"), "A")]
)
def test_an_added_assumption_shows_no_point_of_the_first_model(texts, proposition, role):
    family = family_of(*texts, proposition=proposition)
    found = SimpleNamespace(family=family, sizes={}, conditions=[Sign(symbol("a"), True)], necessary=False)
    assert f"not shown that {role} has a point on any" in with_conditions(said(family), found).statement
