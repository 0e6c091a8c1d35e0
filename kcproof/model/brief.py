"""A `repr` that fits on a screen, however large the object."""

from collections.abc import Mapping
from dataclasses import fields
from itertools import islice
from typing import Any

from flint import fmpq

from kcproof.model.numbers import short_text, shorten

MAX_MEMBERS = 12
MAX_FIELD = 300


def brief_repr(record: Any) -> str:
    """A dataclass's usual `repr`, with the end of each long field left out. Use it as `__repr__`."""
    shown = (f"{field.name}={_brief(getattr(record, field.name))}" for field in fields(record) if field.repr)
    return f"{type(record).__name__}({', '.join(shown)})"


def _brief(value: object) -> str:
    if isinstance(value, fmpq) or type(value) is int:
        return short_text(value)
    if isinstance(value, Mapping):
        members = [f"{_brief(key)}: {_brief(value[key])}" for key in islice(value, MAX_MEMBERS)]
        return f"{{{_some(members, len(value))}}}"
    if type(value) is tuple and len(value) == 1:
        return f"({_brief(value[0])},)"
    if type(value) is tuple or type(value) is list:
        inside = _some([_brief(member) for member in value[:MAX_MEMBERS]], len(value))
        return f"[{inside}]" if isinstance(value, list) else f"({inside})"
    return shorten(repr(value), MAX_FIELD)


def _some(members: list[str], count: int) -> str:
    while len(members) > 1 and sum(map(len, members)) > MAX_FIELD:
        members.pop()
    return ", ".join(members if len(members) == count else [*members, f"… {count:,} in all"])
