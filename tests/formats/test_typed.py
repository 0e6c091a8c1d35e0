"""Inequalities as people type them."""

import random

import pytest
from flint import fmpq

from kcproof.formats.programs.typed import InequalityReader
from kcproof.model.errors import InputError

NAMES = ["x", "y", "x1", "x10", "f(a,b)", "On(g_1)", "ship_A-B", "7", "2nd", "a b", "p:q", "é", "t.s[1]"]


def read(text, names=NAMES):
    return [
        (
            {names[j]: str(a) for j, a in row.coefficients.items()},
            *(s if s is None else str(s) for s in (row.lower, row.upper)),
        )
        for row in InequalityReader(names).rows(text)
    ]


@pytest.mark.parametrize(
    "text",
    [
        "2 x + y <= 3",
        "2x+y=<3",
        "2 x + y <= 3  # not x <= 0",
        "2. x + 1. y <= 3.",
        "(2) x + (1) y <= (3)",
        "(2) * x + y <= 1 * (3)",
        "2*x + 1 * y ≤ 3.0",
        "x*2 + y \\leq 30e-1",
        "3 >= 2·x + y",
        "x + x <= 3 − y",
        "2(x - 1) + y <= 1;",
        "-(-2 x - y) <= 6/2",
        "cover: 4/2 x + 0 x1 - -y <= +3",
        "  (4 x + 2 y)/2\t⩽ 3",
        '2 "x" + `y` <= 3',
    ],
)
def test_spellings_of_one_inequality(text):
    assert read(text) == [({"x": "2", "y": "1"}, None, "3")]


def test_numbers_are_exact():
    assert read("0.1 x + 1/3 y >= -.5") == [({"x": "1/10", "y": "1/3"}, "-1/2", None)]
    assert read(f"x == {'9' * 5000}") == [({"x": "1"}, "9" * 5000, "9" * 5000)]


def test_chains_and_lists():
    assert read("0 <= x <= y; x1 = 2") == [
        ({"x": "1"}, "0", None),
        ({"x": "1", "y": "-1"}, None, "0"),
        ({"x1": "1"}, "2", "2"),
    ]
    assert [row.name for row in InequalityReader(NAMES).rows("a: x <= 1; y <= 1; b(2) : y >= 0")] == [
        "a",
        "",
        "b(2)",
    ]


@pytest.mark.parametrize("name", [name for name in NAMES if name != "7"])
def test_the_models_names_are_found_whole(name):
    assert read(f"{name}<=2") == [({name: "1"}, None, "2")]
    assert read(f"0 >= 1-3 {name}") == [({name: "-3"}, None, "-1")]


def test_other_brackets_are_read_with_a_note():
    typed = InequalityReader(NAMES)
    [row] = typed.rows("On[g, 1] + f_{a,b} + '7' <= 1")
    assert [NAMES[j] for j in row.coefficients] == ["f(a,b)", "On(g_1)", "7"]
    assert typed.notes[0] == "'On[g, 1]' is read as the model's 'On(g_1)'."


@pytest.mark.parametrize(
    ("text", "names", "cause"),
    [
        ("x < 1", NAMES, "write <= for <"),
        ("x != 1", NAMES, "not a linear constraint"),
        ("x + y", NAMES, "expected +, -, <=, >= or =, found the end"),
        ("x <=", NAMES, "expected a number or a variable"),
        ("x + y <= 1   (3)", NAMES, "(3) at the end may be an equation's number"),
        ("x <= (2 - 1) (2.4); y <= 1", NAMES, "(2.4) at the end"),
        ("2. x + y <= 1", NAMES, "'2.' may be the number of the line"),
        (" (2) - x + On(g_1) <= 1.5", NAMES, "write 2: for a name"),
        ("x1 + ... + x10 <= 1", NAMES, "write out every term"),
        ("x <= 1#2", NAMES, "cannot read '#2'"),
        ("x y <= 1", NAMES, "found 'y'"),
        ("x <= 1 000", NAMES, "found '000'"),
        ("x <= 1,5", NAMES, "write 2.5 for a decimal"),
        ("x*y <= 1", NAMES, "not linear"),
        ("1/x <= 1", NAMES, "not linear"),
        ("x/0 <= 1", NAMES, "divides by zero"),
        ("x^2 <= 1", NAMES, "cannot read '^2"),
        ("(x <= 1", NAMES, "expected +, - or )"),
        ("0 <= x >= 1", NAMES, "point one way"),
        ("7 <= 1", NAMES, "compares two numbers"),
        ("X <= 1", NAMES, "did you mean 'x'?"),
        ("x100 <= 1", NAMES, "no variable 'x100'; did you mean 'x10'"),
        ("speed <= 1", NAMES, "it has 'x', 'y', 'x1'"),
        ("x[-1] <= 1", ["x_1"], "no variable"),
        ("x[1] <= 1", ["x_1", "x(1)"], "did you mean 'x_1' or 'x(1)'?"),
        ("x <= 1", ["x", "x"], "several variables called 'x'"),
        ("a-b <= 1", ["a", "b", "a-b"], "may be one variable, or an expression"),
        ("2x <= 1", ["x", "2x"], "may be one variable, or an expression"),
        ("2e1 + x <= 1", ["x", "e1"], "may be a number, or a multiple of 'e1'"),
        ("2e+1 <= x", ["x", "e"], "may be a number, or a multiple of 'e'"),
        ("(" * 999 + "x <= 1", NAMES, "nested"),
        ("x <= 1e999999999", NAMES, "exponent"),
    ],
)
def test_what_is_unclear_is_refused(text, names, cause):
    with pytest.raises(InputError) as raised:
        read(text, names)
    assert cause in str(raised.value)


def test_an_ambiguity_can_be_settled():
    names = ["a", "b", "a-b"]
    assert read('"a-b" + a - b <= 1', names) == [({"a": "1", "b": "-1", "a-b": "1"}, None, "1")]


def test_expressions_agree_with_python():
    rng = random.Random(0)

    def expression(depth):
        if depth == 0:
            return rng.choice(["x", "y", "2", "3"])
        a, b = expression(depth - 1), expression(rng.randrange(depth))
        return rng.choice([f"{a} + {b}", f"{a} - {b}", f"{a} - ({b})", f"-{a}", f"3*({a})", f"({a})/2*3"])

    for _ in range(200):
        text = expression(4)
        terms, constant = InequalityReader(["x", "y"]).expression(text)
        exact = text.replace("2", "two").replace("3", "three")
        values = {"x": fmpq(101), "y": fmpq(10007), "two": fmpq(2), "three": fmpq(3)}
        assert terms.get(0, 0) * 101 + terms.get(1, 0) * 10007 + constant == eval(exact, values)


def test_noise_is_read_or_refused():
    rng, outcomes = random.Random(0), set()
    for _ in range(2000):
        text = "".join(rng.choices([*NAMES[:6], *"+-*/()<>=;: 1.e'", "<=", "<="], k=rng.randint(1, 7)))
        try:
            outcomes.add(bool(InequalityReader(NAMES).rows(text)))
        except InputError:
            outcomes.add("refused")
    assert outcomes == {True, False, "refused"}
