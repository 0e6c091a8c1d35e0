"""Inequalities as people type them, such as `2 x1 + x2 <= 3 y`, on the variables of a given model.

The model's names decide where a name ends, so they may hold any character.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from flint import fmpq

from kcproof.formats.text import Numbers, quote
from kcproof.model.errors import InputError
from kcproof.model.linear import Constraint
from kcproof.model.numbers import ONE, ZERO

RELATION = re.compile(r"<=|=<|>=|=>|==|!=|\\[lg]eq?(?:slant)?(?![a-z])|[<>=≤≥⩽⩾≠]")
MAX_NESTING = 50

_NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?P<exponent>[eE][+-]?[0-9]+)?")
_WORD = re.compile(r"[^\W\d](?:[\w.']|\[[^\[\]]*\]|\{[^{}]*\}|\([^()]*\))*")
_GOES_ON = re.compile(r"[\w.'\[({]")
_QUOTED = re.compile(r'"([^"]*)"|`([^`]*)`' + r"|'([^']*)'")
_LABEL = re.compile(r"\s*([^\s:<>=]+)\s*:")
_ITEM_NUMBER = re.compile(r"(?<![\w.])(?:\(\s*[0-9]+\s*\)|[0-9]+\.(?![0-9]))")
_DOTS = ("...", "…", "⋯", "\\dots", "\\ldots", "\\cdots", "\\sum", "∑")
_OPERATORS = {c: c for c in "+-*/();"} | {"−": "-", "–": "-", "·": "*", "×": "*", "⋅": "*"}
_CONSTANT = -1  # where the constant stands in a sum

Sum = dict[int, fmpq]


class _Token(NamedTuple):
    """A token of a typed line. `kind` is an operator, a relation, `name`, `number`, `label` or `end`."""

    kind: str
    text: str
    variable: int = _CONSTANT


def _spelling(name: str) -> str:
    """What x[1,2], x(1_2) and x_{1,2} have in common."""
    return re.sub(r"[\s_,\[\](){}']+", "_", name).strip("_")


@dataclass
class InequalityReader:
    """Reads inequalities on the variables called `names`. `notes` say where a name was spelled otherwise.

    >>> [row] = InequalityReader(["x", "y(1)"]).rows("2 (x + 1) <= y(1)/3 + 5")
    >>> row.coefficients, row.lower, row.upper
    ({0: 2, 1: -1/3}, None, 3)
    """

    names: Sequence[str]
    notes: list[str] = field(default_factory=list)
    _numbers: Numbers = field(default_factory=Numbers)

    @cached_property
    def _positions(self) -> dict[str, list[int]]:
        positions: dict[str, list[int]] = {}
        for j, name in enumerate(self.names):
            positions.setdefault(name, []).append(j)
        return positions

    @cached_property
    def _lengths(self) -> list[int]:
        return sorted({len(name) for name in self.names if name}, reverse=True)

    @cached_property
    def _spellings(self) -> dict[str, list[str]]:
        spellings: dict[str, list[str]] = {}
        for name in self._positions:
            spellings.setdefault(_spelling(name), []).append(name)
        return spellings

    def position(self, name: str) -> int:
        """The variable of that name; failing that, the only one that differs in brackets and commas alone."""
        if name not in self._positions:
            alike = self._spellings.get(_spelling(name), [])
            if len(alike) != 1:
                raise InputError(f"the model has no variable {quote(name)}; {self._suggestion(name, alike)}")
            self.notes.append(f"{quote(name)} is read as the model's {quote(alike[0])}.")
            name = alike[0]
        if len(self._positions[name]) > 1:
            raise InputError(f"the model has several variables called {quote(name)}; rename them")
        return self._positions[name][0]

    def _suggestion(self, name: str, alike: Sequence[str]) -> str:
        close = alike or [own for own in self.names if own.lower() == name.lower()]
        close = close or get_close_matches(name[:100], [own[:100] for own in self.names[:5000]], 3, 0.7)
        if close:
            return f"did you mean {' or '.join(map(quote, close[:3]))}?"
        more = ", …" if len(self.names) > 5 else ""
        return f"it has {', '.join(map(quote, self.names[:5])) or 'none'}{more}"

    def rows(self, text: str) -> list[Constraint]:
        """The inequalities in a line, between semicolons. One without a `label:` has an empty name."""
        _refuse_item_number(text.lstrip())
        parser = _TypedParser(list(self._tokens(text)), self._numbers)
        rows = []
        while parser.next.kind != "end":
            if not parser.take(";"):
                rows += parser.statement()
        return rows

    def starts_with_name(self, text: str) -> bool:
        """Whether one of the model's names stands at the start."""
        return bool(self._name_at(text, 0, None))

    def expression(self, text: str) -> tuple[Sum, fmpq]:
        """The coefficients and the constant of an affine expression."""
        parser = _TypedParser(list(self._tokens(text)), self._numbers)
        terms = parser.sum()
        if parser.next.kind != "end":
            raise parser.expected("+ or -")
        constant = terms.pop(_CONSTANT, ZERO)
        return {j: value for j, value in sorted(terms.items()) if value}, constant

    def _tokens(self, text: str, without: str | None = None) -> Iterator[_Token]:
        at, opening = 0, True
        while at < len(text):
            if text[at].isspace():
                at += 1
                continue
            name = self._name_at(text, at, without)
            if not name and text[at] == "#" and text[at - 1 : at].isspace():
                return  # a comment
            if opening and ":" not in name and (label := _LABEL.match(text, at)):
                token, at = _Token("label", label[1]), label.end()
            else:
                token = self._named(name) if name else self._token_at(text, at)
                at += len(token.text)
            opening = token.kind == ";"
            yield token

    def _name_at(self, text: str, at: int, without: str | None) -> str:
        """The longest of the model's names that stands here, whole. A number is never taken for a name."""
        for length in self._lengths:
            name = text[at : at + length]
            whole = len(name) == length and not _GOES_ON.match(text, at + length)
            if whole and name in self._positions and name != without and not _NUMBER.fullmatch(name):
                return name
        return ""

    def _named(self, name: str) -> _Token:
        if not _WORD.fullmatch(name) and self._reads_as_sum(name):
            raise InputError(
                f"{quote(name)} may be one variable, or an expression in others; "
                "put the variable in double quotes, or spaces into the expression"
            )
        return _Token("name", name, self.position(name))

    def _reads_as_sum(self, name: str) -> bool:
        noted = len(self.notes)
        try:
            parser = _TypedParser(list(self._tokens(name, without=name)), self._numbers)
            parser.sum()
        except InputError:
            return False
        finally:
            del self.notes[noted:]
        return parser.next.kind == "end"

    def _token_at(self, text: str, at: int) -> _Token:
        if found := _NUMBER.match(text, at):
            if found["exponent"] and (name := self._name_at(text, found.start("exponent"), None)):
                raise InputError(
                    f"{quote(found[0])} may be a number, or a multiple of {quote(name)}; "
                    "write the number in full, or a space before the variable"
                )
            return _Token("number", found[0])
        if found := RELATION.match(text, at):
            return _Token(_relation(found[0]), found[0])
        if text[at] in _OPERATORS:
            return _Token(_OPERATORS[text[at]], text[at])
        if found := _QUOTED.match(text, at):
            return _Token("name", found[0], self.position(found[0][1:-1]))
        if text.startswith(_DOTS, at):
            raise InputError(f"cannot read {quote(text[at:])}; write out every term")
        if found := _WORD.match(text, at):
            return _Token("name", found[0], self.position(found[0]))
        advice = "; write 2.5 for a decimal, and ; between inequalities" if text[at] == "," else ""
        raise InputError(f"cannot read {quote(text[at:])}{advice}")


