"""Permutations of the variables that map a model's rows to themselves, and one name for each orbit.

igraph finds the automorphisms of a coloured graph. A stabilizer chain, by the random Schreier–Sims method,
then moves any vector to the representative of its orbit, by a word that the checker can follow.
"""

import random
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from math import prod
from operator import itemgetter

import numpy as np

from kcproof.engines.hulls.vectors import MAX_DIMENSION, Vector, integral
from kcproof.model.deadline import Deadline
from kcproof.model.inequalities import inequalities
from kcproof.model.linear import LinearProgram

MAX_VARIABLES = 20_000
MAX_NONZEROS = 400_000
MAX_STORED = 20_000_000  # entries of the permutations in a chain
MAX_CANDIDATES = 5_000
SIFTS = 24  # random elements in a row that the chain must hold

Word = tuple[int, ...]
"""Positions among a group's permutations, in the order in which they act."""


@dataclass
class _Level:
    """A level of the stabilizer chain: `letters` that fix earlier bases, and `moves` to each image of
    `base`."""

    base: int
    letters: list[int] = field(default_factory=list)
    moves: dict[int, tuple[Word, np.ndarray]] = field(default_factory=dict)


class SymmetryGroup:
    """A group of permutations of the variables. Two are equal if they act alike on the `kept` ones."""

    def __init__(self, generators: Sequence[Sequence[int]], kept: Sequence[int], deadline: Deadline) -> None:
        self._kept = np.array(kept)
        self._elements: list[np.ndarray] = []
        self._levels: list[_Level] = []
        self._identity = np.arange(len(generators[0]) if generators else max(kept) + 1)
        self._coordinate = np.zeros(len(self._identity), np.intp)
        self._coordinate[self._kept] = np.arange(len(kept))
        if generators:
            self._fill([np.array(generator) for generator in generators], deadline)
        self._numbers = np.array(
            [random.Random(k).getrandbits(64) | 1 for k in range(2 * len(kept))], np.uint64
        )
        self._stages = [self._stage(k) for k in range(len(self._levels))]

    @property
    def order(self) -> int:
        return prod(len(level.moves) for level in self._levels)

    @property
    def permutations(self) -> list[list[int]]:
        """The group's generators, as permutations of all the variables. A word lists positions in these."""
        return [element.tolist() for element in self._elements]

    def orbit(self, vector: Vector, most: int) -> list[Vector]:
        """The images of a point, ray or row; just over `most` of them if there are more."""
        movers = [itemgetter(0, *(1 + self._coordinate[e[self._kept]]).tolist()) for e in self._elements]
        images, seen = [vector], {vector}
        for image in images:
            for moved in (mover(image) for mover in movers):
                if moved not in seen and len(images) <= most:
                    seen.add(moved)
                    images.append(moved)
        return images

    def _fill(self, generators: list[np.ndarray], deadline: Deadline) -> None:
        rng = random.Random(0)
        pool, product = generators * (1 + 8 // len(generators)) + generators[:1], self._identity
        quiet, warming = 0, 8 * len(pool)
        while quiet < SIFTS or generators:
            deadline.check("looking for symmetries")
            first, second = rng.sample(range(len(pool)), 2)
            pool[first] = pool[first][pool[second]]
            product = product[pool[first]]
            if warming:
                warming -= 1
            elif self._absorb(product if quiet < SIFTS else generators.pop()):
                quiet = 0
            else:
                quiet += 1
            if sum(len(level.moves) for level in self._levels) * len(product) > MAX_STORED:
                return  # what is there generates symmetries, if not all of them

    def _absorb(self, element: np.ndarray) -> bool:
        """Extend the stabilizer chain to contain the element. Returns whether the element was new."""
        depth = 0
        for level in self._levels:
            if (move := level.moves.get(int(element[level.base]))) is None:
                break
            inverse = np.empty_like(element)
            inverse[move[1]] = self._identity
            element, depth = inverse[element], depth + 1
        else:
            moved = self._kept[element[self._kept] != self._kept]
            if not len(moved):
                return False
            base = int(moved[0])
            self._levels.append(_Level(base, [], {base: ((), self._identity)}))
        self._elements.append(element)
        for level in self._levels[: depth + 1]:
            level.letters.append(len(self._elements) - 1)
            self._grow(level)
        return True

    def _grow(self, level: _Level) -> None:
        queue = [(point, level.letters[-1:]) for point in level.moves]
        for point, letters in queue:
            word, element = level.moves[point]
            for letter in letters:
                if (image := int(self._elements[letter][point])) not in level.moves:
                    level.moves[image] = (*word, letter), self._elements[letter][element]
                    queue.append((image, level.letters))

    def _stage(self, k: int) -> tuple[list[Word], np.ndarray, np.ndarray]:
        """The moves of level k, and a weight for each coordinate that no later level changes."""
        words, elements = zip(*self._levels[k].moves.values())
        later = self._levels[k + 1].letters if k + 1 < len(self._levels) else []
        images = [self._coordinate[self._elements[letter][self._kept]] for letter in later]
        labels, before = np.arange(len(self._kept)), None
        while before is None or (labels != before).any():
            before = labels
            for image in images:
                labels = np.minimum(labels, labels[image])
        return list(words), self._coordinate[np.array(elements)[:, self._kept]], self._numbers[labels]

    def representative(self, vector: Vector) -> tuple[Vector, Word]:
        """The chosen member of the orbit of a point, ray or row, and the word that takes it to `vector`."""
        values = sorted(set(vector[1:]))
        rank = {value: k for k, value in enumerate(values)}
        count = len(self._kept)
        candidates, trail = np.array([[rank[value] for value in vector[1:]]]), []
        for words, moves, weights in self._stages:
            images = candidates[:, moves].reshape(-1, count)
            hashed = self._numbers[count + images]
            keys = hashed @ weights
            chosen = np.flatnonzero(keys == keys.min())
            if len(chosen) > 1:
                _, first = np.unique(hashed[chosen] @ self._numbers[:count], return_index=True)
                chosen = chosen[first[:MAX_CANDIDATES]]
            candidates = images[chosen]
            trail.append((words, chosen))
        word: list[int] = []
        k = 0
        for words, chosen in reversed(trail):
            k, move = divmod(int(chosen[k]), len(words))
            word += words[move]
        return (vector[0], *[values[r] for r in candidates[0].tolist()]), tuple(word)


def symmetries(
    program: LinearProgram,
    kept: Sequence[int],
    deadline: Deadline,
    *,
    target: LinearProgram | None = None,
    marks: bool = False,
) -> SymmetryGroup:
    """The program's symmetries that also preserve a `target` on the kept variables, and `marks` if set."""
    import igraph

    count = len(program.variables)
    systems = [(program, range(count))] + ([(target, kept)] if target else [])
    nonzeros = sum(len(row.coefficients) for system, _ in systems for row in system.constraints)
    if len(kept) > MAX_DIMENSION or count > MAX_VARIABLES or nonzeros > MAX_NONZEROS:
        return SymmetryGroup([], kept, deadline)
    twins = _twins(program, set(kept))
    colours: list[Hashable] = [(twins.get(j), marks and v.integer) for j, v in enumerate(program.variables)]
    edges = []
    for tag, (system, positions) in enumerate(systems):
        for least, terms in _sides(system):
            side, hubs = len(colours), dict[int, int]()
            lowest = min(value for _, value in terms)
            colours.append(("side", tag, least, lowest))
            hubs[lowest] = side
            for j, value in terms:
                if value not in hubs:
                    hubs[value] = len(colours)
                    edges.append((side, len(colours)))
                    colours.append(("coefficient", value))
                edges.append((hubs[value], positions[j]))
    numbers: dict[Hashable, int] = {}
    palette = [numbers.setdefault(colour, len(numbers)) for colour in colours]
    graph = igraph.Graph(len(colours), edges)
    if count > MAX_DIMENSION and graph.count_automorphisms(color=palette).bit_length() > MAX_DIMENSION:
        return SymmetryGroup([], kept, deadline)  # its generators might not fit in memory
    found = graph.automorphism_group(color=palette)
    return SymmetryGroup(
        [image[:count] for image in found if any(image[j] != j for j in kept)], kept, deadline
    )


def _twins(program: LinearProgram, kept: set[int]) -> dict[int, int]:
    """Number the equal columns of the variables that are not kept, so that swapping them is no symmetry."""
    columns: dict[int, list[tuple[int, object]]] = {
        j: [] for j in range(len(program.variables)) if j not in kept
    }
    for i, row in enumerate(program.constraints):
        for j in row.coefficients.keys() - kept:
            columns[j].append((i, row.coefficients[j]))
    seen: Counter[Hashable] = Counter()
    twins = {}
    for j, column in columns.items():
        key = program.variables[j].lower, program.variables[j].upper, tuple(column)
        twins[j] = seen[key]
        seen[key] += 1
    return twins


def _sides(program: LinearProgram) -> list[tuple[int, tuple[tuple[int, int], ...]]]:
    """Each inequality once, in integers with no common divisor."""
    sides = {}
    for side in inequalities(program):
        if positions := sorted(j for j, value in side.coefficients.items() if value):
            least, *values = integral([side.bound, *(side.coefficients[j] for j in positions)])
            sides[least, tuple(zip(positions, values))] = True
    return list(sides)
