"""Instances in JSON: a list for each amount, or a record for each item."""

import json
from collections.abc import Sequence
from difflib import get_close_matches

from flint import fmpq

from kcproof.formats.instances.given import InstanceOptions
from kcproof.formats.instances.headings import meaning
from kcproof.formats.instances.items import arrange, build, check_units
from kcproof.formats.instances.summaries import LabelledRow, count_items
from kcproof.formats.text import Numbers, Text, quote
from kcproof.model.errors import InputError
from kcproof.model.instances import Instance

_KEYS = {
    "a knapsack": ("sizes", "demand", "costs", "names"),
    "a max-knapsack": ("weights", "capacity", "values", "names"),
    "a facility instance": ("capacities", "demand", "opening_costs", "unit_costs", "names"),
}
_REMARKS = ("name", "id", "title", "description", "comment", "source")
_EXAMPLE = '{"sizes": [3, 5, 7], "demand": 9}'


def parse_json(text: Text, given: InstanceOptions, notes: list[str]) -> Instance:
    """The instance in a JSON object, in a list of records, or in a record on each line."""
    try:
        return _instance(_load(text), given, notes)
    except json.JSONDecodeError as error:
        found = text.content[error.pos : error.pos + 12].partition("\n")[0]
        place = f"at {quote(found)}, column {error.colno}" if found else "at the end of the line or file"
        raise text.error(f"not valid JSON {place}: {error.msg.removesuffix(' at')}", error.lineno) from None
    except RecursionError:
        raise text.error(f"is nested too deeply; an instance looks like {_EXAMPLE}") from None
    except InputError as error:
        raise text.error(error) from None


def _load(text: Text) -> object:
    # Numbers stay text, so that none passes through a float or meets the limit of int().
    decoder = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=_object)
    try:
        return decoder.decode(text.content)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data" or "\n" in text.content[: error.pos].strip():
            raise
    records, start = [], 0
    for line in text.lines:
        try:
            records += [decoder.decode(line)] if line.strip() else []
        except json.JSONDecodeError as error:
            raise json.JSONDecodeError(error.msg, text.content, start + error.pos) from None
        start += len(line) + 1
    return records


def _object(pairs: list[tuple[str, object]]) -> dict[str, object]:
    seen = set()
    for key, _ in pairs:
        if key.strip().lower() in seen:
            raise InputError(f"the key {quote(key)} occurs twice")
        seen.add(key.strip().lower())
    return {_word(key, "a key").strip(): value for key, value in pairs}


def _instance(document: object, given: InstanceOptions, notes: list[str]) -> Instance:
    fields = {"items": document} if _records(document) and isinstance(document, list) else document
    if not isinstance(fields, dict):
        raise InputError(f"an instance is a JSON object such as {_EXAMPLE}, or a list of records")
    if "claims" in fields or "subject" in fields:
        raise InputError("is a certificate, not an instance; `kcproof check` verifies it")
    columns, limits, by_records = _parts(fields, given)
    headings, numbers = list(columns), Numbers()
    if not any(meaning(key, given.columns).role in ("size", "capacity") for key in headings):
        raise InputError(f"the key 'sizes' is missing; an instance looks like {_EXAMPLE}")

    def number(value: object, what: str) -> fmpq:
        try:
            return numbers[_word(value, "a number")]
        except InputError as error:
            raise InputError(f"{what}: " + error.message) from None

    def vector(position: int) -> list[fmpq]:
        key = quote(headings[position])
        what = f"{key} of record {{}}" if by_records else f"entry {{}} of {key}"
        return [
            number(v, what.replace("{}", str(k), 1)) for k, v in enumerate(columns[headings[position]], 1)
        ]

    def texts(position: int) -> list[str]:
        return [value for value in columns[headings[position]] if isinstance(value, str)]

    layout = arrange(headings, texts, set(limits), given, notes)
    amounts = {role: vector(position) for role, position in layout.amounts.items()}
    own = set() if layout.limit is None else set(vector(layout.limit))
    for role, (key, value) in limits.items():
        if role != layout.limit_role:
            notes.append(f"The key {quote(key)} is not used: this problem has a {layout.limit_role}.")
            continue
        own.add(number(value, quote(key)))
        if given.demand is None and given.capacity is None:
            check_units(
                headings[next(iter(layout.amounts.values()))], layout.unit, key, meaning(key, {}).unit
            )
    if len(own) > 1:
        raise InputError(f"it gives more than one {layout.limit_role}")
    names = None if layout.names is None else _names(headings[layout.names], columns, by_records)
    if by_records or given.last_row:
        count = _count_items(list(amounts.values()), names, given, notes)
        amounts = {role: values[:count] for role, values in amounts.items()}
        names = names and names[:count]
    return build(layout.problem, amounts, names, next(iter(own), None), given, notes)


