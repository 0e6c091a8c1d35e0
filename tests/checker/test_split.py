"""Trees of splits and the claim `mip`, on certificates written by hand."""

import json
from fractions import Fraction

import pytest

from kcproof.checker.bundle import check_bytes
from kcproof.checker.reading import Node, Rejected
from kcproof.checker.rules.split import Size, walk
from kcproof.checker.subjects.program import read
from tests.checker.samples import bundle, program, statements, vector
from tests.support import DELETE, changed, check, fits_schema, rejection


def split(form, at):
    return {"split": vector(*form), "at": str(at)}


def plane(form, at):
    return {"plane": vector(*form), "at": str(at)}


def cut(form, least):
    return {"cut": vector(*form), "least": str(least)}


def bound(*multipliers):
    return {"bound": vector(*multipliers)}


def empty(*multipliers):
    return {"empty": vector(*multipliers)}


def mip(subject, status, *earlier, **fields):
    return bundle(subject, *earlier, {"kind": "mip", "status": status} | fields, version=2)


# min x + y, where 2x + 2y ≥ 3 and 0 ≤ x, y ≤ 3: the relaxation has 3/2, and the integer points 2.
HALF = program([(0, 3)] * 2, [((2, 2), 3, None)], (1, 1), integer=True)
RELAXED = {"kind": "lp", "status": "optimal", "value": "3/2", "point": vector("3/2"), "duals": vector("1/2")}
ROUNDING = [split((1, 1), 1), empty(1, -2), bound(0, 1)]
OPTIMAL = mip(HALF, "optimal", value="2", point=vector(2), tree=ROUNDING)
ODD = program([(None, None)] * 2, [((2, -2), 1, 1)], integer=True)
INFEASIBLE = mip(ODD, "infeasible", tree=[split((1, -1), 0), empty(1, -2), empty(-1, 2)])
OPEN = program([(0, None)], [], (-1,), integer=True)
UNBOUNDED = mip(OPEN, "unbounded", point=vector(1), ray=vector("1/2"))
BOUNDED = mip(HALF, "bounded", bound="3/2", value="3", point=vector(3), tree=[bound("1/2")])
START = "The program with 2 variables and 1 constraint, and with 2 variables marked integer, "


def with_tree(*tree):
    return changed(OPTIMAL, "claims.0.tree", list(tree))


def headline(document):
    return check(document).findings[-1].headline


def test_the_statements():
    assert statements(OPTIMAL) == [START + "has the minimum 2. The proof has 1 split, 0 cuts and 2 leaves."]
    assert headline(OPTIMAL) == "The integer program has the minimum 2."
    assert statements(INFEASIBLE) == [
        START + "has no feasible point that meets its integer marks. "
        "The proof has 1 split, 0 cuts and 2 leaves."
    ]
    assert statements(UNBOUNDED) == [
        "The program with 1 variable and 0 constraints, and with 1 variable marked integer, is feasible, "
        "and its objective is unbounded below."
    ]
    assert statements(BOUNDED) == [
        START + "has a minimum between 3/2 and 3. The proof has 0 splits, 0 cuts and 1 leaf."
    ]
    alone = mip(HALF, "bounded", bound="1", tree=[bound("1/2")])
    assert headline(alone) == "The integer program has a minimum of at least 1, if it is feasible."
    assert all(map(fits_schema, (OPTIMAL, INFEASIBLE, UNBOUNDED, BOUNDED, alone)))
    assert [digest.role for digest in check(OPTIMAL).findings[0].about] == ["model"]


def test_replaced_numbers_are_a_premise():
    for document in OPTIMAL, INFEASIBLE, UNBOUNDED, BOUNDED:
        assert not check(document).findings[0].rests_on
        noted = changed(document, "claims.0.rationalized", [["333/1000", "1/3"]])
        assert "having replaced 333/1000 by 1/3" in check(noted).findings[0].rests_on[0] and fits_schema(
            noted
        )


