"""Several rows: Algorithm 1 on a program, with one factorization for each row that is a knapsack."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass

from flint import fmpq

from kcproof.covers.solve.algorithm import MAX_CUTS, AlgorithmRun, Cut, run_algorithm
from kcproof.covers.solve.columns import Factor, LeafColumn
from kcproof.covers.solve.rounding import dominated_combination
from kcproof.covers.solve.separation import Separator, separator
from kcproof.engines.lp.outcomes import Optimal
from kcproof.model.deadline import NEVER, Deadline
from kcproof.model.errors import LimitError
from kcproof.model.inequalities import Inequality, sides
from kcproof.model.instances import Knapsack
from kcproof.model.linear import Constraint, LinearProgram, Point, dot, is_binary
from kcproof.model.numbers import ONE, ZERO, rational
from kcproof.model.slack import CoverRow, Row


@dataclass(frozen=True, eq=False)
class KnapsackRow:
    """One `side` of a constraint on 0/1 variables. Item i is variables[i], or 1 minus it if flipped[i]."""

    constraint: int
    side: str
    variables: tuple[int, ...]
    flipped: tuple[bool, ...]
    knapsack: Knapsack

    def items_at(self, x: Point) -> list[fmpq]:
        """The program's point as a point of the knapsack."""
        return [1 - x[j] if flipped else x[j] for j, flipped in zip(self.variables, self.flipped)]

    def cut(self, row: Row) -> Cut:
        """A cover inequality of the knapsack, on the program's variables."""
        terms = list(zip(self.variables, self.flipped, map(rational, row.coefficients)))
        rhs = rational(row.rhs) - sum((c for _, flipped, c in terms if flipped), ZERO)
        return Cut((self, row), {j: -c if flipped else c for j, flipped, c in terms if c}, rhs)


def sorted_sides(constraint: Constraint) -> Iterator[Inequality]:
    """Its sides, each with only its nonzeros, in the order of the variables."""
    nonzeros = {j: a for j, a in sorted(constraint.coefficients.items()) if a}
    return sides(Constraint(constraint.name, nonzeros, constraint.lower, constraint.upper))


def knapsack_rows(program: LinearProgram) -> list[KnapsackRow]:
    """The sides on 0/1 variables alone that some 0/1 points meet and others do not."""
    binary, rows = [is_binary(variable) for variable in program.variables], []
    for i, constraint in enumerate(program.constraints):
        for row in sorted_sides(constraint):
            coefficients = row.coefficients
            sizes = [abs(a) for a in coefficients.values()]
            demand = row.bound - sum((a for a in coefficients.values() if a < 0), ZERO)
            if all(binary[j] for j in coefficients) and 0 < demand <= sum(sizes, ZERO):
                flipped = tuple(a < 0 for a in coefficients.values())
                rows.append(KnapsackRow(i, row.side, tuple(coefficients), flipped, Knapsack(sizes, demand)))
    return rows


def is_covering(program: LinearProgram) -> bool:
    """Whether it is min c·x over Ax ≥ b and x ∈ {0,1}ⁿ with c, A ≥ 0, up to the signs of whole rows."""
    sign = -1 if program.maximize else 1
    return (
        all(v.integer and v.lower == 0 and v.upper == 1 for v in program.variables)
        and all(sign * cost >= 0 for cost in program.objective.values())
        and all(
            a > 0 for c in program.constraints for row in sorted_sides(c) for a in row.coefficients.values()
        )
    )


@dataclass(frozen=True)
class _StackedFactor:
    """One matrix F made of the factors of all knapsack rows. Different rows share no leaf."""

    factor_of: Callable[[KnapsackRow], Factor]

    def block(self, row: tuple[KnapsackRow, CoverRow]) -> Hashable:
        return row[0], self.factor_of(row[0]).block(row[1])

    def columns(self, rows: Sequence[tuple[KnapsackRow, CoverRow]]) -> Iterator[LeafColumn]:
        return self.factor_of(rows[0][0]).columns([row for _, row in rows])


@dataclass(frozen=True)
class ProgramRun:
    """A run of Algorithm 1 on a program, and a feasible `solution` if it found one.

    For a covering program, `guarantee` bounds the ratio of cost to bound, leaving out the constant.
    """

    run: AlgorithmRun
    rows: tuple[KnapsackRow, ...]
    solution: Point | None
    guarantee: fmpq | None


def run_on_program(
    program: LinearProgram,
    alpha: fmpq,
    factor_of: Callable[[KnapsackRow], Factor],
    separation: str = "pseudo",
    max_cuts: int = MAX_CUTS,
    deadline: Deadline = NEVER,
) -> ProgramRun:
    """Separate the rows in turn, at the thresholds α/2 and α/p, where p is the most nonzeros in a row."""
    rows = knapsack_rows(program)
    threshold = alpha / max((row.knapsack.n for row in rows), default=1)
    separators: list[Separator] = []
    for row in rows:
        try:
            separators.append(separator(row.knapsack, alpha, separation, [threshold]))
        except LimitError as error:
            raise LimitError(
                f"row {row.constraint + 1} ({program.constraints[row.constraint].name!r}): " + error.message
            ) from None
    turn = 0

    def separate(x: Point) -> Cut | None:
        nonlocal turn
        for _ in rows:
            row, violated = rows[turn], separators[turn]
            turn = (turn + 1) % len(rows)
            if isinstance(cover := violated(row.items_at(x)), CoverRow):
                return row.cut(cover)
        return None

    run = run_algorithm(program, _StackedFactor(factor_of), separate, max_cuts=max_cuts, deadline=deadline)
    solution = guarantee = None
    if isinstance(run.outcome, Optimal):
        x = run.outcome.point
        if all(value.q == 1 for value, variable in zip(x, program.variables) if variable.integer):
            solution = x
        if is_covering(program) and not run.unfinished:
            solution, guarantee = _round_covering(program, rows, alpha, threshold, x)
    return ProgramRun(run, tuple(rows), solution, guarantee)


def _round_covering(
    program: LinearProgram, rows: Sequence[KnapsackRow], alpha: fmpq, threshold: fmpq, x: Point
) -> tuple[Point, fmpq]:
    """Round up x_j ≥ α/p: a row left uncovered would give a violated cut. A single row has 2 + ε."""
    candidates, guarantee = [{j for j, value in enumerate(x) if value >= threshold}], 1 / threshold
    if len(rows) == 1:
        combination = dominated_combination(rows[0].knapsack, alpha, rows[0].items_at(x))
        for _, items in combination.parts:
            candidates.append({rows[0].variables[item - 1] for item in (*combination.common, *items)})
        guarantee = min(guarantee, 2 / alpha)
    costs = {j: abs(cost) for j, cost in program.objective.items()}
    sizes: list[list[tuple[int, fmpq]]] = [[] for _ in x]  # of each variable, in each row that has it
    for k, row in enumerate(rows):
        for j, size in zip(row.variables, row.knapsack.sizes):
            sizes[j].append((k, size))

    def minimal(chosen: set[int]) -> Point:
        surplus = [-row.knapsack.demand for row in rows]
        for k, size in (entry for j in chosen for entry in sizes[j]):
            surplus[k] += size
        for j in sorted(chosen, key=lambda j: (x[j], -costs.get(j, ZERO), j)):
            if all(size <= surplus[k] for k, size in sizes[j]):
                chosen.remove(j)
                for k, size in sizes[j]:
                    surplus[k] -= size
        return tuple(ONE if j in chosen else ZERO for j in range(len(x)))

    return min(map(minimal, candidates), key=lambda point: dot(costs, point)), guarantee
