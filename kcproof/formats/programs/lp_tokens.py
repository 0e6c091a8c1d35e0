"""Cutting a CPLEX LP file into sections of tokens."""

import re
from dataclasses import dataclass, field
from difflib import get_close_matches

from kcproof.formats.text import Text, quote

RELATIONS = {"<": 1, "<=": 1, "=<": 1, "≤": 1, ">": -1, ">=": -1, "=>": -1, "≥": -1, "=": 0, "==": 0}
"""The side that a relation limits: +1 above, −1 below, 0 both."""

_KEYWORDS = {
    "minimize": r"minimi[sz]e|minimum|min",
    "maximize": r"maximi[sz]e|maximum|max",
    "constraints": r"subject\s+to|such\s+that|s\.t\.?|st\.?",
    "lazy": r"lazy\s+constraints",
    "cuts": r"user\s+cuts",
    "logic": r"general\s+constraints?|gencons|g\.c\.",
    "bounds": r"bounds?",
    "integers": r"generals?|gen|integers?|int",
    "binaries": r"binary|binaries|bin",
    "semi": r"semi-continuous|semi-integer|semis?",
    "sos": r"sos[12]?",
    "piecewise": r"pwlobj|pwl",
    "scenario": r"scenario",
    "end": r"end",
}
_HEADER = re.compile(
    r"\s*(?:" + "|".join(f"(?P<{kind}>{words})" for kind, words in _KEYWORDS.items()) + r")(?![^\s:])",
    re.IGNORECASE,
)
_TOKEN = re.compile(
    r"""(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+|/[0-9]+)?
    | [^\s0-9.,;()+\-*/^<>=≤≥:\[\]] (?: \[[^\s\[\]]*\] | \([^\s()]*\) | [^\s+\-*^<>=≤≥:] )*+
    | <?-> | [<>=]= | =[<>] | ::? | \S""",
    re.VERBOSE,
)


@dataclass
class Section:
    """The tokens under one keyword, and the line of each."""

    kind: str
    keyword: str
    line: int
    tokens: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)


def is_number(token: str) -> bool:
    """Whether a token is a number, which has no sign."""
    return token[:1] in "0123456789." and token not in ("", ".")


def is_name(token: str) -> bool:
    """Whether a token can name a variable."""
    return token[:1] not in "0123456789.,;()+-*/^<>=≤≥:[]"


def resembles_keyword(token: str) -> bool:
    """Whether a token is probably a mistyped section heading."""
    return bool(
        get_close_matches(
            token[:40].lower(), ("bounds", "generals", "integers", "binaries", "binary"), cutoff=0.75
        )
    )


def sections(text: Text) -> list[Section]:
    """The sections of a file, from the objective to the last one before `End`."""
    found: list[Section] = []
    for number, whole in enumerate(text.lines, 1):
        line = whole.partition("\\")[0].replace("−", "-")
        if not line.strip():
            continue
        if found and found[-1].kind == "end":
            raise text.error(f"{quote(line.strip())} follows End", number)
        if (header := _HEADER.match(line)) and _opens(
            header.lastgroup or "", line[header.end() :].strip(), found
        ):
            found.append(Section(header.lastgroup or "", header[0].strip(), number))
            line = line[header.end() :].strip().removeprefix(":")
        if not found:
            raise text.error(f"expected Minimize or Maximize, found {quote(line.strip())}", number)
        tokens = _TOKEN.findall(line)
        found[-1].tokens += tokens
        found[-1].lines += [number] * len(tokens)
    if found and found[0].tokens[-1:] == [";"]:
        raise text.error(
            "this looks like lp_solve's LP format; only CPLEX LP is read, so export MPS", found[0].line
        )
    if not found or found[-1].kind != "end":
        raise text.error("the file ends without End, so it may be cut short", len(text.lines))
    return found[:-1]


def _opens(kind: str, rest: str, before: list[Section]) -> bool:
    """Whether a keyword at the start of a line opens a section, rather than naming a row or a variable."""
    if kind in ("minimize", "maximize") or not before:
        return kind in ("minimize", "maximize") and not before
    if kind == "constraints":
        return len(before) == 1 and (rest == ":" or not rest.startswith(":"))
    if kind == "end":
        return not rest
    return not rest or (is_name(rest) and rest.lower() != "free")
