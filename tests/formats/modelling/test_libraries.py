"""The same program in every library: what is read, the caller's objects, and what is refused."""

import os
import subprocess
import sys
from fractions import Fraction
from importlib.util import find_spec
from pathlib import Path

import pytest

import kcproof
from kcproof import Constraint, InputError, LinearProgram, Variable
from kcproof.claims.shared.inputs import Inputs
from kcproof.formats.modelling.reader import FloatReader
from tests.formats.modelling import builders
from tests.formats.modelling.builders import ALONE, BUILDERS, library
from tests.support import ROOT

every_library = pytest.mark.parametrize("build", BUILDERS, ids=lambda build: build.__name__)

EXPECTED = LinearProgram(
    [Variable("x", 0, 1, True), Variable("y", -1, 7, True), Variable("z", None, "8.25")],
    [
        Constraint("room", {"x": 6, "y": 4, "z": "0.3"}, None, "24.5"),
        Constraint("need", {"x": 1, "y": 2, "z": -1}, 1),
        Constraint("tie", {"x": 1, "y": -1, "z": 1}, "2.5", "2.5"),
    ],
    {"x": 5, "y": 4, "z": "0.1"},
    2,
    maximize=True,
)


def signed(row):
    """A library may move every term to the other side."""
    if row.coefficients[min(row.coefficients)] > 0:
        return dict(row.coefficients), row.lower, row.upper
    negated = {j: -value for j, value in row.coefficients.items()}
    return negated, *(None if side is None else -side for side in (row.upper, row.lower))


def assert_expected(model):
    result = kcproof.solve_lp(model)
    found = result.program
    assert found.variables == EXPECTED.variables
    assert [(r.name, signed(r)) for r in found.constraints] == [
        (r.name, signed(r)) for r in EXPECTED.constraints
    ]
    assert (found.objective, found.constant, found.maximize) == (EXPECTED.objective, 2, True)
    y = Fraction(475, 86)  # with x = 0, where "room" and "tie" meet
    assert result.objective == 4 * y + (y + Fraction(5, 2)) / 10 + 2
    assert any("shortest decimals" in note for note in result.notes)


@every_library
def test_a_model_is_read_exactly_under_its_own_names(build):
    assert_expected(build().model)


@pytest.mark.parametrize(
    ("build", "solve"),
    [
        (builders.pyscipopt, "optimize"),
        (builders.gurobipy, "optimize"),
        *[(builders.python_mip, "optimize")] * ALONE,
        (builders.highspy, "run"),
    ],
)
def test_solving_a_model_does_not_change_what_is_read(build, solve):
    model = build().model
    getattr(model, solve)()
    assert_expected(model)


@every_library
def test_keep_takes_variable_objects(build):
    built, other, inputs = build(), build(), Inputs()
    model = inputs.model(built.model, "the model")
    assert inputs.kept(model, built.y) == (1,)
    assert inputs.kept(model, {"a": [built.z], "b": {1: built.x}}) == (2, 0)
    assert inputs.kept(model, (v for v in (built.z, "y", 1))) == (2, 1, 0)
    assert inputs.named([other.z, built.x], model, inputs.model(other.model, "B")) == ["z", "x"]
    for stray in (other.x, [built.x + 2 * built.y], 1.5, {"x": 2}):
        with pytest.raises(InputError, match=r"`keep`: .* is not a variable of the model"):
            inputs.kept(model, stray)


@every_library
def test_a_cut_is_an_expression_of_the_library(build):
    built, inputs = build(), Inputs()
    model, (x, y, z) = inputs.model(built.model, "the model"), (built.x, built.y, built.z)
    inputs.notes.clear()
    cuts = inputs.cut([2 * x + 1 <= 0.7 * z + 4, y >= 3, x + y == 1], model)
    assert [(v.name, v.lower, v.upper) for v in cuts.variables] == [(name, None, None) for name in "xyz"]
    assert list(map(signed, cuts.constraints)) == [
        ({0: 2, 2: Fraction(-7, 10)}, None, 3),
        ({1: 1}, 3, None),
        ({0: 1, 1: 1}, 1, 1),
    ]
    assert "0.7" in inputs.notes[0]
    if built.first_row is not None:
        assert signed(inputs.cut(built.first_row, model).constraints[0]) == signed(EXPECTED.constraints[0])
    for cut, cause in ((x + y, "no inequality"), (True, "just True"), ([], "holds no inequality")):
        with pytest.raises(InputError, match=cause):
            inputs.cut(cut, model)
    if build is not builders.highspy:  # its expressions do not say whose they are
        other = build()
        Inputs().model(other.model, "B")
        with pytest.raises(InputError, match="not one of this model's"):
            inputs.cut(other.x + other.y <= 1, model)


