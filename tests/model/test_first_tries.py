"""What a user of Python tries first either works, or says what would."""

import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy
from flint import fmpq, fmpq_mat

import kcproof
from kcproof import Constraint, Facility, Generators, InputError, Knapsack, LinearProgram, Variable, rational

SMALL = '{"sizes": [3, 5, 7], "demand": 9, "costs": [2, 4, 5]}'


def test_a_result_stays_an_fmpq_and_equals_the_fraction():
    value = kcproof.solve_lp(LinearProgram([Variable("x")], [Constraint("c", {0: 7}, 2)], {0: 1})).objective
    assert type(value) is fmpq
    assert value == Fraction(2, 7) and Fraction(2, 7) == value and value != Fraction(3, 7)
    assert Fraction(1, 4) < value < Fraction(1, 3)
    assert {Fraction(2, 7): "found"}[value] == "found"
    assert Fraction(value) + Fraction(5, 7) == 1


@pytest.mark.parametrize(
    ("given", "value"),
    [
        (sympy.Rational(-2, 6), "-1/3"),
        (sympy.Integer(10) ** 30, 10**30),
        (sympy.S.Half, "1/2"),
        (np.uint8(7), 7),
    ],
)
def test_exact_numbers_of_other_libraries(given, value):
    assert rational(given) == fmpq(value) and type(rational(given)) is fmpq


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (sympy.Float(0.25), 'float.*"0.25"'),
        (np.float32(0.25), 'float.*"0.25"'),
        (np.float64(3), "float.*the integer 3"),
        (math.inf, "not a finite number"),
        (sympy.sqrt(2), "not a rational number"),
        (np.array([1, 2]), "not a number"),
        (np.array(1.5), "not a number"),
        (True, "not a number"),
        (None, "not a number"),
    ],
)
def test_inexact_numbers_are_refused(given, cause):
    with pytest.raises(InputError, match=cause):
        rational(given)


@pytest.mark.parametrize("infinity", [math.inf, np.inf, sympy.oo, Decimal("Infinity")])
def test_an_infinite_limit_is_an_absent_one(infinity):
    program = LinearProgram([Variable("x", -infinity, infinity)], [Constraint("c", {0: 1}, 1, infinity)])
    assert program == LinearProgram([Variable("x", None)], [Constraint("c", {0: 1}, 1)])
    with pytest.raises(InputError, match="'x': a lower limit cannot be inf"):
        LinearProgram([Variable("x", infinity)], [])


def test_coefficients_by_name_by_variable_and_by_numpy_position():
    x, y, z = variables = [Variable(name) for name in "xyz"]
    program = LinearProgram(variables, [Constraint("c", {"z": 3, y: 2, np.int64(0): 1}, 1)], {"y": "1/2"})
    assert program.constraints[0].coefficients == {0: 1, 1: 2, 2: 3} and program.objective == {1: fmpq(1, 2)}
    assert kcproof.solve_lp(program).objective == 0
    for row, cause in (({"w": 1}, "no variable is named 'w'"), ({"x": 1, 0: 2}, "the same variable")):
        with pytest.raises(InputError, match=cause):
            LinearProgram(variables, [Constraint("c", row)])
    with pytest.raises(InputError, match="several variables are named 'x'"):
        LinearProgram([x, x, z], [], {"x": 1})
    with pytest.raises(InputError, match="'x' is not a Variable"):
        LinearProgram(["x"], [])


def test_a_dict_is_read_by_its_keys_and_never_as_them():
    plain = Knapsack([3, 5, 7], 9, [2, 4, 5])
    assert Knapsack([3, 5, 7], 9, {3: 5, 1: 2, 2: 4}) == Knapsack({2: 5, 1: 3, 3: 7}, 9, [2, 4, 5]) == plain
    named = Knapsack({"a": 3, "b": 5, "c": 7}, 9, {"c": 5, "a": 2, "b": 4})
    assert named == Knapsack([3, 5, 7], 9, [2, 4, 5], names="abc")
    facility = Facility({0: 3, 1: 5}, 6, unit_costs={1: 7, 0: 9})
    assert (facility.capacities, facility.unit_costs, facility.names) == ((3, 5), (9, 7), ("0", "1"))
    with pytest.raises(InputError, match="needs the keys 1, 2, 3, but has 0, 1, 2"):
        Knapsack([3, 5, 7], 9, {0: 2, 1: 4, 2: 5})


@pytest.mark.parametrize(
    "call",
    [
        lambda: Knapsack({3, 5, 7}, 9),
        lambda: Generators(2, [{0: 1, 1: 1}]),
        lambda: kcproof.threshold_circuit({1: 3, 2: 5}, 4),
        lambda: kcproof.verify_factors([{0: 1}], [[1]], slack=[[1]]),
        lambda: kcproof.explain_entry(Facility([3, 5], 3), [], served={1: 3, 2: 0}),
        lambda: kcproof.explain_entry(Knapsack([3, 5], 5), {1: 0}, [2]),
    ],
)
def test_a_dict_or_a_set_is_not_taken_for_a_list(call):
    with pytest.raises(InputError, match=r"list.*not as (dict|set)"):
        call()


