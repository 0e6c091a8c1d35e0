"""The claims `optimum` and `gap`."""

from kcproof.certificate.document import Json
from kcproof.checker.claims.gap import Gap
from kcproof.checker.claims.optimum import Optima
from kcproof.model.words import joined
from kcproof.report.blocks import Block, NamedValues, Prose, Section, table, with_decimal
from kcproof.report.sections import mip
from kcproof.report.sections.subjects import exact, linear, names_of, replaced_numbers, vector_table
from kcproof.report.sections.valid import heading_blocks

_AVERAGES = (
    "The vertices of the relaxation are listed in full, or one of each orbit. For each, an average of "
    "integer points is within the ratio of that vertex, at all the costs."
)


def optimum_section(document: Json, claim: Json, record: Optima) -> Section:
    blocks: list[Block] = [Prose("Each model has its own proof of its optimum, or of bounds on it.")]
    for letter, outcome in (("A", record.a), ("B", record.b)):
        own = mip.section({"subject": document["subject"][letter], "claims": []}, claim[letter], outcome)
        blocks += Prose(f"The model {letter}:"), *own.blocks
    return Section("The two optima", blocks + replaced_numbers(claim))


def gap_section(document: Json, claim: Json, record: Gap) -> Section:
    names = names_of(document["subject"]["variables"])
    kept = [names[j] for j in claim["kept"]]
    facts = {"variables with costs": joined(kept, str), "the worst gap is": record.status}
    if record.ratio is not None:
        facts["ratio"] = with_decimal(record.ratio)
    blocks: list[Block] = [NamedValues(facts)]
    cone = [[f"{linear(exact(row.coefficients), kept)} ≥ 0"] for row in record.cone]
    blocks += table("The costs meet these inequalities", ("inequality",), "l", cone, list)
    if "upper" in claim:
        counts = {"vertices": claim["upper"]["averages"], "integer points": claim["upper"]["solutions"]}
        blocks += Prose(_AVERAGES), NamedValues({name: f"{len(items):,}" for name, items in counts.items()})
    if record.worst is not None:
        lower, worst = claim["lower"], record.worst
        blocks += vector_table("The worst costs", ("variable", "cost"), lower["costs"], kept)
        values = {"no integer point is better than": worst.integer, "the point below costs": worst.relaxed}
        blocks.append(NamedValues({name: with_decimal(value) for name, value in values.items()}))
        blocks += vector_table("A point of the relaxation", ("variable", "value"), lower["solution"], names)
    return Section("The integrality gap", blocks + heading_blocks(claim, names))
