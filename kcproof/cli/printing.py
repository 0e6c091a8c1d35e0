"""Results to standard output, and progress to standard error."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from kcproof.model.flags import with_flags
from kcproof.model.words import escape_controls

if TYPE_CHECKING:
    from flint import fmpq

    from kcproof.certificate.checked import Certificate

EXIT_STATUS = {"proved": 0, "refuted": 1, "undecided": 3}


def print_json(fields: Mapping[str, object]) -> None:
    """The one object of `--json`. An `fmpq` becomes an exact string."""
    print(json.dumps(_flagged(fields), default=str))


def _flagged(value: object) -> object:
    """The value, with every message in it as the command line shows it."""
    if isinstance(value, Mapping):
        return {key: _flagged(member) for key, member in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_flagged, value))
    return with_flags(value) if isinstance(value, str) else value


def print_notes(notes: Iterable[str]) -> None:
    """Remarks on how the input was read."""
    for note in notes:
        print(f"Note: {escape_controls(with_flags(note))}", flush=True)


def print_answer(
    certificate: "Certificate | None",
    details: Iterable[str] = (),
    *,
    notes: Iterable[str] = (),
    undecided: str | None = None,
    output: str | None = None,
) -> None:
    """The verdict in a line, then `details` in the user's terms, then the checker's full statement."""
    print_verdict(certificate, undecided)
    for line in details:
        print(escape_controls(line))
    print_notes(notes)
    print_statement(certificate, output)


def print_verdict(certificate: "Certificate | None", undecided: str | None = None) -> None:
    """The checker's headlines, after the reason why the question is `undecided` if it is."""
    from kcproof.checker.console import print_lines

    lines = [] if undecided is None else [f"UNDECIDED: {escape_controls(with_flags(undecided)).rstrip('.')}."]
    for finding in certificate.check.findings if certificate else ():
        if finding.headline:
            word = finding.verdict.upper() if undecided is None else "Established so far"
            if finding.listing and certificate and finding.verdict != certificate.verdict:
                word = "PROVED INSTEAD"  # a false proposition about a family, under one more assumption
            lines.append(f"{word}: {finding.headline}")
    print_lines(lines)


def print_statement(certificate: "Certificate | None", output: str | None = None) -> None:
    """Where the certificate was saved; then what the checker found, in its own words, set apart."""
    from kcproof.checker.console import describe, print_lines

    if certificate is None:
        return
    if output:
        print(f"certificate: {escape_controls(output)}")
        if steps := certificate.needs_steps:
            print(f"Note: checking it again needs --max-steps {steps}.")
    print("\nThe checker's statement:")
    print_lines(describe(certificate.check), indent="  ")


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]], *, left: int = 1) -> None:
    print(*table_lines(header, rows, left=left), sep="\n")


def table_lines(header: Sequence[str], rows: Iterable[Sequence[str]], *, left: int = 1) -> list[str]:
    """A table of plain text whose first `left` columns are aligned left and the rest right."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for k, title in enumerate(header):
        table.add_column(Text(title), justify="left" if k < left else "right", overflow="fold")
    for row in rows:
        table.add_row(*(Text(escape_controls(cell)) for cell in row))
    console = Console(width=None if sys.stdout.isatty() else 200, highlight=False)
    with console.capture() as captured:
        console.print(table)
    return [line.rstrip() for line in captured.get().splitlines()]


@dataclass(frozen=True)
class Bar:
    """A progress bar, which is called with (done, total)."""

    update: Callable[..., None]

    def __call__(self, done: int, total: int) -> None:
        self.update(completed=done, total=total)

    def show_bounds(self, bound: "fmpq | None", best: "fmpq | None", nodes: int) -> None:
        from kcproof.model.numbers import approximate

        shown = ["none" if value is None else approximate(value, 8) for value in (bound, best)]
        self.update(description=f"bound {shown[0]}, best {shown[1]}, {nodes:,} nodes")


@contextmanager
def progress(what: str) -> Iterator[Bar]:
    """A bar with the time left, which is drawn on a terminal only."""
    if not sys.stderr.isatty():
        yield Bar(lambda **_: None)
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        yield Bar(partial(bar.update, bar.add_task(what, total=None)))
