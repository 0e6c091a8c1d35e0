"""The `run` of Algorithm 1: each iteration's point, its leaves and its optimality."""

import json

import pytest

from kcproof import Facility, Knapsack, solve_instance
from kcproof.checker.bundle import check_bytes
from kcproof.covers.solve import algorithm
from tests.checker.samples import built, bundle, leaves, program, statements, vector
from tests.support import DELETE, ROOT, changed, fits_schema, rejection

# x1 + 2·x2 ≥ 2 on 0/1 points, with ε = 0: the cuts are x1 + 2·x2 ≥ 2 and x2 ≥ 1, and F is 1 at the first.
FACTORS = {"kind": "factorization", "level": "explicit", "protocol": "banded", "eps": "0", "rank": "1"}
FACTORS |= {"rows": ["00", "10"], "columns": ["01", "11"], "leaves": leaves([[1, 0]], [[0, 1]])}
SUBJECT = {"kind": "knapsack", "sizes": ["1", "2"], "demand": "2", "costs": ["1", "4"]}
RUN = {"kind": "algorithm", "start": "nonnegativity", "cuts": ["00", "10"], "pivots": ["leaf0", 1]}
RUN |= {"duals": vector(0, 4), "bound": "4", "history": ["0", "2"], "solution": vector(0, 1), "cost": "4"}
RUN["run"] = [
    {"point": [], "leaves": [], "duals": []},
    {"point": vector(2), "leaves": [], "duals": vector(1)},
]
GOOD = bundle(SUBJECT, FACTORS, RUN, version=2)
# The first cut has slack 1 at the second point, and so has its leaf.
LOOSE = changed(changed(GOOD, "subject.costs", ["0", "4"]), "claims.1.history", ["0", "0"])
LOOSE["claims"][1]["run"][1] = {"point": vector(3), "leaves": [[0, "leaf0", "1"]], "duals": []}


def test_a_run_is_said_to_be_one_and_a_mere_list_is_not():
    for document in (GOOD, LOOSE):
        words = statements(document)[1]
        assert "F_i y of a run of Algorithm 1 are linearly independent" in words
        assert words.endswith(
            ". Each cut is violated by an optimal point of the LP of the equations before it."
        )
    words = statements(changed(GOOD, "claims.1.run", DELETE))[1]
    assert "that the certificate lists" in words and "Not verified: that a run" in words


def test_a_run_fits_the_schema():
    assert fits_schema(LOOSE) and not fits_schema(changed(LOOSE, "claims.1.run.0.point", DELETE))


def test_leaves_add_up():
    halves = [[0, "leaf0", "1/2"], [1, "leaf0", "1/2"], [0, "absent", "7"], [0, "leaf0", "0"]]
    assert statements(changed(LOOSE, "claims.1.run.1.leaves", halves))


