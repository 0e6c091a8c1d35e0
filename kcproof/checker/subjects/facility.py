"""Single-demand facility location: flow cover inequalities and canonical solutions, from the definitions."""

from fractions import Fraction

from ..budget import length, spend
from ..reading import Node
from ..vectors import ONE, ZERO, Vector, nonzeros, total
from . import knapsack
from .knapsack import Inequality, Knapsack, read_costs, read_items


class Facility(Knapsack):
    """A facility location instance. The variables are the shares x_1 … x_n served, then y_1 … y_n (open).

    A row's label puts each facility in A, F1 or F2. A column's label says whether it is closed (0), idle (i),
    full (1) or, for at most one facility, partly used (p).
    """

    KIND = "facility"
    LETTERS = "A12"
    IN_A = "A"

    @property
    def dimension(self) -> int:
        return 2 * self.n

    def inequality(self, label: str, alpha: Fraction) -> Inequality:
        """Σ_F1 min(s_i, U) y_i + Σ_F2 D x_i ≥ αU."""
        self.spend_on_items(length(alpha))
        residual = self.residual(label)
        on_x = [self.demand if part == "2" else ZERO for part in label]
        on_y = [min(size, residual) if part == "1" else ZERO for size, part in zip(self.sizes, label)]
        return nonzeros(on_x + on_y), alpha * residual

    def columns(self) -> dict[str, Vector]:
        points = {}
        for label in self.labels("0i1p"):
            served = self.served(label)
            if served is not None:
                self.spend_on_items(2 * self.length)
                shares = [Fraction(amount, self.whole_demand) for amount in served]
                opened = [ZERO if state == "0" else ONE for state in label]
                points[label] = nonzeros(shares + opened)
        return points

    def served(self, label: str) -> list[int] | None:
        """What each facility serves, times `scale`; None if the label is no canonical solution."""
        served = [size if state == "1" else 0 for size, state in zip(self.whole_sizes, label)]
        if any(state == "1" and not amount for state, amount in zip(label, served)):
            return None
        rest = self.whole_demand - sum(served)
        if "p" not in label:
            return served if rest == 0 else None
        partly = label.index("p")
        if label.count("p") > 1 or not 0 < rest < self.whole_sizes[partly]:
            return None
        served[partly] = rest
        return served

    def is_solution(self, x: list[Fraction]) -> bool:
        shares, opened = x[: self.n], x[self.n :]
        if len(opened) != self.n or any(y not in (0, 1) for y in opened):
            return False
        self.spend_on_items(4 * max(map(length, shares)))
        within = all(0 <= self.demand * z <= s * y for s, z, y in zip(self.sizes, shares, opened))
        return within and total(shares) == 1


def read(node: Node) -> Facility:
    node.only("kind", "capacities", "demand", "opening_costs", "unit_costs", "names")
    sizes, demand = read_items(node, "capacities")
    if "opening_costs" not in node and "unit_costs" not in node:
        return Facility(sizes, demand, None)
    opening = read_costs(node["opening_costs"], len(sizes))
    unit = read_costs(node["unit_costs"], len(sizes))
    spend(8 * length(demand) * sum(map(length, unit)))
    return Facility(sizes, demand, [demand * cost for cost in unit] + opening)


def read_either(node: Node) -> Knapsack:
    """A knapsack or a facility location instance."""
    if node["kind"].choice("knapsack", "facility") == "knapsack":
        return knapsack.read(node)
    return read(node)
