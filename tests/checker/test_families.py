"""The family subject: a refutation by a point, and its values beside those of glpsol."""

import subprocess
from fractions import Fraction
from itertools import product

import pytest

from kcproof.checker.families.evaluation import Undefined, computed
from kcproof.checker.families.instances import program_of
from kcproof.checker.families.polynomials import constant
from kcproof.checker.families.printing import model_lines
from kcproof.checker.reading import Node, Rejected
from kcproof.checker.subjects import family as families
from kcproof.formats.mathprog.families import read_family
from kcproof.formats.text import Text
from tests.support import DELETE, ROOT, changed, check, fits_schema, needs_tool, past_limit, rejection

EXAMPLES = sorted((ROOT / "certificates").rglob("*.mod"))
CLAIM = {"kind": "valid", "rows": ["claim"]}
COVER = """
set I; set A within I; param s{I} >= 0; param D integer, >= 0;
check sum{i in A} s[i] <= D;
var x{I} binary; var slack >= 0, <= D;
s.t. demand: sum{i in I} s[i]*x[i] = D + slack;
s.t. claim: sum{i in I diff A} x[i] >= 1;
"""
TIE = {
    "I": [{"at": [], "members": [["1"], [["text", "b c"]]]}],
    "A": [{"at": [], "members": [["1"]]}],
    "s": [{"at": ["1"], "value": "2"}, {"at": [["text", "b c"]], "value": "1/2"}],
    "D": [{"at": [], "value": "2"}],
}


def subject(*texts, proposition=CLAIM, **options):
    return read_family(*(Text("m.mod", text) for text in texts), **options).subject(proposition)


def read(*texts, **options):
    return families.read(Node(subject(*texts, **options)))


def certificate(subject, claim):
    return {"format": "kcproof-certificate", "version": 3, "subject": subject, "claims": [claim]}


def refutation():
    return certificate(subject(COVER), {"kind": "counterexample", "data": TIE, "point": {"x[1]": "1"}})


def test_a_counterexample_is_stated_with_its_model_and_data():
    result = check(refutation())
    (finding,) = result.findings
    assert result.verdict == "refuted" and fits_schema(refutation())
    assert "for all finite sets I and A, and all values of s and D" in finding.statement
    assert "claim is violated at the point x[1] = 1, all others 0" in finding.statement
    assert "  s.t. claim: sum{i in I diff A} x[i] >= 1;" in finding.listing
    assert "  s[1] = 2, s['b c'] = 1/2" in finding.listing
    assert [digest.role for digest in finding.about] == ["model", "proposition"]


X, ROW, OVER = ["var", "x", "1"], "subject.models.0.8.holds", "subject.models.0.8.over"
EACH = {"entries": [{"slots": [["new", "i"]], "set": ["set", "I"]}]}


