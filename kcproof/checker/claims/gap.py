"""The worst ratio between the integer optimum and the relaxation's, over a cone of costs.

The costs are those c ≥ 0 on the kept variables that have g·c ≥ 0 for each g in the claim's cone. A model
that minimises has the ratio integer/relaxed, and one that maximises has relaxed/integer.
"""

from dataclasses import dataclass
from fractions import Fraction

from ..budget import length, spend
from ..context import Context
from ..digests import Digest, Rows
from ..reading import Node
from ..rules.bound import read_solution
from ..rules.equality import equal_to_projection, fields
from ..rules.marks import HEADING, Marked, read_marked
from ..rules.orbit import read_symmetries, require_marks_kept, require_rows_kept
from ..rules.projection import Projection, read_projection
from ..rules.split import require_integer_bound
from ..subjects.program import Program, Row
from ..vectors import ONE, ZERO, Vector, dot, read_vector

FIELDS = {
    "exact": ("ratio", "upper", "lower"),
    "at most": ("ratio", "upper"),
    "exceeded": ("ratio", "lower"),
    "unbounded": ("lower",),
}


@dataclass(frozen=True)
class BadCosts:
    """`costs` at which a point of the relaxation costs `relaxed`, and no integer point beats `integer`."""

    costs: Vector
    relaxed: Fraction
    integer: Fraction


@dataclass(frozen=True)
class Gap:
    """The record of a gap. `status` is `exact`, `at most` or `exceeded`, about `ratio`; or `unbounded`."""

    projection: Projection
    model: Marked
    cone: list[Row]
    status: str
    ratio: Fraction | None
    worst: BadCosts | None
    about: tuple[Digest, ...]


def verify(claim: Node, subject: Program, context: Context) -> Gap:
    status = claim["status"].choice(*FIELDS)
    claim.only(*HEADING, "kept", "cone", "point", *FIELDS[status])
    model = read_marked(claim, subject)
    projection = read_projection(claim, subject)
    cone = [Row("", read_vector(entry, projection.dimension), ZERO, None) for entry in claim["cone"].items()]
    read_solution(claim["point"], model.program)

    ratio = worst = None
    if "ratio" in FIELDS[status]:
        ratio = claim["ratio"].number()
        claim["ratio"].require(ratio >= 1, "a gap is a ratio of at least 1")
        if "upper" in FIELDS[status]:
            _require_at_most(claim["upper"], ratio, projection, model.program, cone)
    if "lower" in FIELDS[status]:
        worst = _read_costs(claim["lower"], projection, model.program, cone)
        greater, lesser = (
            (worst.relaxed, worst.integer) if subject.maximize else (worst.integer, worst.relaxed)
        )
        spend(length(greater) * length(lesser) * length(ratio or ONE))
        if ratio is None:
            enough = lesser <= 0
        else:
            enough = greater == ratio * lesser if status == "exact" else greater > ratio * lesser
        claim["lower"].require(greater > 0 and enough, "these costs do not give the ratio that is claimed")

    about = projection.about(context) + model.about(context) + context.about_sense("model", subject)
    if cone:
        about += (context.about("costs", Rows(cone, projection.names)),)
    return Gap(projection, model, cone, status, ratio, worst, about)


def _read_costs(node: Node, projection: Projection, marked: Program, cone: list[Row]) -> BadCosts:
    node.only("costs", "solution", "integer", "tree")
    costs = read_vector(node["costs"], projection.dimension)
    node["costs"].require(all(cost >= 0 for cost in costs.values()), "a cost is negative")
    node["costs"].require(all(dot(row.coefficients, costs) >= 0 for row in cone), "they are not in the cone")
    relaxed, integer = dot(costs, projection.read_shadow(node["solution"])), node["integer"].number()
    signed = {k: marked.sign * cost for k, cost in costs.items()}
    require_integer_bound(node["tree"], marked, projection.placed(signed), marked.sign * integer)
    return BadCosts(costs, relaxed, integer)


def _require_at_most(
    node: Node, ratio: Fraction, projection: Projection, marked: Program, cone: list[Row]
) -> None:
    """Reject unless each vertex is within the ratio of a mean of integer points, at all costs of the cone."""
    node.only(*fields(node), "solutions", "averages")
    relaxation = equal_to_projection(node, projection)
    if relaxation.permutations is not None:  # they must carry integer points and costs along
        require_marks_kept(node["permutations"], marked, read_symmetries(node["permutations"], marked))
        require_rows_kept(node["permutations"], Program([], cone), relaxation.permutations, "the cone")
    solutions = [projection.shadow(read_solution(entry, marked)) for entry in node["solutions"].items()]
    vertices = relaxation.inner.points
    for entry, vertex in zip(node["averages"].items(len(vertices)), vertices):
        entry.only("weights", "multipliers")
        weights = _read_nonnegative(entry["weights"], len(solutions))
        entry["weights"].require(dot(weights, dict.fromkeys(weights, ONE)) == 1, "their sum is not 1")
        on_vertex, on_average = (-ONE, ratio) if marked.maximize else (ratio, -ONE)
        terms = [(on_vertex, vertex), *((on_average * weight, solutions[k]) for k, weight in weights.items())]
        multipliers = _read_nonnegative(entry["multipliers"], len(cone))
        terms += [(-multiplier, cone[i].coefficients) for i, multiplier in multipliers.items()]
        entry.require(
            all(value >= 0 for value in _combination(terms).values()), "the average is not within the ratio"
        )


def _read_nonnegative(node: Node, dimension: int) -> Vector:
    vector = read_vector(node, dimension)
    node.require(all(value >= 0 for value in vector.values()), "an entry is negative")
    return vector


def _combination(terms: list[tuple[Fraction, Vector]]) -> Vector:
    total: Vector = {}
    for factor, vector in terms:
        for k, value in vector.items():
            before = total.get(k, ZERO)
            spend(4 * length(before) * length(factor) * length(value))
            total[k] = before + factor * value
    return total
