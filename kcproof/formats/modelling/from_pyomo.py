"""Pyomo, with its disjunctions as they are before any transformation."""

from collections.abc import Iterable
from typing import Any

from kcproof.formats.modelling.parts import LibraryParts, unsupported
from kcproof.formats.modelling.pyomo_expressions import CONSTANT, PyomoEvaluator
from kcproof.formats.modelling.pyomo_logic import counts
from kcproof.formats.modelling.reader import Reader, is_instance
from kcproof.model import logic
from kcproof.model.errors import InputError
from kcproof.model.linear import Constraint
from kcproof.model.numbers import ZERO, shorten

PARTS = LibraryParts(
    read={
        "Var": "variables whose domain is an interval; a fixed one has two equal bounds",
        "Constraint Objective Block Expression Param": "what is active, with linear expressions",
        "SOSConstraint": "SOS1 and SOS2",
        "Disjunct Disjunction": "each row holds if its disjunct's `binary_indicator_var` is 1",
        "BooleanVar LogicalConstraint": "propositions, and counts of literals, as rows",
    },
    harmless={
        "Set RangeSet SetOf Port ExternalFunction BuildAction BuildCheck": "what constrains nothing",
        "Suffix": "hints such as priorities, scales and `BigM`",
    },
    refused={
        "sosno": "a suffix that declares ordered sets",
        "Arc Complementarity ContinuousSet DerivativeVar Integral": "an untransformed component",
    },
)

_NESTED = (
    "the disjuncts inside a false disjunct are false, as after gdp.hull; "
    "gdp.bigm leaves their indicators free."
)
_PLAIN = {int, float, type(None)}


