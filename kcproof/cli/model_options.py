"""How a command reads the model files that it is given."""

from typing import TYPE_CHECKING, Any

import click

from kcproof.cli.options import Command, several

if TYPE_CHECKING:
    from kcproof.formats.model_file import ModelFile


def for_reader(reader: str) -> dict[str, Any]:
    """The settings of an option whose value goes to `flags_for(reader)`, and not to the command."""

    def remember(context: click.Context, option: click.Parameter, value: object) -> None:
        context.meta.setdefault(f"kcproof.{reader}", {})[option.name] = value

    return {"expose_value": False, "callback": remember}


def flags_for(reader: str) -> dict[str, Any]:
    """The values of the running command's options for a reader; see `for_reader`."""
    context = click.get_current_context(silent=True)
    return dict(context.meta.get(f"kcproof.{reader}", {})) if context else {}


def reading_options(command: Command) -> Command:
    """The flags that settle how a model file is read. They reach `read_given`, and not the command."""
    if any(parameter.name == "sense" for parameter in getattr(command, "__click_params__", ())):
        return command  # `instance_options` includes them
    return several(
        click.option(
            "--sense",
            type=click.Choice(["min", "max"], case_sensitive=False),
            help="Minimise or maximise the costs as written, whatever the file says.",
            **for_reader("model"),
        ),
        click.option(
            "--names",
            type=click.Choice(["whole", "split"], case_sensitive=False),
            help="Whether a word such as ship_A-B in an .lp file is one name or a difference.",
            **for_reader("model"),
        ),
    )(command)


def read_given(path: str, format: str | None = None) -> "ModelFile":
    """The model in a file that the command line names, read as the `reading_options` say."""
    from kcproof.formats.models import read_model

    return read_model(path, format, **flags_for("model"))
