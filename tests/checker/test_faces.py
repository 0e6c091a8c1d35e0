"""The claims `valid` and `facet` and the rank rule, on certificates written from the format."""

import random
from fractions import Fraction

import pytest
from flint import fmpq, fmpq_mat

from kcproof.checker.budget import Budget, charged_to
from kcproof.checker.rules.rank import affinely_independent, rank
from tests.checker.samples import bundle, program, sides, vector
from tests.support import DELETE, changed, check, past_limit, rejection

BINARY = (0, 1)
PAIR = program([BINARY] * 2, [((2, 2), None, 3)], integer=True)  # its integer points: 00, 10, 01
MODEL = "the model with 2 variables and 1 constraint (2 integer marks)"
LEAF = [{"bound": []}]
ROUNDING = [{"split": vector(1, 1), "at": "1"}, {"bound": vector(0, -1)}, {"empty": vector(-1, 2)}]
HULL = {"points": [vector(0, 0), vector(1, 0), vector(0, 1)], "equations": []}
EDGE = {"points": [vector(1, 0), vector(0, 1)], "equations": []}
ODD = program([BINARY], [((2,), 1, 1)], integer=True)
NO_POINT = [{"split": vector(1), "at": "0"}, {"empty": vector(1)}, {"empty": vector(-1)}]


def cut(coefficients, lower=None, upper=None):
    return {"name": "cut", "row": vector(*coefficients)} | sides(lower, upper)


def valid(subject, cuts, status="valid", **fields):
    return bundle(subject, {"kind": "valid", "status": status, "cuts": cuts} | fields, version=2)


def facet(subject, cuts, status="valid", kept=(0, 1), **fields):
    return changed(valid(subject, cuts, status, kept=list(kept), **fields), "claims.0.kind", "facet")


def constant(*form, lower=LEAF, upper=LEAF):
    return {"row": vector(*form), "lower": lower, "upper": upper}


def said(document):
    result = check(document)
    assert result.accepted, result
    [finding] = result.findings
    return finding.verdict, finding.headline, finding.statement


CLIQUE = [cut((1, 1), None, 1)]
VALID = valid(PAIR, CLIQUE, trees=[ROUNDING], point=vector(1, 0))
VIOLATED = valid(PAIR, [cut((1, 3), None, "5/2")], "violated", point=vector(0, 1))
VACUOUS = valid(ODD, [cut((1,), 5)], "vacuous", tree=NO_POINT)
FACET = facet(PAIR, CLIQUE, trees=[ROUNDING], hull=HULL, faces=[EDGE])
AT_ONE = [{"split": vector(0, 1), "at": "0"}, {"bound": []}, {"empty": vector("-1/2", -1)}]
CORNER = {"points": [vector(1, 0)], "equations": [constant(0, 1, upper=AT_ONE)]}  # the face −x1 = −1
VERTEX = facet(PAIR, [cut((1, 0), None, 1)], trees=[LEAF], hull=HULL, faces=[CORNER])
LOOSE = facet(PAIR, [cut((1, 0), -1)], trees=[LEAF], hull=HULL, faces=[{"empty": [{"empty": vector(0, -1)}]}])
LINE = program([BINARY] * 2, [((1, 1), 1, 1)], integer=True)
SUM = constant(1, 1, lower=[{"bound": vector(1)}], upper=[{"bound": vector(-1)}])
SEGMENT = {"points": EDGE["points"], "equations": [SUM]}
END_POINT = facet(
    LINE, [cut((1, 0), 0)], trees=[LEAF], hull=SEGMENT, faces=[{"points": [vector(0, 1)], "equations": []}]
)
SHADOW = facet(
    PAIR,
    [cut((1, 0), None, 1)],
    kept=[0],
    trees=[LEAF],
    hull={"points": [vector(0, 1), vector(1, 0)], "equations": []},
    faces=[{"points": [vector(1, 0)], "equations": []}],
)


def test_valid_statements():
    assert said(VALID) == (
        "proved",
        "The cut holds at every integer point of the model.",
        f"Every integer point of {MODEL} satisfies 'x1' + 'x2' ≤ 1. There is such a point.",
    )
    assert said(changed(VALID, "claims.0.point", DELETE)) == (
        "proved",
        "The cut holds at every integer point of the model, if it has any.",
        f"Every integer point of {MODEL} satisfies 'x1' + 'x2' ≤ 1. It is not shown that there is one.",
    )
    assert said(VACUOUS) == (
        "proved",
        "The model has no integer point, so the cut is valid only vacuously.",
        "There is no integer point of the model with 1 variable and 1 constraint (1 integer mark), "
        "so none violates 'x1' ≥ 5.",
    )
    assert said(VIOLATED) == (
        "refuted",
        "The cut is not valid: some integer point of the model violates it.",
        f"The inequality 'x1' + 3·'x2' ≤ 5/2 is violated by 1/2 at this integer point of {MODEL}: "
        "'x2' = 1, all others 0.",
    )


