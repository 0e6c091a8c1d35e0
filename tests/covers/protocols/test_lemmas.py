import inspect
import textwrap
from dataclasses import replace

import pytest
import sympy

from kcproof.certificate.terms import checker_terms
from kcproof.covers.protocols import flow_banded, flow_paper, headers, knapsack
from kcproof.covers.protocols.definition_lemmas import _checker_lemmas, definition_lemmas
from kcproof.covers.protocols.knapsack_lemmas import header_lemmas, term_lemmas
from kcproof.covers.protocols.symbolic import Lemma, prove, smtlib
from kcproof.model import slack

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


def mutated(owner, name, old, new):
    """The function or property `name` of `owner`, compiled again with one change to its source."""
    found = vars(owner)[name]
    function = getattr(found, "func", found)
    source = textwrap.dedent(inspect.getsource(function))
    assert old in source
    scope = dict(function.__globals__)
    exec(source.replace(old, new), scope)
    if hasattr(scope[name], "__set_name__"):
        scope[name].__set_name__(owner, name)
    return scope[name]


@pytest.mark.parametrize(
    ("owner", "name", "old", "new"),
    [
        *(
            (flow_banded.Capping, name, "min(", "max(")
            for name in ("base", "base_weight", "flow", "total_flow")
        ),
        (flow_banded.Capping, "flow", "z[i]", "z[i - 1]"),
        (flow_banded.Capping, "heavy", "z > self.cap)", "z >= self.cap)"),
        (flow_paper.Known, "full", '== "1"', '!= "0"'),
        (flow_paper.Known, "serves", "column.z[i] > 0", "column.z[i] > -1"),
        (flow_paper.Known, "small_flow", "self.small", "self.partial"),
        (flow_paper.Known, "large_partial_flow", "self.large_partial", "self.small"),
        (slack._Residual, "capped", "(min(size", "(max(size"),
        (slack._Residual, "small_weight", "size < self", "size <= self"),
        (slack._Residual, "residual_demand", "demand - sum", "demand + sum"),
        (slack.CoverColumn, "small_weight", "[:small]", "[: small + 1]"),
        (slack.FlowRow, "f1", "1 - a - f2", "1 - a"),
    ],
    ids=lambda value: value if isinstance(value, str) else value.__name__,
)
def test_changing_what_a_term_reads_breaks_a_lemma(monkeypatch, owner, name, old, new):
    monkeypatch.setattr(owner, name, mutated(owner, name, old, new))
    assert broken(definition_lemmas())


def test_reading_the_weight_of_another_set_breaks_a_lemma(monkeypatch):
    large, small, surplus, margin = knapsack.NO_RULES
    wider = replace(
        surplus, bob=lambda shared, i, column: column.small_weight(shared.small + 1) - shared.beta
    )
    monkeypatch.setattr(knapsack, "NO_RULES", (large, small, wider, margin))
    assert broken(lemma for lemma in term_lemmas() if lemma.relation == "=")


@pytest.mark.parametrize("table", ["COVER_YES", "COVER_NO", "FLOW_ALWAYS", "FLOW_YES", "FLOW_NO"])
def test_changing_a_term_of_the_checker_breaks_a_lemma(monkeypatch, table):
    terms = getattr(checker_terms, table)
    for name, (group, factor) in terms.items():
        for wrong in ((group, lambda known, item, f=factor: f(known, item) + item.a), ("some", factor)):
            monkeypatch.setattr(checker_terms, table, terms | {name: wrong})
            assert broken(_checker_lemmas())
