"""Evaluating an expression, on data that fix every index set.

A number is a polynomial in the symbols that have no value: parameters, variables, and the symbols that
stand for `min`, `floor` and the like. With all the data, only variables are left. A condition is a
polynomial too, whose value is always 0 or 1, and a set gives such a polynomial for each possible member.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from ..budget import length, spend
from ..reading import Rejected, quote
from .data import Element, Member, entry_name
from .polynomials import Polynomial, constant, product, symbol, total
from .syntax import COMPARISONS, Domain, Entry, Expression

FALSE, TRUE = constant(0), constant(1)
MAX_LONG_MEMBERS = 256

Value = Polynomial | str
Members = dict[Member, Polynomial]  # each possible member, and the condition on which it is one
Indices = Mapping[str, Element]


class Undefined(Rejected):
    """Raised if the model has no meaning on these data, or needs a value that they do not give."""


@dataclass(frozen=True)
class Definition:
    """A function of polynomials. `op` is `min`, `max`, `floor`, `ceil`, `inverse` or `positive`.

    `positive` is 1 if its argument is greater than 0, and otherwise 0. `inverse` is 1 over its argument:
    a proof must show that the argument is not 0. Only `min` and `max` have several arguments.
    """

    op: str
    arguments: frozenset[Polynomial]


@dataclass
class Evaluator:
    """Evaluates expressions, given a model's `sets` and `values` (parameters and variables) so far.

    `defined` names each function that was applied to a symbol. Each uses only the names before it.
    """

    defined: dict[Definition, str]
    sets: dict[str, dict[Member, Members]] = field(default_factory=dict)
    values: dict[str, dict[Member, Value]] = field(default_factory=dict)

    def apply(self, op: str, *arguments: Polynomial) -> Polynomial:
        numbers = [argument.value for argument in arguments if argument.value is not None]
        if len(numbers) == len(arguments):
            return constant(computed(op, numbers))
        definition = Definition(op, frozenset(arguments))
        return symbol(self.defined.setdefault(definition, f"#{len(self.defined) + 1}"))

    def number(self, expression: Expression, indices: Indices) -> Polynomial:
        return numeric(self.value(expression, indices))

    def element(self, expression: Expression, indices: Indices) -> Element:
        return known(self.value(expression, indices))

    def member(self, values: Sequence[Expression], indices: Indices) -> Member:
        return tuple(self.element(value, indices) for value in values)

    def value(self, expression: Expression, indices: Indices) -> Value:
        spend(8)
        op, args = expression.op, expression.args
        if op == "number":
            return constant(expression.number)
        if op == "text":
            return expression.name
        if op == "index":
            return as_value(indices[expression.name])
        if op in ("param", "var"):
            at = self.member(args, indices)
            require_entry(expression.name, at, self.values)
            return self.values[expression.name][at]
        if op == "card":
            return total(self.members(args[0], indices).values())
        if op == "if":
            return self.chosen(args, indices)
        if expression.domain is not None:
            return self.aggregate(op, expression.domain, args[0], indices)
        return self.arithmetic(op, [self.number(arg, indices) for arg in args])

    def chosen(self, args: Sequence[Expression], indices: Indices) -> Value:
        """`if … then … else …`. A branch that cannot be taken is not evaluated."""
        holds = self.truth(args[0], indices)
        if holds == TRUE:
            return self.value(args[1], indices)
        otherwise = self.value(args[2], indices) if len(args) == 3 else constant(0)
        if holds == FALSE:
            return otherwise
        return holds * self.number(args[1], indices) + (TRUE - holds) * numeric(otherwise)

    def aggregate(self, op: str, domain: Domain, body: Expression, indices: Indices) -> Polynomial:
        terms = [(guard, self.number(body, inner)) for _, inner, guard in self.walk(domain, indices)]
        if op == "sum":
            return total(guard * term for guard, term in terms)
        if op == "prod":
            return product(guard * term + TRUE - guard for guard, term in terms)
        if not terms or any(guard != TRUE for guard, _ in terms):
            raise Undefined(f"a {op} a set that is empty, or that depends on a parameter with no value")
        return self.apply(op.removesuffix(" over"), *(term for _, term in terms))

    def arithmetic(self, op: str, args: Sequence[Polynomial]) -> Polynomial:
        first, last, zero = args[0], args[-1], constant(0)
        match op:
            case "+":
                return total(args)
            case "neg":
                return -first
            case "*":
                return product(args)
            case "/":
                return first * self.apply("inverse", last)
            case "^":
                return self.power(first, last)
            case "div":
                return self.arithmetic("trunc", [self.arithmetic("/", args)])
            case "mod":  # x mod 0 is x, as in glpsol
                return first - last * self.apply("floor", self.arithmetic("/", args)) if last else first
            case "less":
                return self.apply("max", first - last, zero)
            case "abs":
                return self.apply("max", first, -first)
            case "round":
                return self.apply("floor", first + constant(Fraction(1, 2)))
            case "trunc":
                above, below = self.apply("max", first, zero), self.apply("min", first, zero)
                return self.apply("floor", above) + self.apply("ceil", below)
        return self.apply(op, *args)

    def power(self, base: Polynomial, exponent: Polynomial) -> Polynomial:
        times = exponent.value
        if times is None or times.denominator != 1 or not (base or times > 0):
            raise Undefined("an exponent must be a known integer, and positive if the base is 0")
        spend(abs(times.numerator))
        factor = base if times >= 0 else self.apply("inverse", base)
        return product(factor for _ in range(abs(times.numerator)))

    def truth(self, condition: Expression, indices: Indices) -> Polynomial:
        spend(8)
        op, args = condition.op, condition.args
        if op in COMPARISONS:
            return self.compared(op, self.value(args[0], indices), self.value(args[1], indices))
        if op == "in":
            return self.members(args[1], indices).get(self.member(args[0].args, indices), FALSE)
        if op == "within":
            return contained(self.members(args[0], indices), self.members(args[1], indices))
        if op == "not":
            return TRUE - self.truth(args[0], indices)
        if op == "and":
            return every(self.truth(arg, indices) for arg in args)
        if op == "or":
            return some(self.truth(arg, indices) for arg in args)
        assert condition.domain is not None
        cases = self.walk(condition.domain, indices)
        if op == "exists":
            return some(guard * self.truth(args[0], inner) for _, inner, guard in cases)
        return every(implies(guard, self.truth(args[0], inner)) for _, inner, guard in cases)

    def compared(self, op: str, left: Value, right: Value) -> Polynomial:
        if op in ("<=", ">=", "="):
            return TRUE - self.compared({"<=": ">", ">=": "<", "=": "!="}[op], left, right)
        if op == "!=":
            return self.compared("<", left, right) + self.compared(">", left, right)
        if op == "<":
            left, right = right, left
        if isinstance(left, str):  # as in glpsol, every string comes after every number
            return TRUE if not isinstance(right, str) or left > right else FALSE
        return FALSE if isinstance(right, str) else self.apply("positive", left - right)

    def members(self, expression: Expression, indices: Indices) -> Members:
        spend(8)
        op, args = expression.op, expression.args
        if op == "set":
            at = self.member(args, indices)
            require_entry(expression.name, at, self.sets)
            return self.sets[expression.name][at]
        if op == "range":
            return progression(*(numeric(as_value(self.element(arg, indices))) for arg in args))
        if op == "list":
            return collected((self.member(each.args, indices), TRUE) for each in args)
        if op == "if":
            holds = self.truth(args[0], indices)
            branches = [(guard, arg) for guard, arg in ((holds, args[1]), (TRUE - holds, args[2])) if guard]
            return collected(
                (member, guard * inside)
                for guard, branch in branches
                for member, inside in self.members(branch, indices).items()
            )
        if expression.domain is None:
            return combined(op, self.members(args[0], indices), self.members(args[1], indices))
        cases = self.walk(expression.domain, indices)
        if op == "domain":
            return collected((at, guard) for at, _, guard in cases)
        return collected((self.member(args[0].args, inner), guard) for _, inner, guard in cases)

    def walk(self, domain: Domain, indices: Indices) -> Iterator[tuple[Member, Indices, Polynomial]]:
        """Each possible member of a domain, the indices at it, and the condition on which it is one."""
        for at, inner, guard in self.walk_entries(domain.entries, indices):
            if domain.condition is not None:
                guard *= self.truth(domain.condition, inner)
            if guard:
                yield at, inner, guard

    def walk_entries(
        self, entries: Sequence[Entry], indices: Indices
    ) -> Iterator[tuple[Member, Indices, Polynomial]]:
        if not entries:
            yield (), indices, TRUE
            return
        slots = entries[0].slots
        fixed = {k: self.element(slot, indices) for k, slot in enumerate(slots) if slot.op != "new"}
        for member, guard in self.members(entries[0].set, indices).items():
            spend(8 + 2 * len(member) + len(indices))
            if all(member[k] == element for k, element in fixed.items()):
                new = {slot.name: element for slot, element in zip(slots, member) if slot.op == "new"}
                start = tuple(new.values()) if slots else member
                for rest, inner, later in self.walk_entries(entries[1:], {**indices, **new}):
                    yield start + rest, inner, guard * later


def computed(op: str, numbers: Sequence[Fraction]) -> Fraction | int:
    """The function of a `Definition`, at numbers."""
    spend(sum(map(length, numbers)) ** 2 // len(numbers))
    if op in ("min", "max"):
        return min(numbers) if op == "min" else max(numbers)
    (number,) = numbers
    if op in ("floor", "ceil"):
        return math.floor(number) if op == "floor" else math.ceil(number)
    if op == "positive":
        return int(number > 0)
    if not number:
        raise Undefined("a division by 0")
    return 1 / number


def as_value(element: Element) -> Value:
    return element if isinstance(element, str) else constant(element)


def numeric(value: Value) -> Polynomial:
    if isinstance(value, str):
        raise Undefined(f"the string {quote(value)} is used as a number")
    return value


def known(value: Value) -> Element:
    if isinstance(value, str):
        return value
    if value.value is None:
        raise Undefined(f"a subscript or a set depends on {quote(min(value.symbols))}, which has no value")
    spend(length(value.value))
    return value.value


def require_entry(name: str, at: Member, entries: Mapping[str, Mapping[Member, object]]) -> None:
    if at not in entries[name]:
        raise Undefined(f"{quote(entry_name(name, at))} is outside its index set")


def every(conditions: Iterable[Polynomial]) -> Polynomial:
    """The conjunction of the conditions. Those after a false one are not evaluated."""
    result = TRUE
    for condition in conditions:
        result *= condition
        if not result:
            break
    return result


def some(conditions: Iterable[Polynomial]) -> Polynomial:
    return TRUE - every(TRUE - condition for condition in conditions)


def implies(premise: Polynomial, conclusion: Polynomial) -> Polynomial:
    return TRUE - premise * (TRUE - conclusion)


def contained(inner: Members, outer: Members) -> Polynomial:
    return every(implies(guard, outer.get(member, FALSE)) for member, guard in inner.items())


def is_long(element: Element) -> bool:
    """Whether it is a number long enough to share a hash. A set of many such would be slow, uncharged."""
    return not isinstance(element, str) and max(abs(element.numerator), element.denominator).bit_length() > 30


def collected(possible: Iterable[tuple[Member, Polynomial]]) -> Members:
    """The set of these members, in the order of their first appearance."""
    members: Members = {}
    long_members = 0
    for member, guard in possible:
        spend(8 + 4 * len(member))
        long_members += member not in members and any(map(is_long, member))
        if long_members > MAX_LONG_MEMBERS:
            raise Undefined(f"a set has over {MAX_LONG_MEMBERS} members with a number of more than 30 bits")
        members[member] = some((members[member], guard)) if member in members else guard
    return {member: guard for member, guard in members.items() if guard}


def progression(start: Polynomial, stop: Polynomial, step: Polynomial = TRUE) -> Members:
    """`start..stop by step`, which are numbers."""
    first, span, stride = start.value, (stop - start).value, step.value
    assert first is not None and span is not None
    if not stride:
        raise Undefined("a range has the step 0")
    spend(length(span) * length(stride))
    count = max(0, math.floor(span / stride) + 1)
    spend(16 * count * length(first) * length(stride))
    return collected(((first + k * stride,), TRUE) for k in range(count))


def combined(op: str, left: Members, right: Members) -> Members:
    if op == "cross":
        return collected((a + b, g * h) for a, g in left.items() for b, h in right.items())
    if op == "union":
        return collected([*left.items(), *right.items()])
    if op == "symdiff":
        return combined("union", combined("diff", left, right), combined("diff", right, left))
    if op == "inter":
        return collected((member, guard * right.get(member, FALSE)) for member, guard in left.items())
    return collected((member, guard * (TRUE - right.get(member, FALSE))) for member, guard in left.items())
