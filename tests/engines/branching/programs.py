"""Generated mixed-integer programs, and their optima by brute force in Python's own fractions."""

import math
import random
from fractions import Fraction
from itertools import product

from kcproof.model.linear import Constraint, LinearProgram, Variable

WINDOW = 7  # integers without a bound are tried this far from 0


def generated(seed, *, bounded=True, most=5, digits=0):
    """Few variables, of which up to two are continuous. With `digits`, rows and costs are that long."""
    rng = random.Random(seed)
    n = rng.randint(1, most)
    real = rng.sample(range(n), min(n, rng.choice((0, 0, 1, 2))))
    unit = rng.choice((1, 1, 1, 2, 10))
    variables, centre = [], []
    for j in range(n):
        lower = rng.choice((0, 0, 0, -2, 1, Fraction(-1, 2)))
        upper = lower + rng.choice((1, 1, 1, 2, 3, Fraction(7, 2)) if n > 3 else (0, 1, 1, 4, 6))
        centre.append(lower + (upper - lower) * Fraction(rng.randint(0, 4), 4))
        if j in real or not bounded:
            lower, upper = rng.choice(((lower, upper), (lower, None), (None, upper), (None, None)))
        variables.append(Variable(f"x{j + 1}", lower, upper, j not in real))

    def form():
        sizes = {j: rng.randint(-9, 12) for j in range(n) if rng.random() < 0.8}
        long = {j: a * 10**digits + (rng.randint(-9, 9) if digits else 0) for j, a in sizes.items()}
        return {j: Fraction(a, unit) for j, a in long.items() if a}

    rows = []
    for i in range(rng.randint(0, 5)):
        a = form()
        middle = math.floor(sum(value * centre[j] for j, value in a.items()))
        lower, upper = (middle + sign * rng.randint(0, 3) * 10**digits for sign in (-1, 1))
        sides = rng.choice([(lower, None), (None, upper)] * 3 + [(lower, upper), (middle, middle)])
        rows.append(Constraint(f"c{i + 1}", a, *sides))
    return LinearProgram(variables, rows, form(), rng.choice((0, 0, 3)), rng.random() < 0.4)


def knapsacks(seed, n=12, m=3):
    """A 0/1 program with m rows, whose tree is not small."""
    rng = random.Random(seed)
    weights = [[rng.randint(10, 60) for _ in range(n)] for _ in range(m)]
    rows = [Constraint(f"c{i}", dict(enumerate(row)), None, sum(row) // 2) for i, row in enumerate(weights)]
    profits = {j: sum(row[j] for row in weights) + rng.randint(0, 9) for j in range(n)}
    return LinearProgram([Variable(f"x{j + 1}", 0, 1, True) for j in range(n)], rows, profits, maximize=True)


def fraction(value):
    return None if value is None else Fraction(int(value.p), int(value.q))


def inequalities(program):
    """Each side as (a, b), for a·x ≥ b."""
    n, sides = len(program.variables), []
    rows = [([int(k == j) for k in range(n)], v) for j, v in enumerate(program.variables)]
    rows += [([fraction(c.coefficients.get(j)) or 0 for j in range(n)], c) for c in program.constraints]
    for a, entry in rows:
        if entry.lower is not None:
            sides.append((a, fraction(entry.lower)))
        if entry.upper is not None:
            sides.append(([-value for value in a], -fraction(entry.upper)))
    return sides


def is_solution(program, point):
    x = list(map(fraction, point))
    whole = all(value.denominator == 1 for value, v in zip(x, program.variables) if v.integer)
    return whole and all(sum(p * q for p, q in zip(a, x)) >= b for a, b in inequalities(program))


def least_cost(program):
    """The least of ±objective (without its constant) within the window: a number, or ±∞.

    The continuous variables are eliminated by Fourier and Motzkin's method; the last coordinate is the cost.
    """
    n, sign = len(program.variables), -1 if program.maximize else 1
    sides = [([*a, 0], b) for a, b in inequalities(program)]
    sides.append(([*(-sign * (fraction(program.objective.get(j)) or 0) for j in range(n)), 1], 0))
    ranges = []
    for j, variable in enumerate(program.variables):
        if variable.integer:
            lower = -WINDOW if variable.lower is None else max(-WINDOW, int(variable.lower.ceil()))
            upper = WINDOW if variable.upper is None else min(WINDOW, int(variable.upper.floor()))
            ranges.append(range(lower, upper + 1))
        else:
            ranges.append([0])
            pairs = product([s for s in sides if s[0][j] > 0], [s for s in sides if s[0][j] < 0])
            sides = [s for s in sides if not s[0][j]]
            sides += [
                ([a[j] * q - c[j] * p for p, q in zip(a, c)], a[j] * d - c[j] * b) for (a, b), (c, d) in pairs
            ]
    units = [math.lcm(*(value.denominator for value in (*a, b))) for a, b in sides]
    sides = [([int(value * unit) for value in a], int(b * unit)) for (a, b), unit in zip(sides, units)]
    rows, costs = ([s for s in sides if bool(s[0][n]) == wanted] for wanted in (False, True))
    best = math.inf
    for x in product(*ranges):
        if all(sum(p * q for p, q in zip(a, x)) >= b for a, b in rows):
            bounds = [Fraction(b - sum(p * q for p, q in zip(a, x)), a[n]) for a, b in costs]
            best = min(best, max(bounds, default=-math.inf))
    return best


def assert_agrees(result, *, whole_window=True):
    """The result of `solve_mip` is what brute force finds; if the window is not all there is, no worse."""
    program, least = result.program, least_cost(result.program)
    assert result.verdict == "proved", result.undecided
    assert result.point is None or is_solution(program, result.point)
    found = {"infeasible": math.inf, "unbounded": -math.inf}.get(result.status)
    if found is None:
        found = fraction(result.objective - program.constant) * (-1 if program.maximize else 1)
    assert found == least if whole_window else found <= least
