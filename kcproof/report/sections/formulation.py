"""The claim that a derived LP is a formulation of an instance."""

from collections import Counter

from kcproof.certificate.document import Json
from kcproof.checker.wording.common import counted
from kcproof.model.words import joined
from kcproof.report.blocks import Block, Commands, NamedValues, Prose, Section, number, table

_RULES = {
    "hull": "The rows send weight of 1 down a formula for the feasible sets, which gives their convex hull.",
    "uniform": "The plain relaxation only asks for a whole number of items, so it is the convex hull.",
    "zones": (
        "The rows convexify disjunctions that every solution meets. Each case of one asks for a weight T of "
        "the large items and β of the small ones. The checker verified that the disjunctions leave out no "
        "solution, and that one of them gives each weakened cover inequality."
    ),
    "listed": "The rows are the cover inequalities, listed by the checker from their definition.",
}


def derived_blocks(claim: Json, file: str) -> list[Block]:
    """The size of a derived LP, its walks, and how to tie it to a `file`."""
    size, walks = claim["size"], claim["walks"]
    rules = Counter(walk["rule"] for walk in walks)
    nodes = sum(len(layer) for walk in walks for layer in walk.get("layers", ()))
    facts = {
        "ε": number(claim["eps"]),
        "variables": f"{int(size['variables']):,}",
        "inequalities, bounds included": f"{int(size['inequalities']):,}",
        "equations": f"{int(size['equations']):,}",
        "distinct walks": joined(sorted(rules), lambda rule: counted(rules[rule], rule)),
        "nodes of their flows": f"{nodes:,}",
    }
    words = (
        "The certificate does not hold the rows. The checker derived them by fixed rules, and the statement "
        "gives their digest. This confirms that a file has exactly those rows:"
    )
    return [NamedValues(facts), Prose(words), Commands([f"kcproof check CERTIFICATE --against {file}"])]


def section(document: Json, claim: Json, record: object) -> Section:
    derivation = claim["derivation"]
    disjunctions = [(zone["U"], one) for zone in derivation.get("zones", ()) for one in zone["disjunctions"]]

    def row(entry: tuple[str, Json]) -> list[str]:
        least, one = entry
        cases = joined(one["cases"], lambda case: f"({number(case[0], 12)}, {number(case[1], 12)})", 4)
        walk = claim["walks"][one["walk"]]["rule"] if "walk" in one else "none"
        return [number(least, 20), number(one["R"], 20), cases, walk]

    caption = "The disjunctions, in units that make the sizes whole"
    listed = table(caption, ("U from", "R from", "cases (T, β)", "walk"), "rrll", disjunctions, row)
    blocks = [Prose(_RULES[derivation["rule"]]), *derived_blocks(claim, "FORMULATION.lp"), *listed]
    return Section("The derived formulation", blocks)
