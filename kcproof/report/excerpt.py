"""Choosing a part of an explicit factorization that is small enough for a picture."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

from flint import fmpq

from kcproof.certificate.document import Json
from kcproof.model.numbers import ZERO, rational
from kcproof.report.blocks import spaced

MAX_ROWS, MAX_COLUMNS, MAX_LEAVES = 64, 48, 200

Cells: TypeAlias = dict[tuple[int, int], fmpq]
"""The nonzeros of a matrix, by (row, column)."""

_TRANSCRIPT = re.compile(r"((?:[a-z0-9]+/)*kw[01]*)/")


@dataclass(frozen=True)
class Rectangle:
    """A rectangle of the slack matrix: the `rows` and `columns` whose game has this `transcript`."""

    transcript: str
    rows: set[int]
    columns: set[int]


@dataclass(frozen=True)
class Excerpt:
    """The rows, columns and leaves that a picture shows. The whole has `shape` = (rows, columns, r).

    `slacks` is exact: it is summed over all leaves, also those that are left out.
    """

    shape: tuple[int, int, int]
    rows: list[str]
    columns: list[str]
    leaves: list[str]
    slacks: Cells
    f: Cells
    v: Cells
    rectangles: list[Rectangle]

    @property
    def whole(self) -> bool:
        return self.shape == (len(self.rows), len(self.columns), len(self.leaves))


def excerpt(leaves: Sequence[Json], rows: Sequence[str], columns: Sequence[str]) -> Excerpt:
    """Evenly spaced rows and columns, ordered so that the rectangles of a protocol hold together."""
    kept_rows, kept_columns = set(spaced(len(rows), MAX_ROWS)), set(spaced(len(columns), MAX_COLUMNS))
    exact = cache(rational)

    def entries(groups: Json, kept: set[int]) -> dict[int, fmpq]:
        return {k: exact(x) for x, group in groups.items() for k in kept.intersection(group) if exact(x)}

    everything = len(rows) <= MAX_ROWS and len(columns) <= MAX_COLUMNS
    alive: list[tuple[str, dict[int, fmpq], dict[int, fmpq]]] = []
    slacks: Cells = {}
    found: dict[str, Rectangle] = {}
    for leaf in leaves:
        f = entries(leaf["F"], kept_rows)
        v = entries(leaf["V"], kept_columns) if f or everything else {}
        if v or everything:
            alive.append((leaf["name"], f, v))
        for i, left in f.items():
            for j, right in v.items():
                slacks[i, j] = slacks.get((i, j), ZERO) + left * right
        if f and v and (game := _TRANSCRIPT.match(leaf["name"])):
            rectangle = found.setdefault(game[1], Rectangle(game[1], set(), set()))
            rectangle.rows.update(f)
            rectangle.columns.update(v)
    row_at = _places(kept_rows, [set(f) for _, f, _ in alive] if found else [])
    column_at = _places(kept_columns, [rectangle.columns for rectangle in found.values()])
    shown = [alive[k] for k in spaced(len(alive), MAX_LEAVES)]
    return Excerpt(
        (len(rows), len(columns), len(leaves)),
        [rows[i] for i in row_at],
        [columns[j] for j in column_at],
        [name for name, _, _ in shown],
        {(row_at[i], column_at[j]): value for (i, j), value in slacks.items()},
        {(row_at[i], k): value for k, (_, f, _) in enumerate(shown) for i, value in f.items()},
        {(k, column_at[j]): value for k, (_, _, v) in enumerate(shown) for j, value in v.items()},
        [
            Rectangle(each.transcript, {row_at[i] for i in each.rows}, {column_at[j] for j in each.columns})
            for each in found.values()
        ],
    )


def _places(kept: set[int], groups: Sequence[set[int]]) -> dict[int, int]:
    """The place of each position, with the members of the first group first, and so on within that."""
    order = sorted(kept, key=lambda position: ([position not in group for group in groups], position))
    return {position: place for place, position in enumerate(order)}
