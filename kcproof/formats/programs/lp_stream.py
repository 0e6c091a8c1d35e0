"""Reading a large LP file in one pass, without holding its rows, if it is laid out as kcproof writes one.

Only that layout is understood: plain names, every word set apart by spaces, every variable in the objective,
and one bound on a line. At anything else the stream stops with `OtherLayout`, and the caller uses the full
reader. So where both read a file, they must read the same program.
"""

import gzip
import re
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import TypeAlias

from kcproof.formats.output import PathLike
from kcproof.formats.programs.names import is_plain_lp_name
from kcproof.formats.programs.writers import writer_of
from kcproof.formats.text import Text

Number: TypeAlias = int | Fraction
Terms: TypeAlias = dict[int, Number]

_NUMBER = re.compile(r"-?[0-9]{1,4000}(\.[0-9]{1,300})?")
_RELATIONS = ("<=", ">=", "=")
_MOST_NUMBERS = 100_000  # that are remembered by their spelling


class OtherLayout(Exception):
    """Raised if the file is not laid out as kcproof writes it, or is damaged."""


@dataclass
class LpStream:
    """An LP file as a stream. Exhaust `rows()` once; it fills the fields, `names` before the first row."""

    path: PathLike
    names: list[str] = field(default_factory=list)
    objective: Terms = field(default_factory=dict)
    maximize: bool = False
    bounds: dict[int, tuple[Number | None, Number | None]] = field(default_factory=dict)  # but for x ≥ 0
    integers: set[int] = field(default_factory=set)
    _positions: dict[str, int] = field(default_factory=dict)
    _numbers: dict[str, Number] = field(default_factory=dict)

    def rows(self) -> Iterator[tuple[Terms, Number | None, Number | None]]:
        """The nonzeros of each constraint by position, and its lower and upper sides. Raises OtherLayout."""
        opener = gzip.open if Path(self.path).suffix.lower() == ".gz" else open
        try:
            with opener(self.path, "rt", encoding="ascii") as file:
                lines = map(_printable, file)
                self._read_opening(lines)
                self._read_objective(lines)
                yield from self._read_rest(lines)
        except (OSError, EOFError, UnicodeError, zlib.error, LookupError, StopIteration) as error:
            raise OtherLayout from error  # a LookupError is an unknown name, or a line that ends early

    def _read_opening(self, lines: Iterator[str]) -> None:
        """Comments, which must not name a writer that means something of its own; and then the sense."""
        opening = ""
        while (line := next(lines)).startswith("\\"):
            opening += line
        _require(line in ("Minimize\n", "Maximize\n"))
        _require(writer_of(Text("", f"{opening}{line}obj:")) is None)
        self.maximize = line == "Maximize\n"

    def _read_objective(self, lines: Iterator[str]) -> None:
        label, *words = next(lines).split() or [""]
        _require(label == "obj:")
        words = _signed(words)
        while True:
            for name, value in self._terms(words):
                _require(name not in self._positions and is_plain_lp_name(name))
                if value:
                    self.objective[len(self.names)] = value
                self._positions[name] = len(self.names)
                self.names.append(name)
            if (line := next(lines)) == "Subject To\n":
                return
            words = line.split()

    def _read_rest(self, lines: Iterator[str]) -> Iterator[tuple[Terms, Number | None, Number | None]]:
        line = next(lines, "")
        while line.startswith(" "):
            yield self._row(line, lines)
            line = next(lines, "")
        if line == "Bounds\n":
            while (line := next(lines, "")).startswith(" "):
                self._read_bound(line.split())
        if line == "Integer\n":
            while (line := next(lines, "")).startswith(" "):
                self.integers.add(self._positions[line.strip()])
        _require(line == "End\n" and next(lines, None) is None)

    def _row(self, line: str, lines: Iterator[str]) -> tuple[Terms, Number | None, Number | None]:
        words = line.split()
        _require(words[0].endswith(":") and is_plain_lp_name(words[0][:-1]))
        words = _signed(words[1:])
        while words[-2] not in _RELATIONS:
            more = next(lines).split()
            _require(more[0] in ("+", "-"))
            words += more
        relation, side = words[-2], self._number(words[-1])
        terms = self._terms(words[:-2])
        row = {self._positions[name]: value for name, value in terms}
        _require(0 < len(row) == len(terms))
        if not all(row.values()):
            row = {j: value for j, value in row.items() if value}
        return row, None if relation == "<=" else side, None if relation == ">=" else side

    def _terms(self, words: list[str]) -> list[tuple[str, Number]]:
        """Each term is a sign, perhaps a number, and a name."""
        terms: list[tuple[str, Number]] = []
        at = 0
        while at < len(words):
            sign, word = words[at], words[at + 1]
            value: Number = 1
            if word[0].isdigit():
                value, word = self._number(word), words[at + 2]
                at += 1
            if sign == "-":
                value = -value
            elif sign != "+":
                raise OtherLayout
            terms.append((word, value))
            at += 2
        return terms

    def _read_bound(self, words: list[str]) -> None:
        sides: tuple[Number | None, Number | None]
        match words:
            case [name, "free"]:
                sides = None, None
            case [name, "=", value]:
                sides = self._number(value), self._number(value)
            case [lower, "<=", name, "<=", upper]:
                least = None if lower == "-inf" else self._number(lower)
                sides = least, None if upper == "+inf" else self._number(upper)
            case _:
                raise OtherLayout
        _require(self._positions[name] not in self.bounds)
        self.bounds[self._positions[name]] = sides

    def _number(self, word: str) -> Number:
        number = self._numbers.get(word)
        if number is None:
            _require(_NUMBER.fullmatch(word) is not None)
            number = Fraction(word) if "." in word else int(word)
            if len(self._numbers) < _MOST_NUMBERS:
                self._numbers[word] = number
        return number


def _printable(line: str) -> str:
    """`split` takes some control characters for spaces, and the full reader refuses them."""
    _require(line.removesuffix("\n").isprintable())
    return line


def _signed(words: list[str]) -> list[str]:
    """A sum, with the sign that its first term may leave out."""
    return words if words[0] == "-" else ["+", *words]


def _require(condition: bool) -> None:
    if not condition:
        raise OtherLayout
