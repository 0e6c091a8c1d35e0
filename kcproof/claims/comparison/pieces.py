"""Proving an inclusion of integer points, by covering the inner side with pieces of the outer side.

A *piece* is the outer side with its integer variables fixed, and with one alternative of each disjunction.
The inner side is split first on what decides the kept variables. Unless one piece then holds all the integer
points of a branch, it is split until its own integer variables are constant. What is left is convex. If no
one piece holds it, it is cut along the sides of pieces.

An unbounded integer variable can never be made constant, so it is left free. It is split only to separate a
fractional point, and such branches wait their turn, so that no endless one hides the others.
"""

from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain

from flint import fmpq

from kcproof.claims.comparison.forms import deciding_forms
from kcproof.claims.comparison.leaves import ConeCache, LeafMapSearch, ProvedLeaf
from kcproof.claims.comparison.lifts import by_vertices
from kcproof.claims.comparison.regions import (
    CONSTANT,
    Affine,
    BranchRegion,
    as_image,
    combined,
    constant,
    value_at,
)
from kcproof.claims.comparison.task import LEVELS, RoundLimits, ViolatedForm
from kcproof.engines.branching import steps
from kcproof.engines.branching.steps import Tree
from kcproof.engines.oracle import Counterexample, Proof
from kcproof.model.linear import Point, Sparse, dot
from kcproof.model.numbers import ONE, ZERO, ceil, coprime_scale, floor

ENDLESS_NODES = 3_000  # the most that a level spends on unbounded integer variables
PIECES_TRIED = 4  # for all the integer points of a branch
MISSES = 2  # `_try_one_piece` is given up once it has failed so many times more often than it has succeeded


@dataclass
class _Subtree:
    """The `steps` that close a branch; or the one that divides it, and its `children`."""

    steps: Tree = field(default_factory=list)
    children: list["_Subtree"] = field(default_factory=list)

    def in_order(self) -> Tree:
        tree: Tree = []
        waiting = [self]
        while waiting:
            subtree = waiting.pop()
            tree += subtree.steps
            waiting += reversed(subtree.children)
        return tree


@dataclass(frozen=True)
class _Branch:
    """An open branch. Each form in `beyond` is ≤ 0 on its `region`, and ≥ 0 on a piece used higher up.

    A branch with a `lift` stays with the piece of that outer point. It is `scattered` if no one piece was
    found for the integer points of a branch above it.
    """

    region: BranchRegion
    beyond: tuple[Affine, ...] = ()
    lift: Point | None = None
    scattered: bool = False
    proof: _Subtree = field(default_factory=_Subtree)


class _PastLevel(Exception):
    """Raised if a convex branch needs more work than this level allows."""


