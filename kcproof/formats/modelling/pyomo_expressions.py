"""Pyomo's expressions, evaluated in exact arithmetic: 0.1·(x + 3y) has the coefficient 3/10."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from flint import fmpq

from kcproof.formats.modelling.reader import Reader
from kcproof.model.errors import InputError
from kcproof.model.numbers import ONE, ZERO, shorten

Form: TypeAlias = dict[int, fmpq]
"""Coefficients by position, and the constant at `CONSTANT`."""

CONSTANT = -1

_MAX_POWER = 1000


class PyomoEvaluator:
    """Evaluates expressions for one model's `reader`. `places` maps the id of a variable to its position."""

    def __init__(self, reader: Reader, objects: Sequence[Any], places: Mapping[int, int]) -> None:
        from pyomo.common.numeric_types import native_types
        from pyomo.core import expr
        from pyomo.core.expr import numeric_expr

        self._reader, self._objects, self._places = reader, objects, places
        self._native, self._expr, self._numeric = native_types, expr, numeric_expr

    def side(self, side: Any, name: str) -> Any:
        """A bound, or a side of a row: None, an infinity or a number."""
        if type(side) in self._native:
            return side
        if not side.is_expression_type() or (side.is_fixed() and abs(self.raw(side)) == math.inf):
            return self.raw(side)
        return self._number(self.form(side, name), side)

    def form(self, node: Any, name: str) -> Form:
        """The affine form of a linear expression in the constraint `name`."""
        form: Form = {}
        try:
            self._add(form, node, ONE)
        except RecursionError:
            raise InputError(f"{name!r} is nested too deeply; build it with sum()") from None
        except InputError as error:
            raise InputError(f"{name!r}: " + error.message if name else str(error)) from None
        return form

    def _add(self, form: Form, root: Any, scale: fmpq) -> None:
        """form += scale·root."""
        exact, places, native = self._reader.floats.exact, self._places, self._native
        monomial = self._expr.MonomialTermExpression
        for node in root.args if isinstance(root, self._expr.SumExpression) else (root,):
            value = scale
            if type(node) is monomial:
                factor, node = node.args
                factor = exact(factor) if type(factor) in native else self.constant(factor)
                value = factor if scale is ONE else factor * scale
            j = places.get(id(node))
            if j is None:
                if type(node) not in native and node.is_expression_type():
                    self._add_operation(form, node, value)
                    continue
                if type(node) not in native and node.is_variable_type():
                    j = self._reader.place(node)
                else:
                    j, value = CONSTANT, value * self.value(node)
            form[j] = form[j] + value if j in form else value

    def _add_operation(self, form: Form, node: Any, scale: fmpq) -> None:
        if isinstance(node, self._expr.SumExpression):
            self._add(form, node, scale)
        elif node.is_named_expression_type():
            self._add(form, node.expr, scale)
        elif isinstance(node, self._expr.NegationExpression):
            self._add(form, node.arg(0), -scale)
        elif isinstance(node, self._expr.ProductExpression):
            left, right = node.args
            swap = not self._expr.is_fixed(left) or (
                self._expr.is_potentially_variable(left) and self._expr.is_fixed(right)
            )
            factor, rest = (right, left) if swap else (left, right)
            self._add(form, rest, scale * self.constant(factor, node))
        elif isinstance(node, self._expr.DivisionExpression):
            if not (divisor := self.constant(node.arg(1), node)):
                raise InputError(f"{shorten(str(node), 60)} divides by zero")
            self._add(form, node.arg(0), scale / divisor)
        elif isinstance(node, self._expr.Expr_ifExpression) and self._expr.is_fixed(node.arg(0)):
            self._add(form, node.arg(1 if self.raw(node.arg(0)) else 2), scale)
        else:
            form[CONSTANT] = form.get(CONSTANT, ZERO) + scale * self._function(node)

    def _function(self, node: Any) -> fmpq:
        if not self._expr.is_fixed(node):
            raise _nonlinear(node)
        if isinstance(node, self._numeric.MaxExpression | self._numeric.MinExpression):
            values = [self.constant(part) for part in node.args if abs(self.raw(part)) != math.inf]
            if values and abs(self.raw(node)) != math.inf:
                return max(values) if isinstance(node, self._numeric.MaxExpression) else min(values)
        if isinstance(node, self._expr.AbsExpression):
            return abs(self.constant(node.arg(0)))
        if isinstance(node, self._expr.PowExpression):
            base, power = map(self.constant, node.args)
            if base and power.q == 1 and abs(power) <= _MAX_POWER:
                return base ** int(power.p)
        return self.value(node)

    def constant(self, node: Any, within: Any = None) -> fmpq:
        """The value of an expression in which every variable is fixed."""
        form: Form = {}
        self._add(form, node, ONE)
        return self._number(form, node if within is None else within)

    def _number(self, form: Form, within: Any) -> fmpq:
        total = form.pop(CONSTANT, ZERO)
        for j, value in form.items():
            if not self._objects[j].fixed:
                raise _nonlinear(within)
            total += value * self.value(self._objects[j])
        return total

    def raw(self, node: Any) -> Any:
        """The value as Pyomo computes it."""
        try:
            value = node if type(node) in self._native else node(exception=False)
        except (ArithmeticError, ValueError):
            value = None
        if value is None:
            raise InputError(f"{shorten(str(node), 60)} has no value")
        return value

    def value(self, node: Any) -> fmpq:
        """That value, as an exact number."""
        return self._reader.floats.exact(self.raw(node))


def _nonlinear(node: Any) -> InputError:
    return InputError(f"{shorten(str(node), 60)} is not linear")