def test_a_maximum_with_a_constant():
    subject = program([(0, 3)] * 2, [((2, 2), 3, None)], (-1, -1), sense="max", constant=5, integer=True)
    document = mip(subject, "optimal", value="3", point=vector(2), tree=ROUNDING)
    assert headline(document) == "The integer program has the maximum 3."
    assert "prove a bound of 2, but 3 is needed" in rejection(
        mip(subject, "bounded", bound="2", tree=ROUNDING)
    )
    loose = mip(subject, "bounded", bound="4", tree=ROUNDING)
    assert "has a maximum of at most 4, if" in headline(loose)
    loose["claims"][0] |= {"value": "2", "point": vector(3)}
    assert "has a maximum between 2 and 4." in headline(loose)
    relaxed = RELAXED | {"value": "7/2", "duals": vector("-1/2")}
    assert "relaxation" not in statements(bundle(subject, relaxed, *loose["claims"], version=2))[1]
    rising = program([(0, None)], [], (1,), sense="max", integer=True)
    assert "unbounded above" in headline(changed(UNBOUNDED, "subject", rising))


@pytest.mark.parametrize(("constant", "gap"), [("0", "4/3"), ("-1", "2"), ("-3/2", None), ("-5", None)])
def test_the_gap_is_stated_where_both_optima_are_positive(constant, gap):
    relaxation, value = Fraction(constant) + Fraction(3, 2), str(Fraction(constant) + 2)
    relaxed = RELAXED | {"value": str(relaxation)}
    document = mip(
        HALF | {"constant": constant}, "optimal", relaxed, value=value, point=vector(2), tree=ROUNDING
    )
    words = f" Its relaxation's is {relaxation}, so the greater over the lesser is {gap}." if gap else ""
    assert f"minimum {value}.{words} The proof" in statements(document)[1]


def test_no_gap_is_stated_without_the_optimum():
    for claim in BOUNDED["claims"][0], {"kind": "mip", "status": "bounded", "bound": "2", "tree": ROUNDING}:
        assert "relaxation" not in statements(bundle(HALF, RELAXED, claim, version=2))[1]
    relaxed = {"kind": "lp", "status": "optimal", "value": "0", "point": vector("1/2"), "duals": []}
    assert "relaxation" not in statements(bundle(ODD, relaxed, *INFEASIBLE["claims"], version=2))[1]


@pytest.mark.parametrize(
    "tree",
    [
        [cut((1, 1), 2), *ROUNDING, bound(0, 1)],
        [split((-1, -1), -2), bound(0, -1), empty(1, 2)],
        [split((1,), 1), split((0, 1), 0), empty(1), split((1,), 0), *ROUNDING, bound(), bound()],
        [plane((1, 1), "5/4"), empty(1, -2), split((1, 1), 1), empty(0, 1, -1), bound(0, 0, 1)],
        [split((1,), -1), empty(), *ROUNDING],
        [split((), -1), empty(0, -1), split((1, 1), 1), empty(1, 0, -2), bound(0, 0, 1)],
    ],
)
def test_other_trees(tree):
    assert statements(with_tree(*tree)) and fits_schema(with_tree(*tree))


def test_the_steps_of_a_cut_are_counted():
    assert (
        "has 1 split, 1 cut and 3 leaves" in statements(with_tree(cut((1, 1), 2), *ROUNDING, bound(0, 1)))[0]
    )


