"""Instances in CSV and TSV: a header row, then one row for each item."""

import re
from collections.abc import Sequence

from flint import fmpq

from kcproof.formats.table import Row, Table, is_number, parse_table
from kcproof.formats.text import Text, quote
from kcproof.model.errors import InputError
from kcproof.model.instances import Facility, Instance, Knapsack
from kcproof.model.numbers import display

_HEADINGS = {
    "size": ("size", "sizes", "weight", "weights"),
    "capacity": ("capacity", "capacities"),
    "cost": ("cost", "costs", "price", "prices"),
    "opening cost": ("openingcost", "openingcosts", "fixedcost", "fixedcosts", "opening"),
    "unit cost": ("unitcost", "unitcosts", "variablecost", "variablecosts", "costperunit"),
    "profit": ("profit", "profits", "value", "values"),
    "demand": ("demand",),
    "name": ("name", "names", "itemname", "facilityname", "label"),
    "item": ("item", "items", "facility", "facilities", "site", "id"),
}
_ROLES = {heading: role for role, headings in _HEADINGS.items() for heading in headings}
_AMOUNTS = ("size", "capacity", "cost", "opening cost", "unit cost")


def parse_sheet(text: Text, demand: fmpq | None, notes: list[str]) -> Instance:
    """The instance in a sheet; `demand` replaces one that a `demand` row or column gives."""
    table = parse_table(text)
    header = next(filter(_is_header, (*table.rows, *table.comments)), None)  # NumPy puts # before a header
    if header is None:
        raise text.error(
            "no header row names a column 'size' (knapsack) or 'capacity' (facility location); "
            f"line {table.rows[0].line} reads {quote(text.lines[table.rows[0].line - 1])}"
        )
    columns = _columns(table, header, notes)
    amounts = {role: column for role, column in columns.items() if role in _AMOUNTS}
    rows = _items(table, header, list(amounts.values()), notes)

    # The demand is read along with the items, so that all of them agree on the decimal mark.
    cells = [(row.line, row.cells[-1]) for row in table.rows if _states_demand(row)]
    if "demand" in columns:
        cells += [(row.line, cell) for row in rows if (cell := row.cell(columns["demand"]))]
    extra = [Row(line, (cell,) * len(header.cells)) for line, cell in cells]
    values = table.numbers([*rows, *extra], list(amounts.values()), notes)
    for row, numbers in zip(rows, values):
        for role, number in zip(amounts, numbers):
            if number < 0:
                raise text.error(f"the {role} is negative ({display(number)})", row.line)
    own = [(row.line, numbers[0]) for row, numbers in zip(extra, values[len(rows) :])]
    demand = _demand(text, own, demand, notes)

    given = dict(zip(amounts, zip(*values[: len(rows)])))
    label = columns.get("name", columns.get("item"))
    names = [] if label is None else [row.cell(label) for row in rows]
    if _ends_in_sums(values[: len(rows)]):
        if names and not names[-1] and all(names[:-1]):
            raise text.error(
                "this row has no name and holds the sums of the others; delete or name it", rows[-1].line
            )
        notes.append(f"Line {rows[-1].line} holds the sums of the rows above it, and is read as an item.")
    labels = names if any(names) else None
    sizes = given.get("size") or given["capacity"]
    try:
        if given.keys() <= {"size", "cost"}:
            return Knapsack(sizes, demand, given.get("cost"), names=labels)
        return Facility(sizes, demand, given.get("opening cost"), given.get("unit cost"), names=labels)
    except InputError as error:
        raise text.error(error) from None


def _role(heading: str) -> str | None:
    """What a column holds, whatever the case, spacing and bracketed unit of its heading."""
    return _ROLES.get(re.sub(r"\(.*|\[.*|[\s_:*$€£-]", "", heading[:100].lower()))


def _is_header(row: Row) -> bool:
    return any(_role(cell) in ("size", "capacity") for cell in row.cells) and not any(
        map(is_number, row.cells)
    )


def _states_demand(row: Row) -> bool:
    filled = [cell for cell in row.cells if cell]
    return len(filled) == 2 and _role(filled[0]) == "demand" and is_number(filled[1])


