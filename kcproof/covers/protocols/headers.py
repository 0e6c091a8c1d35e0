"""Header tables for the knapsack: which header Alice sends for her (U, R).

All numbers here are in the instance's scaled integer units. R = D − s(L∩A) = U + σ. A zone is a
range of U on which the large items L = {i : s_i ≥ U} stay the same. A header fixes L, T and β with

    (H1) s(L∩A) < T,    (H2) β ≤ D − T + 1,    (H3) β ≥ σ + αU.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate
from typing import TypeVar

from flint import fmpq

from kcproof.model.errors import InputError, LimitError
from kcproof.model.flags import Phrase
from kcproof.model.instances import Scaled, weakening
from kcproof.model.numbers import Exact, ceil, floor, short_text

MAX_POWER_BITS = 1 << 16

N = TypeVar("N", bound=fmpq)  # the formulas below also run on symbols, when their lemmas are proved


@dataclass(frozen=True, slots=True)
class Zone:
    """The zone low ≤ U ≤ high. There S is the `small` smallest items, and least ≤ R ≤ most."""

    low: int
    high: int
    small: int
    small_total: int
    least: int
    most: int


@dataclass(frozen=True, slots=True)
class Header:
    """Alice's first message. Bob says whether s(L∩B) ≥ `threshold`; if not, Alice names one of `betas`.

    A header with no β is one to which every feasible set answers yes.
    """

    zone: Zone
    threshold: int
    betas: tuple[Exact, ...]
    cell: tuple[int, int]  # the range of R that it takes
    indices: tuple[int, ...] = ()  # (k, ℓ) in the paper's protocol


def zones(instance: Scaled, cuts: Sequence[int] = ()) -> Iterator[Zone]:
    """The zones from U = 1 to U = D. A new one starts where L changes, and at each of `cuts`."""
    demand, sizes = instance.demand, sorted(instance.sizes)
    totals = [0, *accumulate(sizes)]
    starts = sorted({1, *(size + 1 for size in sizes if size < demand), *cuts})
    for low, after in zip(starts, [*starts[1:], demand + 1]):
        small = bisect_right(sizes, low - 1)
        least = max(low, demand - (totals[-1] - totals[small]))
        yield Zone(low, after - 1, small, totals[small], least, min(demand, after - 1 + totals[small]))


@dataclass(frozen=True, slots=True)
class HeaderRun:
    """`count` consecutive bands of R from `first`. From band to band, T falls and β rises by `width`."""

    zone: Zone
    first: int
    width: int
    count: int
    threshold: int
    beta: int | None


def band_slack(alpha: N, low: N) -> fmpq:
    """(1 − α)u: how far R may exceed β in a zone whose least U is u."""
    return (1 - alpha) * low


def band_threshold(demand: N, beta: N) -> fmpq:
    """T = D − β + 1."""
    return demand - beta + 1


class BandedTable:
    """The banded protocol's table: bands of R of width ⌊(1−α)u⌋ + 1, with β at each band's lower end."""

    def __init__(self, instance: Scaled, eps: fmpq) -> None:
        alpha, demand = weakening(eps), fmpq(instance.demand)
        self.zones = list(zones(instance))
        self.runs: list[HeaderRun] = []
        for zone in self.zones:
            first, last = zone.least, min(zone.most, zone.small_total)
            if first <= last:
                width = floor(band_slack(alpha, fmpq(zone.low))) + 1
                threshold = floor(band_threshold(demand, fmpq(first)))
                self.runs.append(HeaderRun(zone, first, width, (last - first) // width + 1, threshold, first))
            if (first := max(first, zone.small_total + 1)) <= zone.most:
                threshold = floor(band_threshold(demand, fmpq(zone.small_total + 1)))
                self.runs.append(HeaderRun(zone, first, zone.most - first + 1, 1, threshold, None))
        *self._offsets, self.count = 0, *accumulate(run.count for run in self.runs)
        self.beta_count = sum(run.count for run in self.runs if run.beta is not None)

    def locate(self, residual: int, remainder: int) -> int:
        """The number of the first header that takes (U, R)."""
        k = bisect_right(self.runs, residual, key=lambda run: run.zone.low) - 1
        if k and self.runs[k - 1].zone is self.runs[k].zone:
            run = self.runs[k - 1]
            k -= remainder < run.first + run.count * run.width
        return self._offsets[k] + (remainder - self.runs[k].first) // self.runs[k].width

    def header(self, number: int) -> Header:
        k = bisect_right(self._offsets, number) - 1
        run = self.runs[k]
        shift = (number - self._offsets[k]) * run.width
        betas = () if run.beta is None else (run.beta + shift,)
        return Header(
            run.zone, run.threshold - shift, betas, (run.first + shift, run.first + shift + run.width - 1)
        )

    def beta_choice(self, header: Header, small_weight: int) -> int:
        """Which of the header's betas Alice names."""
        return 0


