"""What a family means on data, operator by operator and statement by statement."""

from fractions import Fraction
from functools import cache

import pytest

from kcproof.checker.families.data import element_text
from kcproof.checker.families.evaluation import Undefined, computed
from kcproof.checker.families.expansion import Inadmissible, expand
from kcproof.checker.families.instances import program_of, read_point
from kcproof.checker.families.polynomials import constant, symbol
from kcproof.checker.reading import Node, Rejected
from kcproof.checker.subjects.family import read
from tests.checker.test_families import subject

SAME = {"kind": "equal", "keep": ["x"], "integer": True}
IDEAL = {"kind": "ideal"}
VALID = {"kind": "valid", "rows": ["claim"]}


@cache
def models(text):
    return subject(f"{text} s.t. claim: 0 <= 0;")["models"]


def family(*texts, proposition=VALID):
    listed = [models(text)[0] for text in texts]
    return read(Node({"kind": "family", "models": listed, "data": {}, "proposition": proposition}))


def scalars(**values):
    return {
        name: {(): value if isinstance(value, str) else Fraction(value)} for name, value in values.items()
    }


def expanded(*texts, proposition=VALID, **values):
    found = family(*texts, proposition=proposition)
    return expand(found.models, found.proposition, scalars(**values), {})


def at(polynomial, expansion, **values):
    """Its value, once the symbols have these values."""
    known = {name: constant(Fraction(value)) for name, value in values.items()}
    for definition, name in expansion.defined.items():
        arguments = [each.substituted(known).value for each in definition.arguments]
        known[name] = constant(computed(definition.op, arguments))
    return polynomial.substituted(known).value


def minimizing(value):
    return f"param a; param b; minimize f: {value};"


A, B = Fraction(-7, 2), Fraction(2)
VALUES = {
    "a + b - 1": "-5/2",
    "a*b*b": "-14",
    "a/b": "-7/4",
    "(a + b)*(a - b)": "33/4",
    "(a + 1)*(a + 1)": "25/4",
    "a^2 + b^1 + b^0 + b^(-2)": "31/2",
    "(a - a)^1 + (b - b)^2": "0",
    "a div b": "-1",
    "-a div b": "1",
    "a mod b": "1/2",
    "a mod (b - b)": "-7/2",
    "(a less b) + 10*(b less a)": "55",
    "abs(a) + abs(b)": "11/2",
    "round(a) + 10*round(b/5) + 100*round(b/3)": "97",
    "trunc(a) + 10*trunc(-a) + 100*trunc(b/3) + 1000*trunc(-b/3)": "27",
    "floor(a) + 10*ceil(a)": "-34",
    "min(b, a, 1) + 10*max(1, a, b)": "33/2",
    "sum{k in 1..3: k >= b} k*a": "-35/2",
    "prod{k in 1..3: k >= b} (k + a)": "3/4",
    "(min{k in 1..3} k*a) + max{k in 1..3} 10*k*b": "99/2",
    "if a < b then 3": "3",
    "if a > b then 3": "0",
    "if a > b then 3 else 5": "5",
    "if 1 < 2 then a else 1/(b - b)": "-7/2",
    "if 1 > 2 then 1/(b - b) else a": "-7/2",
    "card({k in 1..3: k > b})": "1",
    "card(setof{k in 1..4: k > b} k mod 2)": "2",
    "card(setof{k in 1..4: k >= b} 0)": "1",
    "sum{k in 1..3, l in {m in 1..3: m > b}} k*l": "18",
    "sum{l in {m in 1..3: m > b}, k in 1..3} k*l": "18",
    "sum{k in 1..2, l in {m in 1..3: m > b}, n in {m in 1..3: m < b}} k*l*n": "9",
    "(a + 2)*(3*a + 1)": "57/4",
    "sum{(k,2) in {(1,2), (3,4), (5,2), (7,0)}} k": "6",
    "sum{(k,l) in {m in 1..3: m > b} cross {m in 1..3: m <= b}} (10*k + l)": "63",
    "sum{(k,l) in {i in 1..2, 3..3}} (10*k + l)": "36",
    "sum{(k,l) in {(i,2,j) in {(1,2,3), (4,5,6)}}} (10*k + l)": "13",
    "sum{k in {m in 1..4: m >= b} union {m in 1..2: m >= b}} k": "9",
    "sum{k in {m in 1..4: m >= b} inter {m in 1..3: m != b}} k": "3",
    "sum{k in {m in 1..4: m >= b} diff {m in 1..3: m != b}} k": "6",
    "sum{k in {m in 2..4: m > b} symdiff {m in 1..3: m != b}} k": "5",
    "sum{k in if a < b then {m in 1..2: m < b} else {4}} k": "1",
    "sum{k in if a > b then {1} else {m in 2..4: m > b}} k": "7",
    "sum{k in if 1 < 2 then {1} else {1/(b - b)}} k": "1",
    "sum{k in 1..0} b + sum{k in 1..-3} b + sum{k in 1..1} b": "2",
    "sum{k in 7..2 by -2} k*b": "30",
    "sum{k in 0.5..2} k*b": "4",
}


