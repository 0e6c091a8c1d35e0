"""The properties as assertions, for pytest.

Given only a function, each runs a seeded campaign and fails with the shrunk instance. Given an instance
too, as under Hypothesis's `@given`, it tries that one alone. Either way it checks every entry.
"""

import warnings
from collections.abc import Callable
from typing import Any

from hypothesis import currently_in_test_context, reject

from kcproof.formats.sources import InstanceSource, take_instance
from kcproof.model.errors import InputError
from kcproof.model.instances import Facility, epsilon
from kcproof.model.numbers import Number
from kcproof.testing.campaign import fuzz
from kcproof.testing.constructions import construction

CASES = 200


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
    """function(instance, eps) is a protocol with F ≥ 0, V ≥ 0 and F·V = S^ε.

    It returns a `Protocol`, its first step, or two functions: row -> {leaf: value} for F, and
    column -> {leaf: value} for V.

    >>> from kcproof import build_protocol
    >>> assert_factorizes(build_protocol, cases=5)
    """
    __tracebackhide__ = True
    _assert(
        "protocol",
        function,
        instance,
        eps,
        facility,
        cases=cases,
        seed=seed,
        max_items=max_items,
        max_size=max_size,
    )


def assert_computes(
    function: Callable[..., Any],
    instance: InstanceSource | None = None,
    *,
    cases: int = CASES,
    seed: int = 0,
    max_items: int | None = None,
    max_size: int | None = None,
) -> None:
    """function(weights, threshold) is a `Circuit` or a `Gate` for [Σ w_i x_i ≥ threshold], in integers."""
    __tracebackhide__ = True
    _assert(
        "circuit",
        function,
        instance,
        None,
        False,
        cases=cases,
        seed=seed,
        max_items=max_items,
        max_size=max_size,
    )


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
    """function(instance, eps) is a model whose projection holds P and lies in Q^ε.

    P is the hull of the solutions, and Q^ε is cut out by the weakened (flow) cover inequalities. The
    original variables are x1 … xn, and y1 … yn for facilities.
    """
    __tracebackhide__ = True
    _assert(
        "formulation",
        function,
        instance,
        eps,
        facility,
        cases=cases,
        seed=seed,
        max_items=max_items,
        max_size=max_size,
    )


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
    """function(instance, eps, x) cuts off or rounds a point x of the basic relaxation.

    It returns items, from 1: an infeasible set A with a weakened cover inequality that x violates, or a
    feasible set of at most 2 + ε times the cost of x. The points are a sample.
    """
    __tracebackhide__ = True
    _assert(
        "rounding",
        function,
        instance,
        eps,
        facility,
        cases=cases,
        seed=seed,
        max_items=max_items,
        max_size=max_size,
    )


def assert_hull(
    function: Callable[..., Any],
    instance: InstanceSource | None = None,
    *,
    cases: int = CASES,
    seed: int = 0,
    max_items: int | None = None,
    max_size: int | None = None,
) -> None:
    """function(instance) is a model whose projection on x1 … xn is the convex hull of the feasible sets."""
    __tracebackhide__ = True
    _assert(
        "hull",
        function,
        instance,
        None,
        False,
        cases=cases,
        seed=seed,
        max_items=max_items,
        max_size=max_size,
    )


def assert_cuts(
    function: Callable[..., Any],
    instance: InstanceSource | None = None,
    *,
    cases: int = CASES,
    seed: int = 0,
    max_items: int | None = None,
    max_size: int | None = None,
) -> None:
    """function(instance) gives cuts on x1 … xn that hold at every feasible set of the knapsack.

    A separator is function(instance, x), whose cuts x must also violate. A cut is a pair (a, b) for
    a·x ≥ b, text or a `Constraint`; give one, a list or None. The points x are a sample.
    """
    __tracebackhide__ = True
    _assert(
        "cuts",
        function,
        instance,
        None,
        False,
        cases=cases,
        seed=seed,
        max_items=max_items,
        max_size=max_size,
    )


def _assert(
    kind: str,
    function: Callable[..., Any],
    instance: InstanceSource | None,
    eps: Number | None,
    facility: bool,
    **campaign: Any,
) -> None:
    __tracebackhide__ = True
    instance = None if instance is None else take_instance(instance)[0]
    subject = construction(function, None, kind, facility or isinstance(instance, Facility))
    if instance is None:
        result = fuzz(function, property=kind, facility=facility, eps=eps, **campaign)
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
        raise InputError(f"nothing was tested: {trial.skipped}")
