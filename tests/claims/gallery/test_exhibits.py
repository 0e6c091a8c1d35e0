"""Each classical formulation is proved, and a subtly broken one refuted; and the double description."""

from dataclasses import replace
from itertools import combinations

import networkx
import pytest
from flint import fmpq, fmpq_mat
from hypothesis import given
from hypothesis import strategies as st

from kcproof import audit_formulation
from kcproof.claims.gallery.exhibits import EXHIBITS, comparators, gallery, spanning_trees
from kcproof.cli.commands.gallery import NAMES
from kcproof.engines.hulls.double_description import from_generators, from_rows
from kcproof.engines.hulls.race import ConversionLimits
from kcproof.formats.models import read_model
from kcproof.model.errors import InputError, LimitError
from kcproof.model.linear import Constraint, Generators, LinearProgram, Variable, dot
from tests.support import DATA, expected, needs_data


def test_the_command_offers_every_exhibit():
    assert set(NAMES) == set(EXHIBITS)


@pytest.mark.parametrize("n", [2, 3, 5])
@pytest.mark.parametrize("name", EXHIBITS)
def test_exhibits(name, n):
    exhibit = gallery(name, n)
    assert (
        audit_formulation(exhibit.formulation, inner=exhibit.vertices, outer=exhibit.inequalities).verdict
        == "proved"
    )
    assert sorted(from_rows(exhibit.inequalities).generators.points) == sorted(exhibit.vertices.points)


def without(program, *names):
    rows = tuple(row for row in program.constraints if row.name not in names)
    assert len(rows) == len(program.constraints) - len(names)
    return replace(program, constraints=rows)


def shifted(program, name, change):
    rows = (
        replace(row, lower=row.lower + change, upper=row.upper and row.upper + change)
        if row.name == name
        else row
        for row in program.constraints
    )
    return replace(program, constraints=tuple(rows))


@pytest.mark.parametrize(
    ("name", "spoil", "kind"),
    [
        ("permutahedron", lambda ef: without(ef, "column_2", "column_3"), "violation"),
        ("sorting-network", lambda ef: without(ef, "second_5"), "violation"),
        ("sorting-network", lambda ef: shifted(ef, "first_3", 1 + fmpq(1, 10**9)), "cut-off"),
        (
            "spanning-trees",
            lambda ef: without(ef, *(f"parent_{k}" for k in ("1_2", "1_3", "2_1", "2_3"))),
            "violation",
        ),
        ("parity", lambda ef: without(ef, "flow_2_0", "flow_2_1"), "violation"),
        ("cross-polytope", lambda ef: shifted(ef, "norm", -fmpq(1, 10**30)), "cut-off"),
        ("balas", lambda ef: without(ef, "lower_2_side_1"), "violation"),
    ],
)
def test_broken_variants(name, spoil, kind):
    exhibit = gallery(name, 4)
    result = audit_formulation(spoil(exhibit.formulation), inner=exhibit.vertices, outer=exhibit.inequalities)
    assert result.verdict == "refuted" and result.witness.kind == kind


@pytest.mark.parametrize("n", range(2, 11))
def test_the_network_sorts_every_binary_input(n):
    network = comparators(n)
    for number in range(2**n):
        wires = [number >> i & 1 for i in range(n)]
        for i, j in network:
            wires[i], wires[j] = sorted((wires[i], wires[j]))
        assert wires == sorted(wires)


def test_spanning_trees_of_another_graph():
    exhibit = spanning_trees(networkx.wheel_graph(5).edges)
    assert len(exhibit.vertices.points) == 45
    assert audit_formulation(exhibit.formulation, target=exhibit.vertices).verdict == "proved"
    for edges, cause in (([(1, 2), (3, 4)], "not connected"), ([(1, 2), (2, 1)], "twice"), ([], "one edge")):
        with pytest.raises(InputError, match=cause):
            spanning_trees(edges)


def test_limits():
    assert gallery("permutahedron", 9).vertices is None
    with pytest.raises(LimitError, match="100"):
        from_rows(gallery("permutahedron", 5).inequalities, ConversionLimits(most=100))
    with pytest.raises(LimitError, match="100"):
        from_generators(gallery("cross-polytope", 7).vertices, ConversionLimits(most=100))


@needs_data
@pytest.mark.parametrize("entry", expected("polyhedra"), ids=lambda entry: entry["file"])
def test_conversion_against_published_counts(entry):
    content = read_model(DATA / "polyhedra" / entry["file"]).content
    inner = from_rows(
        from_generators(content).rows if isinstance(content, Generators) else content
    ).generators
    if entry["answer"] == "empty":
        assert not inner.points
        return
    rows = from_generators(inner).rows.constraints
    equations = sum(row.lower == row.upper for row in rows)
    counts = len(rows) - equations, equations, len(inner.points), len(inner.rays), len(inner.lines)
    assert "facets={} equations={} vertices={} rays={} lines={}".format(*counts) in entry["answer"]


@given(
    st.lists(st.lists(st.integers(-2, 2), min_size=4, max_size=4), max_size=5),
    st.sampled_from([1, 10**30 + 1]),
)
def test_vertices_against_every_basis(cuts, side):
    box = [[side * (sign < 0), *(sign * (i == j) for j in range(3))] for i in range(3) for sign in (1, -1)]
    rows = [Constraint("", dict(enumerate(map(fmpq, a))), fmpq(-b)) for b, *a in box + cuts]
    found = set()
    for basis in combinations(box + cuts, 3):
        if (matrix := fmpq_mat([a for _, *a in basis])).det():
            point = tuple(matrix.solve(fmpq_mat([[-b] for b, *_ in basis])).entries())
            found |= {point} if all(dot(row.coefficients, point) >= row.lower for row in rows) else set()
    listed = from_rows(LinearProgram((Variable("x", None),) * 3, tuple(rows))).generators
    assert sorted(listed.points) == sorted(found)
