"""The checker of linear programs: what it says, and a rejection for each of its conditions."""

import json
import random
from dataclasses import replace
from fractions import Fraction

import pytest
from flint import fmpq

from kcproof.checker.vectors import cleared
from kcproof.claims.lp import solve_lp
from kcproof.model.linear import Variable
from tests.decoding import claim_outcome, subject_program
from tests.engines.lp.programs import build, small
from tests.support import changed, check, fits_schema, rejection

PROGRAMS = {
    "min": build([(0, None), (0, 4)], [([3, 7], 2, None), ([1, 1], None, 9)], [1, 1], constant=fmpq(1)),
    "max": build([(0, None), (0, 4)], [([3, 7], 2, None), ([1, 1], None, 9)], [1, 2], maximize=True),
    "infeasible": build([(0, 1), (0, 1)], [([1, 1], 3, None)], []),
    "unbounded": build([(0, None), (0, None)], [([1, -1], 1, 2)], [-1, 0]),
}


def document(program):
    return json.loads(solve_lp(program).certificate.data)


@pytest.mark.parametrize(
    ("name", "statement"),
    [
        ("min", "2 variables and 2 constraints has the minimum 9/7."),
        ("max", "2 variables and 2 constraints has the maximum 13."),
        ("infeasible", "2 variables and 1 constraint has no feasible point."),
        ("unbounded", "2 variables and 1 constraint is feasible, and its objective is unbounded below."),
    ],
)
def test_statements(name, statement):
    (finding,) = check(document(PROGRAMS[name])).findings
    assert finding.statement == f"The linear program with {statement}"


def test_a_relaxation_is_named_as_one():
    program = replace(PROGRAMS["min"], variables=(Variable("x", integer=True), Variable("y")))
    assert "no variable need be an integer" in check(document(program)).findings[0].statement


@pytest.mark.parametrize(
    ("name", "fields", "cause"),
    [
        ("min", {"value": "1"}, "claimed 1, derived 9/7"),
        ("min", {"point": [], "value": "1"}, "constraint 1 ('c1') is 0, past its lower bound"),
        ("min", {"point": [0, "-1", 1, "1"]}, "variable 1 ('x1') is -1, past its lower bound"),
        ("max", {"point": [1, "9/2"]}, "variable 2 ('x2') is 9/2, past its upper bound"),
        ("max", {"point": [0, "6", 1, "4"]}, "constraint 2 ('c2') is 10, past its upper bound"),
        ("min", {"point": [1, "1"], "value": "2"}, "bound the objective by 9/7, not by 2"),
        ("max", {"point": [1, "1"], "value": "2"}, "bound the objective by 13, not by 2"),
        ("min", {"duals": []}, "bound the objective by 1, not by 9/7"),
        ("min", {"duals": [0, "-1"]}, "need the upper bound of constraint 1"),
        ("min", {"duals": [1, "1"]}, "need the lower bound of constraint 2"),
        ("min", {"duals": [0, "1"]}, "need the upper bound of variable 1"),
        ("max", {"duals": [1, "-1"]}, "which has none"),
        ("min", {"duals": [2, "1"]}, "duals[0]: expected an integer from 0 to 1"),
        ("min", {"point": [1, "1", 1, "1"]}, "point[2]: expected an integer from 2"),
        ("min", {"point": [-1, "1"]}, "expected an integer from 0"),
        ("min", {"point": [True, "1"]}, "expected a JSON integer"),
        ("min", {"point": [1]}, "odd count"),
        ("min", {"point": [1, "0"]}, "point[1]: 0 must be left out"),
        ("min", {"point": [1, 1]}, "as a string"),
        ("min", {"point": [1, ["1"]]}, "as a string"),
        ("min", {"point": [1, "1/0"]}, "expected an exact number"),
        ("min", {"point": {}}, "expected a list"),
        ("min", {"status": "solved"}, "expected one of"),
        ("min", {"ray": []}, "unknown field 'ray'"),
        ("infeasible", {"multipliers": []}, "0 ≥ 0, which is no contradiction"),
        ("infeasible", {"multipliers": [0, "-1"]}, "need the upper bound of constraint 1"),
        ("infeasible", {"point": []}, "unknown field 'point'"),
        ("unbounded", {"point": []}, "not a feasible point"),
        ("unbounded", {"ray": [0, "1"]}, "not a feasible direction: constraint 1 ('c1') moves by 1"),
        ("unbounded", {"ray": [0, "-1", 1, "-1"]}, "not a feasible direction: variable 1"),
        ("unbounded", {"ray": []}, "does not improve"),
        ("unbounded", {"value": "0"}, "unknown field 'value'"),
    ],
)
def test_a_false_claim_is_rejected(name, fields, cause):
    tampered = document(PROGRAMS[name])
    tampered["claims"][0] |= fields
    assert cause in rejection(tampered)


