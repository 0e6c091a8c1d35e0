"""Models that are known to be ideal, or not."""

import random
from collections import defaultdict

from kcproof import Constraint, LinearProgram, Variable


def matching(edges):
    rows = defaultdict(dict)
    for k, edge in enumerate(edges):
        for node in edge:
            rows[node][k] = 1
    variables = [Variable(f"e{u}_{v}", 0, 1, True) for u, v in edges]
    return LinearProgram(variables, [Constraint(f"n{node}", row, None, 1) for node, row in rows.items()])


def bipartite_edges(side, degree, seed=0):
    rng = random.Random(seed)
    return [(u, side + v) for u in range(side) for v in sorted(rng.sample(range(side), degree))]


def flow(nodes, degree, seed=0):
    """Capacitated flow with integer supplies, and a continuous variable that is its cost."""
    rng = random.Random(seed)
    arcs = [(u, v) for u in range(nodes) for v in rng.sample(range(nodes), degree) if u != v]
    rows, supply, variables = [{} for _ in range(nodes)], [0] * nodes, []
    for k, (u, v) in enumerate(arcs):
        variables.append(Variable(f"f{u}_{v}", 0, capacity := rng.randint(1, 9), True))
        amount = rng.randint(0, capacity)
        for node, sign in ((u, 1), (v, -1)):
            rows[node][k] = sign
            supply[node] += sign * amount
    cost = {k: f"{rng.randint(1, 99)}/10" for k in range(len(arcs))} | {len(arcs): -1}
    balances = [Constraint(f"n{v}", rows[v], supply[v], supply[v]) for v in range(nodes)]
    return LinearProgram([*variables, Variable("cost")], [*balances, Constraint("total", cost, 0, 0)])


def shifts(periods, length):
    """Covering periods with shifts: an interval matrix."""
    variables = [Variable(f"s{t}", 0, None, True) for t in range(periods)]
    rows = [
        Constraint(f"p{t}", dict.fromkeys(range(max(0, t - length + 1), t + 1), 1), 1 + t % 3)
        for t in range(periods)
    ]
    return LinearProgram(variables, rows)


def unit_commitment(periods, up, down):
    """The turn-on and turn-off inequalities of Rajan and Takriti."""
    on, start, stop = (range(k * periods, (k + 1) * periods) for k in range(3))
    variables = [Variable(f"{name}{t}", 0, 1, True) for name in "uvw" for t in range(periods)]
    rows = []
    for t in range(periods):
        rows.append(
            Constraint("", {on[t]: 1, start[t]: -1, stop[t]: 1} | ({on[t - 1]: -1} if t else {}), 0, 0)
        )
        rows.append(
            Constraint("", dict.fromkeys(start[max(0, t - up + 1) : t + 1], 1) | {on[t]: -1}, None, 0)
        )
        rows.append(
            Constraint("", dict.fromkeys(stop[max(0, t - down + 1) : t + 1], 1) | {on[t]: 1}, None, 1)
        )
    return LinearProgram(variables, rows)


def lot_sizing(periods):
    """The facility location formulation, which is sharp, but from five periods on not ideal."""
    variables, rows = [Variable(f"y{t}", 0, 1, True) for t in range(periods)], []
    for t in range(periods):
        shares = range(len(variables), len(variables) + t + 1)
        variables += [Variable(f"w{s}_{t}") for s in range(t + 1)]
        rows += [Constraint("", {w: 1, s: -1}, None, 0) for s, w in enumerate(shares)]
        rows.append(Constraint("", dict.fromkeys(shares, 1), 1, 1))
    return LinearProgram(variables, rows)


def boxes(count):
    """A product of triangles 0 ≤ y ≤ 3x/2 with x binary: ideal, no network, and 3^count vertices."""
    variables = [v for k in range(count) for v in (Variable(f"x{k}", 0, 1, True), Variable(f"y{k}"))]
    return LinearProgram(
        variables, [Constraint("", {2 * k: -3, 2 * k + 1: 2}, None, 0) for k in range(count)]
    )
