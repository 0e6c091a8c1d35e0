"""python-mip. It has no accessors for some parts of a model, so its solver is asked for those."""

import ctypes
import sys
from typing import Any

from kcproof.formats.modelling.parts import LibraryParts
from kcproof.formats.modelling.reader import Reader
from kcproof.model.errors import InputError
from kcproof.model.linear import Constraint

PARTS = LibraryParts(
    read={
        "vars": "variables",
        "constrs": "rows; with CBC, also the ranges of a file that it has read",
        "objective objective_const sense": "the objective",
        "SolverCbc SolverGurobi SolverHighs": "the solvers that may hold the model",
    },
    harmless={"start cuts_generator": "a first solution, and cuts that remove no solution"},
    noted={
        "add_lazy_constr": "CBC does not give back rows from add_lazy_constr; any such are left out.",
        "cutoff": "its cutoff is left out.",
    },
    refused={
        "lazy_constrs_generator": "a generator of lazy constraints",
        "add_sos NumSOS": "an ordered set that python-mip does not give back",
        "NumGenConstrs NumQConstrs NumQNZs NumPWLObjVars IsMultiObj Lazy=-1": "a part only Gurobi can see",
    },
)

_GUROBI_COUNTS = ("NumSOS", "NumGenConstrs", "NumQConstrs", "NumQNZs", "NumPWLObjVars", "IsMultiObj")


class PythonMip(Reader):
    """Reads a `mip.Model`."""

    library = "python-mip"
    parts = PARTS
    infinity = 1e30

    def read(self) -> None:
        model = self.model
        self._solver = type(model.solver).__name__
        self.admit(self._solver)
        if model.lazy_constrs_generator is not None:
            self.admit("lazy_constrs_generator")
        if self._solver == "SolverCbc":
            self._open_cbc()
        elif self._solver == "SolverGurobi":
            for attribute in filter(model.solver.get_int_attr, _GUROBI_COUNTS):
                self.admit(attribute)
            if any(model.solver.get_int_attr_element("Lazy", i) < 0 for i in range(model.num_rows)):
                self.admit("Lazy=-1")
        if abs(model.cutoff) < self.infinity:
            self.admit("cutoff")
        for v in model.vars:
            self.add_variable(v.name, v.lb, v.ub, v.var_type)
        self.add_rows(map(self._own_row, model.constrs))
        costs = enumerate(v.obj for v in model.vars)
        self.set_objective(costs, model.objective_const, model.sense == "MAX")

    def _open_cbc(self) -> None:
        self._cbc: Any = sys.modules[type(self.model.solver).__module__]
        self.admit("add_lazy_constr")
        if self._cbc.cbclib.Cbc_numberSOS(self.model.solver._model):
            self.admit("add_sos")

    def _own_row(self, row: Any) -> Constraint:
        if self._solver != "SolverCbc":
            return self._constraint(row.expr, row.name)
        cbc, held, i = self._cbc.cbclib, self.model.solver._model, row.idx
        places, values = cbc.Cbc_getRowIndices(held, i), cbc.Cbc_getRowCoeffs(held, i)
        terms = [(places[k], values[k]) for k in range(cbc.Cbc_getRowNz(held, i))]
        sense = {b"L": "<", b"G": ">", b"E": "="}.get(cbc.Cbc_getRowSense(held, i))
        if sense:
            return self.sensed_row(row.name, terms, sense, cbc.Cbc_getRowRHS(held, i))
        return self.row(row.name, terms, self._cbc_side("Cbc_getRowLB", i), self._cbc_side("Cbc_getRowUB", i))

    def _cbc_side(self, function: str, i: int) -> float:
        """From a function of CBC's that python-mip does not declare."""
        signature = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_void_p, ctypes.c_int)
        address = int(self._cbc.ffi.cast("uintptr_t", self.model.solver._model))
        return float(signature((function, ctypes.CDLL(self._cbc.libfile)))(address, i))

    def position(self, variable: Any) -> int | None:
        from mip import Var

        own = isinstance(variable, Var) and variable.model is self.model
        return variable.idx if own and 0 <= variable.idx < len(self.variables) else None

    def inequality(self, cut: Any) -> Constraint | None:
        from mip import Constr, LinExpr

        if not isinstance(cut, Constr):
            return self._constraint(cut, "") if isinstance(cut, LinExpr) and cut.sense else None
        if not 0 <= cut.idx < self.model.num_rows or self.model.constrs[cut.idx] is not cut:
            raise InputError("the constraint is not one of this model's")
        return self._own_row(cut)

    def _constraint(self, expression: Any, name: str) -> Constraint:
        return self.sensed_row(
            name, self.placed(expression.expr.items()), expression.sense, -expression.const
        )
