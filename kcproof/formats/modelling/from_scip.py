"""PySCIPOpt."""

from typing import Any

from pyscipopt import scip

from kcproof.formats.modelling.reader import Reader, unsupported
from kcproof.model.errors import InputError
from kcproof.model.linear import Constraint

_KINDS = {"BINARY": "B", "INTEGER": "I"}  # an implied integer is a hint to the solver, and no condition


class Scip(Reader):
    """A `Model` as it was stated, also once SCIP has transformed or solved it."""

    library = "PySCIPOpt"
    infinity = 1e20

    def read(self) -> None:
        model = self.model
        variables = sorted(model.getVars(transformed=False), key=lambda v: v.getIndex())  # as they were added
        self._places = {
            v.ptr(): self.add_variable(
                v.name, v.getLbOriginal(), v.getUbOriginal(), _KINDS.get(v.vtype(), "C")
            )
            for v in variables
        }
        self.add_rows(map(self._constraint, model.getConss(transformed=False)))
        costs = enumerate(v.getObj() for v in variables)
        self.set_objective(costs, model.getObjoffset(), model.getObjectiveSense() == "maximize")

    def position(self, variable: Any) -> int | None:
        return self._places.get(variable.ptr()) if isinstance(variable, scip.Variable) else None

    def inequality(self, cut: Any) -> Constraint | None:
        if isinstance(cut, scip.Constraint):
            return self._constraint(cut)
        if not isinstance(cut, scip.ExprCons):
            return None
        if not isinstance(cut.expr, scip.Expr) or cut.expr.degree() > 1:
            raise InputError("it is not linear")
        terms = cut.expr.terms.items()
        linear = self.placed((term[0], value) for term, value in terms if len(term))
        return self.row("", linear, cut._lhs, cut._rhs, sum(value for term, value in terms if not len(term)))

    def _constraint(self, row: Any) -> Constraint:
        model = self.model
        if (kind := row.getConshdlrName()) != "linear":
            raise unsupported(f"the {kind} constraint {row.name!r}")
        terms = self.placed(zip(model.getConsVars(row), model.getConsVals(row)))
        return self.row(row.name, terms, model.getLhs(row), model.getRhs(row))
