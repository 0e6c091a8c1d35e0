"""The one way to ask whether an inequality holds on a program, for a `Proof` or a `Counterexample`.

A `Relaxation` speaks of all real points, and answers with one LP. An `Oracle` speaks of the solutions, which
also meet the marks and the disjunctions. It has three ways to an answer, each dearer than the one before:
one LP, a guess by HiGHS, and an exact search that builds a tree.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, TypeAlias

from flint import fmpq

from kcproof.engines.branching import steps
from kcproof.engines.branching.steps import Tree
from kcproof.engines.lp.engine import Solver
from kcproof.engines.lp.form import Entries
from kcproof.engines.lp.outcomes import Infeasible, Optimal, Outcome, point_below
from kcproof.engines.workers import ALONE, Workers
from kcproof.model.deadline import NEVER, Deadline
from kcproof.model.linear import Constraint, LinearProgram, Point, Sparse, dot, is_solution, without_logic
from kcproof.model.numbers import floor

if TYPE_CHECKING:  # the tree search is loaded by the first question that needs it
    from kcproof.engines.branching.guessing import PointGuesser
    from kcproof.engines.branching.problem import SearchResult
    from kcproof.engines.branching.proving import Prover

NODES = 200  # that HiGHS may take for a guess
REACH = 200  # HiGHS need not end on an unbounded integer variable, so it gets bounds this far away


@dataclass(frozen=True)
class Proof:
    """A `tree` for the checker's split rule, which shows that no solution violates the inequality."""

    tree: Tree


@dataclass(frozen=True)
class Counterexample:
    """A solution that violates the inequality."""

    point: Point


Answer: TypeAlias = Proof | Counterexample


@dataclass(frozen=True)
class Minimum:
    """The least cost of a solution: the `point` costs `value`, and the `tree` proves that none costs less.

    With no point, the tree proves that there is no solution. With a `ray`, there is no least cost and no
    tree: the point plus any whole multiple of the ray is a solution.
    """

    tree: Tree
    point: Point | None = None
    value: fmpq | None = None
    ray: Point | None = None


class Relaxation(Solver):
    """Answers questions about the rows and bounds of a program, each from the basis of the one before."""

    def __init__(self, program: LinearProgram, deadline: Deadline = NEVER) -> None:
        super().__init__(without_logic(program))
        self.set_objective({})
        self.deadline = deadline

    def lowest(self, cost: Entries) -> Outcome:
        """Minimise cost·x."""
        self.deadline.check("solving LPs")
        self.set_objective(cost)
        return self.solve(self.deadline)

    def bound(self, cost: Sparse, least: fmpq | None) -> tuple[fmpq, Sparse] | None:
        """A lower bound and its multipliers, if there is one: `least` or more, or else the minimum."""
        if least is None:
            outcome = self.lowest(cost)
            return (outcome.value, outcome.duals) if isinstance(outcome, Optimal) else None
        self.deadline.check("solving LPs")
        self.set_objective(cost)
        return self.prove_at_least(least, self.deadline)

    def prove(self, cost: Sparse, least: fmpq | None) -> Answer:
        """Whether cost·x ≥ least at every real point; with None, whether there is no point."""
        if least is None:
            return real_answer(self.lowest(cost), cost, least)
        if found := self.bound(cost, least):
            return Proof([steps.bound(found[1])])
        return real_answer(self.solve(self.deadline), cost, least)


