"""The steps of one proof: a search for each goal in turn, with the earlier ones as lemmas."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from kcproof.claims.sizes.candidates import SplitCandidates
from kcproof.claims.sizes.cases import LEVELS, ProvedCase, SplitSearch
from kcproof.claims.sizes.facts import Fact, Part
from kcproof.claims.sizes.identities import ProductCounter
from kcproof.claims.sizes.lemmas import one_block_at_a_time, signs_of_denominators
from kcproof.claims.sizes.polishing import case_trees, polished
from kcproof.claims.sizes.setting import Setting
from kcproof.claims.sizes.splits import SplitMaker
from kcproof.claims.sizes.writing import Step

LEVELS_BEFORE_GUESSING = 2
LEVELS_FOR_A_GUESS = 5


@dataclass(frozen=True)
class _ProvedStep:
    """A goal or a lemma with its cases. Those of an equation are listed by the side that they show."""

    name: str
    part: Part
    sides: dict[str | None, list[ProvedCase]]


class StepSearch:
    """Proves goals and lemmas one after another, and keeps the steps found so far."""

    def __init__(self, setting: Setting, effort: ProductCounter) -> None:
        self.setting, self.effort = setting, effort
        self._found: list[_ProvedStep] = []
        self._lemmas: list[Fact] = []
        for lemma in signs_of_denominators(list(setting.vocabulary.symbols), setting.lowering):
            self.prove(lemma, levels=1)

    def prove(self, goal: Part, levels: int = len(LEVELS)) -> bool:
        """Add a step for a goal or a lemma, if a proof is found within so many levels of effort."""
        op, a, b = goal.comparison
        sides: dict[str | None, list[ProvedCase]] = {}
        for side in (">=", "<=") if op == "=" else (op,):
            cases = self._inequality(replace(goal, comparison=[side, a, b]), levels)
            if cases is None:
                return False
            if op != "=" or (not sides and all(case.proves_equation for case in cases)):
                sides[None] = cases
                break
            sides[side] = cases
        name = str(len(self._found))
        self._found.append(_ProvedStep(name, goal, sides))
        if not _is_given(sides):
            self._lemmas += self.setting.facts.of_part(replace(goal, reference={"step": name}))
        return True

    def _search(self, goal: Part) -> SplitSearch:
        root = self.setting.root(goal, self._lemmas)
        return SplitSearch(
            root, SplitCandidates(SplitMaker(self.setting.facts, goal), root.facts), self.effort
        )

    def _inequality(self, goal: Part, levels: int) -> list[ProvedCase] | None:
        search = self._search(goal)
        for level in range(levels):
            if level == LEVELS_BEFORE_GUESSING and goal.reference:
                guesses = one_block_at_a_time(goal, search.root, self.effort)
                if any(self.prove(lemma, LEVELS_FOR_A_GUESS) for lemma in guesses):
                    search = self._search(goal)
            if (cases := search.prove(level)) is not None:
                return cases
        return None

    def written(self) -> Iterator[Step]:
        """The steps, each as short as the time allows."""
        for found in self._found:
            trees, is_equation = [], found.part.comparison[0] == "="
            for side, cases in found.sides.items():
                for case in cases:
                    short = polished(case, self.effort, only_equations=is_equation and side is None)
                    trees += [({"side": side} if side else {}) | tree for tree in case_trees(short)]
            splits = dict.fromkeys(s for cases in found.sides.values() for c in cases for s, _ in c.case.path)
            yield from (split.lemma for split in splits if split.lemma)
            yield Step(
                found.name, found.part, trees, [split.definition for split in splits if split.definition]
            )


def _is_given(sides: dict[str | None, list[ProvedCase]]) -> bool:
    """Whether a step merely repeats one fact, so that it adds nothing as a lemma."""
    identities = [identity for cases in sides.values() for case in cases for identity in case.identities]
    is_split = any(case.case.path for cases in sides.values() for case in cases)
    return not is_split and all(
        not each.absurd
        and not each.scale
        and [(column[0], len(column[1])) for column in each.terms] == [((), 1)]
        for each in identities
    )
