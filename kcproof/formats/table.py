"""CSV and TSV as spreadsheets save them: delimiters, titles, totals and local ways of writing numbers."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING

from flint import fmpq

from kcproof.formats.text import MAX_BYTES, Numbers, Text, quote
from kcproof.model.errors import InputError
from kcproof.model.numbers import ZERO, short_text

if TYPE_CHECKING:
    from _csv import Reader

_DELIMITERS = "\t;|,"  # by precedence: a comma may also be a decimal mark
_SAMPLE = 200
_DECORATION = re.compile(r"""^'|^="|"$|(?:(?<!\s)\s+)?[$€£¥]\s*""")
_NUMBER = re.compile(r"[+−-]?[.,]?[0-9][0-9.,'’ \xa0\u202f\u2009]*(?:[eE][+-]?[0-9]+|/ ?[0-9]+)?")
_TOTAL = re.compile(
    r"(grand |sub-? ?)?(totals?|sum|summe|gesamt|somme|suma|totale|totaal|σ)\s*:?", re.IGNORECASE
)
_ROUNDED = re.compile(r"[0-9][.,][0-9]+E\+[1-9][0-9]")


def _notation(point: str, group: str) -> re.Pattern[str]:
    whole = (
        rf"[0-9]*|[1-9][0-9]{{0,2}}(?P<group>[{group}'’ \xa0\u202f\u2009])[0-9]{{3}}(?:(?P=group)[0-9]{{3}})*"
    )
    return re.compile(rf"(?P<whole>[+−-]?(?:{whole}))(?P<rest>[{point}][0-9]*)?(?P<power>[eE][+-]?[0-9]+)?")


_NOTATIONS = {".": _notation(".", ","), ",": _notation(",", ".")}


@dataclass(frozen=True, slots=True)
class TableRow:
    """The trimmed cells of a row, without the empty ones at its end, and the line on which it starts."""

    line: int
    cells: tuple[str, ...]

    def cell(self, column: int) -> str:
        """The cell in a column counted from 0; empty past the end of the row."""
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def words(self) -> str:
        """The first cell that holds words and not a number; empty if there is none."""
        return next((cell for cell in self.cells if cell and not is_number(cell)), "")

    @property
    def is_total(self) -> bool:
        """Whether the row's first words say "Total" or the like."""
        return _TOTAL.fullmatch(self.words) is not None


@dataclass(frozen=True)
class SheetTable:
    """The rows of a sheet, without blank rows and the empty columns on its left.

    `comments` are the lines that start with `#` and a space, cut into cells after that mark.
    A workbook's `delimiter` is empty.
    """

    text: Text
    delimiter: str
    rows: tuple[TableRow, ...]
    comments: tuple[TableRow, ...] = ()

    def numbers(
        self, rows: Sequence[TableRow], columns: Sequence[int], notes: list[str] | None = None
    ) -> list[list[fmpq]]:
        """The given cells as exact numbers, row by row. Remarks for the user are added to `notes`.

        The cells decide together whether the decimal mark is a point or a comma. If they leave it
        open and it matters, as with `1,234`, that is an error.
        """
        places: dict[str, tuple[int, int]] = {}
        for row in rows:
            for column in columns:
                places.setdefault(row.cell(column), (row.line, column + 1))
        remarks = [] if notes is None else notes
        mark = self._decimal_mark(places, remarks)
        numbers, values = Numbers(), {}
        for cell, (line, column) in places.items():
            if not cell:
                raise self.text.error(
                    f"column {column} is empty or missing; every row needs a number there", line
                )
            try:
                values[cell] = numbers[_plain(cell, mark) or _bare(cell)]
            except InputError as error:
                raise self.text.error(f"column {column}: " + error.message, line) from None
        if rounded := next(filter(_ROUNDED.fullmatch, places), None):
            remarks.append(
                f"Line {places[rounded][0]}: {quote(rounded)} is read as written; "
                "a spreadsheet may have rounded a longer number to that."
            )
        return [[values[row.cell(column)] for column in columns] for row in rows]

    def without_total(
        self, rows: Sequence[TableRow], columns: Sequence[int], notes: list[str]
    ) -> Sequence[TableRow]:
        """`rows` without a last row of totals, which must be labelled so and hold the sums of its columns."""
        for row in rows[:-1]:
            if row.is_total:
                raise self.text.error(
                    "a row of totals stands among the data; delete it or rename it", row.line
                )
        if len(rows) < 2 or not rows[-1].is_total:
            return rows
        summed = [column for column in columns if is_number(rows[-1].cell(column))]
        *values, totals = self.numbers(rows, summed)
        for k, column in enumerate(summed):
            if (total := sum((row[k] for row in values), ZERO)) != totals[k]:
                raise self.text.error(
                    f"this looks like a row of totals, but column {column + 1} adds up to "
                    f"{short_text(total)}, "
                    f"not {short_text(totals[k])}; delete the row, or rename it if it is data",
                    rows[-1].line,
                )
        notes.append(f"Line {rows[-1].line} holds totals and is skipped.")
        return rows[:-1]

    def _decimal_mark(self, places: dict[str, tuple[int, int]], notes: list[str]) -> str:
        needs: dict[str, str] = {}
        doubtful = []
        for cell in places:
            if ("." in cell or "," in cell) and is_number(cell):
                fitting = [mark for mark in ".," if _plain(cell, mark)]
                if len(fitting) == 2:
                    doubtful.append(cell)
                elif fitting:
                    needs.setdefault(fitting[0], cell)
        if len(needs) == 2:
            raise self.text.error(
                f"{quote(needs[','])} has a decimal comma, but {quote(needs['.'])} on line "
                f"{places[needs['.']][0]} has a decimal point; write all numbers one way",
                places[needs[","]][0],
            )
        if needs or not doubtful:
            return next(iter(needs), ".")
        cell = next((cell for cell in doubtful if "," in cell), doubtful[0])
        if "," in cell or self.delimiter in (";", ""):
            whole, decimal = sorted((_plain(cell, mark) or "" for mark in ".,"), key=len)
            raise self.text.error(
                f"{quote(cell)} may mean {whole} or {decimal}; save the sheet without thousands "
                "separators, or with more or fewer than three decimals",
                places[cell][0],
            )
        if self.delimiter != ",":
            notes.append(f"The point in numbers such as {quote(cell)} is read as a decimal point.")
        return "."


