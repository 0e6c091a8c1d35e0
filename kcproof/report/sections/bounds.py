"""Claims that bound an objective: a linear program, and the runs of Algorithm 1."""

from collections.abc import Callable

from kcproof.certificate.document import Json
from kcproof.certificate.instances import subject_instance
from kcproof.checker.claims.lp import Outcome
from kcproof.model.instances import Knapsack
from kcproof.model.linear import decode_vector
from kcproof.model.numbers import ZERO, rational
from kcproof.model.words import joined
from kcproof.report.blocks import (
    Block,
    Figure,
    NamedValues,
    Prose,
    Section,
    authors,
    name,
    number,
    table,
    with_decimal,
)
from kcproof.report.pictures.charts import bounds_by_iteration
from kcproof.report.sections.subjects import names_of, replaced_numbers, vector_table

_OUTCOMES = {
    "optimal": "The point is feasible and attains the value, and the duals show that no point does better.",
    "infeasible": "The multipliers combine the constraints and the bounds into a contradiction.",
    "unbounded": "The point stays feasible along the ray, on which the objective improves without end.",
}
_VARIABLE, _CONSTRAINT = ("variable", "value"), ("constraint", "multiplier")


def linear_program(document: Json, claim: Json, record: Outcome) -> Section:
    variables, constraints = (names_of(document["subject"][field]) for field in ("variables", "constraints"))
    facts = {"status": record.status}
    if record.value is not None:
        facts["optimum"] = with_decimal(record.value)
    blocks: list[Block] = [Prose(_OUTCOMES[claim["status"]]), NamedValues(facts)]
    for field, header, names in (
        ("point", _VARIABLE, variables),
        ("ray", _VARIABLE, variables),
        ("duals", _CONSTRAINT, constraints),
        ("multipliers", _CONSTRAINT, constraints),
    ):
        if field in claim:
            blocks += vector_table(f"The {field}", header, claim[field], names)
    return Section("The linear program", blocks + replaced_numbers(claim, "file"))


def algorithm(document: Json, claim: Json, record: object) -> Section:
    instance, x = subject_instance(document["subject"]), decode_vector(claim["solution"])
    knapsack, n = isinstance(instance, Knapsack), instance.n
    bound, cost = rational(claim["bound"]), rational(claim["cost"])
    facts = {
        "lower bound": with_decimal(claim["bound"]),
        "cost of the solution": with_decimal(claim["cost"]),
    }
    if bound:
        facts["their ratio"] = with_decimal(cost / bound)
    facts["cuts"] = f"{len(claim['cuts']):,}"
    chosen = list(x) if knapsack else [j - n for j in x if j >= n]

    def item(i: int) -> str:
        return f"{i + 1} ({name(instance.names[i])})" if instance.names else str(i + 1)

    def part(label: str, letter: str) -> str:
        members = [i + 1 for i, own in enumerate(label) if own == letter]
        return f"{{{joined(members, str)}}}" if members else "∅"

    def cut(label: str) -> str:
        return f"A = {part(label, '1')}" if knapsack else f"A = {part(label, 'A')}, F2 = {part(label, '2')}"

    def served(i: int) -> tuple[str, str]:
        return item(i), number(instance.demand * x.get(i, ZERO))

    if knapsack:
        facts["items chosen"] = joined(chosen, item, 40)
    solution = [] if knapsack else table("The solution", ("open facility", "serves"), "lr", chosen, served)
    return Section(
        "Algorithm 1", [NamedValues(facts), *solution, *_iterations(claim, lambda k: cut(claim["cuts"][k]))]
    )


def cuts(document: Json, claim: Json, record: object) -> Section:
    variables, constraints = (names_of(document["subject"][field]) for field in ("variables", "constraints"))
    facts = {"bound": with_decimal(claim["bound"]) if "bound" in claim else "none: there is no solution"}
    if "cost" in claim:
        facts["objective of the solution"] = with_decimal(claim["cost"])
    facts["cuts"] = f"{len(claim['cuts']):,}"

    def source(entry: Json) -> tuple[str, ...]:
        factorization = entry["factorization"]
        rank = ("≤ " if factorization["level"] == "schema" else "") + number(factorization["rank"], 12)
        return (
            constraints[entry["constraint"]],
            entry["side"],
            number(factorization["eps"]),
            factorization["level"],
            rank,
        )

    def cut(k: int) -> str:
        knapsack = claim["knapsacks"][claim["cuts"][k][0]]
        return f"a cover of {constraints[knapsack['constraint']]}"

    header = ("constraint", "side", "ε", "level", "r")
    blocks = [
        NamedValues(facts),
        *table("The rows taken as knapsacks", header, "llrlr", claim["knapsacks"], source),
    ]
    if "bound" in claim:
        blocks += _iterations(claim, cut)
    if "solution" in claim:
        blocks += vector_table("The solution", _VARIABLE, claim["solution"], variables)
    return Section("Cover inequalities of the rows", blocks)


def _iterations(claim: Json, cut: Callable[[int], str]) -> list[Block]:
    values = [*claim["history"], claim["bound"]]
    if len(values) == 1:
        return [Prose("The starting program gives this bound; no cut was added.")]

    def row(k: int) -> tuple[str, str, str]:
        return str(k + 1), with_decimal(values[k]), cut(k) if k + 1 < len(values) else "none"

    cost = rational(claim["cost"]) if "cost" in claim else None
    picture = bounds_by_iteration(list(map(rational, values)), cost)
    if "run" in claim:
        caption = "Iterations"
        words = "The checker verified each iteration: its point is optimal, and violates the cut added next."
    else:
        caption = authors("Iterations")
        words = (
            "The iterations are the author's. The checker verified the last bound by its duals; of the "
            "earlier ones, only that they lead steadily up to it, and not that any run took these steps."
        )
    rows = table(caption, ("iteration", "bound", "cut added"), "rrl", range(len(values)), row)
    return [Prose(words), Figure("bounds", picture, "The bound by iteration."), *rows]
