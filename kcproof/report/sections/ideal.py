"""How a formulation is shown to be ideal, or its fractional vertex."""

from collections.abc import Sequence
from typing import Any

from kcproof.certificate.document import Json
from kcproof.checker.claims.ideal import Fractional, Ideal
from kcproof.model.words import joined
from kcproof.report.blocks import Block, NamedValues, Prose, Section, linear, number, table
from kcproof.report.sections import parts


def section(record: Ideal, claim: Json) -> Section:
    names = parts.names_of(record.model.program.variables)
    if record.method is None:
        assert record.fractional
        blocks = _fractional(record.fractional, names)
    elif record.method == "empty":
        blocks = [Prose("These multipliers leave the relaxation no point, and so no vertex.")]
        blocks += parts.multiplier_table("The multipliers", claim["multipliers"], record.model.program)
    else:
        blocks = method_blocks(record.method, claim, names)
    title = "The counterexample" if record.fractional else "Why it is ideal"
    return Section(title, blocks + parts.departures(record.model))


def method_blocks(method: str, claim: Json, names: Sequence[str]) -> list[Block]:
    """Why a relaxation that has a point is the hull of its integer points."""
    blocks = {"network": _network, "blocks": _blocks}.get(method, _listing)(claim["proof"], names)
    if claim.get("section"):
        forms = joined(claim["section"], lambda form: f"{linear(parts.vector(form), names)} = 0", 4)
        blocks.append(
            Prose("The relaxation has lines. The proof is of a section across them, which meets every face.")
        )
        blocks.append(NamedValues({"the section": forms}))
    return blocks


def _blocks(proof: Json, names: Sequence[str]) -> list[Block]:
    words = (
        "A continuous variable that only lies between two bounds, which never cross, is set aside. The rest "
        "falls into blocks. Each is ideal, and shares at most one 0/1 variable with the blocks before it."
    )

    def row(block: Json) -> tuple[str, str]:
        method = block.get("method", "it has no integer variable")
        return joined(block["variables"], names.__getitem__), method

    aside = NamedValues({"set aside": joined(proof["aside"], lambda pair: names[pair[0]])})
    return [Prose(words), aside, *table("The blocks", ("variables", "proof"), "ll", proof["blocks"], row, 12)]


def _fractional(found: Fractional, names: Sequence[str]) -> list[Block]:
    return [
        Prose(
            "The bounds and constraints that are tight at this point of the relaxation determine the value "
            "below. It is fractional, though every point that meets the integer marks makes it an integer."
        ),
        NamedValues({"fractional value": f"{linear(found.form, names)} = {number(found.value)}"}),
        *parts.vector_table("The point", found.point, names),
    ]


def _network(proof: Json, names: Sequence[str]) -> list[Block]:
    paths = "column" if proof["arcs"] == "rows" else "row"
    facts = {
        "sides that the rest implies": f"{len(proof['implied']):,}",
        "variables that an equation defines": joined(proof["defined"], lambda pair: names[pair[1]]),
        "arcs of the tree": f"{len(proof['tree']):,}, which stand for {proof['arcs']}",
    }
    words = (
        "Once implied sides are set aside and defined variables are substituted, all sides are integers, and "
        f"each {paths} of the matrix is a path in one directed tree. Such a matrix is totally unimodular."
    )
    return [Prose(words), NamedValues(facts)]


def _listing(proof: Json, names: Sequence[str]) -> list[Block]:
    if "order" in proof:
        return [Prose("The checker derived all vertices from the rows, and each meets the integer marks.")]
    words = "The checker confirmed that this list is complete, and each point in it meets the integer marks."
    blocks: list[Block] = [Prose(words)]
    if "permutations" in proof:
        symmetric = "It is complete up to permutations of the variables that keep the rows and the marks."
        blocks += [
            Prose(symmetric),
            NamedValues({"generating permutations": f"{len(proof['permutations']):,}"}),
        ]
    listed = [(kind, flat) for kind in ("point", "ray") for flat in proof["generators"][f"{kind}s"]]

    def row(entry: tuple[str, Sequence[Any]]) -> tuple[str, str]:
        return entry[0], parts.nonzeros(parts.vector(entry[1]), names)

    return blocks + table("The list", ("generator", "nonzeros"), "ll", listed, row, 12)
