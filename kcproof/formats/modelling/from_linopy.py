"""linopy. A variable or a row is called `name[a,b]` after its coordinates. The label −1 is a masked entry."""

from collections.abc import Iterable, Iterator
from itertools import product
from math import prod
from typing import Any

from kcproof.formats.modelling.parts import LibraryParts
from kcproof.formats.modelling.reader import Reader, is_instance
from kcproof.model import logic
from kcproof.model.errors import InputError
from kcproof.model.linear import Constraint, holds_at
from kcproof.model.numbers import ZERO

PARTS = LibraryParts(
    read={
        "labels lower upper binary integer semi_continuous": "variables; a masked entry is none",
        "coeffs vars sign rhs": "rows; a masked entry is none",
        "binary_var binary_val": "indicators",
        "sos_type sos_dim": "SOS1 and SOS2, in the order of the dimension",
        "LinearExpression const": "the objective",
    },
    harmless={
        "name label_range solution dual slack_positive slack_negative": "names and results",
        "scaling big_m_upper _stashed_lower _stashed_upper": "hints, and the bounds from before `fix`",
    },
    refused={"QuadraticExpression": "a quadratic objective"},
)

_SENSES = {"<=": "<", ">=": ">", "=": "=", "==": "="}
_TERMS = "_term"  # the dimension along which an expression lists its terms


class Linopy(Reader):
    """Reads a `linopy.Model`."""

    library = "linopy"
    parts = PARTS

    def read(self) -> None:
        model = self.model
        self._places: dict[int, int] = {}
        for name, variable in model.variables.items():
            self._declare(name, variable.data)
        for name, constraint in model.constraints.items():
            for row, when in self._rows_of(name, constraint.data):
                if when:
                    self.add_logic(logic.indicator(row.name, {self.require_binary(when[0]): when[1]}, row))
                elif row.coefficients:
                    self.add_rows([row])
                elif not holds_at(row, ()):
                    raise InputError(f"{row.name!r} is false and has no variable, and linopy may drop it")
        objective = model.objective.expression
        self.admit(type(objective).__name__)
        data = objective.data
        costs = self._terms(data["vars"].values.ravel().tolist(), data["coeffs"].values.ravel().tolist())
        self.set_objective(costs, data["const"].item() or ZERO, model.objective.sense == "max")

    def _admit_fields(self, name: str, data: Any) -> None:
        for field in (*data.data_vars, *data.attrs):
            self.admit(field, name)

    def _declare(self, name: str, data: Any) -> None:
        self._admit_fields(name, data)
        marks, dimensions = data.attrs, data["labels"].dims
        kinds = {"binary": "B", "integer": "I", "semi_continuous": "S"}
        kind = "".join(letter for mark, letter in kinds.items() if marks.get(mark)) or "C"
        columns = (_entries(data, field, dimensions) for field in ("labels", "lower", "upper"))
        for own, label, lower, upper in zip(_names(name, data, dimensions), *columns, strict=True):
            if label != -1:
                self._places[label] = self.add_variable(own, lower, upper, kind)
        if "sos_type" in marks:
            others = [dimension for dimension in dimensions if dimension != marks["sos_dim"]]
            sets = _entries(data, "labels", others, marks["sos_dim"])
            for own, labels in zip(_names(name, data, others), sets, strict=True):
                weighted = [(self._places[label], k) for k, label in enumerate(labels) if label != -1]
                self.add_ordered_set(own, marks["sos_type"], weighted)

    def _rows_of(self, name: str, data: Any) -> Iterator[tuple[Constraint, tuple[int, int] | None]]:
        """Each row; for an indicator, with the position and the value of its binary variable."""
        self._admit_fields(name, data)
        dimensions = [dimension for dimension in data["vars"].dims if dimension != _TERMS]
        labels, costs = (_entries(data, field, dimensions, _TERMS) for field in ("vars", "coeffs"))
        present = ("labels", "sign", "rhs", "binary_var", "binary_val")
        fields = {field: _entries(data, field, dimensions) for field in present if field in data}
        for i, own in enumerate(_names(name, data, dimensions)):
            if "labels" in fields and fields["labels"][i] == -1:
                continue
            sign = fields["sign"][i]
            row = self.sensed_row(
                own, self._terms(labels[i], costs[i]), _SENSES.get(sign, sign), fields["rhs"][i]
            )
            if "binary_var" in fields:
                yield row, (self._labelled(fields["binary_var"][i]), fields["binary_val"][i])
            else:
                yield row, None

    def _terms(self, labels: list[int], values: list[float]) -> list[tuple[int, float]]:
        return [(self._labelled(label), value) for label, value in zip(labels, values) if label != -1]

    def _labelled(self, label: int) -> int:
        if label not in self._places:
            raise InputError(f"the variable with the label {label} is not one of this model's")
        return self._places[label]

    def position(self, variable: Any) -> int | None:
        own = is_instance(variable, "linopy", "ScalarVariable") and variable.model is self.model
        return self._places.get(variable.label) if own else None

    def members(self, group: Any) -> Iterable[Any] | None:
        if is_instance(group, "linopy", "AnonymousScalarConstraint"):
            group = group.to_constraint()
        if is_instance(group, "linopy", "Variable") and group.model is self.model:
            labels = group.labels.values.ravel().tolist()
            return [self.variables[self._labelled(label)] for label in labels if label != -1]
        if not any(is_instance(group, "linopy", kind) for kind in ("Constraint", "ConstraintBase")):
            return super().members(group)
        if group.model is not self.model:
            raise InputError("the constraint is not one of this model's")
        rows = list(self._rows_of(group.name or "", group.data))
        if any(when for _, when in rows):
            raise InputError("it is a logical constraint, and no inequality")
        return [row for row, _ in rows]


def _entries(data: Any, field: str, dimensions: Iterable[str], along: str | None = None) -> list[Any]:
    """A field's value at each coordinate of the dimensions; or there, its list `along` one more."""
    order = [*dimensions, *([along] if along else [])]
    sizes = {dimension: data.sizes[dimension] for dimension in order}
    values = data[field].variable.set_dims(sizes).transpose(*order).values
    count = prod(sizes[dimension] for dimension in dimensions)
    return list(values.reshape((count, sizes[along]) if along else count).tolist())


def _names(name: str, data: Any, dimensions: Iterable[str]) -> list[str]:
    keys = ([_spelled(key) for key in data.get_index(dimension)] for dimension in dimensions)
    return [f"{name}[{','.join(key)}]" if key and name else name for key in product(*keys)]


def _spelled(key: Any) -> str:
    return ",".join(map(str, key)) if isinstance(key, tuple) else str(key)
