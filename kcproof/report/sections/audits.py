"""Claims about the projection of a formulation, and counterexamples to them."""

from collections.abc import Sequence

from kcproof.certificate.document import Json
from kcproof.checker.claims.audit import Inclusions
from kcproof.checker.claims.complete import Complete
from kcproof.checker.claims.counterexample import CutOff, Target, Violation
from kcproof.checker.claims.covers import Strength
from kcproof.checker.claims.target import EqualToTarget
from kcproof.checker.rules.projection import Projection
from kcproof.checker.subjects.generators import Generators
from kcproof.checker.subjects.knapsack import Inequality, Knapsack
from kcproof.checker.subjects.program import Program
from kcproof.checker.vectors import ZERO, Vector, dot
from kcproof.report.blocks import Block, Prose, Section, number
from kcproof.report.sections import hull, parts, subjects

_LIFTS = "each point and ray of P has a lift"
_MULTIPLIERS = "each inequality of Q has multipliers"


def audit(record: Inclusions, claim: Json) -> Section:
    facts = {"P ⊆ projection": _LIFTS if record.inner else "not claimed"}
    facts["projection ⊆ Q"] = _MULTIPLIERS if record.outer else "not claimed"
    if record.empty:
        facts["projection ⊆ Q"] = "only because the formulation has no feasible point"
    blocks = _target(record.projection, claim, record.outer, record.inner)
    return Section("The audit", [parts.kept_facts(record.projection, facts), *blocks])


def target(record: EqualToTarget, claim: Json) -> Section:
    given, converse = record.given, "an affine map, or the elimination of variables, lifts each point"
    if given.inner:
        facts = {"P ⊆ projection": _LIFTS, "projection ⊆ P": converse}
    else:
        facts = {"projection ⊆ Q": _MULTIPLIERS, "Q ⊆ projection": converse}
    if record.empty:
        facts = dict.fromkeys(facts, "neither has a point")
    blocks = _target(given.projection, claim, given.outer, given.inner)
    return Section("The audit", [parts.kept_facts(given.projection, facts), *blocks])


def complete(record: Complete, claim: Json) -> Section:
    projection, equality = record.projection, record.equality
    facts = {"P ⊆ projection": "each listed point and ray has a lift"}
    facts["projection ⊆ Q"] = "the formulation has no feasible point" if record.empty else _MULTIPLIERS
    if equality.permutations is not None:
        facts["Q ⊆ P"] = "the checker converted the cone at one vertex of each orbit"
    elif equality.inner.points:
        facts["Q ⊆ P"] = "the checker converted one list to the other"
    else:
        facts["Q ⊆ P"] = "Q has no point"
    blocks = hull.polyhedron_blocks(equality, projection) + parts.replaced_numbers(projection.replaced)
    return Section("The audit", [parts.kept_facts(projection, facts), *blocks])


def covers(record: Strength, claim: Json) -> Section:
    projection, instance = record.projection, record.listed.instance
    facts = {"largest α": number(record.listed.alpha)}
    facts[f"α needed for ε = {parts.eps_text(record.wanted)}"] = number(record.wanted)
    blocks: list[Block] = [parts.kept_facts(projection, facts | {"deciding row": record.deciding})]
    if not record.enough:
        blocks += _violated(projection, claim, instance.inequality(record.deciding, record.wanted))
    title = "The cover inequalities" if record.enough else "The counterexample"
    return Section(title, blocks + _target(projection, claim, instance))


def counterexample(record: Violation | CutOff, claim: Json) -> Section:
    projection, names = record.projection, parts.kept_names(record.projection)
    if isinstance(record, Violation):
        points = record.target.points if isinstance(record.target, Generators) else ()
        blocks = _violated(projection, claim, record.inequality, points)
    else:
        words = "This point belongs to the target, but no values of the other variables make it feasible."
        blocks = [Prose(words)]
        if inequality := _separating(projection, parts.vector(claim["multipliers"]), record.point):
            caption = "A point of the target, and an inequality that holds on the projection and cuts it off."
            blocks += parts.violation_blocks(names, record.point, inequality, "the projection", caption)
        blocks += parts.vector_table("The point", record.point, names)
        blocks += parts.multiplier_table("The multipliers", claim["multipliers"], projection.program)
    return Section("The counterexample", blocks + _target(projection, claim, record.target))


def _target(projection: Projection, claim: Json, *descriptions: Target | None) -> list[Block]:
    blocks: list[Block] = []
    for described in descriptions:
        match described:
            case Knapsack():
                blocks += subjects.instance_blocks(described, claim["instance"])
            case Program():
                blocks += parts.outer_table(described, parts.kept_names(projection))
            case Generators():
                blocks += parts.generator_table(described, projection.dimension)
    return blocks + parts.replaced_numbers(projection.replaced)


def _violated(
    projection: Projection, claim: Json, inequality: Inequality, points_of_p: Sequence[Vector] = ()
) -> list[Block]:
    solution, names = parts.vector(claim["solution"]), parts.kept_names(projection)
    caption = (
        "A point of the projection, and an inequality that holds on the target and that the point violates."
    )
    if points_of_p:
        caption += " The blue dots are the points of P."
    point = projection.shadow(solution)
    return [
        Prose("The formulation has a feasible point whose kept variables lie outside the target."),
        *parts.violation_blocks(names, point, inequality, "the target", caption, others=points_of_p),
        *parts.vector_table("The feasible point", solution, parts.names_of(projection.program.variables)),
    ]


def _separating(projection: Projection, multipliers: Vector, point: Vector) -> Inequality | None:
    """An inequality that holds on the projection, and that the point violates.

    It is a bound of a kept variable, or else the sum of the constraints times their multipliers, with the
    other variables at their bounds. There is none if only crossed bounds make the formulation empty.
    """
    program, kept = projection.program, set(projection.kept)
    for side in Program([program.variables[j] for j in projection.kept], []).sides():
        if dot(side.coefficients, projection.placed(point)) < side.rhs:
            return projection.shadow(side.coefficients), side.rhs
    total: Vector = {}
    terms = [(weight, program.constraints[i]) for i, weight in multipliers.items()]
    for weight, row in terms:
        for j, value in row.coefficients.items():
            total[j] = total.get(j, ZERO) + weight * value
    total = {j: value for j, value in total.items() if value}
    terms += [(-value, program.variables[j]) for j, value in total.items() if j not in kept]
    least = ZERO
    for weight, row in terms:
        if (bound := row.lower if weight > 0 else row.upper) is None:
            return None
        least += weight * bound
    coefficients = projection.shadow(total)
    return (coefficients, least) if dot(coefficients, point) < least else None
