"""Many sparse vectors in floats, held in flat arrays so that numpy works on all of them at once."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from kcproof.engines.lp.scaling import Floats

Indices: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]

_NEGLIGIBLE = 1e-11


@dataclass(frozen=True)
class Vectors:
    """`count` sparse vectors of length `width`. Vector `owners[t]` (rising) has `values[t]` at `keys[t]`."""

    count: int
    width: int
    owners: Indices
    keys: Indices
    values: Floats

    @cached_property
    def lengths(self) -> Indices:
        return np.bincount(self.owners, minlength=self.count)

    @cached_property
    def starts(self) -> Indices:
        return np.cumsum(self.lengths) - self.lengths

    def span(self, owner: int) -> slice:
        """Where the entries of one vector are."""
        start = int(self.starts[owner])
        return slice(start, start + int(self.lengths[owner]))

    def sums(self, terms: Floats | Flags) -> Floats:
        """For each vector, the sum of `terms` over its entries. `terms` has one number for each entry."""
        return np.bincount(self.owners, terms, self.count).astype(np.float64, copy=False)

    def with_values(self, values: Floats) -> "Vectors":
        return Vectors(self.count, self.width, self.owners, self.keys, values)

    def where(self, kept: Flags) -> "Vectors":
        """The vectors with only the entries that are `kept`."""
        return Vectors(self.count, self.width, self.owners[kept], self.keys[kept], self.values[kept])

    def picked(self, owners: Indices, factors: Floats | None = None) -> "Vectors":
        """The vectors at the positions `owners`, each times its factor. A position may be repeated."""
        lengths = self.lengths[owners]
        new_owners = np.repeat(np.arange(len(owners)), lengths)
        places = (self.starts[owners] - np.cumsum(lengths) + lengths)[new_owners] + np.arange(len(new_owners))
        values = self.values[places] if factors is None else self.values[places] * factors[new_owners]
        return Vectors(len(owners), self.width, new_owners, self.keys[places], values)

    def plus(self, owners: Indices, terms: "Vectors") -> "Vectors":
        """The vectors with the k-th of `terms` added to vector `owners[k]`. The keys of each sum ascend."""
        codes = np.concatenate([self._codes, owners[terms.owners] * self.width + terms.keys])
        values = np.concatenate([self.values, terms.values])
        if self.count * self.width < 8 * len(codes):
            totals = np.bincount(codes, values).astype(np.float64, copy=False)
            codes = np.arange(len(totals))
        else:
            order = codes.argsort(kind="stable")  # which is fast on ascending runs
            codes = codes[order]
            firsts = np.flatnonzero(np.diff(codes, prepend=-1))
            codes, totals = codes[firsts], np.add.reduceat(values[order], firsts)
        kept = abs(totals) > _NEGLIGIBLE
        new_owners, keys = np.divmod(codes[kept], self.width)
        return Vectors(self.count, self.width, new_owners, keys, totals[kept])

    def has(self, owners: Indices, keys: Indices) -> Flags:
        """Whether each of these vectors has an entry at its key. The keys of each vector must ascend."""
        wanted = owners * self.width + keys
        return np.asarray(np.append(self._codes, -1)[np.searchsorted(self._codes, wanted)] == wanted)

    @cached_property
    def _codes(self) -> Indices:
        return self.owners * self.width + self.keys


def zeros(count: int, width: int) -> Vectors:
    return Vectors(count, width, np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0))


def stacked(parts: list[Vectors], width: int) -> Vectors:
    """The vectors of all the parts, one after the other."""
    parts = [zeros(0, width), *parts]
    firsts = np.cumsum([0, *(part.count for part in parts)])
    return Vectors(
        int(firsts[-1]),
        width,
        np.concatenate([part.owners + first for part, first in zip(parts, firsts)]),
        np.concatenate([part.keys for part in parts]),
        np.concatenate([part.values for part in parts]),
    )


def best_of_each(groups: Indices, scores: Floats, most: int = 1) -> Indices:
    """The places of the `most` highest scores in each group, by group, the highest first."""
    order = np.lexsort((-scores, groups))
    ordered = groups[order]
    ranks = np.arange(len(order)) - np.searchsorted(ordered, ordered)
    return order[ranks < most]
