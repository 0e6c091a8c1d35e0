"""The properties in plain pytest: what passes, what a failure says, and what cannot be judged."""

from fractions import Fraction

import pytest
from hypothesis import given, settings

from kcproof import (
    AliceSends,
    BobSends,
    Circuit,
    Constraint,
    Facility,
    Game,
    InputError,
    Knapsack,
    LimitError,
    LinearProgram,
    Protocol,
    Term,
    Terms,
    Variable,
    build_protocol,
    cover_matrix,
    input_gates,
    rational,
    threshold_circuit,
)
from kcproof.model.slack import SlackMatrix, slack
from kcproof.testing import (
    assert_between,
    assert_computes,
    assert_factorizes,
    assert_rounds,
    epsilons,
    knapsacks,
)
from tests.testing import errata, faults

ONE = Knapsack([1], 1, [1])
(X1,) = input_gates(1)


def message(assertion, *arguments, error=AssertionError, **options):
    with pytest.raises(error) as caught:
        assertion(*arguments, **options)
    return " ".join(str(caught.value).split())


def giving(built):
    return lambda instance, eps: built


def constant(alice, bob=1):
    return lambda row: {"y": alice}, lambda column: {"y": bob}


def program(*rows, name="x1"):
    return LinearProgram([Variable(name, 0, 1)], rows)


def test_a_failure_has_the_shrunk_instance_the_entry_and_both_values():
    assert message(assert_factorizes, faults.small_items_forgotten) == (
        "small_items_forgotten fails on s = (1, 2, 2), D = 4, ε = 1/2 at A = {1}; B = {2, 3}: "
        "the slack is 8/5, but F·V gives 3/5 (3/5 × 1 at 3/1/0/margin)"
    )
    assert message(assert_computes, faults.strict_inequality) == (
        "strict_inequality fails on s = (1), D = 1 at x = (1): [1 ≥ 1] is 1, but the circuit gives 0"
    )
    assert message(assert_between, giving(program()), ONE).endswith(
        "at A = {}: the cover inequality needs at least 4/5, but the formulation allows 0, at the point (0)"
    )
    assert message(assert_between, giving(program(Constraint("cap", {0: 2}, None, 1))), ONE).endswith(
        "at B = {1}: this solution has no lift: by cap, 2 x1 <= 1, but the left side is 2"
    )


def test_a_rounding_must_cut_or_round():
    assert "is infeasible, yet x meets its cover" in message(assert_rounds, lambda instance, eps, x: [], ONE)
    dear = Knapsack([1, 1], 1, [0, 1])
    assert "{1, 2} costs 1, above (2+ε)·cost(x)" in message(assert_rounds, lambda i, eps, x: [1, 2], dear)


@settings(max_examples=15)
@given(knapsacks(4), epsilons())
def test_under_given_a_declined_instance_is_rejected_not_failed(instance, eps):
    assert_factorizes(errata.lemma_4, instance, eps)


def test_under_given_hypothesis_shrinks():
    @given(knapsacks(), epsilons())
    def test(instance, eps):
        assert_factorizes(errata.nonnegative_ell, instance, eps)

    assert "fails on s = (1), D = 1, ε = 1/2" in message(test)


def test_a_protocol_cannot_bring_its_own_matrix():
    def empty(instance, eps):
        return Protocol(SlackMatrix(lambda: iter(()), lambda: iter(())), Terms([]))

    assert "the slack is 1/5, but F·V gives 0" in message(assert_factorizes, empty)


def test_two_negative_factors_do_not_cancel():
    assert "F at the leaf y is -1/5, below 0" in message(assert_factorizes, giving(constant("-1/5", -1)), ONE)
    terms = Terms(
        [Term("y", lambda row: rational("2/5"), lambda c: 1), Term("z", lambda row: 1, lambda c: "-1/5")]
    )
    assert "V at the leaf z is -1/5, below 0" in message(assert_factorizes, giving(terms), ONE)


def test_any_exact_number_and_any_leaf_will_do():
    def trivial(instance, eps):
        rows = list(cover_matrix(instance, eps).rows())
        return lambda row: [(row.a, True)], lambda c: {r.a: Fraction(str(slack(r, c))) for r in rows}

    assert_factorizes(trivial, cases=10)
    assert_between(giving(program(Constraint("c", {0: Fraction(5)}, "4"))), ONE)
    assert "allows 3/5" in message(
        assert_between, giving(program(Constraint("c", {0: Fraction(5)}, "3"))), ONE
    )


