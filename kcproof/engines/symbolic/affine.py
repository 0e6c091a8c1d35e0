"""Finding an affine map from a region into a system: solve one LP at a sample, then make it symbolic.

Each row of the system, at the image, must be a nonnegative combination of the region's facts and 1.
"""

from collections.abc import Hashable, Mapping, Sequence
from random import Random

from flint import fmpq, fmpq_mpoly

from kcproof.engines.lp.engine import solve
from kcproof.engines.lp.outcomes import Optimal
from kcproof.engines.symbolic.bases import FIRST, Vector, combination, lifted, primitive
from kcproof.engines.symbolic.forms import Form, Monomial, SignCondition, Values
from kcproof.engines.symbolic.prover import CaseProver
from kcproof.engines.symbolic.regions import SignRegion
from kcproof.engines.symbolic.sampling import FREE
from kcproof.engines.symbolic.systems import System
from kcproof.model.deadline import Deadline
from kcproof.model.linear import Constraint, LinearProgram, Variable
from kcproof.model.numbers import ONE, ZERO

MAX_UNKNOWNS = 20_000


class MapEquations:
    """Linear equations whose coefficients are polynomials in the data.

    `images[k]` is a variable and a monomial: unknown k is the coefficient of that in the variable's image.
    The other unknowns are multipliers, and are nonnegative.
    """

    def __init__(self) -> None:
        self.rows: dict[Hashable, dict[int, Form]] = {}
        self.images: dict[int, tuple[int, fmpq_mpoly]] = {}
        self.count = 0

    def unknown(self) -> int:
        self.count += 1
        return self.count - 1

    def put(self, row: Hashable, unknown: int, coefficient: Form) -> None:
        self.rows.setdefault(row, {})[unknown] = coefficient

    def solution(self, sample: Values, random: Random, deadline: Deadline) -> dict[int, fmpq] | None:
        """The nonzeros of a solution with small multipliers, and 1 at FIRST. That keeps many rows tight."""
        values = {form: form.at(sample) for row in self.rows.values() for form in set(row.values())}
        constraints = []
        for row in self.rows.values():
            side = -values[row[FIRST]] if FIRST in row else ZERO
            entries = {k: values[form] for k, form in row.items() if k != FIRST and values[form]}
            constraints.append(Constraint("", entries, side, side))
        costs = {k: fmpq(random.randint(1, 99)) for k in range(self.count) if k not in self.images}
        unknowns = tuple(FREE if k in self.images else Variable("") for k in range(self.count))
        outcome = solve(LinearProgram(unknowns, tuple(constraints), costs), deadline)
        if not isinstance(outcome, Optimal):
            return None
        return {FIRST: ONE} | {k: value for k, value in enumerate(outcome.point) if value}


def affine_map(
    region: SignRegion,
    system: System,
    rows: Sequence[SignCondition],
    fixed: Mapping[int, fmpq_mpoly],
    sample: Values,
    prover: CaseProver,
) -> Vector | None:
    """A map that meets the rows at the sample's data. The images of some variables are `fixed`."""
    ring = region.ring
    facts = [form for form in region.facts if not form.symbols <= region.data]
    if len(rows) * len(facts) + len(system.variables) * len(region.variables) > MAX_UNKNOWNS:
        return None
    identities = _identities(
        region, system, [sign.form for sign in rows], [*facts, ring.form(ring.one)], fixed
    )
    values = identities.solution(sample, prover.random, prover.deadline)
    if values is None:
        return None
    vectors = [
        {k: form.polynomial for k, form in row.items() if k in values} for row in identities.rows.values()
    ]
    exact = lifted(ring, sorted(filter(None, vectors), key=len), values, sample)
    terms = [(exact[k] * term, {j: ring.one}) for k, (j, term) in identities.images.items() if k in exact]
    guess = primitive(ring, combination(ring, (exact[FIRST], {FIRST: ring.one, **fixed}), *terms))
    if ring.form(guess[FIRST]).at(sample) < 0:
        guess = {j: -entry for j, entry in guess.items()}
    return guess if system.is_whole(guess, region.whole) else None


def _identities(
    region: SignRegion,
    system: System,
    rows: Sequence[Form],
    facts: Sequence[Form],
    fixed: Mapping[int, fmpq_mpoly],
) -> MapEquations:
    """One equation for each row, and each variable of the region or 1."""
    ring, identities = region.ring, MapEquations()
    monomials: list[Monomial] = [(), *((j,) for j in region.variables)]
    vectors = [system.reduced(region, row) for row in rows]
    for j in (j for j in system.variables if j not in fixed):
        entries = [(r, ring.form(vector[j])) for r, vector in enumerate(vectors) if j in vector]
        for monomial in monomials:
            if j not in system.integers or region.whole.issuperset(monomial):
                k = identities.unknown()
                identities.images[k] = j, ring.from_terms([(monomial, ONE)])
                for r, entry in entries:
                    identities.put((r, monomial), k, entry)
    for r, vector in enumerate(vectors):
        given = ring.total(
            vector[j] * image for j, image in {FIRST: ring.one, **fixed}.items() if j in vector
        )
        for monomial, part in ring.form(given).parts(region.data).items():
            identities.put((r, monomial), FIRST, part)
        for fact in facts:
            k = identities.unknown()
            for monomial, part in fact.parts(region.data).items():
                identities.put((r, monomial), k, part.opposite)
    return identities