def _parts(
    fields: dict[str, object], given: InstanceOptions
) -> tuple[dict[str, list[object]], dict[str, tuple[str, object]], bool]:
    """The columns by heading; the key and value of each limit by role; and whether items are records."""
    columns: dict[str, list[object]] = {}
    limits: dict[str, tuple[str, object]] = {}
    tables = []
    for key, value in fields.items():
        role = meaning(key, given.columns).role
        if records := _records(value):
            tables.append(records)
        elif key.lower() in _REMARKS and isinstance(value, str):
            continue
        elif role is None:
            raise _unknown(key)
        elif value is None:
            continue
        elif role == "demand" or (
            role == "capacity" and key.lower() != "capacities" and isinstance(value, str)
        ):
            if limits.setdefault(role, (key, value))[0] != key:
                raise InputError(f"both {quote(limits[role][0])} and {quote(key)} give the {role}; keep one")
        elif isinstance(value, list):
            columns[key] = value
        elif role == "unused":
            columns[key] = []
        else:
            raise InputError(f"{quote(key)} must be a list, with one entry for each item")
    if len(tables) + bool(columns) > 1:
        raise InputError("give the items once: as one list of records, or as a list for each amount")
    if tables:
        keys = dict.fromkeys(key for record in tables[0] for key in record)
        if len(keys) > 1000:
            raise InputError("the records have over 1,000 different keys; each needs the same few")
        columns = {key: [record.get(key) for record in tables[0]] for key in keys}
    return columns, limits, bool(tables)


def _records(value: object) -> list[dict[str, object]]:
    """The records in a list of them, or in an object that holds each under its name."""
    entries = list(value.values()) if isinstance(value, dict) else value
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        return []
    return [{"name": name} | record for name, record in value.items()] if isinstance(value, dict) else entries


def _unknown(key: str) -> InputError:
    close = get_close_matches(key[:40].lower(), {key for keys in _KEYS.values() for key in keys}, 1)
    return InputError(
        f"unknown key {quote(key)}{f' (did you mean {close[0]!r}?)' if close else ''}; "
        + "; ".join(f"{problem} has {', '.join(keys)}" for problem, keys in _KEYS.items())
    )


def _names(key: str, columns: dict[str, list[object]], optional: bool) -> list[str]:
    return [
        "" if optional and name is None else _word(name, f"text in {quote(key)}") for name in columns[key]
    ]


def _count_items(
    amounts: Sequence[Sequence[fmpq]], names: Sequence[str] | None, given: InstanceOptions, notes: list[str]
) -> int:
    lengths = {len(column) for column in (*amounts, names or amounts[0])}
    if len(lengths) > 1:
        return max(lengths)  # the instance will say which list is short
    entries = [LabelledRow(k + 1, names[k] if names else "", row) for k, row in enumerate(zip(*amounts))]
    count = count_items(entries, given.last_row, lambda cause, k: InputError(f"record {k}: {cause}"))
    notes += [f"Record {entry.place} holds a summary and is skipped." for entry in entries[count:]]
    return count


def _word(value: object, expected: str) -> str:
    if not isinstance(value, str):
        found = "a list" if isinstance(value, list) else "an object" if isinstance(value, dict) else None
        raise InputError(
            f"expected {expected}, found {found or ('nothing' if value is None else json.dumps(value))}"
        )
    return value.encode(errors="replace").decode()  # JSON can spell half a surrogate pair; no file can