def test_facilities_are_told_from_the_instance_or_the_option():
    seen = set()

    def ours(instance, eps):
        seen.add(type(instance))
        return build_protocol(instance, eps)

    assert_factorizes(ours, Facility([2, 3], 4))
    assert_factorizes(ours, facility=True, cases=4, max_items=2)
    assert seen == {Facility}


def test_the_users_exception_is_the_cause():
    def fragile(weights, threshold):
        return threshold_circuit(weights, threshold // (len(weights) != 2))

    with pytest.raises(
        AssertionError, match=r"s = \(1, 1\), D = 1\n.*ZeroDivisionError.*test_assertions.py"
    ) as caught:
        assert_computes(fragile)
    assert isinstance(caught.value.__cause__, ZeroDivisionError)


def a_game(circuit=X1, alice=lambda row: row.a):
    return Game(circuit, alice, lambda column: column.b, lambda found: Terms([]))


@pytest.mark.parametrize(
    ("step", "words"),
    [
        (BobSends(2, lambda column: 2, None), "at B = {1}: at the start, Bob sends 2, outside range(2)"),
        (AliceSends(2, lambda row: row.rhs, None), "Alice sends 4/5, which is not whole"),
        (a_game(alice=lambda row: (1,)), "at A = {}: at the start, the game's circuit must be 0 on Alice's"),
    ],
)
def test_a_protocol_that_breaks_its_own_rules(step, words):
    assert words in message(assert_factorizes, giving(step), ONE)


@pytest.mark.parametrize(
    ("assertion", "built", "words"),
    [
        (assert_factorizes, constant(0.2), "F at the leaf y is the float 0.2"),
        (assert_factorizes, constant(1, "many"), "V at the leaf y is 'many', not a number"),
        (assert_factorizes, (lambda row: 1, lambda column: 1), "for F gives 1, not {leaf: value}"),
        (assert_factorizes, (lambda row: [1], lambda column: []), "lists 1, not a pair"),
        (assert_factorizes, (lambda row: [(0, 1)] * 2, lambda column: []), "F has two values at the leaf 0"),
        (assert_factorizes, program(), "not a Protocol, a step or two functions"),
        (assert_factorizes, Terms([1]), "must be a list of Term, but here is 1"),
        (assert_factorizes, Terms([Term("t", lambda row: None, len)]), "a factor of the term t is None"),
        (assert_factorizes, AliceSends(1, lambda row: 0, lambda sent: None), "the step after 0 is None"),
        (assert_factorizes, AliceSends(1, lambda row: 0.0, None), "message at the start is the float 0.0"),
        (assert_factorizes, AliceSends(None, len, None), "is None, not a whole number"),
        (assert_factorizes, a_game(Circuit(1, X1)), "give its .output"),
        (assert_factorizes, a_game(alice=lambda row: (2,)), "Alice brings (2,)"),
        (assert_factorizes, a_game(input_gates(2)[1]), "more inputs than Alice's vector"),
        (assert_computes, Circuit(2, X1), "has 2 inputs, not 1"),
        (assert_computes, input_gates(2)[1], "reads x2"),
        (assert_between, program(name="x0"), "must have the variables x1"),
        (assert_between, LinearProgram([Variable("x1")] * 2, []), "the same name"),
        (assert_between, NotImplemented, "nothing was tested"),
    ],
)
def test_what_cannot_be_judged(assertion, built, words):
    assert words in message(assertion, giving(built), ONE, error=InputError)


def test_what_cannot_be_tried():
    assert "numbered 1 to 1" in message(assert_rounds, lambda i, eps, x: [0], ONE, error=InputError)
    assert "with costs" in message(assert_rounds, faults.greedy, Knapsack([1], 1), error=InputError)
    assert "of type list" in message(assert_factorizes, build_protocol, [1, 2], error=InputError)
    assert "limit is 12" in message(
        assert_factorizes, build_protocol, Knapsack([1] * 13, 1), error=LimitError
    )
