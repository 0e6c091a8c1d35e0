"""The inner and the outer model of one proof, under one set of names, and what is assumed of their data."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, fields, is_dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import product
from math import floor
from typing import Any

from ..budget import spend
from ..families.grammar import REFERENCES
from ..families.syntax import (
    Check,
    Declaration,
    Expression,
    IndexedModel,
    Parameter,
    SetDeclaration,
    Statement,
)
from ..reading import Rejected
from ..subjects.family import Family
from .assertions import RELATIONS, Assertion, attributes, build, parts, with_slots
from .forms import (
    CONDITIONS,
    ONE,
    TESTS,
    Atom,
    Form,
    compared,
    constant,
    multiplied,
    negation,
    of,
    reopened,
    replaced,
)
from .identity import leftover
from .linear import Background, Implication
from .lowering import Lowering, symbol


@dataclass
class Setting:
    """The two models of a proof. It starts from a point of `inner`. `outer` is renamed, by `outer_names`.

    Assumptions without subscripts are in `background` and the condition `assumed`; the others are `indexed`.
    """

    inner: IndexedModel
    outer: IndexedModel
    outer_names: dict[str, str]
    lowering: Lowering
    background: Background = field(default_factory=Background)
    assumed: Form = ONE
    indexed: list[Assertion] = field(default_factory=list)

    def parts(self, statement: Any) -> list[Assertion]:
        """The assertions that make up a row or a check."""
        return list(parts(statement.over, statement.holds, self.lowering.dimension))

    def leftover(self, form: Form) -> Form | None:
        """The part of the form that does not cancel; None if it is 0 under the assumptions."""
        return leftover(self.assumed * form, self.background) if form.terms else None

    def implies(self, premise: Form, conclusion: Form, elements: Sequence[Form] = ()) -> bool:
        """Whether one condition is shown to imply another. Assumptions are tried at the given elements."""
        failure = premise * negation(conclusion)
        if self.leftover(failure) is None:
            return True
        named = (atom for monomial in self.assumed.terms for atom in sorted(monomial.inside) if not atom.args)
        distinct = list({str(element): element for element in (*elements, *map(of, named))}.values())
        if witnessed := list(witnesses(failure, distinct)):
            failure *= multiplied(witnessed)
            if self.leftover(failure) is None:
                return True
        for assumption in self.indexed:
            for at in product(distinct, repeat=assumption.over.dimension):
                indices, applies = self.lowering.bind(assumption.over, at, {})
                if self.leftover(failure * negation(applies)) is None:
                    failure *= self.lowering.truth(assumption.holds, indices)
                    if self.leftover(failure) is None:
                        return True
        return False

    def assume(self, assumption: Assertion) -> None:
        if assumption.over.entries:
            self.indexed.append(assumption)
            return
        applies = self.lowering.bind(assumption.over, (), {})[1]
        holds = negation(applies) + applies * self.lowering.truth(assumption.holds, {})
        if (atoms := holds.factors) is not None:  # its inequalities need not be multiplied in
            linear = [atom for atom in atoms if atom.kind in TESTS and atom.kind != "!="]
            self.background.tests += linear
            holds = of(*(atom for atom in atoms if atom not in linear))
        self.assumed *= holds


def witnesses(condition: Form, elements: Sequence[Form]) -> Iterator[Form]:
    """True conditions: a count that the condition tests is at least 1 if it counts some of the elements."""
    tests = {atom for monomial in condition.terms for atom in monomial.atoms if atom.kind in TESTS}
    for count in sorted({monomial for test in tests for monomial in test.args[0].terms if monomial.bound}):
        if all(atom.kind in CONDITIONS for atom in count.atoms):
            bound, atoms = reopened(count)
            for at in product(elements, repeat=len(bound)):
                yield compared(Form([(count, 1)]), ">=", replaced(atoms, dict(zip(bound, at))))


def setting_of(family: Family, direction: int) -> Setting:
    """The setting of the proof from model number `direction` into the other one."""
    inner, outer = family.models[direction], family.models[-1 - direction]
    for model in family.models:
        refuse_recurrences(model)
    names = {name: name for name in inner.declared}
    if len(family.models) == 2:
        outer, names = renamed_apart(outer, inner, family.proposition.keep, family.roles[1 - direction])
    lowering = Lowering({**outer.declared, **inner.declared}, family.proposition.integer)
    setting = Setting(inner, outer, names, lowering)
    for declaration in lowering.declared.values():
        if isinstance(declaration, Parameter) and declaration.definition is None:
            setting.background.bounds[symbol(declaration.name)] = constant_bounds(declaration)
            if declaration.over.entries and any(op == "in" for op, _ in declaration.meets):
                rule = partial(memberships, declaration, lowering)
                setting.background.memberships[symbol(declaration.name)] = rule
    for statement in dict.fromkeys(inner.statements + outer.statements):
        for assumption in assumptions(statement, setting):
            setting.assume(assumption)
    return setting


def refuse_recurrences(model: IndexedModel) -> None:
    for each in model.statements:
        if isinstance(each, Parameter) and is_recurrence(each):
            raise Rejected(
                f"{each.name} is defined by a recurrence, which proofs for all sizes do not cover; "
                "write it as a sum, or drop the `:=` and state the recurrence in a check"
            )


def is_recurrence(parameter: Parameter) -> bool:
    within = parameter.definition.parts() if parameter.definition else ()
    return any(part.op == "param" and part.name == parameter.name for part in within)


def assumptions(statement: Statement, setting: Setting) -> Iterator[Assertion]:
    """What the statement assumes, leaving out what the lowering and the background have already."""
    lowering = setting.lowering
    if isinstance(statement, Check):
        yield from setting.parts(statement)
    elif isinstance(statement, Parameter):
        known = setting.background.bounds.get(symbol(statement.name), [])
        if lowering.declared[statement.name] != statement or len(known) < len(statement.meets):
            yield from attributes(statement)
    elif isinstance(statement, SetDeclaration):
        is_lowered = lowering.declared[statement.name] == statement and statement.definition is None
        over, at = with_slots(statement.over)
        for superset in () if is_lowered else statement.within:
            inclusion = build("within", Expression("set", at, statement.name), superset)
            yield from parts(over, inclusion, lowering.dimension)


def constant_bounds(parameter: Parameter) -> list[tuple[str, Form]]:
    """A parameter's constant bounds, if some value meets them all. Missing entries have that value."""
    stated = [(op, limit.number) for op, limit in parameter.meets if op in RELATIONS and limit.op == "number"]
    limits = [limit for _, limit in stated]
    spend(8 * len(limits) ** 3)
    trials = [Fraction(floor(limit) + step) for limit in limits for step in (-1, 0, 1)]
    if parameter.type == "binary":
        trials = [Fraction(0), Fraction(1)]
    elif parameter.type != "integer":
        trials += [(a + b) / 2 for a in limits for b in limits]
    for trial in trials:
        if all(compared(constant(trial), op, constant(limit)).number for op, limit in stated):
            return [(op, constant(limit)) for op, limit in stated]
    return []


