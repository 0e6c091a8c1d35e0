"""Instances in a sheet: a header row, then one row for each item."""

import re
from collections.abc import Sequence

from flint import fmpq

from kcproof.formats.instances.given import InstanceOptions
from kcproof.formats.instances.headings import is_unit, meaning
from kcproof.formats.instances.items import Arrangement, arrange, build, check_units
from kcproof.formats.instances.summaries import LabelledRow, count_items, summary_kind
from kcproof.formats.table import SheetTable, TableRow, is_number
from kcproof.formats.text import quote
from kcproof.model.errors import InputError
from kcproof.model.flags import Phrase
from kcproof.model.instances import Instance
from kcproof.model.numbers import short_text

_SURE_HEADINGS = {(role, rank) for role in ("size", "capacity") for rank in (0, 1)}


def find_header(table: SheetTable, given: InstanceOptions) -> TableRow | None:
    """The first row of words that names the sizes or capacities, else that which names a given column."""
    rows = (*table.rows, *table.comments)  # NumPy puts # before a header
    worded = [row for row in rows if not any(map(is_number, row.cells))]
    for row in worded:
        if any(meaning(cell, given.columns)[:2] in _SURE_HEADINGS for cell in row.cells):
            return row
    for row in worded:
        if any(meaning(cell, given.columns).role in ("size", "capacity") for cell in row.cells):
            return row
    if {"size", "capacity"} & {*given.columns.values()}:
        return max(worded, key=lambda row: len(row.cells), default=None)
    return None


def parse_sheet(table: SheetTable, given: InstanceOptions, notes: list[str]) -> Instance:
    """The instance in a sheet. A row or a column may give its demand, or its capacity."""
    text, header = table.text, find_header(table, given)
    if header is None:
        raise text.error(
            "no header row names a column 'size' or 'weight' (knapsack) or 'capacity' (facility "
            f"location); line {table.rows[0].line} reads {quote(text.lines[table.rows[0].line - 1])}; "
            + Phrase("give {--column HEADING=size}")
        )
    limits = {row.line: role for row in table.rows if (role := _stated_limit(row))}
    others = [row for row in table.rows if row.line not in limits and row.cells != header.cells]
    body = _without_footer([row for row in others if row.line > header.line], notes)
    headings = list(header.cells)
    if body and all(map(is_unit, filter(None, body[0].cells))):
        headings = [_with_unit(heading, body[0].cell(k), given) for k, heading in enumerate(headings)]
        notes.append(f"Line {body.pop(0).line} holds the units of the columns.")
    try:
        layout = arrange(
            headings, lambda k: [row.cell(k) for row in body], set(limits.values()), given, notes
        )
    except InputError as error:
        raise text.error(error, header.line) from None
    columns = list(layout.amounts.values())
    _note_skipped(table, header, others, columns, notes)
    stated = [row for row in table.rows if limits.get(row.line) == layout.limit_role]
    for line in (line for line, role in limits.items() if role != layout.limit_role):
        notes.append(f"Line {line} gives a {limits[line]}, which this problem does not have; it is skipped.")
    _check_rows(table, header, body, layout, [] if given.demand or given.capacity else stated)

    # The limit is read along with the items, so that all of them agree on the decimal mark.
    cells = [(row.line, row.cells[-1]) for row in stated]
    if layout.limit is not None:
        cells += [(row.line, cell) for row in body if (cell := row.cell(layout.limit))]
    extra = [TableRow(line, (cell,) * len(header.cells)) for line, cell in cells]
    filled = [_filled(row, columns) if _may_be_summary(row, body, given) else row for row in body]
    values = table.numbers([*filled, *extra], columns, notes)
    count = _count_items(table, body, values, layout, given, notes)
    table.numbers([row for row, whole in zip(body[:count], filled) if row is not whole], columns)
    for row, numbers in zip(body[:count], values):
        for role, number in zip(layout.amounts, numbers):
            if number < 0:
                raise text.error(f"the {role.replace('-', ' ')} is negative ({short_text(number)})", row.line)
    skipped = {row.line for row in body[count:]}
    own = [(row.line, found[0]) for row, found in zip(extra, values[len(body) :]) if row.line not in skipped]
    limit = _one_limit(table, own, layout.limit_role)
    names = [] if layout.names is None else [row.cell(layout.names) for row in body[:count]]
    amounts = dict(zip(layout.amounts, zip(*values[:count])))
    try:
        return build(layout.problem, amounts, names if any(names) else None, limit, given, notes)
    except InputError as error:
        raise text.error(error) from None


