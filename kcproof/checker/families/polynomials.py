"""Polynomials with rational coefficients. Each symbol is identified by its name."""

from collections.abc import Iterable, Mapping
from fractions import Fraction

from ..budget import length, spend

Monomial = tuple[str, ...]  # its symbols in rising order, each as often as its power


class Polynomial:
    """An immutable polynomial. `terms` maps each monomial to its nonzero coefficient."""

    __slots__ = ("terms",)

    def __init__(self, terms: Mapping[Monomial, Fraction]) -> None:
        self.terms = {monomial: value for monomial, value in terms.items() if value}

    def __eq__(self, other: object) -> bool:
        spend(1 + len(self.terms))  # numbers can be chosen to share a hash, and are then compared in turn
        return isinstance(other, Polynomial) and self.terms == other.terms

    def __hash__(self) -> int:
        spend(self.size)
        return hash(frozenset(self.terms.items()))

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __repr__(self) -> str:
        return f"Polynomial({self.terms})"

    def __add__(self, other: "Polynomial") -> "Polynomial":
        return total((self, other))

    def __neg__(self) -> "Polynomial":
        spend(2 * self.size)
        return Polynomial({monomial: -value for monomial, value in self.terms.items()})

    def __sub__(self, other: "Polynomial") -> "Polynomial":
        return self + -other

    def __mul__(self, other: "Polynomial") -> "Polynomial":
        spend(4 + 4 * self.size * other.size)
        terms: dict[Monomial, Fraction] = {}
        for left, a in self.terms.items():
            for right, b in other.terms.items():
                monomial = tuple(sorted(left + right))
                terms[monomial] = terms[monomial] + a * b if monomial in terms else a * b
        return Polynomial(terms)

    @property
    def size(self) -> int:
        """What the budget is charged for one pass over it."""
        return sum(length(value) + len(monomial) // 8 for monomial, value in self.terms.items())

    @property
    def value(self) -> Fraction | None:
        """The number that it is, or None if it has a symbol."""
        if not self.terms:
            return Fraction(0)
        return self.terms.get(()) if len(self.terms) == 1 else None

    @property
    def symbols(self) -> set[str]:
        return {name for monomial in self.terms for name in monomial}

    def substituted(self, images: Mapping[str, "Polynomial"]) -> "Polynomial":
        """The polynomial with each symbol in `images` replaced by its image, all at the same time."""
        return total(
            product([constant(value), *(images[name] if name in images else symbol(name) for name in names)])
            for names, value in self.terms.items()
        )


def constant(value: Fraction | int) -> Polynomial:
    return Polynomial({(): Fraction(value)})


def symbol(name: str) -> Polynomial:
    return Polynomial({(name,): Fraction(1)})


def total(summands: Iterable[Polynomial]) -> Polynomial:
    terms: dict[Monomial, Fraction] = {}
    for summand in summands:
        spend(2 + len(summand.terms))
        for monomial, value in summand.terms.items():
            if monomial in terms:
                spend(2 * length(value) * length(terms[monomial]))
                value += terms[monomial]
            terms[monomial] = value
    return Polynomial(terms)


def product(factors: Iterable[Polynomial]) -> Polynomial:
    result = constant(1)
    for factor in factors:
        result *= factor
    return result
