"""Timing and memory of whole commands, and the table that a benchmark prints."""

import compileall
import os
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path

KCPROOF = [sys.executable, "-m", "kcproof"]
compileall.compile_dir(Path(__file__).parents[2] / "kcproof", quiet=1)  # as an installation does


@dataclass
class Measured:
    seconds: float
    cpu_seconds: float
    megabytes: float
    status: int
    output: str


def measure(*command, timeout=600):
    """Run a command once: wall time, CPU time and peak memory. Past `timeout` it is killed."""
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen([str(word) for word in command], stdout=output, stderr=subprocess.STDOUT)
        timer = threading.Timer(timeout, process.kill)
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        timer.cancel()
        output.seek(0)
        cpu = usage.ru_utime + usage.ru_stime
        return Measured(seconds, cpu, usage.ru_maxrss / 1024, process.returncode, output.read())


def kcproof(*arguments, expect=0):
    """Measure one kcproof command, which must end with the status `expect`."""
    result = measure(*KCPROOF, *arguments)
    assert result.status == expect, result.output
    return result


def row(case, measured, target, met):
    """Print one Markdown row of the results, and return whether its target is met."""
    print(f"| {case} | {measured} | {target} | {'met' if met else 'MISSED'} |", flush=True)
    return met
