"""The values of sets and parameters, and how their entries are named."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction

from ..budget import length, spend
from ..reading import Node, quote
from .grammar import read_text
from .syntax import IndexedModel, Parameter

Element = Fraction | str
Member = tuple[Element, ...]  # of a set; also the subscripts of an entry
Datum = Element | tuple[Member, ...]  # one entry of a parameter, or of a set
Data = Mapping[str, Mapping[Member, Datum]]

PLAIN_STRING = re.compile(r"[A-Za-z_][A-Za-z0-9_+.\-]*")


def read_data(node: Node, models: Sequence[IndexedModel], known: Data) -> Data:
    """Entries of sets and parameters that have no definition, and that are not `known` already."""
    inputs = {name: declaration for model in models for name, declaration in model.inputs.items()}
    data: dict[str, dict[Member, Datum]] = {}
    for name in node.typed(dict, "an object"):
        node.require(name in inputs and name not in known, f"{quote(name)} takes no data here")
        declaration = inputs[name]
        data[name] = {}
        for entry in node[name].items():
            at = read_member(entry["at"], declaration.over.dimension)
            entry.require(at not in data[name], "this entry is given twice")
            if isinstance(declaration, Parameter):
                data[name][at] = read_element(entry.only("at", "value")["value"])
            else:
                listed = entry.only("at", "members")["members"].items()
                members = tuple(read_member(member, declaration.dimension) for member in listed)
                entry.require(len(set(members)) == len(members), "a member is given twice")
                data[name][at] = members
    return data


def read_member(node: Node, dimension: int) -> Member:
    return tuple(map(read_element, node.items(dimension)))


def read_element(node: Node) -> Element:
    return read_text(node) if type(node.value) is list else node.number()


def number_text(number: Fraction) -> str:
    """A number with all its digits: `7` or `-3/4`."""
    spend(length(number) ** 2)
    top, bottom = Decimal(number.numerator), Decimal(number.denominator)
    return str(top) if number.denominator == 1 else f"{top}/{bottom}"


def quoted(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def element_text(element: Element) -> str:
    """An element as text. A string that could be taken for anything else is quoted, so texts differ."""
    if isinstance(element, Fraction):
        return number_text(element)
    spend(len(element) // 16)
    return element if PLAIN_STRING.fullmatch(element) else quoted(element)


def entry_name(name: str, at: Member) -> str:
    """The name of an entry, such as `x[1,depot]`; or `x`, if it has no subscripts."""
    spend(len(name) // 16)
    return f"{name}[{','.join(map(element_text, at))}]" if at else name
