"""Algorithm 1 and its rounding, on a knapsack or a facility location instance."""

from dataclasses import dataclass

from flint import fmpq

from kcproof.covers.solve.algorithm import MAX_CUTS, AlgorithmRun, Cut, cut_of, run_algorithm
from kcproof.covers.solve.columns import Factor
from kcproof.covers.solve.rounding import Combination, cheapest_set, dominated_combination, round_flow
from kcproof.covers.solve.separation import Separator
from kcproof.engines.lp.outcomes import Optimal
from kcproof.model.errors import InputError, UndecidedError
from kcproof.model.flags import Phrase
from kcproof.model.instances import Instance, Knapsack
from kcproof.model.linear import Constraint, LinearProgram, Point, Variable
from kcproof.model.numbers import ONE, ZERO
from kcproof.model.slack import item_set

STARTS = ("relaxation", "nonnegativity")


def starting_program(instance: Instance, start: str = "relaxation") -> LinearProgram:
    """The instance's own LP relaxation, or x ≥ 0 alone as in the paper."""
    if start not in STARTS:
        raise InputError(f"there is no start {start!r}; choose {' or '.join(STARTS)}")
    items, demand = range(instance.n), instance.demand
    if isinstance(instance, Knapsack):
        if instance.costs is None:
            raise InputError(
                "the instance has no costs, so there is nothing to minimise; give each item a cost"
            )
        objective = {i: cost for i, cost in enumerate(instance.costs) if cost}
        if start == "nonnegativity":
            return LinearProgram(tuple(Variable(f"x{i + 1}") for i in items), (), objective)
        cover = Constraint("demand", {i: size for i, size in enumerate(instance.sizes) if size}, demand)
        return LinearProgram(
            tuple(Variable(f"x{i + 1}", ZERO, ONE, True) for i in items), (cover,), objective
        )
    if instance.opening_costs is None or instance.unit_costs is None:
        raise InputError("the instance has no opening or unit costs, so there is nothing to minimise")
    if start == "nonnegativity":
        raise InputError(Phrase("only a knapsack can start from x ≥ 0 alone; leave out {--start}"))
    shares = (Variable(f"x{i + 1}") for i in items)
    opens = (Variable(f"y{i + 1}", ZERO, ONE, True) for i in items)
    capacities = (
        Constraint(f"capacity{i + 1}", {i: -demand} | ({instance.n + i: size} if size else {}), ZERO)
        for i, size in enumerate(instance.sizes)
    )
    costs = (*(demand * cost for cost in instance.unit_costs), *instance.opening_costs)
    return LinearProgram(
        (*shares, *opens),
        (Constraint("demand", dict.fromkeys(items, ONE), ONE, ONE), *capacities),
        {j: cost for j, cost in enumerate(costs) if cost},
    )


@dataclass(frozen=True)
class Rounded:
    """A finished run, and a `solution` on the same variables. Only a knapsack has a `combination`."""

    run: AlgorithmRun
    solution: Point
    combination: Combination | None


def solve_and_round(
    instance: Instance,
    alpha: fmpq,
    program: LinearProgram,
    factor: Factor,
    violated: Separator,
    max_cuts: int = MAX_CUTS,
) -> Rounded:
    """Run Algorithm 1 from `program` and round its last point. Raises UndecidedError past a budget."""

    def separate(x: Point) -> Cut | None:
        return cut_of(row) if (row := violated(x)) else None

    run = run_algorithm(program, factor, separate, max_cuts=max_cuts)
    if run.unfinished:
        raise UndecidedError(f"Algorithm 1 did not finish: {run.unfinished}")
    assert isinstance(run.outcome, Optimal)  # every solution of the instance extends to one of LP(I)
    if not isinstance(instance, Knapsack):
        return Rounded(run, round_flow(instance, alpha, run.outcome.point), None)
    combination = dominated_combination(instance, alpha, run.outcome.point)
    chosen = item_set(instance.n, cheapest_set(instance, combination))
    return Rounded(run, tuple(ONE if bit else ZERO for bit in chosen), combination)
