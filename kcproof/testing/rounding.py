"""Testing a rounding: each point of the basic relaxation must be cut off, or rounded within 2 + ε."""

import random
from collections.abc import Callable, Iterable
from itertools import compress
from operator import mul
from typing import Any

from flint import fmpq

from kcproof.claims.audit.covers import as_inequality
from kcproof.covers.solve.instances import starting_program
from kcproof.engines.lp.engine import Solver
from kcproof.engines.lp.outcomes import Optimal
from kcproof.model.instances import Facility, Instance, Knapsack, weakening
from kcproof.model.linear import Constraint, Point, dot
from kcproof.model.numbers import ZERO, exact_text
from kcproof.model.slack import Bits, CoverRow, FlowRow, item_set
from kcproof.testing import recipes
from kcproof.testing.failures import Broken, Malformed, item_list, shown, spell, vector

POINTS = 40


def check_rounding(answer: Callable[[Point], object], instance: Instance, eps: fmpq) -> set[str]:
    """Try `answer` on the optima that its own cuts lead to, then on `POINTS` points near the thresholds.

    An infeasible set must be an A with a weakened cover inequality that x violates. A feasible set must
    cost at most 2 + ε times as much as x. The points depend on the instance and ε alone.
    """
    solver, branches = Solver(starting_program(instance)), set[str]()

    def judge(x: Point) -> Constraint | None:
        entry = f"{'x' if isinstance(instance, Knapsack) else '(x, y)'} = {vector(x)}"
        chosen = _chosen(answer(x), instance.n, entry)
        if sum(compress(instance.sizes, chosen)) < instance.demand:
            branches.add("cut")
            return _violated(instance, eps, x, chosen, entry)
        cost, fractional = _costs(instance, x, chosen)
        if cost > (most := (2 + eps) * fractional):
            reason = (
                f"the set {item_list(chosen)} costs {exact_text(cost)}, above "
                f"(2+ε)·cost(x) = {exact_text(most)}"
            )
            raise Broken(reason, entry, most, cost)
        branches.add("rounded up" if cost > fractional else "rounded at no loss")
        return None

    while isinstance(optimum := solver.solve(), Optimal) and (cut := judge(optimum.point)):
        solver.add_constraint(cut)
    # Half the points keep their shape when the numbers change, so that a failure survives shrinking.
    sources = random.Random(instance.n), random.Random(spell(instance, eps))
    for x in dict.fromkeys(
        recipes.relaxed_point(sources[k % 2].randint, instance, eps) for k in range(POINTS)
    ):
        judge(x)
    return branches


def _violated(instance: Instance, eps: fmpq, x: Point, a: Bits, entry: str) -> Constraint:
    """The inequality of the set A whose left side is least at x, which must violate it."""
    row: CoverRow | FlowRow = CoverRow(instance, weakening(eps), a)
    if isinstance(instance, Facility):
        terms = zip(a, row.capped, x, x[instance.n :])
        f2 = (not inside and instance.demand * share < capped * y for inside, capped, share, y in terms)
        row = FlowRow(instance, row.alpha, a, tuple(map(int, f2)))
    cover = as_inequality(row)
    if (left := dot(cover.coefficients, x)) >= (right := cover.bound):
        met = f"{exact_text(left)} ≥ {exact_text(right)}"
        reason = f"the set {item_list(a)} is infeasible, yet x meets its cover inequality: {met}"
        raise Broken(reason, entry, right, left)
    return cover.as_constraint()


def _chosen(given: object, n: int, entry: str) -> Bits:
    items: list[Any] = list(given) if isinstance(given, Iterable) else [given]
    if not isinstance(given, Iterable) or any(
        type(item) is bool or not hasattr(item, "__index__") or not 1 <= item <= n for item in items
    ):
        raise Malformed(f"the answer {shown(given)} is not a set of items, numbered 1 to {n}", entry)
    return item_set(n, items)


def _costs(instance: Instance, x: Point, chosen: Bits) -> tuple[fmpq, fmpq]:
    """The costs of `chosen` and of x. Chosen facilities serve cheapest first."""
    if isinstance(instance, Knapsack):
        assert instance.costs
        return sum(compress(instance.costs, chosen), ZERO), sum(map(mul, instance.costs, x), ZERO)
    opening, unit = instance.opening_costs, instance.unit_costs
    assert opening and unit
    cost, rest = sum(compress(opening, chosen), ZERO), instance.demand
    for price, size in sorted(compress(zip(unit, instance.sizes), chosen)):
        cost, rest = cost + price * min(size, rest), rest - min(size, rest)
    serving = instance.demand * sum(map(mul, unit, x), ZERO)
    return cost, serving + sum(map(mul, opening, x[instance.n :]), ZERO)
