"""An inclusion, proved for one part of the outer program after the other.

A part has some of the outer rows and disjunctions. Once every inner point is known to have a counterpart
in it, the inner program gets the part's new variables, with those rows, if a later part uses one of them.
That loses no inner point. `docs/proofs/logic.md` has the argument.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace

from ..budget import spend
from ..reading import Node
from ..subjects.program import Disjunction, Program, Row
from .projection import Projection


def each_part(
    node: Node, inner: Projection, outer: Projection
) -> Iterator[tuple[Node, Projection, Projection]]:
    """For each part a tree, with the inner and the outer side of the inclusion that it has to prove.

    If all of those hold, then `inner` lies inside `outer`.
    """
    region, whole = inner.program, outer.program
    partner = _read_partners(node["partners"], inner, outer)
    missing = {
        "variables": set(range(len(whole.variables))),
        "constraints": set(range(len(whole.constraints))),
        "disjunctions": set(range(len(whole.disjunctions))),
    }
    entries = node["parts"].items()
    listed = [[item.index(len(whole.variables)) for item in entry["variables"].items()] for entry in entries]
    uses = Counter(j for own in listed for j in own)
    for entry, own in zip(entries, listed):
        entry.only(*missing, "tree")
        entry["variables"].require(len(own) == len(set(own)), "a variable is listed twice")
        rows = [item.index(len(whole.constraints)) for item in entry["constraints"].items()]
        logic = [item.index(len(whole.disjunctions)) for item in entry["disjunctions"].items()]
        for left, covered in zip(missing.values(), (own, rows, logic)):
            left.difference_update(covered)
        chosen = Program(
            [_unmarked_if_whole(whole.variables[j], region, partner.get(j)) for j in own],
            [whole.constraints[i] for i in rows],
            disjunctions=[whole.disjunctions[d] for d in logic],
        )
        part = _renumbered(entry, chosen, {j: k for k, j in enumerate(own)})
        known = [k for k, j in enumerate(own) if j in partner]
        yield entry["tree"], Projection(region, [partner[own[k]] for k in known]), Projection(part, known)

        new = [j for j in own if j not in partner]
        if any(uses[j] > 1 for j in new):
            partner |= {j: i for i, j in enumerate(new, len(region.variables))}
            added = replace(chosen, variables=[whole.variables[j] for j in new])
            region = _joined(region, _renumbered(entry, added, partner))
    for kind, left in missing.items():
        node["parts"].require(not left, f"one of the outer side's {kind} is in no part")


def _unmarked_if_whole(variable: Row, region: Program, partner: int | None) -> Row:
    """The variable, without its integer mark if its partner is already marked."""
    if partner is None or not region.variables[partner].integer:
        return variable
    spend(32 * variable.scaled.length)
    return replace(variable, integer=False)


def _read_partners(node: Node, inner: Projection, outer: Projection) -> dict[int, int]:
    """The inner variable that stands for each outer one: the kept ones, and those that `node` pairs."""
    pairs = list(zip(outer.kept, inner.kept))
    for entry in node.items():
        j, i = entry.items(2)
        pairs.append((j.index(len(outer.program.variables)), i.index(len(inner.program.variables))))
    partner = dict(pairs)
    node.require(len(set(partner.values())) == len(pairs), "a variable has two partners")
    return partner


def _renumbered(node: Node, program: Program, position: Mapping[int, int]) -> Program:
    """The rows of the program, with variable j at `position[j]`."""

    def moved(row: Row) -> Row:
        spend(32 + 4 * len(row.coefficients) * row.scaled.length)
        node.require(all(j in position for j in row.coefficients), "a row has a variable that is not listed")
        return replace(row, coefficients={position[j]: a for j, a in row.coefficients.items()})

    disjunctions = [
        Disjunction(it.name, list(map(moved, it.rows)), it.alternatives) for it in program.disjunctions
    ]
    return Program(
        list(map(moved, program.variables)), list(map(moved, program.constraints)), disjunctions=disjunctions
    )


def _joined(first: Program, second: Program) -> Program:
    spend((len(first.variables) + len(first.constraints) + len(first.disjunctions)) // 8)
    return Program(
        first.variables + second.variables,
        first.constraints + second.constraints,
        disjunctions=first.disjunctions + second.disjunctions,
    )