@pytest.mark.parametrize("value", VALUES)
def test_a_value_is_the_same_on_data_and_in_symbols(value):
    assert expanded(minimizing(value), a=A, b=B).models[0].objective.value == Fraction(VALUES[value])
    symbolic = expanded(minimizing(value))
    assert at(symbolic.models[0].objective, symbolic, a=A, b=B) == Fraction(VALUES[value])


CONDITIONS = {
    "a < b and b > a and a <= b and b >= a and a != b and b != a": True,
    "b <= 2 and b >= 2 and b = 2 and b > 1.5": True,
    "b < 2 or b > 2 or b != 2 or a = b or b = a or a >= b or b <= a": False,
    "a < b and b < a": False,
    "a < b or b > a": True,
    "not a < b": False,
    "'s' > a and a < 's' and 's' < 't' and 's' = 's' and 's' != 't'": True,
    "'s' < a or 's' > 's' or 's' > 't' or 's' = a": False,
    "3 in {k in 1..3: k > b}": True,
    "2 in {k in 1..3: k > b} or 4 in {k in 1..3: k > b}": False,
    "{k in 1..3: k > b} within {3}": True,
    "{k in 1..3: k >= b} within {3}": False,
    "{3} within {k in 1..3: k < b}": False,
    "exists{k in 1..3: k > b} k = 3": True,
    "exists{k in 1..3: k > b} k = 1": False,
    "exists{k in 1..3: k >= b} k > b + 1": False,
    "forall{k in 1..3: k > b} k = 3": True,
    "forall{k in 1..3: k >= b} k = 3": False,
    "1 > 2 and 1/(b - b) > 0": False,
    "1 < 2 or 1/(b - b) > 0": True,
}


@pytest.mark.parametrize("condition", CONDITIONS)
def test_a_condition_is_1_or_0_and_a_check_assumes_it(condition):
    model, truth = minimizing(f"if {condition} then 1"), CONDITIONS[condition]
    assert expanded(model, a=A, b=B).models[0].objective.value == truth
    symbolic = expanded(model)
    assert at(symbolic.models[0].objective, symbolic, a=A, b=B) == truth
    assert admits(f"param a; param b; check: {condition};", a=A, b=B) == truth


def admits(text, **values):
    """Whether the data meet the assumptions. Those on symbols must say the same as those on data."""
    try:
        on_data = not expanded(text, **values).assumptions
    except Inadmissible:
        on_data = False
    try:
        found = expanded(text)
    except Inadmissible:
        assert not on_data
        return False
    slacks = [(at(each.polynomial, found, **values), each.relation) for each in found.assumptions]
    met = all({">": slack > 0, ">=": slack >= 0, "=": slack == 0}[relation] for slack, relation in slacks)
    assert on_data == (met and all(Fraction(values[name]).denominator == 1 for name in found.whole))
    return on_data


