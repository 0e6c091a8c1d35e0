"""Two formulations, and how each direction of their comparison was settled."""

from collections.abc import Mapping, Sequence
from typing import Any

from kcproof.certificate.document import Json
from kcproof.checker.claims.comparison import Comparison, Outside, Side
from kcproof.checker.subjects.program import Row
from kcproof.checker.vectors import ZERO, dot
from kcproof.checker.wording.common import counted
from kcproof.model.numbers import rational
from kcproof.model.words import joined
from kcproof.report.blocks import Block, NamedValues, Prose, Section, linear, number, table
from kcproof.report.sections import parts

MAX_IMAGES = 100


def section(record: Comparison, claim: Json) -> Section:
    sides = {"A": record.a, "B": record.b}
    names = parts.names_of(record.a.projection.program.variables)
    facts = {"compared": "the integer solutions" if record.integer else "the relaxations"}
    for letter, side in sides.items():
        facts[f"kept in {letter}"] = joined(parts.kept_names(side.projection), str)

    def definition(row: Row) -> tuple[str, str]:
        """The row says form − variable = −constant, and the variable is its last."""
        j = max(row.coefficients)
        return names[j], linear(row.coefficients | {j: ZERO}, names, -(row.lower or ZERO))

    caption, header = "The substitution that defines kept variables", ("variable", "from those of A")
    blocks = [NamedValues(facts), *table(caption, header, "ll", record.defined, definition, MAX_IMAGES)]
    for found, key, inner, outer in (
        (record.forward, "forward", "A", "B"),
        (record.backward, "backward", "B", "A"),
    ):
        if found is None:
            blocks.append(Prose(f"Nothing is claimed on whether {inner} lies inside {outer}."))
        elif isinstance(found, Outside):
            blocks += _outside(found, inner, outer, parts.kept_names(sides[inner].projection))
        elif found.empty:
            blocks.append(Prose(f"{inner} lies inside {outer}, but only because it is empty."))
        else:
            blocks += _inside(claim[key], inner, outer, sides)
    return Section("The comparison", blocks + parts.replaced_numbers(record.replaced))


def _inside(direction: Json, inner: str, outer: str, sides: Mapping[str, Side]) -> list[Block]:
    start = f"{inner} lies inside {outer}"
    if "lifts" in direction:
        return [Prose(f"{start}: each of its {counted(len(direction['lifts']), 'generator')} has a lift.")]
    trees = [part["tree"] for part in direction["parts"]] if "parts" in direction else [direction["tree"]]
    leaves = [step["leaf"] for tree in trees for step in tree if "leaf" in step]
    if "parts" in direction:
        words = (
            f"{start}: the rows and disjunctions of {outer} fall into {counted(len(trees), 'part')}. Each "
            f"part is met on all of {inner}, by a case distinction of its own; those have "
            f"{counted(len(leaves), 'case')} in all."
        )
        return [Prose(words)]
    if len(leaves) > 1 or "alternatives" in leaves[0]:
        return [
            Prose(f"{start}: it is split into {len(leaves):,} cases, and each has a map or lifts of its own.")
        ]
    [leaf] = leaves
    if "lifts" in leaf:
        sizes = f"{counted(len(leaf['trees']), 'side')} and {counted(len(leaf['lifts']), 'generator')}"
        return [Prose(f"{start}: it projects into a polyhedron with {sizes}, and each generator has a lift.")]
    words = f"{start}: each row of {outer} holds on {inner}"
    if leaf["map"] or leaf["blocks"]:
        words += ", once its own variables have values"
    words += "."
    if leaf["blocks"]:
        eliminated = counted(sum(len(set(block["variables"])) for block in leaf["blocks"]), "variable")
        rays = counted(sum(len(block["rays"]) for block in leaf["blocks"]), "ray")
        words += f" Farkas' lemma gives those of {eliminated}, by the {rays} of their projection cones."
    if sides[inner].listed or sides[outer].listed or not leaf["map"]:
        return [Prose(words)]
    caption = (
        f"The map from {inner} to {outer}, in which a private variable that is not listed or eliminated is 0"
    )
    header = (f"variable of {outer}", f"from those of {inner}")
    own, other = (parts.names_of(sides[letter].projection.program.variables) for letter in (inner, outer))

    def row(entry: list[Any]) -> tuple[str, str]:
        return other[entry[0]], linear(parts.vector(entry[1]), own, rational(entry[2]))

    return [Prose(words), *table(caption, header, "ll", leaf["map"], row, MAX_IMAGES)]


def _outside(found: Outside, inner: str, outer: str, names: Sequence[str]) -> list[Block]:
    blocks: list[Block] = [
        Prose(f"{inner} does not lie inside {outer}: it has this point, and {outer} does not.")
    ]
    blocks += parts.vector_table(f"The point of {inner}, in the kept variables", found.point, names)
    if found.goal is None or not found.goal.cost:
        return blocks
    point, cost, least = found.point, found.goal.cost, found.goal.least
    sign = -1 if max(cost.values()) < 0 else 1  # x + y ≤ 3 reads better
    facts = {
        "minimise" if sign > 0 else "maximise": linear({k: sign * a for k, a in cost.items()}, names),
        f"{inner} reaches": number(sign * dot(cost, point)),
        f"{outer} is at {'least' if sign > 0 else 'most'}": number(sign * least),
    }
    caption = f"A point of {inner}, and an inequality that holds on {outer} and that the point violates."
    _, picture = parts.violation_blocks(
        names, point, (cost, least), outer, caption, figure=f"only-in-{inner}"
    )
    return [*blocks, NamedValues(facts), picture]
