"""The double description method, one row at a time, in exact integers. Nothing here is trusted."""

from collections.abc import Iterator

import numpy as np

from kcproof.engines.hulls.vectors import ROOM, Vector, bits_of, largest_of

TURN = 20_000  # the work between two looks at the clock


class Cone:
    """span(lines) + cone(extreme rays), starting from the whole space.

    `_tight[k]` has a bit for each row that vanishes on ray k, and `_on[i]` for each ray on which row i does.
    A ray that is cut off keeps its place, with `_alive` false, until such rays are the majority.
    """

    def __init__(self, dimension: int) -> None:
        self._lines = np.identity(dimension, np.int64)
        self._rays = np.zeros((0, dimension), np.int64)
        self._alive = np.zeros(0, bool)
        self._unseen = np.zeros(0, bool)
        self._tight: list[int] = []
        self._on: list[int] = []
        self._rank = 0
        self._largest = 1  # no entry of a ray is larger
        self.size = 0

    @property
    def rays(self) -> list[Vector]:
        return sorted(map(tuple, self._rays[self._alive].tolist()))

    @property
    def lines(self) -> list[Vector]:
        return list(map(tuple, self._lines.tolist()))

    @property
    def unseen(self) -> int:
        return int(np.count_nonzero(self._unseen))

    def take(self) -> Vector | None:
        """The newest ray that this method has not yet returned; None if there is none."""
        waiting = np.flatnonzero(self._unseen)
        if not len(waiting):
            return None
        k = waiting[-1]
        self._unseen[k] = False
        return tuple(self._rays[k].tolist())

    def cut(self, row: Vector) -> Iterator[tuple[int, int]]:
        """Intersect the cone with row·v ≥ 0. At intervals it yields the work done and the number of rays."""
        support = [j for j, entry in enumerate(row) if entry]
        entries = [row[j] for j in support]
        values = _values(self._rays, self._largest, support, entries)
        work = 40 + len(row) // 8 + self.size * (8 + len(support)) // 24
        if len(self._lines):
            on_lines = _values(self._lines, None, support, entries)
            if on_lines.any():
                self._cut_line(on_lines, values)
                yield work + 200 + (self.size + len(self._lines) // 16) * len(row) // 16, self.size
                return
        outside = np.flatnonzero(self._alive & (values < 0)).tolist()
        if not outside:
            yield work, self.size
            return
        inside, everything = bits_of(self._alive & (values > 0)), bits_of(self._alive)
        pairs: list[tuple[int, int]] = []
        weight = (2048 + len(self._tight) + len(self._on)) / 16384
        for out in outside:
            neighbours, operations = self._neighbours(out, inside, everything)
            pairs += [(out, k) for k in neighbours]
            work += 4 + int(operations * weight) + len(neighbours) * (8 + len(row) // 2)
            if work > TURN:
                yield work, self.size - len(outside) + len(pairs)
                work = 0
        self._replace(outside, pairs, values, record=bool(inside))
        yield work + 200 + len(self._on) // 4, self.size

    def _cut_line(self, on_lines: np.ndarray, values: np.ndarray) -> None:
        at = int(np.flatnonzero(on_lines)[0])
        half, slope = self._lines[at : at + 1], on_lines[at : at + 1]
        if slope[0] < 0:
            half, slope = -half, -slope
        self._lines = _shifted(np.delete(self._lines, at, 0), np.delete(on_lines, at), half, slope)
        self._rays = _shifted(self._rays, values, half, slope)
        self._largest = largest_of(self._rays)
        bit = 1 << len(self._on)
        self._tight = [rows | bit for rows in self._tight]
        self._on.append(bits_of(self._alive))
        self._append(half, [bit - 1])
        self._rank += 1

    def _replace(
        self, outside: list[int], pairs: list[tuple[int, int]], values: np.ndarray, record: bool
    ) -> None:
        bit, tight = 1 << len(self._on), self._tight
        self._alive[outside] = self._unseen[outside] = False
        self.size -= len(outside)
        if record:  # else a face is left, and the earlier rows describe it
            staying = self._alive & (values == 0)
            for k in np.flatnonzero(staying).tolist():
                tight[k] |= bit
            self._on.append(bits_of(staying))
        if pairs:
            outs, ins = np.array(pairs).T
            rays = _crossings(self._rays[outs], values[outs], self._rays[ins], values[ins])
            self._append(rays, [tight[out] & tight[k] | bit for out, k in pairs])
        if len(self._tight) > 2 * self.size + 64:
            alive, unseen = np.flatnonzero(self._alive), self._unseen[self._alive]
            rays, rows = self._rays[alive], [self._tight[k] for k in alive.tolist()]
            self._rays, self._alive, self._tight = self._rays[:0], self._alive[:0], []
            self._on, self._largest, self.size = [0] * len(self._on), 1, 0
            self._append(rays, rows)
            self._unseen = unseen

    def _append(self, rays: np.ndarray, tight: list[int]) -> None:
        width, batch = len(self._on) // 8 + 1, 8 + (1 << 24) // (len(self._on) + 1)
        for start in range(0, len(tight), batch):
            packed = b"".join([rows.to_bytes(width, "little") for rows in tight[start : start + batch]])
            flags = np.unpackbits(
                np.frombuffer(packed, np.uint8).reshape(-1, width), axis=1, bitorder="little"
            )
            touched = np.flatnonzero(flags.any(axis=0))
            columns = np.packbits(flags.T[touched], axis=1, bitorder="little")
            shift = len(self._tight) + start
            for i, column in zip(touched.tolist(), columns):
                self._on[i] |= int.from_bytes(column.tobytes(), "little") << shift
        self._tight += tight
        self._rays = np.vstack([self._rays, rays])
        self._alive = np.append(self._alive, np.ones(len(tight), bool))
        self._unseen = np.append(self._unseen, np.ones(len(tight), bool))
        self._largest = max(self._largest, largest_of(rays))
        self.size += len(tight)

    def _neighbours(self, ray: int, among: int, everything: int) -> tuple[list[int], int]:
        """The rays of `among` that span an edge with `ray`, and the operations on sets that this took."""
        rows, bits = [], self._tight[ray]
        while bits:
            top = bits.bit_length() - 1
            rows.append((1 << top, self._on[top]))
            bits ^= 1 << top
        # Neighbours share at least rank − 2 rows. near[m] holds the rays that have missed at most m so far.
        least = self._rank - 2
        near = [among] * (len(rows) - least + 1)
        for done, (_, on) in enumerate(rows):
            for m in range(min(done, len(near) - 1), max(done - least, 0), -1):
                near[m] = near[m] & on | near[m - 1]
            near[0] &= on
        candidates, found, tried = near[-1], [], 0
        while candidates:
            k = candidates.bit_length() - 1
            tried += 1
            if (
                len(rows) == least + 1
            ):  # then the rows are independent, and any `least` of them meet in an edge
                found.append(k)
                candidates ^= 1 << k
                continue
            shared, face, elsewhere = self._tight[k], everything, 0
            for bit, on in rows:
                if shared & bit:
                    face &= on
                else:
                    elsewhere |= on
            if face.bit_count() == 2:
                found.append(k)
            candidates &= elsewhere
        return found, len(rows) * (2 + min(len(near), self._rank) + tried)


def _values(matrix: np.ndarray, largest: int | None, support: list[int], entries: list[int]) -> np.ndarray:
    part = matrix[:, support]
    kind = np.int64 if (largest or largest_of(part)) * sum(map(abs, entries)) < ROOM else object
    return np.asarray(part.astype(kind, copy=False) @ np.array(entries, kind))


def _crossings(
    vectors: np.ndarray, values: np.ndarray, others: np.ndarray, other_values: np.ndarray
) -> np.ndarray:
    """Where a row crosses each segment from a vector to its other, given the row's values on both."""
    bound = largest_of(vectors) * largest_of(other_values) + largest_of(others) * largest_of(values)
    kind = np.int64 if bound < ROOM else object
    moved: np.ndarray = other_values.astype(kind)[:, None] * vectors.astype(kind, copy=False)
    moved -= values.astype(kind)[:, None] * others.astype(kind, copy=False)
    moved //= np.maximum(abs(np.gcd.reduce(moved, axis=1)), 1)[:, None]
    return moved.astype(np.int64) if kind is object and largest_of(moved) < ROOM else moved


def _shifted(matrix: np.ndarray, values: np.ndarray, half: np.ndarray, slope: np.ndarray) -> np.ndarray:
    touched = np.flatnonzero(values)
    if len(touched):
        moved = _crossings(matrix[touched], values[touched], half, slope)
        matrix = matrix.astype(np.result_type(matrix, moved), copy=False)
        matrix[touched] = moved
    return matrix
