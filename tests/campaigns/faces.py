"""`prove valid`, `prove facet` and `prove ideal` against brute force, on small generated programs.

    python -m tests.campaigns.faces [PROGRAMS] [SEED]

The programs have general integers, continuous variables, equations, rays and lines. Brute force solves
every subset of the rows, and tries every integer in a box that holds the hull's vertices (Meyer).
"""

import random
import sys
from collections import Counter
from dataclasses import replace
from functools import lru_cache
from itertools import combinations, product
from math import gcd, lcm, prod

from flint import fmpq, fmpq_mat, fmpz_mat

from kcproof import Constraint, LinearProgram, Variable, prove_facet, prove_ideal, prove_valid

MAX_BOX = 3000


class TooLarge(Exception):
    """Brute force would take too long."""


def dot(a, x):
    return sum((p * q for p, q in zip(a, x)), fmpq(0))


def echelon(rows):
    """The nonzero rows of the reduced echelon form."""
    if not rows or not rows[0]:
        return []
    matrix, rank = fmpq_mat([list(row) for row in rows]).rref()
    return matrix.tolist()[:rank]


def kernel(rows, n):
    pivots = {next(j for j, a in enumerate(row) if a): row for row in echelon(rows)}
    return [
        tuple(-pivots[j][f] if j in pivots else fmpq(j == f) for j in range(n))
        for f in range(n)
        if f not in pivots
    ]


def halfspaces(rows, n):
    """(a, b) for each side a·x ≥ b of the rows."""
    found = []
    for row in rows:
        a = tuple(fmpq(row.coefficients.get(j, 0)) for j in range(n))
        if row.lower is not None:
            found.append((a, fmpq(row.lower)))
        if row.upper is not None:
            found.append((tuple(-value for value in a), -fmpq(row.upper)))
    return tuple(found)


def system(program):
    bounds = [Constraint("", {j: 1}, v.lower, v.upper) for j, v in enumerate(program.variables)]
    return halfspaces([*bounds, *program.constraints], len(bounds))


def generators(sides, n):
    """A point of each minimal face, the extreme rays across the lines, and the lines."""
    lines = kernel([a for a, _ in sides], n)
    cone = [(-b, *a) for a, b in dict.fromkeys(sides)] + [(fmpq(1), *[fmpq(0)] * n)]
    across = [(fmpq(0), *line) for line in lines]
    points, rays = set(), set()
    for chosen in combinations(cone, n - len(lines)):
        if len(solutions := kernel([*chosen, *across], n + 1)) == 1:
            for vector in (solutions[0], tuple(-value for value in solutions[0])):
                if all(dot(row, vector) >= 0 for row in cone):
                    scale = abs(next(filter(None, vector)))
                    (points if vector[0] else rays).add(tuple(value / scale for value in vector[1:]))
    return sorted(points), sorted(rays), lines


def whole(vector):
    scale = lcm(*(int(value.q) for value in vector))
    return [int(value * scale) for value in vector]


def marks_of(program):
    return tuple(j for j, variable in enumerate(program.variables) if variable.integer)


@lru_cache(maxsize=64)
def integer_hull(sides, marks, n):
    """Points and rays that generate the convex hull of the points that meet the marks."""
    points, rays, lines = generators(sides, n)
    if not points:
        return [], []
    rays += lines + [tuple(-value for value in line) for line in lines]
    steps = [whole([ray[j] for j in marks]) for ray in rays]
    box = [
        range(
            int(min(p[j] for p in points).ceil()) + sum(min(step[k], 0) for step in steps),
            int(max(p[j] for p in points).floor()) + sum(max(step[k], 0) for step in steps) + 1,
        )
        for k, j in enumerate(marks)
    ]
    real = [j for j in range(n) if j not in marks]
    if prod(map(len, box)) * 10 ** len(real) > MAX_BOX:
        raise TooLarge
    found = []
    for values in product(*box):
        rest = [(tuple(a[j] for j in real), b - dot([a[j] for j in marks], values)) for a, b in sides]
        if all(any(a) or b <= 0 for a, b in rest):
            for others in generators([side for side in rest if any(side[0])], len(real))[0]:
                point = dict(zip(marks, map(fmpq, values))) | dict(zip(real, others))
                found.append(tuple(point[j] for j in range(n)))
    return found, rays if found else []


def dimension(points, rays, kept):
    vectors = [[1, *(p[j] for j in kept)] for p in points] + [[0, *(r[j] for j in kept)] for r in rays]
    return len(echelon(vectors)) - 1 if points else -1


def faces_by_force(program, cuts, kept):
    """None if a cut is not valid; else the dimension of the integer hull, and that of each side's face."""
    n = len(program.variables)
    points, rays = integer_hull(system(program), marks_of(program), n)
    faces = []
    for a, b in halfspaces(cuts, n):
        if any(dot(a, p) < b for p in points) or any(dot(a, r) < 0 for r in rays):
            return None
        faces.append(
            dimension([p for p in points if dot(a, p) == b], [r for r in rays if not dot(a, r)], kept)
        )
    return dimension(points, rays, kept), faces


def are_facets(found):
    return found is not None and all(0 <= face == found[0] - 1 for face in found[1])


