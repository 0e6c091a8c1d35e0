"""Verifying header tables for the knapsack. Nothing is assumed about how a table was made.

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
from functools import cache, lru_cache
from itertools import accumulate
from math import ceil, floor
from typing import NoReturn

from ..budget import length, spend
from ..reading import Node, show
from ..subjects.knapsack import Knapsack
from .terms import COVER_NO, COVER_YES, Item, Known, Terms, entries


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


@dataclass(frozen=True)
class Header:
    """What Alice sends: the header's `number`, its T, and which β she names after a no, if there is one."""

    number: int
    threshold: int
    choice: int
    beta: Fraction | None


@dataclass(slots=True)
class Zone:
    """The zone low ≤ U ≤ high. There s(S) = small and least ≤ R ≤ most, a nonempty range since D ≤ Σs."""

    node: Node
    low: int
    high: int
    small: int
    least: int
    most: int

    def least_residual(self, remainder: int) -> int:
        """The least U that goes with this R."""
        return max(self.low, remainder - self.small)

    def fail(self, node: Node, remainder: int, cause: str) -> NoReturn:
        node.reject(f"at (U, R) = ({show(self.least_residual(remainder))}, {show(remainder)}), {cause}")


class Table(ABC):
    """What all tables share: zones that cover U = 1 … D, and the terms of a knapsack's protocol.

    Each end of a header's game has n leaves; `plain_leaves` are the rest.
    """

    def __init__(self, instance: Knapsack, alpha: Fraction) -> None:
        self.instance = instance
        self.alpha = alpha
        self.demand = instance.whole_demand
        self.headers = 0
        self.plain_leaves = 0
        self.zones: list[Zone] = []
        spend(2 * instance.n * instance.length)
        self.sizes = sorted(instance.whole_sizes)
        self.totals = [0, *accumulate(self.sizes)]

    def read_spans(self, zones: Node) -> Iterator[tuple[Node, int, int]]:
        """Each zone with its least and greatest U. Together they take U = 1 … D, each value once."""
        covered = 0
        for node in zones.items():
            spend(16 * self.instance.length * length(self.alpha))
            low, high = (end.integer() for end in node["U"].items(2))
            if not covered + 1 == low <= high <= self.demand:
                start = show(covered + 1)
                node.reject(f"this zone must run from U = {start} to at most D: a gap or an overlap")
            yield node, low, high
            covered = high
        zones.require(covered == self.demand, f"no zone takes U = {show(covered + 1)}")

    def remainders(self, low: int, high: int, small: int) -> tuple[int, int]:
        """The least and the greatest R that a set with low ≤ U ≤ high can have."""
        large = self.totals[-1] - small
        return max(low, self.demand - large), min(self.demand, high + small)

    def read_zones(self, zones: Node) -> None:
        """Read the zones, and reject one inside which L changes."""
        for node, low, high in self.read_spans(zones):
            count = bisect_left(self.sizes, low)
            if count != bisect_left(self.sizes, high):
                node.reject(f"L changes inside the zone, after U = {show(self.sizes[count])}")
            small = self.totals[count]
            self.zones.append(Zone(node, low, high, small, *self.remainders(low, high, small)))

    def zone_of(self, residual: int) -> int:
        return bisect_left(self.zones, residual, key=lambda zone: zone.high)

    def weights(self, zone: int) -> dict[int, int]:
        """The weights of the games of a zone: here, the sizes of L."""
        return {i: size for i, size in enumerate(self.instance.whole_sizes) if size >= self.zones[zone].low}

    @abstractmethod
    def thresholds(self, zone: int) -> Iterator[int]:
        """The T of each header of a zone."""

    @abstractmethod
    def header(self, zone: int, residual: int, remainder: int) -> Header:
        """The header that takes (U, R)."""

    def share(self, label: str) -> Share:
        instance = self.instance
        instance.spend_on_items(8)
        a = [letter == "1" for letter in label]
        whole = instance.whole_residual(label)
        zone = self.zone_of(whole)
        large = self.weights(zone)
        small = [i for i in range(instance.n) if i not in large]
        sigma = sum(instance.whole_sizes[i] for i in small if a[i])
        header = self.header(zone, whole, whole + sigma)

        known = self.known(whole, header.beta or 0, sigma, 0)
        items = [Item(s, min(s, known.residual), int(inside), 0, 0) for s, inside in zip(instance.sizes, a)]
        plain = {}
        if header.beta is not None:
            plain = entries(COVER_NO, known, items, {"large": large, "small": small}, f"no/b{header.choice}/")
        return Share(header.number, plain, large, header.threshold, a, self.after(COVER_YES, known, items))

    def known(self, residual: int, beta: Fraction | int, sigma: int, cap: int) -> Known:
        """What Alice knows, converted from scaled units to the user's."""
        unit = Fraction(1, self.instance.scale)
        return Known(residual * unit, self.alpha, beta * unit, sigma * unit, cap * unit)

    def after(self, terms: Terms, known: Known, items: list[Item]) -> Callable[[int], dict[str, Fraction]]:
        """A row's entries at each end i* of its game."""

        @cache
        def at_end(found: int) -> dict[str, Fraction]:
            self.instance.spend_on_items(4)
            return entries(terms, known, items, {"others": [i for i in range(len(items)) if i != found]})

        return at_end