def _with_unit(heading: str, unit: str, given: InstanceOptions) -> str:
    return f"{heading} ({unit})" if unit and heading.lower() not in given.columns else heading


def _stated_limit(row: TableRow) -> str | None:
    """`demand` or `capacity`, for a row that holds just that word and a number."""
    filled = [cell for cell in row.cells if cell]
    if len(filled) != 2 or not is_number(filled[1]) or filled[0].lower() == "cap":
        return None
    role = meaning(filled[0], {}).role
    return role if role in ("demand", "capacity") else None


def _without_footer(rows: list[TableRow], notes: list[str]) -> list[TableRow]:
    """A remark under the table is one cell of several words, after a blank line or the totals."""
    end = len(rows)
    while end and len(rows[end - 1].cells) == 1 and re.search(r"[^\W\d].* ", rows[end - 1].cells[0][:200]):
        end -= 1
    if 0 < end < len(rows) and (rows[end].line > rows[end - 1].line + 1 or summary_kind(rows[end - 1].words)):
        notes.append(f"The text from line {rows[end].line} on is skipped.")
        return rows[:end]
    return rows


def _note_skipped(
    table: SheetTable, header: TableRow, rows: list[TableRow], columns: list[int], notes: list[str]
) -> None:
    def has_amounts(row: TableRow) -> bool:
        return all(is_number(row.cell(column)) for column in columns)

    if above := next((row for row in rows if row.line < header.line and has_amounts(row)), None):
        notes.append(f"Line {above.line} stands above the header and is skipped.")
    if hidden := next((row for row in table.comments if row.line > header.line and has_amounts(row)), None):
        notes.append(
            f"Line {hidden.line} looks like an item but starts with #, so it is skipped as a comment."
        )


def _check_rows(
    table: SheetTable, header: TableRow, body: list[TableRow], layout: Arrangement, stated: list[TableRow]
) -> None:
    if not body:
        raise table.text.error("no item follows the header", header.line)
    for row in body:
        if len(row.cells) > len(header.cells) and not summary_kind(row.words):
            hint = "; a number with a comma needs quotation marks" if table.delimiter == "," else ""
            raise table.text.error(
                f"has {len(row.cells)} cells, but the header has {len(header.cells)}{hint}", row.line
            )
    sizes = header.cell(next(iter(layout.amounts.values())))
    for row in stated:
        try:
            check_units(sizes, layout.unit, row.words, meaning(row.words, {}).unit)
        except InputError as error:
            raise table.text.error(error, row.line) from None


def _may_be_summary(row: TableRow, body: list[TableRow], given: InstanceOptions) -> bool:
    return (row is body[-1] and given.last_row == "summary") or summary_kind(row.words) is not None


def _filled(row: TableRow, columns: list[int]) -> TableRow:
    """A row with 0 where a column has no number, as a summary may leave it."""
    return TableRow(
        row.line, tuple(row.cell(k) if is_number(row.cell(k)) else "0" for k in range(max(columns) + 1))
    )


def _count_items(
    table: SheetTable,
    body: list[TableRow],
    values: Sequence[Sequence[fmpq]],
    layout: Arrangement,
    given: InstanceOptions,
    notes: list[str],
) -> int:
    def entry(row: TableRow, numbers: Sequence[fmpq]) -> LabelledRow:
        if not _may_be_summary(row, body, given):
            return LabelledRow(
                row.line, row.words if layout.names is None else row.cell(layout.names), numbers
            )
        stated = [is_number(row.cell(column)) for column in layout.amounts.values()]
        return LabelledRow(row.line, row.words, [n if there else None for n, there in zip(numbers, stated)])

    count = count_items(list(map(entry, body, values)), given.last_row, table.text.error)
    if not count:
        raise table.text.error("no item stands above this summary", body[0].line)
    for row in body[count:]:
        what = "totals" if summary_kind(row.words) == "total" else "a summary"
        notes.append(f"Line {row.line} holds {what} and is skipped.")
    return count


def _one_limit(table: SheetTable, own: list[tuple[int, fmpq]], role: str) -> fmpq | None:
    for line, value in own:
        if value != own[0][1]:
            raise table.text.error(
                f"this {role} differs from that on line {own[0][0]}; an instance has one {role}", line
            )
    return own[0][1] if own else None
