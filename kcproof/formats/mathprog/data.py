"""MathProg's data section, in and out."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from kcproof.formats.mathprog.expressions import NameDeclaration
from kcproof.formats.mathprog.syntax import Data, Element, Infinite, Member, Place, element_text, entry_name
from kcproof.formats.mathprog.tokens import Tokens
from kcproof.model.numbers import decimal_text, exact_text

_ELEMENTS = ("name", "number", "string")

Slice = Sequence[Element | None]
"""The fixed places of a member, and None for each `*`."""


@dataclass
class GivenData:
    """What data sections give: `entries`, and for a parameter perhaps the value of all its other entries."""

    entries: Data = field(default_factory=dict)
    defaults: dict[str, Element] = field(default_factory=dict)
    places: dict[str, Place] = field(default_factory=dict)


class DataParser:
    """Reads data for the `declared` names into `given`."""

    def __init__(self, tokens: Tokens, declared: Mapping[str, NameDeclaration], given: GivenData) -> None:
        self.tokens, self.declared, self.given = tokens, declared, given

    def read(self) -> None:
        """All statements up to `end` or the end of the text."""
        tokens = self.tokens
        if tokens.accept("data"):
            tokens.expect(";")
        while tokens.peek().kind != "end" and not tokens.at("end"):
            if not tokens.at("set", "param"):
                raise tokens.unexpected("'set' or 'param' in the data section")
            is_set = tokens.take().word == "set"
            if is_set:
                self._set()
            elif tokens.at(":", "default"):
                self._columns()
            else:
                self._parameter()
            tokens.expect(";")

    def entry(self) -> tuple[str, Member]:
        """A text that is the name of a set or a parameter, perhaps with its subscripts."""
        name, declared = self._start("set", "param")
        places = self._slice("]", declared.subscripts) if self.tokens.at("[") else ()
        if self.tokens.peek().kind != "end":
            raise self.tokens.unexpected("the end of the name")
        return name, tuple(element for element in places if element is not None)

    def _start(self, *kinds: str) -> tuple[str, NameDeclaration]:
        place, kind = self.tokens.place(), " or ".join(kinds)
        name = self.tokens.whole_name(self.tokens.name(f"the name of a {kind}").word, self.declared)
        declared = self.declared.get(name)
        if declared is None or declared.kind not in kinds:
            raise place.error(f"the model has no {kind} named {name}")
        if declared.defined:
            raise place.error(f"the model computes {name} with :=, so it takes no data")
        if name in self.given.entries and kind == "param":
            raise place.error(f"{name} already has data, from {self.given.places[name]}")
        self.given.entries.setdefault(name, {})
        self.given.places[name] = place
        return name, declared

    def _at_element(self) -> bool:
        while self.tokens.accept(","):
            pass
        return self.tokens.peek().kind in _ELEMENTS

    def _element(self) -> Element:
        if not self._at_element():
            raise self.tokens.unexpected("a number or a name")
        token = self.tokens.take()
        return self.tokens.number(token) if token.kind == "number" else token.word

    def _slice(self, closing: str, length: int) -> Slice:
        place = self.tokens.place(self.tokens.take())
        places: list[Element | None] = []
        while not places or self.tokens.accept(","):
            places.append(None if self.tokens.accept("*") else self._element())
        self.tokens.expect(closing)
        if len(places) != length:
            raise place.error(f"this has {len(places)} places, but {length} are needed")
        return places

    def _filled(self, pattern: Slice) -> Member:
        return tuple(self._element() if fixed is None else fixed for fixed in pattern)

    def _accept_transposition(self) -> bool:
        tokens = self.tokens
        found = tokens.at("(") and tokens.at("tr", skip=1) and tokens.at(")", skip=2)
        return found and all(tokens.accept(word) for word in ("(", "tr", ")"))

    def _table(self, pattern: Slice, transposed: bool) -> Iterator[Member]:
        """The member that each cell stands for. The caller reads the cell."""
        if pattern.count(None) != 2:
            raise self.tokens.place().error(
                f"a table fills 2 places, but {pattern.count(None)} are open here"
            )
        self.tokens.accept(":")
        columns = []
        while self._at_element():
            columns.append(self._element())
        self.tokens.expect(":=")
        while self._at_element():
            row = self._element()
            for column in columns:
                pair = iter((column, row) if transposed else (row, column))
                yield tuple(next(pair) if fixed is None else fixed for fixed in pattern)

    def _set(self) -> None:
        tokens, place = self.tokens, self.tokens.place()
        name, declared = self._start("set")
        subscripts = self._slice("]", declared.subscripts) if tokens.at("[") else []
        at = tuple(element for element in subscripts if element is not None)
        if len(at) != declared.subscripts:
            raise place.error(f"{name} needs {declared.subscripts} subscripts")
        members = self._new_set(name, at, place)
        pattern: Slice = [None] * declared.dimension
        transposed, seen = False, set[Member]()

        def add(member: Member, place: Place) -> None:
            if member in seen:
                raise place.error(f"{name} already has the member {', '.join(map(element_text, member))}")
            seen.add(member)
            members.append(member)

        while not tokens.at(";"):
            place = tokens.place()
            if tokens.accept(",", ":=", "="):
                continue
            if (turned := self._accept_transposition()) or tokens.at(":"):
                transposed |= turned
                for member in self._table(pattern, transposed):
                    if not tokens.at("+", "-"):
                        raise tokens.unexpected("+ or - in the table of a set")
                    if tokens.take().word == "+":
                        add(member, place)
            elif tokens.at("("):
                pattern, transposed = self._slice(")", declared.dimension), False
                if None not in pattern:
                    add(self._filled(pattern), place)
                    pattern = [None] * declared.dimension
            else:
                add(self._filled(pattern), place)

    def _new_set(self, name: str, at: Member, place: Place) -> list[Member]:
        if at in self.given.entries[name]:
            raise place.error(f"{entry_name(name, at)} already has data")
        members = self.given.entries[name][at] = list[Member]()
        return members

    def _read_value(self, name: str, at: Member, *, may_be_absent: bool) -> None:
        self._at_element()
        if may_be_absent and self.tokens.accept("."):
            return
        place = self.tokens.place()
        if at in self.given.entries[name]:
            raise place.error(f"{entry_name(name, at)} already has a value")
        self.given.entries[name][at] = self._typed(name, self._element(), place)

    def _typed(self, name: str, value: Element, place: Place) -> Element:
        if not isinstance(value, str) or self.declared[name].type == "symbolic":
            return value
        if value not in ("Infinity", "+Infinity", "-Infinity"):
            raise place.error(f"{name} needs a number, but this is {element_text(value)}")
        return Infinite(value.lstrip("+"))

    def _parameter(self) -> None:
        tokens = self.tokens
        name, declared = self._start("param")
        if tokens.accept("default"):
            place = tokens.place()
            self.given.defaults[name] = self._typed(name, self._element(), place)
        pattern: Slice = [None] * declared.subscripts
        transposed = False
        while not tokens.at(";"):
            if tokens.accept(",", ":=", "="):
                continue
            if (turned := self._accept_transposition()) or tokens.at(":"):
                transposed |= turned
                for at in self._table(pattern, transposed):
                    self._read_value(name, at, may_be_absent=True)
            elif tokens.at("["):
                pattern, transposed = self._slice("]", declared.subscripts), False
            else:
                self._read_value(name, self._filled(pattern), may_be_absent=declared.type != "symbolic")

    def _columns(self) -> None:
        """`param : SET : p q :=`, with a line of subscripts and values for each member."""
        tokens, place = self.tokens, self.tokens.place()
        default = self._element() if tokens.accept("default") else None
        tokens.expect(":")
        members, counts = None, set()
        if tokens.at(":", skip=1):
            name, declared = self._start("set")
            if declared.subscripts:
                raise place.error(f"{name} is an indexed set, so this table cannot give its members")
            members = self._new_set(name, (), place)
            counts.add(declared.dimension)
            tokens.take()
        names: list[str] = []
        while self._at_element() or not names:
            name, declared = self._start("param")
            names.append(name)
            counts.add(declared.subscripts)
            if default is not None:
                self.given.defaults[name] = self._typed(name, default, place)
        tokens.expect(":=")
        if len(counts) > 1 or 0 in counts:
            raise place.error("the columns of this table need the same number of subscripts, at least one")
        while self._at_element():
            at = self._filled([None] * max(counts))
            if members is not None:
                members.append(at)
            for name in names:
                self._read_value(name, at, may_be_absent=True)
        if members and len(set(members)) < len(members):
            raise place.error("two lines of this table have the same subscripts")


def data_text(data: Data) -> str:
    """A data section. A number with no finite decimal is written `1/3`, which glpsol does not read.

    >>> from flint import fmpq
    >>> print(data_text({"I": {(): [(1,), (2,)]}, "d": {(1,): fmpq(3, 2), (2,): 0}}), end="")
    data;
    set I := 1 2;
    param d := [1] 1.5  [2] 0;
    end;
    """
    return "".join(f"{line}\n" for line in ("data;", *data_statements(data), "end;"))


def data_statements(data: Data) -> Iterator[str]:
    """The statements of `data_text`."""
    for name, entries in data.items():
        if any(isinstance(value, list) for value in entries.values()):
            for at, members in entries.items():
                words = (_joined(member, "()" if len(member) > 1 else "") for member in members)
                yield f"set {name}{_joined(at, '[]')} := {' '.join(words)};"
        elif entries:
            pairs = (f"{_joined(at, '[]')} {data_word(value)}".lstrip() for at, value in entries.items())
            yield f"param {name} := {'  '.join(pairs)};"


def _joined(member: Member, brackets: str) -> str:
    return brackets[:1] + ",".join(map(data_word, member)) + brackets[1:] if member else ""


def data_word(element: Element) -> str:
    """An element as a data section writes it."""
    return element_text(element) if isinstance(element, str) else decimal_text(element) or exact_text(element)
