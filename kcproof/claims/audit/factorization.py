"""The factorization of a slack matrix, as an audit yields it: to save, or to optimise over."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from flint import fmpq

from kcproof.claims.audit import covers
from kcproof.claims.audit.optimize import AuditMinimum, minimize
from kcproof.claims.audit.slacks import Slacks, formulation, rows_of
from kcproof.formats.matrices import write_entries
from kcproof.formats.models import write_model
from kcproof.formats.output import PathLike, make_folder
from kcproof.model.brief import brief_repr
from kcproof.model.errors import InputError, LimitError
from kcproof.model.inequalities import inequalities
from kcproof.model.instances import Instance
from kcproof.model.leaves import Leaf
from kcproof.model.linear import Generators, LinearProgram, directions, on_free_variables, rows_and_bounds
from kcproof.model.numbers import Number, in_order, rational

FILES = ("F.csv", "V.csv", "Q.ine", "P.ext")


@dataclass(frozen=True)
class Factors:
    """F and V of a slack matrix. Each leaf is a column of F (`alice`) and a row of V (`bob`)."""

    slacks: Slacks
    leaves: Sequence[Leaf]

    __repr__ = brief_repr

    @property
    def rank(self) -> int:
        """The inner size r of F·V."""
        return len(self.leaves)

    def formulation(self) -> LinearProgram:
        """Ax − b = Fy, y ≥ 0, with the original variables first."""
        return formulation(self.slacks, rows_of(self.leaves, len(self.slacks.rows)), self.rank)

    def minimize(self, costs: Iterable[Number]) -> AuditMinimum:
        """Algorithm 1 on this factorization."""
        f = rows_of(self.leaves, len(self.slacks.rows))
        return minimize(self.slacks, f, self.rank, [rational(cost) for cost in in_order(costs, "the costs")])

    def write(self, folder: PathLike) -> list[Path]:
        """Save F and V as lists of entries, beside the inequalities and points that they are numbered by."""
        f, v, outer, inner = paths = [make_folder(folder) / name for name in FILES]
        slacks, listed = self.slacks, list(enumerate(self.leaves))
        rows = enumerate(rows_of(self.leaves, len(slacks.rows)))
        write_entries(f, ("row", "leaf", "value"), ((i, k, w) for i, row in rows for k, w in row.items()))
        entries = ((k, j, fmpq(w)) for k, leaf in listed for j, w in sorted(leaf.bob.items()))
        write_entries(v, ("leaf", "column", "value"), entries)
        sides = (row.as_constraint() for row in slacks.rows)
        write_model(on_free_variables(slacks.names, (*sides, *slacks.hull)), outer)
        points = len(slacks.columns) - slacks.rays
        write_model(
            Generators(len(slacks.names), tuple(slacks.columns[:points]), tuple(slacks.columns[points:])),
            inner,
        )
        return paths


def pair_slacks(inner: Generators, outer: LinearProgram, names: Sequence[str]) -> Slacks:
    """The slack matrix of Q and P: a row for each inequality, and a column for each point, then each ray."""
    if not inner.points:
        raise InputError("the polyhedron is empty, so it has no slack matrix to factor")
    rows, rays = [row for row in inequalities(outer) if not row.equation], directions(inner)
    equations = [row for row in rows_and_bounds(outer) if row.lower is not None and row.lower == row.upper]
    return Slacks(names, rows, (*inner.points, *rays), len(rays), equations)


def instance_slacks(instance: Instance, eps: fmpq) -> Slacks:
    """S^ε of an instance."""
    if not covers.enumerable(instance):
        raise LimitError(
            f"n = {instance.n:,} is too large to list the slack matrix; "
            f"the limit is {covers.MAX_ITEMS} items or {covers.MAX_FACILITIES} facilities"
        )
    return Slacks(
        covers.spellings(instance)[0],
        list(covers.cover_rows(instance, eps)),
        list(covers.solutions(instance)),
    )
