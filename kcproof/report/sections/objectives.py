"""The claims `optimum` and `gap`."""

from kcproof.certificate.document import Json
from kcproof.checker.claims.gap import Gap
from kcproof.checker.claims.optimum import Optima
from kcproof.model.words import joined
from kcproof.report.blocks import Block, NamedValues, Prose, Section, linear, table, with_decimal
from kcproof.report.sections import mip, parts

_AVERAGES = (
    "The vertices of the relaxation are listed in full, or one of each orbit. For each, an average of "
    "integer points is within the ratio of that vertex, at all the costs."
)


def optimum(record: Optima, claim: Json) -> Section:
    blocks: list[Block] = [Prose("Each model has its own proof of its optimum, or of bounds on it.")]
    for letter, outcome in (("A", record.a), ("B", record.b)):
        blocks += Prose(f"The model {letter}:"), *mip.section(outcome, claim[letter]).blocks
    return Section("The two optima", blocks + parts.replaced_numbers(record.replaced))


def gap(record: Gap, claim: Json) -> Section:
    names, kept = parts.names_of(record.model.program.variables), parts.kept_names(record.projection)
    facts = {"variables with costs": joined(kept, str), "the worst gap is": record.status}
    if record.ratio is not None:
        facts["ratio"] = with_decimal(record.ratio)
    blocks: list[Block] = [NamedValues(facts)]
    cone = [[f"{linear(row.coefficients, kept)} ≥ 0"] for row in record.cone]
    blocks += table("The costs meet these inequalities", ("inequality",), "l", cone, list)
    if "upper" in claim:
        counts = {"vertices": claim["upper"]["averages"], "integer points": claim["upper"]["solutions"]}
        blocks += Prose(_AVERAGES), NamedValues({name: f"{len(items):,}" for name, items in counts.items()})
    if record.worst is not None:
        worst, point = record.worst, parts.vector(claim["lower"]["solution"])
        blocks += parts.vector_table("The worst costs", worst.costs, kept, ("variable", "cost"))
        values = {"no integer point is better than": worst.integer, "the point below costs": worst.relaxed}
        blocks.append(NamedValues({name: with_decimal(value) for name, value in values.items()}))
        blocks += parts.vector_table("A point of the relaxation", point, names)
    return Section("The integrality gap", blocks + parts.departures(record.model))