class Pyomo(Reader):
    """Reads a `ConcreteModel` or a block: every variable that it declares, and its active constraints."""

    library = "Pyomo"
    parts = PARTS

    def read(self) -> None:
        from pyomo.core import Objective

        model = self.model
        if not model.is_constructed():
            raise InputError("it is abstract; pass what its create_instance() returns")
        if not model.active:
            raise InputError("it is deactivated, so none of its rows would count; activate() it")
        self._places: dict[int, int] = {}
        self._objects: list[Any] = []  # held, so that no id is used again
        self._exact = PyomoEvaluator(self, self._objects, self._places)
        self._open = True
        self._used: set[int] = set()
        self._chosen_from: set[int] = set()  # the ids of the disjuncts of the disjunctions that were read
        self._disjuncts: list[Any] = []
        self._read_block(model, None)
        for disjunct in self._disjuncts:
            if id(disjunct) not in self._chosen_from:
                raise InputError(f"the disjunct {disjunct.name!r} is active, but in no active disjunction")
        objectives = list(model.component_data_objects(Objective, active=True))
        if len(objectives) > 1:
            raise InputError(f"it has {len(objectives)} active objectives; deactivate all but one")
        form = self._exact.form(objectives[0].expr, objectives[0].name) if objectives else {}
        constant = form.pop(CONSTANT, ZERO)
        self.set_objective(form.items(), constant, bool(objectives) and not objectives[0].is_minimizing())
        self._open = False
        used = self._used | set(form)
        if unused := [variable.name for j, variable in enumerate(self.variables) if j not in used]:
            which = f"{unused[0]} is" if len(unused) == 1 else f"{unused[0]} and {len(unused) - 1:,} more are"
            self.notes.append(f"{which} in no row, and still among the variables, unlike in Pyomo's files.")

    def _read_block(self, block: Any, switch: int | None) -> None:
        """The model; or a disjunct, whose rows hold if the variable at `switch` is 1."""
        active: dict[str, Any] = {}
        for kind in block.collect_ctypes(active=True):
            for component in block.component_objects(kind, active=True):
                declares_sets = (kind.__name__, component.local_name) == ("Suffix", "sosno")
                self.admit("sosno" if declares_sets else kind.__name__, component.name)
                active[kind.__name__] = kind

        def each(kind: str) -> Iterable[Any]:
            return block.component_data_objects(active[kind], active=True) if kind in active else ()

        if switch is not None and (strays := [*each("Objective"), *each("SOSConstraint")]):
            raise unsupported(f"{strays[0].name!r} inside a disjunct")
        for variable in each("Var"):
            if id(variable) not in self._places:  # a Reference lists a variable again
                self._declare(variable)
        self._require(list(map(self._constraint, each("Constraint"))), switch)
        for proposition in each("LogicalConstraint"):
            self._require(self._proposition(proposition), switch)
        for ordered in each("SOSConstraint"):
            weighted = [(self.place(v), self._exact.constant(weight)) for v, weight in ordered.get_items()]
            self.add_ordered_set(ordered.name, ordered.level, weighted)
            self._used.update(j for j, _ in weighted)
        self._disjuncts += each("Disjunct")
        for disjunction in each("Disjunction"):
            self._read_disjunction(disjunction, switch)

    def _require(self, rows: list[Constraint], switch: int | None) -> None:
        self._used.update(*(row.coefficients for row in rows))
        if switch is None:
            self.add_rows(rows)
        elif rows:
            name = self.variables[switch].name.removesuffix(".binary_indicator_var")
            self.add_logic(logic.indicator(name, {switch: 1}, rows))

    def _read_disjunction(self, disjunction: Any, parent: int | None) -> None:
        """One disjunct is chosen, or at least one; but none if the disjunct around them is not."""
        name, disjuncts = disjunction.name, list(disjunction.disjuncts)
        switches = [self.require_binary(self.place(disjunct.binary_indicator_var)) for disjunct in disjuncts]
        terms = [(j, 1) for j in switches]
        if parent is None:
            rows = [self.row(name, terms, 1, 1 if disjunction.xor else None)]
        else:
            rows = [self.row(name, [*terms, (parent, -1)], 0, 0 if disjunction.xor else None)]
            if not disjunction.xor:
                rows += (self.row(name, [(j, 1), (parent, -1)], None, 0) for j in switches)
            if _NESTED not in self.notes:
                self.notes.append(_NESTED)
        self._require(rows, None)
        for disjunct, switch in zip(disjuncts, switches):
            if id(disjunct) in self._chosen_from:
                raise InputError(f"the disjunct {disjunct.name!r} is in two disjunctions")
            self._chosen_from.add(id(disjunct))
            if disjunct.active:
                self._read_block(disjunct, switch)
            elif self.variables[switch].upper != 0:
                raise InputError(f"the disjunct {disjunct.name!r} is deactivated, but not fixed to False")

    def _proposition(self, proposition: Any) -> list[Constraint]:
        name, rows = proposition.name, []
        try:
            for literals, lower, upper in counts(proposition.expr, self._truth):
                terms = [(j, 1 if value else -1) for j, value in literals]
                rows.append(self.row(name, terms, lower, upper, sum(not value for _, value in literals)))
        except InputError as error:
            raise InputError(f"{name!r}: " + error.message) from None
        return rows

    def _truth(self, boolean: Any) -> int | bool:
        """The position of a Boolean variable's binary one; or its value, if that is fixed."""
        if boolean.is_fixed():
            return bool(self._exact.raw(boolean))
        if (binary := boolean.get_associated_binary()) is not None:
            return self.require_binary(self.place(binary))
        if id(boolean) not in self._places:
            self._objects.append(boolean)
            self._places[id(boolean)] = self.add_variable(boolean.name, 0, 1, "B")
        return self._places[id(boolean)]

    def _declare(self, variable: Any) -> int:
        name = variable.name
        kind = "C" if variable.is_continuous() else "I" if variable.is_integer() else None
        lower, upper = variable.bounds
        if type(variable._lb) not in _PLAIN and lower is not None:  # `bounds` computes it in floats
            lower = self._exact.side(variable.lower, name)
        if type(variable._ub) not in _PLAIN and upper is not None:
            upper = self._exact.side(variable.upper, name)
        if variable.fixed:
            lower = upper = self._exact.value(variable)
            kind = kind if kind and lower.q == 1 else "C"  # as in Pyomo, the value overrides the domain
        if kind is None:
            raise unsupported(f"the variable {name!r}, whose domain is no interval")
        self._objects.append(variable)
        j = self._places[id(variable)] = self.add_variable(name, lower, upper, kind)
        return j

    def position(self, variable: Any) -> int | None:
        """A Boolean variable stands for its binary one."""
        if is_instance(variable, "pyomo", "BooleanVarData"):
            binary = variable.get_associated_binary()
            variable = variable if binary is None else binary
        return self._places.get(id(variable))

    def place(self, variable: Any) -> int:
        """A row may use a variable that is declared outside the block."""
        if (j := self._places.get(id(variable))) is not None:
            return j
        return self._declare(variable) if self._open else super().place(variable)

    def members(self, group: Any) -> Iterable[Any] | None:
        if is_instance(group, "pyomo", "IndexedComponent"):
            return group.values() if group.is_indexed() else None
        return group if is_instance(group, "pyomo", "IndexedComponent_slice") else super().members(group)

    def inequality(self, cut: Any) -> Constraint | None:
        from pyomo import core
        from pyomo.core import expr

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
        form = self._exact.form(body, name)
        constant = form.pop(CONSTANT, ZERO)
        return self.row(
            name, form.items(), self._exact.side(lower, name), self._exact.side(upper, name), constant
        )
