"""Disjunctions that every solution meets, convexified, which together imply every weakened cover.

All numbers are in the instance's whole units. A zone is a range of U = D − s(A) with a large form and a
small form. For a knapsack they are the sizes from the zone's least U on, and those below. For facilities,
the least U is a cap W: the small form has min(s_i, W), and the large one the rest of s_i. In both,

    R = D − large(A) = U + small(A).

A case (T, β) asks for large ≥ T and small ≥ β. It gives the inequality of A if large(A) < T, which is
R > D − T; and also if R ≤ β + (1 − α)·(the least U).
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import groupby
from math import floor

from ..budget import length, spend
from ..reading import Node, show
from ..subjects.facility import Facility
from ..subjects.knapsack import Knapsack
from .walk import UNIT, Columns, Derived, Form, Needs, Terms, Walk, at_least, combined, walk_for


@dataclass(frozen=True)
class Case:
    """A case of a disjunction: large ≥ `threshold` and small ≥ `beta`. A 0 is no condition."""

    threshold: int
    beta: int


@dataclass(frozen=True)
class Disjunction:
    """One of the `cases` holds. The `walk` is for their positive thresholds, if there are any."""

    small: Form
    cases: list[Case]
    walk: Walk | None

    def rows(self, supplies: Mapping[int, Terms], columns: Columns) -> Iterator[Derived]:
        """The cases get weights that add up to 1, and each item supplies all that they need of it."""
        spend(len(self.small) + len(self.cases))
        several = len(self.cases) > 1
        weights: Sequence[int] = [UNIT]
        needs: Needs = defaultdict(list)
        if several:
            weights = columns.new(len(self.cases))
            yield Derived(dict.fromkeys(weights, 1) | {UNIT: -1}, equation=True)
        items = set(self.small) if several else set()

        if self.walk is not None:
            sources = [mu for case, mu in zip(self.cases, weights) if case.threshold]
            needs = yield from self.walk.rows(sources, columns)
            items |= set(self.walk.form)

        for case, mu in zip(self.cases, weights):
            if not case.beta:
                continue
            shares = supplies
            if several:
                shares = {}
                for item, share in zip(self.small, columns.new(len(self.small))):
                    shares[item] = {share: 1}
                    needs[item].append(share)
                    yield Derived({mu: 1, share: -1})
            weighed = [(weight, shares[item]) for item, weight in self.small.items()]
            yield Derived(combined(*weighed, (-case.beta, {mu: 1})))

        for item in items:
            yield at_least(supplies[item], needs[item])


@dataclass(frozen=True)
class Zone:
    """The disjunctions for least ≤ U ≤ most."""

    least: int
    most: int
    large: Form
    small: Form
    disjunctions: list[Disjunction]

    def rows(self, instance: Knapsack, variables: Sequence[Terms], columns: Columns) -> Iterator[Derived]:
        """An item supplies x_i. A facility supplies a new o_i ≤ y_i with min(s_i, W)·o_i ≤ D·x_i."""
        supplies = dict(enumerate(variables))
        if isinstance(instance, Facility):
            for (i, base), supply in zip(self.small.items(), columns.new(len(self.small))):
                supplies[i] = {supply: 1}
                yield at_least(variables[instance.n + i], [supply])
                yield Derived(combined((instance.whole_demand, variables[i]), (-base, supplies[i])))
        for disjunction in self.disjunctions:
            yield from disjunction.rows(supplies, columns)


@dataclass(frozen=True)
class Remainders:
    """The positive values of D − W(A) over all sets A. They are listed only if a derivation skips a range."""

    form: Form
    demand: int
    letter: str  # what a message calls them

    @cached_property
    def total(self) -> int:
        return sum(self.form.values())

    @cached_property
    def listed(self) -> list[int]:
        values = [self.demand]  # kept sorted; a set would be slow on values that are chosen to share a hash
        for weight in self.form.values():
            spend(6 * len(values) * length(self.demand))
            lowered = [value - weight for value in values if value > weight]
            values = [value for value, _ in groupby(sorted(values + lowered))]
        return values

    def require_none(self, node: Node, first: int, last: int) -> None:
        """Reject if some A has a value from `first` to `last`, where first > 0 and last ≤ D."""
        if max(first, self.demand - self.total) > last:
            return
        value = self.listed[bisect_left(self.listed, first)]
        if value <= last:
            node.reject(f"nothing here gives the inequalities with {self.letter} = {show(value)}")


def whole_form(instance: Knapsack) -> Form:
    return {i: size for i, size in enumerate(instance.whole_sizes) if size}


def read_zones(node: Node, instance: Knapsack, alpha: Fraction, walks: list[Walk]) -> list[Zone]:
    """Zones that cover every U below the greatest size. For larger U the plain relaxation suffices."""
    residuals = Remainders(whole_form(instance), instance.whole_demand, "U")
    zones, reached = [], 0
    for entry in node.items():
        entry.only("U", "disjunctions")
        least = entry["U"].integer()
        entry["U"].require(reached < least <= instance.whole_demand, "zones must rise, from 1 to at most D")
        residuals.require_none(entry["U"], reached + 1, least - 1)
        zone = empty_zone(instance, alpha, least)
        slack = floor((1 - alpha) * least)
        zone.disjunctions.extend(read_disjunctions(entry["disjunctions"], instance, zone, slack, walks))
        zones.append(zone)
        reached = zone.most
    residuals.require_none(node, reached + 1, min(instance.whole_demand, max(instance.whole_sizes) - 1))
    return zones


def empty_zone(instance: Knapsack, alpha: Fraction, least: int) -> Zone:
    """The zone from U = `least`, with no disjunctions. It ends before L changes, or αU passes the cap."""
    instance.spend_on_items(2 * length(alpha))
    sizes, demand = whole_form(instance), instance.whole_demand
    if isinstance(instance, Facility):
        large = {i: size - least for i, size in sizes.items() if size > least}
        small = {i: min(size, least) for i, size in sizes.items()}
        return Zone(least, min(demand, floor(least / alpha)), large, small, [])
    large = {i: size for i, size in sizes.items() if size >= least}
    small = {i: size for i, size in sizes.items() if size < least}
    return Zone(least, min([demand, *large.values()]), large, small, [])


def read_disjunctions(
    node: Node, instance: Knapsack, zone: Zone, slack: int, walks: list[Walk]
) -> Iterator[Disjunction]:
    """A zone's disjunctions. Each serves R from its own up to the next one's, in every one of its cases."""
    demand = instance.whole_demand
    remainders = Remainders(zone.large, demand, "R")
    entries = node.items()
    starts = [entry["R"].integer() for entry in entries]
    starts.append(min(demand, zone.most + sum(zone.small.values())) + 1)
    node.require(all(zone.least <= start <= starts[-1] for start in starts), "an R lies outside the zone")
    remainders.require_none(node, zone.least, starts[0] - 1)
    for entry, start, following in zip(entries, starts, starts[1:]):
        instance.spend_on_items(1)
        disjunction = read_disjunction(entry, zone, demand, walks)
        for case, place in zip(disjunction.cases, entry["cases"].items()):
            first = max(start, case.beta + slack + 1)
            last = min(following - 1, demand - case.threshold)
            remainders.require_none(place, first, last)
        yield disjunction


def read_disjunction(entry: Node, zone: Zone, demand: int, walks: list[Walk]) -> Disjunction:
    """Read one. A solution has small ≥ D − large, and meets the first case whose threshold it reaches."""
    disjoint = zone.large.keys().isdisjoint(zone.small)
    heaviest = sum(zone.large.values())  # the most that a solution with no case so far has of the large form
    cases = []
    for place in entry["cases"].items():
        spend(4 * length(demand))
        threshold, beta = (number.integer() for number in place.items(2))
        place.require(0 <= threshold <= heaviest, "thresholds must fall, from the large form's total to 0")
        place.require(0 <= beta <= max(0, demand - heaviest), "β is negative, or more than a solution has")
        place.require(disjoint or not (threshold and beta), "the two forms share items, so ask for only one")
        cases.append(Case(threshold, beta))
        heaviest = threshold - 1
    lightest = max(0, demand - sum(zone.small.values()))
    entry["cases"].require(heaviest < lightest, "a solution may meet none of the cases")

    thresholds = [case.threshold for case in cases if case.threshold]
    if not thresholds:
        entry.only("R", "cases")
        return Disjunction(zone.small, cases, None)
    entry.only("R", "cases", "walk")
    return Disjunction(zone.small, cases, walk_for(entry["walk"], walks, zone.large, thresholds))
