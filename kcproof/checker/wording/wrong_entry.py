"""A row of F and a column of V that do not fit their entry."""

from ..claims.wrong_entry import WrongEntry
from ..reading import show
from ..vectors import Vector
from .common import Finding, some
from .matrix_factorization import matrix_words


def findings(found: WrongEntry) -> list[Finding]:
    matrix = found.matrix
    row, column = matrix.rows[found.row], matrix.columns[found.column]
    if found.least < 0:
        fault = f"hold the negative number {show(found.least)}"
    else:
        fault = f"multiply to {show(found.product)}"
    statement = (
        f"Row {row}, column {column} of the {matrix_words(matrix)} is {show(found.entry)}, but the given row "
        f"of F and column of V {fault}. This refutes only those F and V whose row {row} is "
        f"{by_leaf(found.f)} and whose column {column} is {by_leaf(found.v)}; nothing is claimed of others."
    )
    headline = f"The given F and V are no nonnegative factorization: row {row}, column {column} is wrong."
    return [Finding(statement, verdict="refuted", about=found.about, headline=headline)]


def by_leaf(vector: Vector) -> str:
    if not vector:
        return "all zero"
    return f"({some(list(vector), lambda k: f'{show(vector[k])} at leaf {k + 1}')})"
