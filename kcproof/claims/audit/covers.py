"""Does a formulation hold every solution of an instance, and how strongly does it imply the covers?"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from flint import fmpq

from kcproof.claims.shared.coordinates import numbered
from kcproof.claims.shared.questions import CutOff, Violation, cut_off, violation
from kcproof.claims.shared.runner import Answers, Runner
from kcproof.engines.lp.outcomes import Optimal
from kcproof.model.inequalities import Inequality
from kcproof.model.instances import Facility, Instance
from kcproof.model.linear import Point
from kcproof.model.numbers import ONE, ZERO, Exact, rational
from kcproof.model.slack import Row, slack_matrix

MAX_ITEMS = 16
MAX_FACILITIES = 8


@dataclass(frozen=True)
class Strength:
    """Evidence that every solution lifts, and that the formulation implies every cover with α = `alpha`.

    The point `solution` shows that row `deciding` holds for no larger α. `signs` prove the `sign_rows`.
    """

    lifts: Answers
    bounds: Answers
    signs: Answers | None
    alpha: fmpq
    deciding: Inequality
    solution: Point


def enumerable(instance: Instance) -> bool:
    """Whether the instance is small enough to list all its rows and solutions."""
    return instance.n <= (MAX_FACILITIES if isinstance(instance, Facility) else MAX_ITEMS)


def spellings(instance: Instance) -> list[list[str]]:
    """The names that the original variables may have in a formulation of the instance."""
    if isinstance(instance, Facility):
        return [numbered(instance.n) + numbered(instance.n, "y")]
    return [numbered(instance.n), *([list(instance.names)] if instance.names else [])]


def as_inequality(row: Row) -> Inequality:
    """A row of a slack matrix, under its label."""
    return Inequality(row.label, {j: fmpq(a) for j, a in enumerate(row.coefficients) if a}, fmpq(row.rhs))


def as_point(values: Iterable[Exact]) -> Point:
    """A column of a slack matrix, in rationals."""
    return tuple(map(fmpq, values))


def cover_rows(instance: Instance, eps: fmpq) -> Iterator[Inequality]:
    """The weakened cover or flow cover inequalities; with ε = 0, each bound is U."""
    return map(as_inequality, slack_matrix(instance, eps).rows())


def solutions(instance: Instance) -> Iterator[Point]:
    """The feasible sets, or the canonical solutions."""
    return (as_point(column.point) for column in slack_matrix(instance, 0).columns())


def sign_rows(instance: Instance) -> list[dict[int, fmpq]]:
    """The forms that rounding needs to be nonnegative: each variable, and s_i·y_i − D·x_i."""
    n = instance.n
    if not isinstance(instance, Facility):
        return [{j: ONE} for j in range(n)]
    capacities = ({i: -instance.demand, n + i: size} for i, size in enumerate(instance.sizes))
    return [*({j: ONE} for j in range(2 * n)), *({j: a for j, a in row.items() if a} for row in capacities)]


def _nth(items: Iterator[Any], position: int) -> Any:
    return next(item for k, item in enumerate(items) if k == position)


def measure(runner: Runner, instance: Instance, eps: fmpq) -> Strength | Violation | CutOff:
    """The formulation's largest α; or else a solution that it cuts off, or a row with no minimum."""
    projection, matrix, signs = runner.projection, slack_matrix(instance, 0), sign_rows(instance)
    runner.total = sum(1 for listing in (matrix.rows, matrix.columns) for _ in listing()) + len(signs)
    witness: Violation | CutOff | None
    lifts = runner.lifts(solutions(instance))
    if lifts.failure is not None:
        witness = cut_off(projection, _nth(solutions(instance), lifts.failure))
        assert witness
        return witness
    bounds = runner.bounds((row.coefficients, None) for row in cover_rows(instance, ZERO))
    if bounds.failure is not None:
        witness = violation(projection, _nth(cover_rows(instance, eps), bounds.failure))
        assert witness
        return witness
    ratios = (rational(least) / row.residual_demand for row, (least, _) in zip(matrix.rows(), bounds))
    alpha, position = min((ratio, k) for k, ratio in enumerate(ratios))
    deciding = _nth(cover_rows(instance, eps), position)
    lowest = projection.lowest(deciding.coefficients)
    assert isinstance(lowest, Optimal)
    signed = runner.bounds((form, ZERO) for form in signs)
    rounds = alpha > 0 and signed.failure is None
    return Strength(lifts, bounds, signed if rounds else None, alpha, deciding, lowest.point)
