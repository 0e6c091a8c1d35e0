"""A basis in exact arithmetic: its point, its multipliers, its tableau, and the move to a neighbour."""

from flint import fmpq

from kcproof.engines.lp.elimination import LuFactorization, rationals, subtract
from kcproof.engines.lp.form import Basis, Entries, IntOrRationalVector, MatrixForm, Vector, lean
from kcproof.model.numbers import ONE, ZERO, ratio

_UPDATES = 24  # pivots between two factorizations


class Vertex:
    """The basic solution of `basis`, feasible or not. A singular or incomplete basis is repaired.

    `values` holds the nonzero keys. A key that is not basic is at a bound, or at 0 if it has none.
    """

    def __init__(self, form: MatrixForm, basis: Basis) -> None:
        self.form = form
        self.basic = set(basis.basic)
        self._factorize()
        at_upper, steps = set(basis.at_upper), {}
        for key, lower in form.lower.items():
            if key not in self.basic:
                upper = form.upper[key]
                if value := upper if lower is None or (upper is not None and key in at_upper) else lower:
                    steps[key] = value
        self.values = self.response(steps)

    def _factorize(self) -> None:
        """Factorize the submatrix of the nonbasic rows and basic variables. Only it needs elimination."""
        form = self.form
        tight: dict[int, IntOrRationalVector] = {
            ~i: {} for i in range(len(form.rows)) if ~i not in self.basic
        }
        for j in sorted(key for key in self.basic if key >= 0):
            for key, value in form.columns[j].items():
                if key in tight:
                    tight[key][j] = value
        self._kernel = LuFactorization(tight)
        pivots = self._kernel.pivots
        self.basic = {*pivots.values(), *(~i for i in range(len(form.rows)) if ~i not in pivots)}
        self._exchanges: list[tuple[int, int, Vector]] = []

    def basis(self) -> Basis:
        """The basis as it is now."""
        resting = ((key, upper) for key, upper in self.form.upper.items() if key not in self.basic)
        return Basis(set(self.basic), {key for key, upper in resting if upper == self.values.get(key, ZERO)})

    def point(self) -> IntOrRationalVector:
        """The nonzero variables."""
        return {key: lean(value) for key, value in self.values.items() if key >= 0}

    def response(self, steps: Entries) -> Vector:
        """How every key changes when the given nonbasic keys change by `steps`, and the others stay."""
        form, pivots = self.form, self._kernel.pivots
        totals, q = form.activities({key: step for key, step in steps.items() if key >= 0})
        right = {key: ratio(-value, q) for key, value in totals.items() if key < 0 and value}
        subtract(right, -ONE, {key: step for key, step in steps.items() if key < 0})
        solved = self._kernel.solve({key: value for key, value in right.items() if key in pivots})
        totals, q = form.activities(solved)
        change = {
            key: ratio(value, q) for key, value in totals.items() if key < 0 and value and key not in pivots
        }
        subtract(change, ONE, {key: value for key, value in right.items() if key not in pivots})
        change |= solved
        for _, leaving, column in self._exchanges:
            if leaving in change:
                subtract(change, change.pop(leaving), column)
        return change | rationals(steps)

    def multipliers(self, cost: Entries) -> Vector:
        """The y, by row number, that leaves no reduced cost on a basic key."""
        right = rationals({key: value for key, value in cost.items() if key in self.basic})
        for entering, leaving, column in reversed(self._exchanges):
            total = sum([value * right[key] for key, value in column.items() if key in right], ZERO)
            right.pop(entering, None)
            if total:
                right[leaving] = -total
        solved = set(self._kernel.pivots.values())
        y = {~key: -right.pop(key) for key in list(right) if key < 0}
        for i, value in y.items():
            subtract(right, value, {j: entry for j, entry in self.form.rows[i].items() if j in solved})
        return y | {~key: value for key, value in self._kernel.solve_transposed(right).items()}

    def move(self, step: fmpq, change: Entries) -> None:
        """Move the point by `step` times `change`, which is a result of `response`."""
        if step:
            subtract(self.values, -step, change)

    def exchange(self, entering: int, leaving: int, change: Vector) -> None:
        """Pivot; `change` is the response to a step of `entering`. The point stays."""
        self.basic.remove(leaving)
        self.basic.add(entering)
        if len(self._exchanges) == _UPDATES:
            self._factorize()
        else:
            column = {key: value / change[leaving] for key, value in change.items() if key != leaving}
            self._exchanges.append((entering, leaving, column))
