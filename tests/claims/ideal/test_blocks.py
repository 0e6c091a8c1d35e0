"""Models that are ideal block by block, and the checker's conditions on such a proof."""

import json

import pytest

from kcproof import Constraint, LinearProgram, Variable, build_report, prove_ideal, prove_sharp
from tests.campaigns import mutate_blocks, mutation
from tests.claims.ideal.models import chain_of_triples, commitment, products
from tests.support import DELETE, changed, check, fits_schema, rejection


@pytest.mark.parametrize("model", [commitment(11), chain_of_triples(14)], ids=["commitment", "products"])
def test_models_with_too_many_vertices_are_ideal_and_sharp(model):
    for result in prove_ideal(model), prove_sharp(model, keep="*"):
        document = json.loads(result.certificate.data)
        assert result and document["claims"][0]["method"] == "blocks" and fits_schema(document)
        assert "falls into blocks" in build_report(result).html()
        assert "needs format version 3" in rejection(document | {"version": 2})


def test_bounds_that_cross_and_blocks_in_a_cycle_are_refuted():
    assert prove_ideal(commitment(8, up=1)).verdict == "refuted"
    assert (
        prove_ideal(products([(2 * i, 2 * i + 1, (2 * i + 2) % 10) for i in range(5)])).verdict == "refuted"
    )


def proof():
    variables = [*(Variable(name, 0, 1, True) for name in "abc"), Variable("p")]
    rows = [{"a": 1, "b": -1}, {"b": 1, "c": -1}, {"p": 1, "a": 1, "b": -1}]
    return mutate_blocks.by_blocks_alone(
        LinearProgram(variables, [Constraint("", row, None, 0) for row in rows])
    )


ASIDE, BLOCKS = "claims.0.proof.aside", "claims.0.proof.blocks"


@pytest.mark.parametrize(
    ("place", "value", "cause"),
    [
        ("claims.0.section", [], "each block has its own section"),
        ("subject.variables.3.integer", True, "it is marked integer"),
        ("subject.variables.3.upper", "1/2", "two rows bound it from the same side"),
        ("subject.constraints.2.row", [0, "2", 1, "-1", 3, "1"], "is needed"),
        ("subject.variables.3.lower", DELETE, "expected 0 entries"),
        (f"{ASIDE}.0.1", [2, "-1"], "which has none"),
        (ASIDE, [], "a constraint is in no block"),
        ("subject.variables.1.upper", "2", "not a 0/1 variable"),
        ("subject.variables.1.lower", "-1", "not a 0/1 variable"),
        ("subject.variables.1.integer", False, "not a 0/1 variable"),
        ("subject.variables.2.upper", "1/2", "blocks[1].proof"),
        (f"{BLOCKS}.1.variables", [1, 2, 0], "it shares two variables"),
        (f"{BLOCKS}.1.variables", [2, 2], "a variable is there twice"),
        (f"{BLOCKS}.1.variables", [2], "a variable outside the block"),
        (f"{BLOCKS}.1.constraints", [0], "in a block already"),
        (f"{BLOCKS}.1.method", "blocks", "expected one of"),
        (f"{BLOCKS}.1.method", DELETE, "is missing"),
        (f"{BLOCKS}.1", DELETE, "a constraint is in no block"),
    ],
)
def test_each_condition_is_needed(place, value, cause):
    assert check(proof()).verdict == "proved"
    assert cause in rejection(changed(proof(), place, value))


def test_two_lower_bounds_keep_a_variable_from_being_set_aside():
    document = proof()
    document["subject"]["constraints"].append({"name": "more", "lower": "0", "row": [0, "-1", 3, "1"]})
    assert "two rows bound it from the same side" in rejection(document)


@pytest.mark.parametrize(("place", "value"), [("2.lower", "-5/2"), ("3.upper", "3/2")])
def test_bounds_with_coefficients_may_touch_and_not_cross(place, value):
    """a − 1 ≤ p ≤ 1 − b, which touch at a = b = 1."""
    variables = [*(Variable(name, 0, 1, True) for name in "abc"), Variable("p", None)]
    rows = [Constraint("", row, None, 0) for row in ({"a": 1, "b": -1}, {"b": 1, "c": -1})]
    rows += [Constraint("", {"p": 3, "a": -3}, -3, None), Constraint("", {"p": 2, "b": 2}, None, 2)]
    document = mutate_blocks.by_blocks_alone(LinearProgram(variables, rows))
    assert check(document).verdict == "proved"
    assert "claims[0].proof.aside" in rejection(changed(document, f"subject.constraints.{place}", value))


def test_an_integer_variable_in_no_row_needs_its_block():
    document = proof()
    document["subject"]["variables"].append({"name": "d", "upper": "1/2", "integer": True})
    assert "an integer variable is in no block" in rejection(document)


def test_no_accepted_mutant_is_false():
    _, passed = mutation.campaign(mutate_blocks.original, mutate_blocks.oracle, 200, 0)
    assert passed.total() > 10


def test_the_sign_of_a_fractional_coefficient_gives_the_side():
    document = proof()
    del document["subject"]["variables"][3]["lower"]
    document["subject"]["constraints"][2]["row"][-1] = "1/2"
    document["subject"]["constraints"].append({"name": "more", "lower": "0", "row": [3, "1/2"]})
    document = changed(document, f"{ASIDE}.0.1", [0, "-1/2"])
    assert check(document).verdict == "proved"


def test_a_variable_with_one_bound_needs_no_multipliers():
    document = changed(changed(proof(), "subject.constraints.2", DELETE), f"{ASIDE}.0.1", [])
    assert check(document).verdict == "proved"
    twice = changed(changed(document, "subject.variables.3.upper", "1"), ASIDE, [[3, []], [3, [0, "-1"]]])
    assert "expected 0 entries" in rejection(twice)  # the first entry took its bounds away
