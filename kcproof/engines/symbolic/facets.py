"""The search for enough independent points on a cut, as polynomials in the data."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from flint import fmpq

from kcproof.engines.symbolic.bases import FIRST, FormBasis, Vector, dot
from kcproof.engines.symbolic.circuits import DataCondition
from kcproof.engines.symbolic.forms import Form, SignCondition, Values, vanishes
from kcproof.engines.symbolic.proofs import CaseTree, leaf
from kcproof.engines.symbolic.prover import CaseProver, GoalFails, splitting_cost
from kcproof.engines.symbolic.regions import SignRegion
from kcproof.engines.symbolic.systems import Numbers, System, lifted_solution, solutions, value_of
from kcproof.model.numbers import ZERO

TRIES = 3  # new points that are compared, when none in hand serves the whole cell


def independence(system: System, basis: FormBasis) -> tuple[list[dict[str, Form]], list[DataCondition]]:
    """The partners of a paired basis's rows, and what those need of the data."""
    pairs = basis.pairs()
    needs = [DataCondition(system.ring.form(dot(system.ring, row, partner)), ">") for row, partner in pairs]
    return [system.vector_json(partner) for _, partner in pairs], needs


def independent_rows(
    system: System, rows: Iterable[Form], sample: Values
) -> tuple[dict[str, Any], list[DataCondition]]:
    """As many of the rows as are independent at the sample, for the field `equations` of a step."""
    basis = FormBasis(system.ring, [FIRST, *system.variables], sample, paired=True)
    kept = [row for row in rows if basis.add(system.vector_of(row))]
    partners, needs = independence(system, basis)
    return {"rows": kept, "partners": partners}, needs


@dataclass
class FacetSearch:
    """Searches for a facet proof. `implied` proves equations at every solution, given some signs."""

    prover: CaseProver
    system: System
    cut: Form
    implied: Callable[[Sequence[SignCondition], Sequence[Form]], CaseTree]
    _points: list[Vector] = field(default_factory=list)

    def prove(self, region: SignRegion, sample: Values) -> CaseTree:
        system = self.system
        span = FormBasis(system.ring, [FIRST, *system.variables], sample, paired=True)
        chosen: list[tuple[Vector, list[DataCondition]]] = []
        stated = len(independent_rows(system, system.equations, sample)[0]["rows"])
        while len(span.kernel) > stated and (found := self._next_point(region, span, on_cut=bool(chosen))):
            span.add(found[0])
            chosen.append(found)
        short = len(span.kernel) > stated
        if len(chosen) < 2 or (short and self._new_point(region, span, (), self._across(span))):
            raise GoalFails(region, sample)
        equations, needs = independent_rows(system, [*system.equations, *self._orthogonal(span)], sample)
        partners, more = independence(system, span)
        needs += [*more, *(need for _, each in chosen for need in each)]
        points = [system.point_json(point) for point, _ in chosen]
        step = {"step": "points", "points": points, "partners": partners, "equations": equations}

        def finish(cell: SignRegion) -> CaseTree:
            signs = [fact.sign for fact in cell.facts.values()]
            signs += (sign for each in cell.substitutions for sign in vanishes(each.equation))
            try:
                implied = self.implied(signs, equations["rows"])
            except GoalFails as larger:  # the hull has more dimensions there, so start from those data
                return self.prove(cell, larger.point)
            where = [sign for sign in dict.fromkeys(signs) if sign in implied.uses]
            uses = [*where, *(sign for need in needs for sign in need.signs)]
            return leaf(step | {"where": where, "implied": implied}, uses)

        return self.prover.establish(region, needs, sample, finish, self.prover.task(self.prove))

    def _orthogonal(self, span: FormBasis) -> Iterator[Form]:
        """The equations of the points' affine hull."""
        ring = self.system.ring
        for vector in span.kernel.values():
            yield ring.form(
                ring.total(each if j == FIRST else each * ring.symbols[j] for j, each in vector.items())
            )

    def _next_point(
        self, region: SignRegion, span: FormBasis, on_cut: bool
    ) -> tuple[Vector, list[DataCondition]] | None:
        """A point outside the span, on the cut or off it, that serves as much of the cell as can be found."""
        priced: list[tuple[int, Vector, list[DataCondition]]] = []
        across = self._across(span)

        def is_free(point: Vector) -> bool:
            needs = self._needs(point, span.sample, on_cut)
            if needs is None or not value_of(across, {j: span.value(entry) for j, entry in point.items()}):
                return False
            priced.append(
                (splitting_cost(self.prover.unproved_signs(region, needs, span.sample)), point, needs)
            )
            return priced[-1][0] == 0

        if not any(map(is_free, self._points)):
            for _ in range(TRIES):
                if on_cut:
                    point = self._new_point(
                        region, span, [SignCondition(self.cut.opposite)], self._across(span)
                    )
                else:
                    point = self._best(region, (), self.system.numbers_of(self.cut, span.sample), span.sample)
                if point is None:
                    break
                if point not in self._points:
                    self._points.append(point)
                    if is_free(point):
                        break
        return min(priced, key=lambda each: each[0])[1:] if priced else None

    def _across(self, span: FormBasis) -> Numbers:
        """A random row that is 0 on the span. It is almost surely not 0 on a given point outside."""
        row: dict[int, fmpq] = {}
        for vector in span.kernel.values():
            values = {j: span.value(entry) for j, entry in vector.items()}
            weight = self.prover.random.choice((1, -1)) * self.prover.random.randint(1, 10_000)
            size = max(map(abs, values.values()))
            for j, value in values.items():
                row[j] = row.get(j, ZERO) + weight * value / size
        return row

    def _new_point(
        self, region: SignRegion, span: FormBasis, extra: Sequence[SignCondition], row: Numbers
    ) -> Vector | None:
        opposite = {j: -value for j, value in row.items()}
        return self._best(region, extra, row, span.sample) or self._best(region, extra, opposite, span.sample)

    def _best(
        self, region: SignRegion, extra: Sequence[SignCondition], gain: Numbers, sample: Values
    ) -> Vector | None:
        found = next(solutions(self.system, extra, sample, gain, True, self.prover.deadline), None)
        return None if found is None else lifted_solution(self.system, region, found, sample)

    def _needs(self, point: Vector, sample: Values, on_cut: bool) -> list[DataCondition] | None:
        """What makes the point a solution, on the cut or off it; None if it is not one at the sample."""
        system = self.system
        slack = DataCondition(system.slack(self.cut, point), "=" if on_cut else ">")
        needs = [DataCondition(system.ring.form(point[FIRST]), ">"), slack]
        if not all(sign.holds_at(sample) for need in needs for sign in need.signs):
            return None
        for row in system.rows:
            met = system.image(row, point).met_at(sample)
            if met is None:
                return None
            needs += (DataCondition.of(sign) for sign in met if not sign.truth)
        return needs
