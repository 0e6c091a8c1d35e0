"""The properties as assertions, for pytest.

Given only a function, each runs a seeded campaign and fails with the shrunk instance. Given an instance
too, as under Hypothesis's `@given`, it tries that one alone. Either way it checks every entry.
"""

import warnings
from collections.abc import Callable
from typing import Any

from hypothesis import currently_in_test_context, reject

from kcproof.formats.sources import InstanceSource, take_instance
from kcproof.model.docstrings import documented
from kcproof.model.errors import InputError
from kcproof.model.instances import Facility, epsilon
from kcproof.model.numbers import Number
from kcproof.testing.campaign import fuzz
from kcproof.testing.constructions import construction

CASES = 200


@documented
def assert_factorizes(
    function: Callable[..., Any],
    instance: InstanceSource | None = None,
    eps: Number | None = None,
    *,
    facility: bool = False,
    cases: int = CASES,
    seed: int = 0,
    max_items: int | None = None,
    max_size: int | None = None,
) -> None:
    """Assert that a protocol has F ≥ 0, V ≥ 0 and F·V = S^ε.

    Parameters
    ----------
    function
        function(instance, eps) returns a `Protocol`, its first step, or two functions: one from a row to
        {leaf: value} for F, and one from a column to {leaf: value} for V.

    Raises
    ------
    AssertionError
        With the instance on which it fails. Unless one is given, a seeded campaign finds and shrinks it.

    Examples
    --------
    >>> from kcproof import build_protocol
    >>> from kcproof.testing import assert_factorizes
    >>> assert_factorizes(build_protocol, cases=5)
    """
    __tracebackhide__ = True
    _assert("protocol", function, instance, eps, facility, (cases, seed, max_items, max_size))


@documented
def assert_computes(
    function: Callable[..., Any],
    instance: InstanceSource | None = None,
    *,
    cases: int = CASES,
    seed: int = 0,
    max_items: int | None = None,
    max_size: int | None = None,
) -> None:
    """Assert that a circuit computes a threshold function.

    Parameters
    ----------
    function
        function(weights, threshold) returns a `Circuit` or a `Gate` for [Σ w_i x_i ≥ threshold], in integers.

    Raises
    ------
    AssertionError
        With the instance on which it fails. Unless one is given, a seeded campaign finds and shrinks it.

    Examples
    --------
    >>> from kcproof import threshold_circuit
    >>> from kcproof.testing import assert_computes
    >>> assert_computes(threshold_circuit, cases=5)
    """
    __tracebackhide__ = True
    _assert("circuit", function, instance, None, False, (cases, seed, max_items, max_size))


@documented
def assert_between(
    function: Callable[..., Any],
    instance: InstanceSource | None = None,
    eps: Number | None = None,
    *,
    facility: bool = False,
    cases: int = CASES,
    seed: int = 0,
    max_items: int | None = None,
    max_size: int | None = None,
) -> None:
    """Assert that a formulation's projection holds every solution, and meets the weakened (flow) covers.

    Parameters
    ----------
    function
        function(instance, eps) returns a model. Its original variables are x1 … xn, and y1 … yn for
        facilities.

    Raises
    ------
    AssertionError
        With the instance on which it fails. Unless one is given, a seeded campaign finds and shrinks it.

    Examples
    --------
    >>> from kcproof import Knapsack, formulate
    >>> from kcproof.testing import assert_between
    >>> assert_between(formulate, Knapsack([3, 5, 7], 9))
    """
    __tracebackhide__ = True
    _assert("formulation", function, instance, eps, facility, (cases, seed, max_items, max_size))


@documented
def assert_rounds(
    function: Callable[..., Any],
    instance: InstanceSource | None = None,
    eps: Number | None = None,
    *,
    facility: bool = False,
    cases: int = CASES,
    seed: int = 0,
    max_items: int | None = None,
    max_size: int | None = None,
) -> None:
    """Assert that a rounding cuts off or rounds each of a sample of points of the basic relaxation.

    Parameters
    ----------
    function
        function(instance, eps, x) returns items, from 1: an infeasible set A with a weakened cover inequality
        that x violates, or a feasible set of at most 2 + ε times the cost of x.

    Raises
    ------
    AssertionError
        With the instance on which it fails. Unless one is given, a seeded campaign finds and shrinks it.

    Examples
    --------
    >>> from kcproof import Knapsack
    >>> from kcproof.testing import assert_rounds
    >>> assert_rounds(lambda instance, eps, x: [1], Knapsack([5], 5, costs=[1]))
    """
    __tracebackhide__ = True
    _assert("rounding", function, instance, eps, facility, (cases, seed, max_items, max_size))


@documented
def assert_hull(
    function: Callable[..., Any],
    instance: InstanceSource | None = None,
    *,
    cases: int = CASES,
    seed: int = 0,
    max_items: int | None = None,
    max_size: int | None = None,
) -> None:
    """Assert that a formulation projects onto the convex hull of a knapsack's feasible sets.

    Parameters
    ----------
    function
        function(instance) returns a model whose original variables are x1 … xn.

    Raises
    ------
    AssertionError
        With the instance on which it fails. Unless one is given, a seeded campaign finds and shrinks it.

    Examples
    --------
    >>> from kcproof import Knapsack, formulate
    >>> from kcproof.testing import assert_hull
    >>> assert_hull(lambda instance: formulate(instance, kind="dp"), Knapsack([3, 5, 7], 9))
    """
    __tracebackhide__ = True
    _assert("hull", function, instance, None, False, (cases, seed, max_items, max_size))


@documented
def assert_cuts(
    function: Callable[..., Any],
    instance: InstanceSource | None = None,
    *,
    cases: int = CASES,
    seed: int = 0,
    max_items: int | None = None,
    max_size: int | None = None,
) -> None:
    """Assert that cuts on x1 … xn hold at every feasible set of a knapsack.

    Parameters
    ----------
    function
        function(instance) returns one cut, a list of them or None. A cut is a pair (a, b) for a·x ≥ b, text
        or a `Constraint`. A separator is function(instance, x), and each of a sample of points x must violate
        its cuts.

    Raises
    ------
    AssertionError
        With the instance on which it fails. Unless one is given, a seeded campaign finds and shrinks it.

    Examples
    --------
    >>> from kcproof.testing import assert_cuts
    >>> assert_cuts(lambda instance: ([1] * instance.n, 1), cases=5)
    """
    __tracebackhide__ = True
    _assert("cuts", function, instance, None, False, (cases, seed, max_items, max_size))


def _assert(
    kind: str,
    function: Callable[..., Any],
    instance: InstanceSource | None,
    eps: Number | None,
    facility: bool,
    campaign: tuple[int, int, int | None, int | None],
) -> None:
    __tracebackhide__ = True
    instance = None if instance is None else take_instance(instance)[0]
    subject = construction(function, None, kind, facility or isinstance(instance, Facility))
    if instance is None:
        options: dict[str, Any] = dict(zip(("cases", "seed", "max_items", "max_size"), campaign))
        result = fuzz(function, property=kind, facility=facility, eps=eps, **options)
        for failure in result.failures:
            raise AssertionError(failure) from subject.attempt(failure.instance, failure.eps).error
        if result.coverage[0].exhausted:
            warnings.warn(result.notes[-1], stacklevel=3)
        return
    subject.admit(instance)
    trial = subject.attempt(instance, None if eps is None else epsilon(eps))
    if trial.failure:
        raise AssertionError(trial.failure) from trial.error
    if trial.skipped:
        if currently_in_test_context():
            reject()
        raise InputError("nothing was tested: " + trial.skipped)
