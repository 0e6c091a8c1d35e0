"""A user's own nonnegative factorization of a slack matrix, verified."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from flint import fmpq

from kcproof.certificate.cards import Value
from kcproof.certificate.checked import Certificate, seal
from kcproof.certificate.document import Json
from kcproof.certificate.results import ClaimResult
from kcproof.claims.audit import evidence as claims
from kcproof.claims.audit.factorization import Factors, instance_slacks, pair_slacks
from kcproof.claims.audit.slacks import Slacks, WrongEntry, given_matrix, require_listable, wrong_entries
from kcproof.claims.hulls.evidence import outer_json
from kcproof.claims.shared.coordinates import numbered
from kcproof.claims.shared.inputs import Inputs, Source, spellings
from kcproof.formats.matrices import Matrix, read_matrix
from kcproof.formats.output import PathLike
from kcproof.model.docstrings import documented
from kcproof.model.encoding import encode_generators, encode_vector
from kcproof.model.errors import InputError
from kcproof.model.flags import Phrase
from kcproof.model.instances import Instance, epsilon
from kcproof.model.leaves import Leaf
from kcproof.model.linear import dot
from kcproof.model.numbers import ZERO, Number, matrix_rows, rational, short_text
from kcproof.model.witness import Witness

MatrixSource: TypeAlias = Sequence[Sequence[Number]] | PathLike
"""A matrix as a list of rows or an array of exact numbers, or the path of a CSV or Matrix Market file."""


@dataclass(frozen=True, kw_only=True)
class _EntryWitness(Witness):
    """A wrong `entry` of F, V or F·V, as the one value of a witness."""

    entry: WrongEntry

    @staticmethod
    def of(entry: WrongEntry) -> "_EntryWitness":
        place = f"row {entry.row}, column {entry.column} of {entry.matrix.replace('FV', 'F·V')}"
        reason = "is negative" if entry.expected is None else f"should be {short_text(entry.expected)}"
        return _EntryWitness({place: entry.found}, entry.found.q == 1, reason, entry=entry)

    def lines(self) -> list[str]:
        [(place, found)] = self.values.items()
        return [f"first wrong entry: {short_text(found)} in {place} {self.reason}"]

    def fields(self) -> dict[str, object]:
        return super().fields() | vars(self.entry)


@dataclass(frozen=True, kw_only=True, repr=False)
class FactorsResult(ClaimResult):
    """The checker's word on F and V.

    Attributes
    ----------
    factors
        F and V, with their `rank`, and the methods `formulation`, `minimize` and `write`.
    wrong
        The first wrong entry: its `matrix`, `row` and `column`, and the values `found` and `expected`.
    """

    factors: Factors
    certificate: Certificate
    wrong: WrongEntry | None = None

    def figures(self) -> Mapping[str, Value]:
        entry = self.wrong
        wrong = None if entry is None else f"row {entry.row}, column {entry.column} of {entry.matrix}"
        return {"rank": self.factors.rank, "wrong entry": wrong}

    def own_fields(self) -> dict[str, object]:
        return {"rank": str(self.factors.rank)}


@documented
def verify_factors(
    f: MatrixSource,
    v: MatrixSource,
    *,
    slack: MatrixSource | None = None,
    inner: Source | None = None,
    outer: Source | None = None,
    instance: Instance | PathLike | None = None,
    eps: Number = "1/2",
) -> FactorsResult:
    """Are F and V nonnegative, and is F·V the slack matrix?

    That matrix is `slack` itself, or that of the pair `inner` and `outer`, or S^ε of an `instance`.

    Parameters
    ----------
    f, v, slack
        A matrix, as a list of rows, an array of exact numbers, or a CSV or Matrix Market file.
    inner, outer
        The points and rays that give the columns, and the inequalities that give the rows.

    Raises
    ------
    LimitError
        If the slack matrix is too large to list.

    Examples
    --------
    >>> from kcproof import verify_factors
    >>> verify_factors([[1, 0], [1, 1]], [[1, 2], [0, 3]], slack=[[1, 2], [1, 4]]).wrong
    WrongEntry(matrix='FV', row=2, column=2, found=5, expected=4)
    """
    if sum(given is not None for given in (slack, inner, instance)) != 1 or (inner is None) != (
        outer is None
    ):
        raise InputError(Phrase("give one of {--slack}, {--inner} with {--outer}, and {--knapsack}"))
    inputs = Inputs()
    left, right = _matrix(f, "F", inputs), _matrix(v, "V", inputs)
    if (left.leaf_axis, right.leaf_axis) == (0, 1):
        raise InputError(f"by their headers, {left.name} is V and {right.name} is F; give F first")
    if slack is not None:
        slacks, subject = _given(_matrix(slack, "the slack matrix", inputs), left, right)
    elif instance is not None:
        instance, eps = inputs.instance(instance), epsilon(eps)
        slacks, subject = instance_slacks(instance, eps), claims.listing_json(instance, eps)
    else:
        slacks, subject = _pair(inputs, inner, outer)
    if not slacks.rows:
        raise InputError("there is no inequality, so the slack matrix has no row")
    columns = subject.get("columns") or _numbers(len(slacks.columns))
    leaves = _leaves(left, right, subject.get("rows") or _numbers(len(slacks.rows)), columns, slacks)
    wrong = next(wrong_entries(slacks, leaves), None)
    claim = _wrong_claim(wrong, leaves) if wrong else claims.factorization_claim(leaves)
    return FactorsResult(
        factors=Factors(slacks, leaves),
        certificate=seal({"kind": "matrix"} | subject, [claim]),
        wrong=wrong,
        witness=_EntryWitness.of(wrong) if wrong else None,
        notes=tuple(inputs.notes),
    )


def _numbers(count: int) -> list[str]:
    return numbered(count, "")


def _matrix(source: MatrixSource, role: str, inputs: Inputs) -> Matrix:
    if isinstance(source, str | os.PathLike):
        matrix = read_matrix(source)
        inputs.notes += matrix.notes
        return matrix
    listed = list(matrix_rows(source, role))
    try:
        rows = [[rational(value) for value in row] for row in listed]
    except InputError as error:
        raise InputError(f"{role}: " + error.message) from None
    if len({len(row) for row in rows}) != 1:
        raise InputError(f"{role} needs at least one row, and rows of one length")
    entries = {(i, j): value for i, row in enumerate(rows) for j, value in enumerate(row) if value}
    return Matrix(role, (len(rows), len(rows[0])), entries)


def _extent(axis: int, *matrices: Matrix) -> int:
    """The length of an axis that the matrices share: as one of them states it, or the largest number used."""
    stated = [matrix.shape[axis] for matrix in matrices if matrix.labels is None]
    labels = (label for matrix in matrices if matrix.labels for label in matrix.labels[axis])
    return stated[0] if stated else max((int(k) for k in labels if k.isdecimal() and len(k) < 18), default=1)


def _given(matrix: Matrix, f: Matrix, v: Matrix) -> tuple[Slacks, Json]:
    m, p = _extent(0, matrix, f), _extent(1, matrix, v)
    if not m or not p:
        raise InputError(f"{matrix.name}: the matrix is empty")
    require_listable(m, p)
    entries = matrix.arrange(_numbers(m), _numbers(p)).entries
    rows = [[entries.get((i, j), ZERO) for j in range(p)] for i in range(m)]
    return given_matrix(rows), {"entries": iter(rows)}


def _pair(inputs: Inputs, inner: Source | None, outer: Source | None) -> tuple[Slacks, Json]:
    pair = inputs.pair(None, inner, outer)
    names = spellings(pair)[0]
    pair = inputs.aligned(pair, names)
    assert pair.inner and pair.outer
    slacks = pair_slacks(pair.inner, pair.outer, names)
    for row in slacks.hull:
        for j, column in enumerate(slacks.columns):
            if dot(row.coefficients, column) != (row.lower if j < len(pair.inner.points) else 0):
                raise InputError(f"column {j + 1} breaks the equation {row.name!r}, so P does not lie in Q")
    return slacks, {"outer": outer_json(pair.outer), "inner": encode_generators(pair.inner)}


def _leaves(f: Matrix, v: Matrix, rows: Sequence[str], columns: Sequence[str], slacks: Slacks) -> list[Leaf]:
    names = _numbers(f.shape[1] if f.labels is None else v.shape[0])
    if f.labels and v.labels:
        names = list(dict.fromkeys((*f.labels[1], *v.labels[0])))
        if set(names) == set(_numbers(len(names))):
            names = _numbers(len(names))
    f, v = f.arrange(rows, names), v.arrange(names, columns)
    if (f.shape[0], f.shape[1], v.shape[1]) != (len(rows), v.shape[0], len(columns)):
        raise InputError(
            f"{f.name} is {f.shape[0]} × {f.shape[1]} and {v.name} is {v.shape[0]} × {v.shape[1]}, "
            f"but F must be {len(rows)} × r and V must be r × {len(columns)}"
            + ("; an equation has no row" if slacks.equations else "")
        )
    leaves = [Leaf(name, {}, {}) for name in names]
    for (i, k), value in sorted(f.entries.items()):
        leaves[k].alice[i] = value
    for (k, j), value in sorted(v.entries.items()):
        leaves[k].bob[j] = value
    return leaves


def _wrong_claim(wrong: WrongEntry, leaves: Sequence[Leaf]) -> Json:
    i = 0 if wrong.matrix == "V" else wrong.row - 1  # for a fault in V alone, any row of F serves
    j = 0 if wrong.matrix == "F" else wrong.column - 1
    f = encode_vector([fmpq(leaf.alice.get(i, 0)) for leaf in leaves])
    v = encode_vector([fmpq(leaf.bob.get(j, 0)) for leaf in leaves])
    return {"kind": "counterexample", "row": i, "column": j, "F": f, "V": v}
