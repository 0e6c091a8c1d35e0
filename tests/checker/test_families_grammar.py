"""The grammar of a family, operator by operator, and the text that is printed for each construct."""

import json

import pytest

from kcproof.checker.families.grammar import Scope, read_model, read_value
from kcproof.checker.families.printing import data_lines, model_lines
from kcproof.checker.reading import Node, Rejected
from kcproof.checker.subjects import family as families
from tests.campaigns.mutation import slots
from tests.checker.test_families import COVER, TIE, subject

A, S, E, X, Y = ["param", "a"], ["set", "S"], ["set", "E"], ["var", "x"], ["var", "y"]
I, TRUE, ROW = ["index", "i"], ["<", "0", "1"], ["<=", X, "1"]  # noqa: E741
EACH = {"entries": [{"slots": [["new", "i"]], "set": S}]}
HEAD = [
    {"kind": "param", "name": "a", "type": "real"},
    {"kind": "set", "name": "S", "dimension": 1},
    {"kind": "set", "name": "E", "dimension": 2},
    {"kind": "var", "name": "x", "type": "real"},
    {"kind": "var", "name": "y", "type": "binary"},
]


def last_line(*statements):
    return model_lines(read_model(Node([*HEAD, *statements])))[-1]


def fault(*statements):
    with pytest.raises(Rejected) as caught:
        read_model(Node([*HEAD, *statements]))
    return str(caught.value)


def value(tree):
    return {"kind": "objective", "name": "f", "sense": "min", "is": tree}


def condition(tree):
    return {"kind": "check", "holds": tree}


def members(tree):
    return value(["card", tree])


def row(tree):
    return {"kind": "row", "name": "r", "holds": tree}


# Each operator with its fewest operands, the most that it may have if that is more, and its text.
OPERATORS = [
    (value, ["+", A, "1"], None, "a + 1"),
    (value, ["*", A, "2"], None, "a*2"),
    (value, ["min", A], None, "min(a)"),
    (value, ["neg", A], 1, "-a"),
    (value, ["/", A, "2"], 2, "a/2"),
    (value, ["abs", A], 1, "abs(a)"),
    (value, ["mod", A, "2"], 2, "a mod 2"),
    (value, ["if", TRUE, A], 3, "if 0 < 1 then a"),
    (value, ["card", S], 1, "card(S)"),
    (value, ["text", "it's"], 1, "'it''s'"),
    (value, ["param", "a"], 1, "a"),
    (value, ["min over", EACH, I], 2, "min{i in S} i"),
    (lambda tree: value(["sum", EACH, tree]), I, 1, "sum{i in S} i"),
    (members, ["range", "1", A], 3, "card(1..a)"),
    (members, ["domain", EACH], 1, "card({i in S})"),
    (members, ["setof", EACH, [I]], 2, "card(setof{i in S} i)"),
    (members, ["cross", S, E], 2, "card(S cross E)"),
    (members, ["if", TRUE, S, S], 3, "card(if 0 < 1 then S else S)"),
    (members, ["union", S, S], 2, "card(S union S)"),
    (condition, ["!=", A, "1"], 2, "a != 1"),
    (condition, ["in", [A], S], 2, "a in S"),
    (condition, ["within", S, S], 2, "S within S"),
    (condition, ["forall", EACH, TRUE], 2, "forall{i in S} 0 < 1"),
    (condition, ["not", TRUE], 1, "not (0 < 1)"),
    (condition, ["or", TRUE, TRUE], None, "0 < 1 or 0 < 1"),
    (row, ["=", X, "1"], 2, "x = 1"),
    (row, ["and", ROW, ROW], None, "x <= 1 and x <= 1"),
    (row, ["or", ROW, ROW], None, "x <= 1 or x <= 1"),
    (row, ["==>", Y, "0", ROW], 3, "y = 0 ==> x <= 1"),
]


@pytest.mark.parametrize(
    ("statement", "tree", "most", "words"), OPERATORS, ids=[each[-1] for each in OPERATORS]
)
def test_an_operator_has_its_number_of_operands(statement, tree, most, words):
    def with_operands(count):
        return statement([*tree, *[tree[-1]] * count][: count + 1])

    assert last_line(statement(tree)).endswith(f": {words};")
    assert last_line(with_operands(most or 4))
    for count in [len(tree) - 2] + [most + 1] * bool(most) if most else [len(tree) - 2]:
        assert any(cause in fault(with_operands(count)) for cause in ("operands", "entries", "subscripts"))


