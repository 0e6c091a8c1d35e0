"""The steps of a proof for all sizes: what each fact and definition says, and where it may be used."""

import pytest

from tests.campaigns.mutation import slots
from tests.checker.sizes_small import document, fault, one, that
from tests.checker.sizes_writing import case, certificate, goal, lemma, proof
from tests.support import DELETE, changed, check, rejection


def citing(holds, *facts, **fields):
    """The lemma whose slack is the sum of the slacks of these facts."""
    return one(holds, *(("", "1", fact) for fact in facts), **fields)


# In a model with these statements, and where this holds, the fact has the slack of the comparison.
SLACKS = [
    ("s.t. row: a <= w;", "", "row", "w >= a"),
    ("s.t. row: a <= w <= b;", "", "row", "w >= a"),
    ("s.t. row: a <= w <= b;", "", "row.1", "b >= w"),
    ("s.t. row: w = a;", "", "row", "w = a"),
    ("s.t. row{i in V, j in V: i < j}: f[i,j] >= i;", "a in V and a < r", "row[a,r]", "f[a,r] >= a"),
    ("s.t. row{i in V}: y[i] = 0 ==> w <= i;", "y[r] = 0", "row[r]", "w <= r"),
    ("s.t. row: w <= a or w >= b;", "", "row", "(if w <= a or w >= b then 1) = 1"),
    ("var v >= a, <= b;", "", "lower v", "v >= a"),
    ("var v >= a, <= b;", "", "upper v", "v <= b"),
    ("var v binary;", "", "lower v", "v >= 0"),
    ("var v binary;", "", "upper v", "v <= 1"),
    ("var v binary, <= a;", "", "upper v.1", "v <= a"),
    ("var v{K, (i,j) in A} >= i - j;", "a in K and (b,c) in A", "lower v[a,b,c]", "v[a,b,c] >= b - c"),
    ("var v{K, A} >= 0;", "c in K and (a,b) in A", "lower v[c,a,b]", "v[c,a,b] >= 0"),
    ("var v{(r,j) in A} >= j;", "(r,b) in A", "lower v[b]", "v[b] >= b"),
    ("var v{A, K} >= 0;", "(a,b) in A and c in K", "lower v[a,b,c]", "v[a,b,c] >= 0"),
    ("param g >= a, <= b;", "", "param g.1", "g <= b"),
    ("param g binary >= a;", "", "param g.1", "g >= 0"),
    ("param g binary >= a;", "", "param g.2", "g <= 1"),
    ("param g{V} != a;", "", "param g[r]", "(if g[r] != a then 1) = 1"),
    ("param g{V} in K union V;", "", "param g[r]", "(if g[r] in K union V then 1) = 1"),
    ("check a >= 0; check b <= c;", "", "check 1", "c >= b"),
    ("check a >= 0 and b <= c;", "", "check 0.1", "c >= b"),
    (
        "check{i in V: i > a}: forall{j in K: j > b} i <= j;",
        "r > a and c in K and c > b",
        "check 0[r,c]",
        "r <= c",
    ),
    ("check: exists{i in V} e[i] >= 0;", "", "check 0", "(if exists{i in V} e[i] >= 0 then 1) = 1"),
    ("check V within K;", "", "check 0[r]", "(if r in K then 1) = 1"),
    (
        "check{K}: A within V cross V;",
        "c in K and (a,b) in A",
        "check 0[c,a,b]",
        "(if a in V and b in V then 1) = 1",
    ),
    ("check A within {};", "(a,b) in A", "check 0[a,b]", "0 = 1"),
    ("check{i in V}: e[i] >= a;", "", "truth check 0[r]", "(if e[r] >= a then 1) = 1"),
    ("check m < n;", "", "rounded check 0", "m <= n - 1"),
    ("check m > n;", "", "rounded check 0", "m >= n + 1"),
    ("", "a < b", "test a < b", "a <= b"),
    ("", "", "square a - b", "a*a + b*b >= 2*a*b"),
    ("", "a != 0", "inverse a", "a*(1/a) = 1"),
    ("", "", "above floor(a)", "floor(a) <= a"),
    ("", "", "below floor(a)", "floor(a) >= a - 1"),
    ("", "", "above ceil(a)", "ceil(a) <= a + 1"),
    ("", "", "below ceil(a)", "ceil(a) >= a"),
    ("", "b > 0", "above floor(a/b)", "b*floor(a/b) <= a"),
    ("", "b > 0", "below floor(a/b)", "b*floor(a/b) >= a - b"),
    ("", "b > 0", "above ceil(a/b)", "b*ceil(a/b) <= a + b"),
    ("", "b > 0", "below ceil(a/b)", "b*ceil(a/b) >= a"),
    ("", "a in V", "above min{i in V} e[i] @ a", "min{i in V} e[i] <= e[a]"),
    ("", "a in V", "below max{i in V} e[i] @ a", "max{i in V} e[i] >= e[a]"),
]


