"""Linear algebra over polynomials, with the pivots chosen by their values at a sample."""

from collections.abc import Iterable, Mapping
from typing import TypeAlias

from flint import fmpq, fmpq_mpoly

from kcproof.engines.symbolic.forms import Ring, Values

FIRST = -1
"""The coordinate before the variables: a row's constant, and a point's denominator."""

Vector: TypeAlias = Mapping[int, fmpq_mpoly]
"""The entries that are not the polynomial 0."""


def dot(ring: Ring, left: Vector, right: Vector) -> fmpq_mpoly:
    return ring.total(entry * right[j] for j, entry in left.items() if j in right)


def combination(ring: Ring, *terms: tuple[fmpq_mpoly, Vector]) -> Vector:
    result: dict[int, fmpq_mpoly] = {}
    for weight, vector in terms:
        for j, entry in vector.items():
            result[j] = result.get(j, ring.zero) + weight * entry
    return {j: entry for j, entry in result.items() if not entry.is_zero()}


def primitive(ring: Ring, vector: Vector) -> Vector:
    """The vector divided by the common factor of its entries."""
    divisor = ring.zero
    for entry in sorted(vector.values(), key=len):
        divisor = divisor.gcd(entry)
        if divisor.is_constant():
            return vector
    return {j: entry / divisor for j, entry in vector.items()}


class FormBasis:
    """A basis of polynomial rows, added one by one. The vectors of `kernel` are orthogonal to all of them.

    `kernel[j]` is the only one of them with an entry at j. With `paired`, each kept row has one of the
    `partners`, which is orthogonal to all other kept rows, and not to its own at the sample.
    """

    def __init__(self, ring: Ring, coordinates: Iterable[int], sample: Values, paired: bool = False) -> None:
        self.ring, self.sample, self.paired = ring, sample, paired
        self.kernel: dict[int, Vector] = {j: {j: ring.one} for j in coordinates}
        self.partners: list[Vector] = []
        self._rows: list[Vector] = []

    def value(self, polynomial: fmpq_mpoly) -> fmpq:
        if polynomial.is_constant():
            return fmpq(0) if polynomial.is_zero() else polynomial.leading_coefficient()
        return polynomial(*self.sample)

    def add(self, row: Vector, solving: bool = False) -> bool:
        """Keep the row if it is independent of the others at the sample. `solving` never pivots on FIRST."""
        ring = self.ring
        products = {
            j: dot(ring, row, each) for j, each in self.kernel.items() if not row.keys().isdisjoint(each)
        }
        products = {j: product for j, product in products.items() if not product.is_zero()}
        order = sorted(products, key=lambda j: (products[j].total_degree(), len(products[j]), -j))
        place = next((j for j in order if not (solving and j == FIRST) and self.value(products[j])), None)
        if place is None:
            return False
        pivot, slope = self.kernel.pop(place), products.pop(place)

        def moved(vector: Vector, product: fmpq_mpoly) -> Vector:
            if product.is_zero():
                return vector
            if slope.is_constant():
                return primitive(ring, combination(ring, (ring.one, vector), (-product / slope, pivot)))
            return primitive(ring, combination(ring, (slope, vector), (-product, pivot)))

        for j, product in products.items():
            self.kernel[j] = moved(self.kernel[j], product)
        if self.paired:
            self.partners = [*(moved(each, dot(ring, row, each)) for each in self.partners), pivot]
            self._rows.append(row)
        return True

    def oriented(self, vector: Vector, along: Vector) -> Vector:
        """The vector or its opposite, whichever has a positive product with `along` at the sample."""
        positive = self.value(dot(self.ring, along, vector)) > 0
        return vector if positive else {j: -entry for j, entry in vector.items()}

    def pairs(self) -> list[tuple[Vector, Vector]]:
        """Each kept row, and its partner. Their product is positive at the sample."""
        return [(row, self.oriented(partner, row)) for row, partner in zip(self._rows, self.partners)]

    def solution(self, values: Mapping[int, fmpq]) -> Vector:
        """The solution of the rows, with FIRST as its denominator. What is still free takes `values`."""
        for j in [j for j in self.kernel if j != FIRST]:
            self.fix(j, values.get(j, fmpq(0)))
        return self.oriented(self.kernel[FIRST], {FIRST: self.ring.one})

    def fix(self, j: int, value: fmpq) -> None:
        self.add({j: self.ring.one, FIRST: self.ring.constant(-value)}, solving=True)


def lifted(ring: Ring, rows: Iterable[Vector], values: Mapping[int, fmpq], sample: Values) -> Vector:
    """A vector of polynomials that is a positive multiple of `values` at the sample.

    `values` are not 0, and are orthogonal to the rows there. So is the vector, to those that are independent.
    """
    basis = FormBasis(ring, values, sample)
    for row in rows:
        basis.add(row)
    first, *others = basis.kernel
    for j in others:
        basis.add({first: ring.constant(values[j]), j: ring.constant(-values[first])})
    (vector,) = basis.kernel.values()
    return basis.oriented(vector, {first: ring.constant(values[first])})