def memberships(parameter: Parameter, lowering: Lowering, entry: Atom) -> Iterator[Implication]:
    """Where the entry exists, it lies in the sets that the parameter is declared `in`."""
    indices, exists = lowering.bind(parameter.over, entry.args, {})
    for op, members in parameter.meets:
        inside = lowering.member(members, [of(entry)], indices).factors if op == "in" else None
        if exists.factors is not None and inside is not None:
            yield exists.factors, inside


def renamed_apart(
    outer: IndexedModel, inner: IndexedModel, keep: Sequence[str], role: str
) -> tuple[IndexedModel, dict[str, str]]:
    """The outer model with `role.` before each name that means something else in the inner one."""
    names: dict[str, str] = {}
    taken = {*inner.declared, *outer.declared}

    def rename(expression: Expression) -> Expression:
        return replace(expression, name=names[expression.name]) if expression.op in REFERENCES else expression

    statements = []
    for original in outer.statements:
        statement = rewritten(original, rename)
        if not isinstance(statement, Check):
            name = statement.name
            if name in inner.declared and not is_shared(statement, inner, keep):
                while name in taken:
                    spend(1 + len(name) // 256)
                    name = f"{role}.{name}"
                taken.add(name)
            names[statement.name] = name
            statement = replace(statement, name=name)
        statements.append(statement)
    return IndexedModel(tuple(statements)), names


def is_shared(declaration: Declaration, inner: IndexedModel, keep: Sequence[str]) -> bool:
    """Whether the inner model's declaration of this name is of the same thing."""
    if not isinstance(declaration, SetDeclaration | Parameter):
        return declaration.name in keep
    if declaration.definition is None:
        return declaration.name in inner.inputs
    return inner.declared[declaration.name] == declaration


def rewritten(tree: Any, change: Callable[[Expression], Expression]) -> Any:
    """A statement, or any part of one, with `change` applied to each expression from the leaves up."""
    spend(8)
    if isinstance(tree, tuple):
        return tuple(rewritten(part, change) for part in tree)
    if not is_dataclass(tree) or isinstance(tree, type):
        return tree
    copy = replace(tree, **{each.name: rewritten(getattr(tree, each.name), change) for each in fields(tree)})
    return change(copy) if isinstance(copy, Expression) else copy
