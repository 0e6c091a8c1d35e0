"""The `gates` and `schema` levels: any valid table passes, and each condition has its rejection."""

import json

import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from kcproof.checker.claims.factorization import read_factorization
from kcproof.checker.reading import Node
from kcproof.checker.rules import circuits
from kcproof.checker.subjects.knapsack import read as read_knapsack
from kcproof.covers.certify import certify_instance
from kcproof.covers.factorization.claim import factorization_claim
from kcproof.covers.protocols import headers
from kcproof.covers.protocols.factors import factor_row
from kcproof.model.instances import Knapsack
from tests.campaigns import mutate_certificates
from tests.campaigns.expand import Wrong, expand
from tests.small import EPSILONS, fraction, knapsacks
from tests.support import DELETE, changed, check, rejection


def certificate(instance, eps="1/2", **options):
    return json.loads(certify_instance(instance, eps, **options).certificate.data)


INSTANCE = Knapsack([10, 14, 15, 40], 45)
BANDED, PAPER = (certificate(INSTANCE, level="schema", protocol=name) for name in ("banded", "paper"))
GATES = certificate(INSTANCE, level="gates", plan="items")
ZONES, FORMS = "claims.0.table.zones", GATES["claims"][0]["forms"]
RUN = f"{ZONES}.3.runs.0"  # U = 16 … 40, s(S) = 39: six bands of width 4 from R = 16, then one for R ≥ 40
SPLIT = max(k for k, form in enumerate(FORMS) if form["items"] == [1, 2, 3, 4])
FORM = f"claims.0.forms.{SPLIT}"


@given(
    knapsacks(4),
    st.sampled_from(["banded", "paper"]),
    EPSILONS,
    st.sampled_from([("gates", "bits"), ("gates", "items"), ("schema", None)]),
)
@settings(max_examples=25)
def test_what_is_certified_multiplies_out_with_the_stated_rank(instance, protocol, eps, how):
    eps = "9/10" if protocol == "paper" else eps
    document = certificate(instance, eps, protocol=protocol, level=how[0], plan=how[1])
    assert check(document).verdict == "proved"
    expand(document)