@pytest.mark.parametrize(("given", "where", "fact", "comparison"), SLACKS)
def test_a_fact_has_its_slack(given, where, fact, comparison):
    assert fault(citing(comparison, fact, over=where), given=given) is None
    assert "no identity" in fault(citing(f"{comparison} + 1", fact, over=where), given=given)


# Outside its domain the fact is 0, so the first comparison needs no domain and the second is false.
@pytest.mark.parametrize(
    ("given", "fact", "guarded", "bare"),
    [
        ("s.t. row{i in V}: w >= i;", "row[a]", "(if a in V then w - a) >= 0", "w >= a"),
        ("var v binary; s.t. row: v = 1 ==> w <= a;", "row", "v*(a - w) >= 0", "w <= a"),
        (
            "check{i in V: i > a}: forall{j in K: j > b} c >= 0;",
            "check 0[r,c]",
            "(if r > a and c in K and c > b then c) >= 0",
            "c >= 0",
        ),
        ("", "test a >= b", "max(a - b, 0) >= 0", "a >= b"),
        ("", "inverse a", "(if a != 0 then a*(1/a) - 1) = 0", "a >= 1"),
        ("", "above floor(a/b)", "(if b > 0 then a - b*floor(a/b)) >= 0", "a >= 0"),
    ],
)
def test_a_fact_is_nothing_outside_its_domain(given, fact, guarded, bare):
    assert fault(citing(guarded, fact), given=given) is None
    assert "no identity" in fault(citing(bare, fact), given=given)


@pytest.mark.parametrize(
    ("fact", "strict"),
    [
        ("above floor(a)", False),
        ("below floor(a)", True),
        ("above ceil(a)", True),
        ("below ceil(a)", False),
        ("square a", False),
        ("rounded below floor(n)", False),
        ("truth below floor(a)", False),
    ],
)
def test_only_a_strict_fact_is_a_scale(fact, strict):
    found = fault(one("0 <= 0", scale=[fact]))
    assert found is None if strict else "not strict" in found


def test_a_scale_multiplies_the_slack():
    scaled = {"given": "s.t. row: p*w <= p;"}
    assert fault(citing("w <= 1", "row", scale=["param p"]), **scaled) is None
    assert "no identity" in fault(citing("w <= 1", "row"), **scaled)
    assert "no identity" in fault(citing("w <= 1", "row", scale=["param p", "param p"]), **scaled)
    assert fault(one("0 <= 0", scale=["test a > 0"], over="a > 1")) is None
    assert "not shown to hold" in fault(one("0 <= 0", scale=["test a > 0"], over="a >= 0"))


@pytest.mark.parametrize(
    ("holds", "contradiction", "weaker"),
    [
        ("n >= 0", "n > -1", "n >= -1"),
        ("n <= 0", "n < 1", "n <= 1"),
    ],
)
def test_the_denial_of_a_weak_lemma_is_strict(holds, contradiction, weaker):
    step = lambda test: citing(holds, "rounded denial", f"rounded test {test}", absurd=True, over=test)  # noqa: E731
    assert fault(step(contradiction)) is None
    assert "only a strict fact" in fault(step(weaker))


@pytest.mark.parametrize(("holds", "test"), [("n > 0", "n >= 1"), ("n < 0", "n <= -1")])
def test_the_denial_of_a_strict_lemma_is_weak(holds, test):
    assert fault(citing(holds, "denial", f"test {test}", absurd=True, over=test)) is None
    assert "only a strict fact" in fault(citing(holds, "rounded denial", absurd=True))


def test_the_denial_is_at_the_indices_of_its_step():
    over = "{i in V, j in V: z[i] > j and j in 0..T}"
    assert (
        fault(citing("z[i] >= j + 1", "rounded denial", "rounded test z[i] > j", absurd=True, over=over))
        is None
    )


