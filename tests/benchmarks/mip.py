"""Prove the published optima of `data/mip`, beside HiGHS unchecked and z3.

    python -m tests.benchmarks.mip [SECONDS FOR Z3]

kcproof is timed as a whole command: start, reading, search, check and writing. HiGHS is timed on its solve
alone, with one thread and a gap of 0. z3 is asked to refute a point better than the optimum. All times are
CPU seconds.
"""

import importlib.util
import json
import sys
import tempfile
import time
from fractions import Fraction
from pathlib import Path

from tests.benchmarks.harness import kcproof, measure, row
from tests.support import DATA, expected

EASY = ("p0033", "flugpl", "gt2", "egout", "dcmulti")
HARD = ("p0548", "bell5", "blend2")
SELF = (sys.executable, "-m", "tests.benchmarks.mip")


def path_of(name):
    return DATA / ("lp/mps" if name == "p0033" else "mip") / f"{name}.mps"


def highs(name):
    import highspy

    solver = highspy.Highs()
    for option, value in ("output_flag", False), ("threads", 1), ("mip_rel_gap", 0.0):
        solver.setOptionValue(option, value)
    solver.readModel(str(path_of(name)))
    start = time.process_time()
    solver.run()
    print(time.process_time() - start)


def z3(name, optimum):
    import z3

    from kcproof import read_model

    program, solver = read_model(path_of(name)).program, z3.Solver()
    x = [
        z3.ToReal(z3.Int(f"x{j}")) if v.integer else z3.Real(f"x{j}") for j, v in enumerate(program.variables)
    ]

    def form(coefficients):
        return z3.Sum([z3.RealVal(0), *(z3.RealVal(str(a)) * x[j] for j, a in coefficients.items())])

    rows = [*zip(x, program.variables), *((form(c.coefficients), c) for c in program.constraints)]
    solver.add(*(value >= z3.RealVal(str(entry.lower)) for value, entry in rows if entry.lower is not None))
    solver.add(*(value <= z3.RealVal(str(entry.upper)) for value, entry in rows if entry.upper is not None))
    solver.add(form(program.objective) + z3.RealVal(str(program.constant)) < z3.RealVal(optimum))
    start = time.process_time()
    assert solver.check() == z3.unsat
    print(time.process_time() - start)


def search_alone(nodes):
    """So many nodes of a market split problem, with no certificate read back."""
    import random

    from kcproof import Constraint, LinearProgram, Variable
    from kcproof.engines.branching.proving import Prover

    rng = random.Random(0)
    weights = [[rng.randrange(100) for _ in range(34)] for _ in range(5)]
    rows = [Constraint("half", dict(enumerate(w)), sum(w) // 2, sum(w) // 2) for w in weights]
    prover = Prover(LinearProgram([Variable(f"x{j}", 0, 1, True) for j in range(34)], rows))
    prover.proposal = lambda *arguments: None

    def watch(reached):
        if reached.nodes >= int(nodes):
            raise KeyboardInterrupt

    assert prover.search({}, watcher=watch).nodes >= int(nodes)


def z3_time(name, optimum, seconds):
    if not seconds or importlib.util.find_spec("z3") is None:
        return "not run"
    ran = measure(*SELF, "z3", name, optimum, timeout=seconds)
    return f"{float(ran.output):.2f} s" if ran.status == 0 else f"over {ran.cpu_seconds:.0f} s"


def main(folder, z3_seconds):
    published = {Path(entry["file"]).stem: entry["published_optimum"] for entry in expected("mip")}
    published["p0033"] = "3089"
    met, ours, theirs = True, 0.0, 0.0
    for name in EASY + HARD:
        certificate = folder / f"{name}.json"
        run = kcproof("mip", path_of(name), "-o", certificate, "--json")
        check = kcproof("check", certificate)
        answer = json.loads(run.output)
        places = len(published[name].partition(".")[2])
        assert round(Fraction(answer["objective"]), places) == Fraction(published[name]), answer["objective"]
        peer = float(measure(*SELF, "highs", name).output)
        solving = run.cpu_seconds - check.cpu_seconds
        figures = (
            f"{run.cpu_seconds:.1f} s, {run.megabytes:.0f} MB, {answer['nodes']:,} nodes, "
            f"{certificate.stat().st_size / 1e6:.1f} MB of proof; `check` {check.cpu_seconds:.2f} s; "
            f"HiGHS {peer:.2f} s"
        )
        if name in EASY:
            ours, theirs = ours + run.cpu_seconds, theirs + peer
            figures += f"; z3 {z3_time(name, answer['objective'], z3_seconds)}"
            met &= row(name, figures, "checking is faster than solving", check.cpu_seconds < solving)
        else:
            within = run.seconds <= 180 and run.megabytes <= 2000 and check.cpu_seconds < solving
            met &= row(name, figures, "3 minutes, 2 GB; checking is faster", within)
    figures = f"{ours:.1f} s, which is {ours / theirs:.1f} times HiGHS's {theirs:.2f} s"
    met &= row("the first five together", figures, "10 times HiGHS", ours <= 10 * theirs)
    small, large = (measure(*SELF, "search", nodes) for nodes in (50_000, 200_000))
    assert small.status == large.status == 0, large.output
    figures = f"{small.megabytes:.0f} MB at 50,000 nodes, {large.megabytes:.0f} MB at 200,000"
    return met & row("the search's memory", figures, "no growth", large.megabytes <= 1.1 * small.megabytes)


if __name__ == "__main__":
    parts = {"highs": highs, "z3": z3, "search": search_alone}
    if sys.argv[1:] and sys.argv[1] in parts:
        parts[sys.argv[1]](*sys.argv[2:])
    else:
        with tempfile.TemporaryDirectory() as scratch:
            sys.exit(not main(Path(scratch), float([*sys.argv, 20][1])))
