"""Mutation testing of the checker: change its source in one place, and see whether a test fails.

    python -m tests.campaigns.mutate_checker [--all] [--quick] [--retry LOG] [--tests PATH]... [MODULE...]
    python -m tests.campaigns.mutate_checker --ties ...     the same for kcproof/claims/ties

It works on a temporary copy of the checkout. The checker's tests run once, to record the lines that
each reaches. Then each mutant is compiled in a forked process, under caps on time and memory, and
meets the tests that reach its line until one fails. Mutants that no test can tell from the original
are listed with their reasons in the folder `equivalents`. Those that only change which true identities
the checker finds are listed in `harmless`. The exit status is 0 only if every other mutant is killed
and no line of those lists is out of date. It needs Linux.
"""

import argparse
import gc
import importlib
import os
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from functools import partial
from importlib.machinery import SourceFileLoader
from itertools import accumulate
from pathlib import Path
from types import CodeType, FunctionType

import pytest
from _pytest.runner import runtestprotocol

from tests.campaigns.mutate_source import mutants
from tests.support import DATA

ROOT = Path(__file__).resolve().parents[2]
LISTS = {"equivalent": "equivalents", "harmless": "harmless"}  # each kind of listed mutant, and its folder
PACKAGE = "kcproof.checker"
TESTS = (
    *("tests/checker", "tests/covers/formulations/test_reduction.py", "tests/claims/objectives"),
    *("tests/claims/ideal/test_blocks.py", "tests/claims/audit/test_converse.py"),
    *("tests/claims/audit/test_equality.py", "tests/claims/audit/test_inclusions.py"),
    "tests/claims/test_logic.py",
)
if "--ties" in sys.argv:
    PACKAGE, TESTS = "kcproof.claims.ties", ("tests/claims/ties", "tests/claims/test_checking.py")
CHECKER = ROOT.joinpath(*PACKAGE.split("."))
# Left out, with the Hypothesis tests, because they are slow or spend their time outside the checker.
SKIPPED = (
    *("the_campaign", "sources_of_a_verdict"),
    *("and_schema", "the_schema", "mutant", "command", "_least_possible", "muroga", "long_capacities"),
    *("moved_to_another", "standard_library", "share_one_hash", "written_out_in_full", "another_valid"),
)
SECONDS, MEMORY = 2, 1 << 30  # for one test, of CPU; and beyond what the tests took
QUICK_SECONDS = 0.5  # of tests for one mutant, with --quick
NEARBY = 10  # lines on each side of a mutant, by which its tests are told apart


def listed_mutants():
    """{mutant: its kind}. A reason is an unindented paragraph, and its mutants follow, indented."""
    return {
        line.strip(): kind
        for kind, folder in LISTS.items()
        for path in Path(__file__).with_name(folder).glob("*.txt")
        for line in path.read_text(encoding="utf-8").splitlines()
        if line.startswith(" ")
    }


def passes(item):
    return not any(report.failed for report in runtestprotocol(item, log=False))


def path_of(module):
    return CHECKER / f"{module.replace('.', '/')}.py"


def record(items, modules):
    """The tests that reach each (file, line), ranked: those that it rejects, then by cost. Line 0 is any."""
    reached, files = defaultdict(dict), {str(path_of(module)) for module in modules}

    def trace(frame, event, _):
        if (file := frame.f_code.co_filename) not in files:
            return None
        seen[file, frame.f_lineno] = seen.get((file, frame.f_lineno), True) and event != "exception"
        return trace

    for item in items:
        seen = {}
        forget()
        sys.settrace(trace)
        passed = passes(item)  # the first run also fills the tests' caches of samples
        sys.settrace(None)
        if not passed:
            print(f"LEFT OUT, SINCE IT FAILS WITH NO MUTATION: {item.nodeid}", flush=True)
            continue
        start = time.process_time()
        if seen and not passes(item):
            sys.exit(f"{item.nodeid} fails when it is run again")
        cost = time.process_time() - start
        if cost > SECONDS / 2:
            continue
        for (file, line), quiet in seen.items():
            reached[file, line][item] = quiet, cost
            reached[file, 0][item] = True, cost
        for file in files if "limits_are" in item.name else ():  # it reads constants, and may run no line
            reached[file, 0][item] = False, cost
    return reached


def varied(tests, reaching):
    """The tests, taken in turns from each way through some lines. `reaching` has the tests of each line."""
    seen, turns = Counter(), {}
    for test in tests:
        way = tuple(test in each for each in reaching)
        turns[test] = seen[way]
        seen[way] += 1
    return sorted(tests, key=turns.get)