def _refuse_item_number(line: str) -> None:
    """`2. x <= 1` and `(2) x <= 1` may come from a numbered list, unless other numbers are written so too."""
    found = _ITEM_NUMBER.match(line)
    if (
        found
        and not _ITEM_NUMBER.search(line, found.end())
        and re.match(r"\s+[^\s*/·×⋅]", line[found.end() :])
    ):
        raise InputError(
            f"{quote(found[0])} may be the number of the line, or a part of the inequality; "
            f"write {found[0].strip('(). ')}: for a name, or the bare number"
        )


def _relation(spelled: str) -> str:
    if spelled in ("<", ">"):
        raise InputError(f"a strict inequality is not supported; write {spelled}= for {spelled}")
    if spelled in ("!=", "≠"):
        raise InputError(f"{spelled} is not a linear constraint; write <=, >= or =")
    if spelled in ("=", "=="):
        return "="
    return "<=" if spelled in ("<=", "=<", "≤", "⩽") or spelled.startswith("\\l") else ">="


class _TypedParser:
    """Recursive descent over the tokens of one line."""

    def __init__(self, tokens: list[_Token], numbers: Numbers) -> None:
        self._waiting = [_Token("end", ""), *reversed(tokens)]
        self._numbers = numbers
        self._nesting = 0

    @property
    def next(self) -> _Token:
        return self._waiting[-1]

    def take(self, *kinds: str) -> _Token | None:
        """The next token, if it is of one of these kinds."""
        return self._waiting.pop() if self.next.kind in kinds else None

    def expected(self, what: str) -> InputError:
        return InputError(f"expected {what}, found {quote(self.next.text) if self.next.text else 'the end'}")

    def statement(self) -> list[Constraint]:
        """A chain such as 0 <= x <= y, as a row for each relation."""
        label = self.take("label")
        sums, relations = [self.sum()], []
        while relation := self.take("<=", ">=", "="):
            relations.append(relation.kind)
            sums.append(self.sum())
        if not relations or self.next.kind not in (";", "end"):
            raise self.expected("+, -, <=, >= or =")
        if {"<=", ">="} <= set(relations):
            raise InputError("the relations of a chain must point one way; put ; between inequalities")
        name = label.text if label else ""
        return [_row(name, left, kind, right) for kind, (left, right) in zip(relations, pairwise(sums))]

    def sum(self) -> Sum:
        total = self._product()
        while self.next.kind in ("+", "-"):
            for j, value in self._product().items():
                total[j] = total.get(j, ZERO) + value
        return total

    def _product(self) -> Sum:
        product = self._factor()
        while True:
            if self.take("/"):
                product = _times(product, _reciprocal(self._factor()))
            elif tag := self._tag():
                raise InputError(
                    f"({tag}) at the end may be an equation's number; remove it, or put * before a factor"
                )
            elif self.take("*") or (self.next.kind in ("name", "(") and _is_constant(product)):
                product = _times(product, self._factor())
            else:
                return product

    def _tag(self) -> str | None:
        """The number, if all that is left of the statement is one in brackets, as in `x <= 1 (3)`."""
        rest = self._waiting[:-5:-1]
        kinds = [token.kind for token in rest]
        return rest[1].text if kinds[:3] == ["(", "number", ")"] and kinds[3] in (";", "end") else None

    def _factor(self) -> Sum:
        sign = ONE
        while token := self.take("+", "-"):
            sign = -sign if token.kind == "-" else sign
        if token := self.take("number"):
            return {_CONSTANT: sign * self._numbers[token.text]}
        if token := self.take("name"):
            return {token.variable: sign}
        if not self.take("("):
            raise self.expected("a number or a variable")
        self._nesting += 1
        if self._nesting > MAX_NESTING:
            raise InputError(f"brackets are nested more than {MAX_NESTING} deep")
        inner = self.sum()
        if not self.take(")"):
            raise self.expected("+, - or )")
        self._nesting -= 1
        return _times({_CONSTANT: sign}, inner)


