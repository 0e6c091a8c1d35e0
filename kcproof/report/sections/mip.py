"""The claim `mip`: the best integer point, or bounds on it."""

from kcproof.certificate.document import Json
from kcproof.checker.claims.mip import IntegerOutcome
from kcproof.report.blocks import Block, NamedValues, Prose, Section, with_decimal
from kcproof.report.sections import parts

_TREE = (
    "Each split is on a form that is whole at integer points, or on a plane, so the leaves hold every "
    "integer point. Each cut has a small tree of its own."
)
_CASES = (
    "An integer point meets the disjunctions too. A case distinction opens one branch for each alternative "
    "of a disjunction, so no big-M is assumed."
)
_OUTCOMES = {
    "optimal": "The point meets the integer marks and attains the value, and no leaf does better.",
    "bounded": "No leaf of the tree does better than the bound. The certificate does not give the optimum.",
    "infeasible": "Every leaf of the tree is empty.",
    "unbounded": "The point meets the integer marks, as do others as far along the ray as one likes.",
}


def section(record: IntegerOutcome, claim: Json) -> Section:
    status, value, relaxation = record.status, record.value, record.relaxation
    figures = {
        "optimum" if status == "optimal" else "objective of the point": value,
        "bound": None if status == "optimal" else record.bound,
        "optimum of the relaxation": relaxation,
    }
    if status == "optimal" and value is not None and relaxation is not None and min(value, relaxation) > 0:
        figures["gap, the greater over the lesser"] = max(value, relaxation) / min(value, relaxation)
    facts = {"status": status} | {name: with_decimal(x) for name, x in figures.items() if x is not None}
    blocks: list[Block] = [Prose(_OUTCOMES[status]), NamedValues(facts)]
    if record.size:
        blocks += Prose(_TREE), NamedValues(parts.tree_facts(claim["tree"], record.size))
    if record.model.program.disjunctions:
        blocks.append(Prose(_CASES))
    blocks += parts.point_and_ray(claim, record.model.program)
    return Section("The integer program", blocks + parts.departures(record.model))