def loaded():
    return {name: module for name, module in sys.modules.items() if name.startswith(f"{PACKAGE}.")}


def forget():
    """Empty the checker's caches."""
    for module in loaded().values():
        for value in vars(module).values():
            if hasattr(value, "cache_clear"):
                value.cache_clear()


def nested_code(code):
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested_code(constant)


class Checker:
    """The loaded checker: its functions, and each name by which other modules hold a part of it."""

    def __init__(self):
        self.functions = defaultdict(list)
        gc.unfreeze()  # `get_objects` leaves out what tests/conftest.py has frozen
        for value in gc.get_objects():
            if isinstance(value, FunctionType) and value.__code__.co_filename.startswith(str(CHECKER)):
                self.functions[value.__code__.co_filename].append(value)
        owned = {}
        for name, module in loaded().items():
            owned[id(module)] = name, None
            for key, value in vars(module).items():
                if getattr(value, "__module__", None) == name:
                    owned[id(value)] = name, key
        self.holders = [
            (module, key, *owned[id(value)])
            for title, module in list(sys.modules.items())
            if title.startswith(("kcproof", "tests")) and not title.startswith(PACKAGE)
            for key, value in vars(module).items()
            if id(value) in owned
        ]

    def load(self, name, mutant):
        """Put a mutant of the module `name` in its place, for good. Returns whether that took a reload."""
        code = compile(mutant.apply(), str(path_of(name)), "exec")
        forget()
        if mutant.lines and self.patch(code):
            return False
        self.reload(f"{PACKAGE}.{name}", code)
        return True

    def patch(self, code):
        """Give each function of a module its new code, if that can be done; it is faster than `reload`."""
        fresh = {(each.co_qualname, each.co_firstlineno): each for each in nested_code(code)}
        for function in self.functions[code.co_filename]:
            old = function.__code__
            if "<" not in old.co_qualname:
                new = fresh.get((old.co_qualname, old.co_firstlineno))
                if new is None or new.co_freevars != old.co_freevars:
                    return False
                function.__code__ = new
        return True

    def reload(self, name, code):
        """Load the checker afresh, with `code` for the module `name`, and point every holder at it."""
        for title, module in loaded().items():
            if not hasattr(module, "__path__"):
                del sys.modules[title]
                parent, _, last = title.rpartition(".")
                vars(sys.modules[parent]).pop(last, None)
        original = SourceFileLoader.get_code
        SourceFileLoader.get_code = lambda loader, title: code if title == name else original(loader, title)
        importlib.import_module(name)
        for holder, key, title, part in self.holders:
            module = importlib.import_module(title)
            setattr(holder, key, getattr(module, part) if part else module)


def trial(load, tests, fragile=()):
    """In a forked process: the position of the first test that fails, or None; and whether a cap ended it.

    The `fragile` tests are passed over if `load` says that it has reloaded the checker.
    """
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
                    skipped = fragile if load() else ()
                if item not in skipped and not passes(item):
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


