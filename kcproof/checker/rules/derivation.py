"""The rows that a derivation adds to the plain relaxation of one instance.

Every solution of the instance extends to the new variables, and the rows imply every cover inequality that
is weakened by α. If the derivation is `exact`, they leave only the convex hull of the solutions.
`variables` are the instance's own, each as an affine expression in those of the LP.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import ClassVar

from ..budget import spend
from ..reading import Node
from ..subjects.facility import Facility
from ..subjects.knapsack import Knapsack, read_alpha
from .disjunction import Case, Disjunction, Zone, read_zones, whole_form
from .walk import UNIT, Columns, Derived, Split, Terms, Walk, combined, walk_for


@dataclass(frozen=True)
class Hull:
    """The derivation of the hull: one unit sent down a flow or a count for [s(B) ≥ D]."""

    instance: Knapsack
    walk: Walk

    exact: ClassVar[bool] = True

    def rows(self, variables: Sequence[Terms], columns: Columns) -> Iterator[Derived]:
        feasible = Disjunction({}, [Case(self.instance.whole_demand, 0)], self.walk)
        return feasible.rows(dict(enumerate(variables)), columns)


@dataclass(frozen=True)
class Uniform:
    """The derivation with no rows, for equal sizes that divide D: the plain relaxation is the hull."""

    instance: Knapsack

    exact: ClassVar[bool] = True

    def rows(self, variables: Sequence[Terms], columns: Columns) -> Iterator[Derived]:
        return iter(())


@dataclass(frozen=True)
class Zones:
    """The derivation that has disjunctions for each zone of U."""

    instance: Knapsack
    zones: list[Zone]

    exact: ClassVar[bool] = False

    def rows(self, variables: Sequence[Terms], columns: Columns) -> Iterator[Derived]:
        for zone in self.zones:
            yield from zone.rows(self.instance, variables, columns)


@dataclass(frozen=True)
class Listed:
    """The derivation that lists the cover inequalities themselves, weakened by `alpha`."""

    instance: Knapsack
    alpha: Fraction

    exact: ClassVar[bool] = False

    def rows(self, variables: Sequence[Terms], columns: Columns) -> Iterator[Derived]:
        """Each facility outside A is in F1 or in F2. Rows are multiplied by the denominator of α."""
        instance, scale = self.instance, self.alpha.denominator
        for outside, residual in infeasible_sets(instance):
            choices = []
            for i in outside:
                capped = scale * min(instance.whole_sizes[i], residual)
                if isinstance(instance, Facility):
                    served = scale * instance.whole_demand
                    choices.append([(capped, variables[instance.n + i]), (served, variables[i])])
                else:
                    choices.append([(capped, variables[i])])
            for parts in product(*choices):
                spend(len(parts))
                yield Derived(combined(*parts, (-self.alpha.numerator, {UNIT: residual})))


Derivation = Hull | Uniform | Zones | Listed


def infeasible_sets(instance: Knapsack) -> Iterator[tuple[list[int], int]]:
    """For each A with U = D − s(A) > 0, the items outside A, and U."""
    waiting: list[tuple[int, list[int], int]] = [(0, [], instance.whole_demand)]
    while waiting:
        i, outside, residual = waiting.pop()
        spend(instance.length + len(outside) // 8)
        if i == instance.n:
            yield outside, residual
            continue
        waiting.append((i + 1, [*outside, i], residual))
        if instance.whole_sizes[i] < residual:
            waiting.append((i + 1, outside, residual - instance.whole_sizes[i]))


def read_derivation(node: Node, instance: Knapsack, alpha: Fraction, walks: list[Walk]) -> Derivation:
    instance.spend_on_items(2)
    rule = node["rule"].choice("hull", "uniform", "zones", "listed")
    if rule == "zones":
        node.only("rule", "zones")
        return Zones(instance, read_zones(node["zones"], instance, alpha, walks))
    if rule == "listed":
        node.only("rule", "eps")
        own = read_alpha(node["eps"])
        node["eps"].require(own >= alpha, "these inequalities are weaker than those that are claimed")
        return Listed(instance, own)

    node["rule"].require(not isinstance(instance, Facility), "this rule is for knapsacks")
    if rule == "uniform":
        node.only("rule")
        size = max(instance.whole_sizes)
        node.require(min(instance.whole_sizes) == size, "the sizes are not all the same")
        node.require(instance.whole_demand % size == 0, "the demand is no multiple of the size")
        return Uniform(instance)
    node.only("rule", "walk")
    walk = walk_for(node["walk"], walks, whole_form(instance), [instance.whole_demand])
    node["walk"].require(not isinstance(walk, Split), "a split does not give the hull")
    return Hull(instance, walk)
