"""A row of F and a column of V are wrong: they hold a negative number, or do not multiply to their entry."""

from dataclasses import dataclass
from fractions import Fraction

from ..context import Context
from ..digests import Digest
from ..reading import Node, show
from ..subjects.matrix import Slacks
from ..vectors import ZERO, Vector, dot, read_vector
from .matrix_factorization import about_matrix

MAX_RANK = 10**8


@dataclass(frozen=True)
class WrongEntry:
    """No nonnegative factorization of the matrix has f as its `row` of F and v as its `column` of V.

    `least` is the smallest number in f and v, or 0 if none is negative.
    """

    matrix: Slacks
    row: int
    column: int
    entry: Fraction
    f: Vector
    v: Vector
    least: Fraction
    product: Fraction
    about: tuple[Digest, ...]


def verify(claim: Node, matrix: Slacks, context: Context) -> WrongEntry:
    claim.only("kind", "row", "column", "F", "V")
    row = claim["row"].index(len(matrix.rows))
    column = claim["column"].index(len(matrix.columns))
    f = read_vector(claim["F"], MAX_RANK)
    v = read_vector(claim["V"], MAX_RANK)
    entry = matrix.entry(row, column)
    least = min([ZERO, *f.values(), *v.values()])
    product = dot(f, v)
    if least >= 0 and product == entry:
        claim.reject(f"they are nonnegative, and multiply to {show(entry)} as they should")
    return WrongEntry(matrix, row, column, entry, f, v, least, product, about_matrix(matrix, context))
