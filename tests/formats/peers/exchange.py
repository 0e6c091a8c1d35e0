"""Generated models go through other programs' writers and readers, and the optima must agree."""

import importlib.util
import json
import os
import random
import shutil
import subprocess
import sys
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

from kcproof import Constraint, InputError, LinearProgram, Variable, read_model, write_model
from kcproof.engines.lp.engine import solve
from kcproof.engines.lp.outcomes import Optimal

AWKWARD = [
    *("x", "x_9", "X_9", "ship_A-B", "ship_C-B", "a+b", "d+", "f(1,2)", "y[1,2]", "y[a-b]", "e1", "E"),
    *("inflow", "nano", "a.b", "arc->sink", "p*q", "c/d", "n#3", "z_-1", "w" * 40, "2nd", "(1,2)", "é"),
]
HOSTILE = [
    *("g h", "y[1, 2]", "7", "1-2", "2x", "-x", "k-1", "i:j", "k<=l", "u\\v", "m(n", "$a", "*a", "x/2"),
    *("st", "end", "free", "bin", "inf", "max", "bounds", "RHS", "BND", "MARKER", "name", "obj", "x;"),
]
"""Names that some writer puts into a file that nothing can read. Such a file must be refused."""


@dataclass(frozen=True)
class Peer:
    """A program that `reads` some of our formats. The last fields list those in which it loses something.

    A second version of a package stands in a `folder` of its own under the environment's prefix.
    """

    driver: str
    reads: str
    folder: str = ""
    drops_constant: str = ""
    negates: str = ""
    drops_sense: str = ""
    ignores_sense: str = ""

    @property
    def absent(self):
        if self.folder:
            return not Path(sys.prefix, self.folder).is_dir()
        return not (
            shutil.which("glpsol") if self.driver == "glpsol" else importlib.util.find_spec(self.driver)
        )


PEERS = {
    "PuLP": Peer("pulp", "mps", drops_constant="lp mps", ignores_sense="mps"),
    "PuLP 4": Peer("pulp", "mps", "pulp-4", drops_constant="lp mps", negates="mps", ignores_sense="mps"),
    "Pyomo": Peer("pyomo", ""),
    "OR-Tools": Peer("ortools", "mps"),
    "python-mip": Peer(
        "mip", "lp mps", drops_constant="lp mps", negates="lp", drops_sense="mps", ignores_sense="mps"
    ),
    "PySCIPOpt": Peer("pyscipopt", "lp mps"),
    "HiGHS": Peer("highspy", "lp mps"),
    "HiGHS 1.11": Peer("highspy", "lp mps", "highspy-1.11"),
    "Gurobi": Peer("gurobipy", "lp mps"),
    "GLPK": Peer("glpsol", "lp mps", drops_sense="mps", ignores_sense="mps"),
}


def generate(rng, names):
    """A feasible, bounded model with every kind of bound and row, an unused variable and an empty row."""
    n = rng.randint(2, 5)
    point = [rng.randint(-3, 3) for _ in range(n)]
    row_names = iter(rng.sample(names, 4) + [f"r{i}" for i in range(20)])
    variables, rows = [], []

    def around(value):
        low, high = value - rng.randint(0, 3), value + rng.randint(1, 3)
        sides = [(low, high), (low, None), (None, high), (value, value), (None, None)]
        return rng.choice(sides + [(0, None), (0, 1)] * (value in (0, 1)) * 3)

    def add_row(terms, lower, upper):
        if (lower, upper) != (None, None):
            rows.append({"name": next(row_names), "terms": terms, "lower": lower, "upper": upper})

    def terms():
        return [
            (j, rng.choice((1, 1, -1, 2, -3, 0.5, -1.25))) for j in rng.sample(range(n), rng.randint(1, n))
        ]

    for j, name in enumerate(rng.sample(names, n + 1)):
        lower, upper = around(point[j] if j < n else 1)
        variables.append({"name": name, "lower": lower, "upper": upper, "integer": rng.random() < 0.4})
        if j < n:
            add_row([(j, 2)], -9 if lower is None else None, 11 if upper is None else None)
    for _ in range(rng.randint(1, 3)):
        row = terms()
        add_row(row, *around(sum(a * point[j] for j, a in row)))
    add_row([(0, 1), (1, 1)], None, 9)
    if rng.random() < 0.3:
        add_row([], None, 3)
    constant, maximize = rng.choice((0, 7, -2.5)), rng.random() < 0.5
    return {
        "variables": variables,
        "rows": rows,
        "costs": terms(),
        "constant": constant,
        "maximize": maximize,
    }


