"""Text put aside on disk, so that a writer's memory does not grow with the model."""

import heapq
import shutil
import tempfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from typing import IO

RUN = 100_000
"""The entries that `Transposer` holds in memory."""

_FAN_IN = 100
_PIECE = 200  # entries of one column; a merge holds a piece of every run


def spool(stack: ExitStack) -> IO[str]:
    """A nameless temporary file that lives as long as `stack`."""
    return stack.enter_context(tempfile.TemporaryFile("w+", encoding="utf-8", newline="\n"))


def replay(source: IO[str], target: IO[str], heading: str = "") -> None:
    """Copy what was put aside, under a heading; nothing at all if it is empty."""
    if source.tell():
        target.write(heading)
        source.seek(0)
        shutil.copyfileobj(source, target)


class Transposer:
    """Takes a matrix row by row and gives it back column by column, by an external merge sort."""

    def __init__(self, stack: ExitStack) -> None:
        self._stack = stack
        self._held: defaultdict[int, list[str]] = defaultdict(list)
        self._size = 0
        self._runs: list[IO[str]] = []

    def add(self, row: str, terms: list[tuple[int, str]]) -> None:
        """Add a row's entries, each a column and a value."""
        for column, value in terms:
            self._held[column].append(f"{row} {value}")
        self._size += len(terms)
        if self._size >= RUN:
            self._save(self._take())
            if len(self._runs) >= _FAN_IN:
                runs, self._runs = self._runs, []
                self._save(_merge(runs))

    def columns(self) -> Iterator[tuple[int, str]]:
        """Pieces of columns in rising order: the column, and its `row value` pairs separated by tabs."""
        return heapq.merge(_merge(self._runs), self._take(), key=lambda piece: piece[0])

    def _take(self) -> Iterator[tuple[int, str]]:
        held, self._held, self._size = self._held, defaultdict(list), 0
        return (
            (column, "\t".join(entries[k : k + _PIECE]))
            for column, entries in sorted(held.items())
            for k in range(0, len(entries), _PIECE)
        )

    def _save(self, pieces: Iterable[tuple[int, str]]) -> None:
        run = spool(self._stack)
        run.writelines(f"{column} {entries}\n" for column, entries in pieces)
        self._runs.append(run)


def _merge(runs: list[IO[str]]) -> Iterator[tuple[int, str]]:
    return heapq.merge(*map(_load, runs), key=lambda piece: piece[0])


def _load(run: IO[str]) -> Iterator[tuple[int, str]]:
    with run:
        run.seek(0)
        for line in run:
            column, _, entries = line[:-1].partition(" ")
            yield int(column), entries
