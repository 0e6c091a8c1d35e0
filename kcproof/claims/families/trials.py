"""A family's proposition, tried on one set of data with the commands for instances."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product

from flint import fmpq

from kcproof.certificate.document import Json
from kcproof.certificate.results import ClaimResult
from kcproof.claims.comparison.comparing import prove_equal, prove_inside
from kcproof.claims.faces.facet import prove_facet
from kcproof.claims.ideal.proving import prove_ideal
from kcproof.claims.objectives.optimum import prove_optimum
from kcproof.engines.oracle import Counterexample, Oracle
from kcproof.formats.mathprog.expansion import Requirement, expand
from kcproof.formats.mathprog.instances import alternatives_of, program_of
from kcproof.formats.mathprog.syntax import Data, encode_data
from kcproof.model.deadline import Deadline
from kcproof.model.errors import LimitError, UndecidedError
from kcproof.model.inequalities import Inequality, sides
from kcproof.model.linear import Constraint, LinearProgram, Point, Sparse, Variable
from kcproof.model.notation import EXACT
from kcproof.model.numbers import ONE, ZERO
from kcproof.model.witness import Witness, witness_of


@dataclass(frozen=True)
class RefutingData:
    """The `data` that complete a family's own, and the `evidence` for a claim of kind `counterexample`.

    `result` is the ordinary result about the instance, if the evidence is more than a point.
    """

    data: Data
    evidence: Json
    witness: Witness | None
    result: ClaimResult | None = None

    def claim(self) -> Json:
        return {"kind": "counterexample", "data": encode_data(self.data), **self.evidence}


class DataTrial:
    """The instance that `data` give, on top of the `given` ones. Raises UndefinedError if there is none."""

    def __init__(self, subject: Json, given: Data, data: Data, deadline: Deadline) -> None:
        self.data, self._proposition = data, subject["proposition"]
        self._kept = self._proposition.get("keep", ())
        self._models = expand(subject["models"], given | data, self._kept, deadline=deadline).models
        names = set(self._proposition.get("rows", ()))
        self._claimed = [row for row in self._models[0].rows if row.declared in names]
        self._programs = [
            program_of(model, (row for row in model.rows if row.declared not in names))
            for model in self._models
        ]

    @property
    def is_trivial(self) -> bool:
        """Whether there is no variable, or no entry of a claimed row."""
        return not self._programs[0].variables or ("rows" in self._proposition and not self._claimed)

    def point(self, deadline: Deadline) -> Json | None:
        """A point of the first model, if one is found in time."""
        program = self._programs[0]
        if self._proposition["kind"] == "ideal" or self._proposition.get("integer") is False:
            program = replace(program, variables=tuple(replace(v, integer=False) for v in program.variables))
        with suppress(UndecidedError):
            if isinstance(answer := Oracle(program, deadline).any(), Counterexample):
                return _named(program, answer.point)
        return None

    def refute(self, deadline: Deadline) -> RefutingData | None:
        """Refute the proposition on these data. None means that it holds there, or could not be decided.

        Raises InputError if the command for instances refuses this one.
        """
        with suppress(UndecidedError, LimitError):
            if "rows" in self._proposition and (found := self._violate(deadline)):
                return found
            deadline.check("trying data")
            result = self._decide(deadline.remaining or 1e-3)
            if result is not None and result.certificate is not None and result.verdict == "refuted":
                document = json.loads(result.certificate.data)
                evidence = {"instance": document["subject"], "claim": document["claims"][0]}
                return RefutingData(self.data, evidence, result.witness, result)
        return None

    def _decide(self, seconds: float) -> ClaimResult | None:
        kind, first = self._proposition["kind"], self._programs[0]
        if kind == "facet":
            rows = program_of(self._models[0], self._claimed).constraints
            cuts = tuple(row for row in rows if row.coefficients)
            free = tuple(Variable(variable.name, None) for variable in first.variables)
            return prove_facet(first, LinearProgram(free, cuts), time_limit=seconds) if cuts else None
        if kind == "optimum":
            scale, shift = self._proposition["scale"], self._proposition["shift"]
            return prove_optimum(first, self._programs[1], scale=scale, shift=shift, time_limit=seconds)
        if kind == "ideal" and any(variable.integer for variable in first.variables):
            return prove_ideal(first, time_limit=seconds)
        if kept := [column.name for column in self._models[0].columns if column.declared in self._kept]:
            prove = prove_inside if kind == "inside" else prove_equal
            integer = self._proposition["integer"]
            return prove(first, self._programs[1], keep=kept, integer=integer, time_limit=seconds)
        return None

    def _violate(self, deadline: Deadline) -> RefutingData | None:
        program = self._programs[0]
        points, seen = Oracle(program, deadline), set[str]()
        for row, chosen in self._ways_to_fail():
            key = repr([(sorted(side.coefficients.items()), side.bound) for side in chosen])
            if key in seen:
                continue
            seen.add(key)
            if len(chosen) == 1:
                point = _below(points, chosen[0].coefficients, chosen[0].bound)
            else:
                point = _violating_all(program, chosen, deadline)
            if point is not None:
                names, side = [variable.name for variable in program.variables], chosen[-1]
                reason = f"is feasible for the model, but not for the row {row.name}"
                spelled = " or ".join(each.spell(names, EXACT) for each in chosen)
                witness = witness_of(program, point, reason, inequality=spelled, amount=-side.slack(point))
                return RefutingData(self.data, {"point": _named(program, point)}, witness)
        return None

    def _ways_to_fail(self) -> Iterator[tuple[Requirement, Sequence[Inequality]]]:
        """A claimed row fails where one inequality of each of its alternatives does."""
        positions = {column.symbol: j for j, column in enumerate(self._models[0].columns)}
        for row in self._claimed:
            options = ([s for each in rows for s in sides(each)] for rows in alternatives_of(row, positions))
            for chosen in product(*options):
                yield row, chosen


def _below(points: Oracle, cost: Sparse, least: fmpq) -> Point | None:
    answer = points.relax(cost, least) or points.prove(cost, least)
    return answer.point if isinstance(answer, Counterexample) else None


def _violating_all(program: LinearProgram, chosen: Sequence[Inequality], deadline: Deadline) -> Point | None:
    """A point at which every one of these inequalities fails by some margin above 0."""
    margin = len(program.variables)
    rows = (Constraint("", {**side.coefficients, margin: ONE}, None, side.bound) for side in chosen)
    variables = (*program.variables, Variable("margin", None, ONE))
    wider = replace(program, variables=variables, constraints=(*program.constraints, *rows))
    point = _below(Oracle(wider, deadline), {margin: -ONE}, ZERO)
    return None if point is None else point[:margin]


def _named(program: LinearProgram, point: Point) -> Json:
    return {variable.name: value for variable, value in zip(program.variables, point) if value}
