"""The syntax tree of a family, which is the JSON of docs/format/family.md, and the values that it denotes."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from kcproof.formats.text import Text
from kcproof.model.errors import InputError
from kcproof.model.flags import with_flags
from kcproof.model.numbers import Exact, exact_text, plain, rational

Tree: TypeAlias = Any
"""An expression, a domain or a statement, as JSON."""

Element: TypeAlias = Exact | str
"""A number or a string. A whole number is always an `int`."""

Member: TypeAlias = tuple[Element, ...]
"""A member of a set, or the subscripts of an entry."""

Data: TypeAlias = dict[str, dict[Member, Any]]
"""For each name and subscripts, a parameter's element or the list of a set's members."""

_PLAIN_TEXT = re.compile(r"[A-Za-z_][A-Za-z0-9_+.-]*")


class Infinite(str):
    """The value `Infinity` or `-Infinity`. It can be compared, and can stand for a missing bound."""


@dataclass(frozen=True, slots=True)
class Place:
    """A position in a file."""

    text: Text
    offset: int

    @property
    def line(self) -> int:
        return self.text.content.count("\n", 0, self.offset) + 1

    def __str__(self) -> str:
        column = self.offset - self.text.content.rfind("\n", 0, self.offset)
        return f"{self.text.name}, line {self.line}, column {column}"

    def error(self, cause: str) -> InputError:
        """The error to raise for this position."""
        return InputError(f"{self}: " + with_flags(cause))


class PlacedExpression(list[Any]):
    """An expression that remembers where it was written, so that an error in its value can say so."""

    place: Place


class PlacedStatement(dict[str, Any]):
    """A statement that remembers where it was written."""

    place: Place


def node(place: Place, *parts: Tree) -> PlacedExpression:
    """The expression `[*parts]`, written at `place`."""
    made = PlacedExpression(parts)
    made.place = place
    return made


def located(tree: Tree, cause: object) -> str:
    """`cause`, after the place of `tree` if it came from a file."""
    place = f"{tree.place}: " if isinstance(tree, PlacedExpression | PlacedStatement) else ""
    return place + with_flags(cause)


def as_json(tree: Tree) -> Tree:
    """A copy made of plain lists and dicts."""
    if isinstance(tree, list | tuple):
        return [as_json(part) for part in tree]
    return {key: as_json(part) for key, part in tree.items()} if isinstance(tree, dict) else tree


def expressions_in(tree: Tree) -> Iterator[list[Any]]:
    """Every expression in a tree that has an operator, outer ones first."""
    match tree:
        case dict():
            parts: Iterable[Tree] = tree.values()
        case [str(operator), *parts] if operator.lstrip("-")[:1] not in "0123456789":  # else a list of values
            yield tree
        case [*parts]:
            pass
        case _:
            return
    for part in parts:
        yield from expressions_in(part)


def names_in(tree: Tree, kinds: Sequence[str] = ("set", "param")) -> set[str]:
    """The sets and parameters, or the things of other `kinds`, that a tree mentions."""
    return {part[1] for part in expressions_in(tree) if part[0] in kinds}


def joined_by(op: str, parts: Iterable[Tree], empty: Tree) -> Tree:
    """`[op, *parts]` if there are several parts; else the only one, or `empty`."""
    listed = list(parts)
    return [op, *listed] if len(listed) > 1 else listed[0] if listed else empty


def dimension_of(members: Tree, declarations: Mapping[str, Tree]) -> int:
    """The number of places in each member of a set."""
    match members:
        case ["set", name, *_]:
            return int(declarations[name]["dimension"])
        case ["cross", left, right]:
            return dimension_of(left, declarations) + dimension_of(right, declarations)
        case ["list", member, *_] | ["setof", _, member]:
            return len(member)
        case ["domain", domain]:
            return len(subscript_names(domain, declarations))
        case ["range" | "list", *_]:
            return 1
    # It combines two sets, of which one may be `{}`. That fits any dimension.
    return dimension_of(members[-2] if members[-1] == ["list"] else members[-1], declarations)


def subscript_names(domain: Tree | None, declarations: Mapping[str, Tree]) -> list[str | None]:
    """The index of each subscript of a domain, or None where a set is given without indices."""
    names: list[str | None] = []
    for entry in domain["entries"] if domain else ():
        if "slots" in entry:
            names += [slot[1] for slot in entry["slots"] if slot[0] == "new"]
        else:
            names += [None] * dimension_of(entry["set"], declarations)
    return names


def element_tree(element: Element) -> Tree:
    """The expression that denotes an element."""
    return ["text", element] if isinstance(element, str) else exact_text(element)


def tree_element(tree: Tree) -> Element:
    """The inverse of `element_tree`."""
    return plain(rational(tree)) if isinstance(tree, str) else str(tree[1])


def element_text(element: Element) -> str:
    """An element as glpsol writes it.

    >>> print(*map(element_text, [3, "depot", "New York", "3"]))
    3 depot 'New York' '3'
    """
    if not isinstance(element, str):
        return exact_text(element)
    return element if _PLAIN_TEXT.fullmatch(element) else "'" + element.replace("'", "''") + "'"


def entry_name(name: str, subscripts: Member) -> str:
    """The name of one entry, such as `x[1,depot]`."""
    return f"{name}[{','.join(map(element_text, subscripts))}]" if subscripts else name


def encode_data(data: Data) -> dict[str, Any]:
    """Data as a certificate holds them."""

    def entry(at: Member, value: Any) -> dict[str, Any]:
        subscripts = [element_tree(element) for element in at]
        if isinstance(value, list):
            return {"at": subscripts, "members": [[element_tree(e) for e in member] for member in value]}
        return {"at": subscripts, "value": element_tree(value)}

    return {name: [entry(at, value) for at, value in entries.items()] for name, entries in data.items()}


def decode_data(encoded: Mapping[str, Any]) -> Data:
    """The inverse of `encode_data`."""

    def value(entry: Mapping[str, Any]) -> Any:
        if "members" in entry:
            return [tuple(map(tree_element, member)) for member in entry["members"]]
        return tree_element(entry["value"])

    return {
        name: {tuple(map(tree_element, entry["at"])): value(entry) for entry in entries}
        for name, entries in encoded.items()
    }
