"""gurobipy."""

from collections.abc import Iterator
from numbers import Real
from typing import Any

import gurobipy

from kcproof.formats.modelling.reader import Reader, unsupported
from kcproof.model.errors import InputError
from kcproof.model.linear import Constraint

_OTHER_PARTS = {
    "NumQConstrs": "quadratic constraints",
    "NumSOS": "special ordered sets",
    "NumGenConstrs": "general constraints, such as indicators",
    "NumQNZs": "a quadratic objective",
    "NumPWLObjVars": "a piecewise-linear objective",
    "NumScenarios": "several scenarios",
}


class Gurobi(Reader):
    """A `Model`. Its pending changes are applied first, as they are when it is written or solved."""

    library = "gurobipy"
    infinity = 1e20

    def read(self) -> None:
        model = self.model
        model.update()
        for attribute, what in _OTHER_PARTS.items():
            if model.getAttr(attribute):
                raise unsupported(what)
        if model.NumObj > 1:
            raise unsupported("several objectives")
        if model.Params.LazyConstraints:
            self.notes.append("it allows lazy constraints; those that a callback would add are left out.")
        self._objects = model.getVars()
        for v in self._objects:
            self.add_variable(v.VarName, v.LB, v.UB, v.VType)
        self.add_rows(map(self._constraint, model.getConstrs()))
        costs = enumerate(v.Obj for v in self._objects)
        self.set_objective(costs, model.ObjCon, model.ModelSense == gurobipy.GRB.MAXIMIZE)

    def position(self, variable: Any) -> int | None:
        if not isinstance(variable, gurobipy.Var) or not 0 <= (j := variable.index) < len(self._objects):
            return None
        return j if self._objects[j].sameAs(variable) else None

    def inequality(self, cut: Any) -> Constraint | None:
        if isinstance(cut, gurobipy.Constr):
            if not any(map(cut.sameAs, self.model.getConstrs()[cut.index : cut.index + 1])):
                raise InputError("the constraint is not one of this model's")
            return self._constraint(cut)
        if not isinstance(cut, gurobipy.TempConstr):
            return None
        parts = vars(cut)  # an inequality that is in no model has no accessors
        left, right, sense = (parts.get(name) for name in ("_lhs", "_rhs", "_sense"))
        terms, constant = self._expression(left)
        if isinstance(right, list):
            return self.row("", terms, right[0], right[1], constant)
        others, side = self._expression(right)
        both = (*terms, *((j, -value) for j, value in others))
        return self.sensed_row("", both, str(sense), side, constant)

    def _constraint(self, row: Any) -> Constraint:
        return self.sensed_row(row.ConstrName, self._terms(self.model.getRow(row)), row.Sense, row.RHS)

    def _expression(self, side: Any) -> tuple[list[tuple[int, float]], Any]:
        if getattr(side, "size", None) == 1 and hasattr(side, "item"):  # a matrix expression of one entry
            side = side.item()
        if isinstance(side, Real):
            return [], side
        if not isinstance(side, gurobipy.Var | gurobipy.LinExpr):
            raise InputError("it must be one linear inequality, or a list of them")
        linear = gurobipy.LinExpr(side)
        return list(self._terms(linear)), linear.getConstant()

    def _terms(self, linear: Any) -> Iterator[tuple[int, float]]:
        return ((self.place(linear.getVar(k)), linear.getCoeff(k)) for k in range(linear.size()))
