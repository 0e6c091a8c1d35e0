"""A directed tree in which each of some given sets of arcs is a path: recognising a network matrix.

This is Tutte's method. The paths that avoid an arc join the other arcs into bridges, each of which lies
on one side of it. Every bridge is solved by itself, and then they are hung one below another.
"""

import random
from collections import defaultdict
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import TypeAlias

Path: TypeAlias = tuple[int, ...]
Ends: TypeAlias = dict[int, tuple[int, int]]
"""A forest, by the two nodes of each arc."""

Spend: TypeAlias = Callable[[int], None]
"""Is told of work before it is done, and may raise to stop it."""

_Solving: TypeAlias = Generator[list[Path], Ends, Ends | None]


def directed_tree(paths: Sequence[Mapping[int, int]], spend: Spend) -> list[tuple[int, int, int]] | None:
    """(arc, tail, head) for a tree in which each path follows its arcs of +1 and opposes those of −1.

    The t-th arc has the new node t at one end, and an earlier node at the other. None if there is no tree.

    >>> directed_tree([{7: 1, 8: 1}, {8: 1, 9: -1}], lambda work: None)
    [(7, 1, 0), (8, 0, 2), (9, 0, 3)]
    >>> directed_tree([{7: 1, 8: 1}, {8: 1, 9: 1}, {7: 1, 9: 1}], lambda work: None)
    """
    ends = _undirected([tuple(sorted(path)) for path in paths if len(path) > 1], spend)
    if ends is None:
        return None
    above = _rooted(ends)
    above |= {arc: None for path in paths for arc in path if arc not in ends}
    place = {arc: t for t, arc in enumerate(above, 1)}
    upward = _directions(paths, above, place)
    if upward is None:
        return None
    tree = []
    for arc, parent in above.items():
        lower, upper = place[arc], 0 if parent is None else place[parent]
        tree.append((arc, lower, upper) if upward.get(arc, True) else (arc, upper, lower))
    return tree


def _undirected(paths: list[Path], spend: Spend) -> Ends | None:
    """Runs `_solve` on a stack of its own, since it may nest as deep as there are arcs."""
    nodes, rng = count(), random.Random(0)
    stack = [_solve(paths, nodes, rng, spend)]
    answer: Ends | None = None
    while stack:
        try:
            smaller = next(stack[-1]) if answer is None else stack[-1].send(answer)
        except StopIteration as stop:
            stack.pop()
            if (answer := stop.value) is None:
                return None
        else:
            stack.append(_solve(smaller, nodes, rng, spend))
            answer = None
    return answer


@dataclass
class _Bridge:
    """A bridge: the `paths` of its subproblem, and its `part` of each path through the splitting arc."""

    paths: list[Path] = field(default_factory=list)
    part: dict[int, Path] = field(default_factory=dict)

    def below(self, other: "_Bridge") -> bool:
        """Whether all the paths that come here go the same way through the other."""
        return len({other.part.get(p) for p in self.part}) == 1


def _solve(paths: list[Path], nodes: Iterator[int], rng: random.Random, spend: Spend) -> _Solving:
    """A forest for the paths. It yields each smaller problem, and is sent the answer."""
    long = [path for path in paths if len(path) > 2]
    if not long:
        centre = next(nodes)
        return {arc: (centre, next(nodes)) for arc in sorted({arc for path in paths for arc in path})}
    paths = list(dict.fromkeys(paths))
    for arc in rng.sample(rng.choice(long), 3):  # the middle one of the three has bridges on both sides
        spend(sum(map(len, paths)))
        bridges = _bridges(paths, arc)
        if sum(bool(bridge.part) for bridge in bridges) > 1:
            break
    else:
        return None
    bridges.sort(key=lambda bridge: (-len(bridge.part), len(set(bridge.part.values()))))
    sides = _sides(bridges, spend)
    if sides is None:
        return None
    ends = {arc: (next(nodes), next(nodes))}
    reached: dict[tuple[bool, int], int] = {}  # on each side, where each path through the arc ends so far
    for bridge, side in zip(bridges, sides):
        own = yield bridge.paths
        if bridge.part:
            both = own.pop(arc)
            root = next(node for pair in own.values() for node in pair if node in both)
            onto = reached.get((side, next(iter(bridge.part))), ends[arc][side])
            own = {a: (onto if u == root else u, onto if v == root else v) for a, (u, v) in own.items()}
            for p, part in bridge.part.items():
                odd = {onto}
                for a in part:
                    odd.symmetric_difference_update(own[a])
                reached[side, p] = odd.pop()
        ends |= own
    return ends