@pytest.mark.parametrize(
    ("text", "inside", "outside"),
    [
        ("param a integer;", [-1, 2], ["1/2"]),
        ("param a binary;", [0, 1], [-1, "1/2", 2]),
        ("param a; param h integer := a/2;", [2], [1]),
        ("param a; param h binary := a/2;", [0, 2], [-2, 1, 4]),
        ("param a >= 0, < 1;", [0, "1/2"], [-1, 1]),
        ("param a > 0, <= 1;", [1], [0, 2]),
        ("param a; check a = 1;", [1], [0, 2]),
        ("param a != 1;", [0, 2], [1]),
        ("param a < 's';", [0], []),
        ("param a; param h symbolic := 's', > a;", [0], []),
        ("param a; param h := 2, in {k in 1..3: k > a};", [1], [2]),
        ("param a; param h := 2, in {k in 3..4: k > a};", [], [1]),
        ("param a; set S within {k in 1..3: k > a} := {2};", [1], [2]),
        ("param a; check{k in 1..3: k > a}: k >= 3;", [2], [1]),
        ("param a; check{k in 1..3: k > a}: k >= 2 and k >= 3;", [2], [1]),
        ("param a; check{k in 1..3: k > a}: forall{l in 1..2} k > l;", [2], [1]),
        ("param a; check{k in 1..3: k > a}: a > 1;", [2, 3], [1]),
    ],
)
def test_data_must_meet_each_assumption(text, inside, outside):
    assert [admits(text, a=Fraction(a)) for a in inside + outside] == [a in inside for a in inside + outside]


def test_a_check_is_taken_apart_into_comparisons():
    found = expanded("param a; check a > 0 and forall{k in 1..2} a <= k; check 1 < 2; check a - a = 0;")
    a = symbol("a")
    listed = [(each.polynomial, each.relation) for each in found.assumptions]
    assert listed == [(a, ">"), (constant(1) - a, ">="), (constant(2) - a, ">=")] and not found.defined


def test_a_comparison_of_symbols_is_kept_as_it_is():
    found = expanded("param a; check a >= 1 - a;")
    assert [each.polynomial for each in found.assumptions] == [symbol("a") * constant(2) - constant(1)]


def test_a_check_that_a_parameter_may_leave_out_is_one_assumption():
    assert len(expanded("param a; check{k in 1..1: k > a}: a > -2 and a < 0;").assumptions) == 1


def test_symbols_are_parameters_and_only_marked_ones_are_whole():
    found = expanded("param a; param n integer; param u{1..1} binary; param h := a;")
    assert (found.parameters, found.whole, found.defined) == ({"a", "n", "u[1]"}, {"n", "u[1]"}, {})


def test_each_function_of_symbols_has_one_name():
    found = expanded(minimizing("floor(a) + floor(b) + floor(a) + ceil(a)"))
    assert list(found.defined.values()) == ["#1", "#2", "#3"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (minimizing("min{k in 1..2: k > a} k"), "depends on a parameter"),
        (minimizing("max{k in 1..2: k > 1 or k > a} k"), "depends on a parameter"),
        (minimizing("2^a"), "known integer"),
        (minimizing("(a - a)^(-1)"), "positive if the base is 0"),
        (minimizing("card(1..a)"), "depends on 'a'"),
        ("param a; var x{k in 1..2: k > 1 or k > a};", "index set of 'x' depends"),
        ("param a; set S{1..2} := {a*0}; minimize f: card(S[3]);", r"'S\[3\]' is outside"),
        ("param a; set S{k in 1..1: k > a} := {1};", "index set of 'S' depends"),
        ("param s symbolic;", "'s' has no data"),
    ],
)
def test_what_has_no_meaning_is_undefined(text, cause):
    with pytest.raises(Undefined, match=cause):
        expanded(text)


