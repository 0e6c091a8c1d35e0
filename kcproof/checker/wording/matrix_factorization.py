"""A nonnegative factorization of a matrix."""

from ..claims.matrix_factorization import Product
from ..reading import show
from ..subjects.matrix import InstanceSlacks, PairSlacks, Slacks
from .common import Finding
from .instances import instance_words, rows_words


def findings(found: Product) -> list[Finding]:
    shape = f"{len(found.matrix.rows):,} × {len(found.matrix.columns):,}"
    factors = f"F·V, with F ≥ 0 and V ≥ 0 of inner size r = {found.rank:,}"
    headline = f"The {shape} matrix has a nonnegative factorization of size {found.rank:,}."
    statement = f"The {shape} {matrix_words(found.matrix)} is {factors}."
    return [Finding(statement, about=found.about, headline=headline)]


def matrix_words(matrix: Slacks) -> str:
    if isinstance(matrix, InstanceSlacks):
        rows = f"{rows_words(matrix.instance)}, α = {show(matrix.alpha)}"
        return f"slack matrix of the {rows}, for {instance_words(matrix.instance)}"
    if isinstance(matrix, PairSlacks):
        return "slack matrix of the inequalities of Q against the points and rays of P"
    return "given matrix"
