"""The claim that a derived LP is a formulation of an instance."""

from collections import Counter
from fractions import Fraction

from kcproof.certificate.document import Json
from kcproof.checker.claims.formulation import Formulated
from kcproof.checker.rules.derivation import Hull, Listed, Uniform, Zones
from kcproof.checker.rules.disjunction import Disjunction
from kcproof.checker.rules.extension import Size
from kcproof.checker.wording.common import counted
from kcproof.model.words import joined
from kcproof.report.blocks import Block, Commands, NamedValues, Prose, Section, number, table
from kcproof.report.sections import parts

_RULES = {
    Hull: "The rows send weight of 1 down a formula for the feasible sets, which gives their convex hull.",
    Uniform: "The plain relaxation only asks for a whole number of items, so it is the convex hull.",
    Zones: (
        "The rows convexify disjunctions that every solution meets. Each case of one asks for a weight T of "
        "the large items and β of the small ones. The checker verified that the disjunctions leave out no "
        "solution, and that one of them gives each weakened cover inequality."
    ),
    Listed: "The rows are the cover inequalities, listed by the checker from their definition.",
}


def derived_blocks(alpha: Fraction, size: Size, walks: list[Json], file: str) -> list[Block]:
    """The size of a derived LP, its walks, and how to tie it to a `file`."""
    rules = Counter(walk["rule"] for walk in walks)
    nodes = sum(len(layer) for walk in walks for layer in walk.get("layers", ()))
    facts = {
        "ε": parts.eps_text(alpha),
        "variables": f"{size.variables:,}",
        "inequalities, bounds included": f"{size.inequalities:,}",
        "equations": f"{size.equations:,}",
        "distinct walks": joined(sorted(rules), lambda rule: counted(rules[rule], rule)),
        "nodes of their flows": f"{nodes:,}",
    }
    words = (
        "The certificate does not hold the rows. The checker derived them by fixed rules, and the statement "
        "gives their digest. This confirms that a file has exactly those rows:"
    )
    return [NamedValues(facts), Prose(words), Commands([f"kcproof check CERTIFICATE --against {file}"])]


def section(record: Formulated, claim: Json) -> Section:
    derivation = record.derivation
    disjunctions = [
        (zone.least, entry["R"], disjunction)
        for k, zone in enumerate(derivation.zones if isinstance(derivation, Zones) else ())
        for disjunction, entry in zip(zone.disjunctions, claim["derivation"]["zones"][k]["disjunctions"])
    ]

    def row(line: tuple[int, str, Disjunction]) -> list[str]:
        residual, remainder, one = line
        cases = joined(one.cases, lambda case: f"({number(case.threshold, 12)}, {number(case.beta, 12)})", 4)
        walk = "none" if one.walk is None else type(one.walk).__name__.lower()
        return [number(residual, 20), number(remainder, 20), cases, walk]

    caption = "The disjunctions, in units that make the sizes whole"
    listed = table(caption, ("U from", "R from", "cases (T, β)", "walk"), "rrll", disjunctions, row)
    derived = derived_blocks(record.alpha, record.extension.size, claim["walks"], "FORMULATION.lp")
    return Section("The derived formulation", [Prose(_RULES[type(derivation)]), *derived, *listed])
