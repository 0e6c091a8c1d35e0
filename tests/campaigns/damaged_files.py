"""Damaged files against every reader: each must be read, or refused in one clean line, within the caps.

python -m tests.campaigns.damaged_files [FILES PER SAMPLE]
"""

import random
import resource
import signal
import sys
import time
from collections import Counter

from kcproof.model.errors import KcproofError
from tests.formats.samples import SAMPLES, damage, is_clean, parse
from tests.support import DATA

CPU_SECONDS = 5
MEMORY = 2**30
RUNS = [
    b" ",
    b"\n",
    b"9",
    b"1 ",
    b"1,",
    b"1.",
    b"x",
    b"x ",
    b"+",
    b"[",
    b"x(",
    b'"',
    b"#",
    b"$ ",
    b"\\",
    b"e",
]


class TooSlow(Exception):
    pass


def interrupt(*_):
    raise TooSlow


def samples():
    """The small samples, and the public files of at most 3 kB where they are present."""
    yield from ((name, sample.encode()) for name, sample in SAMPLES.items())
    for folder in ("knapsack", "lp", "polyhedra", "formulations"):
        for path in sorted((DATA / folder).glob("*/*")):
            if path.is_file() and path.stat().st_size <= 3000:
                yield path.name, path.read_bytes()


def files(count):
    for name, data in samples():
        rng = random.Random(name)
        yield from ((name, damage(data, rng)) for _ in range(count))
    for name, sample in SAMPLES.items():  # long runs find patterns that take quadratic time
        rng, data = random.Random(name), sample.encode()
        for run in RUNS * 2:
            k = rng.randrange(len(data))
            yield name, data[:k] + run * 50_000 + data[k:]


def outcome(name, data):
    signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS)
    try:
        parse(name, data)
    except KcproofError as error:
        return "refused" if is_clean(str(error), name) else f"unclean message {str(error)[:200]!r}"
    except Exception as error:
        return f"raised {error!r:.200}"
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    return "read"


def main(count=2000):
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    signal.signal(signal.SIGPROF, interrupt)
    tally, slowest = Counter(), 0
    for name, data in files(count):
        start = time.process_time()
        result = outcome(name, data)
        slowest = max(slowest, time.process_time() - start)
        if result not in ("read", "refused"):
            print(f"{name}: {result}: {data[:300]!r}", flush=True)
            result = "failed"
        tally[result] += 1
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    print(
        f"{tally.total():,} damaged files: {tally['read']:,} read, {tally['refused']:,} refused cleanly, "
        f"{tally['failed']:,} failed; slowest {slowest:.2f} s of CPU, peak memory {megabytes} MB"
    )
    return 1 if tally["failed"] else 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
