"""The search for proofs for all sizes. The checker judges each proof.

`python -m tests.benchmarks.families sizes natural open papers` runs all the examples.
"""

import pytest

from kcproof import prove_valid
from kcproof.certificate.checked import seal
from kcproof.claims.sizes.proving import prove_for_all_sizes
from kcproof.claims.sizes.worlds import World
from kcproof.formats.mathprog.families import read_family
from kcproof.formats.text import Text
from kcproof.model.deadline import Deadline
from tests.support import ROOT

FAMILIES = ROOT / "certificates" / "families"
NOTATION = sorted((ROOT / "tests" / "fixtures" / "sizes_notation").glob("*.mod"))
COVER = "set I; param a{I} >= 0; var x{I} binary;"


def subject_of(*models, **proposition):
    sources = (FAMILIES / m if str(m).endswith(".mod") else Text("model.mod", m) for m in models)
    family = read_family(*sources)
    return family.subject(proposition or {"kind": "valid", "rows": family.named("row", "claim*", "--rows")})


def proofs_of(*models, **proposition):
    subject = subject_of(*models, **proposition)
    claim = prove_for_all_sizes(subject)
    assert isinstance(claim, dict), claim
    assert seal(subject, [claim]).check.verdict == "proved"
    return claim["proofs"]


def cited(step):
    facts = (fact for case in step["cases"] for term in case["terms"] for fact in term["facts"])
    return [name for fact in facts for name in fact.values() if isinstance(name, str)]


@pytest.mark.parametrize("path", NOTATION, ids=lambda path: path.stem)
def test_a_model_is_read_as_its_author_wrote_it(path):
    proofs_of(path)


@pytest.mark.parametrize(
    "name",
    [
        "natural/flow_cover",  # a choice of an item
        "natural/chvatal_gomory",  # the rounded denial
        "natural/steiner_cuts",  # a row over all subsets
        "papers/mixed_integer_rounding",  # a split that the model does not write, and a denominator
    ],
)
def test_each_kind_of_argument_is_found(name):
    proofs_of(f"{name}.mod")


def test_the_subtour_proof_is_the_one_in_the_textbooks():
    ((step,),) = (proof["steps"] for proof in proofs_of("sizes/atsp_mcf_implies_subtour.mod"))
    assert sorted(cited(step)) in (["enter", "f", "flow", "link"], ["f", "flow", "leave", "link"])


def test_a_lemma_about_one_bin_is_found_without_help():
    ((lemma, goal),) = (proof["steps"] for proof in proofs_of("papers/large_items.mod"))
    assert "lemma" in lemma and "fit" in cited(lemma) and cited(goal) == ["pack"]


def test_an_earlier_claim_serves_as_a_lemma():
    (proof,) = proofs_of("natural/colouring_clique_restated.mod")
    assert any("step" in fact for term in proof["steps"][-1]["cases"][0]["terms"] for fact in term["facts"])


def test_a_map_with_a_sum_is_found():
    models = [f"sizes/atsp_mcf_inside_scf.{side}.mod" for side in "ab"]
    (proof,) = proofs_of(*models, kind="inside", keep=["x"], integer=False)
    assert [line["var"] for line in proof["map"]] == ["g"]


def test_a_given_map_is_used_even_if_it_is_wrong():
    models = "set I; var x{I};", "set I; var x{I}; var total; s.t. adds: total = sum{i in I} x[i];"
    subject = subject_of(*models, kind="inside", keep=["x"], integer=False)
    assert isinstance(prove_for_all_sizes(subject), dict)
    reason = prove_for_all_sizes(subject, {"forward": [{"name": "total", "is": "0"}]})
    assert "no proof was found of the row adds" in reason


def test_the_same_optimum_has_a_map_each_way():
    models = "papers/deviations_bounded.mod", "papers/deviations_split.mod"
    proofs = proofs_of(*models, kind="optimum", scale="1", shift="0")
    assert [{line["var"] for line in proof["map"]} for proof in proofs] == [
        {"beta", "over", "under"},
        {"beta", "t"},
    ]


def test_a_maximum_may_face_a_minimum():
    first = COVER + "maximize value: sum{i in I} a[i]*x[i];"
    second = COVER.replace("x{", "y{") + "minimize loss: 3 - 2*sum{i in I} a[i]*(1 - y[i]);"
    proofs_of(first, second, kind="optimum", scale="2", shift="3")


def test_a_map_that_is_not_whole_is_not_offered():
    whole, halved = (
        "set I; var x{I} integer;",
        "set I; var x{I} integer; var h{I} integer; s.t. r{i in I}: 2*h[i] = x[i];",
    )
    assert proofs_of(whole, halved, kind="inside", keep=["x"], integer=False)
    reason = prove_for_all_sizes(subject_of(whole, halved, kind="inside", keep=["x"], integer=True))
    assert "the integer mark of h" in reason


@pytest.mark.parametrize("pairs", [":= {} union E", ":= if card(I) > 0 then {} else E", "dimen 2 := {}"])
def test_the_empty_set_fits_a_set_of_pairs(pairs):
    sets = f"set E within I cross I; set F {pairs}; param c{{F, k in I}} := a[k];"
    proofs_of(COVER + sets + "s.t. claim{(i,j) in F, k in I}: c[i,j,k] * x[k] <= a[k];")


def test_the_search_ends_on_a_false_claim():
    assert "no proof was found of the row claim" in prove_for_all_sizes(
        subject_of("natural/false_radius_empty.mod")
    )


def test_what_is_outside_is_named_with_a_way_round_it():
    model = """param T integer >= 1; param d{1..T} >= 0; param D{t in 1..T} := d[t] + (if t > 1 then D[t-1]);
    var x{t in 1..T} >= D[t]; s.t. claim{t in 1..T}: x[t] >= 0;"""
    assert "D is defined by a recurrence; write it as a sum" in prove_for_all_sizes(subject_of(model))


def test_a_construct_that_the_search_knows_nothing_of_is_named():
    model = "set I; param p{I} >= 0; var x >= prod{i in I} p[i]; s.t. claim: x >= 0;"
    assert "knows nothing of `prod`" in prove_for_all_sizes(subject_of(model))


def test_the_search_obeys_its_deadline():
    assert "time limit" in prove_for_all_sizes(subject_of("papers/comb.mod"), deadline=Deadline(0, 1))


def test_the_deadline_stops_the_listing_of_the_worlds_of_many_indices(monkeypatch):
    named, naming = [], World.naming
    monkeypatch.setattr(
        World, "naming", lambda *given, **options: named.append(1) or naming(*given, **options)
    )
    monkeypatch.setattr(Deadline, "passed", property(lambda _: len(named) > 20))
    domain, total = ", ".join(f"{i} in I" for i in "ijklmnp"), " + ".join(f"x[{i}]" for i in "ijklmnp")
    model = f"{COVER} s.t. claim{{{domain}}}: {total} <= 7;"
    assert "time limit" in prove_for_all_sizes(subject_of(model))
    assert len(named) == 21


def test_the_command_proves_the_knapsack_cover_inequalities():
    result = prove_valid(FAMILIES / "natural" / "knapsack_cover.mod", rows="claim", time_limit=600)
    assert (result.verdict, result.scope) == ("proved", "sizes")
