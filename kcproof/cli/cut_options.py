"""What the commands on integer points share: a cut that may start with a minus, and more integer marks."""

import re
from typing import TYPE_CHECKING

import click

from kcproof.cli.model_options import read_given

if TYPE_CHECKING:
    from kcproof.claims.faces.cuts import Cut
    from kcproof.formats.model_file import ModelFile

mark_option = click.option(
    "--mark", metavar="LIST", help="Count these variables as integer too: a list as for --keep, or '*'."
)


class CutCommand(click.Command):
    """A command that takes '-x + y <= 0' for a cut, and not for options."""

    allow_extra_args = True

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        cut = re.compile(r"-(?!-|[oj]=?[^\s<>=≤≥]*$).*[<>=≤≥]", re.DOTALL)
        extra = super().parse_args(ctx, [f" {word}" if cut.match(word) else word for word in args])
        if extra and not ctx.resilient_parsing:
            ctx.fail(
                f"Got unexpected extra arguments ({' '.join(extra)}). "
                "Put the cut in one pair of quotes, with ; between several."
            )
        return extra


def model_and_cut(model: str, cut: str) -> tuple["ModelFile", "Cut"]:
    """The model that the command line names, and the typed text or the file of the cut."""
    from kcproof.claims.faces.cuts import open_cut, require_model_first

    require_model_first(model)
    return read_given(model), open_cut(cut, read_given)
