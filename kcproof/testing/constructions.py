"""A construction is a function and the property that it should have. Here it is tried on one instance."""

import inspect
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from flint import fmpq

from kcproof.circuits.gates import Circuit, Gate
from kcproof.model.errors import InputError, LimitError
from kcproof.model.instances import Facility, Instance, Knapsack
from kcproof.model.linear import LinearProgram
from kcproof.model.numbers import shorten
from kcproof.model.slack import slack_matrix, uncapacitated_matrix
from kcproof.testing.factorization import check_factorization, is_protocol
from kcproof.testing.failures import Broken, Failure, raised
from kcproof.testing.properties import check_circuit, check_formulation, check_rounding
from kcproof.testing.recipes import HALF

CLAIMS = {
    "protocol": "F ≥ 0, V ≥ 0 and F·V = S^ε",
    "uncapacitated": "F ≥ 0, V ≥ 0 and F·V is the slack matrix of the uncapacitated covers",
    "circuit": "the circuit computes [Σ s_i x_i ≥ D]",
    "formulation": "every solution lifts, and every weakened cover inequality is implied",
    "rounding": "each point is cut off, or rounded within 2 + ε",
}
"""What each property asks."""

MAX_ITEMS = 12
MAX_FACILITIES = 6

_PARAMETERS = {"circuit": "weights, threshold", "rounding": "instance, eps, x"}


@dataclass(frozen=True)
class Trial:
    """The outcome on one instance: a failure and the exception behind it, or the branches met.

    `skipped` says why the instance was not judged.
    """

    branches: frozenset[str] = frozenset()
    failure: Failure | None = None
    error: BaseException | None = None
    skipped: str | None = None


class _Declined(Exception):
    """The function returned NotImplemented."""


@dataclass(frozen=True)
class Construction:
    """`function`, on knapsacks or facilities, by default of up to `items` items.

    `zero` says that it takes ε = 0, and `whole` that it takes only positive integers.
    """

    name: str
    function: Callable[..., Any]
    kind: str
    facility: bool = False
    zero: bool = False
    whole: bool = False
    items: int | None = None

    @property
    def default_items(self) -> int:
        """The largest n of a campaign, unless another is asked for."""
        return self.items or (8 if self.kind == "circuit" else 4 if self.facility else 6)

    @property
    def max_items(self) -> int:
        """The largest n whose matrix is listed."""
        return MAX_FACILITIES if self.facility else MAX_ITEMS

    def admit(self, instance: Instance) -> None:
        """Refuse a given instance that the property cannot be tried on."""
        if isinstance(instance, Facility) != self.facility:
            kind = "facility location instances" if self.facility else "knapsacks"
            raise InputError(f"{self.name} is for {kind}, but this instance is of the other kind")
        if instance.n > self.max_items:
            raise LimitError(
                f"the instance has {instance.n:,} items, but a property lists every set, so the limit is "
                f"{self.max_items}; `kcproof certify` and `kcproof audit` reach further"
            )
        if self.kind == "rounding" and not instance.has_costs:
            raise InputError("a rounding needs an instance with costs")

    def attempt(self, instance: Instance, eps: fmpq) -> Trial:
        """Try the property on every entry of one instance."""
        try:
            return Trial(frozenset(self._check(instance, eps)))
        except _Declined:
            return Trial(skipped="it returned NotImplemented")
        except LimitError as error:
            return Trial(skipped=str(error))
        except Broken as broken:
            details = broken.entry, broken.expected, broken.found
            return Trial(failure=Failure(self.name, self.kind, instance, eps, str(broken), *details))
        except (Exception, SystemExit) as error:
            reason = f"it raises {raised(error)}"
            return Trial(failure=Failure(self.name, self.kind, instance, eps, reason), error=error)

    def build(self, instance: Instance, eps: fmpq, *point: object) -> Any:
        """What the function returns."""
        if self._instance_only:
            built = self.function(instance)
        elif self.kind == "circuit":
            built = self.function(instance.scaled.sizes, instance.scaled.demand)
        else:
            built = self.function(instance, eps, *point)
        if built is NotImplemented:
            raise _Declined
        return built

    @cached_property
    def _instance_only(self) -> bool:
        return self.kind != "rounding" and not _takes(self.function, 2)

    def _check(self, instance: Instance, eps: fmpq) -> set[str]:
        if self.kind == "rounding":
            return check_rounding(lambda x: self.build(instance, eps, x), instance, eps)
        built = self.build(instance, eps)
        kind = _kind_of(built)
        if kind == self.kind == "circuit":
            return check_circuit(built, instance)
        if kind == self.kind == "formulation":
            return check_formulation(built, instance, eps)
        if kind == self.kind == "protocol":
            return check_factorization(built, slack_matrix(instance, eps))
        if kind == "protocol" and self.kind == "uncapacitated" and isinstance(instance, Knapsack):
            return check_factorization(built, uncapacitated_matrix(instance))
        wanted = {"circuit": "a Circuit or a Gate", "formulation": "a LinearProgram"}
        expected = wanted.get(self.kind, "a Protocol, a step or two functions")
        raise Broken(f"it returns {shorten(repr(built))}, not {expected}")


