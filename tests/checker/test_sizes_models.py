"""Proofs for all sizes: the goals of each proposition, what two models share, and that models are defined."""

import pytest

from tests.checker.sizes_proofs import inside
from tests.checker.sizes_small import document, fault, one, that
from tests.checker.sizes_writing import case, certificate, goal, proof
from tests.support import check, past_limit, rejection


def by(name, *facts):
    """The step for a goal whose slack is the sum of the slacks of these facts."""
    return goal(name, case(*(("", "1", fact) for fact in facts)))


def between(first, second, *steps, keep="x", integer=True, **more):
    return certificate([first, second], proof(*steps, **more), proposition=inside(*keep, integer=integer))


def test_the_goals_of_valid_are_the_claimed_rows_and_no_bounds():
    model = "var x integer >= 0, <= 1; s.t. other: x <= 1; s.t. claim: x >= 0; s.t. more: 0 <= x <= 1;"
    claimed = {"kind": "valid", "rows": ["claim", "more"]}
    steps = [by("claim", "lower x"), by("more", "step 0"), by("more.1", "other")]
    assert check(certificate(model, proof(*steps), proposition=claimed)).verdict == "proved"
    assert "row more, part 1" in rejection(certificate(model, proof(*steps[:2]), proposition=claimed))
    assert "is claimed" in rejection(certificate(model, proof(by("claim", "more")), proposition=claimed))


def test_the_goals_of_inside_are_all_rows_and_bounds_of_the_outer_model():
    first, second = "var x >= 0, <= 1;", "param n; var x binary, >= 0; s.t. r: 0 <= x <= 1;"
    steps = [by(name, "lower x") for name in ("lower x", "lower x.1", "r")]
    steps += [by(name, "upper x") for name in ("upper x", "r.1")]
    assert check(between(first, second, *steps, integer=False)).verdict == "proved"
    for k in range(len(steps)):
        assert "no step proves" in rejection(
            between(first, second, *steps[:k], *steps[k + 1 :], integer=False)
        )


def test_equal_needs_a_proof_each_way():
    models, equal = ["var x >= 0;", "var x;"], inside("x", kind="equal")
    assert "expected 2 entries" in rejection(certificate(models, proof(), proposition=equal))
    assert "proofs[1].steps: no step" in rejection(certificate(models, proof(), proof(), proposition=equal))


@pytest.mark.parametrize(
    ("head", "image", "is_whole"),
    [
        ("", "t", True),
        ("param a in 0..9;", "a", True),
        ("param a;", "a", False),
        ("", "t/2", False),
    ],
)
def test_an_image_is_whole_by_its_domain_and_the_assumptions(head, image, is_whole):
    found = check(between(f"{head} var x;", "var x; var v{1..9} integer;", map=[("v[t]", image)]))
    assert found.accepted if is_whole else "goal whole v" in found.rejection


def test_a_step_may_show_that_a_variable_is_whole():
    first, step = (
        "var x; s.t. r: x = 1;",
        goal("whole x", case(when="x = 1"), case(("", "1", "truth r"), when="x != 1", absurd=True)),
    )
    assert check(between(first, "var x integer;", step)).accepted
    assert "no identity" in rejection(between("var x;", "var x integer;", by("whole x")))


def test_a_lemma_may_speak_of_an_outer_variable_and_a_map_may_not():
    assert check(between("var x;", "var x; var v;", one("v = 2*x"), map=[("v", "2*x")])).accepted
    assert "no var 'v'" in rejection(between("var x;", "var x; var v; var u;", map=[("v", "x"), ("u", "v")]))
    assert "may lie outside" in rejection(
        between("var x; var y{1..2};", "var x; var v;", map=[("v", "y[3]")])
    )


def optimum(first, second, scale="1", shift="0", there="x", back="x", steps=()):
    proofs = (proof(goal("objective", case(*steps)), map=[("x", image)]) for image in (there, back))
    models = [f"var x; {objective}" for objective in (first, second)]
    return check(
        certificate(models, *proofs, proposition={"kind": "optimum", "scale": scale, "shift": shift})
    )


