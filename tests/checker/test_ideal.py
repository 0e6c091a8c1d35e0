"""The claim `ideal` and the network rule, on certificates written from the format."""

import pytest

from tests.checker.samples import bundle, program, vector
from tests.support import DELETE, changed, check, rejection

BINARY, FREE = (0, 1), (None, None)


def marked(subject, *positions):
    for j in positions:
        subject["variables"][j]["integer"] = True
    return subject


def ideal(subject, status="ideal", **fields):
    return bundle(subject, {"kind": "ideal", "status": status} | fields, version=2)


def network(subject, tree=(), arcs="variables", implied=(), defined=(), point=()):
    proof = {"implied": list(implied), "defined": list(defined), "arcs": arcs, "tree": list(tree)}
    return ideal(subject, point=vector(*point), method="network", proof=proof)


def said(document):
    result = check(document)
    assert result.accepted, result
    [finding] = result.findings
    return finding.verdict, finding.headline, finding.statement


EDGES = [((1, 1, 0), None, 1), ((0, 1, 1), None, 1), ((1, 0, 1), None, 1)]
PATH = program([BINARY] * 3, EDGES[:2], integer=True)
TRIANGLE = program([BINARY] * 3, EDGES, integer=True)
STAR = [[0, 1, 0], [1, 0, 2], [2, 3, 0]]
BY_VARIABLES = network(PATH, STAR)
BY_ROWS = network(PATH, [[3, 1, 0], [4, 0, 2]], "rows")
INTERVALS = network(
    program(
        [BINARY] * 3,
        [((-3, -3, -3), -6, 3), ((0, "1/2", "1/2"), None, "1/2"), ((2, 0, 0), 0, 4), ((), -1, 1)],
        integer=True,
    ),
    [[0, 0, 1], [1, 1, 2], [2, 2, 3]],
)
# x3 = 2 x1 + 3 x2 + 1 is defined, and its bounds are implied.
COSTED = program([BINARY, BINARY, (1, 6)], [((1, -1, 0), None, 0), ((-2, -3, 1), 1, 1)], integer=True)
DEFINED = network(
    COSTED,
    [[0, 1, 0], [1, 2, 0]],
    implied=[[2, "lower", vector(0, 1)], [2, "upper", vector(0, -1)]],
    defined=[[4, 2]],
    point=(0, 0, 1),
)
# x1 = x2 + x3, and then 2 x2 = x4 + 1; both x1 and x2 are free.
CHAIN = network(
    marked(program([FREE, FREE, BINARY, BINARY], [((1, -1, -1, 0), 0, 0), ((0, 2, 0, -1), 1, 1)]), 2),
    defined=[[4, 0], [5, 1]],
    point=(1, 1, 0, 1),
)
HALVES = ideal(TRIANGLE, "fractional", point=vector("1/2", "1/2", "1/2"), form=vector(0, 1, 0))
STRIP = program([FREE] * 2, [((2, -2), 0, 1)], integer=True)
ON_A_LINE = ideal(STRIP, "fractional", point=vector("1/2", 0), form=vector(1, -1))
EMPTY = ideal(program([BINARY], [((1,), 2, None)], integer=True), "empty", multipliers=vector(1))
WEDGE = marked(program([BINARY, (0, None)], [((-3, 2), None, 0)]), 0)  # its vertex (1, 3/2) meets the mark
LISTED = ideal(WEDGE, point=[], method="generators", proof={"order": [0, 1, 2, 3, 4]})
SLANTED = program([FREE] * 2, [((2, 3), 1, None), ((5, 7), None, None)], integer=True)
SECTION = ideal(
    SLANTED, point=vector(-1, 1), method="generators", proof={"order": [0, 1, 2, 3]}, section=[vector(1, 1)]
)
SQUARE = program([BINARY] * 2, integer=True)
CONES = [[[1], [1, 0]], [[0], [2]], [[1], [1, 0]]]
ORBITS = ideal(
    SQUARE,
    point=[],
    method="orbits",
    proof={
        "generators": {"points": [[], vector(1, 0), vector(1, 1)], "rays": []},
        "permutations": [[1, 0]],
        "cones": [{"towards": towards, "recipe": {"convert": "rows", "order": [0, 1]}} for towards in CONES],
    },
)


