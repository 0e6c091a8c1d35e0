"""Affine forms, and the polyhedra on which they are shown to be at least 0."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeAlias

from flint import fmpq

from kcproof.engines.branching import steps
from kcproof.engines.branching.cases import assuming
from kcproof.engines.lp.outcomes import Unbounded
from kcproof.engines.oracle import Answer, Oracle, Proof, Relaxation
from kcproof.engines.workers import Workers
from kcproof.formats.maps import Image
from kcproof.model.deadline import Deadline
from kcproof.model.inequalities import Inequality, sides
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


def slack_form(inequality: Inequality) -> Affine:
    """The form that is at least 0 where the inequality holds."""
    return {**inequality.coefficients, **constant(-inequality.bound)}


def value_at(form: Affine, point: Point) -> fmpq:
    return sum((value if i == CONSTANT else value * point[i] for i, value in form.items()), ZERO)


@dataclass
class _SharedSolver:
    """An LP shared by regions that differ only in bounds, and the `variables` whose bounds it has now."""

    relaxation: Relaxation | None = None
    variables: tuple[Variable, ...] = ()


@dataclass(frozen=True)
class BranchRegion:
    """A program with the assumptions of one branch. Its rows are numbered as in the checker's split rule.

    Only the `oracle` takes the `disjunctions` into account.
    """

    variables: tuple[Variable, ...]
    constraints: tuple[Constraint, ...]
    disjunctions: tuple[Disjunction, ...]
    deadline: Deadline
    workers: Workers
    _warm: _SharedSolver = field(default_factory=_SharedSolver)

    @cached_property
    def program(self) -> LinearProgram:
        return LinearProgram(self.variables, self.constraints)

    @cached_property
    def oracle(self) -> Oracle:
        program = replace(self.program, disjunctions=self.disjunctions) if self.disjunctions else self.program
        return Oracle(program, self.deadline, self.workers)

    @property
    def relaxation(self) -> Relaxation:
        """The shared LP, set to the bounds of this region. Do not keep it, since others change them."""
        warm = self._warm
        if warm.relaxation is None:
            warm.relaxation = Relaxation(self.program, self.deadline)
        elif warm.variables is not self.variables:
            for j, (old, new) in enumerate(zip(warm.variables, self.variables)):
                if old is not new:
                    warm.relaxation.set_bounds(j, new.lower, new.upper)
        warm.variables = self.variables
        return warm.relaxation

    def taking(self, rows: Iterable[Constraint]) -> "BranchRegion":
        """The part where these rows hold."""
        variables, added = assuming(self.variables, rows)
        if not added:
            return replace(self, variables=variables)
        return replace(
            self, variables=variables, constraints=(*self.constraints, *added), _warm=_SharedSolver()
        )

    def halves(self, form: Sparse, at: fmpq | int, apart: int = 1) -> list["BranchRegion"]:
        """The parts where form·x ≤ at, and where form·x ≥ at + apart."""
        rows = Constraint("plane", form, None, fmpq(at)), Constraint("plane", form, fmpq(at + apart))
        return [self.taking([row]) for row in rows]

    def is_solution(self, point: Point) -> bool:
        """Whether a point of the relaxation meets the marks and the disjunctions."""
        met = (alternative_at(disjunction, point) is not None for disjunction in self.disjunctions)
        return meets_marks(self.variables, point) and all(met)

    def is_bounded(self, j: int) -> bool:
        """Whether variable j has a least and a greatest value on the relaxation."""
        costs = (cost for cost in ({j: ONE}, {j: -ONE}) if least_within(self.variables, cost) is None)
        return not any(isinstance(self.relaxation.lowest(cost), Unbounded) for cost in costs)

    def implies(self, row: Constraint) -> bool:
        """Whether the row holds on all of the relaxation."""
        return all(isinstance(self.prove(slack_form(side), integer=False), Proof) for side in sides(row))

    def prove(self, form: Affine, integer: bool) -> Answer:
        """Whether form ≥ 0 at every point, or at every `integer` one."""
        image = as_image(form)
        cost, least = image.coefficients, -image.constant
        if (bound := least_within(self.variables, cost)) is not None and bound >= least:
            return BY_BOUNDS
        return self.ask(cost, least, integer)

    def ask(self, cost: Sparse, least: fmpq | None, integer: bool) -> Answer:
        """Whether cost·x ≥ least, as `Oracle.prove` takes it. The shared LP is tried first."""
        answer = self.relaxation.prove(cost, least)
        if not integer or isinstance(answer, Proof) or self.is_solution(answer.point):
            return answer
        return self.oracle.prove(cost, least)
