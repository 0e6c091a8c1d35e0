"""Tables and gates pass exactly if they meet the format's conditions, tried here one value at a time."""

import random
import re
from fractions import Fraction
from itertools import pairwise, product
from math import ceil

import pytest

from kcproof.checker.claims.factorization import read_factorization
from kcproof.checker.reading import Node
from kcproof.checker.subjects.facility import read as read_facility
from kcproof.checker.subjects.knapsack import read as read_knapsack
from kcproof.covers.certify import certify_instance
from kcproof.covers.protocols.catalogue import build_protocol
from kcproof.covers.protocols.factors import factor_row
from kcproof.model.instances import Facility, Knapsack
from tests.checker.samples import built, bundle, form, knapsack, run, schema, strings, zone
from tests.small import fraction
from tests.support import changed, check

ALPHA = Fraction(4, 5)


def possible(demand, low, high, small, large):
    return range(max(low, demand - large), min(demand, high + small) + 1)


def runs_hold(runs, demand, low, small, remainders):
    taken = set()
    for first, width, count, t, beta in runs:
        if min(set(remainders) - taken, default=first) < first:
            return False
        for shift in range(0, count * width, width):
            if t - shift > demand - small if beta is None else beta + shift > demand - (t - shift) + 1:
                return False
            for r in set(range(first + shift, first + shift + width)) & set(remainders):
                u = max(low, r - small)
                if demand - r >= t - shift or (beta is not None and beta + shift < r - u + ALPHA * u):
                    return False
                taken.add(r)
    return taken == set(remainders)


