"""Deciding whether one model lies inside another. Every method is tried with little work, then with more."""

import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial

from flint import fmpq

from kcproof.certificate.document import Json
from kcproof.claims.comparison.leaves import ConeCache, LeafMapSearch, ProvedLeaf
from kcproof.claims.comparison.lifts import by_vertices, lift_each
from kcproof.claims.comparison.maps import MapSearch
from kcproof.claims.comparison.parts import PartsSearch
from kcproof.claims.comparison.pieces import PieceSearch
from kcproof.claims.comparison.regions import CONSTANT, Affine, as_affine, value_at
from kcproof.claims.comparison.separation import Outside, near_miss, separate
from kcproof.claims.comparison.sides import unit_weights
from kcproof.claims.comparison.task import LEVELS, RoundLimits, Task, ViolatedForm
from kcproof.claims.hulls.evidence import lift_json
from kcproof.engines.lp.outcomes import Infeasible, Unbounded, point_below
from kcproof.engines.oracle import Oracle, Proof
from kcproof.formats.maps import Image
from kcproof.model.errors import UndecidedError
from kcproof.model.flags import Phrase
from kcproof.model.linear import Generators, Point, directions, dot
from kcproof.model.numbers import ONE, short_text

Hint = dict[int, Affine]

NODES = 20_000  # that HiGHS may take to find some solution of the inner side


@dataclass(frozen=True)
class Inside:
    """A proved inclusion: the `evidence`, its `method` in words, and the `images` if one map serves all."""

    evidence: Json
    method: str
    images: Mapping[int, Affine] = field(default_factory=dict)
    found: bool = False  # whether some of the images were neither given nor those of equal names