def has_integer_point(point, lines, marks):
    """Whether point + span(lines) meets the marks. Cz = d has a solution if d spoils no divisor of minors."""
    forms = kernel([[line[j] for j in marks] for line in lines], len(marks))
    rows = [whole([*form, dot(form, [point[j] for j in marks])]) for form in forms]

    def divisor(width):
        minors = combinations(range(width), len(rows))
        return gcd(*(int(fmpz_mat([[row[j] for j in chosen] for row in rows]).det()) for chosen in minors))

    return not rows or divisor(len(marks)) == divisor(len(marks) + 1)


def ideal_by_force(program):
    """`empty`, `ideal` or `fractional`."""
    points, _, lines = generators(system(program), len(program.variables))
    if not points:
        return "empty"
    return "ideal" if all(has_integer_point(p, lines, marks_of(program)) for p in points) else "fractional"


def random_program(rng, *, unit=False):
    """Up to four variables. With `unit`, most entries are ±1 and most sides are integers."""
    n = rng.randint(1, 4)
    wild = rng.random() < 0.4
    bounds = [(0, 1), (0, 1), (0, 1), (0, 2), (-1, 2), (1, 1)]
    if wild:
        bounds += [(0, None), (None, 1), (None, None), (None, None), (None, None), (0, "3/2")]
    variables = [Variable(f"x{j + 1}", *rng.choice(bounds), rng.random() < 0.75) for j in range(n)]
    entries = [1, 1, 1, -1, -1, -1, 1, -1, 2] if unit else [1, 1, 2, 3, -1, -2, "1/2"]
    rows = []
    for i in range(rng.randint(1, 4 if unit else 3)):
        support = rng.sample(range(n), rng.randint(min(n, 2), n))
        side = fmpq(rng.randint(0, 3), rng.choice([1] * (9 if unit else 3) + [2]))
        sides = rng.choice([(None, side)] * 4 + [(-side, None), (side, side), (side - 2, side)])
        rows.append(Constraint(f"c{i + 1}", {j: rng.choice(entries) for j in sorted(support)}, *sides))
    return LinearProgram(variables, rows)


def random_question(rng):
    """A program, its kept variables and one or two cuts, which are mostly tight on its integer hull."""
    while True:
        program = random_program(rng)
        n = len(program.variables)
        try:
            points, _ = integer_hull(system(program), marks_of(program), n)
        except TooLarge:
            continue
        kept = sorted(rng.sample(range(n), rng.randint(1, n))) if rng.random() < 0.4 else list(range(n))
        cuts = []
        for k in range(rng.choice((1, 1, 1, 2))):
            a = [rng.choice((0, 0, 1, 1, -1, 2)) if j in kept else 0 for j in range(n)]
            values = [dot(a, point) for point in points] or [fmpq(0)]
            low, high = min(values), max(values) + rng.choice([0] * 8 + [1, fmpq(-1, 2)])
            sides = rng.choice([(None, high)] * 4 + [(low, None)] * 4 + [(low, high)])
            cuts.append(Constraint(f"k{k}", {j: fmpq(value) for j, value in enumerate(a) if value}, *sides))
        return program, kept, cuts


def as_cut(program, cuts):
    return LinearProgram([Variable(variable.name) for variable in program.variables], cuts)


def random_marked_program(rng):
    program = random_program(rng, unit=rng.random() < 0.8)
    if marks_of(program):
        return program
    return replace(program, variables=(replace(program.variables[0], integer=True), *program.variables[1:]))


def compare_faces(rng):
    """Hold one generated question against brute force, and return what kind of answer it has."""
    program, kept, cuts = random_question(rng)
    truth, given = faces_by_force(program, cuts, kept), (program, as_cut(program, cuts))
    valid = prove_valid(*given, time_limit=20)
    facet = prove_facet(*given, keep=[j + 1 for j in kept], time_limit=20)
    if valid.undecided or facet.undecided:
        assert any(v.integer and None in (v.lower, v.upper) for v in program.variables), given
        return "facet: undecided"
    assert valid.verdict == ("refuted" if truth is None else "proved"), given
    assert facet.verdict == ("proved" if are_facets(truth) else "refuted"), (given, kept)
    if truth is None:
        assert valid.witness.integral and valid.witness.amount > 0 and facet.dimension is None
        return "facet: not valid"
    assert (facet.dimension, [face.dimension for face in facet.faces]) == truth, (given, kept)
    assert valid.vacuous in (truth[0] == -1, None)
    return "facet: proved" if facet else "facet: no point" if facet.vacuous else "facet: too small or large"


def compare_ideal(rng):
    program = random_marked_program(rng)
    truth, result = ideal_by_force(program), prove_ideal(program)
    assert result.verdict == ("refuted" if truth == "fractional" else "proved"), program
    assert (result.method == "empty") == (truth == "empty"), program
    lines = kernel([a for a, _ in system(program)], len(program.variables))
    return f"ideal: {result.method or 'refuted'}{', with lines' if lines and truth != 'empty' else ''}"


if __name__ == "__main__":
    count, seed = map(int, [*sys.argv[1:], *(2000, 0)[len(sys.argv) - 1 :]])
    generator = random.Random(seed)
    kinds = Counter(compare(generator) for _ in range(count) for compare in (compare_faces, compare_ideal))
    for kind in sorted(kinds):
        print(f"{kind:40} {kinds[kind]:6}")
    print(f"{kinds.total()} questions; no answer differs from brute force")