@pytest.mark.parametrize("matrix", [np.array, sympy.Matrix, fmpq_mat])
def test_matrices_of_other_libraries(matrix):
    f, v = matrix([[1, 0], [1, 1]]), matrix([[1, 2], [0, 3]])
    assert kcproof.verify_factors(f, v, slack=matrix([[1, 2], [1, 5]]))
    refuted = kcproof.verify_factors(f, v, slack=matrix([[1, 2], [1, 4]]))
    assert not refuted and refuted.certificate and refuted.wrong
    assert Generators(2, f).points == ((1, 0), (1, 1))


def test_columns_of_pandas_must_list_the_items_in_one_order():
    series = pytest.importorskip("pandas", reason="pandas is not installed").Series
    sizes = series({"a": 3, "b": 5})
    assert Knapsack(sizes, 4, series({"a": 1, "b": 2})) == Knapsack([3, 5], 4, [1, 2])
    with pytest.raises(InputError, match="different indexes"):
        Knapsack(sizes, 4, series({"b": 2, "a": 1}))


def test_an_array_of_floats_says_what_would_work():
    with pytest.raises(InputError, match=r"the slack matrix: 1.0 is a float.*astype\(int\)"):
        kcproof.verify_factors([[1]], [[1]], slack=np.eye(1))


def test_only_a_proof_is_true():
    assert not kcproof.check_certificate(b"{}")
    basic = LinearProgram([Variable("x1", 0, 1), Variable("x2", 0, 1)], [Constraint("d", {0: 9, 1: 10}, 10)])
    refuted = kcproof.audit_covers(basic, Knapsack([9, 10], 10))
    assert refuted.verdict == "refuted" and not refuted and refuted.witness and refuted.certificate
    assert not kcproof.check_certificate(refuted)
    assert kcproof.certify_instance(Knapsack([1], 1)) and kcproof.solve_lp(basic)


@pytest.mark.parametrize(
    "call",
    [
        lambda source: kcproof.certify_instance(source).certificate.data,
        lambda source: kcproof.solve_instance(source).certificate.data,
        lambda source: kcproof.reduce_weights(source).certificate.data,
        lambda source: kcproof.explain_entry(source, [1], [2, 3]).slack,
        lambda source: kcproof.compare_sizes(source).rows,
        lambda source: kcproof.formulate(source),
        lambda source: list(kcproof.dp_graph(source).edges),
        lambda source: list(kcproof.build_protocol(source).matrix.rows()),
        lambda source: list(kcproof.cover_matrix(source, 0).columns()),
    ],
)
def test_a_path_serves_for_an_instance(call, tmp_path):
    (path := tmp_path / "small.json").write_text(SMALL)
    assert call(path) == call(str(path)) == call(Knapsack([3, 5, 7], 9, [2, 4, 5]))
    with pytest.raises(InputError, match="not an object of type list"):
        call([3, 5, 7])


def test_a_path_serves_for_a_model_and_its_notes_reach_the_result(tmp_path):
    (path := tmp_path / "m.lp").write_text(
        "min\n x + y\nst\n c: 2 x + 2 y >= 1\nbounds\n z <= 1e30\nbinary\n x y\nend\n"
    )
    assert kcproof.solve_lp(path).objective == fmpq(1, 2)
    assert kcproof.solve_program(path).bound == fmpq(1, 2)
    assert all("1e30" in " ".join(solve(path).notes) for solve in (kcproof.solve_lp, kcproof.solve_program))


def test_every_repr_fits_on_a_screen(tmp_path):
    large, medium = Knapsack(range(1, 1001), 10**5, range(1000)), Knapsack(range(1, 9), 15, range(8))
    program = kcproof.formulate(medium, kind="dp")
    kcproof.write_model(program, tmp_path / "m.lp")
    solved, basic = kcproof.solve_lp(program), kcproof.formulate(medium, kind="basic")
    audit = kcproof.audit_covers(program, medium, factor=True)
    certified = kcproof.certify_instance(medium)
    for value in (
        large,
        large.scaled,
        Knapsack([10**5000], 1),
        Facility(range(1000), 5, range(1000)),
        Generators(100, [range(100)] * 100),
        Constraint("c", dict.fromkeys(range(1000), 1)),
        program,
        solved,
        audit,
        audit.factors,
        certified,
        certified.certificate,
        certified.answer,
        kcproof.check_certificate(certified),
        kcproof.read_model(tmp_path / "m.lp"),
        kcproof.solve_instance(medium),
        kcproof.solve_program(basic),
        kcproof.reduce_weights(medium),
        kcproof.compare_sizes(medium),
        kcproof.gallery("permutahedron", 6),
        kcproof.build_protocol(large),
        kcproof.explain_entry(Knapsack(range(1, 201), 100), [1], range(1, 201)),
        kcproof.kw_tree(kcproof.threshold_circuit(range(1, 9), 15)),
        kcproof.Terms([kcproof.Term(f"t{k}", len, len) for k in range(1000)]),
    ):
        assert len(repr(value)) <= 24 * 80, type(value)
    assert repr(Knapsack([3, "1/2"], 1)).startswith("Knapsack(sizes=(3, 1/2), demand=1, ")
    assert "11, 12, … 1,000 in all)" in repr(large)
