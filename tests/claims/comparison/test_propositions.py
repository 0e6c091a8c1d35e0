"""Theorems that need more than a map or a list of solutions, and false neighbours of them."""

from dataclasses import replace

import pytest

from kcproof import prove_equal, prove_inside
from tests.claims.comparison.propositions import bidirected_steiner, cycle_colouring, mixing_set


def test_mixing_inequalities_lose_no_integer_point_and_a_stronger_one_does():
    plain = mixing_set(2, cuts=False)
    assert prove_equal(mixing_set(2, cuts=True), plain, integer=True)
    assert prove_inside(plain, mixing_set(2, cuts=True, excess=1), integer=True).verdict == "refuted"


def test_arc_capacities_are_mapped_and_the_flows_under_them_eliminated():
    result = prove_inside(bidirected_steiner(4, root=0), bidirected_steiner(4, root=1), keep="x*")
    assert result.forward.method == "a map that was found and eliminating 24 of B's own variables"
    assert all(name.startswith("y") for name in result.forward.map)
    fewer_terminals = bidirected_steiner(4, root=0, terminals=[0, 1])
    assert prove_inside(fewer_terminals, bidirected_steiner(4, root=1), keep="x*").verdict == "refuted"


@pytest.mark.parametrize(("exact", "cases"), [(True, "3 cases"), (False, "1 case")])
def test_the_number_of_colours_is_compared_without_listing_colourings(exact, cases):
    """An odd cycle of 5 nodes takes 3, 4 or 5 colours."""
    plain, ordered = (cycle_colouring(5, order, exact) for order in (False, True))
    assert prove_inside(plain, ordered, keep="K", integer=True).forward.method == f"splitting into {cases}"


def test_a_missing_number_of_colours_is_found_when_sampling_misses_it(monkeypatch):
    monkeypatch.setattr("kcproof.claims.comparison.search.InclusionSearch.sample", lambda search, level: None)
    for exact in (True, False):
        plain, ordered = (cycle_colouring(5, order, exact) for order in (False, True))
        *others, colours = ordered.variables
        at_least_four = replace(ordered, variables=(*others, replace(colours, lower=4)))
        result = prove_inside(plain, at_least_four, keep="K", integer=True)
        assert result.verdict == "refuted" and 3 <= result.witness.values["K"] < 4
