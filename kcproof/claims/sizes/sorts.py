"""Which indices range over the same things, and what must be known of those things.

A sort is a class of indices that are compared with each other or used in the same subscript. Lowering takes
notes on the sorts as it goes, and starts again until it learns nothing new.
"""

import json
from dataclasses import dataclass
from typing import Literal, TypeAlias

from kcproof.claims.sizes.expressions import key_of
from kcproof.formats.mathprog.syntax import Tree

Trait: TypeAlias = Literal["set", "column", "constant", "element", "start", "end", "ordered", "anchored"]


@dataclass(frozen=True)
class Sort:
    """What is known of one sort, a class of indices that range over the same things."""

    sets: list[Tree]
    """The declared sets whose members belong to it."""
    columns: list[Tree]
    """Sets that hold its members if nothing else does, such as the first places of a set of pairs."""
    constants: list[Tree]
    """The numbers and strings that the model mentions, with the numbers of a range in order."""
    elements: list[Tree]
    """Other expressions without an index that denote a member, such as a depot r."""
    lowest: int | None
    """The number at which its ranges start."""
    ends: list[tuple[Tree, int]]
    """Where its ranges end: at an expression without an index, plus a number."""
    ordered: bool
    """Whether the order of its members matters."""
    anchored: bool
    """Whether the ends of its ranges are named points.

    If not, `1..n` is a set like any other, and n counts it.
    """

    @property
    def is_range(self) -> bool:
        return self.lowest is not None and bool(self.ends)

    @property
    def is_one_set(self) -> bool:
        """Whether it is exactly one declared set, so that each point is a member of that set."""
        return len(self.sets) == 1 and not self.constants and not self.ends

    @property
    def is_listed(self) -> bool:
        """Whether it has no members but the named ones."""
        return not (self.sets or self.ends or self.columns)

    @property
    def overhang(self) -> int:
        """How far a range may pass the last named point, as `0..n+1` passes n."""
        return max([0, *(shift for _, shift in self.ends)])


class Sorts:
    """The notes on all sorts. A sort has several keys, of which `find` gives the main one."""

    def __init__(self) -> None:
        self.revision = 0
        self.settled = False
        """Once there are points, the sorts stay as they are, and further notes are ignored."""
        self._parent: dict[str, str] = {}
        self._notes: dict[str, dict[tuple[Trait, str], None]] = {}
        self._described: dict[tuple[str, int], Sort] = {}

    def find(self, key: str) -> str:
        while key in self._parent:
            key = self._parent[key]
        return key

    def join(self, one: str, other: str) -> None:
        """Note that two keys name one sort."""
        one, other = self.find(one), self.find(other)
        if one != other:
            self._parent[other] = one
            self._notes.setdefault(one, {}).update(self._notes.pop(other, {}))
            self.revision += 1

    def note(self, key: str, trait: Trait, what: Tree = None) -> None:
        notes = self._notes.setdefault(self.find(key), {})
        if not self.settled and (trait, key_of(what)) not in notes:
            notes[trait, key_of(what)] = None
            self.revision += 1

    def __getitem__(self, key: str) -> Sort:
        found = self.find(key), self.revision
        if found not in self._described:
            self._described[found] = _described(list(self._notes.get(found[0], ())))
        return self._described[found]


def _described(notes: list[tuple[Trait, str]]) -> Sort:
    def noted(trait: Trait) -> list[Tree]:
        return [json.loads(what) for kind, what in notes if kind == trait]

    constants, elements, lowest = noted("constant"), noted("element"), None
    ends = [(base, shift) for base, shift in noted("end")]
    anchored = bool(noted("anchored")) or len(ends) > 1 or any(base in elements for base, _ in ends)
    if ends and noted("start"):
        numbers = [int(each) for each in constants if isinstance(each, str)]
        lowest = min(noted("start") + numbers)
        last = (
            max(lowest, min(1, max(noted("start") + numbers)))
            if anchored
            else max(numbers, default=lowest - 1)
        )
        constants = [str(number) for number in range(lowest, last + 1)]
    if anchored:
        for base, _ in ends:
            elements += [] if base in elements else [base]
    return Sort(
        noted("set"),
        noted("column"),
        constants,
        elements,
        lowest,
        ends,
        anchored or bool(noted("ordered")),
        anchored,
    )
