"""Yannakakis's theorem, both ways: the factorization that an audit yields, and the formulation of F and V."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq, fmpq_mat

from kcproof.claims.shared.coordinates import numbered
from kcproof.claims.shared.questions import Projection
from kcproof.model.encoding import decode_vector
from kcproof.model.errors import LimitError
from kcproof.model.inequalities import Inequality, combine, sides
from kcproof.model.leaves import Leaf
from kcproof.model.linear import Constraint, LinearProgram, Point, Sparse, Variable, rows_and_bounds
from kcproof.model.numbers import ONE, ZERO, Exact, rational

MAX_ENTRIES = 20_000_000


@dataclass(frozen=True)
class Slacks:
    """The slack matrix of `rows` against `columns`, of which the last `rays` are rays.

    The `equations` hold on every column and have no row; `None` stands for all that do. The coordinates
    are called `names`.
    """

    names: Sequence[str]
    rows: Sequence[Inequality]
    columns: Sequence[Point]
    rays: int = 0
    equations: Sequence[Constraint] | None = ()

    def __post_init__(self) -> None:
        require_listable(len(self.rows), len(self.columns))

    @cached_property
    def _homogeneous(self) -> fmpq_mat:
        points = len(self.columns) - self.rays
        return fmpq_mat([[*column, int(j < points)] for j, column in enumerate(self.columns)]).transpose()

    @property
    def hull(self) -> Sequence[Constraint]:
        """The equations of the columns' affine hull: those given, or else computed."""
        return affine_hull(self.columns) if self.equations is None else self.equations

    def row(self, i: int) -> list[fmpq]:
        """Row i of the matrix."""
        row = self.rows[i]
        if not row.bound and list(row.coefficients.values()) == [ONE]:
            (j,) = row.coefficients
            return [column[j] for column in self.columns]
        form = [*(row.coefficients.get(j, ZERO) for j in range(len(self.names))), -row.bound]
        return list((fmpq_mat([form]) * self._homogeneous).entries())


def require_listable(rows: int, columns: int) -> None:
    """Refuse a slack matrix that is too large to multiply out."""
    if rows * columns > MAX_ENTRIES:
        raise LimitError(
            f"the slack matrix is {rows:,} × {columns:,}, and at most {MAX_ENTRIES:,} entries are factored; "
            "an audit of the formulation, without its factorization, needs no such matrix"
        )


def given_matrix(rows: Sequence[Sequence[fmpq]]) -> Slacks:
    """Any matrix as a slack matrix: that of the inequalities x ≥ 0 at its own columns."""
    signs = [Inequality(str(i + 1), {i: ONE}, ZERO) for i in range(len(rows))]
    return Slacks(numbered(len(rows)), signs, list(zip(*rows)), equations=None)


def affine_hull(points: Sequence[Point]) -> list[Constraint]:
    """Independent equations that leave just the affine hull of the points."""
    dimension = len(points[0])
    reduced, rank = fmpq_mat([[1, *point] for point in points]).rref()
    pivots = [next(j for j in range(dimension + 1) if reduced[i, j]) for i in range(rank)]
    equations: list[Constraint] = []
    for free in sorted(set(range(dimension + 1)) - set(pivots)):
        terms = {j - 1: -reduced[i, free] for i, j in enumerate(pivots) if j and reduced[i, free]}
        side = reduced[0, free]
        equations.append(Constraint(f"hull_{len(equations) + 1}", terms | {free - 1: ONE}, side, side))
    return equations