@pytest.mark.parametrize(
    ("given", "step"),
    [
        ("check a in 0..T;", citing("0 <= 0", "rounded test a > a")),
        ("check a in 0..T;", one("0 <= 0", ("", "0", "rounded test a > 0"))),
        ("", one("0 <= 0", ("", "0", "rounded test a > 0"), over="a in 0..T")),
        ("", one("0 <= 0", ("a in 0..T", "0", "rounded test a > 0"))),
        ("check{t in 0..T}: t > n;", one("0 <= 0", ("", "0", "rounded check 0[a]"))),
    ],
)
def test_a_slack_is_whole_by_what_is_known_where_it_is_cited(given, step):
    assert fault(step, given=given) is None


def test_the_truth_of_a_rounded_fact_needs_a_whole_slack():
    assert "not visibly whole" in fault(one("0 <= 0", ("", "0", "truth rounded test a > 0")))


def test_a_multiplier_exists_where_its_term_does():
    given = "s.t. row: w = 0; s.t. each{V}: w = 0;"
    for step in (
        one("0 = 0", ("", "0*e[a]", "row"), over="a in V"),
        one("0 = 0", ("a in V", "0*e[a]", "row")),
        one("0 = 0", ("", "0*e[a]", "each[a]")),
    ):
        assert fault(step, given=given) is None
    assert "may lie outside" in fault(one("0 = 0", ("", "0*e[a]", "row")), given=given)


def test_one_equation_among_its_facts_frees_the_sign_of_a_term():
    given = "var v; s.t. row: v = 0;"
    assert fault(one("a*v*w = 0", ("", "a", "row", "lower w")), given=given) is None
    assert fault(one("a*v*w >= 0", ("", "a", "lower w", "row")), given=given) is None
    assert "expected an exact number" in fault(one("a*w*w >= 0", ("", "a", "lower w", "lower w")))


def test_an_equation_is_proved_on_both_sides():
    given = "s.t. row: w <= 0;"
    below, above = case(("", "1", "row"), side="<="), case(("", "1", "lower w"), side=">=")
    assert fault(lemma("", "w = 0", below, above), given=given) is None
    assert "for >=" in fault(lemma("", "w = 0", below), given=given)
    assert "for <=" in fault(lemma("", "w = 0", above), given=given)
    assert "unknown field 'side'" in fault(lemma("", "w <= 0", above))
    assert fault(citing("a = 0", "row", "lower w", absurd=True), given="s.t. row: w <= -1;") is None


def test_an_absurd_case_comes_to_minus_one():
    assert fault(citing("a >= 0", "row", "lower w", absurd=True), given="s.t. row: w <= -1;") is None
    assert "no identity" in fault(citing("a >= 0", "row", "lower w", absurd=True), given="s.t. row: w <= 0;")
    assert "no identity" in fault(one("a >= 0", ("", "1"), absurd=True))
    assert fault(citing("w >= 0", "lower w", absurd=False)) is None


def test_each_case_is_an_identity_where_it_holds():
    cases = case(("", "1", "test a >= 0"), when="a >= 0"), case(("", "1", "test a <= 0"), when="a < 0")
    assert fault(lemma("", "abs(a) >= 0", *cases)) is None
    assert "cases[1]: it is no identity" in fault(lemma("", "a >= 0", *cases))
    assert fault(lemma("a > 0", "a >= 0", cases[0])) is None
    assert fault(lemma("{i in V}", "0 <= 0", case(when="e[i] > 0")), given="check{i in V}: e[i] > 1;") is None


def test_a_lemma_is_cited_within_its_domain():
    first, second = citing("w >= 0", "lower w"), citing("i >= 0", "test i >= 0", over="{i in V: i >= 0}")
    assert fault(first, second, citing("a >= 0", "step 1[a]", over="a in V and a >= 0")) is None
    assert "no identity" in fault(first, second, citing("a >= 0", "step 1[a]", over="a in V"))


LEAST = [("least", "g h", "{k in K}", "{(i,j) in A}", "i - j")]
AMONG = "(g[c],h[c]) in A"


def test_the_least_member_is_a_member_and_is_least():
    def shown(condition, where="c in K and (a,b) in A"):
        return fault(that(condition, ("", "1", "least g[c,a,b]"), over=where), define=LEAST)

    assert shown(f"{AMONG} and g[c] - h[c] <= a - b") is None
    assert "no identity" in shown(f"{AMONG} and g[c] - h[c] < a - b")
    assert "no identity" in shown(f"{AMONG} and g[c] - h[c] <= a - b", "c in K")
    assert "not defined as `least`" in fault(citing("0 = 0", "least h[c,a,b]"), define=LEAST)


