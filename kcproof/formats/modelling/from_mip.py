"""python-mip."""

import sys
from typing import Any

import mip

from kcproof.formats.modelling.reader import Reader, unsupported
from kcproof.model.linear import Constraint


class PythonMip(Reader):
    """A `Model`."""

    library = "python-mip"
    infinity = 1e30

    def read(self) -> None:
        model = self.model
        if model.lazy_constrs_generator is not None:
            raise unsupported("a generator of lazy constraints")
        if self._ordered_sets():
            raise unsupported("special ordered sets")
        for v in model.vars:
            self.add_variable(v.name, v.lb, v.ub, v.var_type)
        self.add_rows(self._constraint(row.expr, row.name) for row in model.constrs)
        costs = enumerate(v.obj for v in model.vars)
        self.set_objective(costs, model.objective_const, model.sense == mip.MAXIMIZE)

    def _ordered_sets(self) -> int:
        """The library has no accessor for them, so its solver is asked."""
        solver = self.model.solver
        if type(solver).__name__ == "SolverCbc":
            self.notes.append("CBC does not give back rows from add_lazy_constr; any such are left out.")
            return int(sys.modules[type(solver).__module__].cbclib.Cbc_numberSOS(solver._model))
        return int(solver.get_int_attr("NumSOS")) if type(solver).__name__ == "SolverGurobi" else 0

    def position(self, variable: Any) -> int | None:
        own = isinstance(variable, mip.Var) and variable.model is self.model
        return variable.idx if own and 0 <= variable.idx < len(self.variables) else None

    def inequality(self, cut: Any) -> Constraint | None:
        if isinstance(cut, mip.Constr):
            return self._constraint(cut.expr, cut.name)
        return self._constraint(cut, "") if isinstance(cut, mip.LinExpr) and cut.sense else None

    def _constraint(self, expression: Any, name: str) -> Constraint:
        return self.sensed_row(
            name, self.placed(expression.expr.items()), expression.sense, -expression.const
        )