def construction(
    function: Callable[..., Any], name: str | None = None, kind: str | None = None, facility: bool = False
) -> Construction:
    """A user's function, with its property. That is told from what the function takes and returns.

    It is for facilities also if its first parameter is annotated `Facility`.
    """
    name = name or getattr(function, "__name__", type(function).__name__)
    if not callable(function):
        raise InputError(f"{name} is not a function; give one that builds from (instance, eps)")
    if kind is not None and kind not in CLAIMS:
        raise InputError(f"there is no property {kind!r}; choose {', '.join(CLAIMS)}")
    parameters = _parameters(function)
    annotation = parameters[0].annotation if parameters else None
    facility = facility or annotation is Facility or str(annotation).rpartition(".")[2] == "Facility"
    kind = kind or _tell(function, name, facility)
    if not any(_takes(function, count) for count in ((3,) if kind == "rounding" else (2, 1))):
        raise InputError(f"{name} must take ({_PARAMETERS.get(kind, 'instance, eps')}) to be a {kind}")
    if facility and kind in ("circuit", "uncapacitated"):
        raise InputError(f"the property {kind!r} is for knapsacks, not for facility location")
    return Construction(name, function, kind, facility, whole=kind == "circuit")


def _tell(function: Callable[..., Any], name: str, facility: bool) -> str:
    if not _takes(function, 1) and not _takes(function, 2):
        return "rounding" if _takes(function, 3) else "protocol"
    weighted = any(first.name in ("weights", "sizes") for first in _parameters(function)[:1])
    returned = []
    for guess in ("circuit",) if weighted else ("protocol", "circuit"):
        for sizes, demand in (([3, 5, 7], 9), ([1, 1], 2), ([1], 1)):
            instance = Facility(sizes, demand) if facility else Knapsack(sizes, demand)
            with suppress(Exception, SystemExit):  # the campaign meets it again, and reports it
                returned.append(Construction(name, function, guess).build(instance, HALF))
                if kind := _kind_of(returned[-1]):
                    return kind
    if returned:
        raise InputError(
            f"{name} returns {shorten(repr(returned[0]))}; it should return two functions (row -> "
            "{leaf: value} and column -> {leaf: value}), a Protocol, a Circuit or a LinearProgram"
        )
    return "circuit" if weighted else "protocol"


def _kind_of(built: object) -> str | None:
    if isinstance(built, Circuit | Gate):
        return "circuit"
    return "formulation" if isinstance(built, LinearProgram) else "protocol" if is_protocol(built) else None


def _parameters(function: Callable[..., Any]) -> list[inspect.Parameter]:
    try:
        return list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        return []


def _takes(function: Callable[..., Any], count: int) -> bool:
    try:
        inspect.signature(function).bind(*range(count))
    except (TypeError, ValueError):
        return False
    return True
