"""The search for witnesses: at each point of a region, a solution of a system, as polynomials."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain

from flint import fmpq_mpoly

from kcproof.engines.symbolic.affine import affine_map
from kcproof.engines.symbolic.bases import FIRST, FormBasis, Vector
from kcproof.engines.symbolic.forms import SignAlternatives, SignCondition, Values, either
from kcproof.engines.symbolic.proofs import CaseTree, branching, by_sign, leaf
from kcproof.engines.symbolic.prover import CaseProver, Goal, GoalFails, SearchStuck, impossible
from kcproof.engines.symbolic.regions import SignRegion
from kcproof.engines.symbolic.sampling import PointSampler
from kcproof.engines.symbolic.splits import open_binaries
from kcproof.engines.symbolic.systems import SampleSolution, System, lifted_solution, solutions
from kcproof.model.numbers import ONE

AFFINE_SAMPLES = 8  # at which one affine map for a whole region is sought


def witness(
    prover: CaseProver, region: SignRegion, system: System, point: Vector, elsewhere: Goal
) -> CaseTree:
    """The proof that the point is a solution. Where a row fails at it, the goal `elsewhere` takes over."""
    positive = system.ring.sign(point[FIRST], True)
    wanted: list[SignCondition | SignAlternatives] = [positive]
    for row in system.rows:
        image = system.image(row, point)
        plainly = [signs for signs in image.alternatives if all(s.truth or s in region.known for s in signs)]
        alternatives = plainly[:1] or image.alternatives
        wanted += alternatives[0] if len(alternatives) == 1 else [image]
    steps = []
    for fact in dict.fromkeys(wanted):
        if fact not in region.known and not (isinstance(fact, SignCondition) and fact.truth):
            fails = prover.within(region, _denial(fact), prover.task(elsewhere))
            region = region.noting([fact]) if fails.refutation else region.plus([fact])
            steps.append((fact, fails, region))
    proof = leaf({"step": "witness", "point": system.point_json(point)}, wanted)
    for fact, fails, after in reversed(steps):
        if isinstance(fact, SignCondition):
            proof = by_sign(fact, fails, after.closed(proof))
        else:
            denial = _denial(fact)
            rows = (row for row in denial if isinstance(row, SignAlternatives))
            added = [*denial, *(sign for row in rows if len(row.alternatives) == 1 for sign in row.signs)]
            proof = branching("lemma", fact, [(added, fails), ([fact], after.closed(proof))])
    return proof


def _denial(fact: SignCondition | SignAlternatives) -> Sequence[SignCondition | SignAlternatives]:
    if isinstance(fact, SignCondition):
        return [fact.negation]
    return [either(*([sign.negation] for sign in signs)) for signs in fact.alternatives]


def determined(system: System, equations: Iterable[Vector], sample: Values) -> Vector | None:
    """The one point that the equations leave at the sample. Of those that conflict, the first count."""
    basis = FormBasis(system.ring, [FIRST, *system.variables], sample)
    for row in equations:
        basis.add(row, solving=True)
    return basis.solution({}) if len(basis.kernel) == 1 else None


class MapFails(Exception):
    """Raised if a map fails at a point where the system has some other solution."""


@dataclass
class WitnessSearch:
    """Finds solutions of `system`, and proves them to be solutions of `goal`, which asks no more.

    `given` has the user's images of some variables. `namesakes` are guesses for them, by their names.
    `given_fits` becomes false once some region needs a map other than the given one.
    """

    prover: CaseProver
    system: System
    goal: System
    given: Mapping[int, fmpq_mpoly] = field(default_factory=dict)
    namesakes: Mapping[int, fmpq_mpoly] = field(default_factory=dict)
    given_fits: bool = field(default=True, init=False)

    def prove(self, region: SignRegion) -> CaseTree:
        if not self.system.variables:
            return witness(self.prover, region, self.goal, {FIRST: region.ring.one}, impossible)
        for point in self._points(region, 1):
            return self._everywhere(region, point)
        return self.prover.solve(region, self._everywhere)

    def _points(self, region: SignRegion, count: int) -> Iterator[Values]:
        """Inner points of the region, each on other data."""
        for k in range(count if region.data else 1):
            sample = self.prover.sample(region, k)
            if isinstance(sample, CaseTree):
                return
            if point := PointSampler(region, sample, self.prover.random, self.prover.deadline).point():
                yield point

    def _everywhere(self, region: SignRegion, point: Values) -> CaseTree:
        """Prove the goal, trying first the maps that would serve the whole region at once."""
        given, by_name = (self._completed(region, images, point) for images in (self.given, self.namesakes))
        if proof := self._first_fit(region, [given]):
            return proof
        self.given_fits = False
        affine = self._affine_maps(region, self.system.plain, {}, AFFINE_SAMPLES)
        others = (guess for guess in chain([by_name], affine) if guess != given)
        return self._first_fit(region, others) or self._in_pieces(region, point)

    def _first_fit(self, region: SignRegion, guesses: Iterable[Vector | None]) -> CaseTree | None:
        tried: list[Vector] = []
        for guess in guesses:
            if guess is not None and guess not in tried:
                tried.append(guess)
                if proof := self._attempt(region, guess):
                    return proof
        return None

    def _affine_maps(
        self, region: SignRegion, rows: Sequence[SignCondition], fixed: Mapping[int, fmpq_mpoly], count: int
    ) -> Iterator[Vector]:
        """An affine map for each sample. If one sample has none, then no map serves them all."""
        for point in self._points(region, count):
            found = affine_map(region, self.system, rows, fixed, point, self.prover)
            if found is None:
                return
            yield found

    def _inner(self, region: SignRegion, point: Values) -> Values:
        return PointSampler(region, point, self.prover.random, self.prover.deadline).point() or point

    def _completed(
        self, region: SignRegion, images: Mapping[int, fmpq_mpoly], point: Values
    ) -> Vector | None:
        """The map with these images in which the equations give the other variables, if they do."""
        system = self.system
        known = [{j: system.ring.one, FIRST: -image} for j, image in images.items()]
        equations = [system.vector_of(row) for row in system.equations]
        guess = determined(
            system, [*known, *equations] if images is self.given else [*equations, *known], point
        )
        return guess if guess is not None and system.is_whole(guess, region.whole) else None

    def _attempt(self, region: SignRegion, guess: Vector) -> CaseTree | None:
        def give_up(region: SignRegion, point: Values) -> CaseTree:
            self._solution(region, point)
            raise MapFails

        try:
            return witness(self.prover, region, self.goal, guess, give_up)
        except (MapFails, SearchStuck):
            return None

    def _solution(self, region: SignRegion, point: Values) -> SampleSolution:
        """A solution at the point, with small values where it can."""
        gain = dict.fromkeys(self.system.variables, -ONE)
        found = next(solutions(self.system, (), point, gain, False, self.prover.deadline), None)
        if found is None:
            raise GoalFails(region, point)
        return found

    def _in_pieces(self, region: SignRegion, point: Values) -> CaseTree:
        """A map for each value of the binary variables, and failing that for each piece of the region."""
        prover, system = self.prover, self.system
        for j in open_binaries(region):
            return prover.split(region, region.ring.variable(j), prover.task(self._in_pieces))
        point = self._inner(region, point)
        solution = self._solution(region, point)
        fixed = {j: region.ring.constant(solution.vertex[j]) for j in system.integers}
        affine = self._affine_maps(region, solution.signs, fixed, 1)
        vertex = lifted_solution(system, region, solution, point)
        return self._first_fit(region, chain([vertex], affine)) or self._at_vertices(region, point)

    def _at_vertices(self, region: SignRegion, point: Values) -> CaseTree:
        """Prove the goal by a solution at one point, which serves wherever it stays feasible."""
        point = self._inner(region, point)
        guess = lifted_solution(self.system, region, self._solution(region, point), point)
        if not all(self.system.image(row, guess).met_at(point) is not None for row in self.system.rows):
            raise SearchStuck("no point was found that meets a strict row")
        return witness(self.prover, region, self.goal, guess, self._at_vertices)