@dataclass(slots=True)
class Run:
    """A run of `count` headers from `number` on. The j-th takes `width` values of R from first + j·width.

    Its T is threshold − j·width, and its β is beta + j·width.
    """

    number: int
    first: int
    width: int
    count: int
    threshold: int
    beta: int | None

    @property
    def stop(self) -> int:
        """The least R beyond the run."""
        return self.first + self.count * self.width


class RunTable(Table):
    """A table whose zones hold runs of headers."""

    def __init__(self, instance: Knapsack, alpha: Fraction) -> None:
        super().__init__(instance, alpha)
        self.runs: list[list[Run]] = []

    def read_runs(self, zone: Zone) -> None:
        """Read a zone's runs. Reject if some R has no header, or a header fails its conditions."""
        runs = []
        uncovered = zone.least
        for node in zone.node["runs"].items():
            run = self.read_run(node)
            if uncovered < run.first and uncovered <= zone.most:
                zone.fail(node, uncovered, "there is a gap: no header so far takes it")
            uncovered = max(uncovered, run.stop)
            self.require_conditions(zone, node, run)
            runs.append(run)
            self.headers += run.count
            if run.beta is not None:
                self.plain_leaves += run.count * (self.instance.n + 2)
        if uncovered <= zone.most:
            zone.fail(zone.node, uncovered, "there is a gap: no header takes it")
        self.runs.append(runs)

    def read_run(self, node: Node) -> Run:
        node.only("R", "width", "count", "T", "beta")
        first, width, count, threshold = (node[name].integer() for name in ("R", "width", "count", "T"))
        beta = node["beta"].integer() if "beta" in node else None
        node.require(width > 0 and count > 0, "the width and the count must be positive")
        span_length = max(self.instance.length, length(first))
        quotient_length = max(length(count), span_length - length(width) + 1)
        spend(4 * (span_length * length(self.alpha) + length(width) * quotient_length))
        return Run(self.headers, first, width, count, threshold, beta)

    def require_conditions(self, zone: Zone, node: Node, run: Run) -> None:
        demand, t, beta = self.demand, run.threshold, run.beta
        # (H0) is hardest on the first header; (H2) is the same on all, and V needs it on dead ones too.
        if beta is None and t > demand - zone.small:
            zone.fail(node, run.first, f"(H0) fails: T = {show(t)} > D − s(S) = {show(demand - zone.small)}")
        if beta is not None and beta > demand - t + 1:
            zone.fail(node, run.first, f"(H2) fails: β = {show(beta)} > D − T + 1 = {show(demand - t + 1)}")

        # Of the headers that meet least ≤ R ≤ most, (H3) is hardest on the first and (H1) on the last.
        first_met = max(0, (zone.least - run.first) // run.width)
        last_met = min(run.count - 1, (zone.most - run.first) // run.width)
        if first_met > last_met:
            return
        for shift in (first_met * run.width, last_met * run.width):
            low = max(run.first + shift, zone.least)
            high = min(run.first + shift + run.width - 1, zone.most)
            if demand - low >= t - shift:
                zone.fail(node, low, f"(H1) fails: s(L∩A) = {show(demand - low)} ≥ T = {show(t - shift)}")
            residual = zone.least_residual(high)
            sigma = high - residual
            top, bottom = self.alpha.as_integer_ratio()
            if beta is not None and (beta + shift - sigma) * bottom < top * residual:
                needed = show(sigma + self.alpha * residual)
                zone.fail(node, high, f"(H3) fails: β = {show(beta + shift)} < σ + αU = {needed}")

    def thresholds(self, zone: int) -> Iterator[int]:
        for run in self.runs[zone]:
            spend(4 * run.count * (length(run.threshold) + length(run.width)))
            yield from (run.threshold - j * run.width for j in range(run.count))

    def header(self, zone: int, residual: int, remainder: int) -> Header:
        spend(len(self.runs[zone]) * self.instance.length)
        # The runs leave no gap, so the first that ends above R starts at or below it.
        run = next(run for run in self.runs[zone] if remainder < run.stop)
        j = (remainder - run.first) // run.width
        beta = None if run.beta is None else Fraction(run.beta + j * run.width)
        return Header(run.number + j, run.threshold - j * run.width, 0, beta)


class BandedTable(RunTable):
    """The table of the `banded` protocol."""

    def __init__(self, table: Node, instance: Knapsack, alpha: Fraction) -> None:
        super().__init__(instance, alpha)
        table.only("zones")
        self.read_zones(table["zones"])
        for zone in self.zones:
            zone.node.only("U", "runs")
            self.read_runs(zone)


@dataclass(slots=True)
class Grid:
    """The headers (L, k, ℓ) of a zone, for ℓ = first … last, from `number` on."""

    number: int
    k: int
    first: int
    last: int


class PaperTable(Table):
    """Lemma 4. With Ũ = (1+δ)^k and Δ̃ = (1 + ℓδ)Ũ, the header (L, k, ℓ) takes Δ̃ < R ≤ Δ̃ + δŨ and has
    T = ⌈D − Δ̃⌉, which gives (H1). Alice names m = ⌊σ/δŨ⌋, and β = (mδ + 1 − δ)Ũ. If Ũ ≤ U < (1+δ)Ũ then m is
    ℓ − 1, ℓ or ℓ + 1, which gives (H2); and (1 − 2δ)Ũ ≥ αU gives (H3)."""

    def __init__(self, table: Node, instance: Knapsack, alpha: Fraction) -> None:
        super().__init__(instance, alpha)
        table.only("delta", "zones")
        self.read_zones(table["zones"])
        self.delta = table["delta"].number()
        table["delta"].require(self.delta > 0, f"{show(self.delta)} is not positive")
        self.power = lru_cache(4)(self._power)
        self.grids = [self.read_grid(zone) for zone in self.zones]
        self.plain_leaves = 3 * self.headers * (instance.n + 2)

    def power_length(self, k: int) -> int:
        return length(self.delta) + k * (1 + self.delta).numerator.bit_length() // 256

    def _power(self, k: int) -> Fraction:
        """Ũ = (1+δ)^k."""
        spend(self.power_length(k) ** 2 // 32)
        return (1 + self.delta) ** k

    def spend_on_products(self, count: int, k: int, *factors: Fraction | int) -> None:
        """Charge so many products of Ũ with these factors, each rounded to an integer."""
        short = length(self.delta) + self.instance.length + sum(map(length, factors))
        spend(count * short * (short + self.power_length(k)))

    def read_grid(self, zone: Zone) -> Grid:
        node, delta = zone.node.only("U", "k", "l"), self.delta
        k = node["k"].typed(int, "a JSON integer")
        node["k"].require(k >= 0, f"{k} is negative")
        first, last = (end.integer() for end in node["l"].items(2))
        self.spend_on_products(1, k, first, last, self.alpha)
        scale = self.power(k)
        for residual in (zone.low, zone.high):
            if not scale <= residual < (1 + delta) * scale:
                pair = f"({show(residual)}, {show(max(residual, zone.least))})"
                node.reject(f"at (U, R) = {pair}, U is not in [Ũ, (1+δ)Ũ) for δ = {show(delta)}, k = {k}")
        start = floor((1 + first * delta) * scale) + 1
        stop = floor((1 + (last + 1) * delta) * scale) + 1
        uncovered = zone.least if zone.least < start else max(zone.least, stop)
        if uncovered <= zone.most:
            zone.fail(node, uncovered, f"there is a gap: no ℓ from {show(first)} to {show(last)} takes it")
        if (1 - 2 * delta) * scale < self.alpha * zone.high:
            pair = f"({show(zone.high)}, {show(zone.high + delta * scale)})"
            node.reject(f"towards (U, R) = {pair}, (H3) fails: (1 − 2δ)Ũ < αU for δ = {show(delta)}")
        grid = Grid(self.headers, k, first, last)
        self.headers += last - first + 1
        return grid

    def threshold(self, k: int, ell: int) -> int:
        return ceil(self.demand - (1 + ell * self.delta) * self.power(k))

    def thresholds(self, zone: int) -> Iterator[int]:
        grid = self.grids[zone]
        self.spend_on_products(grid.last - grid.first + 1, grid.k, grid.last)
        return (self.threshold(grid.k, ell) for ell in range(grid.first, grid.last + 1))

    def header(self, zone: int, residual: int, remainder: int) -> Header:
        grid = self.grids[zone]
        spend(self.power_length(grid.k) ** 2)
        scale = self.power(grid.k)
        step = self.delta * scale
        ell = ceil((remainder - scale) / step) - 1
        m = floor((remainder - residual) / step)
        beta = m * step + scale - step
        return Header(grid.number + ell - grid.first, self.threshold(grid.k, ell), m - ell + 1, beta)