class InclusionSearch:
    """The search for a proof or a counterexample of one inclusion. `answer` is None until it has one.

    `faults` lists what is wrong with the map that the user has `given`.
    """

    def __init__(self, task: Task, given: Mapping[int, Image]) -> None:
        self.task = task
        self.answer: Inside | Outside | None = None
        self.faults: list[str] = []
        self._cones, self._random = ConeCache(task), random.Random(0)
        self._oracle = Oracle(task.inner.program, task.deadline)
        self._given = self._usable(given)
        self._attempts: list[tuple[Hint, LeafMapSearch]] | None = None

    def _usable(self, given: Mapping[int, Image]) -> Hint:
        task, hint = self.task, {}
        for j, image in given.items():
            form = as_affine(image)
            if j in task.known:
                continue
            if j not in task.whole or task.is_whole(form):
                hint[j] = form
            elif not self.faults and j not in task.loose:
                self.faults.append(
                    f"The map gives {task.outer.letter}'s integer variable {task.outer.names[j]} a value "
                    "that is no whole combination of integer variables, so that line is not used."
                )
        return hint

    @cached_property
    def _alike(self) -> Hint:
        """The map that pairs variables of equal name. It is only a guess, and is checked like any other."""
        task = self.task
        position = {name: i for i, name in enumerate(task.inner.names)}
        alike: Hint = {
            j: {position[name]: ONE} for j in task.unknown if (name := task.outer.names[j]) in position
        }
        return {j: form for j, form in alike.items() if j not in task.whole or task.is_whole(form)}

    @cached_property
    def _has_logic(self) -> bool:
        return bool(self.task.inner.program.disjunctions or self.task.outer.program.disjunctions)

    def _hints(self) -> Iterator[Hint]:
        """The partial maps to start from. With disjunctions most are skipped: `PartsSearch` does better."""
        hints = [self._alike | self._given, self._given, self._alike, {}]
        if self._has_logic:
            hints = hints[:2] if self._given and not self.task.outer.program.disjunctions else []
        return (hint for k, hint in enumerate(hints) if hint not in hints[:k])

    def begin(self) -> None:
        """Decide at once if the inner side is a list of points, or has no point at all."""
        task = self.task
        if task.inner.listed is not None:
            self._lift_list(task.inner.listed)
        elif isinstance(answer := task.root.ask({}, None, integer=False), Proof):
            self.answer = Inside({"tree": answer.tree}, "having no point")
        elif task.integer and not self._has_logic and not task.root.is_solution(answer.point):
            known = self._oracle.hint({}, NODES)
            if known is None and isinstance(empty := task.root.oracle.prove_empty(), Proof):
                self.answer = Inside({"tree": empty.tree}, "having no integer solution")

    def _lift_list(self, listed: Generators) -> None:
        task, shadow = self.task, self.task.inner.projection.shadow
        if task.integer:
            lifts = self._lift_solutions(listed.points)
        else:
            points, rays = [*map(shadow, listed.points)], [*map(shadow, directions(listed))]
            lifts = lift_each(task, points, rays, task.outer.projection)
        if isinstance(lifts, list):
            self.answer = Inside({"lifts": iter(lifts)}, "a lift of each listed point")
        elif task.integer:
            self._refute((*lifts, *unit_weights(listed, listed.points.index(lifts))))
        else:
            self._refute(task.inner.projection.lift(lifts))

    def _lift_solutions(self, points: tuple[Point, ...]) -> list[object] | Point:
        lifts: list[object] = []
        for point in points:
            self.task.report(len(lifts), len(points))
            lift = self.task.lift(point)
            if isinstance(lift, Proof):
                return point
            lifts.append(lift_json(self.task.outer.projection, lift))
        return lifts

    def _draw(self) -> Point | None:
        """The best inner point for a random objective on the kept variables."""
        task = self.task
        cost = {i: fmpq(self._random.randint(-99, 99)) for i in task.inner.kept}
        cost = {i: value for i, value in cost.items() if value}
        outcome = task.root.relaxation.lowest(cost)
        if isinstance(outcome, Infeasible):
            return None
        point = outcome.point
        if isinstance(outcome, Unbounded):
            point = point_below(point, outcome.ray, cost, dot(cost, point) - 10**4)
        if not task.integer or task.root.is_solution(point):
            return point
        return self._oracle.hint({} if isinstance(outcome, Unbounded) else cost, 100)

    def sample(self, level: RoundLimits) -> None:
        """Look for a counterexample. One that rounding may explain is used only if no other is found."""
        noise, seen = None, set()
        for _ in range(level.samples // 2 if self.task.integer else level.samples):
            point = self._draw()
            if point is None or (kept := self.task.inner.projection.shadow(point)) in seen:
                continue
            seen.add(kept)
            if isinstance(self.task.lift(point), Proof):
                if not near_miss(self.task, point):
                    self._refute(point)
                    return
                noise = noise or point
        if noise:
            self._refute(noise)

    def _refute(self, point: Point) -> None:
        self.answer = separate(self.task, point)

    def fit(self, level: RoundLimits) -> None:
        """Try to prove the inclusion for all points at once, by a map and by eliminating variables."""
        task = self.task
        if self._attempts is None:
            search = None if task.integer and task.outer.listed else MapSearch(task)
            self._attempts = [
                (h, LeafMapSearch(self._cones, task.root, h, task.integer, search)) for h in self._hints()
            ]
        for hint, fitting in list(self._attempts):
            found = fitting.advance(level)
            if isinstance(found, ProvedLeaf):
                self.answer = self._fitted(found, hint)
                return
            if isinstance(found, ViolatedForm):
                self._attempts.remove((hint, fitting))
                if hint and hint == self._given:
                    self.faults.append(self._fault(found))
                if isinstance(task.lift(found.point), Proof):
                    self._refute(found.point)
                    return

    def advance(self, level: RoundLimits) -> None:
        """Try every way of proving the inclusion, with the work of this level."""
        task = self.task
        self.fit(level)
        if self.answer is not None:
            return
        if self._has_logic:
            self._cover_by_parts(level)
        elif task.integer:
            self._cover(level)
        elif isinstance(found := by_vertices(task, task.root, {}, level), ProvedLeaf):
            self.answer = Inside(
                {"tree": [{"leaf": found.evidence}]}, "a lift of each vertex of its projection"
            )
        elif found is not None:
            self._refute(found.point)

    @cached_property
    def _pieces(self) -> PieceSearch:
        return PieceSearch(self._cones, self.task.root)

    def _cover(self, level: RoundLimits) -> None:
        found = self._pieces.advance(level)
        if isinstance(found, list):
            count = self._pieces.leaves
            self.answer = Inside(
                {"tree": iter(found)}, f"splitting into {count:,} {'case' if count == 1 else 'cases'}"
            )
        elif found is not None:
            self._refute(found)

    @cached_property
    def _parts(self) -> PartsSearch:
        """The search part by part. It uses only those lines of a map that rename a private variable."""
        task, partners = self.task, dict[int, int]()
        used = set(task.inner.kept)
        for j, form in (self._given | {j: f for j, f in self._alike.items() if j not in self._given}).items():
            i = min(form, default=CONSTANT)
            if i != CONSTANT and form == {i: ONE} and i not in used and j not in task.loose:
                partners[j] = i
                used.add(i)
        if task.outer.program.disjunctions and self._given.keys() - partners.keys() - task.loose.keys():
            self.faults.append(
                f"{task.outer.letter} has logical constraints, so a line of the map is used only if it "
                "renames a variable."
            )
        return PartsSearch(task, partners)

    def _cover_by_parts(self, level: RoundLimits) -> None:
        found = self._parts.advance(level)
        if isinstance(found, dict):
            parts, cases = len(self._parts.proved), sum(done.leaves for done in self._parts.proved)
            method = f"{cases:,} {'case' if cases == 1 else 'cases'}"
            self.answer = Inside(
                found,
                f"{method}, for {parts:,} {'part' if parts == 1 else 'parts'} of {self.task.outer.letter}",
            )
        elif found is not None:
            self._refute(found)

    def _fitted(self, leaf: ProvedLeaf, hint: Hint) -> Inside:
        ways = []
        found = len(leaf.images) > len(hint)
        given = bool(self._given) and self._given.items() <= hint.items()
        if given:
            ways.append("the given map")
        if len(hint) > (len(self._given) if given else 0):
            ways.append("the map of equal names")
        if found:
            ways.append("a map that was found")
        if leaf.eliminated:
            ways.append(f"eliminating {leaf.eliminated:,} of {self.task.outer.letter}'s own variables")
        method = " and ".join(ways) or f"a proof of each row of {self.task.outer.letter}"
        return Inside({"tree": [{"leaf": leaf.evidence}]}, method, leaf.images, found)

    def _fault(self, violated: ViolatedForm) -> str:
        inner, outer = self.task.inner, self.task.outer
        nonzeros = [
            f"{name} = {short_text(value)}" for name, value in zip(inner.names, violated.point) if value
        ]
        where = ", ".join(nonzeros[:8]) + (
            f" and {len(nonzeros) - 8:,} more nonzeros" if nonzeros[8:] else ""
        )
        amount = short_text(-value_at(violated.form, violated.point))
        return (
            f"The given map breaks {violated.what} of {outer.letter}, by {amount}, "
            f"at the point of {inner.letter} with {where or 'all variables 0'}."
        )


def settle(searches: Sequence[InclusionSearch], stop_at_failure: bool) -> str | None:
    """Run the searches in turns, so that a hard one cannot keep the other from its answer.

    Returns why they stopped, if that was before the question was settled.
    """
    turns: list[Callable[[InclusionSearch], None]] = [InclusionSearch.begin]
    for level in LEVELS:
        turns += partial(InclusionSearch.sample, level=level), partial(InclusionSearch.advance, level=level)
    try:
        for turn in turns:
            for search in searches:
                if search.answer is None:
                    turn(search)
                if stop_at_failure and isinstance(search.answer, Outside):
                    return None
            if all(search.answer is not None for search in searches):
                return None
        cause = "every method passed its limit on work"
    except UndecidedError as error:
        cause = error.message
    tasks = [search.task for search in searches if search.answer is None]
    left = " and whether ".join(f"{task.inner.letter} lies inside {task.outer.letter}" for task in tasks)
    advice = Phrase("A substitution, given with {--map}, may settle it")
    return cause + f", so it is open whether {left}. " + advice
