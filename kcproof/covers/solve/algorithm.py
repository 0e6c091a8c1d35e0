"""Algorithm 1 (Section 5), for any nonnegative factorization.

    LP(I):  min c·x  such that  A_i x − b_i = F_i y  for i ∈ I,  y ≥ 0.

Each bound and row of the starting program has a leaf of its own, so it stays an inequality. The other
equations are first relaxed to A_i x ≥ b_i. If the slacks at that optimum lie in the cone of F's columns,
it is the optimum of LP(I). A block of rows whose slacks do not gets its equations, with all its columns.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from flint import fmpq

from kcproof.covers.solve.columns import Factor
from kcproof.covers.solve.cone import BlockCone
from kcproof.engines.lp.elimination import independent_rows, rationals
from kcproof.engines.lp.engine import Solver
from kcproof.engines.lp.outcomes import Infeasible, Optimal, Unbounded
from kcproof.model.deadline import NEVER, Deadline
from kcproof.model.errors import InputError, UndecidedError
from kcproof.model.linear import Constraint, LinearProgram, Point, Sparse, Variable
from kcproof.model.numbers import ZERO, Exact, rational
from kcproof.model.slack import Row

MAX_CUTS = 2_000
MAX_NONZEROS = 3_000_000
MAX_RECORDED = 50_000
"""Iterations are kept while their number, times the variables, rows and cuts, is at most this."""


@dataclass(frozen=True)
class Cut:
    """The inequality coefficients·x ≥ rhs, and the `row` by which F knows it."""

    row: Any
    coefficients: Sparse
    rhs: fmpq

    def slack(self, x: Point) -> fmpq:
        """A_i x − b_i."""
        return sum((value * x[j] for j, value in self.coefficients.items() if x[j]), ZERO) - self.rhs


def cut_of(row: Row) -> Cut:
    """A row of a slack matrix as a cut."""
    return Cut(row, rationals(dict(enumerate(row.coefficients))), rational(row.rhs))


Separation: TypeAlias = Callable[[Point], Cut | None]
"""From x to an inequality that it violates, or None to stop."""


@dataclass(frozen=True)
class Iteration:
    """One round of Algorithm 1: the `optimum` x of LP(I), and its y as (cut, leaf name, weight)."""

    optimum: Optimal
    leaves: tuple[tuple[int, str, fmpq], ...]


@dataclass(frozen=True)
class AlgorithmRun:
    """What Algorithm 1 did. I is the sides of `program`, and `cuts` in the order in which they came.

    `values` has the optimum of each LP(I) that was settled. `outcome` is that of the last LP, on x alone,
    with multipliers for the program's constraints and then the cuts; a cut's may be negative, but
    uᵀF ≥ 0 (when minimising). `pivots` has, for each cut, a leaf or the position of a variable: together
    they give a nonsingular submatrix. If a budget ran out, `unfinished` says which, there are no pivots,
    and `outcome` is that of a relaxation of LP(I). `iterations` has the one before each cut, unless they
    are too many to keep.
    """

    program: LinearProgram
    cuts: tuple[Cut, ...]
    values: tuple[fmpq, ...]
    outcome: Optimal | Infeasible
    pivots: tuple[str | int, ...] | None
    unfinished: str | None = None
    iterations: tuple[Iteration, ...] | None = None

    @property
    def equations(self) -> int:
        """|I|."""
        return own_leaves(self.program) + len(self.cuts)


def own_leaves(program: LinearProgram) -> int:
    """The number of finite sides of the bounds and constraints: each is an equation with its own leaf."""
    entries: Iterable[Variable | Constraint] = (*program.variables, *program.constraints)
    return sum((entry.lower is not None) + (entry.upper is not None) for entry in entries)


def with_cuts(program: LinearProgram, cuts: Iterable[Cut]) -> LinearProgram:
    """`program` and the cuts as plain inequalities, named cover1, cover2, … unless those names are taken."""
    stem = "cover"
    while any(constraint.name.startswith(stem) for constraint in program.constraints):
        stem += "_"
    rows = (Constraint(f"{stem}{k}", cut.coefficients, cut.rhs) for k, cut in enumerate(cuts, 1))
    return replace(program, constraints=(*program.constraints, *rows))


def run_algorithm(
    program: LinearProgram,
    factor: Factor,
    separate: Separation,
    *,
    start: Iterable[Cut] = (),
    max_cuts: int = MAX_CUTS,
    deadline: Deadline = NEVER,
) -> AlgorithmRun:
    """Run Algorithm 1 from the sides of `program` and the rows `start` of F, which must be independent.

    Here S = F·V for x₁ ≥ 0, x₂ ≥ 0, x₁ + x₂ ≥ 1 and the one solution (1, 1), with F = (1, 1, 1)ᵀ:

    >>> from kcproof.covers.solve.columns import ListedFactor
    >>> one, zero = fmpq(1), fmpq(0)
    >>> rows = [Cut(1, {0: one}, zero), Cut(2, {1: one}, zero), Cut(3, {0: one, 1: one}, one)]
    >>> free = LinearProgram((Variable("x1", None), Variable("x2", None)), (), {0: one, 1: one})
    >>> violated = lambda x: next((cut for cut in rows if cut.slack(x) < 0), None)
    >>> run_algorithm(free, ListedFactor(lambda row: {"y": 1}), violated, start=rows[:2]).values
    (0, 2)
    """
    system = _RestrictedProgram(program, factor)
    values: list[fmpq] = []
    iterations: list[Iteration] = []
    size = len(program.variables) + len(program.constraints)
    for given in start:
        system.add(given)
    try:
        while isinstance(outcome := system.solve(), Optimal):
            values.append(outcome.value)
            if (cut := separate(outcome.point)) is None:
                break
            if cut.slack(outcome.point) >= 0:
                raise InputError("the separation routine returned an inequality that x does not violate")
            if len(system.cuts) >= max_cuts or system.nonzeros > MAX_NONZEROS:
                limit = f"{max_cuts:,} cuts" if len(system.cuts) >= max_cuts else f"{MAX_NONZEROS:,} nonzeros"
                raise UndecidedError(f"an inequality is still violated at the limit of {limit}")
            deadline.check("adding cuts")
            if len(values) * (size + len(values)) <= MAX_RECORDED:
                iterations.append(system.iteration(outcome))
            system.add(cut)
    except UndecidedError as error:
        if system.outcome is None:
            raise
        return AlgorithmRun(program, tuple(system.cuts), tuple(values), system.outcome, None, str(error))
    whole = tuple(iterations) if len(iterations) == len(system.cuts) else None
    return AlgorithmRun(
        program, tuple(system.cuts), tuple(values), outcome, system.pivots(), iterations=whole
    )


class _RestrictedProgram:
    """The program LP(I), which grows as Algorithm 1 adds cuts to I."""

    def __init__(self, program: LinearProgram, factor: Factor) -> None:
        self.factor, self.solver = factor, Solver(program)
        self.n, self.first_cut = len(program.variables), len(program.constraints)
        self.cuts: list[Cut] = []
        self.nonzeros = 0
        self.outcome: Optimal | Infeasible | None = None
        self.cones: dict[Hashable, BlockCone] = {}
        self.imposed: dict[
            Hashable, tuple[BlockCone, list[int]]
        ] = {}  # with the positions of its variables y

    def add(self, cut: Cut) -> None:
        block = self.factor.block(cut.row)
        members = (*(self.cones[block].members if block in self.cones else ()), len(self.cuts))
        self.cuts.append(cut)
        self.nonzeros += len(cut.coefficients)
        self.cones[block] = BlockCone(members, self.factor.columns([self.cuts[k].row for k in members]))
        self.solver.add_constraint(Constraint("", cut.coefficients, cut.rhs))

    def solve(self) -> Optimal | Infeasible:
        while True:
            outcome = self.solver.solve()
            relaxed = [
                block
                for block, cone in self.cones.items()
                if not cone.is_orthant and (block not in self.imposed or self.imposed[block][0] is not cone)
            ]
            if isinstance(outcome, Unbounded):
                if not relaxed:
                    raise InputError("the starting LP is unbounded, so Algorithm 1 has no bound to give")
            elif isinstance(outcome, Infeasible):
                self.outcome = outcome
                return outcome
            else:
                self.outcome = replace(outcome, point=outcome.point[: self.n])
                relaxed = [block for block in relaxed if not self.admits(self.cones[block], outcome.point)]
                if not relaxed:
                    return self.outcome
            for block in relaxed:
                self.impose(block)

    def iteration(self, optimum: Optimal) -> Iteration:
        """The optimum that `solve` has just given, with its y."""
        leaves: list[tuple[int, str, fmpq]] = []
        for cone in self.cones.values():
            weights = cone.weights([self.cuts[k].slack(optimum.point) for k in cone.members])
            leaves += ((cone.members[0], leaf, weight) for leaf, weight in weights.items())
        return Iteration(optimum, tuple(leaves))

    def admits(self, cone: BlockCone, x: Point) -> bool:
        if len(cone.members) == 1 and cone.complete():
            return True
        return cone.contains([self.cuts[k].slack(x) for k in cone.members])

    def impose(self, block: Hashable) -> None:
        """Turn the block's inequalities into equations; the variables y of its earlier rows retire."""
        cone = self.cones[block]
        columns, rows = cone.complete(), [self.first_cut + k for k in cone.members]
        for j in self.imposed[block][1] if block in self.imposed else ():
            self.solver.set_bounds(j, 0, 0)
        entries = ({rows[k]: -value for k, value in column.entries.items()} for column in columns)
        self.imposed[block] = cone, [self.solver.add_variable(Variable(""), 0, column) for column in entries]
        for i, k in zip(rows, cone.members):
            self.solver.set_sides(i, self.cuts[k].rhs, self.cuts[k].rhs)

    def pivots(self) -> tuple[str | int, ...] | None:
        """A column for each cut: a leaf of its own block where the leaves suffice, else a variable.

        None if the cuts are dependent, as they may be when the last one makes LP(I) infeasible.
        """
        for cone in self.cones.values():
            if not cone.known:
                cone.grow()
        while True:
            leaves: list[str] = []
            rows: list[dict[int, Exact]] = [{} for _ in self.cuts]
            for cone in self.cones.values():
                for column in sorted(cone.known, key=lambda column: len(column.entries)):
                    for k, value in column.entries.items():
                        rows[cone.members[k]][len(leaves)] = value
                    leaves.append(column.leaf)
            found = self.eliminate(rows, len(leaves))
            if len(found) == len(rows):
                return tuple(leaves[j] if j < len(leaves) else j - len(leaves) for j in found.values())
            if not self.widen():
                return None

    def eliminate(self, on_leaves: Sequence[Mapping[int, Exact]], offset: int) -> dict[int, int]:
        """Pivots among the leaves, then among the variables of the blocks whose leaves are too few."""
        found = independent_rows(on_leaves)
        short = {k for c in self.cones.values() if not found.keys() >= set(c.members) for k in c.members}
        return independent_rows(
            {**row, **{offset + j: v for j, v in self.cuts[k].coefficients.items()}} if k in short else row
            for k, row in enumerate(on_leaves)
        )

    def widen(self) -> bool:
        """Read more columns in every block that has some left."""
        widened = [cone for cone in self.cones.values() if cone.read_more()]
        return bool(widened)
