"""`prove_ideal`: brute force, known formulations, lines, and the recognition of network matrices."""

import json
import random
from dataclasses import replace
from itertools import combinations

import pytest
from flint import fmpq, fmpz_mat

from kcproof import Constraint, LinearProgram, Variable, check_certificate, prove_ideal
from kcproof.claims.ideal import proving
from kcproof.claims.ideal.search import to_vertex
from kcproof.claims.ideal.trees import directed_tree
from kcproof.model.deadline import Deadline
from tests.campaigns import faces
from tests.claims.ideal.models import (
    bipartite_edges,
    boxes,
    flow,
    lot_sizing,
    matching,
    shifts,
    unit_commitment,
)
from tests.support import fits_schema


def test_generated_programs_agree_with_brute_force():
    rng = random.Random(1)
    kinds = {faces.compare_ideal(rng) for _ in range(100)}
    assert kinds >= {"ideal: network", "ideal: generators", "ideal: refuted", "ideal: empty"}


def test_polyhedra_with_lines_agree_with_brute_force():
    rng, seen = random.Random(0), set()
    for _ in range(60):
        n = rng.randint(2, 4)
        variables = [Variable(f"x{j}", None, None, j == 0 or rng.random() < 0.7) for j in range(n)]
        rows = [
            Constraint(
                "",
                {j: rng.choice((-2, 0, 1, 2, 3, 6)) for j in range(n)},
                low,
                rng.choice((None, low, low + 2)),
            )
            for low in rng.choices(range(-2, 3), k=rng.randint(1, n - 1))
        ]
        program = LinearProgram(variables, rows)
        result = prove_ideal(program)
        assert bool(result) == (faces.ideal_by_force(program) != "fractional"), program
        seen.add(result.method)
    assert seen >= {None, "network", "generators"}


@pytest.mark.parametrize(
    ("model", "method"),
    [
        (matching(bipartite_edges(30, 4)), "network"),
        (flow(30, 4), "network"),
        (shifts(60, 5), "network"),
        (unit_commitment(40, 4, 3), "network"),
        (boxes(3), "generators"),
        (boxes(9), "orbits"),
        (LinearProgram([Variable("x", 1, 0, True)], []), "empty"),
    ],
    ids=["matching", "flow", "intervals", "unit commitment", "few vertices", "many vertices", "empty"],
)
def test_ideal_formulations(model, method):
    result = prove_ideal(model)
    assert (result.verdict, result.method) == ("proved", method)
    assert result.vertices == {"generators": 27, "orbits": 55}.get(method)
    assert check_certificate(result.certificate.data).verdict == "proved"
    assert fits_schema(json.loads(result.certificate.data))


def test_a_redundant_row_is_set_aside():
    model = matching(bipartite_edges(6, 3))
    rows = (
        Constraint("", dict.fromkeys(range(0, 18, 2), 1), None, 6),
        Constraint("", {0: 2, 1: 3}, None, "7/2"),
    )
    result = prove_ideal(replace(model, constraints=(*model.constraints, *rows)))
    assert result.method == "network" and json.loads(result.certificate.data)["claims"][0]["proof"]["implied"]


@pytest.mark.parametrize(
    "model",
    [matching([*bipartite_edges(200, 3), (0, 1)]), lot_sizing(12)],
    ids=["one odd edge", "lot sizing"],
)
def test_rare_fractional_vertices_are_found_without_a_listing(model, monkeypatch):
    monkeypatch.setattr(proving, "MAX_DENSE", 0)
    result = prove_ideal(model)
    assert result.verdict == "refuted" and result.witness.fractional and not result.witness.integral
    assert fits_schema(json.loads(result.certificate.data))


def test_a_listing_finds_what_the_search_missed(monkeypatch):
    monkeypatch.setattr(proving.VertexSearch, "run", lambda self, trials, progress: None)
    assert prove_ideal(lot_sizing(5)).verdict == "refuted" and prove_ideal(lot_sizing(4))


def test_finding_nothing_is_undecided(monkeypatch):
    monkeypatch.setattr(proving, "MAX_DENSE", 0)
    result = prove_ideal(boxes(2))
    assert (result.verdict, result.certificate) == ("undecided", None)
    assert "trials found no fractional vertex" in result.undecided


def test_keep_changes_only_the_witness():
    result = prove_ideal(matching([(0, 1), (1, 2), (0, 2)]), keep="e0_1")
    assert result.witness.values == {"e0_1": fmpq(1, 2)} and "prove sharp" in result.notes[0]


def test_a_point_leads_to_a_vertex_of_its_face():
    model = matching([(0, 1), (1, 2), (2, 3), (3, 0), (4, 5)])
    vertex = to_vertex(model, (fmpq(1, 2),) * 5, Deadline())
    assert vertex[:4] in ((0, 1, 0, 1), (1, 0, 1, 0)) and vertex[4] in (0, 1)


def paths_in_a_tree(rng, arcs, count):
    """Random paths in a random tree whose arc k joins node k + 1 to an earlier one."""
    parent = [rng.randint(max(0, k - rng.choice((0, 2, k))), k) for k in range(arcs)]
    direction, label = rng.choices((1, -1), k=arcs), rng.sample(range(arcs), arcs)
    paths = []
    for _ in range(count):
        (u, v), path = rng.sample(range(arcs + 1), 2), {}
        while u != v:
            k, sign = max(u, v) - 1, 1 if u > v else -1
            path[label[k]] = sign * direction[k]
            u, v = (parent[k], v) if u > v else (u, parent[k])
        paths.append(path)
    return paths


def follows(tree, path):
    ends, excess = {arc: (tail, head) for arc, tail, head in tree}, {}
    for arc, sign in path.items():
        for node, amount in zip(ends[arc], (-sign, sign)):
            excess[node] = excess.get(node, 0) + amount
    return sorted(filter(None, excess.values())) == [-1, 1]


def test_every_network_matrix_is_recognised():
    rng = random.Random(0)
    for _ in range(300):
        paths = paths_in_a_tree(rng, rng.randint(1, 25), rng.randint(1, 30))
        tree = directed_tree(paths, lambda work: None)
        assert all(max(tail, head) == t > min(tail, head) for t, (_, tail, head) in enumerate(tree, 1))
        assert all(follows(tree, path) for path in paths)


def test_whatever_is_recognised_is_totally_unimodular():
    rng, outcomes = random.Random(0), set()
    for _ in range(300):
        matrix = [rng.choices((0, 1, -1), (4, 4, 1), k=5) for _ in range(4)]
        paths = [{j: a for j, a in enumerate(row) if a} for row in matrix if any(row)]
        tree = directed_tree(paths, lambda work: None)
        outcomes.add(tree is None)
        if tree is not None:
            assert all(follows(tree, path) for path in paths)
            for k in (2, 3, 4):
                minors = (
                    [[row[j] for j in js] for row in rows]
                    for rows in combinations(matrix, k)
                    for js in combinations(range(5), k)
                )
                assert all(abs(fmpz_mat(minor).det()) <= 1 for minor in minors)
    assert outcomes == {True, False}
