"""The oracle of expand.py for facility location: expand a flow table to F and V, and multiply.

The columns are all canonical solutions, and some others, since the table's claim covers those too.
"""

from fractions import Fraction
from itertools import combinations, product

from tests.campaigns.expand import Product, formula_maker, game, number, require, scaled_instance


def canonical_flows(sizes, demand):
    """The vertices of {z : Σz = D, 0 ≤ z ≤ s}: every coordinate but one is at a bound."""
    flows = set()
    for corner in product(*((0, size) for size in sizes)):
        for j, size in enumerate(sizes):
            if 0 <= (rest := demand - sum(corner) + corner[j]) <= size:
                flows.add((*corner[:j], rest, *corner[j + 1 :]))
    return sorted(flows)


def with_openings(flows):
    return [(z, y) for z in flows for y in product(*((1,) if amount else (0, 1) for amount in z))]


def tuples(sizes, demand):
    """U for each (A, F1, F2), written as a word in A, 1 and 2."""
    words = map("".join, product("A12", repeat=len(sizes)))
    residuals = {word: demand - sum(s for s, part in zip(sizes, word) if part == "A") for word in words}
    return {word: residual for word, residual in residuals.items() if residual > 0}


def flow_slack(sizes, demand, alpha, word, z, y):
    residual = demand - sum(s for s, part in zip(sizes, word) if part == "A")
    shares = ({"A": 0, "1": min(s, residual) * y[i], "2": z[i]}[word[i]] for i, s in enumerate(sizes))
    return sum(shares) - alpha * residual


def headers(table):
    """(least U, greatest U, W, least R, width, T, β) for each header, in order."""
    for zone in table["zones"]:
        for run in zone["runs"]:
            first, width, t, beta = (number(run[name]) for name in ("R", "width", "T", "beta"))
            for shift in (j * width for j in range(int(number(run["count"])))):
                yield *map(number, (*zone["U"], zone["W"])), first + shift, width, t - shift, beta + shift


def expand(document):
    (claim,) = document["claims"]
    sizes, demand = scaled_instance(document["subject"], "capacities")
    alpha, formula = 2 / (2 + number(claim["eps"])), formula_maker(claim)
    residual, flows = tuples(sizes, demand), canonical_flows(sizes, demand)
    between = [tuple(Fraction(p + 2 * q, 3) for p, q in zip(*pair)) for pair in combinations(flows[::2], 2)]
    columns = list(dict.fromkeys(with_openings(flows + between)))
    waiting, result = list(residual), Product()
    for low, high, cap, first, width, t, beta in headers(claim["table"]):
        require(cap.denominator == t.denominator == 1, "W and T must be integers")
        overhang = [max(0, size - int(cap)) for size in sizes]
        remainder = {k: demand - sum(w for w, part in zip(overhang, k) if part == "A") for k in waiting}
        rows = [k for k in waiting if low <= residual[k] <= high and 0 <= remainder[k] - first < width]
        waiting = [k for k in waiting if k not in rows]
        circuit = formula(dict(enumerate(overhang)), int(t))
        add_header(
            result, sizes, alpha, (int(cap), t, beta), circuit, {k: residual[k] for k in rows}, columns
        )

    def slack(word, c):
        return flow_slack(sizes, demand, alpha, word, *columns[c])

    result.compare(claim, residual, range(len(columns)), slack)


def add_header(result, sizes, alpha, header, circuit, rows, columns):
    """The leaves under one header. `rows` gives U for each tuple that sends it."""
    (cap, t, beta), everyone, every = header, range(len(sizes)), range(len(columns))
    base = [min(size, cap) for size in sizes]
    z, y = zip(*columns)
    m = [[min(amount, cap) for amount in flow] for flow in z]
    heavy = [[amount > cap for amount in flow] for flow in z]
    for i in everyone:
        result.leaf({k: k[i] == "1" for k in rows}, {c: base[i] * y[c][i] - m[c][i] for c in every})
        if sizes[i] > cap:
            f = {k: (k[i] == "1") * (min(sizes[i], rows[k]) - cap) for k in rows}
            result.leaf(f, {c: y[c][i] for c in every})
            result.leaf({k: k[i] == "2" for k in rows}, {c: z[c][i] - m[c][i] for c in every})
    yes = [c for c in every if sum(sizes[i] - cap for i in everyone if heavy[c][i]) >= t]
    no = [c for c in every if c not in yes]
    ends = game(circuit, list(rows), yes, lambda k: [part == "A" for part in k], heavy.__getitem__)
    for found, left, right, depth in ends:
        result.depth = max(result.depth, depth)
        for i in set(everyone) - {found}:
            result.leaf({k: k[i] != "A" for k in left}, {c: m[c][i] for c in right})
        result.leaf({k: cap - alpha * rows[k] for k in left}, dict.fromkeys(right, 1))
    for i in everyone:
        result.leaf({k: k[i] == "A" for k in rows}, {c: base[i] - m[c][i] for c in no})
    result.leaf(dict.fromkeys(rows, 1), {c: sum(m[c]) - beta for c in no})
    inside = {k: sum(base[i] for i in everyone if k[i] == "A") for k in rows}
    result.leaf({k: beta - inside[k] - alpha * rows[k] for k in rows}, dict.fromkeys(no, 1))
