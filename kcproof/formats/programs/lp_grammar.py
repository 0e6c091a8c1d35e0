"""The grammar of the CPLEX LP format, in the dialects that solvers and modelling tools write."""

import re
from collections.abc import Callable

from flint import fmpq

from kcproof.formats.model_file import ModelFile, Remarks, is_infinity, read_limit
from kcproof.formats.programs.logic import FileLogic
from kcproof.formats.programs.lp_logic import LogicReader
from kcproof.formats.programs.lp_tokens import (
    RELATIONS,
    Cut,
    KeywordSection,
    NameToken,
    is_balanced,
    is_name,
    is_number,
    resembles_keyword,
)
from kcproof.formats.programs.writers import writer_of
from kcproof.formats.text import Numbers, Text, quote
from kcproof.model.errors import InputError
from kcproof.model.flags import Phrase
from kcproof.model.linear import Constraint, LinearProgram, Variable
from kcproof.model.logic import as_binary
from kcproof.model.numbers import ONE, ZERO

_REFUSED = {
    "pwlobj": "piecewise linear objectives",
    "scenario": "scenarios",
    "[": "quadratic terms",
    "^": "quadratic terms",
    "*": "quadratic terms",
    "<->": "equivalences (<->), which deny a row and so need a strict inequality,",
}
_GLPK_CONSTANT = re.compile(
    r"^\\\* constant term = (-?[0-9]+(\.[0-9]+)?(e[+-][0-9]{1,3})?) \*\\", re.MULTILINE
)
_SIGNS = ("+", "-")
_LOOKAHEAD = 4


def read_sections(text: Text, parts: list[KeywordSection], cut: Cut, *, exported: bool = False) -> ModelFile:
    """The program in a file's sections.

    In a file taken to be `exported` as it stands, what no program writes is a sign of a misleading name.
    """
    *parts, end = parts
    reader = _LpReader(text, exported)
    try:
        for section in parts:
            reader.read(section, cut)
        if reader.writer == "SCIP":
            reader.read_apart(lambda apart: apart.scip_comments(text, reader.remarks))
    except InputError as error:
        raise text.error(error, reader.line) from None
    for section in parts[2:]:
        if section.keyword in reader.columns:
            raise text.error(
                f"{quote(section.keyword)} may be the variable or the keyword; rename the variable",
                section.line,
            )
    if end.source:
        line = end.source[0][0]
        reader.remarks.add("{} and all that follows End is left out.", line, text.lines[line - 1].strip())
    if reader.writer == "GLPK" and (found := _GLPK_CONSTANT.search(text.content)):
        reader.constant += reader.numbers[found[1]]
        reader.remarks.add(
            "the objective's constant is that of GLPK's comment, which solvers skip.",
            text.content.count("\n", 0, found.start()) + 1,
        )
    stated = re.search(r"^\\ *Problem name *: *(.*)", text.content[:2000], re.MULTILINE)
    return reader.result(parts[0].kind == "maximize", stated[1].strip() if stated else "")


def _unsupported(key: str) -> InputError:
    return InputError(f"{_REFUSED[key]} are not supported; only linear models are read")


