"""Finding the extreme rays of {v : a·v ≥ 0 for some rows a}, by racing several methods.

Most methods add the rows one by one, each in another order. One adds rays, each found by an LP beyond a facet
of the rays so far. Their speeds differ hugely from cone to cone. The checker repeats the winner.
"""

import random
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

from flint import fmpq, fmpz_mat

from kcproof.engines.hulls.cone import Cone
from kcproof.engines.hulls.oracles import random_form
from kcproof.engines.hulls.race import Racer, Turn, in_turns, slowed
from kcproof.engines.hulls.vectors import (
    Span,
    Vector,
    as_matrix,
    both_ways,
    dot,
    equations_among,
    integral,
    irredundant,
    products,
    sparse,
)
from kcproof.engines.lp.engine import solve
from kcproof.engines.lp.outcomes import Optimal
from kcproof.engines.oracle import Relaxation
from kcproof.model.encoding import encode_vector
from kcproof.model.linear import Constraint, LinearProgram, Variable, on_free_variables
from kcproof.model.numbers import ONE, ZERO

Recipe: TypeAlias = dict[str, Any]
"""The evidence of the checker's generate rule, as JSON."""

Separator: TypeAlias = Callable[[Vector], Vector | None]
"""For a candidate, a vector of the other description that has a negative product with it, if there is one."""

SAMPLES = 1_000
HEAD_START = 30_000  # work that the first order has to itself


@dataclass(frozen=True)
class Conversion:
    """The result span(lines) + cone(rays) of a conversion. If `direct`, rows were added; otherwise rays.

    `order` lists the vectors in the order in which they were added, and `way` names the method that won.
    """

    rays: list[Vector]
    lines: list[Vector]
    direct: bool
    order: list[Vector]
    way: str = ""


def recipe_for(
    convert_rows: bool, order: Sequence[Vector], rows: Sequence[Vector], generators: Sequence[Vector]
) -> Recipe:
    """The recipe that converts the rows, or else the generators, beginning with the vectors in `order`."""
    given, others = (rows, generators) if convert_rows else (generators, rows)
    pairs = set(equations_among(given))
    span = Span(pairs)
    rank = {span.reduced(vector): k for k, vector in reversed(list(enumerate(order)))}
    rank |= dict.fromkeys(map(span.reduced, pairs), -1)
    positions = sorted(range(len(given)), key=lambda k: rank.get(span.reduced(given[k]), len(order)))
    recipe: Recipe = {"convert": "rows" if convert_rows else "generators", "order": positions}
    if fmpz_mat(list(given)).rank() + len(Span(equations_among(others)).basis) < len([*given, *others][0]):
        recipe["balanced"] = _balance(others)
    return recipe


def _balance(vectors: Sequence[Vector]) -> list[int | fmpq]:
    """Positive weights on as many of the vectors as can be, whose sum is zero."""
    count = len(vectors)
    variables = [Variable("", ZERO, ONE)] * count + [Variable("")] * count
    rows = []
    for column in zip(*vectors):
        entries = sparse(column)
        rows.append(Constraint("", entries | {count + k: a for k, a in entries.items()}, ZERO, ZERO))
    outcome = solve(LinearProgram(tuple(variables), tuple(rows), dict.fromkeys(range(count), -ONE)))
    assert isinstance(outcome, Optimal)
    weights = integral([outcome.point[k] + outcome.point[count + k] for k in range(count)])
    return encode_vector(sparse(weights))


def converting(
    rows: Sequence[Vector], dimension: int, most: int, favourite: str = "", rays: Sequence[Vector] = ()
) -> Racer[Conversion]:
    """Race for the cone of the rows. `favourite` is the method to start with; `rays` are known already."""
    distinct = list(dict.fromkeys(rows))
    section = ConeSection(distinct, dimension)
    ways = {arrange.__name__: _in_order(distinct, dimension, arrange) for arrange in ORDERS}
    ways["inside"] = _from_inside(section, most)
    ways["incidence"] = _by_incidence(section, rays)
    first = ways.pop(favourite or _lexicographic.__name__)
    wait, factor = (16 * HEAD_START, 12) if favourite else (HEAD_START, 4)
    others = [slowed(way, wait, 1 if rays and name == "incidence" else factor) for name, way in ways.items()]
    return in_turns([first, *others], most)


def _support(row: Vector) -> list[int]:
    return [j for j, entry in enumerate(row) if entry and j]


def _by_locality(rows: list[Vector]) -> list[Vector]:
    """Order the rows so that each brings in the fewest new coordinates, such as period by period."""
    fresh = {k: set(_support(row)) for k, row in enumerate(rows)}
    order = []
    while fresh:
        entering = set(min(fresh.values(), key=lambda left: (len(left), min(left, default=0))))
        for left in fresh.values():
            left -= entering
        ready = [k for k, left in fresh.items() if not left]
        order += sorted((rows[k] for k in ready), key=lambda row: len(_support(row)))
        for k in ready:
            del fresh[k]
    return order


def _lexicographic(rows: list[Vector]) -> list[Vector]:
    return sorted(rows)


