"""Hypothesis strategies. They construct valid values and never filter."""

import os
from collections.abc import Callable
from typing import TypeVar

from flint import fmpq
from hypothesis import strategies as st

from kcproof.covers.circuits.gates import Circuit
from kcproof.formats.sources import InstanceSource, take_instance
from kcproof.model.docstrings import documented
from kcproof.model.errors import InputError
from kcproof.model.instances import Facility, Knapsack, epsilon, weakening
from kcproof.model.numbers import Number
from kcproof.model.slack import CoverColumn, CoverRow, FlowColumn, FlowRow
from kcproof.testing import recipes
from kcproof.testing.recipes import HALF, Pick

T = TypeVar("T")


def _from(recipe: Callable[[Pick], T]) -> st.SearchStrategy[T]:
    @st.composite
    def values(draw: st.DrawFn) -> T:
        return recipe(lambda low, high: draw(st.integers(low, high)))

    return values()


def at_least(least: int, **counts: int) -> None:
    """Refuse any of the named counts that is no whole number from `least` on."""
    for name, count in counts.items():
        if not isinstance(count, int) or count < least:
            raise InputError(f"{name} is {count!r}; it must be a whole number, at least {least}")


def _require(given: InstanceSource, kind: type[T]) -> T:
    instance = take_instance(given)[0] if isinstance(given, str | os.PathLike) else given
    if not isinstance(instance, kind):
        raise InputError(
            f"this strategy takes one {kind.__name__}, not a {type(instance).__name__}; "
            "draw the instance first, with st.data() or flatmap"
        )
    return instance


@documented
def epsilons(*, zero: bool = False) -> st.SearchStrategy[fmpq]:
    """Draw one of eight values of ε from 1/20 to 99/100. It shrinks to 1/2.

    Parameters
    ----------
    zero
        Draw 0 too.

    Examples
    --------
    >>> from kcproof.testing import epsilons
    >>> strategy = epsilons()
    """
    return _from(lambda pick: recipes.epsilon(pick, zero=zero))


@documented
def knapsacks(
    max_items: int = 6, *, costs: bool = False, whole: bool = False, max_size: int | None = None
) -> st.SearchStrategy[Knapsack]:
    """Draw knapsacks with tied, near-tied or exponential sizes, sizes above D, and some U at an edge.

    They shrink to s = (1), D = 1.

    Parameters
    ----------
    costs
        Give them costs.
    whole
        Draw only positive integers. Otherwise a few have a size 0 or fractions.

    Examples
    --------
    >>> from kcproof.testing import knapsacks
    >>> strategy = knapsacks(4, costs=True)
    """
    at_least(1, max_items=max_items, max_size=1 if max_size is None else max_size)
    return _from(lambda pick: recipes.knapsack(pick, max_items, HALF, costs=costs, whole=whole, cap=max_size))


@documented
def facilities(
    max_items: int = 4, *, costs: bool = False, whole: bool = False, max_size: int | None = None
) -> st.SearchStrategy[Facility]:
    """Draw single-demand facility location instances, as `knapsacks` does.

    Parameters
    ----------
    costs, whole
        As for `knapsacks`.

    Examples
    --------
    >>> from kcproof.testing import facilities
    >>> strategy = facilities(3)
    """
    at_least(1, max_items=max_items, max_size=1 if max_size is None else max_size)
    return _from(lambda pick: recipes.facility(pick, max_items, HALF, costs=costs, whole=whole, cap=max_size))


@documented
def infeasible_sets(instance: InstanceSource, eps: Number = "1/2") -> st.SearchStrategy[CoverRow]:
    """Draw rows of S^ε, with the set in `.a`: often maximal, of least U, or with U the size of an item.

    Examples
    --------
    >>> from kcproof.testing import infeasible_sets, knapsacks
    >>> strategy = knapsacks().flatmap(infeasible_sets)
    """
    given = _require(instance, Knapsack)
    alpha = weakening(epsilon(eps))
    return _from(lambda pick: CoverRow(given, alpha, recipes.infeasible_set(pick, given)))


@documented
def feasible_sets(instance: InstanceSource) -> st.SearchStrategy[CoverColumn]:
    """Draw columns of S^ε, with the set in `.b`, which is often minimal.

    Examples
    --------
    >>> from kcproof.testing import feasible_sets, knapsacks
    >>> strategy = knapsacks().flatmap(feasible_sets)
    """
    given = _require(instance, Knapsack)
    return _from(lambda pick: CoverColumn(given, recipes.feasible_set(pick, given)))


@documented
def facility_tuples(instance: InstanceSource, eps: Number = "1/2") -> st.SearchStrategy[FlowRow]:
    """Draw flow cover inequalities (A, F1, F2), with the sets in `.a`, `.f1` and `.f2`.

    Examples
    --------
    >>> from kcproof.testing import facilities, facility_tuples
    >>> strategy = facilities().flatmap(facility_tuples)
    """
    given = _require(instance, Facility)
    alpha = weakening(epsilon(eps))

    def row(pick: Pick) -> FlowRow:
        a = recipes.infeasible_set(pick, given)
        return FlowRow(given, alpha, a, tuple(0 if inside else pick(0, 1) for inside in a))

    return _from(row)


@documented
def fractional_solutions(instance: InstanceSource) -> st.SearchStrategy[FlowColumn]:
    """Draw feasible solutions, with the open facilities in `.y` and the amounts served in `.z`.

    Several facilities may be partly used, and some open but idle. They shrink to a canonical solution.

    Examples
    --------
    >>> from kcproof.testing import facilities, fractional_solutions
    >>> strategy = facilities().flatmap(fractional_solutions)
    """
    given = _require(instance, Facility)
    return _from(lambda pick: recipes.flow_solution(pick, given))


@documented
def circuits(max_inputs: int = 5, max_gates: int = 10) -> st.SearchStrategy[Circuit]:
    """Draw monotone fan-in-2 circuits, with shared gates and unread inputs. They shrink to the input x1.

    Parameters
    ----------
    max_inputs, max_gates
        The most inputs and gates that one has.

    Examples
    --------
    >>> from kcproof.testing import circuits
    >>> strategy = circuits(max_inputs=3)
    """
    at_least(1, max_inputs=max_inputs)
    at_least(0, max_gates=max_gates)
    return _from(lambda pick: recipes.circuit(pick, max_inputs, max_gates))
