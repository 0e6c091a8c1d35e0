"""The default campaign finds every wrong variant, and passes its sound twin."""

import pytest

from kcproof import Knapsack, rational
from kcproof.testing import fuzz
from kcproof.testing.constructions import construction
from tests.testing import errata, faults

VARIANTS = errata.READINGS | faults.FAULTS
TWINS = list(dict.fromkeys(VARIANTS.values()))


def name(function):
    return function.__name__


@pytest.mark.parametrize("variant", VARIANTS, ids=name)
def test_it_is_found_and_its_twin_holds_on_the_witness(variant):
    (failure,) = fuzz(variant, cases=2000).failures
    assert failure.instance.n <= 4 and failure.eps in (None, rational("1/2"))
    assert failure.entry or "AssertionError: Algorithm 1 returns 1, above 4/5" in failure.reason
    trial = construction(VARIANTS[variant]).attempt(failure.instance, failure.eps)
    assert (trial.failure, trial.skipped) == (None, None)


@pytest.mark.parametrize("twin", TWINS, ids=name)
def test_a_sound_twin_passes(twin):
    result = fuzz(twin, cases=20)
    assert result.verdict == "undecided" and result.cases >= 15


def test_the_least_ell_is_needed_on_a_single_item():
    (failure,) = fuzz(errata.nonnegative_ell).failures
    assert (failure.instance, failure.entry) == (Knapsack([1], 1), "A = {}")
    assert "Alice sends -1" in failure.reason
