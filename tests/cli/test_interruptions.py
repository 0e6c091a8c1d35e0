"""A full disk or Ctrl-C, in a real process: one clean line, the older file intact, and no stray one."""

import signal
import subprocess
import sys
import time

import pytest

from tests.support import ROOT

resource = pytest.importorskip("resource", reason="file size limits need Unix")

KCPROOF = [sys.executable, "-m", "kcproof"]
EXAMPLES = ROOT / "certificates"
CAMP, CERTIFICATE = EXAMPLES / "camp.json", EXAMPLES / "knapsack-explicit.cert.json"
WRITERS = {
    "out.json": ["certify", CAMP, "-o"],
    "out.json.gz": ["solve", CAMP, "-o"],
    "lp.json": ["lp", EXAMPLES / "crews.lp", "-o"],
    "out.mps": ["formulate", CAMP, "-o"],
    "out.pyz": ["checker", "-o"],
    "out.html": ["report", CERTIFICATE, "-o"],
    "out.vipr": ["export", CERTIFICATE, "--vipr"],
}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("name", WRITERS)
def test_a_full_disk(name, tmp_path):
    (tmp_path / name).write_bytes(b"older")
    ran = subprocess.run(
        [*KCPROOF, *WRITERS[name], name],
        cwd=tmp_path,
        env={"PYTHONDONTWRITEBYTECODE": "1", "PYTHONPATH": str(ROOT)},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (64, 64)),
        capture_output=True,
        text=True,
    )
    assert (ran.returncode, ran.stderr) == (2, f"error: {name}: cannot write: File too large\n")
    assert contents(tmp_path) == {name: b"older"}


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_while_writing(stop, tmp_path):
    (tmp_path / "out.lp").write_bytes(b"older")
    sizes = ",".join(str(1000 + 37 * k) for k in range(17))
    command = [
        *KCPROOF,
        "formulate",
        "--sizes",
        sizes,
        "--demand",
        "15000",
        "--kind",
        "cover",
        "-o",
        "out.lp",
    ]
    with subprocess.Popen(
        command,
        cwd=tmp_path,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job ignores it
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        while process.poll() is None and not any(path.stat().st_size for path in tmp_path.glob(".*.part")):
            time.sleep(0.01)
        process.send_signal(stop)
        assert (process.communicate()[1].strip(), process.returncode) == ("error: interrupted", 130)
    assert contents(tmp_path) == {"out.lp": b"older"}
