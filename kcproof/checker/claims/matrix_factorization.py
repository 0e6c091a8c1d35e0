"""F ≥ 0 and V ≥ 0 multiply to the matrix that is the subject."""

from dataclasses import dataclass

from ..context import Context
from ..digests import Digest, Entries, Instance, Points, Polyhedron
from ..reading import Node
from ..rules.product import require_factorization
from ..subjects.matrix import InstanceSlacks, PairSlacks, Slacks


@dataclass(frozen=True)
class Product:
    """The matrix is F·V, with F ≥ 0 and V ≥ 0 of inner size `rank`."""

    matrix: Slacks
    rank: int
    about: tuple[Digest, ...]


def verify(claim: Node, matrix: Slacks, context: Context) -> Product:
    return Product(matrix, read_rank(claim, matrix), about_matrix(matrix, context))


def read_rank(claim: Node, matrix: Slacks) -> int:
    """Verify the claim's factorization, and return its inner size."""
    claim.only("kind", "rank", "leaves")
    return len(require_factorization(claim, matrix))


def about_matrix(matrix: Slacks, context: Context) -> tuple[Digest, ...]:
    """The digests of what defines the subject."""
    if isinstance(matrix, InstanceSlacks):
        return (context.about_subject("instance", Instance(matrix.instance)),)
    if isinstance(matrix, PairSlacks):
        names = matrix.outer.names
        outer = context.about_subject("Q", Polyhedron(matrix.outer, names))
        return context.about("P", Points(matrix.inner, names)), outer
    rows = [coefficients for coefficients, _ in matrix.inequalities]
    return (context.about_subject("matrix", Entries(rows, len(matrix.columns))),)