def paper_delta(eps: N) -> fmpq:
    """δ with (1 − 2δ)/(1 + δ) = α."""
    return eps / (6 + 2 * eps)


def paper_remainder(delta: N, scale: N, ell: N) -> fmpq:
    """Δ̃ = (1 + ℓδ)Ũ, with Δ̃ < R ≤ Δ̃ + δŨ."""
    return (1 + ell * delta) * scale


def paper_beta(delta: N, scale: N, m: N) -> fmpq:
    """β = σ̃ + (1 − δ)Ũ, where σ̃ = m·δŨ ≤ σ < σ̃ + δŨ."""
    return m * delta * scale + (1 - delta) * scale


@dataclass(frozen=True, slots=True)
class PaperRun:
    """The headers (L, k, ℓ) of one zone, for first ≤ ℓ ≤ last."""

    zone: Zone
    k: int
    first: int
    last: int


class PaperTable:
    """The table of Lemma 4, corrected: ℓ may be −1, and T = ⌈D − Δ̃⌉. Only m = ℓ − 1, ℓ, ℓ + 1 occur."""

    def __init__(self, instance: Scaled, eps: fmpq, delta: fmpq | None = None) -> None:
        if eps == 0:
            raise InputError("the paper's protocol needs ε > 0; the banded protocol takes ε = 0")
        self.demand, self.delta = instance.demand, paper_delta(eps) if delta is None else delta
        self.scale = lru_cache(64)((1 + self.delta).__pow__)  # Ũ = (1+δ)^k
        most = MAX_POWER_BITS // int((1 + self.delta).p).bit_length()
        if self.scale(most + 1) <= self.demand:
            raise LimitError(
                f"with ε = {short_text(eps)} and a demand of {self.demand.bit_length():,} bits, the "
                f"paper's powers of 1+δ pass the limit of {MAX_POWER_BITS:,} bits; "
                + Phrase("use {--protocol banded}")
            )
        exponents: dict[int, int] = {}  # k, by the least U that has it
        k, scale = 0, fmpq(1)
        while scale <= self.demand:
            exponents[ceil(scale)] = k
            k, scale = k + 1, scale * (1 + self.delta)
        self.runs: list[PaperRun] = []
        for zone in zones(instance, list(exponents)):
            k = exponents.get(zone.low, k)
            first = self._ell(k, zone.least)
            self.runs.append(
                PaperRun(zone, k, first, self._ell(k, zone.most) if zone.least <= zone.most else first - 1)
            )
        *self._offsets, self.count = 0, *accumulate(run.last - run.first + 1 for run in self.runs)
        self.beta_count = 3 * self.count

    def _ell(self, k: int, remainder: int) -> int:
        return ceil((remainder / self.scale(k) - 1) / self.delta) - 1

    def locate(self, residual: int, remainder: int) -> int:
        """The number of the header that takes (U, R)."""
        k = bisect_right(self.runs, residual, key=lambda run: run.zone.low) - 1
        return self._offsets[k] + self._ell(self.runs[k].k, remainder) - self.runs[k].first

    def header(self, number: int) -> Header:
        k = bisect_right(self._offsets, number) - 1
        run = self.runs[k]
        ell, scale = run.first + number - self._offsets[k], self.scale(run.k)
        under, over = (paper_remainder(self.delta, scale, fmpq(j)) for j in (ell, ell + 1))
        betas = tuple(paper_beta(self.delta, scale, fmpq(m)) for m in (ell - 1, ell, ell + 1))
        return Header(
            run.zone, ceil(self.demand - under), betas, (floor(under) + 1, floor(over)), (run.k, ell)
        )

    def beta_choice(self, header: Header, small_weight: int) -> int:
        """m − ℓ + 1."""
        k, ell = header.indices
        return floor(small_weight / (self.delta * self.scale(k))) - ell + 1