def test_the_least_member_attains_the_extremum_if_it_is_a_member():
    holds = "g[c] - h[c] = min{(i,j) in A} (i - j)"
    assert fault(citing(holds, "attained g[c]", over=f"c in K and {AMONG}"), define=LEAST) is None
    assert "no identity" in fault(citing(holds, "attained g[c]", over="c in K"), define=LEAST)
    greatest = [("least", "g", "", "{i in V}", "-i")]
    assert fault(citing("g = max{i in V} i", "attained g", over="g in V"), define=greatest) is None


def test_a_member_is_chosen_by_a_constant():
    define = [("least", "g", "", "{i in V}", "0")]
    assert fault(that("g in V", ("", "1", "least g[a]"), over="a in V"), define=define) is None
    assert "no identity" in fault(that("g in V"), define=define)
    assert "no identity" in fault(one("floor(g) = g"), define=define)


@pytest.mark.parametrize(
    ("where", "true", "false"),
    [
        ("", "g >= 0", "g >= 1"),
        ("", "g <= 2^T - 1", "g <= 2^T - 2"),
        ("", "floor(g) = g", "floor(g/2) = g/2"),
        ("n in 0..T-1", "(g div 2^n) mod 2 = (if 2*n < T then 1)", "(g div 2^n) mod 2 = 1"),
        (
            "n in 0..T",
            "n = T or floor(g / 2^n) mod 2 = (if 2*n < T then 1)",
            "floor(g / 2^n) mod 2 = (if 2*n < T then 1)",
        ),
        (
            "n in -1..T-1",
            "n < 0 or (g div 2^n) mod 2 = (if 2*n < T then 1)",
            "(g div 2^n) mod 2 = (if 2*n < T then 1)",
        ),
        (
            "n in 0..T-1",
            "((g + 0) div 2^n) mod 2 = (if 2*n < T then 1)",
            "((2*g) div 2^n) mod 2 = (if 2*n < T then 1)",
        ),
    ],
)
def test_a_subset_is_the_number_with_its_bits(where, true, false):
    define = [("subset", "g", "", "T", "b < T/2")]
    assert fault(that(true, over=where), define=define) is None
    assert "no identity" in fault(that(false, over=where), define=define)


def test_a_subset_may_have_subscripts():
    define = [("subset", "g", "{i in V}", "2", "b > i")]
    assert fault(one("(g[r] div 2^1) mod 2 = (if r < 1 then 1)"), define=define) is None


@pytest.mark.parametrize(("bits", "is_natural"), [("0", True), ("T", True), ("n", False), ("q", False)])
def test_the_number_of_bits_is_whole_and_not_negative(bits, is_natural):
    found = fault(define=[("subset", "g", "", bits, "0 = 0")])
    assert found is None if is_natural else "whole number >= 0" in found


def test_a_definition_is_an_abbreviation():
    define = [("set", "S", "{k in K}", "{i in V: i > k}"), ("param", "g", "{k in K}", "card(S[k])")]
    assert fault(one("g[k] = sum{i in V: i > k} 1", over="{k in K}"), define=define) is None
    assert "may lie outside" in fault(define=[("set", "S", "", "N[a]")])


def every_kind_of_object():
    first = "set I; param g{I} > 0; check 0 <= 1; var x >= 0; s.t. r: x = 1; minimize f: x;"
    second = "var v >= 0; minimize f: v;"
    define = [
        ("param", "h", "{i in I}", "1"),
        ("set", "S", "", "I"),
        ("least", "e", "", "{i in I}", "0"),
        ("subset", "c", "", "1", "b > 0"),
    ]
    facts = ["denial", "truth r", "rounded test 1 > 0", "square x", "inverse x", "above floor(x)", "step 0"]
    facts += ["check 0", "param g[1]", "least e[1]", "attained e", "lower x"]
    there = proof(
        goal("lower v", case(("", "1", "lower x"))),
        lemma("", "0 <= 0", case(*(("", "0", fact) for fact in facts))),
        goal("objective", case()),
        define=define,
        map=[("v", "x")],
    )
    return certificate(
        [first, second], there, proof(), proposition={"kind": "optimum", "scale": "1", "shift": "0"}
    )


