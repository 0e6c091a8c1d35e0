"""How a command reads the model files that it is given."""

from typing import TYPE_CHECKING, Any

import click

from kcproof.cli.options import Command, several

if TYPE_CHECKING:
    from kcproof.formats.model_file import ModelFile

_KEY = "kcproof.reading"


def _remember(context: click.Context, option: click.Parameter, value: object) -> None:
    context.meta.setdefault(_KEY, {})[option.name] = value


def reading_options(command: Command) -> Command:
    """The flags that settle how a model file is read. They reach `read_given`, and not the command."""
    hidden: dict[str, Any] = {"expose_value": False, "callback": _remember, "default": None}
    return several(
        click.option(
            "--sense",
            type=click.Choice(["min", "max"], case_sensitive=False),
            help="Minimise or maximise the costs as written, whatever the file says.",
            **hidden,
        ),
        click.option(
            "--names",
            type=click.Choice(["whole", "split"], case_sensitive=False),
            help="Whether a word such as ship_A-B in an .lp file is one name or a difference.",
            **hidden,
        ),
    )(command)


def read_given(path: str, format: str | None = None) -> "ModelFile":
    """The model in a file that the command line names, read as the `reading_options` say."""
    from kcproof.formats.models import read_model

    context = click.get_current_context(silent=True)
    return read_model(path, format, **(context.meta.get(_KEY, {}) if context else {}))
