"""The words for a polyhedron that is known by its generators, or by their orbits."""

from ..rules.equality import Equality
from .common import counted


def generators_words(equality: Equality) -> str:
    inner = equality.inner
    return f"listed points: {len(inner.points):,}, rays: {len(inner.rays):,}"


def orbits_words(equality: Equality) -> str:
    """Of an equality by orbits."""
    points, rays = counted(len(equality.inner.points), "point"), counted(len(equality.inner.rays), "ray")
    symmetries = counted(len(equality.permutations or ()), "symmetry", "symmetries")
    return f"the orbits of {points} and {rays} under {symmetries} of the formulation"
