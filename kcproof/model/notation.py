"""The one way to write a number, a linear form or a row: for a terminal, for JSON and for a report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from kcproof.model.numbers import Exact, Number, approximate, exact_text, rational, short_text

Value: TypeAlias = Exact | Fraction
"""One of our numbers, or one of the checker's."""


@dataclass(frozen=True)
class Notation:
    """How numbers and signs are written.

    A number of more than `longest` characters is rounded, and marked with ≈. A decimal has at most so many
    `digits`. A form with more than `most_terms` terms is cut short.

    >>> EXACT.row({0: -1, 1: Fraction(1, 2)}, ["x", "y"], 0, 3)
    '0 <= -x + 1/2 y <= 3'
    >>> TYPESET.number("-6/8"), TYPESET.number(10**50 + 1)
    ('−3/4', '≈1e50')
    >>> TYPESET.with_decimal("227/10"), TYPESET.with_decimal("-2/3")
    ('227/10 (= 22.7)', '−2/3 (≈−0.666667)')
    """

    longest: int | None = None
    digits: int = 12
    minus: str = "-"
    at_most: str = "<="
    at_least: str = ">="
    most_terms: int | None = None

    def number(self, value: Number, longest: int | None = None) -> str:
        """The value as an integer or a fraction. `longest` overrides the notation's own."""
        exact, longest = rational(value), longest or self.longest
        shown = exact_text(exact) if longest is None else short_text(exact, longest)
        return shown.replace("-", self.minus, 1) if exact < 0 else shown

    def decimal(self, value: Number, digits: int | None = None) -> str:
        """The value as a decimal, marked with ≈ if that is rounded."""
        exact = rational(value)
        shown = approximate(abs(exact), digits or self.digits)
        is_rounded = len(shown.partition("e")[2]) > 4 or rational(shown) != abs(exact)
        return ("≈" if is_rounded else "") + (self.minus if exact < 0 else "") + shown

    def with_decimal(self, value: Number) -> str:
        """The value as by `number`. If that is a fraction, its `decimal` follows in parentheses."""
        shown = self.number(value)
        if "/" not in shown:
            return shown
        decimal = self.decimal(value)
        return f"{shown} ({decimal})" if "≈" in decimal else f"{shown} (= {decimal})"

    def sum(self, terms: Sequence[tuple[Value, str]], constant: Value = 0) -> str:
        """Σ value·name in this order, plus the `constant`. A term with an empty name is a constant too."""
        words: list[str] = []
        for value, name in terms[: self.most_terms]:
            factor = self.number(abs(rational(value)))
            size = name if name and factor == "1" else f"{factor} {name}".rstrip()
            sign = self.minus if value < 0 else "+"
            words.append(f"{sign} {size}" if words else sign.strip("+") + size)
        if len(words) < len(terms):
            words.append(f"+ … ({len(terms):,} terms)")
        if words and constant:
            words.append(f"{self.minus if constant < 0 else '+'} {self.number(abs(rational(constant)))}")
        return " ".join(words) or self.number(constant)

    def form(self, coefficients: Mapping[int, Value], names: Sequence[str], constant: Value = 0) -> str:
        """An affine form, with its variables in the order of their positions."""
        terms = [(value, names[j] or f"#{j + 1}") for j, value in sorted(coefficients.items()) if value]
        return self.sum(terms, constant)

    def between(self, words: str, lower: Value | None, upper: Value | None) -> str:
        """`words` between two sides, either of which may be absent."""
        if lower is None:
            return f"{words} is free" if upper is None else f"{words} {self.at_most} {self.number(upper)}"
        if upper is None or lower == upper:
            return f"{words} {self.at_least if upper is None else '='} {self.number(lower)}"
        return f"{self.number(lower)} {self.at_most} {words} {self.at_most} {self.number(upper)}"

    def row(
        self,
        coefficients: Mapping[int, Value],
        names: Sequence[str],
        lower: Value | None,
        upper: Value | None,
    ) -> str:
        """lower ≤ coefficients·x ≤ upper."""
        return self.between(self.form(coefficients, names), lower, upper)

    def inequality(
        self, coefficients: Mapping[int, Value], names: Sequence[str], least: Value, negated: bool = False
    ) -> str:
        """coefficients·x ≥ least; or if `negated`, the same inequality with both sides negated, as ≤."""
        if negated:
            return self.row({j: -value for j, value in coefficients.items()}, names, None, -least)
        return self.row(coefficients, names, least, None)


EXACT = Notation()
"""Every digit, so that the text can be read back."""

SHORT = Notation(longest=24)
"""For a terminal."""

TYPESET = Notation(longest=40, digits=6, minus="−", at_most="≤", at_least="≥", most_terms=10)
"""For a report."""