def is_number(cell: str) -> bool:
    """Whether a cell looks like a number in any local notation.

    >>> [is_number(cell) for cell in ("1.234,5", "-3/4", "$12", "x1", "")]
    [True, True, True, False, False]
    """
    return (cell.isascii() and cell.isdigit()) or _NUMBER.fullmatch(_bare(cell)) is not None


def parse_table(text: Text) -> SheetTable:
    """The sheet in a text. The delimiter is that of a `sep=` line, or the one that sets numbers apart."""
    csv.field_size_limit(max(csv.field_size_limit(), MAX_BYTES))  # a number may have any length
    lines = list(text.lines)
    if declared := re.fullmatch(r'"?sep=([^"\w])"?[,;\t ]*', lines[0], re.IGNORECASE):
        lines[0], delimiter = "", declared[1]
    else:
        delimiter = _delimiter(lines)
    rows = list(_rows(text, lines, delimiter))
    if not rows:
        raise text.error("the table is empty")
    margin = min(next(k for k, cell in enumerate(row.cells) if cell) for row in rows)
    comments = (
        TableRow(k, tuple(map(str.strip, next(_split([line.lstrip("# ")], delimiter))))[margin:])
        for k, line in enumerate(lines, 1)
        if _is_comment(line)
    )
    return SheetTable(
        text, delimiter, tuple(TableRow(row.line, row.cells[margin:]) for row in rows), tuple(comments)
    )


def _split(lines: Iterable[str], delimiter: str) -> "Reader":
    spaced = (line.strip() if delimiter == " " else line for line in lines)
    return csv.reader((line + "\n" for line in spaced), delimiter=delimiter, skipinitialspace=True)


def _delimiter(lines: list[str]) -> str:
    sample = list(islice((line for line in lines if line.strip() and not _is_comment(line)), _SAMPLE))

    def widths(delimiter: str) -> list[int]:
        return [len(cells) for cells in _split(sample, delimiter) if any(is_number(c.strip()) for c in cells)]

    scores = {delimiter: sum(width > 1 for width in widths(delimiter)) for delimiter in _DELIMITERS}
    best = max(scores, key=scores.__getitem__)
    if scores[best]:
        return best
    if min(widths(" "), default=0) > 1:
        return " "
    return next((delimiter for delimiter in _DELIMITERS if sample and delimiter in sample[-1]), ",")


def _is_comment(line: str) -> bool:
    """`#` also heads a column of item numbers, and starts names such as `#1` and errors such as `#N/A`."""
    return re.match(r"#+ +[^\s,;|]|#+\s*$", line) is not None


def _rows(text: Text, lines: list[str], delimiter: str) -> Iterator[TableRow]:
    # The added line is a row of its own unless an open quotation mark has swallowed the rest of the file.
    reader = _split([*("" if _is_comment(line) else line for line in lines), ""], delimiter)
    start = 1
    for raw in reader:
        if raw and reader.line_num > len(lines):
            raise text.error("a quotation mark is never closed", start)
        cells = [cell.replace("\xa0", " ").strip() for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield TableRow(start, tuple(cells))
        start = reader.line_num + 1


def _bare(cell: str) -> str:
    """A cell without a currency sign, or the marks with which a spreadsheet keeps a number as text."""
    return cell if cell.isdigit() else _DECORATION.sub("", cell)


def _plain(cell: str, mark: str) -> str | None:
    """The decimal in a cell, written with a point and no grouping, if `mark` can be its decimal mark."""
    found = _NOTATIONS[mark].fullmatch(_bare(cell))
    if not found:
        return None
    whole = found["whole"].replace(found["group"], "") if found["group"] else found["whole"]
    return whole + (found["rest"] or "").replace(",", ".") + (found["power"] or "")
