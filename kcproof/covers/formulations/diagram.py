"""The reduced dynamic-programming graph of [W ≥ t], for one form and several thresholds at once.

Layer k decides the k-th heaviest item. A node is a class of residual demands that the items from k
on cannot tell apart, named by its greatest member. From the node r, taking the item leads to
r − w_k, or to the sink if that is not positive; skipping it leads to r, if the rest can cover r.

Three methods find the same nodes. Bitsets suit a small threshold, meeting in the middle suits a graph
that is about as large as its bound, and a search suits one that is far smaller.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from math import gcd
from typing import Any

from kcproof.covers.circuits.gates import places
from kcproof.covers.formulations.building import FormulationSize

MAX_BITSET = 1 << 28  # layers × the greatest threshold
MAX_MET = 1 << 24  # arcs by the bound, in machine words
QUICK_ARCS = 100_000  # a search finds this many in a fraction of a second
_ARCS_PER_LAYER = 32  # a search finds this many in the time that meeting spends on an empty layer
_BITS_PER_STEP = 1024  # bitsets cover about this much in the time of one step of the search


class Diagram:
    """The graph of [W ≥ t] for each of `thresholds`, 0 < t ≤ Σw. `weights` are (position, weight > 0)."""

    def __init__(self, weights: Iterable[tuple[int, int]], thresholds: Sequence[int]) -> None:
        falling = sorted(weights, key=lambda pair: -pair[1])
        top = max(thresholds)
        capped = [min(weight, top) for _, weight in falling]
        self.unit = gcd(*capped)
        self.positions = [position for position, _ in falling]
        self.weights = [weight // self.unit for weight in capped]
        self.roots = [-(-t // self.unit) for t in thresholds]
        self.rests = [*accumulate(reversed(self.weights), initial=0)][::-1]  # the weight from layer k on
        self.steps = len(self.weights) + len(self.roots)  # the work so far, in steps of the search

    @cached_property
    def bound(self) -> FormulationSize:
        """An upper bound on the size of the flow, by formula."""
        n, top, least = len(self.weights), max(self.roots), min(self.roots)
        nodes = arcs = 0
        most = top.bit_length()
        for k, rest in enumerate(self.rests[:-1]):
            window = min(top, rest) - max(least - (self.rests[0] - rest), 1) + 1
            width = min(window, len(self.roots) << min(k, most), (1 << min(n - k, most)) - 1)
            nodes, arcs = nodes + width, arcs + width * (2 if k < n - 1 else 1)
        return FormulationSize(arcs, arcs, nodes)

    def size(self, most: int) -> FormulationSize | None:
        """The size of the flow; None if that takes a search past `most` arcs, or one that looks futile."""
        if self._use_bitsets:
            self.steps += len(self.weights) * max(self.roots) // (16 * _BITS_PER_STEP)
            nodes = skips = 0
            for layer, rest in zip(self._bitsets(), self.rests[1:]):
                nodes += (count := layer.bit_count())
                skips += count - (layer >> min(rest + 1, layer.bit_length())).bit_count()
            return FormulationSize(nodes + skips, nodes + skips, nodes)
        searched = most if self.bound.variables <= most else max(min(most, QUICK_ARCS), most // 20)
        layers = self._listed(min(MAX_MET, 64 * most), searched // (1 + max(self.roots).bit_length() // 2000))
        if layers is None:
            return None
        nodes = sum(map(len, layers))
        arcs = nodes + sum(bisect_left(layer, rest + 1) for layer, rest in zip(layers, self.rests[1:]))
        return FormulationSize(arcs, arcs, nodes)

    def layers(self) -> Iterator[list[int]]:
        """The nodes of each layer, rising. A residual demand belongs to the first node not below it."""
        if self._use_bitsets:
            return (list(places(layer)) for layer in self._bitsets())
        layers = self._listed(MAX_MET, self.bound.variables)
        assert layers is not None
        return (list(map(int, layer)) for layer in layers)

    def _listed(self, most_met: int, most_searched: int) -> Sequence[Sequence[int]] | None:
        bits = self.rests[0].bit_length()
        words = self.bound.variables * (1 if bits < 63 else 8 + bits // 512)
        if words > most_met:
            return self._search(most_searched)
        if layers := self._search(_ARCS_PER_LAYER * len(self.weights)):
            return layers
        self.steps += words // 64
        return self._meet("int64" if bits < 63 else "object")

    @property
    def _use_bitsets(self) -> bool:
        bits = len(self.weights) * max(self.roots)
        return bits <= MAX_BITSET and bits <= _BITS_PER_STEP * self.bound.equations

    def _bitsets(self) -> Iterator[int]:
        """Each layer as the set bits of an integer, in time n·t whatever the size of the graph."""
        top = max(self.roots)
        everything = (2 << top) - 1
        sums = [1]
        for weight in reversed(self.weights):
            sums.append((sums[-1] | sums[-1] << weight) & everything)
        reached = sum(1 << root for root in set(self.roots))
        for weight, rest in zip(self.weights, self.rests):
            reached &= (2 << min(rest, top)) - 2
            ends = sums.pop() | 1 << top
            gaps = everything ^ ends
            layer = ((reached & gaps) + gaps | reached) & ends  # a carry runs up to the end of each class
            yield layer
            reached = layer | layer >> weight

    def _meet(self, number: str) -> list[Any]:
        """List the residual demands down to the middle layer, and the sums of the items up to it. Below
        the middle a class ends at the next sum; above, where the first of its children's classes ends."""
        import numpy as np

        weights, rests, top, least = self.weights, self.rests, max(self.roots), min(self.roots)

        def between(low: int, high: int, *parts: Any) -> Any:
            values = np.sort(np.concatenate(parts), kind="stable")
            values = values[bisect_left(values, low) : bisect_left(values, high + 1)]
            return np.concatenate([values[:1], values[1:][values[1:] != values[:-1]]])

        def class_ends(residuals: Any, ends: Any) -> Any:
            padded = np.concatenate([np.array([0], number), ends, np.array([top], number)])
            return padded[np.searchsorted(padded, residuals)]

        n = len(weights)
        middle, sums = max(n - len(self.roots).bit_length(), 0) // 2, [np.array([0], number)]
        for k in reversed(range(middle, n)):
            sums.append(between(least - (rests[0] - rests[k]), top, sums[-1], sums[-1] + weights[k]))
        layers = [np.array(sorted(set(self.roots)), number)]
        for k in range(n):
            if k >= middle:
                layers[k] = between(1, top, class_ends(layers[k], sums.pop()))
            layers.append(between(1, rests[k + 1], layers[k] - weights[k], layers[k]))
        for k in reversed(range(middle)):
            skipped, taken = (class_ends(layers[k] - weight, layers[k + 1]) for weight in (0, weights[k]))
            layers[k] = between(1, top, np.minimum(skipped, taken + weights[k]))
        return layers[:n]

    def _search(self, most: int) -> list[list[int]] | None:
        """Depth first, in time that goes with the size of the graph: each node learns its class
        low < r ≤ high from those of its children, so no class is entered twice."""
        weights, rests, top = self.weights, self.rests, max(self.roots)
        lows: list[list[int]] = [[] for _ in weights]
        highs: list[list[int]] = [[] for _ in weights]

        def known(k: int, r: int) -> tuple[int, int] | None:
            if r <= 0:
                return -top, 0
            if r > rests[k]:
                return rests[k], top
            at = bisect_left(highs[k], r)
            return (lows[k][at], highs[k][at]) if at < len(highs[k]) and lows[k][at] < r else None

        for root in self.roots:
            stack = [] if known(0, root) else [root]
            while stack:
                k, r = len(stack) - 1, stack[-1]
                weight = weights[k]
                if not (skipped := known(k + 1, r)):
                    stack.append(r)
                elif not (taken := known(k + 1, r - weight)):
                    stack.append(r - weight)
                else:
                    self.steps += 2
                    if (most := most - 1 - (r <= rests[k + 1])) < 0:
                        return None
                    at = bisect_left(highs[k], stack.pop())
                    lows[k].insert(at, max(skipped[0], taken[0] + weight))
                    highs[k].insert(at, min(skipped[1], taken[1] + weight))
        return highs
