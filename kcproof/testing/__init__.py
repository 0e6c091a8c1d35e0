"""Break your own constructions: Hypothesis strategies, ready properties and a seeded campaign.

The public API is the names in `__all__`; the modules of this package are internal.
"""

from kcproof.testing.assertions import assert_between, assert_computes, assert_factorizes, assert_rounds
from kcproof.testing.campaign import fuzz
from kcproof.testing.failures import Failure
from kcproof.testing.results import Coverage, FuzzResult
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
    "Coverage",
    "Failure",
    "FuzzResult",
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
