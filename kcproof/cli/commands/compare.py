"""`kcproof compare`."""

from typing import Any

import click

from kcproof.cli.comparing import pair_options, run_comparison
from kcproof.cli.options import examples


@click.command(
    "compare",
    epilog=examples(
        "kcproof compare ours.lp theirs.lp --keep 'x*,y*' -o comparison.json",
        "kcproof compare model.lp reference.lp --keep 'x*' --integer",
    ),
)
@pair_options
def command(**options: Any) -> int:
    """Which of two formulations is the tighter?

    Says equal, subset, superset or incomparable, of A to B. Exits 0 once that is settled, else 3.
    A and B are models, or lists of points. With no --keep they are compared on B's variables; every other
    variable is private to its model, whatever its name.
    """
    return run_comparison("compare_formulations", **options)
