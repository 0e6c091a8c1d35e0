"""Recognising rows of totals and averages below a list of items, so that they are not read as items."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from flint import fmpq

from kcproof.formats.text import quote
from kcproof.model.errors import InputError
from kcproof.model.flags import Phrase
from kcproof.model.numbers import ZERO, short_text

_LABELS = {
    "total": r"(grand |sub-? ?)?(totals?|sums?|summe|gesamt|somme|suma|soma|totale|totaal|σ|∑)",
    "average": r"averages?|avg\.?|mean|mittelwert|durchschnitt|moyenne|promedio|m[eé]dia|gemiddelde|ø|⌀",
    "median": r"median",
    "spread": r"std\.?( ?dev\.?)?|st\.? ?dev\.?|standard deviation|variance",
    "maximum": r"max\.?|maximum",
    "minimum": r"min\.?|minimum",
    "count": r"count",
}
_LABEL = re.compile(
    "(?:"
    + "|".join(f"(?P<{kind}>{words})" for kind, words in _LABELS.items())
    + r")(?:\s*:|(?P<more>\W.*))?",
    re.IGNORECASE,
)
_NAMES_TOO = ("max", "min", "media", "count", "soma")
_FLAGS = Phrase("give {--last-row summary} to skip it, or {--last-row item}")


@dataclass(frozen=True)
class LabelledRow:
    """A row's place, its label, and its amounts. One that is not a number is `None`."""

    place: int
    label: str
    amounts: Sequence[fmpq | None]


def summary_kind(label: str) -> str | None:
    """The summary whose name a label starts with.

    >>> summary_kind("Average per item"), summary_kind("TOTAL:"), summary_kind("maxi skirt")
    ('average', 'total', None)
    """
    found = _LABEL.fullmatch(label[:100])
    return next((kind for kind in _LABELS if found[kind]), None) if found else None


def count_items(
    entries: Sequence[LabelledRow], last_row: str | None, error: Callable[[str, int], InputError]
) -> int:
    """How many of the entries, from the first, are items. The rest summarise them.

    A row is skipped if its label and its numbers agree that it is a summary. If only one of them says so,
    `last_row` must settle it. With "item", every row is one.
    """
    if last_row == "item":
        return len(entries)
    end = len(entries) - (last_row == "summary")
    first = end
    while first > 1 and summary_kind(entries[first - 1].label):
        first -= 1
    count = next((k for k in range(first, end) if _all_summarise(entries[k:end], entries[:k])), end)
    for k, entry in enumerate(entries[:count]):
        if _only_a_summary(entry.label):
            raise error(_mismatch(entry, entries[:k], last=k == len(entries) - 1), entry.place)
    if count < end == len(entries) and all(entry.label.lower() in _NAMES_TOO for entry in entries[count:]):
        raise error(f"{quote(entries[-1].label)} may be an item or a summary; " + _FLAGS, entries[-1].place)
    if count == len(entries) and (what := _unlabelled_summary(entries)):
        raise error(f"this row holds the {what} of the rows above it; " + _FLAGS, entries[-1].place)
    return count


def _only_a_summary(label: str) -> bool:
    """Whether a label names a summary, and is not also the name of a person or a thing."""
    found = _LABEL.fullmatch(label[:100])
    return found is not None and not found["more"] and label.lower() not in _NAMES_TOO


def _all_summarise(rows: Sequence[LabelledRow], items: Sequence[LabelledRow]) -> bool:
    return len(rows) <= len(_LABELS) + 3 and all(
        (_only_a_summary(row.label) or (len(items) > 1 and any(row.amounts)))
        and _first_wrong(row, items) is None
        for row in rows
    )


def _column(items: Sequence[LabelledRow], k: int) -> list[fmpq]:
    return [value for item in items if (value := item.amounts[k]) is not None]


def _first_wrong(row: LabelledRow, items: Sequence[LabelledRow]) -> int | None:
    """The position of the first amount that is not the summary which the row's label names."""
    kind = summary_kind(row.label)
    wrong = (
        k
        for k, value in enumerate(row.amounts)
        if value is not None and not _is(kind, value, _column(items, k))
    )
    return next(wrong, None)


def _is(kind: str | None, value: fmpq, column: list[fmpq]) -> bool:
    n, total = len(column), sum(column, ZERO)
    if kind == "total" or not column:
        return value == total
    if kind == "average":
        return abs(total / n - value) <= _rounding(value)
    if kind == "median":
        ordered = sorted(column)
        return abs((ordered[n // 2] + ordered[(n - 1) // 2]) / 2 - value) <= _rounding(value)
    if kind == "spread":
        squares = sum(((entry - total / n) ** 2 for entry in column), ZERO)
        low, high = max(value - _rounding(value), ZERO), value + _rounding(value)
        variances = (squares / n, squares / max(n - 1, 1))
        return any(low <= variance <= high or low**2 <= variance <= high**2 for variance in variances)
    return value == {"maximum": max(column), "minimum": min(column), "count": n}.get(kind or "")


def _rounding(value: fmpq) -> fmpq:
    """Half of the last decimal place of a number, counting at most twelve."""
    places = next((k for k in range(12) if (value * 10**k).q == 1), 12)
    return fmpq(1, 2 * 10**places)


def _mismatch(row: LabelledRow, items: Sequence[LabelledRow], *, last: bool) -> str:
    kind = summary_kind(row.label)
    what = "totals" if kind == "total" else f"summaries ({quote(row.label)})"
    if not last:
        return f"a row of {what} stands among the data; " + Phrase(
            "delete it, or give {--last-row item} if all are items"
        )
    k = _first_wrong(row, items)
    if kind == "total" and k is not None:
        found, total = row.amounts[k] or ZERO, sum(_column(items, k), ZERO)
        wrong = f"{short_text(found)} is not the sum, {short_text(total)}"
        return f"this looks like a row of totals, but {wrong}; " + _FLAGS
    return f"this looks like a row of {what}, but its numbers do not fit the rows above it; " + _FLAGS


def _unlabelled_summary(entries: Sequence[LabelledRow]) -> str | None:
    """What the last row holds, if its numbers summarise the others and that is unlikely to be chance."""
    if len(entries) < 3 or not any(entries[-1].amounts):
        return None
    *items, row = entries
    if any(list(item.amounts) == list(row.amounts) for item in items):
        return None
    pairs = [(value, _column(items, k)) for k, value in enumerate(row.amounts) if value is not None]
    nameless = not row.label and all(item.label for item in items)
    plenty = sum(bool(value) for value, _ in pairs) > 1
    sums = [_is("total", value, column) for value, column in pairs]
    if all(sums):
        return "sums" if plenty or len(items) > 2 or not row.label else None
    fractional = any(value.q != 1 and all(entry.q == 1 for entry in column) for value, column in pairs)
    if nameless or fractional or (plenty and any(value.q != 1 for value, _ in pairs)):
        fits = [_is("average", value, column) for value, column in pairs]
    elif plenty and len(items) > 2:
        fits = [value * len(column) == sum(column, ZERO) for value, column in pairs]
    else:
        return None
    if all(fit or summed for fit, summed in zip(fits, sums)):
        return "averages" if all(fits) else "sums and averages"
    return None