def test_statements():
    relaxation = "The LP relaxation of the model with 3 variables and {} constraints (3 integer marks)"
    assert said(BY_ROWS) == (
        "proved",
        "The model is ideal: its LP relaxation is the convex hull of its integer points.",
        f"{relaxation.format(2)} is not empty, and is the convex hull of its points that meet the integer "
        "marks, in all variables. So every vertex meets them, and some point of every nonempty face does.",
    )
    assert said(HALVES) == (
        "refuted",
        "The model is not ideal: its LP relaxation has a fractional vertex.",
        f"{relaxation.format(3)} has a vertex with 'x2' = 1/2, which the integer marks rule out: "
        "'x1' = 1/2, 'x2' = 1/2, 'x3' = 1/2.",
    )
    assert said(ON_A_LINE) == (
        "refuted",
        "The model is not ideal: its LP relaxation has a face with no integer point.",
        "The LP relaxation of the model with 2 variables and 1 constraint (2 integer marks) has a face with "
        "'x1' − 'x2' = 1/2 throughout, which the integer marks rule out. "
        "One point of it is 'x1' = 1/2, all others 0.",
    )
    assert said(EMPTY) == (
        "proved",
        "The LP relaxation has no point at all, so the model is ideal only vacuously.",
        "The LP relaxation of the model with 1 variable and 1 constraint (1 integer mark) has no feasible "
        "point, and so no fractional vertex.",
    )
    assert [digest.role for digest in check(EMPTY).findings[0].about] == ["model"]


@pytest.mark.parametrize("document", [BY_VARIABLES, INTERVALS, DEFINED, CHAIN, LISTED, SECTION, ORBITS])
def test_proofs(document):
    assert said(document)[:2] == said(BY_ROWS)[:2]


def test_a_model_needs_marks_of_its_own_or_added():
    real = changed(BY_ROWS, "subject", program([BINARY] * 3, EDGES[:2]))
    assert "no variable is marked integer" in rejection(real)
    [finding] = check(changed(real, "claims.0.marked", [2])).findings
    assert finding.headline.startswith("With 1 integer mark added, the model is ideal")
    assert finding.rests_on == ("integer marks that are NOT the model's own, on 'x3'",)
    other = check(changed(real, "claims.0.marked", [1])).findings[0]
    assert [a == b for a, b in zip(finding.about, other.about)] == [True, False]
    assert "the value 3/2" in rejection(changed(LISTED, "claims.0.marked", [1]))


def test_a_vertex_may_rest_on_bounds():
    vertex = ideal(
        program([(0, "3/2"), BINARY], integer=True), "fractional", point=vector("3/2", 0), form=vector(1)
    )
    assert "has a fractional vertex" in said(vertex)[1]
    assert "with no integer point" in said(changed(vertex, "claims.0.point", vector("3/2", "1/2")))[1]


def test_substitution_reaches_the_rows_that_it_fills():
    """x1 = x2 + 2 puts x2 into the bounds of x1, and x2 = x3 + 1/2 must then reach those."""
    subject = marked(program([("1/2", "7/2"), FREE, FREE], [((1, -1, 0), 2, 2), ((0, 2, -2), 1, 1)]), 2)
    document = network(subject, defined=[[3, 0], [4, 1]], point=("5/2", "1/2", 0))
    assert said(document)[0] == "proved"
    assert "has the side 1/2" in rejection(changed(document, "subject.variables.0.upper", "3"))
    assert "has the side -5/2" in rejection(changed(document, "subject.variables.0.lower", "0"))


