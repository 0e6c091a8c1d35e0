"""The search for a tree of cases.

At a sample of the data, a region is an LP. If that has a point, branch on what the point breaks. Otherwise
solve for its multipliers as polynomials in the data, factor those, and prove each factor's sign. That is the
same kind of problem in fewer symbols. Where a sign does not follow, split the data on it.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from random import Random
from typing import TypeAlias

from kcproof.engines.symbolic.circuits import Contradiction, DataCondition, circuit_of, factored
from kcproof.engines.symbolic.forms import (
    SEARCHING,
    Form,
    SignAlternatives,
    SignCondition,
    Values,
    either,
    vanishes,
)
from kcproof.engines.symbolic.products import linear_refutation, product_refutation
from kcproof.engines.symbolic.proofs import CaseTree, branching, by_sign, contradiction
from kcproof.engines.symbolic.regions import Inverse, SignRegion
from kcproof.engines.symbolic.sampling import PointSampler, is_point_of, point_or_multipliers
from kcproof.engines.symbolic.splits import next_split, open_binaries, open_definition, suggested_split
from kcproof.model.deadline import Deadline
from kcproof.model.numbers import ONE, ZERO

SAMPLES = 3  # of one cell, before it is split
DRAWS = 3  # attempts at one sample, before the cell is searched in full
MAX_DEPTH = 90

Task: TypeAlias = Callable[[SignRegion], CaseTree]
Goal: TypeAlias = Callable[[SignRegion, Values], CaseTree]
"""What proves the goal in a region, given one of its points."""


class SearchStuck(Exception):
    """Raised if the search cannot go on. The message says why, in words for the user."""


class GoalFails(Exception):
    """Raised if the goal fails at this `point` of the `region`."""

    def __init__(self, region: SignRegion, point: Values) -> None:
        self.region, self.point = region, point


def impossible(region: SignRegion, point: Values) -> CaseTree:
    """The goal "this region is empty", which fails at any point."""
    raise GoalFails(region, point)


@dataclass
class Cell:
    """A cache for one set of facts on the data: `samples`, and for each unproved sign, where it fails."""

    samples: list[Values] = field(default_factory=list)
    failures: dict[SignCondition, Values | None] = field(default_factory=dict)


class CaseProver:
    def __init__(self, deadline: Deadline) -> None:
        self.deadline = deadline
        self.random = Random(0)
        self._cells: dict[Hashable, Cell] = {}
        self._lemmas: dict[SignCondition, list[CaseTree]] = {}
        self._depth = 0

    def task(self, goal: Goal) -> Task:
        return lambda region: self.solve(region, goal)

    def within(
        self, region: SignRegion, facts: Iterable[SignCondition | SignAlternatives], task: Task
    ) -> CaseTree:
        inner = region.plus(facts)
        return inner.closed(inner.contradiction or task(inner))

    def solve(self, region: SignRegion, goal: Goal) -> CaseTree:
        """A proof of the goal throughout the region. Raises GoalFails, SearchStuck or UndecidedError."""
        self.deadline.check(SEARCHING)
        if self._depth > MAX_DEPTH:
            raise SearchStuck(f"a branch of the search has more than {MAX_DEPTH} nested cases")
        self._depth += 1
        try:
            return region.contradiction or self._solve(region, goal)
        finally:
            self._depth -= 1

    def _solve(self, region: SignRegion, goal: Goal) -> CaseTree:
        for disjunction in region.disjunctions:
            truths = [region.truth(signs) for signs in disjunction.alternatives]
            if True not in truths and truths.count(None) <= 1:
                return self.cases(region, disjunction, self.task(goal))
        if region.data and (proof := linear_refutation(region, self.deadline)):
            return proof
        circuits: list[tuple[list[SignCondition], Contradiction]] = []
        for k in range(SAMPLES):
            sample = self.sample(region, k)
            if isinstance(sample, CaseTree):
                return sample
            found = point_or_multipliers(region, sample, self.deadline)
            if not isinstance(found, dict):
                return self._branch(region, found, goal)
            circuit = circuit_of(region, found, sample)
            unproved = self.unproved_signs(region, circuit.needs, sample)
            if not unproved:
                return self.establish(region, circuit.needs, sample, circuit.proof, self.task(goal))
            if k == 0 and (proof := product_refutation(region, self.deadline)):
                return proof
            circuits.append((unproved, circuit))
        return self._divide(region, *min(circuits, key=lambda each: splitting_cost(each[0])), goal)

    def _divide(
        self, region: SignRegion, unproved: Sequence[SignCondition], circuit: Contradiction, goal: Goal
    ) -> CaseTree:
        """Branch when no sample has a point but the multipliers fail on some data. Data are split last."""
        for sign in unproved:
            if (elsewhere := self._cell(region).failures.get(sign)) is not None:
                found = point_or_multipliers(region, elsewhere, self.deadline)
                if not isinstance(found, dict):
                    return self._branch(region, found, goal)
        involved = [j for j in open_binaries(region) if j in circuit.beside_data]
        if involved:
            return self.split(region, region.ring.variable(involved[0]), self.task(goal))
        if form := suggested_split(region):
            return self._round(region, form, goal)
        return self.establish(region, circuit.needs, circuit.sample, circuit.proof, self.task(goal))

    def _round(self, region: SignRegion, form: Form, goal: Goal) -> CaseTree:
        """Split on the form. Unless it is a binary variable, first settle a `max` that may change it."""
        if not all(map(region.is_binary, form.symbols)) and (definition := open_definition(region)):
            return self.cases(region, definition, self.task(goal))
        return self.split(region, form, self.task(goal))

    def _branch(self, region: SignRegion, point: Values, goal: Goal) -> CaseTree:
        if form := next_split(region, point):
            return self._round(region, form, goal)
        for disjunction in region.disjunctions:
            if disjunction.met_at(point) is None:
                mentioned = {j for sign in disjunction.signs for j in sign.form.symbols}
                for j in open_binaries(region):
                    if j in mentioned:
                        return self.split(region, region.ring.variable(j), self.task(goal))
                return self.cases(region, disjunction, self.task(goal))
        if is_point_of(region, point):
            return goal(region, point)
        return self._nonlinear(region, point, goal)

    def _nonlinear(self, region: SignRegion, sample: Values, goal: Goal) -> CaseTree:
        """Go on when the LP's point is outside the region, because the LP treats products as variables."""
        for _ in range(4 * DRAWS):
            if drawn := PointSampler(region, sample, self.random, self.deadline).point():
                return goal(region, drawn)
        products = [form for form in region.facts if form.degree > 1]
        for count in range(2, 2 + max((form.degree for form in products), default=0)):
            if proof := product_refutation(region, self.deadline, count):
                return proof
        symbols = sorted({j for form in products for j in form.symbols} - region.data)
        factors = [each.primitive for form in products for each in form.factors[1]]
        for form in [*factors, *(region.ring.variable(j) for j in symbols)]:
            if form not in region.facts and form.opposite not in region.facts:
                sign = SignCondition(form)
                fails, holds = (
                    self.within(region, [each], self.task(goal)) for each in (sign.negation, sign)
                )
                return by_sign(sign, fails, holds)
        raise SearchStuck("a case of the search has conditions that are not linear in any of their symbols")

    def split(self, region: SignRegion, form: Form, task: Task) -> CaseTree:
        sides = [SignCondition(form.opposite)], [region.ring.sign(form.polynomial - 1)]
        return self._each(region, "split", form, sides, task)

    def cases(self, region: SignRegion, disjunction: SignAlternatives, task: Task) -> CaseTree:
        return self._each(region.without(disjunction), "either", disjunction, disjunction.alternatives, task)

    def _each(
        self,
        region: SignRegion,
        kind: str,
        on: Form | SignAlternatives,
        cases: Iterable[Sequence[SignCondition]],
        task: Task,
    ) -> CaseTree:
        """Prove each case. A proof that does not use its case's facts settles all of them."""
        proofs = []
        for signs in cases:
            proof = self.within(region, signs, task)
            if proof.uses.isdisjoint(set(signs) - region.known):
                return proof
            proofs.append((signs, proof))
        return branching(kind, on, proofs)

    def _cell(self, region: SignRegion) -> Cell:
        cell = region.cell()
        signs = frozenset((form, fact.sign.strict) for form, fact in cell.facts.items())
        equations = tuple(each.equation for each in cell.substitutions if each.symbol in region.data)
        key = region.data, signs, equations, cell.disjunctions, cell.inverses
        return self._cells.setdefault(key, Cell())

    def sample(self, region: SignRegion, k: int = 0) -> Values | CaseTree:
        """The k-th sample of the region's data, or the proof that there are none."""
        if not region.data:
            return [ZERO] * len(region.ring.symbols)
        samples = self._cell(region).samples
        if k < len(samples):
            return samples[k]
        cell = region.cell().linearised()
        drawn = next(filter(None, (self._draw(cell) for _ in range(DRAWS))), None)
        if drawn is None and not samples:
            try:
                return self.solve(cell, impossible)
            except GoalFails as found:
                drawn = PointSampler(cell, found.point, self.random, self.deadline).point() or found.point
        samples.append(drawn or samples[0])
        return samples[-1]

    def _draw(self, region: SignRegion) -> Values | None:
        data = self._draw(region.cell().linearised()) if region.data else [ZERO] * len(region.ring.symbols)
        return None if data is None else PointSampler(region, data, self.random, self.deadline).point()

    def lemma(self, region: SignRegion, sign: SignCondition) -> CaseTree | None:
        """The proof that a sign of the data cannot fail in the region, if one is found."""
        for proof in self._lemmas.get(sign, ()):
            if proof.uses - {sign.negation} <= region.known:
                return proof
        cell = self._cell(region)
        if sign not in cell.failures and (fails := [s for s in cell.samples if not sign.holds_at(s)]):
            cell.failures[sign] = fails[0]
        if sign in cell.failures:
            return None
        try:
            proof = self.within(
                region.cell(), [sign.negation], lambda r: self.solve(r.linearised(), impossible)
            )
        except (GoalFails, SearchStuck) as failure:
            cell.failures[sign] = failure.point if isinstance(failure, GoalFails) else None
            return None
        self._lemmas.setdefault(sign, []).append(proof)
        return proof

    def unproved_signs(
        self, region: SignRegion, needs: Iterable[DataCondition], sample: Values
    ) -> list[SignCondition]:
        """The signs of factors that `establish` would have to split on."""
        signs = dict.fromkeys(sign for need in needs for sign in factored(region, need, sample).signs)
        return [sign for sign in signs if sign not in region.known and not self.lemma(region, sign)]

    def establish(
        self, region: SignRegion, needs: Iterable[DataCondition], sample: Values, then: Task, otherwise: Task
    ) -> CaseTree:
        """Prove the `needs`, which hold at the sample, splitting the data where necessary; `then` go on.

        Where a factor has another sign than at the sample, `otherwise` takes over.
        """
        steps: list[tuple[SignCondition, CaseTree | None, SignRegion, SignRegion]] = []

        def learn(sign: SignCondition, refutation: CaseTree | None) -> None:
            nonlocal region
            before, region = region, region.noting([sign]) if refutation else region.plus([sign])
            steps.append((sign, refutation, before, region))

        for need in sorted(dict.fromkeys(needs), key=lambda need: need.form.degree):
            if all(sign.truth or sign in region.known for sign in need.signs):
                continue
            product = factored(region, need, sample)
            for sign in product.signs:
                if sign not in region.known:
                    learn(sign, self.lemma(region, sign))
            for sign in need.signs:
                if sign not in region.known:
                    learn(sign, product.refutation(region, sign))
        proof = then(region)
        for sign, refutation, before, after in reversed(steps):
            proof = after.closed(proof)
            if sign in proof.uses:
                proof = by_sign(sign, refutation or self.within(before, [sign.negation], otherwise), proof)
        return proof

    def with_inverses(self, region: SignRegion, inverses: Sequence[tuple[int, Form]], task: Task) -> CaseTree:
        """Do the task for each sign that the divisors can have, with their inverses multiplied out."""
        if not inverses:
            return task(region)
        ring, (symbol, divisor) = region.ring, inverses[0]
        equation = ring.form(divisor.polynomial * ring.symbols[symbol] - 1)

        def rest(region: SignRegion) -> CaseTree:
            sample = region.contradiction or self.sample(region)
            return sample if isinstance(sample, CaseTree) else self.with_inverses(region, inverses[1:], task)

        def with_size(size: SignCondition) -> CaseTree:
            def divide(region: SignRegion) -> CaseTree:
                inner = region.dividing(Inverse(symbol, divisor, equation, size))
                return inner.closed(rest(inner))

            return self.within(region.noting(vanishes(equation)), [size], divide)

        above, below = SignCondition(divisor, True), SignCondition(divisor.opposite, True)
        multiples = [(ring.form(-ring.symbols[symbol]), divisor), (ring.form(ring.one), equation)]
        neither = contradiction([(ONE, ())], multiples)
        known = [size for size in (above, below) if size in region.known]
        if known:
            nonzero = with_size(known[0])
        else:
            nonzero = by_sign(above, by_sign(below, neither, with_size(below)), with_size(above))
        if nonzero.uses.isdisjoint(vanishes(equation)):
            return nonzero
        cases = [
            (vanishes(divisor), self.within(region, vanishes(divisor), rest)),
            (vanishes(equation), nonzero),
        ]
        return branching("either", either(vanishes(divisor), vanishes(equation)), cases)


def splitting_cost(unproved: Iterable[SignCondition]) -> int:
    """The cost of splitting the data on these signs. A nonlinear sign costs much more."""
    return sum(sign.form.degree**2 for sign in unproved)
