"""Testing a construction on one instance. A construction is a function with a property to test."""

import inspect
import random
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

from flint import fmpq

from kcproof.covers.circuits.gates import Circuit, Gate
from kcproof.formats.modelling import reader_of
from kcproof.formats.models import ModelFile
from kcproof.model.errors import InputError, LimitError, UndecidedError
from kcproof.model.flags import Phrase
from kcproof.model.instances import Facility, Instance, Knapsack
from kcproof.model.linear import LinearProgram
from kcproof.model.slack import slack_matrix, uncapacitated_matrix
from kcproof.testing import limits, recipes
from kcproof.testing.factorization import check_factorization, is_protocol
from kcproof.testing.failures import Broken, Failure, Malformed, raised, shown, spell
from kcproof.testing.loading import takes
from kcproof.testing.properties import check_circuit, check_formulation, check_hull
from kcproof.testing.rounding import check_rounding
from kcproof.testing.separation import check_cuts

CLAIMS = {
    "protocol": "F ≥ 0, V ≥ 0 and F·V = S^ε",
    "uncapacitated": "F ≥ 0, V ≥ 0 and F·V is the slack matrix of the uncapacitated covers",
    "circuit": "the circuit computes [Σ s_i x_i ≥ D]",
    "formulation": "every solution lifts, and every weakened cover inequality is implied",
    "hull": "the projection is the convex hull of the feasible sets",
    "cuts": "every cut holds at every feasible set, and cuts off the point that it was given for",
    "rounding": "each point is cut off, or rounded within 2 + ε",
}
"""What each property asks."""

MAX_ITEMS = 12
MAX_FACILITIES = 6
PROBES = 20
SMALL = 256
"""A size that any construction should cope with."""

_MODEL = "a LinearProgram or a library's model"
_FLOW_ATTRIBUTES = ("f1", "f2", "y", "z", "opening_costs", "unit_costs")
_PARAMETERS = {"circuit": "weights, threshold", "rounding": "instance, eps, x", "cuts": "instance, x"}
_TOO_LARGE = ("ssize_t", "index-sized", "maximum allowed", "too big", "too large")
"""How Python and numpy refuse a length."""


@dataclass(frozen=True)
class Trial:
    """The result of testing one instance: a `failure` and its exception, or the `branches` reached.

    If the instance was not judged, `skipped` says why. `exhausted` means that time or memory ran out.
    """

    branches: frozenset[str] = frozenset()
    failure: Failure | None = None
    error: BaseException | None = None
    skipped: str | None = None
    exhausted: bool = False


class _Declined(Exception):
    """Raised if the function under test returns NotImplemented."""


@dataclass(frozen=True)
class Construction:
    """A `function` under test, and the property `kind` that it should have on knapsacks or facilities.

    If `zero`, it accepts ε = 0. It is too slow for more than `limit` items. Each case may take `seconds`, and
    has item sizes up to `max_size`.
    """

    name: str
    function: Callable[..., Any]
    kind: str
    facility: bool = False
    zero: bool = False
    limit: int | None = None
    seconds: float | None = None
    max_size: int | None = None

    @property
    def default_items(self) -> int:
        """The largest n of a campaign, unless another is asked for."""
        return 8 if self.kind == "circuit" else 4 if self.facility else 5 if self.kind == "hull" else 6

    @property
    def max_items(self) -> int:
        """The largest n whose matrix is listed."""
        return self.limit or (MAX_FACILITIES if self.facility else MAX_ITEMS)

    @property
    def has_eps(self) -> bool:
        """Whether the property depends on ε."""
        return self.kind not in ("circuit", "uncapacitated", "hull", "cuts")

    def capped(self, size: int) -> "Construction":
        """The construction, with its largest item size capped at `size`."""
        return replace(self, max_size=min(size, self.max_size or size))

    def draw(self, pick: recipes.Pick, most: int, eps: fmpq) -> Instance:
        """An instance of at most `most` items that the property can be tried on."""
        recipe = recipes.facility if self.facility else recipes.knapsack
        return recipe(
            pick, most, eps, costs=self.kind == "rounding", whole=self.kind == "circuit", cap=self.max_size
        )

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

    def attempt(self, instance: Instance, eps: fmpq | None) -> Trial:
        """Try the property on every entry of one instance, with ε = 1/2 if none is given.

        Raises InputError if what the function gives cannot be judged.
        """
        eps = recipes.HALF if eps is None else eps
        case = self.name, self.kind, instance, eps if self.has_eps else None
        try:
            with limits.time_limit(self.seconds):
                return Trial(frozenset(self._check(instance, eps)))
        except limits.OutOfTime:
            return Trial(
                skipped=f"it took more than {self.seconds:.3g} s " + Phrase("(see {--case-seconds})"),
                exhausted=True,
            )
        except _Declined:
            return Trial(skipped="it returned NotImplemented")
        except (LimitError, UndecidedError) as error:
            return Trial(skipped=str(error))
        except Malformed as error:
            raise InputError(f"{self.name}, on {spell(*case[2:])}: {error}") from None
        except Broken as broken:
            return Trial(failure=Failure(*case, str(broken), broken.entry, broken.expected, broken.found))
        except (Exception, SystemExit) as error:
            if _is_exhaustion(error, instance):
                return Trial(
                    skipped=f"it ran out of room with {type(error).__name__} " + Phrase("(see {--max-size})"),
                    exhausted=True,
                )
            reason = f"it raises {raised(error)}"
            if isinstance(error, AttributeError) and error.name in _FLOW_ATTRIBUTES and not self.facility:
                reason += "; for facility location, annotate the first parameter as Facility"
            return Trial(failure=Failure(*case, reason), error=error)

    def build(self, instance: Instance, eps: fmpq, *point: object) -> Any:
        """What the function returns."""
        if self._instance_only:
            built = self.function(instance)
        elif self.kind == "cuts":
            built = self.function(instance, *point)
        elif self.kind == "circuit":
            built = self.function(instance.scaled.sizes, instance.scaled.demand)
        else:
            built = self.function(instance, eps, *point)
        if built is NotImplemented:
            raise _Declined
        return built

    @cached_property
    def _instance_only(self) -> bool:
        if self.kind in ("hull", "cuts"):
            return takes(self.function, 1) and not _takes_point(self.function)
        return self.kind != "rounding" and not takes(self.function, 2)

    def _check(self, instance: Instance, eps: fmpq) -> set[str]:
        if self.kind == "rounding":
            return check_rounding(lambda x: self.build(instance, eps, x), instance, eps)
        if self.kind == "cuts":
            return check_cuts(partial(self.build, instance, eps), instance, separator=not self._instance_only)
        built = self.build(instance, eps)
        kind = _kind_of(built)
        if kind == "formulation" and self.kind == "hull":
            return check_hull(built, instance)
        if kind == self.kind == "circuit":
            return check_circuit(built, instance)
        if kind == self.kind == "formulation":
            return check_formulation(built, instance, eps)
        if kind == self.kind == "protocol":
            return check_factorization(built, slack_matrix(instance, eps))
        if kind == "protocol" and self.kind == "uncapacitated" and isinstance(instance, Knapsack):
            return check_factorization(built, uncapacitated_matrix(instance))
        wanted = {"circuit": "a Circuit or a Gate", "formulation": _MODEL, "hull": _MODEL}
        expected = wanted.get(self.kind, "a Protocol, a step or two functions")
        raise Malformed(f"it returns {shown(built)}, not {expected}")