def _columns(table: Table, header: Row, notes: list[str]) -> dict[str, int]:
    columns: dict[str, int] = {}
    ignored = []
    for column, heading in enumerate(header.cells):
        role = _role(heading)
        if role is None or (role in ("name", "item", "profit") and role in columns):
            ignored += [heading] if heading else []
        elif columns.setdefault(role, column) != column:
            first = quote(header.cells[columns[role]])
            raise table.text.error(
                f"both {first} and {quote(heading)} give the {role}; keep one", header.line
            )
    facility = bool(columns.keys() & {"capacity", "opening cost", "unit cost"})
    if "size" in columns and "capacity" in columns:
        cause = "there is both a size column (knapsack) and a capacity column (facility location); keep one"
    elif facility and "cost" in columns:
        cause = "a facility's cost column must be headed 'opening cost' or 'unit cost'; a knapsack has 'size'"
    elif "profit" in columns and not columns.keys() & {"cost", "opening cost", "unit cost"}:
        cause = (
            f"the column {quote(header.cells[columns['profit']])} suggests a max-knapsack, but a sheet "
            "is read as a min-knapsack; head it 'cost' and give the total size minus the capacity as demand"
        )
    else:
        ignored += [header.cells[columns["profit"]]] if "profit" in columns else []
        if ignored:
            notes.append(
                f"Columns not used: {', '.join(map(quote, ignored[:8]))}{', …' * (len(ignored) > 8)}."
            )
        return columns
    raise table.text.error(cause, header.line)


def _items(table: Table, header: Row, amounts: list[int], notes: list[str]) -> Sequence[Row]:
    """The rows that hold items: those under the header, but for repeats of it, totals and closing remarks."""

    def has_amounts(row: Row) -> bool:
        return all(is_number(row.cell(column)) for column in amounts)

    others = [row for row in table.rows if not _states_demand(row) and row.cells != header.cells]
    if above := next((row for row in others if row.line < header.line and has_amounts(row)), None):
        notes.append(f"Line {above.line} stands above the header and is skipped.")
    if hidden := next((row for row in table.comments if row.line > header.line and has_amounts(row)), None):
        notes.append(
            f"Line {hidden.line} looks like an item but starts with #, so it is skipped as a comment."
        )
    body = _without_footer([row for row in others if row.line > header.line], notes)
    rows = table.without_total(body, amounts, notes)
    if not rows:
        raise table.text.error("no item follows the header", header.line)
    for row in rows:
        if len(row.cells) > len(header.cells):
            hint = "; a number with a comma needs quotation marks" if table.delimiter == "," else ""
            raise table.text.error(
                f"has {len(row.cells)} cells, but the header has {len(header.cells)}{hint}", row.line
            )
    return rows


def _without_footer(rows: list[Row], notes: list[str]) -> list[Row]:
    """A remark under the table is one cell of several words, after a blank line or the totals."""
    end = len(rows)
    while end and len(rows[end - 1].cells) == 1 and re.search(r"[^\W\d].* ", rows[end - 1].cells[0][:200]):
        end -= 1
    if 0 < end < len(rows) and (rows[end].line > rows[end - 1].line + 1 or rows[end - 1].is_total):
        notes.append(f"The text from line {rows[end].line} on is skipped.")
        return rows[:end]
    return rows


def _ends_in_sums(values: Sequence[Sequence[fmpq]]) -> bool:
    return len(values) > 2 and all(sum(column[:-1]) == column[-1] for column in zip(*values))


def _demand(text: Text, own: list[tuple[int, fmpq]], given: fmpq | None, notes: list[str]) -> fmpq:
    for line, value in own:
        if value != own[0][1]:
            raise text.error(
                f"this demand differs from that on line {own[0][0]}; an instance has one demand", line
            )
    if given is None:
        if not own:
            raise text.error("the sheet gives no demand; add --demand D")
        return own[0][1]
    if own and own[0][1] != given:
        notes.append("The given demand replaces the one in the file.")
    return given
