"""`kcproof prove inside`."""

from typing import Any

import click

from kcproof.cli.comparing import pair_options, run_comparison
from kcproof.cli.options import examples


@click.command(
    "inside",
    epilog=examples(
        "kcproof prove inside ours.lp theirs.lp --keep 'x*' --map substitution.txt",
        "kcproof prove inside model.lp model_with_cuts.lp --integer",
    ),
)
@pair_options
def command(**options: Any) -> int:
    """Is A at least as tight as B?

    With --integer: is every solution of A one of B? Exits 0 if proved, 1 if refuted, 3 if undecided.
    A and B are models, or lists of points. With no --keep they are compared on B's variables; every other
    variable is private to its model, whatever its name.
    """
    return run_comparison("prove_inside", **options)
