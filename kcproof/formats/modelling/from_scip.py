"""Reading the models of PySCIPOpt."""

from functools import cache
from typing import Any

from flint import fmpq

from kcproof.formats.modelling.parts import IMPLIED_INTEGERS, LibraryParts, unsupported
from kcproof.formats.modelling.reader import Reader
from kcproof.model import logic
from kcproof.model.errors import InputError
from kcproof.model.linear import Constraint
from kcproof.model.numbers import ZERO

_LINEAR = ("linear", "knapsack", "setppc", "logicor", "varbound")

PARTS = LibraryParts(
    read={
        "CONTINUOUS INTEGER BINARY": "variables",
        " ".join(_LINEAR): "rows",
        "indicator": "an indicator; the slack that SCIP makes for it is no variable",
        "SOS1 SOS2 and or": "ordered sets and logic",
        "getObj getObjoffset getObjectiveSense": "the objective",
    },
    harmless={
        "initial separate enforce propagate dynamic removable": "how the solver handles a constraint",
        "includeSepa includeProp includePresol includeHeur includeBranchrule": "plugins that keep an optimum",
    },
    noted={"IMPLINT": IMPLIED_INTEGERS, "setObjlimit": "its objective limit is left out."},
    refused={
        "nonlinear": "a nonlinear constraint",
        "xor cardinality disjunction conjunction bounddisjunction cumulative linking pseudoboolean "
        "superindicator exactlinear": "a constraint whose data PySCIPOpt does not give back",
        "check=False local=True modifiable=True": "a constraint that need not hold as it is written",
        "includeConshdlr": "a constraint handler of its own",
        "includePricer": "a pricer that may add variables",
        "includeBenders": "a Benders decomposition",
    },
)

_KINDS = {"CONTINUOUS": "C", "INTEGER": "I", "BINARY": "B", "IMPLINT": "I"}
_PLUGINS = {"constraints": "includeConshdlr", "pricers": "includePricer", "benders": "includeBenders"}
"""By the first word of the parameters that each such plugin gets."""


