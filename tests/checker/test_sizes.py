"""Proofs for all sizes: what is accepted holds on instances, and each condition has a rejection."""

import copy
import random

import pytest

from kcproof.checker.budget import Budget, PastLimit, charged_to
from tests.checker.sizes_expressions import fixed, require_value_kept
from tests.checker.sizes_oracle import replay
from tests.checker.sizes_proofs import PROOFS, inside
from tests.checker.sizes_writing import case, certificate, checked, goal, lemma, proof
from tests.support import fits_schema

DATA = """
param T integer >= 0; param L integer; param U; set P := 1..T; set S within P;
param d{0..T} >= 0; param l in P; set V; set W within V; set A within V cross V;
param r symbolic in V; param o{W} symbolic in V; param b{V} binary;
var x{0..T} >= 0; var y{P} binary; var f{V, V}; var z{V} integer; var w;
s.t. cap{t in P}: x[t] <= d[t]*y[t]; s.t. fix: w = 1; s.t. claim: 0 <= 1;
"""
TRIVIAL = goal("claim", case(("", "1")))


def rejection(document):
    result = checked(document)
    assert not result.accepted and result.limit is None
    return result.rejection


def with_steps(*steps, model=DATA, **more):
    return certificate(model, proof(*steps, TRIVIAL, **more))


@pytest.mark.parametrize("name", PROOFS)
def test_a_proof_is_accepted_and_is_an_identity_on_instances(name):
    result = checked(PROOFS[name]())
    assert result.verdict == "proved", result.rejection
    assert replay(PROOFS[name](), random.Random(1), (0, 1, 2, 3, 3)) > 0
    assert fits_schema(PROOFS[name]())


def test_rewriting_keeps_the_value_of_random_expressions():
    subject, family = fixed()
    finished = 0
    for seed in range(60):
        try:
            with charged_to(Budget(40_000)):
                require_value_kept(subject, family, random.Random(seed), 2)
            finished += 1
        except PastLimit:
            continue
    assert finished > 40


# Each left side equals the first right side at every size. It differs from the second at some size.
IDENTITIES = [
    ("sum{t in P} (x[t] - x[t-1])", "x[T] - x[0]", "x[T]"),
    ("sum{t in 2..T} (x[t] - x[t-2])", "x[T] + x[T-1] - x[1] - x[0]", "x[T] - x[0]"),
    ("sum{t in P} x[T - t]", "sum{t in 0..T-1} x[t]", "sum{t in P} x[t]"),
    (
        "sum{t in P: t > l - L and t <= l} x[t]",
        "sum{t in max(1, l-L+1)..l} x[t]",
        "sum{t in max(1, l-L)..l} x[t]",
    ),
    ("card(1..L)", "max(L, 0)", "L"),
    ("sum{s in P, t in s..T} 1", "T*(T + 1)/2", "T*(T - 1)/2"),
    ("sum{t in P: t != l} t^2", "T*(T + 1)*(2*T + 1)/6 - l^2", "T*(T + 1)*(2*T + 1)/6"),
    ("sum{t in P: t < U} x[t]", "sum{t in P: not (t >= U)} x[t]", "sum{t in P: t <= U - 1} x[t]"),
    ("sum{t in P: 2*t <= 2*l + 1} x[t]", "sum{t in 1..l} x[t]", "sum{t in 1..l-1} x[t]"),
    (
        "sum{i in V, j in V: i < j} (f[i,j] + f[j,i])",
        "sum{i in V, j in V: i != j} f[i,j]",
        "sum{i in V, j in V} f[i,j]",
    ),
    (
        "sum{i in V, j in V: i < j} 2*b[i]*b[j]",
        "(sum{i in V} b[i])^2 - sum{i in V} b[i]",
        "(sum{i in V} b[i])^2",
    ),
    (
        "sum{i in V, j in V: i < j} 2*z[i]*z[j]",
        "(sum{i in V} z[i])^2 - sum{i in V} z[i]^2",
        "(sum{i in V} z[i])^2 - sum{i in V} z[i]",
    ),
    (
        "sum{i in V, j in V: i < j} f[i,j]",
        "sum{i in V, j in V: i > j} f[j,i]",
        "sum{i in V, j in V: i > j} f[i,j]",
    ),
    ("card(W union {r})", "card(W) + (if r not in W then 1)", "card(W) + 1"),
    ("card(W symdiff V)", "card(V) - card(W)", "card(V)"),
    ("card(setof{(i,j) in A} (j,i))", "card(A)", "card(V)"),
    (
        "sum{(i,j) in A union setof{(p,q) in A} (q,p)} 1",
        "2*card(A) - sum{(i,j) in A: (j,i) in A} 1",
        "2*card(A)",
    ),
    ("card(setof{(i,j) in A} i)", "sum{i in V: exists{(i,j) in A} 1 = 1} 1", "card(A)"),
    ("sum{k in W, i in V: i = o[k]} z[i]", "sum{k in W} z[o[k]]", "sum{k in W} z[k]"),
    ("card({'a', 'b', 'a'})", "2", "3"),
    ("card({l, T})", "if l = T then 1 else 2", "2"),
    ("min(U, L) + max(U, L)", "U + L", "2*U"),
    (
        "sum{t in P} min(d[t], U)",
        "sum{t in P: d[t] < U} d[t] + sum{t in P: d[t] >= U} U",
        "sum{t in P: d[t] < U} d[t] + sum{t in P: d[t] > U} U",
    ),
    ("sum{t in P} abs(d[t])", "sum{t in P} d[t]", "sum{t in P: d[t] > 1} d[t]"),
    ("floor(L) + ceil(-U)", "L - floor(U)", "L - ceil(U)"),
    ("sum{t in P} x[t mod T + 1]", "sum{t in P} x[t]", "sum{t in P} x[t-1]"),
    ("max{t in 1..l} d[t]", "max{s in 1..l} d[s]", "max{s in 1..T} d[s]"),
    ("if W within V then 1", "1", "if V within W then 1"),
    (
        "if forall{t in S} y[t] = 1 then 1",
        "if not exists{t in S} y[t] = 0 then 1",
        "if exists{t in S} y[t] = 1 then 1",
    ),
]