class PieceSearch:
    """A resumable depth-first search that covers an inner region, which has no disjunctions, by pieces."""

    def __init__(self, cones: ConeCache, root: BranchRegion) -> None:
        self._task, self._cones, self._root = cones.task, cones, root
        self._integers = [j for j, variable in enumerate(root.variables) if variable.integer]
        self._kept_integers = sorted(set(self._integers) & set(self._task.inner.kept))
        self._open = deque([_Branch(root)])
        self._proof = self._open[0].proof
        self._misses = 0
        self.leaves = 0

    def advance(self, level: RoundLimits) -> Tree | Point | None:
        """The whole tree, or an integer point that the outer side lacks; None if it takes more work."""
        if level.nodes > ENDLESS_NODES and self._endless:
            return None
        for _ in range(level.nodes):
            self._task.report(self.leaves, self.leaves + len(self._open))
            branch = self._open.pop()
            try:
                point = self._visit(branch, level)
            except _PastLevel:
                self._open.append(branch)
                return None
            if point is not None:
                return point
            if not self._open:
                return self._proof.in_order()
        return None

    @cached_property
    def _endless(self) -> bool:
        """Whether an integer variable is unbounded, so that the splitting may never end."""
        return not all(self._root.is_bounded(j) for j in self._integers)

    @cached_property
    def _forms(self) -> list[Sparse]:
        return list(deciding_forms(self._root, self._task.inner.kept))

    def _bounded(self, region: BranchRegion, candidates: Sequence[int]) -> Sequence[int]:
        return [j for j in candidates if region.is_bounded(j)] if self._endless else candidates

    def _divide(self, branch: _Branch, step: dict[str, object], *children: _Branch, later: bool) -> None:
        """Open the children, to be visited next or, if `later`, after all that are open."""
        branch.proof.steps.append(step)
        branch.proof.children += (child.proof for child in children)
        if later:
            self._open.extendleft(children)
        else:
            self._open.extend(reversed(children))

    def _visit(self, branch: _Branch, level: RoundLimits) -> Point | None:
        """Close the branch or split it; or else return a counterexample."""
        region = branch.region
        answer = region.ask({}, None, integer=True)
        if isinstance(answer, Proof):
            branch.proof.steps += answer.tree
            return None
        point = answer.point
        if branch.beyond or branch.lift:
            return self._cover(branch, [point], level)
        if choice := _varying(region, point, self._bounded(region, self._kept_integers)):
            self._split(branch, *choice)
            return None
        lift = self._task.lift(point)
        if isinstance(lift, Proof):
            return point
        found = self._fit(region, lift, LEVELS[0])
        if isinstance(found, ProvedLeaf):
            self._close(branch, lift, found)
            return None
        if choice := _varying_form(region, point, self._forms):
            self._split(branch, *choice)
            return None
        choice = _varying(region, point, self._bounded(region, self._integers))
        if choice is None:
            return self._cover(branch, [point, found.point] if found else [point], level)
        if found and not branch.scattered and self._misses < MISSES:
            missing = self._try_one_piece(branch, lift)
            if missing is not None or branch.proof.steps:
                return missing
        self._split(replace(branch, scattered=True), *choice)
        return None

    def _split(self, branch: _Branch, form: Sparse, at: int) -> None:
        halves = (_Branch(half, scattered=branch.scattered) for half in branch.region.halves(form, at))
        self._divide(branch, steps.split(form, at), *halves, later=False)

    def _try_one_piece(self, branch: _Branch, lift: Point) -> Point | None:
        """Close the branch if one piece holds all its integer points. Return one that the outer side lacks.

        When a piece fails, the next one is that of the point that lies farthest outside it.
        """
        region = branch.region
        for _ in range(PIECES_TRIED):
            found = self._fit(region, lift, LEVELS[0], integer=True)
            if isinstance(found, ProvedLeaf):
                self._close(branch, lift, found)
                self._misses -= 1
                return None
            if found is None:
                break
            image = as_image(found.form)
            farthest = region.oracle.guess(image.coefficients, -image.constant, best=True)
            point = farthest.point if isinstance(farthest, Counterexample) else found.point
            if isinstance(found_lift := self._task.lift(point), Proof):
                return point
            lift = found_lift
        self._misses += 1
        return None

    def _fit(
        self, region: BranchRegion, lift: Point, level: RoundLimits, *, integer: bool = False
    ) -> ProvedLeaf | ViolatedForm | None:
        """Try the lift's own values, and then its piece, for the region's `integer` points or for all.

        A violated form is an inequality of that piece.
        """
        task = self._task
        values = {j: constant(lift[j]) for j in task.unknown}
        found = LeafMapSearch(self._cones.at(lift), region, values, integer).advance(level)
        if isinstance(found, ProvedLeaf) or task.whole.issuperset(values):
            return found
        integers = {j: value for j, value in values.items() if j in task.whole}
        return LeafMapSearch(self._cones.at(lift), region, integers, integer).advance(level)

    def _close(self, branch: _Branch, lift: Point, leaf: ProvedLeaf) -> None:
        branch.proof.steps.append(self._cones.at(lift).step(leaf))
        self.leaves += 1

    def _cover(self, branch: _Branch, points: list[Point], level: RoundLimits) -> Point | None:
        """Cover a convex branch: one whose bounded integer variables are all constant."""
        task, region = self._task, branch.region
        lift = branch.lift
        if lift is None:  # a point that is in none of the pieces used above, if the region has one
            others = (region.prove(form, integer=False) for form in branch.beyond)
            points = points + [other.point for other in others if isinstance(other, Counterexample)]
            centre = tuple(sum(values, ZERO) / len(points) for values in zip(*points))
            if not region.is_solution(centre):
                centre = self._beyond_all(branch, points[0]) or centre
            found_lift = task.lift(centre)
            if isinstance(found_lift, Proof):
                return self._counterexample(branch, centre)
            points, lift = [centre], found_lift
        found = self._fit(region, lift, LEVELS[0])
        for tried in LEVELS[: LEVELS.index(level) + 1]:
            found = found or by_vertices(
                self._cones.at(lift).task, region, {j: lift[j] for j in task.whole}, tried
            )
            found = found or self._fit(region, lift, tried)
        if found is None:
            raise _PastLevel
        if isinstance(found, ProvedLeaf):
            self._close(branch, lift, found)
            return None
        image = as_image(found.form)
        candidates = found.point, *self._fractional(points[0], found.point)
        outside = [candidate for candidate in candidates if isinstance(task.lift(candidate), Proof)]
        if point := next(filter(region.is_solution, outside), None):
            return point
        if self._endless and image.coefficients and image.coefficients.keys() <= set(self._integers):
            form, at = _rounded(image.coefficients, -image.constant)
            below, above = region.halves(form, at)
            children = _Branch(below, branch.beyond), _Branch(above, branch.beyond, lift)
            self._divide(branch, steps.split(form, at), *children, later=True)
        elif outside and (len(outside) > 1 or outside[0] != found.point):
            return self._counterexample(branch, outside[-1])
        else:
            assert value_at(found.form, found.point) < 0
            below, above = region.halves(image.coefficients, -image.constant, apart=0)
            children = _Branch(below, (*branch.beyond, found.form)), _Branch(above, branch.beyond, lift)
            self._divide(
                branch, steps.plane(image.coefficients, -image.constant), *children, later=self._endless
            )
        return None

    def _beyond_all(self, branch: _Branch, start: Point) -> Point | None:
        """An integer point of the branch that is in none of the pieces used above, if one is easily found."""
        others = (branch.region.prove(form, integer=True) for form in branch.beyond)
        for point in chain([start], (other.point for other in others if isinstance(other, Counterexample))):
            if all(value_at(form, point) < 0 for form in branch.beyond):
                return point
        return None

    def _counterexample(self, branch: _Branch, point: Point) -> Point | None:
        """Return a point that the outer side lacks if it is integer; else split the branch to exclude it."""
        fractional = [j for j in self._integers if point[j].q != 1]
        if not fractional:
            return point
        form, at = {fractional[0]: ONE}, floor(point[fractional[0]])
        children = (replace(branch, region=half, proof=_Subtree()) for half in branch.region.halves(form, at))
        self._divide(branch, steps.split(form, at), *children, later=True)
        return None

    def _fractional(self, start: Point, end: Point) -> list[Point]:
        """Between two points that differ where the outer side wants an integer, a fractional one."""
        for i in self._task.loose.values():
            if start[i] != end[i]:
                share = fmpq(1, 2 * ceil(abs(end[i] - start[i])))
                return [start, tuple(a + share * (b - a) for a, b in zip(start, end))]
        return []


