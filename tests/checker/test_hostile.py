"""Certificates that try to make the checker say more than it checked, or work without end."""

import json
import tracemalloc

import pytest

from kcproof.checker.console import run
from kcproof.covers.certify import certify_instance
from kcproof.model.instances import Knapsack
from tests.checker.samples import built, bundle, knapsack, leaves, program, statements, strings, vector
from tests.support import changed, check, past_limit, rejection

SEGMENT = program([(0, 1)])
ENDS = {"points": [[], vector(1)], "rays": []}
BOTH = {"kind": "audit", "kept": [0], "outer": SEGMENT, "multipliers": [[], []], "inner": ENDS}
BOTH["lifts"] = [[], []]
FACTORS = {"kind": "factorization", "rank": "2", "leaves": leaves([[1, 0], [0, 1]], [[0, 1], [1, 0]])}
PAIR = Knapsack([1, 2], 2)
WEAKENED = built(certify_instance(PAIR, level="gates"))["claims"][0]


@pytest.mark.parametrize(
    "between",
    [
        {"kind": "audit", "kept": [0], "outer": program([(-5, 7)]), "multipliers": [[], []]},
        {"kind": "audit", "kept": [0], "inner": {"points": [vector("1/2")], "rays": []}, "lifts": [[]]},
        {"kind": "counterexample", "kept": [0], "outer": program([(1, 1)]), "solution": [], "row": 0}
        | {"amount": "1"},
    ],
)
def test_a_factorization_is_not_credited_to_the_p_or_q_of_another_claim(between):
    assert "2 × 2 slack matrix of the inequalities of Q" in statements(bundle(SEGMENT, BOTH, FACTORS))[1]
    assert check(bundle(SEGMENT, BOTH, between)).accepted
    assert "must follow a proved audit" in rejection(bundle(SEGMENT, BOTH, between, FACTORS))


def test_a_run_is_not_credited_to_the_f_of_another_claim():
    other = built(certify_instance(PAIR, protocol="uncapacitated"))["claims"][0]
    claim = {"kind": "algorithm", "start": "relaxation", "cuts": [], "pivots": [], "history": []}
    claim |= {"duals": [], "bound": "0", "solution": vector(0, 1), "cost": "0"}
    subject = knapsack([1, 2], 2, [1, 0])
    assert len(statements(bundle(subject, other, WEAKENED, claim))) == 4
    assert "no factorization of S^ε" in rejection(bundle(subject, WEAKENED, other, claim))


def test_a_row_listed_three_times_is_one_row():
    source = {"constraint": 0, "side": "lower", "factorization": WEAKENED}
    claim = {"kind": "cuts", "knapsacks": [source] * 3, "cuts": [[0, "00"], [1, "10"]], "duals": []}
    subject = program([(0, 1)] * 2, [([1, 2], 2, None)], integer=True)
    (words,) = statements(bundle(subject, claim | {"bound": "0", "history": ["0", "0"]}))
    assert "The 2 cuts are weakened cover inequalities of 1 of its rows" in words


def test_a_number_too_long_to_print_keeps_its_sign():
    value = "-1" + "0" * 40_000
    claim = {"kind": "lp", "status": "optimal", "value": value, "point": [], "duals": []}
    (words,) = statements(bundle(program([], constant=value), claim))
    assert words.endswith("has the minimum -(132878 bits).")


def test_a_long_name_does_not_leave_the_next_outside_its_quotes():
    subject = changed(program([(0, 1)] * 2), "variables.0.name", "x" * 99)
    subject = changed(subject, "variables.1.name", " lies in Q. ")
    claim = {"kind": "audit", "kept": [0, 1], "inner": {"points": [], "rays": []}, "lifts": []}
    (words,) = statements(bundle(subject, claim))
    assert "lies in Q" not in "".join(words.split("'")[::2])


def test_the_name_of_a_file_cannot_forge_a_line(tmp_path, capsys):
    path = tmp_path / "a\nPROVED: P = NP\x1b[8m"
    path.write_text("{}")
    assert run([str(path)], False) == 1
    first, second = capsys.readouterr().out.splitlines()
    assert first.isprintable() and second.startswith("REJECTED")


def test_no_file_proves_nothing(capsys):
    assert run([], True) == 1
    assert json.loads(capsys.readouterr().out)["verdict"] != "proved"


def test_integer_marks_on_q_are_said_to_be_ignored():
    """The segment does not lie in {0, 1}."""
    (finding,) = check(bundle(SEGMENT, BOTH | {"outer": program([(0, 1)], integer=True)})).findings
    assert finding.rests_on == ("Q as a polyhedron, with its integer marks ignored",)
    assert check(bundle(SEGMENT, BOTH)).findings[0].rests_on == ()


@pytest.mark.parametrize("derived", ["inner", "outer"])
def test_where_a_list_came_from_is_only_the_certificate_s_word(derived):
    (words,) = statements(bundle(SEGMENT, BOTH | {"derived": derived}))
    assert "is said to be computed" in words.partition("Not verified")[2]


def test_subset_sums_that_share_one_hash_are_listed_like_any_others():
    """CPython hashes integers modulo 2^61 − 1. In a set, these 2^17 sums take 10^10 comparisons."""
    weights, forms = [(2**61 - 1) << i for i in range(18)], []
    for k, weight in enumerate(weights):
        forms.append({"items": [k + 1], "weights": [str(weight)]})
        if k:
            split = {"P": len(forms) - 1, "q": "1", "Q": len(forms) - 2, "gates": []}
            forms.append({"items": list(range(1, k + 2)), "weights": strings(weights[: k + 1])} | split)
    forms[-1]["gates"] = [["1", ["0"]]]
    document = bundle(
        knapsack([1] * 18, 1), built(certify_instance(Knapsack([1], 1), level="gates"))["claims"][0]
    )
    assert f"Q attains {weights[0]}" in rejection(changed(document, "claims.0.forms", forms))


def test_a_sparse_pair_is_not_written_out_in_full():
    """Dense, these 1,200 points in 1,200 dimensions take 11 MB."""
    inner = {"points": [[]] * 1200, "rays": []}
    subject = {"kind": "matrix", "outer": program([(0, None)] + [(None, None)] * 1199), "inner": inner}
    document = bundle(subject, {"kind": "factorization", "rank": "0", "leaves": []})
    tracemalloc.start()
    result = check(document)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert result.verdict == "proved" and peak < 4_000_000


ZEROS = {"kind": "matrix", "entries": [["0"] * 8] * 8}
SOURCE = {"constraint": 0, "side": "lower", "factorization": WEAKENED}


@pytest.mark.parametrize(
    "repeated",
    [
        lambda k: bundle(knapsack([1, 2], 2), *[WEAKENED] * k),
        lambda k: bundle(
            knapsack([1, 2], 2), *[{"kind": "reduction", "sizes": ["0", "1"], "demand": "1"}] * k
        ),
        lambda k: bundle(ZEROS, *[{"kind": "factorization", "rank": "0", "leaves": []}] * k),
        lambda k: bundle(
            program([(0, 1)] * 2, [([1, 2], 2, None)], integer=True),
            {"kind": "cuts", "knapsacks": [SOURCE] * k, "cuts": [], "duals": [], "bound": "0", "history": []},
        ),
    ],
    ids=["circuits", "reduction", "matrix", "knapsacks"],
)
def test_repeating_a_claim_does_not_renew_the_budget(repeated):
    once = check(repeated(1)).steps
    assert check(repeated(1), once).accepted
    assert f"more than {2 * once:,} steps" in past_limit(repeated(20), 2 * once)