@pytest.mark.parametrize(
    ("first", "second", "sign"),
    [
        ("minimize", "minimize", 1),
        ("maximize", "maximize", 1),
        ("minimize", "maximize", -1),
        ("maximize", "minimize", -1),
    ],
)
def test_the_objectives_agree_after_the_scale_and_the_shift(first, second, sign):
    objectives = f"{first} f: x;", f"{second} f: {2 * sign}*x + 3;"
    assert optimum(*objectives, "2", "3").accepted
    assert "no identity" in optimum(*objectives, "2", "0").rejection
    assert "no identity" in optimum(*objectives, "1", "3").rejection


@pytest.mark.parametrize(
    ("sense", "better", "worse"), [("minimize", "x - 1", "x + 1"), ("maximize", "x + 1", "x - 1")]
)
def test_the_image_is_no_worse(sense, better, worse):
    objectives, unit = [f"{sense} f: x;"] * 2, [("", "1")]
    assert optimum(*objectives, there=better, back=better, steps=unit).accepted
    assert "proofs[0]" in optimum(*objectives, there=worse, back=better, steps=unit).rejection
    assert "proofs[1]" in optimum(*objectives, there=better, back=worse, steps=unit).rejection


@pytest.mark.parametrize(
    ("images", "cause"),
    [
        ([], "gives 'v' no value"),
        ([("v", "0")] * 2, "has a value already"),
        ([("x", "0")], "not an outer variable"),
    ],
)
def test_a_map_gives_each_free_variable_one_value(images, cause):
    assert cause in rejection(between("var x;", "var x; var v;", map=images))


def test_an_indicator_is_a_goal_where_its_switch_is_set():
    model = "var y binary; var x >= 0; s.t. claim: y = 1 ==> x + y >= 1;"
    (finding,) = check(certificate(model, proof(by("claim", "lower x")))).findings
    assert "y = 1 =" not in " ".join(finding.proof) and "y = 1" in " ".join(finding.proof)
    assert "no identity" in rejection(
        certificate(model.replace("y = 1", "y = 0"), proof(by("claim", "lower x")))
    )


def test_each_index_of_a_goal_is_in_scope():
    model = "set I; var x{I, I} >= 0; s.t. claim{i in I, j in I}: x[i,j] >= 0;"
    assert check(certificate(model, proof(by("claim[k,l]", "lower x[k,l]")))).accepted
    assert "no identity" in rejection(certificate(model, proof(by("claim[k,l]", "lower x[l,k]"))))


def test_the_outer_model_may_put_a_set_within_another():
    head = "set I; param g{I}; var x; set J"
    assert check(between(f"{head};", f"{head} within I; check{{j in J}}: g[j] > 0;")).accepted
    assert "may lie outside" in rejection(between(f"{head};", f"{head}; check{{j in J}}: g[j] > 0;"))


def test_a_model_with_no_objective_minimises_0():
    assert optimum("", "minimize f: 3;", shift="3").accepted
    assert optimum("minimize f: 3;", "", shift="-3").accepted
    lower = (
        proof(by("objective", "lower x"), map=[("x", "x")]),
        proof(by("lower x"), by("objective"), map=[("x", "0")]),
    )
    same = {"kind": "optimum", "scale": "1", "shift": "0"}
    assert check(certificate(["var x >= 0; minimize f: x;", "var x;"], *lower, proposition=same)).accepted


# What the two models assume together implies the first condition, and not the second.
@pytest.mark.parametrize(
    ("first", "second", "true", "false"),
    [
        ("param a >= 0;", "param a <= 1;", "a >= 0 and a <= 1", "a < 1"),
        ("param a;", "param a binary;", "a >= 0 and a <= 1", "a > 0"),
        ("param a;", "param a; check a > 2;", "a > 2", "a > 3"),
        ("", "param a > 2;", "a > 2", "a > 3"),
        ("set S;", "set S; check 1 in S;", "1 in S", "2 in S"),
    ],
)
def test_both_models_make_assumptions(first, second, true, false):
    assert check(between(f"{first} var x;", f"{second} var x;", that(true))).accepted
    assert "no identity" in rejection(between(f"{first} var x;", f"{second} var x;", that(false)))


