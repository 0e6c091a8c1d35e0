"""Other programs write models and read ours. Run as a script: PEER JOB.json ANSWERS.json.

Each peer gets a process of its own, since OR-Tools and highspy cannot share one, nor can two versions of
PuLP. Nothing of kcproof is imported. A writer saves STEM.lp and STEM.mps and returns its own optimum.
"""

import json
import math
import re
import subprocess
import sys
from pathlib import Path


def side(value, infinite):
    return infinite if value is None else value


def halves(row):
    """The relations that state a row."""
    if row["lower"] == row["upper"]:
        return [("=", row["lower"])]
    return [(sign, row[end]) for sign, end in ((">=", "lower"), ("<=", "upper")) if row[end] is not None]


def relations(model, total):
    """Each row's name and relation, where `total` makes a peer's sum of terms."""
    for row in model["rows"]:
        for k, (sign, limit) in enumerate(halves(row)):
            left = total(row["terms"])
            yield (
                row["name"] + "_2" * k,
                left == limit if sign == "=" else left >= limit if sign == ">=" else left <= limit,
            )


def write_pulp(model, stem):
    import pulp

    problem = pulp.LpProblem("m", pulp.LpMaximize if model["maximize"] else pulp.LpMinimize)
    new = getattr(problem, "add_variable", pulp.LpVariable)
    x = [
        new(v["name"], v["lower"], v["upper"], "Integer" if v["integer"] else "Continuous")
        for v in model["variables"]
    ]

    def total(terms):
        return pulp.lpSum(a * x[j] for j, a in terms or [(0, 0)])

    problem += total(model["costs"]) + model["constant"]
    for name, relation in relations(model, total):
        problem += relation, name
    problem.writeLP(f"{stem}.lp")
    problem.writeMPS(f"{stem}.mps")
    problem.solve(pulp.HiGHS(msg=False, gapRel=0))
    return model["constant"] + sum(a * x[j].value() for j, a in model["costs"])


def write_pyomo(model, stem):
    import pyomo.environ as pyo

    m, variables = pyo.ConcreteModel(), model["variables"]
    m.x = pyo.Var([v["name"] for v in variables])
    x = [m.x[v["name"]] for v in variables]
    for variable, v in zip(x, variables):
        variable.domain, variable.bounds = (
            pyo.Integers if v["integer"] else pyo.Reals,
            (v["lower"], v["upper"]),
        )
    m.rows = pyo.Constraint(pyo.Any)
    for row in model["rows"]:
        m.rows[row["name"]] = (row["lower"], sum(a * x[j] for j, a in row["terms"] or [(0, 0)]), row["upper"])
    cost = sum(a * x[j] for j, a in model["costs"]) + model["constant"]
    m.cost = pyo.Objective(expr=cost, sense=pyo.maximize if model["maximize"] else pyo.minimize)
    for kind in ("lp", "mps"):
        m.write(f"{stem}.{kind}", io_options={"symbolic_solver_labels": True})
    pyo.SolverFactory("appsi_highs").solve(m)
    return pyo.value(m.cost)


def write_ortools(model, stem):
    from ortools.linear_solver import pywraplp

    solver = pywraplp.Solver.CreateSolver("SCIP")
    x = [
        solver.Var(side(v["lower"], -math.inf), side(v["upper"], math.inf), v["integer"], v["name"])
        for v in model["variables"]
    ]
    for row in model["rows"]:
        added = solver.Constraint(side(row["lower"], -math.inf), side(row["upper"], math.inf), row["name"])
        for j, a in row["terms"]:
            added.SetCoefficient(x[j], a)
    cost = solver.Objective()
    for j, a in model["costs"]:
        cost.SetCoefficient(x[j], a)
    cost.SetOffset(model["constant"])
    cost.SetOptimizationDirection(model["maximize"])
    Path(f"{stem}.lp").write_text(solver.ExportModelAsLpFormat(False), encoding="utf-8")
    Path(f"{stem}.mps").write_text(solver.ExportModelAsMpsFormat(False, False), encoding="utf-8")
    assert solver.Solve() == solver.OPTIMAL
    return cost.Value()


