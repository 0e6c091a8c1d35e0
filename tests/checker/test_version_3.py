"""The conditions that format version 3 added to the claims of version 2."""

import json
from functools import cache
from hashlib import sha256

import pytest

from kcproof import Constraint, Disjunction, LinearProgram, Variable, project
from kcproof.checker.bundle import check_bytes
from kcproof.checker.context import Context
from kcproof.checker.digests import Model
from kcproof.checker.reading import IN_FULL, Node
from kcproof.checker.subjects import program as programs
from tests.checker.test_families import refutation
from tests.checker.test_logic import GAP, NOTHING, PARTS, PIECES, SEMI, X, certificate, program, row
from tests.claims.ideal.test_blocks import proof as by_blocks
from tests.support import DELETE, changed, check, rejection

UNIT = program([{"name": "x", "lower": "0", "upper": "1"}])
ONE_POINT = {"kind": "list", "names": ["x"], "generators": {"points": [[]], "rays": []}}


def optimum(kind, **fields):
    return certificate(UNIT, {"kind": kind, "status": "optimal", "value": "0", "point": [], **fields})


def with_objective():
    sides = [[2, side, [{"bound": [0, sign]}]] for side, sign in (("lower", "1"), ("upper", "-1"))]
    claim = {"kind": "comparison", "integer": False, "kept": {"A": [0], "B": [0]}, "objective": True}
    return certificate(
        {"kind": "pair", "A": UNIT, "B": UNIT},
        claim | {"forward": {"tree": [{"leaf": NOTHING | {"sides": sides}}]}},
    )


def sharp_by_blocks():
    document = by_blocks()
    document["claims"][0] |= {"kind": "sharp", "kept": [0]}
    return document


@pytest.mark.parametrize(
    ("made", "field"),
    [
        (lambda: optimum("mip", marked=[0], tree=[{"bound": []}]), "marked"),
        (lambda: optimum("lp", rationalized=[], duals=[]), "rationalized"),
        (with_objective, "objective"),
        (sharp_by_blocks, "status"),
    ],
)
def test_a_new_field_needs_version_3(made, field):
    assert check(made()).verdict == "proved", check(made()).rejection
    assert f"{field}: this needs format version 3" in rejection(made() | {"version": 2})


@cache
def closure(rays=True):
    """The origin, and the points with x = 1 and y ≥ 0, or else y = 0."""
    origin, line = [Constraint("", {name: 1}, 0, 0) for name in "xy"], Constraint("", {"x": 1}, 1, 1)
    variables = [Variable("x"), Variable("y", 0, None if rays else 0)]
    model = LinearProgram(variables, [], disjunctions=[Disjunction("d", [origin, line])])
    return json.loads(project(model, integer=True).certificate.data)


def twice_the_direction():
    return changed(closure(), "claims.0.directions", closure()["claims"][0]["directions"] * 2)


BLOCKS = "claims.0.proof.blocks"
LOOSE = {"variables": [3], "constraints": []}


def with_a_continuous_block():
    return changed(by_blocks(), BLOCKS, [*by_blocks()["claims"][0]["proof"]["blocks"], LOOSE])


@pytest.mark.parametrize(
    ("made", "place", "value", "cause"),
    [
        (with_objective, "subject.A", ONE_POINT, "a list has no objective"),
        (with_objective, "subject.B", ONE_POINT, "a list has no objective"),
        (with_objective, "claims.0.objective", False, "left out"),
        (lambda: PIECES, "version", 2, "disjunctions: they need format version 3"),
        (lambda: PARTS, "claims.0.integer", False, "has no relaxation"),
        (lambda: changed(PIECES, "claims.0.integer", False), "subject.A", UNIT, "has no relaxation"),
        (lambda: PARTS, "claims.0.forward.note", 1, "unknown field 'note'"),
        (sharp_by_blocks, "claims.0.note", 1, "unknown field 'note'"),
        (sharp_by_blocks, f"{BLOCKS}.1", DELETE, "a constraint is in no block"),
        (by_blocks, "claims.0.proof.note", 1, "unknown field 'note'"),
        (by_blocks, f"{BLOCKS}.0.note", 1, "unknown field 'note'"),
        (by_blocks, "subject.variables.1.lower", DELETE, "claims[0].proof"),
        (by_blocks, "subject.variables.1.upper", DELETE, "not a 0/1 variable"),
        (with_a_continuous_block, f"{BLOCKS}.2.method", "network", "unknown field 'method'"),
        (twice_the_direction, "claims.0.weights.0", [0, "3/2", 1, "-1/2"], "a weight is negative"),
        (closure, "claims.0.weights.0", [0, "1/2"], "do not add up"),
        (lambda: closure(rays=False), "claims.0.directions", [], "unknown field 'directions'"),
    ],
)
def test_each_condition_is_needed(made, place, value, cause):
    assert cause in rejection(changed(made(), place, value))


def test_a_block_with_no_integer_variable_needs_no_proof():
    assert check(with_a_continuous_block()).verdict == "proved"


def test_directions_are_for_a_model_with_disjunctions():
    plain = json.loads(
        project(LinearProgram([Variable("x", integer=True)], []), integer=True).certificate.data
    )
    assert check(plain).accepted and "unknown field" in rejection(changed(plain, "claims.0.directions", []))


def test_one_empty_part_shows_that_the_inner_side_is_empty():
    empty = GAP | {"constraints": [row(X, "6")]}
    document = changed(changed(PARTS, "subject.A", empty), "claims.0.forward.parts.0.tree", [{"empty": X}])
    assert (
        check(document).findings[0].statement
        != check(changed(PARTS, "subject.A", empty)).findings[0].statement
    )


def test_the_steps_of_a_tree_are_counted():
    assert "1 case distinction, 0 cuts" in check(SEMI).findings[0].statement
    tree = [{"cut": X, "least": "0"}, {"bound": []}, {"bound": []}]
    assert "0 splits, 1 cut and" in check(optimum("mip", marked=[0], tree=tree)).findings[0].statement


def test_the_digest_of_a_disjunction_has_each_side_of_each_alternative():
    def hashed(line):
        return sha256(sha256(line.encode()).digest()).hexdigest()

    rows, groups = [row(X, str(k)) for k in range(9)], [range(k, 9) for k in range(8)]
    logic = {"name": "d", "rows": rows, "alternatives": list(map(list, groups))}
    given = programs.read(Node(UNIT | {"disjunctions": [logic]}), logic=True)
    alternatives = [hashed(" ".join(sorted(hashed(f'"x"*1/1 >= {k}/1') for k in each))) for each in groups]
    assert list(Model(given).lines())[-1] == " ".join(["either", *sorted(alternatives)])


def test_the_sense_has_a_digest_only_if_the_objective_is_0():
    def about(**fields):
        return Context().about_sense("A", programs.read(Node(UNIT | fields)))

    assert () != about() != about(sense="max") and about(objective=X) == about(constant="1") == ()


def test_a_subject_that_cannot_have_disjunctions_needs_a_claim_too():
    assert "there is no claim" in rejection(refutation() | {"claims": []})


def test_a_check_in_full_leaves_later_ones_brief():
    assert check_bytes(json.dumps(SEMI).encode(), full=True).accepted and not IN_FULL.get()