def test_ranges_equations_and_several_cuts():
    cuts = [cut((1, 1), 1, 1), cut((1, 0), -2, 3)]
    assert said(valid(LINE, cuts, trees=[SUM["lower"], SUM["upper"], LEAF, LEAF], point=vector(1, 0)))[
        1:
    ] == (
        "Each of the 2 cuts holds at every integer point of the model.",
        f"Every integer point of {MODEL} satisfies the 2 cuts 'x1' + 'x2' = 1, -2 ≤ 'x1' ≤ 3. "
        "There is such a point.",
    )
    _, headline, statement = said(valid(PAIR, cuts[::-1], "violated", point=[]))
    assert headline == "One of the 2 cuts is not valid: some integer point of the model violates it."
    assert statement.startswith("The inequality 'x1' + 'x2' ≥ 1 is violated by 1 at")


def test_added_marks_and_replaced_numbers_are_declared():
    real = changed(VALID, "subject", program([BINARY] * 2, [((2, 2), None, 3)]))
    assert "is not marked integer" in rejection(real)
    marked = changed(changed(real, "claims.0.marked", [0, 1]), "claims.0.rationalized", [["333/1000", "1/3"]])
    [finding] = check(marked).findings
    assert (
        finding.headline == "With 2 integer marks added, the cut holds at every integer point of the model."
    )
    assert finding.rests_on == (
        "integer marks that are NOT the model's own, on 'x1', 'x2'",
        "numbers that are NOT those of the original files, having replaced 333/1000 by 1/3",
    )
    assert finding.about[0] != check(VALID).findings[0].about[0]  # the digest is that of the file's model
    assert [digest.role for digest in finding.about] == ["model", "added marks", "cuts"]
    assert check(changed(marked, "claims.0.marked", [1, 0])).findings[0].about == finding.about
    assert check(VALID).findings[0].rests_on == ()
    assert len(check(changed(VALID, "claims.0.rationalized", [["1", "2"]])).findings[0].rests_on) == 1
    unmarked = valid(real["subject"], [cut((1, 0), 0)], trees=[LEAF], point=vector("1/2", 0))
    assert said(unmarked)[1] == "The cut holds at every feasible point of the model."
    assert finding.about[0] == check(unmarked).findings[0].about[0]


def test_digests():
    about = check(FACET).findings[0].about
    assert [digest.role for digest in about] == ["model", "cuts", "kept"]
    assert about[:2] == check(VALID).findings[0].about
    assert [a == b for a, b in zip(about, check(SHADOW).findings[0].about)] == [True, False, False]


def test_facet_statements():
    hull = f"The convex hull of the integer points of {MODEL}"
    assert said(FACET) == (
        "proved",
        "The cut defines a facet of the integer hull, which has dimension 2.",
        f"{hull} has dimension 2, and satisfies 'x1' + 'x2' ≤ 1. "
        "That inequality is tight on a face of dimension 1: a facet.",
    )
    assert said(VERTEX) == (
        "refuted",
        "The cut is valid, but no facet: its face has dimension 0, and the integer hull 2.",
        f"{hull} has dimension 2, and satisfies 'x1' ≤ 1. "
        "But the face of 'x1' ≤ 1 has dimension 0: no facet.",
    )
    assert said(LOOSE) == (
        "refuted",
        "The cut is valid, but no facet: it is tight at no integer point.",
        f"{hull} has dimension 2, and satisfies 'x1' ≥ -1. But the face of 'x1' ≥ -1 is empty: no facet.",
    )
    assert said(SHADOW) == (
        "proved",
        "The cut defines a facet of the integer hull in the kept variables, which has dimension 1.",
        f"{hull}, projected onto 'x1', has dimension 1, and satisfies 'x1' ≤ 1. "
        "That inequality is tight on a face of dimension 0: a facet.",
    )
    assert said(END_POINT)[:2] == (
        "proved",
        "The cut defines a facet of the integer hull, which has dimension 1.",
    )
    whole = facet(LINE, [cut((1, 1), 1)], trees=[SUM["lower"]], hull=SEGMENT, faces=[EDGE])
    assert said(whole)[:2] == (
        "refuted",
        "The cut is valid, but no facet: it is tight on all of the integer hull.",
    )
    real = changed(END_POINT, "subject", program([BINARY] * 2, [((1, 1), 1, 1)]))
    assert said(real)[1] == "The cut defines a facet of the polyhedron, which has dimension 1."


