"""The parts of an LP file that are no sums: ordered sets, general constraints and piecewise linear functions.

A name here is a whole word, since no operator can touch it.
"""

import re
from collections.abc import Callable, Iterable, Iterator

from flint import fmpq

from kcproof.formats.model_file import Remarks
from kcproof.formats.programs.logic import FUNCTIONS, FileLogic, refuse_function
from kcproof.formats.programs.lp_tokens import NUMBER, KeywordSection
from kcproof.formats.text import Numbers, Text, quote
from kcproof.model.errors import InputError
from kcproof.model.linear import Constraint, Disjunction
from kcproof.model.numbers import ONE

_SIGNED = rf"[+-]?{NUMBER}"
_SET = re.compile(r"\s*+(?:(?![Ss][12]\s*::)(\S+?)\s*:\s*)?[Ss]([12])\s*::")
_MEMBER = re.compile(rf"\s*+(\S+?)\s*:\s*({_SIGNED})(?!\S)")
_POINT = rf"\(\s*({_SIGNED})\s*,\s*({_SIGNED})\s*\)"
_CALL = re.compile(r"(\S+?)\s*=\s*(\w+)\s*\((.*)", re.DOTALL)
_GUROBI_POINTS = re.compile(rf"\s*(\S+?)\s*\)\s*:((?:\s*{_POINT})++)")
_CPLEX_POINTS = re.compile(rf"(\S+?)\s*=\s*(\S+)\s+({_SIGNED})((?:\s*{_POINT})++)\s*(?P<last>{_SIGNED})")
_SCIP_COMMENT = re.compile(r"^\\ +\[(\w+)\] <(.*?)>: (.*)$", re.MULTILINE)
_SCIP_BOUND = re.compile(rf"<(\S+?)>(?:\[\w\])? ([<>])= ({_SIGNED})")


class LogicReader:
    """Reads those parts. `column` finds a variable by name and line; `line` is the current line."""

    def __init__(self, logic: FileLogic, numbers: Numbers, column: Callable[[str, int], int]) -> None:
        self._logic, self._numbers, self._column = logic, numbers, column
        self.line = 0

    def ordered_sets(self, lines: Iterable[tuple[int, str]]) -> None:
        """`name: S2:: x:1 y:2`, over any number of lines."""
        sets: list[tuple[int, str, int, list[tuple[int, fmpq | None]]]] = []
        for number, text in lines:
            self.line, at, text = number, 0, text.rstrip()
            while at < len(text):
                if found := _SET.match(text, at):
                    sets.append((number, found[1] or "", int(found[2]), []))
                elif sets and (found := _MEMBER.match(text, at)):
                    sets[-1][3].append((self._column(found[1], number), self._numbers[found[2]]))
                else:
                    wanted = (
                        "a member and its weight, such as x:1" if sets else "a set, such as s: S1:: x:1 y:2"
                    )
                    raise InputError(f"expected {wanted}, found {quote(text[at:].strip())}")
                at = found.end()
        for number, name, width, members in sets:
            self.line = number
            self._logic.ordered_set(name, width, members)

    def _statements(self, section: KeywordSection) -> Iterator[tuple[str, str]]:
        """The name and the text of each equation. One goes on until the next label or `=`."""
        found: list[tuple[int, str, list[str]]] = []
        has_equation = False
        for number, label, line in section.source:
            text = line.partition("\\")[0]
            if label or not found or (has_equation and "=" in text):
                found.append((number, str(label[0]) if label else "", []))
                has_equation = False
            found[-1][2].append(text)
            has_equation |= "=" in text
        for number, name, lines in found:
            self.line = number
            yield name, " ".join(lines).strip()

    def _points(self, text: str) -> list[tuple[fmpq, fmpq]]:
        return [(self._numbers[x], self._numbers[y]) for x, y in re.findall(_POINT, text)]

    def general_constraints(self, section: KeywordSection) -> None:
        """Gurobi's `y = MAX ( x , 0 )`, and `y = PWL ( x ) : (0, 0) (1, 2)`."""
        for name, text in self._statements(section):
            if not (call := _CALL.fullmatch(text)):
                raise InputError(f"expected a constraint such as y = MAX ( x , 0 ), found {quote(text)}")
            kind, rest = call[2].upper(), call[3]
            if kind not in FUNCTIONS:
                raise refuse_function(call[2])
            result = self._column(call[1], self.line)
            if kind == "PWL" and (found := _GUROBI_POINTS.fullmatch(rest)):
                self._logic.piecewise(name, self._column(found[1], self.line), result, self._points(found[2]))
            elif kind == "PWL" or not rest.endswith(")"):
                example = "PWL ( x ) : (0, 0) (1, 2)" if kind == "PWL" else f"{kind} ( … )"
                raise InputError(f"expected y = {example}, found {quote(text)}")
            else:
                words = _operands(rest[:-1])
                constants = [self._numbers[word] for word in words if re.fullmatch(_SIGNED, word)]
                operands = [
                    self._column(word, self.line) for word in words if not re.fullmatch(_SIGNED, word)
                ]
                self._logic.function(name, kind, result, operands, constants, self.line)

    def piecewise_functions(self, section: KeywordSection) -> None:
        """CPLEX's `y = x 0.5 (0, 0) (1, 1) 2`, with the slopes before the first point and after the last."""
        for name, text in self._statements(section):
            if not (found := _CPLEX_POINTS.fullmatch(text)):
                raise InputError(
                    f"expected a function such as y = x 0.5 (0, 0) (1, 1) 2, found {quote(text)}"
                )
            points = self._points(found[4])
            if len({x for x, _ in points}) < len(points):
                raise InputError(
                    "this function jumps, and its values at the jump are in doubt; use indicators"
                )
            (x0, y0), (x1, y1) = points[0], points[-1]
            before, after = (
                (x0 - 1, y0 - self._numbers[found[3]]),
                (x1 + 1, y1 + self._numbers[found["last"]]),
            )
            y, x = self._column(found[1], self.line), self._column(found[2], self.line)
            self._logic.piecewise(name, x, y, [before, *points, after])

    def scip_comments(self, text: Text, remarks: Remarks) -> None:
        """SCIP writes as a comment what the format cannot hold, such as a semi-continuous variable."""
        counted, self.line = 0, 1
        for found in _SCIP_COMMENT.finditer(text.content):
            self.line += text.content.count("\n", counted, found.start())
            counted, name, bounds = found.start(), found[2], _SCIP_BOUND.findall(found[3])
            if found[1] != "bounddisjunction" or len(bounds) != found[3].count(", ") + 1:
                remarks.add(
                    "SCIP could write the constraint {} only as a comment, so it is LEFT OUT.",
                    self.line,
                    name,
                )
                continue
            rows = []
            for variable, relation, word in bounds:
                sides = (self._numbers[word], None) if relation == ">" else (None, self._numbers[word])
                rows.append((Constraint("", {self._column(variable, self.line): ONE}, *sides),))
            self._logic.disjunctions.append(Disjunction(name, tuple(rows)))
            remarks.add(
                "the disjunction {} is read from SCIP's comment, which solvers skip.", self.line, name
            )


def _operands(text: str) -> list[str]:
    """The words between commas. A comma within brackets is part of a name.

    >>> _operands("x[1,2],y , -2.5")
    ['x[1,2]', 'y', '-2.5']
    """
    words, depth, start = [], 0, 0
    for at, letter in enumerate(text):
        depth += (letter in "([") - (letter in ")]")
        if letter == "," and depth <= 0:
            words.append(text[start:at].strip())
            start = at + 1
    return [*words, text[start:].strip()] if text.strip() else []
