"""The sections of an MPS file that hold ordered sets and general constraints: a heading, then its lines."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from flint import fmpq

from kcproof.formats.programs.logic import FUNCTIONS, FileLogic, refuse_function
from kcproof.formats.text import Numbers, quote
from kcproof.model.errors import InputError


@dataclass
class LogicEntries:
    """A constraint of this `kind`, whose heading is on `line`. Each of its `entries` has its line too."""

    kind: str
    name: str
    line: int
    entries: list[tuple[int, list[str]]] = field(default_factory=list)


class LogicSections:
    """Collects the lines of those sections, and then reads them. `line` is the current one, for messages."""

    def __init__(self, columns: Mapping[str, int], numbers: Numbers) -> None:
        self._columns, self._numbers = columns, numbers
        self.listed: list[LogicEntries] = []
        self.line = 0

    def add(self, fields: list[str], number: int, line: str, *, sets: bool) -> None:
        """A line of SOS or SETS, or else of GENCONS. If a column is called S1 or MAX, indentation decides."""
        word, kinds = fields[0].upper(), ("S1", "S2") if sets else FUNCTIONS
        is_indented = line[:3].isspace()
        is_open = bool(self.listed) and self.listed[-1].kind in kinds
        is_member = is_open and (fields[0] in self._columns or fields[0] == self.listed[-1].name)
        if word in kinds and not (is_member and is_indented):
            names = fields[2:3] if fields[1:2] == ["SOS"] and len(fields) > 2 else fields[1:2]
            self.listed.append(LogicEntries(word, "".join(names), number))
        elif not sets and not is_indented and word.isalpha() and not is_member:
            raise refuse_function(fields[0])
        elif is_open:
            self.listed[-1].entries.append((number, fields))
        else:
            raise InputError(f"expected {' or '.join(kinds)} and a name, found {quote(' '.join(fields))}")

    def _column(self, name: str) -> int:
        if name not in self._columns:
            raise InputError(f"the column {quote(name)} is not declared in COLUMNS")
        return self._columns[name]

    def read(self, logic: FileLogic) -> None:
        for group in self.listed:
            if group.kind in ("S1", "S2"):
                self._ordered_set(group, logic)
            else:
                self._function(group, logic)

    def _ordered_set(self, group: LogicEntries, logic: FileLogic) -> None:
        members: list[tuple[int, fmpq | None]] = []
        for number, written in group.entries:
            self.line = number
            starts_with_set = len(written) == 3 or (len(written) == 2 and written[0] not in self._columns)
            fields = written[1:] if starts_with_set and written[0] == group.name else written
            if len(fields) == 1 and fields[0] not in self._columns:
                fields = fields[0].rsplit(":", 1)
            if len(fields) > 2:
                raise InputError(f"expected a member and its weight, found {quote(' '.join(written))}")
            members.append((self._column(fields[0]), self._numbers[fields[1]] if fields[1:] else None))
        self.line = group.line
        logic.ordered_set(group.name, int(group.kind[1]), members)

    def _function(self, group: LogicEntries, logic: FileLogic) -> None:
        """The first line has the result, or for PWL x and y. A later one has an operand, or a point."""
        width = 2 if group.kind == "PWL" else 1
        variables: list[int] = []
        numbers: list[fmpq] = []
        for number, fields in group.entries:
            self.line = number
            if len(fields) != width:
                raise InputError(f"a line of {group.kind} has {'two words' if width == 2 else 'one word'}")
            is_number = fields[0] not in self._columns and fields[0][0] in "+-.0123456789"
            if variables and (width == 2 or is_number):
                numbers += (self._numbers[word] for word in fields)
            else:
                variables += map(self._column, fields)
        self.line = group.line
        if not variables:
            raise InputError(f"this {group.kind} has no variable")
        if width == 2:
            logic.piecewise(group.name, variables[0], variables[1], list(zip(numbers[::2], numbers[1::2])))
        else:
            logic.function(group.name, group.kind, variables[0], variables[1:], numbers, group.line)
