"""Reading the models of gurobipy."""

from collections.abc import Iterator
from fractions import Fraction
from numbers import Real
from typing import Any

from kcproof.formats.modelling.parts import LibraryParts
from kcproof.formats.modelling.reader import Reader
from kcproof.formats.programs.exported import range_start
from kcproof.model import logic
from kcproof.model.errors import InputError
from kcproof.model.linear import Constraint, Disjunction
from kcproof.model.numbers import rational

PARTS = LibraryParts(
    read={
        "NumVars NumIntVars NumBinVars LB UB VType": "variables, semi-continuous and semi-integer ones too",
        "NumConstrs NumNZs Sense RHS": "rows; a range has two sides, and its hidden slack is no variable",
        "Lazy": "a lazy row (1, 2 or 3) is a row like any other",
        "NumObj Obj ObjCon ModelSense": "the objective",
        "NumSOS": "SOS1 and SOS2",
        "NumGenConstrs INDICATOR AND OR": "logic, whose truth values become binary as in Gurobi",
        "MAX MIN ABS PWL": "functions; the outer pieces of a PWL go on without end",
    },
    harmless={
        "NumStart Start PStart DStart VBasis CBasis VarHintVal VarHintPri BranchPriority Partition": "hints",
        "NumObjPasses PoolIgnore VTag CTag": "what concerns only the output of a solve",
    },
    noted={
        "Lazy=-1": "its user cuts (rows with Lazy = -1) are left out, as they are no part of the model.",
        "LazyConstraints": "it allows lazy constraints; those that a callback would add are left out.",
        "Cutoff": "its parameter Cutoff is left out.",
    },
    refused={
        "NumQConstrs NumQCNZs": "a quadratic constraint",
        "NumQNZs": "a quadratic objective",
        "NumPWLObjVars": "a piecewise-linear objective",
        "NumNLConstrs IsNLP": "a nonlinear constraint or objective",
        "NORM NL POLY EXP EXPA LOG LOGA LOGISTIC POW SIN COS TAN": "a nonlinear function",
        "IsMultiObj": "an objective from setObjectiveN",
        "NumScenarios": "a scenario",
    },
)

_TOLERANCE = rational("1e-6")  # Gurobi's own, for feasibility


