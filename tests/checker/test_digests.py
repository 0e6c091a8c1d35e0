"""Digests: the lines that the format page gives, and what does and does not change them."""

import hashlib
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kcproof.checker import digests
from kcproof.checker.bundle import check_bytes
from kcproof.checker.context import Context
from kcproof.checker.reading import Node
from kcproof.checker.subjects import facility as facilities
from kcproof.checker.subjects import generators
from kcproof.checker.subjects import program as programs
from tests.checker.samples import bundle, facility, knapsack, program, vector
from tests.support import ROOT, changed, check


def read(subject):
    return programs.read(Node(subject))


def lines(subject):
    return list(digests.Model(read(subject)).lines())


def digest(subject):
    return digests.digest_of(lines(subject))


def test_a_digest_is_the_hash_of_the_sorted_hashes_of_the_lines():
    given_lines = [f"line {k % 700}" for k in range(900)]
    hashes = sorted(hashlib.sha256(line.encode()).digest() for line in given_lines)
    assert digests.digest_of(iter(given_lines)) == hashlib.sha256(b"".join(hashes)).hexdigest()


def test_the_lines_of_a_model():
    rows = [
        ([-4, 34], 2, "13/2"),
        ([0, 0], 1, None),
        ([0, 0], None, -1),
        ([0, 0], 0, 0),
        ([1, 1], None, None),
    ]
    subject = program([(None, "1/2"), (0, None)], rows, ["-1/16", 17], sense="max", constant=-10)
    assert lines(changed(subject, "variables.1.integer", True)) == [
        "model",
        'max "x1"*-1/10 "x2"*11/1 + -a/1',
        'real "x1"',
        'integer "x2"',
        '"x1"*1/1 <= 1/2',
        '"x2"*1/1 >= 0/1',
        '"x1"*1/1 "x2"*-11/2 >= -d/8',
        '"x1"*1/1 "x2"*-11/2 <= -1/2',
        "false",
        "false",
    ]


def test_an_objective_of_zero_has_no_line_and_any_other_has():
    assert lines(program([], sense="max")) == lines(program([])) == ["model"]
    assert lines(program([], constant=1))[1] == "min  + 1/1"
    assert lines(program([(None, None)], [], [1]))[1] == 'min "x1"*1/1 + 0/1'


def test_a_row_is_divided_by_the_coefficient_of_its_first_name_and_terms_go_by_name():
    subject = changed(program([(None, None)] * 2, [([3, 1], 6, None)], [1, 2]), "variables.0.name", "z")
    assert lines(subject)[-1] == '"x2"*1/1 "z"*3/1 >= 6/1'
    assert lines(subject)[1] == 'min "x2"*2/1 "z"*1/1 + 0/1'


def test_names_never_merge_and_a_long_one_is_hashed():
    subject = program([(None, None)] * 7)
    for j, name in enumerate(["a", "a", "a\n2", "a", "é", "n" * 62, "n" * 63]):
        subject["variables"][j]["name"] = name
    hashed = hashlib.sha256(f'"{"n" * 63}"'.encode()).hexdigest()
    wanted = ['"a"', r'"a\n2"', r'"a\n\n2"', r'"a\n3"', r'"\u00e9"', f'"{"n" * 62}"', f"#{hashed}"]
    assert lines(subject)[1:] == [f"real {token}" for token in wanted]


def test_the_lines_of_the_other_things():
    outer = read(program([(0, None), (None, None)], [([2, 4], None, 6)], [1], integer=True))
    assert list(digests.Polyhedron(outer, ["b", "a"]).lines()) == [
        "model",
        'real "b"',
        'real "a"',
        '"b"*1/1 >= 0/1',
        '"a"*1/1 "b"*1/2 <= 3/2',
    ]
    assert list(digests.Rows(outer.constraints, ["b", "a"]).lines()) == ["rows", '"a"*1/1 "b"*1/2 <= 3/2']
    inner = generators.read(Node({"points": [vector(0, "1/2")], "rays": [vector(6, -2), []]}), 2)
    assert list(digests.Points(inner, ["b", "a"]).lines()) == [
        "generators",
        'real "b"',
        'real "a"',
        'point "a"*1/2',
        'ray "a"*-1/1 "b"*3/1',
        "ray ",
    ]
    assert list(digests.Variables(["b", "a"]).lines()) == ['variables "b" "a"']
    items = facilities.read_either(Node(knapsack([10, "1/2"], 3)))
    assert list(digests.Instance(items).lines()) == ["knapsack 3/1", "sizes a/1 1/2"]
    depots = facilities.read_either(Node(facility([4], 3, opening_costs=["5"], unit_costs=["2"])))
    assert list(digests.Instance(depots).lines()) == ["facility 3/1", "sizes 4/1", "costs 6/1 5/1"]
    entries = digests.Entries([{1: Fraction(16)}, {}], 3)
    assert list(entries.lines()) == ["matrix 2 3", "row 0 1 = 10/1", "row 1  = "]


