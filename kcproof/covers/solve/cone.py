"""The cone {F·y : y ≥ 0} on one block of rows. Columns of F are read only when a question needs them."""

from collections.abc import Iterator, Sequence

from flint import fmpq

from kcproof.covers.solve.columns import LeafColumn
from kcproof.engines.lp.engine import Solver
from kcproof.engines.lp.outcomes import Infeasible, Optimal, Outcome
from kcproof.model.errors import UndecidedError
from kcproof.model.linear import Constraint, LinearProgram, Sparse, Variable


class BlockCone:
    """The cone of one block. `members` has its rows' positions in I; columns are indexed like `members`."""

    def __init__(self, members: Sequence[int], columns: Iterator[LeafColumn]) -> None:
        self.members = members
        self.known: list[LeafColumn] = []
        self._unread = columns
        self._failure: UndecidedError | None = None
        self._private: dict[int, LeafColumn] = {}
        self._solver: Solver | None = None
        self._loaded = 0

    @property
    def is_orthant(self) -> bool:
        """Whether every row is known to have a private leaf, so that its equation is just its inequality."""
        return len(self._private) == len(self.members)

    def grow(self) -> LeafColumn | None:
        """Read one more column, if there is one."""
        if self._failure:  # the walk was cut short, which must never pass for its end
            raise self._failure
        try:
            column = next(self._unread, None)
        except UndecidedError as failure:
            self._failure = failure
            raise
        if column:
            self.known.append(column)
            if len(column.entries) == 1:
                self._private |= dict.fromkeys(column.entries, column)
        return column

    def complete(self) -> list[LeafColumn]:
        """Columns that span the whole cone."""
        while self.grow():
            pass
        return self.known

    def contains(self, slacks: Sequence[fmpq]) -> bool:
        """Whether slacks = F·y for some y ≥ 0, given slacks ≥ 0. A no has seen every column."""
        while (direction := self._beyond_known(slacks)) is not None:
            while column := self.grow():
                if sum(direction.get(k, 0) * value for k, value in column.entries.items()) > 0:
                    break
            else:
                return False
        return True

    def _beyond_known(self, slacks: Sequence[fmpq]) -> Sparse | None:
        """A vector positive on `slacks` and on no known column; None if the known columns give them."""
        nonzeros = {k: slack for k, slack in enumerate(slacks) if slack}
        if self._private.keys() >= nonzeros.keys():
            return None
        if not self.known:
            return nonzeros
        outcome = self._combine(slacks)
        return outcome.multipliers if isinstance(outcome, Infeasible) else None

    def weights(self, slacks: Sequence[fmpq]) -> dict[str, fmpq]:
        """The nonzeros of a y ≥ 0 with slacks = F·y, by leaf. The known columns must give one."""
        nonzeros = {k: slack for k, slack in enumerate(slacks) if slack}
        if self._private.keys() >= nonzeros.keys():
            return {
                self._private[k].leaf: slack / self._private[k].entries[k] for k, slack in nonzeros.items()
            }
        outcome = self._combine(slacks)
        assert isinstance(outcome, Optimal)
        return {column.leaf: weight for column, weight in zip(self.known, outcome.point) if weight}

    def read_more(self) -> bool:
        """Read as many columns again as are known, and one more. Returns whether there was any."""
        before = len(self.known)
        while len(self.known) <= 2 * before and self.grow():
            pass
        return len(self.known) > before

    def _combine(self, slacks: Sequence[fmpq]) -> Outcome:
        if self._solver is None:
            self._solver = Solver(LinearProgram((), tuple(Constraint("", {}) for _ in slacks)))
        for column in self.known[self._loaded :]:
            self._solver.add_variable(Variable(column.leaf), 0, column.entries)
        self._loaded = len(self.known)
        for k, slack in enumerate(slacks):
            self._solver.set_sides(k, slack, slack)
        return self._solver.solve()
