"""The entries of a certified F, on a few of its rows: from a list, or from a table and its circuits."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cache

from ..budget import length, spend
from ..vectors import ZERO
from .circuits import Circuits
from .product import Groups
from .tables import Share, Table

_AFTER_GAME = re.compile(r"yes/kw([01]*)/(\w+)")


class ListedF:
    """F as it is written out in an `explicit` claim."""

    def __init__(self, leaves: dict[str, Groups], rows: Sequence[str]) -> None:
        self.leaves = leaves
        self.position = {label: i for i, label in enumerate(rows)}

    def column(self, leaf: str, rows: Sequence[str]) -> list[Fraction]:
        """F[row, leaf] for each of `rows`. A name that is no leaf gives zeros."""
        groups = self.leaves.get(leaf, ())
        spend(1 + (len(rows) + sum(len(positions) for _, positions in groups)) // 4)
        entries = {i: value for value, positions in groups for i in positions}
        return [entries.get(self.position[row], ZERO) for row in rows]

    def columns(self, rows: Sequence[str]) -> Iterator[list[Fraction]]:
        """Every nonzero column of F on `rows`, at least once."""
        wanted = {self.position[row] for row in rows}
        for leaf, groups in self.leaves.items():
            spend(1 + sum(4 + len(positions) for _, positions in groups) // 16)
            if any(not wanted.isdisjoint(positions) for _, positions in groups):
                yield self.column(leaf, rows)


class TableF:
    """F as a header table and its circuits define it, dead leaves included. Methods as in `ListedF`."""

    def __init__(self, table: Table, circuits: Circuits) -> None:
        self.table = table
        self.circuits = circuits
        self.share = cache(table.share)
        self.header_name = cache(self._header_name)

    def _header_name(self, row: str) -> str:
        header = self.share(row).header
        spend(length(header) ** 2)
        return f"h{Decimal(header)}"

    def column(self, leaf: str, rows: Sequence[str]) -> list[Fraction]:
        header, _, name = leaf.partition("/")
        spend(1 + len(rows) // 4)
        return [
            self.entry(self.share(row), name) if header == self.header_name(row) else ZERO for row in rows
        ]

    def entry(self, share: Share, name: str) -> Fraction:
        """The entry of a row at the leaf of this name under its own header."""
        game = _AFTER_GAME.fullmatch(name)
        if not game:
            return share.plain.get(name, ZERO)
        path, term = game.groups()
        root = self.circuits.form(share.weights), share.threshold
        found = self.circuits.follow(root, path, share.a)
        return ZERO if found is None else share.after(found).get(term, ZERO)

    def columns(self, rows: Sequence[str]) -> Iterator[list[Fraction]]:
        shares = [self.share(row) for row in rows]
        groups: dict[int, list[int]] = {}
        for k, share in enumerate(shares):
            groups.setdefault(share.header, []).append(k)
        for group in groups.values():
            yield from spread({k: shares[k].plain for k in group}, len(rows))
            first = shares[group[0]]
            root = self.circuits.form(first.weights), first.threshold
            ends = self.circuits.ends(root, [shares[k].a for k in group])
            for found, members in dict.fromkeys(ends):
                reaching = [group[member] for member in members]
                yield from spread({k: shares[k].after(found) for k in reaching}, len(rows))


def spread(entries: dict[int, dict[str, Fraction]], count: int) -> Iterator[list[Fraction]]:
    """The columns, of `count` rows each, that hold the named entries of some rows."""
    for name in dict.fromkeys(name for terms in entries.values() for name in terms):
        spend(count)
        yield [entries[k].get(name, ZERO) if k in entries else ZERO for k in range(count)]
