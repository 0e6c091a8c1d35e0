"""Reading the models of highspy."""

from itertools import pairwise
from typing import Any

import highspy

from kcproof.formats.modelling.parts import IMPLIED_INTEGERS, LibraryParts
from kcproof.formats.modelling.reader import Reader
from kcproof.model.errors import InputError
from kcproof.model.linear import Constraint

PARTS = LibraryParts(
    read={
        "num_col_ col_lower_ col_upper_ col_names_ integrality_ infinite_bound": "variables",
        "kContinuous kInteger kSemiContinuous kSemiInteger": "their types",
        "num_row_ row_lower_ row_upper_ row_names_ a_matrix_ kColwise kRowwise": "rows",
        "col_cost_ offset_ sense_": "the objective",
    },
    harmless={"model_name_ scale_ mods_": "the name, and the solver's own records"},
    noted={
        "kImplicitInteger": IMPLIED_INTEGERS,
        "solve_relaxation": "its option solve_relaxation is left out, so its integer marks count.",
        "objective_bound": "its option objective_bound is left out.",
    },
    refused={
        "hessian_": "a quadratic objective",
        "addLinearObjective": "an objective with a weight and a priority",
        "infinite_cost": "an infinite cost",
        "cbMipDefineLazyConstraints": "a callback for lazy constraints",
        "is_scaled_ is_moved_ kRowwisePartitioned": "a matrix in the solver's working form",
    },
)

_KINDS = {
    "kContinuous": "C", "kInteger": "I", "kImplicitInteger": "I", "kSemiContinuous": "S", "kSemiInteger": "N",
}  # fmt: skip


class Highs(Reader):
    """Reads a `Highs`, a `HighsModel` or a `HighsLp`."""

    library = "highspy"
    parts = PARTS
    infinity = 1e20

    def _linear_part(self) -> Any:
        given = self.model
        if isinstance(given, highspy.HighsLp):
            return given
        if not isinstance(given, highspy.HighsModel):
            self._admit_settings(given)
            given = given.getModel()
        if any(given.hessian_.value_):
            self.admit("hessian_")
        return given.lp_

    def _admit_settings(self, highs: Any) -> None:
        options, lazy = highs.getOptions(), getattr(highs, "cbMipDefineLazyConstraints", None)
        self.infinity = options.infinite_bound
        present = {
            "addLinearObjective": highs.getNumLinearObjectives(),
            "cbMipDefineLazyConstraints": lazy is not None and lazy.callbacks,
            "solve_relaxation": highs.getOptionValue("solve_relaxation")[1],
            "objective_bound": options.objective_bound < self.infinity,
        }
        for name in filter(present.get, present):
            self.admit(name)

    def read(self) -> None:
        lp = self._linear_part()
        for name in dir(highspy.HighsLp):
            is_in_doubt = name.startswith("is_") or not (name.startswith("_") or name in PARTS)
            if is_in_doubt and getattr(lp, name):
                self.admit(name)
        self.admit(lp.a_matrix_.format_.name)
        if any(abs(cost) >= self.infinity for cost in lp.col_cost_):
            self.admit("infinite_cost")
        n, m = lp.num_col_, lp.num_row_
        types = [kind.name for kind in lp.integrality_] or ["kContinuous"] * n
        for name in dict.fromkeys(types):
            self.admit(name)
        kinds = [_KINDS[name] for name in types]
        for column in zip(_padded(lp.col_names_, n), lp.col_lower_, lp.col_upper_, kinds, strict=True):
            self.add_variable(*column)
        matrix, terms = lp.a_matrix_, [list[tuple[int, float]]() for _ in range(m)]
        by_column = matrix.format_ == highspy.MatrixFormat.kColwise
        places = matrix.index_
        values = matrix.value_
        for line, (start, end) in enumerate(pairwise(matrix.start_)):
            for other, value in zip(places[start:end], values[start:end]):
                i, j = (other, line) if by_column else (line, other)
                terms[i].append((j, value))
        rows = zip(_padded(lp.row_names_, m), terms, lp.row_lower_, lp.row_upper_, strict=True)
        self._constraints = [self.row(*row) for row in rows]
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
