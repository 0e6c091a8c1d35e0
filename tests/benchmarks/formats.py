"""Reading beside HiGHS's floating-point reader, and the speed and memory of the streaming writers."""

import sys
import tempfile
import time
from pathlib import Path

from flint import fmpq

from kcproof.formats.models import read_model
from kcproof.formats.programs.writing import write_rows
from kcproof.model.linear import Constraint, Variable
from tests.benchmarks.harness import measure, row

PER_ROW = 5


def write(path, nonzeros):
    """Write a sparse program with as many variables as rows, and print the CPU time that it took."""
    count = nonzeros // PER_ROW
    zero = fmpq(0)
    rows = (
        Constraint("", {(i + 7919 * k) % count: k - 7 for k in range(PER_ROW)}, zero) for i in range(count)
    )
    start = time.process_time()
    write_rows(path, (Variable("") for _ in range(count)), rows)
    print(time.process_time() - start)


def writing(kind):
    with tempfile.TemporaryDirectory() as folder:
        small, large = (
            measure(sys.executable, "-m", __spec__.name, Path(folder) / f"p.{kind}", nonzeros)
            for nonzeros in (300_000, 3_000_000)
        )
    assert small.status == large.status == 0, small.output + large.output
    rate = 3_000_000 / float(large.output)
    return row(
        f"write .{kind}, 3,000,000 nonzeros",
        f"{rate:,.0f} a second of CPU; {large.megabytes:.0f} MB, against {small.megabytes:.0f} MB at 1/10",
        "100,000 a second; at most 1.25 times the memory",
        rate >= 100_000 and large.megabytes <= 1.25 * small.megabytes,
    )


def reading():
    import highspy

    from tests.support import DATA

    paths = sorted((DATA / "lp" / "netlib_large").glob("*.mps"))
    if not paths:
        print("reading is skipped: the public data is absent; set KCPROOF_DATA")
        return True
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    seconds = []
    for read in (read_model, highs.readModel):
        start = time.process_time()
        for path in paths:
            read(str(path))
        seconds.append(time.process_time() - start)
    ours, theirs = seconds
    measured = f"{ours:.2f} s of CPU; HiGHS, in floating point, {theirs:.2f} s"
    return row("read netlib_large exactly", measured, "at most 10 times HiGHS", ours <= 10 * theirs)


if __name__ == "__main__":
    if sys.argv[1:]:
        write(sys.argv[1], int(sys.argv[2]))
    else:
        sys.exit(not all([writing("lp"), writing("mps"), reading()]))