@pytest.mark.parametrize(
    ("first", "second"),
    [("param a := 1;", "param a := 2;"), ("var a;", "param a := 2;"), ("param a := 1;", "var a;")],
)
def test_a_name_that_is_not_shared_is_two_things(first, second):
    def showing(difference):
        models = f"{first} var x; s.t. r: x >= a;", f"{second} var x; s.t. r: x >= a;"
        return between(*models, by("r", "r"), map=[("a", f"a + {difference}")] * ("var" in second))

    assert "no identity" in rejection(showing(1))


def test_an_outer_parameter_is_not_the_inner_variable_of_its_name():
    models = "var x; var a; s.t. r: x >= a;", "param a; var x; s.t. r: x >= a;"
    assert "no identity" in rejection(between(*models, by("r", "r")))


def test_a_definition_that_both_models_have_is_one_thing():
    head = "set I; param M := card(I); set S := I; param g{S};"
    assert check(
        between(f"{head} var x{{S}};", f"{head} var x{{S}};", one("max{i in S} g[i] = max{i in S} g[i]"))
    ).accepted
    text = "set I; set S := I; var x; s.t. r: x >= prod{i in S} i;"
    assert check(between(text, text, by("r", "r"))).accepted


def test_an_outer_assumption_is_cited_under_its_own_name():
    models = "param a := 1; param b; var x >= b;", "param b; param a := b, >= 2; var x >= 2;"
    assert check(between(*models, by("lower x", "lower x", "outer param a"))).accepted


def renamed(tree, names):
    """The tree with these names replaced, for names that MathProg cannot spell."""
    if isinstance(tree, dict):
        return {key: renamed(value, names) for key, value in tree.items()}
    return [renamed(each, names) for each in tree] if isinstance(tree, list) else names.get(tree, tree)


def test_a_renamed_variable_does_not_take_a_name_that_is_in_use():
    models = "var x; var v; var taken; s.t. r: x >= taken;", "var x; var v; s.t. r: x >= v;"
    for image, is_true in (("taken", True), ("v", False)):
        found = check(renamed(between(*models, by("r", "r"), map=[("v", image)]), {"taken": "B.v"}))
        assert found.accepted == is_true


def test_two_renamed_variables_stay_apart():
    first = "var x; var v; var taken;"
    second = "var x; var v; var taken; s.t. r: v = taken;"
    apart = between(first, second, by("r"), map=[("v", "0"), ("taken", "1")])
    assert "no identity" in rejection(renamed(apart, {"taken": "B.v"}))


def test_an_outer_variable_is_spelt_with_its_role():
    spelt = between("var x; var v; var other;", "var x; var v;", one("other = 2*v"), map=[("v", "2*v")])
    spelt["claims"] = renamed(spelt["claims"], {"other": "B.v"})
    assert check(spelt).accepted


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("var x{1..2};", "var x{1..3};"),
        ("var x{1..3};", "var x{1..2};"),
        ("var x{1..0, 1..0};", "var x{1..0};"),
        ("var x;", "var x{1..2};"),
        ("var x{1..2};", "var x;"),
        ("minimize f: 0; var x{1..2};", "minimize g: 0; var x{1..3};"),
        ("set S{1..2}; var x;", "set S{1..3}; var x;"),
    ],
)
def test_shared_names_have_the_same_entries(first, second):
    assert "different index sets" in rejection(between(first, second))


def test_index_sets_are_the_same_by_the_assumptions():
    head = "set I; set J within I; check I within J;"
    assert check(between(f"{head} var x{{I}};", f"{head} var x{{J}};")).accepted


def test_the_outer_model_must_be_defined_too():
    assert "in g, 1/a may divide" in rejection(between("var x;", "param a; param g := 1/a; var x;"))
    recurrence = "param T; param g{t in 1..T} := if t > 1 then g[t - 1]; var x;"
    assert "recurrence" in rejection(between("var x;", recurrence))


