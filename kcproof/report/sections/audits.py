"""Claims about the projection of a formulation, and counterexamples to them."""

from collections.abc import Mapping, Sequence

from flint import fmpq

from kcproof.certificate.document import Json
from kcproof.certificate.instances import subject_instance
from kcproof.certificate.programs import decode_point
from kcproof.checker.claims.counterexample import CutOff, Violation
from kcproof.checker.claims.covers import Strength
from kcproof.model.linear import Point, decode_vector, dot
from kcproof.model.numbers import ONE, ZERO, rational
from kcproof.model.slack import labelled_row
from kcproof.model.words import joined
from kcproof.report.blocks import Block, NamedValues, Prose, Section, number
from kcproof.report.sections.subjects import (
    constraint_table,
    exact,
    generator_table,
    instance_blocks,
    names_of,
    replaced_numbers,
    vector_table,
    violation_blocks,
)

Inequality = tuple[Mapping[int, fmpq], fmpq]
"""coefficients·x ≥ bound, on the kept variables."""


def _kept(document: Json, claim: Json) -> list[str]:
    names = names_of(document["subject"]["variables"])
    return [names[j] for j in claim["kept"]]


def _target(claim: Json, names: Sequence[str]) -> list[Block]:
    blocks = instance_blocks(subject_instance(claim["instance"])) if "instance" in claim else []
    if "outer" in claim:
        blocks += constraint_table("The constraints of Q", claim["outer"], names, bounds=True)
    if "inner" in claim:
        blocks += generator_table(claim["inner"], len(names))
    return blocks + replaced_numbers(claim)


def audit(document: Json, claim: Json, record: object) -> Section:
    names = _kept(document, claim)
    facts = {"kept variables": joined(names, str)}
    facts["P ⊆ projection"] = "each point and ray of P has a lift" if "inner" in claim else "not claimed"
    facts["projection ⊆ Q"] = "each inequality of Q has multipliers" if "outer" in claim else "not claimed"
    if "empty" in claim:
        facts["projection ⊆ Q"] = "only because the formulation has no feasible point"
    return Section("The audit", [NamedValues(facts), *_target(claim, names)])


def target(document: Json, claim: Json, record: object) -> Section:
    names, converse = (
        _kept(document, claim),
        "an affine map, or the elimination of variables, lifts each point",
    )
    facts = {"kept variables": joined(names, str)}
    if "inner" in claim:
        facts |= {"P ⊆ projection": "each point and ray of P has a lift", "projection ⊆ P": converse}
    else:
        rows = "neither has a point" if "empty" in claim else "each inequality of Q has multipliers"
        facts |= {"projection ⊆ Q": rows, "Q ⊆ projection": converse}
    return Section("The audit", [NamedValues(facts), *_target(claim, names)])


def covers(document: Json, claim: Json, record: Strength) -> Section:
    names, alpha, wanted = _kept(document, claim), rational(claim["alpha"]), rational(record.wanted)
    facts = {"kept variables": joined(names, str), "largest α": number(alpha)}
    facts |= {f"α needed for ε = {number(claim['eps'])}": number(wanted), "deciding row": claim["deciding"]}
    blocks: list[Block] = [NamedValues(facts)]
    if not record.enough:
        row = labelled_row(subject_instance(claim["instance"]), wanted, record.deciding)
        inequality = {j: fmpq(value) for j, value in enumerate(row.coefficients) if value}, fmpq(row.rhs)
        blocks += _violated(document, claim, inequality, names)
    title = "The cover inequalities" if record.enough else "The counterexample"
    return Section(title, blocks + _target(claim, names))


def counterexample(document: Json, claim: Json, record: Violation | CutOff) -> Section:
    names = _kept(document, claim)
    if isinstance(record, Violation):
        coefficients, least = record.inequality
        blocks = _violated(document, claim, (exact(coefficients), rational(least)), names)
    else:
        point = decode_point(claim["point"], len(names))
        words = "This point belongs to the target, but no values of the other variables make it feasible."
        blocks = [Prose(words)]
        if inequality := _separating(document["subject"], claim, point):
            caption = "A point of the target, and an inequality that holds on the projection and cuts it off."
            blocks += violation_blocks(names, exact(record.point), inequality, "the projection", caption)
        blocks += vector_table("The point", ("variable", "value"), claim["point"], names)
        constraints = names_of(document["subject"]["constraints"])
        blocks += vector_table(
            "The multipliers", ("constraint", "multiplier"), claim["multipliers"], constraints
        )
    return Section("The counterexample", blocks + _target(claim, names))


def _violated(document: Json, claim: Json, inequality: Inequality, names: Sequence[str]) -> list[Block]:
    solution = decode_vector(claim["solution"])
    point = {k: solution[j] for k, j in enumerate(claim["kept"]) if j in solution}
    listed = claim["inner"]["points"] if "inner" in claim else ()
    others = [dot(inequality[0], decode_point(flat, len(names))) for flat in listed]
    caption = (
        "A point of the projection, and an inequality that holds on the target and that the point violates."
    )
    if others:
        caption += " The blue dots are the points of P."
    variables = names_of(document["subject"]["variables"])
    return [
        Prose("The formulation has a feasible point whose kept variables lie outside the target."),
        *violation_blocks(names, point, inequality, "the target", caption, others=others),
        *vector_table("The feasible point", ("variable", "value"), claim["solution"], variables),
    ]


def _sides(entry: Json, coefficients: Mapping[int, fmpq]) -> list[Inequality]:
    return [
        ({j: sign * value for j, value in coefficients.items()}, sign * rational(entry[side]))
        for side, sign in (("lower", 1), ("upper", -1))
        if side in entry
    ]


def _separating(program: Json, claim: Json, point: Point) -> Inequality | None:
    """A bound that the point breaks, or the constraints summed by the multipliers with the variables that are
    not kept at their bounds. There is none if only crossed bounds make the formulation empty."""
    variables, place = program["variables"], {j: k for k, j in enumerate(claim["kept"])}
    total: dict[int, fmpq] = {}
    bound = ZERO
    for i, y in decode_vector(claim["multipliers"]).items():
        row = program["constraints"][i]
        bound += y * rational(row["lower" if y > 0 else "upper"])
        for j, value in decode_vector(row["row"]).items():
            total[j] = total.get(j, ZERO) + y * value
    for j, value in total.items():
        if value and j not in place:
            bound -= value * rational(variables[j]["upper" if value > 0 else "lower"])
    candidates = [side for j, k in place.items() for side in _sides(variables[j], {k: ONE})]
    candidates.append(({k: total[j] for j, k in place.items() if total.get(j)}, bound))
    return next((each for each in candidates if dot(each[0], point) < each[1]), None)
