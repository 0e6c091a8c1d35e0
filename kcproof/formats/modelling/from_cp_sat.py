"""CP-SAT, of OR-Tools. A literal is the position j of a variable, or −j − 1 for its negation."""

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import Any

from kcproof.formats.modelling.parts import LibraryParts, unsupported
from kcproof.formats.modelling.reader import Reader, is_instance
from kcproof.model import logic
from kcproof.model.errors import InputError
from kcproof.model.linear import Constraint, Disjunction

PARTS = LibraryParts(
    read={
        "variables": "variables; a domain with holes is a disjunction",
        "constraints linear": "rows; `!=` and a domain with holes are disjunctions",
        "bool_or bool_and at_most_one exactly_one": "Boolean constraints, as rows",
        "enforcement_literal": "`only_enforce_if`; an enforced `bool_or` or `bool_and` is still a row",
        "bool_xor lin_max all_diff": "parity, max, min, abs and all-different, as disjunctions",
        "objective floating_point_objective": "the objective",
    },
    harmless={"name solution_hint search_strategy symmetry": "the name, and hints"},
    refused={
        "int_prod int_div int_mod": "a nonlinear constraint",
        "interval no_overlap no_overlap_2d cumulative reservoir": "a scheduling constraint",
        "element table automaton inverse circuit routes dummy_constraint": "a global constraint",
        "assumptions": "an assumption",
        "objective.domain": "a limit on the objective",
    },
)

_INT64 = 2**63 - 1

_Terms = list[tuple[int, int]]
_Choice = list[list[Constraint]]
"""The rows of at least one of these lists hold."""


