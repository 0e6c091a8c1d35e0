"""The equations A_i x − b_i = F_i y of Algorithm 1: they are independent, bound a cost, and come from a run.

Each side of the program's own bounds and rows is an equation with a leaf of its own. The others are cuts.
"""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from ..budget import length, spend
from ..context import Context
from ..reading import Node, show
from ..subjects.program import Program, Row
from ..vectors import ZERO, Vector, cleared, combination, dot, nonzeros, read_vector
from .bound import lower_bound, read_feasible
from .factor import ListedF, TableF


@dataclass(frozen=True)
class Cut:
    """The row `label` of the factor `f`, and its inequality on the program's variables."""

    f: ListedF | TableF
    label: str
    coefficients: Vector
    rhs: Fraction


@dataclass(frozen=True)
class Independent:
    """`cuts` + `sides` independent equations on n variables, and on `rank` + `sides` leaves at most.

    `from_run` is whether Algorithm 1 was seen to add those very cuts.
    """

    cuts: int
    sides: int
    n: int
    rank: int
    from_run: bool


class Equations:
    """A program and its cuts. LP(k) has the program's rows, and the equations of the first k cuts."""

    def __init__(self, program: Program, cuts: list[Cut]) -> None:
        self.program = program
        self.cuts = cuts
        self.leaves: dict[tuple[ListedF | TableF, str], Vector] = {}

    @cached_property
    def extended(self) -> Program:
        """The program with each cut as the equation A_i x = b_i, for multipliers u with uᵀF ≥ 0."""
        equations = [Row("cut", cut.coefficients, cut.rhs, cut.rhs) for cut in self.cuts]
        return Program(self.program.variables, self.program.constraints + equations)

    def leaf(self, f: ListedF | TableF, name: str) -> Vector:
        """The column of a leaf of f. It is 0 on the cuts of any other factor."""
        if (f, name) not in self.leaves:
            spend(1 + len(self.cuts) // 4)
            own = [k for k, cut in enumerate(self.cuts) if cut.f is f]
            entries = f.column(name, [self.cuts[k].label for k in own])
            self.leaves[f, name] = {k: value for k, value in zip(own, entries) if value}
        return self.leaves[f, name]

    def read_independent(self, claim: Node, rank: int, context: Context) -> Independent:
        """Verify that the equations are independent by the claim's `pivots`, and its `run` if it has one."""
        self.require_nonsingular(claim["pivots"])
        if "run" in claim:
            context.require_version(claim["run"], 2)
            self.require_run(claim["run"], claim["history"])
        rows = self.program.rows
        spend(len(rows))
        sides = sum(row.lower is not None for row in rows) + sum(row.upper is not None for row in rows)
        return Independent(len(self.cuts), sides, len(self.program.variables), rank, "run" in claim)

    def require_nonsingular(self, pivots: Node) -> None:
        """Reject unless the submatrix on the pivots is nonsingular. A pivot is a variable or a leaf."""
        echelon: dict[int, Vector] = {}  # columns that end with a 1, by the position of that
        for pivot, own in zip(pivots.items(len(self.cuts)), self.cuts):
            if isinstance(pivot.value, str):
                column = self.leaf(own.f, pivot.text())
            else:
                j = pivot.index(len(self.program.variables))
                spend(len(self.cuts))
                column = nonzeros(cut.coefficients.get(j, ZERO) for cut in self.cuts)
            while column and max(column) in echelon:
                column = minus(column, column[max(column)], echelon[max(column)])
            pivot.require(
                bool(column), "this column depends on the earlier ones, so the submatrix is singular"
            )
            last = max(column)
            echelon[last] = minus({}, -1 / column[last], column)

    def dual_bound(self, node: Node, count: int, cost: Vector, sign: int = 1) -> Fraction:
        """The lower bound on sign·cost over LP(count) that `sign` times the multipliers in `node` prove."""
        first = len(self.program.constraints)
        duals = {i: sign * u for i, u in read_vector(node, first + count).items()}
        by_factor: dict[ListedF | TableF, list[int]] = defaultdict(list)
        for i in duals:
            if i >= first:
                by_factor[self.cuts[i - first].f].append(i - first)
        for f, used in by_factor.items():
            multipliers = nonzeros(duals[first + k] for k in used)
            if min(multipliers.values()) > 0:
                continue  # since F ≥ 0
            for column in f.columns([self.cuts[k].label for k in used]):
                if dot(multipliers, nonzeros(column)) < 0:
                    node.reject("the multipliers u of the cuts have uᵀF < 0 at some leaf")
        return lower_bound(node, self.extended, duals, {j: sign * c for j, c in cost.items()})

    def objective_bound(self, node: Node, count: int) -> Fraction:
        """The bound that the multipliers in `node` put on the objective of LP(count), in its own sense."""
        program = self.program
        return program.sign * self.dual_bound(node, count, program.objective, program.sign) + program.constant

    def read_bound(self, claim: Node) -> Fraction:
        """Verify the claim's `bound`. Its `history` must lead up to it, so each entry is a bound too."""
        bound = self.objective_bound(claim["duals"], len(self.cuts))
        claim["bound"].equals(bound)
        values = [entry.number() for entry in claim["history"].items(len(self.cuts))] + [bound]
        for before, after in zip(values, values[1:]):  # noqa: RUF007
            spend(length(before) * length(after))
            steady = self.program.sign * (after - before) >= 0
            claim["history"].require(steady, "it does not lead steadily up to the bound")
        return bound

    def require_run(self, run: Node, history: Node) -> None:
        """Reject unless each LP(k) has an optimum (x, y) of value history[k] whose x violates cut k."""
        iterations = zip(run.items(len(self.cuts)), history.items(len(self.cuts)))
        for k, (iteration, value) in enumerate(iterations):
            iteration.only("point", "leaves", "duals")
            x = read_feasible(iteration["point"], self.program)
            slacks = self.slacks(x, k + 1)
            iteration["point"].require(slacks[k] < 0, "it does not violate the cut that is added next")
            reached = self.read_leaves(iteration["leaves"])
            for i in range(k):
                found = reached.get(i, ZERO)
                if found != slacks[i]:
                    cause = f"F·y is {show(found)} on cut {i + 1}, whose slack is {show(slacks[i])}"
                    iteration["leaves"].reject(cause)
            value.equals(dot(self.program.objective, x) + self.program.constant)
            bound = self.objective_bound(iteration["duals"], k)
            if bound != value.number():
                iteration["duals"].reject(
                    f"they bound the objective by {show(bound)}, not by the point's value"
                )

    def slacks(self, x: Vector, count: int) -> list[Fraction]:
        """A_i x − b_i for the first `count` cuts."""
        point = cleared(x)
        values = combination(point, self.extended.columns)
        first = len(self.program.rows)
        slacks = []
        for k in range(first, first + count):
            row = self.extended.rows[k]
            spend(4 * (point.length + row.scaled.length) ** 2)
            slack = values.get(k, 0) - row.low * point.denominator
            slacks.append(Fraction(slack, row.scaled.denominator * point.denominator))
        return slacks

    def read_leaves(self, node: Node) -> Vector:
        """F·y on the cuts. Each entry of y ≥ 0 is [a cut, a leaf of that cut's factor, the weight]."""
        reached: Vector = {}
        for entry in node.items():
            cut, name, weight = entry.items(3)
            column = self.leaf(self.cuts[cut.index(len(self.cuts))].f, name.text())
            reached = minus(reached, -weight.nonnegative(), column)
        return reached


def minus(vector: Vector, factor: Fraction, other: Vector) -> Vector:
    """vector − factor·other."""
    result = dict(vector)
    spend(len(vector) // 16)
    for k, value in other.items():
        before = result.pop(k, ZERO)
        spend((length(before) + length(factor) + length(value)) ** 2 // 2)
        after = before - factor * value
        if after:
            result[k] = after
    return result
