"""The claim that a model with derived rows added has the same integer solutions."""

from kcproof.certificate.document import Json
from kcproof.checker.claims.strengthening import Strengthened, Strengthening
from kcproof.checker.rules.derivation import Hull, Listed, Uniform, Zones
from kcproof.report.blocks import Block, Prose, Section, name, table
from kcproof.report.sections import parts
from kcproof.report.sections.formulation import derived_blocks

MAX_BLOCKS = 60
_IMPLIED = {
    Hull: "its convex hull",
    Uniform: "its convex hull, as it stands",
    Zones: "its weakened covers",
    Listed: "its covers, as listed",
}


def section(record: Strengthening, claim: Json) -> Section:
    extension = record.extension

    def row(each: Strengthened) -> list[str]:
        constraint = extension.program.constraints[each.constraint]
        heading = [str(each.constraint + 1), name(constraint.name), "≥" if each.side == "lower" else "≤"]
        structure = "fixed-charge block" if each.links else "knapsack"
        return [*heading, structure, str(len(constraint.coefficients)), _IMPLIED[type(each.derivation)]]

    words = (
        "The strengthened model keeps all of the model above, and adds real variables and rows for each row "
        "listed below. Every integer solution extends to them. Nothing is claimed of any other row's covers."
    )
    header = ("row", "name", "side", "structure", "items", "implied")
    pairs = zip(extension.program.variables, extension.written.variables)
    renamed = [(name(old.name), name(new.name)) for old, new in pairs if old.name != new.name]
    blocks: list[Block] = [
        Prose(words),
        *derived_blocks(record.alpha, extension.size, claim["walks"], "STRENGTHENED.lp"),
        *table("The strengthened rows", header, "rlllrl", record.rows, row, MAX_BLOCKS),
        *table("Renamed variables", ("model", "strengthened"), "ll", renamed, list),
        *parts.replaced_numbers(record.replaced),
    ]
    return Section("The strengthened model", blocks)