def test_no_object_of_a_proof_has_an_unknown_field():
    whole = every_kind_of_object()
    assert "proofs[1]" in rejection(whole)
    objects = [container[key] for _, container, key in slots(whole) if isinstance(container[key], dict)]
    for each in (each for each in objects if each is not whole["claims"][0]["proofs"][1]):
        each["extra"] = "1"
        assert "'extra'" in rejection(whole), each
        del each["extra"]


FIRST = "claims.0.proofs.0"
FACTS = f"{FIRST}.steps.1.cases.0.terms.{{}}.facts.0"


@pytest.mark.parametrize(
    ("place", "value", "cause"),
    [
        (f"{FIRST}.define.0.name", "h.k", "expected a name"),
        (f"{FIRST}.define.0.is", DELETE, "'is' is missing"),
        (f"{FIRST}.define.0.type", "integer", "expected one of"),
        (f"{FIRST}.define.0.is", ["param", "h", "1"], "cannot use itself"),
        (f"{FIRST}.define.0.meets", [[">=", "2"]], "unknown field 'meets'"),
        (f"{FIRST}.define.1.within", [], "unknown field 'within'"),
        (f"{FIRST}.define.0.name", "v", "'v' is in use"),
        (f"{FIRST}.define.0.is", ["var", "v"], "no var 'v'"),
        (f"{FIRST}.steps.2.goal.objective", False, "expected true"),
        (f"{FIRST}.steps.2.goal", {}, "expected one of the fields"),
        (f"{FIRST}.steps.0.goal.part", 1, "no such goal"),
        (FACTS.format(0) + ".denial", False, "has no denial"),
        (FACTS.format(6) + ".at", ["1"], "expected 0 entries"),
        (FACTS.format(8) + ".at", DELETE, "'at' is missing"),
        (FACTS.format(8) + ".part", 1, "from 0 to 0"),
        (FACTS.format(8) + ".outer", True, "the outer model has no parameter"),
        (FACTS.format(7) + ".outer", True, "has no check"),
        (FACTS.format(11) + ".outer", True, "unknown field 'outer'"),
        (FACTS.format(1) + ".truth.outer", True, "unknown field 'outer'"),
        (FACTS.format(11), {"lower": "r"}, "has no variable"),
        (FACTS.format(11), {"upper": "g"}, "has no variable"),
        (FACTS.format(11), {"param": "x"}, "has no parameter"),
        (FACTS.format(11), {"param": "r"}, "has no parameter"),
        (FACTS.format(11), {"row": "g"}, "has no row"),
        (FACTS.format(11), {"lower": "v"}, "has no variable"),
        (FACTS.format(11), {"above": ["abs", "1"]}, "no bound above"),
        (FACTS.format(11), {}, "expected one of the fields"),
    ],
)
def test_a_faulty_field_is_rejected(place, value, cause):
    assert cause in rejection(changed(every_kind_of_object(), place, value))


def test_a_fact_is_of_the_inner_model_unless_it_says_otherwise():
    assert "proofs[1]" in rejection(changed(every_kind_of_object(), FACTS.format(7) + ".outer", False))


def test_a_lemma_may_speak_of_variables_and_be_stated_for_a_condition_alone():
    assert check(document(citing("w*w >= 0", "square w", over="w > 1"))).verdict == "proved"


def test_a_power_that_is_not_whole_is_an_unknown():
    """Only the facts of a proof can have one, since a lemma must be defined."""
    assert "no identity" in fault(citing("a*a >= 0", "square a^0.5"))


@pytest.mark.parametrize(
    ("cause", "step"),
    [
        ("strict lemma needs `absurd`", citing("w > 0", "lower w")),
        ("proves only one side", citing("w = 0", "lower w")),
        ("has no denial", citing("w = 0", "denial", absurd=True)),
        ("no earlier step", citing("1 <= 0", "step 0")),
        ("has no such bound", citing("w <= 0", "upper w")),
        ("other than !=", one("a != 0")),
        ("no bound above this", citing("0 <= 0", "above max{i in V} i @ a")),
        ("needs slots", one("0 <= 0", over="{V}")),
        ("may lie outside", one("e[a] = e[a]")),
    ],
)
def test_a_faulty_step_is_rejected(cause, step):
    assert cause in fault(step)