def read_ortools(path):
    from ortools.linear_solver.python import model_builder

    model, solver = model_builder.Model(), model_builder.Solver("scip")
    assert model.import_from_mps_file(path) and solver.solve(model) == model_builder.SolveStatus.OPTIMAL
    return solver.objective_value


def write_mip(model, stem):
    import mip

    m = mip.Model(solver_name="CBC")
    m.verbose = 0
    x = [
        m.add_var(
            v["name"], side(v["lower"], -math.inf), side(v["upper"], math.inf), var_type="CI"[v["integer"]]
        )
        for v in model["variables"]
    ]

    def total(terms):
        return mip.xsum(a * x[j] for j, a in terms)

    for name, relation in relations(model | {"rows": [row for row in model["rows"] if row["terms"]]}, total):
        m.add_constr(relation, name)
    m.objective = (mip.maximize if model["maximize"] else mip.minimize)(
        total(model["costs"]) + model["constant"]
    )
    for kind in ("lp", "mps"):
        m.write(f"{stem}.{kind}")
    for packed in Path(stem).parent.glob(f"{Path(stem).name}.mps.*"):  # CBC adds .mps.gz to the name
        packed.rename(f"{stem}.mps")
    m.preprocess = 0
    assert m.optimize() == mip.OptimizationStatus.OPTIMAL
    return model["constant"] + sum(a * x[j].x for j, a in model["costs"])


def read_mip(path):
    import mip

    m = mip.Model(solver_name="CBC")
    m.verbose = m.preprocess = 0
    m.read(path)
    assert m.optimize() == mip.OptimizationStatus.OPTIMAL
    return m.objective_value


def write_pyscipopt(model, stem):
    import pyscipopt

    m = pyscipopt.Model()
    m.hideOutput()
    x = [m.addVar(v["name"], "CI"[v["integer"]], v["lower"], v["upper"]) for v in model["variables"]]
    for row in model["rows"]:
        total = pyscipopt.quicksum(a * x[j] for j, a in row["terms"])
        m.addCons(pyscipopt.ExprCons(total, row["lower"], row["upper"]), name=row["name"])
    cost = pyscipopt.quicksum(a * x[j] for j, a in model["costs"]) + model["constant"]
    m.setObjective(cost, "maximize" if model["maximize"] else "minimize")
    for kind in ("lp", "mps"):
        m.writeProblem(f"{stem}.{kind}", verbose=False)
    m.optimize()
    return m.getObjVal()


def read_pyscipopt(path):
    import pyscipopt

    m = pyscipopt.Model()
    m.hideOutput()
    m.readProblem(path)
    m.optimize()
    return m.getObjVal()


def _highs():
    import highspy

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0)
    return highspy, highs


def write_highspy(model, stem):
    highspy, highs = _highs()
    for j, v in enumerate(model["variables"]):
        highs.addVar(side(v["lower"], -math.inf), side(v["upper"], math.inf))
        highs.changeColIntegrality(j, highspy.HighsVarType(int(v["integer"])))
        highs.passColName(j, v["name"])
    for i, row in enumerate(model["rows"]):
        columns, values = ([term[k] for term in row["terms"]] for k in (0, 1))
        highs.addRow(
            side(row["lower"], -math.inf), side(row["upper"], math.inf), len(values), columns, values
        )
        highs.passRowName(i, row["name"])
    for j, a in model["costs"]:
        highs.changeColCost(j, a)
    highs.changeObjectiveOffset(model["constant"])
    highs.changeObjectiveSense(
        highspy.ObjSense.kMaximize if model["maximize"] else highspy.ObjSense.kMinimize
    )
    for kind in ("mps", "lp"):
        highs.writeModel(f"{stem}.{kind}")
    highs.run()
    return highs.getObjectiveValue()