@pytest.mark.parametrize(
    ("tree", "cause"),
    [
        ([], "tree: it ends while a branch is still open"),
        (ROUNDING[:2], "it ends while a branch is still open"),
        ([cut((1, 1), 2), *ROUNDING], "it ends while a branch is still open"),
        ([*ROUNDING, bound()], "tree[3]: the tree is complete before this step"),
        ([bound("1/2")], "prove a bound of 3/2, but 2 is needed"),
        ([empty(1)], "no contradiction"),
        ([split(("1/2", "1/2"), 0), empty(1, -4), bound(0, 2)], "the coefficient 1/2 is not an integer"),
        ([split((1, 1), "5/4"), *ROUNDING[1:]], "at: expected an integer"),
        ([split((1, 1), 2), *ROUNDING[1:]], "tree[1].empty: they give 0 ≥ -1"),
        ([split((1, 1), 0), *ROUNDING[1:]], "prove a bound of 1, but 2"),
        ([plane((1, 1), 1), *ROUNDING[1:]], "prove a bound of 1, but 2"),
        ([split((1, 1), 1), bound(0, 1), empty(1, -2)], "need the lower bound of constraint 2 ('split')"),
        ([plane((1, 1), 2), bound(0, 1), bound(0, 1)], "need the lower bound of constraint 2 ('plane')"),
        ([split((1, 1), 1), empty(1, -2), empty(1, -2)], "need the upper bound of constraint 2"),
        ([cut((1, 1), 2), bound(0, 1), bound(0, 1)], "tree[1].bound[0]: expected an integer from 0 to 0"),
        ([cut((1, 1), 3), *ROUNDING, bound(0, 1)], "prove a bound of 2, but 3 is needed"),
        ([cut((1, 1), 1), bound("1/2"), bound(0, 1)], "prove a bound of 1, but 2 is needed"),
        ([cut((1, 1), 1), bound("1/2"), empty(1, -2)], "need the upper bound of constraint 2 ('cut')"),
        ([split((1,), 3), cut((1, 1), 2), *ROUNDING, bound(0, 1), bound(0, 1)], "tree[6].bound[0]: expected"),
        ([split((-1,), -2), bound(), bound()], "tree[2].bound: the multipliers prove a bound of 0"),
        ([split((1, 1, 1), 1), *ROUNDING[1:]], "expected an integer from 2 to 1"),
        ([cut((1, 1, 1), 1), *ROUNDING], "expected an integer from 2 to 1"),
        ([{"leaf": []}], "unknown field 'leaf'"),
        ([ROUNDING[0] | {"least": "1"}, *ROUNDING[1:]], "unknown field 'least'"),
        ([plane((1,), 9) | {"split": []}, *ROUNDING, empty()], "unknown field 'split'"),
        ([cut((1, 1), 2) | {"at": "1"}, *ROUNDING, bound(0, 1)], "unknown field 'at'"),
        ([ROUNDING[0], ROUNDING[1] | bound(), ROUNDING[2]], "unknown field 'bound'"),
    ],
)
def test_a_faulty_tree(tree, cause):
    assert cause in rejection(with_tree(*tree))


@pytest.mark.parametrize(
    ("document", "place", "value", "cause"),
    [
        (OPTIMAL, "subject.variables.1.integer", False, "variable 2 ('x2') is not marked integer"),
        (OPTIMAL, "version", 1, "this needs format version 2"),
        (OPTIMAL, "claims.0.status", "best", "expected one of"),
        (OPTIMAL, "claims.0.value", "1", "claimed 1, derived 2"),
        (OPTIMAL, "claims.0.point", vector("3/2", "1/2"), "an integer variable has a fractional value"),
        (OPTIMAL, "claims.0.point", vector(1), "not a feasible point"),
        (OPTIMAL, "claims.0.bound", "2", "unknown field 'bound'"),
        (BOUNDED, "claims.0.bound", "2", "but 2 is needed"),
        (BOUNDED, "claims.0.value", "2", "claimed 2, derived 3"),
        (BOUNDED, "claims.0.value", DELETE, "'value' is missing"),
        (BOUNDED, "claims.0.point", DELETE, "'point' is missing"),
        (BOUNDED, "claims.0.ray", [], "unknown field 'ray'"),
        (INFEASIBLE, "claims.0.tree.1", bound(1, -2), "unknown field 'bound'"),
        (INFEASIBLE, "claims.0.tree.1", {"leaf": []}, "unknown field 'leaf'"),
        (INFEASIBLE, "subject.constraints.0.upper", "2", "no contradiction"),
        (INFEASIBLE, "claims.0.point", [], "unknown field 'point'"),
        (UNBOUNDED, "claims.0.point", vector("1/2"), "an integer variable has a fractional value"),
        (UNBOUNDED, "claims.0.ray", [], "does not improve"),
        (UNBOUNDED, "subject.variables.0.upper", "9", "not a feasible direction"),
        (UNBOUNDED, "claims.0.tree", [], "unknown field 'tree'"),
    ],
)
def test_a_faulty_claim(document, place, value, cause):
    assert cause in rejection(changed(document, place, value))


