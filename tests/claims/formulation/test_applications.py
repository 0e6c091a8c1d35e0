"""The paper's applications: each model against its problem, solved by brute force."""

import runpy
from fractions import Fraction
from itertools import accumulate, compress, permutations, product
from types import SimpleNamespace

import networkx
import pytest

from kcproof import formulate, read_model, solve_lp, solve_mip
from tests.small import fraction
from tests.support import ROOT

APPLICATIONS = SimpleNamespace(**runpy.run_path(str(ROOT / "certificates" / "applications.py")))


def best_schedule():
    def cost(order):
        ends = accumulate(length for length, _ in order)
        return sum(f(end) for (_, f), end in zip(order, ends))

    return min(map(cost, permutations(APPLICATIONS.JOBS.values())))


def subsets(names):
    return (set(compress(names, bits)) for bits in product((0, 1), repeat=len(names)))


def best_cover():
    vertices, edges = APPLICATIONS.VERTICES, APPLICATIONS.EDGES

    def cost(taken):
        unmet = (
            price
            for e, (demand, price) in edges.items()
            if sum(vertices[v][0] for v in taken & set(e)) < demand
        )
        return sum(vertices[v][1] for v in taken) + sum(unmet)

    return min(map(cost, subsets(vertices)))


def best_network():
    links = APPLICATIONS.LINKS

    def serves(built):
        graph = networkx.empty_graph("abcde")
        graph.add_edges_from((*link, {"capacity": links[link][0]}) for link in built)
        return all(networkx.maximum_flow_value(graph, *pair) >= d for pair, d in APPLICATIONS.DEMANDS.items())

    return min(sum(links[link][1] for link in built) for built in subsets(links) if serves(built))


@pytest.mark.parametrize(
    ("name", "best"), [("scheduling", best_schedule), ("vertex_cover", best_cover), ("network", best_network)]
)
def test_the_model_has_the_optimum_of_its_problem_and_strengthening_keeps_it(name, best):
    path = ROOT / "certificates" / "models" / f"{name}.lp"
    assert read_model(path).program == APPLICATIONS.examples()[name]
    plain, stronger = solve_mip(path), solve_mip(formulate(path))
    assert plain.relaxation < stronger.relaxation <= stronger.objective == plain.objective == best()


@pytest.mark.parametrize("demand", [2, 10**3, 10**30])
@pytest.mark.parametrize("plan", [None, "bits"])
def test_the_plain_gap_has_no_bound_and_the_strengthened_one_has(demand, plan):
    model = APPLICATIONS.two_links(demand)
    assert fraction(solve_lp(model).objective) == Fraction(1, demand)
    assert solve_lp(formulate(model, plan=plan)).objective == 1
