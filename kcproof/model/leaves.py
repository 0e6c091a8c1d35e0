"""One rank-one term of a factorization F·V. Each leaf of a protocol gives one."""

from dataclasses import dataclass

from kcproof.model.numbers import Exact


@dataclass(frozen=True, slots=True)
class Leaf:
    """A column of F (`alice`) and the matching row of V (`bob`), each as its nonzeros by position."""

    name: str
    alice: dict[int, Exact]
    bob: dict[int, Exact]