def magnitude(instance: Instance) -> int:
    """The larger of the instance's demand and its largest size, in integer units."""
    return max(instance.scaled.demand, *instance.scaled.sizes)


def _is_exhaustion(error: BaseException, instance: Instance) -> bool:
    """Whether an error is the machine's limit, and no fault. With small numbers, only memory is."""
    if isinstance(error, MemoryError):
        return True
    if isinstance(error, RecursionError):
        return magnitude(instance) > SMALL
    length = isinstance(error, OverflowError | ValueError) and any(
        words in str(error).lower() for words in _TOO_LARGE
    )
    return length and magnitude(instance) >= 2**31


def construction(
    function: Callable[..., Any],
    name: str | None = None,
    kind: str | None = None,
    facility: bool = False,
    seconds: float | None = None,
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
    facility = facility or annotation in (Facility, "Facility", "kcproof.Facility")
    kind = kind or _guess_kind(function, name, facility, seconds)
    if not any(takes(function, count) for count in ((3,) if kind == "rounding" else (2, 1))):
        raise InputError(f"{name} must take ({_PARAMETERS.get(kind, 'instance, eps')}) to be a {kind}")
    if facility and kind in ("circuit", "uncapacitated", "hull", "cuts"):
        raise InputError(f"the property {kind!r} is for knapsacks, not for facility location")
    return Construction(name, function, kind, facility, seconds=seconds)


def _guess_kind(function: Callable[..., Any], name: str, facility: bool, seconds: float | None) -> str:
    """The property, from what the function returns on the first small instance that it takes."""
    if not takes(function, 1) and not takes(function, 2):
        return "rounding" if takes(function, 3) else "protocol"
    if any(first.name in ("weights", "sizes") for first in _parameters(function)[:1]):
        return "circuit"
    if _takes_point(function):
        return "cuts"
    recipe, pick = recipes.facility if facility else recipes.knapsack, random.Random(0).randint
    for instance in (recipe(pick, 3, recipes.HALF, whole=True, cap=SMALL) for _ in range(PROBES)):
        for guess in ("protocol", "circuit"):
            try:
                with limits.time_limit(seconds):
                    built = Construction(name, function, guess).build(instance, recipes.HALF)
            except limits.OutOfTime:
                raise InputError(
                    f"{name} takes more than {seconds:g} s on {spell(instance, None)}; "
                    + Phrase("raise {--case-seconds}")
                ) from None
            except (Exception, SystemExit):  # the campaign meets it again, and reports it
                continue
            kind = _kind_of(built)
            if kind == "circuit" != guess and takes(function, 2):
                raise InputError(f"{name} builds a circuit, so its parameters must be (weights, threshold)")
            if kind:
                return kind
            raise InputError(
                f"{name} returns {shown(built)}; it should return two functions (row -> {{leaf: value}} "
                "and column -> {leaf: value}), a protocol's first step, a Circuit or a model. "
                + Phrase("For cuts, give {--property cuts}")
            )
    return "protocol"


def _kind_of(built: object) -> str | None:
    if isinstance(built, Circuit | Gate):
        return "circuit"
    if isinstance(built, LinearProgram | ModelFile) or reader_of(built):
        return "formulation"
    return "protocol" if is_protocol(built) else None


def _takes_point(function: Callable[..., Any]) -> bool:
    return any(second.name in ("x", "point") for second in _parameters(function)[1:2])


def _parameters(function: Callable[..., Any]) -> list[inspect.Parameter]:
    try:
        return list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        return []