@pytest.mark.parametrize(
    ("document", "place", "value", "words"),
    [
        (BANDED, f"{ZONES}.1", DELETE, "must run from U = 11"),
        (BANDED, f"{ZONES}.4", DELETE, "no zone takes U = 41"),
        (BANDED, f"{ZONES}.4.U", ["41", "46"], "to at most D"),
        (BANDED, f"{ZONES}.1.U", ["11", "10"], "must run from U = 11"),
        (BANDED, f"{ZONES}.0.U", ["1", "11"], "L changes inside the zone, after U = 10"),
        (BANDED, f"{ZONES}.0.U", ["1"], "expected 2 entries"),
        (BANDED, f"{ZONES}.0.k", 0, "unknown field"),
        (BANDED, "claims.0.table.delta", "1/14", "unknown field"),
        (BANDED, f"{RUN}.step", "1", "unknown field"),
        (BANDED, f"{RUN}.width", "5", "at (U, R) = (16, 20), (H3) fails: β = 16 < σ + αU = 84/5"),
        (BANDED, f"{RUN}.width", "0", "must be positive"),
        (BANDED, f"{RUN}.count", "0", "must be positive"),
        (BANDED, f"{RUN}.count", "5", "at (U, R) = (16, 36), there is a gap"),
        (BANDED, f"{RUN}.R", "17", "at (U, R) = (16, 16), there is a gap"),
        (BANDED, f"{RUN}.T", "29", "(H1) fails: s(L∩A) = 29 ≥ T = 29"),
        (BANDED, f"{RUN}.T", "31", "(H2) fails: β = 16 > D − T + 1 = 15"),
        (BANDED, f"{RUN}.T", "61/2", "expected an integer"),
        (BANDED, f"{RUN}.beta", "15", "(H3) fails"),
        (BANDED, f"{RUN}.beta", DELETE, "(H0) fails: T = 30 > D − s(S) = 6"),
        (BANDED, f"{ZONES}.3.runs.1.T", "7", "(H0) fails"),
        (BANDED, f"{ZONES}.3.runs.1.width", "5", "at (U, R) = (16, 45), there is a gap"),
        (BANDED, f"{ZONES}.3.runs.1", DELETE, "at (U, R) = (16, 40), there is a gap"),
        (BANDED, "claims.0.eps", "1/10", "(H3) fails"),
        (BANDED, "claims.0.plan", "items", "expected one of"),
        (BANDED, "claims.0.protocol", "uncapacitated", "expected one of"),
        (BANDED, "claims.0.forms", [], "unknown field"),
        *(
            (BANDED, f"claims.0.{name}", str(int(BANDED["claims"][0][name]) - 1), "claimed")
            for name in ("rank", "depth", "bits")
        ),
        (PAPER, "claims.0.table.delta", "0", "not positive"),
        (PAPER, "claims.0.table.delta", "1/13", "at (U, R) = (2, 2), U is not in [Ũ, (1+δ)Ũ)"),
        (PAPER, "claims.0.table.note", "", "unknown field"),
        (PAPER, f"{ZONES}.0.runs", [], "unknown field"),
        (PAPER, f"{ZONES}.0.l", ["0", "5"], "at (U, R) = (1, 1), there is a gap: no ℓ from 0 to 5"),
        (PAPER, f"{ZONES}.0.l", ["-3", "-2"], "there is a gap"),
        (PAPER, f"{ZONES}.0.l", ["1", "-1"], "there is a gap: no ℓ from 1 to -1"),
        (PAPER, f"{ZONES}.1.k", 9, "U is not in"),
        (PAPER, f"{ZONES}.1.k", 11, "U is not in"),
        (PAPER, f"{ZONES}.1.k", -1, "-1 is negative"),
        (PAPER, "claims.0.eps", "1/3", "(H3) fails"),
        *(
            (GATES, f"claims.0.{name}", str(int(GATES["claims"][0][name]) + 1), "claimed")
            for name in ("rank", "depth", "bits")
        ),
        (GATES, "claims.0.plan", "bits", "unknown field"),
        (GATES, "claims.0.forms", [], "which is not listed"),
        (GATES, "claims.0.forms", [*FORMS, FORMS[0]], "this form is listed twice"),
        (GATES, "claims.0.forms.0.gates", [], "unknown field"),
        (GATES, f"{FORM}.items.0", 5, "from 1 to 4"),
        (GATES, f"{FORM}.items.0", 0, "from 1 to 4"),
        (GATES, f"{FORM}.items.0", 2, "an item is listed twice"),
        (GATES, f"{FORM}.weights.0", "0", "not positive"),
        (GATES, f"{FORM}.weights.0", DELETE, "expected 4 entries"),
        (GATES, f"{FORM}.weights.0", "11", "not those of P + q·Q"),
        (GATES, f"{FORM}.q", "0", "0 is not positive"),
        (GATES, f"{FORM}.q", "2", "not those of P + q·Q"),
        (GATES, f"{FORM}.P", SPLIT, "expected an integer from 0"),
        (GATES, f"{FORM}.gates.0", DELETE, "which is not listed"),
        (GATES, f"{FORM}.gates", FORMS[SPLIT]["gates"] * 2, "a second gate"),
        (GATES, f"{FORM}.gates.0", ["0", ["0"]], "makes the gate constant"),
        (GATES, f"{FORM}.gates.0", ["80", ["55"]], "makes the gate constant"),
        (GATES, f"{FORM}.gates.0", ["36", ["40"]], "Q attains 15, which no v takes"),
        (GATES, f"{FORM}.gates.0", ["36", ["15"]], "Q attains 40"),
        (GATES, f"{FORM}.gates.0", ["36", ["15", "41"]], "Q attains 40"),
        (GATES, f"{FORM}.gates.0", ["36", []], "Q attains 15"),
        (GATES, f"{FORM}.gates.0", ["36", ["40", "15"]], "do not rise"),
        (GATES, f"{FORM}.gates.0", ["36", ["11", "15", "40"]], "do not rise within 12 … 55"),
        (GATES, f"{FORM}.gates.0", ["36", ["15", "40", "56"]], "do not rise"),
        (GATES, f"{FORM}.gates.0", ["36", ["14", "15", "40"]], "needs the gate with t = 14"),
    ],
    ids=lambda value: "" if isinstance(value, dict | list) else None,
)
def test_rejections(document, place, value, words):
    assert words in rejection(changed(document, place, value))


