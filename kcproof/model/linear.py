"""Linear programs and polyhedra, in exact rationals. A bound of `None` is infinite."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from flint import fmpq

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
    """Optimise objective·x + constant over the variables' bounds and the constraints."""

    variables: tuple[Variable, ...]
    constraints: tuple[Constraint, ...]
    objective: Sparse = field(default_factory=dict)
    constant: fmpq = ZERO
    maximize: bool = False
    name: str = ""


@dataclass(frozen=True)
class Generators:
    """The polyhedron conv(points) + cone(rays) + span(lines)."""

    dimension: int
    points: tuple[Point, ...]
    rays: tuple[Point, ...] = ()
    lines: tuple[Point, ...] = ()


def dot(coefficients: Sparse, point: Sequence[fmpq]) -> fmpq:
    """Σ coefficients[j]·point[j]."""
    return sum((value * point[j] for j, value in coefficients.items()), ZERO)


def decode_vector(flat: Sequence[Any]) -> dict[int, fmpq]:
    """The vector that a certificate spells as [position, "value", position, "value", …]."""
    return dict(zip(flat[::2], map(rational, flat[1::2])))
