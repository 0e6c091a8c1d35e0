"""Cuts that hold at every integer point, or the point that violates one."""

from kcproof.certificate.document import Json
from kcproof.checker.claims.valid import Validity
from kcproof.report.blocks import NamedValues, Prose, Section
from kcproof.report.sections import parts


def section(record: Validity, claim: Json) -> Section:
    names = parts.names_of(record.model.program.variables)
    blocks = parts.constraint_table("The cuts", record.cuts, names)
    if found := record.violation:
        caption = "An integer point of the model, and the inequality that it violates."
        inequality, negated = (found.side.coefficients, found.side.rhs), found.side.which == "upper"
        blocks += parts.violation_blocks(
            names, found.point, inequality, "the cut", caption, negated=negated, label="violated"
        )
        blocks += parts.vector_table("The point", found.point, names)
    elif record.inhabited is False:
        blocks.append(Prose("The model has no integer point, so no inequality is violated."))
        blocks.append(NamedValues({"proof of that": parts.tree_size([claim["tree"]])}))
    else:
        known = "one is listed" if record.inhabited else "not shown"
        proof = parts.tree_size(claim["trees"])
        blocks.append(NamedValues({"proof of validity": proof, "some integer point": known}))
    title = "The counterexample" if record.violation else "The valid inequalities"
    return Section(title, blocks + parts.departures(record.model))
