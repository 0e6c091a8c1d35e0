"""Disjunctions in branch and bound, where choosing an alternative only changes bounds of the LP.

A row with one variable becomes a bound on that variable. Every other row of a disjunction is in the LP from
the start as a free row, and gets its sides when its alternative is chosen.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise
from math import inf
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from kcproof.engines.branching.sketch import quotient
from kcproof.engines.lp.scaling import Floats
from kcproof.model.linear import (
    Constraint,
    Disjunction,
    LinearProgram,
    Point,
    Variable,
    alternative_at,
    every_row,
)
from kcproof.model.numbers import Exact, ceil, floor

Sides: TypeAlias = tuple[Exact | None, Exact | None]
SidesOf: TypeAlias = Callable[[int], Sides]

_VIOLATED = 1e-7  # for a row whose largest coefficient is 1


@dataclass(frozen=True, slots=True)
class AlternativeBranch:
    """The branch that takes an alternative of a disjunction."""

    disjunction: int
    alternative: int


class Limit(NamedTuple):
    """Bounds for variable `key`, or for row ~key."""

    key: int
    lower: Exact | None
    upper: Exact | None


def intersection(first: Sides, second: Sides) -> Sides:
    (lower, upper), (low, high) = first, second
    if low is not None and (lower is None or low > lower):
        lower = low
    if high is not None and (upper is None or high < upper):
        upper = high
    return lower, upper


def is_crossed(sides: Sides) -> bool:
    return sides[0] is not None and sides[1] is not None and sides[0] > sides[1]


def scaled_sides(sides: Sides, factor: int) -> Sides:
    lower, upper = (None if side is None else side * factor for side in sides)
    return lower, upper


def as_bound(row: Constraint) -> Limit | None:
    """The bounds that a row of exactly one variable puts on it."""
    terms = [(j, value) for j, value in row.coefficients.items() if value]
    if len(terms) != 1:
        return None
    [(j, value)] = terms
    lower, upper = (None if side is None else side / value for side in (row.lower, row.upper))
    return Limit(j, lower, upper) if value > 0 else Limit(j, upper, lower)


def assuming(
    variables: Sequence[Variable], rows: Iterable[Constraint]
) -> tuple[tuple[Variable, ...], list[Constraint]]:
    """As the checker assumes rows: one of a single variable narrows it, and the others are to be appended."""
    narrowed, others = list(variables), []
    for row in rows:
        if (limit := as_bound(row)) is None:
            others.append(row)
        else:
            own = narrowed[limit.key]
            lower, upper = intersection((own.lower, own.upper), limit[1:])
            narrowed[limit.key] = Variable(own.name, lower, upper, own.integer)  # type: ignore[arg-type]
    return tuple(narrowed), others


def settled(disjunctions: Sequence[Disjunction], done: Collection[int]) -> tuple[Disjunction, ...]:
    """The disjunctions, with each one in `done` made trivial, so that the others keep their positions."""
    return tuple(Disjunction(it.name, ((),)) if d in done else it for d, it in enumerate(disjunctions))


class DisjunctiveRelaxation:
    """The LP relaxation `lp` of a program with disjunctions, whose rows are in it as free rows.

    `limits[d][k]` lists the bounds that enforce alternative k of disjunction d.
    """

    def __init__(self, program: LinearProgram) -> None:
        self.program = program
        self.limits: list[list[list[Limit]]] = []
        self._guarded: dict[int, list[int]] = {}  # the disjunctions in which a variable is an alternative
        rows = list(program.constraints)
        for d, disjunction in enumerate(program.disjunctions):
            limits = {}
            for row in disjunction.rows:
                limits[id(row)] = limit = as_bound(row) or Limit(~len(rows), row.lower, row.upper)
                if limit.key < 0:
                    rows.append(Constraint(row.name, row.coefficients))
            self.limits.append([[limits[id(row)] for row in taken] for taken in disjunction.alternatives])
            for _, guard in self._guards(d):
                self._guarded.setdefault(guard.key, []).append(d)
        if self.limits:  # a variable that is in no other row is moved by its cost alone, and needs no split
            uses = Counter(j for row in every_row(program) for j in row.coefficients)
            self._guarded = {j: listed for j, listed in self._guarded.items() if uses[j] > 2}
        self.lp = replace(program, constraints=tuple(rows), disjunctions=()) if self.limits else program

    def _guards(self, d: int) -> Iterator[tuple[int, Limit]]:
        """The alternatives that only bound one integer variable, as that of an indicator does."""
        for k, limits in enumerate(self.limits[d]):
            if len(limits) == 1 and limits[0].key >= 0 and self.program.variables[limits[0].key].integer:
                yield k, limits[0]

    def guard_split(self, d: int, sides_of: SidesOf) -> tuple[int, int, int, bool] | None:
        """A split on an integer variable that decides one alternative of disjunction d, if there is one.

        The result (k, j, at, above) says: alternative k holds exactly if x_j > at (`above`), or x_j ≤ at.
        """
        for k, (j, low, high) in self._guards(d):
            lower, upper = sides_of(j)
            cut_below, cut_above = intersection((low, high), (lower, upper))
            if j not in self._guarded or is_crossed((cut_below, cut_above)):
                continue
            if cut_below == lower and high is not None and (upper is None or floor(high) + 1 <= upper):
                return k, j, floor(high), False
            if cut_above == upper and low is not None and (lower is None or lower <= ceil(low) - 1):
                return k, j, ceil(low) - 1, True
        return None

    def possible(self, d: int, sides_of: SidesOf) -> list[int]:
        """The alternatives that the bounds alone do not exclude."""
        return [
            k
            for k, limits in enumerate(self.limits[d])
            if not any(is_crossed(intersection(limit[1:], sides_of(limit.key))) for limit in limits)
        ]

    def forced_by(self, j: int, decided: Collection[int], sides_of: SidesOf) -> AlternativeBranch | None:
        """An alternative, not yet enforced, that the new bounds of x_j leave as the only possible one."""
        for d in self._guarded.get(j, ()):
            if d not in decided and len(left := self.possible(d, sides_of)) == 1:
                now = [(limit, sides_of(limit.key)) for limit in self.limits[d][left[0]]]
                if any(intersection(limit[1:], sides) != sides for limit, sides in now):
                    return AlternativeBranch(d, left[0])
        return None

    def broken_at(self, point: Point, decided: Collection[int]) -> int | None:
        """The first disjunction that does not hold at an exact point."""
        disjunctions = enumerate(self.program.disjunctions)
        return next(
            (d for d, it in disjunctions if d not in decided and alternative_at(it, point) is None), None
        )

    @cached_property
    def _sketch(self) -> "_Distances":
        return _Distances(self.program)

    def distances(self, values: Floats) -> Floats:
        """The distance of a float point from each alternative, listed disjunction by disjunction."""
        return self._sketch.of(values)

    def span(self, d: int) -> slice:
        """Where the alternatives of a disjunction are among the `distances`."""
        return self._sketch.spans[d]

    def violated(self, distances: Floats, decided: Collection[int]) -> NDArray[np.intp]:
        """The undecided disjunctions that are violated at the point with these `distances`."""
        met = np.bincount(self._sketch.owners, distances <= _VIOLATED, len(self.limits))
        met[list(decided)] = 1
        return np.flatnonzero(met == 0)

    def scores(self, distances: Floats, rates: Floats) -> Floats:
        """For each disjunction, the product of its two least gains; infinite if it has fewer alternatives.

        `rates` has the gains for each unit: in row 0 of its first alternative, and in row 1 of the others.
        """
        sketch = self._sketch
        gains = np.maximum(distances * rates[sketch.is_later, sketch.owners], 1e-12)
        rising = np.append(gains[np.lexsort((gains, sketch.owners))], (inf, inf))
        return np.where(sketch.counts > 1, rising[sketch.starts] * rising[sketch.starts + 1], inf)


class _Distances:
    """Computes in floats how far a point is from each alternative: the sum of its rows' violations."""

    def __init__(self, program: LinearProgram) -> None:
        rows = {id(row): row for disjunction in program.disjunctions for row in disjunction.rows}
        position = {key: i for i, key in enumerate(rows)}
        sizes = [max(map(abs, row.coefficients.values()), default=0) or 1 for row in rows.values()]
        scaled = list(zip(rows.values(), sizes))
        self._rows = _indices(i for i, row in enumerate(rows.values()) for _ in row.coefficients)
        self._columns = _indices(j for row in rows.values() for j in row.coefficients)
        self._entries = np.array(
            [quotient(a, size) for row, size in scaled for a in row.coefficients.values()]
        )
        self._lower = np.array([-inf if r.lower is None else quotient(r.lower, size) for r, size in scaled])
        self._upper = np.array([inf if r.upper is None else quotient(r.upper, size) for r, size in scaled])
        alternatives = [taken for disjunction in program.disjunctions for taken in disjunction.alternatives]
        self._members = _indices(position[id(row)] for taken in alternatives for row in taken)
        self._groups = _indices(k for k, taken in enumerate(alternatives) for _ in taken)
        counts = [len(disjunction.alternatives) for disjunction in program.disjunctions]
        self.owners = np.repeat(np.arange(len(counts)), counts)
        self.counts = np.array(counts, np.intp)
        self.starts = np.cumsum(self.counts) - self.counts
        self.is_later = _indices(k > 0 for count in counts for k in range(count))
        self.spans = [slice(*ends) for ends in pairwise([0, *accumulate(counts)])]

    def of(self, values: Floats) -> Floats:
        activities = np.bincount(self._rows, self._entries * values[self._columns], len(self._lower))
        misses = np.maximum(self._lower - activities, activities - self._upper).clip(0, 1e30)
        return np.bincount(self._groups, misses[self._members], len(self.owners)).astype(np.float64)


def _indices(values: Iterable[int]) -> NDArray[np.intp]:
    return np.fromiter(values, np.intp)
