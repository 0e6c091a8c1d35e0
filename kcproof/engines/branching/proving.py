"""Questions about the integer points of a program, each answered with a tree or a point.

A small search with exact leaves comes first. If that is not enough, HiGHS proposes a point, the root is
narrowed by cuts, and the nodes are dealt out in rounds. If the root fixes many variables, the search starts
again on the others. An integer point meets the disjunctions too.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain

from flint import fmpq

from kcproof.engines.branching import steps
from kcproof.engines.branching.cases import DisjunctiveRelaxation, settled
from kcproof.engines.branching.frontier import Frontier
from kcproof.engines.branching.guessing import GuessLimits, PointGuesser, prices_at
from kcproof.engines.branching.lattice import Lattice, lattice_of
from kcproof.engines.branching.problem import Goal, Incumbent, OpenNode, Problem, SearchResult
from kcproof.engines.branching.pseudocosts import Pseudocosts
from kcproof.engines.branching.region import Region
from kcproof.engines.branching.restart import Restart
from kcproof.engines.branching.root import RootPresolve
from kcproof.engines.branching.search import Search
from kcproof.engines.branching.sketch import Scale, fits_floats
from kcproof.engines.branching.steps import Step
from kcproof.engines.branching.thin import thin_forms
from kcproof.engines.branching.unbounded import is_unbounded, search_by_cases
from kcproof.engines.lp.engine import Solver
from kcproof.engines.lp.form import lean
from kcproof.engines.lp.outcomes import Infeasible, Optimal, Outcome, Unbounded
from kcproof.engines.workers import ALONE, Workers
from kcproof.model.deadline import NEVER, Deadline
from kcproof.model.errors import UndecidedError
from kcproof.model.linear import LinearProgram, Point, Sparse, dot
from kcproof.model.numbers import ONE, ZERO, common_denominator, floor

SMALL_SEARCH = 64  # nodes, for a program with few nonzeros
_MANY_FRACTIONS = 20  # at the root, from which a small search is hopeless
_PATIENCE = 35  # polls of HiGHS's first search
_CORES = 20, 5  # HiGHS first searches among these fractions of the variables: a twentieth, then a fifth
ASK_AGAIN = 1_500  # nodes, after which HiGHS gets a tenth as many; and again at each tenfold


Watcher = Callable[[SearchResult], None]
"""A callback that receives the best point, the bound and the number of nodes so far."""


@dataclass(frozen=True)
class _RestartState:
    """What a restart carries over: the cost `value` of the best point so far, and which rows are `cuts`."""

    value: fmpq | None
    cuts: frozenset[int]


class Prover:
    """Exact branch and bound on one program, for any cost. The program's own objective is ignored.

    Except for `search`, each method raises UndecidedError at the deadline.
    """

    def __init__(self, program: LinearProgram) -> None:
        self.program = program
        self.cases = DisjunctiveRelaxation(program)
        self._solver = Solver(self.cases.lp)
        self._guesser: PointGuesser | None = None

    def relaxation(self, cost: Sparse, deadline: Deadline = NEVER) -> Outcome:
        """Minimise cost·x over the LP relaxation, which ignores integer marks and disjunctions."""
        self._solver.set_objective(cost)
        return self._solver.solve(deadline)

    def finish(self, cost: Sparse, least: fmpq | None, deadline: Deadline, workers: Workers) -> SearchResult:
        """Like `search`, but raises the error or the Ctrl-C that stopped it."""
        reached = self.search(cost, least, deadline, workers)
        if reached.stopped is not None:
            raise reached.stopped
        return reached

    def search(
        self,
        cost: Sparse,
        least: fmpq | None = None,
        deadline: Deadline = NEVER,
        workers: Workers = ALONE,
        watcher: Watcher | None = None,
    ) -> SearchResult:
        """Minimise cost·x, or decide whether it is ≥ `least`. If stopped, return what is proved so far."""
        return self._search(Goal.of(self.program, cost, least), deadline, workers, watcher, None)

    def _search(
        self,
        goal: Goal,
        deadline: Deadline,
        workers: Workers,
        watcher: Watcher | None,
        earlier: _RestartState | None,
    ) -> SearchResult:
        least = goal.least
        try:
            outcome = self.relaxation(goal.cost, deadline)
        except UndecidedError as stop:
            return SearchResult(stopped=stop)
        if isinstance(outcome, Infeasible):
            return SearchResult(tree=[steps.empty(outcome.multipliers)], nodes=1)
        if least is not None and isinstance(outcome, Optimal) and outcome.value >= least:
            return SearchResult(None, least, [steps.bound(outcome.duals)], nodes=1)
        if self.program.disjunctions and is_unbounded(self.program, goal.cost, outcome):

            def search_of(part: LinearProgram, bound: fmpq | None) -> SearchResult:
                return Prover(part).search(goal.cost, bound, deadline, workers)

            return search_by_cases(self.program, goal, search_of, deadline)
        if isinstance(outcome, Unbounded):
            found = self.search({}, None, deadline, workers)
            if found.best is None:
                return (
                    found if found.stopped is None else SearchResult(nodes=found.nodes, stopped=found.stopped)
                )
            factor = common_denominator(outcome.ray)
            best = Incumbent(found.best.point, dot(goal.cost, found.best.point))
            return SearchResult(best, ray=tuple(step * factor for step in outcome.ray), nodes=found.nodes)
        run = _Run(self, goal, outcome, deadline, workers, watcher or (lambda reached: None))
        try:
            return run.resumed(earlier) if earlier else run.briefly(self._solver) or run.in_full()
        except (UndecidedError, KeyboardInterrupt) as stop:
            self._solver = Solver(self.cases.lp)
            return replace(run.reached(), stopped=stop)

    def proposal(
        self, goal: Goal, deadline: Deadline, meanwhile: Callable[[Point | None], None], effort: GuessLimits
    ) -> Point | None:
        """Ask HiGHS for a cheap integer point, or for one that refutes the goal."""
        self._guesser = self._guesser or PointGuesser(self.program)
        return self._guesser.best(goal.cost, deadline, meanwhile=meanwhile, below=goal.least, effort=effort)


class _Run:
    """The state of one search for one goal. If it is stopped, `reached` returns what is proved so far."""

    def __init__(
        self,
        prover: Prover,
        goal: Goal,
        root: Optimal,
        deadline: Deadline,
        workers: Workers,
        watcher: Watcher,
    ) -> None:
        self.prover, self.program, self.goal, self.root = prover, prover.program, goal, root
        self.deadline, self.workers, self.watcher = deadline, workers, watcher
        self.best: Incumbent | None = None
        self.under_way: tuple[list[Step], Frontier] | None = None

    def briefly(self, solver: Solver) -> SearchResult | None:
        """Try a small search with exact LPs only. Returns None if that does not settle the goal."""
        program, goal, m = self.program, self.goal, len(self.program.constraints)
        nonzeros = len(program.variables) + sum(len(row.coefficients) for row in program.constraints)
        pseudocosts = Pseudocosts.unknown(program)
        problem = Problem(program, goal, range(m), m)
        search = Search(problem, None, pseudocosts, self.deadline, solver, self.prover.cases)
        fractions = sum(v.integer and x.q != 1 for v, x in zip(program.variables, self.root.point))
        nodes = 1 if fractions >= _MANY_FRACTIONS else 1 + 400 * SMALL_SEARCH // (1 + nonzeros)
        try:
            tree, left = search.explore((), min(SMALL_SEARCH, nodes))
        finally:
            self.best = search.best
        search.leave()
        if self._is_settled():
            return self._settled(search.nodes)
        if left:
            return None
        if search.weakest is None:
            return SearchResult(tree=tree, nodes=search.nodes)
        return self._concluded(tree, search.weakest, ONE, search.nodes)

    def _is_settled(self) -> bool:
        """Whether the best point refutes the goal, or is as good as the relaxation allows."""
        if self.best is None:
            return False
        return self.goal.is_refuted(self.best.value) or self.best.value <= self.goal.rounded(self.root.value)

    def _settled(self, nodes: int) -> SearchResult:
        if self.best is not None and self.goal.is_refuted(self.best.value):
            return SearchResult(self.best, nodes=nodes)
        return self._concluded([steps.bound(self.root.duals)], self.root.value, ONE, nodes)

    def in_full(self) -> SearchResult:
        program, goal, deadline = self.program, self.goal, self.deadline
        self.watcher(SearchResult(self.best, goal.rounded(self.root.value)))
        region = Region(program)
        if fits_floats(region):
            self._propose_first(region)
        endless = any(v.integer and None in (v.lower, v.upper) for v in program.variables)
        if endless and goal.cost and self.best is None and goal.least is None:
            found = self.prover.search({}, None, deadline, self.workers)  # nothing bounds the cost yet
            if found.stopped is not None:
                raise found.stopped
            if found.best is None:
                return found
            self._consider(found.best.point)
        return self._from_root(region, frozenset())

    def resumed(self, earlier: _RestartState) -> SearchResult:
        """Continue after a restart. Of the best point so far, only the cost is known here."""
        self.best = None if earlier.value is None else Incumbent((), earlier.value)
        return self._from_root(Region(self.program), earlier.cuts)

    def _from_root(self, region: Region, cuts: frozenset[int]) -> SearchResult:
        goal, deadline = self.goal, self.deadline
        if self._is_settled():
            return self._settled(1)
        self.watcher(SearchResult(self.best, goal.rounded(self.root.value)))
        every_row = Region(self.prover.cases.lp) if self.program.disjunctions else region
        scale = Scale.of(every_row, goal.cost)
        region.form.cost = {j: lean(value * scale.factor) for j, value in goal.cost.items()}
        target = self._target()
        root = RootPresolve(region, scale, None if target is None else target * scale.factor, deadline, cuts)
        root.tighten()
        if (restart := root.cut()) is not None:
            return self._restarted(restart, scale.factor)
        start, problem = self._problem(root, every_row)
        duals = {i: y * problem.factor for i, y in self.root.duals.items()}
        frontier = Frontier(problem, OpenNode((), self.root.value, steps.bound(duals)), self.best)
        if region.form.crossed:
            frontier.close_root(steps.empty({}))
        self.under_way = start, frontier
        ask_at, asks = ASK_AGAIN, problem.floats and not self.program.disjunctions
        for _ in frontier.advance(self.workers, deadline):
            self.best, bound = frontier.best, frontier.bound
            if asks and frontier.nodes >= ask_at and not frontier.finished:
                self._propose(GuessLimits(ask_at // 10, ceiling=self._target()))
                frontier.best, ask_at = self.best, 10 * ask_at
            if self._is_settled():
                return self._settled(frontier.nodes)
            self.watcher(SearchResult(self.best, bound and goal.rounded(bound), nodes=frontier.nodes))
        return self.reached()

    def _target(self) -> fmpq | None:
        return self.goal.target(None if self.best is None else self.best.value)

    def _restarted(self, restart: Restart, factor: fmpq) -> SearchResult:
        """Search the smaller program. The steps that lead to it prove the present target."""
        offset, target, before = restart.offset, self._target(), self.best

        def bound_of(reached: SearchResult) -> fmpq | None:
            """Keep the smaller program's point if it is better. Returns its bound, for the larger program."""
            if reached.best is not None and reached.best.point:
                self._consider(restart.point(reached.best.point))
            bounds = [target, None if reached.bound is None else reached.bound + offset]
            return min((bound for bound in bounds if bound is not None), default=None)

        def watch(reached: SearchResult) -> None:
            bound = bound_of(reached)
            self.watcher(SearchResult(self.best, bound and self.goal.rounded(bound), nodes=reached.nodes))

        least = None if self.goal.least is None else self.goal.least - offset
        goal = Goal.of(restart.program, restart.cost, least)
        earlier = _RestartState(None if before is None else before.value - offset, restart.cuts)
        found = Prover(restart.program)._search(goal, self.deadline, self.workers, watch, earlier)
        self.best = before  # so that the result does not depend on which points were watched
        bound = bound_of(found)
        if self._is_settled():
            return self._settled(found.nodes)
        if found.tree is None:
            assert found.stopped is not None, "a search that ends has a tree, or refutes the goal"
            raise found.stopped
        tree = restart.tree(found.tree, found.bound)
        if bound is None:
            return SearchResult(tree=tree, nodes=found.nodes)
        return replace(self._concluded(tree, bound, factor, found.nodes), stopped=found.stopped)

    def _propose_first(self, region: Region) -> None:
        """Get a first point from HiGHS. With many variables, first fix those of large reduced cost."""
        if (prices := prices_at(self.root, region, self.goal.cost)) is not None:
            for part in _CORES:
                outside = prices.dearest[: sum(region.integer) * (part - 1) // part]
                self._propose(GuessLimits(100, _PATIENCE, {j: self.root.point[j] for j in outside}))
                if self._is_settled() or (self.best and self.best.value - self.root.value < prices.median):
                    return  # the reduced costs now fix half of the variables
        self._propose(GuessLimits(patience=_PATIENCE))

    def _propose(self, effort: GuessLimits) -> None:
        """Give HiGHS up to half the time to find a point."""
        before = self.best
        bound = self.root.value if self.under_way is None else self.under_way[1].bound
        nodes = 0 if self.under_way is None else self.under_way[1].nodes

        def meanwhile(point: Point | None) -> None:
            self._consider(point)
            self.watcher(SearchResult(self.best, bound and self.goal.rounded(bound), nodes=nodes))

        half = self.deadline.within(self.deadline.remaining / 2)
        point = self.prover.proposal(self.goal, half, meanwhile, effort)
        self.best = before  # so that the result does not depend on when HiGHS was looked at
        self._consider(point)

    def _consider(self, point: Point | None) -> None:
        if point is not None and (self.best is None or dot(self.goal.cost, point) < self.best.value):
            self.best = Incumbent(point, dot(self.goal.cost, point))

    def _problem(self, root: RootPresolve, every_row: Region) -> tuple[list[Step], Problem]:
        """The steps that narrow the root, and the problem that is left."""
        goal, disjunctions = self.goal, self.program.disjunctions
        region, scale, rows = root.region, root.scale, root.rows + root.cuts
        start, positions = region.start_of_tree(rows)
        narrowed = region.narrowed(rows)
        lattice = None
        if disjunctions:
            narrowed = replace(narrowed, disjunctions=settled(disjunctions, root.implied))
        elif any(v.integer and None in (v.lower, v.upper) for v in narrowed.variables):
            lattice = lattice_of(self.program, goal.cost)
        if lattice is None and not disjunctions and (forms := thin_forms(region, rows)):
            lattice = Lattice(self.program, frozenset(j for form in forms for j in form), forms)
        if lattice is not None:
            narrowed = lattice.extend(narrowed)
        floats = lattice is None and all(map(fits_floats, {region, every_row}))
        placed = [positions[i] for i in rows]
        cuts = range(len(root.rows), len(rows))
        return start, Problem(narrowed, goal, placed, len(positions), scale, floats, lattice, cuts)

    def reached(self) -> SearchResult:
        if self.under_way is None:
            return self._concluded([steps.bound(self.root.duals)], self.root.value, ONE, 1)
        start, frontier = self.under_way
        self.best, bound, tree = frontier.best, frontier.bound, chain(start, frontier.spool.steps())
        if bound is None:
            return SearchResult(tree=tree, nodes=frontier.nodes)
        return self._concluded(tree, bound, frontier.problem.factor, frontier.nodes)

    def _concluded(self, tree: Iterable[Step], bound: fmpq, factor: fmpq, nodes: int) -> SearchResult:
        """The result of the search, given a tree that proves factor·cost·x ≥ factor·bound."""
        goal = self.goal
        claimed = goal.rounded(bound) if goal.least is None else min(goal.rounded(bound), goal.least)
        if factor != 1 or claimed > bound:
            tree = _unscaled(tree, goal, bound, factor, len(self.program.constraints))
        return SearchResult(self.best, claimed, tree, nodes=nodes)


def _unscaled(tree: Iterable[Step], goal: Goal, bound: fmpq, factor: fmpq, m: int) -> Iterator[Step]:
    """Extend a proof of factor·cost·x ≥ factor·bound to one of the rounded bound. The program has m rows."""
    yield steps.cut({j: value * factor for j, value in goal.cost.items()}, bound * factor)
    yield from tree
    is_row = ZERO if len(goal.cost) == 1 else ONE
    if goal.step is None or goal.rounded(bound) == bound:
        yield steps.bound({m: is_row / factor})
    else:
        yield steps.split({j: value / goal.step for j, value in goal.cost.items()}, floor(bound / goal.step))
        yield steps.empty({m: is_row / factor, m + 1: -is_row * goal.step})
        yield steps.bound({m + 1: is_row * goal.step})
