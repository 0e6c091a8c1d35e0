"""Reading MPS, free or fixed."""

import re
from collections.abc import Callable

from flint import fmpq

from kcproof.formats.model_file import ModelFile, Remarks, is_infinity, read_limit
from kcproof.formats.programs.logic import FileLogic
from kcproof.formats.programs.mps_logic import LogicEntries, LogicSections
from kcproof.formats.programs.writers import writer_of
from kcproof.formats.text import Numbers, Text, quote
from kcproof.model.errors import InputError
from kcproof.model.flags import Phrase
from kcproof.model.linear import Constraint, LinearProgram, Variable
from kcproof.model.numbers import ONE, ZERO

_REFUSED = {
    "QSECTION": "quadratic terms",
    "QMATRIX": "quadratic terms",
    "QUADOBJ": "quadratic terms",
    "QCMATRIX": "quadratic constraints",
    "CSECTION": "conic constraints",
    "PWLOBJ": "piecewise linear objectives",
    "SCENARIOS": "scenarios",
}
_WITH_VALUE = {"LO": -1, "LI": -1, "UP": 1, "UI": 1, "FX": 0, "SC": 1, "SI": 1}
_GROUPED = ("SOS", "SETS", "GENCONS")  # sections in which a line of data may be one word
_WITHOUT_VALUE = ("FR", "MI", "PL", "BV")
_SENSES = {
    "MIN": False,
    "MINIMIZE": False,
    "MINIMISE": False,
    "MAX": True,
    "MAXIMIZE": True,
    "MAXIMISE": True,
}
_WITHOUT_SENSE = {"GLPK": "GLPK writes", "CBC": "CBC and python-mip write"}
_PULP_3_NUMBER = re.compile(r"-?[0-9]\.[0-9]{5,12}e(\+[0-9]{2,3}|-0[0-9])")
_PULP_4_NUMBER = re.compile(r"-?[0-9]\.[0-9]{12}e([0-9]+|-[1-9])")
_FIXED = re.compile(r" (..) (.{8})  (.{8})  (.{12})   (.{8})  (.{12})(?: {11}.{0,8})? *")


def parse_mps(text: Text, *, sense_given: bool = False) -> ModelFile:
    """The program in an MPS file. If free fields fail, fixed ones are tried, whose names may hold spaces.

    A file that leaves the objective's sense in doubt is refused, unless the caller will set it.
    """
    failures = []
    for split in (str.split, _fixed_fields):
        reader = _MpsReader(text, split, sense_given)
        try:
            return reader.read()
        except InputError as error:
            failures.append((reader.line, str(error)))
            if reader.section == "ENDATA":  # the fields were right
                raise text.error(error, reader.line) from None
    line, cause = max(failures, key=lambda failure: failure[0])
    raise text.error(cause, line)


def _fixed_fields(line: str) -> list[str]:
    if found := _FIXED.fullmatch(line.ljust(61)):
        return [field for field in map(str.strip, found.groups()) if field]
    return line.split()


def _is_numeric(word: str) -> bool:
    return is_infinity(word) or re.match(r"[-+−]?\.?[0-9]", word) is not None


class _FortranNumbers(Numbers):
    def parse(self, word: str) -> fmpq:
        return super().parse(
            re.sub(r"(?<=[0-9.])[dD](?=[+-]?[0-9]+$)", "e", word) if "D" in word.upper() else word
        )