class CpSat(Reader):
    """Reads a `cp_model.CpModel`. A field is accessed only if it is set, since access would create it."""

    library = "OR-Tools"
    parts = PARTS

    def read(self) -> None:
        proto = self.model.proto
        for name, member in vars(type(proto)).items():
            if isinstance(member, property) and name not in PARTS:
                self.admit(name)
        if len(proto.assumptions):
            self.admit("assumptions")
        for v in proto.variables:
            domain = list(v.domain)
            j = self.add_variable(v.name, *_sides(domain[0], domain[-1]), "I")
            if len(domain) > 2:
                self._add(v.name, [], self._within([(j, 1)], domain))
        for i, constraint in enumerate(proto.constraints, 1):
            for enforcers, choice in self._requirements(constraint):
                self._add(constraint.name or f"c{i}", enforcers, choice)
        self._read_objective(proto)

    def _read_objective(self, proto: Any) -> None:
        if proto.has_floating_point_objective():
            given = proto.floating_point_objective
            self.set_objective(_terms(given), given.offset, given.maximize)
        elif proto.has_objective():
            given = proto.objective
            if len(given.domain):
                self.admit("objective.domain")
            scale = self.floats.exact(given.scaling_factor or 1)  # −1 for a maximum
            costs = ((j, scale * cost) for j, cost in _terms(given))
            self.set_objective(costs, scale * self.floats.exact(given.offset), scale < 0)

    def _add(self, name: str, enforcers: Sequence[int], choice: _Choice) -> None:
        """If all the enforcing literals are true, then one of the alternatives holds."""
        if not enforcers and len(choice) == 1:
            self.add_rows(Constraint(name, row.coefficients, row.lower, row.upper) for row in choice[0])
            return
        escapes = [
            logic.indicator(name, {self._variable(literal): int(literal >= 0)}, ()).alternatives[0]
            for literal in enforcers
        ]
        self.add_logic(Disjunction(name, (*escapes, *map(tuple, choice))))

    def _requirements(self, constraint: Any) -> list[tuple[list[int], _Choice]]:
        """What a constraint asks for: choices, each under its enforcing literals."""
        kinds = [name.removeprefix("has_") for name in dir(constraint) if name.startswith("has_")]
        kind = next((kind for kind in kinds if getattr(constraint, f"has_{kind}")()), None)
        if kind is None:  # it was cleared
            return []
        self.admit(kind, constraint.name)
        given, enforcers = getattr(constraint, kind), list(constraint.enforcement_literal)
        if kind in ("bool_or", "bool_and"):
            clauses = [list(given.literals)] if kind == "bool_or" else [[one] for one in given.literals]
            escapes = [~literal for literal in enforcers]
            return [([], [[self._count([*clause, *escapes], 1, None)]]) for clause in clauses]
        return [(enforcers, choice) for choice in self._choices(kind, given)]

    def _choices(self, kind: str, given: Any) -> list[_Choice]:
        if kind == "linear":
            return [self._within(_terms(given), list(given.domain))]
        if kind == "all_diff":
            pairs = combinations(given.exprs, 2)
            return [[[self._gap(a, b, 1, None)], [self._gap(a, b, None, -1)]] for a, b in pairs]
        if kind == "lin_max":
            above_all = [self._gap(given.target, operand, 0, None) for operand in given.exprs]
            return [[[*above_all, self._gap(given.target, operand, None, 0)] for operand in given.exprs]]
        literals = list(given.literals)
        if kind == "bool_xor":
            return [[[self._count(literals, odd, odd)] for odd in range(1, len(literals) + 1, 2)]]
        return [[[self._count(literals, 1 if kind == "exactly_one" else None, 1)]]]

    def _within(self, terms: _Terms, domain: list[int]) -> _Choice:
        return [[self.row("", terms, *_sides(*ends))] for ends in zip(domain[::2], domain[1::2])]

    def _gap(self, a: Any, b: Any, lower: int | None, upper: int | None) -> Constraint:
        """lower ≤ a − b ≤ upper, for two linear expressions."""
        terms = [*_terms(a), *((j, -value) for j, value in _terms(b))]
        return self.row("", terms, lower, upper, a.offset - b.offset)

    def _count(self, literals: Sequence[int], lower: int | None, upper: int | None) -> Constraint:
        """The number of true literals is within these limits."""
        terms = [(self._variable(literal), 1 if literal >= 0 else -1) for literal in literals]
        return self.row("", terms, lower, upper, sum(literal < 0 for literal in literals))

    def _variable(self, literal: int) -> int:
        return self.require_binary(max(literal, ~literal))

    def position(self, variable: Any) -> int | None:
        own = is_instance(variable, "ortools", "IntVar") and variable.model_proto is self.model.proto
        return variable.index if own and variable.index < len(self.variables) else None

    def inequality(self, cut: Any) -> Constraint | None:
        if not is_instance(cut, "ortools.sat", "BoundedLinearExpression"):
            return None
        domain = cut.bounds.flattened_intervals()
        if len(domain) != 2:
            raise InputError("its domain is no interval, so it is no inequality")
        return self.row("", self.placed(zip(cut.vars, cut.coeffs)), *_sides(*domain), cut.offset)

    def members(self, group: Any) -> Iterable[Any] | None:
        """One of the model's constraints holds its rows."""
        if not is_instance(group, "ortools.sat", "Constraint"):
            return super().members(group)
        if group.model_proto is not self.model.proto:
            raise InputError("the constraint is not one of this model's")
        required = self._requirements(group.proto)
        if any(enforcers or len(choice) != 1 for enforcers, choice in required):
            raise InputError("it is a logical constraint, and no inequality")
        rows = (row for _, choice in required for row in choice[0])
        return [Constraint(group.name, row.coefficients, row.lower, row.upper) for row in rows]


def _terms(linear: Any) -> _Terms:
    if any(j < 0 for j in linear.vars):
        raise unsupported("a negative index of a variable in a sum")
    return list(zip(linear.vars, linear.coeffs))


def _sides(lower: int, upper: int) -> tuple[int | None, int | None]:
    return None if lower <= -_INT64 else lower, None if upper >= _INT64 else upper