@pytest.mark.parametrize(
    ("place", "value", "cause"),
    [
        ("version", 2, "needs format version 3"),
        ("claims.0.point", {}, "it violates 'demand'"),
        ("claims.0.point", {"x[1]": "1", "x['b c']": "1", "slack": "1/2"}, "violates no claimed row"),
        ("claims.0.point", {"x[1]": "1", "x[2]": "0"}, "there is no variable 'x[2]'"),
        ("claims.0.point", {"x[1]": "2", "slack": "2"}, "'x[1]' is outside its bounds"),
        ("claims.0.point", {"x[1]": "1", "x['b c']": "1/2", "slack": "1/4"}, "is fractional"),
        ("claims.0.point", DELETE, "this proposition is refuted by a point"),
        ("claims.0.claim", {}, "unknown field"),
        ("claims.0.data.D", DELETE, "'D' has no data"),
        ("claims.0.data.D.0.value", "1", "break an assumption, at 'check'"),
        ("claims.0.data.D.0.value", "5/2", "break an assumption, at 'D'"),
        ("claims.0.data.D.0.value", ["text", "2"], "'D' must be a number"),
        ("claims.0.data.D.0.value", ["text", "a\nb"], "must be printable"),
        ("claims.0.data.D.0.value", ["index", "2"], "expected one of"),
        ("claims.0.data.s.1.value", "-1", "break an assumption, at 's'"),
        ("claims.0.data.s.1.at", ["1"], "given twice"),
        ("claims.0.data.s.1.at", ["2"], "do not agree on whether"),
        ("claims.0.data.A.0.members", [["3"]], "break an assumption, at 'A'"),
        ("claims.0.data.A.0.members", [["1"], ["2/2"]], "a member is given twice"),
        ("claims.0.data.x", [], "'x' takes no data here"),
        ("subject.data", {"D": TIE["D"]}, "'D' takes no data here"),
        ("subject.example", {"data": TIE, "point": {}}, "subject.example.point: it violates"),
        ("subject.example", {"data": {}}, "'I' has no data"),
        ("subject.proposition.rows", [], "expected some names"),
        ("subject.proposition.rows", ["claim", "claim"], "each once"),
        ("subject.proposition.rows", ["x"], "not declared as a constraint"),
        ("subject.proposition", {"kind": "equal"}, "expected 2 entries"),
        ("subject.models.0.1.name", "I", "'I' is in use"),
        ("subject.models.0.1.dimension", 2, "need 2 places"),
        ("subject.models.0.8.name", "claim; s.t. more", "expected a name"),
        ("subject.models.0.8.name", "x[1]", "must have plain names"),
        ("subject.models.0.6.upper", ["var", "x", "1"], "a variable cannot stand here"),
        (ROW, [">=", ["*", X, X], "1"], "it multiplies variables"),
        (ROW, [">=", ["/", "1", X], "1"], "a variable cannot stand here"),
        (ROW, [">=", ["abs", X], "1"], "a variable cannot stand here"),
        (ROW, [">=", ["if", [">", X, "0"], "1"], "1"], "a variable cannot stand here"),
        (ROW, [">=", ["prod", EACH, X], "1"], "a variable cannot stand here"),
        (ROW, [">", X, "1"], "expected a constraint"),
        (ROW, [">=", ["var", "x"], "1"], "takes 1 subscripts"),
        (ROW, [">=", ["var", "s", "1"], "1"], "no var 's' is declared"),
        (ROW, [">=", ["var", "x", ["index", "i"]], "1"], "no index 'i' is in scope"),
        (ROW, [">=", ["var", "x", "2"], "1"], "'x[2]' is outside its index set"),
        (ROW, [">=", X, ["/", "1", "0"]], "a division by 0"),
        (ROW, [">=", X, ["^", "2", "1/2"]], "an exponent must be a known integer"),
        (ROW, [">=", X, ["^", "0", "0"]], "positive if the base is 0"),
        (ROW, [">=", X, ["text", "1"]], "is used as a number"),
        (ROW, [">=", X, ["card", ["range", "1", "2", "0"]]], "the step 0"),
        (ROW, [">=", X, ["min over", {"entries": [{"set": ["list"]}]}, "1"]], "a set that is empty"),
        (ROW, [">=", X, ["card", ["list", ["1"], ["1", "2"]]]], "differ in length"),
        (ROW, [">=", X, ["card", ["list", []]]], "a tuple has 1 to 20 places"),
        (ROW, [">=", X, ["card", ["sqrt", "4"]]], "expected a set"),
        (ROW, [">=", X, ["sqrt", "4"]], "expected a value"),
        (ROW, [">=", X, ["card", ["range", "0", str(2**70), str(2**61 - 1)]]], "more than 30 bits"),
        (ROW, [">=", X, ["if", ["sqrt", "4"], "1"]], "expected a condition"),
        (ROW, [">=", X, ["neg", "4", "1"]], "cannot have 2 operands"),
        (ROW, [">=", X, []], "has no operator"),
        (ROW, [">=", X, ["sum", EACH, ["sum", EACH, "1"]]], "'i' is in use"),
        (ROW, ["==>", ["var", "slack"], "1", [">=", X, "2"]], "expected a binary variable"),
        (ROW, ["==>", X, "2", [">=", X, "2"]], "expected one of"),
        (ROW, ["or", [">=", X, "2"], ["or", [">=", X, "2"], [">=", X, "2"]]], "expected a constraint"),
        (ROW, ["or", [">=", X, "2"], ["<=", X, "1"]], "violates no claimed row"),
        (ROW, ["==>", X, "0", [">=", X, "2"]], "violates no claimed row"),
        (OVER, {"entries": []}, "a domain has no entry"),
        (OVER, {"entries": [{"slots": ["1"], "set": ["set", "I"]}]}, "introduce no index"),
        (OVER, {"entries": [{"slots": [["new", "D"]], "set": ["set", "I"]}]}, "'D' is in use"),
    ],
)
def test_each_condition_is_needed(place, value, cause):
    assert cause in rejection(changed(refutation(), place, value))


