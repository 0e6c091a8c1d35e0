"""Polyhedra by trying every subset of rows: an oracle that shares no method with the double description.

A point x is (1, x), a ray r is (0, r), and a·x ≥ b is (−b, a). A `shape` is equal for equal polyhedra.
"""

from fractions import Fraction
from functools import lru_cache
from itertools import combinations, permutations, product
from math import ceil, floor, gcd, lcm
from operator import mul

from flint import fmpz_mat

from kcproof.model.linear import Constraint, LinearProgram, Variable


def whole(values):
    values = [value if type(value) is int else Fraction(str(value)) for value in values]
    scale = lcm(*(value.denominator for value in values))
    return primitive([int(value * scale) for value in values])


def primitive(entries):
    divisor = gcd(*entries) or 1
    return tuple(entry // divisor for entry in entries)


def times(a, b):
    return sum(map(mul, a, b))


def kernel(rows, width):
    basis, count = fmpz_mat([*rows, [0] * width]).nullspace()
    return [primitive([int(basis[j, k]) for j in range(width)]) for k in range(count)]


def negated(vector):
    return tuple(-entry for entry in vector)


def cone(rows, width):
    """The extreme rays, orthogonal to the lines, and a basis of the lines of {v : row·v ≥ 0}."""
    rays, lines = _cone(tuple(sorted(set(rows))), width)
    return set(rays), list(lines)


@lru_cache(maxsize=1000)  # a mutant mostly has the polyhedron of its original
def _cone(rows, width):
    lines, rays = kernel(rows, width), set()
    for chosen in combinations(rows, width - len(lines) - 1) if len(lines) < width else ():
        found = kernel([*chosen, *lines], width)
        if len(found) == 1:
            rays |= {v for v in (found[0], negated(found[0])) if all(times(row, v) >= 0 for row in rows)}
    return rays, lines


def generating(rows, width):
    rays, lines = cone(rows, width)
    return [*sorted(rays), *lines, *map(negated, lines)]


def rows_of(program):
    n = len(program.variables)
    bounds = [Constraint("", {j: 1}, v.lower, v.upper) for j, v in enumerate(program.variables)]
    rows = [(1, *[0] * n)]
    for row in (*program.constraints, *bounds):
        dense = [row.coefficients.get(j, 0) for j in range(n)]
        rows += [] if row.lower is None else [whole([-row.lower, *dense])]
        rows += [] if row.upper is None else [negated(whole([-row.upper, *dense]))]
    return rows


def vectors_of(generators):
    lines = [whole([0, *line]) for line in generators.lines]
    rays = [whole([0, *ray]) for ray in generators.rays]
    return [whole([1, *point]) for point in generators.points] + rays + lines + list(map(negated, lines))


def shape(vectors):
    """Of what the vectors generate: the facets, with 1 ≥ 0 if that is one, and the equations."""
    if not any(vector[0] for vector in vectors):
        return None
    facets, equations = cone(vectors, len(vectors[0]))
    echelon = fmpz_mat(list(map(list, equations))).rref()[0].tolist() if equations else []
    return frozenset(facets), frozenset(max(whole(row), negated(whole(row))) for row in echelon)


def shadow(program, kept=None):
    """Vectors that generate the projection of the relaxation."""
    kept = range(len(program.variables)) if kept is None else kept
    vectors = generating(rows_of(program), 1 + len(program.variables))
    return [whole([vector[0], *(vector[1 + j] for j in kept)]) for vector in vectors]


def integer_shadow(program, kept):
    """Vectors that generate the integer hull. Every integer point is one in a box, plus whole rays."""
    vectors = shadow(program)
    points = [[Fraction(entry, v[0]) for entry in v[1:]] for v in vectors if v[0]]
    rays = [v[1:] for v in vectors if not v[0]]
    marked = [j for j, variable in enumerate(program.variables) if variable.integer]
    ranges = [
        range(
            ceil(min(p[j] for p in points)) + sum(min(r[j], 0) for r in rays),
            floor(max(p[j] for p in points)) + sum(max(r[j], 0) for r in rays) + 1,
        )
        for j in (marked if points else ())
    ]
    found, rows = set(), rows_of(program)
    for values in product(*ranges) if points else ():
        fixed = [Constraint("", {j: 1}, value, value) for j, value in zip(marked, values)]
        if len(marked) < len(program.variables):
            piece = shadow(LinearProgram(program.variables, (*program.constraints, *fixed)), kept)
            found |= {vector for vector in piece if vector[0]}
        elif all(times(row, (1, *values)) >= 0 for row in rows):
            found.add((1, *(values[j] for j in kept)))
    middles = {whole([p * b[0] + q * a[0] for p, q in zip(a, b)]) for a, b in combinations(found, 2)}
    return sorted(found - middles) + [whole([0, *(ray[j] for j in kept)]) for ray in rays]


def counts(vectors):
    """dimension, vertices, rays, lines and facets, as `project` counts them."""
    if shape(vectors) is None:
        return -1, 0, 0, 0, 0
    width = len(vectors[0])
    rays, lines = cone(generating(vectors, width), width)
    facets, equations = cone(vectors, width)
    points = [ray for ray in rays if ray[0]]
    proper = [facet for facet in facets if any(times(facet, point) == 0 for point in points)]
    return width - 1 - len(equations), len(points), len(rays) - len(points), len(lines), len(proper)


BOUNDS = [(None, None), (0, None), (0, 1), (0, 1), (0, 2), (-1, 1), (None, 1)]
SIDES = [(0, None), (None, 1), (None, 1), (None, 0), (0, 0), (1, 1), (-1, None), (None, 2), (None, 3), (1, 2)]


def random_program(rng, variables, rows, *, size=2, marks=0.0):
    """Small coefficients make it degenerate; it may be empty, flat or unbounded, and may hold lines."""
    listed = []
    for j in range(variables):
        integer = rng.random() < marks
        listed.append(Variable(f"x{j + 1}", *rng.choice(BOUNDS[2:6] if integer else BOUNDS), integer))
    constraints = (
        Constraint(
            f"c{i}", {j: a for j in range(variables) if (a := rng.randint(-size, size))}, *rng.choice(SIDES)
        )
        for i in range(rows)
    )
    return LinearProgram(tuple(listed), tuple(constraints))


def symmetric_program(rng, variables, *, marks=False):
    """The orbits of a few rows under a rotation, or under all permutations, of the variables."""
    shifts = [[(j + k) % variables for j in range(variables)] for k in range(variables)]
    group = rng.choice([shifts, list(permutations(range(variables)))])
    bounds, rows = rng.choice(BOUNDS[2:6] if marks else BOUNDS[1:6]), {}
    for _ in range(rng.randint(1, 2)):
        row, sides = (
            [rng.randint(0, 2) for _ in range(variables)],
            rng.choice([(None, 2), (None, 3), (1, None)]),
        )
        rows |= dict.fromkeys((tuple(row[j] for j in image), sides) for image in group)
    constraints = (
        Constraint(f"c{i}", {j: a for j, a in enumerate(row) if a}, *sides)
        for i, (row, sides) in enumerate(rows)
    )
    return LinearProgram(
        tuple(Variable(f"x{j + 1}", *bounds, marks) for j in range(variables)), tuple(constraints)
    )
