"""The one way to ask whether an inequality holds at every solution of a program.

The answer is a `Proof` or a `Counterexample`. There are three ways to it, each dearer than the one before:
one LP, a guess by HiGHS, and an exact search that builds a tree.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

from flint import fmpq

from kcproof.engines.branching import steps
from kcproof.engines.branching.guessing import PointGuesser
from kcproof.engines.branching.proving import ALONE, Prover
from kcproof.engines.branching.steps import Tree
from kcproof.engines.lp.outcomes import Infeasible, Optimal, Outcome, point_below
from kcproof.engines.workers import Workers
from kcproof.model.deadline import NEVER, Deadline
from kcproof.model.linear import Constraint, LinearProgram, Point, Sparse, dot, is_solution

NODES = 200  # that HiGHS may take for a guess


@dataclass(frozen=True)
class Proof:
    """A `tree` for the checker's split rule, which shows that no solution violates the inequality."""

    tree: Tree


@dataclass(frozen=True)
class Counterexample:
    """A solution that violates the inequality."""

    point: Point


Answer: TypeAlias = Proof | Counterexample


class Oracle:
    """Answers questions cost·x ≥ least about the points that meet a program's marks and disjunctions.

    With None for `least`, the question is whether there is no solution, so any one is a counterexample.
    Each method raises UndecidedError at the `deadline`. The `workers` share long proofs.
    """

    def __init__(self, program: LinearProgram, deadline: Deadline = NEVER, workers: Workers = ALONE) -> None:
        self.program = LinearProgram(
            program.variables, program.constraints, disjunctions=program.disjunctions
        )
        self._deadline, self._workers = deadline, workers

    @cached_property
    def _prover(self) -> Prover:
        return Prover(self.program)

    @cached_property
    def _guesser(self) -> PointGuesser:
        return PointGuesser(self.program)

    def where(self, form: Sparse, value: fmpq) -> "Oracle":
        """The oracle for the solutions with form·x = value. That equation becomes the last constraint."""
        rows = (*self.program.constraints, Constraint("face", form, value, value))
        return Oracle(replace(self.program, constraints=rows), self._deadline, self._workers)

    def relax(self, cost: Sparse, least: fmpq | None) -> Answer | None:
        """The answer, if the LP relaxation settles the question; otherwise None."""
        self._deadline.check("examining the integer points")
        outcome = self._prover.relaxation(cost, self._deadline)
        return self.read(outcome, cost, least) if isinstance(outcome, Optimal | Infeasible) else None

    def read(self, outcome: Outcome, cost: Sparse, least: fmpq | None) -> Answer | None:
        """The answer, if this `outcome` of minimising the cost over the relaxation settles it; else None."""
        answer = real_answer(outcome, cost, least)
        return answer if isinstance(answer, Proof) or is_solution(self.program, answer.point) else None

    def guess(self, cost: Sparse, least: fmpq | None, *, best: bool = False) -> Answer | None:
        """Try `relax`, then a short search by HiGHS for its first, or its `best`, counterexample."""
        if answer := self.relax(cost, least):
            return answer
        point = self._guesser.best(cost, self._deadline, NODES, below=None if best else least)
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


def real_answer(outcome: Outcome, cost: Sparse, least: fmpq | None) -> Answer:
    """The answer about all real points, from the `outcome` of minimising the cost."""
    if isinstance(outcome, Infeasible):
        return Proof([steps.empty(outcome.multipliers)])
    if least is None:
        return Counterexample(outcome.point)
    if not isinstance(outcome, Optimal):
        return Counterexample(point_below(outcome.point, outcome.ray, cost, least))
    return Proof([steps.bound(outcome.duals)]) if outcome.value >= least else Counterexample(outcome.point)
