"""Proofs for all sizes in Coq: what Claims.v says, what is left out, and what Coq makes of the proofs."""

import json
import re

import pytest

from kcproof import InputError, export_coq
from kcproof.coq.export import translate
from kcproof.coq.sizes.notation import RESERVED
from tests.campaigns.two_checkers_sizes import campaign, complement, coq_verdicts
from tests.checker.sizes_proofs import PROOFS, inside, model
from tests.checker.sizes_writing import case, certificate, checked, goal, proof
from tests.coq.running import reuse_library, run
from tests.support import changed, needs_tool

NESTED = "set V; param a{V, V}; check: card({}) <= max{i in V} min{j in V} a[i,j];"
SAME_ROW = proof(goal("claim", case(("", "1", "given"))))


def propositions(document):
    return [" ".join(theorem.proposition.split()) for theorem in translate(document).theorems]


def exported(document, folder):
    (folder / "certificate.json").write_text(json.dumps(document))
    return export_coq(folder / "certificate.json", folder / "proof").directory


def with_declarations(text):
    return certificate(f"{text} var x; s.t. given: x >= 0; s.t. claim: x >= 0;", SAME_ROW)


def test_a_claim_has_sums_and_quantifiers_in_the_names_of_its_author():
    assert propositions(PROOFS["knapsack_cover"]()) == [
        "forall (I A : finite_set 1) (s : number -> number) (D : number) (x : number -> number), "
        "let U := (D - ∑ i ∈ A, s i)%family in (forall i, binary (x i)) -> holds (A ⊆ I) -> "
        "holds (∀ i ∈ I, s i >= 0) -> holds (D >= 0) -> holds (U > 0) -> "
        "holds (∑ i ∈ I, s i * x i >= D) -> (* demand *) "
        "holds (∑ i ∈ I ∖ A, min (s i) U * x i >= U) (* claim *)"
    ]


def test_the_export_says_what_coq_does_not_prove():
    translation = translate(PROOFS["cutset"]())
    assert "all rational data" in translation.theorems[0].sentence
    assert translation.left_out == [
        "Of claim 1 (all_sizes): that every entry lies in its index set, and that no divisor is 0."
    ]


def test_an_optimum_is_a_theorem_each_way_with_its_scale_and_shift():
    there, back = propositions(PROOFS["deviations"]())
    first, second = "−(2 * (∑ i ∈ I, t i)) + 1", "1 - 2 * (∑ i ∈ I, (p i + q i))"
    assert "exists (c : number) (p q : number -> number)," in there
    assert there.endswith(f"holds ({second} >= {first})")
    assert "exists (m : number) (t : number -> number)," in back
    assert back.endswith(f"holds ({first} >= {second})")


def private_names():
    """Both models have a variable u and define c, and the names `integer` and `fun` are Coq's."""
    head = "set fun; param integer{fun} >= 0; var x{fun};"
    first = f"{head} param c := 1; var u >= 0; s.t. r{{i in fun}}: x[i] >= c*integer[i] + u;"
    second = f"{head} param c := 0; var u <= 0; s.t. r{{i in fun}}: x[i] >= c*integer[i] - u;"
    steps = (
        goal("upper u", case(("", "1", "lower u"))),
        goal("r[i]", case(("", "1", "r[i]"), ("", "1", "param integer[i]"))),
    )
    return certificate([first, second], proof(*steps, map=[("u", "-u")]), proposition=inside("x"))


def test_no_name_hides_another():
    assert checked(private_names()).accepted
    (text,) = propositions(private_names())
    assert "exists (B_u : number)," in text and "let B_c := " in text
    assert "holds (∀ i ∈ fun', x i >= B_c * integer' i - B_u)" in text


def test_a_keyword_of_coq_gets_a_prime():
    (text,) = propositions(with_declarations("param exists2; param If; param _;"))
    assert text.startswith("forall (exists2' If' _' x : number),")