def _from_the_end(rows: list[Vector]) -> list[Vector]:
    return sorted(rows, key=lambda row: ([bool(entry) for entry in row[:0:-1]], row[::-1]))


def _as_given(rows: list[Vector]) -> list[Vector]:
    return rows


ORDERS = (_lexicographic, _by_locality, _from_the_end, _as_given)


def _in_order(
    rows: list[Vector], dimension: int, arrange: Callable[[list[Vector]], list[Vector]]
) -> Racer[Conversion]:
    equations = dict.fromkeys(both_ways(equations_among(rows)))
    order = [*equations, *arrange([row for row in rows if row not in equations])]
    cone = Cone(dimension)
    for done, row in enumerate(order):
        for work, size in cone.cut(row):
            yield Turn(work, size, done, len(order))
    return Conversion(cone.rays, cone.lines, True, order, arrange.__name__)


def enclose(
    dimension: int, separate: Separator, work: int, start: Iterable[Vector]
) -> Racer[tuple[Cone, list[Vector]]]:
    """Cut the whole space down until `separate` accepts every line and ray. Returns the cone and its cuts.

    Each cut that `separate` finds counts as `work` units of work.
    """
    cone, cuts, passed = Cone(dimension), [], set[Vector]()
    waiting = list(start)[::-1]
    lines = True
    while True:
        if waiting:
            cuts.append(waiting.pop())
            for spent, size in cone.cut(cuts[-1]):
                yield Turn(spent, size, len(passed), size)
            continue
        candidate = None
        if lines:
            candidate = next((half for half in both_ways(cone.lines) if half not in passed), None)
            lines = candidate is not None
        if candidate is None and (candidate := cone.take()) is None:
            return cone, cuts
        if (cut := separate(candidate)) is None:
            passed.add(candidate)
        else:
            assert dot(cut, candidate) < 0
            waiting.append(cut)
        yield Turn(work if cut else work // 8, cone.size, len(passed), len(passed) + cone.unseen)


class ConeSection:
    """The polytope in which a hyperplane meets a cone, apart from its lines. Its vertices are the rays."""

    def __init__(self, rows: list[Vector], dimension: int) -> None:
        self.rows, self.dimension = rows, dimension
        self.work = 400 + 2 * len(rows) + sum(len(row) - row.count(0) for row in rows) // 2
        self._random = random.Random(0)

    @cached_property
    def lines(self) -> list[Vector]:
        cone = Cone(self.dimension)
        for row in Span(self.rows).basis:
            list(cone.cut(row))
        return cone.lines

    @cached_property
    def _equations(self) -> Span:
        return Span(equations_among(self.rows))

    @cached_property
    def _known(self) -> set[Vector]:
        return {self._equations.reduced(row) for row in self.rows}

    @cached_property
    def _relaxation(self) -> Relaxation:
        equations = [*self._equations.basis, *self.lines]
        rows = [Constraint("", sparse(row), ZERO, ZERO) for row in equations]
        proper = [row for row in self.rows if any(self._equations.reduced(row))]
        rows += [Constraint("", sparse(row), ZERO) for row in proper]
        rows.append(Constraint("", sparse([sum(column) for column in zip(*proper)]), ONE, ONE))
        return Relaxation(on_free_variables([""] * self.dimension, rows))

    def lowest(self, form: Sequence[int]) -> Vector | None:
        """An extreme ray on which the form is least; None if the cone has none."""
        outcome = self._relaxation.lowest(sparse(form))
        return integral(outcome.point) if isinstance(outcome, Optimal) else None

    def beyond(self, form: Vector) -> Vector | None:
        """An extreme ray on which the form is negative, if there is one."""
        if self._equations.reduced(form) in self._known:
            return None
        ray = self.lowest(form)
        return ray if ray is not None and dot(ray, form) < 0 else None

    def draw(self) -> Vector | None:
        return self.lowest(random_form(self._random, self.dimension))


def _by_incidence(section: ConeSection, known: Sequence[Vector]) -> Racer[Conversion]:
    """Convert the rows, starting with those that are tight on the fewest of some sample rays."""
    rays = list(known[:SAMPLES])
    for _ in range(0 if rays else 4 * section.dimension):
        rays += filter(None, [section.draw()])
        yield Turn(section.work)
    samples = as_matrix(rays[: 32 + 2_000_000 // (1 + len(section.rows))], section.dimension)

    def incidence(rows: list[Vector]) -> list[Vector]:
        counts = (products(as_matrix(rows, section.dimension), samples) == 0).sum(axis=1).tolist()
        return [row for _, row in sorted(zip(counts, rows))]

    return (yield from _in_order(section.rows, section.dimension, incidence))


def _from_inside(section: ConeSection, most: int) -> Racer[Conversion]:
    start = both_ways(section.lines)
    found = yield from enclose(section.dimension, section.beyond, section.work, start)
    assert found
    _, order = found
    if len(order) > most:
        return None
    rays, _ = irredundant(order, section.rows)  # with free variables, an optimum need not be a vertex
    return Conversion(sorted(rays), section.lines, False, order, "inside")
