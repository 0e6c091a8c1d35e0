"""Inequalities a·x ≥ b. `sides` splits a `Constraint` into these, and `as_constraint` converts one back."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flint import fmpq

from kcproof.model.linear import Constraint, LinearProgram, Point, Sparse, dot, negative, rows_and_bounds
from kcproof.model.notation import SHORT, Notation


@dataclass(frozen=True, slots=True)
class Inequality:
    """coefficients·x ≥ bound. It is `negated` if its author wrote ≤, and may be half of an `equation`."""

    name: str
    coefficients: Sparse
    bound: fmpq
    negated: bool = False
    equation: bool = False

    @property
    def side(self) -> str:
        """Which side of its author's row it is: `lower` or `upper`."""
        return "upper" if self.negated else "lower"

    def as_constraint(self) -> Constraint:
        """The row with only a lower side."""
        return Constraint(self.name, self.coefficients, self.bound)

    def as_written(self) -> Constraint:
        """The row in its author's sense."""
        if self.negated:
            return Constraint(self.name, negative(self.coefficients), None, -self.bound)
        return self.as_constraint()

    def slack(self, vector: Point, *, ray: bool = False) -> fmpq:
        """coefficients·vector − bound, which is negative if violated. For a `ray` the bound is left out."""
        return dot(self.coefficients, vector) - (0 if ray else self.bound)

    def spell(self, names: Sequence[str], notation: Notation = SHORT) -> str:
        """The inequality in its author's sense, over variables with these names.

        >>> from kcproof.model.numbers import ONE
        >>> Inequality("", {0: -ONE, 1: ONE / 2}, -ONE, negated=True).spell(["x", "y"])
        'x - 1/2 y <= 1'
        """
        return notation.inequality(self.coefficients, names, self.bound, self.negated)


def sides(row: Constraint) -> Iterator[Inequality]:
    """The finite sides of a row, the lower one first."""
    equation = row.lower == row.upper
    if row.lower is not None:
        yield Inequality(row.name, row.coefficients, row.lower, False, equation)
    if row.upper is not None:
        yield Inequality(row.name, negative(row.coefficients), -row.upper, True, equation)


def inequalities(program: LinearProgram) -> list[Inequality]:
    """Every finite side of every constraint and bound; an equation gives two."""
    return [side for row in rows_and_bounds(program) for side in sides(row)]


def combine(program: LinearProgram, multipliers: Sparse, cost: Sparse) -> dict[int, fmpq]:
    """The weights on `rows_and_bounds` that add up to `cost`: the multipliers, then the reduced costs."""
    left = dict(cost)
    for i, weight in multipliers.items():
        for j, value in program.constraints[i].coefficients.items():
            left[j] = left.get(j, 0) - weight * value
    m = len(program.constraints)
    return {**multipliers, **{m + j: value for j, value in sorted(left.items()) if value}}
