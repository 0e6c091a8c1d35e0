"""Proving the harder inclusion of an audit, by the methods of `prove equal`.

A target given by inequalities must lie in the projection, and one given by points must contain it. A map or
an elimination can show that without listing the target's vertices or facets.
"""

from dataclasses import dataclass, replace
from functools import cached_property

from kcproof.claims.comparison.search import InclusionSearch, Inside
from kcproof.claims.comparison.separation import Outside
from kcproof.claims.comparison.sides import ComparedModel
from kcproof.claims.comparison.task import LEVELS, Task
from kcproof.claims.hulls.listing import Listed
from kcproof.claims.shared.inputs import Pair
from kcproof.claims.shared.runner import Runner
from kcproof.model.linear import Generators, on_free_variables


@dataclass
class ConverseSearch:
    """A resumable search for that inclusion. The `pair` has only the description that the user gave."""

    runner: Runner
    pair: Pair
    _levels_tried: int = 0

    @cached_property
    def _search(self) -> InclusionSearch:
        runner, projection = self.runner, self.runner.projection
        given = self.pair.outer or self.pair.inner
        assert given is not None
        formulation = ComparedModel("the formulation", projection.program, projection.kept)
        target = ComparedModel("the target", given, tuple(range(len(projection.kept))), projection.names)
        inner, outer = (target, formulation) if self.pair.outer else (formulation, target)
        search = InclusionSearch(Task(inner, outer, False, runner.deadline, runner.progress), {})
        search.begin()
        return search

    def advance(self, levels: int = len(LEVELS)) -> Inside | Listed | None:
        """A proof; or a list with the one point or row on which the audit will fail.

        None if the first `levels` levels of work give neither.
        """
        search = self._search
        while search.answer is None and self._levels_tried < levels:
            level = LEVELS[self._levels_tried]
            self._levels_tried += 1
            search.sample(level)
            if search.answer is None:
                search.fit(level)
        return self._refuting(search.answer) if isinstance(search.answer, Outside) else search.answer

    def _refuting(self, outside: Outside) -> Listed:
        names = self.runner.projection.names
        if self.pair.outer is not None:
            return Listed(Generators(len(names), (outside.solution,)), self.pair.outer)
        assert self.pair.inner is not None
        assert outside.inequality is not None, "relaxations are always told apart by an objective"
        row = replace(outside.inequality, name="facet_1").as_constraint()
        return Listed(self.pair.inner, on_free_variables(names, [row]))
