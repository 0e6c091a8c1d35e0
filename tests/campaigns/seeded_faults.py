"""The default campaign, with no hint, finds each wrong variant within 60 s and shrinks it to n ≤ 4.

    python -m tests.campaigns.seeded_faults [SEEDS]

Each variant is given to `kcproof fuzz` with only `--json` and `-o`, and the failure's file is replayed.
Then the same campaign runs in this process for each seed below SEEDS (10 by default).
"""

import json
import sys
import tempfile
import time
from contextlib import chdir

from kcproof.testing import fuzz
from tests.benchmarks.harness import KCPROOF, measure
from tests.support import ROOT
from tests.testing.errata import READINGS
from tests.testing.faults import FAULTS

SECONDS, ITEMS = 60, 4


def by_command(variant):
    """The size of the counterexample, or None if none is found that replays; and the measured run."""
    target = f"{variant.__module__}:{variant.__name__}"
    with chdir(ROOT), tempfile.TemporaryDirectory() as folder:
        run = measure(*KCPROOF, "fuzz", target, "--json", "-o", folder)
        if run.status != 1:
            return None, run
        (failure,) = json.loads(run.output)["failures"]
        replayed = measure(*KCPROOF, "fuzz", target, "--json", "--replay", failure["file"])
    instance = failure["instance"]
    same = replayed.status == 1 and json.loads(replayed.output)["failures"] == [failure | {"file": None}]
    return len(instance.get("sizes") or instance["capacities"]) if same else None, run


def by_seed(variant, seed):
    """The cases tried, the size of the counterexample if there is one, and the CPU seconds."""
    start = time.process_time()
    result = fuzz(variant, seed=seed)
    return result.cases, next((f.instance.n for f in result.failures), None), time.process_time() - start


def main(seeds):
    print(f"| variant | n | CPU s | wall s | found, of {seeds} seeds | most cases | largest n | most CPU s |")
    print("|---" * 8 + "|")
    missed = []
    for variant in READINGS | FAULTS:
        n, run = by_command(variant)
        cases, sizes, seconds = zip(*(by_seed(variant, seed) for seed in range(seeds)))
        found = [size for size in sizes if size]
        cells = [f"`{variant.__name__}`", n, f"{run.cpu_seconds:.1f}", f"{run.seconds:.1f}", len(found)]
        cells += [max(cases), max(found, default=None), f"{max(seconds):.1f}"]
        print("|", " | ".join(map(str, cells)), "|", flush=True)
        if not all(size and size <= ITEMS for size in (n, *sizes)) or max(run.seconds, *seconds) > SECONDS:
            missed.append(variant.__name__)
    print(
        f"MISSED: {', '.join(missed)}" if missed else f"Each is found within {SECONDS} s, with n ≤ {ITEMS}."
    )
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 10))
