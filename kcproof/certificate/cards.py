"""What a notebook shows for a result: the checker's words and a few figures, as a fragment of HTML."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import TypeAlias

from flint import fmpq

from kcproof.checker.bundle import CheckResult
from kcproof.model.numbers import short_text
from kcproof.model.words import escape_controls, joined

Value: TypeAlias = str | int | fmpq | Sequence[int | str] | None

MAX_LISTED = 30
_COLOURS = {"proved": "#1a7f37", "refuted": "#c62828", "rejected": "#c62828", "undecided": "#8a6100"}


def html_text(words: str) -> str:
    """`words` as they must stand in HTML or SVG to be shown as text."""
    return escape(escape_controls(words))


def result_card(
    check: CheckResult | None,
    figures: Mapping[str, Value] | None = None,
    notes: Iterable[str] = (),
    undecided: str | None = None,
) -> str:
    """A notebook card with the findings in `check`, the `figures` that are not None, and the `notes`.

    The card says "undecided" if there is no `check`, or if `undecided` gives a reason.
    """
    verdicts: list[tuple[str, str, Sequence[str]]] = []
    if check is None or undecided:
        verdicts.append(("undecided", undecided or "There is no certificate either way.", ()))
    if check is not None:
        verdicts += [(finding.verdict, finding.statement, finding.rests_on) for finding in check.findings]
        verdicts += [] if check.accepted else [("rejected", str(check.rejection), ())]
    edge = _COLOURS[next((verdict for verdict, _, _ in verdicts if verdict != "proved"), "proved")]
    parts = []
    for verdict, statement, premises in verdicts:
        badge = f"background:{_COLOURS[verdict]};color:#fff;border-radius:3px;padding:1px 6px"
        parts.append(_line(f'<b style="{badge}">{verdict.upper()}</b> {html_text(statement)}'))
        parts += (_line(f"<small>rests on: {html_text(premise)}</small>") for premise in premises)
    cell = 'style="text-align:left;padding:2px 16px 2px 0"'
    rows = "".join(
        f"<tr><th {cell}>{html_text(name)}</th><td {cell}>{html_text(spell_value(value))}</td></tr>"
        for name, value in (figures or {}).items()
        if value is not None
    )
    if rows:
        parts.append(f'<table style="margin:6px 0">{rows}</table>')
    parts += (_line(f"Note: {html_text(note)}") for note in notes)
    parts += (
        [_line(f"<small>SHA-256 <code>{html_text(check.sha256)}</code></small>")] if check is not None else []
    )
    frame = f"border-left:4px solid {edge};padding:2px 12px;max-width:60em;overflow-wrap:anywhere"
    # The classes keep a notebook's MathJax away from a `$` in a name.
    return f'<div class="tex2jax_ignore mathjax_ignore" style="{frame}">{"".join(parts)}</div>'


def _line(html: str) -> str:
    return f'<div style="margin:4px 0">{html}</div>'


def spell_value(value: str | int | fmpq | Sequence[int | str]) -> str:
    if isinstance(value, int | fmpq):
        return short_text(value)
    return value if isinstance(value, str) and value else joined(value, str, MAX_LISTED)
