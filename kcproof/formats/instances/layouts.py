"""The layouts in which benchmark instances of max-knapsack and of facility location are published."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise

from flint import fmpq

from kcproof.formats.instances.given import InstanceOptions
from kcproof.formats.instances.items import complement_as_given
from kcproof.formats.table import TableRow
from kcproof.formats.text import Numbers, Text, quote
from kcproof.model.errors import InputError
from kcproof.model.flags import Phrase, with_flags
from kcproof.model.instances import Facility, Instance, Knapsack
from kcproof.model.numbers import short_text

_COUNT = re.compile(r"[0-9]{1,15}")
_SEPARATORS = ",;\t "


def recognise_layout(text: Text) -> str | None:
    """The layout whose first lines the text has, if any."""
    rows = list(islice(_rows(text), 6))
    shape = [len(row.cells) for row in rows]
    if any(_field(row, "n") and _field(after, "c") for row, after in pairwise(rows)):
        return "pisinger"
    if len(rows) < 2 or not _COUNT.fullmatch(rows[0].cells[0]) or not re.match(r"[-+.]?\d", rows[1].cells[0]):
        return None
    n = int(rows[0].cells[0])
    if shape[0] == 2:
        _refuse_many_customers(text, rows[0])
        return "plain"
    if shape[:2] == [1, 3]:
        return "jooken"
    if shape[:2] == [1, 2]:
        raise text.error(
            "looks like a solution (the optimum, then the chosen items), not an instance; "
            "for outp.out of the Jooken set, give the test.in beside it"
        )
    if shape[:2] == [1, 1] and len(rows) > 2:
        if shape[2] == 2 and (n, len(rows)) != (2, 5):
            return "kplib"
        if shape[2] > 1 or (n, len(rows)) == (1, 5):
            return "ssfctp"
    return None


def parse_layout(
    text: Text, layout: str, wanted: str | None, given: InstanceOptions, notes: list[str]
) -> Instance:
    """The instance in one of the layouts; `wanted` picks one of Pisinger's."""
    rows = list(_rows(text))
    if layout == "pisinger":
        return _pisinger(_Lines(text, layout, _pick(text, rows, wanted, notes)), given, notes)
    lines = _Lines(text, layout, rows)
    if layout == "ssfctp":
        return _ssfctp(lines, given.demand)
    if layout == "plain":
        first, capacity = lines.take(2, "the number of items and the capacity")
        n = lines.count(first)
    else:
        n = lines.count(*lines.take(1, "the number of items"))
    if layout == "kplib":
        (capacity,) = lines.take(1, "the capacity")
    fields = ("id", "profit", "weight") if layout == "jooken" else ("profit", "weight")
    items = [lines.take(len(fields), f"item {k + 1} of {n} ({', '.join(fields)})")[-2:] for k in range(n)]
    if layout == "jooken":
        (capacity,) = lines.take(1, "the capacity")
    if layout == "plain" and len(lines.next_cells()) == n and set(lines.next_cells()) <= {"0", "1"}:
        lines.take(n, "a solution")
    lines.finish()
    return lines.complement(items, capacity, given, notes)


class _Lines:
    """Reads the rows of a benchmark file one by one."""

    def __init__(self, text: Text, layout: str, rows: Sequence[TableRow]) -> None:
        self.text, self.layout, self.rows = text, layout, rows
        self.taken = 0
        self.numbers = Numbers()

    def error(self, cause: object) -> InputError:
        line = self.rows[self.taken - 1].line if self.taken else None
        return self.text.error(with_flags(cause) + f" (read in the {self.layout} layout)", line)

    def next_cells(self) -> tuple[str, ...]:
        return self.rows[self.taken].cells if self.taken < len(self.rows) else ()

    def take(self, width: int, what: str, label: str | None = None) -> list[fmpq]:
        """The next row, which must be `width` nonnegative numbers, after `label` if there is one."""
        if not (cells := self.next_cells()):
            raise self.error(f"the data ends here, before {what}")
        self.taken += 1
        if label and cells[0].lower() != label:
            raise self.error(f"expected {label!r} and {what}")
        cells = cells[bool(label) :]
        if len(cells) != width:
            raise self.error(
                f"expected {width} number{'s' if width > 1 else ''} for {what}, found {len(cells)}"
            )
        try:
            values = [self.numbers[cell] for cell in cells]
        except InputError as error:
            raise self.error(error) from None
        if min(values) < 0:
            raise self.error(f"a negative number ({short_text(min(values))}) in {what}")
        return values

    def count(self, value: fmpq) -> int:
        if value.q != 1 or not 0 < value < 10**15:
            raise self.error(f"{short_text(value)} cannot be the number of items")
        return int(value.p)

    def complement(
        self, items: list[list[fmpq]], capacity: fmpq, given: InstanceOptions, notes: list[str]
    ) -> Knapsack:
        try:
            return complement_as_given(items, capacity, given, notes)
        except InputError as error:
            raise self.text.error(error) from None

    def finish(self) -> None:
        if self.next_cells():
            self.taken += 1
            raise self.error("there are more lines than the stated number of items allows")


