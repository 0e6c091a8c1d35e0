"""The search for a proof that a relaxation is ideal: its vertices and rays in each cell, as polynomials."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from flint import fmpq

from kcproof.engines.hulls.conversion import converting
from kcproof.engines.hulls.race import ConversionLimits, finish
from kcproof.engines.lp.engine import solve
from kcproof.engines.lp.outcomes import Optimal
from kcproof.engines.symbolic.bases import FIRST, FormBasis, Vector, combination, lifted
from kcproof.engines.symbolic.circuits import DataCondition
from kcproof.engines.symbolic.facets import independence, independent_rows
from kcproof.engines.symbolic.forms import Form, Values
from kcproof.engines.symbolic.proofs import CaseTree, leaf
from kcproof.engines.symbolic.prover import CaseProver, GoalFails
from kcproof.engines.symbolic.regions import SignRegion
from kcproof.engines.symbolic.systems import Numbers, System, lifted_point, value_of
from kcproof.model.linear import Constraint, LinearProgram, Variable
from kcproof.model.numbers import ONE, ZERO, common_denominator

MAX_VERTICES = 5000

Pattern = tuple[int, ...]  # the sign of each row's slack


def _sign(value: fmpq) -> int:
    return int(value > 0) - int(value < 0)


@dataclass
class PatternSearch:
    prover: CaseProver
    system: System
    _generators: list[tuple[Vector, list[Form]]] = field(default_factory=list)  # each with its slacks

    @cached_property
    def rows(self) -> list[Form]:
        """The rows of the relaxation, with 1 ≥ 0 first."""
        ring = self.system.ring
        return list(dict.fromkeys([ring.form(ring.one), *(sign.form for sign in self.system.plain)]))

    def prove(self, region: SignRegion, point: Values) -> CaseTree:
        system, ring = self.system, self.system.ring
        numeric = [system.numbers_of(row, point) for row in self.rows]
        lines = self._lines(point)
        rays = self._rays(numeric, lines)
        patterns = {tuple(_sign(value_of(row, ray)) for row in numeric): ray for ray in rays}
        if any(ray[FIRST] and ray[j].q != 1 for ray in rays for j in system.integers):
            raise GoalFails(region, point)
        found = self._generators_with(patterns, region, point)
        needs = [
            DataCondition(slack, ">" if sign else "=")
            for pattern, (_, slacks) in found.items()
            for slack, sign in zip(slacks, pattern)
            if slack.value is None
        ]
        tight = [row for i, row in enumerate(self.rows) if not any(pattern[i] for pattern in patterns)]
        equations, of_equations = independent_rows(system, [*system.equations, *tight], point)
        implied = [row for row in equations["rows"] if row not in system.equations]
        balanced = [self._balanced(row, tight, point, needs) for row in implied]
        partners, of_lines = independence(system, lines)
        directions = [line for line, _ in lines.pairs()]
        needs += [DataCondition(system.slack(row, line), "=") for line in directions for row in self.rows]
        needs += of_equations + of_lines
        used = sorted({j for row in self.rows for j in row.symbols} - set(system.variables))
        step = {
            "step": "pattern",
            "sample": [(ring.variable(j), point[j]) for j in used],
            "points": [system.point_json(each) for pattern, (each, _) in found.items() if pattern[0]],
            "rays": [system.vector_json(each) for pattern, (each, _) in found.items() if not pattern[0]],
            "lines": {"vectors": [system.vector_json(line) for line in directions], "partners": partners},
            "balanced": balanced,
            "equations": equations,
        }
        proof = leaf(step, (sign for need in needs for sign in need.signs))
        return self.prover.establish(region, needs, point, lambda _: proof, self.prover.task(self.prove))

    def _lines(self, sample: Values) -> FormBasis:
        """A paired basis of the directions along which every row is constant."""
        coordinates = [FIRST, *self.system.variables]
        orthogonal = FormBasis(self.system.ring, coordinates, sample)
        for row in sorted(self.rows, key=lambda row: len(row.terms)):
            orthogonal.add(self.system.vector_of(row))
        lines = FormBasis(self.system.ring, coordinates, sample, paired=True)
        for line in orthogonal.kernel.values():
            lines.add(line)
        return lines

    def _rays(self, rows: Sequence[Numbers], lines: FormBasis) -> list[Numbers]:
        """The extreme rays of a section that has no line; a point among them has 1 at FIRST.

        The section sets variables to 0, and integer ones where it can.
        """
        coordinates = [FIRST, *self.system.variables]
        section = FormBasis(self.system.ring, range(len(lines.partners)), lines.sample)
        for j in sorted(self.system.variables, key=lambda j: j not in self.system.integers):
            if section.add({k: line[j] for k, (line, _) in enumerate(lines.pairs()) if j in line}):
                rows = [*rows, {j: ONE}, {j: -ONE}]
        vectors = []
        for row in rows:
            scale = common_denominator(row.values())
            vectors.append(tuple(int(row.get(j, ZERO) * scale) for j in coordinates))
        effort = ConversionLimits(most=MAX_VERTICES, deadline=self.prover.deadline)
        cone, _ = finish(converting(vectors, len(coordinates), effort.most), effort, "vertices")
        return [{j: fmpq(entry, ray[0] or 1) for j, entry in zip(coordinates, ray)} for ray in cone.rays]

    def _generators_with(
        self, patterns: dict[Pattern, Numbers], region: SignRegion, sample: Values
    ) -> dict[Pattern, tuple[Vector, list[Form]]]:
        """For each pattern, polynomials that have it at the sample. Those of earlier cells come first."""
        signs = {
            form: _sign(form.at(sample)) for form in {s for _, slacks in self._generators for s in slacks}
        }
        earlier = {tuple(map(signs.__getitem__, each[1])): each for each in reversed(self._generators)}
        for pattern, ray in patterns.items():
            if pattern not in earlier or (not pattern[0] and FIRST in earlier[pattern][0]):
                vector = self._lifted(region, ray, sample)
                earlier[pattern] = vector, [self.system.slack(row, vector) for row in self.rows]
                self._generators.append(earlier[pattern])
        return {pattern: earlier[pattern] for pattern in patterns}

    def _lifted(self, region: SignRegion, ray: Numbers, sample: Values) -> Vector:
        system = self.system
        if ray[FIRST]:
            return lifted_point(system, region, self.rows, ray, sample)
        tight = [row for row in self.rows if value_of(system.numbers_of(row, sample), ray) == 0]
        nonzeros = {j: value for j, value in ray.items() if value}
        return lifted(system.ring, (system.reduced(region, row) for row in tight), nonzeros, sample)

    def _balanced(
        self, row: Form, tight: Sequence[Form], sample: Values, needs: list[DataCondition]
    ) -> list[Any]:
        """Positive weights on tight rows, this one among them, with which they add up to 0."""
        system, ring = self.system, self.system.ring
        numeric = [system.numbers_of(each, sample) for each in tight]
        coordinates = [FIRST, *system.variables]
        sums = [{i: each[j] for i, each in enumerate(numeric) if j in each} for j in coordinates]
        program = LinearProgram(
            tuple(Variable("", ONE if each is row else ZERO) for each in tight),
            tuple(Constraint("", entries, ZERO, ZERO) for entries in sums),
            dict.fromkeys(range(len(tight)), ONE),
        )
        outcome = solve(program, self.prover.deadline)
        assert isinstance(outcome, Optimal)
        vectors = [system.vector_of(each) for each in tight]
        columns = [{i: each[j] for i, each in enumerate(vectors) if j in each} for j in coordinates]
        weights = lifted(ring, columns, {i: value for i, value in enumerate(outcome.point) if value}, sample)
        total = combination(ring, *((weight, vectors[i]) for i, weight in weights.items()))
        needs += [DataCondition(ring.form(weight), ">") for weight in weights.values()]
        needs += [DataCondition(ring.form(entry), "=") for entry in total.values()]
        return [(ring.form(weight), tight[i]) for i, weight in weights.items()]
