"""The checker's double description, and the generate rule, against trying every subset of rows."""

import random
from fractions import Fraction

import pytest

from kcproof.checker.budget import Budget, PastLimit, charged_to
from kcproof.checker.reading import Node, Rejected
from kcproof.checker.rules.cones import Cone, primitive
from kcproof.checker.rules.generate import Subspace, generators_of, key, require_spanned, spelled, whole
from kcproof.checker.subjects import program as programs
from tests.checker.samples import program, vector
from tests.engines.hulls import brute


def cone_of(rows, width):
    cone = Cone(width)
    for row in rows:
        cone.cut(row)
    return cone


def incidences(vectors, rows):
    return sorted([brute.times(row, vector) > 0 for row in rows] for vector in vectors)


def test_random_cones_have_each_extreme_ray_once():
    rng = random.Random(0)
    for case in range(150):
        width = rng.randint(1, 5)
        rows = [tuple(rng.randint(-1, 1 + case % 2) for _ in range(width)) for _ in range(rng.randint(0, 8))]
        rows = [(abs(row[0]), *row[1:]) for row in rows] + list(map(brute.negated, rows[: case % 3 // 2]))
        rng.shuffle(rows)
        cone, (rays, lines) = cone_of(rows, width), brute.cone(rows, width)
        assert incidences(cone.rays.values(), rows) == incidences(rays, rows)
        assert all(brute.times(row, ray) >= 0 for row in rows for ray in cone.rays.values())
        assert (
            len(brute.kernel(cone.lines, width)) == width - len(lines) == width - len(cone.lines) == cone.rank
        )
        assert not any(brute.times(row, line) for row in rows for line in cone.lines)


def test_degenerate_polytopes_in_random_orders():
    rng = random.Random(1)
    cube = [(1, *(1 - 2 * (k >> j & 1) for j in range(5))) for k in range(32)]
    cross = {(1, *(sign * (i == j) for j in range(5))) for i in range(5) for sign in (1, -1)}
    for _ in range(4):
        assert sorted(cone_of(rng.sample(cube, 32), 6).rays.values()) == sorted(cross)
        assert sorted(cone_of(rng.sample(sorted(cross), 10), 6).rays.values()) == sorted(cube)
        points = rng.sample(cube, 9)
        assert incidences(cone_of(points, 6).rays.values(), points) == incidences(
            brute.cone(points, 6)[0], points
        )


def test_the_count_of_shared_rows_is_exact():
    cone = cone_of([(1, *(1 - 2 * (k >> j & 1) for j in range(3))) for k in range(8)], 4)
    everything = sum(1 << k for k in cone.rays)
    for rows in ([0, 1, 2, 3, 4], [7, 0, 3], [1, 6], list(range(8))):
        for least in range(len(rows) + 1):
            enough = [k for k in cone.rays if sum(cone.tight[k] >> i & 1 for i in rows) >= least]
            assert cone._sharing(rows, least, everything) == sum(1 << k for k in enough)


def test_rows_that_cut_nothing_or_leave_a_face_are_not_kept():
    assert len(cone_of([(1, 0), (0, 1), (1, 1), (0, 1), (0, -1)], 2).on) == 2


def test_vectors_are_made_whole_by_a_positive_factor():
    assert whole(Fraction(-2, 3), {1: Fraction(4, 9), 0: Fraction(2)}, 3) == (-3, 9, 2, 0)
    assert whole(Fraction(1, 2), {0: Fraction(1, 3)}, 1) == (3, 2)
    assert (primitive([0, 0]), primitive([-4, 6]), primitive([-3]), primitive([])) == (
        (0, 0),
        (-2, 3),
        (-1,),
        (),
    )


def test_a_subspace_reduces_by_positive_factors_only():
    space = Subspace([(1, 0, -2), (2, 0, -4), (0, 0, 0), (0, -1, 1)])
    assert len(space.basis) == 2
    assert (space.reduced((1, 0, 0)), space.reduced((0, 0, -1))) == ((1, 0, 0), (-1, 0, 0))
    assert space.reduced((0, 3, 0)) == (1, 0, 0)
    assert Subspace([(1, 1)]).reduced((0, 1)) == (-1, 0)


def spanned(convert, rows, generators, **more):
    order = list(range(len(rows if convert == "rows" else generators)))
    require_spanned(Node({"convert": convert, "order": order, **more}), rows, generators, len(rows[0]))


SQUARE = [(0, 1, 0), (0, 0, 1), (1, -1, 0), (1, 0, -1)]
CORNERS = [(1, 0, 0), (1, 1, 0), (1, 0, 1), (1, 1, 1)]
WEDGE = [(1, 0, 0), (0, 1, 0)]  # its lines are along the last coordinate
ACROSS = [(1, 0, 5), (0, 1, -7), (0, 0, 1), (0, 0, -1)]


@pytest.mark.parametrize("convert", ["rows", "generators"])
@pytest.mark.parametrize(("rows", "generators"), [(SQUARE, CORNERS), (WEDGE, ACROSS), (ACROSS, WEDGE)])
def test_no_entry_of_either_list_can_go(convert, rows, generators):
    spanned(convert, rows, generators)
    lacking = "the generators lack" if convert == "rows" else "the rows lack"
    for k in range(4):
        with pytest.raises(Rejected, match=f"not complete: {lacking}"):
            spanned(convert, rows, generators[: k % len(generators)] + generators[k % len(generators) + 1 :])
        with pytest.raises(Rejected, match=f"not complete: {lacking}"):
            spanned(convert, rows[: k % len(rows)] + rows[k % len(rows) + 1 :], generators)


def test_the_message_names_what_is_missing():
    with pytest.raises(Rejected, match=r"lack \(1, 1, 1\)$"):
        spanned("rows", SQUARE, CORNERS[:3])
    with pytest.raises(Rejected, match=r"lack both directions of \(0, 0, 1\)$"):
        spanned("rows", WEDGE, ACROSS[:3])
    with pytest.raises(Rejected, match="lack"):
        spanned("rows", WEDGE, [(-1, 0, 0), *ACROSS[1:]])
    assert spelled((7,) * 24) == f"({', '.join('7' * 24)})"
    assert spelled((7,) * 25) == f"({', '.join('7' * 24)}, …)"


def test_a_sum_of_zero_makes_its_terms_two_sided():
    rows, plane = [(1, 0, 0)], [(1, 0, 0), (0, 1, 0), (0, 0, 1), (0, -1, -2)]
    spanned("rows", rows, plane, balanced=vector(0, 1, 2, 1))
    for weights, cause in [
        (vector(0, 1, 1, 1), "sum is not zero"),
        (vector(0, -1, -2, -1), "positive weights"),
        (vector(0, "1/2", 1, "1/2"), "whole weights"),
        (vector(0, 1, 2, 1, 1), "from 4 to 3"),
        ([], "both directions"),
    ]:
        with pytest.raises(Rejected, match=cause):
            spanned("rows", rows, plane, balanced=weights)


@pytest.mark.parametrize(
    ("recipe", "cause"),
    [
        ({"convert": "rows", "order": [0, 1, 2, 2]}, "twice"),
        ({"convert": "rows", "order": [0, 1, 2]}, "expected 4 entries"),
        ({"convert": "rows", "order": [0, 1, 2, 4]}, "from 0 to 3"),
        ({"convert": "both", "order": [0, 1, 2, 3]}, "expected one of"),
        ({"convert": "rows", "order": [0, 1, 2, 3], "trust": True}, "unknown field"),
    ],
)
def test_malformed_recipes(recipe, cause):
    with pytest.raises(Rejected, match=cause):
        require_spanned(Node(recipe), SQUARE, CORNERS, 3)


def generated(subject, evidence):
    found = generators_of(Node(evidence), programs.read(Node(subject)))
    return found.points, found.rays


STRIP = program([(0, None), (None, None), (None, None)], [((0, 2, 0), 1, 3)])
LISTED = {
    "points": [vector(0, "1/2"), vector(0, "3/2")],
    "rays": [vector(1), vector(0, 0, 1), vector(0, 0, -1)],
}


def test_generators_are_derived_or_confirmed():
    points, rays = generated(STRIP, {"order": [3, 1, 0, 2]})
    assert (points, rays) == ([{1: Fraction(1, 2)}, {1: Fraction(3, 2)}], [{0: 1}, {2: 1}, {2: -1}])
    recipe = {"convert": "generators", "order": [0, 1, 2, 3, 4]}
    assert generated(STRIP, {"generators": LISTED, "recipe": recipe}) == (points, rays)
    assert generated(program([(1, 0), (0, None)]), {"order": [0, 1, 2, 3]}) == ([], [])
    square = generated(program([(0, 1)] * 2), {"order": [4, 2, 3, 1, 0]})
    assert square == ([{}, {1: 1}, {0: 1}, {0: 1, 1: 1}], [])
    assert generated(program([(None, None)] * 2), {"order": [0]}) == (
        [{}],
        [{0: 1}, {1: 1}, {0: -1}, {1: -1}],
    )
    assert generated(program([(1, 1)]), {"order": [0, 1, 2]}) == ([{0: 1}], [])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"generators": LISTED | {"points": [*LISTED["points"], vector(0, 2)]}}, "not a feasible point"),
        ({"generators": LISTED | {"rays": [*LISTED["rays"], vector(0, 1)]}}, "not a feasible direction"),
        ({"generators": LISTED | {"points": LISTED["points"][:1]}}, "not complete"),
        ({"generators": {"points": [], "rays": []}, "recipe": {"empty": []}}, "no contradiction"),
        ({"generators": {"points": [], "rays": []}}, "unknown field 'convert'"),
        ({"order": [0, 1, 2, 3]}, "unknown field 'generators'"),
        ({"more": 1}, "unknown field 'more'"),
    ],
)
def test_listed_generators_are_feasible_and_complete(change, cause):
    with pytest.raises(Rejected, match=cause):
        generated(
            STRIP, {"generators": LISTED, "recipe": {"convert": "rows", "order": [0, 1, 2, 3]}} | change
        )


def test_vectors_with_one_hash_have_different_keys():
    vectors = [(k * (2**61 - 1), 1) for k in range(50)]
    assert len(set(map(hash, vectors))) == 1 and len({hash(key(vector)) for vector in vectors}) == 50


def test_a_short_file_cannot_ask_for_a_long_conversion():
    for subject, count in ((program([(0, 1)] * 40), 81), (program([(None, None)] * 2000), 1)):
        with charged_to(Budget(100_000)), pytest.raises(PastLimit):
            generated(subject, {"order": list(range(count))})