@pytest.mark.parametrize(
    ("member", "count"), [("k/2^30", 257), ("2^30 + k - 1", 257), ("-2^30 - k + 1", 257)]
)
def test_a_set_has_at_most_256_members_with_long_numbers(member, count):
    listed = f"setof{{k in 1..2*N by 2}} ('s', {member})"
    text = f"param N; minimize f: card({listed} union {{('s', 1)}});"
    assert expanded(text, N=count - 1).models[0].objective.value == count
    with pytest.raises(Undefined, match="over 256 members"):
        expanded(text, N=count)


def test_short_numbers_and_repeated_members_are_not_counted_as_long():
    text = "param N; minimize f: card(2^30 - N..2^30 - 1) + card(setof{k in 1..N} 2^30);"
    assert expanded(text, N=257).models[0].objective.value == 258


def choices(*texts, proposition=VALID):
    return [tuple(choice.values()) for choice, _ in family(*texts, proposition=proposition).expansions({})]


def test_open_subsets_and_elements_are_taken_in_order():
    one, two = (1,), (2,)
    assert choices("set S within 1..2;") == [((),), ((one,),), ((two,),), ((one, two),)]
    assert choices("set S within 1..2, within 2..3;") == [((),), ((two,),)]
    assert choices("param r in {2, 1}, in 1..2;") == [two, one]
    assert choices("param r in 1..3, in 2..9, != 2;") == [(3,)]
    assert choices("param r symbolic in {'s', 1};") == [("s",), (1,)]


def test_a_defined_set_or_parameter_belongs_to_its_model():
    first, second = (f"set S{{1..{n}}} := {{1}}; param p{{1..{n}}} := 1; var x;" for n in (1, 2))
    assert not expanded(first, second, proposition=SAME).index_sets
    assert expanded("set S{1..0} within {1}; param p{1..1};").index_sets == {"S": set(), "p": {(1,)}}


def test_what_cannot_be_a_member_is_not_evaluated():
    for members in ("k in 0..1: k > 0", "k in 0..1 diff {0}: 1/k > 0"):
        assert expanded(minimizing(f"sum{{{members}}} a/k"), a=3, b=0).models[0].objective.value == 3


def test_a_parameter_may_be_defined_by_a_recurrence():
    text = "param a; param s{k in 1..3} := a + (if k > 1 then s[k - 1]); minimize f: s[3];"
    assert expanded(text, a=2).models[0].objective.value == 6


def test_a_parameter_that_is_a_symbol_in_the_first_model_is_one_in_the_second():
    assert choices("param r; var x;", "param r symbolic; var x;", proposition=SAME) == [()]


def rows_of(text, **values):
    (model,) = expanded(text, **values).models
    return program_of(model, model.rows[:-1])


def sides(rows):
    return [(row.name, row.coefficients, row.lower, row.upper) for row in rows]


def test_the_program_has_the_rows_bounds_and_objective_of_the_model():
    program = rows_of(
        "var x >= 2, <= 5; var y{1..1} binary, >= -1, <= 0.5; var z integer; var v binary, >= 0.5, <= 3;"
        "maximize f: 3*x - z + 4; s.t. r{k in 1..1}: 2*x <= y[k] + 3; s.t. e: x = 1; s.t. b: 0 <= z <= 7;"
    )
    half = Fraction(1, 2)
    assert sides(program.variables) == [
        ("x", {0: 1}, 2, 5),
        ("y[1]", {1: 1}, 0, half),
        ("z", {2: 1}, None, None),
        ("v", {3: 1}, half, 1),
    ]
    assert [row.integer for row in program.variables] == [False, True, True, True]
    assert sides(program.constraints) == [
        ("r[1]", {0: -2, 1: 1}, -3, None),
        ("e", {0: 1}, 1, 1),
        ("b", {2: 1}, 0, None),
        ("b", {2: -1}, -7, None),
    ]
    assert (program.objective, program.constant, program.maximize) == ({0: 3, 2: -1}, 4, True)
    plain = rows_of("var x;")
    assert (plain.objective, plain.constant, plain.maximize) == ({}, 0, False)


