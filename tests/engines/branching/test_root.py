"""The work at the root: cuts that close a gap, and restarts on the variables that are left."""

import random
from dataclasses import replace
from itertools import accumulate

import numpy as np
import pytest
from flint import fmpq

from kcproof.claims.mip import solve_mip
from kcproof.engines.branching import proving, root, search
from kcproof.engines.branching.region import LeafMultipliers, Region
from kcproof.engines.branching.sketch import Scale, Sketch
from kcproof.engines.branching.vectors import Vectors, best_of_each
from kcproof.engines.lp.witness import lower_bound
from kcproof.model.linear import Constraint, LinearProgram, Variable
from tests.campaigns.integer_programs import mode


@pytest.fixture
def restarts(monkeypatch):
    """The number of variables of each smaller program."""
    sizes, build = [], root.Restart

    def counted(*arguments):
        restart = build(*arguments)
        sizes.append(len(restart.program.variables))
        return restart

    monkeypatch.setattr(root, "Restart", counted)
    return sizes


def exact_fill(seed, n):
    """A knapsack that must be filled exactly, and its least cost by dynamic programming."""
    rng = random.Random(seed)
    weights = [rng.randrange(20, 60) for _ in range(n)]
    costs = [10 * weight + rng.randrange(-100, 100) for weight in weights]
    size, least = sum(weights) // 5, {0: 0}
    for weight, cost in zip(weights, costs):
        for load, value in list(least.items()):
            if load + weight <= size:
                least[load + weight] = min(least.get(load + weight, value + cost), value + cost)
    variables = [Variable(f"x{j}", 0, 1, True) for j in range(n)]
    row = Constraint("fill", {j: fmpq(weight, 7) for j, weight in enumerate(weights)}, *[fmpq(size, 7)] * 2)
    return LinearProgram(variables, [row], dict(enumerate(costs))), least[size]


@pytest.mark.parametrize("seed", range(2))
def test_a_restart_keeps_the_optimum(seed, restarts):
    program, least = exact_fill(seed, 120)
    with mode("cuts"):
        result = solve_mip(program)
    assert (result.verdict, result.objective) == ("proved", least)
    assert restarts and restarts[0] < 60


def test_a_better_point_is_found_after_a_restart(restarts, monkeypatch):
    program, least = exact_fill(0, 120)
    packed = {j: 1 for j, x in enumerate(solve_mip(program).point) if x}
    fewer = Constraint("fewer", packed, None, len(packed) - 2)
    other = solve_mip(replace(program, constraints=[*program.constraints, fewer]))
    assert other.objective > least
    monkeypatch.setattr(proving.Prover, "proposal", lambda *arguments: other.point)
    restarts.clear()
    with mode("cuts"):
        assert solve_mip(program).objective == least
    assert restarts


def test_a_search_that_is_stopped_after_a_restart_proves_its_bound(restarts):
    def interrupt(bound, best, nodes):
        if restarts and not stopped:
            stopped.append(bound)
            raise KeyboardInterrupt

    (program, least), stopped = exact_fill(0, 120), []
    with mode("cuts"):
        result = solve_mip(program, on_bounds=interrupt)
    assert result.status == "stopped" and result.certificate is not None
    assert result.relaxation <= result.bound == stopped[0] < least


def test_variables_that_rest_at_a_node_keep_the_optimum(monkeypatch):
    rested, build = [], search.FixingBranch.__init__
    monkeypatch.setattr(search.FixingBranch, "__init__", lambda *given: rested.append(build(*given)))
    program, least = exact_fill(1, 40)
    with mode("short tasks"):
        result = solve_mip(program)
    assert (result.verdict, result.objective) == ("proved", least) and rested


def test_cuts_close_most_of_the_gap_of_lot_sizing():
    rng, periods = random.Random(0), 24
    demands = [rng.randrange(50, 300) for _ in range(periods)]
    variables = [
        Variable(f"{kind}{t}", 0, 1 if kind == "y" else None, kind == "y")
        for t in range(periods)
        for kind in "xsy"
    ]
    rows, cost = [], {}
    for t, demand in enumerate(demands):
        x, s, y = range(3 * t, 3 * t + 3)
        rows.append(Constraint("flow", {x: 1, s: -1} | ({s - 3: 1} if t else {}), demand, demand))
        rows.append(Constraint("setup", {x: 1, y: -sum(demands)}, None, 0))
        cost |= {s: 1, y: 400}
    least = [0]  # by Wagner and Whitin's recursion
    for end in range(1, periods + 1):
        stock = [sum(accumulate(reversed(demands[start + 1 : end]))) for start in range(end)]
        least.append(min(least[start] + 400 + stock[start] for start in range(end)))
    result = solve_mip(LinearProgram(variables, rows, cost))
    assert result.objective == least[-1] > 2 * result.relaxation and result.nodes < 50


def test_a_row_that_outgrows_the_scale_keeps_its_multiplier():
    program = LinearProgram(
        [Variable("x", 0, 10), Variable("y", 0, 10)], [Constraint("sum", {0: 1, 1: 1}, 3)]
    )
    region, scale = Region(program), Scale.of(Region(program), {0: fmpq(1), 1: fmpq(1)})
    region.form.cost = dict.fromkeys((0, 1), int(scale.factor))
    large = 10 ** (scale.digits + 3)
    row = region.implied({0: large, 1: large}, 3 * large, LeafMultipliers({0: large}))
    sketch = Sketch(region, scale, [row])
    sketch.solve()
    assert (
        lower_bound(region.form, sketch.rounded(sketch.solution().row_dual), region.form.cost)
        == 3 * scale.factor
    )


@pytest.mark.parametrize("density", [0, 0.01, 0.5])
def test_sparse_vectors_add_like_dense_ones(density):
    def sparse(dense):
        return Vectors(*dense.shape, *np.nonzero(dense), dense[np.nonzero(dense)])

    rng = np.random.default_rng(0)
    first, second = (rng.integers(-2, 3, (30, 40)) * (rng.random((30, 40)) < density) * 1.0 for _ in range(2))
    owners, picks, factors = (
        rng.integers(30, size=50),
        rng.integers(30, size=50),
        rng.integers(1, 4, 50) * 1.0,
    )
    found = sparse(first).plus(owners, sparse(second).picked(picks, factors))
    np.add.at(first, owners, second[picks] * factors[:, None])
    wanted = sparse(first)
    assert all(np.array_equal(getattr(found, it), getattr(wanted, it)) for it in ("owners", "keys", "values"))
    assert np.array_equal(found.has(owners, picks), first[owners, picks] != 0)


def test_the_best_of_each_group():
    assert best_of_each(np.array([1, 0, 1, 1]), np.array([2.0, 0, 5, 3]), 2).tolist() == [1, 2, 3]
