"""Reading an instance from a file in any supported format, or from lists typed on a command line."""

import os
import re
from typing import Any

from flint import fmpq

from kcproof.formats.instances.given import Columns, InstanceOptions
from kcproof.formats.instances.json_file import parse_json
from kcproof.formats.instances.layouts import parse_layout, recognise_layout
from kcproof.formats.instances.program_file import parse_knapsack_program
from kcproof.formats.instances.sheet import find_header, parse_sheet
from kcproof.formats.models import parse_model
from kcproof.formats.output import PathLike
from kcproof.formats.table import parse_table
from kcproof.formats.text import Numbers, Text, decode, quote, read_bytes
from kcproof.formats.workbook import Sheet, is_workbook, read_sheets
from kcproof.model.docstrings import documented
from kcproof.model.errors import InputError
from kcproof.model.flags import Phrase, mention
from kcproof.model.instances import Facility, Instance
from kcproof.model.numbers import Number
from kcproof.model.words import joined

FORMATS = ("json", "csv", "pisinger", "plain", "kplib", "jooken", "ssfctp", "lp", "mps")


@documented
def read_instance(
    path: PathLike,
    *,
    format: str | None = None,
    instance: str | int | None = None,
    demand: Number | None = None,
    capacity: Number | None = None,
    problem: str | None = None,
    columns: Columns | None = None,
    last_row: str | None = None,
    sense: str | None = None,
    names: str | None = None,
) -> Instance:
    """Read a knapsack or a facility location instance exactly. A max-knapsack comes back complemented.

    A file that can be read in two ways is refused, unless the keywords settle it.

    Parameters
    ----------
    path
        The file. An .xlsx or .ods workbook is read like csv.
    format
        json, csv, pisinger, plain, kplib, jooken, ssfctp, lp or mps. By default the content tells.
    instance
        One of several in the file, or a workbook's sheet, by name or by position from 1.
    demand, capacity
        The demand, or the capacity of a max-knapsack. It replaces the one in the file.
    problem
        What a sheet states: `knapsack`, `max-knapsack` or `facility`.
    columns
        The roles of a sheet's headings, as in {"rent": "opening-cost", "tax": "unused"}.
    last_row
        Whether a sheet's last row is an `item` or a `summary`.

    Returns
    -------
    Knapsack or Facility
        The instance.

    Examples
    --------
    >>> from kcproof import read_instance
    >>> instance = read_instance("items.csv", demand=270)  # doctest: +SKIP
    """
    return read_instance_with_notes(
        path,
        format=format,
        instance=instance,
        demand=demand,
        capacity=capacity,
        problem=problem,
        columns=columns,
        last_row=last_row,
        sense=sense,
        names=names,
    )[0]


def read_instance_with_notes(path: PathLike, **options: Any) -> tuple[Instance, tuple[str, ...]]:
    """`read_instance`, with the remarks that a user should see."""
    return parse_instance(read_bytes(path), os.fspath(path), **options)


def parse_instance(
    data: bytes,
    name: str,
    *,
    format: str | None = None,
    instance: str | int | None = None,
    sense: str | None = None,
    names: str | None = None,
    **options: Any,
) -> tuple[Instance, tuple[str, ...]]:
    """`read_instance_with_notes` for the bytes of a file called `name`."""
    given = InstanceOptions.of(**options)
    wanted = None if instance is None else str(instance).strip()
    if format is not None and format.lower() not in FORMATS:
        raise InputError(f"{quote(format)} is not an instance format; choose from {', '.join(FORMATS)}")
    if is_workbook(data) and (format or "csv").lower() == "csv":
        return _from_workbook(read_sheets(data, name), name, wanted, given)
    text = decode(data, name)
    kind = _recognise(text, given) if format is None else format.lower()
    if wanted not in (None, "1") and kind != "pisinger":
        raise text.error(Phrase("holds a single instance, so {--instance} has nothing to pick; leave it out"))
    notes = list(text.notes)
    if kind not in ("lp", "mps") and (sense or names):
        raise text.error(Phrase("is no .lp or .mps file, so {--sense} and {--names} do not apply"))
    if kind == "json":
        return parse_json(text, given, notes), tuple(notes)
    if kind == "csv":
        return parse_sheet(parse_table(text), given, notes), tuple(notes)
    for role, limit in (("demand", given.demand), ("capacity", given.capacity)):
        if limit is not None:
            notes.append(f"The given {role} replaces the one that the file implies.")
    if kind in ("lp", "mps"):
        model = parse_model(text, kind, sense=sense, names=names)
        found: Instance = parse_knapsack_program(text, model, given, notes)
    else:
        found = parse_layout(text, kind, wanted, given, notes)
    _refuse_idle_options(text, found, given)
    return found, tuple(notes)


