"""The answers of Algorithm 1, in words and as JSON."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence

from flint import fmpq

from kcproof.cli.printing import table_lines
from kcproof.covers.solve.instance_claim import Answer
from kcproof.covers.solve.program_claim import ProgramSolution
from kcproof.model.instances import Instance, Knapsack
from kcproof.model.notation import SHORT
from kcproof.model.numbers import ZERO, approximate, exact_text, short_text
from kcproof.model.slack import items_of
from kcproof.model.words import escape_controls

SHOWN_ITERATIONS = 20


def answer_fields(instance: Instance, answer: Answer) -> dict[str, object]:
    """The keys of `--json` that describe an instance's answer."""
    fields: dict[str, object] = {
        "lower_bound": answer.lower_bound,
        "cost": answer.cost,
        "ratio": answer.ratio,
        "chosen": answer.chosen,
        "equations": answer.equations,
        "variables": len(answer.model.variables),
        "rank": exact_text(answer.rank),
        "bounds": answer.bounds,
    }
    if answer.combination:
        parts = [{"weight": weight, "items": items} for weight, items in answer.combination.parts]
        fields["combination"] = {"common": answer.combination.common, "parts": parts}
    else:
        fields["served"] = answer.served
    if packing := _packing(instance, answer):
        fields |= dict(zip(("packed", "profit", "upper_bound"), packing))
    return fields


def _packing(instance: Instance, answer: Answer) -> tuple[list[int], fmpq, fmpq] | None:
    """For a max-knapsack: the packed items, their profit, and the upper bound on any profit."""
    if not (isinstance(instance, Knapsack) and instance.complemented):
        return None
    total = sum(instance.costs or (), ZERO)
    return (
        sorted({*range(1, instance.n + 1)} - {*answer.chosen}),
        total - answer.cost,
        total - answer.lower_bound,
    )


def _iteration_lines(
    bounds: Sequence[fmpq], equations: int, cuts: Sequence[str], finished: bool = True
) -> Iterator[str]:
    """One line for each LP(I); of a long run, the two ends."""
    first, added = equations - len(cuts), [*cuts, "none" if finished else "one, not added"]
    rows = [(str(k + 1), f"{first + k:,}", approximate(bound, 9), added[k]) for k, bound in enumerate(bounds)]
    if len(rows) > SHOWN_ITERATIONS:
        rows[SHOWN_ITERATIONS // 2 : -SHOWN_ITERATIONS // 2] = [("…", "", "", "")]
    if rows:
        yield from table_lines(("iteration", "|I|", "LP(I)", "violated row"), rows, left=0)


def answer_lines(instance: Instance, answer: Answer) -> Iterator[str]:
    """The iterations, the solution and its figures."""
    if packing := _packing(instance, answer):
        yield from _packing_lines(instance, *packing)
    yield from _iteration_lines(
        answer.bounds, answer.equations, [_row(instance, label) for label in answer.cuts]
    )
    if answer.served is not None:
        yield f"Open facilities ({len(answer.chosen):,} of {instance.n:,}):"
        for i, served in zip(answer.chosen, answer.served):
            yield (
                f"  {_name(instance, i)} serves {short_text(served)} of its "
                f"{short_text(instance.sizes[i - 1])}"
            )
    elif not packing:
        yield from _list_lines("Chosen items", [_name(instance, i) for i in answer.chosen], instance.n)
    yield f"Cost: {SHORT.with_decimal(answer.cost)}"
    yield f"Lower bound: {SHORT.with_decimal(answer.lower_bound)}"
    yield f"Ratio: {approximate(answer.ratio)}"


def _packing_lines(instance: Instance, packed: list[int], profit: fmpq, bound: fmpq) -> Iterator[str]:
    yield from _list_lines("Packed items", [_name(instance, i) for i in packed], instance.n)
    yield f"Profit: {SHORT.with_decimal(profit)}"
    yield f"Upper bound on the profit: {SHORT.with_decimal(bound)}"
    weight = sum((instance.sizes[i - 1] for i in packed), ZERO)
    capacity = sum(instance.sizes, ZERO) - instance.demand
    yield f"Weight: {SHORT.with_decimal(weight)} of the capacity {SHORT.with_decimal(capacity)}"
    yield "Costs, and the factor 2 + ε, are of the min-knapsack: the profit left behind."


def program_fields(result: ProgramSolution) -> dict[str, object]:
    """The keys of `--json` that describe a program's answer."""
    model, point = result.model, result.solution
    bounds = (
        {"lower_bound": None, "upper_bound": result.bound}
        if model.maximize
        else {"lower_bound": result.bound}
    )
    return {
        "status": "infeasible" if result.bound is None else "bounded",
        **bounds,
        "cost": result.cost,
        "guarantee": result.guarantee,
        "chosen": None if point is None else items_of(point),
        "values": None if point is None else [value for value in point if value],
        "equations": result.equations,
        "variables": len(model.variables),
        "rank": exact_text(result.rank),
        "bounds": result.bounds,
    }


def program_lines(result: ProgramSolution) -> Iterator[str]:
    """The iterations, the bound, and the solution if there is one."""
    model = result.model
    cuts = [f"a cover of {model.constraints[i - 1].name or f'row {i}'}" for i in result.cuts]
    yield from _iteration_lines(result.bounds, result.equations, cuts, result.finished)
    if result.bound is None:
        yield "The program has no solution."
        return
    if result.solution is None or result.cost is None:
        yield "No solution is given: rounding needs a 0/1 covering program and a finished run."
    else:
        values = [(v.name, value) for v, value in zip(model.variables, result.solution) if value]
        named = [name if value == 1 else f"{name} = {short_text(value)}" for name, value in values]
        yield from _list_lines("Nonzero variables", named, len(model.variables))
        within = f"; guaranteed within a factor {short_text(result.guarantee)}" if result.guarantee else ""
        yield f"Objective: {SHORT.with_decimal(result.cost)}{within}"
    yield f"{'Upper' if model.maximize else 'Lower'} bound: {SHORT.with_decimal(result.bound)}"


def _name(instance: Instance, item: int) -> str:
    name = instance.names[item - 1] if instance.names else ""
    return f"{item} ({escape_controls(name)})" if name not in ("", str(item)) else str(item)


def _list_lines(title: str, entries: Sequence[str], total: int) -> Iterator[str]:
    words = f"{title} ({len(entries):,} of {total:,}): {', '.join(map(escape_controls, entries)) or 'none'}"
    yield from (
        textwrap.wrap(words, 110, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False)
    )


def _row(instance: Instance, label: str) -> str:
    sets = {"1": "A"} if isinstance(instance, Knapsack) else {"A": "A", "2": "F2"}
    return ", ".join(_set(name, items_of(own == letter for own in label)) for letter, name in sets.items())


def _set(name: str, items: Iterable[int]) -> str:
    listed = list(map(str, items))
    return f"{name} = {{{', '.join(listed)}}}" if len(listed) <= 8 else f"|{name}| = {len(listed):,}"
