"""A group of commands, each of which is loaded only when it is needed."""

import difflib
import importlib
import pkgutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click

from kcproof.claims.declarations import CLAIMS
from kcproof.cli import commands
from kcproof.cli.claiming import declared_command
from kcproof.cli.options import CERTIFICATE_PATH


class CommandGroup(click.Group):
    """The commands that start with the words in `prefix`.

    They are the declared claims, and at the top level also the modules of `cli/commands/`, each of which
    defines `command`. `--help` lists them under the headings in `jobs`; the first heading takes the rest.
    """

    def __init__(self, *arguments: Any, prefix: str = "", jobs: Mapping[str, str], **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.prefix, self.jobs = prefix, jobs
        self.modules = [] if prefix else [module.name for module in pkgutil.iter_modules(commands.__path__)]

    def list_commands(self, ctx: click.Context) -> list[str]:
        declared = (
            name.removeprefix(self.prefix).split()[0] for name in CLAIMS if name.startswith(self.prefix)
        )
        return list(dict.fromkeys([*declared, *self.modules]))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in self.modules:
            command: click.Command = importlib.import_module(f"{commands.__name__}.{cmd_name}").command
            return command
        return declared_command(self.prefix + cmd_name) if cmd_name in self.list_commands(ctx) else None

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt as interruption:
            if path := ctx.meta.pop(CERTIFICATE_PATH, None):
                _save_unchecked(interruption, path)
            raise

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        names = self.list_commands(ctx)
        width = max(map(len, names))
        rest = [name for name in names if name not in " ".join(self.jobs.values()).split()]
        for heading, members in self.jobs.items():
            listed = {name: self.get_command(ctx, name) for name in (*members.split(), *rest)}
            rows = [(name.ljust(width), each.get_short_help_str(90)) for name, each in listed.items() if each]
            rest = []
            with formatter.section(heading):
                formatter.write_dl(rows)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if (
            not args[0].startswith("-")
            and args[0] not in self.list_commands(ctx)
            and not ctx.resilient_parsing
        ):
            spellings = self._spellings(ctx)
            closest = difflib.get_close_matches(args[0].lower(), spellings, n=1)
            hint = f" Did you mean `{ctx.command_path} {spellings[closest[0]]}`?" if closest else ""
            ctx.fail(f"No such command {args[0]!r}.{hint}")
        return super().resolve_command(ctx, args)

    def _spellings(self, ctx: click.Context) -> dict[str, str]:
        """The words that run each command, by its last word."""
        spellings: dict[str, str] = {}
        for name in self.list_commands(ctx):
            command = self.get_command(ctx, name)
            if isinstance(command, CommandGroup):
                spellings |= {inner: f"{name} {inner}" for inner in command.list_commands(ctx)}
            spellings[name] = name
        return spellings


def _save_unchecked(interruption: KeyboardInterrupt, path: str) -> None:
    """If Ctrl-C stopped the check of a finished certificate, save that, but not over an older file."""
    from kcproof.certificate.checked import CheckInterrupted

    if isinstance(interruption, CheckInterrupted) and path != "-":
        path += ".unchecked" if Path(path).exists() else ""
        interruption.write(path)
        click.echo(
            f"The certificate is finished, but NOT checked. Check it with: kcproof check {path}", err=True
        )
