"""The theorem of a `factorization` claim at the `schema` level."""

from kcproof.certificate.sealing import Json
from kcproof.coq import terms
from kcproof.coq.packing import Data, fraction, integer
from kcproof.coq.theorems import NotInCoq, Rule, Translation
from kcproof.model.numbers import rational, shorten

BANDED = Rule("banded_sound", "banded_table", ("DecodeTables",))
PAPER = Rule("paper_sound", "paper_table", ("DecodeTables",))
FLOW = Rule("flow_sound", "flow_table", ("DecodeTables", "FlowTable"))


def factorization(subject: Json, claim: Json, into: Translation) -> None:
    if claim["level"] != "schema":
        raise NotInCoq("Coq checks the `schema` level only; certify with --level schema")
    table = claim["table"]
    witness: Data
    if subject["kind"] == "facility":
        rule, predicate, rows = FLOW, "facility_factorizes", "flow cover"
        witness = [_zone(zone, [integer(zone["W"]), _runs(zone)]) for zone in table["zones"]]
    elif claim["protocol"] == "banded":
        rule, predicate, rows = BANDED, "knapsack_factorizes", "knapsack cover"
        witness = [_zone(zone, _runs(zone)) for zone in table["zones"]]
    else:
        rule, predicate, rows = PAPER, "knapsack_factorizes", "knapsack cover"
        zones = [_zone(zone, [zone["k"], *map(integer, zone["l"])]) for zone in table["zones"]]
        witness = [fraction(table["delta"]), zones]
    instance = into.define("subject", "instance", terms.instance(subject))
    eps, rank = rational(claim["eps"]), rational(claim["rank"])
    into.prove(
        f"For eps = {shorten(str(eps))}, the slack matrix of the {rows} inequalities has a nonnegative "
        f"factorization with r <= {shorten(str(rank))}.",
        f"{predicate} {instance} {terms.number(eps)} {terms.number(rank)}",
        rule,
        witness,
    )
    into.left_out.append("its bounds on the circuits' depth and on the bits sent")


def _zone(zone: Json, content: Data) -> Data:
    return [*map(integer, zone["U"]), content]


def _runs(zone: Json) -> Data:
    fields = "R", "width", "count", "T", "beta"
    return [[integer(run[name]) for name in fields if name in run] for run in zone["runs"]]
