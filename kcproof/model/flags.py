"""A message is written once, with the flags of the command line. A Python caller reads arguments there."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

_ARGUMENTS = {"factorization": "factor", "knapsack": "instance", "minimize": "costs", "column": "columns"}
"""The flags whose argument has another name."""

_SWITCHES = {"rationalize", "integer", "factorization", "facility", "whole"}
_CHOICES = {
    "level": "explicit|gates|schema",
    "protocol": "banded|paper|uncapacitated",
    "plan": "bits|items|majority",
    "kind": "basic|cover|disjunctive|dp|factorization",
    "separation": "pseudo|exact",
    "problem": "knapsack|max-knapsack|facility",
    "last-row": "item|summary",
    "property": "protocol|uncapacitated|circuit|formulation|hull|cuts|rounding",
    "sense": "min|max",
    "names": "whole|split",
}
_FLAG = re.compile(
    r"""
    `[^`]*` | (?<!\w)'[^']*'(?!\w) | "[^"]*"  # a command, or the user's own text
    | (?<![^\s(]) --(?P<flag>[a-z][a-z0-9]*(?:-[a-z]+)*) (?![\w/=-]|\.\w)
      (?:\ (?P<value>'[^']*' | [\w*\[\]]+(?:(?:[-,/=]|\.\.?)[\w*\[\]]+)*))?
    """,
    re.VERBOSE,
)

_on_command_line = False


@contextmanager
def command_line(on: bool = True) -> Iterator[None]:
    """While this lasts, messages keep their flags; or, around a user's own code, they do not."""
    global _on_command_line
    before, _on_command_line = _on_command_line, on
    try:
        yield
    finally:
        _on_command_line = before


def argument(flag: str) -> str:
    """The keyword that stands for a flag, given without its dashes."""
    return _ARGUMENTS.get(flag, flag.replace("-", "_"))


def for_caller(message: str) -> str:
    """`message` in the terms of whoever reads it.

    >>> print(for_caller("--jobs is 0; use --level schema, --keep 1-4 or --rationalize"))
    `jobs` is 0; use level="schema", keep="1-4" or rationalize=True
    """
    return message if _on_command_line or "--" not in message else _FLAG.sub(_keyword, message)


def _keyword(found: re.Match[str]) -> str:
    flag, word = found["flag"], found["value"]
    if flag is None:
        return found[0]
    name, rest = argument(flag), f" {word}" if word else ""
    if flag in _SWITCHES:
        return f"{name}=True{rest}"
    if word and word[0] == "'":
        return f"{name}={word}"
    if word and (
        (word.isupper() and word.isalpha()) or (word.isdecimal() and flag != "keep")
    ):  # a placeholder, or a count
        return f"{name}={word}"
    if word and (word in _CHOICES.get(flag, "").split("|") or re.search(r"[\d*,=]", word)):
        return f'{name}="{word}"'
    return f"`{name}`{rest}"
