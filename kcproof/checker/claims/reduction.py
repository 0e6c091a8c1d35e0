"""Weight reduction: other sizes and another demand that leave a knapsack the same feasible sets."""

from dataclasses import dataclass

from ..context import Context
from ..digests import Digest, Instance
from ..reading import Node, show
from ..rules.subsets import lightest
from ..subjects.knapsack import Knapsack


@dataclass(frozen=True)
class SameSets:
    """A set is feasible in the instance exactly if its `weights` sum to `threshold` or more."""

    instance: Knapsack
    weights: list[int]
    threshold: int
    about: tuple[Digest, ...]


def verify(claim: Node, instance: Knapsack, context: Context) -> SameSets:
    """Reject unless each of the two inequalities holds on every set that meets the other."""
    claim.only("kind", "sizes", "demand")
    sizes, demand = instance.whole_sizes, instance.whole_demand
    weights = []
    for entry in claim["sizes"].items(instance.n):
        weight = entry.integer()
        entry.require(weight >= 0, f"{show(weight)} is negative; it must be at least 0")
        weights.append(weight)
    threshold = claim["demand"].integer()
    if not 0 < threshold <= sum(weights):
        claim["demand"].reject(f"{show(threshold)} is not above 0 and at most Σw = {show(sum(weights))}")
    least, label = lightest(sizes, demand, weights)
    claim.require(least >= threshold, f"the set {label} is feasible, but not with the reduced sizes")
    least, label = lightest(weights, threshold, sizes)
    claim.require(least >= demand, f"the set {label} is infeasible, but feasible with the reduced sizes")
    return SameSets(instance, weights, threshold, (context.about_subject("instance", Instance(instance)),))