@pytest.mark.parametrize(("left", "equal", "other"), IDENTITIES)
def test_an_identity_is_accepted_and_its_near_miss_is_not(left, equal, other):
    true, false = (with_steps(lemma("", f"({left}) = ({right})", case())) for right in (equal, other))
    assert checked(true).rejection is None
    assert "no identity" in rejection(false)


@pytest.mark.parametrize("op", ["prod", "min", "max"])
def test_a_sum_in_a_slot_may_use_the_name_of_the_index_beside_it(op):
    def comparing(*bodies):
        left, right = (f"{op}{{(i, sum{{{body}) in A}} 2" for body in bodies)
        return with_steps(lemma("", f"{left} = {right}", case()))

    assert checked(comparing("i in V, j in V} f[i,j]", "j in V, k in V} f[j,k]")).rejection is None
    assert "no identity" in rejection(comparing("i in V, j in V} f[i,j]", "i in V, j in V} f[i,i]"))


def one(holds, *terms, over="", **fields):
    return lemma(over, holds, case(*terms, **fields))


STEP_FAULTS = [
    ("it must be at least 0", one("x[0] <= 0", ("", "-1", "lower x[0]"))),
    ("expected an exact number", one("U*x[0] >= 0", ("", "U", "lower x[0]"))),
    ("cover the whole domain, for <=", one("x[0] = 0", ("", "1", "lower x[0]"), side=">=")),
    ("cover the whole domain", one("U >= 0", ("", "1", "test U >= 0"), when="U >= 0")),
    ("cover the whole domain", lemma("", "1 <= 0")),
    ("cover the whole domain", lemma("", "0 <= 0", case(when="U <= 0"), case(when="U >= 1"))),
    ("cover the whole domain", one("0 <= 0", when="o[r] in V")),
    ("scale is not strict", one("x[0] > 0", ("", "1", "lower x[0]"), scale=["denial"], absurd=True)),
    ("scale is not strict", one("x[0] <= 0", scale=["param d[0]"])),
    ("not shown to hold in all of this case", one("1 <= 0", scale=["test 0 > 0"])),
    ("not visibly whole", one("x[0] <= 0", ("", "1", "rounded denial"))),
    ("not visibly whole", one("z[r]/2 <= 0", ("", "1", "rounded denial"))),
    ("only a strict fact", one("z[r] >= 1", ("", "1", "rounded test z[r] >= 0"))),
    ("is claimed", one("0 <= 1", ("", "1", "claim"))),
    ("no identity", one("x[0] <= 0", ("", "1", "cap[0]"))),
    ("no identity", one("U >= 0", ("", "1", "test U >= 0"))),
    ("no identity", one("U*(1/(1 + U^2)) = U", ("", "1", "inverse U"), over="1 + U^2 > 0")),
    ("no identity", one("U*ceil(1/U) >= 1", ("", "1", "below ceil(1/U)"), over="U < 0")),
    ("no identity", one("d[0] <= max{t in P} d[t]", ("", "1", "below max{t in P} d[t] @ 0"))),
    ("other than !=", one("0 <= 0", ("", "1", "test U != 0"))),
    ("has no row 'x'", one("0 <= 0", ("", "1", "x[0]"))),
    ("has no check", one("0 <= 0", ("", "1", "check 0"))),
    ("not defined as `least`", one("0 <= 0", ("", "1", "least r"))),
    ("expected 1 entries", one("0 <= 0", ("", "1", "cap[1,1]"))),
    ("from 0 to 0", one("0 <= 0", ("", "1", "cap.1[1]"))),
    ("y[0] may lie outside", one("0 = 0", ("", "y[0]", "fix"), ("", "-y[0]", "fix"))),
    ("no such goal", goal("cap[t]", case())),
    ("no such goal", goal("lower x[t]", case())),
]