LINEAR = [
    ["+", X, Y],
    ["neg", X],
    ["*", "2", X, A],
    ["/", X, A],
    ["if", TRUE, X, Y],
    ["sum", EACH, X],
]


@pytest.mark.parametrize("tree", LINEAR, ids=lambda tree: tree[0])
def test_variables_stand_only_in_linear_places(tree):
    assert last_line(value(tree)) and last_line(row([">=", "0", tree]))
    assert "it multiplies variables" in fault(value(["*", tree, X]))
    assert "a variable cannot stand here" in fault(condition(["<", tree, "1"]))


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        (row(["or", ["and", ROW, ["or", ROW, ROW]], ROW]), "expected a constraint"),
        (row(["==>", Y, "1", ["or", ROW, ROW]]), "expected a constraint"),
        (row(["<", Y, "1"]), "expected a constraint"),
        (row(["==>", ["text", "y"], "1", ROW]), "expected a binary variable"),
        (row(["==>", "1", "1", ROW]), "expected a binary variable"),
        (condition(["in", [A], E]), "need 1 places"),
        (condition(["in", [A, A], S]), "need 2 places"),
        (condition(["in", [A, A], ["cross", S, E]]), "need 2 places"),
        (condition(["within", S, E]), "need 1 places"),
        (condition(["in", [A, A], ["range", "1", "2"]]), "need 2 places"),
        (condition(["in", [A] * 21, ["list"]]), "1 to 20 places"),
        (value(["param", "a", "1"]), "takes 0 subscripts"),
        (
            value(["sum", {"entries": [{"slots": [["new", "i"], 1], "set": E}]}, "1"]),
            "expected an exact number",
        ),
        (value(["param", "f"]), "no param 'f'"),
        (value(["sum", {"entries": [{"slots": [["new", "i"]], "set": E}]}, "1"]), "expected 2 entries"),
        (value(["sum", {"entries": [{"slots": [["new", "i"], ["new", "i"]], "set": E}]}, "1"]), "is in use"),
        (value(["sum", {"entries": [{"slots": [["new", "i"], I], "set": E}]}, "1"]), "no index 'i'"),
        (value(["sum", {"entries": [{"slots": [["new", "i", "j"]], "set": S}]}, "1"]), "expected 2 entries"),
        (value(["sum", {"entries": [{"slots": [["new", "i.j"]], "set": S}]}, "1"]), "expected a name"),
        ({"kind": "set", "name": "T", "dimension": 0}, "from 1 to 20"),
        ({"kind": "set", "name": "T", "dimension": 21}, "from 1 to 20"),
        ({"kind": "set", "name": "T", "dimension": 1, "is": E}, "need 1 places"),
        ({"kind": "param", "name": "p", "type": "real", "meets": [["in", E]]}, "need 1 places"),
        ({"kind": "param", "name": "p", "type": "real", "meets": [[">", ["param", "p"]]]}, "no param 'p'"),
        ({"kind": "param", "name": "p[\n]", "type": "real"}, "must be printable"),
    ],
)
def test_what_has_no_meaning_is_rejected(statement, cause):
    assert cause in fault(statement)


def test_a_model_has_one_objective_and_any_number_of_checks():
    assert "two objectives" in fault(value(X), value(X) | {"name": "g"})
    assert last_line(condition(TRUE), condition(TRUE), value(X) | {"name": "plant[2].cost"})


def test_the_empty_list_fits_any_number_of_places():
    none, pair = ["list"], [A, A]
    for sets in (
        none,
        ["union", none, E],
        ["union", E, none],
        ["union", ["cross", S, S], none],
        ["cross", none, S],
        ["list", pair],
    ):
        assert last_line(condition(["in", pair, sets]))
    assert last_line(condition(["in", [A] * 20, none]), {"kind": "set", "name": "T", "dimension": 20})
    assert last_line(condition(["in", [A] * 3, ["cross", S, E]]))
    assert last_line(
        condition(["in", [A], ["domain", {"entries": [{"slots": [A, ["new", "i"]], "set": E}]}]])
    )


