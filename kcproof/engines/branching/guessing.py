"""Finding good integer points without proof. HiGHS picks the integers, and an exact LP gives the rest."""

from collections import deque
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from math import inf
from threading import Event

import highspy
import numpy as np
from flint import fmpq

from kcproof.engines.branching.big_m import big_m_model
from kcproof.engines.branching.cases import DisjunctiveRelaxation
from kcproof.engines.branching.region import Region
from kcproof.engines.lp.elimination import rationals
from kcproof.engines.lp.engine import Solver, solve
from kcproof.engines.lp.form import Entries, absolute, lean
from kcproof.engines.lp.highs import run
from kcproof.engines.lp.outcomes import Infeasible, Optimal
from kcproof.engines.lp.scaling import join, scaled, scaled_bounds, shift_of, split
from kcproof.model.deadline import NEVER, Deadline
from kcproof.model.linear import Constraint, LinearProgram, Point, Sparse, dot, piece_of
from kcproof.model.numbers import ONE, common_denominator, ratio

NODES = 20_000
LOGIC_NODES = 500  # a big-M model is a poor guide, so our own search takes over early
CORE_FROM = 1500  # integer variables
_RELIABLE = 8  # HiGHS's own default for strong branching, which shortens a proof but finds no point
_PATIENCE = 1.0  # seconds between two looks at a running search


@dataclass(frozen=True)
class GuessLimits:
    """Limits on one search by HiGHS: at most `nodes` nodes, and `patience` polls without a better point.

    The variables in `held` are fixed at these values, and a point must cost less than `ceiling`. HiGHS polls
    after each round of cuts and a few times at each node, so the limits do not depend on the clock.
    """

    nodes: int = NODES
    patience: float = inf
    held: Mapping[int, fmpq] = field(default_factory=dict)
    ceiling: fmpq | None = None


@dataclass(frozen=True)
class ReducedCosts:
    """The integer variables with a nonzero reduced cost, largest first, and the `median` reduced cost."""

    dearest: list[int]
    median: fmpq