@pytest.mark.parametrize(("cause", "step"), STEP_FAULTS)
def test_a_faulty_step_is_rejected(cause, step):
    assert cause in rejection(with_steps(step))


def test_a_step_cannot_cite_itself():
    assert "from 0 to 0" in rejection(with_steps(one("0 <= 0"), one("1 <= 0", ("", "1", "step 1"))))


def test_a_strict_lemma_has_a_denial_that_is_not_strict():
    assert "no identity" in rejection(with_steps(one("0 < 0", ("", "1", "denial"), absurd=True)))


def test_the_least_member_attains_the_minimum_and_the_maximum():
    for by, extremum in (("d[t]", "min"), ("-d[t]", "max")):
        define = [("least", "g", "", "{t in S}", by)]
        holds = f"d[g] = {extremum}{{s in S}} d[s]"
        document = with_steps(one(holds, ("", "1", "attained g"), over="g in S"), define=define)
        assert checked(document).accepted and replay(document, random.Random(2), (2, 3, 3))
        assert "no identity" in rejection(
            with_steps(one(holds, ("", "1", "attained g"), over="g in P"), define=define)
        )


@pytest.mark.parametrize(
    ("cause", "definition"),
    [
        ("whole number >= 0", ("subset", "c", "", "L", "b > 0")),
        ("whole number >= 0", ("subset", "c", "", "abs(U)", "b > 0")),
        ("'U' is in use", ("param", "U", "", "1")),
        ("'w' is in use", ("least", "w", "", "{t in P}", "t")),
        ("y[t] may lie outside", ("param", "e", "{t in 0..T}", "y[t]")),
    ],
)
def test_a_faulty_definition_is_rejected(cause, definition):
    assert cause in rejection(with_steps(define=[definition], model=DATA.replace("b{V}", "a{V}")))


UNDEFINED = [
    ("x[t - 1] may lie outside", "s.t. r{t in 1..T}: x[t-1] >= 0;"),
    ("x[t + 1] may lie outside", "s.t. r{t in 1..T}: x[t] >= 0 or x[t+1] >= 0;"),
    ("x[1] may lie outside", "s.t. r: x[1] >= 0;"),
    ("x[t] may lie outside", "s.t. r: 0*sum{t in 0..T} x[t] >= 0;"),
    ("x[t] may lie outside", "s.t. r: sum{t in 1..T by 1/2} x[t] >= 0;"),
    ("x[T + 1] may lie outside", "minimize cost: x[T+1];"),
    ("x[i] may lie outside", "set I; s.t. r{i in I: i >= 1 and i <= T}: x[i] >= 0;"),
    ("d[t + 1] may lie outside", "check{t in 1..T: d[t+1] > 0 and t < T}: d[t] > 0;"),
    ("d[0] may lie outside", "var v <= d[0];"),
    ("N[0] may lie outside", "set N{1..T}; var v{N[0]};"),
    ("f[j,i] may lie outside", "set A dimen 2; var f{A}; s.t. r{(i,j) in A}: f[j,i] >= 0;"),
    ("v[j] may lie outside", "set E dimen 2; var v{setof{(i,j) in E} i}; s.t. r{(i,j) in E}: v[j] >= 1;"),
    ("may divide by 0", "set S; param s symbolic; param share := 1/card(S);"),
    ("may divide by 0", "s.t. r{t in 1..T}: x[t]/d[t] >= 0;"),
    ("needs an exponent", "param e{t in 1..T} := 2^d[t];"),
    ("needs an exponent", "param e := T^0;"),
    ("is used as a number", "param e{t in 1..T} := 'a' + t;"),
    ("recurrence", "param D{t in 1..T} := d[t] + (if t > 1 then D[t-1]);"),
]
SMALL = "param T integer >= 0; param d{1..T} >= 0; var x{1..T}; s.t. claim: 0 <= 1; "


