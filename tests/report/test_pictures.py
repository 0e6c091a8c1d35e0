"""What the pictures are drawn from agrees with the definitions, and with the checker."""

import json
import re
from itertools import product
from xml.etree import ElementTree

import pytest
from flint import fmpq

from kcproof import Knapsack, certify_instance, cover_matrix, rational
from kcproof.certificate.opening import open_certificate
from kcproof.checker.claims.factorization import Factorization, read_factorization
from kcproof.checker.reading import Node
from kcproof.checker.subjects.facility import read_either
from kcproof.covers.circuits.gates import Circuit
from kcproof.model.slack import slack
from kcproof.report.excerpt import excerpt
from kcproof.report.games import read_games
from kcproof.report.pictures import heatmaps
from tests.report.samples import sample


def shown_of(data):
    claim = json.loads(data)["claims"][0]
    return excerpt(claim["leaves"], claim["rows"], claim["columns"])


def games_of(name):
    opened = open_certificate(sample(name))
    return opened.document, read_games(*opened.first(Factorization))


def test_a_sample_of_the_matrix_is_exact_and_its_rectangles_are_the_games():
    instance = Knapsack([3, 5, 7, 8, 11, 13, 17, 20], 45)
    shown, matrix = shown_of(certify_instance(instance).certificate.data), cover_matrix(instance, "1/2")
    assert not shown.whole and (len(shown.rows), len(shown.columns), len(shown.leaves)) == (64, 48, 200)
    rows, columns = ({each.label: each for each in side()} for side in (matrix.rows, matrix.columns))
    for (i, a), (j, b) in product(enumerate(shown.rows), enumerate(shown.columns)):
        assert shown.slacks[i, j] == slack(rows[a], columns[b])
    cells = [cell for each in shown.rectangles for cell in product(each.rows, each.columns)]
    assert len(cells) == len(set(cells)) > 500
    for each in shown.rectangles:
        assert any(
            all(shown.rows[i][k] == "0" for i in each.rows)
            and all(shown.columns[j][k] == "1" for j in each.columns)
            for k in range(instance.n)
        )


def test_the_heat_maps_paint_the_nonzeros_and_print_numbers_that_multiply():
    shown = shown_of(sample("tiny"))
    svg = ElementTree.fromstring(heatmaps.product(shown, "S^ε"))
    for group, cells in zip(svg.findall("{*}g"), (shown.slacks, shown.f, shown.v), strict=True):
        strips = re.findall(r"M(\d+) (\d+)h(\d+)v1", "".join(path.get("d", "") for path in group))
        assert {(int(i), int(j) + k) for j, i, width in strips for k in range(int(width))} == set(cells)
    for (i, j), value in shown.slacks.items():
        assert value == sum(shown.f.get((i, k), 0) * shown.v.get((k, j), 0) for k in range(len(shown.leaves)))
    assert "31/5" in [text.text for text in svg.findall("{*}text")]


@pytest.mark.parametrize("name", ["gates", "schema", "facility-gates"])
def test_headers_and_thresholds_are_the_checkers(name):
    document, games = games_of(name)
    subject = read_either(Node(document["subject"]))
    certified = read_factorization(Node(document["claims"][0]), subject)
    for label in subject.rows():
        share = certified.f.share(label)
        game = games.game(games.headers.sent(label))
        assert (game.header, game.threshold, dict(game.weights)) == (
            share.header,
            share.threshold,
            share.weights,
        )


@pytest.mark.parametrize("name", ["gates", "facility-gates", "fractions", "uncapacitated"])
def test_each_circuit_computes_its_threshold_function(name):
    _, games = games_of(name)
    for header in range(games.headers.table.headers if games.headers else 1):
        game = games.game(header)
        gates = Circuit(games.instance.n, game.circuit).gates
        for x in product((0, 1), repeat=games.instance.n):
            values = {}
            for gate in gates:  # gate by gate, since a rule's gate evaluates itself by a sum
                inputs = [values[child] for child in gate.children]
                values[gate] = {"and": all, "or": any}[gate.kind](inputs) if inputs else gate.evaluate(x)
            assert values[game.circuit] == (sum(w * x[i] for i, w in game.weights) >= game.threshold)


def test_the_listed_circuits_have_the_leaves_that_the_checker_counted():
    document, games = games_of("gates")
    n, runs = games.instance.n, [run for zone in games.headers.zones for run in zone.runs]
    ends = sum(Circuit(n, games.game(h).circuit).leaf_count for h in range(games.headers.table.headers))
    plain = (n + 2) * sum(run.count for run in runs if run.has_beta)
    assert fmpq(n * ends + plain) == rational(document["claims"][0]["rank"])
