"""`solve` on every public knapsack and facility file, and with exact separation beside `esolver`.

Each time includes the certificate and its check. Each answer is held against the published optimum.
"""

import json
import random
import shutil
import sys
import tempfile
from fractions import Fraction
from pathlib import Path

from tests.benchmarks.harness import kcproof, measure, row
from tests.support import DATA, expected

PEER_SECONDS = 60


def public_files(folder, kind, optimum, seconds):
    runs = {}
    for case in expected(kind):
        if case.get("customers", "1") != "1":
            continue
        named = ("--instance", case["instance"]) if case["layout"] == "pisinger_csv" else ()
        run = kcproof("solve", DATA / kind / case["file"], *named, "--json", "-o", folder / "c.json")
        answer, slack = json.loads(run.output), Fraction(1, 10**6)
        bound, cost = Fraction(answer["lower_bound"]), Fraction(answer["cost"])
        if case[optimum] != "unknown":
            assert bound - slack <= Fraction(case[optimum]) <= cost + slack, case
        runs[case["file"], named] = (run, float(Fraction(answer["ratio"])), len(answer["bounds"]) - 1)
    slowest = max(runs, key=lambda key: runs[key][0].seconds)
    longest, megabytes = runs[slowest][0].seconds, max(run.megabytes for run, _, _ in runs.values())
    return row(
        f"`solve`, {len(runs)} public {kind} instances",
        f"at most {longest:.1f} s ({Path(slowest[0]).name}), {megabytes:.0f} MB, "
        f"{max(run[2] for run in runs.values())} cuts, ratio {max(run[1] for run in runs.values()):.3f}",
        f"{seconds} s, 1 GB",
        longest <= seconds and megabytes <= 1024,
    )


def exact_separation(folder):
    rng = random.Random(18)
    sizes = [rng.randrange(1, 1024) for _ in range(18)]
    costs = [size + rng.randrange(1, 200) for size in sizes]
    source = folder / "n18.json"
    source.write_text(json.dumps({"sizes": sizes, "demand": sum(sizes) // 2, "costs": costs}))
    ours = kcproof("solve", source, "--separation", "exact", "-o", folder / "c.json")
    kcproof("formulate", source, "--kind", "cover", "-o", folder / "cover.lp")
    peer = measure("esolver", "-L", folder / "cover.lp", timeout=PEER_SECONDS)
    stopped = "stopped at " if peer.seconds >= PEER_SECONDS else ""
    assert stopped or peer.status == 0, peer.output
    return row(
        "`solve --separation exact`, n = 18",
        f"{ours.seconds:.1f} s; `esolver` on every cover inequality: {stopped}{peer.seconds:.0f} s",
        "10 times faster",
        10 * ours.seconds <= peer.seconds,
    )


def main(folder):
    if not DATA.is_dir() or not shutil.which("esolver"):
        sys.exit("this benchmark needs the public data (KCPROOF_DATA) and esolver (Debian's qsopt-ex)")
    met = public_files(folder, "knapsack", "cover_min_cost", 10)
    met &= public_files(folder, "facility", "min_cost", 30)
    return met & exact_separation(folder)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(not main(Path(scratch)))
