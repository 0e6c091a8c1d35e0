"""The proof of one inequality: an identity in each world, after as few splits as will do."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from kcproof.claims.sizes.candidates import SplitCandidates
from kcproof.claims.sizes.columns import STAGES
from kcproof.claims.sizes.facts import Fact
from kcproof.claims.sizes.identities import Identity, NoIdentity, ProductCounter, find_identity
from kcproof.claims.sizes.shortening import SummedProduct, shortened
from kcproof.claims.sizes.splits import Split, SplitBranch
from kcproof.claims.sizes.worlds import World


class SearchLevel(NamedTuple):
    """How much effort one round of the search for a proof may spend."""

    stages: int
    """How many stages are tried on a case as it stands."""
    after_split: int
    """How many are tried on the cases of a split, to see whether it helps."""
    deep: bool
    """Whether a split is followed up that settles only one of its cases."""
    columns: int
    """How many more products may be tried."""


LEVELS = (
    SearchLevel(3, 0, False, 100_000),
    SearchLevel(3, 3, False, 10_000),
    SearchLevel(3, 3, True, 5_000),
    SearchLevel(5, 3, True, 8_000),
    SearchLevel(5, 5, False, 15_000),
    SearchLevel(5, 5, True, 30_000),
    SearchLevel(6, 5, True, 50_000),
    SearchLevel(8, 6, True, 100_000),
)
MAX_DEPTH = 5
MAX_HINTS = 30
MAX_BLIND = 3


@dataclass(frozen=True, eq=False)
class Case:
    """A case of a proof: the worlds that meet the conditions of its branches, and the facts it may cite."""

    worlds: Sequence[World]
    facts: Sequence[Fact]
    path: tuple[tuple[Split, SplitBranch], ...] = ()
    outcomes: dict[tuple[World, int], Identity | NoIdentity] = field(default_factory=dict)
    """By world and stage."""
    children: dict[SplitBranch, tuple["Case", dict[World, list[World]]]] = field(default_factory=dict)

    def child(self, split: Split, branch: SplitBranch) -> tuple["Case", dict[World, list[World]]]:
        """The case within a branch, and the worlds that each world becomes in it."""
        if branch not in self.children:
            within = {world: list(_worlds_within(world, branch)) for world in self.worlds}
            worlds = in_order([each for found in within.values() for each in found])
            self.children[branch] = (
                Case(worlds, [*self.facts, *branch.facts], (*self.path, (split, branch))),
                within,
            )
        return self.children[branch]

    def gains_from(self, split: Split, world: World) -> bool:
        """Whether both cases of a split can occur in a world, or the only one names a new element."""
        first, second = (self.child(split, branch)[1][world] for branch in split.branches)
        return bool(second and (first or split.branches[1].names))


def in_order(worlds: Sequence[World]) -> list[World]:
    """The worlds, the most general first. Their identities often serve in the others too."""
    return sorted(worlds, key=lambda world: -len(world.points))


def _worlds_within(world: World, branch: SplitBranch) -> Iterator[World]:
    worlds = [world]
    for name in branch.names:
        worlds = [named for each in worlds for named in each.naming(name)]
    for each in worlds:
        if narrowed := each if branch.assumed is None else each.assuming(branch.assumed):
            yield narrowed


@dataclass(frozen=True)
class ProvedCase:
    """A case, with an identity for each of its worlds."""

    case: Case
    identities: list[Identity]

    @property
    def proves_equation(self) -> bool:
        """Whether the goal's slack is shown to be 0, and not only to be at least 0."""
        return all(identity.proves_equation for identity in self.identities)


class _LevelSpentError(Exception):
    """Raised if a level of effort has tried as many products as it may."""


class SplitSearch:
    """The search for one inequality. It remembers what it has tried, so it can go on at a higher level."""

    def __init__(self, root: Case, candidates: SplitCandidates, effort: ProductCounter) -> None:
        self.root, self.candidates, self.effort = root, candidates, effort
        self._hints: list[SummedProduct] = []
        self._limit = 0

    def prove(self, level: int) -> list[ProvedCase] | None:
        """Cases that cover the goal, each with its identities; None if this level of effort finds none."""
        self._limit = self.effort.columns + LEVELS[level].columns
        try:
            return self._prove(self.root, level)
        except _LevelSpentError:
            return None

    def _prove(self, case: Case, top: int) -> list[ProvedCase] | None:
        for level in LEVELS[: top + 1]:
            hard = next((w for w in case.worlds if not self._identity(case, w, level.stages)), None)
            if hard is None:
                identities = (self._identity(case, world, level.stages) for world in case.worlds)
                return [ProvedCase(case, list(filter(None, identities)))]
            if not level.after_split or len(case.path) == MAX_DEPTH:
                continue
            for split in self._promising(case, hard, level.after_split, level.deep and level is LEVELS[top]):
                closed: list[ProvedCase] = []
                for branch in split.branches:
                    if (proof := self._prove(case.child(split, branch)[0], top)) is None:
                        break
                    closed += proof
                else:
                    return closed
        return None

    def _promising(self, case: Case, world: World, stages: int, deep: bool) -> Iterator[Split]:
        """A split that settles a world; or else, if `deep`, the first that settles one of its cases."""
        failure = case.outcomes[world, LEVELS[0].stages - 1]
        assert isinstance(failure, NoIdentity)
        used = [split for split, _ in case.path]
        splits = [
            split
            for split in dict.fromkeys(self.candidates.at(world, failure.monomials))
            if split not in used and case.gains_from(split, world)
        ]
        settled: dict[Split, int] = {}
        for tried in range(1, stages + 1):
            for split in sorted(splits, key=lambda each: -settled.get(each, 0)):
                settled[split] = self._cases_settled(case, world, split, tried)
                if settled[split] == len(split.branches):
                    yield split
                    return
        if deep and any(settled.values()):
            yield next(filter(settled.get, splits))
        elif deep and not case.path:  # two splits together may do what neither does alone
            yield from [split for split in splits if not split.definition][:MAX_BLIND]

    def _cases_settled(self, case: Case, world: World, split: Split, stages: int) -> int:
        """How many cases of a split have identities in a world; 0 if the split only excludes the obvious."""
        count = 0
        for branch in split.branches:
            child, within = case.child(split, branch)
            if all(self._identity(child, each, stages) for each in within[world]):
                found = (self._identity(child, each, stages) for each in within[world])
                if not (
                    count or split.is_worth_excluding or any(each and each.uses_denial for each in found)
                ):
                    return 0
                count += 1
        return count

    def _identity(self, case: Case, world: World, stages: int) -> Identity | None:
        for k, stage in enumerate(STAGES[:stages]):
            if (world, k) not in case.outcomes:
                if self.effort.columns > self._limit:
                    raise _LevelSpentError
                found = case.outcomes[world, k] = find_identity(
                    world, case.facts, stage, self._hints, self.effort
                )
                if isinstance(found, Identity) and len(case.worlds) > 1 and found.is_new:
                    self._hints = shortened([(world, found.terms)]) + self._hints[:MAX_HINTS]
            if isinstance(outcome := case.outcomes[world, k], Identity):
                return outcome
        return None