def _is_constant(terms: Sum) -> bool:
    return terms.keys() == {_CONSTANT}


def _times(left: Sum, right: Sum) -> Sum:
    constant, terms = (left, right) if _is_constant(left) else (right, left)
    if not _is_constant(constant):
        raise InputError("a product of variables is not linear")
    return {j: constant[_CONSTANT] * value for j, value in terms.items()}


def _reciprocal(terms: Sum) -> Sum:
    if not _is_constant(terms):
        raise InputError("a division by a variable is not linear")
    if not terms[_CONSTANT]:
        raise InputError("it divides by zero")
    return {_CONSTANT: 1 / terms[_CONSTANT]}


def _row(name: str, left: Sum, relation: str, right: Sum) -> Constraint:
    if _is_constant(left):
        if _is_constant(right):
            raise InputError("it compares two numbers; put a variable's name in double quotes if it is one")
        left, relation, right = right, {"<=": ">=", ">=": "<=", "=": "="}[relation], left
    difference = {j: left.get(j, ZERO) - right.get(j, ZERO) for j in sorted(left.keys() | right.keys())}
    side = -difference.pop(_CONSTANT, ZERO)
    coefficients = {j: value for j, value in difference.items() if value}
    return Constraint(
        name, coefficients, None if relation == "<=" else side, None if relation == ">=" else side
    )
