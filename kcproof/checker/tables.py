"""Header tables for the knapsack. A table is judged as it stands, whoever made it.

Numbers are in scaled integer units. Alice's set A has U = D − s(A) and R = D − s(L∩A) = U + σ, where
L = {i : s_i ≥ U}, S is the rest and σ = s(S∩A). She sends the first header that takes her (U, R).
The terms of the factorization are nonnegative and sum to the slack if, on all that a header takes,

    (H1) s(L∩A) < T,    (H2) β ≤ D − T + 1,    (H3) β ≥ σ + αU,

or if it has no β, (H1) holds, and (H0) T ≤ D − s(S), so that every feasible set has s(L∩B) ≥ T.
"""

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate
from math import ceil, floor
from typing import NoReturn

from .covers import Knapsack
from .reading import Node, show

MAX_POWER_BITS = 1 << 16


@dataclass(frozen=True)
class Share:
    """A row of F. `plain` has its entries at the leaves that follow no game, by name. The game is on
    [weights·x ≥ threshold], with Alice's set `a`; `after` gives the entries at an end i*, by term."""

    header: int
    plain: dict[str, Fraction]
    weights: dict[int, int]
    threshold: int
    a: list[bool]
    after: Callable[[int], dict[str, Fraction]]


@dataclass(slots=True)
class Zone:
    """low ≤ U ≤ high. Then s(S) = small, and least ≤ R ≤ most, which is never empty since D ≤ Σs."""

    node: Node
    low: int
    high: int
    small: int
    least: int
    most: int

    def fail(self, node: Node, remainder: int, cause: str) -> NoReturn:
        residual = max(self.low, remainder - self.small)  # the least U that goes with this R
        node.reject(f"at (U, R) = ({show(residual)}, {show(remainder)}), {cause}")


class Table(ABC):
    """What the two shapes of table share: zones that cover U = 1 … D, and the terms."""

    def __init__(self, zones: Node, instance: Knapsack, alpha: Fraction) -> None:
        self.instance, self.alpha, self.demand = instance, alpha, int(instance.demand * instance.scale)
        self.headers = self.plain_leaves = 0
        self.zones: list[Zone] = []
        sizes = sorted(instance.whole_sizes)
        totals, covered = [0, *accumulate(sizes)], 0
        for node in zones.items():
            low, high = (end.integer() for end in node["U"].items(2))
            if not covered + 1 == low <= high <= self.demand:
                node.reject(
                    f"this zone must run from U = {show(covered + 1)} to at most D: a gap or an overlap"
                )
            if (count := bisect_left(sizes, low)) != bisect_left(sizes, high):
                node.reject(f"L changes inside the zone, after U = {show(sizes[count])}")
            small, covered = totals[count], high
            least, most = max(low, self.demand - (totals[-1] - small)), min(self.demand, high + small)
            self.zones.append(Zone(node, low, high, small, least, most))
        zones.require(covered == self.demand, f"no zone takes U = {show(covered + 1)}")

    def games(self) -> Iterator[tuple[dict[int, int], Iterator[int]]]:
        """The weights and thresholds of every header's game."""
        for k, zone in enumerate(self.zones):
            yield self.large(zone.low), self.thresholds(k)

    def large(self, residual: int) -> dict[int, int]:
        return {i: size for i, size in enumerate(self.instance.whole_sizes) if size >= residual}

    @abstractmethod
    def thresholds(self, zone: int) -> Iterator[int]:
        """The T of each header of a zone."""

    @abstractmethod
    def header(self, zone: int, residual: int, remainder: int) -> tuple[int, int, int, Fraction | None]:
        """For (U, R): the header's number, its T, which β Alice names, and that β."""

    def share(self, label: str) -> Share:
        sizes, scale, a = self.instance.sizes, self.instance.scale, [letter == "1" for letter in label]
        residual = self.instance.residual(label)
        whole = int(residual * scale)
        large, zone = self.large(whole), bisect_left(self.zones, whole, key=lambda zone: zone.high)
        sigma = sum(size for i, size in enumerate(self.instance.whole_sizes) if a[i] and i not in large)
        number, threshold, choice, beta = self.header(zone, whole, whole + sigma)
        terms: dict[str, Fraction] = {}
        if beta is not None:
            terms = {f"large{i + 1}": residual for i in large if not a[i]}
            terms |= {f"small{i + 1}": size for i, size in enumerate(sizes) if a[i] and i not in large}
            terms |= {"surplus": Fraction(1), "margin": (beta - sigma) / scale - self.alpha * residual}

        def after(found: int) -> dict[str, Fraction]:
            others = {
                f"other{i + 1}": min(s, residual) for i, s in enumerate(sizes) if not a[i] and i != found
            }
            return others | {"spare": (1 - self.alpha) * residual}

        plain = {f"no/b{choice}/{name}": value for name, value in terms.items()}
        return Share(number, plain, large, threshold, a, after)


