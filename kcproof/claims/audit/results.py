"""What an audit returns, and its counterexample as people read it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from flint import fmpq

from kcproof.certificate.cards import Value
from kcproof.certificate.results import ClaimResult
from kcproof.claims.audit.factorization import Factors
from kcproof.claims.shared.questions import CutOff, Projection, Violation
from kcproof.model.brief import brief_repr
from kcproof.model.inequalities import Inequality
from kcproof.model.linear import LinearProgram, Point, Sparse
from kcproof.model.notation import EXACT, SHORT
from kcproof.model.numbers import short_text, shorten
from kcproof.model.witness import MAX_SHOWN, Witness, witness_of
from kcproof.model.words import escape_controls


class _InequalityText(str):
    """An inequality as text. It also has a `name`, as an audit's `witness.inequality` had when an object."""

    name: str
    _row: Inequality

    def spell(self, names: Sequence[str], number: object = None) -> str:
        """The inequality in other `names`. Long numbers are rounded, unless `number` is given, as `str`."""
        return self._row.spell(names, EXACT if number else SHORT)


@dataclass(frozen=True, kw_only=True)
class AuditWitness(Witness):
    """An audit's counterexample: a `point` on the kept variables. Its `kind` is `violation` or `cut-off`.

    A violation extends to a `solution` of the formulation, which has these `nonzeros`; if it is `unbounded`,
    other points violate the inequality by any amount. A point that is cut off has no lift: the `multipliers`
    on the constraints add up to the inequality, and `rows` has their names and weights, with those of bounds.
    """

    inequality: _InequalityText
    amount: fmpq
    kind: str
    point: Point
    shown_inequality: str = field(repr=False)
    solution: Point = ()
    nonzeros: tuple[tuple[str, fmpq], ...] = field(default=(), repr=False)
    unbounded: bool = False
    multipliers: Sparse = field(default_factory=dict)
    rows: tuple[tuple[str, fmpq], ...] = ()

    __repr__ = brief_repr

    def lines(self) -> list[str]:
        if self.kind == "violation":
            name = shorten(self.inequality.name, 80)
            others = " (other points, by any amount)" if self.unbounded else ""
            reasons = [
                f"  is in the projection, but violates {name}: {self.shown_inequality}",
                f"  by: {short_text(self.amount)}{others}",
            ]
        else:
            weights = ", ".join(f"{name} × {short_text(weight)}" for name, weight in self.rows[:MAX_SHOWN])
            if len(self.rows) > MAX_SHOWN:
                weights += f", and {len(self.rows) - MAX_SHOWN:,} more (see --json)"
            reasons = [
                f"  has no lift: the formulation implies {self.shown_inequality}",
                f"  by adding up: {weights}",
            ]
        return [super().lines()[0], *map(escape_controls, reasons)]

    def fields(self) -> dict[str, object]:
        integral = self.integral and (self.has_marks or all(value.q == 1 for value in self.point))
        fields = super().fields() | {"kind": self.kind, "integral": integral}
        if self.kind == "cut-off":
            return fields | {"multipliers": [{"name": name, "value": y} for name, y in self.rows]}
        solution = [{"name": name, "value": x} for name, x in self.nonzeros]
        return fields | {"name": self.inequality.name, "unbounded": self.unbounded, "solution": solution}


def audit_witness(projection: Projection, found: Violation | CutOff) -> AuditWitness:
    """An audit's witness. For a point with no lift, only the kept variables decide if it is integral."""
    row, variables = found.inequality, projection.program.variables
    text = _InequalityText(row.spell(projection.names, EXACT))
    older = ("name", "coefficients", "bound", "negated", "equation", "slack")
    vars(text).update({name: getattr(row, name) for name in older}, _row=row)
    if isinstance(found, Violation):
        solution, reason = found.solution, "is in the projection, but not in the target"
        nonzeros = tuple((variable.name, x) for variable, x in zip(variables, solution) if x)
        own: dict[str, Any] = {"kind": "violation", "nonzeros": nonzeros}
    else:
        solution = projection.extended(found.point)
        reason, own = "is in the target, but has no lift", {"kind": "cut-off"}
    by_name = witness_of(projection.program, solution, reason, shown=projection.kept)
    own |= {"inequality": text, "shown_inequality": shorten(row.spell(projection.names), 400)}
    return AuditWitness(**(vars(by_name) | vars(found) | own))


@dataclass(frozen=True, kw_only=True, repr=False)
class AuditResult(ClaimResult):
    """What an audit found.

    Attributes
    ----------
    program
        The formulation as it was audited.
    kept
        The names of the original variables.
    complete
        Whether the proof includes equality with a target.
    alpha, gap
        Against an instance whose solutions all lift: the largest α achieved, and the integrality gap 2/α
        where that follows.
    deciding
        The label of a row that allows no larger α.
    factors
        The factorization of the slack matrix, if it was asked for.
    counterexample
        An older spelling of `witness`.
    """

    JSON_KEYS = ("kept", "alpha", "gap", "deciding", "complete")

    program: LinearProgram
    kept: tuple[str, ...]
    witness: AuditWitness | None = None
    alpha: fmpq | None = None
    gap: fmpq | None = None
    deciding: str | None = None
    factors: Factors | None = None
    complete: bool = False

    @property
    def counterexample(self) -> Witness | None:
        return self.witness

    def figures(self) -> Mapping[str, Value]:
        figures: dict[str, Value] = {"equality": "proved" if self.complete else None}
        return figures | {"largest α": self.alpha, "gap": self.gap, "deciding row": self.deciding}

    def details(self) -> list[str]:
        if self.alpha is None:
            return super().details()
        gap = "" if self.gap is None else f", integrality gap at most {short_text(self.gap)}"
        return [
            f"largest α: {short_text(self.alpha)}{gap}, decided by row {self.deciding}",
            *super().details(),
        ]

    def own_fields(self) -> dict[str, object]:
        return super().own_fields() | {"rank": str(self.factors.rank) if self.factors else None}