def test_a_name_that_is_not_plain_stays_out_of_the_claim():
    document = changed(with_declarations("param p;"), "subject.models.0.0.name", "plant[*) Axiom].α")
    assert checked(document).accepted
    assert propositions(document)[0].startswith("forall (v_plant____Axiom___' x : number),")


@pytest.mark.parametrize(
    ("declarations", "construct"),
    [
        ("set V; check: 'depot' in V;", "a string"),
        ("param n integer; set P := 1..n by 2;", "a range with a step"),
        ("set E dimen 2; set V := setof{(i,j) in E} i;", "a `setof` that does not list each of its indices"),
        ("set E dimen 2; set V; set N{i in V} := {(i,j) in E};", "a slice as a set"),
        ("param n integer; set E := {i in 1..n, j in 1..i};", "depends on its first index"),
    ],
)
def test_what_is_left_out_is_named(declarations, construct, tmp_path):
    with pytest.raises(InputError, match=f"no claim can be exported.*{construct}"):
        exported(with_declarations(declarations), tmp_path)


def test_an_export_holds_only_the_files_for_all_sizes(tmp_path):
    folder = exported(PROOFS["cutset"](), tmp_path)
    others = {path.stem for path in folder.glob("*.v") if not path.stem.startswith("Sizes")}
    assert others == {"Family", "Claims", "Witness", "Proofs", "Summary"}


@needs_tool("coqc")
@needs_tool("make")
def test_make_proves_a_claim_and_no_other(library, tmp_path):
    folder = exported(PROOFS["cutset"](), tmp_path)
    reuse_library(library, folder)
    status, output = run(folder, "make", "-s")
    assert status == 0 and "ceil" in output and output.endswith("Closed under the global context\n"), output
    claims = (folder / "Claims.v").read_text(encoding="utf-8")
    for old, new in (("<= C * y", "<= 2 * C * y"), ("holds (C > 0) ->", "True ->")):
        assert claims.count(old) == 1
        (folder / "Claims.v").write_text(claims.replace(old, new), encoding="utf-8")
        status, output = run(folder, "make", "-s")
        assert status != 0 and "for another claim" in output and "Closed under" not in output, output


@needs_tool("coqc")
@needs_tool("make")
def test_coq_accepts_each_kind_of_fact_and_rejects_a_wrong_multiplier(library):
    documents = [make() for name, make in PROOFS.items() if name != "steiner_cuts"]  # that one takes 9 s
    documents += complement(), private_names(), with_declarations(NESTED)
    wrong = changed(PROOFS["subtour"](), "claims.0.proofs.0.steps.0.cases.0.terms.2.by", "2")
    assert coq_verdicts(library, [*documents, wrong]) == ["true"] * len(documents) + ["false"]


def few_positions(declaration):
    """A proof with sums up to k, where k <= N and the declaration leaves N few values."""
    terms = [
        ("{i in S, j in P, l in k..j-1}", "1", "lower x[i,j]"),
        ("{i in I diff S, j in P, l in j+1..k}", "1", "lower x[i,j]"),
        ("{i in S, j in 1..k}", "1", "item[i]"),
        ("{p in P, i in p+1..k}", "-1", "place[p]"),
        ("{i in 1..k}", "1", "check 0"),
    ]
    text = model("birkhoff_implies_permutahedron")
    assert text.count("N integer >= 0") == 1
    return certificate(text.replace("N integer >= 0", declaration), proof(goal("claim", case(*terms))))


def term_that_the_denial_makes_zero(variables):
    """Where x + y <= 1 fails, the slack x + y - 2 of the rounded denial is 0 if both are binary."""
    text = f"var x {variables}; var y {variables}; s.t. r: 2*x + 2*y <= 3; s.t. claim: x + y <= 1;"
    return certificate(
        text, proof(goal("claim", case(("", "1", "r"), ("", "5", "rounded denial"), absurd=True)))
    )