# The first statements are defined for all data, and the second are not.
@pytest.mark.parametrize(
    ("defined", "undefined"),
    [
        ("var v >= e[r];", "var v >= e[a];"),
        ("param g <= e[r];", "param g <= e[a];"),
        ("param g in N[r];", "param g in N[a];"),
        ("set S within N[r];", "set S within N[a];"),
        ("set S := N[r];", "set S := N[a];"),
        ("check{(e[r],j) in A}: 0 = 0;", "check{(e[a],j) in A}: 0 = 0;"),
        ("check{i in V, j in N[i]}: e[j] > 0;", "check{i in K, j in N[i]}: 0 = 0;"),
        ("check{i in K: i in V}: e[i] > 0;", "check{i in K: i not in V}: e[i] > 0;"),
        ("check{i in V: e[i] > 0}: 0 = 0;", "check{i in K: e[i] > 0}: 0 = 0;"),
        ("minimize cost: e[r];", "minimize cost: e[a];"),
        ("param g{i in V} := 1/card(V);", "param g{i in V} := 1/(card(V) - 1);"),
        ("param g symbolic := 'g';", "param g{i in V: e[i] > 0} := 1/sum{j in V} e[j];"),
        ("check K within V; check a + 1 in K; var v >= e[a + 1];", "check a + 1 in K; var v >= e[a + 1];"),
        (
            "param g{K} in V, >= 0; check{k in K}: e[g[k]] > 0;",
            "param g{K} >= 0; check{k in K}: e[g[k]] > 0;",
        ),
        ("check a in V and e[a] > 0;", "check a in V or e[a] > 0;"),
        ("check a not in V or e[a] > 0;", "check not (a not in V and e[a] > 0);"),
        ("param g := if a in V then e[a];", "param g := if e[a] > 0 then 1;"),
        ("param g := if a not in V then 0 else e[a];", "param g := if a in V then 0 else e[a];"),
        ("param g{i in V} := if a > 0 then e[i];", "param g{i in K} := if a > 0 then e[i];"),
        ("param g{i in V} := sum{j in K: j > 0} e[i];", "param g{i in K} := sum{j in V: j > 0} e[i];"),
        ("param g := a/p + a div (-p);", "param g := a div q;"),
        ("check a < 0; param g := 1/a;", "param g := p/a;"),
        ("param g := 1/(u + 1);", "param g := 1/u;"),
        ("param g := p^n;", "param g := q^n;"),
        ("param g := (-p)^n;", "param g := p^a;"),
        ("param g := a^(T + 1);", "param g := a^T;"),
        ("param g := a^1;", "param g := a^(-1);"),
        ("s.t. row: y[r] = 1 ==> w >= e[r];", "s.t. row: y[r] = 1 ==> w >= e[a];"),
        ("s.t. row: y[r] = 1 ==> w >= 0;", "s.t. row: y[a] = 1 ==> w >= 0;"),
        ("s.t. row: w >= e[r] or w <= 0;", "s.t. row: w <= 0 or w >= e[a];"),
        ("s.t. row: 0 <= w <= e[r];", "s.t. row: 0 <= w <= e[a];"),
        (
            "check{i in K}: i in V; check{i in K}: e[i] > 0;",
            "check{i in W}: i in K; check{i in K}: e[i] > 0;",
        ),
        ("check K within V; check a in K; var v >= e[a];", "check K within V; var v >= e[a];"),
        (
            "check{i in V}: e[i] > a; var v >= 1/(e[r] - a);",
            "check{i in V}: e[i] >= a; var v >= 1/(e[r] - a);",
        ),
        ("set S within V := K; check{i in K}: e[i] > 0;", "set S := K; check{i in K}: e[i] > 0;"),
        ("param g{i in V} := 1/card(V);", "param g{i in K} := 1/card(V);"),
        ("param g{i in V: d[i] > 0} := i;", "param g{i in V} := 1/sum{j in V} e[j];"),
        ("check{k in K}: e[o[k]] > 0;", "param g{K} in K; check{k in K}: e[g[k]] > 0;"),
        (
            "param g{K} in V union W; check{k in K}: e[g[k]] > 0;",
            "param g{K} in V union K; check{k in K}: e[g[k]] > 0;",
        ),
    ],
)
def test_a_model_is_defined_only_if_every_part_is(defined, undefined):
    assert fault(given=defined) is None
    assert " may " in fault(given=undefined)