class Gurobi(Reader):
    """Reads a `Model`. Its pending changes are applied first, as they are when it is written or solved."""

    library = "gurobipy"
    parts = PARTS
    infinity = 1e20

    def read(self) -> None:
        from gurobipy import GRB

        model = self.model
        model.update()
        for attribute in dir(GRB.Attr):
            counts_a_part = attribute.startswith("Num") and attribute != "NumObjPasses"  # needs a solve
            if (counts_a_part or attribute == "IsMultiObj") and model.getAttr(attribute):
                self.admit(attribute)
        if model.Params.LazyConstraints:
            self.admit("LazyConstraints")
        if abs(model.Params.Cutoff) < self.infinity:
            self.admit("Cutoff")
        rows = model.getConstrs()
        self._slacks = {row.index: slack for row in rows if (slack := self._range_slack(row)) is not None}
        hidden = {slack.index for slack in self._slacks.values()}
        self._objects = [v for v in model.getVars() if v.index not in hidden]
        self._places = {v.index: j for j, v in enumerate(self._objects)}
        for v in self._objects:
            self.add_variable(_name(v, "VarName"), v.LB, v.UB, v.VType)
        self.add_rows(self._constraint(row) for row in rows if not self._is_user_cut(row))
        for k, ordered in enumerate(model.getSOSs()):
            level, members, weights = model.getSOS(ordered)
            self.add_ordered_set(f"s{k}", level, self.placed(zip(members, weights)))
        kinds = {
            getattr(GRB, n): n.removeprefix("GENCONSTR_") for n in dir(GRB) if n.startswith("GENCONSTR_")
        }
        for general in model.getGenConstrs():
            self.add_logic(self._general(general, kinds[general.GenConstrType]))
        if getattr(model, "IsNLP", False):
            self.admit("IsNLP")
        self.set_objective(enumerate(v.Obj for v in self._objects), model.ObjCon, model.ModelSense < 0)

    def _is_user_cut(self, row: Any) -> bool:
        if row.Lazy not in (0, 1, 2, 3):
            self.admit(f"Lazy={row.Lazy}", _name(row, "ConstrName"))
        return bool(row.Lazy == -1)

    def _range_slack(self, row: Any) -> Any:
        """The column that `addRange` made for this row, if it still serves only as that; else None."""
        if row.Sense != "=":
            return None
        linear = self.model.getRow(row)
        if not linear.size() or linear.getCoeff(linear.size() - 1) != 1:
            return None
        slack = linear.getVar(linear.size() - 1)  # it is added after the row's other variables
        if _name(slack, "VarName") != f"Rg{_name(row, 'ConstrName')}":
            return None
        plain = (slack.VType, slack.LB, slack.Obj) == ("C", 0, 0) and self.infinity > slack.UB
        return slack if plain and self.model.getCol(slack).size() == 1 else None

    def _general(self, general: Any, kind: str) -> Disjunction:
        model, name = self.model, _name(general, "GenConstrName")
        self.admit(kind, name)
        if kind == "INDICATOR":
            switch, value, linear, sense, side = model.getGenConstrIndicator(general)
            row = self.sensed_row("", self._terms(linear), sense, side)
            return logic.indicator(name, {self.make_binary(self.place(switch)): int(value)}, row)
        if kind == "ABS":
            return logic.absolute(name, *map(self.place, model.getGenConstrAbs(general)))
        if kind == "PWL":
            x, y, *coordinates = model.getGenConstrPWL(general)
            points = zip(*(map(self.floats.exact, values) for values in coordinates))
            return logic.piecewise_linear(name, self.place(x), self.place(y), points, extend=True)
        result, operands, *constants = getattr(model, f"getGenConstr{kind.title()}")(general)
        places = [self.place(variable) for variable in (result, *operands)]
        if kind in ("AND", "OR"):
            gate = logic.logical_and if kind == "AND" else logic.logical_or
            return gate(name, self.make_binary(places[0]), map(self.make_binary, places[1:]))
        absent = (-1 if kind == "MAX" else 1) * constants[0] >= self.infinity
        extreme = logic.maximum if kind == "MAX" else logic.minimum
        return extreme(name, places[0], places[1:], None if absent else self.floats.exact(constants[0]))

    def position(self, variable: Any) -> int | None:
        from gurobipy import Var

        j = self._places.get(variable.index) if isinstance(variable, Var) else None
        return j if j is not None and self._objects[j].sameAs(variable) else None

    def inequality(self, cut: Any) -> Constraint | None:
        from gurobipy import Constr, TempConstr

        if isinstance(cut, Constr):
            if not any(map(cut.sameAs, self.model.getConstrs()[cut.index : cut.index + 1])):
                raise InputError("the constraint is not one of this model's")
            return self._constraint(cut)
        if not isinstance(cut, TempConstr):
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
        name, linear = _name(row, "ConstrName"), self.model.getRow(row)
        if (slack := self._slacks.get(row.index)) is None:
            return self.sensed_row(name, self._terms(linear), row.Sense, row.RHS)
        linear.remove(linear.size() - 1)
        end = self.floats.exact(row.RHS)
        start = range_start(end, rational(repr(slack.UB)))
        if abs(start - rational(Fraction(row.RHS) - Fraction(slack.UB))) > _TOLERANCE:
            raise InputError(f"the range {name!r} is so wide that floats blur its lower side; write two rows")
        return self.row(name, self._terms(linear), start, end)

    def _expression(self, side: Any) -> tuple[list[tuple[int, float]], Any]:
        from gurobipy import LinExpr, Var

        if getattr(side, "size", None) == 1 and hasattr(side, "item"):  # a matrix expression of one entry
            side = side.item()
        if isinstance(side, Real):
            return [], side
        if not isinstance(side, Var | LinExpr):
            raise InputError("it must be one linear inequality, or a list of them")
        linear = LinExpr(side)
        return list(self._terms(linear)), linear.getConstant()

    def _terms(self, linear: Any) -> Iterator[tuple[int, float]]:
        return ((self.place(linear.getVar(k)), linear.getCoeff(k)) for k in range(linear.size()))


def _name(part: Any, attribute: str) -> str:
    try:
        return str(part.getAttr(attribute))
    except UnicodeDecodeError as error:  # addVars stores the keys in Latin-1, and reads them back as UTF-8
        return error.object.decode("latin-1")
