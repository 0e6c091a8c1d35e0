"""Both inclusions, against published pairs and against an independent projection."""

from dataclasses import replace

import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from kcproof import audit_formulation
from kcproof.claims.gallery.exhibits import gallery
from kcproof.claims.shared.coordinates import select
from kcproof.claims.shared.decimals import intended
from kcproof.model.errors import InputError
from kcproof.model.numbers import rational
from tests.checker.samples import built
from tests.claims.audit.helpers import holds, hull, lp, minimum, project, system
from tests.small import fraction
from tests.support import DATA, expected, needs_data

SMALL = [
    gallery(*which) for which in (("permutahedron", 3), ("sorting-network", 3), ("parity", 3), ("balas", 2))
]


def statement(result):
    return result.certificate.check.findings[0].statement


@needs_data
@pytest.mark.parametrize("pair", expected("formulations"), ids=lambda pair: pair["file"])
def test_published_pairs(pair):
    """The 40,320 lifts of bv8 are in the benchmark."""
    folder, sizes = DATA / "formulations", dict(word.split("=") for word in pair["target_size"].split())
    both = int(sizes["vertices"]) < 1000
    asked = {"target" if both else "outer": folder / pair["target"]}
    result = audit_formulation(folder / pair["file"], keep=pair["kept_variables"], **asked)
    assert result.verdict == "proved"
    assert f"inequalities: {int(sizes['facets']):,}" in statement(result)
    assert (f"listed points: {sizes['vertices']}," in statement(result)) == both


@needs_data
def test_files_declare_their_own_variables():
    folder = DATA / "formulations" / "cdd"
    assert audit_formulation(folder / "project1.ine", target=folder / "project1res.ine").kept == (
        "x1",
        "x2",
        "x3",
    )
    triangle = hull([(1, 1), (fmpq(5, 2), 4), (3, 2)])
    result = audit_formulation(DATA / "polyhedra" / "porta" / "example.ieq", target=triangle)
    assert (result.verdict, result.kept) == ("proved", ("x2", "x4"))


@settings(max_examples=60)
@given(st.sampled_from(SMALL), st.data())
def test_one_changed_number_agrees_with_fourier_motzkin(exhibit, data):
    rows = list(exhibit.formulation.constraints)
    i = data.draw(st.integers(0, len(rows) - 1))
    j = data.draw(st.sampled_from([None, *rows[i].coefficients]))
    change = fmpq(data.draw(st.sampled_from([-1, 1])), data.draw(st.sampled_from([1, 2, 10**20])))
    if j is None:
        lower, upper = (side if side is None else side + change for side in (rows[i].lower, rows[i].upper))
        rows[i] = replace(rows[i], lower=lower, upper=upper)
    else:
        changed = {**rows[i].coefficients, j: rows[i].coefficients[j] + change}
        rows[i] = replace(rows[i], coefficients={k: a for k, a in changed.items() if a})
    program = replace(exhibit.formulation, constraints=tuple(rows))
    shadow = project(program, exhibit.dimension)
    contains = all(holds(shadow, vertex) for vertex in exhibit.vertices.points)
    within = all(minimum(shadow, row) >= 0 for row in system(exhibit.inequalities))
    target = data.draw(st.sampled_from([exhibit.vertices, exhibit.inequalities]))
    for truth, asked in (
        (contains, {"inner": exhibit.vertices}),
        (within, {"outer": exhibit.inequalities}),
        (contains and within, {"target": target}),
    ):
        result = audit_formulation(program, **asked)
        assert result.verdict == ("proved" if truth else "refuted")
        if result.witness:
            assert holds(shadow, result.witness.point) == (result.witness.kind == "violation")
        if result.witness and result.witness.kind == "cut-off":
            cut = result.witness.inequality
            form = [-cut.bound, *(cut.coefficients.get(k, 0) for k in range(exhibit.dimension))]
            assert result.witness.amount > 0 and minimum(shadow, list(map(fraction, form))) >= 0


def test_the_statement_says_what_was_not_verified():
    exhibit = SMALL[0]
    p, q = exhibit.vertices, exhibit.inequalities
    for asked, present, absent in (
        ({"inner": p}, "Not verified: that it meets any given inequality", "lies in"),
        ({"outer": q}, "Not verified: that it contains any given point", "contains P"),
        ({"inner": p, "outer": q}, "Not verified: that P equals Q", "computed"),
        ({"target": q}, "equals Q (inequalities: 6, equations: 1)", "Not verified"),
        ({"target": p}, "equals P (listed points: 6, rays: 0)", "Not verified"),
    ):
        words = statement(audit_formulation(exhibit.formulation, **asked))
        assert present in words and absent not in words


def test_a_violation_names_the_inequality_and_the_amount():
    witness = audit_formulation(lp("a: x + 2 y <= 3"), keep="x", outer=lp("cap: 2 x <= 5")).witness
    assert (witness.inequality.name, witness.point, witness.amount) == ("cap", (3,), 1)
    assert witness.inequality.spell(["x"]) == witness.inequality.spell(["x"], str) == "2 x <= 5"


def test_an_unbounded_violation():
    witness = audit_formulation(lp("a: x - y = 0"), keep="x", outer=lp("cap: x <= 1000000")).witness
    assert witness.unbounded and witness.point[0] > 10**6


def test_a_cut_off_point_names_the_rows():
    result = audit_formulation(
        lp("link: x - y <= 0; idle: x + z >= 0; cap: y + z <= 2"), keep="x", inner=hull([(1,), (3,)])
    )
    assert result.witness.point == (3,)
    assert {name for name, _ in result.witness.rows} == {"link", "cap", "bound of z"}
    assert "'link', 'cap'" in statement(result)