def random_runs(rng, demand, remainders, always_beta):
    def near(value):
        return value + rng.choice((0,) * 9 + (-1, 1, -3))

    runs, first = [], near(remainders.start)
    while not runs or (first < near(remainders.stop) and len(runs) < 4) or rng.random() < 0.1:
        width = rng.choice((1, 1, 2, 2, 3, 4))
        count = max(1, near(-((first - remainders.stop) // width)) if rng.random() < 0.7 else 1)
        t = near(demand - first + 1)
        runs.append(
            (first, width, count, t, near(demand - t + 1) if always_beta or rng.random() < 0.8 else None)
        )
        first = near(first + width * count)
    return runs


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("kind", ["knapsack", "facility"])
def test_a_banded_table_passes_exactly_if_each_header_meets_its_conditions(kind, seed):
    rng, outcomes = random.Random(seed), set()
    for _ in range(40):
        sizes = [rng.choice((1, 2, 3, 5, 9, 12)) for _ in range(rng.randint(1, 3))]
        demand = rng.randint((sum(sizes) + 1) // 2, sum(sizes))
        low = rng.randint(1, demand)
        high = min([demand, low + rng.choice((0, 1, 2, 5)), *(s for s in sizes if s >= low)])
        cap = rng.choice((low, low, low, low + 1, ceil(ALPHA * high), ceil(ALPHA * high) - 1))
        small = sum(s for s in sizes if s < low) if kind == "knapsack" else sum(min(s, cap) for s in sizes)
        remainders = possible(demand, low, high, small, sum(sizes) - small)
        runs = random_runs(rng, demand, remainders, kind == "facility")
        valid = runs_hold(runs, demand, low, small, remainders)
        zones = [zone(u, u, run(1, 1, demand, demand, 1)) for u in range(1, demand + 1)]
        zones[low - 1 : high] = [zone(low, high, *(run(*fields) for fields in runs))]
        subject = knapsack(sizes, demand)
        if kind == "facility":
            subject = {"kind": "facility", "capacities": strings(sizes), "demand": str(demand)}
            zones = [z | {"W": str(cap) if k == low - 1 else z["U"][0]} for k, z in enumerate(zones)]
            valid &= ALPHA * high <= cap <= low
        result = check(document := bundle(subject, schema(*zones)))
        assert result.accepted == valid, (result, document)
        outcomes.add(valid)
    assert outcomes == {True, False}


def paper_zone_holds(sizes, demand, delta, alpha, node):
    (low, high), (first, last), scale = map(int, node["U"]), map(int, node["l"]), (1 + delta) ** node["k"]
    small = sum(s for s in sizes if s < low)
    remainders = possible(demand, low, high, small, sum(sizes) - small)
    covered = all((1 + first * delta) * scale < r <= (1 + (last + 1) * delta) * scale for r in remainders)
    fits = scale <= low and high < (1 + delta) * scale and (1 - 2 * delta) * scale >= alpha * high
    return covered and fits


def paper_zones(sizes, demand, delta):
    """A zone for each U, with the least range of ℓ."""
    for u in range(1, demand + 1):
        k = next(k for k in range(99) if u < (1 + delta) ** (k + 1))
        small, scale = sum(s for s in sizes if s < u), (1 + delta) ** k
        remainders = possible(demand, u, u, small, sum(sizes) - small)
        ends = (ceil((r - scale) / (delta * scale)) - 1 for r in (remainders[0], remainders[-1]))
        yield zone(u, u, k=k, l=strings(ends))


@pytest.mark.parametrize(("sizes", "demand"), [([1, 2, 9], 11), ([4, 4], 7), ([2, 3, 6], 4)])
def test_a_paper_table_passes_exactly_if_each_zone_meets_its_conditions(sizes, demand):
    delta, alpha = Fraction(1, 9), Fraction(20, 29)
    zones = list(paper_zones(sizes, demand, delta))
    for k, (dk, first, last) in product(
        range(demand), [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, -1), (0, -1, 1)]
    ):
        ends = int(zones[k]["l"][0]) + first, int(zones[k]["l"][1]) + last
        table = [*zones[:k], zones[k] | {"k": zones[k]["k"] + dk, "l": strings(ends)}, *zones[k + 1 :]]
        result = check(bundle(knapsack(sizes, demand), schema(*table, eps="9/10", delta=str(delta))))
        assert result.accepted == all(paper_zone_holds(sizes, demand, delta, alpha, z) for z in table)
        assert result.accepted or (dk, first, last) != (0, 0, 0)


ONE_ITEM = built(certify_instance(Knapsack([1, 0, 0], 1), level="gates"))


@pytest.mark.parametrize(("p", "q"), [(1, 1), (4, 1), (3, 2)])
def test_a_gate_passes_exactly_if_its_values_leave_out_no_sum_that_matters(p, q):
    """W = p·x3 + q·Q with Q = x1 + 3·x2, whose sums are 0, 1, 3 and 4."""
    lead = [(1, [0, 3]), (2, [3]), (3, [3]), (4, [3])]
    below = [form({1: 1}), form({2: 3}), form({1: 1, 2: 3}, 0, 1, 1, gates=lead), form({3: p})]
    outcomes = set()
    for t, chosen in product(range(1, p + 4 * q + 1), product((0, 1), repeat=5)):
        values = [v for v in range(5) if chosen[v]]
        if len(values) in (2, 3) and (t + sum(values)) % 2:
            continue
        inputs = list(product((0, 1, 3, 4), (0, p)))
        right = all(any(x >= v and y >= t - q * v for v in values) == (y + q * x >= t) for x, y in inputs)
        low, high = max(0, ceil(Fraction(t - p, q))), ceil(Fraction(t, q))
        gaps = pairwise([low - 1, *values, 5])
        valid = all(a < b and not (a < high and any(a < x < b for x in (0, 1, 3, 4))) for a, b in gaps)
        forms = [*below, form({1: q, 2: 3 * q, 3: p}, 3, q, 2, gates=[(t, values)])]
        assert check(changed(ONE_ITEM, "claims.0.forms", forms)).accepted == valid
        assert right or not valid
        outcomes.add(valid)
    assert outcomes == {True, False}


HALVES = Knapsack(["1/2", "5/2", 3, "11/2"], 7)
CASES = {
    "banded bits": (HALVES, "1/2", "banded", "gates", "bits"),
    "banded items": (Knapsack([1, 1, 6, 6, 7], 14), "9/10", "banded", "gates", "items"),
    "banded schema": (Knapsack([3, 21, 9, 16], 30), "9/10", "banded", "schema", None),
    "banded explicit": (Knapsack([3, 5, 7], 9), "1/2", "banded", "explicit", None),
    "paper gates": (Knapsack([1, 2, 3], 4), "9/10", "paper", "gates", "items"),
    "paper schema": (HALVES, "9/10", "paper", "schema", None),
    "flow gates": (Facility(["1/2", "7/2", 6], 7), "9/10", "banded", "gates", "bits"),
    "flow schema": (Facility([9, 14, 6], 20), "9/10", "banded", "schema", None),
}


def case(instance, eps, protocol, level, plan):
    """The certificate, the labels of the rows, and the builder's own columns of F."""
    document = built(certify_instance(instance, eps, protocol=protocol, level=level, plan=plan))
    options = {} if level == "explicit" else {"plan": plan or "bits"}
    made = build_protocol(instance, eps, protocol=protocol, **options)
    rows = {row.label: dict(factor_row(made, row)) for row in made.matrix.rows()}
    names = [leaf["name"] for leaf in document["claims"][0].get("leaves", ())] or set().union(*rows.values())
    return (
        document,
        list(rows),
        {k: [fraction(row.get(k, 0)) for row in rows.values()] for k in sorted(names)},
    )


CASES = {name: case(*fields) for name, fields in CASES.items()}


def recomputed(document):
    reader = read_knapsack if "sizes" in document["subject"] else read_facility
    return read_factorization(Node(document["claims"][0]), reader(Node(document["subject"]))).f


@pytest.mark.parametrize("name", CASES)
def test_each_named_column_is_the_builders(name):
    document, rows, columns = CASES[name]
    f = recomputed(document)
    for leaf in list(columns)[:: 1 + len(columns) // 120]:
        assert f.column(leaf, rows) == columns[leaf]


@pytest.mark.parametrize("name", CASES)
def test_a_name_that_is_no_leaf_has_no_entry(name):
    document, rows, columns = CASES[name]
    f = recomputed(document)
    for leaf in random.Random(0).sample(list(columns), min(20, len(columns))):
        header, path = leaf.partition("/")[0], "".join(re.findall("kw([01]*)", leaf))
        paths = {path + "0", path + "1", path[:-1], path[1:], path[:-1] + "0", path[:-1] + "1", ""}
        names = {f"{header}/yes/kw{other}/spare" for other in paths} | {
            f"{leaf}0",
            f"{header}/yes/kw{path}/other",
        }
        names |= {re.sub(r"\d+$", str(i), leaf) for i in range(6)}
        for other in names - set(columns):
            assert not any(f.column(other, rows)), other


@pytest.mark.parametrize("name", CASES)
def test_the_walk_finds_every_column_and_no_other(name):
    document, rows, columns = CASES[name]
    found = {tuple(column) for column in recomputed(document).columns(rows) if any(column)}
    assert found == {tuple(column) for column in columns.values() if any(column)}


@pytest.mark.parametrize("name", [name for name in CASES if name.endswith(("gates", "bits", "items"))])
def test_the_figures_at_gates_are_stated_as_exact(name):
    document, claim = CASES[name][0], CASES[name][0]["claims"][0]
    (finding,) = check(document).findings
    headers = int(re.search(r"headers: (\d+)", finding.statement)[1])
    assert finding.statement.endswith(
        f"r = {claim['rank']} (headers: {headers}; circuit depth = {claim['depth']}; bits ≤ {claim['bits']})."
    )
    assert "each gate verified" in finding.rests_on[1]
