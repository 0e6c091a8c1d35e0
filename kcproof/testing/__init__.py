"""Break your own constructions: Hypothesis strategies, ready properties, sweeps and a seeded campaign.

The public API is the names in `__all__`; the modules of this package are internal.
"""

from typing import TYPE_CHECKING

from kcproof.testing.assertions import (
    assert_between,
    assert_computes,
    assert_cuts,
    assert_factorizes,
    assert_hull,
    assert_rounds,
)
from kcproof.testing.campaign import fuzz
from kcproof.testing.claims import ASSERTIONS
from kcproof.testing.failures import Failure
from kcproof.testing.families import breakpoints, demands, digraphs, graphs
from kcproof.testing.family_data import family_data
from kcproof.testing.results import Coverage, FuzzResult
from kcproof.testing.separation import assert_separates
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
from kcproof.testing.sweeping import SweepResult, sweep

__all__ = [
    "Coverage",
    "Failure",
    "FuzzResult",
    "SweepResult",
    "assert_between",
    "assert_computes",
    "assert_cuts",
    "assert_factorizes",
    "assert_hull",
    "assert_rounds",
    "assert_separates",
    "breakpoints",
    "circuits",
    "demands",
    "digraphs",
    "epsilons",
    "facilities",
    "facility_tuples",
    "family_data",
    "feasible_sets",
    "fractional_solutions",
    "fuzz",
    "graphs",
    "infeasible_sets",
    "knapsacks",
    "sweep",
]

if TYPE_CHECKING:  # an assertion has the signature of its claim's function
    import kcproof

    assert_equal = kcproof.prove_equal
    assert_facet = kcproof.prove_facet
    assert_gap = kcproof.worst_gap
    assert_ideal = kcproof.prove_ideal
    assert_inside = kcproof.prove_inside
    assert_optimum = kcproof.prove_optimum
    assert_sharp = kcproof.prove_sharp
    assert_valid = kcproof.prove_valid
else:
    globals().update(ASSERTIONS)
    __all__ = sorted({*__all__, *ASSERTIONS})