def read_highspy(path):
    highspy, highs = _highs()
    assert highs.readModel(path) != highspy.HighsStatus.kError
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()


def write_gurobipy(model, stem):
    import gurobipy

    gurobipy.setParam("OutputFlag", 0)
    m = gurobipy.Model()
    x = [
        m.addVar(side(v["lower"], -math.inf), side(v["upper"], math.inf), 0, "CI"[v["integer"]], v["name"])
        for v in model["variables"]
    ]

    def total(terms):
        return gurobipy.LinExpr([(a, x[j]) for j, a in terms])

    for name, relation in relations(model, total):
        m.addConstr(relation, name)
    m.setObjective(total(model["costs"]) + model["constant"], -1 if model["maximize"] else 1)
    for kind in ("lp", "mps"):
        m.write(f"{stem}.{kind}")
    m.optimize()
    return m.ObjVal


def read_gurobipy(path):
    import gurobipy

    gurobipy.setParam("OutputFlag", 0)
    m = gurobipy.read(path)
    m.optimize()
    return m.ObjVal


def read_pulp(path):
    import pulp

    _, problem = pulp.LpProblem.fromMPS(path)
    problem.solve(pulp.HiGHS(msg=False, gapRel=0))
    return sum(a * variable.value() for variable, a in problem.objective.items() if a)


def _glpsol(*arguments, report):
    subprocess.run(["glpsol", *arguments, "-o", report], capture_output=True, check=True, timeout=60)
    found = re.search(
        r"Status: +(?:INTEGER )?OPTIMAL\nObjective: +\S+ = (\S+)", Path(report).read_text("latin-1")
    )
    return float(found[1])


def write_glpsol(model, stem):
    """The model goes in as GLPK's own plain format, which takes any name without a space."""

    def limits(entry):
        low, high = entry["lower"], entry["upper"]
        if low is None or high is None:
            return "f" if low is high else f"u {high}" if low is None else f"l {low}"
        return f"s {low}" if low == high else f"d {low} {high}"

    variables, rows = model["variables"], model["rows"]
    entries = [f"a {i} {j + 1} {a}" for i, row in enumerate(rows, 1) for j, a in row["terms"]]
    lines = [
        f"p mip {'max' if model['maximize'] else 'min'} {len(rows)} {len(variables)} {len(entries)}",
        "n z cost",
    ]
    for i, row in enumerate(rows, 1):
        lines += [f"i {i} {limits(row)}", f"n i {i} {row['name'].replace(' ', '_')}"]
    for j, v in enumerate(variables, 1):
        lines += [f"j {j} {'ci'[v['integer']]} {limits(v)}", f"n j {j} {v['name'].replace(' ', '_')}"]
    lines += [f"a 0 {j + 1} {a}" for j, a in [(-1, model["constant"]), *model["costs"]]]
    Path(f"{stem}.glp").write_text("\n".join([*lines, *entries, "e o f\n"]), encoding="utf-8")
    return _glpsol(
        "--glp", f"{stem}.glp", "--wlp", f"{stem}.lp", "--wfreemps", f"{stem}.mps", report=f"{stem}.out"
    )


def read_glpsol(path):
    return _glpsol("--lp" if path.endswith(".lp") else "--freemps", path, report=f"{path}.out")


def attempt(function, *arguments):
    try:
        return function(*arguments)
    except Exception as error:
        return f"{type(error).__name__}: {error}"


if __name__ == "__main__":
    peer, job, answers = sys.argv[1:]
    tasks = json.loads(Path(job).read_text())
    written = [attempt(globals()[f"write_{peer}"], model, stem) for stem, model in tasks["write"]]
    read = [attempt(globals()[f"read_{peer}"], path) for path in tasks["read"]]
    Path(answers).write_text(json.dumps([written, read]))
