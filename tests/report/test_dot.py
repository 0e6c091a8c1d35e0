"""Circuits and trees in DOT."""

import json
import re
import subprocess
from pathlib import Path

import pytest

from kcproof import (
    Circuit,
    InputError,
    Knapsack,
    ProtocolTree,
    build_protocol,
    input_gates,
    kw_tree,
    threshold_circuit,
)
from kcproof.model.words import escape_controls
from tests.report.samples import NAMES, sample
from tests.support import changed, needs_tool


def graph(source):
    """The label of each node, and the arcs."""
    return dict(re.findall(r'^  (\w+) \[label="(.*?)", s', source, re.M)), re.findall(
        r"(\w+) -> (\w+)", source
    )


def test_a_circuit_shares_its_gates():
    x1, x2, x3 = input_gates(3)
    labels, arcs = graph(Circuit(3, (x1 & x2) | (x1 & x3)).to_dot())
    assert sorted(labels.values()) == ["AND", "AND", "OR", "x1", "x2", "x3"]
    assert sorted(labels[child] for gate, child in arcs if labels[gate] == "AND") == ["x1", "x1", "x2", "x3"]
    with pytest.raises(InputError, match="3 inputs, but there are 1 names"):
        Circuit(3, x1).to_dot(["a"])


def test_a_kw_tree_keeps_the_bit_of_an_only_child():
    x1, x2 = input_gates(2)
    source = kw_tree(Circuit(2, x1 | ((x1 & x2) | x2))).to_dot()  # a Bob who lacks x1 never takes x1 & x2
    assert list(graph(source)[0].values()) == ["Bob", "i* = 1 (1 × 2)", "Bob", "i* = 2 (1 × 1)"]
    assert "n2 -> n3 [label=1]" in source
    assert "constant" in kw_tree(threshold_circuit([1], 0)).to_dot()


def test_a_protocol_tree_is_whole_and_binary():
    tree = ProtocolTree(build_protocol(Knapsack([3, 5, 7], 9)))
    labels, arcs = graph(tree.to_dot())
    assert (
        len(arcs)
        == len(labels) - 1
        == 2 * sum(label.startswith(("Alice", "Bob")) for label in labels.values())
    )
    assert "Alice (coin)" in labels.values()
    assert all(any(label.startswith(leaf.name) for label in labels.values()) for leaf in tree.p_reach("100"))


def test_of_a_circuit_too_large_to_build_only_the_top_is_written():
    source = threshold_circuit(range(10**6, 10**6 + 500), 10**8).to_dot(max_nodes=50)
    assert "only the top" in source and 48 <= sum(label != "…" for label in graph(source)[0].values()) <= 50


@pytest.mark.parametrize("name", ["explicit", "gates"])
def test_the_command(cli, name):
    Path("c.json").write_bytes(sample(name))
    ran = cli("export", "c.json", "--dot", "out", "--header", "1", "--json")
    assert ran.status == 0 and ran.json == {"files": ["out/circuit.dot", "out/tree.dot"]}
    circuit, tree = (Path(file).read_text("utf-8") for file in ran.json["files"])
    assert "header h1, on the circuit for [9 x2 + 15 x3 + 16 x4 + 17 x5 + 25 x6 ≥ 27]" in circuit
    assert set(graph(circuit)[0].values()) == {"AND", "OR", "x2", "x3", "x4", "x5", "x6"}
    assert set(graph(tree)[0].values()) == {"Alice", "Bob", *(f"i* = {i}" for i in range(2, 7))}


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("gates", "--dot out --header 19", "c.json: there is no header 19; they run from 0 to 18"),
        ("gates", "--header 1", "--header goes with --dot"),
        ("optimal", "--dot out", "c.json: the certificate has no circuit"),
        ("facility-paper", "--dot out", "--level gates"),
    ],
)
def test_refusals(cli, name, options, words):
    Path("c.json").write_bytes(sample(name))
    ran = cli("export", "c.json", *options.split())
    assert ran.status == 2 and words in ran.err and not Path("out").exists()


def test_a_rejected_certificate_is_not_exported(cli):
    Path("c.json").write_text(json.dumps(changed(json.loads(sample("gates")), "claims.0.depth", "1")))
    assert cli("export", "c.json", "--dot", "out").status == 1 and not Path("out").exists()


@needs_tool("dot")
def test_graphviz_draws_names_as_they_are(cli):
    Path("all.json").write_text(json.dumps({"sizes": [1] * 4, "demand": 2, "names": NAMES[:4]}))
    assert cli("certify", "all.json", "-o", "c.json").status == 0
    assert cli("export", "c.json", "--dot", ".", "--header", "0").status == 0
    for file, shape in (("circuit.dot", "{1}"), ("tree.dot", "i* = {0} ({1})")):
        nodes = json.loads(subprocess.check_output(["dot", "-Tjson", file]))["objects"]
        drawn = {step.get("text") for node in nodes for step in node["_ldraw_"]}
        assert {shape.format(k + 1, escape_controls(NAMES[k])) for k in range(4)} <= drawn
