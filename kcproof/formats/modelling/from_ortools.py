"""OR-Tools, which has four kinds of model: pywraplp, ModelBuilder, MathOpt and CP-SAT."""

from typing import Any

from kcproof.formats.modelling.reader import Reader, unsupported
from kcproof.model.errors import InputError
from kcproof.model.linear import Constraint

_INT64 = 2**63 - 1


def _is(value: object, name: str) -> bool:
    """By the class's name, so that only the part of OR-Tools that the caller uses is loaded."""
    return any(
        kind.__name__ == name and kind.__module__.startswith("ortools") for kind in type(value).__mro__
    )


class _FromProto(Reader):
    library = "OR-Tools"

    def read_proto(self, proto: Any) -> None:
        if proto.general_constraint:
            raise unsupported("enforced or other general constraints")
        if proto.HasField("quadratic_objective"):
            raise unsupported("a quadratic objective")
        for v in proto.variable:
            self.add_variable(v.name, v.lower_bound, v.upper_bound, "I" if v.is_integer else "C")
        self.add_rows(
            self.row(row.name, zip(row.var_index, row.coefficient), row.lower_bound, row.upper_bound)
            for row in proto.constraint
        )
        costs = enumerate(v.objective_coefficient for v in proto.variable)
        self.set_objective(costs, proto.objective_offset, proto.maximize)


class LinearSolver(_FromProto):
    """A `pywraplp.Solver`."""

    def read(self) -> None:
        from ortools.linear_solver.linear_solver_pb2 import MPModelProto

        proto = MPModelProto()
        self.model.ExportModelToProto(proto)
        self.read_proto(proto)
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
    """A `model_builder.Model`."""

    def read(self) -> None:
        self.read_proto(self.model.export_to_proto())

    def position(self, variable: Any) -> int | None:
        own = _is(variable, "Variable") and getattr(variable, "helper", None) is self.model.helper
        return variable.index if own and variable.index < len(self.variables) else None

    def inequality(self, cut: Any) -> Constraint | None:
        if not (_is(cut, "BoundedLinearExpression") and hasattr(cut, "coeffs")):
            return None
        return self.row("", self.placed(zip(cut.vars, cut.coeffs)), cut.lower_bound, cut.upper_bound)


class MathOpt(Reader):
    """A `mathopt.Model`."""

    library = "OR-Tools"

    def read(self) -> None:
        model = self.model
        proto = model.export_model()
        linear = {"name", "variables", "objective", "linear_constraints", "linear_constraint_matrix"}
        for part, _ in proto.ListFields():
            if part.name not in linear:
                raise unsupported(part.name.replace("_", " "))
        if proto.objective.quadratic_coefficients.coefficients:
            raise unsupported("a quadratic objective")
        self._places = {
            v: self.add_variable(v.name, v.lower_bound, v.upper_bound, "I" if v.integer else "C")
            for v in model.variables()
        }
        self.add_rows(map(self._constraint, model.linear_constraints()))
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


class CpSat(Reader):
    """A `cp_model.CpModel` that has only linear constraints, none of them enforced by a literal."""

    library = "OR-Tools"

    def read(self) -> None:
        proto = self.model.proto
        if len(proto.assumptions):
            raise unsupported("assumptions")
        for v in proto.variables:
            self.add_variable(v.name, *_interval(v.domain, v.name), "I")
        self.add_rows(self._constraint(row, i) for i, row in enumerate(proto.constraints, 1))
        if proto.has_floating_point_objective():
            given = proto.floating_point_objective
            self.set_objective(zip(given.vars, given.coeffs), given.offset, given.maximize)
        elif proto.has_objective():
            given = proto.objective
            if len(given.domain) or any(j < 0 for j in given.vars):
                raise unsupported("an objective with a domain or a negated variable")
            scale = self.floats.exact(given.scaling_factor or 1)  # −1 for a maximum
            costs = ((j, scale * cost) for j, cost in zip(given.vars, given.coeffs))
            self.set_objective(costs, scale * self.floats.exact(given.offset), scale < 0)

    def position(self, variable: Any) -> int | None:
        own = _is(variable, "IntVar") and variable.model_proto is self.model.proto
        return variable.index if own and variable.index < len(self.variables) else None

    def inequality(self, cut: Any) -> Constraint | None:
        if not (_is(cut, "BoundedLinearExpression") and hasattr(cut, "bounds")):
            return None
        sides = _interval(cut.bounds.flattened_intervals(), "the inequality")
        return self.row("", self.placed(zip(cut.vars, cut.coeffs)), *sides, cut.offset)

    def _constraint(self, row: Any, number: int) -> Constraint:
        name = row.name or f"c{number}"
        if not row.has_linear() or len(row.enforcement_literal) or any(j < 0 for j in row.linear.vars):
            raise unsupported(f"the enforced or nonlinear constraint {name!r}")
        return self.row(name, zip(row.linear.vars, row.linear.coeffs), *_interval(row.linear.domain, name))


def _interval(domain: Any, name: str) -> tuple[int | None, int | None]:
    if len(domain) != 2:
        raise unsupported(f"{name!r}, whose domain is no interval")
    lower, upper = domain
    return None if lower <= -_INT64 else lower, None if upper >= _INT64 else upper
