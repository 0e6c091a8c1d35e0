"""A formulation contains every solution of an instance, and implies its covers for α but for no larger α."""

from dataclasses import dataclass
from fractions import Fraction

from ..context import Context
from ..digests import Digest, Instance
from ..reading import Node
from ..rules.projection import HEADING, Projection, read_projection
from ..subjects.facility import Facility, read_either
from ..subjects.generators import Generators
from ..subjects.knapsack import Knapsack, read_alpha
from ..subjects.matrix import InstanceSlacks, of_instance
from ..subjects.program import Program
from ..vectors import ONE, ZERO, Vector, dot


@dataclass(frozen=True)
class Strength:
    """The record that the projection contains the solutions in `listed`, and implies the rows in it.

    Row `deciding` holds for no larger α. The claim's ε needs α ≥ `wanted`. If `rounds`, rounding applies.
    """

    claim: Node
    projection: Projection
    listed: InstanceSlacks
    deciding: str
    wanted: Fraction
    rounds: bool
    about: tuple[Digest, ...]

    @property
    def enough(self) -> bool:
        return self.listed.alpha >= self.wanted


def verify(claim: Node, program: Program, context: Context) -> Strength:
    evidence = "rows", "columns", "multipliers", "lifts", "deciding", "solution", "signs"
    claim.only(*HEADING, "instance", "eps", "alpha", *evidence)
    projection = read_projection(claim, program)
    instance = read_either(claim["instance"])
    wanted = read_alpha(claim["eps"])
    listed = of_instance(claim, instance, claim["alpha"].number())
    require_same_variables(claim, projection, instance)

    projection.require_lifts(claim["lifts"], Generators(listed.points, []))
    for node, (coefficients, rhs) in zip(claim["multipliers"].items(len(listed.rows)), listed.inequalities):
        projection.require_valid(node, coefficients, rhs)

    deciding = instance.row_label(claim["deciding"])
    coefficients, residual = instance.inequality(deciding, ONE)
    x = projection.read_shadow(claim["solution"])
    claim["alpha"].equals(dot(coefficients, x) / residual)

    if "signs" in claim:
        forms = rounding_forms(instance)
        for node, form in zip(claim["signs"].items(len(forms)), forms):
            projection.require_valid(node, form, ZERO)
        claim["signs"].require(listed.alpha > 0, "no gap follows, since α is not positive")
    about = (*projection.about(context), context.about("instance", Instance(instance)))
    return Strength(claim, projection, listed, deciding, wanted, "signs" in claim, about)


def require_same_variables(claim: Node, projection: Projection, instance: Knapsack) -> None:
    same = projection.dimension == instance.dimension
    claim["kept"].require(same, f"the instance has {instance.dimension} variables")


def rounding_forms(instance: Knapsack) -> list[Vector]:
    """The forms that must be nonnegative for rounding: each variable, and each facility's s_i·y_i − D·x_i."""
    forms = [{k: ONE} for k in range(instance.dimension)]
    if isinstance(instance, Facility):
        forms += [{i: -instance.demand, instance.n + i: size} for i, size in enumerate(instance.sizes)]
    return forms
