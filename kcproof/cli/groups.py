"""A group of commands, each in a module of its own."""

import difflib
import importlib
import pkgutil
from collections.abc import Mapping
from types import ModuleType
from typing import Any

import click


class Commands(click.Group):
    """The modules of `package`, each of which defines `command`. One is loaded only when it is needed.

    `--help` lists them under the headings in `jobs`, if there are any.
    """

    def __init__(
        self, *arguments: Any, package: ModuleType, jobs: Mapping[str, str] | None = None, **options: Any
    ) -> None:
        super().__init__(*arguments, **options)
        self.package = package
        self.jobs = jobs

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name for module in pkgutil.iter_modules(self.package.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = importlib.import_module(f"{self.package.__name__}.{cmd_name}").command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        names = self.list_commands(ctx)
        width = max(map(len, names))
        for heading, members in (self.jobs or {"Commands": " ".join(names)}).items():
            commands = {name: self.get_command(ctx, name) for name in members.split()}
            rows = [
                (name.ljust(width), each.get_short_help_str(90)) for name, each in commands.items() if each
            ]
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
            if isinstance(command, Commands):
                spellings |= {inner: f"{name} {inner}" for inner in command.list_commands(ctx)}
            spellings[name] = name
        return spellings
