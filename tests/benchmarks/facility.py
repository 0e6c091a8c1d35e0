"""Certify and check facility location: the `explicit` level at n = 6, and `schema` at n = 10,000.

The baseline is the knapsack with the same sizes and demand, whose inequalities are those with F2 = ∅.
"""

import json
import random
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.harness import kcproof, row

CASES = (
    ("explicit", "banded", 6, 10, "1/2", 60),
    ("explicit", "paper", 6, 10, "1/2", 60),
    ("explicit", "paper", 6, 64, "1/2", 60),
    ("schema", "banded", 10_000, 64, "1/2", 5),
    ("schema", "banded", 10_000, 64, "1/100", 5),
)


def main(folder):
    met = True
    for level, protocol, n, bits, eps, target in CASES:
        rng = random.Random(n)
        sizes = [rng.getrandbits(bits) + 1 for _ in range(n)]
        runs = []
        for field in ("capacities", "sizes"):
            source = folder / f"{field}.json"
            source.write_text(json.dumps({field: sizes, "demand": sum(sizes) // 2}))
            options = ("--level", level, "--protocol", protocol, "--eps", eps)
            runs.append(kcproof("certify", source, *options, "-o", folder / "certificate.json"))
        ours, knapsack = runs
        met &= row(
            f"facility, `{level}`, `{protocol}`, n = {n:,}, {bits} bits, ε = {eps}",
            f"{ours.seconds:.1f} s ({ours.cpu_seconds:.1f} s CPU), {ours.megabytes:.0f} MB; "
            f"the knapsack: {knapsack.seconds:.1f} s",
            f"{target} s",
            ours.seconds <= target,
        )
    return met


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(not main(Path(scratch)))
