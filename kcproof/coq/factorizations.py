"""The theorem of a `factorization` claim at the `schema` level."""

from flint import fmpq

from kcproof.certificate.document import Json
from kcproof.coq import terms
from kcproof.coq.packing import Data, fraction, integer
from kcproof.coq.theorems import NotInCoq, Translation, VerifiedRule
from kcproof.model.numbers import rational, shorten

BANDED = VerifiedRule("banded_sound", "banded_table", ("DecodeTables",))
PAPER = VerifiedRule("paper_sound", "paper_table", ("DecodeTables",))
FLOW = VerifiedRule("flow_sound", "flow_table", ("DecodeTables", "FlowTable"))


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
        witness = _paper_table(table, rational(claim["eps"]))
    instance = into.define("subject", "instance", terms.instance(subject))
    eps, rank = rational(claim["eps"]), rational(claim["rank"])
    into.prove(
        f"For eps = {shorten(str(eps))}, the slack matrix of the {rows} inequalities has a nonnegative "
        f"factorization with r <= {shorten(str(rank))}.",
        f"{predicate} {instance} {terms.number(eps)} {terms.count(rank)}",
        rule,
        witness,
    )
    into.left_out.append("its bounds on the circuits' depth and on the bits sent")


def _paper_table(table: Json, eps: fmpq) -> Data:
    """Each zone gets a short number for Ũ = (1+δ)^k, which has thousands of bits and would be slow in Coq.

    The conditions compare Ũ with integers divided by 1, 1 + ℓδ or (1 − 2δ)/α, so with fractions whose
    denominators are at most `order`. The short number is on the same side of each of them.
    """
    delta, zones = rational(table["delta"]), table["zones"]
    most = max((abs(integer(ell)) for zone in zones for ell in zone["l"]), default=0) + 2
    order = int((delta.q + most * abs(delta.p)) * (2 * eps.q + abs(eps.p)))
    rounded = {k: fraction(convergent((1 + delta) ** k, order)) for k in {zone["k"] for zone in zones}}
    return [fraction(delta), [_zone(zone, [rounded[zone["k"]], *map(integer, zone["l"])]) for zone in zones]]


def convergent(value: fmpq, order: int) -> fmpq:
    """A short number that compares as `value` does with every fraction of a denominator up to `order`.

    It is the first convergent of the continued fraction that has a larger denominator, or else `value`.

    >>> convergent(fmpq(314159265, 100000000), 100), convergent(fmpq(22, 7), 100)
    (333/106, 22/7)
    """
    top, bottom = value.p, value.q
    before, latest = (0, 1), (1, 0)
    while bottom and latest[1] <= order:
        quotient = int(top // bottom)
        top, bottom = bottom, top % bottom
        before, latest = latest, (before[0] + quotient * latest[0], before[1] + quotient * latest[1])
    return fmpq(*latest)


def _zone(zone: Json, content: Data) -> Data:
    return [*map(integer, zone["U"]), content]


def _runs(zone: Json) -> Data:
    fields = "R", "width", "count", "T", "beta"
    return [[integer(run[name]) for name in fields if name in run] for run in zone["runs"]]
