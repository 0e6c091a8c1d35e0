"""A factorization F·V, one leaf at a time."""

from dataclasses import dataclass

from kcproof.model.numbers import Exact


@dataclass(frozen=True, slots=True)
class Leaf:
    """A column of F and the matching row of V: the nonzeros, by the number of the row or column."""

    name: str
    alice: dict[int, Exact]
    bob: dict[int, Exact]
