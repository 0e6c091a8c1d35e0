"""A model of Python objects with parameters, as a family that has no sets.

The objects are a `LinearProgram` with sympy's symbols, or a Pyomo model with mutable `Param`s.
"""

import math
import re
from collections.abc import Iterable, Mapping
from typing import Any

from kcproof.formats.mathprog.data import GivenData
from kcproof.formats.mathprog.expressions import NameDeclaration
from kcproof.formats.mathprog.statements import ParsedModel
from kcproof.formats.mathprog.syntax import PlacedStatement, Tree, joined_by
from kcproof.formats.text import quote
from kcproof.model.errors import InputError
from kcproof.model.linear import Constraint, LinearProgram, Variable
from kcproof.model.numbers import exact_text, rational, shorten
from kcproof.model.parametric import ParametricProgram

_PART = r"[^\W\d]\w*(\[[^\[\]]*\])?"
_NAME = re.compile(rf"{_PART}(\.{_PART})*")

_FUNCTIONS = {"Add": "+", "Mul": "*", "Min": "min", "Max": "max", "Abs": "abs", "floor": "floor"}
_FUNCTIONS |= {"ceiling": "ceil", "Pow": "^", "And": "and", "Or": "or", "Not": "not"}
_SIGNS = {"positive": ">", "negative": "<", "nonnegative": ">=", "nonpositive": "<=", "nonzero": "!="}


class Translator:
    """Collects the statements of one model. A parameter is declared when it is first met."""

    def __init__(self, role: str) -> None:
        self.role = role
        self.notes: list[str] = []
        self.declared: dict[str, NameDeclaration] = {}
        self._statements: dict[str, list[PlacedStatement]] = {
            kind: [] for kind in ("param", "check", "var", "row", "objective")
        }

    def condition(self, given: Any) -> Tree:
        """A comparison of the library's, as a condition or a constraint."""
        raise NotImplementedError

    def declare(self, kind: str, name: str, **fields: Tree) -> None:
        """Add a statement. Fields that are None are left out."""
        if not _NAME.fullmatch(name) or not name.isprintable():
            raise InputError(
                f"with parameters, a name must be like x, x_1 or x[1,2], and {quote(name)} is not"
            )
        if name in self.declared:
            raise InputError(f"two things are named {quote(name)}")
        self.declared[name] = NameDeclaration(kind, type=fields.get("type", ""))
        present = {key: value for key, value in fields.items() if value is not None}
        self._statements[kind].append(PlacedStatement(kind=kind, name=name, **present))

    def new_name(self, stem: str) -> str:
        """`stem`, or that with a number after it, whichever is not yet taken."""
        name, k = stem, 1
        while name in self.declared:
            name, k = f"{stem}_{k + 1}", k + 1
        return name

    def assume(self, given: Any) -> None:
        """Add a check. sympy makes `True` of an inequality that follows from a symbol's own assumptions."""
        if type(given).__name__ in ("bool", "BooleanTrue", "BooleanFalse"):
            if not given:
                raise InputError("an assumption is False before kcproof sees it")
            self.notes.append("An assumption is True before kcproof sees it, so it adds nothing.")
            return
        holds = self.condition(given)
        if _mentions_variable(holds):
            raise InputError(f"the assumption {shorten(str(given), 60)} has a variable")
        self._statements["check"].append(PlacedStatement(kind="check", holds=holds))

    def claim(self, given: Any) -> str:
        """Add a row, and return its name."""
        has_namesakes = any(name.startswith("claim[") for name in self.declared)  # which `claim` would match
        holds, name = self.condition(given), self.new_name("cut" if has_namesakes else "claim")
        self.add_row(name, holds)
        return name

    def add_row(self, name: str, holds: Tree) -> None:
        """Add a row, which must be linear."""
        _require_rows(holds, name)
        self.declare("row", name, holds=holds)

    def set_objective(self, name: str, cost: Tree, maximize: bool) -> None:
        """Add the objective, which must be linear."""
        _require_linear(cost, name)
        self.declare("objective", name, sense="max" if maximize else "min", **{"is": cost})

    def parsed(self) -> ParsedModel:
        """The model as it stands."""
        statements = tuple(statement for group in self._statements.values() for statement in group)
        return ParsedModel(
            self.role, statements, self.declared, GivenData(), tuple(dict.fromkeys(self.notes))
        )


def _mentions_variable(tree: Tree) -> bool:
    return isinstance(tree, list) and (tree[0] == "var" or any(map(_mentions_variable, tree[1:])))


def _require_rows(holds: Tree, name: str) -> None:
    if holds[0] in ("and", "or"):
        for part in holds[1:]:
            _require_rows(part, name)
    elif holds[0] not in ("<=", ">=", "="):
        raise InputError(f"{quote(name)} must use <=, >= or an equation")
    else:
        _require_linear(["+", *holds[1:]], name)


