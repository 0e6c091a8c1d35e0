"""Knapsack instances: their cover inequalities and feasible sets, from the definitions."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import compress, product
from math import lcm
from typing import ClassVar

from .reading import Node, quote, show

Vector = list[Fraction]
Inequality = tuple[Vector, Fraction]  # coefficients·x ≥ right-hand side


@dataclass(frozen=True)
class Knapsack:
    """Sizes s ≥ 0 and a demand 0 < D ≤ Σs. A row is labelled by its set A as a 0/1 string, a column by B."""

    sizes: Vector
    demand: Fraction
    costs: Vector | None  # the objective, one number for each variable

    LETTERS: ClassVar[str] = "01"  # of a row's label
    IN_A: ClassVar[str] = "1"
    MAX_LISTED: ClassVar[int] = 16  # items, for listing every row and column
    ROWS: ClassVar[str] = "knapsack cover inequalities Σ_{i∉A} min(s_i, U) x_i ≥ αU (U = D − s(A) > 0)"
    COLUMNS: ClassVar[str] = "feasible sets"
    NOUN: ClassVar[str] = "min-knapsack"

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
        return lcm(self.demand.denominator, *{size.denominator for size in self.sizes})

    @cached_property
    def whole_sizes(self) -> list[int]:
        return [size.numerator * (self.scale // size.denominator) for size in self.sizes]

    def describe(self) -> str:
        sizes = ", ".join(map(show, self.sizes[:12])) + ", …" * (self.n > 12)
        return f"the {self.NOUN} instance with n = {self.n}, s = ({sizes}) and D = {show(self.demand)}"

    def residual(self, label: str) -> Fraction:
        """U = D − s(A)."""
        inside = (letter == self.IN_A for letter in label)
        return self.demand - Fraction(sum(compress(self.whole_sizes, inside)), self.scale)

    def row_label(self, node: Node) -> str:
        """The label in `node`, which must be that of a row."""
        label = node.text()
        well_formed = len(label) == self.n and set(label) <= set(self.LETTERS)
        node.require(well_formed, f"{quote(label)} is not {self.n} of the letters {self.LETTERS!r}")
        node.require(
            self.residual(label) > 0, f"the set A of {quote(label)} meets the demand, so it is no row"
        )
        return label

    def inequality(self, label: str, alpha: Fraction) -> Inequality:
        residual, zero = self.residual(label), Fraction(0)
        return [zero if a == "1" else min(s, residual) for s, a in zip(self.sizes, label)], alpha * residual

    def labels(self, letters: str, node: Node) -> Iterator[str]:
        node.require(
            self.n <= self.MAX_LISTED, f"n = {self.n} is too large to list; at most {self.MAX_LISTED}"
        )
        return map("".join, product(letters, repeat=self.n))

    def rows(self, node: Node) -> list[str]:
        """The label of every row; `node` takes the blame if there are too many."""
        return [label for label in self.labels(self.LETTERS, node) if self.residual(label) > 0]

    def columns(self, node: Node) -> dict[str, Vector]:
        """Every column's point, by its label."""
        bit = {"0": Fraction(0), "1": Fraction(1)}
        return {b: [bit[letter] for letter in b] for b in self.labels("01", node) if self.residual(b) <= 0}

    def is_solution(self, x: Vector) -> bool:
        binary = len(x) == self.n and all(value in (0, 1) for value in x)
        return binary and sum(compress(self.sizes, x)) >= self.demand


def read_items(node: Node, field: str) -> tuple[Vector, Fraction]:
    """The sizes in `field`, and the demand. Names are only labels."""
    sizes = [size.nonnegative() for size in node[field].items()]
    demand = node["demand"].number()
    total = sum(sizes, Fraction(0))
    node["demand"].require(
        0 < demand <= total, f"{show(demand)} is not above 0 and at most Σs = {show(total)}"
    )
    for name in node["names"].items(len(sizes)) if "names" in node else ():
        name.text()
    return sizes, demand


def read_knapsack(node: Node) -> Knapsack:
    sizes, demand = read_items(
        node.only("kind", "sizes", "demand", "costs", "complemented", "names"), "sizes"
    )
    if "complemented" in node:  # a note on where the instance came from; no statement depends on it
        node["complemented"].flag()
    costs = [cost.nonnegative() for cost in node["costs"].items(len(sizes))] if "costs" in node else None
    return Knapsack(sizes, demand, costs)


def read_alpha(node: Node) -> Fraction:
    """α = 2/(2+ε) for the ε in `node`."""
    eps = node.nonnegative()
    node.require(eps < 1, f"ε = {show(eps)} is not below 1")
    return 2 / (2 + eps)
