"""The sheets of an .xlsx or .ods workbook, as tables of text."""

import io
import re
import zipfile
import zlib
from dataclasses import dataclass
from decimal import Decimal
from typing import Any
from xml.etree.ElementTree import ParseError

from kcproof.formats.table import SheetTable, TableRow
from kcproof.formats.text import MAX_BYTES, Text, quote
from kcproof.formats.valueless_cells import Cells, column_number, valueless_cells
from kcproof.model.errors import InputError, LimitError

MAX_CELLS = 20_000_000
"""The most cells, empty ones included, from A1 to the last filled row and column of a sheet."""

_DIGITS = 15
_FILLED_CELL = re.compile(
    rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]{1,7})([0-9]{1,12})["'][^<>]*(?<!/)>(?!</)"""
)
_ODS_TAG = re.compile(rb"<table:(?:covered-)?table(-row|-cell)?(?![\w-])([^<>]*)>")
_ODS_REPEAT = re.compile(rb"""-repeated=["']([0-9]{1,15})""")
_TOO_LONG = "too long for a cell: type it as text"


@dataclass(frozen=True)
class Sheet:
    """A sheet's name and its table, whose lines are the sheet's rows."""

    name: str
    table: SheetTable


def is_workbook(data: bytes) -> bool:
    """Whether the bytes start as a zip archive, which both kinds of workbook are."""
    return data.startswith(b"PK\x03\x04")


def read_sheets(data: bytes, name: str) -> list[Sheet]:
    """The visible sheets that hold anything. A formula gives the value that was saved with it.

    An error, or a formula with no saved value, is a text such as `#REF!`, and never an empty cell.
    """
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    valueless = _survey_archive(data, name)
    grids = {}
    try:
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as workbook:
            for about in workbook.sheets_metadata:
                if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
                    sheet = workbook.get_sheet_by_name(about.name)
                    cells = valueless.get(about.name, {})
                    if corners := [*cells, *filter(None, [sheet.end])]:
                        _check_extent(max(i for i, _ in corners) + 1, max(j for _, j in corners) + 1, name)
                        grid = sheet.to_python(skip_empty_area=False) if sheet.end else []
                        grids[about.name] = _with_cells(grid, cells)
    except (KeyboardInterrupt, MemoryError, LimitError):
        raise
    except BaseException as error:  # the library's panics are no `Exception`
        raise InputError(f"{name}: the workbook is damaged: {quote(str(error))}") from None
    places = {title: f"{name}, sheet {quote(title)}" if len(grids) > 1 else name for title in grids}
    sheets = [Sheet(title, _table(places[title], grid)) for title, grid in grids.items()]
    return [sheet for sheet in sheets if sheet.table.rows]


def _with_cells(grid: list[list[Any]], cells: Cells) -> list[list[Any]]:
    for (i, j), text in cells.items():
        grid += ([] for _ in range(len(grid), i + 1))
        grid[i] += [""] * (j + 1 - len(grid[i]))
        grid[i][j] = text
    return grid


def _survey_archive(data: bytes, name: str) -> dict[str, Cells]:
    """The valueless cells. Refuses what is no workbook, or would fill the memory once it is laid out."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            if not {"xl/workbook.xml", "content.xml"} & {member.filename for member in members}:
                raise InputError(f"{name}: is a zip archive, but no .xlsx or .ods workbook; unpack it")
            if sum(member.file_size for member in members) > MAX_BYTES:
                raise LimitError(f"{name}: holds more than {MAX_BYTES >> 20} MiB, the most that is read")
            for member in members:
                if member.filename.startswith("xl/worksheets/"):
                    _check_extent(*_xlsx_extent(archive.read(member)), name)
                elif member.filename == "content.xml":
                    _check_extent(*_ods_extent(archive.read(member)), name)
            return valueless_cells(archive)
    except (
        zipfile.BadZipFile,
        ParseError,
        LookupError,
        zlib.error,
        EOFError,
        OSError,
        RuntimeError,
        UnicodeError,
        ValueError,
    ) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"{name}: the workbook is cut short or damaged") from None


def _xlsx_extent(sheet: bytes) -> tuple[int, int]:
    """The last filled row and column. The library lays out every cell up to them before it can be asked."""
    height = width = 0
    for found in _FILLED_CELL.finditer(sheet):
        height, width = max(height, int(found[2])), max(width, column_number(found[1]))
    return height, width


def _ods_extent(content: bytes) -> tuple[int, int]:
    """The rows and columns that the sheets may span. One tag may stand for many rows or cells."""
    height = width = row = column = 0
    for kind, attributes in map(re.Match.groups, _ODS_TAG.finditer(content)):
        repeated = _ODS_REPEAT.search(attributes)
        count = int(repeated[1]) if repeated else 1
        if kind is None:
            row = 0
        elif kind == b"-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value" in attributes or b"formula" in attributes:
                height, width = max(height, row), max(width, column)
    return height, width


def _check_extent(height: int, width: int, name: str) -> None:
    if height * width > MAX_CELLS:
        raise LimitError(
            f"{name}: a sheet spans {height:,} rows and {width:,} columns, past {MAX_CELLS:,} cells; "
            "delete the stray cells far from the items"
        )


def _table(name: str, grid: list[list[Any]]) -> SheetTable:
    rows, lines, rounded = [], [], None
    for line, values in enumerate(grid, 1):
        while values and values[-1] == "":
            values.pop()
        cells = [_cell(value) for value in values]
        while cells and not cells[-1]:
            cells.pop()
        if rounded is None and any(_is_rounded(value) for value in values):
            rounded = line
        lines.append(", ".join(cells))
        if cells:
            rows.append(TableRow(line, tuple(cells)))
    margin = min((next(k for k, cell in enumerate(row.cells) if cell) for row in rows), default=0)
    note = (
        f"Numbers are read to the {_DIGITS} digits that a spreadsheet shows; line {rounded} has a longer one."
    )
    text = Text(name, "\n".join(lines), (note,) if rounded else ())
    return SheetTable(text, "", tuple(TableRow(row.line, row.cells[margin:]) for row in rows))


def _is_rounded(value: object) -> bool:
    return isinstance(value, float) and not value.is_integer() and Decimal(repr(value)) != _shown(value)


def _shown(value: float) -> Decimal:
    return Decimal(f"{value:.{_DIGITS}g}")


def _cell(value: object) -> str:
    """A cell as text. A workbook defines a number as a double, which keeps any decimal of 15 digits.

    >>> [_cell(value) for value in (0.1, 0.1 + 0.2, 7.0, 1.234, 1e-7, " tent ")]
    ['0.1', '0.3', '7', '1.2340', '0.0000001', 'tent']
    """
    if isinstance(value, bool) or not isinstance(value, int | float):
        return " ".join(str(value).split())
    if isinstance(value, int) or (value.is_integer() and abs(value) < 2**53):
        return str(int(value))
    if not abs(value) < 2**53:
        return _TOO_LONG
    words = f"{_shown(value):f}"
    return f"{words}0" if words[-4:-3] == "." else words  # 1.234 could pass for a thousand
