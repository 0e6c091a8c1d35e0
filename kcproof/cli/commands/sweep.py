"""`kcproof sweep`."""

import sys
from collections.abc import Sequence
from contextlib import redirect_stdout
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING

import click

from kcproof.cli.older_keys import add_older_keys
from kcproof.cli.options import examples, json_option
from kcproof.cli.printing import EXIT_STATUS, print_json
from kcproof.model.flags import with_flags
from kcproof.model.words import escape_controls

if TYPE_CHECKING:
    from kcproof.testing.sweeping import SweepCase, SweepResult


@click.command(
    "sweep",
    epilog=examples(
        "kcproof sweep tsp.py:claim 3..6 -o proofs", "kcproof sweep tsp.py:claim 3,5,8 --time-limit 60"
    ),
)
@click.argument("target", metavar="FILE.py:FUNCTION")
@click.argument("sizes", metavar="SIZES")
@click.option("--time-limit", type=float, metavar="SECONDS", help="For each size; it is then undecided.")
@click.option("-o", "--output", metavar="DIR", help="Save each certificate there, and the table as LaTeX.")
@json_option
def command(target: str, sizes: str, time_limit: float | None, output: str | None, as_json: bool) -> int:
    """Decide one claim at each size of a family.

    FUNCTION(n) is imported and run for each of the SIZES, such as 2..8, smallest first. It returns the
    result of a function such as kcproof.prove_valid. Exits 1 if a size is refuted, and otherwise 3 if
    one is undecided.
    """
    from kcproof.testing.sweeping import TABLE, read_sizes, sweep

    listed, stream = read_sizes(sizes), sys.stdout
    width = len(str(listed[-1]))

    def print_row(case: "SweepCase") -> None:
        if case.n == listed[0]:
            print(f"{'n':>{width}}  verdict    seconds  finding", file=stream)
        row = f"{case.n:>{width}}  {case.verdict:9}  {case.seconds:7.1f}  {with_flags(case.finding)}"
        print(escape_controls(row), file=stream, flush=True)

    with redirect_stdout(sys.stderr):  # the user's function may print
        result = sweep(
            target, listed, output=output, time_limit=time_limit, progress=None if as_json else print_row
        )
    table = None if output is None else Path(output, TABLE)
    if as_json:
        print_json({"verdict": result.verdict, "cases": list(map(_fields, result.cases)), "table": table})
    else:
        _print_conclusion(result)
        if table:
            print(f"certificates: {escape_controls(str(table.parent))}\ntable: {escape_controls(str(table))}")
    return EXIT_STATUS[result.verdict]


def _fields(case: "SweepCase") -> dict[str, object]:
    from kcproof.testing.sweeping import as_claim

    result = as_claim(case.result)
    own = {"n": case.n, "verdict": case.verdict, "finding": case.finding, "certificate": case.file}
    return add_older_keys("sweep", result, result.json_fields() | own)


def _print_conclusion(result: "SweepResult") -> None:
    from kcproof.testing.sweeping import as_claim

    print(f"\n{result.verdict.upper()} at n = {_ranges(result.sizes(result.verdict))}.", end="")
    print(" That says nothing of other sizes." if result else "")
    first = next((case for case in result.cases if case.verdict == "refuted"), None)
    if first and (lines := as_claim(first.result).details()):
        print(f"At n = {first.n}:", *map(escape_controls, lines), sep="\n  ")
    notes: dict[str, list[int]] = {}
    for case in result.cases:
        for note in getattr(case.result, "notes", ()):
            notes.setdefault(note, []).append(case.n)
    for note, sizes in notes.items():
        print(f"Note (n = {_ranges(sizes)}): {escape_controls(with_flags(note))}")


def _ranges(sizes: Sequence[int]) -> str:
    runs = ([n for _, n in run] for _, run in groupby(enumerate(sizes), lambda pair: pair[1] - pair[0]))
    return ", ".join(f"{run[0]}..{run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs)
