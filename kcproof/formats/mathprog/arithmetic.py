"""MathProg's operators and functions, exactly, on numbers and on polynomials in symbols that have no value.

A condition is a number too: 1 or 0, or a polynomial that takes only those values.
"""

from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import isqrt
from typing import TypeAlias

from flint import fmpq

from kcproof.formats.mathprog.data import data_word
from kcproof.formats.mathprog.syntax import Element, Infinite, element_text
from kcproof.formats.mathprog.tokens import NUMBER
from kcproof.model.errors import InputError, LimitError
from kcproof.model.numbers import Exact, ceil, floor, plain, ratio, rational, shorten
from kcproof.model.polynomials import Polynomial

MAX_BITS = 1_000_000
"""The longest number that a product or a power may give."""

MAX_TERMS = 1_000_000
"""The most terms that one product of polynomials may have."""

MAX_STRING = 10_000
"""The longest string that `&` may give."""

Quantity: TypeAlias = Exact | Polynomial
"""A number, or a polynomial that is not constant."""

Value: TypeAlias = Quantity | str

INFINITY, MINUS_INFINITY = Infinite("Infinity"), Infinite("-Infinity")


class UndefinedError(InputError):
    """Raised if the model has no meaning on these data: a subscript outside its set, or a division by 0."""


@dataclass(frozen=True)
class DefinedSymbol:
    """A function of polynomials: `min`, `max`, `floor`, `ceil`, `inverse`, or `positive`, which is 1 or 0."""

    op: str
    arguments: frozenset[Polynomial]

    def at(self, values: Mapping[str, Exact]) -> Exact:
        """The symbol's value, given a value for every symbol of its arguments."""
        return _computed(self.op, [argument.at(values) for argument in self.arguments])


def _computed(op: str, numbers: Sequence[Exact]) -> Exact:
    if op in ("min", "max"):
        return plain(min(numbers) if op == "min" else max(numbers))
    if op == "inverse":
        if not numbers[0]:
            raise UndefinedError("this divides by 0")
        return plain(ratio(1, numbers[0]))
    return int(numbers[0] > 0) if op == "positive" else (floor if op == "floor" else ceil)(numbers[0])


def simplest(value: Quantity) -> Quantity:
    """A constant polynomial as a number, and a whole number as an `int`."""
    if isinstance(value, Polynomial):
        return value if (number := value.value) is None else plain(number)
    return plain(value)


def quantity(value: Value) -> Quantity:
    """A value that is used as a number. As in glpsol, a string of digits will do."""
    if not isinstance(value, str):
        return value
    if isinstance(value, Infinite):
        raise UndefinedError("this computes with Infinity, which can only be compared or be a bound")
    if not NUMBER.fullmatch(value):
        raise UndefinedError(f"the string {shorten(element_text(value))} is used as a number")
    return plain(rational(value))


def known(value: Value) -> Element:
    """A value that must not depend on a symbol."""
    if isinstance(value, Polynomial):
        raise UndefinedError(f"a subscript or a set depends on {min(value.symbols)}, which has no value")
    return value


def known_number(value: Value) -> Exact:
    """A number that must not depend on a symbol."""
    number = known(quantity(value))
    assert not isinstance(number, str)
    return number


def add(summands: Sequence[Quantity]) -> Quantity:
    return simplest(Polynomial.total(summands) if Polynomial in map(type, summands) else sum(summands))


def multiply(a: Quantity, b: Quantity) -> Quantity:
    if isinstance(a, Polynomial):
        if isinstance(b, Polynomial) and len(a.terms) * len(b.terms) > MAX_TERMS:
            raise LimitError(f"a product has more than {MAX_TERMS:,} terms; use smaller sizes")
        return simplest(a * b)
    if isinstance(b, Polynomial):
        return simplest(b * a)
    product = plain(a * b)
    _require_short(product.bit_length() if isinstance(product, int) else product.height_bits())
    return product


def _require_short(bits: int) -> None:
    if bits > MAX_BITS:
        raise LimitError(f"a product or a power has more than {MAX_BITS:,} bits")


def every(conditions: Iterable[Quantity]) -> Quantity:
    """The conjunction of the conditions. Those after a false one are not evaluated."""
    result: Quantity = 1
    for condition in conditions:
        if not condition:
            return 0
        result = multiply(result, condition)
    return result


def some(conditions: Iterable[Quantity]) -> Quantity:
    """The disjunction of the conditions. Those after a true one are not evaluated."""
    return 1 - every(1 - condition for condition in conditions)


