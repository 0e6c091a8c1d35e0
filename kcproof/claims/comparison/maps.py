"""Looking for an affine map. By Farkas' lemma, a map and its multipliers are a point of one LP.

That LP is large, so guesses come first: an outer variable depends only on the inner variables near it,
and a row needs only the inner rows near it.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq

from kcproof.claims.comparison.regions import CONSTANT, Affine, combined
from kcproof.claims.comparison.task import Task
from kcproof.engines.support import sparse_optimum
from kcproof.model.linear import Constraint, LinearProgram, Variable
from kcproof.model.numbers import ONE, ZERO

HARDER = 5  # how much more a nonzero counts in an LP that does not fall apart into local pieces

_FREE, _NONNEGATIVE, _WHOLE = Variable("", None), Variable(""), Variable("", integer=True)


@dataclass(frozen=True)
class MapCondition:
    """What a map must meet: slack + Σ weights[j]·(image of outer variable j) ≥ 0 on the inner side."""

    slack: Affine
    weights: Mapping[int, fmpq]


@dataclass(frozen=True)
class Reach:
    """How far a map may reach: to inner variables at most `steps` rows away, or to all if that is None.

    If it is `local`, the proof of a condition may use only the inner rows that share a variable with it.
    """

    steps: int | None
    local: bool


FOR_BLOCKS = Reach(1, True), Reach(1, False), Reach(None, False)
FOR_LINKS = Reach(1, True), Reach(2, True), Reach(2, False), Reach(None, False)


@dataclass(frozen=True)
class Guess:
    """A guess at a map's shape: the inner variables that each outer one may use. Its LP has `size` nonzeros.

    Each of the `goals` is a condition, with the inner rows that its proof may use.
    """

    supports: Mapping[int, Sequence[int]]
    goals: Sequence[tuple[MapCondition, Sequence[int]]]
    size: int


@dataclass
class MapSearch:
    """Searches, by LP, for an affine map from the inner side's relaxation to the outer side."""

    task: Task

    @cached_property
    def _program(self) -> LinearProgram:
        return self.task.inner.program

    @cached_property
    def _rows_of(self) -> list[list[int]]:
        rows: list[list[int]] = [[] for _ in self._program.variables]
        for r, row in enumerate(self._program.constraints):
            for i in row.coefficients:
                rows[i].append(r)
        return rows

    def _near(self, j: int, forms: Mapping[int, Affine], steps: int) -> list[int]:
        """The inner variables in the rows of outer variable j, and those so many inner rows away from them.

        The way leads through private variables only, unless j is an integer variable.
        """
        near = {i for k in self.task.columns[j] for i in forms[k]} - {CONSTANT}
        left_out = set() if j in self.task.whole else set(self.task.inner.kept)
        for _ in range(steps):
            rows = {r for i in near for r in self._rows_of[i]}
            near |= {i for r in rows for i in self._program.constraints[r].coefficients} - left_out
        return sorted(near)

    def conditions(
        self, rows: Iterable[int], mapped: Collection[int], forms: Mapping[int, Affine]
    ) -> Iterator[MapCondition]:
        """What each side of these outer rows asks of the images of the variables that are to be `mapped`."""
        for k in rows:
            own = {j: a for j, a in self.task.rows[k].coefficients.items() if j in mapped}
            for _, sign, slack in self.task.sides(k, forms[k]):
                yield MapCondition(slack, {j: sign * a for j, a in own.items()})

    def guesses(
        self,
        mapped: Sequence[int],
        conditions: Sequence[MapCondition],
        forms: Mapping[int, Affine],
        reaches: Iterable[Reach],
        most: int,
    ) -> Iterator[Guess]:
        """A guess for each of the `reaches`, as long as its LP has at most `most` nonzeros."""
        variables = self._program.variables
        for reach in reaches:
            if reach.steps is None and len(mapped) * len(variables) > most // HARDER:
                return
            supports, terms = {}, 0
            for j in mapped:
                support = range(len(variables)) if reach.steps is None else self._near(j, forms, reach.steps)
                supports[j] = [i for i in support if j not in self.task.whole or variables[i].integer]
                if (terms := terms + len(supports[j])) > most:
                    return
            guess = self._guess(conditions, supports, reach.local, most if reach.local else most // HARDER)
            if guess is None:
                return
            yield guess

    def _guess(
        self,
        conditions: Iterable[MapCondition],
        supports: Mapping[int, Sequence[int]],
        local: bool,
        most: int,
    ) -> Guess | None:
        goals, size, constraints = [], 0, self._program.constraints
        for condition in conditions:
            used = [i for j in condition.weights for i in supports[j]]
            rows: Sequence[int] = range(len(constraints))
            if local:
                rows = sorted({r for i in {*used, *condition.slack} - {CONSTANT} for r in self._rows_of[i]})
            goals.append((condition, rows))
            size += sum(len(constraints[r].coefficients) for r in rows) + 2 * len(used)
            if size > most:
                return None
        return Guess(supports, goals, size)

    def solve(self, guess: Guess) -> dict[int, Affine] | None:
        """The images with the least sum of absolute coefficients, if the guess allows any."""
        self.task.deadline.check("looking for a map")
        terms = [(j, i) for j, support in guess.supports.items() for i in (*support, CONSTANT)]
        place = {term: 2 * t for t, term in enumerate(terms)}  # its positive part, and then its negative one
        variables = [_WHOLE if j in self.task.whole else _NONNEGATIVE for j, _ in terms for _ in "+-"]
        # Of two maps that are equally short, the one in private variables says more.
        kept = set(self.task.inner.kept)
        cost = {t + part: fmpq(9 if i in kept else 8) for (_, i), t in place.items() for part in (0, 1)}
        rows: list[Constraint] = []
        for goal, usable in guess.goals:
            lines: dict[int, dict[int, fmpq]] = defaultdict(dict, {i: {} for i in (*goal.slack, CONSTANT)})
            for j, weight in goal.weights.items():
                for i in (*guess.supports[j], CONSTANT):
                    lines[i] |= {place[j, i]: weight, place[j, i] + 1: -weight}
            for r in usable:
                _subtract(self._program.constraints[r], lines, variables)
            rows += self._balances(goal.slack, lines, variables)
        point = sparse_optimum(LinearProgram(tuple(variables), tuple(rows), cost), self.task.deadline)
        if point is None:
            return None
        images: dict[int, list[tuple[fmpq, Affine]]] = {j: [] for j in guess.supports}
        for column, value in point.items():
            if column < 2 * len(terms):
                j, i = terms[column // 2]
                images[j].append((-value if column % 2 else value, {i: ONE}))
        return {j: combined(listed) for j, listed in images.items()}

    def _balances(
        self, slack: Affine, lines: dict[int, dict[int, fmpq]], variables: list[Variable]
    ) -> Iterator[Constraint]:
        """The LP's rows: bounds absorb what is left of each inner variable, and leave a constant ≥ 0."""
        for i, line in lines.items():
            if i == CONSTANT:
                continue
            own = self._program.variables[i]
            from_zero = own.lower == 0  # then the multiplier of that bound is the row's own slack
            _subtract(Constraint("", {i: ONE}, None if from_zero else own.lower, own.upper), lines, variables)
            needed = -slack.get(i, ZERO)
            yield Constraint("", line, needed, None if from_zero else needed)
        yield Constraint("", lines[CONSTANT], -slack.get(CONSTANT, ZERO))


def _subtract(row: Constraint, lines: dict[int, dict[int, fmpq]], variables: list[Variable]) -> None:
    """Add a multiplier for each side of the row, and subtract it times that side's slack from the lines."""
    equation = row.lower == row.upper
    for sign, side in ((ONE, row.lower), (-ONE, None if equation else row.upper)):
        if side is None:
            continue
        for i, coefficient in row.coefficients.items():
            lines[i][len(variables)] = -sign * coefficient
        if side:
            lines[CONSTANT][len(variables)] = sign * side
        variables.append(_FREE if equation else _NONNEGATIVE)
