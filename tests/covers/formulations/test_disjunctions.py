"""The disjunctions alone: every feasible set meets them, and each cover inequality follows from one.

On small instances a whole formulation is much stronger than it need be, so an audit misses a wide band.
"""

from fractions import Fraction
from itertools import compress, product

import pytest
from flint import fmpq

from kcproof import Facility, Knapsack
from kcproof.covers.formulations import disjunctions
from kcproof.covers.formulations.disjunctions import flow_caps, knapsack_disjunctions
from tests.covers.formulations.generated import SHAPES, generated
from tests.small import feasible_sets

pytestmark = pytest.mark.parametrize("alpha", [Fraction(4, 5), Fraction(20, 21), Fraction(20, 29)], ids=str)


@pytest.fixture(params=["sums listed", "sums not listed"])
def shapes(request, monkeypatch):
    if request.param == "sums listed":
        return SHAPES
    monkeypatch.setattr(disjunctions, "_MAX_STEPS", 0)
    return ["tiny", "ten bits", "spread"]


def weight(form, x):
    return sum(size for i, size in form if x[i])


def residuals(instance):
    for a in product((0, 1), repeat=instance.n):
        if (residual := instance.scaled.demand - sum(compress(instance.scaled.sizes, a))) > 0:
            yield a, residual


def forces(disjunction, a, least):
    """Whether each case needs a large item outside A, or `least` of the small ones outside A."""
    large, small = weight(disjunction.large, a), weight(disjunction.small, a)
    return all(threshold > large or beta - small >= least for threshold, beta in disjunction.cases)


def test_knapsack(alpha, shapes):
    for shape, seed in product(shapes, range(3)):
        instance = generated(Knapsack, 7, shape, seed)
        found = list(knapsack_disjunctions(instance.scaled, fmpq(*alpha.as_integer_ratio()), 10**6))
        for one, b in product(found, feasible_sets(instance)):
            assert any(weight(one.large, b) >= t and weight(one.small, b) >= beta for t, beta in one.cases)
        by_large = {one.large: one for one in found}
        for a, residual in residuals(instance):
            if large := tuple(item for item in enumerate(instance.scaled.sizes) if item[1] >= residual):
                assert forces(by_large[large], a, alpha * residual), (instance, a)


def test_facility(alpha, shapes):
    for shape, seed in product(shapes, range(3)):
        instance = generated(Facility, 5, shape, seed)
        caps = flow_caps(instance.scaled, fmpq(*alpha.as_integer_ratio()))
        found = [(max(base for _, base in cap.bases), list(cap.disjunctions)) for cap in caps]
        for a, residual in residuals(instance):
            if residual < max(instance.scaled.sizes):
                near = [one for cap, some in found if alpha * residual <= cap <= residual for one in some]
                assert any(forces(one, a, alpha * residual) for one in near), (instance, a)