class BandedTable(Table):
    """Runs of headers. The j-th takes w = `width` values of R from R + j·w, with T − j·w and β + j·w."""

    def __init__(self, table: Node, instance: Knapsack, alpha: Fraction) -> None:
        super().__init__(table.only("zones")["zones"], instance, alpha)
        self.runs = [list(self.read_runs(zone)) for zone in self.zones]

    def read_runs(self, zone: Zone) -> Iterator[tuple[int, int, int, int, int, int | None]]:
        demand, uncovered, (top, bottom) = self.demand, zone.least, self.alpha.as_integer_ratio()
        for node in zone.node.only("U", "runs")["runs"].items():
            node.only("R", "width", "count", "T", "beta")
            first, width, count, t = (node[name].integer() for name in ("R", "width", "count", "T"))
            beta = node["beta"].integer() if "beta" in node else None
            node.require(width > 0 and count > 0, "the width and the count must be positive")
            if uncovered < first and uncovered <= zone.most:
                zone.fail(node, uncovered, "there is a gap: no header so far takes it")
            uncovered = max(uncovered, first + count * width)
            # (H0) is hardest on the first header; (H2) is the same on all, and V needs it on dead ones too.
            if beta is None and t > demand - zone.small:
                zone.fail(node, first, f"(H0) fails: T = {show(t)} > D − s(S) = {show(demand - zone.small)}")
            if beta is not None and beta > demand - t + 1:
                zone.fail(node, first, f"(H2) fails: β = {show(beta)} > D − T + 1 = {show(demand - t + 1)}")
            # Of the headers that meet least ≤ R ≤ most, (H3) is hardest on the first and (H1) on the last.
            ends = max(0, (zone.least - first) // width), min(count - 1, (zone.most - first) // width)
            for shift in {j * width for j in ends if ends[0] <= ends[1]}:
                low, high = max(first + shift, zone.least), min(first + shift + width - 1, zone.most)
                if demand - low >= t - shift:
                    zone.fail(node, low, f"(H1) fails: s(L∩A) = {show(demand - low)} ≥ T = {show(t - shift)}")
                residual = max(zone.low, high - zone.small)
                if beta is not None and (beta + shift - (high - residual)) * bottom < top * residual:
                    needed = show(high - residual + self.alpha * residual)
                    zone.fail(node, high, f"(H3) fails: β = {show(beta + shift)} < σ + αU = {needed}")
            yield self.headers, first, width, count, t, beta
            self.headers += count
            self.plain_leaves += 0 if beta is None else count * (self.instance.n + 2)
        if uncovered <= zone.most:
            zone.fail(zone.node, uncovered, "there is a gap: no header takes it")

    def thresholds(self, zone: int) -> Iterator[int]:
        return (t - j * width for _, _, width, count, t, _ in self.runs[zone] for j in range(count))

    def header(self, zone: int, residual: int, remainder: int) -> tuple[int, int, int, Fraction | None]:
        # The runs leave no gap, so the first that ends above R starts at or below it.
        number, first, width, _, t, beta = next(r for r in self.runs[zone] if remainder < r[1] + r[2] * r[3])
        j = (remainder - first) // width
        return number + j, t - j * width, 0, None if beta is None else Fraction(beta + j * width)


class PaperTable(Table):
    """Lemma 4. With Ũ = (1+δ)^k and Δ̃ = (1 + ℓδ)Ũ, the header (L, k, ℓ) takes Δ̃ < R ≤ Δ̃ + δŨ and has
    T = ⌈D − Δ̃⌉, which gives (H1). Alice names m = ⌊σ/δŨ⌋, and β = (mδ + 1 − δ)Ũ. If Ũ ≤ U < (1+δ)Ũ then m is
    ℓ − 1, ℓ or ℓ + 1, which gives (H2); and (1 − 2δ)Ũ ≥ αU gives (H3)."""

    def __init__(self, table: Node, instance: Knapsack, alpha: Fraction) -> None:
        super().__init__(table.only("delta", "zones")["zones"], instance, alpha)
        self.delta = delta = table["delta"].number()
        table["delta"].require(delta > 0, f"{show(delta)} is not positive")
        self.power = lru_cache(4)((1 + delta).__pow__)
        self.runs: list[tuple[int, int, int, int]] = []
        for zone in self.zones:
            node = zone.node.only("U", "k", "l")
            k = node["k"].index(MAX_POWER_BITS // (1 + delta).numerator.bit_length() + 1)
            first, last = (end.integer() for end in node["l"].items(2))
            scale = self.power(k)
            for residual in (zone.low, zone.high):
                if not scale <= residual < (1 + delta) * scale:
                    pair = f"({show(residual)}, {show(max(residual, zone.least))})"
                    node.reject(f"at (U, R) = {pair}, U is not in [Ũ, (1+δ)Ũ) for δ = {show(delta)}, k = {k}")
            start, stop = floor((1 + first * delta) * scale) + 1, floor((1 + (last + 1) * delta) * scale) + 1
            uncovered = zone.least if zone.least < start else max(zone.least, stop)
            if uncovered <= zone.most:
                zone.fail(
                    node, uncovered, f"there is a gap: no ℓ from {show(first)} to {show(last)} takes it"
                )
            if (1 - 2 * delta) * scale < alpha * zone.high:
                pair = f"({show(zone.high)}, {show(zone.high + delta * scale)})"
                node.reject(f"towards (U, R) = {pair}, (H3) fails: (1 − 2δ)Ũ < αU for δ = {show(delta)}")
            self.runs.append((self.headers, k, first, last))
            self.headers += last - first + 1
        self.plain_leaves = 3 * self.headers * (instance.n + 2)

    def threshold(self, k: int, ell: int) -> int:
        return ceil(self.demand - (1 + ell * self.delta) * self.power(k))

    def thresholds(self, zone: int) -> Iterator[int]:
        _, k, first, last = self.runs[zone]
        return (self.threshold(k, ell) for ell in range(first, last + 1))

    def header(self, zone: int, residual: int, remainder: int) -> tuple[int, int, int, Fraction | None]:
        number, k, first, _ = self.runs[zone]
        scale, step = self.power(k), self.delta * self.power(k)
        ell, m = ceil((remainder - scale) / step) - 1, floor((remainder - residual) / step)
        return number + ell - first, self.threshold(k, ell), m - ell + 1, m * step + scale - step