def test_every_claim_takes_a_model_and_its_objects(cli):
    a, b = builders.pyomo(), builders.pulp()
    results = (
        kcproof.solve_mip(a.model),
        kcproof.prove_valid(a.model, a.y <= 5, keep=[a.x, a.y]),
        kcproof.prove_facet(b.model, b.x <= 1, keep=[b.x, b.y]),
        kcproof.prove_sharp(a.model, keep=a.x),
        kcproof.prove_equal(a.model, b.model, keep=[b.x, a.y], integer=True),
        kcproof.prove_inside(b.model, a.model),
        kcproof.compare_formulations(a.model, b.model, keep=a.z),
        kcproof.project(a.model, keep=[a.y, a.x]),
        kcproof.audit_formulation(a.model, outer=b.model),
    )
    assert all(result and "shortest decimals" in " ".join(result.notes) for result in results)
    assert results[0].objective == Fraction(471, 20)  # at x = 1, y = 4 and z = 11/2
    assert kcproof.prove_ideal(b.model, keep=b.y, mark=b.z).witness.values.keys() == {"y"}
    results[1].certificate.write("valid.json")
    kcproof.write_model(a.model, "mine.lp")
    assert cli("check", "valid.json", "--against", "mine.lp").status == 0


def add_scip_plugin(b, include, base):
    getattr(b.model, include)(type("Own", (getattr(library("pyscipopt"), base),), {})(), "own", "")


def add_pyomo_suffix(b):
    b.model.sosno = library("pyomo.environ").Suffix()


def add_lone_disjunct(b):
    b.model.d = library("pyomo.gdp").Disjunct()


@pytest.mark.parametrize(
    ("build", "spoil", "cause"),
    [
        (builders.pyomo, add_pyomo_suffix, "suffix that declares ordered sets"),
        (builders.pyomo, add_lone_disjunct, "'d' is active, but in no active disjunction"),
        (builders.pyomo, lambda b: b.model.room.set_value(b.x * b.y <= 1), r"'room': x\*y is not linear"),
        (builders.gurobipy, lambda b: b.model.addConstr(b.x * b.y <= 1), "a quadratic constraint"),
        (builders.gurobipy, lambda b: b.model.addGenConstrNorm(b.z, [b.y], 2), "NORM"),
        (builders.gurobipy, lambda b: b.model.addSOS(2, [b.x, b.y, b.z], [1, 2, 2]), "equal weights"),
        (builders.gurobipy, lambda b: b.model.setObjective(b.y * b.y), "quadratic objective"),
        (builders.gurobipy, lambda b: b.model.setObjectiveN(b.y, 0, weight=-1), "setObjectiveN"),
        (builders.gurobipy, lambda b: b.model.setPWLObj(b.y, [0, 1, 2], [0, 2, 1]), "piecewise-linear"),
        (builders.gurobipy, lambda b: b.model.setNLObj(library("gurobipy").nlfunc.exp(b.y)), "nonlinear"),
        (builders.gurobipy, lambda b: b.model.setAttr("NumScenarios", 2), "scenario"),
        (builders.pyscipopt, lambda b: b.model.addCons(b.x * b.y <= 1), "nonlinear constraint"),
        (builders.pyscipopt, lambda b: b.model.addConsXor([b.x], True), "xor"),
        (builders.pyscipopt, lambda b: b.model.addConsIndicator(b.y <= 1), "no binary variable"),
        (builders.pyscipopt, lambda b: b.model.addCons(b.y <= 1, check=False), "check=False"),
        (builders.pyscipopt, lambda b: b.model.addCons(b.y <= 1, modifiable=True), "modifiable"),
        (builders.pyscipopt, lambda b: add_scip_plugin(b, "includeConshdlr", "Conshdlr"), "handler.*'own'"),
        (builders.pyscipopt, lambda b: add_scip_plugin(b, "includePricer", "Pricer"), "pricer.*'own'"),
        *[(builders.python_mip, lambda b: b.model.add_sos([(b.x, 1), (b.y, 2)], 1), "ordered set")] * ALONE,
        (builders.model_builder, lambda b: b.model.add_enforced(b.z <= 1, b.y, True), "'y' .* not binary"),
        (
            builders.mathopt,
            lambda b: b.model.add_quadratic_constraint(b.x * b.y <= 1),
            "quadratic constraint",
        ),
        (builders.mathopt, lambda b: b.model.minimize(b.y * b.y), "quadratic objective"),
        (builders.mathopt, lambda b: b.model.add_maximization_objective(b.y, priority=1), "second objective"),
        (builders.highspy, lambda b: b.model.changeColCost(0, 1e30), "infinite cost"),
        (builders.highspy, lambda b: b.model.cbMipDefineLazyConstraints.subscribe(print), "lazy"),
    ],
)
def test_no_part_of_a_model_is_dropped_in_silence(build, spoil, cause):
    built = build()
    spoil(built)
    with pytest.raises(InputError, match=cause):
        kcproof.solve_lp(built.model)