def test_nesting_is_capped(monkeypatch):
    monkeypatch.setattr(circuits, "MAX_LEVELS", 1)
    assert "nested" in rejection(GATES)


def test_a_table_from_elsewhere_passes():
    """One zone for each U and one header for each R, with β as low as (H3) allows."""
    zones = []
    for residual in range(1, 46):
        beta = 1 - residual // 5
        zones.append(
            {
                "U": [str(residual)] * 2,
                "runs": [{"R": "1", "width": "1", "count": "45", "T": "45", "beta": str(beta)}],
            }
        )
    document = changed(
        changed(changed(BANDED, ZONES, zones), "claims.0.rank", "1" + "0" * 12), "claims.0.bits", "99"
    )
    assert "r ≤ 1000000000000 (headers: 2025" in check(document).findings[0].statement
    assert "(H3)" in rejection(changed(document, f"{ZONES}.44.runs.0.beta", "-9"))


def test_a_table_built_with_another_delta_passes_only_if_that_is_smaller(monkeypatch):
    monkeypatch.setattr(headers, "paper_delta", lambda eps: fmpq(1, 15))
    assert check(certificate(INSTANCE, level="schema", protocol="paper")).verdict == "proved"
    monkeypatch.setattr(headers, "paper_delta", lambda eps: fmpq(1, 10))
    with pytest.raises(Exception, match=r"\(U, R\) = .*\(H3\) fails"):
        certificate(INSTANCE, level="schema", protocol="paper")


@given(knapsacks(4), st.sampled_from(["banded", "paper"]), st.sampled_from(["explicit", "gates", "schema"]))
@settings(max_examples=25)
def test_the_checker_recomputes_the_builders_f(instance, protocol, level):
    built = factorization_claim(instance, "1/2", protocol, level)
    document = certificate(instance, protocol=protocol, level=level)
    certified = read_factorization(Node(document["claims"][0]), read_knapsack(Node(document["subject"])))
    rows = list(built.protocol.matrix.rows())
    labels, entries = [row.label for row in rows], [dict(factor_row(built.protocol, row)) for row in rows]
    names = set().union(*entries) if built.leaves is None else {leaf.name for leaf in built.leaves}
    columns = {name: [fraction(row.get(name, 0)) for row in entries] for name in names}
    recomputed = certified.f
    for name in sorted(names):
        assert recomputed.column(name, labels) == columns[name]
        for other in (
            name.replace("/kw", "/kw1"),
            name.replace("0/", "/"),
            name.replace("0/", "1/"),
            name + "0",
        ):
            assert other in names or not any(recomputed.column(other, labels))
    assert {tuple(column) for column in recomputed.columns(labels) if any(column)} == set(
        map(tuple, columns.values())
    )


def test_no_accepted_mutant_is_wrong():
    tried, passed = mutate_certificates.campaign(1500, seed=1)
    assert len(tried) > 40 and passed.total() > 40


@pytest.mark.parametrize(
    ("place", "value"), [("0.width", "11"), ("0.T", "45"), ("1.T", "0"), ("1.width", "1")]
)
def test_the_oracle_sees_a_bad_table(place, value):
    with pytest.raises(Wrong):
        expand(changed(BANDED, f"{ZONES}.3.runs.{place}", value))
