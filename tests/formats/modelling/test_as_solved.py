"""A model is read as its own library solves it."""

import importlib
import pkgutil
import subprocess
import sys
from fractions import Fraction

import pytest

import kcproof
from kcproof import InputError
from kcproof.formats import modelling
from kcproof.formats.modelling.parts import LibraryParts
from tests.formats.modelling import builders, generated
from tests.formats.modelling.builders import ALONE, library
from tests.formats.modelling.generated import GENERATORS, Plan, optima
from tests.support import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


@pytest.mark.parametrize("generate", GENERATORS, ids=lambda generate: generate.__name__)
def test_our_optimum_is_the_library_s_own(generate):
    for seed in range({"linopy": 2, "gurobipy": 12, "cp_sat": 12}.get(generate.__name__, 5)):
        ours, theirs = optima(generate, seed)
        assert ours == theirs, seed


def modules():
    names = (module.name for module in pkgutil.iter_modules(modelling.__path__))
    return [f"{modelling.__name__}.{name}" for name in names]


def test_the_guide_has_each_reader_s_table():
    guide = (ROOT / "docs" / "libraries.md").read_text()
    values = (value for name in modules() for value in vars(importlib.import_module(name)).values())
    lines = [line for parts in values if isinstance(parts, LibraryParts) for line in parts.lines()]
    rows = [f"| {treatment} | `{'`, `'.join(names)}` | {words} |" for treatment, names, words in lines]
    assert rows and [row for row in rows if row not in guide] == []


def test_each_reader_imports_without_its_library():
    absent = ["cvxpy", "gurobipy", "linopy", "mip", "ortools", "pulp", "pyomo", "pyscipopt", "scipy"]
    code = f"import sys; sys.modules.update(dict.fromkeys({absent})); import {', '.join(modules())}"
    subprocess.run([sys.executable, "-c", code], check=True, cwd=ROOT)


def gurobi_model():
    gp = library("gurobipy")
    return gp.Model(env=gp.Env(params={"OutputFlag": 0}))


def test_a_user_cut_is_no_row():
    m = gurobi_model()
    x, y = m.addVar(ub=10, name="x"), m.addVar(vtype="B", name="y")
    m.addConstr(x <= 7 * y)
    m.setObjective(x - y, -1)
    cut = m.addConstr(x <= 3)
    cut.Lazy = -1
    result = kcproof.prove_valid(m, cut)
    assert result.verdict == "refuted" and "user cuts" in result.notes[0]
    assert kcproof.solve_mip(m).objective == 6


def test_the_slack_of_a_range_is_no_variable_unless_it_has_another_use():
    m = gurobi_model()
    x = m.addVars(["Köln"], name="x")["Köln"]
    m.addRange(x, 0.1, 1000.3, "r")
    program = kcproof.read_model(m).program
    assert [v.name for v in program.variables] == ["x[Köln]"]
    assert (program.constraints[0].lower, program.constraints[0].upper) == (
        Fraction(1, 10),
        Fraction("1000.3"),
    )
    m.getVars()[1].Obj = 1
    assert [v.name for v in kcproof.read_model(m).program.variables] == ["x[Köln]", "Rgr"]


def test_an_implied_integer_is_an_integer():
    scip, highspy = library("pyscipopt").Model(), library("highspy")
    x = scip.addVar("x", vtype="M", ub=10)
    scip.addCons(2 * x <= 5)
    scip.setObjective(x, "maximize")
    highs = highspy.Highs()
    highs.silent()
    x = highs.addVariable(0, 10, type=highspy.HighsVarType.kImplicitInteger)
    highs.addConstr(2 * x <= 5)
    highs.maximize(x)
    for result in map(kcproof.solve_mip, (scip, highs)):
        assert result.objective == 2 and "implied integers" in result.notes[0]


def test_pyomo_s_bounds_are_as_exact_as_its_rows():
    pyo = library("pyomo.environ")
    m = pyo.ConcreteModel()
    m.p = pyo.Param(mutable=True, initialize=3)
    m.x = pyo.Var(domain=pyo.UnitInterval, bounds=(abs(-1 / m.p) / 2, 1 / m.p))
    [x] = kcproof.read_model(m).program.variables
    assert (x.lower, x.upper) == (Fraction(1, 6), Fraction(1, 3))


@pytest.mark.parametrize("seed", range(3))
def test_nested_disjunctions_have_the_indicators_of_pyomo_s_hull(seed):
    pyo, gdp, plan = library("pyomo.environ"), library("pyomo.gdp"), Plan(seed)
    m = pyo.ConcreteModel()
    m.x, m.a = pyo.Var(bounds=(0, 9)), gdp.Disjunct(range(2))
    m.a[0].b = gdp.Disjunct(range(2))
    disjuncts = [*m.a.values(), *m.a[0].b.values()]
    for disjunct in disjuncts:
        disjunct.c = pyo.Constraint(expr=m.x >= plan.randint(1, 8))
    m.a[0].inner, m.outer = gdp.Disjunction(expr=disjuncts[2:]), gdp.Disjunction(expr=disjuncts[:2])
    m.o = pyo.Objective(expr=m.x + sum(a * d.binary_indicator_var for a, d in zip(plan.costs, disjuncts)))
    hull = pyo.TransformationFactory("gdp.hull").create_using(m)
    assert kcproof.solve_mip(m).objective == kcproof.solve_mip(hull).objective