def test_nesting_and_work_are_bounded():
    deep = "1"
    for _ in range(100):
        deep = ["neg", deep]
    assert "nested more than 100" in rejection(changed(refutation(), ROW, [">=", X, deep]))
    for huge in ["card", ["range", "1", "1000000000"]], ["^", "3", "1000000000"], ["^", "3", "5000000"]:
        assert "steps" in past_limit(changed(refutation(), ROW, [">=", X, huge]), 1_000_000)


@pytest.mark.parametrize(
    ("first", "second", "proposition", "cause"),
    [
        ("param n; var x;", "param n := 1; var x;", "equal", "declare 'n' in different ways"),
        ("param n; var x;", "set n; var x;", "equal", "declare 'n' in different ways"),
        ("var x;", "param n; var y;", "equal", "'x' is not declared as a variable"),
        ("var x;", "var x binary; s.t. r: x = 1 ==> x >= 0;", "equal", "has no relaxation"),
        ("var x;", "var x;", {"kind": "optimum", "scale": "0", "shift": "0"}, "must be positive"),
    ],
)
def test_two_models_must_fit(first, second, proposition, cause):
    if proposition == "equal":
        proposition = {"kind": "equal", "keep": ["x"], "integer": False}
    models = [subject(text)["models"][0] for text in (first, second)]
    with pytest.raises(Rejected, match=cause):
        families.read(Node({"kind": "family", "models": models, "data": {}, "proposition": proposition}))


def of_two(first, second, proposition, **more):
    models = [subject(text)["models"][0] if isinstance(text, str) else text for text in (first, second)]
    return families.read(
        Node({"kind": "family", "models": models, "data": {}, "proposition": proposition} | more)
    )


SAME_OPTIMUM = {"kind": "optimum", "scale": "1/2", "shift": "0"}
SAME_POINTS = {"kind": "equal", "keep": ["x"], "integer": False}


@pytest.mark.parametrize("proposition", [SAME_OPTIMUM, SAME_POINTS, {"kind": "ideal"}])
def test_a_proposition_has_no_unknown_field(proposition):
    with pytest.raises(Rejected, match="unknown field 'extra'"):
        read(
            *["var x;"] * (1 if proposition["kind"] == "ideal" else 2), proposition=proposition | {"extra": 1}
        )


def test_only_a_proposition_about_integer_points_allows_logic():
    logic = "var x binary; s.t. r: x >= 0 and (x <= 0 or x >= 1);"
    assert of_two(logic, logic, SAME_OPTIMUM).proposition.integer
    assert of_two("var x; s.t. r: 0 <= x <= 1;", "var x;", SAME_POINTS).roles == ("A", "B")
    with pytest.raises(Rejected, match="has no relaxation"):
        of_two(logic, "var x;", SAME_POINTS)


def test_a_name_in_one_model_is_not_an_entry_in_the_other():
    entry = [{"kind": "param", "name": "d[1]", "type": "real"}]
    for other in ("", "param d;", "param e{1..2};"):
        assert of_two(entry, other or [], SAME_OPTIMUM)
    with pytest.raises(Rejected, match="may be an entry in the other"):
        of_two(entry, "param d{1..2};", SAME_OPTIMUM)


def test_an_example_has_a_point_of_the_first_model_or_none():
    models = "var x >= 1;", "var x <= 0;"
    assert not of_two(*models, SAME_POINTS, example={"data": {}}).example.has_point
    assert of_two(*models, SAME_POINTS, example={"data": {}, "point": {"x": "1"}}).example.has_point


def test_the_digests_have_all_the_data_and_no_order():
    def texts(given, more, order):
        values = {name: [{"at": [], "value": "1"}] for name in "ab"}
        model = "param a; param b; var x; var y;"
        data = {name: values[name] for name in given}
        family = of_two(model, model, SAME_POINTS | {"keep": list(order)}, data=data)
        return family.texts(family.read_more_data(Node({name: values[name] for name in more})))

    assert texts("ab", "", "xy") == texts("", "ba", "yx") == texts("b", "a", "xy") != texts("a", "", "xy")
    assert texts("", "", "yx")["proposition"].content == ("equal False 1 0", "x", "y")
    assert "data" not in texts("", "", "xy")
    rows = "s.t. r: 0 <= 1; s.t. s: 0 <= 1;"
    first, second = (read(rows, proposition={"kind": "valid", "rows": list(order)}) for order in ("rs", "sr"))
    assert first.texts({}) == second.texts({})


