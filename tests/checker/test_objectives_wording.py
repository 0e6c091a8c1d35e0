"""The statements about a gap and about two optima, word for word, on models that can be solved by hand."""

import pytest

from kcproof import Constraint, LinearProgram, Variable, prove_optimum, worst_gap


def model(row, lower, upper, cost=1, maximize=False):
    variables = [Variable(name, 0, 1, integer=True) for name in "xy"]
    rows = [Constraint("c", dict(zip("xy", row)), lower, upper)]
    return LinearProgram(variables, rows, dict.fromkeys("xy", cost), maximize=maximize)


COVER, DOUBLED, EMPTY = model((2, 2), 1, None), model((2, 2), 1, None, cost=2), model((2, 2), 1, 1)
PACKING, HALF = model((2, 2), None, 3, maximize=True), model((2, 0), None, 1, maximize=True)

BOUNDED = "Wherever the relaxation is bounded, "
BOUND = BOUNDED + "the integer minimum is at most {} times the minimum of the relaxation."
WORST = "At the costs {}, the relaxation has a point of cost {}, and no integer point costs {}, so {}."
BOTH = "'x' = 1, 'y' = 1"
ATTAINED = [BOUND.format(2), WORST.format(BOTH, "1/2", "less than 1", "the ratio 2 is attained")]


@pytest.mark.parametrize(
    ("program", "options", "verdict", "size", "costs", "sentences"),
    [
        (COVER, {}, "proved", "2", "", ATTAINED),
        (COVER, {"costs": "x <= y"}, "proved", "2", " that meet 1 given inequality", ATTAINED),
        (COVER, {"at_most": 3}, "proved", "at most 3", "", [BOUND.format(3)]),
        (
            COVER,
            {"at_most": "3/2"},
            "refuted",
            "more than 3/2",
            "",
            [WORST.format(BOTH, "1/2", "less than 1", "the ratio is above 3/2")],
        ),
        (
            PACKING,
            {},
            "proved",
            "3/2",
            "",
            [
                BOUNDED + "the maximum of the relaxation is at most 3/2 times the integer maximum.",
                WORST.format(BOTH, "3/2", "more than 1", "the ratio 3/2 is attained"),
            ],
        ),
        (
            HALF,
            {"keep": "x"},
            "proved",
            "unbounded",
            ", on 'x' alone",
            [
                WORST.format(
                    "'x' = 1, all others 0", "1/2", "more than 0", "no ratio holds for all those costs"
                )
            ],
        ),
    ],
)
def test_the_statement_of_a_gap(program, options, verdict, size, costs, sentences):
    (found,) = worst_gap(program, **options).findings
    opening = "Take the model with 2 variables and 1 constraint (2 integer marks), which has an integer point"
    assert found.statement == " ".join([f"{opening}, and all costs ≥ 0{costs}.", *sentences])
    assert found.headline == f"The worst integrality gap is {size}, over all costs ≥ 0{costs}."
    assert found.verdict == verdict


SAME = "A and B have the same optimum, up to the scale and shift."
BETTER = "The optima differ{}: {} has a solution that {} cannot match."
ONE, TWO, NONE = "the minimum 1", "the minimum 2", "no feasible point that meets its integer marks"


@pytest.mark.parametrize(
    ("a", "b", "options", "optima", "counts_as", "headline"),
    [
        (COVER, COVER, {}, (ONE, ONE), None, "A and B have the same optimum."),
        (EMPTY, EMPTY, {}, (NONE, NONE), None, "A and B are both infeasible."),
        (COVER, DOUBLED, {}, (ONE, TWO), None, BETTER.format("", "A", "B")),
        (DOUBLED, COVER, {}, (TWO, ONE), None, BETTER.format("", "B", "A")),
        (COVER, DOUBLED, {"scale": 2}, (ONE, TWO), "2·v + 0", SAME),
        (DOUBLED, COVER, {"scale": "1/2"}, (TWO, ONE), "1/2·v + 0", SAME),
        (COVER, DOUBLED, {"shift": 1}, (ONE, TWO), "1·v + 1", SAME),
        (COVER, PACKING, {"shift": 2}, (ONE, "the maximum 1"), "-1·v + 2", SAME),
        (PACKING, COVER, {"shift": 2}, ("the maximum 1", ONE), "-1·v + 2", SAME),
        (
            COVER,
            DOUBLED,
            {"shift": 2},
            (ONE, TWO),
            "1·v + 2",
            BETTER.format(" once that of A is scaled and shifted", "B", "A"),
        ),
    ],
)
def test_the_statement_of_two_optima(a, b, options, optima, counts_as, headline):
    (found,) = prove_optimum(a, b, **options).findings
    holds = "differ" not in headline
    sentences = [f"{name}, with 2 variables and 1 constraint, has {own}." for name, own in zip("AB", optima)]
    sentences += [f"An objective value v of A counts as {counts_as} in B."] if counts_as else []
    sentences += [headline, *["This is about these data only: on other data the optima may differ."] * holds]
    assert (found.statement, found.headline) == (" ".join(sentences), headline)
    assert found.verdict == ("proved" if holds else "refuted")