def test_substitution_cancels_entries():
    """After x1 = x2, the second row has lost x2, and the third is all that x3 = x2 changes."""
    rows = [((1, -1, 0), 0, 0), ((1, -1, 1), None, 1), ((0, 1, -1), 0, 0)]
    assert said(network(program([BINARY] * 3, rows, integer=True), defined=[[3, 0], [5, 1]]))[0] == "proved"
    fixed = marked(program([("1/2", "1/2"), FREE], [((2, 1), None, 3)]), 1)
    assert said(network(fixed, defined=[[0, 0]], point=("1/2", 0)))[0] == "proved"


def test_no_side_is_implied_by_itself_or_by_one_that_is_gone():
    twice = program([(0, None)], [((2,), None, 1), ((2,), None, 1)], integer=True)
    implied = [[1, "upper", vector(0, -1)], [2, "upper", vector(-1, 0)]]
    assert "constraint 1 ('c1'), which has none" in rejection(network(twice, implied=implied))
    assert "constraint 2 ('c2') has the side 1/2" in rejection(network(twice, implied=implied[:1]))
    assert "has no such side" in rejection(network(twice, implied=[implied[0], implied[0]]))
    first = program([(0, None)], [((2,), -1, None)], integer=True)
    assert said(network(first, implied=[[1, "lower", []]]))[0] == "proved"
    assert "which has none" in rejection(network(first, implied=[[1, "lower", vector(1)]]))


