"""`kcproof prove equal`."""

from typing import Any

import click

from kcproof.cli.comparing import pair_options, run_comparison
from kcproof.cli.options import examples


@click.command(
    "equal",
    epilog=examples(
        "kcproof prove equal flow.lp subtours.lp --keep 'x*'",
        "kcproof prove equal model.lp solutions.ext --keep 'x*' --integer",
    ),
)
@pair_options
def command(**options: Any) -> int:
    """Do A and B have the same relaxation, or solutions?

    With --integer: the same integer solutions. Exits 0 if proved, 1 if refuted, 3 if undecided.
    A and B are models, or lists of points. With no --keep they are compared on B's variables; every other
    variable is private to its model, whatever its name.
    """
    return run_comparison("prove_equal", **options)
