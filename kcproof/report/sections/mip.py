"""The claim `mip`: the best integer point, or bounds on it."""

from collections import Counter
from collections.abc import Sequence

from kcproof.certificate.document import Json
from kcproof.checker.claims.mip import IntegerOutcome
from kcproof.model.words import joined
from kcproof.report.blocks import Block, NamedValues, Prose, Section, with_decimal
from kcproof.report.sections.subjects import names_of, replaced_numbers, vector_table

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


def section(document: Json, claim: Json, record: IntegerOutcome) -> Section:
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
    if "tree" in claim:
        blocks += Prose(_TREE), NamedValues(tree_facts(claim["tree"]))
    if "disjunctions" in document["subject"]:
        blocks.append(Prose(_CASES))
    names = names_of(document["subject"]["variables"])
    for field in ("point", "ray"):
        if field in claim:
            blocks += vector_table(f"The {field}", ("variable", "value"), claim[field], names)
    if "marked" in claim:
        blocks.append(
            NamedValues({"integer here, but not in the model": joined(claim["marked"], names.__getitem__)})
        )
    blocks += replaced_numbers(claim, "file")
    return Section("The integer program", blocks)


def tree_facts(tree: Sequence[Json]) -> dict[str, str]:
    """How many steps of each kind a tree has."""
    counts = Counter(key for step in tree for key in step)
    return {
        "splits": f"{counts['split'] + counts['plane']:,}",
        **({"case distinctions": f"{counts['cases']:,}"} if counts["cases"] else {}),
        "cuts": f"{counts['cut']:,}",
        "leaves with a bound": f"{counts['bound']:,}",
        "empty leaves": f"{counts['empty']:,}",
    }
