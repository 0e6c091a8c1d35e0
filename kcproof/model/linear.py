"""Linear programs and polyhedra, in exact rationals. A bound of `None` is infinite."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias, TypeVar

from flint import fmpq

from kcproof.model.errors import InputError
from kcproof.model.numbers import ZERO, rational

Sparse: TypeAlias = Mapping[int, fmpq]
"""The nonzeros of a vector, by position from 0."""

Point: TypeAlias = tuple[fmpq, ...]


@dataclass(frozen=True, slots=True)
class Variable:
    """lower ≤ x ≤ upper. `integer` is only a mark: every solve here is of the relaxation."""

    name: str
    lower: fmpq | None = ZERO
    upper: fmpq | None = None
    integer: bool = False


@dataclass(frozen=True, slots=True)
class Constraint:
    """lower ≤ Σ coefficients[j]·x_j ≤ upper; an equation has lower == upper."""

    name: str
    coefficients: Sparse
    lower: fmpq | None = None
    upper: fmpq | None = None


@dataclass(frozen=True)
class LinearProgram:
    """Optimise objective·x + constant over the variables' bounds and the constraints.

    Its numbers may be given in any form that `rational` reads.

    >>> LinearProgram([Variable("x", 0, "1/2")], [Constraint("c", {0: "0.1"}, 1)]).constraints
    (Constraint(name='c', coefficients={0: 1/10}, lower=1, upper=None),)
    """

    variables: tuple[Variable, ...]
    constraints: tuple[Constraint, ...]
    objective: Sparse = field(default_factory=dict)
    constant: fmpq = ZERO
    maximize: bool = False
    name: str = ""

    def __post_init__(self) -> None:
        variables = tuple(map(_exact_sides, self.variables))
        constraints = []
        for row in map(_exact_sides, self.constraints):
            exact = _exact_vector(row.coefficients, len(variables), row.name)
            constraints.append(row if exact is row.coefficients else replace(row, coefficients=exact))
        objective = _exact_vector(self.objective, len(variables), "objective")
        vars(self).update(
            variables=variables,
            constraints=tuple(constraints),
            objective=objective,
            constant=rational(self.constant),
        )


@dataclass(frozen=True)
class Generators:
    """The polyhedron conv(points) + cone(rays) + span(lines)."""

    dimension: int
    points: tuple[Point, ...]
    rays: tuple[Point, ...] = ()
    lines: tuple[Point, ...] = ()

    def __post_init__(self) -> None:
        for name in ("points", "rays", "lines"):
            vectors = map(tuple, getattr(self, name))
            vars(self)[name] = tuple(v if _is_exact(v) else tuple(map(rational, v)) for v in vectors)


_Bounded = TypeVar("_Bounded", Variable, Constraint)
_EXACT_SIDES = {fmpq, type(None)}


def _is_exact(values: Iterable[object]) -> bool:
    return {fmpq}.issuperset(map(type, values))


def _exact_sides(entry: _Bounded) -> _Bounded:
    if type(entry.lower) in _EXACT_SIDES and type(entry.upper) in _EXACT_SIDES:
        return entry
    lower, upper = (None if side is None else rational(side) for side in (entry.lower, entry.upper))
    return replace(entry, lower=lower, upper=upper)


def _exact_vector(vector: Sparse, length: int, name: str) -> Sparse:
    if not isinstance(vector, dict | Mapping):
        raise InputError(f"{name!r}: give the coefficients as {{position: value}}")
    if vector and not ({int}.issuperset(map(type, vector)) and min(vector) >= 0 and max(vector) < length):
        raise InputError(f"{name!r}: each key must be the position of a variable, from 0 to {length - 1}")
    return vector if _is_exact(vector.values()) else {j: rational(value) for j, value in vector.items()}


def dot(coefficients: Sparse, point: Sequence[fmpq]) -> fmpq:
    """Σ coefficients[j]·point[j]."""
    return sum((value * point[j] for j, value in coefficients.items()), ZERO)


def decode_vector(flat: Sequence[Any]) -> dict[int, fmpq]:
    """The vector that a certificate spells as [position, "value", position, "value", …]."""
    return dict(zip(flat[::2], map(rational, flat[1::2])))
