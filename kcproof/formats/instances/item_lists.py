"""Lists given on the command line, typed out or as `@PATH`."""

import re
from collections.abc import Sequence

from flint import fmpq

from kcproof.formats.instances.reading import parse_list
from kcproof.formats.text import quote, read_text
from kcproof.model.errors import InputError


def read_items(words: str, what: str, n: int, names: Sequence[str] | None = None) -> list[int]:
    """Item numbers, ranges and `names`, separated by commas, semicolons or white space. A number is no name.

    >>> read_items("1, 3-5", "--feasible", 6), read_items("", "--infeasible", 6)
    ([1, 3, 4, 5], [])
    """
    words, what = _resolve(words, what)
    items: list[int] = []
    for entry in (
        re.findall(r"[^\s,;{}\[\]]+", words) if words.strip().lower() not in ("none", "-", "∅") else ()
    ):
        if not (found := re.fullmatch(r"([0-9]{1,12})(?:-([0-9]{1,12}))?", entry)):
            items.append(_named(entry, what, names or ()))
            continue
        first, last = int(found[1]), int(found[2] or found[1])
        if not 1 <= first <= last <= n:
            raise InputError(f"{what}: {entry} is not within the items, which are numbered 1 to {n}")
        items += range(first, last + 1)
    return items


def _named(entry: str, what: str, names: Sequence[str]) -> int:
    if names.count(entry) > 1:
        raise InputError(f"{what}: several items are called {quote(entry)}; give the number")
    if entry not in names:
        also = ", nor an item's name" if names else ""
        raise InputError(f"{what}: {quote(entry)} is neither an item number nor a range such as 3-5{also}")
    return names.index(entry) + 1


def read_amounts(words: str, what: str) -> list[fmpq]:
    """Exact numbers; a file has them on one line, or one to a line."""
    words, what = _resolve(words, what)
    lines = [line.strip().rstrip(",;") for line in words.splitlines() if line.strip()]
    return parse_list(";".join(lines) if len(lines) > 1 else words, what)


def _resolve(words: str, what: str) -> tuple[str, str]:
    return (read_text(words[1:]).content, words[1:]) if words.startswith("@") else (words, what)
