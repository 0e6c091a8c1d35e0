"""Cuts that hold at every integer point, or the point that violates one."""

from collections.abc import Iterable, Sequence

from kcproof.certificate.document import Json
from kcproof.checker.claims.valid import Validity, Violation
from kcproof.model.linear import Sparse
from kcproof.model.numbers import rational
from kcproof.model.words import joined
from kcproof.report.blocks import Block, NamedValues, Prose, Section, number
from kcproof.report.sections.mip import tree_facts
from kcproof.report.sections.subjects import (
    constraint_table,
    exact,
    names_of,
    replaced_numbers,
    vector_table,
    violation_blocks,
)


def section(document: Json, claim: Json, record: Validity) -> Section:
    title = "The counterexample" if record.violation else "The valid inequalities"
    return Section(title, validity_blocks(document, claim, record))


def validity_blocks(document: Json, claim: Json, record: Validity) -> list[Block]:
    """The cuts, and the evidence for them or against."""
    names = names_of(document["subject"]["variables"])
    blocks = constraint_table("The cuts", {"constraints": claim["cuts"]}, names, bounds=False)
    if record.violation:
        blocks += _violation(record.violation, names)
        blocks += vector_table("The point", ("variable", "value"), claim["point"], names)
    elif record.inhabited is False:
        blocks.append(Prose("The model has no integer point, so no inequality is violated."))
        blocks.append(NamedValues({"proof of that": tree_size([claim["tree"]])}))
    else:
        known = "one is listed" if record.inhabited else "not shown"
        blocks.append(
            NamedValues({"proof of validity": tree_size(claim["trees"]), "some integer point": known})
        )
    return blocks + heading_blocks(claim, names)


def heading_blocks(claim: Json, names: Sequence[str]) -> list[Block]:
    """Where the claim departs from the model's file: added marks, and replaced numbers."""
    blocks: list[Block] = []
    if "marked" in claim:
        blocks.append(
            NamedValues({"integer here, but not in the model": joined(claim["marked"], names.__getitem__)})
        )
    return blocks + replaced_numbers(claim)


def nonzeros(vector: Sparse, names: Sequence[str]) -> str:
    """The first nonzeros by name, for a cell of a table."""
    return joined(list(vector), lambda j: f"{names[j]} = {number(vector[j], 24)}") if vector else "(all zero)"


def tree_size(trees: Iterable[Sequence[Json]]) -> str:
    """How much branching some trees hold in all."""
    steps = [step for tree in trees for step in tree]
    if all("bound" in step or "empty" in step for step in steps):
        return "multipliers on the LP relaxation alone"
    return "; ".join(f"{kind}: {count}" for kind, count in tree_facts(steps).items() if count != "0")


def _violation(found: Violation, names: Sequence[str]) -> list[Block]:
    side, caption = found.side, "An integer point of the model, and the inequality that it violates."
    inequality = exact(side.coefficients), rational(side.rhs)
    return violation_blocks(
        names,
        exact(found.point),
        inequality,
        "the cut",
        caption,
        negated=side.which == "upper",
        label="violated",
    )
