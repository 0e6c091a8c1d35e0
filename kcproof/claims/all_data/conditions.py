"""Finding a missing assumption: conditions on the data under which a false proposition becomes true.

Each counterexample gives a formula for its violation. We assume that it is not positive, and search again.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from kcproof.certificate.document import Json
from kcproof.claims.all_data.problem import WAYS, DataProblem
from kcproof.claims.all_data.proving import data_at
from kcproof.engines.symbolic.circuits import combined
from kcproof.engines.symbolic.forms import Form, SignCondition, Values, either, vanishes
from kcproof.engines.symbolic.maps import determined, witness
from kcproof.engines.symbolic.proofs import CaseTree, terms_json
from kcproof.engines.symbolic.prover import GoalFails, SearchStuck, impossible
from kcproof.engines.symbolic.regions import SignRegion
from kcproof.engines.symbolic.sampling import strict_margin
from kcproof.engines.symbolic.systems import System, lifted_solution, solutions
from kcproof.formats.mathprog.arithmetic import UndefinedError
from kcproof.formats.mathprog.expansion import as_data, expansions
from kcproof.formats.mathprog.syntax import decode_data, encode_data
from kcproof.model.deadline import NEVER, Deadline
from kcproof.model.errors import LimitError, UndecidedError

MAX_ROUNDS = 40
MAX_CONDITIONS = 12  # more than these explain nothing

_FAILURES = (GoalFails, SearchStuck, UndecidedError, LimitError, UndefinedError, RecursionError)


def find_condition(subject: Json, sizes: Json | None = None, deadline: Deadline = NEVER) -> Json | None:
    """An `all_data` claim that proves a false proposition under added conditions; None if none is found.

    Degenerate conditions are offered only if they are shown to be necessary.
    """
    try:
        expanded = list(expansions(subject, decode_data(sizes or {}), deadline))
        problems = [DataProblem(subject["proposition"], expansion, {}, deadline) for _, expansion in expanded]
        if not problems or any(each.expansion.parameters != expanded[0][1].parameters for each in problems):
            return None
        first = problems[0]
        for problem in problems:
            problem.conditions = _carried(first.conditions, problem)
            _add_conditions(problem)
            first.conditions = _carried(problem.conditions, first)
        conditions = _without_implied(first, first.conditions)
        if len(conditions) <= MAX_CONDITIONS:
            conditions = _without_unused(problems, conditions)
        example = first.data_meeting(conditions)
        if example is None or not 0 < len(conditions) <= MAX_CONDITIONS:
            return None
        for problem in problems:
            problem.conditions = _carried(conditions, problem)
        trees = [problem.trees() for problem in problems]
    except _FAILURES:
        return None
    try:
        converses = [{"necessary": [_necessity(each, sign) for sign in each.conditions]} for each in problems]
    except _FAILURES:
        if all(map(_is_degenerate, problems)):
            return None
        converses = [{} for _ in problems]
    proofs = [
        {"choice": encode_data(as_data(choice)), **problem.encoded(fields | converse)}
        for (choice, _), problem, fields, converse in zip(expanded, problems, trees, converses)
    ]
    return {
        "kind": "all_data",
        **({"sizes": sizes} if sizes else {}),
        "if": [[terms_json(sign.form), ">" if sign.strict else ">="] for sign in conditions],
        "example": data_at(subject, sizes or {}, expanded[0][0], first, example.point),
        "proofs": proofs,
    }


def _is_degenerate(problem: DataProblem) -> bool:
    """Whether a condition has only negative terms, as −d ≥ 0 has, or together they leave no point."""
    one_sided = any(all(value < 0 for _, value in sign.form.terms) for sign in problem.conditions)
    if one_sided:
        return True
    with suppress(*_FAILURES):
        problem.tree(problem.conditions, problem.systems[0], problem.prover.task(impossible))
        return True
    return False


def _carried(conditions: Sequence[SignCondition], problem: DataProblem) -> list[SignCondition]:
    """The conditions in the ring of another choice. Both rings start with the same parameters."""
    return [problem.ring.sign(problem.ring.from_terms(sign.form.terms), sign.strict) for sign in conditions]


def _without_implied(problem: DataProblem, conditions: Sequence[SignCondition]) -> list[SignCondition]:
    kept = list(conditions)
    for condition in conditions:
        others = [each for each in kept if each != condition]
        if problem.data_meeting([*others, condition.negation]) is None:
            kept = others
    return sorted(kept, key=lambda sign: sorted(sign.form.symbols))


def _without_unused(
    problems: Sequence[DataProblem], conditions: Sequence[SignCondition]
) -> list[SignCondition]:
    """Drop each condition without which the proposition is still proved. An early one is often a detour."""
    kept = list(conditions)
    for condition in conditions if len(conditions) > 1 else ():
        others = [each for each in kept if each != condition]
        with suppress(GoalFails, SearchStuck):
            for problem in problems:
                problem.conditions = _carried(others, problem)
                problem.trees()
            kept = others
    return kept


def _add_conditions(problem: DataProblem) -> None:
    """Add conditions until the proposition is proved. Raises SearchStuck if there is none left to try."""
    parameters = frozenset(range(len(problem.expansion.parameters)))
    for _ in range(MAX_ROUNDS):
        try:
            problem.trees()
            return
        except GoalFails as found:
            for sign in _candidates(problem, found.region, found.point):
                excludes = sign.form.symbols <= parameters and not sign.holds_at(found.point)
                if excludes and problem.data_meeting([*problem.conditions, sign]) is not None:
                    problem.conditions.append(sign)
                    break
            else:
                break
    raise SearchStuck("no condition was found")


def _candidates(problem: DataProblem, region: SignRegion, point: Values) -> Iterator[SignCondition]:
    """Conditions that may exclude a counterexample, the most telling first."""
    ring = region.ring
    marked = sorted(region.whole & region.symbols - region.data)
    fixed = [sign for j in marked for sign in vanishes(ring.form(ring.symbols[j] - point[j]))]
    piece = region.plus(
        [*fixed, *(sign for each in region.disjunctions for sign in each.met_at(point) or ())]
    )
    facts, margin = strict_margin(piece, point, None, problem.prover.deadline)
    violations = [form for form, fact in piece.facts.items() if fact.sign.strict and fact not in facts]
    violations = [form for form in violations if not piece.facts[form].sign.form.symbols <= piece.data]
    if margin.duals:
        violations.insert(
            0, combined(piece, {facts[i]: weight for i, weight in margin.duals.items()}, point)[1]
        )
    for violation in violations:
        for factor in sorted(violation.factors[1] if violation.symbols else (), key=lambda f: -len(f.terms)):
            yield SignCondition((factor.opposite if factor.at(point) > 0 else factor).primitive)
    for sign in [*problem.signs_of(problem.expansion.assumptions), *problem.conditions]:
        yield SignCondition(sign.form, True)
    for form, fact in reversed(region.facts.items()):
        yield SignCondition(form, fact.sign.strict).negation


def _necessity(problem: DataProblem, condition: SignCondition) -> Json:
    """The evidence that the proposition is false wherever the condition fails."""
    kind = problem.proposition["kind"]
    for way in WAYS[kind] if kind in ("valid", "inside", "equal") else ():
        inner, outer = problem.sides(way)
        rows = _rows_on_kept(problem, way)
        violated = replace(
            inner, rows=[*inner.rows, either(*([SignCondition(row).negation] for row in rows))]
        )
        try:
            violation = problem.tree(
                [condition.negation], None, _ViolationSearch(problem, violated, rows).task
            )
            implied = problem.solvable([condition.negation], outer, [either(map(SignCondition, rows))])
        except (GoalFails, SearchStuck):
            continue
        return {"way": way, "rows": rows, "implied": implied, "violated": violation}
    raise SearchStuck("the condition is not shown to be necessary")


def _rows_on_kept(problem: DataProblem, way: str) -> list[Form]:
    """The outer system's rows that the inner one lacks, with the outer-only variables eliminated."""
    system, (inner, _) = problem.extension(way), problem.sides(way)
    admissible = problem.data_meeting(())
    equations = map(system.vector_of, system.equations)
    point = None if admissible is None else determined(system, equations, admissible.point)
    if point is None:
        rows = [sign.form for sign in system.plain if sign.form.symbols.isdisjoint(system.variables)]
    else:
        rows = [system.slack(sign.form, point) for sign in system.plain]
    return [row for row in dict.fromkeys(rows) if row.value is None and SignCondition(row) not in inner.plain]


class _ViolationSearch:
    """Searches for a point of a system at which one of `rows` is negative. Its last row demands that."""

    def __init__(self, problem: DataProblem, system: System, rows: Sequence[Form]) -> None:
        self.prover, self.system, self.rows = problem.prover, system, rows
        self.model = replace(system, rows=system.rows[:-1])
        self.task = self.prover.task(self._prove)

    def _prove(self, region: SignRegion, sample: Values) -> CaseTree:
        for row in self.rows:
            gain = self.model.numbers_of(row.opposite, sample)
            for found in solutions(self.model, (), sample, gain, True, self.prover.deadline):
                point = lifted_solution(self.model, region, found, sample)
                if self.model.slack(row, point).at(sample) < 0:
                    return witness(self.prover, region, self.system, point, self._prove)
        raise GoalFails(region, sample)