def test_what_is_not_valid_or_has_no_point_is_no_facet():
    verdict, headline, statement = said(
        facet(PAIR, VIOLATED["claims"][0]["cuts"], "violated", point=vector(0, 1))
    )
    assert (verdict, headline) == said(VIOLATED)[
        :2
    ] and statement == f"{said(VIOLATED)[2]} So it defines no facet."
    assert said(facet(ODD, [cut((1,), 5)], "vacuous", [0], tree=NO_POINT)) == (
        "refuted",
        "The model has no integer point, so it has no facet.",
        "There is no integer point of the model with 1 variable and 1 constraint (1 integer mark), "
        "so there is no facet for 'x1' ≥ 5 to define.",
    )
    single = {"points": [[]], "equations": [constant(1)]}
    lone = facet(program([(0, 0)], integer=True), [cut((1,), None, 1)], kept=[0], trees=[LEAF], hull=single)
    lone = changed(lone, "claims.0.faces", [{"empty": [{"empty": vector(-1)}]}])
    assert said(lone)[0] == "refuted"  # the empty face of a point is no facet


def test_each_of_several_must_be_a_facet():
    axis = {"points": [vector(0, 0), vector(0, 1)], "equations": []}
    both = facet(PAIR, [*CLIQUE, cut((1, 0), 0)], trees=[ROUNDING, LEAF], hull=HULL, faces=[EDGE, axis])
    verdict, headline, statement = said(both)
    assert verdict == "proved" and statement.endswith(
        " Each of those inequalities is tight on a face of dimension 1: a facet."
    )
    assert (
        headline == "Each of the 2 inequalities defines a facet of the integer hull, which has dimension 2."
    )
    verdict, headline, statement = said(
        facet(PAIR, [cut((1, 0), 0, 1)], trees=[LEAF] * 2, hull=HULL, faces=[axis, CORNER])
    )
    assert verdict == "refuted" and statement.endswith("But the face of 'x1' ≤ 1 has dimension 0: no facet.")
    assert headline == "The 2 inequalities are valid, but 1 of them defines no facet of the integer hull."
    faces = [*LOOSE["claims"][0]["faces"], CORNER]
    neither = facet(PAIR, [cut((1, 0), -1, 1)], trees=[LEAF] * 2, hull=HULL, faces=faces)
    assert "but 2 of them define no facet" in said(neither)[1]