def regions(tree, subject=HALF, **options):
    """What a judge is shown: for each leaf its evidence, the bounds, and the constraints beyond the first."""
    seen = []
    size = walk(Node(tree), read(Node(subject)), lambda node, region: seen.append((node, region)), **options)
    return size, [
        (
            node.value,
            [(v.name, v.integer, v.lower, v.upper) for v in region.variables],
            [(row.coefficients, row.lower, row.upper) for row in region.constraints[1:]],
        )
        for node, region in seen
    ]


def test_a_judge_sees_each_region_as_it_was():
    a, b, c = ({"leaf": name} for name in "abc")
    size, seen = regions([split((-2,), -3), a, plane((1, 1), 1), empty(1, -2), split((0, 3), 4), b, c])
    x, y, half = ("x1", True), ("x2", True), [({0: 1, 1: 1}, 1, None)]
    assert size == Size(splits=3, cuts=0, leaves=4)
    assert seen == [
        ("a", [(*x, Fraction(3, 2), 3), (*y, 0, 3)], []),
        ("b", [(*x, 0, 1), (*y, 0, Fraction(4, 3))], half),
        ("c", [(*x, 0, 1), (*y, Fraction(5, 3), 3)], half),
    ]


def test_a_bound_is_replaced_only_by_a_tighter_one():
    leaves = [{"leaf": 0}] * 2
    for at, wanted in (9, [(0, 3), (9, 3)]), (-9, [(0, -9), (0, 3)]):
        assert [bounds[0][2:] for _, bounds, _ in regions([plane((1,), at), *leaves])[1]] == wanted
    free = regions([plane(("1/2",), 1), *leaves], ODD)[1]
    assert [bounds[0][2:] for _, bounds, _ in free] == [(None, 2), (2, None)]


@pytest.mark.parametrize(
    ("tree", "options", "cause"),
    [
        ([split((1,), 1), {"leaf": 0}, {"leaf": 0}], {"integer": False}, "about all real points"),
        ([cut((1, 1), 2), *ROUNDING, {"leaf": 0}], {"integer": False}, "about all real points"),
        ([cut((1, 1), 2), {"leaf": 0}, {"leaf": 0}], {}, "unknown field 'leaf'"),
        ([bound()], {}, "unknown field 'bound'"),
    ],
)
def test_what_a_judge_cannot_be_given(tree, options, cause):
    with pytest.raises(Rejected, match=cause):
        regions(tree, **options)
    assert len(regions([plane((1,), 1), {"leaf": 0}, {"leaf": 0}], **options)[1]) == 2


def test_a_tree_may_be_deeper_than_the_stack():
    tree = [*[split((1,), 3)] * 1500, *ROUNDING, *[empty()] * 1500]
    assert "1,501 splits" in statements(with_tree(*tree))[0]


def test_leaves_that_repeat_a_long_row_are_charged():
    n, leaves = 2000, 400
    subject = program([(0, 1)] * n, [((1,) * n, n + 1, None)], integer=True)
    document = mip(subject, "infeasible", tree=[*[plane((1,), 0), empty(1)] * leaves, empty(1)])
    assert check_bytes(json.dumps(document).encode(), 150_000).limit


def test_claims_that_repeat_a_long_objective_are_charged():
    claim = {"kind": "mip", "status": "bounded", "bound": "0", "tree": [empty()]}
    subjects = (program([(1, 0)] * 500, [], objective) for objective in ((), (1,) * 500))
    short, long = (check(bundle(subject, *[claim] * 50, version=2)).steps for subject in subjects)
    assert long - short >= 50 * 500
