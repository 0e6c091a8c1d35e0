"""The open nodes of a large search. In each round, those with the least bounds go to the workers.

At any moment the spool holds a complete proof tree for the least bound of an open node.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flint import fmpq

from kcproof.engines.branching.problem import Incumbent, OpenNode, Path, Problem, Subtree
from kcproof.engines.branching.pseudocosts import Pseudocosts
from kcproof.engines.branching.search import Search
from kcproof.engines.branching.spool import Spool
from kcproof.engines.branching.steps import Step
from kcproof.engines.workers import Workers
from kcproof.model.deadline import Deadline
from kcproof.model.errors import UndecidedError

TASKS = 8  # in a round, for up to as many workers, so that their number does not change the tree
NODES = 400  # in a task
MAX_OPEN = 5_000  # beyond which the deepest nodes go first, and the frontier stops growing
MAX_BYTES = 500_000_000  # of proof; the checker reads it whole, in several times as much memory
_STARTS = 64  # open nodes offered to a task


@dataclass(frozen=True)
class _SubtreeTask:
    problem: Problem
    best: Incumbent | None
    pseudocosts: Pseudocosts
    deadline: Deadline
    starts: Sequence[tuple[int, Path]]
    nodes: int


@dataclass(frozen=True)
class _TaskResult:
    """A task's result: (slot, steps, last leaves) for each node explored, and the pseudocosts `learned`."""

    subtrees: list[tuple[int, list[Step], Subtree]]
    best: Incumbent | None
    learned: Pseudocosts
    nodes: int


def _work(task: _SubtreeTask) -> _TaskResult:
    search = Search(task.problem, task.best, task.pseudocosts.plus(task.pseudocosts, 0), task.deadline)
    subtrees = []
    for slot, path in task.starts:
        if search.nodes >= task.nodes:
            break
        tree, left = search.explore(path, task.nodes)
        if search.refuted:
            break
        subtrees.append((slot, tree, search.postpone(left)))
    return _TaskResult(subtrees, search.best, search.pseudocosts.plus(task.pseudocosts, -1), search.nodes)


class Frontier:
    """A parallel branch and bound: its open nodes, proof so far, `best` point and count of `nodes`."""

    def __init__(self, problem: Problem, root: OpenNode, best: Incumbent | None) -> None:
        self.problem, self.best, self.nodes = problem, best, 0
        self.spool = Spool(root.leaf)
        self._open: dict[int, tuple[fmpq, Path]] = {0: (root.bound, root.path)}
        self._pseudocosts = Pseudocosts.unknown(problem.program)

    @property
    def bound(self) -> fmpq | None:
        """The bound on the cost that the tree proves so far; None if all its leaves are infeasible."""
        target = self.problem.goal.target(None if self.best is None else self.best.value)
        bounds = [bound for bound, _ in self._open.values()]
        return min(bounds if target is None else [target, *bounds], default=None)

    @property
    def finished(self) -> bool:
        return not self._open or (self.best is not None and self.problem.goal.is_refuted(self.best.value))

    def _tasks(self, workers: Workers, deadline: Deadline) -> list[_SubtreeTask]:
        """The tasks of the next round."""
        count = TASKS * -(-workers.count // TASKS)
        count = min(count, 1 + self.nodes // NODES)  # the first rounds are small, to share what they learn
        if len(self._open) > MAX_OPEN:
            order = sorted(self._open, key=lambda slot: -len(self._open[slot][1]))
        else:
            order = sorted(self._open, key=lambda slot: self._open[slot][0])
        starts = [(slot, self._open[slot][1]) for slot in order[: count * _STARTS]]
        return [
            _SubtreeTask(self.problem, self.best, self._pseudocosts, deadline, starts[k::count], NODES)
            for k in range(min(count, len(starts)))
        ]

    def advance(self, workers: Workers, deadline: Deadline) -> Iterator[None]:
        """Run the search to its end, and yield after each task. After Ctrl-C, `bound` is still proved."""
        while not self.finished:
            if self.spool.size > MAX_BYTES:
                raise UndecidedError(f"the proof passed its limit of {MAX_BYTES // 10**6:,} MB")
            tasks = self._tasks(workers, deadline)
            for done in (workers if self.nodes else Workers()).map(_work, tasks):
                self._accept(done)
                yield

    def _accept(self, done: _TaskResult) -> None:
        if done.best is not None and (self.best is None or done.best.value < self.best.value):
            self.best = done.best
        self.nodes += done.nodes
        self._pseudocosts = self._pseudocosts.plus(done.learned)
        for slot, tree, last in done.subtrees:
            leaves = [(node.leaf, True) if isinstance(node, OpenNode) else (node, False) for node in last]
            place, slots = self.spool.append(tree, leaves)
            for new, node in zip(slots, (node for node in last if isinstance(node, OpenNode))):
                self._open[new] = node.bound, node.path
            self.spool.point(slot, place)
            del self._open[slot]

    def close_root(self, leaf: Step) -> None:
        """End the search, with this one leaf as the whole proof tree."""
        self._accept(_TaskResult([(0, [leaf], [])], None, self._pseudocosts, 1))
