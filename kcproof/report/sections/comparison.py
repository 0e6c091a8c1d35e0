"""Two formulations, and how each direction of their comparison was settled."""

from collections.abc import Callable, Sequence
from typing import Any

from kcproof.certificate.document import Json
from kcproof.certificate.programs import decode_point
from kcproof.checker.claims.comparison import Comparison, Outside
from kcproof.checker.wording.common import counted
from kcproof.model.linear import decode_vector
from kcproof.model.numbers import ZERO, rational
from kcproof.model.words import joined
from kcproof.report.blocks import Block, NamedValues, Prose, Section, number, table
from kcproof.report.sections import subjects
from kcproof.report.sections.subjects import exact, linear, names_of, replaced_numbers, violation_blocks

MAX_IMAGES = 100


def subject_section(subject: Json) -> Section:
    blocks: list[Block] = []
    for letter in "AB":
        side = subject[letter]
        if side["kind"] == "program":
            blocks += Prose(f"{letter} is this program."), *subjects.subject_section(side).blocks
            continue
        names, listed = _names(side, ()), side["generators"]
        rows = [
            (f"{kind} {k}", flat) for kind in ("point", "ray") for k, flat in enumerate(listed[f"{kind}s"], 1)
        ]
        blocks += Prose(f"{letter} is a list of points."), NamedValues({"coordinates": joined(names, str)})
        blocks += table(
            f"The list {letter}", ("generator", "coordinates"), "ll", rows, _generator_row(len(names)), 12
        )
    return Section("The formulations", blocks)


def _generator_row(dimension: int) -> Callable[[tuple[str, list[object]]], Sequence[str]]:
    def row(entry: tuple[str, list[object]]) -> tuple[str, str]:
        return entry[0], f"({joined(decode_point(entry[1], dimension), lambda value: number(value, 24))})"

    return row


def _names(side: Json, defined: Sequence[Json]) -> list[str]:
    """Of a program's variables, with those that are defined from it; or of a list's coordinates."""
    if side["kind"] == "program":
        return names_of([*side["variables"], *defined])
    return names_of([{"name": name} for name in side["names"]])


def _affine(flat: Sequence[Any], constant: str, names: Sequence[str]) -> str:
    return linear(decode_vector(flat), names, rational(constant))


def section(document: Json, claim: Json, record: Comparison) -> Section:
    subject, defined = document["subject"], claim.get("defined", ())
    names = {"A": _names(subject["A"], defined), "B": _names(subject["B"], ())}
    facts = {"compared": "the integer solutions" if claim["integer"] else "the relaxations"}
    facts |= {
        f"kept in {letter}": joined([names[letter][j] for j in claim["kept"][letter]], str) for letter in "AB"
    }
    blocks: list[Block] = [NamedValues(facts)]
    blocks += table(
        "The substitution that defines kept variables",
        ("variable", "from those of A"),
        "ll",
        list(zip(names["A"][len(names["A"]) - len(defined) :], defined)),
        lambda pair: (pair[0], _affine(pair[1]["row"], pair[1]["constant"], names["A"])),
        MAX_IMAGES,
    )
    for key, inner, outer in (("forward", "A", "B"), ("backward", "B", "A")):
        if (found := getattr(record, key)) is None:
            blocks.append(Prose(f"Nothing is claimed on whether {inner} lies inside {outer}."))
        elif isinstance(found, Outside):
            blocks += _outside(found, inner, outer, [names[inner][j] for j in claim["kept"][inner]])
        else:
            both_programs = subject["A"]["kind"] == subject["B"]["kind"] == "program"
            blocks += _inside(claim[key], inner, outer, names if both_programs else None)
    blocks += replaced_numbers(claim)
    return Section("The comparison", blocks)


def _inside(direction: Json, inner: str, outer: str, names: dict[str, list[str]] | None) -> list[Block]:
    start = f"{inner} lies inside {outer}"
    if "lifts" in direction:
        return [Prose(f"{start}: each of its {counted(len(direction['lifts']), 'generator')} has a lift.")]
    trees = [part["tree"] for part in direction["parts"]] if "parts" in direction else [direction["tree"]]
    if not all(any("leaf" in step for step in tree) for tree in trees):
        return [Prose(f"{start}, but only because it is empty.")]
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
    if names is None or not leaf["map"]:
        return [Prose(words)]
    caption = (
        f"The map from {inner} to {outer}, in which a private variable that is not listed or eliminated is 0"
    )
    header = (f"variable of {outer}", f"from those of {inner}")

    def row(entry: list[Any]) -> tuple[str, str]:
        return names[outer][entry[0]], _affine(entry[1], entry[2], names[inner])

    return [Prose(words), *table(caption, header, "ll", leaf["map"], row, MAX_IMAGES)]


def _outside(found: Outside, inner: str, outer: str, names: Sequence[str]) -> list[Block]:
    blocks: list[Block] = [
        Prose(f"{inner} does not lie inside {outer}: it has this point, and {outer} does not.")
    ]
    nonzeros = [(names[k], number(value)) for k, value in sorted(found.point.items())]
    caption = f"The point of {inner}: its kept nonzeros"
    blocks += table(caption, ("variable", "value"), "lr", nonzeros, list) or [
        Prose("Its kept variables are all 0.")
    ]
    if found.goal is None or not found.goal.cost:
        return blocks
    point, cost, least = exact(found.point), exact(found.goal.cost), rational(found.goal.least)
    sign = -1 if max(cost.values()) < 0 else 1  # x + y ≤ 3 reads better
    facts = {
        "minimise" if sign > 0 else "maximise": linear({k: sign * a for k, a in cost.items()}, names),
        f"{inner} reaches": number(sign * sum((a * point.get(k, ZERO) for k, a in cost.items()), ZERO)),
        f"{outer} is at {'least' if sign > 0 else 'most'}": number(sign * least),
    }
    caption = f"A point of {inner}, and an inequality that holds on {outer} and that the point violates."
    _, picture = violation_blocks(names, point, (cost, least), outer, caption, figure=f"only-in-{inner}")
    return [*blocks, NamedValues(facts), picture]
