"""Write formulations: nonzeros a second, memory as the file grows, and the size of `disjunctive`.

Sizes are random, and the demand is half their sum. The baseline at n = 10 is one disjunction for each
header with its formula walked as a tree, which takes about 71,000 rows.
"""

import json
import random
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.harness import kcproof, row

RATE, BASELINE = 100_000, 71_000
GROWING = (
    ("`dp`", "sizes", (60, 100), ("--kind", "dp")),
    ("`disjunctive --plan bits`", "sizes", (18, 22), ("--plan", "bits")),
    ("`cover`", "sizes", (17, 20), ("--kind", "cover")),
    ("facility, `disjunctive`", "capacities", (14, 16), ()),
)


def write(folder, field, n, options, suffix="lp"):
    """The measurement of one command on 10-bit sizes, and what it reports."""
    rng = random.Random(n)
    sizes = [rng.getrandbits(10) + 1 for _ in range(n)]
    source = folder / "instance.json"
    source.write_text(json.dumps({field: sizes, "demand": sum(sizes) // 2}))
    run = kcproof("formulate", source, *options, "-o", folder / f"formulation.{suffix}", "--json")
    return run, json.loads(run.output)


def main(folder):
    met = True
    for options in (), ("--plan", "bits"):
        name = f"`{' '.join(('disjunctive', *options))}`"
        _, written = write(folder, "sizes", 10, options)
        met &= row(
            f"{name}, n = 10",
            f"{written['rows']:,} rows; {written['inequalities']:,} inequalities with the bounds",
            f"{BASELINE // 10:,} rows, a tenth of the baseline",
            written["rows"] <= BASELINE // 10,
        )
        run, written = write(folder, "sizes", 16, options)
        measured = f"{run.seconds:.1f} s, {written['rows']:,} rows"
        met &= row(f"{name}, n = 16", measured, "120 s", run.seconds <= 120)
    for name, field, counts, options in GROWING:
        for suffix in ("lp", "mps"):
            (small, fewer), (large, more) = (write(folder, field, n, options, suffix) for n in counts)
            rate = more["nonzeros"] / large.seconds
            met &= row(
                f"{name}, .{suffix}, n = {counts[1]}",
                f"{rate:,.0f} nonzeros a second ({large.seconds:.1f} s, {large.cpu_seconds:.1f} s CPU); "
                f"{large.megabytes:.0f} MB for {more['nonzeros']:,}, "
                f"{small.megabytes:.0f} MB for {fewer['nonzeros']:,}",
                f"{RATE:,} a second; memory up by at most half",
                rate >= RATE and large.megabytes <= 1.5 * small.megabytes,
            )
    return met


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(not main(Path(scratch)))
