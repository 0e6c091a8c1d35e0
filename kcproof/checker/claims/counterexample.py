"""A point of the projection violates an inequality of the target, or a point of the target has no lift."""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction

from ..budget import length, spend
from ..context import Context
from ..digests import Digest, Instance, Points, Polyhedron
from ..reading import Node
from ..rules.bound import require_feasible
from ..rules.projection import HEADING, Projection, read_projection
from ..subjects import generators
from ..subjects.facility import read_either
from ..subjects.generators import Generators
from ..subjects.knapsack import Inequality, Knapsack, read_alpha
from ..subjects.program import Program, Side
from ..vectors import Vector, dense, dot, read_vector, total
from .covers import require_same_variables

Target = Program | Generators | Knapsack


@dataclass(frozen=True)
class CoverRow:
    label: str
    alpha: Fraction


@dataclass(frozen=True)
class Violation:
    """A `point` of the projection that violates, by `amount`, an `inequality` that holds on the target.

    If the target has rows, `source` is the row that gives this inequality.
    """

    projection: Projection
    target: Target
    point: Vector
    source: Side | CoverRow | None
    inequality: Inequality
    amount: Fraction
    about: tuple[Digest, ...]


@dataclass(frozen=True)
class CutOff:
    """A `point` of the target that is not in the projection. The `constraints` and bounds exclude it."""

    projection: Projection
    target: Target
    point: Vector
    constraints: list[int]
    about: tuple[Digest, ...]


def verify(claim: Node, program: Program, context: Context) -> Violation | CutOff:
    field = next((name for name in ("outer", "inner") if name in claim), "instance")
    if "solution" in claim:
        evidence = ["solution", "row", "amount"]
        if field == "instance":
            evidence.append("eps")
    else:
        evidence = ["point", "multipliers"]
        if field == "inner":
            evidence.append("weights")
    claim.only(*HEADING, field, *evidence)
    projection = read_projection(claim, program)
    target, digest = read_target(claim, field, projection, context)
    about = (*projection.about(context), digest)

    if "solution" in claim:
        source, (coefficients, rhs) = read_valid_inequality(claim, target, projection.dimension)
        point = projection.read_shadow(claim["solution"])
        amount = rhs - dot(coefficients, point)
        claim["amount"].equals(amount)
        claim["amount"].require(amount > 0, "the point does not violate the inequality")
        return Violation(projection, target, point, source, (coefficients, rhs), amount, about)

    point = read_vector(claim["point"], projection.dimension)
    require_member(claim, target, point)
    projection.require_outside(claim["multipliers"], point)
    spend(len(program.constraints) // 8)
    constraints = list(read_vector(claim["multipliers"], len(program.constraints)))
    return CutOff(projection, target, point, constraints, about)


def read_target(claim: Node, field: str, projection: Projection, context: Context) -> tuple[Target, Digest]:
    if field == "outer":
        outer = projection.read_outer(claim["outer"])
        return outer, context.about("Q", Polyhedron(outer, projection.names))
    if field == "inner":
        inner = generators.read(claim["inner"], projection.dimension)
        return inner, context.about("P", Points(inner, projection.names))
    instance = read_either(claim["instance"])
    require_same_variables(claim, projection, instance)
    return instance, context.about("instance", Instance(instance))


def read_valid_inequality(
    claim: Node, target: Target, dimension: int
) -> tuple[Side | CoverRow | None, Inequality]:
    """The inequality in the claim's `row`, which holds on all of the target."""
    node = claim["row"]
    if isinstance(target, Program):
        sides = list(target.sides())
        side = sides[node.index(len(sides))]
        return side, (side.coefficients, side.rhs)
    if isinstance(target, Generators):
        node.only("row", "lower")
        coefficients = read_vector(node["row"], dimension)
        rhs = node["lower"].number()
        on_points = all(dot(coefficients, point) >= rhs for point in target.points)
        on_rays = all(dot(coefficients, ray) >= 0 for ray in target.rays)
        node.require(on_points and on_rays, "the inequality does not hold on P")
        return None, (coefficients, rhs)
    row = CoverRow(target.row_label(node), read_alpha(claim["eps"]))
    return row, target.inequality(row.label, row.alpha)


def require_member(claim: Node, target: Target, point: Vector) -> None:
    if isinstance(target, Program):
        require_feasible(claim["point"], target, point)
    elif isinstance(target, Generators):
        require_mixture(claim["weights"], target, point)
    else:
        feasible = target.is_solution(dense(point, target.dimension))
        claim["point"].require(feasible, "it is not a solution of the instance")


def require_mixture(node: Node, inner: Generators, point: Vector) -> None:
    """Reject unless the weights in `node`, on the points and then the rays, show that `point` is in P."""
    listed = inner.points + inner.rays
    weights = read_vector(node, len(listed))
    on_points = total(weight for k, weight in weights.items() if k < len(inner.points))
    convex = on_points == 1 and min(weights.values()) > 0
    node.require(convex, "they must be positive, and sum to 1 on the points")
    terms = defaultdict(list)
    for k, weight in weights.items():
        spend(4 * length(weight) * sum(map(length, listed[k].values())))
        for j, value in listed[k].items():
            terms[j].append(weight * value)
    mixed = {j: total(products) for j, products in terms.items()}
    node.require({j: value for j, value in mixed.items() if value} == point, "they do not give the point")
