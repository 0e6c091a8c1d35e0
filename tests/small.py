"""Small instances, and their slack matrices and optima by brute force in the standard library's fractions."""

from fractions import Fraction
from itertools import compress, product

from hypothesis import strategies as st

from kcproof.model.instances import Knapsack

EPSILONS = st.sampled_from(["1/2", "1/10", "9/10", "1/3"])


@st.composite
def knapsacks(draw, most=5):
    size = st.one_of(st.integers(0, 6), st.integers(0, 60), st.integers(0, 9).map(lambda k: 2**k))
    sizes = [draw(size) + 1, *draw(st.lists(size, max_size=most - 1))]
    demand = draw(st.one_of(st.integers(1, sum(sizes)), st.just(sum(sizes)), st.just((sum(sizes) + 1) // 2)))
    unit = draw(st.sampled_from([1, 1, Fraction(1, 6)]))
    return Knapsack([size * unit for size in draw(st.permutations(sizes))], demand * unit)


def fraction(value):
    return Fraction(str(value))


def brute_slacks(instance, eps, uncapacitated=False):
    """{(row label, column label): slack}."""
    sizes, demand, alpha = (
        list(map(fraction, instance.sizes)),
        fraction(instance.demand),
        2 / (2 + fraction(eps)),
    )
    labels = ["".join(bits) for bits in product("01", repeat=len(sizes))]
    residual = {x: demand - sum(size for size, bit in zip(sizes, x) if bit == "1") for x in labels}
    slacks = {}
    for a, b in product(labels, labels):
        if residual[a] > 0 >= residual[b]:
            gained = [min(size, residual[a]) for size, x, y in zip(sizes, a, b) if x + y == "01"]
            slacks[a, b] = len(gained) - 1 if uncapacitated else sum(gained) - alpha * residual[a]
    return slacks


def feasible_sets(instance):
    sizes, demand = list(map(fraction, instance.sizes)), fraction(instance.demand)
    return [x for x in product((0, 1), repeat=instance.n) if sum(compress(sizes, x)) >= demand]


def integer_optimum(instance):
    if isinstance(instance, Knapsack):
        return min(sum(map(fraction, compress(instance.costs, x))) for x in feasible_sets(instance))

    def cost(y):
        left, total = fraction(instance.demand), sum(map(fraction, compress(instance.opening_costs, y)))
        for price, size in sorted(compress(zip(instance.unit_costs, instance.sizes), y)):
            served = min(fraction(size), left)
            left, total = left - served, total + served * fraction(price)
        return total

    return min(map(cost, feasible_sets(instance)))
