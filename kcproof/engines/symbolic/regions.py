"""One case of a proof: its facts, simplified for the search, and the way back to the facts as given.

Equations are substituted, inverses are multiplied out, and a positive integer is at least 1.
"""

from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass, field
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly

from kcproof.engines.symbolic.forms import Form, Ring, SignAlternatives, SignCondition, Values, vanishes
from kcproof.engines.symbolic.proofs import CaseTree, Product, branching, by_sign, contradiction
from kcproof.model.numbers import ONE


class ReducedSign(NamedTuple):
    """A fact `sign` after substituting the equations: `reduced` is then `scale` times its form."""

    sign: SignCondition
    reduced: Form
    scale: fmpq


@dataclass
class Replacement:
    """A substitution for `symbol`. `gap` is the symbol minus its image.

    It equals `scale` times `equation`, minus the `earlier` multiples of previous gaps.
    """

    symbol: int
    gap: fmpq_mpoly
    equation: Form
    scale: fmpq
    earlier: dict[int, fmpq_mpoly]
    images: dict[Form, Form] = field(default_factory=dict)

    def quotient(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        """The multiple of `gap` to subtract, so that the symbol is gone. This is Taylor's formula."""
        term = result = polynomial.derivative(self.symbol)
        power, order = self.equation.ring.one, 1
        while not (term := term.derivative(self.symbol)).is_zero():
            order += 1
            power = -power * self.gap / order
            result = result + term * power
        return result

    def apply(self, form: Form) -> Form:
        if form not in self.images:
            self.images[form] = form.ring.form(form.polynomial - self.quotient(form.polynomial) * self.gap)
        return self.images[form]


class Inverse(NamedTuple):
    """A `symbol` that is 1/`divisor`, as `equation` states. `size` states that ±`divisor` is positive."""

    symbol: int
    divisor: Form
    equation: Form
    size: SignCondition

    def cleared(self, form: Form) -> tuple[Form, int]:
        """The form times a power of the divisor's size, without the symbol; and that power."""
        ring = form.ring
        parts = form.parts(form.symbols - {self.symbol})
        power = max(map(len, parts))
        divisor = self.divisor.polynomial
        result = ring.total(part.polynomial * divisor ** (power - len(k)) for k, part in parts.items())
        return ring.form(result if self.size.form is self.divisor or power % 2 == 0 else -result), power


class SignRegion:
    """One immutable case of a proof: facts about `symbols`, of which some are `data` and some `whole`.

    `known` is all that a proof may cite. The search works with `facts`, by their reduced forms, and with the
    open `disjunctions`. If the facts plainly contradict each other, `contradiction` is the proof.
    """

    def __init__(self, ring: Ring, symbols: Iterable[int], data: Iterable[int], whole: Iterable[int]) -> None:
        self.ring = ring
        self.symbols, self.data, self.whole = frozenset(symbols), frozenset(data), frozenset(whole)
        self.known: set[SignCondition | SignAlternatives] = set()
        self.facts: dict[Form, ReducedSign] = {}
        self.disjunctions: tuple[SignAlternatives, ...] = ()
        self.substitutions: tuple[Replacement, ...] = ()
        self.inverses: tuple[Inverse, ...] = ()
        self.contradiction: CaseTree | None = None
        self._derived: list[tuple[SignCondition, CaseTree]] = []  # since the region that this one extends

    def _copy(self) -> "SignRegion":
        region = copy(self)
        region.known, region.facts, region._derived = set(self.known), dict(self.facts), []
        return region

    def plus(self, facts: Iterable[SignCondition | SignAlternatives]) -> "SignRegion":
        """A copy with more facts. A proof in that copy must be passed through its `closed`."""
        region = self._copy()
        for fact in facts:
            if isinstance(fact, SignCondition):
                region._add(fact)
            elif len(fact.alternatives) == 1:
                for sign in fact.signs:
                    region._add(sign)
            elif fact not in region.known:
                region.known.add(fact)
                region.disjunctions += (fact,)
        return region

    def noting(self, facts: Iterable[SignCondition | SignAlternatives]) -> "SignRegion":
        """A copy with facts that a proof may cite, but that tell the search nothing new."""
        region = self._copy()
        region.known.update(facts)
        return region

    def without(self, disjunction: SignAlternatives) -> "SignRegion":
        region = self._copy()
        region.disjunctions = tuple(each for each in self.disjunctions if each != disjunction)
        return region

    def dividing(self, inverse: Inverse) -> "SignRegion":
        """A copy with a known inverse multiplied out of every fact. Its proofs need `closed` too."""
        region = self._copy()
        region.inverses += (inverse,)
        for fact in self.facts.values():
            if inverse.symbol in fact.sign.form.symbols:
                region.facts.pop(fact.reduced, None)
                region._add(fact.sign)
        return region

    def without_inverses(self, sign: SignCondition) -> tuple[SignCondition, "SignRegion"]:
        """A sign that follows from this one and has no inverse, and the region that derives it."""
        region = copy(self)
        region.known, region._derived = set(), []
        return region._cleared(sign), region

    def closed(self, proof: CaseTree) -> CaseTree:
        """The proof, after the proofs of those facts that this region derived and that it uses."""
        for sign, refutation in reversed(self._derived):
            proof = by_sign(sign, refutation, proof)
        return proof

    def cell(self) -> "SignRegion":
        """The region of the facts about the data alone. There the data are the variables."""
        region = copy(self)
        region.symbols, region.data, region._derived = self.data, frozenset(), []
        region.facts = {form: fact for form, fact in self.facts.items() if form.symbols <= self.data}
        region.disjunctions = tuple(
            each for each in self.disjunctions if all(sign.form.symbols <= self.data for sign in each.signs)
        )
        return region

    def linearised(self) -> "SignRegion":
        """A copy with few symbols as data, so that the facts are linear in the others if possible."""
        forms = [*self.facts, *(self.simplified(s.form) for each in self.disjunctions for s in each.signs)]
        products = {monomial for form in forms for monomial, _ in form.terms if len(monomial) > 1}
        data: set[int] = set()
        while products := {each for each in products if sum(j not in data for j in each) > 1}:
            candidates = sorted({j for each in products for j in each} - data)
            ties = {j: sum(len(form.terms) for form in forms if j in form.symbols) for j in candidates}
            data.add(max(candidates, key=lambda j: (sum(j in each for each in products), -ties[j])))
        region = copy(self)
        used = {j for form in forms for j in form.symbols}
        region.data = frozenset(data if used - data else ())
        return region

    @property
    def variables(self) -> list[int]:
        """The symbols that are no data, and whose values do not follow from those of others."""
        fixed = [each.symbol for each in self.substitutions] + [each.symbol for each in self.inverses]
        return sorted((self.symbols - self.data).difference(fixed))

    def is_equation(self, fact: ReducedSign) -> bool:
        return fact.reduced.opposite in self.facts

    def is_binary(self, j: int) -> bool:
        symbol = self.ring.symbols[j]
        return j in self.whole and {self.ring.sign(symbol), self.ring.sign(1 - symbol)} <= self.known

    def reduced(self, form: Form) -> Form:
        for substitution in self.substitutions:
            if substitution.symbol in form.symbols:
                form = substitution.apply(form)
        return form

    def simplified(self, form: Form) -> Form:
        """A form with the same sign throughout the region, with no inverse or substituted symbol."""
        for inverse in reversed(self.inverses):
            if inverse.symbol in form.symbols:
                form, _ = inverse.cleared(form)
        return self.reduced(form)

    def truth(self, signs: Sequence[SignCondition]) -> bool | None:
        """Whether all the signs hold, if the facts show that directly; otherwise None."""
        truths = [SignCondition(self.simplified(sign.form), sign.strict).truth for sign in signs]
        return False if False in truths else None if None in truths else True

    def completed(self, values: Values) -> list[fmpq]:
        """The values, completed by those of the substituted symbols and of the inverses."""
        result = list(values)
        for substitution in reversed(self.substitutions):
            result[substitution.symbol] -= self.ring.form(substitution.gap).at(result)
        for inverse in self.inverses:
            if divisor := inverse.divisor.at(result):
                result[inverse.symbol] = 1 / divisor
        return result

    def sum_of(
        self, products: Sequence[Product], equations: Sequence[tuple[fmpq_mpoly, Form]] = ()
    ) -> CaseTree:
        """The contradiction from these terms, which add up to 0 once the equations are substituted."""
        ring = self.ring
        total = ring.total(
            ring.product(s.form.polynomial for s in signs) * weight for weight, signs in products
        )
        total += ring.total(multiplier * equation.polynomial for multiplier, equation in equations)
        quotients, rest = self._divided(-total)
        assert rest.is_zero(), "the terms of a contradiction do not add up to 0"
        multiples = list(equations)
        for k in reversed(range(len(self.substitutions))):
            if k in quotients:
                substitution = self.substitutions[k]
                multiples.append((quotients[k] * substitution.scale, substitution.equation))
                for i, multiple in substitution.earlier.items():
                    quotients[i] = quotients.get(i, ring.zero) - quotients[k] * multiple
        return contradiction(products, [(ring.form(q), form) for q, form in multiples if not q.is_zero()])

    def _divided(self, polynomial: fmpq_mpoly) -> tuple[dict[int, fmpq_mpoly], fmpq_mpoly]:
        """The multiples of the substitutions' gaps in it, and what is left."""
        quotients = {}
        for k, substitution in enumerate(self.substitutions):
            if not (quotient := substitution.quotient(polynomial)).is_zero():
                quotients[k] = quotient
                polynomial = polynomial - quotient * substitution.gap
        return quotients, polynomial

    def _derive(self, sign: SignCondition, refutation: CaseTree) -> None:
        if sign not in self.known:
            self._derived.append((sign, refutation))
            self.known.add(sign)

    def _add(self, sign: SignCondition) -> None:
        self.known.add(sign)
        sign = self._cleared(sign)
        if sign.strict and sign.form.symbols and sign.form.symbols <= self.whole:
            sign = self._rounded(sign)
        self._place(sign)

    def _cleared(self, sign: SignCondition) -> SignCondition:
        for inverse in reversed(self.inverses):
            if inverse.symbol in sign.form.symbols:
                sign = self._multiplied(sign, inverse)
        return sign

    def _multiplied(self, sign: SignCondition, inverse: Inverse) -> SignCondition:
        form, power = inverse.cleared(sign.form)
        cleared = SignCondition(form, sign.strict)
        excess = form.polynomial - sign.form.polynomial * inverse.size.form.polynomial**power
        multiple = (self.ring.form(excess / inverse.equation.polynomial), inverse.equation)
        products = [(ONE, [sign, *[inverse.size] * power]), (ONE, [cleared.negation])]
        self._derive(cleared, contradiction(products, [multiple]))
        return cleared

    def _rounded(self, sign: SignCondition) -> SignCondition:
        """The sign, rounded if its form is an integer: such a form that is positive is at least 1."""
        form = sign.form.primitive
        below, above = SignCondition(form.opposite), self.ring.sign(form.polynomial - 1)
        if above not in self.known:
            impossible = contradiction([(sign.form.scale, [sign]), (ONE, [below])])
            denied = contradiction([(ONE, [above]), (ONE, [above.negation])])
            self._derive(above, branching("split", form, [([below], impossible), ([above], denied)]))
        return above

    def _place(self, sign: SignCondition) -> None:
        if self.contradiction is not None:
            return
        form = self.reduced(sign.form)
        if form.value is not None:
            if not sign.allows(form.value):
                constant = [(-form.value, ())] if form.value else []
                self.contradiction = self.sum_of([(ONE, [sign]), *constant])
            return
        fact = ReducedSign(sign, form.primitive, form.scale)
        twin, opposite = self.facts.get(fact.reduced), self.facts.get(fact.reduced.opposite)
        if twin is not None and (twin.sign.strict or not sign.strict):
            return
        self.facts[fact.reduced] = fact
        if opposite is None:
            return
        if sign.strict or opposite.sign.strict:
            self.contradiction = self.sum_of([(fact.scale, [sign]), (opposite.scale, [opposite.sign])])
            return
        _, other_half = vanishes(sign.form)
        if other_half not in self.known:
            terms = [(fact.scale, [other_half.negation]), (opposite.scale, [opposite.sign])]
            self._derive(other_half, self.sum_of(terms))
        self.facts[opposite.reduced] = ReducedSign(other_half, opposite.reduced, fact.scale)
        self._substitute(fact)

    def _substitute(self, equation: ReducedSign) -> None:
        """Eliminate a symbol with a constant coefficient in the equation, if that keeps the data apart."""
        form = equation.reduced
        allowed = form.symbols - self.data or form.symbols
        in_products = {j for monomial, _ in form.terms if len(monomial) > 1 for j in monomial}
        slopes = {m[0]: value for m, value in form.terms if len(m) == 1 and m[0] in allowed - in_products}
        if not slopes or any(sum(j not in self.data for j in monomial) > 1 for monomial, _ in form.terms):
            return
        symbol = max(slopes, key=lambda j: (j not in self.whole, abs(slopes[j]) == 1, j))
        scale = equation.scale / slopes[symbol]
        earlier, gap = self._divided(equation.sign.form.polynomial * scale)
        self.substitutions += (Replacement(symbol, gap, equation.sign.form, scale, earlier),)
        changed = [fact for fact in self.facts.values() if symbol in fact.reduced.symbols]
        for fact in changed:
            del self.facts[fact.reduced]
        for fact in changed:
            self._place(fact.sign)
