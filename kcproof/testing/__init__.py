"""Break your own constructions: Hypothesis strategies, ready properties and a seeded campaign."""

from kcproof.testing.assertions import assert_between, assert_computes, assert_factorizes, assert_rounds
from kcproof.testing.campaign import fuzz
from kcproof.testing.strategies import (
    circuits,
    epsilons,
    facilities,
    facility_tuples,
    feasible_sets,
    fractional_solutions,
    infeasible_sets,
    knapsacks,
)

__all__ = [
    "assert_between",
    "assert_computes",
    "assert_factorizes",
    "assert_rounds",
    "circuits",
    "epsilons",
    "facilities",
    "facility_tuples",
    "feasible_sets",
    "fractional_solutions",
    "fuzz",
    "infeasible_sets",
    "knapsacks",
]
