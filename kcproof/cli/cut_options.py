"""What the commands on integer points share: a cut that may start with a minus, and more integer marks."""

import re
from typing import TYPE_CHECKING

import click

from kcproof.cli.model_options import read_given

if TYPE_CHECKING:
    from kcproof.claims.faces.cuts import Cut

mark_option = click.option(
    "--mark", metavar="LIST", help="Count these variables as integer too: a list as for --keep, or '*'."
)


class CutCommand(click.Command):
    """A command that takes '-x + y <= 0' for a cut, and not for options."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        cut = re.compile(r"-(?!-|[oj]=?[^\s<>=≤≥]*$).*[<>=≤≥]", re.DOTALL)
        return super().parse_args(ctx, [f" {word}" if cut.match(word) else word for word in args])


def given_cut(cut: str) -> "Cut":
    """The typed text or the file that the command line names."""
    from kcproof.claims.faces.cuts import open_cut

    return open_cut(cut, read_given)
