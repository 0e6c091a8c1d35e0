"""The walk rule and the disjunction rule, each against its definition on every small case."""

from fractions import Fraction
from itertools import combinations, compress, product

import pytest

from kcproof.checker.reading import Node, Rejected
from kcproof.checker.rules.disjunction import read_zones
from kcproof.checker.rules.walk import read_walks
from kcproof.checker.subjects.facility import read_either
from tests.checker.derivations import disjunction, flow, walk, zones
from tests.checker.samples import facility, knapsack
from tests.support import changed


def refusal(*walks):
    """Why the walks are rejected; None if they are not."""
    try:
        read_walks(Node(list(walks)))
    except Rejected as error:
        return str(error)
    return None


def subsets(values):
    return [list(some) for k in range(len(values) + 1) for some in combinations(values, k)]


def reaches_the_sink(weights, layers, residual, taken):
    for weight, nodes, take in zip(weights, layers, taken):
        node = min((node for node in nodes if node >= residual), default=None)
        if node is None:
            return False
        residual = node - weight * take
        if residual <= 0:
            return True
    return False


@pytest.mark.parametrize("weights", [(2, 3), (1, 1, 2), (2, 1, 1)])
def test_a_diagram_passes_exactly_if_it_computes_its_threshold(weights):
    choices = [subsets(range(1, sum(weights[k:]) + 1)) for k in range(len(weights))]
    choices[0] = [nodes for nodes in choices[0] if len(nodes) < 2]
    passed = 0
    for layers, t in product(product(*choices), range(1, sum(weights) + 1)):
        tops = [max(nodes, default=0) for nodes in (*layers, [])]
        arcs = all(top - weight <= below for top, weight, below in zip(tops, weights, tops[1:]))
        computes = all(
            reaches_the_sink(weights, layers, t, x) == (sum(compress(weights, x)) >= t)
            for x in product((0, 1), repeat=len(weights))
        )
        assert (refusal(flow(weights, [t], layers)) is None) == (arcs and computes), (layers, t)
        passed += arcs and computes
    assert passed > 5


def test_a_count_passes_exactly_if_the_number_of_items_decides():
    for weights in product(range(1, 5), repeat=2):
        for t in range(1, sum(weights) + 1):
            decides = (min(weights) >= t) or (max(weights) < t <= 2 * min(weights))
            assert (refusal(walk("count", weights, [t])) is None) == decides, (weights, t)
    assert "does not decide" in refusal(walk("count", (2, 3), [2, 3]))