@pytest.mark.skipif(not ALONE, reason="test_libraries.py runs it in a process of its own")
def test_the_ranges_that_python_mip_has_read(tmp_path):
    path, model = tmp_path / "m.mps", builders.python_mip().model
    path.write_text(
        "NAME r\nROWS\n N obj\n L r\n L empty\nCOLUMNS\n    x         obj                  1\n"
        "    x         r                    1\nRHS\n    rhs       r                    5\n"
        "RANGES\n    rng       r                    3\nENDATA\n"
    )
    model.read(str(path))
    result = kcproof.solve_mip(model)
    assert [(row.lower, row.upper) for row in result.program.constraints] == [(2, 5), (None, 0)]
    model.optimize()
    assert float(result.objective) == model.objective_value


def test_the_caller_s_highs_may_still_use_two_threads():
    code = (
        "import highspy, kcproof; h = highspy.Highs(); h.silent(); h.setOptionValue('threads', 2);"
        "h.addConstr(3 * h.addIntegral(0, 9) <= 13); kcproof.solve_mip(h); assert h.run().name == 'kOk'"
    )
    subprocess.run([sys.executable, "-c", code], check=True, cwd=ROOT)


def test_a_variable_that_pulp_dropped_is_explained():
    lib = library("pulp")
    m = lib.LpProblem()
    x, y = m.add_variable("x", 0, 1), m.add_variable("y", 0, 1)
    m += x + 0 * y <= 1
    if int(lib.__version__[0]) >= 4:
        assert kcproof.prove_valid(m, x + y <= 2)
        return
    for cut, keep in ((x + y <= 2, None), (x <= 1, [x, y])):
        with pytest.raises(InputError, match="PuLP drops a term whose coefficient is 0"):
            kcproof.prove_valid(m, cut, keep=keep)
    y.cat = "integer"
    m += y >= 0
    with pytest.raises(InputError, match=r"does not know \(integer 'y'\)"):
        kcproof.solve_mip(m)


def test_an_exception_of_the_library_is_an_input_error():
    model = builders.gurobipy().model
    model.dispose()
    with pytest.raises(InputError, match=r"the model \(gurobipy\): .*GurobiError"):
        kcproof.solve_mip(model)


def test_reading_does_not_change_a_cp_sat_model():
    model, _ = generated.cp_sat(Plan(0))
    before = str(model.proto)
    kcproof.read_model(model)
    assert str(model.proto) == before


def test_cvxpy_s_own_objects_and_exact_arithmetic():
    cp = library("cvxpy")
    x = cp.Variable(3, boolean=True, name="x")
    weight = 0.1 * (3 * x[0] + 4 * x[1]) + x[2] / 3 <= 0.7
    m = cp.Problem(cp.Maximize(cp.sum(x)), [weight])
    [row] = kcproof.read_model(m).program.constraints
    assert row.coefficients == {0: Fraction(3, 10), 1: Fraction(2, 5), 2: Fraction(1, 3)}
    assert kcproof.prove_valid(m, [weight, x <= 1], keep=x)
    assert kcproof.prove_valid(m, x[0] + x[1] <= 1, keep=x[:2]).witness.values == {"x[0]": 1, "x[1]": 1}
    for row, cause in (
        (cp.abs(x[0]) <= 1, r"variables of its own \(abs\)"),
        (cp.exp(x[0]) <= 1, r"does not know \(exp\)"),
        (x[0] * x[1] <= 1, "not linear"),
        (x @ x <= 1, "not linear|does not know"),
        (cp.SOC(x[0], x), "a cone"),
        (cp.Variable((2, 2), symmetric=True) <= 1, "symmetric"),
        (x <= cp.Parameter(name="p"), "p has no value"),
    ):
        with pytest.raises(InputError, match=cause):
            kcproof.solve_mip(cp.Problem(m.objective, [row]))


def test_linopy_s_own_objects():
    m = library("linopy").Model()
    x = m.add_variables(coords=[library("pandas").Index(["a", "b"], name="i")], binary=True, name="x")
    row = m.add_constraints(2 * x.sum() <= 3)
    assert kcproof.prove_valid(m, [row, x.sum() <= 1, x <= 1, 1 * x.at["a"] <= 1], keep=x)
    assert kcproof.prove_valid(m, x.loc["b"] <= 0, keep=x.at["b"]).witness.values == {"x[b]": 1}
    m.add_objective((x * x).sum())
    with pytest.raises(InputError, match="quadratic objective"):
        kcproof.solve_mip(m)


def test_scipy_s_own_objects():
    rows = library("scipy.optimize").LinearConstraint
    arrays = {"c": [-1, -1], "integrality": 1, "constraints": rows([[2, 2]], ub=3)}
    assert kcproof.prove_facet(arrays, rows([1, 1], ub=1))
    for change, cause in (
        ({"A_ub": [[1, 1]]}, "linprog"),
        ({"integrality": 4}, "unknown type"),
        ({"integrality": [1, 1, 1]}, "integrality must be one number, or 2"),
        ({"c": [1]}, "2 columns"),
    ):
        with pytest.raises(InputError, match=cause):
            kcproof.solve_mip(arrays | change)


def test_a_range_whose_lower_side_is_lost_in_floats_is_refused():
    gp = library("gurobipy")
    m = gp.Model(env=gp.Env(params={"OutputFlag": 0}))
    x = m.addVar(obj=1)
    m.addRange(x, 0.1, 1e9)
    assert str(kcproof.solve_lp(m).objective) == "1/10"
    m.addRange(x, 0.25, 1e15, name="r")  # Gurobi's optimum is 0.25, and the shortest decimal nearby is 0
    with pytest.raises(kcproof.InputError, match="'r' is so wide"):
        kcproof.solve_lp(m)
