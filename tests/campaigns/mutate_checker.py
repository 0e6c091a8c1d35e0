"""Mutation testing of the checker: change its source in one place, and see whether a test fails.

    python -m tests.campaigns.mutate_checker [--all] [--retry LOG] [MODULE...]

It works on a temporary copy of the checkout. The checker's tests run once, to record the lines that
each reaches. Then each mutant is compiled in a forked process, under caps on time and memory, and
meets the tests that reach its line until one fails. Mutants that no test can tell from the original
are listed with their reasons in mutate_checker_equivalents.txt. The exit status is 0 only if every
other mutant is killed and no line of that list is out of date. It needs Linux.
"""

import argparse
import gc
import os
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from graphlib import TopologicalSorter
from pathlib import Path
from types import ModuleType

import pytest
from _pytest.runner import runtestprotocol

from tests.campaigns.mutate_source import mutants

ROOT = Path(__file__).resolve().parents[2]
PACKAGE, CHECKER = "kcproof.checker", ROOT / "kcproof" / "checker"
EQUIVALENTS = Path(__file__).with_name("mutate_checker_equivalents.txt")
TESTS = (
    "tests/checker",
    "tests/checker/test_audits.py",
    "tests/checker/test_facility.py",
    "tests/checker/test_lp.py",
    "tests/covers/formulations/test_reduction.py",
)
# Left out, with the Hypothesis tests, because they are slow or spend their time outside the checker.
SKIPPED = (
    *("and_schema", "the_schema", "mutant", "command", "_least_possible", "muroga", "long_capacities"),
    *("moved_to_another", "standard_library", "share_one_hash", "written_out_in_full", "another_valid"),
)
SECONDS, MEMORY = 2, 1 << 30  # for one test, of CPU; and beyond what the tests took


def equivalents():
    """{mutant: reason}. A reason is an unindented paragraph, and its mutants follow, indented."""
    listed, reason = {}, None
    for line in EQUIVALENTS.read_text(encoding="utf-8").splitlines():
        if line.startswith(" "):
            listed[line.strip()] = reason
        elif line:
            reason = line
    return listed


def passes(item):
    return not any(report.failed for report in runtestprotocol(item, log=False))


def record(items):
    """The tests that reach each (file, line), ranked: those that it rejects, then by cost. Line 0 is any."""
    reached, prefix = defaultdict(dict), str(CHECKER)

    def trace(frame, event, _):
        if not (file := frame.f_code.co_filename).startswith(prefix):
            return None
        seen[file, frame.f_lineno] = seen.get((file, frame.f_lineno), True) and event != "exception"
        return trace

    for item in items:
        seen = {}
        sys.settrace(trace)
        passed = passes(item)  # the first run also fills the tests' caches of samples
        sys.settrace(None)
        start = time.process_time()
        if not (passed and passes(item)):
            sys.exit(f"{item.nodeid} fails with no mutation")
        cost = time.process_time() - start
        for (file, line), quiet in seen.items():
            reached[file, line][item] = quiet, cost
            reached[file, 0][item] = True, cost
        for path in () if seen else CHECKER.glob("*.py"):  # it may read a constant
            reached[str(path), 0][item] = True, cost
    return reached


class Checker:
    """The checker's modules, compiled, and every name by which the rest of the process holds a part of it."""

    def __init__(self):
        self.sources = {
            path.stem: path.read_text(encoding="utf-8") for path in sorted(CHECKER.glob("[a-z]*.py"))
        }
        self.code = {name: self.compiled(name, source) for name, source in self.sources.items()}
        imported = {name: set(code.co_names) & set(self.code) - {name} for name, code in self.code.items()}
        self.order = list(TopologicalSorter(imported).static_order())
        owned = {}
        for name in self.order:
            module = __import__(f"{PACKAGE}.{name}", fromlist=["*"])
            owned[id(module)] = name, None
            for key, value in vars(module).items():
                if getattr(value, "__module__", None) == module.__name__:
                    owned[id(value)] = name, key
        self.holders = [
            (module, key, *owned[id(value)])
            for title, module in list(sys.modules.items())
            if title.startswith(("kcproof", "tests")) and not title.startswith(f"{PACKAGE}.")
            for key, value in vars(module).items()
            if id(value) in owned
        ]

    def compiled(self, name, source):
        return compile(source, str(CHECKER / f"{name}.py"), "exec")

    def reload(self, name, source):
        """Load the checker afresh, with `source` for the module `name`, and point every holder at it."""
        code, fresh = self.code | {name: self.compiled(name, source)}, {}
        for each in self.order:
            fresh[each] = sys.modules[f"{PACKAGE}.{each}"] = module = ModuleType(f"{PACKAGE}.{each}")
            module.__package__ = PACKAGE
            exec(code[each], vars(module))
            setattr(sys.modules[PACKAGE], each, module)
        for holder, key, each, part in self.holders:
            setattr(holder, key, getattr(fresh[each], part) if part else fresh[each])