@pytest.mark.parametrize("setting", [0, 1])
def test_an_indicator_is_a_disjunction(setting):
    program = rows_of(
        f"var y binary; var x; s.t. r: y = {setting} ==> 1 <= x <= 2; s.t. s: x <= 0 or x >= 3;"
    )
    first, second = program.disjunctions
    assert not program.constraints and (first.alternatives, second.alternatives) == (
        [[0], [1, 2]],
        [[0], [1]],
    )
    assert sides(first.rows) == [
        ("r", {0: 1}, 1 - setting, 1 - setting),
        ("r", {1: 1}, 1, None),
        ("r", {1: -1}, -2, None),
    ]


def test_a_conjunction_may_hold_a_disjunction():
    program = rows_of("var x; s.t. r: x >= 0 and (x <= 1 or x >= 2);")
    assert (len(program.constraints), len(program.disjunctions)) == (1, 1)


def test_a_row_that_a_parameter_may_leave_out_is_then_0():
    found = expanded("param a; var x; s.t. r{k in 1..1: k > a}: x >= 2;")
    ((fact,),) = found.models[0].rows[0].alternatives
    assert [at(fact.polynomial, found, a=a, x=7) for a in (0, 1)] == [5, 0]


def test_only_kept_variables_are_the_same_in_two_models():
    found = expanded("var x; var y;", "var x; var y;", proposition=SAME)
    assert [[column.symbol for column in model.columns] for model in found.models] == [
        ["x", "A:y"],
        ["x", "B:y"],
    ]
    assert expanded("var x; var A;", "var x;", proposition=SAME)
    for first, second in (("1..2", "1..1"), ("1..1", "1..2"), ("1..1", "2..2")):
        with pytest.raises(Undefined, match="only one of the models"):
            expanded(f"var x{{{first}}};", f"var x{{{second}}};", proposition=SAME)
        with pytest.raises(Undefined, match="do not agree"):
            expanded(f"param p{{{first}}}; var x;", f"param p{{{second}}}; var x;", proposition=SAME)


@pytest.mark.parametrize(
    ("x", "y", "cause"),
    [
        ("1", "0", None),
        ("3/2", "0", "'x' is fractional"),
        ("1", "1/2", "violates 'e'"),
        ("1", "-1/2", "violates 'e'"),
        ("2", "1/2", None),
        ("3", "1", "violates 'r'"),
        ("4", "3/2", None),
        ("0", "-1/2", "'x' is outside its bounds"),
    ],
)
def test_a_point_meets_every_row_and_bound(x, y, cause):
    (model,) = expanded("var x integer >= 0.5; var y; s.t. e: 2*y = x - 1; s.t. r: x <= 2 or x >= 4;").models
    arguments = Node({"x": x, "y": y}), model, family("").proposition
    if cause is None:
        assert read_point(*arguments) == {"x": Fraction(x), "y": Fraction(y)}
    else:
        with pytest.raises(Rejected, match=cause):
            read_point(*arguments)


def test_a_point_of_a_relaxation_may_be_fractional():
    (model,) = expanded("var x integer;").models
    assert read_point(Node({"x": "1/2"}), model, family("", proposition=IDEAL).proposition)


def test_different_elements_have_different_texts():
    elements = [Fraction(1), Fraction(-1, 2), "1", "a", "a,b", "'a'"]
    assert list(map(element_text, elements)) == ["1", "-1/2", "'1'", "a", "'a,b'", "'''a'''"]


def test_polynomials_are_equal_only_term_by_term():
    a, b = symbol("a"), symbol("b")
    assert a * b == b * a and a + b != a and a != a + b and a != "a" and not a - a
    assert (a + constant(1)).value is None and (a * b).substituted({"a": b}) == b * b
