"""Building a claim's command from its declaration: its flags, the call, and printing the result."""

import inspect
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from kcproof.claims.declarations import CLAIMS, Claim
from kcproof.cli.model_options import read_given
from kcproof.cli.older_keys import add_older_keys
from kcproof.cli.options import (
    certificate_option,
    examples,
    flags_for,
    json_option,
    protect_files,
    several,
    shared_options,
)
from kcproof.cli.printing import EXIT_STATUS, print_answer, print_json, progress
from kcproof.model.options import OPTIONS, flag_of

if TYPE_CHECKING:
    from kcproof.certificate.results import ClaimResult

MODELS = ("MODEL", "EF", "A", "B")
"""The inputs that are model files."""


class _CutCommand(click.Command):
    """A command that reads an argument such as '-x + y <= 0' as a cut, and not as an option."""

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


def claim_command(name: str) -> Callable[[Callable[..., int]], click.Command]:
    """Make a function the command of a declared claim. The flags that the function already has come first.

    It is called with each input in lower case, each option, `output` and `as_json`.
    """
    claim = CLAIMS[name]

    def declare(function: Callable[..., int]) -> click.Command:
        own = vars(function).pop("__click_params__", [])
        several(
            *(
                click.option(flag_of(e.method), metavar="FILE", multiple=True, help=e.help)
                for e in claim.exports
            ),
            shared_options(*claim.options),
            *([certificate_option] if claim.certificate_flag == "-o" else []),
            json_option,
        )(function)
        vars(function)["__click_params__"] += own  # click lists them last to first
        return click.command(
            name.split()[-1],
            _CutCommand if "CUT" in claim.inputs else click.Command,
            params=[
                click.Argument([word.strip("[]").lower()], required=word[0] != "[", metavar=word)
                for word in claim.inputs.split()
            ],
            help=claim.help,
            epilog=examples(*(f"kcproof {name} {example}" for example in claim.examples)),
        )(function)

    return declare


def declared_command(name: str) -> click.Command:
    """The command of a claim that has no flag but those of its declaration."""
    claim = CLAIMS[name]

    def run(output: str | None, as_json: bool, **given: Any) -> int:
        wanted = [(export, path) for export in claim.exports for path in given.pop(export.method)]
        for export, path in wanted:
            if export.check:
                export.check(path)
        result = decide(claim, [output, *(path for _, path in wanted)], given)
        details = [f"{side}: {given[side.lower()]}" for side in "AB" if side in claim.inputs.split()]
        saved = [(export, path) for export, path in wanted if getattr(result, export.needs)]
        if not any(export.replaces_details for export, _ in saved):
            details += [*result.data_lines(), *result.details()]
        for export, path in wanted:
            if (export, path) in saved:
                remarks = getattr(getattr(result, export.method)(path), "notes", ())
                result = replace(result, notes=(*result.notes, *(f"{path}: {note}" for note in remarks)))
            else:
                details.append(
                    f"There is nothing for {flag_of(export.method)} to save, so {path} is not written."
                )
        written = [path for _, path in saved]
        details += [f"written: {', '.join(written)}"] if written else []
        return conclude(result, output, as_json, {"written": written} if claim.exports else {}, details)

    return claim_command(name)(run)


def decide(claim: Claim, outputs: Iterable[str | None], given: Mapping[str, Any]) -> "ClaimResult":
    """Call the claim's function with the inputs and options that were `given` on the command line."""
    inputs = {word: given[word.lower()] for word in re.findall(r"\w+", claim.inputs)}
    options = {name: given[name] for name in claim.options if not OPTIONS[name].for_reader}
    function, data = claim.load(), flags_for("data")
    named = [options[name] for name in options if OPTIONS[name].names_input]
    protect_files(outputs, [*inputs.values(), *named])
    takes_families = "data" in inspect.signature(function).parameters
    options |= data if takes_families else {}
    arguments = [_read(word, path, given.get("format"), takes_families) for word, path in inputs.items()]
    if "model" in options:
        options["model"] = _read("MODEL", options["model"], given.get("format"), takes_families)
    with progress(claim.activity) as bar:
        watchers = {"progress": bar, "on_bounds": bar.show_bounds}
        options |= {
            name: watchers[name] for name in inspect.signature(function).parameters if name in watchers
        }
        return function(*arguments, **options)


def _read(word: str, path: str | None, format: str | None, takes_families: bool) -> object:
    """An input as it was typed, for the function to read; or its content, if flags say how to read it."""
    flags = flags_for("model") | ({} if takes_families else flags_for("data"))
    if path is None or not (format or any(flags.values())):
        return path
    from kcproof.formats.text import extension, read_text

    if takes_families and word in MODELS and (format or extension(path)).lower() == "mod":
        from kcproof.formats.mathprog.statements import parse_mathprog

        return parse_mathprog(read_text(path))
    if word == "CUT":
        from kcproof.claims.faces.cuts import open_cut

        return open_cut(path, read_given)
    return read_given(path, format) if word in MODELS else path


def conclude(
    result: "ClaimResult",
    output: str | None,
    as_json: bool,
    fields: Mapping[str, object] | None = None,
    details: Iterable[str] | None = None,
) -> int:
    """Save the certificate, print the result, and return its exit status.

    `fields` are further keys for `--json`, and `details` are printed in place of the result's own.
    """
    saved = output if result.certificate else None
    if saved and result.certificate:
        result.certificate.write(saved)
    if as_json:
        printed = result.json_fields() | {"certificate": saved, **(fields or {})}
        print_json(add_older_keys(click.get_current_context().command_path.split()[1], result, printed))
    else:
        lines = result.details() if details is None else details
        print_answer(result.certificate, lines, notes=result.notes, undecided=result.undecided, output=saved)
    return EXIT_STATUS[result.verdict]