class Scip(Reader):
    """Reads a `Model` as it was stated, even after SCIP has transformed or solved it."""

    library = "PySCIPOpt"
    parts = PARTS
    infinity = 1e20

    def read(self) -> None:
        model = self.model
        self._admit_settings()
        constraints = model.getConss(transformed=False)
        indicators = [c for c in constraints if c.getConshdlrName() == "indicator"]
        slacks = {model.getSlackVarIndicator(c).ptr() for c in indicators}
        implied_rows = {model.getLinearConsIndicator(c).ptr() for c in indicators}
        variables = sorted(model.getVars(transformed=False), key=lambda v: v.getIndex())  # as they were added
        variables = [v for v in variables if v.ptr() not in slacks]
        self._places = {v.ptr(): self._declare(v) for v in variables}
        for constraint in constraints:
            self._admit_constraint(constraint)
            if constraint.ptr() not in implied_rows:
                self._add_constraint(constraint)
        costs = enumerate(v.getObj() for v in variables)
        self.set_objective(costs, model.getObjoffset(), model.getObjectiveSense() == "maximize")

    def _admit_settings(self) -> None:
        model = self.model
        parameters = model.getParams()
        for parameter in sorted(parameters.keys() - _standard_parameters()):
            group, _, rest = parameter.partition("/")
            if group in _PLUGINS:
                self.admit(_PLUGINS[group], rest.partition("/")[0])
        if parameters.get("constraints/benders/active"):
            self.admit("includeBenders")
        self.infinity = model.infinity()
        if abs(model.getObjlimit()) < self.infinity:
            self.admit("setObjlimit")

    def _declare(self, variable: Any) -> int:
        kind = variable.vtype()
        if kind == "CONTINUOUS" and getattr(variable, "isImpliedIntegral", bool)():  # since SCIP 10
            kind = "IMPLINT"
        self.admit(str(kind), variable.name)
        bounds = variable.getLbOriginal(), variable.getUbOriginal()
        return self.add_variable(variable.name, *bounds, _KINDS[kind])

    def _admit_constraint(self, constraint: Any) -> None:
        self.admit(constraint.getConshdlrName(), constraint.name)
        flags = {
            "check=False": not constraint.isChecked(),
            "local=True": constraint.isLocal(),
            "modifiable=True": constraint.isModifiable(),
        }
        for flag in filter(flags.get, flags):
            self.admit(flag, constraint.name)

    def _add_constraint(self, constraint: Any) -> None:
        kind, name = constraint.getConshdlrName(), constraint.name
        if kind in _LINEAR:
            self.add_rows([self._row(constraint)])
        elif kind == "indicator":
            self._add_indicator(constraint)
        elif kind in ("SOS1", "SOS2"):  # SCIP keeps the members in the order of their weights
            members = map(self.place, self.model.getConsVars(constraint))
            self.add_logic((logic.sos1 if kind == "SOS1" else logic.sos2)(name, members))
        else:
            *operands, result = (
                self.require_binary(self.place(v)) for v in self.model.getConsVars(constraint)
            )
            self.add_logic((logic.logical_and if kind == "and" else logic.logical_or)(name, result, operands))

    def _add_indicator(self, constraint: Any) -> None:
        """SCIP holds a row with a slack, which is 0 if the switch is 1."""
        model, name = self.model, constraint.name
        switch, slack = model.getConsVars(constraint)[0], model.getSlackVarIndicator(constraint)
        if switch.ptr() == slack.ptr():
            raise unsupported(f"the indicator {name!r} with no binary variable")
        linear = model.getLinearConsIndicator(constraint)
        weights = {v.ptr(): a for v, a in zip(model.getConsVars(linear), model.getConsVals(linear))}
        row = self._row(linear, without=slack)
        frees_row = (row.lower if weights.get(slack.ptr(), 0) < 0 else row.upper) is None
        is_free = (slack.getObj(), slack.getLbOriginal()) == (0, 0) and slack.getUbOriginal() >= self.infinity
        if not (weights.get(slack.ptr()) and frees_row and is_free):
            raise unsupported(f"the indicator {name!r}, whose slack has a bound or a cost")
        j, negated = self._literal(switch)
        self.add_logic(logic.indicator(name, {self.require_binary(j): 0 if negated else 1}, row))

    def _literal(self, variable: Any) -> tuple[int, bool]:
        """A position, and whether the variable is 1 minus the one there. Only its name says which that is."""
        if variable.ptr() in self._places or variable.getStatus() != "NEGATED":
            return self.place(variable), False
        named = [j for j, own in enumerate(self.variables) if f"{own.name}_neg" == variable.name]
        if len(named) != 1:
            raise InputError(f"{variable.name!r} negates one of several variables of one name; rename them")
        return self.require_binary(named[0]), True

    def _row(self, row: Any, without: Any = None) -> Constraint:
        model = self.model
        terms: list[tuple[int, fmpq]] = []
        constant = ZERO
        for variable, value in zip(model.getConsVars(row), model.getConsVals(row)):
            if without is None or variable.ptr() != without.ptr():
                (j, negated), exact = self._literal(variable), self.floats.exact(value)
                terms.append((j, -exact if negated else exact))
                constant += exact if negated else ZERO
        return self.row(row.name, terms, model.getLhs(row), model.getRhs(row), constant)

    def position(self, variable: Any) -> int | None:
        from pyscipopt import Variable

        return self._places.get(variable.ptr()) if isinstance(variable, Variable) else None

    def inequality(self, cut: Any) -> Constraint | None:
        from pyscipopt import scip

        if isinstance(cut, scip.Constraint):
            if cut.getConshdlrName() not in _LINEAR:
                raise InputError("it is not linear")
            return self._row(cut)
        if not isinstance(cut, scip.ExprCons):
            return None
        if not isinstance(cut.expr, scip.Expr) or cut.expr.degree() > 1:
            raise InputError("it is not linear")
        terms = cut.expr.terms.items()
        linear = self.placed((term[0], value) for term, value in terms if len(term))
        return self.row("", linear, cut._lhs, cut._rhs, sum(value for term, value in terms if not len(term)))


@cache
def _standard_parameters() -> frozenset[str]:
    from pyscipopt import Model

    return frozenset(Model().getParams())
