"""Odd cycles in a matrix, which are where fractional vertices come from."""

import random
from collections import defaultdict

from kcproof.model.linear import LinearProgram

PATIENCE = 20  # steps along cycles for each entry, before a search gives up


class OddCycles:
    """Finds cycles of entries whose signs sum to 2 modulo 4. With ±1 and no chord, the determinant is ±2."""

    def __init__(self, program: LinearProgram) -> None:
        self._graph: dict[int, dict[int, int]] = defaultdict(dict)  # joins variable j and constraint ~i
        for i, row in enumerate(program.constraints):
            for j, value in row.coefficients.items():
                if value:
                    self._graph[j][~i] = self._graph[~i][j] = 1 if value > 0 else -1
        self._patience = PATIENCE * sum(map(len, self._graph.values()))

    def draw(self, rng: random.Random) -> set[int]:
        """The variables of the first odd cycle that a breadth-first search closes; empty if there is none."""
        graph, steps = self._graph, 0
        parent: dict[int, int] = {}
        depth: dict[int, int] = {}
        for root in rng.sample(list(graph), len(graph)):
            waiting = [] if root in depth else [root]
            depth.setdefault(root, 0)
            for node in waiting:
                for other, sign in graph[node].items():
                    if other not in depth:
                        parent[other], depth[other] = node, depth[node] + 1
                        waiting.append(other)
                    elif depth[other] > depth[node]:
                        cycle, total = self._closed(node, other, parent)
                        if (total + sign) % 4:
                            return {j for j in cycle if j >= 0}
                        steps += len(cycle)
                if steps > self._patience:
                    return set()
        return set()

    def _closed(self, upper: int, lower: int, parent: dict[int, int]) -> tuple[set[int], int]:
        """The nodes and the sum of signs on the tree's path between two nodes, one level apart."""
        nodes, total = {upper, lower}, 0
        while upper != lower:
            total += self._graph[lower][parent[lower]]
            upper, lower = parent[lower], upper
            nodes.add(upper)
        return nodes, total
