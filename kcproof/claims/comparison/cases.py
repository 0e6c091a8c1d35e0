"""Proving an inclusion whose inner side may have disjunctions, with few case distinctions.

The inner relaxation is covered by pieces of the outer side, as if it were all solutions. Where that fails,
it has a point that the outer side lacks. If that point is a solution, it is a counterexample. If not, the
relaxation is split by a mark or a disjunction that the point breaks: the one nearest to the kept variables.
"""

from collections.abc import Generator
from dataclasses import replace
from functools import cached_property
from typing import TypeAlias

from kcproof.claims.comparison.leaves import ConeCache, LeafMapSearch, ProvedLeaf
from kcproof.claims.comparison.maps import MapSearch
from kcproof.claims.comparison.pieces import PieceSearch
from kcproof.claims.comparison.regions import BranchRegion, constant
from kcproof.claims.comparison.task import LEVELS, RoundLimits, Task
from kcproof.engines.branching import steps
from kcproof.engines.branching.steps import Step, Tree
from kcproof.engines.oracle import Counterexample, Oracle, Proof
from kcproof.model.linear import Point, alternative_at, fixed
from kcproof.model.numbers import ONE, floor

SHALLOW = 3  # splits, after which a branch is also tried with an exact search for each row

Turns: TypeAlias = Generator[bool, RoundLimits, Tree | Point]
"""A search that pauses after each node, and says whether it is stuck at the level last sent to it."""


class CaseSearch:
    """Searches for a tree of cases that proves an inclusion of integer points. It counts its `leaves`."""

    def __init__(self, task: Task) -> None:
        self._task, self._cones = task, ConeCache(task)
        self.leaves = 0

    def search(self) -> Turns:
        """The tree, or a solution that the outer side lacks."""
        root, tree = self._task.root, Tree()
        relaxed = tuple(replace(v, integer=False) if v.integer else v for v in root.variables)
        waiting = [(replace(root, variables=relaxed, disjunctions=()), 0)]
        while waiting:
            region, depth = waiting.pop()
            level = yield False
            if depth == SHALLOW and (by_map := self._by_map(level)):
                return by_map
            found = self._by_one_piece(region) if depth == SHALLOW else None
            pieces = PieceSearch(self._cones, region)
            while (found := found or pieces.advance(level)) is None:
                if by_map := self._by_map(level):
                    return by_map
                level = yield True
            if isinstance(found, list):
                tree += found
                self.leaves += sum("leaf" in step for step in found)
            elif (split := self._split(region, found)) is None:
                return found
            elif depth.bit_count() == 1 and (solution := self._solution_over(found)):
                return solution
            else:
                tree.append(split[0])
                waiting += ((branch, depth + 1) for branch in reversed(split[1]))
        return tree

    @cached_property
    def _mapping(self) -> list[LeafMapSearch]:
        """A list with the search for one map that serves everywhere; it is emptied when that fails."""
        task = self._task
        if task.outer.program.disjunctions:
            return []
        return [LeafMapSearch(self._cones, task.root, {}, True, MapSearch(task))]

    def _by_map(self, level: RoundLimits) -> Tree | Point | None:
        found = self._mapping[0].advance(level) if self._mapping else None
        if isinstance(found, ProvedLeaf):
            self.leaves = 1
            return [{"leaf": found.evidence}]
        if found is not None:
            self._mapping.clear()
            if isinstance(self._task.lift(found.point), Proof):
                return found.point
        return None

    def _by_one_piece(self, relaxed: BranchRegion) -> Tree | Point | None:
        """Take the piece that holds one solution of the branch, and try it for the whole branch."""
        task, root = self._task, self._task.root
        variables = (replace(v, integer=own.integer) for v, own in zip(relaxed.variables, root.variables))
        region = replace(relaxed, variables=tuple(variables), disjunctions=root.disjunctions)
        answer = region.oracle.any()
        if isinstance(answer, Proof):
            return answer.tree
        if isinstance(lift := task.lift(answer.point), Proof):
            return answer.point
        piece = self._cones.at(lift)
        found = LeafMapSearch(piece, region, {j: constant(lift[j]) for j in task.whole}, True).advance(
            LEVELS[0]
        )
        if isinstance(found, ProvedLeaf):
            return [piece.step(found)]
        return found.point if found and isinstance(task.lift(found.point), Proof) else None

    def _solution_over(self, point: Point) -> Point | None:
        """A solution with the same kept variables, if HiGHS finds one. That saves a long dive."""
        task = self._task
        over = fixed(task.inner.program, {j: point[j] for j in task.inner.kept})
        answer = Oracle(over, task.deadline).guess({}, None)
        return answer.point if isinstance(answer, Counterexample) else None

    def _split(self, region: BranchRegion, point: Point) -> tuple[Step, list[BranchRegion]] | None:
        """A branching that excludes the point from every branch; None if the point is a solution."""
        disjunctions = self._task.root.disjunctions
        for is_disjunction, k in self._choices:
            if is_disjunction and alternative_at(disjunctions[k], point) is None:
                return steps.cases(k), [region.taking(rows) for rows in disjunctions[k].alternatives]
            if not is_disjunction and point[k].q != 1:
                at = floor(point[k])
                return steps.split({k: 1}, at), region.halves({k: ONE}, at)
        return None

    @cached_property
    def _choices(self) -> list[tuple[bool, int]]:
        """The inner disjunctions and integer variables, from the nearest to the kept variables.

        A kept variable has the nearness 1. Any other takes most of the mean nearness in its best row.
        """
        root = self._task.root
        logic = [{j for row in it.rows for j in row.coefficients} for it in root.disjunctions]
        groups = [
            group for group in (*(row.coefficients.keys() for row in root.constraints), *logic) if group
        ]
        near = [0.0] * len(root.variables)
        for j in self._task.inner.kept:
            near[j] = 1.0
        for _ in range(3):
            for group, mean in [(group, sum(near[j] for j in group) / len(group)) for group in groups]:
                for j in group:
                    near[j] = max(near[j], 0.7 * mean)
        scores = {(False, j): near[j] for j, variable in enumerate(root.variables) if variable.integer}
        scores |= {(True, d): sum(near[j] for j in own) / (len(own) or 1) for d, own in enumerate(logic)}
        return sorted(scores, key=lambda choice: -scores[choice])