@pytest.mark.parametrize(
    ("over", "where"),
    [
        ("K", ""),
        ("K", "a > 0"),
        ("K union W", ""),
        ("K inter W", "a in K"),
        ("1..T", "a in 0..T"),
        ("1..T", "a >= 1 and a <= T"),
    ],
)
def test_an_entry_is_in_its_set_only_where_it_exists(over, where):
    assert "cover" in fault(one("0 <= 0", when="g[a] in V", over=where), given=f"param g{{{over}}} in V;")


def test_an_entry_exists_by_linear_arithmetic():
    assert fault(one("0 <= 0", when="g[a] in V", over="a in 2..T-1"), given="param g{1..T} in V;") is None


def test_what_a_membership_implies_does_not_replace_its_premise():
    step = one("(if a in 1..T and g[a] >= a then 1) = (if a in 1..T then 1)")
    assert fault(step, given="param g{t in 1..T} in t..T;") is None


def test_the_step_of_a_range_is_a_number():
    assert "must be a number other than 0" in fault(given="var v{1..9 by T};")


def test_parameters_are_whole_in_a_relaxation_and_variables_are_not():
    first = "param u binary; var x binary;"
    assert check(between(first, "var x;", one("u*u = u"), integer=False)).accepted
    assert "no identity" in rejection(between(first, "var x;", one("x*x = x"), integer=False))


@pytest.mark.parametrize(
    "given",
    [
        "s.t. row: w >= 's';",
        "s.t. row: w <= 0 or w >= 's';",
        "s.t. row: y[r] = 1 ==> w >= 's';",
        "minimize cost: 's';",
        "var v <= 's';",
        "param g{V} := 's';",
        "param g := if a > 0 then 's';",
    ],
)
def test_a_string_is_no_number(given):
    assert "is used as a number" in fault(given=given)


@pytest.mark.parametrize(
    ("given", "proviso"),
    [
        ("param g symbolic := 's';", None),
        ("param g symbolic := r;", None),
        ("param g := r;", "r is a string"),
        ("param g := if r = 's' then a else r;", "r is a string"),
        ("param g := if r = 's' then r else a;", "r is a string"),
        ("param g := if r = 's' then a else b;", None),
        ("param g := a + r;", "r is a string"),
        ("param g{i in V} := i;", "i is a string"),
        ("param g{i in 1..T} := i + a;", None),
        ("var v{i in V} >= i;", "i is a string"),
        ("check{i in V}: e[i] > 0 or i = r;", None),
        ("param g := min{i in V} e[i];", "min{i in V} e[i] is over an empty set"),
        ("param g := max{i in V} e[i];", "max{i in V} e[i] is over an empty set"),
        ("param g := max{t in 0..T} t;", None),
        ("param g{j in V} := max{i in V} e[i];", "max{i in V} e[i] is over an empty set"),
        ("param g := sum{i in V} e[i] + prod{i in V} e[i];", None),
    ],
)
def test_the_statement_leaves_out_data_on_which_the_model_is_undefined(given, proviso):
    (finding,) = check(document(given=given)).findings
    said = finding.statement.partition("Nothing is said of data on which ")[2]
    assert said == (f"{proviso}: the model is then undefined." if proviso else "")


def test_a_fault_is_named_with_its_statement():
    assert "in a check, e[a]" in fault(given="check e[a] > 0;")
    assert "in g, a/b may divide by 0; assume that b is" in fault(given="param g := a/b;")


def test_definitions_that_are_nested_too_deeply_meet_a_limit():
    chain = "param p0; " + "".join(f"param p{k + 1} := {'(0 + ' * 15}p{k}{')' * 15};" for k in range(25))
    assert "nested too deeply" in past_limit(document(given=f"{chain} check p25 > 0;"))


def test_a_proof_that_is_too_deep_to_print_meets_a_limit(monkeypatch):
    def endless(*arguments):
        return endless(*arguments)

    monkeypatch.setattr("kcproof.checker.wording.all_sizes.passages", endless)
    assert "nested too deeply" in past_limit(document())
