"""Turning multipliers that refute a region at one sample into polynomials that refute it nearby."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly

from kcproof.engines.symbolic.bases import Vector, lifted
from kcproof.engines.symbolic.forms import Form, Monomial, SignCondition, Values, vanishes
from kcproof.engines.symbolic.proofs import CaseTree, Product
from kcproof.engines.symbolic.regions import ReducedSign, SignRegion
from kcproof.model.numbers import ONE


class DataCondition(NamedTuple):
    """A condition that a proof needs of the data: `form` is `>`, `>=` or `=` 0, as `relation` says."""

    form: Form
    relation: str

    @property
    def signs(self) -> Sequence[SignCondition]:
        return (
            vanishes(self.form) if self.relation == "=" else [SignCondition(self.form, self.relation == ">")]
        )

    @staticmethod
    def of(sign: SignCondition) -> "DataCondition":
        return DataCondition(sign.form, ">" if sign.strict else ">=")


@dataclass(frozen=True)
class FactoredCondition:
    """A `need` with its form factored as `number` times the `factors`. The `signs` of those imply it."""

    number: fmpq
    factors: Sequence[Form]
    signs: Sequence[SignCondition]
    need: DataCondition

    def refutation(self, region: SignRegion, sign: SignCondition) -> CaseTree:
        """The proof that one of the need's own signs cannot fail, where `signs` are known."""
        denial, denied = region.without_inverses(sign.negation)
        if self.need.relation == "=" and self.factors:
            zero, *others = self.factors
            number = self.number if sign.form is self.need.form else -self.number
            multiplier = region.ring.product(factor.polynomial for factor in others) * number
            proof = region.sum_of([(ONE, [denial])], [(multiplier, zero)])
        else:
            factors = [SignCondition(factor, sign.strict) for factor in self.factors]
            proof = region.sum_of([(ONE, [denial]), *([(self.number, factors)] if self.number else [])])
        return denied.closed(proof)


def factored(region: SignRegion, need: DataCondition, sample: Values) -> FactoredCondition:
    """Factor a need that holds at the sample, and give the factors' signs there, which imply it."""
    form = region.simplified(need.form)
    if form.value is not None:
        return FactoredCondition(form.value, (), (), need)
    number, irreducible = form.factors
    factors = []
    for factor in irreducible:
        if factor.at(sample) < 0:
            factor, number = factor.opposite, -number
        factors.append(factor)
    factors.sort(key=lambda factor: (factor.at(sample) != 0, factor.degree))
    if number < 0:  # so the first factor is 0 at the sample
        factors[0], number = factors[0].opposite, -number
    if need.relation == "=":
        return FactoredCondition(number, factors, vanishes(factors[0]), need)
    return FactoredCondition(
        number, factors, [SignCondition(factor, need.relation == ">") for factor in factors], need
    )


@dataclass(frozen=True)
class Contradiction:
    """A sum of facts that is a contradiction wherever the data meet the `needs`, as the `sample` does.

    The variables `beside_data` have coefficients in it that depend on the data.
    """

    needs: Sequence[DataCondition]
    products: Sequence[Product]
    equations: Sequence[tuple[fmpq_mpoly, Form]]
    sample: Values
    beside_data: frozenset[int]

    def proof(self, region: SignRegion) -> CaseTree:
        return region.sum_of(self.products, self.equations)


def combined(region: SignRegion, weights: Mapping[ReducedSign, fmpq], sample: Values) -> tuple[Vector, Form]:
    """Multipliers with which the variables cancel, as they do with the weights at the sample; and the sum."""
    ring = region.ring
    columns: dict[Monomial, dict[int, fmpq_mpoly]] = {}
    for i, fact in enumerate(weights):
        for monomial, part in fact.reduced.parts(region.data).items():
            columns.setdefault(monomial, {})[i] = part.polynomial
    rows = [column for monomial, column in columns.items() if monomial]
    multipliers = lifted(ring, rows, dict(enumerate(weights.values())), sample)
    total = ring.total(multipliers[i] * fact.reduced.polynomial for i, fact in enumerate(weights))
    return multipliers, ring.form(total)


def circuit_of(region: SignRegion, weights: Mapping[ReducedSign, fmpq], sample: Values) -> Contradiction:
    """The symbolic contradiction for weights whose facts contradict each other at the sample."""
    ring, facts = region.ring, list(weights)
    multipliers, total = combined(region, weights, sample)
    parts = [each for fact in facts for each in fact.reduced.parts(region.data).items()]
    beside_data = frozenset(j for monomial, part in parts if part.value is None for j in monomial)
    needs, equations = [], []
    products: list[Product] = []
    strict = [i for i, fact in enumerate(facts) if fact.sign.strict]
    positive = min(strict, key=lambda i: multipliers[i].total_degree(), default=None)
    for i, fact in enumerate(facts):
        if region.is_equation(fact):
            equations.append((multipliers[i] * fact.scale, fact.sign.form))
        else:
            sign = ring.sign(multipliers[i], i == positive)
            needs.append(DataCondition.of(sign))
            products.append((fact.scale, [sign, fact.sign]))
    for monomial, part in total.parts(region.data).items():
        if monomial:
            needs.append(DataCondition(part, "="))
            equations.append((ring.from_terms([(monomial, -ONE)]), part))
        else:
            sign = SignCondition(part.opposite, positive is None)
            needs.append(DataCondition.of(sign))
            products.append((ONE, [sign]))
    return Contradiction(needs, [_folded(each) for each in products], equations, sample, beside_data)


def _folded(product: Product) -> Product:
    """The product, with its constant factors moved into the weight."""
    weight, signs = product
    for sign in signs:
        weight = weight * (sign.form.value or ONE)
    return weight, [sign for sign in signs if not sign.form.value]
