"""The derivations of a VIPR file as one tree of splits and cuts. The checker decides whether it is right.

An `uns` is a split, a `lin` is a leaf, and a `rnd` is a split with an empty side. A derived row that later
steps use becomes a cut, at the highest node where its assumptions hold. The bounds of variables need no
multipliers in our leaves, so a `weak` step needs no completing.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import TypeAlias

from flint import fmpq

from kcproof.engines.branching import steps
from kcproof.engines.branching.steps import Step, Tree
from kcproof.formats.programs.vipr_reader import ViprRow
from kcproof.formats.text import quote
from kcproof.model.deadline import Deadline
from kcproof.model.errors import RejectedError
from kcproof.model.linear import LinearProgram, Sparse
from kcproof.model.numbers import ONE, ZERO, ceil, floor

Place: TypeAlias = tuple[int, fmpq] | None
"""A constraint of the region, and the factor that makes it a row of the file. None stands for a bound."""

Work: TypeAlias = Iterator["Work"]
"""A generator that yields the parts of its work, each to be finished before it goes on. So a deep tree
needs no deep recursion."""


def scaled(vector: Sparse, factor: fmpq | int) -> Sparse:
    return {j: factor * value for j, value in vector.items()}


def directions(row: ViprRow) -> tuple[int, ...]:
    """1 if the row bounds its vector from below, and −1 if from above."""
    return (row.sense,) if row.sense else (1, -1)


@dataclass
class ViprTranslation:
    """Builds the `tree`. `sources` names, for each step, the row of the file that it comes from.

    `places` has each row that holds in the current region, by its position and direction.
    """

    program: LinearProgram
    rows: Sequence[ViprRow]
    places: dict[tuple[int, int], Place]
    deadline: Deadline
    tree: Tree = field(default_factory=list)
    sources: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._count = len(self.program.constraints)
        self._limits = {(j, 1): v.lower for j, v in enumerate(self.program.variables)}
        self._limits |= {(j, -1): v.upper and -v.upper for j, v in enumerate(self.program.variables)}
        self._assumptions: list[frozenset[int]] = []
        for k, row in enumerate(self.rows):
            self._assumptions.append(self._assumptions_of(k, row))

    def _assumptions_of(self, k: int, row: ViprRow) -> frozenset[int]:
        if row.reason in ("asm", "sol"):
            return frozenset([k])
        if row.reason == "uns":
            first, first_assumes, second, second_assumes = row.uses
            return self._assumptions[first] - {first_assumes} | self._assumptions[second] - {second_assumes}
        return frozenset().union(*(self._assumptions[used] for used in row.uses))

    def run(self, work: Work) -> None:
        stack = [work]
        while stack:
            self.deadline.check("translating the proof")
            if (part := next(stack[-1], None)) is None:
                stack.pop()
            else:
                stack.append(part)

    def add(self, step: Step, source: str) -> None:
        self.tree.append(step)
        self.sources.append(source)

    def _holds(self, k: int) -> bool:
        return (k, directions(self.rows[k])[0]) in self.places

    def assuming(
        self, vector: Sparse, least: fmpq, means: Iterable[tuple[int, int]], work: Work, factor: fmpq
    ) -> Work:
        """Do the work where vector·x ≥ least is assumed. The tree's step has written that inequality.

        It implies each row and direction in `means`. Those have `factor` times the vector that was written.
        """
        place: Place = None
        limit = None
        if len(vector) == 1:
            ((j, coefficient),) = vector.items()
            key = j, 1 if coefficient > 0 else -1
            before, other, value = self._limits[key], self._limits[j, -key[1]], least / abs(coefficient)
            if other is not None and value + other > 0:
                self.add(steps.empty({}), self.sources[-1])
                return
            limit, self._limits[key] = (key, before), value if before is None else max(before, value)
        else:
            place, self._count = (self._count, factor), self._count + 1
        added = [meant for meant in means if meant not in self.places]
        self.places |= {(k, direction): place and (place[0], place[1] * direction) for k, direction in added}
        yield work
        for meant in added:
            del self.places[meant]
        if limit is None:
            self._count -= 1
        else:
            self._limits[limit[0]] = limit[1]

    def by_last_assumption(self, vector: Sparse, factor: fmpq, source: str) -> Work:
        """A leaf whose goal is `factor` times the inequality that was assumed last."""
        self.add(steps.bound({} if len(vector) == 1 else {self._count - 1: factor}), source)
        yield from ()

    def prove(self, k: int, direction: int, also: Iterable[int] = ()) -> Work:
        """The subtree for one direction of row k: first the cuts that it needs, and those in `also`."""
        lemmas = [(used, each) for used in self._lemmas(k, also) for each in directions(self.rows[used])]
        yield self._after(lemmas, 0, k, direction)

    def _lemmas(self, k: int, also: Iterable[int]) -> list[int]:
        """The rows, in order, that some leaf below uses and whose assumptions all hold here."""
        lemmas = {used for used in also if not self._holds(used) and self._can_prove(used)}
        pending, seen = [k, *lemmas], {k, *lemmas}
        while pending:
            row = self.rows[pending.pop()]
            for used in row.uses[::2] if row.reason == "uns" else row.uses:
                if not self._holds(used):
                    if row.reason != "uns" and used not in lemmas and self._can_prove(used):
                        lemmas.add(used)
                    if used not in seen:
                        seen.add(used)
                        pending.append(used)
        return sorted(lemmas)

    def _can_prove(self, k: int) -> bool:
        return all(map(self._holds, self._assumptions[k]))

    def _after(self, lemmas: Sequence[tuple[int, int]], start: int, k: int, direction: int) -> Work:
        """Prove the lemmas from `start` on as cuts, and then row k."""
        if start == len(lemmas):
            yield self._derive(k, direction)
            return
        used, side = lemmas[start]
        row, rest = self.rows[used], self._after(lemmas, start + 1, k, direction)
        if row.is_absurd:
            yield self.prove(used, side)
        else:
            vector, least = scaled(row.vector, side), side * row.side
            self.add(steps.cut(vector, least), row.name)
            yield self.prove(used, side)
            yield self.assuming(vector, least, [(used, side)], rest, ONE)

    def _derive(self, k: int, direction: int) -> Work:
        row = self.rows[k]
        if row.is_absurd:
            direction = row.sense or (1 if row.side > 0 else -1)
        if row.reason == "uns" and not self._holds(k):
            yield self._split(row, direction)
            return
        multipliers = self._multipliers(row, {k: ONE} if self._holds(k) else row.multipliers, direction)
        vector, least = scaled(row.vector, direction), direction * row.side
        if not self._holds(k) and row.reason not in ("lin", "rnd"):
            raise RejectedError(f"{quote(row.name)} is assumed, and no `uns` step removes that assumption")
        if row.is_absurd or (not self._holds(k) and self._combines_to_absurdity(row, direction)):
            self.add(steps.empty(multipliers), row.name)
        elif row.reason == "lin" or self._holds(k) or not vector:
            self.add(steps.bound(multipliers), row.name)
        else:
            self.add(steps.split(vector, ceil(least) - 1), row.name)
            below = self._contradiction(multipliers, len(vector) == 1, row.name)
            yield self.assuming(scaled(vector, -1), fmpq(1 - ceil(least)), (), below, -ONE)
            yield self.assuming(
                vector, fmpq(ceil(least)), (), self.by_last_assumption(vector, ONE, row.name), ONE
            )

    def _combines_to_absurdity(self, row: ViprRow, direction: int) -> bool:
        """Whether its multipliers give 0 ≥ a positive number, from which the format lets any row follow."""
        terms = [(value, self.rows[used]) for used, value in row.multipliers.items()]
        if direction * sum((value * used.side for value, used in terms), ZERO) <= 0:
            return False
        columns = chain(row.vector, (j for _, used in terms for j in used.vector))
        return not any(
            sum(value * used.vector[j] for value, used in terms if j in used.vector) for j in columns
        )

    def _contradiction(self, multipliers: Sparse, is_bound: bool, source: str) -> Work:
        """A leaf where the multipliers contradict the inequality that was assumed last."""
        self.add(steps.empty({**multipliers, **({} if is_bound else {self._count - 1: -ONE})}), source)
        yield from ()

    def _multipliers(self, row: ViprRow, on_rows: Sparse, direction: int) -> Sparse:
        """Convert multipliers on the file's rows to multipliers on the constraints of the region."""
        multipliers: dict[int, fmpq] = {}
        for used, value in on_rows.items():
            key = used, 1 if direction * value > 0 else -1
            if key not in self.places:
                cause = "with the wrong sign" if self._holds(used) else "where its assumptions do not hold"
                raise RejectedError(f"{quote(row.name)} uses {quote(self.rows[used].name)} {cause}")
            if place := self.places[key]:
                multipliers[place[0]] = multipliers.get(place[0], ZERO) + direction * value * place[1]
        return multipliers

    def _split(self, row: ViprRow, direction: int) -> Work:
        sides = sorted([row.uses[:2], row.uses[2:]], key=lambda pair: self.rows[pair[1]].sense)
        below, above = (self.rows[assumed] for _, assumed in sides)
        at = floor(below.side)
        if (below.sense, above.sense) != (-1, 1) or below.vector != above.vector or above.side > at + 1:
            raise RejectedError(f"the two assumptions of {quote(row.name)} do not cover all integer points")
        self.add(steps.split(below.vector, at), row.name)
        for (child, assumed), side, least in zip(sides, (-1, 1), (-at, at + 1)):
            work = self.prove(child, direction)
            yield self.assuming(scaled(below.vector, side), fmpq(least), [(assumed, side)], work, fmpq(side))
