"""Translating a model's values, conditions and sets into forms.

An entry outside its index set has the value that section 1 of docs/proofs/sizes.md gives it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from ..budget import spend
from ..families.grammar import PLAIN_NAME
from ..families.printing import text
from ..families.syntax import (
    COMPARISONS,
    Declaration,
    Domain,
    Entry,
    Expression,
    Parameter,
    SetDeclaration,
    Variable,
)
from ..reading import Rejected
from .forms import (
    ONE,
    ZERO,
    Atom,
    Form,
    applied,
    compared,
    constant,
    either,
    fresh,
    multiplied,
    negation,
    of,
    total,
)
from .sums import summed

Indices = Mapping[str, Form]
Member = Sequence[Form]

NUMERIC = ("number", "text", "index", "param", "var", "+", "neg", "*", "/")  # these are values, never sets


@dataclass(frozen=True)
class Subset:
    """A subset coded as the integer parameter `name`: bit `index` < `bits` is 1 where `condition` holds."""

    name: str
    over: Domain
    bits: Expression
    index: str
    condition: Expression


@dataclass
class Lowering:
    """Translates expressions over the `declared` names into forms. Marks count only if `integer`."""

    declared: dict[str, Declaration]
    integer: bool
    subsets: dict[str, Subset] = field(default_factory=dict)
    _shapes: dict[Expression, str] = field(default_factory=dict)
    _entries: dict[tuple[str, ...], Form] = field(default_factory=dict)

    # Values

    def values(self, expressions: Sequence[Expression], indices: Indices) -> list[Form]:
        return [self.value(expression, indices) for expression in expressions]

    def value(self, expression: Expression, indices: Indices) -> Form:
        spend(8)
        op, args = expression.op, expression.args
        if op == "number":
            return constant(expression.number)
        if op == "text":
            return of(Atom("text", f"@{expression.name!r}"))
        if op == "index":
            return indices[expression.name]
        if op in ("param", "var"):
            return self.entry(expression.name, self.values(args, indices))
        if op == "if":
            holds = self.truth(args[0], indices)
            otherwise = self.value(args[2], indices) if len(args) == 3 else ZERO
            return chosen(holds, self.value(args[1], indices), otherwise)
        if op == "card":
            member = fresh(self.dimension(args[0]))
            return summed(member, self.member(args[0], list(map(of, member)), indices))
        if op == "sum" and expression.domain is not None:
            bound, inner, guard = self.walk(expression.domain, indices)
            return summed(bound, guard * self.value(args[0], inner))
        if expression.domain is not None:
            return self.unknown(expression, indices)
        if (found := bit_of(expression)) is not None:
            return self.bit(args[0].op, *self.values(found, indices))
        return arithmetic(op, self.values(args, indices))

    def entry(self, name: str, at: Member) -> Form:
        """An entry of a parameter or a variable; for a set, whether the rest of `at` is in that entry."""
        key = (name, *map(str, at))
        spend(sum(map(len, key)) // 256)
        if key not in self._entries:
            self._entries[key] = self.new_entry(self.declared[name], at)
        return self._entries[key]

    def new_entry(self, declaration: Declaration, at: Member) -> Form:
        assert isinstance(declaration, SetDeclaration | Parameter | Variable)
        name, subscripts = symbol(declaration.name), declaration.over.dimension
        indices = named(declaration.over, at[:subscripts], {})
        if isinstance(declaration, SetDeclaration):
            if declaration.definition is not None:
                return self.member(declaration.definition, at[subscripts:], indices)
            supersets = (self.member(each, at[subscripts:], indices) for each in declaration.within)
            return applied("binary", name, *at) * multiplied(supersets)
        if isinstance(declaration, Parameter) and declaration.definition is not None:
            return self.value(declaration.definition, indices)
        marked = isinstance(declaration, Parameter) or self.integer
        kind = {"integer": "whole", "binary": "binary"}.get(declaration.type if marked else "", "real")
        return applied(kind, name, *at)

    def bit(self, rounding: str, number: Form, place: Form) -> Form:
        """The bit of a number at a place. That of a `Subset` is its condition."""
        unknown = applied("binary", f"@bit {rounding}", number, place)
        atom = number.atom
        if atom is None or atom.name not in self.subsets:
            return unknown
        subset = self.subsets[atom.name]
        indices = {**named(subset.over, atom.args, {}), subset.index: place}
        exists = in_range(place, ZERO, self.value(subset.bits, {}) - ONE, 1)
        return chosen(exists, self.truth(subset.condition, indices), unknown)

    def unknown(self, expression: Expression, indices: Indices) -> Form:
        """A `prod`, `min` or `max` over a domain, as an unknown function of its constant parts.

        A part is constant if it has no index that the expression itself introduces.
        """
        fixed: list[Expression] = []
        shape = shape_of(expression, (), fixed)
        name = self._shapes.setdefault(shape, f"@{expression.op.removesuffix(' over')}{len(self._shapes)}")
        return applied("real", name, *self.values(fixed, indices))

    # Conditions

    def truth(self, condition: Expression, indices: Indices) -> Form:
        spend(8)
        op, args = condition.op, condition.args
        if op in COMPARISONS:
            return compared(self.value(args[0], indices), op, self.value(args[1], indices))
        if op == "in":
            return self.member(args[1], self.values(args[0].args, indices), indices)
        if op == "not":
            return negation(self.truth(args[0], indices))
        if op == "and":
            return multiplied(self.truth(arg, indices) for arg in args)
        if op == "or":
            return any_of([self.truth(arg, indices) for arg in args])
        if op == "within":
            return compared(self.value(Expression("card", (Expression("diff", args),)), indices), "<=", ZERO)
        assert condition.domain is not None
        bound, inner, guard = self.walk(condition.domain, indices)
        body = self.truth(args[0], inner)
        if op == "exists":
            return compared(summed(bound, guard * body), ">", ZERO)
        return compared(summed(bound, guard * negation(body)), "<=", ZERO)

    # Sets

    def dimension(self, members: Expression) -> int:
        """The number of places in a member of the set."""
        spend(4)
        op, args = members.op, members.args
        if op == "set":
            declaration = self.declared[members.name]
            assert isinstance(declaration, SetDeclaration)
            return declaration.dimension
        if op == "range":
            return 1
        if op in ("list", "setof"):
            return len(args[0].args) if args else 1
        if members.domain is not None:
            return members.domain.dimension
        return (sum if op == "cross" else max)(map(self.dimension, args[-2:]))

    def member(self, members: Expression, at: Member, indices: Indices) -> Form:
        """1 if `at` is in the set, and otherwise 0."""
        spend(8)
        op, args = members.op, members.args
        if op == "set":
            return self.entry(members.name, [*self.values(args, indices), *at])
        if op == "range":
            start, stop, *steps = self.values(args, indices)
            step = steps[0].number if steps else 1
            if not step:
                raise Rejected(
                    f"the step of {text(members)} must be a number other than 0; use a test with `mod`"
                )
            return in_range(at[0], start, stop, step)
        if op == "list":
            return any_of([equal(self.values(each.args, indices), at) for each in args])
        if op == "domain" and members.domain is not None:
            return self.bind(members.domain, at, indices)[1]
        if members.domain is not None:
            bound, inner, guard = self.walk(members.domain, indices)
            return compared(summed(bound, guard * equal(self.values(args[0].args, inner), at)), ">", ZERO)
        if op == "cross":
            cut = self.dimension(args[0])
            return self.member(args[0], at[:cut], indices) * self.member(args[1], at[cut:], indices)
        left, right = (self.member(arg, at, indices) for arg in args[-2:])
        if op == "if":
            return chosen(self.truth(args[0], indices), left, right)
        if op == "union":
            return either(left, right)
        if op == "inter":
            return left * right
        return left * negation(right) + (right * negation(left) if op == "symdiff" else ZERO)

    def bind(self, domain: Domain, at: Member, indices: Indices) -> tuple[Indices, Form]:
        """The indices at this member of a domain, and the condition that it is one."""
        rest, guards = list(at), []
        for entry in domain.entries:
            places = Domain((entry,)).dimension
            own, rest = rest[:places], rest[places:]
            new = iter(own)
            member = [next(new) if slot.op == "new" else self.value(slot, indices) for slot in entry.slots]
            guards.append(self.member(entry.set, member or own, indices))
            indices = named(Domain((entry,)), own, indices)
        if domain.condition is not None:
            guards.append(self.truth(domain.condition, indices))
        return indices, multiplied(guards)

    def walk(self, domain: Domain, indices: Indices) -> tuple[tuple[Atom, ...], Indices, Form]:
        """Fresh indices for a domain, followed by the results of `bind` at those indices."""
        bound = fresh(domain.dimension)
        return bound, *self.bind(domain, list(map(of, bound)), indices)


def symbol(name: str) -> str:
    """The name that the atoms of a declared name get. Different names give different atoms."""
    return name if PLAIN_NAME.fullmatch(name) else repr(name)


def named(domain: Domain, at: Member, indices: Indices) -> Indices:
    """`indices`, extended by the domain's own indices with their values at the member `at`."""
    spend(4 + len(indices))
    names: list[str | None] = []
    for entry in domain.entries:
        names += [slot.name for slot in entry.slots if slot.op == "new"] or [None] * entry.dimension
    return {**indices, **{name: value for name, value in zip(names, at, strict=True) if name is not None}}


