"""PuLP. Up to version 3 a variable is an object of its own; from 4 on it is a handle into its problem."""

import re
from collections.abc import Iterable
from typing import Any

from kcproof.formats.modelling.parts import LibraryParts
from kcproof.formats.modelling.reader import Reader, is_instance
from kcproof.model.errors import InputError
from kcproof.model.linear import Constraint

PARTS = LibraryParts(
    read={
        "lowBound upBound Continuous Integer": "variables; PuLP makes a binary one an integer in [0, 1]",
        "constraints": "rows, elastic ones too",
        "objective sense": "the objective",
        "sos1 sos2 add_sos_group": "SOS1 and SOS2",
    },
    harmless={"varValue solver": "a first solution, and the choice of a solver"},
)

_SENSES = {-1: "<", 1: ">", 0: "="}
_MAXIMIZE = {-1: True, 1: False}
_DUMMY = "__dummy"  # which PuLP adds to an empty objective


class Pulp(Reader):
    """Reads an `LpProblem`. Its variables are put in the order of their names, with x_9 before x_10."""

    library = "PuLP"
    parts = PARTS

    def read(self) -> None:
        model = self.model
        variables, rows, ordered_sets = _contents_since_4(model) if _is_handle(model) else _contents(model)
        self._objects = sorted(  # held, so that no id is used again
            {_identity(v): v for v in variables if v.name != _DUMMY}.values(),
            key=lambda v: re.sub("[0-9]+", lambda digits: digits[0].zfill(20), v.name),
        )
        self._places = {_identity(v): self._declare(v) for v in self._objects}
        self.add_rows(self._constraint(row, name) for name, row in rows)
        for level, name, weighted in ordered_sets:
            self.add_ordered_set(name, level, self.placed(weighted))
        if model.sense not in _MAXIMIZE:
            raise InputError(f"its sense is {model.sense!r}, and neither LpMinimize nor LpMaximize")
        objective = model.objective
        if is_instance(objective, "pulp", "LpVariable"):
            objective = 1 * objective
        if objective is not None:
            self.set_objective(self._terms(objective), objective.constant, _MAXIMIZE[model.sense])
        else:
            self.set_objective((), 0, _MAXIMIZE[model.sense])

    def _declare(self, variable: Any) -> int:
        self.admit(variable.cat, variable.name)
        return self.add_variable(variable.name, variable.lowBound, variable.upBound, variable.cat[0])

    def position(self, variable: Any) -> int | None:
        return self._places.get(_identity(variable)) if is_instance(variable, "pulp", "LpVariable") else None

    def place(self, variable: Any) -> int:
        found = self._places.get(_identity(variable))
        return super().place(variable) if found is None else found

    def why_absent(self, variable: Any) -> str | None:
        if _is_handle(self.model) or not is_instance(variable, "pulp", "LpVariable"):
            return None
        if any(own.name == variable.name for own in self.variables):  # so it is another problem's
            return None
        return (
            f"the problem has no variable {variable}, as that is in no row and not in the objective. "
            "PuLP drops a term whose coefficient is 0; to keep the variable, add one of its bounds as a row"
        )

    def members(self, group: Any) -> Iterable[Any] | None:
        return None if is_instance(group, "pulp", "LpAffineExpression") else super().members(group)

    def inequality(self, cut: Any) -> Constraint | None:
        is_linear = any(is_instance(cut, "pulp", kind) for kind in ("LpConstraint", "LpAffineExpression"))
        has_sense = is_linear and getattr(cut, "sense", None) is not None
        return self._constraint(cut, cut.name or "") if has_sense else None

    def _constraint(self, row: Any, name: str) -> Constraint:
        return self.sensed_row(name, self._terms(row), _SENSES.get(row.sense, row.sense), -row.constant)

    def _terms(self, expression: Any) -> Iterable[tuple[int, Any]]:
        return self.placed(pair for pair in expression.items() if pair[0].name != _DUMMY)


_Contents = tuple[list[Any], list[tuple[str, Any]], list[tuple[int, str, list[tuple[Any, Any]]]]]
"""The variables; the rows by name; and the type, name and weighted members of each ordered set."""


def _contents(model: Any) -> _Contents:
    """The problem's own `variables()` would change it."""
    rows = model._constraints if hasattr(model, "_constraints") else model.constraints
    ordered_sets = [
        (level, str(name), list(weights.items()))
        for level, sets in ((1, model.sos1), (2, model.sos2))
        for name, weights in sets.items()
    ]
    sums = [*rows.values(), *([] if model.objective is None else [1 * model.objective])]
    variables = [*model._variables, *(v for linear in sums for v, _ in linear.items())]
    variables += (v for _, _, weighted in ordered_sets for v, _ in weighted)
    return variables, list(rows.items()), ordered_sets


def _contents_since_4(model: Any) -> _Contents:
    variables = model.variables()
    by_number = {v._var.id(): v for v in variables}
    ordered_sets = [
        (level, name or "", [(by_number[number], weight) for number, weight in weighted])
        for level, name, weighted in model._model.sos_export()
    ]
    return variables, [(row.name, row) for row in model.constraints()], ordered_sets


def _is_handle(model: Any) -> bool:
    return hasattr(model, "_model")


def _identity(variable: Any) -> object:
    handle = getattr(variable, "_var", None)
    return id(variable) if handle is None else (handle.model_identity(), handle.id())
