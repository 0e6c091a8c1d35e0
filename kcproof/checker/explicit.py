"""F and V written out: check that they are nonnegative, and multiply them."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from math import lcm

from .linear import Vector
from .reading import Node, quote, show


@dataclass(slots=True)
class Sparse:
    """A vector as integers over one denominator; each integer comes with the positions that hold it."""

    denominator: int
    groups: list[tuple[int, list[int]]]


Combination = list[tuple[Fraction, Sparse]]  # stands for Σ factor · vector


def sparse(groups: Collection[tuple[Fraction, list[int]]]) -> Sparse:
    common = lcm(*{value.denominator for value, _ in groups})
    return Sparse(common, [(value.numerator * (common // value.denominator), at) for value, at in groups])


def grouped(vector: Vector) -> Sparse:
    groups: dict[Fraction, list[int]] = {}
    for position, value in vector.items():
        groups.setdefault(value, []).append(position)
    return sparse(groups.items())


def combine(terms: Combination, length: int) -> tuple[list[int], int]:
    """The sum of `terms`, as integers and their common denominator."""
    common = lcm(*{factor.denominator * vector.denominator for factor, vector in terms})
    total = [0] * length
    for factor, vector in terms:
        weight = factor.numerator * (common // (factor.denominator * vector.denominator))
        for value, positions in vector.groups:
            amount = weight * value
            for position in positions:
                total[position] += amount
    return total, common


def read_groups(node: Node, length: int) -> list[tuple[Fraction, list[int]]]:
    """{value: [positions]}, with nonnegative values and each position in range(length) at most once."""
    groups, seen = [], list[int]()
    for value, positions in node.typed(dict, "an object").items():
        groups.append(
            (Node(value, node.place).nonnegative(), Node(positions, node.place).typed(list, "a list"))
        )
        seen += positions
    if not (set(map(type, seen)) == {int} and min(seen) >= 0 and max(seen) < length):
        for position in seen:  # read again, one by one, to name the fault
            Node(position, node.place).index(length)
    if len(set(seen)) < len(seen):
        seen.sort()
        twice = next(left for left, right in pairwise(seen) if left == right)
        values = [show(value) for value, positions in groups if twice in positions]
        node.reject(f"position {twice} is given twice, as {values[0]} and as {values[-1]}")
    return groups


class Factors:
    """The leaves of a certificate. Each is a column of F and the matching row of V."""

    def __init__(self, leaves: Node, rows: Sequence[str], columns: Sequence[str]) -> None:
        self.node, self.rows, self.columns = leaves, rows, columns
        self.by_row: list[Combination] = [[] for _ in rows]  # row of F·V = Σ F[row, leaf] · V[leaf]
        self.f: dict[str, list[tuple[Fraction, list[int]]]] = {}
        for leaf in leaves.items():
            name = leaf.only("name", "F", "V")["name"].text()
            leaf.require(name not in self.f, f"a second leaf is named {quote(name)}")
            self.f[name] = read_groups(leaf["F"], len(rows))
            v = sparse(read_groups(leaf["V"], len(columns)))
            for value, positions in self.f[name]:
                term = value, v
                for row in positions:
                    self.by_row[row].append(term)

    def require_product(self, wanted: Callable[[int], Combination]) -> None:
        """Row k of F·V is wanted(k), for every k."""
        width = len(self.columns)
        for k, terms in enumerate(self.by_row):
            difference, _ = combine(terms + [(-factor, vector) for factor, vector in wanted(k)], width)
            if any(difference):
                j = next(j for j, amount in enumerate(difference) if amount)
                sides = (combine(side, width) for side in (terms, wanted(k)))
                found, slack = (show(Fraction(total[j], common)) for total, common in sides)
                where = f"row {quote(self.rows[k])}, column {quote(self.columns[j])}"
                self.node.reject(f"at {where}, F·V is {found} but the slack is {slack}")

    def require_slacks(
        self, inequalities: Sequence[tuple[Vector, Fraction]], points: Sequence[Vector], rays: int = 0
    ) -> None:
        """F·V is the slack matrix. The last `rays` of `points` are directions: no right-hand side."""
        transposed: dict[int, Vector] = defaultdict(dict)
        for position, point in enumerate(points):
            for j, value in point.items():
                transposed[j][position] = value
        coordinates = {j: grouped(values) for j, values in transposed.items()}
        ones = Sparse(1, [(1, list(range(len(points) - rays)))])

        def slacks(k: int) -> Combination:
            coefficients, rhs = inequalities[k]
            return [(c, coordinates[j]) for j, c in coefficients.items() if j in coordinates] + [(-rhs, ones)]

        self.require_product(slacks)


def read_labels(node: Node, expected: Collection[str], what: str) -> list[str]:
    """The labels in `node`: those in `expected`, each once, in any order."""
    remaining, labels = set(expected), []
    for entry in node.items():
        labels.append(label := entry.text())
        entry.require(label in remaining, f"{quote(label)} is listed twice, or is no {what} of this instance")
        remaining.remove(label)
    if remaining:
        node.reject(f"the {what} {min(remaining)} is missing: {len(labels)} are listed, of {len(expected)}")
    return labels
