"""Solving a linear program exactly, once or again and again.

The engine first rounds HiGHS's answer. If that fails, it solves HiGHS's basis exactly. If that fails too, it
refines the basis and runs the exact simplex method. `holds` tests every witness before it is returned.
"""

from functools import lru_cache
from typing import TYPE_CHECKING

from flint import fmpq

from kcproof.engines.lp.elimination import rationals
from kcproof.engines.lp.form import Basis, Entries, IntOrRationalVector, MatrixForm, lean, nonzeros
from kcproof.engines.lp.outcomes import Infeasible, Optimal, Outcome, Unbounded
from kcproof.engines.lp.simplex import SOLVING, defects, follow_hint, simplex
from kcproof.engines.lp.vertex import Vertex
from kcproof.engines.lp.witness import Candidate, cost_of, holds, lower_bound
from kcproof.model.deadline import NEVER, Deadline
from kcproof.model.linear import Constraint, LinearProgram, Point, Sparse, Variable
from kcproof.model.numbers import ZERO, Exact, rational

if TYPE_CHECKING:  # HiGHS and numpy are loaded by the first solve
    from kcproof.engines.lp.guide import Guide

_rational = lru_cache(maxsize=1 << 10)(fmpq)  # looking up a small integer is faster than converting it


def solve(program: LinearProgram, deadline: Deadline = NEVER) -> Outcome:
    """The exact outcome of `program`, with its witness. Integer marks are ignored.

    >>> row = Constraint("cover", {0: fmpq(3), 1: fmpq(7)}, lower=fmpq(2))
    >>> solve(LinearProgram((Variable("x"), Variable("y")), (row,), {0: fmpq(1), 1: fmpq(1)}))
    Optimal(value=2/7, point=(0, 2/7), duals={0: 1/7})
    """
    return Solver(program).solve(deadline)


class Solver:
    """A program that can be changed and solved again from the last basis. Positions count from 0."""

    def __init__(self, program: LinearProgram) -> None:
        self._form = MatrixForm(program)
        self._guide: Guide | None = None
        self._basis = Basis([~i for i in range(len(program.constraints))])
        self.set_objective(program.objective, maximize=program.maximize, constant=program.constant)

    def set_objective(self, coefficients: Entries, *, maximize: bool = False, constant: Exact = 0) -> None:
        """Replace the whole objective."""
        cost = nonzeros(coefficients, len(self._form.columns))
        self._maximize, self._constant = maximize, rational(constant)
        self._form.cost = self._signed(cost)
        if self._guide:
            self._guide.cost_changed()

    def set_bounds(self, j: int, lower: Exact | None, upper: Exact | None) -> None:
        """Replace both bounds of variable j."""
        if not 0 <= j < len(self._form.columns):
            raise IndexError(f"there is no variable {j}")
        self._bound(j, lower, upper)

    def set_sides(self, i: int, lower: Exact | None, upper: Exact | None) -> None:
        """Replace both sides of constraint i."""
        if not 0 <= i < len(self._form.rows):
            raise IndexError(f"there is no constraint {i}")
        self._bound(~i, lower, upper)

    def _bound(self, key: int, lower: Exact | None, upper: Exact | None) -> None:
        if self._form.bound(key, lower, upper) and self._guide:
            self._guide.bounds_changed(key)

    def add_constraint(self, constraint: Constraint) -> int:
        """Append a constraint, and return its position."""
        self._form.add_row(constraint.coefficients, constraint.lower, constraint.upper)
        if self._guide:
            self._guide.row_added()
        return len(self._form.rows) - 1

    def add_variable(self, variable: Variable, cost: Exact, column: Entries) -> int:
        """Append a variable with its objective coefficient and its entries by row; return its position."""
        j, cost = len(self._form.columns), lean(cost)
        self._form.add_column(column, variable.lower, variable.upper)
        if self._guide:
            self._guide.column_added()
        if cost:
            self._form.cost |= self._signed({j: cost})
            if self._guide:
                self._guide.cost_changed()
        return j

    def solve(self, deadline: Deadline = NEVER) -> Outcome:
        """The exact outcome of the program as it now stands. Raises UndecidedError at the deadline."""
        form = self._form
        if form.crossed:
            return Infeasible({})
        if self._guide is None:
            from kcproof.engines.lp.guide import Guide

            self._guide = Guide(form)
        self._guide.deadline = deadline
        witness = self._guide.suggest()
        if witness is None or not holds(form, witness):
            witness = self._solve_exactly(self._guide)
        return self._outcome(witness)

    def prove_at_least(self, least: fmpq, deadline: Deadline = NEVER) -> tuple[fmpq, Sparse] | None:
        """A bound of `least` or more on a minimum, and the duals that prove it; None if there is none.

        Where rounded duals suffice, no point is computed, and the bound need not be the optimum.
        """
        assert not self._maximize
        if self._guide and not self._form.crossed and (duals := self._guide.suggest_duals()) is not None:
            bound = lower_bound(self._form, duals, self._form.cost)
            if bound is not None and (value := self._constant + bound) >= least:
                return value, rationals(duals)
        outcome = self.solve(deadline)
        if isinstance(outcome, Optimal) and outcome.value >= least:
            return outcome.value, outcome.duals
        return None

    def _solve_exactly(self, guide: "Guide") -> Candidate:
        from kcproof.engines.lp.refinement import refine

        guide.deadline.check(SOLVING)
        form, suggested = self._form, guide.basis()
        vertex = Vertex(form, suggested or self._basis)
        found = defects(vertex)
        if (witness := follow_hint(vertex, found, guide.hint())) and holds(form, witness):
            return witness
        vertex, found = refine(guide, vertex, found)
        witness = simplex(vertex, found, guide.deadline)
        if not holds(form, witness):
            raise AssertionError("the exact simplex method ended with a false witness")
        if suggested is None:
            self._basis = vertex.basis()
        return witness

    def _outcome(self, witness: Candidate) -> Outcome:
        multipliers = dict(sorted((witness.multipliers or {}).items()))
        if witness.point is None:
            return Infeasible(rationals(multipliers))
        if witness.ray is not None:
            return Unbounded(self._dense(witness.point), self._dense(witness.ray))
        cost = cost_of(self._form, witness.point)
        value = self._constant + (-cost if self._maximize else cost)
        return Optimal(value, self._dense(witness.point), rationals(self._signed(multipliers)))

    def _signed(self, vector: Entries) -> IntOrRationalVector:
        """The vector, negated if the program maximises. The working form always minimises."""
        return {k: -value for k, value in vector.items()} if self._maximize else dict(vector)

    def _dense(self, vector: Entries) -> Point:
        point = [ZERO] * len(self._form.columns)
        for j, value in vector.items():
            point[j] = _rational(value) if isinstance(value, int) else value
        return tuple(point)
