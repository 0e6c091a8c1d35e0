"""Random inputs for the two players, and F·V against the slack as the definition gives it."""

from collections import Counter
from fractions import Fraction

from flint import fmpq
from hypothesis import strategies as st

from kcproof.covers.protocols.catalogue import build_protocol
from kcproof.covers.protocols.factors import Factorization
from kcproof.model.instances import Facility, epsilon, weakening
from kcproof.model.numbers import plain, rational
from kcproof.model.slack import FlowColumn, FlowRow
from tests.campaigns.expand_flow import canonical_flows, flow_slack, tuples, with_openings
from tests.small import fraction


def row_of(instance, word, eps="1/2"):
    a, f2 = (tuple(int(part == letter) for part in word) for letter in "A2")
    return FlowRow(instance, weakening(epsilon(eps)), a, f2)


def column_of(instance, z, y=None):
    z = tuple(plain(rational(amount)) for amount in z)
    return FlowColumn(instance, z, y or tuple(int(amount > 0) for amount in z))


def defined_slack(row, column):
    sizes, demand = [fraction(size) for size in row.instance.sizes], fraction(row.instance.demand)
    return flow_slack(sizes, demand, fraction(row.alpha), row.label, [*map(fraction, column.z)], column.y)


def assert_factorization(capacities, demand, eps, name, plan=None):
    """F, V ≥ 0 and F·V is the slack, on every tuple and canonical solution. Returns how many entries."""
    instance = Facility(capacities, demand)
    listed = Factorization(build_protocol(instance, eps, name, plan))
    assert sorted(row.label for row in listed.rows) == sorted(tuples(capacities, demand))
    solutions = [(tuple(map(fraction, column.z)), column.y) for column in listed.columns]
    assert sorted(solutions) == sorted(with_openings(canonical_flows(capacities, demand)))
    product = Counter()
    for leaf in listed.leaves():
        assert min(*leaf.alice.values(), *leaf.bob.values()) > 0, leaf.name
        for k, alice in leaf.alice.items():
            for c, bob in leaf.bob.items():
                product[k, c] += alice * bob
    alpha = 2 / (2 + Fraction(eps))
    for k, row in enumerate(listed.rows):
        for c, (z, y) in enumerate(solutions):
            assert fraction(product[k, c]) == flow_slack(capacities, demand, alpha, row.label, z, y), (
                row,
                z,
                y,
            )
    return len(listed.rows) * len(solutions)


def random_pair(rng, n, bits, eps, partial=None):
    """A tuple and a feasible solution with fractional flows, of which at most `partial` are partly used."""
    unit = fmpq(1, rng.choice((1, 1, 2, 21)))
    sizes = [rng.randrange(1 << rng.randint(1, bits)) * unit for _ in range(n)]
    sizes[0] += unit
    z = [size * rng.choice((0, 1)) for size in sizes]
    z[0] = sizes[0]
    for i in rng.sample(range(n), n if partial is None else min(n, partial)):
        z[i] = sizes[i] * fmpq(rng.randint(1, 12), 12) if rng.random() < 0.7 else z[i]
    # Moving a little flow keeps D, so the flows are fractions even in scaled units.
    between = [i for i in range(n) if 0 < z[i] < sizes[i]]
    if len(between) > 1:
        z[between[0]] += unit / 97
        z[between[1]] -= unit / 97
    instance, word, residual = Facility(sizes, sum(z)), [], sum(z)
    greed = rng.random()
    for size in sizes:
        inside = size < residual and rng.random() < greed
        word.append("A" if inside else rng.choice("12"))
        residual -= size * inside
    y = tuple(1 if amount else rng.randint(0, 1) for amount in z)
    return row_of(instance, word, eps), column_of(instance, z, y)


seeds = st.randoms(use_true_random=True)
