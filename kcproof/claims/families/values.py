"""Drawing parameter values that meet polynomial assumptions, with many zeros, ties and tight cases."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from random import Random

from flint import fmpq

from kcproof.formats.mathprog.arithmetic import UndefinedError
from kcproof.formats.mathprog.expansion import DataAssumption, Expansion
from kcproof.model.numbers import ZERO, Exact, ceil, floor, plain

REPAIRS = 40
"""How often a parameter is drawn again to mend an assumption, before the draw is given up."""


@dataclass(frozen=True)
class Style:
    """How one set of data is drawn: multiples of 1/`denominator` up to about `width`.

    A value is an end of its interval with the chance `edges`, and repeats another with the chance `ties`.
    """

    width: int
    denominator: int
    edges: float
    ties: float

    @staticmethod
    def draw(random: Random) -> "Style":
        return Style(
            random.choice((1, 2, 2, 3, 3, 4, 4, 6, 10, 20, 300, 10**7)),
            random.choice((1, 1, 1, 1, 2, 4, 10)),
            random.choice((0, 0.15, 0.3, 0.6)),
            random.choice((0, 0, 0.3)),
        )


@dataclass
class _Interval:
    """An interval. Each end is None if infinite, or else a number and whether it is excluded."""

    lower: tuple[fmpq, bool] | None = None
    upper: tuple[fmpq, bool] | None = None

    def restrict(self, slope: fmpq, constant: fmpq, relation: str) -> None:
        """Restrict the interval to the t where slope·t + constant is `>=`, `>` or `=` 0."""
        end, strict = -constant / slope, relation == ">"
        if slope > 0 or relation == "=":
            self.lower = max((end, strict), self.lower or (end, strict))
        if slope < 0 or relation == "=":
            self.upper = min((end, strict), self.upper or (end, strict), key=lambda e: (e[0], not e[1]))

    def __contains__(self, value: Exact) -> bool:
        above = self.lower is None or (value > self.lower[0] if self.lower[1] else value >= self.lower[0])
        return above and (
            self.upper is None or (value < self.upper[0] if self.upper[1] else value <= self.upper[0])
        )

    def multiples(self, denominator: int, width: int) -> range:
        """The numerators of its multiples of 1/denominator, at most `width` from an end or from 0."""
        reach, first, last = width * denominator, None, None
        if self.lower:
            end = self.lower[0] * denominator
            first = floor(end) + 1 if self.lower[1] else ceil(end)
        if self.upper:
            end = self.upper[0] * denominator
            last = ceil(end) - 1 if self.upper[1] else floor(end)
        if first is None:
            first = -reach if last is None else min(last, 0) - reach
        if last is None:
            last = max(first, 0) + reach
        return range(first, last + 1)


class ValueDrawer:
    """Draws the parameters of an expansion one by one, each within what the others allow."""

    def __init__(self, expansion: Expansion) -> None:
        self._expansion = expansion
        sources = {symbol: {symbol} for symbol in expansion.parameters}
        for definition, symbol in expansion.defined.items():
            sources[symbol] = {
                s for argument in definition.arguments for t in argument.symbols for s in sources[t]
            }
        self._sources = [
            {s for t in fact.polynomial.symbols for s in sources[t]} for fact in expansion.assumptions
        ]
        self._linear: dict[str, list[int]] = {symbol: [] for symbol in expansion.parameters}
        for k, fact in enumerate(expansion.assumptions):
            hidden = {s for t in fact.polynomial.symbols if t not in self._linear for s in sources[t]}
            hidden |= {a for monomial in fact.polynomial.terms for a, b in pairwise(monomial) if a == b}
            for symbol in self._sources[k] - hidden:
                self._linear[symbol].append(k)

    def draw(self, random: Random) -> dict[str, Exact] | None:
        """A value for each parameter, such that every assumption holds; or None if this draw found none."""
        style, parameters = Style.draw(random), list(self._expansion.parameters)
        values: dict[str, Exact] = dict.fromkeys(parameters, 0)
        if random.random() < 0.3:
            random.shuffle(parameters)
        done = set[str]()
        for symbol in parameters:
            done.add(symbol)
            settled = [k for k in self._linear[symbol] if self._sources[k] <= done]
            self._redraw(symbol, [settled], values, style, random)
        for _ in range(REPAIRS + len(parameters)):
            self._define(values)
            broken = [k for k, fact in enumerate(self._expansion.assumptions) if not _holds(fact, values)]
            if not broken:
                return {symbol: values[symbol] for symbol in self._expansion.parameters}
            fault = random.choice(broken)
            symbol = random.choice(sorted(self._sources[fault]))
            linear = self._linear[symbol]
            self._redraw(
                symbol,
                [linear, [k for k in linear if k == fault or len(self._sources[k]) == 1]],
                values,
                style,
                random,
            )
        return None

    def _define(self, values: dict[str, Exact]) -> None:
        for definition, symbol in self._expansion.defined.items():
            try:
                values[symbol] = definition.at(values)
            except UndefinedError:  # a division by 0, perhaps in a branch that is not taken
                values[symbol] = 0

    def _redraw(
        self,
        symbol: str,
        attempts: Iterable[list[int]],
        values: dict[str, Exact],
        style: Style,
        random: Random,
    ) -> None:
        """Give `symbol` a value under the first list of assumptions that allows one, or else its bounds."""
        self._define(values)
        own = [k for k in self._linear[symbol] if len(self._sources[k]) == 1]
        for facts in (*attempts, own):
            interval = _Interval()
            for k in facts:
                fact = self._expansion.assumptions[k]
                values[symbol] = 0
                constant = fact.polynomial.at(values)
                values[symbol] = 1
                if slope := fact.polynomial.at(values) - constant:
                    interval.restrict(slope, constant, fact.relation)
            if (value := self._pick(symbol, interval, values, style, random)) is not None:
                values[symbol] = plain(value)
                return

    def _pick(
        self, symbol: str, interval: _Interval, values: dict[str, Exact], style: Style, random: Random
    ) -> Exact | None:
        whole = symbol in self._expansion.whole
        if random.random() < style.ties:
            other = values[random.choice(list(self._expansion.parameters))]
            if other in interval and (isinstance(other, int) or not whole):
                return other
        ends = [end[0] for end in (interval.lower, interval.upper) if end]
        special = [value for value in (*ends, ZERO) if value in interval and (value.q == 1 or not whole)]
        at_edge = random.random() < style.edges
        if at_edge and special:
            return random.choice(special)
        for denominator in (1,) if whole else (style.denominator, 4, 20, 1000):
            numerators = interval.multiples(denominator, style.width)
            if numerators and (whole or numerators[0] != numerators[-1] or random.random() < 0.5):
                first, last = numerators[0], numerators[-1]
                return fmpq(
                    random.choice((first, last)) if at_edge else random.randint(first, last), denominator
                )
        if special:
            return special[0]
        middle = sum(ends, ZERO) / 2
        return middle if middle in interval and not whole else None


def _holds(fact: DataAssumption, values: dict[str, Exact]) -> bool:
    value = fact.polynomial.at(values)
    return bool(value == 0 if fact.relation == "=" else value > 0 if fact.relation == ">" else value >= 0)
