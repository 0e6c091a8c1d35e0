"""Options that several commands share. Nothing heavy is imported until a command runs."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from kcproof.model.errors import InputError

Command = TypeVar("Command", bound=Callable[..., Any])

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object and nothing else.")
eps_option = click.option("--eps", default="1/2", show_default=True, help="ε in [0, 1), read exactly.")
protocol_option = click.option(
    "--protocol",
    type=click.Choice(["banded", "paper", "uncapacitated"], case_sensitive=False),
    default="banded",
    show_default=True,
    help="paper is Lemma 4 as published; uncapacitated is for the inequalities Σ x_i ≥ 1, and has no ε.",
)
level_option = click.option(
    "--level",
    type=click.Choice(["explicit", "gates", "schema"], case_sensitive=False),
    help="How much the certificate spells out.  [default: the most concrete that takes seconds]",
)
plan_option = click.option(
    "--plan",
    type=click.Choice(["bits", "items", "majority"], case_sensitive=False),
    help="How threshold circuits are built.  [default: items for small n, else bits]",
)


def examples(*lines: str) -> str:
    """A command's epilog."""
    return "\b\nExample:\n" + "\n".join(f"  {line}" for line in lines)


def output_option(help: str, *, required: bool = False) -> Callable[[Command], Command]:
    """`-o FILE`, refused at once if it cannot be written."""

    def writable(context: click.Context, option: click.Parameter, path: str | None) -> str | None:
        from kcproof.formats.output import check_writable

        if path is not None:
            check_writable(path)
        return path

    return click.option("-o", "--output", metavar="FILE", required=required, callback=writable, help=help)


def keep_inputs(output: str | None, *inputs: str | None) -> None:
    """Refuse an output that would replace one of the command's own inputs."""
    for source in inputs:
        if (
            output
            and source
            and Path(output).exists()
            and Path(source).exists()
            and Path(output).samefile(source)
        ):
            raise InputError(f"{output}: writing it would replace the input; name another file")