def _require_linear(tree: Tree, name: str) -> None:
    """Refuse a value that is not linear in the variables."""
    if not _mentions_variable(tree) or tree[0] == "var":
        return
    varying = [part for part in tree[1:] if _mentions_variable(part)]
    scaled = (tree[0] == "*" and len(varying) == 1) or (tree[0] == "/" and not _mentions_variable(tree[2]))
    if tree[0] not in ("+", "neg") and not scaled:
        raise InputError(f"{quote(name)} is not linear in the variables")
    for part in varying:
        _require_linear(part, name)


class ProgramTranslator(Translator):
    """Translates a `LinearProgram`. In a cut or a map, a symbol named like a variable stands for it."""

    def __init__(self, program: LinearProgram | ParametricProgram, role: str) -> None:
        super().__init__(role)
        self._symbols: dict[str, Any] = {}
        self._names = [variable.name for variable in program.variables]
        for variable in program.variables:
            lower, upper = self._side(variable.lower, -1), self._side(variable.upper, 1)
            self.declare(
                "var", variable.name, type="integer" if variable.integer else "real", lower=lower, upper=upper
            )
        for row in program.constraints:
            if comparisons := self._comparisons(row):
                self.add_row(self.new_name(row.name or "row"), joined_by("and", comparisons, None))
        for each in program.disjunctions:
            options = [
                [part for row in rows for part in self._comparisons(row)] for rows in each.alternatives
            ]
            alternatives = [joined_by("and", parts, ["<=", "0", "0"]) for parts in options]
            self.add_row(self.new_name(each.name or "row"), joined_by("or", alternatives, ["<=", "1", "0"]))
        if program.objective or program.constant:
            cost = ["+", self._form(program.objective), self._constant(program.constant)]
            self.set_objective(self.new_name("objective"), cost, program.maximize)

    def _comparisons(self, row: Constraint) -> list[Tree]:
        lower, body, upper = self._side(row.lower, -1), self._form(row.coefficients), self._side(row.upper, 1)
        if lower is not None and lower == upper:
            return [["=", body, lower]]
        return [[op, body, side] for op, side in ((">=", lower), ("<=", upper)) if side is not None]

    def _form(self, coefficients: Mapping[Any, Any]) -> Tree:
        terms = []
        for key, coefficient in coefficients.items():
            name = key.name if isinstance(key, Variable) else key
            name = self._names[name] if isinstance(name, int) and 0 <= name < len(self._names) else name
            if self.declared.get(name, NameDeclaration("")).kind != "var":
                raise InputError(f"no variable has the name or position {key!r}")
            factor = self._constant(coefficient)
            terms.append(["var", name] if factor == "1" else ["*", factor, ["var", name]])
        return joined_by("+", terms, "0")

    def _side(self, side: Any, sign: int) -> Tree | None:
        return None if side is None or side == sign * math.inf else self._constant(side)

    def _constant(self, given: Any) -> Tree:
        tree = self.condition(given)
        if _mentions_variable(tree):
            raise InputError(f"a symbol of {shorten(str(given), 60)} has the name of a variable")
        return tree

    def condition(self, given: Any) -> Tree:
        """Any expression of sympy's, or a number."""
        if not getattr(given, "free_symbols", None):
            return exact_text(rational(given))
        kind = type(given).__name__
        if kind in ("Symbol", "Indexed"):
            return self._symbol(given)
        operands = [self.condition(operand) for operand in given.args]
        if given.is_Relational:
            return [given.rel_op.replace("==", "="), *operands]
        if kind not in _FUNCTIONS or (kind == "Pow" and not given.exp.is_Integer):
            raise InputError(
                f"{shorten(str(given), 60)} is not made of + - * /, whole powers, "
                "Min, Max, Abs, floor and ceiling"
            )
        return [_FUNCTIONS[kind], *operands]

    def _symbol(self, symbol: Any) -> Tree:
        name = str(symbol).replace(", ", ",")
        if self.declared.get(name, NameDeclaration("")).kind == "var":
            return ["var", name]
        if name not in self._symbols:
            if (
                (symbol.is_even is not None and symbol.is_integer)
                or symbol.is_prime
                or symbol.is_real is False
            ):
                raise InputError(f"of {name}, only a sign and `integer` can be assumed")
            sign = next((op for word, op in _SIGNS.items() if getattr(symbol, f"is_{word}")), None)
            kind = "integer" if symbol.is_integer else "real"
            self.declare("param", name, type=kind, meets=sign and [[sign, "0"]])
        if self._symbols.setdefault(name, symbol) != symbol:
            raise InputError(f"two different symbols are named {name}")
        return ["param", name]


def flattened(given: Any) -> Iterable[Any]:
    """The items of a list, a dict, a generator or an indexed component; or else the thing itself."""
    if isinstance(given, Mapping) or (hasattr(given, "is_indexed") and given.is_indexed()):
        given = list(given.values())
    if isinstance(given, str) or hasattr(given, "is_indexed") or not isinstance(given, Iterable):
        return [given]
    return [item for each in given for item in flattened(each)]
