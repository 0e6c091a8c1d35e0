"""Seeded Hypothesis, the command line as a fixture, and the option --not-passed."""

import json
import os
import sys
from dataclasses import dataclass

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

PASSED = "kcproof/passed"  # the key in pytest's cache


def pytest_addoption(parser):
    parser.addoption(
        "--not-passed",
        action="store_true",
        help="leave out the tests that passed in the last run; after installing a peer, run what needed it",
    )


def pytest_collection_modifyitems(config, items):
    if config.getoption("--not-passed"):
        passed = set(config.cache.get(PASSED, ()))
        config.hook.pytest_deselected(items=[item for item in items if item.nodeid in passed])
        items[:] = [item for item in items if item.nodeid not in passed]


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


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    """--doctest-ignore-import-errors is for the package's readers. A test that cannot be imported fails."""
    report = yield
    if report.skipped and "unable to import module" in str(report.longrepr):
        report.outcome, report.longrepr = "failed", f"{collector.path} cannot be imported"
    return report
