"""highspy."""

from itertools import pairwise
from typing import Any

import highspy

from kcproof.formats.modelling.reader import Reader, unsupported
from kcproof.model.errors import InputError
from kcproof.model.linear import Constraint

_KINDS = {"kContinuous": "C", "kImplicitInteger": "C", "kInteger": "I"}


class Highs(Reader):
    """A `Highs` or a `HighsLp`."""

    library = "highspy"
    infinity = 1e20

    def read(self) -> None:
        lp = self.model
        if not isinstance(lp, highspy.HighsLp):
            if lp.getHessianNumNz():
                raise unsupported("a quadratic objective")
            if lp.getNumLinearObjectives():
                raise unsupported("several objectives")
            lp = lp.getLp()
        n, m = lp.num_col_, lp.num_row_
        kinds = [_KINDS.get(kind.name, "S") for kind in lp.integrality_] or "C" * n
        for column in zip(_padded(lp.col_names_, n), lp.col_lower_, lp.col_upper_, kinds):
            self.add_variable(*column)
        matrix, terms = lp.a_matrix_, [list[tuple[int, float]]() for _ in range(m)]
        by_column = matrix.format_ == highspy.MatrixFormat.kColwise
        places = matrix.index_
        values = matrix.value_
        for line, (start, end) in enumerate(pairwise(matrix.start_)):
            for other, value in zip(places[start:end], values[start:end]):
                i, j = (other, line) if by_column else (line, other)
                terms[i].append((j, value))
        self._constraints = list(
            map(self.row, _padded(lp.row_names_, m), terms, lp.row_lower_, lp.row_upper_)
        )
        self.add_rows(self._constraints)
        self.set_objective(enumerate(lp.col_cost_), lp.offset_, lp.sense_ == highspy.ObjSense.kMaximize)

    def position(self, variable: Any) -> int | None:
        own = isinstance(variable, highspy.highs.highs_var) and self._owns(variable)
        return variable.index if own and variable.index < len(self.variables) else None

    def inequality(self, cut: Any) -> Constraint | None:
        if isinstance(cut, highspy.highs.highs_cons) and self._owns(cut):
            return self._constraints[int(cut.index)]
        if not isinstance(cut, highspy.highs.highs_linear_expression) or cut.bounds is None:
            return None
        if any(j >= len(self.variables) for j in cut.idxs):  # an expression holds positions, and no model
            raise InputError("it has a variable that is not one of this model's")
        lower, upper = cut.bounds
        return self.row("", zip(map(int, cut.idxs), cut.vals), lower, upper, cut.constant or 0)

    def _owns(self, part: Any) -> bool:
        try:
            return bool(part.highs == self.model)
        except ReferenceError:  # its own model is gone
            return False


def _padded(names: list[str], count: int) -> list[str]:
    return names + [""] * (count - len(names))
