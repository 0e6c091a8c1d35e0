"""A projection that is exactly its target."""

from kcproof.certificate.document import Json
from kcproof.model.words import joined
from kcproof.report.blocks import NamedValues, Section
from kcproof.report.sections.hull import lists, picture
from kcproof.report.sections.subjects import names_of
from kcproof.report.sections.valid import heading_blocks


def section(document: Json, claim: Json, record: object) -> Section:
    names = names_of(document["subject"]["variables"])
    kept = [names[j] for j in claim["kept"]]
    facts = {"kept variables": joined(kept, str), "P ⊆ projection": "each listed point and ray has a lift"}
    facts["projection ⊆ Q"] = (
        "the formulation has no feasible point"
        if "empty" in claim
        else "each inequality of Q has multipliers"
    )
    if "permutations" in claim:
        facts["Q ⊆ P"] = "the checker converted the cone at one vertex of each orbit"
    elif claim["inner"]["points"]:
        facts["Q ⊆ P"] = "the checker converted one list to the other"
    else:
        facts["Q ⊆ P"] = "Q has no point"
    blocks = [NamedValues(facts), *picture(claim, kept), *lists(claim, kept), *heading_blocks(claim, names)]
    return Section("The audit", blocks)
