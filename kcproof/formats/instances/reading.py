"""Reading an instance from a file in any supported format, or from lists typed on a command line."""

import re

from flint import fmpq

from kcproof.formats.instances.json_file import parse_json
from kcproof.formats.instances.layouts import parse_layout, recognise_layout
from kcproof.formats.instances.program_file import parse_knapsack_program
from kcproof.formats.instances.sheet import parse_sheet
from kcproof.formats.output import PathLike
from kcproof.formats.text import Numbers, Text, quote, read_text
from kcproof.model.errors import InputError
from kcproof.model.instances import Instance
from kcproof.model.numbers import Number, rational

FORMATS = ("json", "csv", "pisinger", "plain", "kplib", "jooken", "ssfctp", "lp", "mps")


def read_instance(
    path: PathLike,
    *,
    format: str | None = None,
    instance: str | int | None = None,
    demand: Number | None = None,
) -> Instance:
    """The knapsack or facility location instance in a file, read exactly.

    The format is recognised by content unless `format` names one of json, csv, pisinger, plain, kplib,
    jooken, ssfctp, lp and mps. `instance` picks one of several in a file, by name or by position from 1;
    without it the first is taken. `demand` supplies the demand or replaces the file's. A max-knapsack
    comes back complemented.
    """
    return read_instance_with_notes(path, format=format, instance=instance, demand=demand)[0]


def read_instance_with_notes(
    path: PathLike,
    *,
    format: str | None = None,
    instance: str | int | None = None,
    demand: Number | None = None,
) -> tuple[Instance, tuple[str, ...]]:
    """`read_instance`, with the remarks that a user should see."""
    return parse_instance(read_text(path), format=format, instance=instance, demand=demand)


def parse_instance(
    text: Text, *, format: str | None = None, instance: str | int | None = None, demand: Number | None = None
) -> tuple[Instance, tuple[str, ...]]:
    """`read_instance_with_notes` for a decoded text."""
    try:
        given = None if demand is None else rational(demand)
    except InputError as error:
        raise InputError(f"the demand: {error}") from None
    kind = _recognise(text) if format is None else format.lower()
    if kind not in FORMATS:
        raise InputError(f"{quote(kind)} is not an instance format; choose from {', '.join(FORMATS)}")
    wanted = None if instance is None else str(instance).strip()
    if wanted not in (None, "1") and kind != "pisinger":
        raise text.error("holds a single instance, so --instance has nothing to pick; leave it out")
    notes = list(text.notes)
    if kind == "json":
        found = parse_json(text, given, notes)
    elif kind == "csv":
        found = parse_sheet(text, given, notes)
    elif kind in ("lp", "mps"):
        found = parse_knapsack_program(text, kind, given, notes)
    else:
        found = parse_layout(text, kind, wanted, given, notes)
    return found, tuple(notes)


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


def _recognise(text: Text) -> str:
    if re.match(r'\s*(\{|\[\s*[\[{"\d\]])', text.content):
        return "json"
    if text.extension in ("ine", "ext", "ieq", "poi"):
        raise text.error("is a polyhedron, not an instance; `kcproof lp` and `kcproof audit` read it")
    if text.extension in ("lp", "mps"):
        return text.extension
    if re.search(r'"(sizes|capacities)"\s*:', text.content[:10_000]):
        return "json"
    if layout := recognise_layout(text):
        return layout
    if text.extension in ("csv", "tsv") or re.search(
        "size|weight|capacit", text.content[:10_000], re.IGNORECASE
    ):
        return "csv"
    if text.extension == "json":
        return "json"
    raise text.error(
        'is in no known instance format; write JSON such as {"sizes": [3, 5, 7], "demand": 9} or CSV with a '
        f"'size' column, or name the layout with --format ({', '.join(FORMATS[2:-2])})"
    )