@pytest.mark.parametrize(
    ("document", "place", "value", "cause"),
    [
        (BY_ROWS, "version", 1, "needs format version 2"),
        (BY_ROWS, "claims.0.status", "proved", "expected one of"),
        (BY_ROWS, "claims.0.method", "sampling", "expected one of"),
        (BY_ROWS, "claims.0.form", [], "unknown field"),
        (BY_ROWS, "claims.0.point", DELETE, "'point' is missing"),
        (BY_ROWS, "claims.0.point", vector("1/2"), "fractional value"),
        (BY_ROWS, "claims.0.proof.signs", [], "unknown field"),
        (BY_ROWS, "claims.0.proof.arcs", "both", "expected one of"),
        (BY_ROWS, "claims.0.proof.tree.1", [4, 2, 0], "position 1 do not form a path"),
        (BY_ROWS, "claims.0.proof.tree.1", DELETE, "no arc for position 4"),
        (BY_ROWS, "claims.0.proof.tree.1", [5, 0, 2], "from 0 to 4"),
        (BY_VARIABLES, "subject", TRIANGLE, "position 5 do not form a path"),
        (BY_VARIABLES, "claims.0.proof.tree.2", [2, 2, 1], "exactly one end"),
        (BY_VARIABLES, "claims.0.proof.tree.2", [2, 3, 3], "exactly one end"),
        (BY_VARIABLES, "claims.0.proof.tree.0", [0, 1, 2], "from 0 to 1"),
        (BY_VARIABLES, "claims.0.proof.tree.0", [0, 2, 1], "from 0 to 1"),
        (BY_VARIABLES, "claims.0.proof.tree.2", [1, 3, 0], "it has an arc already"),
        (BY_VARIABLES, "claims.0.proof.tree.2", [3, 3, 0], "from 0 to 2"),
        (BY_VARIABLES, "subject.constraints.0.row", vector(1, 2), "different sizes, 1 and 2"),
        (BY_VARIABLES, "subject.constraints.0.row", vector(1, -1), "do not form a path"),
        (BY_VARIABLES, "subject.constraints.0.row", vector(2, 2), "has the side 1/2"),
        (BY_VARIABLES, "subject.constraints.0.lower", "-1/3", "has the side -1/3"),
        (BY_VARIABLES, "subject.variables.0.upper", "1/2", "variable 1 ('x1') has the side 1/2"),
        (INTERVALS, "subject.constraints.1.row", vector("1/2", 0, "1/2"), "do not form a path"),
        (INTERVALS, "subject.constraints.2.upper", "1", "has the side 1/2"),
        (DEFINED, "subject.variables.2.upper", "5", "prove a bound of -6, but -5 is needed"),
        (
            changed(DEFINED, "claims.0.point", vector(0, 1, 4)),
            "subject.variables.2.lower",
            "2",
            "but 2 is needed",
        ),
        (DEFINED, "subject.variables.2.lower", DELETE, "has no such side"),
        (DEFINED, "claims.0.proof.implied.0.1", "both", "expected one of"),
        (DEFINED, "claims.0.proof.implied.1", DELETE, "variable 3 ('x3') has entries of different sizes"),
        (DEFINED, "claims.0.proof.implied.0", DELETE, "variable 3 ('x3') has entries of different sizes"),
        (DEFINED, "claims.0.proof.defined", [], "constraint 2 ('c2') has entries of different sizes"),
        (DEFINED, "claims.0.proof.defined", [[4, 2], [4, 2]], "no equation, or has been used"),
        (DEFINED, "claims.0.proof.defined", [[3, 0]], "no equation"),
        (DEFINED, "claims.0.proof.defined", [[0, 0]], "no equation"),
        (DEFINED, "claims.0.proof.defined", [[4, 0]], "gives it fractions"),
        (CHAIN, "claims.0.proof.defined", [[4, 3]], "does not have this variable"),
        (CHAIN, "subject.variables.0.integer", True, "defined[1]: the variable must be an integer"),
        (CHAIN, "subject.variables.1.integer", True, "defined[1]: the variable must be an integer"),
        (HALVES, "claims.0.method", "network", "unknown field"),
        (HALVES, "claims.0.point", vector("1/2", "1/2", 1), "not a feasible point"),
        (HALVES, "claims.0.point", vector("1/2", "1/2", 0), "do not determine its value"),
        (BY_ROWS, "subject.constraints.0.row", vector(-1, -1), "do not form a path"),
        (BY_VARIABLES, "subject.constraints.0.row", vector(1, -2), "different sizes, 1 and -2"),
        (HALVES, "claims.0.form", vector(1, "1/2"), "expected integer coefficients"),
        (HALVES, "claims.0.form", vector(1, 1), "is an integer"),
        (HALVES, "claims.0.form", vector("1/2"), "expected integer coefficients"),
        (HALVES, "subject.variables.1.integer", False, "on variables that are marked integer"),
        (ON_A_LINE, "claims.0.form", vector(1), "do not determine its value"),
        (ON_A_LINE, "subject.constraints.0.upper", "2", "do not determine its value"),
        (EMPTY, "subject.constraints.0.lower", "1", "no contradiction"),
        (EMPTY, "claims.0.point", [], "unknown field"),
        (LISTED, "subject.variables.0.upper", "1/2", "gives variable 1 ('x1') the value 1/2"),
        (SECTION, "claims.0.section", [vector(1, 0)], "the value 1/3"),
        (SECTION, "claims.0.section", [vector(2, 3)], "a face may be missed"),
        (SECTION, "claims.0.section", [vector(1, 1), vector(1, 0)], "a face may be missed"),
        (SECTION, "subject.constraints.1.upper", "9", "a face may be missed"),
        (ORBITS, "claims.0.proof.cones.1.towards", [[0]], "not complete"),
    ],
)
def test_rejections(document, place, value, cause):
    assert cause in rejection(changed(document, place, value))


def test_a_fractional_side_of_a_defining_equation_counts():
    subject = marked(program([FREE, FREE], [((2, -2), 1, 1)]), 0)
    assert "gives it fractions" in rejection(network(subject, defined=[[2, 0]], point=(1, "1/2")))
    assert said(network(subject, defined=[[2, 1]], point=(1, "1/2")))[0] == "proved"
    halved = marked(program([FREE, BINARY], [((2, -1), 0, 0)]), 0)
    assert "gives it fractions" in rejection(network(halved, defined=[[2, 0]]))


def test_a_fractional_orbit_is_no_proof():
    wide = changed(ORBITS, "subject", program([(0, "3/2")] * 2, integer=True))
    points = [[], vector("3/2", 0), vector("3/2", "3/2")]
    assert "the value 3/2" in rejection(changed(wide, "claims.0.proof.generators.points", points))
