"""Certificates written out from the format's definition, so that no builder has a say in them."""

import json
from fractions import Fraction

from tests.support import check


def bundle(subject, *claims, version=1):
    return {"format": "kcproof-certificate", "version": version, "subject": subject, "claims": list(claims)}


def strings(values):
    return [str(value) for value in values]


def vector(*values):
    return [entry for j, value in enumerate(values) if Fraction(value) for entry in (j, str(value))]


def knapsack(sizes, demand, costs=None):
    subject = {"kind": "knapsack", "sizes": strings(sizes), "demand": str(demand)}
    return subject | ({} if costs is None else {"costs": strings(costs)})


def facility(capacities, demand, **fields):
    return {"kind": "facility", "capacities": strings(capacities), "demand": str(demand)} | fields


def sides(lower, upper):
    return {name: str(side) for name, side in (("lower", lower), ("upper", upper)) if side is not None}


def program(bounds, rows=(), objective=(), *, sense="min", constant=0, integer=False):
    """`bounds` has (lower, upper) for each variable, and `rows` has (coefficients, lower, upper)."""
    return {
        "kind": "program",
        "name": "",
        "sense": sense,
        "objective": vector(*objective),
        "constant": str(constant),
        "variables": [{"name": f"x{j + 1}", "integer": integer} | sides(*b) for j, b in enumerate(bounds)],
        "constraints": [
            {"name": f"c{i + 1}", "row": vector(*a)} | sides(*b) for i, (a, *b) in enumerate(rows)
        ],
    }


def leaves(f, v):
    """The leaves of F and V, where `f` lists the columns of F and `v` the rows of V."""

    def groups(values):
        return {str(x): [k for k, y in enumerate(values) if y == x] for x in values if x}

    return [{"name": f"leaf{k}", "F": groups(a), "V": groups(b)} for k, (a, b) in enumerate(zip(f, v))]


def run(first, width, count, threshold, beta=None):
    fields = {"R": first, "width": width, "count": count, "T": threshold, "beta": beta}
    return {name: str(value) for name, value in fields.items() if value is not None}


def zone(low, high, *runs, **fields):
    return {"U": strings((low, high)), **({"runs": list(runs)} if "l" not in fields else {}), **fields}


def schema(*zones, eps="1/2", **table):
    """A `schema` claim whose stated bounds are loose enough for any small table."""
    figures = {"rank": str(10**30), "depth": "999", "bits": "9999"}
    protocol = "paper" if "delta" in table else "banded"
    claim = {"kind": "factorization", "level": "schema", "protocol": protocol, "eps": eps, "plan": "bits"}
    return claim | figures | {"table": {"zones": list(zones), **table}}


def form(weights, *split, gates=()):
    node = {"items": list(weights), "weights": strings(weights.values())}
    listed = [[str(t), strings(values)] for t, values in gates]
    return node | ({"P": split[0], "q": str(split[1]), "Q": split[2], "gates": listed} if split else {})


def built(result):
    """The document of what a builder returned."""
    return json.loads(result.certificate.data)


def statements(document, verdict="proved"):
    """What the checker says of `document`, which it must accept."""
    result = check(document)
    assert result.accepted and result.verdict == verdict, result
    return [finding.statement for finding in result.findings]
