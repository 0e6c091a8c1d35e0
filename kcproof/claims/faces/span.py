"""The affine hull of a program's integer points in the kept variables, without listing those points.

While the points found so far span too little, some linear form is constant on them and is not known to
be constant on all. Either an integer point gives it another value, or two trees prove that none does.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from flint import fmpq

from kcproof.engines.branching import steps
from kcproof.engines.branching.steps import Tree
from kcproof.engines.lp.elimination import independent_rows, subtract
from kcproof.engines.oracle import Counterexample, Oracle, Proof
from kcproof.model.linear import LinearProgram, Point, Sparse, dot, negative
from kcproof.model.numbers import ONE, coprime_scale


@dataclass(frozen=True)
class Equation:
    """form·x = value at every integer point: the tree `lower` proves ≥, and `upper` proves ≤."""

    form: Sparse
    value: fmpq
    lower: Tree
    upper: Tree


def stated_equations(program: LinearProgram, kept: Sequence[int]) -> list[Equation]:
    """Independent ones among the program's own equations and fixed variables, on kept variables alone."""
    space, stated = set(kept), []
    for j in kept:
        if (value := program.variables[j].lower) is not None and value == program.variables[j].upper:
            stated.append(Equation({j: ONE}, value, [steps.bound({})], [steps.bound({})]))
    for i, row in enumerate(program.constraints):
        if row.lower is not None and row.lower == row.upper and row.coefficients.keys() <= space:
            stated.append(
                Equation(row.coefficients, row.lower, [steps.bound({i: 1})], [steps.bound({i: -1})])
            )
    return [stated[k] for k in independent_rows(equation.form for equation in stated)]


def primitive(form: Sparse) -> tuple[dict[int, fmpq], fmpq]:
    """The multiple of a nonzero form in coprime integers whose first is positive, and the factor."""
    scale = coprime_scale(form.values())
    scale = scale if form[min(form)] > 0 else -scale
    return {j: value * scale for j, value in sorted(form.items())}, scale


class AffineSpan:
    """An affine hull in the making: independent `points`, and proved `equations` beyond those `known`.

    The equations fix some of the kept variables, given the other, `free` ones. On those, the differences
    from the first point are held in reduced echelon form, each without its pivot of 1.
    """

    def __init__(
        self, source: Oracle, kept: Sequence[int], known: Iterable[Sparse], points: Sequence[Point]
    ) -> None:
        self._source = source
        fixed = set(independent_rows(known).values())
        self._free = [j for j in kept if j not in fixed]
        self._echelon: dict[int, dict[int, fmpq]] = {}
        self.points = [points[0]]
        self.equations: list[Equation] = []
        for point in points[1:]:
            self._add(point)

    @property
    def least(self) -> int:
        """A lower bound on the dimension, from the points."""
        return len(self.points) - 1

    @property
    def most(self) -> int:
        """An upper bound on the dimension, from the equations."""
        return len(self._free)

    def _add(self, point: Point) -> None:
        """Take the point if it is outside the span."""
        origin = self.points[0]
        row = {j: point[j] - origin[j] for j in self._free if point[j] != origin[j]}
        for j in [j for j in row if j in self._echelon]:
            subtract(row, row.pop(j), self._echelon[j])
        if row:
            pivot = min(row, key=lambda j: (row[j].height_bits(), j))
            size = row.pop(pivot)
            row = {j: value / size for j, value in row.items()}
            for other in self._echelon.values():
                if pivot in other:
                    subtract(other, other.pop(pivot), row)
            self._echelon[pivot] = row
            self.points.append(point)

    def _next_form(self) -> tuple[int, Sparse]:
        """A free variable that is no pivot, and the form in integers by which the points determine it."""
        cost = {j: 0 for j in self._free if j not in self._echelon}
        for row in self._echelon.values():
            for j, value in row.items():
                cost[j] += value.height_bits()
        variable = min(cost, key=cost.__getitem__)
        form = {j: -row[variable] for j, row in self._echelon.items() if variable in row} | {variable: ONE}
        return variable, primitive(form)[0]

    def grow(self, advance: Callable[[], None], *, prove: bool) -> None:
        """Add points and equations until the bounds meet. Unless `prove`, stop when no point is guessed."""
        while self.least < self.most:
            variable, form = self._next_form()
            value = dot(form, self.points[0])
            trees: dict[int, Tree] = {}
            point = self._off(form, value, trees, prove)
            if point is not None:
                self._add(point)
            elif prove:
                self.equations.append(Equation(form, value, trees[1], trees[-1]))
                self._free.remove(variable)
                for row in self._echelon.values():
                    row.pop(variable, None)
            else:
                return
            advance()

    def _off(self, form: Sparse, value: fmpq, trees: dict[int, Tree], prove: bool) -> Point | None:
        """A point where the form has another value; or None, with proofs of ≥ and ≤ in `trees[±1]`."""
        source = self._source
        for ask in (source.relax, source.guess, source.prove) if prove else (source.relax, source.guess):
            for sign, cost in ((1, form), (-1, negative(form))):
                answer = None if sign in trees else ask(cost, sign * value)
                if isinstance(answer, Counterexample):
                    return answer.point
                if isinstance(answer, Proof):
                    trees[sign] = answer.tree
        return None