def test_kept_variables_and_shared_parameters_have_the_same_entries():
    keep = {"kind": "inside", "keep": ["x"], "integer": False}
    with pytest.raises(Undefined, match=r"only one of the models has the kept variable 'x\[3\]'"):
        list(read("param p; var x{1..2};", "var x{1..3};", proposition=keep).expansions({}))
    with pytest.raises(Undefined, match=r"whether 'p\[3\]' exists"):
        list(read("param p{1..2}; var x;", "param p{1..3}; var x;", proposition=keep).expansions({}))


def test_every_open_subset_and_element_is_tried():
    text = "set V; set S within V; param r in V; check r not in S; var x; s.t. claim: x >= card(S);"
    choices = [choice for choice, _ in read(text, sizes="V=3").expansions({})]
    assert len({tuple(choice.values()) for choice in choices}) == len(choices) == 3 * 2**2
    with pytest.raises(Undefined, match="'V' has no data"):
        list(read(text).expansions({}))


VALUES = [
    "a div b", "a mod b", "a mod 0", "a less b", "abs(a) - round(a/b) + trunc(a/b)", "floor(a/b) * ceil(b/2)",
    "-a^2 + b^(-1)", "min(a, b, 1) - max{k in 1..3} k*a", "prod{k in 1..3: k > a} (b + k)",
    "if a < b and not a = 0 or b >= 2 then 1 else 2", "if a != b then a",
    "card({k in 1..3: k <= a} symdiff {2})",
    "card(setof{k in 5..1 by -2, l in 1..2: l > a} (k + l) div 2)", "if forall{k in 1..2} k > a then b",
    "if exists{(k,2) in {1..2} cross {1..3}} k = a then 1",
    "if {k in 1..2: k < b} within {1} inter {1, 2} then 1",
    "sum{k in if a > 0 then {1} else {2, 3} union {1}} k", "if 2 in {k in 1..3: k > a} diff {1} then 1",
    "if 'x' > a then 1", "if 'x' < 'xy' then 1", "a - (b - (a - 1)) - -b/(2*b)/3",
]  # fmt: skip
GRID = list(product(["-3", "-3/2", "0", "1", "5/2"], ["-2", "1/2", "2"]))


def rows_at(values):
    rows = "".join(f"s.t. r{k}: x >= ({value});\n" for k, value in enumerate(values))
    return f"param a; param b; var x;\n{rows}s.t. claim: x >= 0;\n"


def right_sides(family, a, b):
    more = {"a": {(): Fraction(a)}, "b": {(): Fraction(b)}}
    ((_, expansion),) = family.expansions(more)
    (model,) = expansion.models
    return [row.lower for row in program_of(model, model.rows[:-1]).constraints]


@needs_tool("glpsol")
def test_values_are_those_of_glpsol(tmp_path):
    family = read(rows_at(VALUES))
    for a, b in GRID:
        prints = "".join(f'printf "= %.12g\\n", ({value});\n' for value in VALUES)
        (tmp_path / "m.mod").write_text(f"param a := {a}; param b := {b};\n{prints}end;\n")
        out = subprocess.run(["glpsol", "--check", "-m", tmp_path / "m.mod"], capture_output=True, text=True)
        printed = [float(line[2:]) for line in out.stdout.splitlines() if line.startswith("= ")]
        assert list(map(float, right_sides(family, a, b))) == pytest.approx(printed), (a, b)


def test_a_symbolic_value_agrees_with_the_value_on_data():
    family = read(rows_at(VALUES))
    ((_, expansion),) = family.expansions({})
    for a, b in GRID:
        known = {"a": constant(Fraction(a)), "b": constant(Fraction(b)), "x": constant(0)}
        for definition, name in expansion.defined.items():
            known[name] = constant(
                computed(definition.op, [p.substituted(known).value for p in definition.arguments])
            )
        slacks = [
            row.alternatives[0][0].polynomial.substituted(known) for row in expansion.models[0].rows[:-1]
        ]
        assert [-slack.value for slack in slacks] == right_sides(family, a, b)


def printed(text):
    (model,) = families.read(Node(subject(text, proposition={"kind": "valid", "rows": ["last"]}))).models
    return model, "\n".join(model_lines(model))


@pytest.mark.parametrize(
    "text", [rows_at(VALUES), COVER, *EXAMPLES], ids=lambda text: getattr(text, "name", "")
)
def test_a_printed_model_reads_back_the_same(text):
    text = text if isinstance(text, str) else text.read_text().partition("end;")[0].partition("\ndata;")[0]
    model, lines = printed(f"{text}\ns.t. last: 0 >= 0;")
    assert printed(lines) == (model, lines)
