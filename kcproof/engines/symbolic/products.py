"""One LP, whose columns are products of facts: is some nonnegative combination of them identically 0?"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import combinations_with_replacement
from math import comb

from flint import fmpq

from kcproof.engines.lp.engine import solve
from kcproof.engines.lp.outcomes import Optimal
from kcproof.engines.symbolic.forms import Monomial
from kcproof.engines.symbolic.proofs import CaseTree, Product
from kcproof.engines.symbolic.regions import ReducedSign, SignRegion
from kcproof.model.deadline import Deadline
from kcproof.model.linear import Constraint, LinearProgram, Variable
from kcproof.model.numbers import ONE, ZERO

MAX_PRODUCTS = 5000

Terms = Sequence[tuple[Monomial, fmpq]]


def linear_refutation(region: SignRegion, deadline: Deadline) -> CaseTree | None:
    """A refutation of the region by its facts alone, with numbers as multipliers; or None."""
    return _refutation(region, [(fact,) for fact in region.facts.values()], deadline)


def product_refutation(region: SignRegion, deadline: Deadline, count: int = 2) -> CaseTree | None:
    """A refutation by products of up to `count` facts, or None. With data, only one factor has variables."""
    facts = list(region.facts.values())
    about_data = [fact for fact in facts if fact.reduced.symbols <= region.data or not region.data]
    if not about_data or comb(len(about_data) + count - 1, count - 1) * len(facts) > MAX_PRODUCTS:
        return None
    others = [fact for fact in facts if fact not in about_data]
    products: list[Sequence[ReducedSign]] = []
    for k in range(1, count + 1):
        products += combinations_with_replacement(about_data, k)
        products += (
            (*each, fact) for each in combinations_with_replacement(about_data, k - 1) for fact in others
        )
    return _refutation(region, products, deadline)


def _terms(factors: Sequence[ReducedSign]) -> Terms:
    if len(factors) == 1:
        return factors[0].reduced.terms
    terms: dict[Monomial, fmpq] = {(): ONE}
    for fact in factors:
        earlier, terms = terms, defaultdict(fmpq)
        for left, a in earlier.items():
            for right, b in fact.reduced.terms:
                terms[tuple(sorted(left + right))] += a * b
    return [(monomial, value) for monomial, value in terms.items() if value]


def _cancellable(columns: Sequence[Terms]) -> list[int]:
    """The columns that remain after repeatedly dropping any with a term that no other can cancel."""
    holders: dict[tuple[Monomial, bool], set[int]] = defaultdict(set)
    signed = [[(monomial, bool(value > 0)) for monomial, value in terms] for terms in columns]
    for k, keys in enumerate(signed):
        for key in keys:
            holders[key].add(k)
    alive = set(range(len(columns)))
    lonely = [key for key in holders if (key[0], not key[1]) not in holders]
    while lonely:
        for k in list(holders[lonely.pop()]):
            alive.remove(k)
            for key in signed[k]:
                holders[key].remove(k)
                if not holders[key]:
                    lonely.append((key[0], not key[1]))
    return sorted(alive)


def _refutation(
    region: SignRegion, given: Iterable[Sequence[ReducedSign]], deadline: Deadline
) -> CaseTree | None:
    products = [(), *given]
    columns = [_terms(factors) for factors in products]
    kept = _cancellable(columns)
    positive = {i: ONE for i, k in enumerate(kept) if all(fact.sign.strict for fact in products[k])}
    if not positive:
        return None
    rows: dict[Monomial, dict[int, fmpq]] = defaultdict(dict)
    for i, k in enumerate(kept):
        for monomial, value in columns[k]:
            rows[monomial][i] = value
    constraints = [Constraint("", row, ZERO, ZERO) for row in rows.values()]
    constraints.append(Constraint("", positive, ONE, ONE))
    costs = {i: fmpq(1 + len(products[k])) for i, k in enumerate(kept)}
    outcome = solve(LinearProgram((Variable(""),) * len(kept), tuple(constraints), costs), deadline)
    if not isinstance(outcome, Optimal):
        return None
    terms: list[Product] = []
    for k, weight in zip(kept, outcome.point):
        if weight:
            for fact in products[k]:
                weight = weight * fact.scale
            terms.append((weight, [fact.sign for fact in products[k]]))
    return region.sum_of(terms)
