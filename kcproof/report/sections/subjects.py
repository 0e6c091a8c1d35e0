"""What a certificate speaks of: an instance, a program or a matrix."""

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq

from kcproof.certificate.document import Json
from kcproof.certificate.instances import subject_instance
from kcproof.checker.wording.common import counted
from kcproof.model.instances import Instance, Knapsack
from kcproof.model.linear import decode_vector
from kcproof.model.notation import TYPESET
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
)
from kcproof.report.pictures.charts import MAX_BARS, ViolatedRow, violation

MAX_ITEMS, MAX_CONSTRAINTS, MAX_COLUMNS = 40, 16, 8
linear = TYPESET.form


def subject_section(subject: Json) -> Section:
    if subject["kind"] == "program":
        return Section("The program", _program(subject))
    if subject["kind"] == "matrix":
        return Section("The matrix", _matrix(subject))
    return Section("The instance", instance_blocks(subject_instance(subject)))


def instance_blocks(instance: Instance) -> list[Block]:
    if isinstance(instance, Knapsack):
        noun, words = "item", "Min-knapsack: choose items of total size at least the demand D."
        columns = {"size": instance.sizes, "cost": instance.costs}
        if instance.complemented:
            words += (
                " The author marks it as a complemented max-knapsack, which is not verified: the items "
                "chosen here would be those left out."
            )
    else:
        noun = "facility"
        words = "Single-demand facility location: open facilities that together serve the demand D."
        columns = {"capacity": instance.sizes, "opening cost": instance.opening_costs}
        columns["unit cost"] = instance.unit_costs
    size, given = next(iter(columns)), {title: values for title, values in columns.items() if values}
    facts = {"n": f"{instance.n:,}", "demand D": number(instance.demand)}
    facts[f"total {size}"] = number(sum(instance.sizes, ZERO))
    if instance.n > MAX_ITEMS:
        facts |= {f"each {title}": f"{number(min(x))} to {number(max(x))}" for title, x in given.items()}
    names = instance.names or ()

    def row(i: int) -> list[str]:
        return [str(i + 1), *map(name, names[i : i + 1]), *(number(values[i]) for values in given.values())]

    labels = [authors("name")] if names else []
    header = [noun, *labels, *given]
    align = "r" + "l" * len(labels) + "r" * len(given)
    caption = "Items" if noun == "item" else "Facilities"
    most = MAX_ITEMS if instance.n <= MAX_ITEMS else 12
    return [Prose(words), NamedValues(facts), *table(caption, header, align, range(instance.n), row, most)]


def replaced_numbers(claim: Json, source: str = "files") -> list[Block]:
    """What `--rationalize` changed. The checker never sees the originals."""
    caption = authors(f"Numbers of the original {source} that were replaced")
    changes = claim.get("rationalized", ())
    return table(caption, ("written", "used"), "rr", changes, lambda pair: list(map(number, pair)))


def names_of(entries: Sequence[Json]) -> list[str]:
    """What to call each variable or constraint: its name, with its position if that is empty or shared."""
    shown = [name(entry["name"]) for entry in entries]
    uses = Counter(shown)
    return [own if own and uses[own] == 1 else f"{own}#{k}" for k, own in enumerate(shown, 1)]


def exact(vector: Mapping[int, Fraction]) -> dict[int, fmpq]:
    """A vector of one of the checker's records."""
    return {j: rational(value) for j, value in vector.items()}


def bounded(words: str, entry: Json) -> str:
    """`words` between the bounds of a variable or a constraint."""
    return TYPESET.between(
        words, *(rational(entry[side]) if side in entry else None for side in ("lower", "upper"))
    )


def violation_blocks(
    names: Sequence[str],
    point: Mapping[int, fmpq],
    inequality: tuple[Mapping[int, fmpq], fmpq],
    holder: str,
    caption: str,
    *,
    negated: bool | None = None,
    others: Sequence[fmpq] = (),
    figure: str = "counterexample",
    label: str | None = None,
) -> list[Block]:
    """The figures and the picture of a point that violates coefficients·x ≥ least, which `holder` meets.

    By default it is written as ≤ if no coefficient is positive. `others` are its values at further points.
    """
    coefficients, least = inequality
    if negated is None:
        negated = bool(coefficients) and max(coefficients.values()) < 0
    sign, words = -1 if negated else 1, TYPESET.inequality(coefficients, names, least, negated)
    value = sum((a * point.get(j, ZERO) for j, a in coefficients.items()), ZERO)
    order = sorted(range(len(names)), key=lambda j: (j not in coefficients, not point.get(j)))
    bars = [(names[j], point.get(j, ZERO)) for j in sorted(order[:MAX_BARS])]
    if len(names) > MAX_BARS:
        caption += f" The bars show {MAX_BARS} of its {len(names):,} coordinates."
    facts = {
        label or f"{holder} meets": words,
        "the point gives": number(sign * value),
        "off by": number(least - value),
    }
    failure = ViolatedRow(words, sign * value, sign * least, holder, [sign * other for other in others])
    return [NamedValues(facts), Figure(figure, violation(bars, failure), caption)]