NUMBERS = st.fractions(-9, 9, max_denominator=5).filter(bool)
ROWS = st.lists(st.tuples(st.lists(NUMBERS, min_size=3, max_size=3), NUMBERS), min_size=1, max_size=4)


@given(ROWS, st.data())
def test_order_names_and_scaling_of_rows_do_not_count_and_every_number_does(rows, data):
    def model(listed, order=(0, 1, 2)):
        subject = program([(0, 9)] * 3, [([a[j] for j in order], low, high) for a, low, high in listed])
        for place, j in enumerate(order):
            subject["variables"][place]["name"] = f"v{j}"
        return subject

    scaled = []
    for a, b in data.draw(st.permutations(rows)):
        factor = data.draw(NUMBERS)
        sides = (factor * b, None) if factor > 0 else (None, factor * b)
        scaled.append(([factor * value for value in a], *sides))
    plain = [(a, b, None) for a, b in rows]
    assert digest(model(plain)) == digest(model(scaled, data.draw(st.permutations(range(3)))))
    (a, b, _), others = plain[0], plain[1:]
    for wrong in ((a, b + 1, None), ([a[0] + 1, *a[1:]], b, None), (a, b, b)):
        assert digest(model([wrong, *others])) != digest(model(plain))


def test_a_row_with_many_denominators_has_the_digest_of_its_multiples():
    primes = [p for p in range(3, 900) if all(p % q for q in range(2, p))]
    common = 1
    for p in primes:
        common *= p
    rows = [([f"{factor}/{p}" for p in primes], factor, None) for factor in (1, common)]
    first, second = (program([(0, 1)] * len(primes), [row]) for row in rows)
    assert not read(first).constraints[0].scaled.whole and digest(first) == digest(second)


def test_the_subject_is_digested_once_and_each_thing_is_kept():
    context = Context()
    first = context.about_subject("model", digests.Variables(["a"]))
    assert context.about_subject("again", digests.Variables(["b"])).sha256 == first.sha256
    other = context.about("kept", digests.Variables(["b"]))
    assert other.sha256 != first.sha256 and [digest.role for digest in context.things] == [
        "model",
        "again",
        "kept",
    ]


@pytest.mark.parametrize(
    ("name", "roles"),
    [
        ("audit-covers", ["model kept instance"]),
        ("audit-permutahedron", ["model kept P Q"] * 2),
        ("knapsack-gates", ["instance"] * 3),
        ("knapsack-reduction", ["instance"]),
        ("matrix-factorization", ["P Q"]),
        ("program-cuts", ["model"] * 2),
        ("refuted-cut-off", ["model kept P"]),
        ("refuted-violation", ["model kept Q"]),
        ("refuted-entry", ["matrix"]),
    ],
)
def test_each_statement_of_version_1_names_what_it_is_about(name, roles):
    result = check_bytes((ROOT / "tests" / "fixtures" / "v1" / f"{name}.cert.json").read_bytes())
    assert [" ".join(digest.role for digest in finding.about) for finding in result.findings] == roles


def test_a_cost_that_no_sentence_shows_changes_the_digest():
    claim = {"kind": "reduction", "sizes": ["1"], "demand": "1"}
    cheap, dear = (check(bundle(knapsack([1], 1, [cost]), claim)).findings[0] for cost in (32, 10**6))
    assert cheap.statement == dear.statement and cheap.about != dear.about


def test_a_leading_coefficient_of_minus_one_swaps_the_sides():
    rows = [([-1], 2, None), ([0], -1, None), ([0], None, 0)]
    assert lines(program([(None, None)], rows))[2:] == ['"x1"*1/1 <= -2/1']
    assert (digests.ratio(3, -1), digests.ratio(0, -5)) == ("-3/1", "0/1")


def test_a_ratio_of_fractions_and_a_leading_fraction():
    assert digests.ratio(Fraction(2, 3), Fraction(-4, 5)) == "-5/6"
    assert digests.side_lines({0: Fraction(1, 2)}, 1, None, ["x"]) == ["x*1/1 >= 2/1"]


def test_a_character_and_its_two_surrogates_count_as_one_name_twice():
    subject = program([(None, None)] * 2)
    subject["variables"][0]["name"], subject["variables"][1]["name"] = "\U0001f600", chr(0xD83D) + chr(0xDE00)
    assert lines(subject)[1:] == [r'real "\ud83d\ude00"', r'real "\ud83d\ude00\n2"']
