"""How `kcproof audit` ends when its cluster fails: python -m tests.campaigns.cluster_losses

Each failure must give one line within 30 s and leave the resume file, from which the audit then finishes.
"""

import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from kcproof import gallery, write_model
from tests.engines.clusters import LoopbackCluster
from tests.support import ROOT


def suffer(failure, folder):
    journal = folder / "c.json.resume"
    audit = [sys.executable, "-m", "kcproof", "audit", folder / "ef.lp", "--inner", folder / "p.ext"]
    audit += ["--keep", "1-13", "-o", folder / "c.json"]
    with LoopbackCluster(Path(tempfile.mkdtemp(dir=folder))) as cluster:
        worker = cluster.add_worker(kcproof=failure != "a worker lacks kcproof")
        command = [*audit, "--scheduler", cluster.address]
        with subprocess.Popen(command, cwd=ROOT, stderr=subprocess.PIPE, text=True) as process:
            if failure != "a worker lacks kcproof":
                kept = max(100, journal.stat().st_size if journal.exists() else 0)
                while process.poll() is None and not (journal.exists() and journal.stat().st_size > kept):
                    time.sleep(0.005)
                victim = worker if "worker" in failure else cluster.scheduler
                victim.send_signal(signal.SIGSTOP if "freezes" in failure else signal.SIGKILL)
            start = time.monotonic()
            try:
                said = process.communicate(timeout=60)[1]
            finally:
                process.kill()
    seconds = time.monotonic() - start
    print(f"{failure}: exit {process.returncode} after {seconds:.1f} s\n  {said.strip()}", flush=True)
    return audit, seconds < 30 and said.count("\n") == 1 and process.returncode in (2, 3) and journal.exists()


def main():
    failures = [
        "the last worker dies",
        "a worker lacks kcproof",
        "the scheduler dies",
        "the scheduler freezes",
    ]
    with tempfile.TemporaryDirectory() as name:
        folder, exhibit = Path(name), gallery("parity", 13)
        write_model(exhibit.formulation, folder / "ef.lp")
        write_model(exhibit.vertices, folder / "p.ext")
        outcomes = [suffer(failure, folder) for failure in failures]
        resumed = subprocess.run(outcomes[0][0], cwd=ROOT, capture_output=True, text=True)
        print(
            *(line for line in resumed.stdout.splitlines() if line.startswith(("PROVED", "Note"))), sep="\n"
        )
    return 0 if all(good for _, good in outcomes) and resumed.returncode == 0 else 1


if __name__ == "__main__":
    sys.exit(main())
