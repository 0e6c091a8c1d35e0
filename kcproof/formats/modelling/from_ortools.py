"""OR-Tools' linear solvers, which have three kinds of model: pywraplp, ModelBuilder and MathOpt."""

from typing import Any

from kcproof.formats.modelling.parts import LibraryParts
from kcproof.formats.modelling.reader import Reader, is_instance
from kcproof.model import logic
from kcproof.model.errors import InputError
from kcproof.model.linear import Constraint

PARTS = LibraryParts(
    read={
        "variable lower_bound upper_bound is_integer": "variables",
        "constraint var_index coefficient is_lazy": "rows, lazy ones too",
        "objective_coefficient objective_offset maximize": "the objective",
        "general_constraint indicator_constraint": "enforced rows",
    },
    harmless={"name annotation solution_hint branching_priority": "names and hints"},
    noted={"IsMip": "its solver is one for LPs and ignores the integer marks, but they count here."},
    refused={
        "quadratic_constraint quadratic_objective": "a quadratic part",
        "sos_constraint abs_constraint and_constraint or_constraint min_constraint max_constraint": (
            "a constraint that the Python interface cannot add"
        ),
    },
)

MATH_OPT_PARTS = LibraryParts(
    read={
        "variables linear_constraints linear_constraint_matrix": "variables and rows",
        "objective maximize offset linear_coefficients": "the objective",
        "indicator_constraints": "indicators",
    },
    harmless={"name priority": "names, and the priority of the only objective"},
    refused={
        "quadratic_coefficients": "a quadratic objective",
        "quadratic_constraints second_order_cone_constraints": "a quadratic constraint",
        "auxiliary_objectives": "a second objective",
        "sos1_constraints sos2_constraints": "an ordered set that the Python interface cannot add",
    },
)


def _is(value: object, name: str) -> bool:
    return is_instance(value, "ortools", name)


class _FromProto(Reader):
    library = "OR-Tools"
    parts = PARTS

    def read_proto(self, proto: Any) -> None:
        messages = (proto, *proto.variable, *proto.constraint)
        for name in sorted({field.name for message in messages for field, _ in message.ListFields()}):
            self.admit(name)
        for v in proto.variable:
            self.add_variable(v.name, v.lower_bound, v.upper_bound, "I" if v.is_integer else "C")
        self.add_rows(map(self._row, proto.constraint))
        for general in proto.general_constraint:
            for field, _ in general.ListFields():
                self.admit(field.name, general.name)
            given = general.indicator_constraint
            switch, row = self.require_binary(given.var_index), self._row(given.constraint)
            self.add_logic(logic.indicator(general.name, {switch: given.var_value}, row))
        costs = enumerate(v.objective_coefficient for v in proto.variable)
        self.set_objective(costs, proto.objective_offset, proto.maximize)

    def _row(self, row: Any) -> Constraint:
        return self.row(row.name, zip(row.var_index, row.coefficient), row.lower_bound, row.upper_bound)


class LinearSolver(_FromProto):
    """Reads a `pywraplp.Solver`."""

    def read(self) -> None:
        from ortools.linear_solver.linear_solver_pb2 import MPModelProto

        proto = MPModelProto()
        self.model.ExportModelToProto(proto)
        self.read_proto(proto)
        if not self.model.IsMip() and any(variable.integer for variable in self.variables):
            self.admit("IsMip")
        self._objects = self.model.variables()

    def position(self, variable: Any) -> int | None:
        if not (_is(variable, "Variable") and hasattr(variable, "this")):
            return None
        j: int = variable.index()
        return j if j < len(self._objects) and self._objects[j].this == variable.this else None

    def inequality(self, cut: Any) -> Constraint | None:
        if _is(cut, "Constraint") and any(cut.this == row.this for row in self.model.constraints()):
            return self.row(cut.name(), enumerate(map(cut.GetCoefficient, self._objects)), cut.lb(), cut.ub())
        if not (_is(cut, "LinearConstraint") and hasattr(cut, "Extract")):
            return None
        from ortools.linear_solver.python.linear_solver_natural_api import OFFSET_KEY

        # An inequality that is in no model has no accessors.
        expression, lower, upper = (vars(cut)[f"_LinearConstraint__{part}"] for part in ("expr", "lb", "ub"))
        coefficients = expression.GetCoeffs()
        constant = coefficients.pop(OFFSET_KEY, 0)
        return self.row("", self.placed(coefficients.items()), lower, upper, constant)


class ModelBuilder(_FromProto):
    """Reads a `model_builder.Model`."""

    def read(self) -> None:
        self._proto = self.model.export_to_proto()
        self.read_proto(self._proto)

    def position(self, variable: Any) -> int | None:
        own = _is(variable, "Variable") and getattr(variable, "helper", None) is self.model.helper
        return variable.index if own and variable.index < len(self.variables) else None

    def inequality(self, cut: Any) -> Constraint | None:
        if _is(cut, "LinearConstraint") and hasattr(cut, "helper"):
            if cut.helper is not self.model.helper:
                raise InputError("the constraint is not one of this model's")
            return self._row(self._proto.constraint[cut.index])
        if not (_is(cut, "BoundedLinearExpression") and hasattr(cut, "coeffs")):
            return None
        return self.row("", self.placed(zip(cut.vars, cut.coeffs)), cut.lower_bound, cut.upper_bound)


class MathOpt(Reader):
    """Reads a `mathopt.Model`."""

    library = "OR-Tools"
    parts = MATH_OPT_PARTS

    def read(self) -> None:
        model = self.model
        proto = model.export_model()
        for field, given in (*proto.ListFields(), *proto.objective.ListFields()):
            if not hasattr(given, "ByteSize") or given.ByteSize():
                self.admit(field.name)
        self._places = {
            v: self.add_variable(v.name, v.lower_bound, v.upper_bound, "I" if v.integer else "C")
            for v in model.variables()
        }
        self.add_rows(map(self._constraint, model.linear_constraints()))
        for given in model.get_indicator_constraints():
            if given.indicator_variable is not None:  # else that was deleted, and the row binds nothing
                switch = self.require_binary(self.place(given.indicator_variable))
                value = 0 if given.activate_on_zero else 1
                self.add_logic(logic.indicator(given.name, {switch: value}, self._constraint(given)))
        objective = model.objective
        costs = self.placed((term.variable, term.coefficient) for term in objective.linear_terms())
        self.set_objective(costs, objective.offset, objective.is_maximize)

    def position(self, variable: Any) -> int | None:
        return self._places.get(variable) if _is(variable, "Variable") and hasattr(variable, "id") else None

    def inequality(self, cut: Any) -> Constraint | None:
        from ortools.math_opt.python.normalized_inequality import as_normalized_linear_inequality

        if _is(cut, "LinearConstraint") and hasattr(cut, "terms"):
            return self._constraint(cut)
        kinds = ("BoundedExpression", "LowerBoundedExpression", "UpperBoundedExpression", "VarEqVar")
        if not any(_is(cut, kind) for kind in kinds):
            return None
        try:
            normal = as_normalized_linear_inequality(cut)
        except TypeError:
            raise InputError("it is not linear") from None
        return self.row("", self.placed(normal.coefficients.items()), normal.lb, normal.ub)

    def _constraint(self, row: Any) -> Constraint:
        terms = sorted(self.placed((term.variable, term.coefficient) for term in row.terms()))
        return self.row(row.name, terms, row.lower_bound, row.upper_bound)
