"""What a certificate speaks of: an instance, a program, two formulations, a family or a matrix."""

from collections.abc import Sequence
from typing import TypeAlias

from kcproof.certificate.conversions import own_instance
from kcproof.certificate.document import Json
from kcproof.checker.subjects.family import Family
from kcproof.checker.subjects.knapsack import Knapsack
from kcproof.checker.subjects.matrix import InstanceSlacks, PairSlacks, Slacks
from kcproof.checker.subjects.pair import Formulation, Pair
from kcproof.checker.subjects.program import Disjunction, Program, Row
from kcproof.checker.wording.common import counted
from kcproof.model.instances import Facility
from kcproof.model.notation import TYPESET
from kcproof.model.words import joined
from kcproof.report.blocks import Block, NamedValues, Prose, Section, authors, linear, name, number, table
from kcproof.report.sections import family, parts

MAX_ITEMS, MAX_COLUMNS = 40, 8

Subject: TypeAlias = Knapsack | Program | Pair | Family | Slacks


def section(subject: Subject, written: Json) -> Section:
    """The `subject` as the checker read it. Only the author's labels come from what is `written`."""
    match subject:
        case Knapsack():
            return Section("The instance", instance_blocks(subject, written))
        case Program():
            return Section("The program", _program(subject, written))
        case Pair(a, b):
            blocks = _formulation("A", a, written["A"]) + _formulation("B", b, written["B"])
            return Section("The formulations", blocks)
        case Family():
            return family.subject_section(subject)
        case Slacks():
            return Section("The matrix", _matrix(subject, written))


def instance_blocks(checked: Knapsack, written: Json) -> list[Block]:
    instance, names = own_instance(checked), written.get("names", ())
    if isinstance(instance, Facility):
        noun, caption = "facility", "Facilities"
        words = "Single-demand facility location: open facilities that together serve the demand D."
        columns = {"capacity": instance.sizes, "opening cost": instance.opening_costs}
        columns["unit cost"] = instance.unit_costs
    else:
        noun, caption = "item", "Items"
        words = "Min-knapsack: choose items of total size at least the demand D."
        columns = {"size": instance.sizes, "cost": instance.costs}
    if checked.complemented:
        words += (
            " The author marks it as a complemented max-knapsack, which is not verified: the items "
            "chosen here would be those left out."
        )
    size, given = next(iter(columns)), {title: values for title, values in columns.items() if values}
    facts = {"n": f"{instance.n:,}", "demand D": number(instance.demand)}
    facts[f"total {size}"] = number(sum(instance.sizes))
    if instance.n > MAX_ITEMS:
        facts |= {f"each {title}": f"{number(min(x))} to {number(max(x))}" for title, x in given.items()}

    def row(i: int) -> list[str]:
        return [str(i + 1), *map(name, names[i : i + 1]), *(number(values[i]) for values in given.values())]

    labels = [authors("name")] if names else []
    header = [noun, *labels, *given]
    align = "r" + "l" * len(labels) + "r" * len(given)
    most = MAX_ITEMS if instance.n <= MAX_ITEMS else 12
    return [Prose(words), NamedValues(facts), *table(caption, header, align, range(instance.n), row, most)]


def _program(program: Program, written: Json) -> list[Block]:
    names = parts.names_of(program.variables)
    facts = {authors("name"): name(written["name"])} if written["name"] else {}
    facts["variables"] = f"{len(names):,}"
    if integers := program.integers:
        facts["variables"] += f", of which {integers:,} {'is' if integers == 1 else 'are'} marked integer"
    nonzeros = sum(len(row.coefficients) for row in program.constraints)
    facts["constraints"] = f"{len(program.constraints):,}, with {counted(nonzeros, 'nonzero')}"
    if program.disjunctions:
        facts["disjunctions"] = f"{len(program.disjunctions):,}"
    facts["maximise" if program.maximize else "minimise"] = linear(program.objective, names, program.constant)
    groups: dict[str, list[str]] = {}
    for label, variable in zip(names, program.variables):
        bounds = TYPESET.between("each", variable.lower, variable.upper)
        groups.setdefault(f"{bounds}, integer" if variable.integer else bounds, []).append(label)
    lines = [(bounds, joined(labels, str)) for bounds, labels in groups.items()]
    return [
        NamedValues(facts),
        *parts.constraint_table("Constraints", program.constraints, names),
        *_disjunction_table(program.disjunctions, names),
        *table("Bounds", ("bounds", "variables"), "ll", lines, list, 8),
    ]


def _disjunction_table(disjunctions: Sequence[Disjunction], names: Sequence[str]) -> list[Block]:
    """A line for each alternative."""
    lines: list[tuple[str, list[Row] | None]] = []
    for label, disjunction in zip(parts.names_of(disjunctions), disjunctions):
        alternatives = [[disjunction.rows[i] for i in positions] for positions in disjunction.alternatives]
        lines += [("or" if k else label, rows) for k, rows in enumerate(alternatives)] or [(label, None)]

    def row(line: tuple[str, list[Row] | None]) -> tuple[str, str]:
        label, rows = line
        if not rows:
            return label, "(no alternative, so it never holds)" if rows is None else "(no condition)"
        return label, joined(rows, lambda each: parts.row_text(each, names))

    caption = "Disjunctions: in each, all the rows of some alternative hold"
    return table(caption, ("name", "alternative"), "ll", lines, row, 2 * parts.MAX_CONSTRAINTS)


def _formulation(letter: str, side: Formulation, written: Json) -> list[Block]:
    if side.listed is None:
        return [Prose(f"{letter} is this program."), *_program(side.program, written)]
    names = parts.names_of(side.program.variables[: side.width])
    return [
        Prose(f"{letter} is a list of points."),
        NamedValues({"coordinates": joined(names, str)}),
        *parts.generator_table(side.listed, side.width, f"The list {letter}"),
    ]


def _matrix(matrix: Slacks, written: Json) -> list[Block]:
    if isinstance(matrix, InstanceSlacks):
        words = f"The slack matrix S^ε of this instance, for ε = {parts.eps_text(matrix.alpha)}."
        return [Prose(words), *instance_blocks(matrix.instance, written["instance"])]
    if isinstance(matrix, PairSlacks):
        words = "A slack matrix: a row for each inequality of Q, and a column for each point and ray of P."
        names = parts.names_of(matrix.outer.variables)
        return [
            Prose(words),
            *parts.outer_table(matrix.outer, names),
            *parts.generator_table(matrix.inner, len(names)),
        ]
    shown = matrix.columns[:MAX_COLUMNS]

    def row(i: int) -> list[str]:
        return [matrix.rows[i], *(number(matrix.entry(i, j), 12) for j in range(len(shown)))]

    caption = "Rows" if shown == matrix.columns else f"Rows, up to column {len(shown)}"
    return [
        Prose(f"A matrix given entry by entry, of size {len(matrix.rows):,} × {len(matrix.columns):,}."),
        *table(caption, ["row", *shown], "r" * (len(shown) + 1), range(len(matrix.rows)), row, 12),
    ]