def factorize(
    projection: Projection,
    slacks: Slacks,
    bounds: Iterable[tuple[str, list[int | str]]],
    lifts: Iterable[list[int | str]],
) -> list[Leaf]:
    """F from the multipliers of each row, and V from the slacks of each lift.

    There is a leaf for each inequality of the formulation that matters, and one for the constant by
    which a row is not tight.
    """
    program, rows = projection.program, rows_and_bounds(projection.program)
    f: dict[tuple[int, bool], dict[int, Exact]] = defaultdict(dict)  # by row and side
    loose: dict[int, Exact] = {}
    for i, (row, (least, multipliers)) in enumerate(zip(slacks.rows, bounds)):
        for k, weight in combine(
            program, decode_vector(multipliers), projection.cost(row.coefficients)
        ).items():
            if rows[k].lower != rows[k].upper:
                f[k, weight < 0][i] = abs(weight)
        if spare := rational(least) - row.bound:
            loose[i] = spare
    keys = sorted(f)
    used = [next(side for side in sides(rows[k]) if side.negated == upper) for k, upper in keys]
    v: list[dict[int, Exact]] = [{} for _ in used]
    points = len(slacks.columns) - slacks.rays
    for j, (column, lift) in enumerate(zip(slacks.columns, lifts)):
        solution = projection.extended(column, decode_vector(lift))
        for side, entries in zip(used, v):
            if slack := side.slack(solution, ray=j >= points):
                entries[j] = slack
    v.append(dict.fromkeys(range(points), 1))
    pairs = zip([*(f[key] for key in keys), loose], v)
    live = [(alice, bob) for alice, bob in pairs if alice and bob]
    return [Leaf(str(k), alice, bob) for k, (alice, bob) in enumerate(live, 1)]


def rows_of(leaves: Sequence[Leaf], count: int) -> list[dict[int, fmpq]]:
    """F, row by row."""
    rows: list[dict[int, fmpq]] = [{} for _ in range(count)]
    for k, leaf in enumerate(leaves):
        for i, value in leaf.alice.items():
            rows[i][k] = fmpq(value)
    return rows


@dataclass(frozen=True)
class WrongEntry:
    """At (`row`, `column`), counted from 1, `matrix` holds `found`.

    For `F` and `V`, that is negative. For `FV`, it differs from the entry `expected` of the slack matrix.
    """

    matrix: str
    row: int
    column: int
    found: fmpq
    expected: fmpq | None = None


def wrong_entries(slacks: Slacks, leaves: Sequence[Leaf]) -> Iterator[WrongEntry]:
    """Negative entries of F, then of V, then entries of F·V that are not the slack, each row by row."""
    f = rows_of(leaves, len(slacks.rows))
    matrices: dict[str, Iterable[Iterable[tuple[int, Exact]]]] = {
        "F": (row.items() for row in f),
        "V": (leaf.bob.items() for leaf in leaves),
    }
    for name, rows in matrices.items():
        for i, entries in enumerate(rows):
            for j, value in sorted((j, value) for j, value in entries if value < 0):
                yield WrongEntry(name, i + 1, j + 1, fmpq(value))
    for i, row in enumerate(f):
        product, wanted = [ZERO] * len(slacks.columns), slacks.row(i)
        for k, weight in row.items():
            for j, value in leaves[k].bob.items():
                product[j] += weight * value
        if product != wanted:
            differing = ((j, pair) for j, pair in enumerate(zip(product, wanted)) if pair[0] != pair[1])
            yield from (WrongEntry("FV", i + 1, j + 1, *pair) for j, pair in differing)


def formulation(slacks: Slacks, f: Sequence[Sparse], rank: int) -> LinearProgram:
    """Ax − b = Fy with y ≥ 0, and the equations: the original variables come first, and are free."""
    dimension, stem = len(slacks.names), "leaf"
    while any(name.startswith(stem) for name in slacks.names):
        stem = "_" + stem
    variables = [Variable(name, None) for name in slacks.names] + [Variable(y) for y in numbered(rank, stem)]
    rows = [
        Constraint(
            f"row_{i + 1}",
            {**row.coefficients, **{dimension + k: -w for k, w in weights.items()}},
            row.bound,
            row.bound,
        )
        for i, (row, weights) in enumerate(zip(slacks.rows, f))
    ]
    return LinearProgram(tuple(variables), (*rows, *slacks.hull), name="factorization")
