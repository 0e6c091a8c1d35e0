"""Single-demand facility location: flow cover inequalities and canonical solutions, from the definitions."""

from fractions import Fraction

from .covers import Inequality, Knapsack, Vector, read_items
from .reading import Node


class Facility(Knapsack):
    """The variables are x_1 … x_n, the fractions of the demand served, then y_1 … y_n, which open.

    A row's label puts each facility in A, F1 or F2. A column's says closed (0), idle (i), full (1)
    or, for at most one facility, partly used (p).
    """

    LETTERS, IN_A, MAX_LISTED = "A12", "A", 8
    ROWS = "flow cover inequalities Σ_F1 min(s_i, U) y_i + Σ_F2 D x_i ≥ αU (U = D − s(A) > 0)"
    COLUMNS = "canonical solutions"
    NOUN = "single-demand facility location"

    @property
    def dimension(self) -> int:
        return 2 * self.n

    def inequality(self, label: str, alpha: Fraction) -> Inequality:
        residual, zero = self.residual(label), Fraction(0)
        on_x = [self.demand if part == "2" else zero for part in label]
        on_y = [min(size, residual) if part == "1" else zero for size, part in zip(self.sizes, label)]
        return on_x + on_y, alpha * residual

    def columns(self, node: Node) -> dict[str, Vector]:
        points = {}
        for label in self.labels("0i1p", node):
            rest = self.demand - sum(size for size, state in zip(self.sizes, label) if state == "1")
            if label.count("p") == (rest != 0) and all(
                size > 0 if state == "1" else state != "p" or 0 < rest < size
                for size, state in zip(self.sizes, label)
            ):
                served = [{"1": size, "p": rest}.get(state, 0) for size, state in zip(self.sizes, label)]
                points[label] = [z / self.demand for z in served] + [
                    Fraction(state != "0") for state in label
                ]
        return points

    def is_solution(self, x: Vector) -> bool:
        shares, opened = x[: self.n], x[self.n :]
        fits = all(
            y in (0, 1) and 0 <= self.demand * z <= s * y for s, z, y in zip(self.sizes, shares, opened)
        )
        return len(opened) == self.n and fits and sum(shares) == 1


def read_facility(node: Node) -> Facility:
    node.only("kind", "capacities", "demand", "opening_costs", "unit_costs", "names")
    sizes, demand = read_items(node, "capacities")
    if "opening_costs" not in node and "unit_costs" not in node:
        return Facility(sizes, demand, None)
    opening, unit = (
        [c.nonnegative() for c in node[f].items(len(sizes))] for f in ("opening_costs", "unit_costs")
    )
    return Facility(sizes, demand, [demand * cost for cost in unit] + opening)