def broken_by_reload(checker, name, tests):
    """The tests that fail after a reload with no mutation, as something holds an old class."""
    unchanged = compile(path_of(name).read_text(encoding="utf-8"), str(path_of(name)), "exec")
    found = set()
    while (k := trial(partial(checker.reload, f"{PACKAGE}.{name}", unchanged), tests)[0]) is not None:
        if trial(forget, tests[k : k + 1])[0] is not None:
            sys.exit(f"{tests[k].nodeid} fails in a forked process with no mutation")
        found.add(tests[k])
        tests = tests[k + 1 :]
    return found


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
        names = self.options.modules or all_modules()
        for name in names:
            importlib.import_module(f"{PACKAGE}.{name}")
        reached, listed = record(items, names), listed_mutants()
        checker = Checker()
        gc.freeze()
        used = dict.fromkeys(test for name in names for test in reached[str(path_of(name)), 0])
        fragile = broken_by_reload(checker, names[0], list(used))
        everything = {name: mutants(name, path_of(name).read_text(encoding="utf-8")) for name in names}
        stale = {
            each
            for each in listed
            if each.startswith(tuple(f"{name}{end}" for name in names for end in ".:"))
        }
        stale -= {mutant.name for found in everything.values() for mutant in found}
        log = self.options.retry and Path(self.options.retry).read_text(encoding="utf-8")
        tally, kills = Counter(), Counter()
        for name in names:
            file, killers = str(path_of(name)), []
            for mutant in everything[name]:
                if log and f" {mutant.name}\n" not in log:
                    continue
                if mutant.name in listed and not self.options.all:
                    tally[listed[mutant.name]] += 1
                    continue
                ranks = {}
                for line in mutant.lines or [0]:
                    ranks |= {t: min(rank, ranks.get(t, rank)) for t, rank in reached[file, line].items()}
                if not ranks and not self.options.quick:  # a RecursionError ends the tracing of a test
                    ranks = reached[file, 0]
                recent = [test for test in dict.fromkeys(reversed(killers)) if test in ranks][:4]
                by_promise = sorted(ranks, key=lambda t: (ranks[t][0], ranks[t][1] / (1 + 4 * kills[t])))
                nearby = range(mutant.lines.start - NEARBY, mutant.lines.stop + NEARBY)
                tests = list(dict.fromkeys(recent + varied(by_promise, [reached[file, k] for k in nearby])))
                if self.options.quick:
                    costs = accumulate(ranks[test][1] for test in tests)
                    tests = [test for test, cost in zip(tests, costs) if cost <= QUICK_SECONDS] or tests[:1]
                k, capped = trial(partial(checker.load, name, mutant), tests, fragile)
                if k is not None:
                    killers.append(tests[k])
                    kills[tests[k]] += 1
                    tally["capped" if capped else "killed"] += 1
                    stale |= {mutant.name} & set(listed)
                    if capped:
                        print(f"OUT OF TIME {mutant.name}", flush=True)
                elif mutant.name in listed:
                    tally[listed[mutant.name]] += 1
                else:
                    tally["survived"] += 1
                    print(f"SURVIVED {mutant.lines.start or '':>3} {mutant.name}", flush=True)
        for name in sorted(stale):
            print(f"LISTED, BUT KILLED OR GONE: {name}")
        print(
            f"{tally.total():,} mutants against {len(items):,} tests: {tally['killed']:,} failed a test, "
            f"{tally['capped']:,} ran out of time, {tally['equivalent']:,} are listed as equivalent, "
            f"{tally['harmless']:,} as harmless, {tally['survived']:,} survived; "
            f"{sum(os.times()[:4]):.0f} s of CPU"
        )
        return int(bool(tally["survived"] or stale))


def all_modules():
    paths = sorted(path.relative_to(CHECKER).with_suffix("") for path in CHECKER.rglob("[a-z]*.py"))
    return [".".join(path.parts) for path in paths]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("modules", nargs="*", metavar="MODULE", help="such as `rules.tables`; by default all")
    parser.add_argument(
        "--ties", action="store_true", help="mutate the code that ties files, not the checker"
    )
    parser.add_argument("--all", action="store_true", help="also run the mutants that are listed")
    parser.add_argument(
        "--retry", type=os.path.abspath, metavar="LOG", help="only those named in this output"
    )
    parser.add_argument("--tests", action="append", metavar="PATH", help="use only these tests")
    parser.add_argument("--quick", action="store_true", help="only the cheapest tests; --retry the survivors")
    parser.add_argument("--in-copy", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if unknown := [name for name in options.modules if not path_of(name).is_file()]:
        parser.error(f"the checker has no module {unknown[0]}")
    if options.in_copy:
        off = [f"-pno:{plugin}" for plugin in ("cacheprovider", "logging", "hypothesispytest")]
        campaign = Campaign(options)
        pytest.main(
            [*(options.tests or TESTS), *off, "-qqs", "--tb=native", "--assert=plain", "--basetemp=scratch"],
            [campaign],
        )
        return campaign.status
    with tempfile.TemporaryDirectory() as folder:
        for part in ("kcproof", "tests", "docs", "certificates"):
            shutil.copytree(ROOT / part, Path(folder, part), ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copy(ROOT / "pyproject.toml", folder)
        flags = [f"--tests={path}" for path in options.tests or ()]
        flags += [f"--{name}" for name in ("all", "quick", "ties") if getattr(options, name)]
        flags += [f"--retry={options.retry}"] if options.retry else []
        command = [sys.executable, "-m", __spec__.name, "--in-copy", *flags, *options.modules]
        environment = {**os.environ, "PYTHONPATH": folder, "KCPROOF_DATA": str(DATA)}
        return subprocess.run(command, cwd=folder, env=environment, check=False).returncode


if __name__ == "__main__":
    sys.exit(main())