def constraint_table(caption: str, program: Json, names: Sequence[str], *, bounds: bool) -> list[Block]:
    """A program's constraints, and if asked the bounds of its variables after them."""
    rows = list(zip(names_of(program["constraints"]), program["constraints"]))
    for j, variable in enumerate(program["variables"]) if bounds else ():
        if "lower" in variable or "upper" in variable:
            rows.append(("bound", variable | {"row": [j, "1"]}))

    def row(pair: tuple[str, Json]) -> tuple[str, str]:
        return pair[0], bounded(linear(decode_vector(pair[1]["row"]), names), pair[1])

    return table(caption, ("name", "constraint"), "ll", rows, row, MAX_CONSTRAINTS)


def _disjunction_table(disjunctions: Sequence[Json], names: Sequence[str]) -> list[Block]:
    """A line for each alternative."""
    lines = [
        (label if k == 0 else "or", [disjunction["rows"][i] for i in positions])
        for label, disjunction in zip(names_of(disjunctions), disjunctions)
        for k, positions in enumerate(disjunction["alternatives"])
    ]

    def words(entry: Json) -> str:
        return bounded(linear(decode_vector(entry["row"]), names), entry)

    def row(line: tuple[str, list[Json]]) -> tuple[str, str]:
        return line[0], joined(line[1], words) or "(no condition)"

    caption = "Disjunctions: in each, all the rows of some alternative hold"
    return table(caption, ("name", "alternative"), "ll", lines, row, 2 * MAX_CONSTRAINTS)


def vector_table(
    caption: str, header: tuple[str, str], flat: Sequence[Any], names: Sequence[str]
) -> list[Block]:
    """The nonzeros of a vector of the certificate, by name."""

    def row(k: int) -> tuple[str, str]:
        return names[flat[k]], number(flat[k + 1])

    rows = table(f"{caption}: the nonzeros", header, "lr", range(0, len(flat), 2), row)
    return rows or [Prose(f"{caption}: all zero.")]


def generator_table(inner: Json, dimension: int) -> list[Block]:
    """The points and rays of P."""
    listed = [(kind, k, flat) for kind in ("point", "ray") for k, flat in enumerate(inner[kind + "s"], 1)]

    def row(entry: tuple[str, int, list[object]]) -> tuple[str, str]:
        x = decode_vector(entry[2])
        return f"{entry[0]} {entry[1]}", f"({joined(range(dimension), lambda j: number(x.get(j, ZERO), 24))})"

    return table("The points and rays of P", ("generator", "coordinates"), "ll", listed, row, 12)


def _program(program: Json) -> list[Block]:
    variables, constraints = program["variables"], program["constraints"]
    names = names_of(variables)
    objective = linear(decode_vector(program["objective"]), names, rational(program["constant"]))
    facts = {authors("name"): name(program["name"])} if program["name"] else {}
    facts["variables"] = f"{len(variables):,}"
    if integers := sum(variable.get("integer", False) for variable in variables):
        facts["variables"] += f", of which {integers:,} {'is' if integers == 1 else 'are'} marked integer"
    nonzeros = sum(len(row["row"]) // 2 for row in constraints)
    facts["constraints"] = f"{len(constraints):,}, with {counted(nonzeros, 'nonzero')}"
    if "disjunctions" in program:
        facts["disjunctions"] = f"{len(program['disjunctions']):,}"
    facts["maximise" if program["sense"] == "max" else "minimise"] = objective
    groups: dict[str, list[str]] = {}
    for label, variable in zip(names, variables):
        groups.setdefault(
            bounded("each", variable) + (", integer" if variable.get("integer") else ""), []
        ).append(label)
    return [
        NamedValues(facts),
        *constraint_table("Constraints", program, names, bounds=False),
        *_disjunction_table(program.get("disjunctions", ()), names),
        *table(
            "Bounds", ("bounds", "variables"), "ll", list(groups), lambda b: (b, joined(groups[b], str)), 8
        ),
    ]


def _matrix(subject: Json) -> list[Block]:
    if "instance" in subject:
        words = f"The slack matrix S^ε of this instance, for ε = {number(subject['eps'])}."
        return [Prose(words), *instance_blocks(subject_instance(subject["instance"]))]
    if "outer" in subject:
        names = names_of(subject["outer"]["variables"])
        return [
            Prose(
                "A slack matrix: a row for each inequality of Q, and a column for each point and ray of P."
            ),
            *constraint_table("The constraints of Q", subject["outer"], names, bounds=True),
            *generator_table(subject["inner"], len(names)),
        ]
    entries = subject["entries"]
    width = min(len(entries[0]), MAX_COLUMNS)

    def row(i: int) -> list[str]:
        return [str(i + 1), *(number(value, 12) for value in entries[i][:width])]

    caption = f"Rows, up to column {width}" if width < len(entries[0]) else "Rows"
    header = ["row", *(str(j + 1) for j in range(width))]
    return [
        Prose(f"A matrix given entry by entry, of size {len(entries):,} × {len(entries[0]):,}."),
        *table(caption, header, "r" * len(header), range(len(entries)), row, 12),
    ]
