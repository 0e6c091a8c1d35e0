"""Certifying and checking S^ε = F·V at each level, and `explain`: python -m tests.benchmarks.certify"""

import json
import random
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from flint import fmpq, fmpq_mat

from kcproof.checker.console import check_file
from tests.benchmarks.harness import kcproof, row
from tests.support import DATA, expected


def instance_file(folder, n, bits):
    """Random sizes of so many bits, and half their sum as the demand."""
    rng = random.Random(n)
    sizes = [rng.randrange(1, 1 << bits) for _ in range(n)]
    path = folder / f"{n}-{bits}.json"
    path.write_text(json.dumps({"sizes": sizes, "demand": sum(sizes) // 2}))
    return path, sizes


def both_steps(folder, n, bits, protocol, level):
    """`certify`, which itself runs the checker once, and then `check`."""
    certificate = folder / "certificate.json"
    options = ("--protocol", protocol, "--level", level, "-o", certificate)
    return (
        kcproof("certify", instance_file(folder, n, bits)[0], *options),
        kcproof("check", certificate),
        certificate,
    )


def dense_product_seconds(certificate):
    """The baseline: fill the same F and V into dense fmpq_mat, and multiply them."""
    (claim,) = json.loads(certificate.read_text())["claims"]
    start, leaves = time.perf_counter(), claim["leaves"]
    f, v = fmpq_mat(len(claim["rows"]), len(leaves)), fmpq_mat(len(leaves), len(claim["columns"]))
    for k, leaf in enumerate(leaves):
        for value, positions in leaf["F"].items():
            exact = fmpq(value)
            for i in positions:
                f[i, k] = exact
        for value, positions in leaf["V"].items():
            exact = fmpq(value)
            for j in positions:
                v[k, j] = exact
    assert (f * v).nrows() == len(claim["rows"])
    return time.perf_counter() - start


def main(folder):
    for n, seconds, megabytes in ((10, 10, 1024), (12, 120, 4096)):
        for protocol in ("banded", "paper"):
            built, checked, certificate = both_steps(folder, n, 10, protocol, "explicit")
            total, peak = built.seconds + checked.seconds, max(built.megabytes, checked.megabytes)
            measured = f"{built.seconds:.1f} s + {checked.seconds:.1f} s, {peak:.0f} MB"
            target = f"{seconds} s, {megabytes // 1024} GB"
            yield row(
                f"`explicit`, {protocol}, n = {n}", measured, target, total <= seconds and peak <= megabytes
            )
            if n == 10:
                start = time.perf_counter()
                assert check_file(str(certificate)).accepted
                ours = time.perf_counter() - start
                with ProcessPoolExecutor(1) as pool:  # later commands would inherit this one's peak memory
                    dense = pool.submit(dense_product_seconds, certificate).result()
                yield row(
                    "its check, reading included",
                    f"{ours:.2f} s",
                    f"dense `fmpq_mat`: {dense:.1f} s",
                    ours <= dense,
                )
    for protocol in ("banded", "paper"):
        built, checked, _ = both_steps(folder, 24, 10, protocol, "gates")
        measured = f"{built.seconds:.1f} s + {checked.seconds:.1f} s"
        yield row(f"`gates`, {protocol}, n = 24", measured, "30 s", built.seconds + checked.seconds <= 30)
    built, checked, certificate = both_steps(folder, 10_000, 64, "banded", "schema")
    size = certificate.stat().st_size / 1e6
    measured, met = (
        f"{built.seconds:.2f} s + {checked.seconds:.2f} s, file {size:.1f} MB",
        max(built.seconds, checked.seconds) <= 2,
    )
    yield row("`schema`, banded, n = 10,000, 64-bit sizes", measured, "2 s each, 5 MB", met and size <= 5)
    larger = both_steps(folder, 100_000, 64, "banded", "schema")
    growth = (larger[0].seconds + larger[1].seconds) / (built.seconds + checked.seconds)
    yield row("the same, n = 100,000", f"{growth:.1f} times as long", "15 times", growth <= 15)
    built, checked, _ = both_steps(folder, 1000, 64, "paper", "schema")
    measured = f"{built.seconds:.2f} s + {checked.seconds:.2f} s"
    yield row(
        "`schema`, paper, n = 1,000, 64-bit sizes", measured, "10 s", built.seconds + checked.seconds <= 10
    )

    path, sizes = instance_file(folder, 10_000, 64)
    last = max(k for k in range(4500, 5500) if sum(sizes[:k]) < sum(sizes) // 2)
    explained = kcproof("explain", path, "--infeasible", f"1-{last}", "--feasible", "2000-10000")
    assert "i* = " in explained.output
    yield row(
        "`explain` with a game, n = 10,000", f"{explained.seconds:.2f} s", "2 s", explained.seconds <= 2
    )
    refused = kcproof("certify", path, "--level", "explicit", expect=2).seconds
    yield row("refusing `explicit`, n = 10,000", f"{refused:.2f} s", "1 s", refused <= 1)
    helped = min(kcproof("--help").seconds for _ in range(5))
    yield row("`--help`, best of 5", f"{helped:.2f} s", "0.3 s", helped <= 0.3)
    if files := sorted({entry["file"] for entry in expected("knapsack")}):
        slowest = max(kcproof("certify", DATA / "knapsack" / name).seconds for name in files)
        yield row(
            f"`certify` with no flags, {len(files)} public knapsack files",
            f"at most {slowest:.1f} s",
            "each is proved",
            True,
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        raise SystemExit(not all(list(main(Path(scratch)))))
