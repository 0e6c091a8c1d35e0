"""Algorithm 1 on an instance: independent equations, a bound by their duals, and a solution within 2 + ε."""

from dataclasses import dataclass
from fractions import Fraction

from ..context import Context
from ..digests import Digest
from ..reading import Node, show
from ..rules.equations import Cut, Equations, Independent
from ..subjects.facility import Facility
from ..subjects.knapsack import Knapsack
from ..subjects.program import Program, Row
from ..vectors import ONE, ZERO, dense, dot, nonzeros, read_vector
from .factorization import Factorization


@dataclass(frozen=True)
class Approximation:
    """The record of a run: bound ≤ optimum ≤ cost ≤ (2/alpha)·bound, with the bound from `equations`."""

    instance: Knapsack
    equations: Independent
    alpha: Fraction
    bound: Fraction
    cost: Fraction
    about: tuple[Digest, ...]


def verify(claim: Node, instance: Knapsack, context: Context) -> Approximation:
    claim.only("kind", "start", "cuts", "pivots", "duals", "bound", "history", "run", "solution", "cost")
    certified = context.latest(Factorization)
    if certified is None or certified.alpha is None:
        claim.reject("no factorization of S^ε comes before this claim")
    program = starting_program(instance, claim["start"])
    cuts = []
    for node in claim["cuts"].items():
        label = instance.row_label(node)
        cuts.append(Cut(certified.f, label, *instance.inequality(label, certified.alpha)))
    equations = Equations(program, cuts)
    independent = equations.read_independent(claim, certified.rank, context)
    bound = equations.read_bound(claim)

    x = read_vector(claim["solution"], instance.dimension)
    feasible = instance.is_solution(dense(x, instance.dimension))
    claim["solution"].require(feasible, "this is no feasible solution of the instance")
    cost = dot(program.objective, x)
    claim["cost"].equals(cost)
    if certified.alpha * cost > 2 * bound:
        claim["cost"].reject(f"{show(cost)} is more than (2+ε)·{show(bound)}")
    return Approximation(instance, independent, certified.alpha, bound, cost, certified.about)


def starting_program(instance: Knapsack, start: Node) -> Program:
    """The LP from which Algorithm 1 starts. Every solution meets its inequalities by definition."""
    only_signs = start.choice("relaxation", "nonnegativity") == "nonnegativity"
    if instance.costs is None:
        start.reject("the instance has no costs")
    instance.spend_on_items(32)
    objective = nonzeros(instance.costs)
    if only_signs:
        return Program([Row("", {j: ONE}, ZERO, None) for j in range(instance.dimension)], [], objective)
    n = instance.n
    if not isinstance(instance, Facility):
        items = [Row("", {i: ONE}, ZERO, ONE) for i in range(n)]
        return Program(items, [Row("demand", nonzeros(instance.sizes), instance.demand, None)], objective)
    shares = [Row("", {i: ONE}, ZERO, None) for i in range(n)]
    opened = [Row("", {n + i: ONE}, ZERO, ONE) for i in range(n)]
    rows = [Row("demand", dict.fromkeys(range(n), ONE), ONE, ONE)]
    for i, size in enumerate(instance.sizes):
        rows.append(Row("capacity", {i: -instance.demand, n + i: size}, ZERO, None))
    return Program(shares + opened, rows, objective)