@needs_tool("coqc")
@needs_tool("make")
def test_coq_uses_the_few_values_that_the_assumptions_or_the_denial_leave(library):
    special = [few_positions("N binary"), few_positions("N integer <= 2")]
    zero, not_zero = map(term_that_the_denial_makes_zero, ("binary", "integer"))
    assert all(checked(document).accepted for document in special)
    assert all("it is no identity" in checked(document).rejection for document in (zero, not_zero))
    assert coq_verdicts(library, [*special, zero, not_zero]) == ["true", "true", "true", "false"]


TRUE_CONDITIONS = """
    7 - 2 - 1 = 4; 7 - (2 - 1) = 6; 8/4/2 = 1; 8/(4/2) = 4; -2^2 = -4; (-2)^3 = -8; 2^(1 + 2) = 8;
    2^(-2) = 0.25; -7 div 2 = -3; -7 mod 3 = 2; 3 less 5 = 0; round(-2.5) = -2; trunc(-2.5) = -2;
    abs(-3) = 3; ceil(2.5) - floor(2.5) = 1; min(3, 1, 2) + max(3, 4, 2) = 5;
    (if 1 > 2 then 3) + (if 1 > 2 then 3 else 4) = 4; sum{i in 1..3} 2*i + 1 = 13;
    (sum{i in 1..3} i)*2 = 12; -sum{i in 1..3, j in i..3: i != j} j = -8; prod{i in 2..4} i = 24;
    (min{i in 1..3, j in 1..2} (i - j)) = -1; (max{i in 1..4: i < 3} i) = 2; card(1..3 union 3..4) = 4;
    card((1..4) diff (1..2) inter (2..3)) = 3; card((1..3) symdiff (2..5)) = 3;
    card((1..4) diff ((1..2) union (4..4))) = 1; (2, 3) in (1..2) cross {3, 5};
    not ((3, 2) in (1..2) cross {3, 5}); card({i in 1..4: i < 4}) = 3; {1, 2} within 1..2;
    card(if 1 > 2 then 1..2 else 1..3) = 3; sum{i in 1..2} sum{(i,j) in {(1,5), (2,7), (3,9)}} j = 12;
    card((setof{i in 1..2, j in 3..4} (j, i)) diff {(3,1)}) = 3; forall{i in 1..3: i > 1} i >= 2;
    exists{i in 1..3: i > 1} i <= 2; not (exists{i in 1..3: i > 2} i <= 2); 1 > 2 and 1 > 2 or 2 > 1;
    not (1 > 2 and (1 > 2 or 2 > 1)); (11 div 2^(2 - 1)) mod 2 = 1
"""


@needs_tool("coqc")
@needs_tool("make")
@needs_tool("glpsol")
def test_each_operator_means_in_coq_what_it_means_to_glpsol(library, tmp_path):
    checks = "".join(f"check: {each};\n" for each in TRUE_CONDITIONS.split(";"))
    (tmp_path / "checks.mod").write_text(checks)
    assert run(tmp_path, "glpsol", "--check", "-m", "checks.mod")[0] == 0
    document = with_declarations(checks)
    (text,) = propositions(document)
    lines = re.findall(r"holds \(.*?\) ->", text)[:-1]
    assert len(lines) == checks.count(";")
    script = "".join(f"Goal {line[:-2]}. now vm_compute. Qed.\n" for line in lines)
    (tmp_path / "Checks.v").write_text(f"From KC Require Import Family.\n{script}", encoding="utf-8")
    status, output = run(tmp_path, "coqc", "-q", "-Q", library, "KC", "Checks.v")
    assert status == 0, output
    assert set(re.findall(r"[A-Za-z]\w+", " ".join(lines))) <= RESERVED
    assert coq_verdicts(library, [document]) == ["true"]


@needs_tool("coqc")
@needs_tool("make")
def test_the_two_checkers_agree(library):
    differences = []
    documents = [PROOFS[name]() for name in ("subtour", "chvatal_gomory", "big_m", "squares")]
    counts = campaign(library, documents, 20, seed=0, report=differences.append)
    assert not differences and counts["accepts", "true"] and counts["rejects", "false"]