def as_program(model):
    def sides(entry):
        return [None if entry[end] is None else str(entry[end]) for end in ("lower", "upper")]

    return LinearProgram(
        [Variable(v["name"], *sides(v), v["integer"]) for v in model["variables"]],
        [Constraint(row["name"], {j: str(a) for j, a in row["terms"]}, *sides(row)) for row in model["rows"]],
        {j: str(a) for j, a in model["costs"]},
        str(model["constant"]),
        model["maximize"],
    )


def optimum(program):
    """The integer optimum as a float, by the plainest branching; or a word for why there is none."""
    outcome = solve(program)
    if not isinstance(outcome, Optimal):
        return type(outcome).__name__
    for j, (variable, value) in enumerate(zip(program.variables, outcome.point)):
        if variable.integer and value.q != 1:
            cuts = Constraint("", {j: 1}, None, value.floor()), Constraint("", {j: 1}, value.ceil())
            parts = [optimum(replace(program, constraints=(*program.constraints, cut))) for cut in cuts]
            values = [part for part in parts if not isinstance(part, str)]
            return (max if program.maximize else min)(values, default="Infeasible")
    return int(outcome.value.p) / int(outcome.value.q)


def agree(ours, theirs):
    return not isinstance(ours, str) and not isinstance(theirs, str) and abs(ours - theirs) < 1e-4


def read_written(path, sense):
    """Our reading of a peer's file and what it took: nothing, a flag that the message named, or a refusal."""
    try:
        return read_model(path, sense=sense), "read"
    except InputError as error:
        if "whole" not in str(error):
            return error, "refused"
    try:
        return read_model(path, sense=sense, names="whole"), "asked"
    except InputError as error:
        return error, "refused"


def drive(peer, job, folder, python=sys.executable):
    """The peer's optima of the models that it writes, and of the files that it reads."""
    (folder / "job.json").write_text(json.dumps(job))
    subprocess.run(
        [python, Path(__file__).with_name("drivers.py"), peer.driver, "job.json", "answers.json"],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(Path(sys.prefix, peer.folder)) if peer.folder else ""},
        capture_output=True,
        check=True,
    )
    return json.loads((folder / "answers.json").read_text())


def exchange(peer, count, names, folder, seed=0, python=sys.executable):
    """Send `count` models each way. Returns a tally of outcomes, and the files that need a look."""
    rng = random.Random(seed)
    models = [generate(rng, names) for _ in range(count)]
    ours = {}
    for k, model in enumerate(models):
        for kind in peer.reads.split():
            program = as_program(model | {"maximize": False} if kind in peer.ignores_sense else model)
            if peer.driver == "pulp":  # it does not know RANGES
                program = _one_sided(program)
            write_model(program, folder / f"ours{k}.{kind}")
            ours[str(folder / f"ours{k}.{kind}")] = optimum(program)
    job = {
        "write": [(str(folder / f"theirs{k}"), model) for k, model in enumerate(models)],
        "read": list(ours),
    }
    written, read = drive(peer, job, folder, python)
    events = [
        ("read ours" if agree(value, theirs) else "MISREAD OURS", path, (value, theirs))
        for (path, value), theirs in zip(ours.items(), read)
    ]
    for (stem, model), theirs in zip(job["write"], written):
        for kind in ("lp", "mps"):
            events.append(_judge(peer, model, theirs, f"{stem}.{kind}", kind))
    return Counter(event[0] for event in events), [
        event for event in events if not event[0].startswith("read")
    ]


def _one_sided(program):
    halves = [replace(row, **{end: None}) for row in program.constraints for end in ("lower", "upper")]
    return replace(program, constraints=halves)


def _judge(peer, model, theirs, path, kind):
    if isinstance(theirs, str):
        return "not written", path, theirs
    if kind in peer.drops_constant:
        theirs -= model["constant"]
    if kind in peer.negates and model["maximize"]:
        theirs = -theirs
    found, outcome = read_written(path, "max" if kind in peer.drops_sense and model["maximize"] else None)
    if outcome == "refused":
        return outcome, path, str(found)
    value = optimum(found.program)
    return outcome if agree(value, theirs) else "MISREAD", path, (value, theirs)
