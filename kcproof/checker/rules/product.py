"""F and V written out: they are nonnegative, and multiply to a slack matrix."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from math import lcm

from ..budget import foresee, length, spend
from ..reading import Node, quote, show
from ..subjects.matrix import Slacks
from ..vectors import Vector

Groups = list[tuple[Fraction, list[int]]]  # a vector: each value, with the positions that hold it


@dataclass(slots=True)
class Grouped:
    """A vector as integers over one denominator. Adding a short multiple of it takes `steps`/8."""

    denominator: int
    groups: list[tuple[int, list[int]]]
    steps: int


Combination = list[tuple[Fraction, Grouped]]  # stands for Σ factor · vector


def common_multiple(numbers: set[int]) -> int:
    common = 1
    for number in numbers:
        spend(length(common) * length(number))
        common = lcm(common, number)
    return common


def from_groups(groups: Collection[tuple[Fraction, list[int]]]) -> Grouped:
    common = common_multiple({value.denominator for value, _ in groups})
    spend(8 * length(common) * sum(length(value) for value, _ in groups))
    whole = [(value.numerator * (common // value.denominator), positions) for value, positions in groups]
    steps = 4 + sum(length(value) * (1 + len(positions)) for value, positions in whole)
    return Grouped(common, whole, steps)


def from_vector(vector: Vector) -> Grouped:
    spend(len(vector))
    groups: dict[str, tuple[Fraction, list[int]]] = {}  # by text: numbers can be chosen to share a hash
    for position, value in vector.items():
        _, positions = groups.setdefault(f"{value.numerator:x}/{value.denominator:x}", (value, []))
        positions.append(position)
    return from_groups(groups.values())


def combine(terms: Combination, width: int) -> tuple[list[int], int]:
    """The sum of `terms`, as integers and their common denominator."""
    common = common_multiple({factor.denominator * vector.denominator for factor, vector in terms})
    factor_length = max([factor.numerator.bit_length() for factor, _ in terms], default=0) // 512
    weight_length = length(common) + factor_length
    spend(width // 32 + weight_length * sum([vector.steps for _, vector in terms]) // 8)
    totals = [0] * width
    for factor, vector in terms:
        weight = factor.numerator * (common // (factor.denominator * vector.denominator))
        for value, positions in vector.groups:
            amount = weight * value
            for position in positions:
                totals[position] += amount
    return totals, common


def read_groups(node: Node, size: int) -> Groups:
    """{value: [positions]}, with nonnegative values and each position in range(size) at most once."""
    groups = []
    seen: list[int] = []
    for value, positions in node.typed(dict, "an object").items():
        groups.append((Node(value, node).nonnegative(), Node(positions, node).typed(list, "a list")))
        seen += positions
    if set(map(type, seen)) != {int} or min(seen) < 0 or max(seen) >= size:
        for position in seen:  # read again, one by one, to name the fault
            Node(position, node).index(size)
    if len(set(seen)) < len(seen):
        seen.sort()
        twice = next(left for left, right in pairwise(seen) if left == right)
        values = [show(value) for value, positions in groups if twice in positions]
        node.reject(f"position {twice} is given twice, as {values[0]} and as {values[-1]}")
    return groups


def require_factorization(claim: Node, matrix: Slacks) -> dict[str, Groups]:
    """Reject unless the claim has `rank` leaves, and they multiply to the matrix. Returns F, by leaf.

    A leaf is a column of F and the matching row of V.
    """
    f: dict[str, Groups] = {}
    products: list[Combination] = [[] for _ in matrix.rows]  # row i of F·V is Σ F[i, leaf] · V[leaf]
    least_work = 0  # that the leaves so far will cost `require_slacks`, in eighths of a step
    for leaf in claim["leaves"].items():
        leaf.only("name", "F", "V")
        name = leaf["name"].text()
        if name in f:
            leaf.reject(f"a second leaf is named {quote(name)}")
        f[name] = read_groups(leaf["F"], len(matrix.rows))
        v = from_groups(read_groups(leaf["V"], len(matrix.columns)))
        for value, positions in f[name]:
            least_work += len(positions) * v.steps
            foresee(least_work // 8)
            term = value, v
            for i in positions:
                products[i].append(term)
    claim["rank"].equals(len(f))
    require_slacks(claim["leaves"], products, matrix)
    return f


def require_slacks(node: Node, products: Sequence[Combination], matrix: Slacks) -> None:
    """Reject unless row i of the matrix is products[i], for every i."""
    width = len(matrix.columns)
    spend(width + 8 * len(products))
    transposed: dict[int, Vector] = defaultdict(dict)
    for position, point in enumerate(matrix.points):
        for j, value in point.items():
            transposed[j][position] = value
    coordinates = {j: from_vector(values) for j, values in transposed.items()}
    on_points = from_groups([(Fraction(1), list(range(width - matrix.rays)))])

    least_steps = 0  # of the calls of `combine` below
    for terms, (coefficients, rhs) in zip(products, matrix.inequalities):
        steps = sum([coordinates[j].steps for j in coefficients if j in coordinates])
        steps += sum([vector.steps for _, vector in terms]) + (on_points.steps if rhs else 0)
        least_steps += width // 32 + steps // 8
    foresee(least_steps)

    for i, (coefficients, rhs) in enumerate(matrix.inequalities):
        spend(len(coefficients))
        negated_slacks = [(-c, coordinates[j]) for j, c in coefficients.items() if j in coordinates]
        if rhs:
            negated_slacks.append((rhs, on_points))
        differences, common = combine(products[i] + negated_slacks, width)
        if any(differences):
            j = next(j for j, difference in enumerate(differences) if difference)
            slack = matrix.entry(i, j)
            found = slack + Fraction(differences[j], common)
            where = f"row {quote(matrix.rows[i])}, column {quote(matrix.columns[j])}"
            node.reject(f"at {where}, F·V is {show(found)} but the slack is {show(slack)}")
