"""What digests add to a check, and files that are made to be slow: python -m tests.benchmarks.check"""

import gc
import resource
import tempfile
import time
from pathlib import Path

from kcproof.checker import context
from kcproof.checker.bundle import check_bytes
from tests.benchmarks.certify import instance_file
from tests.benchmarks.harness import KCPROOF, kcproof, measure, row
from tests.support import DATA


def digest_share(certificate):
    """The time in digests over the rest of a check, as a call and as a command: the median of five runs."""
    data, real, shares = certificate.read_bytes(), context.digest_of, []

    def timed(lines):
        start = time.process_time()
        digest = real(lines)
        spent.append(time.process_time() - start)
        return digest

    context.digest_of = timed
    for _ in range(5):
        spent, start = [], time.process_time()
        assert check_bytes(data).accepted
        shares.append((sum(spent) / (time.process_time() - start - sum(spent)), sum(spent)))
    context.digest_of = real
    share, seconds = sorted(shares)[2]
    return share, seconds / (kcproof("check", certificate).cpu_seconds - seconds)


def main(folder):
    gc.set_threshold(100_000)  # as the command does
    kcproof("gallery", "sorting-network", 7, "-o", folder)
    both = "--inner", folder / "target.ext", "--outer", folder / "target.ine"
    commands = {
        "`schema`, n = 10,000": ("certify", instance_file(folder, 10_000, 64)[0]),
        "an audit, permutahedron of order 7": ("audit", folder / "ef.lp", *both),
    }
    commands |= {f"`lp`, {path.stem}": ("lp", path) for path in sorted(DATA.glob("lp/netlib_large/*.mps*"))}
    for case, command in commands.items():
        kcproof(*command, "-o", folder / "c.json")
        call, whole = digest_share(folder / "c.json")
        yield row(
            f"digests of {case}",
            f"add {call:.0%} to the call, {whole:.0%} to the command",
            "20%",
            call <= 0.2,
        )
    resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
    for path in sorted(DATA.parent.glob("cases/certificates/slow-*")):
        ran = measure(*KCPROOF, "check", path)
        met = ran.status == 2 and "PAST A LIMIT" in ran.output and ran.seconds <= 5
        yield row(
            f"`{path.name}`", f"{ran.seconds:.1f} s, {ran.megabytes:.0f} MB", "past a limit in 5 s, 1 GB", met
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        raise SystemExit(not all(list(main(Path(scratch)))))
