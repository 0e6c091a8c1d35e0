"""`kcproof fuzz`."""

import os
import shlex
import sys
from contextlib import redirect_stdout
from dataclasses import asdict
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

import click

from kcproof.cli.options import examples, json_option
from kcproof.cli.printing import print_json, print_notes, print_table, progress
from kcproof.model.words import escape_controls

if TYPE_CHECKING:
    from kcproof.testing import Failure, FuzzResult

_SHOWN = 30


@click.command(
    "fuzz",
    epilog=examples(
        "kcproof fuzz mine:protocol",
        "kcproof fuzz mine.py:protocol --seconds 600 --seed 7 --max-items 8",
        "kcproof fuzz mine:protocol --replay fuzz-failures/protocol-1a2b3c4d.json",
        "kcproof fuzz --cases 200",
    ),
)
@click.argument("target", metavar="[MODULE:OBJECT]", required=False)
@click.option(
    "--property",
    type=click.Choice(
        ["protocol", "uncapacitated", "circuit", "formulation", "hull", "cuts", "rounding"],
        case_sensitive=False,
    ),
    help="What the function builds.  [default: told from what it takes and returns]",
)
@click.option("--facility", is_flag=True, help="Draw facility location instances, not knapsacks.")
@click.option("--cases", type=int, metavar="N", help="Stop after N instances.  [default: 2,000, or 40 s]")
@click.option("--seconds", type=float, metavar="S", help="Stop after S seconds.")
@click.option("--seed", default=0, show_default=True, help="The same seed gives the same cases.")
@click.option(
    "--max-items", type=int, metavar="N", help="The largest n.  [default: 6; 4 facilities; 8 for a circuit]"
)
@click.option("--max-size", type=int, metavar="N", help="The largest size of an item.  [default: above 2^64]")
@click.option("--case-seconds", type=float, metavar="S", help="Skip a case that takes longer.  [default: 10]")
@click.option("--eps", metavar="EPS", help="Fix ε in [0, 1), read exactly.  [default: from 1/20 to 99/100]")
@click.option("--replay", metavar="FILE", help="Try only the instance in this file.")
@click.option("-j", "--jobs", type=int, metavar="N", help="The number of processes.  [default: all cores]")
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster with this scheduler.")
@click.option(
    "-o", "--output", metavar="DIR", default="fuzz-failures", show_default=True, help="Where failures go."
)
@json_option
def command(target: str | None, jobs: int | None, as_json: bool, **options: Any) -> int:
    """Search for a small instance that breaks a construction.

    MODULE:OBJECT or FILE.py:OBJECT names your function, which is imported and run; without it, ours are
    tested. Exits 1 with a shrunk counterexample. Finding none is undecided, but exits 0.

    \b
    A function is one of these:
      (instance, eps)       -> a protocol's first step, or the two functions that give F and V
      (instance, eps)       -> a model with the variables x1 … xn
      (instance)            -> the same for --property hull, or inequalities for --property cuts
      (instance, x)         -> inequalities that cut x off
      (weights, threshold)  -> a Circuit or a Gate
      (instance, eps, x)    -> the items of a violated cover, or of a rounded solution
    """
    from kcproof.testing import fuzz

    if jobs is None:
        jobs = _cores() if options["scheduler"] is None else 1
    with progress("fuzzing") as advance, redirect_stdout(sys.stderr):  # the user's function may print
        result = fuzz(target, jobs=jobs, progress=advance, **options)
    if as_json:
        print_json(_fields(result) | {"seed": str(options["seed"])})
        return int(bool(result.failures))
    if not result.failures or target is None:
        _print_coverage(result, branches=target is not None)
    print_notes(result.notes)
    for failure, path in zip_longest(result.failures, result.files):
        print("REFUTED:", "\n".join(map(escape_controls, str(failure).split("\n"))))
        if path:
            print(
                f"replay: {escape_controls(_replay_command(target, failure, str(path), options['property']))}"
            )
    if not result.failures:
        cases = f"{result.cases:,} case{'' if result.cases == 1 else 's'}"
        source = (
            f"of {escape_controls(options['replay'])}"
            if options["replay"]
            else f"with seed {options['seed']}"
        )
        size = max(part.largest_size for part in result.coverage)
        print(f"The cases judged reached n = {result.largest_n}, and numbers up to {size:,}.")
        print(f"UNDECIDED: no counterexample in {cases} {source}. A sample is not a proof.")
    return int(bool(result.failures))


def _cores() -> int:
    from kcproof.engines.workers import MAX_JOBS

    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, MAX_JOBS)


def _fields(result: "FuzzResult") -> dict[str, Any]:
    from kcproof.certificate.instances import instance_fields

    failures = [
        vars(failure) | {"instance": instance_fields(failure.instance), "file": path}
        for failure, path in zip_longest(result.failures, result.files)
    ]
    return {
        "verdict": result.verdict,
        "cases": result.cases,
        "skipped": sum(part.skipped for part in result.coverage),
        "largest_n": result.largest_n,
        "failures": failures,
        "coverage": [asdict(part) | {"largest_size": str(part.largest_size)} for part in result.coverage],
        "edges": result.edges,
        "notes": result.notes,
    }


def _print_coverage(result: "FuzzResult", *, branches: bool) -> None:
    from kcproof.testing.constructions import CLAIMS

    if branches:
        (part,) = result.coverage
        print(f"Property: {CLAIMS[part.property]}.\n")
        rarest = sorted(part.branches.items(), key=lambda pair: pair[1])[:_SHOWN]
        print_table(("branch", "cases"), ((name, f"{cases:,}") for name, cases in sorted(rarest)))
        if len(part.branches) > _SHOWN:
            print(f"These are the rarest of {len(part.branches):,} branches; --json has all.")
    else:
        rows = (
            (p.construction, f"{p.cases:,}", f"{p.skipped:,}", f"{len(p.branches):,}")
            for p in result.coverage
        )
        print_table(("construction", "cases", "skipped", "branches"), rows)
    print()
    print_table(("edge case", "cases"), ((name, f"{cases:,}") for name, cases in result.edges.items()))
    print()


def _replay_command(target: str | None, failure: "Failure", path: str, kind: str | None) -> str:
    words = ["kcproof", "fuzz", *filter(None, [target]), "--replay", path]
    words += [] if failure.eps is None else ["--eps", str(failure.eps)]
    return shlex.join([*words, "--property", failure.property] if kind or not target else words)