def test_in_a_proof_a_variable_may_stand_wherever_a_parameter_may():
    scope = Scope(read_model(Node(HEAD)).declared, unrestricted=True)
    found = read_value(
        Node(["sum", EACH | {"if": ["<", ["*", X, Y], A]}, ["sum", {"entries": [{"set": E}]}, I]]), scope
    )
    assert [part.name for part in found.parts() if part.name] == ["S", "i", "x", "y", "a", "E", "i"]


def test_expressions_are_nested_at_most_100_deep():
    tree = "1"
    for _ in range(100):
        tree = ["abs", tree]
    assert last_line(value(tree)) and "nested more than 100" in fault(value(["abs", tree]))


def test_no_object_of_a_family_has_an_unknown_field():
    text = COVER + "minimize cost: slack;"
    whole = subject(text) | {"example": {"data": json.loads(json.dumps(TIE)), "point": {"x[1]": "1"}}}
    assert families.read(Node(whole)).example.has_point
    for each in [whole, *(holder[key] for _, holder, key in slots(whole) if isinstance(holder[key], dict))]:
        each["extra"] = "1"
        with pytest.raises(Rejected, match="'extra'"):
            families.read(Node(whole))
        del each["extra"]


# Each of these is printed as it is written.
PRINTED = [
    "set T;",
    "set T dimen 2;",
    "set T{i in S} within E, within S cross S, := {(i,i), (1,2)};",
    "param p{S, (i,j) in E: i < j} integer, >= 0, in S union {1}, := i;",
    "param p symbolic;",
    "var v{i in 1..a by 2, j in (if a > 0 then S else {})} integer, >= -1, <= a;",
    "var v;",
    "maximize f: x - (a + 1) - sum{i in S} x + sum{i in S} sum{j in S} 2*x + (if a > 0 then x else -x);",
    "minimize f: sum{i in S} (x + 1) + (a less 1) - 2*x;",
    "minimize f: (a less 1) + (sum{i in S} i)*-a;",
    "minimize f: (a + 1) less (a + 1);",
    "minimize f: -(a*a) + (-a)^(a^2) - -a^2*(a div (a mod 2));",
    "minimize f: if a > 0 then (if a > 1 then 1) else a + 1;",
    "minimize f: max(a + 1, if a > 0 then 1) + card({a + 1, (if a > 0 then 1)});",
    "check{i in S union S}: (a,i) not in E union E and a + 1 in 1..a + 1;",
    "check: (a > 0 or a < 0) and (forall{i in S} not (i > 0)) and not (a > 0 and a > 1);",
    "check: exists{i in S} (i > 0 and i < 1) or forall{i in S} (exists{j in S} i < j);",
    "check: (S union S) inter S within setof{i in S} i + 1;",
    "check: a not in (S union S) inter S and 1 in (if a > 0 then 1 else 2)..(if a > 0 then 3);",
    "check: a in if a > 0 then S union S else S;",
    "check: a not in if a > 0 then S else S;",
    "check: (if a > 0 then 1) in S;",
    "s.t. r{i in S}: y = 1 ==> (x >= 0 and x <= 1);",
]


@pytest.mark.parametrize("line", PRINTED)
def test_a_statement_is_printed_as_it_is_written(line):
    written = subject(f"param a; set S; set E dimen 2; var x; var y binary; s.t. claim: 0 <= 1; {line}")
    assert model_lines(read_model(Node(written["models"][0])))[-1] == line


@pytest.mark.parametrize(
    ("tree", "words"),
    [
        (["^", "-2", "1/2"], "(-2)^(1/2)"),
        (["^", "0", "2"], "0^2"),
        (["^", "-1", "1"], "(-1)^1"),
        (["/", "-2", "-1/2"], "-2/(-1/2)"),
        (["neg", "-2"], "-(-2)"),
        (["+", ["+", A, A], A], "(a + a) + a"),
    ],
)
def test_a_number_or_a_sum_keeps_its_brackets(tree, words):
    assert last_line(value(tree)) == f"minimize f: {words};"


def test_data_are_printed_entry_by_entry():
    family = families.read(Node(subject("set E dimen 2; set S; param p{S}; s.t. claim: 0 <= 1;")))
    data = {"E": [{"at": [], "members": [["1", "2"]]}], "S": [{"at": [], "members": [["1"], ["2"]]}], "p": []}
    assert data_lines(family.read_more_data(Node(data))) == ["E = {(1,2)}", "S = {1, 2}", "p has no entry"]
