"""Polynomials over numbered symbols, and statements about their signs."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import compress
from typing import NamedTuple, TypeAlias

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from kcproof.model.deadline import Deadline
from kcproof.model.numbers import ZERO, coprime_scale
from kcproof.model.polynomials import Polynomial

SEARCHING = "searching for a proof for all data"

Monomial: TypeAlias = tuple[int, ...]
"""A monomial's symbols in rising order, each as often as its power."""

Values: TypeAlias = Sequence[fmpq]
"""A value for each symbol."""


class Ring:
    """The ring of polynomials in symbols with these `names`. Past the `deadline` it makes no more forms."""

    def __init__(self, names: Sequence[str], deadline: Deadline) -> None:
        self._deadline = deadline
        self.names = list(names)
        self.positions = {name: j for j, name in enumerate(names)}
        self._context = fmpq_mpoly_ctx.get(("s", max(1, len(names))), "degrevlex")
        self.symbols: Sequence[fmpq_mpoly] = self._context.gens()
        self.zero, self.one = self.constant(0), self.constant(1)
        self._forms: dict[str, Form] = {}

    def constant(self, value: fmpq | int) -> fmpq_mpoly:
        return self._context.constant(value)

    def total(self, summands: Iterable[fmpq_mpoly]) -> fmpq_mpoly:
        return sum(summands, self.zero)

    def product(self, factors: Iterable[fmpq_mpoly]) -> fmpq_mpoly:
        result = self.one
        for factor in factors:
            result = result * factor
        return result

    def from_terms(self, terms: Iterable[tuple[Monomial, fmpq]]) -> fmpq_mpoly:
        return self.total(
            self.product(self.symbols[j] for j in monomial) * value for monomial, value in terms
        )

    def form(self, polynomial: fmpq_mpoly) -> "Form":
        self._deadline.check(SEARCHING)
        text = polynomial.str()
        if text not in self._forms:
            self._forms[text] = Form(self, polynomial)
        return self._forms[text]

    def variable(self, j: int) -> "Form":
        """The form that is just symbol j."""
        return self.form(self.symbols[j])

    def sign(self, polynomial: fmpq_mpoly, strict: bool = False) -> "SignCondition":
        return SignCondition(self.form(polynomial), strict)


class Form:
    """A polynomial with a cache of what was computed about it. Equal polynomials share one `Form`."""

    def __init__(self, ring: Ring, polynomial: fmpq_mpoly) -> None:
        self.ring = ring
        self.polynomial = polynomial
        self._parts: dict[frozenset[int], dict[Monomial, Form]] = {}

    def __repr__(self) -> str:
        return repr(
            Polynomial({tuple(self.ring.names[j] for j in each): value for each, value in self.terms})
        )

    @cached_property
    def terms(self) -> list[tuple[Monomial, fmpq]]:
        places = range(len(self.ring.names))
        return [
            (tuple(j for j in compress(places, powers) for _ in range(powers[j])), value)
            for powers, value in zip(self.polynomial.monoms(), self.polynomial.coeffs())
        ]

    @cached_property
    def symbols(self) -> frozenset[int]:
        return frozenset(j for monomial, _ in self.terms for j in monomial)

    @cached_property
    def degree(self) -> int:
        return max((len(monomial) for monomial, _ in self.terms), default=0)

    @cached_property
    def value(self) -> fmpq | None:
        """The polynomial's value if it is a constant; otherwise None."""
        if self.polynomial.is_zero():
            return ZERO
        return self.polynomial.leading_coefficient() if self.polynomial.is_constant() else None

    @cached_property
    def opposite(self) -> "Form":
        return self.ring.form(-self.polynomial)

    @cached_property
    def scale(self) -> fmpq:
        """The positive factor that makes the coefficients integers with no common divisor."""
        return coprime_scale(self.polynomial.coeffs())

    @cached_property
    def primitive(self) -> "Form":
        return self if self.scale == 1 else self.ring.form(self.polynomial * self.scale)

    @cached_property
    def factors(self) -> tuple[fmpq, list["Form"]]:
        """A number and irreducible polynomials, whose product it is."""
        if self.degree == 1:
            return 1 / self.scale, [self.primitive]
        number, powers = self.polynomial.factor()
        return number, [self.ring.form(factor) for factor, power in powers for _ in range(power)]

    def is_whole(self, whole: Collection[int]) -> bool:
        return all(j in whole for j in self.symbols) and all(value.q == 1 for _, value in self.terms)

    def at(self, values: Values) -> fmpq:
        result = ZERO
        for monomial, value in self.terms:
            for j in monomial:
                value = value * values[j]
            result += value
        return result

    def parts(self, outside: frozenset[int]) -> Mapping[Monomial, "Form"]:
        """For each monomial in the other symbols, its coefficient: a polynomial in those of `outside`."""
        key = outside & self.symbols
        if key not in self._parts:
            groups: dict[Monomial, list[tuple[Monomial, fmpq]]] = {}
            for monomial, value in self.terms:
                inner = tuple(j for j in monomial if j not in key)
                groups.setdefault(inner, []).append((tuple(j for j in monomial if j in key), value))
            self._parts[key] = {
                inner: self.ring.form(self.ring.from_terms(terms)) for inner, terms in groups.items()
            }
        return self._parts[key]

    def row_at(self, data: Collection[int], values: Values) -> dict[Monomial, fmpq]:
        """What is left when the `data` take their values: the nonzero coefficient of each other monomial."""
        row: dict[Monomial, fmpq] = {}
        for monomial, value in self.terms:
            rest: Monomial = ()
            for j in monomial:
                if j in data:
                    value = value * values[j]
                else:
                    rest += (j,)
            row[rest] = row[rest] + value if rest in row else value
        return {monomial: value for monomial, value in row.items() if value}


class SignCondition(NamedTuple):
    """`form` > 0 if `strict`, and otherwise `form` ≥ 0."""

    form: Form
    strict: bool = False

    @property
    def negation(self) -> "SignCondition":
        return SignCondition(self.form.opposite, not self.strict)

    @property
    def truth(self) -> bool | None:
        """Whether the condition holds, if its form is a constant; otherwise None."""
        return None if self.form.value is None else self.allows(self.form.value)

    def allows(self, value: fmpq) -> bool:
        return bool(value > 0 if self.strict else value >= 0)

    def holds_at(self, values: Values) -> bool:
        return self.allows(self.form.at(values))


class SignAlternatives(NamedTuple):
    """A disjunction of sign conditions: all signs of some alternative hold. A plain row has just one."""

    alternatives: tuple[tuple[SignCondition, ...], ...]

    @property
    def signs(self) -> list[SignCondition]:
        return [sign for signs in self.alternatives for sign in signs]

    def met_at(self, values: Values) -> tuple[SignCondition, ...] | None:
        """The first alternative that holds there."""
        return next((each for each in self.alternatives if all(sign.holds_at(values) for sign in each)), None)


def either(*alternatives: Iterable[SignCondition]) -> SignAlternatives:
    """The disjunction of the alternatives, without repeats, which the checker does not count either."""
    distinct = {frozenset(signs): signs for signs in (tuple(dict.fromkeys(each)) for each in alternatives)}
    return SignAlternatives(tuple(distinct.values()))


def vanishes(form: Form) -> tuple[SignCondition, SignCondition]:
    return SignCondition(form), SignCondition(form.opposite)
