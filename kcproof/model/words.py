"""A user's text and lists, made safe and short enough to show."""

from collections.abc import Callable, Sequence
from typing import TypeVar

Item = TypeVar("Item")


def escape_controls(words: str) -> str:
    r"""`words` with control characters spelled out, so that they cannot add a line or reorder others.

    >>> print(escape_controls("café\n\u202e"))
    café\n\u202e
    """
    return words if words.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in words)


def joined(items: Sequence[Item], spell: Callable[[Item], str], most: int = 12) -> str:
    """The first items with commas between them, and how many there are if some are left out."""
    rest = f", … ({len(items):,} in all)" if len(items) > most else ""
    return ", ".join(map(spell, items[:most])) + rest or "none"