def split(weights, t, q, values):
    """The parts for the `values` of v, and then the split."""
    high, low = [w // q for w in weights], [w % q for w in weights]
    walks, gate = [], []
    for v in values:
        parts = [flow(part, [least]) for part, least in ((high, v), (low, t - q * v)) if least > 0]
        gate.append(list(range(len(walks), len(walks) + len(parts))))
        walks += parts
    return [*walks, walk("split", weights, [t], q=str(q), parts=[gate])]


@pytest.mark.parametrize("weights", [(3, 5), (2, 5, 8), (4, 8)])
def test_a_split_needs_every_alternative_that_can_matter(weights):
    for q, t in product((2, 3, max(weights)), range(1, sum(weights) + 1)):
        high, low = sum(w // q for w in weights), sum(w % q for w in weights)
        values = [v for v in range(high + 1) if t - q * v <= low and q * (v - 1) < t]
        assert refusal(*split(weights, t, q, values)) is None
        for wrong in (values[1:], values[:-1], values + values[-1:]):
            assert "v runs from" in refusal(*split(weights, t, q, wrong))


SPLIT = split((3, 5), 5, 2, [2, 3])


@pytest.mark.parametrize(
    ("walks", "place", "value", "reason"),
    [
        ([flow((2, 3), [3])], "0.rule", "tree", "expected one of"),
        ([flow((2, 3), [3])], "0.q", "2", "unknown field"),
        ([walk("count", (2, 2), [3])], "0.layers", [], "unknown field"),
        (SPLIT, "3.layers", [], "unknown field"),
        ([flow((2, 3), [3])], "0.items", [1, 0], "must rise from 0"),
        ([flow((2, 3), [3])], "0.items", [0, 0], "must rise from 0"),
        ([flow((2, 3), [3])], "0.items", [-1, 0], "must rise from 0"),
        ([flow((2, 3), [3])], "0.items", [0, True], "a JSON integer"),
        ([flow((2, 3), [3])], "0.weights", ["3"], "expected 2 entries"),
        ([flow((2, 3), [3])], "0.weights", ["0", "3"], "must be positive"),
        ([flow((2, 3), [3])], "0.weights", ["-1", "9"], "must be positive"),
        ([flow((2, 3), [3])], "0.thresholds", [], "no threshold"),
        ([flow((2, 3), [3])], "0.thresholds", ["3", "0"], "above 0"),
        ([flow((2, 3), [3])], "0.thresholds", ["6"], "at most the total"),
        ([flow((2, 3), [3])], "0.thresholds", ["3", "5"], "weight 5 has no path from 5"),
        ([flow((2, 3), [3])], "0.order", [0, 0], "each item once"),
        ([flow((2, 3), [3])], "0.order", [0], "each item once"),
        ([flow((2, 3), [3])], "0.order", [0, 2], "each item once"),
        ([flow((2, 3), [3])], "0.layers", [["3"]], "expected 2 entries"),
        ([flow((2, 3), [3])], "0.layers.1", ["3", "1"], "and rise"),
        ([flow((2, 3), [3])], "0.layers.1", ["3", "3"], "and rise"),
        ([flow((2, 3), [3])], "0.layers.1", ["0", "3"], "must be positive"),
        ([flow((2, 3), [3])], "0.layers.1", ["1", "4"], "layers[1]: taking the item at the last node"),
        (SPLIT, "3.q", "1", "above 1"),
        (SPLIT, "3.q", "6", "at most the greatest weight"),
        (SPLIT, "3.parts", [], "expected 1 entries"),
        (SPLIT, "3.parts.0.0", [0], "expected 2 entries"),
        (SPLIT, "3.parts.0.0", [1, 0], "other weights"),
        (SPLIT, "3.parts.0.0", [2, 1], "other thresholds"),
        (SPLIT, "3.parts.0.1", [0], "other thresholds"),
        (SPLIT, "3.parts.0.1", [3], "from 0 to 2"),
    ],
)
def test_a_malformed_walk(walks, place, value, reason):
    assert refusal(*walks) is None
    assert reason in refusal(*changed(walks, place, value))


def test_a_walk_with_a_part_of_smaller_or_greater_numbers_is_not_that_part():
    for weights in ((1, 1), (2, 2)):
        assert "other weights" in refusal(*SPLIT[:2], flow((*weights, 1), [3]), SPLIT[3])


def test_splits_nest_only_so_deep():
    walks = [walk("count", [1], [1])]
    walks += [walk("split", [2 << k], [1], q="2", parts=[[[k]]]) for k in range(41)]
    assert refusal(*walks[:41]) is None
    assert "at most 40 deep" in refusal(*walks)
    assert "at most 40 deep" in refusal(flow([1], [1]), *walks[1:])
    assert refusal(flow([1], [1]), *walks[1:41]) is None


ALPHA = Fraction(3, 4)


def sizes_of(subject):
    return list(map(int, subject.get("sizes") or subject["capacities"]))


def forms(subject, least):
    """The large form, the small form, and the greatest U of a zone."""
    sizes, demand = sizes_of(subject), int(subject["demand"])
    if subject["kind"] == "facility":
        small, most = [min(size, least) for size in sizes], int(least / ALPHA)
    else:
        small = [size * (size < least) for size in sizes]
        most = min((size for size in sizes if size >= least), default=demand)
    return [size - part for size, part in zip(sizes, small)], small, min(most, demand)


def zone_refusal(subject, *listed):
    """`listed` has each zone's least U, then the first R and the cases of each of its disjunctions."""
    walks, entries = [], []
    for least, *disjunctions in listed:
        entries.append([least])
        for first, *cases in disjunctions:
            large = forms(subject, least)[0]
            thresholds = [t for t, _ in cases if 0 < t <= sum(large)]
            entries[-1].append(disjunction(first, *cases, walk=len(walks) if thresholds else None))
            walks += [flow(large, thresholds)] if thresholds else []
    try:
        read_zones(Node(zones(*entries)["zones"]), read_either(Node(subject)), ALPHA, read_walks(Node(walks)))
    except Rejected as error:
        return str(error)
    return None


def remainders(form, demand):
    return {demand - sum(compress(form, a)) for a in product((0, 1), repeat=len(form))}


def full_zone(subject, least):
    """A disjunction for every single R."""
    large, small, _ = forms(subject, least)
    demand, listed = int(subject["demand"]), []
    for r in sorted(
        r for r in remainders(large, demand) if least <= r <= forms(subject, least)[2] + sum(small)
    ):
        cases = [(demand - r + 1, 0)] if demand - r < sum(large) else []
        listed.append((r, *cases, (0, r)))
    return (least, *listed)


@pytest.mark.parametrize(
    "subject", [knapsack([1, 0, 3, 5], 7), knapsack([2, 9], 6), facility([3, 7], 7), facility([1, 4, 8], 5)]
)
def test_the_zones_must_take_every_residual_demand_below_the_greatest_size(subject):
    sizes, demand = sizes_of(subject), int(subject["demand"])
    residuals = {u for u in remainders(sizes, demand) if 0 < u < max(sizes)}
    for starts in subsets(range(1, min(demand, max(sizes), 7) + 1)):
        ends = [forms(subject, least)[2] for least in starts]
        rising = all(end < least for end, least in zip(ends, starts[1:]))
        taken = all(any(least <= u <= end for least, end in zip(starts, ends)) for u in residuals)
        found = zone_refusal(subject, *(full_zone(subject, least) for least in starts))
        assert (found is None) == (rising and taken), (starts, found)
    for least in (0, demand + 1):
        assert "zones must rise" in zone_refusal(subject, (least,))


def with_zone(subject, least, *disjunctions):
    """The refusal of one zone among others that are right."""
    before, start = [], 1
    while forms(subject, start)[2] < least:
        before.append(full_zone(subject, start))
        start = forms(subject, start)[2] + 1
    after, start = [], forms(subject, least)[2] + 1
    while start <= int(subject["demand"]):
        after.append(full_zone(subject, start))
        start = forms(subject, start)[2] + 1
    return zone_refusal(subject, *before, (least, *disjunctions), *after)


def holds(subject, least, cases):
    """Whether every weight of the large form that a solution may have comes to a case that it meets."""
    large, small, _ = forms(subject, least)
    demand = int(subject["demand"])
    for weight in range(max(0, demand - sum(small)), sum(large) + 1):
        beta = next((beta for t, beta in cases if weight >= t), None)
        if beta is None or beta > max(0, demand - weight):
            return False
    return True


def gives(subject, least, cases, first, last):
    """Whether each case gives the inequalities of every R from `first` to `last` that a set has."""
    demand = int(subject["demand"])
    values = [r for r in remainders(forms(subject, least)[0], demand) if first <= r <= last]
    return all(r > demand - t or r - beta <= (1 - ALPHA) * least for r in values for t, beta in cases)


@pytest.mark.parametrize(("subject", "least"), [(knapsack([3, 3, 4, 5], 10), 4), (knapsack([1, 2, 2], 3), 2)])
def test_a_disjunction_passes_exactly_if_it_holds_and_gives_its_inequalities(subject, least):
    large, small, most = forms(subject, least)
    demand, passed = int(subject["demand"]), 0
    for t, u, beta in product(range(1, sum(large) + 1), range(5), range(sum(small) + 1)):
        cases = [(t, 0), (u, beta)]
        if u < t and t > demand - sum(small):
            right = holds(subject, least, cases) and gives(subject, least, cases, least, most + sum(small))
            assert (with_zone(subject, least, (least, *cases)) is None) == right, cases
            passed += right
    assert passed


def test_the_disjunctions_of_a_cap_must_take_every_remainder():
    subject, least, passed = facility([5, 6, 7], 11), 4, 0
    for firsts in subsets(range(5, 12)):
        listed = [[(12 - r, 0), (0, r)] if r > 5 else [(0, r)] for r in firsts]
        lasts = [r - 1 for r in firsts[1:]] + [11]
        right = firsts[:1] == [5] and all(
            map(lambda *band: gives(subject, least, *band), listed, firsts, lasts)
        )
        found = with_zone(subject, least, *((r, *cases) for r, cases in zip(firsts, listed)))
        assert (found is None) == right, (firsts, found)
        passed += right
    assert passed > 5


ITEMS, DEPOTS = knapsack([1, 2, 2], 3), facility([5, 6, 7], 11)


@pytest.mark.parametrize(
    ("subject", "least", "listed", "reason"),
    [
        (ITEMS, 2, [(2, (2, 0))], None),
        (ITEMS, 2, [(3, (2, 0))], None),
        (ITEMS, 2, [(2, (2, 0)), (4, (2, 0))], None),
        (ITEMS, 2, [(2, (2, 0)), (5, (2, 0))], "outside the zone"),
        (ITEMS, 2, [(1, (2, 0))], "outside the zone"),
        (ITEMS, 2, [(4, (2, 0))], "with R = 3"),
        (ITEMS, 2, [], "with R = 3"),
        (ITEMS, 2, [(2,)], "none of the cases"),
        (ITEMS, 2, [(2, (3, 0))], "none of the cases"),
        (ITEMS, 2, [(2, (4, 0), (2, 0))], None),
        (ITEMS, 2, [(2, (5, 0), (2, 0))], "thresholds must fall"),
        (ITEMS, 2, [(2, (2, 0), (2, 0))], "thresholds must fall"),
        (ITEMS, 2, [(2, (2, 0), (-1, 0))], "thresholds must fall"),
        (ITEMS, 2, [(2, (2, -1))], "β is negative"),
        (ITEMS, 2, [(2, (2, 1))], "more than a solution has"),
        (ITEMS, 2, [(2, (3, 0), (2, 1))], None),
        (ITEMS, 2, [(2, (3, 0), (2, 2))], "more than a solution has"),
        (DEPOTS, 4, [(5, (1, 5))], "share items"),
        (DEPOTS, 4, [(5, (1, 0))], "none of the cases"),
        (DEPOTS, 4, [(5, (0, 5))], "with R = 7"),
        (DEPOTS, 4, [(12, (0, 5))], "with R = 5"),
        (DEPOTS, 4, [(13, (0, 5))], "outside the zone"),
        (knapsack([1, 2, 9], 10), 2, [(2, (9, 0))], None),
        (knapsack([1, 2, 9], 10), 2, [(4, (9, 0))], None),
        (knapsack([1, 2, 9], 10), 2, [(5, (9, 0))], "outside the zone"),
    ],
)
def test_one_disjunction(subject, least, listed, reason):
    found = with_zone(subject, least, *listed)
    assert found is None if reason is None else reason in found