class Arithmetic:
    """Applies operators. A function of a symbol becomes a new symbol, which `defined` records."""

    def __init__(self, defined: dict[DefinedSymbol, str]) -> None:
        self.defined = defined

    def function(self, op: str, *arguments: Quantity) -> Quantity:
        """One of the functions of a `DefinedSymbol`."""
        numbers = [argument for argument in arguments if not isinstance(argument, Polynomial)]
        if len(numbers) == len(arguments):
            return _computed(op, numbers)
        definition = DefinedSymbol(op, frozenset(map(Polynomial.of, arguments)))
        return Polynomial.symbol(self.defined.setdefault(definition, f"#{len(self.defined) + 1}"))

    def compare(self, op: str, left: Value, right: Value) -> Quantity:
        """Whether `left op right`. As in glpsol, every string comes after every number."""
        if op in ("=", "!=") and Polynomial not in (type(left), type(right)):
            return int((isinstance(left, str) == isinstance(right, str) and left == right) == (op == "="))
        match op:
            case "<":
                return self.compare(">", right, left)
            case "<=" | ">=" | "=":
                return 1 - self.compare({"<=": ">", ">=": "<", "=": "!="}[op], left, right)
            case "!=":
                return add([self.compare("<", left, right), self.compare(">", left, right)])
        if not isinstance(left, str) and not isinstance(right, str):
            return self.function("positive", simplest(left - right))
        return int(_rank(left) > _rank(right))

    def apply(self, op: str, values: Sequence[Value]) -> Value:
        """An operator or a function, other than a comparison."""
        if op in ("&", "length", "substr"):
            return _string_function(op, values)
        if op == "neg" and isinstance(values[0], Infinite):
            return MINUS_INFINITY if values[0] == INFINITY else INFINITY
        if op in ("min", "max"):
            ignored, decisive = (INFINITY, MINUS_INFINITY) if op == "min" else (MINUS_INFINITY, INFINITY)
            if decisive in (infinite := [value for value in values if isinstance(value, Infinite)]):
                return decisive
            if len(infinite) == len(values):
                return ignored
            values = [value for value in values if not isinstance(value, Infinite)]
        return self._numeric(op, [quantity(value) for value in values])

    def _numeric(self, op: str, numbers: Sequence[Quantity]) -> Quantity:
        if op == "+":
            return add(numbers)
        if op != "*" and not numbers:
            raise _inexact(op)
        if op == "*":
            product: Quantity = 1
            for factor in numbers:
                product = multiply(product, factor)
            return product
        a, b = numbers[0], numbers[-1]
        match op:
            case "neg":
                return -a
            case "/":
                return multiply(a, self.function("inverse", b))
            case "^":
                return self._power(a, known_number(b))
            case "sqrt":
                return self._power(a, fmpq(1, 2))
            case "div":
                return self._numeric("trunc", [self._numeric("/", numbers)])
            case "mod":  # a mod 0 is a, as in glpsol
                return add([a, -multiply(b, self.function("floor", self._numeric("/", numbers)))]) if b else a
            case "less":
                return self.function("max", add([a, -b]), 0)
            case "abs":
                return self.function("max", a, -a)
            case "round":
                return self.function("floor", add([a, fmpq(1, 2)]))
            case "trunc":
                above, below = self.function("max", a, 0), self.function("min", a, 0)
                return add([self.function("floor", above), self.function("ceil", below)])
            case "min" | "max" | "floor" | "ceil":
                return self.function(op, *numbers)
        raise _inexact(op)

    def _power(self, base: Quantity, exponent: Exact) -> Quantity:
        if not base and exponent <= 0:
            raise UndefinedError(f"0 to the power {exponent} has no value")
        if exponent < 0:
            base, exponent = self.function("inverse", base), -exponent
        if not isinstance(exponent, int):
            base, exponent = _root(known_number(base), int(exponent.q)), int(exponent.p)
        if isinstance(base, Polynomial):
            if exponent > 64:
                raise LimitError("a parameter with no value has an exponent above 64")
            return self._numeric("*", [base] * exponent)
        if base in (0, 1, -1):
            return 1 if exponent % 2 == 0 and base else base
        _require_short((fmpq(base).height_bits() - 1) * exponent)
        return plain(fmpq(base) ** exponent)


def _inexact(op: str) -> UndefinedError:
    return UndefinedError(f"{op}() has no exact value; give the numbers that you mean as data")


def rounded_root(op: str, number: Exact) -> int:
    """`floor` or `ceil` of a square root, which is exact although the root is not."""
    if number < 0:
        raise UndefinedError("this takes the root of a negative number")
    below = isqrt(floor(number))
    return below + (op == "ceil" and below * below != number)


def rounded_logarithm(op: str, number: Exact, base: Exact) -> int:
    """`floor` or `ceil` of a logarithm, which is exact although the logarithm is not."""
    if number <= 0 or not isinstance(base, int) or base < 2:
        raise UndefinedError("this logarithm needs a positive number, and a whole base of at least 2")
    if number < 1:
        return -rounded_logarithm("floor" if op == "ceil" else "ceil", ratio(1, number), base)
    powers = range(floor(number).bit_length() // (base.bit_length() - 1) + 1)
    below = bisect_right(powers, number, key=lambda power: fmpq(base) ** power) - 1
    return below + (op == "ceil" and fmpq(base) ** below != number)


def _root(number: Exact, degree: int) -> Exact:
    if number < 0:
        raise UndefinedError("this takes a root of a negative number")
    whole = fmpq(number)
    if degree <= max(whole.height_bits(), 2):
        root = fmpq(whole.p.root(degree), whole.q.root(degree))
        if root**degree == whole:
            return plain(root)
    if number in (0, 1):
        return number
    raise UndefinedError(
        f"this root of {shorten(str(whole))} is irrational; give the number that you mean as data"
    )


def _rank(value: Value) -> tuple[int, str]:
    if isinstance(value, Infinite):
        return (1 if value == INFINITY else -1), ""
    return (2, value) if isinstance(value, str) else (0, "")


def _string_function(op: str, values: Sequence[Value]) -> Element:
    text, last = (
        value if isinstance(value, str) else data_word(known(value)) for value in (values[0], values[-1])
    )
    if op == "length":
        return len(text)
    if op == "&":
        if len(text) + len(last) > MAX_STRING:
            raise LimitError(f"a string has more than {MAX_STRING:,} characters")
        return text + last
    start = known_number(values[1]) - 1
    stop = plain(start + known_number(values[2])) if len(values) == 3 else len(text)
    if not (isinstance(start, int) and isinstance(stop, int) and 0 <= start <= stop <= len(text)):
        raise UndefinedError(f"this is no part of the string {shorten(element_text(text))}")
    return text[start:stop]
