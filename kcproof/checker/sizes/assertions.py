"""Rows, bounds and assumptions in one shape: a comparison that holds at each member of a domain."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from ..budget import spend
from ..families.syntax import Domain, Entry, Expression, Parameter, Variable

RELATIONS = ("<", "<=", "=", ">=", ">")
NEGATED = {"<": ">=", "<=": ">", "=": "!=", "!=": "=", ">=": "<", ">": "<="}

Dimension = Callable[[Expression], int]  # the number of places in the members of a set


@dataclass(frozen=True)
class Assertion:
    """A comparison that `holds` at each member of the domain `over`. It is one of the `RELATIONS`."""

    over: Domain
    holds: Expression

    @property
    def slack(self) -> Expression:
        left, right = self.holds.args
        return minus(right, left) if self.holds.op in ("<", "<=") else minus(left, right)

    @property
    def is_strict(self) -> bool:
        return self.holds.op in ("<", ">")

    @property
    def is_equation(self) -> bool:
        return self.holds.op == "="

    def with_relation(self, relation: str) -> "Assertion":
        return Assertion(self.over, replace(self.holds, op=relation))


def build(op: str, *args: Expression) -> Expression:
    return Expression(op, args)


def number(value: Fraction | int) -> Expression:
    return Expression("number", number=Fraction(value))


def minus(left: Expression, right: Expression) -> Expression:
    return build("+", left, build("neg", right))


def both(first: Expression | None, second: Expression | None) -> Expression | None:
    return build("and", first, second) if first and second else first or second


def nested(outer: Domain, inner: Domain) -> Domain:
    """The members of `outer`, each followed by those of `inner`."""
    return Domain(outer.entries + inner.entries, both(outer.condition, inner.condition))


def where(condition: Expression | None) -> Domain:
    """The domain with no places, which is empty unless the condition holds."""
    return Domain((), condition)


def with_slots(domain: Domain) -> tuple[Domain, tuple[Expression, ...]]:
    """The same domain with an index for every place, and those indices. No model can spell the new names."""
    entries, names = [], list[str]()
    for entry in domain.entries:
        added = (Expression("new", name=f"#{len(names) + k}") for k in range(entry.dimension))
        entries.append(replace(entry, slots=entry.slots or tuple(added)))
        names += [slot.name for slot in entries[-1].slots if slot.op == "new"]
    return Domain(tuple(entries), domain.condition), tuple(Expression("index", name=name) for name in names)


def reindexed(domain: Domain, names: Sequence[str]) -> Domain:
    """The same members, under these names."""
    if not names:
        return domain
    slots = tuple(Expression("new", name=name) for name in names)
    return Domain((Entry(slots, Expression("domain", domain=domain), len(names)),))


def is_true(over: Domain, condition: Expression) -> Assertion:
    """The equation (if condition then 1) = 1."""
    return Assertion(over, build("=", build("if", condition, number(1)), number(1)))


def parts(over: Domain, holds: Expression, dimension: Dimension) -> Iterator[Assertion]:
    """The parts of a row or a check, in the order written."""
    spend(16)
    op, args = holds.op, holds.args
    if op == "and":
        for arg in args:
            yield from parts(over, arg, dimension)
    elif op == "==>":
        yield from parts(nested(over, where(build("=", *args[:2]))), args[2], dimension)
    elif op == "forall" and holds.domain is not None:
        yield from parts(nested(over, holds.domain), args[0], dimension)
    elif op == "within":
        places = max(map(dimension, args))
        domain, at = with_slots(nested(over, Domain((Entry((), args[0], places),))))
        yield is_true(domain, build("in", build("tuple", *at[-places:]), args[1]))
    else:
        yield Assertion(over, holds) if op in RELATIONS else is_true(over, holds)


def entry_of(declaration: Parameter | Variable) -> tuple[Domain, Expression]:
    """The domain of a parameter or a variable, and its entry at the indices of that domain."""
    over, at = with_slots(declaration.over)
    return over, Expression("var" if isinstance(declaration, Variable) else "param", at, declaration.name)


def attributes(parameter: Parameter) -> list[Assertion]:
    """The assertions of a parameter's declaration: those in `meets`, then the bounds if it is binary."""
    spend(8 * len(parameter.meets))
    over, entry = entry_of(parameter)
    bounds = ((">=", number(0)), ("<=", number(1))) if parameter.type == "binary" else ()
    conditions = (
        build(op, build("tuple", entry) if op == "in" else entry, other)
        for op, other in parameter.meets + bounds
    )
    return [Assertion(over, each) if each.op in RELATIONS else is_true(over, each) for each in conditions]


def bounds(variable: Variable, side: str) -> list[Assertion]:
    """A variable's `lower` or `upper` bounds: 0 or 1 if it is binary, and then the declared one."""
    over, entry = entry_of(variable)
    relation, binary, declared = (">=", 0, variable.lower) if side == "lower" else ("<=", 1, variable.upper)
    limits = [number(binary)] if variable.type == "binary" else []
    return [
        Assertion(over, build(relation, entry, limit)) for limit in (*limits, declared) if limit is not None
    ]