def _bridges(paths: list[Path], splitting: int) -> list[_Bridge]:
    leader: dict[int, int] = {}

    def find(arc: int) -> int:
        while (up := leader.get(arc, arc)) != arc:
            leader[arc] = arc = leader.get(up, up)
        return arc

    avoiding = [path for path in paths if splitting not in path]
    for path in avoiding:
        first = find(path[0])
        for arc in path[1:]:
            leader[find(arc)] = first
    bridges: dict[int, _Bridge] = defaultdict(_Bridge)
    for path in avoiding:
        bridges[find(path[0])].paths.append(path)
    for p, path in enumerate(paths):
        if splitting in path:
            parts = defaultdict(list)
            for arc in path:
                if arc != splitting:
                    parts[find(arc)].append(arc)
            for key, part in parts.items():
                bridges[key].part[p] = tuple(part)
                bridges[key].paths.append(tuple(sorted([*part, splitting])))
    return list(bridges.values())


def _sides(bridges: list[_Bridge], spend: Spend) -> list[bool] | None:
    """A side for each bridge, or None. Two that share a path are opposite, unless one hangs below."""
    visited: dict[int, list[int]] = defaultdict(list)
    opposite = []
    for b, bridge in enumerate(bridges):
        spend(sum(len(visited[p]) for p in bridge.part))
        for earlier in sorted({other for p in bridge.part for other in visited[p]}):
            spend(len(bridge.part))
            if not bridge.below(bridges[earlier]):
                opposite.append((earlier, b, True))
        for p in bridge.part:
            visited[p].append(b)
    colours = _two_colours(opposite)
    return None if colours is None else [colours.get(b, True) for b in range(len(bridges))]


def _two_colours(pairs: Iterable[tuple[int, int, bool]]) -> dict[int, bool] | None:
    """A two-colouring in which a and b differ exactly if `differ`, for each (a, b, differ); or None."""
    neighbours = defaultdict(list)
    for a, b, differ in pairs:
        neighbours[a].append((b, differ))
        neighbours[b].append((a, differ))
    colours: dict[int, bool] = {}
    for start in neighbours:
        waiting = [] if start in colours else [start]
        colours.setdefault(start, True)
        for a in waiting:
            for b, differ in neighbours[a]:
                if b not in colours:
                    colours[b] = colours[a] != differ
                    waiting.append(b)
                elif (colours[a] != colours[b]) != differ:
                    return None
    return colours


def _rooted(ends: Ends) -> dict[int, int | None]:
    """For each arc, the one above it once all trees hang from one root. Higher arcs come first."""
    around = defaultdict(list)
    for arc, (u, v) in ends.items():
        around[u].append((arc, v))
        around[v].append((arc, u))
    above: dict[int, int | None] = {}
    for root, arcs in around.items():
        waiting: list[tuple[int, int | None]] = [] if arcs[0][0] in above else [(root, None)]
        for node, parent in waiting:
            for arc, other in around[node]:
                if arc != parent:
                    above[arc] = parent
                    waiting.append((other, arc))
    return above


def _directions(
    paths: Sequence[Mapping[int, int]], above: Mapping[int, int | None], place: Mapping[int, int]
) -> dict[int, bool] | None:
    """Which arcs point up. A path climbs from its lowest arc, and then descends."""
    pairs = []
    for path in paths:
        lowest = max(path, key=place.__getitem__)
        climbed: set[int] = set()
        step: int | None = lowest
        while step is not None and step in path:
            climbed.add(step)
            step = above[step]
        for arc, sign in path.items():
            if arc != lowest:
                pairs.append((arc, lowest, (sign == path[lowest]) != (arc in climbed)))
    return _two_colours(pairs)
