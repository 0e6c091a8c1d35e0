"""Seeded Hypothesis, the order of the tests, the command line as a fixture, and the option --not-passed."""

import gc
import json
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from kcproof.cli.main import run
from kcproof.model.errors import KcproofError
from kcproof.model.flags import Phrase

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

# Many tests start kcproof anew. Without cached bytecode, each start takes a second longer.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

# As in the command itself; see kcproof.cli.main.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(100_000)

PASSED = "kcproof/passed"  # the key in pytest's cache


def pytest_addoption(parser):
    parser.addoption(
        "--not-passed",
        action="store_true",
        help="leave out the tests that passed in the last run; after installing a peer, run what needed it",
    )


def turn(item):
    """Tests that share a costly fixture come first, so that one worker builds it and runs them all.

    With `--dist worksteal`, a worker starts on a block of the list, and an idle one takes from its end.
    """
    used = getattr(item, "fixturenames", ())
    return "built" not in used, "shell_path" not in used


def pytest_collection_modifyitems(config, items):
    items.sort(key=turn)
    if config.getoption("--not-passed"):
        passed = set(config.cache.get(PASSED, ()))
        config.hook.pytest_deselected(items=[item for item in items if item.nodeid in passed])
        items[:] = [item for item in items if item.nodeid not in passed]


def pytest_collection_finish():
    gc.freeze()  # or each full collection goes through every module and every test


def pytest_terminal_summary(terminalreporter, config):
    if hasattr(config, "cache") and not hasattr(config, "workerinput"):  # not in a worker of pytest-xdist
        config.cache.set(PASSED, [report.nodeid for report in terminalreporter.stats.get("passed", ())])


def _format_unless_options_are_lost(message, style):
    """In every test, the library fails if it puts a message that has options into an f-string."""
    module = sys._getframe(1).f_globals["__name__"]
    prints_it = (
        "kcproof.cli.",
        "kcproof.testing.claims",
        "kcproof.claims.ties.",
        "kcproof.certificate.cards",
    )
    if module.startswith("kcproof.") and not module.startswith(prints_it):
        assert not KcproofError(message).options, f"join this with +, or its options are lost: {message!r}"
    return str.__format__(str(message), style)


Phrase.__format__ = KcproofError.__format__ = _format_unless_options_are_lost


@dataclass
class Ran:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs `kcproof ARGS` in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def invoke(*arguments):
        capsys.readouterr()
        status = run([str(argument) for argument in arguments])
        return Ran(status, *capsys.readouterr())

    return invoke


@pytest.fixture(scope="session")
def shell_path():
    """A PATH for shell commands, with this Python's programs and the quick `kcproof` of forking.py."""
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    if sys.platform != "linux":  # elsewhere a fork without exec is unsafe or absent
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:  # pytest's own may be too long for the name of a socket
        command = [sys.executable, Path(__file__).with_name("forking.py"), folder]
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)  # a fork's may not be seekable
        with subprocess.Popen(command, env=os.environ | {"PYTHONUTF8": "1"}, **pipes) as server:
            assert server.stdout.readline() == b"ready\n", server.stderr.read().decode()
            yield os.pathsep.join([folder, path])


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    """--doctest-ignore-import-errors is for the package's readers. A test that cannot be imported fails."""
    report = yield
    if report.skipped and "unable to import module" in str(report.longrepr):
        report.outcome, report.longrepr = "failed", f"{collector.path} cannot be imported"
    return report
