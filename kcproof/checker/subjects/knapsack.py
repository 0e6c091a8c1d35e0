"""Knapsack instances: their cover inequalities and feasible sets, from the definitions."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import compress, product
from math import lcm
from typing import ClassVar

from ..budget import length, spend
from ..reading import Node, quote, show
from ..vectors import ONE, ZERO, Vector, nonzeros, total

Inequality = tuple[Vector, Fraction]  # coefficients·x ≥ right-hand side


@dataclass(frozen=True)
class Knapsack:
    """A knapsack with sizes s ≥ 0 and demand 0 < D ≤ Σs. Rows and columns are labelled by 0/1 strings."""

    sizes: list[Fraction]
    demand: Fraction
    costs: list[Fraction] | None  # the objective, one number for each variable
    complemented: bool = False  # the author's wish to hear of the items left out; nothing rests on it

    KIND: ClassVar[str] = "knapsack"
    LETTERS: ClassVar[str] = "01"  # of a row's label
    IN_A: ClassVar[str] = "1"

    @property
    def n(self) -> int:
        return len(self.sizes)

    @property
    def dimension(self) -> int:
        """The number of variables."""
        return self.n

    @cached_property
    def scale(self) -> int:
        """The least factor that makes the sizes and the demand integers."""
        scale = 1
        for denominator in {number.denominator for number in (*self.sizes, self.demand)}:
            spend(length(scale) * length(denominator))
            grown = lcm(scale, denominator)
            spend(self.n * (grown.bit_length() // 64 - scale.bit_length() // 64))  # every size grows with it
            scale = grown
        return scale

    @cached_property
    def whole_sizes(self) -> list[int]:
        spend(length(self.scale) * sum(map(length, self.sizes)))
        return [size.numerator * (self.scale // size.denominator) for size in self.sizes]

    @cached_property
    def whole_demand(self) -> int:
        return self.demand.numerator * (self.scale // self.demand.denominator)

    @cached_property
    def length(self) -> int:
        """The `length` of the sum of all sizes, which bounds that of any sum of sizes."""
        return length(sum(self.whole_sizes))

    def spend_on_items(self, passes: int) -> None:
        """Charge so many passes through the items, each with a few operations on fractions."""
        spend(passes * (self.n + 2) * self.length * length(self.scale))

    def whole_residual(self, label: str) -> int:
        """U = D − s(A), times `scale`."""
        inside = (letter == self.IN_A for letter in label)
        return self.whole_demand - sum(compress(self.whole_sizes, inside))

    def residual(self, label: str) -> Fraction:
        """U = D − s(A)."""
        return Fraction(self.whole_residual(label), self.scale)

    def row_label(self, node: Node) -> str:
        """The label in `node`, which must be that of a row."""
        label = node.text()
        if len(label) != self.n or not set(label) <= set(self.LETTERS):
            node.reject(f"{quote(label)} is not {self.n} of the letters {self.LETTERS!r}")
        self.spend_on_items(1)
        if self.whole_residual(label) <= 0:
            node.reject(f"the set A of {quote(label)} meets the demand, so it is no row")
        return label

    def inequality(self, label: str, alpha: Fraction) -> Inequality:
        """Σ_{i∉A} min(s_i, U) x_i ≥ αU."""
        self.spend_on_items(length(alpha))
        residual = self.residual(label)
        coefficients = (ZERO if a == "1" else min(s, residual) for s, a in zip(self.sizes, label))
        return nonzeros(coefficients), alpha * residual

    def labels(self, letters: str) -> Iterator[str]:
        """Every string of n letters."""
        self.spend_on_items(len(letters) ** min(self.n, 100))
        return map("".join, product(letters, repeat=self.n))

    def rows(self) -> list[str]:
        """The label of every row."""
        return [label for label in self.labels(self.LETTERS) if self.whole_residual(label) > 0]

    def columns(self) -> dict[str, Vector]:
        """Every column's point, by its label."""
        feasible = [label for label in self.labels("01") if self.whole_residual(label) <= 0]
        self.spend_on_items(2 * len(feasible))
        return {label: {i: ONE for i, b in enumerate(label) if b == "1"} for label in feasible}

    def is_solution(self, x: list[Fraction]) -> bool:
        self.spend_on_items(1)
        if len(x) != self.n or any(value not in (0, 1) for value in x):
            return False
        return sum(compress(self.whole_sizes, x)) >= self.whole_demand


def read_items(node: Node, field: str) -> tuple[list[Fraction], Fraction]:
    """The sizes in `field`, and the demand. Names are only labels."""
    sizes = [size.nonnegative() for size in node[field].items()]
    demand = node["demand"].number()
    supply = total(sizes)
    spend(length(supply) * length(demand))
    if not 0 < demand <= supply:
        node["demand"].reject(f"{show(demand)} is not above 0 and at most Σs = {show(supply)}")
    if "names" in node:
        for name in node["names"].items(len(sizes)):
            name.text()
    return sizes, demand


def read_costs(node: Node, n: int) -> list[Fraction]:
    return [cost.nonnegative() for cost in node.items(n)]


def read(node: Node) -> Knapsack:
    node.only("kind", "sizes", "demand", "costs", "complemented", "names")
    sizes, demand = read_items(node, "sizes")
    complemented = "complemented" in node and node["complemented"].flag()
    costs = read_costs(node["costs"], len(sizes)) if "costs" in node else None
    return Knapsack(sizes, demand, costs, complemented)


def read_alpha(node: Node) -> Fraction:
    """α = 2/(2+ε) for the ε in `node`."""
    eps = node.nonnegative()
    node.require(eps < 1, f"ε = {show(eps)} is not below 1")
    return 2 / (2 + eps)