@pytest.mark.skipif(find_spec("mip") is None, reason="mip is not installed; see the extra `modelling`")
def test_the_library_that_needs_a_process_of_its_own():
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", "-k", "python_mip"]
    command.append(Path(__file__).parent)
    ran = subprocess.run(
        command,
        cwd=ROOT,
        env={**os.environ, "KCPROOF_ALONE": "1"},
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert ran.returncode == 0 and "7 passed" in ran.stdout, ran.stdout


def test_cp_sat_with_linear_constraints():
    cp = library("ortools.sat.python.cp_model")
    m, inputs = cp.CpModel(), Inputs()
    a, b = m.new_int_var(0, 9, "a"), m.new_bool_var("b")
    row = m.add(2 * a + 3 * (~b) <= 8)
    m.maximize(a - b + 1)
    result = kcproof.solve_lp(m)
    assert result.objective == 4 and "floats" not in " ".join(result.notes)  # a = 4 and b = 1
    model = inputs.model(m, "the model")
    assert inputs.kept(model, [b, a]) == (1, 0)
    assert signed(inputs.cut(a + 2 <= b + 5, model).constraints[0]) == ({0: 1, 1: -1}, None, 3)
    with pytest.raises(InputError, match="no interval"):
        inputs.cut(a != 3, model)
    with pytest.raises(InputError, match="not a variable"):
        inputs.kept(model, cp.CpModel().new_bool_var("b"))
    assert kcproof.prove_valid(m, row)
    row.only_enforce_if(b)
    with pytest.raises(InputError, match="logical constraint, and no inequality"):
        inputs.cut(row, model)
    m.add_multiplication_equality(a, [a, b])
    with pytest.raises(InputError, match="int_prod"):
        kcproof.solve_mip(m)


def test_gurobi_matrix_variables_and_repeated_names():
    m, inputs = builders.gurobipy().model, Inputs()
    block, twin = m.addMVar((2, 2), name="w"), m.addVar(name="x")
    model = inputs.model(m, "the model")
    assert inputs.named([block[1], twin], model) == ["w[1,0]", "w[1,1]", "x#8"]
    assert any("share a name" in note for note in inputs.notes)


def test_pulp_lists_its_variables_in_natural_order():
    m = library("pulp").LpProblem()
    m += sum(m.add_variable(f"x_{j}", 0, 1) for j in (10, 9, 1)) >= 1
    assert [v.name for v in kcproof.solve_lp(m).program.variables] == ["x_1", "x_9", "x_10"]


def test_highs_without_names_and_as_a_bare_lp():
    h = library("highspy").Highs()
    h.silent()
    x = h.addVariables(2, ub=1)
    h.addConstr(x[0] + 3 * x[1] >= 2)
    h.minimize(x[0] + x[1])
    for source in (h, h.getLp()):
        result = kcproof.solve_lp(source)
        assert [v.name for v in result.program.variables] == ["x1", "x2"]
        assert result.objective == Fraction(2, 3)
    assert Inputs().kept(Inputs().model(h, "the model"), x) == (0, 1)


@pytest.mark.parametrize(
    ("source", "cause"),
    [({}, "give the model as the path.*of type dict"), (kcproof.Knapsack([1], 1), "an instance")],
)
def test_what_is_no_model(source, cause):
    with pytest.raises(InputError, match=cause):
        kcproof.solve_lp(source)


@pytest.mark.parametrize("value", [0.00012345678901234567, 9.999999999999999e-05, -0.1, 1e15 + 0.5, 1e16])
def test_a_float_is_its_shortest_decimal_however_it_is_spelled(value):
    assert FloatReader().exact(value) == Fraction(repr(value))
