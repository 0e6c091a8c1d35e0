"""The header table for flow covers: which (W, β) Alice sends for her (U, R).

All numbers here are in the instance's scaled integer units. A cap W cuts each capacity into a base
t_i = min(s_i, W) and an overhang w_i = s_i − t_i, and R = D − w(A) = U + t(A). A header has

    (HW) αU ≤ W ≤ U,    (H1) w(A) < T,    (H2) β ≤ D − T + 1,    (H3) β ≥ t(A) + αU.
"""

from bisect import bisect_right
from dataclasses import dataclass
from itertools import accumulate

from flint import fmpq

from kcproof.covers.protocols.headers import N, band_slack, band_threshold
from kcproof.model.errors import LimitError
from kcproof.model.flags import Phrase
from kcproof.model.instances import Scaled, weakening
from kcproof.model.numbers import floor, short_text

MAX_ZONES = 200_000
MAX_TABLE_BITS = 1 << 25  # zones × the length of D
MAX_SPARSE_ITEMS = 12


@dataclass(frozen=True, slots=True)
class FlowZone:
    """The zone `cap` ≤ U ≤ `high`, which uses the cap W = `cap`. It has `count` bands of R.

    Each band is `width` wide, and the first starts at `least`. `tall` counts the facilities with s_i > W.
    """

    cap: int
    high: int
    tall: int
    least: int
    width: int
    count: int


@dataclass(frozen=True, slots=True)
class FlowHeader:
    """The header for β ≤ R < β + zone.width. Bob answers whether w(H) ≥ `threshold`."""

    zone: FlowZone
    beta: int
    threshold: int


def cap_reach(alpha: N) -> fmpq:
    """1/α: how many times W the residual demand U may be."""
    return 1 / alpha


class FlowHeaders:
    """The header table. Its caps are 1, …, W, ⌊W/α⌋ + 1, …, each with bands of R of width ⌊(1−α)W⌋ + 1.

    Where that grid is too long, a small instance gets a cap only at the U that some set A has. The
    protocol is as good, but the table is not `complete`, so it can be certified only entry by entry.

    >>> table = FlowHeaders(Scaled((3, 5, 7), 9, 1), fmpq(1, 2))
    >>> [zone.cap for zone in table.zones], table.count
    ([1, 2, 3, 4, 6, 8], 25)
    """

    def __init__(self, instance: Scaled, eps: fmpq) -> None:
        self.instance, self.eps, self.alpha = instance, eps, weakening(eps)
        reach = cap_reach(self.alpha)
        self._reach = int(reach.p), int(reach.q)
        self._most_zones = min(MAX_ZONES, MAX_TABLE_BITS // instance.demand.bit_length())
        caps = self._grid()
        self.complete = caps is not None
        if len(instance.sizes) > MAX_SPARSE_ITEMS:
            self.require_complete()
        sizes = sorted(instance.sizes)
        totals = [0, *accumulate(sizes)]
        self.zones = [self._zone(cap, sizes, totals) for cap in caps or self._attained()]
        *self._offsets, self.count = 0, *accumulate(zone.count for zone in self.zones)

    def require_complete(self) -> None:
        """Refuse, with the ways forward, if the zones do not take every U from 1 to D."""
        if not self.complete:
            raise LimitError(
                f"with ε = {short_text(self.eps)} and a demand of {short_text(self.instance.demand)} in "
                f"whole units, the flow table needs more than {self._most_zones:,} values of W; "
                + Phrase(
                    "take a larger ε, round the capacities and the demand to fewer digits, or, for a handful "
                    "of facilities, use {--level explicit}"
                )
            )

    def locate(self, residual: int) -> int:
        """The position of the zone that takes U."""
        return bisect_right(self.zones, residual, key=lambda zone: zone.cap) - 1

    def number(self, position: int, remainder: int) -> int:
        """The number of the header that takes R in the zone at `position`."""
        zone = self.zones[position]
        return self._offsets[position] + (remainder - zone.least) // zone.width

    def header(self, number: int) -> FlowHeader:
        position = bisect_right(self._offsets, number) - 1
        zone = self.zones[position]
        return self.band(zone, number - self._offsets[position])

    def band(self, zone: FlowZone, k: int) -> FlowHeader:
        """The k-th header of a zone, from 0."""
        beta = zone.least + k * zone.width
        return FlowHeader(zone, beta, floor(band_threshold(fmpq(self.instance.demand), fmpq(beta))))

    def _high(self, cap: int) -> int:
        return min(self.instance.demand, cap * self._reach[0] // self._reach[1])

    def _grid(self) -> list[int] | None:
        caps = [1]
        while (cap := self._high(caps[-1]) + 1) <= self.instance.demand:
            if len(caps) >= self._most_zones:
                return None
            caps.append(cap)
        return caps

    def _attained(self) -> list[int]:
        residuals = {self.instance.demand}
        for size in self.instance.sizes:
            residuals |= {residual - size for residual in residuals if residual > size}
        caps: list[int] = []
        for residual in sorted(residuals):
            if not caps or residual > self._high(caps[-1]):
                caps.append(residual)
        return caps

    def _zone(self, cap: int, sizes: list[int], totals: list[int]) -> FlowZone:
        demand, high, short = self.instance.demand, self._high(cap), bisect_right(sizes, cap)
        bases = totals[short] + cap * (len(sizes) - short)
        least, most = max(cap, demand - (totals[-1] - bases)), min(demand, high + bases)
        width = floor(band_slack(self.alpha, fmpq(cap))) + 1
        return FlowZone(cap, high, len(sizes) - short, least, width, (most - least) // width + 1)
