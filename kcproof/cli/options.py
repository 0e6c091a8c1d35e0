"""Options that several commands share. Nothing heavy is imported until a command runs."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

import click

from kcproof.model.errors import InputError
from kcproof.model.options import OPTIONS, flag_of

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


CERTIFICATE_PATH = "kcproof.certificate"
"""The key in click's `meta` of the file that the running command is to save its certificate in."""


def remember_certificate(context: click.Context, option: click.Parameter, path: str | None) -> str | None:
    """The callback of an option that names that file."""
    context.meta[CERTIFICATE_PATH] = path
    return path


def output_option(
    help: str, *, required: bool = False, is_certificate: bool = False
) -> Callable[[Command], Command]:
    """`-o FILE`, refused at once if it cannot be written. `-o -` is standard output."""

    def writable(context: click.Context, option: click.Parameter, path: str | None) -> str | None:
        from kcproof.formats.output import check_writable

        if path is not None:
            check_writable(path)
        return remember_certificate(context, option, path) if is_certificate else path

    return click.option(
        "-o",
        "--output",
        metavar="FILE",
        required=required,
        callback=writable,
        help=f"{help} Name it - for standard output.",
    )


def protect_files(outputs: Iterable[str | None], inputs: Iterable[str | None] = ()) -> None:
    """Refuse, before the work, outputs that cannot be written, or would replace an input or each other."""
    from kcproof.formats.output import check_writable, is_standard_output

    named = [output for output in outputs if output]
    dashes = [output for output in named if is_standard_output(output)]
    if len(dashes) > 1:
        raise InputError("only one of the outputs can go to standard output; name a file for the other")
    for output in named:
        check_writable(output)
    written = [output for output in named if output not in dashes]
    read = [*inputs, *flags_for("data").get("data", ())]
    sources = [Path(source) for source in read if source and os.path.exists(source)]  # noqa: PTH110
    for k, output in enumerate(written):
        path = Path(output)
        if path.exists() and any(map(path.samefile, sources)):
            raise InputError(f"{output}: writing it would replace the input; name another file")
        if any(path.resolve() == Path(other).resolve() for other in written[:k]):
            raise InputError(f"{output}: two of the outputs are the same file; name another")


def several(*options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    """One decorator for several options, which `--help` lists in this order."""

    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def for_reader(reader: str) -> dict[str, Any]:
    """The settings of an option whose value goes to `flags_for(reader)`, and not to the command."""

    def remember(context: click.Context, option: click.Parameter, value: object) -> None:
        context.meta.setdefault(f"kcproof.{reader}", {})[option.name] = value

    return {"expose_value": False, "callback": remember}


def flags_for(reader: str) -> dict[str, Any]:
    """The values of the running command's options for a reader; see `for_reader`."""
    context = click.get_current_context(silent=True)
    return dict(context.meta.get(f"kcproof.{reader}", {})) if context else {}


def shared_options(*names: str) -> Callable[[Command], Command]:
    """The flags of these keys of `OPTIONS`."""

    def flag(name: str) -> Callable[[Any], Any]:
        option = OPTIONS[name]
        settings: dict[str, Any] = {"metavar": option.metavar, "multiple": option.repeatable}
        if option.choices:
            settings["type"] = click.Choice(option.choices, case_sensitive=False)
        elif option.metavar:
            settings |= {"type": option.parse, "default": option.default, "show_default": True}
        else:
            settings["is_flag"] = True
        if option.for_reader and name != "format":  # the format is that of one file, and not of all
            settings |= for_reader("data" if name in ("data", "size") else "model")
        return click.option(*filter(None, [option.short_flag, flag_of(name)]), help=option.help, **settings)

    return several(*map(flag, names))


certificate_option = output_option("Save the certificate (gzipped if named .gz).", is_certificate=True)
steps_option = click.option(
    "--max-steps",
    type=click.IntRange(min=1),
    metavar="N",
    help="Allow the checker this much work.  [default: by the certificate's size]",
)
