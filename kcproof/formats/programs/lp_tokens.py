"""Cutting a CPLEX LP file into sections, and their lines into tokens."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import TypeAlias

from kcproof.formats.model_file import is_infinity
from kcproof.formats.text import Text, quote

RELATIONS = {"<": 1, "<=": 1, "=<": 1, "≤": 1, ">": -1, ">=": -1, "=>": -1, "≥": -1, "=": 0, "==": 0}
"""The side that a relation limits: +1 above, −1 below, 0 both."""

Cut: TypeAlias = Callable[[str], list[str]]
"""One way of cutting a line into tokens."""

_KEYWORDS = {
    "minimize": r"minimi[sz]e|minimum|min",
    "maximize": r"maximi[sz]e|maximum|max",
    "constraints": r"subject\s+to|such\s+that|s\.t\.?|st\.?",
    "lazy": r"lazy\s+constraints(?:\s+[123](?=\s*$))?",  # Gurobi adds how lazy they are
    "cuts": r"user\s+cuts",
    "logic": r"general\s+constraints?|gencons|g\.c\.",
    "bounds": r"bounds?",
    "integers": r"generals?|gen|integers?|int",
    "binaries": r"binary|binaries|bin",
    "semi": r"semi-continuous|semi-integer|semis?",
    "sos": r"sos[12]?",
    "pwlobj": r"pwlobj",
    "piecewise": r"pwl",
    "scenario": r"scenario",
    "end": r"end",
}
_HEADER = re.compile(
    r"\s*(?:" + "|".join(f"(?P<{kind}>{words})" for kind, words in _KEYWORDS.items()) + r")(?![^\s:])",
    re.IGNORECASE,
)
NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+|/[0-9]+)?"
_MARKS = r"<?-> | [<>=]= | =[<>] | ::? | \S"


def _token(letter: str) -> re.Pattern[str]:
    start = r"[^\s0-9.,;()+\-*/^<>=≤≥:\[\]] | \([^\s()+\-*,]*,[^\s()+*]*\)"  # a letter, or a tuple
    name = rf"(?:{start}) (?: \[[^\s\[\]]*\] | \([^\s()]*\) | {letter} )*+"
    return re.compile(f"{NUMBER} | {name} | {_MARKS}", re.VERBOSE)


_TOKEN = _token(r"[^\s+\-*^<>=≤≥:]")
_JOINED_TOKEN = _token(r"-> | [^\s<>=≤≥:]")
_NOT_A_NAME = re.compile(rf"[+-]?{NUMBER} | {_MARKS} | \^2 | \]/2?", re.VERBOSE)
_LABEL = re.compile(r"\s*+([^\s\\]+?)(::?)(?!\S)")
_INLINE_SET = re.compile(r"\s*+(\S+?\s*:\s*)?[Ss][12]\s*::")


class NameToken(str):
    """A token that is a name, though it may not look like one."""

    __slots__ = ()


@dataclass
class KeywordSection:
    """The lines under one keyword, each with its number; and the label that starts it, if one does.

    The lines of ordered `sets` are kept apart, and whole. Some writers put them among the constraints.
    """

    kind: str
    keyword: str
    line: int
    source: list[tuple[int, list[str], str]] = field(default_factory=list)
    sets: list[tuple[int, str]] = field(default_factory=list)

    def add(self, number: int, line: str) -> None:
        """Add a line. A first word that ends in a colon is a label, whatever it holds."""
        if self.kind == "sos" or (self.kind == "constraints" and "::" in line and _INLINE_SET.match(line)):
            self.sets.append((number, line.partition("\\")[0]))
        elif ":" in line and (label := _LABEL.match(line)):
            self.source.append((number, [NameToken(label[1]), label[2]], line[label.end() :]))
        else:
            self.source.append((number, [], line))

    def tokens(self, cut: Cut) -> tuple[list[str], list[int]]:
        """The tokens, and the line of each."""
        tokens: list[str] = []
        lines: list[int] = []
        for number, label, line in self.source:
            tokens += label
            tokens += cut(line)
            lines += [number] * (len(tokens) - len(lines))
        return tokens, lines


def cut_at_operators(line: str) -> list[str]:
    """The tokens as CPLEX defines them.

    >>> cut_at_operators("2x-y <= 1")
    ['2', 'x', '-', 'y', '<=', '1']
    """
    return _TOKEN.findall(line.partition("\\")[0])


def cut_after_names(line: str) -> list[str]:
    """The tokens, where a name runs on through + - * and ^.

    >>> cut_after_names("2x-y <= 1")
    ['2', 'x-y', '<=', '1']
    """
    return _JOINED_TOKEN.findall(line.partition("\\")[0])


def cut_at_spaces(line: str) -> list[str]:
    """The tokens, where each word is one name unless it is a number or an operator.

    >>> cut_at_spaces("2x-y <= -1")
    ['2x-y', '<=', '-', '1']
    """
    tokens: list[str] = []
    for word in line.split():
        if word[0] == "\\":
            break
        if _NOT_A_NAME.fullmatch(word) or is_infinity(word):
            tokens += _TOKEN.findall(word)
        else:
            tokens.append(NameToken(word))
    return tokens


def is_number(token: str) -> bool:
    """Whether a token is a number, which has no sign."""
    return token[:1] in "0123456789." and token not in ("", ".") and type(token) is str


def is_name(token: str) -> bool:
    """Whether a token can name a variable."""
    return (token[:1] not in "0123456789.,;)+-*/^<>=≤≥:[]" and token != "(") or type(token) is NameToken


def is_balanced(token: str) -> bool:
    """Whether a token closes the brackets that it opens."""
    return token.count("(") == token.count(")") and token.count("[") == token.count("]")


def resembles_keyword(token: str) -> bool:
    """Whether a token is probably a mistyped section heading."""
    return bool(
        get_close_matches(
            token[:40].lower(), ("bounds", "generals", "integers", "binaries", "binary"), cutoff=0.75
        )
    )


def sections(text: Text) -> list[KeywordSection]:
    """The sections of a file, from the objective to `End`, whose lines are what follows it."""
    found: list[KeywordSection] = []
    for number, whole in enumerate(text.lines, 1):
        whole = whole.replace("−", "-")
        line = whole.partition("\\")[0]
        if not line.strip():
            continue
        header = _HEADER.match(line)
        if found and found[-1].kind == "end":
            if (header and not line[header.end() :].strip()) or re.search("[<>=≤≥]", line.strip("= ")):
                raise text.error(f"{quote(line.strip())} follows End", number)
        elif header and _opens(header.lastgroup or "", line[header.end() :].strip(), found):
            found.append(KeywordSection(header.lastgroup or "", header[0].strip(), number))
            whole = whole[header.end() :].strip().removeprefix(":")
        if not found:
            raise text.error(f"expected Minimize or Maximize, found {quote(line.strip())}", number)
        if whole.partition("\\")[0].strip():
            found[-1].add(number, whole)
    if found and found[0].source and cut_at_operators(found[0].source[-1][2])[-1:] == [";"]:
        raise text.error(
            "this looks like lp_solve's LP format; only CPLEX LP is read, so export MPS", found[0].line
        )
    if not found or found[-1].kind != "end":
        raise text.error("the file ends without End, so it may be cut short", len(text.lines))
    return found


def _opens(kind: str, rest: str, before: list[KeywordSection]) -> bool:
    """Whether a keyword at the start of a line opens a section, rather than naming a row or a variable."""
    if kind in ("minimize", "maximize") or not before:
        return kind in ("minimize", "maximize") and not before
    if kind == "constraints":
        return len(before) == 1 and (rest == ":" or not rest.startswith(":"))
    if kind == "end":
        return not rest
    return not rest or (is_name(rest) and rest.lower() != "free")
