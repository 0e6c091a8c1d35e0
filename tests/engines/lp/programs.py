"""Seeded families of linear programs, for the tests and the benchmark."""

import random

from flint import fmpq

from kcproof.model.linear import Constraint, LinearProgram, Variable

ZERO, ONE = fmpq(0), fmpq(1)


def build(bounds, rows, objective, **fields):
    """A program from Python numbers: bounds (lower, upper), rows (dense coefficients, lower, upper)."""

    def exact(value):
        return None if value is None else ONE * value

    def sparse(values):
        return {j: exact(value) for j, value in enumerate(values) if value}

    return LinearProgram(
        tuple(Variable(f"x{j + 1}", exact(lo), exact(up)) for j, (lo, up) in enumerate(bounds)),
        tuple(Constraint(f"c{i + 1}", sparse(a), exact(lo), exact(up)) for i, (a, lo, up) in enumerate(rows)),
        sparse(objective),
        **fields,
    )


def small(seed, scales=(1,), most=6):
    """Tiny coefficients and every kind of bound, so that ties and all three statuses are common."""
    rng = random.Random(seed)

    def number():
        return fmpq(rng.randint(-3, 3), rng.choice([1, 1, 2, 3])) * rng.choice(scales)

    def sides():
        low, high = sorted([number(), number()])
        return rng.choice([(low, high), (low, None), (0, None), (None, high), (None, None), (low, low)])

    n, m = rng.randint(1, most), rng.randint(1, most)
    rows = [([number() * (rng.random() < 0.7) for _ in range(n)], *sides()) for _ in range(m)]
    costs = [number() for _ in range(n)]
    return build([sides() for _ in range(n)], rows, costs, constant=number(), maximize=rng.random() < 0.5)


def cover(sizes, costs, demand):
    return build([(0, 1)] * len(sizes), [(sizes, demand, None)], costs)


def greedy_cover(sizes, costs, demand):
    """The optimum of `cover`, by Dantzig's rule."""
    total = ZERO
    for cost, size in sorted(zip(costs, sizes), key=lambda item: fmpq(*item)):
        total += fmpq(cost * min(size, demand), size)
        demand -= min(size, demand)
    return total


def near_ties(seed, n=30, base=2**40):
    """(sizes, costs, demand), with every size and cost `base` + (0…100)."""
    rng = random.Random(seed)
    sizes, costs = ([base + rng.randint(0, 100) for _ in range(n)] for _ in range(2))
    return sizes, costs, sum(sizes) // 2


def birkhoff(n):
    """Doubly stochastic matrices, and last the n coordinates of their image in the permutahedron."""
    rows = [{i * n + j: ONE for j in range(n)} for i in range(n)]
    rows += [{i * n + j: ONE for i in range(n)} for j in range(n)]
    constraints = [Constraint("sum", row, ONE, ONE) for row in rows]
    for i in range(n):
        image = {i * n + j: fmpq(j + 1) for j in range(n)} | {n * n + i: -ONE}
        constraints.append(Constraint("image", image, ZERO, ZERO))
    variables = [Variable("p")] * (n * n) + [Variable("x", None, None)] * n
    return LinearProgram(tuple(variables), tuple(constraints))