def _varying(region: BranchRegion, point: Point, candidates: Sequence[int]) -> tuple[Sparse, int] | None:
    """One of these integer variables that is not constant on the relaxation, and where to split it."""
    at_bounds: list[tuple[fmpq, Affine]] = []
    inside: list[Sparse] = []
    for j in candidates:
        variable = region.variables[j]
        if point[j] not in (variable.lower, variable.upper):
            inside.append({j: ONE})
        elif variable.lower != variable.upper:
            at_bounds.append((ONE if point[j] == variable.upper else -ONE, {j: ONE, CONSTANT: -point[j]}))
    # One LP tells whether any of the variables at a bound can leave it.
    if isinstance(answer := region.prove(combined(at_bounds), integer=False), Counterexample):
        other = answer.point
        j = min((j for j in candidates if other[j] != point[j]), key=lambda j: other[j] > point[j])
        return {j: ONE}, floor(point[j]) - (other[j] < point[j])
    return _varying_form(region, point, inside)


def _varying_form(region: BranchRegion, point: Point, forms: Iterable[Sparse]) -> tuple[Sparse, int] | None:
    """One of these integer forms that is not constant, with a split next to its value at `point`."""
    for form in forms:
        value = dot(form, point)
        for sign in (ONE, -ONE):
            change = combined([(sign, form), (-sign, constant(value))])
            if isinstance(region.prove(change, integer=False), Counterexample):
                return form, floor(value) - (sign > 0)
    return None


def _rounded(coefficients: Sparse, least: fmpq) -> tuple[Sparse, int]:
    """A whole form and a number such that, at integer points, coefficients·x < least means form·x ≤ that."""
    scale = coprime_scale(coefficients.values())
    return combined([(scale, coefficients)]), ceil(scale * least) - 1