@pytest.mark.parametrize(
    ("name", "path", "value", "cause"),
    [
        ("unbounded", ["sense"], "max", "does not improve"),
        ("infeasible", ["constraints", 0, "lower"], "2", "no contradiction"),
        ("infeasible", ["variables", 0], {"name": "x", "lower": "2", "upper": "2"}, "no contradiction"),
        ("min", ["constant"], "0", "claimed 9/7, derived 2/7"),
        ("min", ["sense"], "minimise", "expected one of"),
        ("min", ["name"], 1, "expected a string"),
        ("min", ["extra"], 1, "unknown field"),
        ("min", ["objective"], [2, "1"], "from 0 to 1"),
        ("min", ["variables", 0, "integer"], 1, "true or false"),
        ("min", ["variables", 0, "row"], [], "unknown field"),
        ("min", ["variables", 0, "upper"], None, "exact number"),
        ("min", ["constraints", 0, "name"], None, "expected a string"),
        ("min", ["constraints", 0, "integer"], True, "unknown field"),
        ("min", ["constraints", 0, "row"], [5, "1"], "from 0 to 1"),
        ("min", ["variables", 0], {"name": "\nPROVED", "lower": "1"}, "('\\nPROVED')"),
    ],
)
def test_a_changed_subject_is_rejected(name, path, value, cause):
    tampered = document(PROGRAMS[name])
    place = tampered["subject"]
    for step in path[:-1]:
        place = place[step]
    place[path[-1]] = value
    assert cause in rejection(tampered)


def test_a_claim_moved_to_another_program_stands_only_if_true():
    results = [solve_lp(small(seed, most=2)) for seed in range(40)]
    documents, accepted = [json.loads(result.certificate.data) for result in results], 0
    for host, hosted in zip(results, documents):
        for guest, lent in zip(results, documents):
            if guest is not host and check(hosted | {"claims": lent["claims"]}).accepted:
                assert (host.status, host.objective) == (guest.status, guest.objective)
                accepted += 1
    assert accepted


def test_unrelated_denominators_are_checked_without_their_common_multiple():
    sizes = random.Random(0).sample(range(2**40, 2**41), 40)
    assert not cleared({j: Fraction(1, size) for j, size in enumerate(sizes)}).whole
    rows = [([size * (j == i) for j in range(40)], 1, None) for i, size in enumerate(sizes)]
    proof = document(build([(0, None)] * 40, rows, [1] * 40))
    assert Fraction(proof["claims"][0]["value"]) == sum(Fraction(1, size) for size in sizes)
    proof["claims"][0]["point"][-1] = f"1/{sizes[-1] + 1}"
    assert "constraint 40" in rejection(proof)


def test_round_trip_determinism_and_schema():
    for seed in range(20):
        result = solve_lp(program := small(seed))
        read = json.loads(result.certificate.data)
        assert subject_program(read["subject"]) == program
        assert claim_outcome(read["claims"][0], program) == result.outcome
        assert solve_lp(program).certificate.data == result.certificate.data
        assert fits_schema(read) and not fits_schema(changed(read, "claims.0.extra", 1))