def trial(load, tests):
    """In a forked process: the position of the first test that fails, or None; and whether a cap ended it."""
    reader, writer = os.pipe()
    if not (child := os.fork()):
        try:
            size = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
            resource.setrlimit(resource.RLIMIT_AS, (size + MEMORY,) * 2)
            signal.alarm(600)
            for k, item in enumerate(tests):
                os.write(writer, b".")
                signal.setitimer(signal.ITIMER_PROF, SECONDS)
                if k == 0:
                    load()
                if not passes(item):
                    os._exit(1)
            os._exit(0)
        finally:
            os._exit(1)
    os.close(writer)
    with os.fdopen(reader, "rb") as stream:
        started = len(stream.read())
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if status not in (0, 1, -signal.SIGPROF):
        sys.exit(f"a trial ended with the status {status}, which says nothing of its mutant")
    return (started - 1 if status else None), status < 0


class Campaign:
    """A pytest plugin that takes over once the tests are collected."""

    def __init__(self, options):
        self.options, self.status = options, 2

    def pytest_runtestloop(self, session):
        items = [
            item
            for item in session.items
            if not hasattr(item.obj, "hypothesis") and not any(word in item.name for word in SKIPPED)
        ]
        if not session.testsfailed:
            self.status = self.run(items)
        return True

    def run(self, items):
        reached, checker, listed = record(items), Checker(), equivalents()
        gc.freeze()
        if (k := trial(lambda: checker.reload("reading", checker.sources["reading"]), items)[0]) is not None:
            sys.exit(f"{items[k].nodeid} fails in a forked process with no mutation")
        everything = {name: mutants(name, source) for name, source in checker.sources.items()}
        stale = set(listed) - {mutant.name for found in everything.values() for mutant in found}
        log = self.options.retry and Path(self.options.retry).read_text(encoding="utf-8")
        tally = Counter()
        for name in self.options.modules or everything:
            file, killers = str(CHECKER / f"{name}.py"), []
            for mutant in everything[name]:
                if log and f" {mutant.name}\n" not in log:
                    continue
                if mutant.name in listed and not self.options.all:
                    tally["equivalent"] += 1
                    continue
                ranks = {}
                for line in mutant.lines or [0]:
                    ranks |= {t: min(rank, ranks.get(t, rank)) for t, rank in reached[file, line].items()}
                recent = [test for test in dict.fromkeys(reversed(killers)) if test in ranks][:4]
                tests = list(dict.fromkeys(recent + sorted(ranks, key=ranks.get)))
                k, capped = trial(lambda n=name, m=mutant: checker.reload(n, m.apply()), tests)
                if k is not None:
                    killers.append(tests[k])
                    tally["capped" if capped else "killed"] += 1
                    stale |= {mutant.name} & set(listed)
                    if capped:
                        print(f"OUT OF TIME {mutant.name}", flush=True)
                elif mutant.name in listed:
                    tally["equivalent"] += 1
                else:
                    tally["survived"] += 1
                    print(f"SURVIVED {mutant.lines.start or '':>3} {mutant.name}", flush=True)
        for name in sorted(stale):
            print(f"LISTED AS EQUIVALENT, BUT KILLED OR GONE: {name}")
        print(
            f"{tally.total():,} mutants against {len(items):,} tests: {tally['killed']:,} failed a test, "
            f"{tally['capped']:,} ran out of time, {tally['equivalent']:,} are listed as equivalent, "
            f"{tally['survived']:,} survived; {sum(os.times()[:4]):.0f} s of CPU"
        )
        return int(bool(tally["survived"] or stale))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("modules", nargs="*", metavar="MODULE", help="such as `tables`; by default all")
    parser.add_argument("--all", action="store_true", help="also run the mutants listed as equivalent")
    parser.add_argument(
        "--retry", type=os.path.abspath, metavar="LOG", help="only those named in this output"
    )
    parser.add_argument("--in-copy", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if unknown := [name for name in options.modules if not (CHECKER / f"{name}.py").is_file()]:
        parser.error(f"the checker has no module {unknown[0]}")
    if options.in_copy:
        off = [f"-pno:{plugin}" for plugin in ("cacheprovider", "logging", "xdist", "hypothesispytest")]
        campaign = Campaign(options)
        pytest.main([*TESTS, *off, "-qqs", "--tb=native", "--assert=plain", "--basetemp=scratch"], [campaign])
        return campaign.status
    with tempfile.TemporaryDirectory() as folder:
        for part in ("kcproof", "tests", "docs", "certificates"):
            shutil.copytree(ROOT / part, Path(folder, part), ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copy(ROOT / "pyproject.toml", folder)
        flags = ["--all"] * options.all + [f"--retry={options.retry}"] * bool(options.retry)
        command = [sys.executable, "-m", __spec__.name, "--in-copy", *flags, *options.modules]
        return subprocess.run(command, cwd=folder, check=False).returncode


if __name__ == "__main__":
    sys.exit(main())
