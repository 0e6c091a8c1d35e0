"""The cells of a workbook that hold an error, or a formula that was never computed.

The library that reads workbooks gives both as empty cells, so a row of them would vanish.
"""

import posixpath
import re
from collections.abc import Iterator
from itertools import product
from typing import TypeAlias
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

Cells: TypeAlias = dict[tuple[int, int], str]
"""The text that stands for each cell, by its row and column from 0."""

NEVER_COMPUTED = "#formula never computed"
_ERROR = "#ERROR!"

_XLSX_SUSPECT = re.compile(rb"""<(?:\w+:)?f[\s/>]|\bt\s*=\s*["']e["']""")
_ODS_SUSPECT = re.compile(rb""":formula\s*=|["']error["']""")
_REFERENCE = re.compile(r"([A-Za-z]{1,7})([0-9]{1,12})")


def valueless_cells(archive: ZipFile) -> dict[str, Cells]:
    """The valueless cells, by the name of the sheet. The caller has checked that no sheet is too large."""
    if "xl/workbook.xml" in archive.namelist():
        return dict(_xlsx_sheets(archive))
    content = archive.read("content.xml")
    if not _ODS_SUSPECT.search(content):
        return {}
    tables = fromstring(content).iterfind(".//{*}spreadsheet/{*}table")
    return {_attribute(table, "name"): _ods_cells(table) for table in tables}


def column_number(letters: bytes) -> int:
    """1 for A, and 27 for AA."""
    return sum((letter - 64) * 26**k for k, letter in enumerate(reversed(letters.upper())))


def _values(element: Element, name: str) -> list[str]:
    """The values of the attributes with this name, in any namespace."""
    return [value for key, value in element.items() if key.rpartition("}")[2] == name]


def _attribute(element: Element, name: str) -> str:
    return next(iter(_values(element, name)), "")


def _xlsx_sheets(archive: ZipFile) -> Iterator[tuple[str, Cells]]:
    members = {name.lower(): name for name in archive.namelist()}
    workbook = fromstring(archive.read("xl/workbook.xml"))
    links = fromstring(archive.read(members.get("xl/_rels/workbook.xml.rels", "")))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    stale = any(part.get("fullCalcOnLoad") in ("1", "true") for part in workbook.iterfind("{*}calcPr"))
    for sheet in workbook.iterfind("{*}sheets/{*}sheet"):
        target = targets.get(_attribute(sheet, "id"), "").lstrip("/").removeprefix("xl/")
        member = members.get(posixpath.normpath(f"xl/{target}").lower())
        if member and _XLSX_SUSPECT.search(content := archive.read(member)):
            yield sheet.get("name", ""), _xlsx_cells(fromstring(content), stale=stale)


def _xlsx_cells(sheet: Element, *, stale: bool) -> Cells:
    """A `stale` workbook asks to be computed when it is opened. XlsxWriter then saves 0 for each formula."""
    cells, i = {}, 0
    for row in sheet.iterfind("{*}sheetData/{*}row"):
        i, j = int(row.get("r", i + 1)), 0
        for cell in row.iterfind("{*}c"):
            place = _REFERENCE.fullmatch(cell.get("r", ""))
            i, j = (int(place[2]), column_number(place[1].encode())) if place else (i, j + 1)
            kind, value = cell.get("t"), cell.findtext("{*}v")
            if kind == "e":
                cells[i - 1, j - 1] = value or _ERROR
            elif cell.find("{*}f") is not None and kind != "inlineStr":
                empty_text = kind == "str" and value == ""
                if (not value and not empty_text) or (stale and value == "0"):
                    cells[i - 1, j - 1] = NEVER_COMPUTED
    return cells


def _ods_cells(table: Element) -> Cells:
    cells: Cells = {}
    i = 0
    for row in table.iterfind(".//{*}table-row"):
        height, j = int(_attribute(row, "number-rows-repeated") or 1), 0
        for cell in row:
            width = int(_attribute(cell, "number-columns-repeated") or 1)
            if text := _ods_text(cell):
                cells |= dict.fromkeys(product(range(i, i + height), range(j, j + width)), text)
            j += width
        i += height
    return cells


def _ods_text(cell: Element) -> str | None:
    """None for a cell that has a value, or is empty. An empty result is saved as an empty paragraph."""
    kinds, shown = _values(cell, "value-type"), "".join(cell.itertext()).strip()
    if "error" in kinds:
        return shown or _ERROR
    if not _attribute(cell, "formula"):
        return None
    if shown.startswith(("#", "Err:")) and shown.strip("#"):  # older programs save an error as the number 0
        return shown
    return None if kinds or (len(cell) and not shown) else NEVER_COMPUTED
