"""The outcomes of solving a linear program. Each carries an exact witness that proves it.

Multipliers are indexed by constraint, and only nonzeros are stored. The multipliers of the variables' bounds
are not stored, because they can be computed from these.
"""

from dataclasses import dataclass
from typing import TypeAlias

from flint import fmpq

from kcproof.model.linear import Point, Sparse, along_ray, dot
from kcproof.model.numbers import floor


@dataclass(frozen=True)
class Optimal:
    """A feasible `point` of objective `value` (constant included), and `duals` y that bound it.

    With reduced costs d = c − Aᵀy, when minimising, a positive y_i or d_j rests on the lower side of
    its constraint or variable and a negative one on the upper side. When maximising the sides swap.
    """

    value: fmpq
    point: Point
    duals: Sparse


@dataclass(frozen=True)
class Infeasible:
    """Proof that the program has no point: Farkas `multipliers` y, with d = −Aᵀy on the variables' bounds.

    Positive ones on lower sides and negative ones on upper sides add up to 0 ≥ a positive number.
    Where some lower side exceeds its own upper side, no multiplier is needed.
    """

    multipliers: Sparse


@dataclass(frozen=True)
class Unbounded:
    """A feasible `point`, and a feasible direction `ray` along which the objective improves."""

    point: Point
    ray: Point


Outcome: TypeAlias = Optimal | Infeasible | Unbounded


def point_below(point: Point, ray: Point, cost: Sparse, least: fmpq) -> Point:
    """`point` plus the least whole multiple of an improving `ray` that brings the cost below `least`."""
    return along_ray(point, ray, max(0, floor((least - dot(cost, point)) / dot(cost, ray)) + 1))
