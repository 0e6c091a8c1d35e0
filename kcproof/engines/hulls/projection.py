"""Both descriptions of a projection or an integer hull, by an oracle. The extended space is never listed.

From inside, known points are converted to facets, and the oracle looks beyond each. From outside, known
rows are converted to vertices, and the oracle cuts off each that is too far. The two race. Each first
gathers what it can, since converting a nearly complete list is far cheaper than converting half of one.
"""

import random
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kcproof.engines.hulls.conversion import Conversion, Separator, converting, recipe_for
from kcproof.engines.hulls.double_description import Description
from kcproof.engines.hulls.oracles import FacetShooter, Optimizer
from kcproof.engines.hulls.outline import QUIET, OuterApproximation
from kcproof.engines.hulls.race import ConversionLimits, Racer, Turn, census, finish, in_turns
from kcproof.engines.hulls.spelling import RowSpeller
from kcproof.engines.hulls.symmetry import SymmetryGroup
from kcproof.engines.hulls.vectors import (
    Span,
    Vector,
    along,
    as_generators,
    as_matrix,
    as_program,
    both_ways,
    coordinates,
    dot,
    generator_vectors,
    irredundant,
    products,
    row_vectors,
)
from kcproof.model.linear import LinearProgram

WHAT = "vertices and facets"


@dataclass(frozen=True)
class _CompleteList:
    """A complete description: the `known` points (if `inside`) or rows, whose conversion the oracle
    accepts."""

    inside: bool
    known: list[Vector]
    conversion: Conversion


def project(program: LinearProgram, kept: Sequence[int], effort: ConversionLimits) -> Description:
    """The projection of a nonempty relaxation, with no redundant row or generator.

    Raises LimitError past the effort's limits, and UndecidedError at its deadline.
    """
    optimizer = Optimizer(program, kept, effort.deadline)
    if len(kept) == len(program.variables):
        rows = [(row[0], *[row[1 + j] for j in kept]) for row in row_vectors(program)]
        sample = census(optimizer.draw, optimizer.work, effort.most, "vertices")
        whole, _ = finish(converting(rows, 1 + len(kept), effort.most), effort, "vertices", [sample])
        return _described(_CompleteList(False, rows, whole), program, kept)
    spanning, equations = optimizer.span()
    shooter = FacetShooter(optimizer, spanning)
    ways = [
        _from_inside(spanning, optimizer, optimizer.beyond, effort.most),
        _from_outside(equations, len(kept), shooter, effort.most),
    ]
    samples = [
        census(optimizer.draw, optimizer.work, effort.most, "vertices"),
        census(shooter.draw, shooter.work, effort.most, "facets"),
    ]
    found, _ = finish(in_turns(ways, effort.most), effort, WHAT, samples)
    return _described(found, program, kept)


def symmetric_rows(
    program: LinearProgram, kept: Sequence[int], group: SymmetryGroup, effort: ConversionLimits
) -> LinearProgram:
    """Rows of the projection of a nonempty relaxation, which the group maps to each other."""
    optimizer = Optimizer(program, kept, effort.deadline)
    spanning, equations = optimizer.span()
    shooter = FacetShooter(optimizer, spanning)
    outline = OuterApproximation(shooter, equations, len(kept), group)

    def search() -> Racer[bool]:
        yield from outline.probe(effort.most)
        return (yield from outline.walk(effort.most, everywhere=True))

    samples = [census(shooter.draw, shooter.work, effort.most, "facets")]
    finish(in_turns([search()], effort.most), effort, "facets by orbits", samples)
    # The part of each unit vector that lies in the span of the equations: no permutation changes this set.
    units = [tuple(int(i == j) for i in range(1 + len(kept))) for j in range(1, 1 + len(kept))]
    level = dict.fromkeys(row for unit in units if any(row := along(equations, unit)))
    facets = outline.rows[1 + 2 * len(equations) :]
    return as_program(facets, list(level), [program.variables[j].name for j in kept])


def hull_of(optimizer: Optimizer, effort: ConversionLimits) -> Description:
    """Both descriptions of the polyhedron behind an optimizer. Every point came from the optimizer."""
    spanning, equations = optimizer.span()
    speller = RowSpeller(optimizer.program, optimizer.kept, equations)
    racer = _from_inside(spanning, optimizer, lambda row: optimizer.beyond(speller.spelled(row)), effort.most)
    sample = census(optimizer.draw, optimizer.work, effort.most, "vertices")
    found, _ = finish(in_turns([racer], effort.most), effort, WHAT, [sample])
    return _described(found, optimizer.program, optimizer.kept)


def _from_inside(
    start: list[Vector], optimizer: Optimizer, beyond: Separator, most: int
) -> Racer[_CompleteList]:
    known, quiet = dict.fromkeys(start), 0
    while quiet < QUIET * len(start[0]):
        vector = optimizer.draw()
        quiet = quiet + 1 if vector in known else 0
        known[vector] = None
        yield Turn(optimizer.work, len(known))
    return (yield from _close(True, list(known), beyond, optimizer.work, most, set()))


def _from_outside(
    equations: list[Vector], dimension: int, shooter: FacetShooter, most: int
) -> Racer[_CompleteList]:
    outline = OuterApproximation(shooter, equations, dimension)
    yield from outline.probe(most)
    yield from outline.walk(most, everywhere=False)
    return (yield from _close(False, outline.rows, shooter.beyond, shooter.work, most, outline.passed))


def _close(
    inside: bool, known: list[Vector], separate: Separator, work: int, most: int, passed: set[Vector]
) -> Racer[_CompleteList]:
    """Convert the known vectors, add the oracle's cuts against the result, and repeat until none is left."""
    width = len(known[0])
    while True:
        found = yield from converting(known, width, most, rays=list(passed))
        if found is None:
            return None
        lines = Span(found.lines)
        candidates = [*both_ways(lines.basis), *map(lines.reduced, found.rays)]
        random.Random(0).shuffle(candidates)
        matrix = as_matrix(candidates, width)
        gone, count = np.zeros(len(candidates), bool), len(known)
        for k, candidate in enumerate(candidates):
            if gone[k] or candidate in passed:
                continue
            if (cut := separate(candidate)) is None:
                passed.add(candidate)
            else:
                known.append(cut)
                gone |= products(matrix, as_matrix([cut], width))[:, 0] < 0
            yield Turn(work, len(known), k, len(candidates))
        if len(known) == count:
            return _CompleteList(inside, known, found)


def _described(closed: _CompleteList, program: LinearProgram, kept: Sequence[int]) -> Description:
    found = closed.conversion
    sides = [irredundant(closed.known, found.rays), (found.rays, found.lines)]
    (extreme, lines), (facets, equations) = sides if closed.inside else reversed(sides)
    extreme = sorted(extreme, key=lambda vector: (not vector[0], coordinates(vector)))
    points = [vector for vector in extreme if vector[0]]
    speller = RowSpeller(program, kept, equations)
    proper = (row for row in facets if any(dot(row, point) == 0 for point in points))  # not 1 ≥ 0
    rows = as_program(speller.rows(proper), speller.equations, [program.variables[j].name for j in kept])
    generators = as_generators(extreme, Span(lines).basis, len(kept))
    convert_rows = found.direct != closed.inside
    recipe = recipe_for(convert_rows, found.order, row_vectors(rows), generator_vectors(generators))
    return Description(rows, generators, recipe)