@pytest.mark.parametrize(
    ("document", "place", "value", "cause"),
    [
        (VALID, "version", 1, "needs format version 2"),
        (VALID, "claims.0.status", "proved", "expected one of"),
        (VALID, "claims.0.cuts", [], "there is no inequality"),
        (VALID, "claims.0.cuts.0.upper", DELETE, "it has no side"),
        (VALID, "claims.0.cuts.0.upper", "1/2", "prove a bound of -1, but -1/2 is needed"),
        (VALID, "claims.0.cuts.0.lower", "0", "expected 2 entries"),
        (VALID, "claims.0.cuts.0.integer", True, "unknown field"),
        (VALID, "claims.0.cuts.0.row", vector(1, 1, 1), "from 2 to 1"),
        (VALID, "claims.0.trees.0", [{"bound": vector("-1/2")}], "prove a bound of -3/2"),
        (VALID, "claims.0.point", vector(1, 1), "not a feasible point"),
        (VALID, "claims.0.point", vector("1/2", 0), "fractional value"),
        (VALID, "claims.0.marked", [1], "has a mark already"),
        (VALID, "claims.0.tree", LEAF, "unknown field"),
        (VALID, "claims.0.kept", [0], "unknown field"),
        (VALID, "claims.0.hull", HULL, "unknown field"),
        (VACUOUS, "claims.0.point", [], "unknown field"),
        (VACUOUS, "claims.0.tree", [{"empty": vector(1)}], "no contradiction"),
        (VIOLATED, "claims.0.point", vector(1, 0), "violates no inequality"),
        (VIOLATED, "claims.0.cuts.0.upper", "3", "violates no inequality"),
        (VIOLATED, "claims.0.point", vector("1/2", 1), "fractional value"),
        (VIOLATED, "claims.0.point", vector(1, 1), "not a feasible point"),
        (VIOLATED, "claims.0.trees", [], "unknown field"),
        (FACET, "claims.0.trees.0", LEAF, "prove a bound of -2"),
        (FACET, "claims.0.kept", [0], "a variable in them is not kept"),
        (FACET, "claims.0.faces", [], "expected 1 entries"),
        (FACET, "claims.0.hull.dimension", 2, "unknown field"),
        (FACET, "claims.0.hull.points", [], "there is no point"),
        (FACET, "claims.0.hull.points.2", DELETE, "span 1 dimensions, but the equations leave 2"),
        (FACET, "claims.0.hull.points.2", vector(1, 0), "affinely dependent"),
        (FACET, "claims.0.hull.points.2", vector(0, "1/2"), "fractional value"),
        (FACET, "claims.0.faces.0.points.0", vector(0, 0), "not a feasible point"),
        (FACET, "claims.0.faces.0.points.0", DELETE, "span 0 dimensions, but the equations leave 1"),
        (FACET, "claims.0.faces.0", {"empty": [{"empty": vector(0, 1)}]}, "no contradiction"),
        (LOOSE, "claims.0.faces.0.points", [], "unknown field"),
        (VERTEX, "claims.0.faces.0.equations.0.upper", LEAF, "prove a bound of -1"),
        (VERTEX, "claims.0.faces.0.equations.0", constant(1, 0, lower=[{"bound": vector(0, -1)}]), "leave 1"),
        (VERTEX, "claims.0.faces.0.equations.0.value", "0", "unknown field"),
        (END_POINT, "claims.0.hull.equations.0.lower", LEAF, "prove a bound of 0"),
        (END_POINT, "claims.0.hull.equations.0.upper", LEAF, "prove a bound of -2"),
        (END_POINT, "claims.0.hull.equations", [], "leave 2"),
        (SHADOW, "claims.0.hull.points.1", vector(0, 0), "affinely dependent in the kept variables"),
        (
            SHADOW,
            "claims.0.faces.0.equations",
            [constant(0, 1, upper=AT_ONE)],
            "a variable in it is not kept",
        ),
    ],
)
def test_rejections(document, place, value, cause):
    assert cause in rejection(changed(document, place, value))


def test_an_equation_of_a_face_is_none_of_the_hull():
    assert rejection(
        changed(VERTEX, "claims.0.hull", {"points": [[], vector(1, 0)], "equations": CORNER["equations"]})
    )


def test_rank_is_that_of_flint():
    rng = random.Random(0)
    for _ in range(300):
        m, n = rng.randint(1, 7), rng.randint(1, 7)
        entries = [0, 0, 1, -1, 2, Fraction(1, 2), Fraction(-2, 3)]
        rows = [[Fraction(rng.choice(entries)) for _ in range(n)] for _ in range(m)]
        rows += [[a / 5 - 3 * b for a, b in zip(*rng.choices(rows, k=2))] for _ in range(2)]
        expected = fmpq_mat([[fmpq(a.numerator, a.denominator) for a in row] for row in rows]).rank()
        assert rank({j: a for j, a in enumerate(row) if a} for row in rows) == expected
    assert rank([]) == rank([{}]) == 0


def test_affine_independence():
    one, two = Fraction(1), Fraction(2)
    assert affinely_independent([{}]) and affinely_independent([{0: one}, {0: two}])
    assert affinely_independent([{}, {1: one}, {2: one}, {0: one}])
    assert not affinely_independent([{0: two}, {1: two}, {0: one, 1: one}])


def test_elimination_is_charged():
    rng, n = random.Random(0), 40
    points = [vector(*(rng.getrandbits(400) for _ in range(n))) for _ in range(n + 1)]
    hull = {"points": points, "equations": []}
    document = facet(
        program([(0, None)] * n), [cut((1,), 0)], kept=range(n), trees=[LEAF], hull=hull, faces=[hull]
    )
    assert past_limit(document, 500_000)


def test_elimination_keeps_numbers_short_and_rows_sparse():
    rng, one = random.Random(0), Fraction(1)
    dense = [{j: Fraction(rng.randint(1, 9)) for j in range(16)} for _ in range(16)]
    arrow = [{0: one, j: one} for j in range(1, 200)]
    with charged_to(Budget(10_000)):
        assert (rank(dense), rank(arrow)) == (16, 199)


def test_crossed_sides_are_no_equation():
    assert said(valid(ODD, [cut((1,), 2, 1)], "vacuous", tree=NO_POINT))[2].endswith("violates 2 ≤ 'x1' ≤ 1.")
