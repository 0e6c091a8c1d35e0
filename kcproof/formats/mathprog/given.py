"""Data that a caller gives as Python values, such as `{"I": [1, 2], "d[1]": 3}` or `{"d": {1: 3}}`."""

from collections.abc import Iterable, Mapping
from typing import Any

from kcproof.formats.mathprog.data import DataParser, GivenData
from kcproof.formats.mathprog.expressions import NameDeclaration
from kcproof.formats.mathprog.syntax import Data, Element, Member, Place, entry_name
from kcproof.formats.mathprog.tokens import Tokens
from kcproof.formats.text import Text, quote
from kcproof.model.errors import InputError
from kcproof.model.numbers import plain, rational


def by_entry(data: Data) -> dict[str, Any]:
    """Data by the name of each entry. A member with one place is shown as that element."""
    return {
        entry_name(name, at): [m[0] if len(m) == 1 else m for m in value]
        if isinstance(value, list)
        else value
        for name, entries in data.items()
        for at, value in entries.items()
    }


def add_values(values: Mapping[str, Any], declared: Mapping[str, NameDeclaration], given: GivenData) -> None:
    """The inverse of `by_entry`. An indexed name may also have a dict from its subscripts."""
    for key, value in values.items():
        text = Text(f"the data for {quote(str(key))}", str(key))
        name, at = DataParser(Tokens(text, data=True), declared, GivenData()).entry()
        what, entries = declared[name], given.entries.setdefault(name, {})
        given.places[name] = Place(text, 0)
        pairs = [(_member(k), v) for k, v in value.items()] if isinstance(value, Mapping) else [(at, value)]
        for at, entry in pairs:
            if len(at) != what.subscripts or at in entries:
                raise text.error(f"give each entry of {name} once, with {what.subscripts} subscripts")
            try:
                entries[at] = _members(entry, what.dimension) if what.kind == "set" else _value(entry, what)
            except InputError as error:
                raise text.error(error) from None


def _element(given: Any) -> Element:
    return given if isinstance(given, str) else plain(rational(given))


def _value(given: Any, what: NameDeclaration) -> Element:
    return _element(given) if what.type == "symbolic" else plain(rational(given))


def _member(given: Any) -> Member:
    return tuple(map(_element, given if isinstance(given, tuple | list) else (given,)))


def _members(given: Any, dimension: int) -> list[Member]:
    members = (
        list(map(_member, given)) if isinstance(given, Iterable) and not isinstance(given, str) else None
    )
    if (
        members is None
        or any(len(member) != dimension for member in members)
        or len({*members}) < len(members)
    ):
        raise InputError(f"give a list of different members, each with {dimension} places")
    return members
