"""The words for a projection that is known by its generators, or by their orbits."""

from ..rules.orbit import Permutation
from ..rules.projection import Projection
from ..subjects.generators import Generators
from .common import counted


def seen_in(projection: Projection) -> str:
    """How a headline starts if some variables are not kept."""
    count = len(projection.program.variables)
    return (
        "" if projection.dimension == count else f"in {projection.dimension:,} of the {count:,} variables, "
    )


def generators_words(inner: Generators) -> str:
    return f"listed points: {len(inner.points):,}, rays: {len(inner.rays):,}"


def orbits_words(inner: Generators, permutations: list[Permutation]) -> str:
    points, rays = counted(len(inner.points), "point"), counted(len(inner.rays), "ray")
    symmetries = counted(len(permutations), "symmetry", "symmetries")
    return f"the orbits of {points} and {rays} under {symmetries} of the formulation"