def _rows(text: Text) -> Iterator[TableRow]:
    rows = (TableRow(k, tuple(line.strip(_SEPARATORS).split())) for k, line in enumerate(text.lines, 1))
    return (row for row in rows if row.cells and not row.cells[0].startswith("#"))


def _cells(row: TableRow) -> tuple[str, ...]:
    """A row of Pisinger's CSV, which a spreadsheet may have saved again with other delimiters or quotes."""
    return tuple(re.findall(r'[^,;"\s|]+', " ".join(row.cells)))


def _field(row: TableRow, label: str) -> bool:
    cells = _cells(row)
    return len(cells) == 2 and cells[0].lower() == label and cells[1][0].isdigit()


def _pick(text: Text, rows: list[TableRow], wanted: str | None, notes: list[str]) -> list[TableRow]:
    """The rows of one instance, from its `n` line to the dashes or the next instance's name."""
    starts = [k for k, row in enumerate(rows) if row.cells[0].lstrip('"')[:1] in "nN" and _field(row, "n")]
    if not starts:
        raise text.error("no line such as `n 50` starts an instance (read in the pisinger layout)")
    names = [" ".join(_cells(rows[k - 1])) if k else "1" for k in starts]
    folded = [name.lower() for name in names]
    if wanted is None:
        chosen = 0
    elif folded.count(wanted.lower()) == 1:
        chosen = folded.index(wanted.lower())
    elif _COUNT.fullmatch(wanted) and 1 <= int(wanted) <= len(names):
        chosen = int(wanted) - 1
    else:
        raise text.error(
            f"{quote(wanted)} does not pick one instance; give a name from {quote(names[0])} to "
            f"{quote(names[-1])}, or a position from 1 to {len(names)}"
        )
    if len(names) > 1:
        notes.append(
            f"Instance {chosen + 1} of {len(names)} in the file, {quote(names[chosen])}"
            + (Phrase("; {--instance} picks another.") if wanted is None else ".")
        )
    end = starts[chosen + 1] - 1 if chosen + 1 < len(starts) else len(rows)
    block = (TableRow(row.line, _cells(row)) for row in rows[starts[chosen] : end])
    return [row for row in block if "".join(row.cells).strip("-")]


def _pisinger(lines: _Lines, given: InstanceOptions, notes: list[str]) -> Knapsack:
    n = lines.count(*lines.take(1, "the number of items", "n"))
    (capacity,) = lines.take(1, "the capacity", "c")
    while lines.next_cells() and lines.next_cells()[0].lower() in ("z", "time"):
        lines.taken += 1
    items = [lines.take(4, f"item {k + 1} of {n} (index, profit, weight, x)")[1:3] for k in range(n)]
    lines.finish()
    return lines.complement(items, capacity, given, notes)


def _ssfctp(lines: _Lines, demand: fmpq | None) -> Facility:
    n = lines.count(*lines.take(1, "the number of facilities"))
    (own,) = lines.take(1, "the demand")
    capacities, unit, opening = (
        lines.take(n, f"the {w}") for w in ("capacities", "unit costs", "fixed costs")
    )
    lines.finish()
    try:
        return Facility(capacities, own if demand is None else demand, opening, unit)
    except InputError as error:
        raise lines.text.error(error) from None


def _refuse_many_customers(text: Text, first: TableRow) -> None:
    """OR-Library's files start like a plain knapsack, but have exactly this many numbers."""
    if not _COUNT.fullmatch(first.cells[1]):
        return
    facilities, customers = map(int, first.cells)
    words = len(text.content.split())
    if customers and words == 2 + 2 * facilities + customers * (1 + facilities):
        who = (
            f"{customers} customers, each with its own demand and serving costs"
            if customers > 1
            else "one customer"
        )
        raise text.error(
            f"is an OR-Library facility location file with {facilities} facilities and {who}. Flow cover "
            "inequalities describe a single demand, with one unit cost for each facility; write such an "
            "instance as JSON or CSV (capacity, opening cost, unit cost)"
        )