def prices_at(root: Optimal, region: Region, cost: Sparse) -> ReducedCosts | None:
    """The root's reduced costs; None unless there are many integer variables, and most have a nonzero one."""
    integers = [j for j, integer in enumerate(region.integer) if integer]
    if len(integers) < CORE_FROM or region.program.disjunctions:
        return None
    times = common_denominator(cost.values())
    duals = {i: y * times / region.units[i] for i, y in root.duals.items()}
    reduced, unit = region.form.reduced_costs(duals, {j: lean(value * times) for j, value in cost.items()})
    sizes = {j: absolute(reduced.get(j, 0)) for j in integers}
    integers.sort(key=sizes.__getitem__, reverse=True)
    median = ratio(sizes[integers[len(integers) // 2]], unit * times)
    return (
        ReducedCosts([j for j in integers if sizes[j] and root.point[j].q == 1], median) if median else None
    )


class _StopCallback:
    """The callback that stops HiGHS: when `stop` is set, or after `patience` polls with no better point."""

    def __init__(self) -> None:
        self.stop = Event()
        self.reset(inf)

    def reset(self, patience: float) -> None:
        self.stop.clear()
        self._patience, self._cost, self._idle = patience, inf, 0

    def answer(self, event: highspy.highs.HighsCallbackEvent) -> None:
        cost = event.data_out.mip_primal_bound
        if cost < inf:
            self._idle = 0 if cost + 1e-9 * abs(cost) < self._cost else self._idle + 1
            self._cost = cost
        event.interrupt(self.stop.is_set() or self._idle >= self._patience)


class PointGuesser:
    """Asks HiGHS for cheap integer points of one program, for any cost. Its own objective is ignored."""

    def __init__(self, program: LinearProgram) -> None:
        self._program = program
        self._integers = [j for j, variable in enumerate(program.variables) if variable.integer]
        self._solver: Solver | None = None
        self._cases = DisjunctiveRelaxation(program)
        if program.disjunctions:
            program = big_m_model(program)
        self._width = len(program.variables)
        self._highs = highs = highspy.Highs()
        options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}
        for name, value in options.items():
            highs.setOptionValue(name, value)
        self._polls = _StopCallback()
        news: deque[list[float]] = deque(maxlen=1)  # the last point that HiGHS found
        self._news = news
        highs.cbMipInterrupt.subscribe(self._polls.answer)
        highs.cbMipImprovingSolution.subscribe(lambda event: news.append(list(event.data_out.mip_solution)))
        bounds = [scaled_bounds(v.lower, v.upper, 0) for v in program.variables]
        self._bounds = np.array(bounds).reshape(-1, 2).T
        highs.addVars(self._width, *self._bounds.copy())
        marks = np.array([variable.integer for variable in program.variables], np.uint8)
        highs.changeColsIntegrality(self._width, np.arange(self._width, dtype=np.int32), marks)
        for row in program.constraints:
            mantissas, exponents = split(list(row.coefficients.values()))
            shift = shift_of(exponents)
            columns = np.fromiter(row.coefficients, np.int32, len(mantissas))
            entries = join(mantissas, exponents + shift)
            highs.addRow(*scaled_bounds(row.lower, row.upper, shift), len(columns), columns, entries)

    def best(
        self,
        cost: Entries,
        deadline: Deadline = NEVER,
        nodes: int = NODES,
        meanwhile: Callable[[Point | None], None] | None = None,
        below: fmpq | None = None,
        effort: GuessLimits | None = None,
    ) -> Point | None:
        """An exactly feasible integer point: the cheapest that HiGHS finds within `nodes` nodes.

        None proves nothing: there may be no point, no minimum, or only rounding trouble. In a long search,
        `meanwhile` is called with each better point. HiGHS stops at a point that costs clearly less than
        `below`. If `effort` is given, it replaces `nodes`.
        """
        highs, n = self._highs, self._width
        mantissas, exponents = split(list(cost.values()))
        costs = np.zeros(n)
        shift = shift_of(exponents)
        costs[list(cost)] = join(mantissas, exponents + shift)
        enough = -np.inf if below is None else scaled(below, shift)
        highs.setOptionValue("objective_target", enough - 1e-5 * (1 + abs(enough)))
        highs.changeColsCost(n, np.arange(n, dtype=np.int32), costs)
        self._limit(effort or GuessLimits(nodes), shift)
        highs.setOptionValue("mip_pscost_minreliable", 0 if effort and not self._cases.limits else _RELIABLE)
        highs.clearSolver()
        self._news.clear()
        with ThreadPoolExecutor(1) as aside:  # on this thread, HiGHS would swallow Ctrl-C
            try:
                running = aside.submit(run, highs, deadline.remaining)
                while wait([running], _PATIENCE).not_done:
                    if meanwhile is not None and self._news:
                        meanwhile(self._near(self._news.pop(), cost))
                running.result()
            finally:
                self._polls.stop.set()
        solution = highs.getSolution()
        return self._near(solution.col_value, cost) if solution.value_valid else None

    def _limit(self, effort: GuessLimits, shift: int) -> None:
        highs, bounds, has_logic = self._highs, self._bounds.copy(), bool(self._cases.limits)
        self._polls.reset(inf if has_logic else effort.patience)
        highs.setOptionValue("mip_max_nodes", min(effort.nodes, LOGIC_NODES) if has_logic else effort.nodes)
        highs.setOptionValue(
            "objective_bound", inf if effort.ceiling is None else scaled(effort.ceiling, shift)
        )
        bounds[:, list(effort.held)] = [scaled(value, 0) for value in effort.held.values()]
        highs.changeColsBounds(self._width, np.arange(self._width, dtype=np.int32), *bounds)

    def _near(self, values: list[float], cost: Entries) -> Point | None:
        if not np.isfinite(values).all():
            return None
        integers = {j: round(values[j]) for j in self._integers}
        if not self._program.disjunctions:
            return self.complete(integers, cost)
        distances = self._cases.distances(np.array(values))
        nearest = (distances[self._cases.span(d)].argmin() for d in range(len(self._cases.limits)))
        fixings = (Constraint("", {j: ONE}, fmpq(value), fmpq(value)) for j, value in integers.items())
        piece = piece_of(self._program, map(int, nearest))
        outcome = solve(LinearProgram(piece.variables, (*piece.constraints, *fixings), rationals(cost)))
        return None if isinstance(outcome, Infeasible) else outcome.point

    def complete(self, integers: dict[int, int], cost: Entries) -> Point | None:
        """The cheapest point with these values of the integer variables, or any one if there is no least."""
        program = self._program
        if not all(
            _within(value, program.variables[j].lower, program.variables[j].upper)
            for j, value in integers.items()
        ):
            return None
        if len(integers) == len(program.variables):
            point = tuple(fmpq(integers[j]) for j in range(len(integers)))
            rows = program.constraints
            return point if all(_within(dot(r.coefficients, point), r.lower, r.upper) for r in rows) else None
        if self._solver is None:
            self._solver = Solver(program)
        self._solver.set_objective(cost)
        for j, value in integers.items():
            self._solver.set_bounds(j, value, value)
        outcome = self._solver.solve()
        return None if isinstance(outcome, Infeasible) else outcome.point


def _within(value: int | fmpq, lower: fmpq | None, upper: fmpq | None) -> bool:
    return (lower is None or lower <= value) and (upper is None or value <= upper)
