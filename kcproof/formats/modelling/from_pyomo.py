"""Pyomo. Its expressions are evaluated here, in exact arithmetic: 0.1·(x + 3y) has the coefficient 3/10."""

import math
from collections.abc import Iterable
from typing import Any

from flint import fmpq
from pyomo import core
from pyomo.common.numeric_types import native_types
from pyomo.core import expr
from pyomo.core.base.indexed_component import IndexedComponent
from pyomo.core.base.indexed_component_slice import IndexedComponent_slice

from kcproof.formats.modelling.reader import Reader, unsupported
from kcproof.model.errors import InputError
from kcproof.model.linear import Constraint
from kcproof.model.numbers import ONE, ZERO, shorten

_HARMLESS = {
    "Block", "BooleanVar", "BuildAction", "BuildCheck", "Constraint", "Expression", "ExternalFunction",
    "Objective", "Param", "Port", "RangeSet", "Set", "SetOf", "Suffix", "Var",
}  # fmt: skip
"""The kinds of component that are read, or that constrain nothing."""

_MONOMIAL = expr.MonomialTermExpression
_MAX_POWER = 1000

_Form = dict[int, fmpq]
"""Coefficients by position, and the constant at `_CONSTANT`."""

_CONSTANT = -1


class Pyomo(Reader):
    """A `ConcreteModel` or a block: every variable that it declares, and its active constraints."""

    library = "Pyomo"

    def read(self) -> None:
        model = self.model
        if not model.is_constructed():
            raise InputError("it is abstract; pass what its create_instance() returns")
        if not model.active:
            raise InputError("it is deactivated, so none of its rows would count; activate() it")
        self._refuse_other_components()
        self._places: dict[int, int] = {}
        self._objects: list[Any] = []  # held, so that no id is used again
        self._open = True
        for variable in model.component_data_objects(core.Var, active=True):
            if id(variable) not in self._places:  # a Reference lists a variable again
                self._declare(variable)
        rows = list(map(self._constraint, model.component_data_objects(core.Constraint, active=True)))
        self.add_rows(rows)
        objectives = list(model.component_data_objects(core.Objective, active=True))
        if len(objectives) > 1:
            raise InputError(f"it has {len(objectives)} active objectives; deactivate all but one")
        form = self._form(objectives[0].expr, objectives[0].name) if objectives else {}
        constant = form.pop(_CONSTANT, ZERO)
        self.set_objective(form.items(), constant, bool(objectives) and not objectives[0].is_minimizing())
        self._open = False
        used = set(form).union(*(row.coefficients for row in rows))
        if unused := [variable.name for j, variable in enumerate(self.variables) if j not in used]:
            which = f"{unused[0]} is" if len(unused) == 1 else f"{unused[0]} and {len(unused) - 1:,} more are"
            self.notes.append(f"{which} in no row, and still among the variables, unlike in Pyomo's files.")

    def _refuse_other_components(self) -> None:
        for kind in self.model.collect_ctypes(active=True):
            if kind.__name__ not in _HARMLESS:
                for component in self.model.component_objects(kind, active=True):
                    raise unsupported(f"the {kind.__name__} {component.name!r}")

    def _declare(self, variable: Any) -> int:
        name = variable.name
        kind = "C" if variable.is_continuous() else "I" if variable.is_integer() else None
        lower, upper = variable.bounds
        if variable.fixed:
            lower = upper = self._value(variable)
            kind = kind if kind and lower.q == 1 else "C"  # as in Pyomo, the value overrides the domain
        if kind is None:
            raise unsupported(f"the variable {name!r}, whose domain is no interval")
        self._objects.append(variable)
        j = self._places[id(variable)] = self.add_variable(name, lower, upper, kind)
        return j

    def position(self, variable: Any) -> int | None:
        return self._places.get(id(variable))

    def place(self, variable: Any) -> int:
        """A row may use a variable that is declared outside the block."""
        if (j := self._places.get(id(variable))) is not None:
            return j
        return self._declare(variable) if self._open else super().place(variable)

    def members(self, group: Any) -> Iterable[Any] | None:
        if isinstance(group, IndexedComponent):
            return group.values() if group.is_indexed() else None
        return group if isinstance(group, IndexedComponent_slice) else super().members(group)

    def inequality(self, cut: Any) -> Constraint | None:
        if getattr(cut, "ctype", None) is core.Constraint and not cut.is_indexed():
            return self._constraint(cut)
        if not isinstance(cut, expr.InequalityExpression | expr.EqualityExpression | expr.RangedExpression):
            return None
        strict = getattr(cut, "strict", False)
        if any(strict) if isinstance(strict, tuple) else strict:
            raise InputError("it is strict; write <= or >=")
        constraint = core.Constraint(expr=cut)
        constraint.construct()
        return self._constraint(constraint, "")

    def _constraint(self, constraint: Any, name: str | None = None) -> Constraint:
        name = constraint.name if name is None else name
        try:
            lower, body, upper = constraint.to_bounded_expression()
        except ValueError as error:
            raise InputError(f"{name!r}: {shorten(str(error), 200)}") from None
        form = self._form(body, name)
        constant = form.pop(_CONSTANT, ZERO)
        return self.row(name, form.items(), self._side(lower, name), self._side(upper, name), constant)

    def _side(self, side: Any, name: str) -> Any:
        if type(side) in native_types:
            return side
        if not side.is_expression_type() or (side.is_fixed() and abs(self._raw(side)) == math.inf):
            return self._raw(side)
        return self._number(self._form(side, name), side)

    def _form(self, node: Any, name: str) -> _Form:
        form: _Form = {}
        try:
            self._add(form, node, ONE)
        except RecursionError:
            raise InputError(f"{name!r} is nested too deeply; build it with sum()") from None
        except InputError as error:
            raise InputError(f"{name!r}: {error}" if name else str(error)) from None
        return form

    def _add(self, form: _Form, root: Any, scale: fmpq) -> None:
        """form += scale·root."""
        exact, places = self.floats.exact, self._places
        for node in root.args if isinstance(root, expr.SumExpression) else (root,):
            value = scale
            if type(node) is _MONOMIAL:
                factor, node = node.args
                factor = exact(factor) if type(factor) in native_types else self._constant(factor)
                value = factor if scale is ONE else factor * scale
            j = places.get(id(node))
            if j is None:
                if type(node) not in native_types and node.is_expression_type():
                    self._add_operation(form, node, value)
                    continue
                if type(node) not in native_types and node.is_variable_type():
                    j = self.place(node)
                else:
                    j, value = _CONSTANT, value * self._value(node)
            form[j] = form[j] + value if j in form else value

    def _add_operation(self, form: _Form, node: Any, scale: fmpq) -> None:
        if isinstance(node, expr.SumExpression):
            self._add(form, node, scale)
        elif node.is_named_expression_type():
            self._add(form, node.expr, scale)
        elif isinstance(node, expr.NegationExpression):
            self._add(form, node.arg(0), -scale)
        elif isinstance(node, expr.ProductExpression):
            left, right = node.args
            swap = not expr.is_fixed(left) or (expr.is_potentially_variable(left) and expr.is_fixed(right))
            factor, rest = (right, left) if swap else (left, right)
            self._add(form, rest, scale * self._constant(factor, node))
        elif isinstance(node, expr.DivisionExpression):
            if not (divisor := self._constant(node.arg(1), node)):
                raise InputError(f"{shorten(str(node), 60)} divides by zero")
            self._add(form, node.arg(0), scale / divisor)
        elif isinstance(node, expr.Expr_ifExpression) and expr.is_fixed(node.arg(0)):
            self._add(form, node.arg(1 if core.value(node.arg(0)) else 2), scale)
        else:
            form[_CONSTANT] = form.get(_CONSTANT, ZERO) + scale * self._function(node)

    def _function(self, node: Any) -> fmpq:
        if not expr.is_fixed(node):
            raise _nonlinear(node)
        if isinstance(node, expr.PowExpression):
            base, power = map(self._constant, node.args)
            if base and power.q == 1 and abs(power) <= _MAX_POWER:
                return base ** int(power.p)
        return self._value(node)

    def _constant(self, node: Any, within: Any = None) -> fmpq:
        """The value of an expression in which every variable is fixed."""
        form: _Form = {}
        self._add(form, node, ONE)
        return self._number(form, node if within is None else within)

    def _number(self, form: _Form, within: Any) -> fmpq:
        total = form.pop(_CONSTANT, ZERO)
        for j, value in form.items():
            if not self._objects[j].fixed:
                raise _nonlinear(within)
            total += value * self._value(self._objects[j])
        return total

    def _raw(self, node: Any) -> Any:
        try:
            value = node if type(node) in native_types else node(exception=False)
        except (ArithmeticError, ValueError):
            value = None
        if value is None:
            raise InputError(f"{shorten(str(node), 60)} has no value")
        return value

    def _value(self, node: Any) -> fmpq:
        return self.floats.exact(self._raw(node))


def _nonlinear(node: Any) -> InputError:
    return InputError(f"{shorten(str(node), 60)} is not linear")
