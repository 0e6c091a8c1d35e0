"""The equations of Algorithm 1, and the approximation that they give."""

from ..claims.algorithm import Approximation
from ..digests import Digest
from ..reading import show
from ..rules.equations import Independent
from ..subjects.facility import Facility
from ..vectors import total
from .common import Finding

DUALITY = (
    "weak duality: the multipliers u of the cuts have uᵀF ≥ 0, so uᵀ(Ax − b) ≥ 0 at every solution",
    "the factorization of the cuts' slack matrix, as certified here",
)
MIXING = ("every feasible solution being a convex combination of canonical ones",)


def findings(found: Approximation) -> list[Finding]:
    between = f"{show(found.bound)} ≤ optimum ≤ {show(found.cost)}"
    statement = (
        f"With the instance's costs, {between}, the cost of the solution given, "
        f"which is at most 2+ε = {show(2 / found.alpha)} times that lower bound."
    )
    premises = DUALITY + MIXING if isinstance(found.instance, Facility) else DUALITY
    headline = f"A solution costs {show(found.cost)}, and none costs less than {show(found.bound)}."
    instance = found.instance
    if instance.complemented:
        assert instance.costs is not None
        capacity = total(instance.sizes) - instance.demand
        value, most = (show(total(instance.costs) - left_out) for left_out in (found.cost, found.bound))
        packing = f"packing within the capacity {show(capacity)} has the value {value}"
        headline = f"A {packing}, and none exceeds {most}."
        statement += f" With sizes as weights and costs as values, the complementary {packing}; "
        statement += f"none exceeds {most}."
    bounds = Finding(statement, premises, about=found.about, headline=headline)
    return [independence(found.equations, found.about), bounds]


def independence(found: Independent, about: tuple[Digest, ...]) -> Finding:
    listed = f"The |I| = {found.sides + found.cuts} equations A_i x − b_i = F_i y"
    if found.from_run:
        listed += " of a run of Algorithm 1"
        origin = " Each cut is violated by an optimal point of the LP of the equations before it."
    else:
        listed += " that the certificate lists"
        origin = " Not verified: that a run of Algorithm 1 adds these cuts." if found.cuts else ""
    return Finding(
        f"{listed} are linearly independent, so |I| ≤ n + r. Of these, {found.cuts} are cuts, rows of the "
        f"certified F; the other {found.sides} are bounds and original rows, each with a leaf of its own. "
        f"So n = {found.n} variables, and r ≤ {show(found.rank)} + {found.sides}.{origin}",
        about=about,
    )
