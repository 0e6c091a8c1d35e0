"""Vectors as a certificate spells them: [position, value, position, value, …]."""

from collections.abc import Mapping, Sequence
from typing import Any

from flint import fmpq

from kcproof.model.linear import Generators, Point, Sparse, directions
from kcproof.model.numbers import ZERO, rational


def encode_vector(vector: Sparse | Sequence[fmpq]) -> list[int | fmpq]:
    """The nonzeros of a sparse or dense vector as [position, value, position, value, …].

    >>> encode_vector((fmpq(0), fmpq(1, 2), fmpq(3)))
    [1, 1/2, 2, 3]
    """
    pairs = sorted(vector.items()) if isinstance(vector, Mapping) else enumerate(vector)
    return [entry for j, value in pairs if value for entry in (j, rational(value))]


def encode_generators(generators: Generators, *, streamed: bool = True) -> dict[str, Any]:
    """The points and the `directions`. If `streamed`, a certificate gives each a line of its own."""
    points, rays = map(encode_vector, generators.points), map(encode_vector, directions(generators))
    return {"points": points, "rays": rays} if streamed else {"points": list(points), "rays": list(rays)}


def decode_vector(flat: Sequence[Any]) -> dict[int, fmpq]:
    """The vector that a certificate spells as [position, "value", position, "value", …]."""
    return dict(zip(flat[::2], map(rational, flat[1::2])))


def decode_point(flat: Sequence[Any], length: int) -> Point:
    """`decode_vector`, with the zeros filled in."""
    vector = decode_vector(flat)
    return tuple(vector.get(j, ZERO) for j in range(length))