def chosen(condition: Form, then: Form, otherwise: Form) -> Form:
    return condition * then + negation(condition) * otherwise


def any_of(conditions: Sequence[Form]) -> Form:
    result = ZERO
    for condition in reversed(conditions):
        result = either(condition, result)
    return result


def equal(first: Member, second: Member) -> Form:
    return multiplied(compared(a, "=", b) for a, b in zip(first, second, strict=True))


def in_range(element: Form, start: Form, stop: Form, step: Fraction | int) -> Form:
    low, high = (start, stop) if step > 0 else (stop, start)
    on_grid = applied("integral", "", (element - start).scaled(1 / Fraction(step)))
    if step.denominator == 1:  # this follows, but would not be seen to
        on_grid *= applied("integral", "", element - start)
    return on_grid * compared(low, "<=", element) * compared(element, "<=", high)


def arithmetic(op: str, args: Sequence[Form]) -> Form:
    first, last = args[0], args[-1]
    match op:
        case "+":
            return total(args)
        case "neg":
            return -first
        case "*":
            return multiplied(args)
        case "/":
            return first * applied("inverse", "", last)
        case "^":
            return power(first, last)
        case "floor":
            return applied("floor", "", first)
        case "ceil":
            return -applied("floor", "", -first)
        case "round":
            return applied("floor", "", first + constant(Fraction(1, 2)))
        case "trunc":
            return chosen(compared(first, ">=", ZERO), arithmetic("floor", args), arithmetic("ceil", args))
        case "div":
            return arithmetic("trunc", [arithmetic("/", args)])
        case "mod":
            return remainder(first, last)
        case "less":
            return arithmetic("max", [first - last, ZERO])
        case "abs":
            return arithmetic("max", [first, -first])
    for other in args[1:]:
        first = chosen(compared(first, {"min": "<=", "max": ">="}[op], other), first, other)
    return first


