from dataclasses import replace

import pytest
import sympy

from kcproof.covers.protocols import headers, knapsack
from kcproof.covers.protocols.knapsack_lemmas import header_lemmas, term_lemmas
from kcproof.covers.protocols.symbolic import Lemma, prove, smtlib

z3 = pytest.importorskip("z3", reason="z3-solver is not installed")


def solved(script):
    solver = z3.SolverFor("QF_NRA")
    solver.from_string(script.replace("(set-info :status unsat)", ""))
    return str(solver.check())


def test_sympy_proves_each_lemma_and_z3_confirms_it(cli, tmp_path):
    ran = cli("lemmas", "--smtlib", "smt", "--json")
    assert (ran.status, ran.json["verdict"]) == (0, "proved")
    files = sorted((tmp_path / "smt").glob("*.smt2"))
    assert len(files) == len(ran.json["lemmas"]) and any("split-rule" in file.name for file in files)
    for file in files:
        script = file.read_text(encoding="ascii")
        assert solved(script) == "unsat", file.name
        hypotheses = "\n".join(line for line in script.splitlines() if not line.startswith("(assert (not"))
        assert solved(hypotheses) == "sat", f"{file.name} is vacuous"


def broken(lemmas):
    return any(prove(lemma) is None for lemma in lemmas)


TERMS = [
    (table, k)
    for table in ("YES_RULES", "NO_RULES", "UNCAPACITATED_RULES")
    for k in range(len(getattr(knapsack, table)))
]


@pytest.mark.parametrize("player", ["alice", "bob"])
@pytest.mark.parametrize(("table", "k"), TERMS)
def test_changing_a_term_breaks_a_lemma(monkeypatch, table, k, player):
    rules = list(getattr(knapsack, table))
    factor = getattr(rules[k], player)
    rules[k] = replace(rules[k], **{player: lambda *arguments: factor(*arguments) + 1})
    monkeypatch.setattr(knapsack, table, tuple(rules))
    assert broken(lemma for lemma in term_lemmas() if lemma.relation == "=")


def test_moving_weight_between_terms_breaks_a_sign(monkeypatch):
    *items, surplus, margin = knapsack.NO_RULES
    shifted = (
        replace(surplus, bob=lambda *arguments: surplus.bob(*arguments) - 1),
        replace(margin, alice=lambda *arguments: margin.alice(*arguments) + 1),
    )
    monkeypatch.setattr(knapsack, "NO_RULES", (*items, *shifted))
    lemmas = list(term_lemmas())
    assert not broken(lemma for lemma in lemmas if lemma.relation == "=")
    (sign,) = (lemma for lemma in lemmas if "Bob's factor of `surplus`" in lemma.name)
    assert prove(sign) is None and solved(smtlib(sign)) == "sat"


@pytest.mark.parametrize(
    "name", ["band_slack", "band_threshold", "paper_delta", "paper_remainder", "paper_beta"]
)
def test_changing_a_header_formula_breaks_a_lemma(monkeypatch, name):
    formula = getattr(headers, name)
    monkeypatch.setattr(headers, name, lambda *arguments: formula(*arguments) + 1)
    assert broken(header_lemmas())


def test_a_strict_sign_needs_a_strict_hypothesis():
    x = sympy.Symbol("x")
    assert prove(Lemma("", x, ">", [x])) is None
    assert prove(Lemma("", 2 * x, ">", [], [x])) == "2·(x)"
    assert prove(Lemma("", -x, ">=", [x])) is None
