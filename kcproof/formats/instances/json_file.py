"""Instances in JSON."""

import json
from difflib import get_close_matches

from flint import fmpq

from kcproof.formats.text import Numbers, Text, quote
from kcproof.model.errors import InputError
from kcproof.model.instances import Facility, Instance, Knapsack

_KNAPSACK = ("sizes", "demand", "costs", "names")
_FACILITY = ("capacities", "demand", "opening_costs", "unit_costs", "names")
_EXAMPLE = '{"sizes": [3, 5, 7], "demand": 9}'


def parse_json(text: Text, demand: fmpq | None, notes: list[str]) -> Instance:
    """The instance in a JSON object; `demand` replaces its own."""
    try:  # numbers stay text, so that none passes through a float or meets the limit of int()
        fields = json.loads(
            text.content, parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=_object
        )
        return _instance(fields, demand, notes)
    except json.JSONDecodeError as error:
        found = text.content[error.pos : error.pos + 12].partition("\n")[0]
        place = f"at {quote(found)}, column {error.colno}" if found else "at the end of the line or file"
        raise text.error(f"not valid JSON {place}: {error.msg.removesuffix(' at')}", error.lineno) from None
    except RecursionError:
        raise text.error(f"is nested too deeply; an instance looks like {_EXAMPLE}") from None
    except InputError as error:
        raise text.error(error) from None


def _object(pairs: list[tuple[str, object]]) -> dict[str, object]:
    fields: dict[str, object] = {}
    for key, value in pairs:
        if (name := key.strip().lower()) in fields:
            raise InputError(f"the key {quote(key)} occurs twice")
        fields[name] = value
    return fields


def _instance(fields: object, demand: fmpq | None, notes: list[str]) -> Instance:
    if not isinstance(fields, dict):
        raise InputError(f"an instance is a JSON object such as {_EXAMPLE}")
    if "claims" in fields or "subject" in fields:
        raise InputError("is a certificate, not an instance; `kcproof check` verifies it")
    keys = _FACILITY if "capacities" in fields and "sizes" not in fields else _KNAPSACK
    for key in fields:
        if key not in keys:
            close = get_close_matches(key[:40], keys, 1)
            raise InputError(
                f"unknown key {quote(key)}{f' (did you mean {close[0]!r}?)' if close else ''}; "
                f"a knapsack has {', '.join(_KNAPSACK)}; a facility instance has {', '.join(_FACILITY)}"
            )
    numbers = Numbers()

    def number(value: object, what: str) -> fmpq:
        try:
            return numbers[_word(value, "a number")]
        except InputError as error:
            raise InputError(f"{what}: {error}") from None

    def entries(key: str) -> list[object] | None:
        if not isinstance(value := fields.get(key), list | None):
            raise InputError(f"{key!r} must be a list, with one entry for each item")
        return value

    def vector(key: str) -> list[fmpq] | None:
        values = entries(key)
        return (
            None if values is None else [number(v, f"entry {k} of {key!r}") for k, v in enumerate(values, 1)]
        )

    sizes = vector(keys[0])
    if sizes is None:
        raise InputError(f"the key {keys[0]!r} is missing; an instance looks like {_EXAMPLE}")
    own = None if fields.get("demand") is None else number(fields["demand"], "'demand'")
    if demand is None:
        if own is None:
            raise InputError("the key 'demand' is missing; add it, or give --demand")
        demand = own
    elif own is not None and own != demand:
        notes.append("The given demand replaces the one in the file.")
    listed = entries("names")
    names = None if listed is None else [_word(name, "text in 'names'") for name in listed]
    if keys is _FACILITY:
        return Facility(sizes, demand, vector("opening_costs"), vector("unit_costs"), names=names)
    return Knapsack(sizes, demand, vector("costs"), names=names)


def _word(value: object, expected: str) -> str:
    if not isinstance(value, str):
        found = "a list" if isinstance(value, list) else "an object" if isinstance(value, dict) else None
        raise InputError(f"expected {expected}, found {found or json.dumps(value)}")
    return value.encode(
        errors="replace"
    ).decode()  # JSON can spell half a surrogate pair; no file can hold one
