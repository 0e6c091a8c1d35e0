"""`kcproof prove`."""

import click

from kcproof.cli.groups import CommandGroup
from kcproof.cli.options import examples


@click.group(
    "prove",
    cls=CommandGroup,
    prefix="prove ",
    jobs={"Claims": ""},
    epilog=examples("kcproof prove facet model.lp '2 x1 + x2 <= 3'", "kcproof prove ideal model.lp"),
)
def command() -> None:
    """Prove or refute a claim about a cut, a model or two models.

    Exits 0 if the claim is proved, 1 if it is refuted, 3 if it is undecided.
    """