def power(base: Form, exponent: Form) -> Form:
    times = exponent.number
    if times is None or times.denominator > 1:
        return applied("real", "@power", base, exponent)
    spend(8 * abs(times.numerator))
    factor = base if times >= 0 else applied("inverse", "", base)
    return multiplied(factor for _ in range(abs(times.numerator)))


def remainder(a: Form, b: Form) -> Form:
    """a mod b. The cases next to 0..b − 1 are written out, since a cyclic successor needs no more."""
    result = a - b * arithmetic("floor", [arithmetic("/", [a, b])])
    for near in (a + b, a - b, a):
        result = chosen(compared(ZERO, "<=", near) * compared(near, "<", b), near, result)
    return result


def bit_of(expression: Expression) -> tuple[Expression, Expression] | None:
    """(k, b) if the expression is `(k div 2^b) mod 2` or `floor(k / 2^b) mod 2`; otherwise None."""
    two = Expression("number", number=Fraction(2))
    match expression:
        case Expression("mod", (Expression("div", (k, by)), modulus)) if modulus == two:
            pass
        case Expression("mod", (Expression("floor", (Expression("/", (k, by)),)), modulus)) if modulus == two:
            pass
        case _:
            return None
    return (k, by.args[1]) if by.op == "^" and by.args[0] == two else None


def shape_of(expression: Expression, own: tuple[str, ...], fixed: list[Expression]) -> Expression:
    """The expression with numbers for its own indices, and a hole for each value that has none of them.

    Those values are added to `fixed`. `own` lists the indices in scope, and an index gets its position there.
    """
    parts = list(expression.parts())
    spend(len(parts) * (4 + len(own) // 16))
    if expression.op in NUMERIC and not any(part.op == "index" and part.name in own for part in parts):
        fixed.append(expression)
        return Expression("hole")
    if expression.op == "new":
        return Expression("new")
    if expression.op == "index":
        return Expression("index", name=str(own.index(expression.name)))
    domain = expression.domain
    if domain is not None:
        entries = []
        for entry in domain.entries:
            members = shape_of(entry.set, own, fixed)
            slots = tuple(shape_of(slot, own, fixed) for slot in entry.slots)
            entries.append(Entry(slots, members, entry.dimension))
            own += tuple(slot.name for slot in entry.slots if slot.op == "new")  # not in scope in the slots
        domain = Domain(tuple(entries), domain.condition and shape_of(domain.condition, own, fixed))
    return replace(
        expression, args=tuple(shape_of(arg, own, fixed) for arg in expression.args), domain=domain
    )
