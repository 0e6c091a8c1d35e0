"""The arguments of `scipy.optimize.milp`, in a dict: what `milp(**arrays)` solves."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np

from kcproof.formats.modelling.parts import LibraryParts
from kcproof.formats.modelling.reader import Reader, is_instance
from kcproof.model.errors import InputError
from kcproof.model.linear import Constraint

PARTS = LibraryParts(
    read={
        "c": "the costs, which are minimised",
        "integrality": "0 continuous, 1 integer, 2 semi-continuous, 3 semi-integer",
        "bounds": "a `Bounds` or a pair; without it each variable is at least 0",
        "constraints": "a `LinearConstraint`, a triple (A, lb, ub), or a list of those; A may be sparse",
    },
    harmless={"options": "settings of the solver"},
    refused={"A_ub b_ub A_eq b_eq": "an argument of linprog in place of a LinearConstraint"},
)

_KINDS = {0: "C", 1: "I", 2: "S", 3: "N"}


class Scipy(Reader):
    """Reads those arguments. The variables have no names, so they are called x1, x2, …."""

    library = "SciPy"
    parts = PARTS
    infinity = 1e20

    def read(self) -> None:
        from scipy.optimize import Bounds

        arrays = self.model
        for key in arrays:
            self.admit(str(key))
        costs, bounds, marks = np.atleast_1d(arrays["c"]), arrays.get("bounds"), arrays.get("integrality")
        if costs.ndim != 1:
            raise InputError("c must have one dimension")
        if not isinstance(bounds, Bounds):
            bounds = Bounds(0, np.inf) if bounds is None else Bounds(*bounds)
        columns = (
            ("bounds", bounds.lb),
            ("bounds", bounds.ub),
            ("integrality", 0 if marks is None else marks),
        )
        for lower, upper, mark in zip(*(_vector(*column, len(costs)) for column in columns)):
            self.add_variable("", lower, upper, _KINDS.get(mark, str(mark)))
        for constraint in _listed(arrays.get("constraints")):
            self.add_rows(self._rows_of(constraint))
        self.set_objective(enumerate(costs.tolist()), 0, maximize=False)

    def _rows_of(self, constraint: Any) -> list[Constraint]:
        from scipy.sparse import coo_array

        matrix = coo_array(constraint.A)
        height, width = matrix.shape
        if width != len(self.variables):
            raise InputError(f"a matrix has {width:,} columns, and c has {len(self.variables):,} entries")
        terms: list[list[tuple[int, Any]]] = [[] for _ in range(height)]
        for i, j, value in zip(matrix.row.tolist(), matrix.col.tolist(), matrix.data.tolist()):
            terms[i].append((j, value))
        sides = _vector("lb", constraint.lb, height), _vector("ub", constraint.ub, height)
        return [self.row("", *row) for row in zip(terms, *sides)]

    def members(self, group: Any) -> Iterable[Any] | None:
        is_rows = is_instance(group, "scipy", "LinearConstraint")
        return self._rows_of(group) if is_rows else super().members(group)


def _vector(name: str, values: Any, size: int) -> list[Any]:
    try:
        return list(np.broadcast_to(np.asarray(values, dtype=float), size).tolist())
    except ValueError:
        raise InputError(f"{name} must be one number, or {size:,} of them") from None


def _listed(constraints: Any) -> list[Any]:
    """The constraints as a list. As in `milp`, three things are one triple if they can be."""
    from scipy.optimize import LinearConstraint

    if constraints is None or isinstance(constraints, LinearConstraint):
        return [] if constraints is None else [constraints]
    if len(constraints) == 3:
        with suppress(TypeError, ValueError):
            return [LinearConstraint(*constraints)]
    return [one if isinstance(one, LinearConstraint) else LinearConstraint(*one) for one in constraints]