class _LpReader:
    """Recursive descent over one section at a time. Past its end, every token is empty."""

    def __init__(self, text: Text, exported: bool) -> None:
        self.exported, self.writer = exported, writer_of(text)
        self.numbers, self.remarks = Numbers(), Remarks(text)
        self.tokens: list[str] = []
        self.lines: list[int] = []
        self.at = 0
        self.columns: dict[str, int] = {}
        self.objective: dict[int, fmpq] = {}
        self.constant = ZERO
        self.rows: list[tuple[int, Constraint]] = []
        self.lower: dict[int, fmpq | None] = {}
        self.upper: dict[int, fmpq | None] = {}
        self.bound_lines: dict[int, int] = {}
        self.integer: set[int] = set()
        self.binary: set[int] = set()
        self.logic = FileLogic(self.remarks)

    @property
    def line(self) -> int:
        return self.lines[self.at]

    def read(self, section: KeywordSection, cut: Cut) -> None:
        if section.kind == "logic":
            self.read_apart(lambda apart: apart.general_constraints(section))
        elif section.kind == "piecewise":
            self.read_apart(lambda apart: apart.piecewise_functions(section))
        else:
            self._read_tokens(section, cut)
            self.read_apart(lambda apart: apart.ordered_sets(section.sets))

    def read_apart(self, read: Callable[[LogicReader], None]) -> None:
        """Read lines that are not cut into tokens."""
        apart = LogicReader(self.logic, self.numbers, self._named_column)
        try:
            read(apart)
        except InputError:
            self.lines, self.at = [apart.line], 0
            raise

    def _named_column(self, name: str, line: int) -> int:
        if name not in self.columns:
            if len(name.split()) != 1 or not is_name(name):
                raise InputError(f"expected a variable, found {quote(name)}")
            self.remarks.add("the variable {} occurs in no row and not in the objective.", line, name)
        return self.columns.setdefault(name, len(self.columns))

    def _read_tokens(self, section: KeywordSection, cut: Cut) -> None:
        tokens, lines = section.tokens(cut)
        self.tokens, self.at = tokens + [""] * _LOOKAHEAD, 0
        self.lines = lines + [lines[-1] if lines else section.line] * _LOOKAHEAD
        if section.kind in _REFUSED and tokens:
            raise _unsupported(section.kind)
        if section.kind == "lazy":
            self.remarks.add("lazy constraints are read as ordinary constraints.", section.line)
        while self.tokens[self.at]:
            if section.kind in ("minimize", "maximize"):
                self._objective()
            elif section.kind in ("constraints", "lazy"):
                self._constraint()
            elif section.kind == "cuts":
                line = self.line
                self._row(self._label(), line)
                self.remarks.add("user cuts are left out, as they are no part of the model.", line)
            elif section.kind == "bounds":
                self._bound()
            elif section.kind == "semi":
                self.logic.semicontinuous.add(column := self._column(declare=True))
                if section.keyword.lower() == "semi-integer":
                    self.integer.add(column)
            else:
                (self.binary if section.kind == "binaries" else self.integer).add(self._column(declare=True))

    def _expected(self, what: str) -> InputError:
        token = self.tokens[self.at]
        if token in ("[", "^", "*", "<->"):
            return _unsupported(token)
        return InputError(f"expected {what}, found {quote(token) if token else 'the end of the section'}")

    def _label(self) -> str:
        name, mark = self.tokens[self.at : self.at + 2]
        if is_number(name) and is_name(mark) and self.tokens[self.at + 2] == ":":  # a name such as 1a
            self.at += 1
            name, mark = name + mark, ":"
        if mark != ":" and (mark != "::" or name.upper() in ("S1", "S2")):  # MOSEK marks a range with ::
            return ""
        self.at += 2
        return str(name)

    def _column(self, *, declare: bool = False) -> int:
        name = self.tokens[self.at]
        if name not in self.columns:
            if not is_name(name) or is_infinity(name) or name.lower() == "nan":
                raise self._expected("a variable")
            if type(name) is not NameToken and not is_balanced(name):
                raise InputError(
                    f"{quote(name)} has an open bracket; a name holds no spaces, and sums no brackets"
                )
            if re.search(r"/[0-9.]+$|;$", name):
                self.remarks.add("all of {} is read as the name of one variable.", self.line, name)
            if (
                declare
                and self.tokens[self.at + 1].lower() not in ("free", *RELATIONS)
                and resembles_keyword(name)
            ):
                raise InputError(f"{quote(name)} is neither a section's keyword nor a variable of the model")
            if declare and name.rstrip(",;") in self.columns:
                raise InputError(f"{quote(name)} is not a variable; separate names by spaces alone")
            if declare:
                self.remarks.add(
                    "the variable {} occurs in no row and not in the objective.", self.line, name
                )
            self.columns[str(name)] = len(self.columns)
        self.at += 1
        return self.columns[name]

    def _expression(self, *, is_objective: bool = False) -> tuple[dict[int, fmpq], fmpq]:
        """A sum of terms, as far as it goes: its nonzero coefficients and its constant."""
        tokens, start = self.tokens, self.at
        terms: dict[int, fmpq] = {}
        constant = ZERO
        while tokens[self.at] in _SIGNS or (
            self.at == start and tokens[start] and tokens[start] not in RELATIONS
        ):
            negative = False
            while tokens[self.at] in _SIGNS:
                negative ^= tokens[self.at] == "-"
                self.at += 1
            value = ONE
            if is_number(tokens[self.at]):
                value = self.numbers[tokens[self.at]]
                self.at += 1
                if tokens[self.at] == "*":
                    self.at += 1
                elif not is_name(tokens[self.at]):
                    constant += -value if negative else value
                    continue
            column = self._column()
            if column in terms and self.exported and (is_objective or self.writer != "SCIP"):
                self.at -= 1
                raise InputError(
                    f"{quote(tokens[self.at])} is twice in one sum, so two variables may share that name; "
                    + Phrase("rename one, or give {--names split} if they are one")
                )
            if column in terms:
                self.remarks.add(
                    "the coefficients of {} are added up.", self.lines[self.at - 1], tokens[self.at - 1]
                )
                terms[column] += -value if negative else value
            else:
                terms[column] = -value if negative else value
        return {column: value for column, value in terms.items() if value}, constant

    def _objective(self) -> None:
        if "".join(self.tokens[:3]).lower().startswith("multi-objectives"):
            raise InputError("multiple objectives are not supported; keep one")
        self._label()
        self.objective, self.constant = self._expression(is_objective=True)
        if self.tokens[self.at]:
            raise self._expected("+, - or Subject To")

    def _starts_with_limit(self) -> bool:
        at = self.at + (self.tokens[self.at] in _SIGNS)
        return (is_number(self.tokens[at]) or is_infinity(self.tokens[at])) and self.tokens[
            at + 1
        ] in RELATIONS

    def _signed(self) -> str:
        sign = self.tokens[self.at] if self.tokens[self.at] in _SIGNS else ""
        self.at += bool(sign)
        if not is_number(self.tokens[self.at]) and not is_infinity(self.tokens[self.at]):
            raise self._expected("a number (variables belong on the left)")
        self.at += 1
        return sign + self.tokens[self.at - 1]

    def _relation(self) -> int:
        if self.tokens[self.at] not in RELATIONS:
            raise self._expected("+, -, <=, >= or =")
        self.at += 1
        return RELATIONS[self.tokens[self.at - 1]]

    def _left_limit(self) -> list[tuple[int, str]]:
        if not self._starts_with_limit():
            return []
        word = self._signed()
        return [(-self._relation(), word)]

    def _limits(self, stated: list[tuple[int, str]], line: int) -> dict[int, fmpq | None]:
        """The lower (−1) and the upper (+1) limit, as far as they are stated."""
        if len(stated) == 2 and stated[0][0] * stated[1][0] != -1:
            raise InputError("the two relations of a range must both be <= or both be >=")
        return {
            end: read_limit(word, side, self.numbers, self.remarks, line)
            for side, word in stated
            for end in ((side,) if side else (-1, 1))
        }

    def _constraint(self) -> None:
        line, name = self.line, self._label()
        equals, value, arrow = self.tokens[self.at + 1 : self.at + 4]
        if arrow == "->" and RELATIONS.get(equals) == 0 and is_number(value):
            switch = self._column()
            self.at += 3
            row = self._row("", line)
            self.at -= 1  # so that a fault is placed on this constraint's line
            self.logic.indicator(name, switch, self.numbers[value], row, line)
            self.at += 1
        else:
            self.rows.append((line, self._row(name, line)))

    def _row(self, name: str, line: int) -> Constraint:
        start, stated = self.at, self._left_limit()
        terms, constant = self._expression()
        if stated and not terms and self.tokens[self.at] not in RELATIONS:  # such as 0 >= -1
            self.at, stated = start, []
            terms, constant = self._expression()
        stated.append((self._relation(), self._signed()))
        if self.tokens[self.at] and self.line == self.lines[self.at - 1] and self.tokens[self.at + 1] != ":":
            raise self._expected("a new line after the right-hand side, which is one number")
        limits = self._limits(stated, line)
        if constant and self.exported:
            self.at -= 1
            raise InputError(
                Phrase(
                    "a number on the left may be a variable's name, since this file's writer puts no "
                    "constant there; rename the variable, or give {--names split} if it is a constant"
                )
            )
        if constant:
            self.remarks.add("a constant on the left is moved to the right; some solvers drop it.", line)
            limits = {side: None if limit is None else limit - constant for side, limit in limits.items()}
        return Constraint(name, terms, limits.get(-1), limits.get(1))

    def _bound(self) -> None:
        line, stated = self.line, self._left_limit()
        name, column = self.tokens[self.at], self._column(declare=True)
        if not stated and self.tokens[self.at].lower() == "free":
            stated = [(-1, "-inf")] if self._lifts_only_lower(column, line) else [(-1, "-inf"), (1, "inf")]
            self.at += 1
        elif self.tokens[self.at] in RELATIONS:
            stated.append((self._relation(), self._signed()))
        elif not stated:
            raise self._expected(f"<=, >=, = or free after {quote(name)}")
        if self.tokens[self.at] and self.line == self.lines[self.at - 1]:
            raise self._expected("a new line after the bound")
        for side, limit in self._limits(stated, line).items():
            bounds = self.lower if side < 0 else self.upper
            if bounds.get(column) is not None and bounds[column] != limit:
                self.remarks.add("this bound on {} replaces an earlier one.", line, name)
            bounds[column] = limit
        self.bound_lines[column] = line

    def _lifts_only_lower(self, column: int, line: int) -> bool:
        """Whether this is how CBC writes −∞ < x ≤ u: the line `x <= u`, and then the line `x Free`."""
        follows = self.bound_lines.get(column) == line - 1 and column not in self.lower
        if follows and self.tokens[self.at] == "Free" and self.upper.get(column) is not None:
            self.remarks.add(
                "{} keeps the upper bound on the line before, as CBC means it; HiGHS and GLPK drop it.",
                line,
                self.tokens[self.at - 1],
            )
            return True
        return False

    def _variable(self, name: str, column: int) -> Variable:
        lower, upper = self.lower.get(column, ZERO), self.upper.get(column)
        line = self.bound_lines.get(column)
        if column in self.binary:
            if lower not in (None, ZERO) or upper not in (None, ONE):
                self.remarks.add(
                    "the binary variable {} has other bounds; they and 0 ≤ x ≤ 1 both apply, "
                    "while some solvers keep only one pair.",
                    line,
                    name,
                )
            return as_binary(Variable(name, lower, upper))
        if upper is not None and column not in self.lower and self.writer == "OR-Tools":
            lower = None
            self.remarks.add("{} has no lower bound, as OR-Tools means it; other readers take 0.", line, name)
        elif upper is not None and upper < 0 and column not in self.lower:
            self.remarks.add(
                "{} has a negative upper bound and keeps its lower bound 0, so nothing is feasible; "
                "write -inf <= x <= u to lift it.",
                line,
                name,
            )
        return Variable(name, lower, upper, column in self.integer)

    def result(self, maximize: bool, title: str) -> ModelFile:
        variables, disjunctions = self.logic.finish(
            [self._variable(*column) for column in self.columns.items()]
        )
        taken, seen = {row.name for _, row in self.rows}, {""}
        constraints = []
        for k, (line, row) in enumerate(self.rows, 1):
            if row.name in seen:
                name = f"{row.name}_{k}" if row.name else f"c{k}"
                while name in taken:
                    name += "_"
                if row.name:
                    self.remarks.add("a second row is named {}; it is called {} here.", line, row.name, name)
                taken.add(name)
                row = Constraint(name, row.coefficients, row.lower, row.upper)
            seen.add(row.name)
            constraints.append(row)
        return self.remarks.result(
            LinearProgram(
                variables, tuple(constraints), self.objective, self.constant, maximize, title, disjunctions
            )
        )
