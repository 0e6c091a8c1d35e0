"""Disjunctions in the checker: small certificates, and a rejection for each condition."""

import json
import re

import pytest

from kcproof.checker.reading import Node
from kcproof.checker.rules.parts import each_part
from kcproof.checker.rules.projection import Projection
from kcproof.checker.subjects import pair
from tests.support import DELETE, ROOT, changed, check, fits_schema, rejection


def row(vector, lower=None, upper=None):
    sides = {"lower": lower, "upper": upper}
    return {"name": "", "row": vector} | {side: value for side, value in sides.items() if value is not None}


def program(variables, constraints=(), *either):
    """Each of `either` lists the rows of a disjunction, one for each alternative."""
    logic = [{"name": "d", "rows": rows, "alternatives": [[k] for k in range(len(rows))]} for rows in either]
    head = {"kind": "program", "name": "", "sense": "min", "objective": [], "constant": "0"}
    return (
        head
        | {"variables": variables, "constraints": list(constraints)}
        | ({"disjunctions": logic} if logic else {})
    )


def certificate(subject, claim):
    return {"format": "kcproof-certificate", "version": 3, "subject": subject, "claims": [claim]}


X, Y = [0, "1"], [1, "1"]
BY_BOUNDS, NO_POINT = {"bound": []}, {"empty": []}
SEMI = json.loads(re.search(r"```json\n(.*)```", (ROOT / "docs/format/logic.md").read_text("utf-8"), re.S)[1])

# x − y ≥ 1 or y − x ≥ 1, with x, y ≥ 0: then x + y ≥ 1. The row of an alternative is constraint 0.
APART = [row([0, "1", 1, "-1"], "1"), row([0, "-1", 1, "1"], "1")]
PLANE = [{"name": "x", "lower": "0"}, {"name": "y", "lower": "0"}]
VALID = certificate(
    program(PLANE, [], APART),
    {
        "kind": "valid",
        "status": "valid",
        "cuts": [row([*X, *Y], "1")],
        "trees": [[{"cases": 0}, {"bound": [0, "1"]}, {"bound": [0, "1"]}]],
        "point": X,
    },
)
UNBOUNDED = certificate(
    program(PLANE, [], APART) | {"objective": [0, "-1"]},
    {"kind": "mip", "status": "unbounded", "point": X, "ray": X},
)

# x ≤ 0 or x ≥ 2, within 0 ≤ x ≤ 5, is inside 2 z ≤ x ≤ 5 z with a binary z, and w = z; z is used twice.
NOTHING = {"map": [], "blocks": [], "sides": []}
Z_IS_ONE = NOTHING | {"map": [[1, [], "1"]]}
GAP = program([{"name": "x", "lower": "0", "upper": "5"}], [], [row(X, None, "0"), row(X, "2")])
SWITCH = program(
    [
        {"name": "x"},
        {"name": "z", "lower": "0", "upper": "1", "integer": True},
        {"name": "w", "integer": True},
    ],
    [row([0, "1", 1, "-2"], "0"), row([0, "1", 1, "-5"], None, "0"), row([1, "1", 2, "-1"], "0", "0")],
)
PARTS = certificate(
    {"kind": "pair", "A": GAP, "B": SWITCH},
    {
        "kind": "comparison",
        "integer": True,
        "kept": {"A": [0], "B": [0]},
        "forward": {
            "partners": [],
            "parts": [
                {
                    "variables": [0, 1],
                    "constraints": [0, 1],
                    "disjunctions": [],
                    "tree": [{"cases": 0}, {"leaf": NOTHING}, {"leaf": Z_IS_ONE}],
                },
                {
                    "variables": [1, 2],
                    "constraints": [2],
                    "disjunctions": [],
                    "tree": [{"leaf": NOTHING | {"map": [[1, Y, "0"]]}}],
                },
            ],
        },
    },
)
PIECES = certificate(
    {"kind": "pair", "A": GAP, "B": GAP},
    PARTS["claims"][0]
    | {
        "forward": {
            "tree": [{"cases": 0}, *({"leaf": {"alternatives": [k], "inside": NOTHING}} for k in (0, 1))]
        }
    },
)


@pytest.fixture(scope="module")
def hull():
    """The origin and the ray (1, y ≥ 0), whose convex hull is not closed."""
    from kcproof import Constraint, Disjunction, LinearProgram, Variable, project

    origin, line = [Constraint("", {name: 1}, 0, 0) for name in "xy"], Constraint("", {"x": 1}, 1, 1)
    model = LinearProgram([Variable("x"), Variable("y")], [], disjunctions=[Disjunction("d", [origin, line])])
    return json.loads(project(model, integer=True).certificate.data)


@pytest.mark.parametrize(
    ("document", "words"),
    [
        (
            SEMI,
            "and 1 disjunction, and with 0 variables marked integer, has the minimum 2",
        ),
        (VALID, "Every solution of the model"),
        (UNBOUNDED, "unbounded below"),
        (PARTS, "Every integer solution of A is one of B"),
        (PIECES, "B is a formulation with 1 variable, 0 constraints and 1 disjunction"),
    ],
)
def test_accepted(document, words):
    result = check(document)
    assert result.verdict == "proved", result.rejection
    assert words in result.findings[0].statement and fits_schema(document)


FIRST, SECOND = "claims.0.forward.parts.0", "claims.0.forward.parts.1"
LP_CLAIM = {"kind": "lp", "status": "optimal", "value": "1", "point": X, "duals": []}


