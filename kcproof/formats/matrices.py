"""Matrices of exact numbers: Matrix Market, and CSV as a grid or as a list of entries."""

import csv
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from flint import fmpq

from kcproof.formats.output import PathLike, atomic_text
from kcproof.formats.table import SheetTable, TableRow, is_number, parse_table
from kcproof.formats.text import Numbers, Text, quote, read_text
from kcproof.model.errors import InputError, LimitError
from kcproof.model.numbers import ONE

MAX_SIDE = 2_000_000

_COUNT = re.compile(r"[0-9]{1,18}")
_ROLES = {
    "row": ("row", "rows", "i"),
    "leaf": ("leaf", "factor", "k"),
    "column": ("column", "col", "columns", "cols", "j"),
    "value": ("value", "val", "values", "entry", "data"),
}


@dataclass(frozen=True)
class Matrix:
    """The nonzero `entries` by (row, column) from 0, of a matrix called `name`.

    A CSV list of entries does not state its shape. It has `labels` for its rows and for its columns,
    in order of appearance, and `arrange` puts them in their places. Its header may say that its rows
    (`leaf_axis` 0) or its columns (1) are leaves.
    """

    name: str
    shape: tuple[int, int]
    entries: Mapping[tuple[int, int], fmpq]
    labels: tuple[tuple[str, ...], tuple[str, ...]] | None = None
    notes: tuple[str, ...] = ()
    leaf_axis: int | None = None

    def arrange(self, rows: Sequence[str], columns: Sequence[str]) -> "Matrix":
        """This matrix with the given rows and columns. Labels are their names, or their numbers from 1."""
        shape = len(rows), len(columns)
        if self.labels is None:
            return self
        down = self._places(self.labels[0], rows, "row")
        across = self._places(self.labels[1], columns, "column")
        return Matrix(self.name, shape, {(down[i], across[j]): v for (i, j), v in self.entries.items()})

    def _places(self, labels: Sequence[str], names: Sequence[str], what: str) -> list[int]:
        named = {name: k for k, name in enumerate(names)}
        if all(label in named for label in labels) and len(named) == len(names):
            return [named[label] for label in labels]
        numbered = {str(k + 1): k for k in range(len(names))}
        if stray := [label for label in labels if label not in numbered]:
            label = next((label for label in stray if label not in named), stray[0])
            like = f", or all by name, as in {quote(names[0])}" if names and names[0] != "1" else ""
            raise InputError(
                f"{self.name}: there is no {what} {quote(label)}; "
                f"give them by number from 1 to {len(names):,}{like}"
            )
        return [numbered[label] for label in labels]


def read_matrix(path: PathLike) -> Matrix:
    """The matrix in a Matrix Market or CSV file, which is recognised by its content."""
    return parse_matrix(read_text(path))


def parse_matrix(text: Text) -> Matrix:
    """Like `read_matrix`, for a file already decoded."""
    if text.content.lstrip()[:14].lower() == "%%matrixmarket":
        return _market(text)
    if text.extension in ("mtx", "mm"):
        raise text.error("a Matrix Market file starts with `%%MatrixMarket matrix coordinate real general`")
    table = parse_table(text)
    for k, row in enumerate(islice(table.rows, 20)):
        if columns := _entry_columns(row):
            leaves = [row.cell(column).lower() in _ROLES["leaf"] for column in columns[:2]]
            matrix = _entries(table, table.rows[k + 1 :], columns)
            return replace(matrix, leaf_axis=leaves.index(True) if any(leaves) else None)
    return _grid(table)


def write_entries(path: PathLike, header: Sequence[str], entries: Iterable[tuple[int, int, fmpq]]) -> None:
    """A CSV list of entries, with rows and columns numbered from 1."""
    with atomic_text(path) as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(header)
        writer.writerows((i + 1, j + 1, str(value)) for i, j, value in entries)


def _entry_columns(header: TableRow) -> list[int] | None:
    """Where a header such as `row,leaf,value` puts the first index, the second and the value."""
    cells = [cell.lower() for cell in header.cells]
    found = [[k for k, cell in enumerate(cells) if cell in words] for words in _ROLES.values()]
    places = [k for role in found for k in role]
    return places if len(places) == 3 and len(found[-1]) == 1 and max(map(len, found)) == 1 else None


def _entries(table: SheetTable, rows: Sequence[TableRow], columns: list[int]) -> Matrix:
    notes = list(table.text.notes)
    rows = table.without_total(rows, columns[2:], notes)
    down: dict[str, int] = {}
    across: dict[str, int] = {}
    entries: dict[tuple[int, int], fmpq] = {}
    for row, (value,) in zip(rows, table.numbers(rows, columns[2:], notes)):
        first, second = _label(row.cell(columns[0])), _label(row.cell(columns[1]))
        if not first or not second:
            raise table.text.error("an entry needs a row, a column and a value", row.line)
        place = down.setdefault(first, len(down)), across.setdefault(second, len(across))
        if place in entries:
            raise table.text.error(f"the entry ({quote(first)}, {quote(second)}) is given twice", row.line)
        entries[place] = value
    nonzeros = {place: value for place, value in entries.items() if value}
    return Matrix(
        table.text.name, (len(down), len(across)), nonzeros, (tuple(down), tuple(across)), tuple(notes)
    )


