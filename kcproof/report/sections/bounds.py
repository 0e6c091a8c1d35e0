"""Claims that bound an objective: a linear program, and the runs of Algorithm 1."""

from collections.abc import Callable

from kcproof.certificate.document import Json
from kcproof.checker.claims.algorithm import Approximation
from kcproof.checker.claims.cuts import CutBound
from kcproof.checker.claims.lp import Outcome
from kcproof.checker.subjects.facility import Facility
from kcproof.model.numbers import rational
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
from kcproof.report.sections import parts

_OUTCOMES = {
    "optimal": "The point is feasible and attains the value, and the duals show that no point does better.",
    "infeasible": "The multipliers combine the constraints and the bounds into a contradiction.",
    "unbounded": "The point stays feasible along the ray, on which the objective improves without end.",
}


def linear_program(record: Outcome, claim: Json) -> Section:
    facts = {"status": record.status}
    if record.value is not None:
        facts["optimum"] = with_decimal(record.value)
    blocks: list[Block] = [Prose(_OUTCOMES[record.status]), NamedValues(facts)]
    blocks += parts.point_and_ray(claim, record.program)
    for field in ("duals", "multipliers"):
        if field in claim:
            blocks += parts.multiplier_table(f"The {field}", claim[field], record.program)
    return Section("The linear program", blocks + parts.replaced_numbers(record.replaced))


def algorithm(record: Approximation, claim: Json) -> Section:
    instance, x, names = record.instance, parts.vector(claim["solution"]), claim["item names"]
    knapsack, n = not isinstance(instance, Facility), instance.n
    facts = {"lower bound": with_decimal(record.bound), "cost of the solution": with_decimal(record.cost)}
    if record.bound:
        facts["their ratio"] = with_decimal(record.cost / record.bound)
    facts["cuts"] = f"{record.equations.cuts:,}"
    chosen = list(x) if knapsack else [j - n for j in x if j >= n]

    def item(i: int) -> str:
        return f"{i + 1} ({name(names[i])})" if names else str(i + 1)

    def part(label: str, letter: str) -> str:
        members = [i + 1 for i, own in enumerate(label) if own == letter]
        return f"{{{joined(members, str)}}}" if members else "∅"

    def cut(k: int) -> str:
        label = claim["cuts"][k]
        return f"A = {part(label, '1')}" if knapsack else f"A = {part(label, 'A')}, F2 = {part(label, '2')}"

    def served(i: int) -> tuple[str, str]:
        return item(i), number(instance.demand * x.get(i, 0))

    if knapsack:
        facts["items chosen"] = joined(chosen, item, 40)
    solution = [] if knapsack else table("The solution", ("open facility", "serves"), "lr", chosen, served)
    return Section("Algorithm 1", [NamedValues(facts), *solution, *_iterations(record, claim, cut)])


def cuts(record: CutBound, claim: Json) -> Section:
    constraints = parts.names_of(record.program.constraints)
    facts = {"bound": "none: there is no solution" if record.bound is None else with_decimal(record.bound)}
    if record.cost is not None:
        facts["objective of the solution"] = with_decimal(record.cost)
    facts["cuts"] = f"{record.cuts:,}"

    def row(k: int) -> tuple[str, ...]:
        source, side = record.sources[k], claim["knapsacks"][k]["side"]
        level = source.factorization.level
        rank = ("≤ " if level == "schema" else "") + number(source.factorization.rank, 12)
        return constraints[source.constraint], side, parts.eps_text(source.alpha), level, rank

    def cut(k: int) -> str:
        return f"a cover of {constraints[record.sources[claim['cuts'][k][0]].constraint]}"

    header = ("constraint", "side", "ε", "level", "r")
    blocks: list[Block] = [NamedValues(facts)]
    blocks += table("The rows taken as knapsacks", header, "llrlr", range(len(record.sources)), row)
    blocks += _iterations(record, claim, cut)
    if record.cost is not None:
        variables = parts.names_of(record.program.variables)
        blocks += parts.vector_table("The solution", parts.vector(claim["solution"]), variables)
    return Section("Cover inequalities of the rows", blocks)


def _iterations(record: Approximation | CutBound, claim: Json, cut: Callable[[int], str]) -> list[Block]:
    if record.bound is None:
        return []
    values = list(map(rational, [*claim["history"], record.bound]))
    if len(values) == 1:
        return [Prose("The starting program gives this bound; no cut was added.")]

    def row(k: int) -> tuple[str, str, str]:
        return str(k + 1), with_decimal(values[k]), cut(k) if k + 1 < len(values) else "none"

    picture = bounds_by_iteration(values, None if record.cost is None else rational(record.cost))
    if record.equations and record.equations.from_run:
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
