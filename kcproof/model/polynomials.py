"""Polynomials with rational coefficients. Each symbol is identified by its name."""

from collections.abc import Iterable, Mapping
from typing import TypeAlias

from flint import fmpq

from kcproof.model.numbers import ONE, ZERO, Exact

Monomial: TypeAlias = tuple[str, ...]
"""A monomial's symbols in rising order, each as often as its power."""


class Polynomial:
    """An immutable polynomial. `terms` maps each monomial to its nonzero coefficient.

    >>> d, x = Polynomial.symbol("d"), Polynomial.symbol("x")
    >>> (d + 1) * x - 2, ((d + 1) * x).at({"d": 2, "x": 5})
    (d*x + x - 2, 15)
    """

    __slots__ = ("terms",)

    def __init__(self, terms: Mapping[Monomial, fmpq]) -> None:
        self.terms = {monomial: value for monomial, value in terms.items() if value}

    @staticmethod
    def symbol(name: str) -> "Polynomial":
        """The polynomial that is this one symbol."""
        return Polynomial({(name,): ONE})

    @staticmethod
    def of(value: "Polynomial | Exact") -> "Polynomial":
        """A number as a polynomial, or a polynomial as it is."""
        return value if isinstance(value, Polynomial) else Polynomial({(): fmpq(value)})

    @staticmethod
    def total(summands: Iterable["Polynomial | Exact"]) -> "Polynomial":
        """The sum of the polynomials, in time proportional to the number of their terms."""
        terms: dict[Monomial, fmpq] = {}
        for summand in summands:
            if not isinstance(summand, Polynomial):
                terms[()] = terms.get((), ZERO) + summand
                continue
            for monomial, value in summand.terms.items():
                terms[monomial] = terms[monomial] + value if monomial in terms else value
        return Polynomial(terms)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, int | fmpq):
            return self.value == other
        return isinstance(other, Polynomial) and self.terms == other.terms

    def __hash__(self) -> int:
        return hash(frozenset(self.terms.items())) if self.value is None else hash(self.value)

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __repr__(self) -> str:
        words = (
            "*".join(monomial if abs(value) == 1 and monomial else (str(abs(value)), *monomial))
            for monomial, value in self.terms.items()
        )
        signed = "".join(
            (" - " if value < 0 else " + ") + word for value, word in zip(self.terms.values(), words)
        )
        return "-" * signed.startswith(" -") + signed[3:] or "0"

    def __add__(self, other: "Polynomial | Exact") -> "Polynomial":
        return Polynomial.total((self, other))

    __radd__ = __add__

    def __neg__(self) -> "Polynomial":
        return self * -1

    def __sub__(self, other: "Polynomial | Exact") -> "Polynomial":
        return self + -other

    def __rsub__(self, other: Exact) -> "Polynomial":
        return -self + other

    def __mul__(self, other: "Polynomial | Exact") -> "Polynomial":
        if not isinstance(other, Polynomial):
            return (
                self if other == 1 else Polynomial({key: value * other for key, value in self.terms.items()})
            )
        terms: dict[Monomial, fmpq] = {}
        for left, a in self.terms.items():
            for right, b in other.terms.items():
                monomial = tuple(sorted(left + right))
                terms[monomial] = terms[monomial] + a * b if monomial in terms else a * b
        return Polynomial(terms)

    __rmul__ = __mul__

    @property
    def value(self) -> fmpq | None:
        """The polynomial's value if it is a constant; otherwise None."""
        return None if len(self.terms) > 1 else self.terms.get(()) if self.terms else ZERO

    @property
    def symbols(self) -> set[str]:
        """The names of the symbols that occur in the polynomial."""
        return {name for monomial in self.terms for name in monomial}

    def at(self, values: Mapping[str, Exact]) -> fmpq:
        """The polynomial's value, given a value for every symbol."""
        result = ZERO
        for monomial, value in self.terms.items():
            for name in monomial:
                value *= values[name]
            result += value
        return result