def _label(cell: str) -> str:
    """A label without the marks by which a spreadsheet keeps 0101 as text, or decimals that it adds."""
    found = re.fullmatch(r"""(?:'|=")?([0-9]+)(?:"|[.,]0{1,2})?""", cell)
    return found[1] if found else cell


def _grid(table: SheetTable) -> Matrix:
    rows, notes = table.rows, list(table.text.notes)
    # A title or a header has no number, or else an empty corner, as pandas writes it.
    start = next((k for k, row in enumerate(rows) if any(map(is_number, row.cells))), None)
    if start is None:
        raise table.text.error("holds no numbers")
    first, following = rows[start], rows[start + 1 : start + 2]
    corner = bool(following) and not first.cell(0) and bool(following[0].cell(0))
    if corner and first.cells[1:] not in _countings(len(first.cells) - 1):
        raise table.text.error(
            "column 1 is empty; write 0 for a zero, or name the columns with words", first.line
        )
    header = rows[start + corner - 1] if start + corner else None
    rows = rows[start + corner :]
    width = max(len(row.cells) for row in rows)
    unnamed = header is not None and not header.cell(0) and len(header.cells) == width
    labelled = width > 1 and (unnamed or not any(is_number(row.cell(0)) for row in rows))
    rows = tuple(table.without_total(rows, range(labelled, width), notes))
    if header:
        notes.append(f"{table.text.name}: what stands above line {rows[0].line} is skipped.")
    if labelled:
        notes.append(f"{table.text.name}: the first column holds labels and is skipped.")
    values = table.numbers(rows, range(labelled, width), notes)
    entries = {(i, j): value for i, line in enumerate(values) for j, value in enumerate(line) if value}
    return Matrix(table.text.name, (len(rows), width - labelled), entries, notes=tuple(notes))


def _countings(length: int) -> list[tuple[str, ...]]:
    return [tuple(str(k + start) for k in range(length)) for start in (0, 1)]


def _market(text: Text) -> Matrix:
    lines = [(k, line.split()) for k, line in enumerate(text.lines, 1) if line.strip()]
    kind = re.fullmatch(
        r"matrix (coordinate|array) (real|double|integer|rational|pattern) "
        r"(general|symmetric|skew-symmetric)",
        " ".join(lines[0][1][1:]).lower(),
    )
    if not kind or kind.group(1, 2) == ("array", "pattern"):
        raise text.error("expected `%%MatrixMarket matrix coordinate real general`, or the like", lines[0][0])
    lines = [(k, words) for k, words in lines if not words[0].startswith("%")]
    listed, mirror = kind[1] == "coordinate", {"general": 0, "symmetric": 1, "skew-symmetric": -1}[kind[3]]
    if not lines or len(lines[0][1]) != 2 + listed or not all(map(_COUNT.fullmatch, lines[0][1])):
        wanted = "rows, columns and entries" if listed else "rows and columns"
        raise text.error(f"expected the numbers of {wanted}", lines[0][0] if lines else None)
    m, n, *declared = map(int, lines[0][1])
    if max(m, n) > MAX_SIDE:
        raise LimitError(f"{text.name}: is {m:,} × {n:,}; a matrix may have {MAX_SIDE:,} rows and columns")
    if mirror and m != n:
        raise text.error(f"a {kind[3]} matrix must be square", lines[0][0])
    count = declared[0] if listed else n * (n + mirror) // 2 if mirror else m * n
    if count != len(lines) - 1:
        raise text.error(f"promises {count:,} entries but holds {len(lines) - 1:,}", lines[0][0])
    by_column = ((i, j) for j in range(n) for i in range(j + (mirror < 0) if mirror else 0, m))
    numbers, entries, valued = Numbers(), dict[tuple[int, int], fmpq](), kind[2] != "pattern"
    for line, words in lines[1:]:
        if len(words) != 2 * listed + valued:
            raise text.error(f"expected {2 * listed + valued} fields, found {len(words)}", line)
        if listed and not all(_COUNT.fullmatch(w) and 1 <= int(w) <= side for w, side in zip(words, (m, n))):
            raise text.error(f"the position {quote(' '.join(words[:2]))} is not in 1…{m} by 1…{n}", line)
        i, j = (int(words[0]) - 1, int(words[1]) - 1) if listed else next(by_column)
        if (i, j) in entries:
            raise text.error(f"the entry ({i + 1}, {j + 1}) is given twice", line)
        try:
            entries[i, j] = numbers[words[-1]] if valued else ONE
        except InputError as error:
            raise text.error(error, line) from None
        if mirror and i != j:
            entries[j, i] = mirror * entries[i, j]
    return Matrix(text.name, (m, n), {place: v for place, v in entries.items() if v}, notes=text.notes)