@pytest.mark.parametrize(
    ("document", "place", "value", "words"),
    [
        (GOOD, "version", 1, "claims[1].run: this needs format version 2"),
        (GOOD, "claims.1.run.1", DELETE, "run: expected 2 entries"),
        (GOOD, "claims.1.run.0.note", "", "unknown field 'note'"),
        (GOOD, "claims.1.run.0.point", vector(-1), "not a feasible point"),
        (
            GOOD,
            "claims.1.run.0.point",
            vector(2),
            "run[0].point: it does not violate the cut that is added next",
        ),
        (GOOD, "claims.1.run.1.point", vector(0, 1), "run[1].point: it does not violate"),
        (GOOD, "claims.1.run.1.point", vector(1), "F·y is 0 on cut 1, whose slack is -1"),
        (GOOD, "claims.1.run.1.point", vector("5/2"), "F·y is 0 on cut 1, whose slack is 1/2"),
        (GOOD, "claims.1.run.1.leaves", [[0, "leaf0", "1"]], "F·y is 1 on cut 1, whose slack is 0"),
        (GOOD, "claims.1.run.1.point", vector(1, "1/2"), "history[1]: claimed 2, derived 3"),
        (GOOD, "claims.1.history.0", "-1", "history[0]: claimed -1, derived 0"),
        (GOOD, "claims.1.run.1.duals", [], "they bound the objective by 0, not by the point's value"),
        (GOOD, "claims.1.run.1.duals", vector(0, 2), "from 0 to 0, found 1"),
        (GOOD, "claims.1.run.1.duals", vector(-1), "uᵀF < 0"),
        (LOOSE, "claims.1.run.1.leaves", [[0, "leaf0", "2"], [0, "leaf0", "-1"]], "negative"),
        (LOOSE, "claims.1.run.1.leaves.0.0", 2, "from 0 to 1"),
        (LOOSE, "claims.1.run.1.leaves.0", [0, "leaf0"], "expected 3 entries"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_rejections(document, place, value, words):
    assert words in rejection(changed(document, place, value))


def test_a_run_on_a_program_that_is_maximised_with_a_constant():
    subject = program([(0, 1)] * 2, [([1, 2], 2, None)], [-1, -4], sense="max", constant=10, integer=True)
    source = {"constraint": 0, "side": "lower", "factorization": FACTORS}
    claim = {"kind": "cuts", "knapsacks": [source], "cuts": [[0, "10"]], "pivots": [1], "history": ["7"]}
    claim |= {"duals": vector(0, -4), "bound": "6"}
    claim["run"] = [{"point": vector(1, "1/2"), "leaves": [], "duals": vector(-2)}]
    document = bundle(subject, claim, version=2)
    assert "of a run of Algorithm 1" in statements(document)[1]
    assert "unknown field 'run'" in rejection(changed(document, "claims.0.pivots", DELETE))


@pytest.mark.parametrize("level", ["explicit", "gates", "schema"])
@pytest.mark.parametrize(
    ("instance", "options"),
    [
        (Knapsack([5, 6, 6, 16], 32, [17, 6, 19, 9]), {"start": "nonnegativity", "separation": "exact"}),
        (Facility([9, 10, 30], 10, [0, 5, 9], [0, 1, 0]), {}),
    ],
    ids=["knapsack", "facility"],
)
def test_our_own_runs_are_in_their_certificates(instance, options, level):
    document = built(solve_instance(instance, level=level, **options))
    assert document["claims"][1]["cuts"] and "of a run of Algorithm 1" in statements(document)[1]


def test_a_run_that_is_too_large_to_keep_stays_version_1(monkeypatch):
    monkeypatch.setattr(algorithm, "MAX_RECORDED", 3)
    document = built(solve_instance(Knapsack([99, 100], 100, [0, 1])))
    assert document["version"] == 1 and "Not verified: that a run" in statements(document)[1]


def test_with_no_cut_there_is_no_run_to_verify():
    document = built(solve_instance(Knapsack([1], 1, [1])))
    assert document["version"] == 1 and statements(document)[1].endswith(" + 3.")


def test_arbitrary_independent_cuts_are_not_called_a_run():
    data = (ROOT / "tests" / "fixtures" / "cases" / "no-run.json").read_bytes()
    words = check_bytes(data).findings[1].statement
    assert "of Algorithm 1 are" not in words and words.endswith("that a run of Algorithm 1 adds these cuts.")
    assert len(json.loads(data)["claims"][1]["cuts"]) == 6


def test_the_duals_of_a_maximum_must_reach_down_to_the_point():
    subject = program([(0, 1)] * 2, [([1, 2], 2, None)], [-1, -4], sense="max", integer=True)
    source = {"constraint": 0, "side": "lower", "factorization": FACTORS}
    claim = {"kind": "cuts", "knapsacks": [source], "cuts": [[0, "10"]], "pivots": [1], "history": ["-3"]}
    claim |= {
        "duals": vector(0, -4),
        "bound": "-4",
        "run": [{"point": vector(1, "1/2"), "leaves": [], "duals": []}],
    }
    assert "they bound the objective by 0, not by" in rejection(bundle(subject, claim, version=2))


def test_a_cut_that_the_point_does_not_touch_has_its_whole_slack():
    cuts = {"cuts": ["10", "00"], "pivots": [1, "leaf0"], "duals": vector(4), "history": ["0", "0"]}
    document = changed(GOOD, "claims.1", RUN | cuts)
    document = changed(document, "claims.1.run.1", {"point": vector(1), "leaves": [], "duals": []})
    assert "F·y is 0 on cut 1, whose slack is -1" in rejection(document)


@pytest.mark.parametrize(
    ("instance", "point", "words"),
    [
        (Knapsack([99, 100], 100, [0, 1]), vector(2), "variable 1 ('') is 2, past its upper bound"),
        (
            Facility([9, 10, 30], 10, [0, 5, 9], [0, 1, 0]),
            vector(-1, 2),
            "variable 1 ('') is -1, past its lower",
        ),
        (
            Facility([9, 10, 30], 10, [0, 5, 9], [0, 1, 0]),
            vector(0, 1, 0, 0, 2),
            "variable 5 ('') is 2, past",
        ),
    ],
    ids=["items", "shares", "openings"],
)
def test_each_point_of_a_run_meets_the_bounds_of_the_instance(instance, point, words):
    document = built(solve_instance(instance, level="schema"))
    assert words in rejection(changed(document, "claims.1.run.0.point", point))