def test_a_point_outside_the_bounds_of_a_kept_variable():
    witness = audit_formulation(lp("a: x + y >= 0", "x <= 2"), keep="x", inner=hull([(3,)])).witness
    assert (witness.rows, witness.inequality.spell(["x"])) == ((("bound of x", -1),), "x <= 2")


def test_rays_and_lines():
    wedge = lp("a: y - x - t = 0", "x free; y free")
    target = hull([(0, 0)], rays=[(0, 1)], lines=[(1, 1)])
    assert audit_formulation(wedge, keep="x,y", target=target).verdict == "proved"
    assert (
        audit_formulation(wedge, keep="x,y", target=lp("a: y - x >= 0", "x free; y free")).verdict == "proved"
    )
    capped = lp("a: y - x - t = 0", f"x free; y free; t <= {10**30}")
    for asked in (target, lp("a: y - x >= 0", "x free; y free")):
        x, y = audit_formulation(capped, keep="x,y", target=asked).witness.point
        assert y - x > 10**30


@pytest.mark.parametrize("empty", [lp("a: x + y <= -1"), lp("a: x + y >= 0", "3 <= y <= 2")])
def test_an_empty_formulation_is_called_empty(empty):
    result = audit_formulation(empty, keep="x", outer=lp("a: x <= 1"))
    assert result.verdict == "proved" and "EMPTY" in statement(result)
    assert audit_formulation(empty, keep="x", target=lp("a: x <= 1")).verdict == "refuted"
    assert audit_formulation(empty, keep="x", target=lp("a: x <= -1")).verdict == "proved"


def test_integer_marks_are_relaxed_and_said_to_be():
    program = lp("a: 2 x <= 3")
    program = replace(program, variables=(replace(program.variables[0], integer=True),))
    result = audit_formulation(program, outer=lp("a: x <= 1"))
    assert result.verdict == "refuted" and "1 integer mark ignored" in statement(result)
    assert "LP relaxation" in result.notes[0]


@pytest.mark.parametrize(
    ("program", "asked"),
    [
        (lp("a: x - 0.333333 y = 0", "y <= 3"), {"target": hull([(0,), (1,)])}),
        (lp("a: x - 0.666667 y = 0", "y <= 3"), {"outer": lp("a: x <= 2")}),
        (lp("a: 3 x - y = 0", "y <= 1"), {"outer": lp("a: x <= 0.333333")}),
        (lp("a: x - y = 0", "y <= 3"), {"target": lp("a: 0.333333 x <= 1")}),
        (lp("a: 3 x - y = 0", "y <= 1"), {"target": hull([(0,), (rational("0.333333"),)])}),
    ],
)
def test_rounded_decimals_are_blamed_and_can_be_replaced(program, asked):
    result = audit_formulation(program, keep="x", **asked)
    assert result.verdict == "refuted" and "rationalize=True" in result.notes[-1]
    repaired = audit_formulation(program, keep="x", rationalize=True, **asked)
    assert repaired.verdict == "proved" and len(built(repaired)["claims"][0]["rationalized"]) == 1
    assert "NOT those of the original files" in repaired.certificate.check.findings[0].rests_on[0]


def test_innocent_decimals_are_not_blamed():
    result = audit_formulation(lp("a: x - 0.333333 y = 0", "y <= 6"), keep="x", outer=lp("a: x <= 1"))
    assert result.verdict == "refuted" and not result.notes


@pytest.mark.parametrize(
    "word", ["0.000001", "1.000001", "0.125", "0.3", "123456.789", "0.314159", "1/7", "1e-30"]
)
def test_deliberate_numbers_stay(word):
    assert intended(rational(word)) == rational(word)


NAMES = ["t", "x10", "x2", "x1", "f[1,2]", "f[2,1]"]


@pytest.mark.parametrize(
    ("keep", "positions"),
    [
        ("2-4", (1, 2, 3)),
        ("x*", (3, 2, 1)),
        ("x?", (3, 2)),
        ("x1..x2, t", (3, 2, 0)),
        ("f[2,1],f[1,*]", (5, 4)),
        (["x2", 1], (2, 0)),
    ],
)
def test_keep(keep, positions):
    assert select(NAMES, keep) == positions


@pytest.mark.parametrize(
    ("keep", "cause"),
    [
        ("0-2", "from 1 to 6"),
        ("3-2", "from 1 to 6"),
        ("z*", "no variable matches"),
        ("1,t", "twice"),
        (",", "no variable"),
    ],
)
def test_bad_keep(keep, cause):
    with pytest.raises(InputError, match=cause):
        select(NAMES, keep)


def test_variables_are_matched_by_name_not_by_first_appearance():
    program = lp("a: y + t <= 2; b: x + t <= 1")
    for keep in (None, "x,y", "y,x"):
        assert audit_formulation(program, keep=keep, target=lp("a: x <= 1; b: y <= 2")).verdict == "proved"
    numbered = lp("a: x2 + t <= 2; b: x1 + t <= 1")
    assert (
        audit_formulation(numbered, inner=hull([(1, 2)]), outer=lp("a: x2 <= 2; b: x1 <= 1")).verdict
        == "proved"
    )


def test_ambiguous_variables_are_asked_for():
    for program in (lp("a: x1 + x2 + x3 <= 1"), lp("a: p + q + r <= 1")):
        with pytest.raises(InputError, match="`keep`"):
            audit_formulation(program, inner=hull([(0, 0)]))
    with pytest.raises(InputError, match=r"keeps 1 variables .* 2 coordinates"):
        audit_formulation(lp("a: p + q + r <= 1"), keep="p", inner=hull([(0, 0)]))
