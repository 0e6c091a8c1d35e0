"""A Pyomo model whose mutable `Param`s stand for any values, as a family that has no sets."""

import math
from typing import Any

from kcproof.formats.mathprog.objects import Translator
from kcproof.formats.mathprog.syntax import Tree, joined_by
from kcproof.formats.modelling.reader import FloatReader
from kcproof.model.errors import InputError
from kcproof.model.numbers import exact_text, shorten
from kcproof.model.words import joined

_READ = {"Block", "BuildAction", "BuildCheck", "Constraint", "Expression", "Objective", "Param", "RangeSet"}
_READ |= {"Set", "SetOf", "Var"}
_OPERATORS = {"sum": "+", "prod": "*", "mon": "*", "div": "/", "neg": "neg", "pow": "^"}
_OPERATORS |= {name: name for name in ("abs", "min", "max", "floor", "ceil")}


class PyomoTranslator(Translator):
    """Translates a Pyomo model. `parameters` lists the mutable `Param`s to keep symbolic, or is True."""

    def __init__(self, model: Any, parameters: Any, role: str) -> None:
        from pyomo import core

        super().__init__(f"{role} (Pyomo)")
        if not model.is_constructed() or not model.active:
            raise InputError("it is abstract or deactivated; pass an active, concrete model")
        for kind in model.collect_ctypes(active=True):
            if kind.__name__ not in _READ:
                raise InputError(f"it has a {kind.__name__}, which is not read together with parameters")
        self._floats, self._variables = FloatReader(), dict[int, Any]()
        self._chosen = None if parameters is True else _names(parameters)
        for variable in model.component_data_objects(core.Var, active=True):
            self._variable(variable)
        for row in model.component_data_objects(core.Constraint, active=True):
            self.add_row(row.name, self.condition(row))
        objectives = list(model.component_data_objects(core.Objective, active=True))
        if len(objectives) > 1:
            raise InputError(f"it has {len(objectives)} active objectives; deactivate all but one")
        for objective in objectives:
            self.set_objective(objective.name, self._value(objective.expr), not objective.is_minimizing())
        self._report(list(model.component_objects(core.Param)))

    def _report(self, components: list[Any]) -> None:
        """Pyomo turns an immutable `Param` into its number, so the user must hear which were found."""
        found = [name for name, declared in self.declared.items() if declared.kind == "param"]
        families = {name.rpartition("[")[0] if name.endswith("]") else name for name in found}
        fixed = [each.name for each in components if each.name not in families]
        if absent := sorted((self._chosen or set()) & {each.name for each in components if not each.mutable}):
            raise InputError(
                f"the Param {absent[0]} is not mutable, so Pyomo has replaced it; use mutable=True"
            )
        known = {each.name for each in components} | set(found)
        if unknown := sorted((self._chosen or set()) - known):
            raise InputError(f"it has no Param named {unknown[0]}")
        self.notes.append(f"Its parameters are {joined(found, str)}.")
        if fixed:
            self.notes.append(f"These Params are not varied: {joined(fixed, str)}.")
        if any(each._validate is not None for each in components if each.name in families):
            self.notes.append("A Param's `validate` rule is not read; give it as an assumption.")
        self.notes += self._floats.notes()

    def _variable(self, variable: Any) -> Tree:
        if id(variable) not in self._variables:
            self._variables[id(variable)] = variable
            if not (variable.is_continuous() or variable.is_integer()):
                raise InputError(f"the domain of the variable {variable.name!r} is no interval")
            lower, upper = (variable.value,) * 2 if variable.fixed else (variable.lower, variable.upper)
            if variable.fixed and lower is None:
                raise InputError(f"{variable.name} is fixed, but has no value")
            kind = "integer" if variable.is_integer() and not variable.fixed else "real"
            self.declare("var", variable.name, type=kind, lower=self._side(lower), upper=self._side(upper))
        return self._value(variable.value) if variable.fixed else ["var", variable.name]

    def _side(self, side: Any) -> Tree | None:
        return None if side is None or (isinstance(side, float) and math.isinf(side)) else self._value(side)

    def condition(self, given: Any) -> Tree:
        if getattr(getattr(given, "ctype", None), "__name__", "") == "Constraint":
            given = given.expr
        kind, operands = type(given).__name__, getattr(given, "args", ())
        if kind == "EqualityExpression":
            return ["=", *map(self._value, operands)]
        if kind not in ("InequalityExpression", "RangedExpression"):
            raise InputError(f"{shorten(str(given), 60)} is no inequality of Pyomo's")
        strict = given.strict if kind == "RangedExpression" else (given.strict,)
        sides = list(map(self._side, operands))
        parts = [
            ["<" if s else "<=", a, b] for s, a, b in zip(strict, sides, sides[1:]) if None not in (a, b)
        ]
        return joined_by("and", parts, ["<=", "0", "0"])

    def _value(self, node: Any) -> Tree:
        if not hasattr(node, "is_expression_type"):
            return exact_text(self._floats.exact(node))
        if node.is_variable_type():
            return self._variable(node)
        if node.is_named_expression_type():
            return self._value(node.expr)
        if not node.is_expression_type():
            return self._leaf(node)
        op = _OPERATORS.get(node.getname())
        if op is None:
            raise InputError(
                f"{shorten(str(node), 60)} is not made of + - * /, powers, min, max, abs, floor and ceil"
            )
        operands = [self._value(operand) for operand in node.args]
        return joined_by(op, operands, "0") if op == "+" else [op, *operands]

    def _leaf(self, node: Any) -> Tree:
        is_parameter = node.is_parameter_type()
        if is_parameter and (
            self._chosen is None or self._chosen & {node.name, node.parent_component().name}
        ):
            if self.declared.get(node.name) is None:
                self._declare_parameter(node.name, node.parent_component().domain)
            return ["param", node.name]
        if (value := node(exception=False)) is None:
            raise InputError(f"{node} has no value")
        return self._value(value)

    def _declare_parameter(self, name: str, domain: Any) -> None:
        """Declare a parameter, and assume its domain: `Any`, or an interval of real or whole numbers."""
        lower, upper, step = (None, None, 0) if domain.local_name == "Any" else domain.get_interval()
        if step not in (0, 1) or (step and (lower or 0) % 1):
            raise InputError(f"the domain of the Param {name} is no interval")
        meets = [
            [op if end in domain else op[0], self._value(end)]
            for op, end in ((">=", lower), ("<=", upper))
            if end is not None
        ]
        self.declare("param", name, type="integer" if step else "real", meets=meets or None)


def _names(parameters: Any) -> set[str]:
    listed = parameters if isinstance(parameters, list | tuple | set) else [parameters]
    return {each if isinstance(each, str) else each.name for each in listed}
