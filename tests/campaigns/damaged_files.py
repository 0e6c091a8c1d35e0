"""Damaged files against the readers and the checker: each is read, or refused in one clean line, in time.

python -m tests.campaigns.damaged_files [FILES PER SAMPLE]
"""

import json
import random
import resource
import signal
import sys
import time
from collections import Counter

from kcproof.checker.bundle import check_bytes
from kcproof.formats.matrices import parse_matrix
from kcproof.formats.text import decode
from kcproof.model.errors import InputError, KcproofError
from tests.formats.samples import SAMPLES, damage, is_clean, parse
from tests.support import DATA, DELETE, ROOT, changed

CPU_SECONDS = 5
MEMORY = 2**30
RUNS = b' |\n|9|1 |1,|1.|x|x |+|[|x(|"|#|$ |\\|e'.split(b"|")
MATRICES = {
    "matrix-grid.csv": b",a,b\nr1,1,1/2\nr2,0,3.5\n",
    "matrix-entries.csv": b"row,column,value\n1,1,2\n2,3,1/3\n",
    "matrix-sparse.mtx": b"%%MatrixMarket matrix coordinate real general\n% note\n2 3 2\n1 1 2\n2 3 0.5\n",
    "matrix-dense.mtx": b"%%MatrixMarket matrix array integer symmetric\n2 2\n1\n2\n3\n",
}
CERTIFICATES = {
    path.name: path.read_bytes()
    for path in sorted((ROOT / "certificates").glob("*.cert.json"))
    if path.stat().st_size <= 30_000
}
VALUES = [
    *(DELETE, None, True, 0.5, [], {}, [[]], "", "x", "\ud800", "1/0", "1e9", "-0", "0", "-1", "1/3"),
    *(0, 1, -1, 2**31, 10**30, str(2**31), "9" * 5000, "-" + "9" * 5000, "1/" + "9" * 5000),
]


class TooSlow(Exception):
    pass


def interrupt(*_):
    raise TooSlow


def own_samples():
    return {name: sample.encode() for name, sample in SAMPLES.items()} | MATRICES | CERTIFICATES


def places(value, path=""):
    """The place of every value in a JSON document; of a long list, only the first entries."""
    if path:
        yield path[1:]
    if isinstance(value, dict | list):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value[:4]):
            if not (isinstance(key, str) and key.isdigit()):
                yield from places(inner, f"{path}.{key}")


def samples():
    """Our samples, and the public files of at most 3 kB where they are present."""
    yield from own_samples().items()
    for folder in ("knapsack", "lp", "polyhedra", "formulations"):
        for path in sorted((DATA / folder).glob("*/*")):
            if path.is_file() and path.stat().st_size <= 3000:
                yield path.name, path.read_bytes()


def files(count):
    for name, data in samples():
        rng = random.Random(name)
        yield from ((name, damage(data, rng)) for _ in range(count))
    for name, data in CERTIFICATES.items():  # valid JSON gets past the parser
        rng, document = random.Random(name), json.loads(data)
        found = list(places(document))
        for _ in range(count):
            yield name, json.dumps(changed(document, rng.choice(found), rng.choice(VALUES))).encode()
    for name, data in own_samples().items():  # long runs find patterns that take quadratic time
        rng = random.Random(name)
        for run in RUNS * 2:
            k = rng.randrange(len(data))
            yield name, data[:k] + run * 50_000 + data[k:]


def read(name, data):
    if name in MATRICES:
        parse_matrix(decode(data, name))
    elif name not in CERTIFICATES:
        parse(name, data)
    elif rejection := check_bytes(data).rejection:
        raise InputError(f"{name}: {rejection}")


def outcome(name, data):
    signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS)
    try:
        read(name, data)
    except KcproofError as error:
        return "refused" if is_clean(str(error), name) else f"unclean message {str(error)[:200]!r}"
    except Exception as error:
        return f"raised {error!r:.200}"
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    return "read"


def main(count=1000):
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
