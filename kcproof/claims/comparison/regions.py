"""Affine forms, and the polyhedra on which they are shown to be at least 0."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

from flint import fmpq

from kcproof.engines.branching import steps
from kcproof.engines.branching.proving import ALONE
from kcproof.engines.lp.engine import Solver
from kcproof.engines.lp.outcomes import Outcome, Unbounded
from kcproof.engines.oracle import Answer, Oracle, Proof, real_answer
from kcproof.engines.workers import Workers
from kcproof.formats.maps import Image
from kcproof.model.deadline import Deadline
from kcproof.model.linear import (
    Constraint,
    Disjunction,
    LinearProgram,
    Point,
    Sparse,
    Variable,
    alternative_at,
    least_within,
    meets_marks,
)
from kcproof.model.numbers import ONE, ZERO

CONSTANT = -1
Affine: TypeAlias = Mapping[int, fmpq]
"""The nonzeros of an affine form, with the constant term at `CONSTANT`."""

BY_BOUNDS = Proof([steps.bound({})])


def combined(terms: Iterable[tuple[fmpq, Affine]]) -> Affine:
    """Σ weight·form."""
    total: dict[int, fmpq] = {}
    for weight, form in terms:
        for i, value in form.items():
            total[i] = total[i] + weight * value if i in total else weight * value
    return {i: value for i, value in total.items() if value}


def constant(value: fmpq) -> Affine:
    return {CONSTANT: value} if value else {}


def as_affine(image: Image) -> Affine:
    return {**image.coefficients, **constant(image.constant)}


def as_image(form: Affine) -> Image:
    return Image({i: value for i, value in sorted(form.items()) if i != CONSTANT}, form.get(CONSTANT, ZERO))


def value_at(form: Affine, point: Point) -> fmpq:
    return sum((value if i == CONSTANT else value * point[i] for i, value in form.items()), ZERO)


@dataclass
class _Warm:
    """A solver shared by regions that differ only in bounds, and the `variables` whose bounds it has now."""

    solver: Solver | None = None
    variables: tuple[Variable, ...] = ()


@dataclass(frozen=True)
class BranchRegion:
    """A program with the assumptions of one branch. Its rows are numbered as in the checker's split rule.

    Only the `oracle` takes the `disjunctions` into account.
    """

    variables: tuple[Variable, ...]
    constraints: tuple[Constraint, ...]
    deadline: Deadline
    workers: Workers
    _warm: _Warm
    disjunctions: tuple[Disjunction, ...]

    @staticmethod
    def whole(program: LinearProgram, deadline: Deadline, workers: Workers = ALONE) -> "BranchRegion":
        return BranchRegion(
            program.variables, program.constraints, deadline, workers, _Warm(), program.disjunctions
        )

    @cached_property
    def program(self) -> LinearProgram:
        return LinearProgram(self.variables, self.constraints)

    @cached_property
    def oracle(self) -> Oracle:
        program = replace(self.program, disjunctions=self.disjunctions) if self.disjunctions else self.program
        return Oracle(program, self.deadline, self.workers)

    def assuming(self, form: Sparse, lower: fmpq | None, upper: fmpq | None) -> "BranchRegion":
        """The part where lower ≤ form·x ≤ upper."""
        if len(form) != 1:
            rows = (*self.constraints, Constraint("plane", form, lower, upper))
            return replace(self, constraints=rows, _warm=_Warm())
        [(j, coefficient)] = form.items()
        lower, upper = (None if side is None else side / coefficient for side in (lower, upper))
        variable = within(self.variables[j], *((lower, upper) if coefficient > 0 else (upper, lower)))
        return replace(self, variables=(*self.variables[:j], variable, *self.variables[j + 1 :]))

    def halves(self, form: Sparse, at: int) -> tuple["BranchRegion", "BranchRegion"]:
        """The parts where form·x ≤ at, and where form·x ≥ at + 1."""
        return self.assuming(form, None, fmpq(at)), self.assuming(form, fmpq(at + 1), None)

    def taking(self, rows: Iterable[Constraint]) -> "BranchRegion":
        """The part where an alternative holds."""
        region = self
        for row in rows:
            region = region.assuming({j: a for j, a in row.coefficients.items() if a}, row.lower, row.upper)
        return region

    def _solver(self, cost: Sparse) -> Solver:
        self.deadline.check("solving LPs")
        warm = self._warm
        if warm.solver is None:
            warm.solver = Solver(self.program)
        elif warm.variables is not self.variables:
            for j, (old, new) in enumerate(zip(warm.variables, self.variables)):
                if old is not new:
                    warm.solver.set_bounds(j, new.lower, new.upper)
        warm.variables = self.variables
        warm.solver.set_objective(cost)
        return warm.solver

    def lowest(self, cost: Sparse) -> Outcome:
        """Minimise over the relaxation."""
        return self._solver(cost).solve(self.deadline)

    def is_solution(self, point: Point) -> bool:
        """Whether a point of the relaxation meets the marks and the disjunctions."""
        met = (alternative_at(disjunction, point) is not None for disjunction in self.disjunctions)
        return meets_marks(self.variables, point) and all(met)

    def is_bounded(self, form: Sparse) -> bool:
        """Whether the form has a least and a greatest value on the relaxation."""
        costs = (combined([(sign, form)]) for sign in (ONE, -ONE))
        open_costs = (cost for cost in costs if least_within(self.variables, cost) is None)
        return not any(isinstance(self.lowest(cost), Unbounded) for cost in open_costs)

    def implies(self, row: Constraint) -> bool:
        """Whether the row holds on all of the relaxation."""
        sides = [(sign, side) for sign, side in ((ONE, row.lower), (-ONE, row.upper)) if side is not None]
        slacks = (combined([(sign, row.coefficients), (-sign, constant(side))]) for sign, side in sides)
        return all(isinstance(self.prove(slack, integer=False), Proof) for slack in slacks)

    def prove(self, form: Affine, integer: bool) -> Answer:
        """Whether form ≥ 0 at every point, or at every `integer` one."""
        image = as_image(form)
        cost, least = image.coefficients, -image.constant
        if (bound := least_within(self.variables, cost)) is not None and bound >= least:
            return BY_BOUNDS
        solver = self._solver(cost)
        if proof := solver.prove_at_least(least):
            return Proof([steps.bound(proof[1])])
        outcome = solver.solve(self.deadline)
        if not integer:
            return real_answer(outcome, cost, least)
        return self.oracle.read(outcome, cost, least) or self.oracle.prove(cost, least)


def within(variable: Variable, lower: fmpq | None, upper: fmpq | None) -> Variable:
    """The variable with its bounds intersected with these."""
    lower = max((side for side in (variable.lower, lower) if side is not None), default=None)
    upper = min((side for side in (variable.upper, upper) if side is not None), default=None)
    return Variable(variable.name, lower, upper, variable.integer)


def fixed(program: LinearProgram, values: Mapping[int, fmpq]) -> LinearProgram:
    """The program with the bounds of some variables intersected with these values."""
    variables = (
        within(v, values[j], values[j]) if j in values else v for j, v in enumerate(program.variables)
    )
    return LinearProgram(tuple(variables), program.constraints, disjunctions=program.disjunctions)
