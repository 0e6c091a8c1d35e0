"""Where Section 4 fails as written: each witness defeats the literal reading, and the repair holds on it."""

from dataclasses import replace

import pytest
from flint import fmpq

from kcproof.covers.protocols import flow_banded, flow_paper
from kcproof.covers.protocols.factors import transcript
from kcproof.covers.protocols.flow_lemmas import flow_lemmas
from kcproof.covers.protocols.flow_paper import CASES, OTHER, SPARE, paper_flow_protocol
from kcproof.covers.protocols.symbolic import prove
from kcproof.model.instances import Facility
from kcproof.model.slack import slack
from tests.covers.protocols.flows import column_of, row_of
from tests.testing.errata import B_IS_OPEN, SIMILARLY

CASE_1, CASE_2 = CASES

# Bob outputs nothing for j, and Alice is to make up for it with γ.
SAME_REASONING = CASE_1, replace(CASE_2, after_game=(OTHER, SPARE))
GAME_WITH_J = CASE_1, replace(CASE_2, plays=CASE_1.plays)


def run(cases, row, column):
    """The names of the messages, and the output."""
    protocol = paper_flow_protocol(row.instance, fmpq(1, 2), "items", cases=cases)
    messages, products = transcript(protocol, row, column)
    return [message.name for message in messages], sum(term.alice * term.bob for term in products)


def test_in_case_2_alice_cannot_know_gamma():
    instance = Facility([1, 1, 2, 3], 4)
    row = row_of(instance, "AA12")
    columns = column_of(instance, (0, 0, 2, 2)), column_of(instance, (0, 1, 2, 1))
    (first, second), outputs = zip(*(run(SAME_REASONING, row, column) for column in columns))
    assert first == second and first[1:4] == ["j4", "case2", "yes"]
    assert [slack(row, column) - output for column, output in zip(columns, outputs)] == [2, 1]
    assert all(run(CASES, row, column)[1] == slack(row, column) for column in columns)


def test_in_case_2_the_game_must_leave_out_j():
    instance = Facility([1, 2], 2)
    row, column = row_of(instance, "A2"), column_of(instance, (1, 1))
    assert (run(GAME_WITH_J, row, column)[1], slack(row, column)) == (fmpq(6, 5), fmpq(1, 5))
    assert run(CASES, row, column)[1] == fmpq(1, 5)


def test_an_i_star_in_f1_is_not_handled_similarly():
    instance = Facility([1, 2], 2)
    row, column = row_of(instance, "A1"), column_of(instance, (0, 2))
    assert (run(SIMILARLY, row, column)[1], slack(row, column)) == (fmpq(11, 5), fmpq(1, 5))
    assert run(CASES, row, column)[1] == fmpq(1, 5)


def test_b_must_be_the_support_of_the_flow():
    instance = Facility([1, 4], 3)
    row, column = row_of(instance, "A2"), column_of(instance, (0, 3), (1, 1))
    assert (run(B_IS_OPEN, row, column)[1], slack(row, column)) == (fmpq(2, 5), fmpq(7, 5))
    assert run(CASES, row, column)[1] == fmpq(7, 5)


def first_unproved(prefix):
    return next(
        (lemma.name for lemma in flow_lemmas() if lemma.name.startswith(prefix) and not prove(lemma)), None
    )


@pytest.mark.parametrize(
    ("cases", "branch", "lemma"),
    [
        (SIMILARLY, "Case 1, a full i*", "the identity, on the rest"),
        (SAME_REASONING, "Case 2, a full i*", "the identity, on a large j"),
        (GAME_WITH_J, "Case 2", "j is not in B"),
        (B_IS_OPEN, "Case 2, no", "the identity, on a small facility"),
    ],
)
def test_the_lemmas_fail_on_each_literal_reading(monkeypatch, cases, branch, lemma):
    assert first_unproved(f"paper flow, {branch}:") is None
    monkeypatch.setattr(flow_paper, "CASES", cases)
    assert first_unproved(f"paper flow, {branch}:") == f"paper flow, {branch}: {lemma}"


def test_the_lemmas_fail_on_a_negative_factor(monkeypatch):
    """Moving W from the margin to the surplus keeps the identity, but not the sign."""
    unused, surplus, margin = flow_banded.NO_RULES
    surplus = replace(
        surplus, bob=lambda known, i, column, bob=surplus.bob: bob(known, i, column) + known.cap
    )
    margin = replace(margin, alice=lambda known, i, row, alice=margin.alice: alice(known, i, row) - known.cap)
    monkeypatch.setattr(flow_banded, "NO_RULES", (unused, surplus, margin))
    assert first_unproved("banded flow, no") == "banded flow, no: Alice's factor of `margin`"