def _refuse_idle_options(text: Text, found: Instance, given: InstanceOptions) -> None:
    """A benchmark layout or a program states its own problem, and has neither headings nor a footer."""
    problem = (
        "facility" if isinstance(found, Facility) else "max-knapsack" if found.complemented else "knapsack"
    )
    if given.columns or given.last_row:
        raise text.error(Phrase("has no headings, so {--column} and {--last-row} do not apply"))
    if given.problem not in (None, problem):
        raise text.error(
            f"holds a {problem} instance, so " + mention("--problem", given.problem) + " does not apply"
        )
    if given.capacity is not None and problem != "max-knapsack":
        raise text.error(Phrase("only a max-knapsack has one capacity; give {--demand D}"))


def _from_workbook(
    sheets: list[Sheet], name: str, wanted: str | None, given: InstanceOptions
) -> tuple[Instance, tuple[str, ...]]:
    if not sheets:
        raise InputError(f"{name}: the workbook is empty")
    if wanted is None:
        chosen = [sheet for sheet in sheets if find_header(sheet.table, given)] or sheets[:1]
    else:
        chosen = [sheet for sheet in sheets if sheet.name.strip().lower() == wanted.lower()]
        chosen = chosen or [sheet for k, sheet in enumerate(sheets, 1) if str(k) == wanted]
    if len(chosen) != 1:
        cause = "several sheets hold items" if wanted is None else f"{quote(wanted)} does not pick one sheet"
        titles = joined(chosen or sheets, lambda sheet: quote(sheet.name), 6)
        raise InputError(f"{name}: {cause}; " + Phrase("give {--instance NAME}") + f" with one of {titles}")
    notes = list(chosen[0].table.text.notes)
    if len(sheets) > 1 and wanted is None:
        notes.append(f"The items are those of the sheet {quote(chosen[0].name)}.")
    return parse_sheet(chosen[0].table, given, notes), tuple(notes)


def parse_list(words: str, what: str) -> list[fmpq]:
    """The numbers in a typed list, separated by commas, semicolons or spaces.

    >>> parse_list("3, 0.5, 7/2", "--sizes")
    [3, 1/2, 7/2]
    """
    inner = words.strip().removeprefix("[").removesuffix("]").strip()
    separator = next((mark for mark in ";," if mark in inner), None)
    numbers, values = Numbers(), []
    for k, entry in enumerate(inner.removesuffix(separator or "").split(separator), 1):
        if separator == "," and k > 1 and re.fullmatch(r"0[0-9]{2}", entry):
            raise InputError(
                f"{what}: entry {k} is {quote(entry)}; write numbers without thousands separators"
            )
        try:
            values.append(numbers[entry])
        except InputError as error:
            raise InputError(f"{what}: entry {k}: {error if entry.strip() else 'it is empty'}") from None
    return values


def _recognise(text: Text, given: InstanceOptions) -> str:
    if re.match(r'\s*(\{|\[\s*[\[{"\d\]])', text.content):
        return "json"
    if text.extension in ("ine", "ext", "ieq", "poi"):
        raise text.error("is a polyhedron, not an instance; `kcproof lp` and `kcproof audit` read it")
    if text.extension in ("lp", "mps"):
        return text.extension
    if re.search(r'"(sizes?|weights?|capacit(y|ies)|items)"\s*:', text.content[:10_000]):
        return "json"
    if layout := recognise_layout(text):
        return layout
    headed = re.search("size|weight|capacit", text.content[:10_000], re.IGNORECASE)
    if text.extension in ("csv", "tsv") or headed or given.columns:
        return "csv"
    if text.extension == "json":
        return "json"
    raise text.error(
        Phrase(
            'is in no known instance format; write JSON such as {{"sizes": [3, 5, 7], "demand": 9}} '
            "or CSV with a 'size' column, or name the layout with {--format}"
        )
        + f" ({', '.join(FORMATS[2:-2])})"
    )
