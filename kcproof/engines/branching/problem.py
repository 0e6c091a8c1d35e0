"""The inputs and results of branch and bound. All of them can be sent to another process."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from flint import fmpq

from kcproof.engines.branching.cases import AlternativeBranch, Limit
from kcproof.engines.branching.lattice import Lattice
from kcproof.engines.branching.sketch import Scale
from kcproof.engines.branching.steps import Step
from kcproof.model.errors import UndecidedError
from kcproof.model.linear import LinearProgram, Point, Sparse
from kcproof.model.numbers import ONE


@dataclass(frozen=True, slots=True)
class FixingBranch:
    """A branch that fixes several variables at their bounds. The checker sees one row, about their sum."""

    limits: list[Limit]


Branch: TypeAlias = tuple[int, int, int] | AlternativeBranch | FixingBranch
"""(j, sign, least) stands for sign·x_j ≥ least."""

Path: TypeAlias = tuple[Branch, ...]
"""The branches to a node."""


@dataclass(frozen=True)
class Goal:
    """What a search must do: prove or refute cost·x ≥ `least`, or find the minimum if `least` is None.

    At integer points, cost·x is a multiple of `step`, unless that is None.
    """

    cost: Sparse
    step: fmpq | None
    least: fmpq | None

    @staticmethod
    def of(program: LinearProgram, cost: Sparse, least: fmpq | None) -> "Goal":
        cost = {j: fmpq(value) for j, value in sorted(cost.items()) if value}
        if not cost or not all(program.variables[j].integer for j in cost):
            return Goal(cost, None, least)
        step = fmpq(0)
        for value in cost.values():
            step = step.gcd(value)
        return Goal(cost, step, least)

    def rounded(self, bound: fmpq) -> fmpq:
        """`bound` rounded up to a multiple of `step`, which is valid at integer points."""
        return bound if self.step is None else (bound / self.step).ceil() * self.step

    def target(self, value: fmpq | None) -> fmpq | None:
        """The bound that closes a node, given the `value` of the best point known; None if none does."""
        needed = value if self.least is None else self.least
        if needed is None or self.step is None:
            return needed
        return self.rounded(needed) - self.step * fmpq(9999, 10000)

    def is_refuted(self, value: fmpq | None) -> bool:
        return value is not None and self.least is not None and value < self.least


@dataclass(frozen=True)
class Problem:
    """The `program` to branch on, and its `goal`. Its row k is row `positions[k]` of the checker's `count`
    rows.

    With a `scale`, the leaves bound a multiple of the cost. With `floats`, HiGHS suggests the leaves. With a
    `lattice`, the last variables and rows are its forms. At integer points the other rows imply the `cuts`.
    """

    program: LinearProgram
    goal: Goal
    positions: Sequence[int]
    count: int
    scale: Scale | None = None
    floats: bool = False
    lattice: Lattice | None = None
    cuts: range = range(0)

    @property
    def factor(self) -> fmpq:
        return ONE if self.scale is None else self.scale.factor


@dataclass(frozen=True)
class Incumbent:
    """An integer point, and its cost."""

    point: Point
    value: fmpq


@dataclass(frozen=True)
class OpenNode:
    """A node that is left for later. Meanwhile `leaf` proves its `bound`."""

    path: Path
    bound: fmpq
    leaf: Step


@dataclass(frozen=True)
class SearchResult:
    """The result of a search that visited `nodes` nodes. If it was interrupted, `stopped` says why.

    `tree` can be read only once. It proves cost·x ≥ `bound`, or, if `bound` is None, that there is no integer
    point. `ray` is an integer direction along which the cost falls without end.
    """

    best: Incumbent | None = None
    bound: fmpq | None = None
    tree: Iterable[Step] | None = None
    ray: Point | None = None
    nodes: int = 0
    stopped: UndecidedError | KeyboardInterrupt | None = None


Subtree: TypeAlias = list[Step | OpenNode]