@pytest.mark.parametrize(
    ("document", "place", "value", "cause"),
    [
        (SEMI, "version", 2, "subject.disjunctions: they need format version 3"),
        (SEMI, "claims", [LP_CLAIM, *SEMI["claims"]], "claims about integer points only"),
        (SEMI, "subject.disjunctions.0.alternatives.1", [2], "from 0 to 1"),
        (SEMI, "subject.disjunctions.0.rows.0.integer", True, "unknown field"),
        (SEMI, "subject.disjunctions.0.kind", "sos", "unknown field"),
        (SEMI, "subject.disjunctions.0.alternatives", [[0], [1], []], "a branch is still open"),
        (SEMI, "subject.disjunctions.0.alternatives", [[1], [0]], "no contradiction"),
        (SEMI, "subject.disjunctions", DELETE, "has no disjunction"),
        (SEMI, "claims.0.tree.0", {"cases": 1}, "from 0 to 0"),
        (SEMI, "claims.0.tree.0", {"cases": 0, "at": "0"}, "unknown field"),
        (SEMI, "claims.0.point", X, "no alternative of disjunction 1 ('semi') holds at this point"),
        (
            VALID,
            "claims.0.trees.0.2",
            {"bound": [1, "1"]},
            "from 0 to 0",
        ),  # the first alternative is withdrawn
        (VALID, "claims.0.point", [*X, *Y], "no alternative"),
        (
            UNBOUNDED,
            "claims.0.point",
            Y,
            "holds all along this direction",
        ),  # the ray's alternative is the other
        (UNBOUNDED, "subject.disjunctions.0.rows.0.upper", "9", "holds all along this direction"),
        (PIECES, "claims.0.integer", False, "has no relaxation"),
        (PIECES, "claims.0.forward.tree.1.leaf.alternatives", [1], "bounds alone miss it"),
        (PIECES, "claims.0.forward.tree.1.leaf.alternatives", [], "expected 1 entries"),
        (PIECES, "claims.0.forward.tree.1.leaf.alternatives", [2], "from 0 to 1"),
        (PIECES, "claims.0.forward.tree.1.leaf", NOTHING, "unknown field 'map'"),
        (PARTS, f"{FIRST}.constraints", [0], "constraints is in no part"),
        (PARTS, "subject.B.variables", [*SWITCH["variables"], {"name": "v"}], "variables is in no part"),
        (PARTS, "subject.B.disjunctions", GAP["disjunctions"], "disjunctions is in no part"),
        (PARTS, f"{FIRST}.variables", [0, 1, 1], "listed twice"),
        (PARTS, f"{SECOND}.variables", [2], "a variable that is not listed"),
        (PARTS, f"{SECOND}.tree", [{"leaf": NOTHING}], "bounds alone miss it"),  # z is not chosen again
        (PARTS, f"{FIRST}.tree.2.leaf.map", [[1, [], "1/2"]], "no integer form"),
        (PARTS, "subject.B.variables.0.integer", True, "no integer form"),  # its partner has no mark
        (PARTS, "claims.0.forward.partners", [[1, 0]], "two partners"),
        (PARTS, "claims.0.forward.partners", [[0, 0]], "two partners"),
        (PARTS, f"{FIRST}.rows", [], "unknown field"),
    ],
)
def test_rejected(document, place, value, cause):
    assert cause in rejection(changed(document, place, value))


def test_a_part_need_not_show_whole_what_its_marked_partner_is():
    marked = changed(
        changed(PARTS, "subject.A.variables.0.integer", True), "subject.B.variables.0.integer", True
    )
    given = pair.read(Node(marked["subject"]), logic=True)
    sides = (Projection(side.program, [0]) for side in (given.a, given.b))
    _, _, part = next(each_part(Node(marked["claims"][0]["forward"]), *sides))
    assert [variable.integer for variable in part.program.variables] == [False, True]


def test_parts_need_version_3_even_without_a_disjunction():
    plain = changed(changed(PARTS, "subject.A.disjunctions", DELETE), "version", 2)
    assert "forward: this needs format version 3" in rejection(plain)


def test_an_unbounded_hull_is_called_a_closure(hull):
    assert check(hull).findings[0].headline.startswith("The closure of the convex hull of the solutions has")
    assert fits_schema(hull)


@pytest.mark.parametrize(
    ("place", "value", "cause"),
    [
        ("claims.0.integer", False, "has no relaxation"),
        ("claims.0.directions", DELETE, "'directions' is missing"),
        ("claims.0.directions.0.0", [], "holds all along this direction"),
        ("claims.0.directions.0.0", [0, "1/2"], "holds at this point"),
        ("claims.0.directions.0.1", [1, "-1"], "not a feasible direction"),
        ("claims.0.weights.0", [0, "-1"], "a weight is negative"),
        ("claims.0.weights.0", [0, "7"], "do not add up"),
        ("claims.0.weights", [], "expected 1 entries"),
        ("claims.0.outer.disjunctions", [], "outer.disjunctions: they need"),
    ],
)
def test_a_false_hull_is_rejected(hull, place, value, cause):
    assert cause in rejection(changed(hull, place, value))


def test_no_mutant_that_is_accepted_is_false():
    from tests.campaigns import mutate_logic as it
    from tests.campaigns import mutation

    tried, passed = mutation.campaign(it.original, it.oracle, 100, 1, words=it.WORDS, moves=it.MOVES)
    assert 0 < passed.total() < tried.total()
