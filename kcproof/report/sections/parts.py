"""The tables and phrases that several sections share. They take the checker's own types."""

import sys
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from kcproof.certificate.document import Json
from kcproof.checker.reading import Node
from kcproof.checker.rules.marks import Marked
from kcproof.checker.rules.projection import Projection
from kcproof.checker.rules.split import Size
from kcproof.checker.subjects.generators import Generators
from kcproof.checker.subjects.knapsack import Inequality
from kcproof.checker.subjects.program import Disjunction, Program, Row
from kcproof.checker.vectors import Vector, dense, dot, read_vector
from kcproof.model.notation import TYPESET
from kcproof.model.numbers import rational
from kcproof.model.words import joined
from kcproof.report.blocks import Block, Figure, NamedValues, Prose, authors, name, number, table
from kcproof.report.pictures.charts import MAX_BARS, ViolatedRow, violation

MAX_CONSTRAINTS = 16


def vector(flat: Sequence[Any]) -> Vector:
    """A vector of a claim's evidence that no record holds."""
    return read_vector(Node(flat), sys.maxsize)


def eps_text(alpha: Fraction) -> str:
    """The ε of α = 2/(2+ε)."""
    return number(2 / alpha - 2)


def names_of(entries: Sequence[Row] | Sequence[Disjunction]) -> list[str]:
    """What to call each variable or constraint: its name, with its position if that is empty or shared."""
    shown = [name(entry.name) for entry in entries]
    uses = Counter(shown)
    return [own if own and uses[own] == 1 else f"{own}#{k}" for k, own in enumerate(shown, 1)]


def kept_names(projection: Projection) -> list[str]:
    names = names_of(projection.program.variables)
    return [names[j] for j in projection.kept]


def kept_facts(projection: Projection, more: Mapping[str, str] | None = None) -> NamedValues:
    """The kept variables, and after them `more`."""
    return NamedValues({"kept variables": joined(kept_names(projection), str), **(more or {})})


def row_text(row: Row, names: Sequence[str]) -> str:
    return TYPESET.row(row.coefficients, names, row.lower, row.upper)


def nonzeros(values: Vector, names: Sequence[str]) -> str:
    """The first nonzeros by name, for a cell of a table."""
    return joined(list(values), lambda j: f"{names[j]} = {number(values[j], 24)}") if values else "(all zero)"


def replaced_numbers(changes: Sequence[tuple[Fraction, Fraction]] | None) -> list[Block]:
    """What `--rationalize` changed. The checker never sees the originals."""
    caption = authors("Numbers of the input that were replaced")
    return table(caption, ("written", "used"), "rr", changes or (), lambda pair: list(map(number, pair)))


def departures(model: Marked) -> list[Block]:
    """Where the claim departs from the model's file: added marks, and replaced numbers."""
    added = joined(model.added, names_of(model.program.variables).__getitem__)
    marks = [NamedValues({"integer here, but not in the model": added})] if model.added else []
    return [*marks, *replaced_numbers(model.replaced)]


def vector_table(
    caption: str, values: Vector, names: Sequence[str], header: tuple[str, str] = ("variable", "value")
) -> list[Block]:
    """The nonzeros of a vector, by name."""
    rows = table(
        f"{caption}: the nonzeros", header, "lr", sorted(values), lambda j: (names[j], number(values[j]))
    )
    return rows or [Prose(f"{caption}: all zero.")]


def point_and_ray(claim: Json, program: Program) -> list[Block]:
    """Tables of the claim's point and ray, for those that it has."""
    blocks: list[Block] = []
    for field in ("point", "ray"):
        if field in claim:
            blocks += vector_table(f"The {field}", vector(claim[field]), names_of(program.variables))
    return blocks


def multiplier_table(caption: str, flat: Sequence[Any], program: Program) -> list[Block]:
    return vector_table(caption, vector(flat), names_of(program.constraints), ("constraint", "multiplier"))


def constraint_table(
    caption: str, constraints: Sequence[Row], names: Sequence[str], variables: Sequence[Row] = ()
) -> list[Block]:
    """The constraints, and after them the bounds of these `variables`."""
    rows = list(zip(names_of(constraints), constraints))
    rows += [("bound", each) for each in variables if each.lower is not None or each.upper is not None]

    def row(pair: tuple[str, Row]) -> tuple[str, str]:
        return pair[0], row_text(pair[1], names)

    return table(caption, ("name", "constraint"), "ll", rows, row, MAX_CONSTRAINTS)


def outer_table(outer: Program, names: Sequence[str]) -> list[Block]:
    return constraint_table("The constraints of Q", outer.constraints, names, outer.variables)


def generator_table(
    inner: Generators, dimension: int, caption: str = "The points and rays of P"
) -> list[Block]:
    listed = [(f"point {k}", point) for k, point in enumerate(inner.points, 1)]
    listed += [(f"ray {k}", ray) for k, ray in enumerate(inner.rays, 1)]

    def row(entry: tuple[str, Vector]) -> tuple[str, str]:
        return entry[0], f"({joined(dense(entry[1], dimension), lambda value: number(value, 24))})"

    return table(caption, ("generator", "coordinates"), "ll", listed, row, 12)


def tree_facts(tree: Sequence[Json], size: Size | None = None) -> dict[str, str]:
    """How many steps of each kind a tree has. They are counted here only if no record has its `size`."""
    steps = Counter(key for step in tree for key in step)
    size = size or Size(
        steps["split"] + steps["plane"], steps["cases"], steps["cut"], steps["bound"] + steps["empty"]
    )
    return {
        "splits": f"{size.splits:,}",
        **({"case distinctions": f"{size.cases:,}"} if size.cases else {}),
        "cuts": f"{size.cuts:,}",
        "leaves with a bound": f"{size.leaves - steps['empty']:,}",
        "empty leaves": f"{steps['empty']:,}",
    }


def tree_size(trees: Iterable[Sequence[Json]]) -> str:
    """How much branching some trees hold in all."""
    steps = [step for tree in trees for step in tree]
    if all("bound" in step or "empty" in step for step in steps):
        return "multipliers on the LP relaxation alone"
    return "; ".join(f"{kind}: {count}" for kind, count in tree_facts(steps).items() if count != "0")


def violation_blocks(
    names: Sequence[str],
    point: Vector,
    inequality: Inequality,
    holder: str,
    caption: str,
    *,
    negated: bool | None = None,
    others: Sequence[Vector] = (),
    figure: str = "counterexample",
    label: str | None = None,
) -> list[Block]:
    """The figures and the picture of a point that violates coefficients·x ≥ least, which `holder` meets.

    By default it is written as ≤ if no coefficient is positive. `others` are further points to draw.
    """
    coefficients, least = inequality
    if negated is None:
        negated = bool(coefficients) and max(coefficients.values()) < 0
    sign, words = -1 if negated else 1, TYPESET.inequality(coefficients, names, least, negated)
    value, *elsewhere = (rational(sign * dot(coefficients, each)) for each in (point, *others))
    bound = rational(sign * least)
    order = sorted(range(len(names)), key=lambda j: (j not in coefficients, j not in point))
    bars = [(names[j], rational(point.get(j, 0))) for j in sorted(order[:MAX_BARS])]
    if len(names) > MAX_BARS:
        caption += f" The bars show {MAX_BARS} of its {len(names):,} coordinates."
    facts = {
        label or f"{holder} meets": words,
        "the point gives": number(value),
        "off by": number(abs(bound - value)),
    }
    picture = violation(bars, ViolatedRow(words, value, bound, holder, elsewhere))
    return [NamedValues(facts), Figure(figure, picture, caption)]
