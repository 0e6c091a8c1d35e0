"""Hypothesis strategies. They construct valid values and never filter."""

import os
from collections.abc import Callable
from typing import TypeVar

from flint import fmpq
from hypothesis import strategies as st

from kcproof.covers.circuits.gates import Circuit
from kcproof.formats.sources import InstanceSource, take_instance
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


def epsilons(*, zero: bool = False) -> st.SearchStrategy[fmpq]:
    """Eight values of ε from 1/20 to 99/100, and 0 too if `zero`. Shrinks to 1/2."""
    return _from(lambda pick: recipes.epsilon(pick, zero=zero))


def knapsacks(
    max_items: int = 6, *, costs: bool = False, whole: bool = False, max_size: int | None = None
) -> st.SearchStrategy[Knapsack]:
    """Knapsacks with tied, near-tied or exponential sizes, sizes above D, and some U at an edge.

    A few have a size 0 or fractions, unless `whole` asks for positive integers. Sizes reach 2⁶⁴, unless
    `max_size` is given. Shrinks to s = (1), D = 1.
    """
    at_least(1, max_items=max_items, max_size=1 if max_size is None else max_size)
    return _from(lambda pick: recipes.knapsack(pick, max_items, HALF, costs=costs, whole=whole, cap=max_size))


def facilities(
    max_items: int = 4, *, costs: bool = False, whole: bool = False, max_size: int | None = None
) -> st.SearchStrategy[Facility]:
    """Like `knapsacks`, for single-demand facility location."""
    at_least(1, max_items=max_items, max_size=1 if max_size is None else max_size)
    return _from(lambda pick: recipes.facility(pick, max_items, HALF, costs=costs, whole=whole, cap=max_size))


def infeasible_sets(instance: InstanceSource, eps: Number = "1/2") -> st.SearchStrategy[CoverRow]:
    """Rows of S^ε, with the set in `.a`: often maximal, of least U, or with U the size of an item."""
    given = _require(instance, Knapsack)
    alpha = weakening(epsilon(eps))
    return _from(lambda pick: CoverRow(given, alpha, recipes.infeasible_set(pick, given)))


def feasible_sets(instance: InstanceSource) -> st.SearchStrategy[CoverColumn]:
    """Columns of S^ε, with the set in `.b`: often minimal."""
    given = _require(instance, Knapsack)
    return _from(lambda pick: CoverColumn(given, recipes.feasible_set(pick, given)))


def facility_tuples(instance: InstanceSource, eps: Number = "1/2") -> st.SearchStrategy[FlowRow]:
    """Flow cover inequalities (A, F1, F2), with the sets in `.a`, `.f1` and `.f2`."""
    given = _require(instance, Facility)
    alpha = weakening(epsilon(eps))

    def row(pick: Pick) -> FlowRow:
        a = recipes.infeasible_set(pick, given)
        return FlowRow(given, alpha, a, tuple(0 if inside else pick(0, 1) for inside in a))

    return _from(row)


def fractional_solutions(instance: InstanceSource) -> st.SearchStrategy[FlowColumn]:
    """Feasible solutions, with the open facilities in `.y` and the amounts served in `.z`.

    Several facilities may be partly used, and some open but idle. Shrinks to a canonical solution.
    """
    given = _require(instance, Facility)
    return _from(lambda pick: recipes.flow_solution(pick, given))


def circuits(max_inputs: int = 5, max_gates: int = 10) -> st.SearchStrategy[Circuit]:
    """Monotone fan-in-2 circuits, with shared gates and unread inputs. Shrinks to the input x1."""
    at_least(1, max_inputs=max_inputs)
    at_least(0, max_gates=max_gates)
    return _from(lambda pick: recipes.circuit(pick, max_inputs, max_gates))
