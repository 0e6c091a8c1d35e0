"""Seeded instances with costs, and the bound of a formulation."""

from fractions import Fraction
from random import Random

from kcproof.engines.lp.engine import solve
from kcproof.model.instances import Facility, Knapsack
from tests.small import fraction

SHAPES = {
    "tiny": lambda rng: rng.randint(0, 5),
    "ten bits": lambda rng: rng.randint(1, 1024),
    "spread": lambda rng: rng.randint(1, 2 << rng.randrange(9)),
    "close": lambda rng: 2**70 + rng.randint(0, 9),
    "rational": lambda rng: Fraction(rng.randint(1, 30), rng.randint(1, 4)),
}


def generated(family, n, shape="ten bits", seed=0):
    rng = Random(f"{n} {shape} {seed}")
    sizes = [SHAPES[shape](rng) for _ in range(n)]
    sizes[rng.randrange(n)] += 1
    demand = sum(sizes) * Fraction(rng.randint(3, 8), 10)
    demand = demand if shape == "rational" else max(int(demand), 1)
    costs = [rng.randint(1, 40) for _ in sizes]
    if family is Facility:
        return Facility(sizes, demand, costs, [Fraction(rng.randint(0, 20)) / demand for _ in sizes])
    return Knapsack(sizes, demand, costs)


def bound(program):
    return fraction(solve(program).value)
