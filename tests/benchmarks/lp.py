"""The exact LP engine: Netlib against QSopt_ex, and warm and large solves beside HiGHS's own share.

Run as `python -m tests.benchmarks.lp`. All times are CPU times.
"""

import itertools
import json
import random
import shutil
import sys
import time
from unittest.mock import patch

from flint import fmpq

from kcproof.engines.lp import guide, refinement
from kcproof.engines.lp.engine import Solver, solve
from kcproof.engines.lp.highs import run
from kcproof.engines.lp.outcomes import Optimal
from kcproof.model.linear import Constraint, LinearProgram, Variable
from tests.benchmarks.harness import kcproof, measure, row
from tests.engines.lp.programs import ONE, ZERO, birkhoff, build
from tests.support import DATA, expected


def netlib():
    """Whole commands: start-up, reading, solving and, for kcproof, the independent check."""
    problems = [entry for entry in expected("lp") if entry["file"].startswith("netlib_large/")]
    if not problems or not shutil.which("esolver"):
        print("Netlib is skipped: it needs the public data (KCPROOF_DATA) and esolver (Debian's qsopt-ex).")
        return True
    ours = theirs = 0
    for problem in problems:
        path = DATA / "lp" / problem["file"]
        result, peer = kcproof("lp", path, "--json"), measure("esolver", path)
        assert json.loads(result.output)["objective"] == problem["lp_optimum_exact"]
        assert peer.status == 0, peer.output
        ours, theirs = ours + result.cpu_seconds, theirs + peer.cpu_seconds
        print(
            f"| {path.stem} | {result.cpu_seconds:.2f} s | esolver: {peer.cpu_seconds:.2f} s | |", flush=True
        )
    return row("netlib_large, total", f"{ours:.2f} s", f"≤ esolver: {theirs:.2f} s", ours <= theirs)


def beside_highs(case, outcomes):
    """Time a generator of outcomes, and the part of that time which floating-point HiGHS takes."""
    spent = []

    def timed(*arguments):
        start = time.process_time()
        run(*arguments)
        spent.append(time.process_time() - start)

    with patch.object(guide, "run", timed), patch.object(refinement, "run", timed):
        start = time.process_time()
        optimal = [isinstance(outcome, Optimal) for outcome in outcomes]
        total = time.process_time() - start
    assert all(optimal)
    exact, floating = (f"{1000 * seconds / len(optimal):,.2f} ms" for seconds in (total, sum(spent)))
    print(f"| {case} | {exact} a solve | HiGHS's share: {floating} | |", flush=True)


def new_bounds():
    solver = Solver(birkhoff(7))
    for point in itertools.permutations(range(1, 8)):
        for i, value in enumerate(point):
            solver.set_bounds(49 + i, value, value)
        yield solver.solve()


def new_objectives():
    solver = Solver(birkhoff(10))
    for subset in range(1, 1023):
        solver.set_objective({100 + i: ONE for i in range(10) if subset >> i & 1})
        yield solver.solve()


def added_rows(program, rows):
    solver = Solver(program)
    for constraint in rows:
        solver.add_constraint(constraint)
        yield solver.solve()


def dense_covers(rng, n=10_000):
    sizes = [fmpq(rng.getrandbits(64)) for _ in range(n)]
    rows = [{j: size for j, size in enumerate(sizes) if rng.random() < 0.7} for _ in range(12)]
    program = build([(0, 1)] * n, [], [rng.getrandbits(64) for _ in range(n)])
    return added_rows(program, [Constraint("cover", a, sum(a.values()) / 2) for a in rows])


def facilities(rng, n=10_000):
    sizes = [fmpq(rng.randint(1, 1000)) for _ in range(n)]
    costs = [fmpq(rng.randrange(10**17), 10**16) for _ in range(n)] + [
        fmpq(rng.randint(1, 4000)) for _ in sizes
    ]
    links = tuple(Constraint("open", {j: ONE, n + j: -size}, None, ZERO) for j, size in enumerate(sizes))
    program = LinearProgram(
        (Variable("z"),) * n + (Variable("y", ZERO, ONE),) * n, links, dict(enumerate(costs))
    )
    demand = sum(sizes) / 2
    rows = [Constraint("demand", dict.fromkeys(range(n), ONE), demand, demand)]
    for _ in range(3):
        cut = dict(rng.choice([(j, ONE), (n + j, sizes[j])]) for j in range(n) if rng.random() < 0.5)
        rows.append(Constraint("cut", cut, demand * fmpq(52, 100)))
    return added_rows(program, rows)


def sparse_cover(rng, n=100_000):
    rows = (
        Constraint("edge", {j: fmpq(rng.randint(1, 3)), rng.randint(0, j) // 2: ONE}, ONE) for j in range(n)
    )
    program = LinearProgram((Variable("x"),) * n, tuple(rows), {j: fmpq(rng.randint(1, 9)) for j in range(n)})
    return map(solve, [program])


def main():
    met, rng = netlib(), random.Random(0)
    beside_highs("5,040 changes of bounds, 56 variables", new_bounds())
    beside_highs("1,022 changes of objective, 110 variables", new_objectives())
    beside_highs("12 dense 64-bit rows added to 10,000 boxed variables", dense_covers(rng))
    beside_highs("4 dense rows added to 10,000 facilities", facilities(rng))
    beside_highs("100,000 sparse rows", sparse_cover(rng))
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
