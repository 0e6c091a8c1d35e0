"""How a command reads the model files that it is given."""

from typing import TYPE_CHECKING

from kcproof.cli.options import Command

if TYPE_CHECKING:
    from kcproof.formats.model_file import ModelFile


def reading_options(command: Command) -> Command:
    """The flags that settle how a model file is read. They reach `read_given`, and not the command."""
    return command


def read_given(path: str, format: str | None = None) -> "ModelFile":
    """The model in a file that the command line names."""
    from kcproof.formats.models import read_model

    return read_model(path, format)
