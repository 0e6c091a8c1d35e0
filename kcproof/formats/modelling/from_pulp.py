"""PuLP."""

import re
from collections.abc import Iterable
from typing import Any

import pulp

from kcproof.formats.modelling.reader import Reader, unsupported
from kcproof.model.linear import Constraint

_SENSES = {pulp.LpConstraintLE: "<", pulp.LpConstraintGE: ">", pulp.LpConstraintEQ: "="}


class Pulp(Reader):
    """An `LpProblem`. Its variables are those in a row or the objective, by name: x_9 before x_10."""

    library = "PuLP"

    def read(self) -> None:
        model = self.model
        if model.sos1 or model.sos2:
            raise unsupported("special ordered sets")
        own = (v for v in model.variables() if v.name != "__dummy")  # which PuLP adds to an empty objective
        self._objects = sorted(
            own, key=lambda v: re.sub("[0-9]+", lambda digits: digits[0].zfill(20), v.name)
        )
        self._places = {id(v): self.add_variable(v.name, v.lowBound, v.upBound, v.cat) for v in self._objects}
        rows = model._constraints if hasattr(model, "_constraints") else model.constraints
        self.add_rows(self._constraint(row, name) for name, row in rows.items())
        objective = pulp.LpAffineExpression(model.objective)
        self.set_objective(self._terms(objective), objective.constant, model.sense == pulp.LpMaximize)

    def position(self, variable: Any) -> int | None:
        return self._places.get(id(variable))

    def members(self, group: Any) -> Iterable[Any] | None:
        return None if isinstance(group, pulp.LpAffineExpression) else super().members(group)

    def inequality(self, cut: Any) -> Constraint | None:
        return self._constraint(cut, cut.name or "") if isinstance(cut, pulp.LpConstraint) else None

    def _constraint(self, row: Any, name: str) -> Constraint:
        return self.sensed_row(name, self._terms(row), _SENSES[row.sense], -row.constant)

    def _terms(self, expression: Any) -> Iterable[tuple[int, Any]]:
        return self.placed(pair for pair in expression.items() if pair[0].name != "__dummy")