@pytest.mark.parametrize(("cause", "statements"), UNDEFINED)
def test_a_model_that_may_be_undefined_is_rejected(cause, statements):
    assert cause in rejection(with_steps(model=SMALL + statements))


@pytest.mark.parametrize(
    "statements",
    [
        "s.t. r{t in 1..T}: (if t > 1 then x[t-1]) >= 0;",
        "check{t in 1..T: t < T and d[t+1] > 0}: t = 1 or d[t-1] > 0;",
        "param p{1..T} integer >= 1; s.t. r{t in 1..T}: sum{s in max(1, t - p[t] + 1)..t} x[s] >= 0;",
        "param u{t in 1..T} > d[t]; s.t. r{t in 1..T}: x[t]/(u[t] - d[t]) >= 0;",
        "set E dimen 2; set V := setof{(i,j) in E} i union setof{(i,j) in E} j; var v{V};"
        "s.t. r{(i,j) in E}: v[i] + v[j] >= 1;",
        "param m{1..T} in 1..T; var v{0..T}; s.t. r{t in 2..T}: x[m[t]] >= v[m[t-1]];",
        "set S; param s symbolic in S; param share := 1/card(S);",
        "s.t. r{t in 1..T by 2}: x[t] >= 0;",
        "param e; param h := 1/(1 - e + floor(e));",
    ],
)
def test_tests_and_assumptions_keep_a_model_defined(statements):
    assert checked(with_steps(model=SMALL + statements)).rejection is None


def test_bounds_that_no_value_meets_only_say_that_the_set_is_empty():
    for bounds in ("p{I} >= 1, <= 0", "p{I} integer > 0, < 1"):
        model = f"set I; param {bounds}; param r; s.t. claim: 0 <= 1;"
        absurd = lemma("", "1 <= 0", case(when="p[r] > 7"), case(when="p[r] <= 7"))
        assert "no identity" in rejection(with_steps(absurd, model=model))


def test_the_statement_names_the_data_on_which_the_model_is_undefined():
    model = SMALL + "set I; param M := max{t in 1..T} d[t]; param e := sum{i in I} i;"
    (finding,) = checked(with_steps(model=model)).findings
    assert "data on which max{t in 1..T} d[t] is over an empty set, or i is a string" in finding.statement
    assert "Nothing is said" not in checked(with_steps(model=SMALL)).findings[0].statement


def test_given_data_are_not_said_to_meet_the_assumptions():
    step = goal("claim", case(("", "1", "lower x"), ("", "1", "param n")))
    document = certificate("param n >= 5; var x >= n; s.t. claim: x >= 5;", proof(step))
    document["subject"]["data"] = {"n": [{"at": [], "value": "1"}]}
    (finding,) = checked(document).findings
    assert finding.headline.startswith("With n = 1, if the assumptions hold, the row claim holds")
    assert "if the assumptions hold" in finding.statement


def test_a_minimum_and_a_maximum_are_not_said_to_be_the_same():
    texts = "param c; var x; minimize f: c*x;", "param c; var y; maximize g: -c*y;"
    proofs = (proof(goal("objective", case()), map=[line]) for line in (("y", "x"), ("x", "y")))
    proposition = {"kind": "optimum", "scale": "1", "shift": "0"}
    (finding,) = checked(certificate(texts, *proofs, proposition=proposition)).findings
    assert "the same optimum, up to the stated scale" in finding.headline
    assert "the optimum of B is -1 times that of A" in finding.statement


def changed(name, change):
    document = copy.deepcopy(PROOFS[name]())
    change(document["claims"][0]["proofs"], document["subject"])
    return rejection(document)


@pytest.mark.parametrize("name", ["commodities", "deviations", "big_m"])
def test_every_goal_needs_a_step(name):
    for k, each in enumerate(PROOFS[name]()["claims"][0]["proofs"]):
        for position in range(len(each["steps"])):
            assert "no step proves" in changed(name, lambda proofs, _: proofs[k]["steps"].pop(position))  # noqa: B023


