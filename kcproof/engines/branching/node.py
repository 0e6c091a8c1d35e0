"""The bounds in force at the node that a search visits. A key is variable j, or ~i for row i."""

from kcproof.engines.branching.cases import (
    AlternativeBranch,
    DisjunctiveRelaxation,
    Limit,
    Sides,
    intersection,
    is_crossed,
)
from kcproof.engines.branching.problem import Branch, FixingBranch, Path


class Node:
    """The current node of a search. `path` lists the branches that lead to it from the root.

    `decided` has the disjunctions branched on. `crossed` is true if the last branches contradict a bound.
    """

    def __init__(self, cases: DisjunctiveRelaxation) -> None:
        self._cases = cases
        self.path: Path = ()
        self.decided: set[int] = set()
        self.crossed = False
        self._narrowed: dict[int, Sides] = {}
        self._replaced: list[
            list[tuple[int, Sides | None]]
        ] = []  # in `_narrowed`, by each branch of the path

    def sides(self, key: int) -> Sides:
        """The bounds at this node of a variable, or of a disjunction's row. Other rows are not supported."""
        if key in self._narrowed or key < 0:
            return self._narrowed.get(key, (None, None))
        variable = self._cases.program.variables[key]
        return variable.lower, variable.upper

    def limits(self, branch: Branch) -> list[Limit]:
        """The bounds that a branch imposes."""
        if isinstance(branch, AlternativeBranch):
            return self._cases.limits[branch.disjunction][branch.alternative]
        if isinstance(branch, FixingBranch):
            return branch.limits
        j, sign, least = branch
        return [Limit(j, least, None) if sign > 0 else Limit(j, None, -least)]

    def enter(self, path: Path) -> list[int]:
        """Move to the node at the end of `path`. Returns the keys whose bounds have changed."""
        differing = (k for k, (old, new) in enumerate(zip(self.path, path)) if old is not new)
        shared = next(differing, min(len(self.path), len(path)))
        narrowed, before = self._narrowed, dict[int, Sides | None]()
        for branch in reversed(self.path[shared:]):
            if isinstance(branch, AlternativeBranch):
                self.decided.remove(branch.disjunction)
            for key, sides in reversed(self._replaced.pop()):
                before.setdefault(key, narrowed[key])
                if sides is None:
                    del narrowed[key]
                else:
                    narrowed[key] = sides
        self.path, self.crossed = path, False
        for branch in path[shared:]:
            if isinstance(branch, AlternativeBranch):
                self.decided.add(branch.disjunction)
            self._replaced.append([])
            for key, lower, upper in self.limits(branch):
                self._replaced[-1].append((key, narrowed.get(key)))
                before.setdefault(key, narrowed.get(key))
                narrowed[key] = intersection(self.sides(key), (lower, upper))
                self.crossed |= is_crossed(narrowed[key])
        return [key for key, sides in before.items() if narrowed.get(key) != sides]

    def forced(self) -> AlternativeBranch | None:
        """An alternative that the last split has left as the only one."""
        splits = (branch for branch in reversed(self.path) if isinstance(branch, tuple))
        last = next(splits, None) if self._cases.limits else None
        return None if last is None else self._cases.forced_by(last[0], self.decided, self.sides)
