"""The parts of a report, before they are set as HTML or LaTeX. All text here is plain, not markup."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias, TypeVar

from kcproof.checker.wording.common import Finding
from kcproof.checker.wording.derivation import Passage
from kcproof.model.notation import TYPESET
from kcproof.model.numbers import shorten
from kcproof.report.formulas import Formula

MAX_ROWS = 24
MAX_HEADLINES = 4

number, decimal, with_decimal, linear = TYPESET.number, TYPESET.decimal, TYPESET.with_decimal, TYPESET.form

Item = TypeVar("Item")


def authors(label: str) -> str:
    """The label of a field that the checker did not verify."""
    return f"{label} (the author's, not verified)"


@dataclass(frozen=True)
class Prose:
    """A paragraph of our own. Its formulas are typeset, so it never holds a user's name."""

    words: str


@dataclass(frozen=True)
class NamedValues:
    """Named values, one to a line."""

    values: dict[str, str]


@dataclass(frozen=True)
class Table:
    """A table of plain text. `align` has an `l` or an `r` for each column."""

    caption: str
    header: Sequence[str]
    align: str
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Figure:
    """A picture. The `name` says which it is; the caption is prose."""

    name: str
    svg: str
    caption: str


@dataclass(frozen=True)
class Commands:
    """Shell commands for the reader to type, one to a line."""

    lines: Sequence[str]


@dataclass(frozen=True)
class Display:
    """Formulas, one to a line, each after a label that may be empty."""

    caption: str
    lines: Sequence[tuple[str, Formula]]


Block: TypeAlias = Passage | Prose | NamedValues | Table | Figure | Commands | Display


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Contents:
    """A whole report. The `verdict` and the `findings` are the checker's."""

    title: str
    verdict: str
    findings: Sequence[Finding]
    sha256: str
    sections: Sequence[Section]

    @property
    def headlines(self) -> list[str]:
        """The checker's short words for the findings that have the report's verdict, if those are few."""
        found = (each.headline for each in self.findings if each.headline and each.verdict == self.verdict)
        headlines = list(dict.fromkeys(found))
        return headlines if len(headlines) <= MAX_HEADLINES else []

    @property
    def lead(self) -> str:
        """What the verdict means, in a sentence."""
        if self.verdict == "proved":
            return "The independent checker accepted this certificate, in exact arithmetic."
        return (
            "This certificate is a refutation. The independent checker confirmed a counterexample, "
            "and its statement says what that refutes."
        )


def table(
    caption: str,
    header: Sequence[str],
    align: str,
    items: Sequence[Item],
    row: Callable[[Item], Sequence[str]],
    most: int = MAX_ROWS,
) -> list[Block]:
    """A table of the first items, which says how many there are if some are left out; none if empty."""
    if len(items) > most:
        caption += f" (the first {most} of {len(items):,})"
    return [Table(caption, header, align, [row(item) for item in items[:most]])] if items else []


def name(words: str) -> str:
    """A user's name for something, cut to fit a cell."""
    return shorten(words, 60)


def spaced(count: int, most: int) -> list[int]:
    """All of range(count), or `most` evenly spaced members that include the first and the last."""
    return list(range(count)) if count <= most else [k * (count - 1) // (most - 1) for k in range(most)]