def test_each_part_of_a_row_is_a_goal():
    model = "var x >= 0; s.t. claim: 0 <= x <= 1;"
    assert "part 1" in rejection(certificate(model, proof(goal("claim", case(("", "1", "lower x"))))))


@pytest.mark.parametrize(
    ("name", "cause", "change"),
    [
        ("commodities", "gives 'g' no value", lambda proofs, _: proofs[0]["map"].clear()),
        (
            "commodities",
            "has a value already",
            lambda proofs, _: proofs[0]["map"].append(proofs[0]["map"][0]),
        ),
        (
            "commodities",
            "'x' is not an outer variable",
            lambda proofs, _: proofs[0]["map"][0].update(var="x"),
        ),
        ("deviations", "no var 'c'", lambda proofs, _: proofs[0]["map"][0].update({"is": ["var", "c"]})),
        ("deviations", "expected 2 entries", lambda proofs, _: proofs.pop()),
        ("deviations", "no identity", lambda _, subject: subject["proposition"].update(shift="0")),
        ("deviations", "no identity", lambda _, subject: subject["models"][1][5].update(sense="min")),
        ("subtour", "no rule proves `facet`", lambda _, subject: subject["proposition"].update(kind="facet")),
    ],
)
def test_a_faulty_comparison_is_rejected(name, cause, change):
    assert cause in changed(name, change)


def compared(first, second, *steps, integer=True, **more):
    return certificate([first, second], proof(*steps, **more), proposition=inside("x", integer=integer))


def test_a_map_keeps_integers_whole():
    first, second = "var x integer;", "var x; var v integer;"
    assert checked(compared(first, second, map=[("v", "2*x")])).accepted
    assert "goal whole v" in rejection(compared(first, second, map=[("v", "x/2")]))
    assert checked(compared(first, second, map=[("v", "x/2")], integer=False)).accepted
    assert "goal whole x" in rejection(compared("var x;", "var x integer;"))
    tied = "var x; var v integer; s.t. same: x = v;"
    by_floor = case(when="x = v"), case(("", "1", "truth same"), when="x != v", absurd=True)
    assert checked(compared(tied, "var x integer;", goal("whole x", *by_floor))).rejection is None


def test_a_relaxation_has_no_whole_variables():
    step = one("x*x = x")
    assert checked(compared("var x binary;", "var x;", step)).accepted
    assert "no identity" in rejection(compared("var x binary;", "var x;", step, integer=False))


def test_a_name_that_the_models_define_differently_is_two_things():
    text = "param n; param M := {}; var x; s.t. top: x <= M;"
    step = goal("top", case(("", "1", "top")))
    assert checked(compared(text.format("n"), text.format("n"), step)).accepted
    assert "no identity" in rejection(compared(text.format("n"), text.format("n - 1"), step))
    through = "param n; param k := {}; param M := k; var x; s.t. top: x <= M;"
    assert "no identity" in rejection(compared(through.format("n"), through.format("n - 1"), step))


def test_an_outer_variable_is_not_the_inner_one_of_its_name():
    text = "var x; var v; s.t. top: v <= x;"
    step = goal("top", case(("", "1", "top")))
    assert checked(compared(text, text, step, map=[("v", "v")])).accepted
    assert "no identity" in rejection(compared(text, text, step, map=[("v", "v + 1")]))


def test_what_the_models_share_has_the_same_entries():
    head = "param T integer >= 0; "
    assert checked(compared(head + "var x{1..T};", head + "var x{t in 0..T: t > 0};")).accepted
    for first, second in (
        ("var x{1..T};", "var x{0..T};"),
        ("var x{1..T};", "var x{1..T, 1..T};"),
        ("param d{0..T}; var x;", "param d{1..T}; var x;"),
    ):
        assert "different index sets" in rejection(compared(head + first, head + second))


def test_the_claim_needs_version_3():
    assert "version 3" in rejection(PROOFS["subtour"]() | {"version": 2})


def test_work_that_explodes_meets_the_limit():
    chain = "param p0; " + "".join(f"param p{k + 1} := abs(p{k}) + p{k}^9;" for k in range(40))
    document = with_steps(one("p40 = 0"), model=chain + "s.t. claim: 0 <= 1;")
    assert checked(document, max_steps=100_000).verdict == "undecided"
    deep = "param p0; " + "".join(f"param p{k + 1} := p{k};" for k in range(400))
    assert (
        "nested too deeply" in checked(with_steps(one("p400 = 0"), model=deep + "s.t. claim: 0 <= 1;")).limit
    )