class Oracle:
    """Answers questions cost·x ≥ least about the points that meet a program's marks and disjunctions.

    With None for `least`, the question is whether there is no solution, so any one is a counterexample.
    The program's objective plays no part. Except for `search`, each method raises UndecidedError at the
    `deadline`. The `workers` share long proofs.
    """

    def __init__(self, program: LinearProgram, deadline: Deadline = NEVER, workers: Workers = ALONE) -> None:
        self.program, self._deadline, self._workers = program, deadline, workers

    @cached_property
    def _prover(self) -> "Prover":
        from kcproof.engines.branching.proving import Prover

        return Prover(self.program)

    @cached_property
    def _guesser(self) -> "PointGuesser":
        from kcproof.engines.branching.guessing import PointGuesser

        return PointGuesser(self.program)

    def where(self, form: Sparse, value: fmpq) -> "Oracle":
        """The oracle for the solutions with form·x = value. That equation becomes the last constraint."""
        rows = (*self.program.constraints, Constraint("face", form, value, value))
        return Oracle(replace(self.program, constraints=rows), self._deadline, self._workers)

    def lowest(self, cost: Sparse) -> Outcome:
        """The least cost·x of a real point. A later search starts from this basis."""
        return self._prover.relaxation(cost, self._deadline)

    def relax(self, cost: Sparse, least: fmpq | None, relaxed: Outcome | None = None) -> Answer | None:
        """The answer, if one LP settles the question; otherwise None. `relaxed` may give its outcome."""
        self._deadline.check("examining the integer points")
        outcome = relaxed or self.lowest(cost)
        if not isinstance(outcome, Optimal | Infeasible):
            return None
        answer = real_answer(outcome, cost, least)
        return answer if isinstance(answer, Proof) or is_solution(self.program, answer.point) else None

    def hint(self, cost: Sparse, nodes: int = NODES, below: fmpq | None = None) -> Point | None:
        """A solution that HiGHS takes for the cheapest, or for cheaper than `below`. None says nothing."""
        return self._guesser.best(cost, self._deadline, nodes, below=below)

    def hint_near(self, relaxed: Point, cost: Sparse) -> Point | None:
        """Like `hint`, but a missing bound of an integer variable is put at `REACH` from `relaxed`."""
        variables = list(self.program.variables)
        unbounded = [j for j, v in enumerate(variables) if v.integer and None in (v.lower, v.upper)]
        for j in unbounded:
            own, middle = variables[j], fmpq(floor(relaxed[j]))
            lower = middle - REACH if own.lower is None else own.lower
            variables[j] = replace(own, lower=lower, upper=middle + REACH if own.upper is None else own.upper)
        boxed = Oracle(replace(self.program, variables=tuple(variables)), self._deadline)
        return (boxed if unbounded else self).hint(cost)

    def guess(self, cost: Sparse, least: fmpq | None, *, best: bool = False) -> Answer | None:
        """Try `relax`, then a short search by HiGHS for its first, or its `best`, counterexample."""
        if answer := self.relax(cost, least):
            return answer
        point = self.hint(cost, below=None if best else least)
        if point is None or (least is not None and dot(cost, point) >= least):
            return None
        return Counterexample(point)

    def prove(self, cost: Sparse, least: fmpq | None, seconds: float | None = None) -> Answer:
        """The answer by exact branch and bound. `seconds` may shorten the deadline."""
        deadline = self._deadline if seconds is None else self._deadline.within(seconds)
        reached = self._prover.finish({} if least is None else cost, least, deadline, self._workers)
        if reached.best is None or (least is not None and reached.tree is not None):
            return Proof(list(reached.tree or ()))
        if reached.ray is None or least is None:
            return Counterexample(reached.best.point)
        return Counterexample(point_below(reached.best.point, reached.ray, cost, least))

    def prove_empty(self) -> Answer:
        """A proof that there is no solution, or else a solution, by exact branch and bound."""
        return self.prove({}, None)

    def any(self, seconds: float | None = None) -> Answer:
        """Like `prove_empty`, but HiGHS guesses first. `seconds` may limit the exact search."""
        return self.guess({}, None) or self.prove({}, None, seconds)

    def minimum(self, cost: Sparse) -> Minimum:
        """The least cost·x of a solution, by exact branch and bound."""
        reached = self._prover.finish(cost, None, self._deadline, self._workers)
        best, tree = reached.best, list(reached.tree or ())
        if best is None:
            return Minimum(tree)
        return Minimum(tree, best.point, best.value if reached.ray is None else None, reached.ray)

    def search(self, cost: Sparse, watch: Callable[["SearchResult"], None]) -> "SearchResult":
        """Like `minimum`, but it reports progress. At the deadline or Ctrl-C it returns what is proved."""
        return self._prover.search(cost, None, self._deadline, self._workers, watch)


def real_answer(outcome: Outcome, cost: Sparse, least: fmpq | None) -> Answer:
    """The answer about all real points, from the `outcome` of minimising the cost."""
    if isinstance(outcome, Infeasible):
        return proof_of(outcome)
    if least is None:
        return Counterexample(outcome.point)
    if not isinstance(outcome, Optimal):
        return Counterexample(point_below(outcome.point, outcome.ray, cost, least))
    return proof_of(outcome) if outcome.value >= least else Counterexample(outcome.point)


def proof_of(outcome: Optimal | Infeasible) -> Proof:
    """The proof that no point costs less than the optimum, or that there is no point."""
    if isinstance(outcome, Optimal):
        return Proof([steps.bound(outcome.duals)])
    return Proof([steps.empty(outcome.multipliers)])
