"""Models with known facets."""

import random
from itertools import combinations

from kcproof import Constraint, LinearProgram, Variable


def binaries(count, letter="x"):
    return [Variable(f"{letter}{j + 1}", 0, 1, True) for j in range(count)]


def knapsack(weights=(11, 6, 6, 5, 5, 4, 1), capacity=19):
    return LinearProgram(
        binaries(len(weights)), [Constraint("weight", dict(enumerate(weights)), None, capacity)]
    )


def lifted_cover(count, seed):
    """A random knapsack, and a minimal cover inequality lifted in sequence, which is a facet (Padberg)."""
    rng = random.Random(seed)
    weights = [rng.randint(10, 100) for _ in range(count)]
    capacity, cover = sum(weights) // 4, []
    for j in rng.sample(range(count), count):
        if sum(weights[i] for i in cover) <= capacity:
            cover.append(j)
    for j in sorted(cover, key=weights.__getitem__):
        if sum(weights[i] for i in cover) - weights[j] > capacity:
            cover.remove(j)
    most, best, terms = len(cover) - 1, [0] * (capacity + 1), []
    for j in [*cover, *(j for j in range(count) if j not in cover)]:
        value = 1 if j in cover else most - best[capacity - weights[j]]
        terms.append(f"{value} x{j + 1}")
        for room in range(capacity, weights[j] - 1, -1):
            best[room] = max(best[room], best[room - weights[j]] + value)
    return knapsack(weights, capacity), f"{' + '.join(terms)} <= {most}"


def odd_wheel(rim):
    """Stable sets of a hub and an odd cycle, and the lifted odd hole inequality, which is a facet."""
    edges = [(j, (j + 1) % rim) for j in range(rim)] + [(j, rim) for j in range(rim)]
    program = LinearProgram(binaries(rim + 1), [Constraint("", {u: 1, v: 1}, None, 1) for u, v in edges])
    return program, f"{' + '.join(f'x{j + 1}' for j in range(rim))} + {rim // 2} x{rim + 1} <= {rim // 2}"


def tours(n):
    """Tours of n cities, which have dimension n(n−3)/2, and a comb with three teeth, which is a facet."""
    edges = {edge: k for k, edge in enumerate(combinations(range(n), 2))}
    rows = [Constraint("", {k: 1 for edge, k in edges.items() if v in edge}, 2, 2) for v in range(n)]
    for size in range(3, n // 2 + 1):
        for inside in combinations(range(n), size):
            rows.append(Constraint("", {edges[edge]: 1 for edge in combinations(inside, 2)}, None, size - 1))
    program = LinearProgram([Variable(f"x_{u}_{v}", 0, 1, True) for u, v in edges], rows)
    return program, "x_0_1 + x_0_2 + x_1_2 + x_0_3 + x_1_4 + x_2_5 <= 4"


def linear_orders(n):
    """Linear orderings of n ≥ 6 items, and the 3-fence inequality: a facet, of dimension n(n−1)/2."""
    arcs = {(u, v): k for k, (u, v) in enumerate((u, v) for u in range(n) for v in range(n) if u != v)}
    rows = [Constraint("", {arcs[u, v]: 1, arcs[v, u]: 1}, 1, 1) for u, v in combinations(range(n), 2)]
    for u, v, w in combinations(range(n), 3):
        rows.append(Constraint("", {arcs[u, v]: 1, arcs[v, w]: 1, arcs[w, u]: 1}, 1, 2))
    fence = [f"x_{u}_{v + 3}" if u == v else f"x_{v + 3}_{u}" for u in range(3) for v in range(3)]
    program = LinearProgram([Variable(f"x_{u}_{v}", 0, 1, True) for u, v in arcs], rows)
    return program, f"{' + '.join(fence)} <= 7"