class _MpsReader:
    """One pass over the lines; each section has a method that takes the fields of a data line."""

    def __init__(self, text: Text, split: Callable[[str], list[str]], sense_given: bool) -> None:
        self.text, self.split, self.sense_given = text, split, sense_given
        self.line = 0
        self.numbers, self.remarks = _FortranNumbers(), Remarks(text)
        self.section, self.name = "", ""
        self.maximize: bool | None = None
        self.sense_comment: int | None = None
        self.writer = writer_of(text)
        self.objective: str | None = None
        self.kinds: dict[str, str] = {}
        self.rows: dict[str, dict[int, fmpq]] = {}
        self.columns: dict[str, int] = {}
        self.folded: dict[str, str] | None = None  # the names of COLUMNS, by their lower case
        self.in_markers = False
        self.marked: dict[int, int] = {}  # integer columns between markers, with their lines
        self.integer: set[int] = set()
        self.sets: dict[str, str] = {}
        self.rhs: dict[str, fmpq | None] = {}
        self.ranges: dict[str, tuple[fmpq | None, bool]] = {}  # the width, and whether it is negative
        self.lower: dict[int, fmpq | None] = {}
        self.upper: dict[int, fmpq | None] = {}
        self.bound_lines: dict[int, int] = {}
        self.logic, self.groups = FileLogic(self.remarks), LogicSections(self.columns, self.numbers)
        self.in_set: LogicEntries | None = None  # between the markers of an ordered set
        self.indicators: list[tuple[int, str, int, fmpq]] = []  # a line, a row, a column and its value
        self.sections: dict[str, Callable[[list[str]], None]] = {
            "NAME": self._outside,
            "OBJSENSE": self._sense,
            "OBJSENS": self._sense,
            "OBJNAME": self._objective_name,
            "ROWS": self._row,
            "LAZYCONS": self._row,
            "USERCUTS": self._user_cut,
            "COLUMNS": self._entries,
            "RHS": self._right_side,
            "RANGES": self._range,
            "BOUNDS": self._bound,
            **dict.fromkeys(_GROUPED, self._grouped),
            "INDICATORS": self._indicator,
            "ENDATA": self._outside,
        }

    def read(self) -> ModelFile:
        for number, line in enumerate(self.text.lines, 1):
            self.line = number
            words = line.split()
            if not words or line[0] == "*" or words[0] == "*":
                if re.match(r"\*SENSE: *Max", line):
                    self.sense_comment = self.line
            elif self._is_data(line, words) or not self._header(line, words):
                fields = words if self.split is str.split else self.split(line)
                if "$" in line or "*" in line:
                    fields = self._without_comment(fields)
                self.sections.get(self.section, self._outside)(fields)
            elif self.section == "ENDATA":
                model = self._program()
                self._after_end()
                return self.remarks.result(model)
        raise InputError("the file ends without ENDATA, so it may be cut short")

    def _is_data(self, line: str, words: list[str]) -> bool:
        """Whether a line is plainly no heading of a section."""
        is_member = self.section in _GROUPED and (
            words[0] in self.columns or words[0].upper() not in self.sections
        )
        return line[0] in " \t" and (len(words) > 1 or is_member) and bool(self.rows)

    def _after_end(self) -> None:
        """Solvers stop at ENDATA, and MIPLIB keeps advice there. More of a model is refused."""
        rest = [
            (k, line) for k, line in enumerate(self.text.lines[self.line :], self.line + 1) if line.strip()
        ]
        rest = [(k, line) for k, line in rest if line[0] != "*"]
        for number, line in rest:
            self.line = number
            word = line.split()[0].upper()
            if word in _REFUSED:
                raise InputError(f"{_REFUSED[word]} are not supported ({word}); only linear models are read")
            if word in ("ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "OBJSENSE", "INDICATORS", *_GROUPED):
                raise InputError(
                    f"the section {word} follows ENDATA; move ENDATA, or keep one model in a file"
                )
        if rest:
            self.remarks.add("{} and all that follows ENDATA is left out.", rest[0][0], rest[0][1].strip())

    def _header(self, line: str, words: list[str]) -> bool:
        word, rest = words[0].upper(), words[1:]
        if word == "LAZYCONS" and rest in (["1"], ["2"], ["3"]):  # Gurobi adds how lazy they are
            rest = []
        if word in _REFUSED and not line[0].isspace():
            raise InputError(f"{_REFUSED[word]} are not supported ({word}); only linear models are read")
        if word == "NAME" and not self.rows:
            self.name = " ".join(rest)
        elif word in ("OBJSENSE", "OBJSENS", "OBJNAME") and len(rest) == 1:
            self.sections[word](rest)
        elif word not in self.sections or (rest and rest[0][0] not in "$*"):
            if not rest and not self.section.startswith("OBJ"):
                raise InputError(f"{quote(words[0])} is neither a section of MPS nor a whole line of data")
            return False
        elif word == "LAZYCONS":
            self.remarks.add("lazy constraints are read as ordinary constraints.", self.line)
        self.section = word
        return True

    def _without_comment(self, fields: list[str]) -> list[str]:
        for k, word in enumerate(fields):
            if k >= 2 and word[0] in "$*" and word not in self.rows and word not in self.columns:
                return fields[:k]
        return fields

    def _outside(self, fields: list[str]) -> None:
        raise InputError(f"{quote(' '.join(fields))} stands before ROWS; a comment starts with *")

    def _sense(self, fields: list[str]) -> None:
        if len(fields) != 1 or fields[0].upper() not in _SENSES or self.maximize is not None:
            raise InputError(f"OBJSENSE takes one MIN or MAX, not {quote(' '.join(fields))}")
        self.maximize = _SENSES[fields[0].upper()]

    def _objective_name(self, fields: list[str]) -> None:
        if len(fields) != 1 or self.objective is not None:
            raise InputError("OBJNAME takes one name, and must come before ROWS")
        self.objective = fields[0]

    def _row(self, fields: list[str]) -> None:
        if len(fields) != 2 or fields[0].upper() not in ("N", "L", "G", "E"):
            raise InputError(
                f"expected a row's type (N, L, G or E) and name, found {quote(' '.join(fields))}"
            )
        kind, name = fields[0].upper(), fields[1]
        if name in self.rows:
            raise InputError(f"the row {quote(name)} is declared twice")
        self.kinds[name], self.rows[name] = kind, {}
        if kind == "N" and self.objective is None:
            self.objective = name
        elif kind == "N" and name != self.objective:
            self.remarks.add(
                "the N row {} is not the objective and limits nothing; it is left out.", self.line, name
            )

    def _user_cut(self, fields: list[str]) -> None:
        self._row(fields)
        self.kinds[fields[1]] = "N"  # so that it limits nothing
        self.remarks.add("user cuts are left out, as they are no part of the model.", self.line)

    def _entries(self, fields: list[str]) -> None:
        if len(fields) not in (3, 5) or fields[1] not in self.rows:
            if "'MARKER'" in map(str.upper, fields) or fields[-1].upper() in ("INTORG", "INTEND"):
                return self._marker(fields)
            if len(fields) not in (3, 5):
                raise InputError("expected a column's name, then one or two pairs of a row and a number")
        column = self.columns.setdefault(fields[0], len(self.columns))
        if self.in_set and (not self.in_set.entries or self.in_set.entries[-1][1] != fields[:1]):
            self.in_set.entries.append((self.line, fields[:1]))
        if self.in_markers:
            self.marked.setdefault(column, self.line)
        for k in range(1, len(fields), 2):
            if (row := self.rows.get(fields[k])) is None:
                raise InputError(f"the row {quote(fields[k])} is not declared in ROWS")
            if column in row:
                self.remarks.add(
                    "the entries of {} in the row {} are added up; HiGHS and Gurobi keep only the first.",
                    self.line,
                    fields[0],
                    fields[k],
                )
                row[column] += self.numbers[fields[k + 1]]
            else:
                row[column] = self.numbers[fields[k + 1]]

    def _marker(self, fields: list[str]) -> None:
        kind = fields[-1].strip("'").upper()
        if kind == "SOSORG":
            is_second = len(fields) > 2 and fields[0].upper() == "S2"
            self.in_set = LogicEntries("S2" if is_second else "S1", "".join(fields[-3:-2]), self.line)
            self.groups.listed.append(self.in_set)
        elif kind == "SOSEND":
            self.in_set = None
        elif kind in ("INTORG", "INTEND"):
            self.in_markers = kind == "INTORG"
        else:
            raise InputError(f"the marker {quote(kind)} is neither 'INTORG' nor 'INTEND'")

    def _grouped(self, fields: list[str]) -> None:
        self.groups.add(fields, self.line, self.text.lines[self.line - 1], sets=self.section != "GENCONS")

    def _indicator(self, fields: list[str]) -> None:
        if len(fields) != 4 or fields[0].upper() != "IF":
            raise InputError(f"expected IF, a row, a column and 0 or 1, found {quote(' '.join(fields))}")
        _, row, column, value = fields
        if self.kinds.get(row, "N") == "N":
            raise InputError(f"the row {quote(row)} is not declared in ROWS as a constraint")
        if column not in self.columns:
            raise InputError(f"the column {quote(column)} is not declared in COLUMNS")
        self.indicators.append((self.line, row, self.columns[column], self.numbers[value]))

    def _read_logic(self) -> None:
        end = self.line
        for line, row, column, value in self.indicators:
            self.line = line
            self.logic.indicator(row, column, value, self._constraint(row, self.kinds[row]), line)
        if self.in_set:
            self.line = self.in_set.line
            raise InputError("this ordered set has no marker 'SOSEND'")
        try:
            self.groups.read(self.logic)
        except InputError:
            self.line = self.groups.line
            raise
        self.line = end

    def _in_first_set(self, name: str) -> bool:
        """A file may hold several right-hand sides, ranges or bounds; the first of each counts."""
        if not name or self.sets.setdefault(self.section, name) == name:
            return True
        self.remarks.add(f"only the first {self.section} set is used; {{}} is left out.", self.line, name)
        return False

    def _pairs(self, fields: list[str]) -> list[tuple[str, str]]:
        if not 2 <= len(fields) <= 5:
            raise InputError("expected a set's name, then one or two pairs of a row and a number")
        named = len(fields) % 2
        pairs = list(zip(fields[named::2], fields[named + 1 :: 2]))
        for row, _ in pairs:
            if row not in self.rows:
                raise InputError(f"the row {quote(row)} is not declared in ROWS")
        return pairs if self._in_first_set(fields[0] if named else "") else []

    def _limit(self, word: str, side: int) -> fmpq | None:
        return read_limit(word, side, self.numbers, self.remarks, self.line)

    def _right_side(self, fields: list[str]) -> None:
        for row, word in self._pairs(fields):
            if row in self.rhs:
                raise InputError(f"the row {quote(row)} has a second right-hand side")
            self.rhs[row] = self._limit(word, {"L": 1, "G": -1}.get(self.kinds[row], 0))
            if row == self.objective and self.rhs[row]:
                reading = (
                    "its constant, as GLPK means it; other solvers take"
                    if self.writer == "GLPK"
                    else "minus its constant; GLPK takes"
                )
                self.remarks.add(
                    f"the objective's right-hand side {{}} is {reading} the other sign.", self.line, word
                )

    def _range(self, fields: list[str]) -> None:
        for row, word in self._pairs(fields):
            if row in self.ranges or self.kinds[row] == "N":
                raise InputError(f"the row {quote(row)} is an N row or has a range already")
            negative = word[0] in "-−"
            width = self._limit(word, -1 if negative else 1)
            self.ranges[row] = (None if width is None else abs(width), negative)

    def _bound(self, fields: list[str]) -> None:
        kind, rest = fields[0].upper(), fields[1:]
        is_bare = kind in ("SC", "SI") and rest and rest[-1] in self.columns and not _is_numeric(rest[-1])
        if is_bare:
            rest.append("inf")
        if kind not in _WITH_VALUE and kind not in _WITHOUT_VALUE:
            raise InputError(f"{quote(fields[0])} is not a type of bound (LO UP FX FR MI PL BV LI UI SC SI)")
        if len(rest) == 1 or (len(rest) == 2 and (kind in _WITH_VALUE or rest[1] not in self.columns)):
            rest = rest if self._is_set_name(rest, kind) else ["", *rest]
        if len(rest) not in ((3,) if kind in _WITH_VALUE else (2, 3)):
            raise InputError(
                f"expected {kind}, a set's name, a declared column"
                + (" and a number" if kind in _WITH_VALUE else "")
            )
        if not self._in_first_set(rest[0]):
            return
        if (column := self.columns.get(rest[1])) is None:
            column = self._unlisted_column(rest[1], rest[2:])
        value = self._limit(rest[2], _WITH_VALUE[kind]) if kind in _WITH_VALUE else None
        if is_bare:  # an earlier upper bound stays, as in HiGHS
            value = self.upper.get(column)
        lower, upper = (ZERO, ONE) if kind == "BV" else (value, value)
        for bounds, kinds, new in (
            (self.lower, "LO LI FX FR MI BV", lower),
            (self.upper, "UP UI FX FR PL BV SC SI", upper),
        ):
            if kind in kinds:
                if bounds.get(column) is not None and bounds[column] != new:
                    self.remarks.add("this bound on {} replaces an earlier one.", self.line, rest[1])
                bounds[column] = new
        if kind in ("SC", "SI"):
            self.logic.semicontinuous.add(column)
        if kind in ("BV", "LI", "UI", "SI"):
            self.integer.add(column)
        self.bound_lines[column] = self.line

    def _is_set_name(self, fields: list[str], kind: str) -> bool:
        """Whether a short line of BOUNDS starts with its set's name, which may be left out."""
        if fields[0] in self.columns:
            return False
        if fields[0] == self.sets.get("BOUNDS"):
            return True
        return len(fields) == 2 and not (kind in _WITH_VALUE and _is_numeric(fields[1]))

    def _unlisted_column(self, name: str, values: list[str]) -> int:
        """A column that only BOUNDS names, as OR-Tools writes a variable that is in no row."""
        if self.folded is None:
            self.folded = {listed.lower(): listed for listed in self.columns}
        if (like := self.folded.get(name.lower())) and self.writer != "OR-Tools":
            raise InputError(f"the column {quote(name)} is not declared in COLUMNS, but {quote(like)} is")
        if not self.columns.keys().isdisjoint(values) and not all(map(_is_numeric, values)):
            raise InputError(f"the column {quote(name)} is not declared in COLUMNS")
        self.remarks.add("the column {} is in BOUNDS only, so it occurs in no row.", self.line, name)
        return self.columns.setdefault(name, len(self.columns))

    def _variable(self, name: str, column: int) -> Variable:
        lower, upper = self.lower.get(column, ZERO), self.upper.get(column)
        line, is_integer = self.bound_lines.get(column), column in self.marked or column in self.integer
        if column in self.logic.semicontinuous and column not in self.lower and not is_integer:
            self.remarks.add("the semi-continuous column {} has no lower bound; SCIP takes 1.", line, name)
        if column in self.marked and line is None:
            upper = ONE
            self.remarks.add(
                "the integer column {} has no bounds and is read as 0 ≤ x ≤ 1; "
                "some solvers set no upper bound.",
                self.marked[column],
                name,
            )
        elif column in self.marked and column not in self.upper:
            self.remarks.add("the integer column {} is read with no upper bound; GLPK takes 1.", line, name)
        elif upper is not None and upper < 0 and column not in self.lower:
            lower = None
            self.remarks.add(
                "{} has a negative upper bound and no lower bound, which is read as −∞; "
                "HiGHS, SCIP and GLPK keep 0.",
                line,
                name,
            )
        return Variable(name, lower, upper, is_integer)

    def _constraint(self, name: str, kind: str) -> Constraint:
        rhs = self.rhs.get(name, ZERO)
        lower, upper = None if kind == "L" else rhs, None if kind == "G" else rhs
        if name in self.ranges:
            width, negative = self.ranges[name]
            if rhs is None:
                raise InputError(f"the row {quote(name)} has a range but no finite right-hand side")
            if kind == "L" or (kind == "E" and negative):
                lower = None if width is None else rhs - width
            else:
                upper = None if width is None else rhs + width
        return Constraint(name, self._nonzeros(name), lower, upper)

    def _nonzeros(self, name: str) -> dict[int, fmpq]:
        row = self.rows[name]
        return row if all(row.values()) else {column: value for column, value in row.items() if value}

    def _pulp_maximizes(self, has_costs: bool) -> bool:
        """PuLP 3 keeps the costs of a maximisation and writes 1.0…e+00; PuLP 4 negates them, as -1.0…e0."""
        kept = any(map(_PULP_3_NUMBER.fullmatch, self.numbers))
        negated = any(map(_PULP_4_NUMBER.fullmatch, self.numbers))
        if negated and not kept:
            self.remarks.add(
                "PuLP 4 wrote this maximisation with its costs negated: "
                "the model's maximum is minus the file's minimum.",
                self.sense_comment,
            )
            return False
        if self.sense_given:
            return True
        if has_costs and kept == negated:
            self.line = self.sense_comment or self.line
            raise InputError(
                Phrase(
                    "under this comment PuLP 3 writes the costs as they are, and PuLP 4 negates them; give "
                    "{--sense max} if they are as in the model, or {--sense min} if they are negated"
                )
            )
        self.remarks.add(
            "the objective is maximised, as PuLP's comment says; solvers skip it and minimise.",
            self.sense_comment,
        )
        return True

    def _program(self) -> LinearProgram:
        if not self.rows:
            raise InputError("the file declares no ROWS")
        if self.objective is not None and self.kinds.get(self.objective) != "N":
            raise InputError(f"OBJNAME names {quote(self.objective)}, which is not an N row")
        objective = {} if self.objective is None else self._nonzeros(self.objective)
        if self.maximize is None and self.sense_comment:
            self.maximize = self._pulp_maximizes(bool(objective))
        elif self.maximize is None and self.writer in _WITHOUT_SENSE and objective and not self.sense_given:
            self.remarks.add(
                f"{_WITHOUT_SENSE[self.writer or '']} no sense in MPS, so this is minimised; "
                + Phrase("if the model is a maximisation, give {--sense max}."),
                None,
            )
        self._read_logic()
        variables, disjunctions = self.logic.finish(
            [self._variable(*column) for column in self.columns.items()]
        )
        switched = {row for _, row, _, _ in self.indicators}
        rows = [(name, kind) for name, kind in self.kinds.items() if kind != "N" and name not in switched]
        return LinearProgram(
            variables,
            tuple(self._constraint(name, kind) for name, kind in rows),
            objective,
            (self.rhs.get(self.objective or "") or ZERO) * (1 if self.writer == "GLPK" else -1),
            bool(self.maximize),
            self.name,
            disjunctions,
        )
