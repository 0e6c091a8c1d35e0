"""A VIPR certificate, matched with the user's model and checked as a `mip` certificate about that model."""

import re
from collections.abc import Sequence
from dataclasses import replace

from flint import fmpq

from kcproof.certificate.checked import seal
from kcproof.certificate.programs import outcome_claim, program_subject
from kcproof.claims.imported.translation import Place, ViprTranslation, Work, directions, scaled
from kcproof.claims.mip import MipResult, mip_claim
from kcproof.claims.shared.inputs import Inputs, Source
from kcproof.engines.branching import steps
from kcproof.engines.hulls.vectors import integral
from kcproof.engines.lp.engine import solve
from kcproof.engines.lp.outcomes import Optimal
from kcproof.formats.output import PathLike
from kcproof.formats.programs.vipr_reader import ViprProof, ViprRow, parse_vipr
from kcproof.formats.text import quote, read_text
from kcproof.model.deadline import Deadline
from kcproof.model.docstrings import documented
from kcproof.model.errors import FaultyProofError, InputError, RejectedError, UndecidedError
from kcproof.model.flags import Phrase
from kcproof.model.linear import LinearProgram, Sparse, dot
from kcproof.model.numbers import ONE, ZERO, ceil

_PRESOLVED = "if SCIP wrote the file, turn its presolving off"


@documented
def import_vipr(file: PathLike, *, model: Source | None = None, time_limit: float | None = None) -> MipResult:
    """Check another solver's proof, in VIPR format, as a proof of the integer optimum of your own model.

    The result is that of `solve_mip`. Its `status` is `bounded` if the file proves only a bound.

    Parameters
    ----------
    file
        A VIPR certificate, as the format describes it or as SCIP writes it. It may be compressed.

    Raises
    ------
    RejectedError
        If the file's proof is wrong, or is about another model. That says nothing of the optimum.

    Examples
    --------
    >>> from kcproof import Constraint, LinearProgram, Variable, export_vipr, import_vipr, solve_mip
    >>> from tempfile import TemporaryDirectory
    >>> model = LinearProgram([Variable("x", integer=True)], [Constraint("half", {0: 2}, 3)], {0: 1})
    >>> with TemporaryDirectory() as folder:
    ...     _ = export_vipr(solve_mip(model), f"{folder}/proof.vipr")
    ...     import_vipr(f"{folder}/proof.vipr", model=model).objective
    2
    """
    if model is None:
        raise InputError(Phrase("which model is the proof about? Give its file with {--model}"))
    deadline, inputs = Deadline.after(time_limit), Inputs()
    program = inputs.model(model, "the model").program
    text = read_text(file)
    proof = parse_vipr(text)
    if not proof.infeasible and proof.bound is None:
        raise text.error("claims no bound on the optimum, so there is no proof to import")
    result = MipResult(program=program, status="stopped", notes=tuple(inputs.notes))
    try:
        return _imported(_on_model(_without_constant(proof, program), program), result, deadline)
    except RejectedError as error:
        raise RejectedError(f"{text.name}: the proof is rejected: " + error.message) from None
    except UndecidedError as error:
        return replace(result, undecided=error.message)


def _without_constant(proof: ViprProof, program: LinearProgram) -> ViprProof:
    """`export --vipr` carries the objective's constant by a last variable, fixed at 1. Put in that 1."""
    last = len(program.variables)
    if proof.variables[last:] != ["constant"]:
        return proof

    def rest(vector: Sparse) -> Sparse:
        return {j: value for j, value in vector.items() if j != last}

    rows = [
        replace(row, vector=rest(row.vector), side=row.side - row.vector.get(last, ZERO))
        for row in proof.rows
    ]
    bound = None if proof.bound is None else proof.bound - proof.objective.get(last, ZERO)
    solutions = list(map(rest, proof.solutions))
    return replace(
        proof,
        variables=proof.variables[:last],
        objective=rest(proof.objective),
        rows=rows,
        bound=bound,
        solutions=solutions,
    )


def _on_model(proof: ViprProof, program: LinearProgram) -> ViprProof:
    """The proof with the model's positions for its variables, and an objective to minimise.

    The variables go by name, or by name after SCIP's `t_`, or else in order.
    """
    positions = {variable.name: j for j, variable in enumerate(program.variables)}
    spellings = (proof.variables, [name.removeprefix("t_") for name in proof.variables])
    names = next((names for names in spellings if positions.keys() >= set(names)), None)
    if names is None and len(proof.variables) != len(program.variables):
        unknown = next(name for name in spellings[1] if name not in positions)
        raise RejectedError(f"the model has no variable {quote(unknown)}; {_PRESOLVED}")
    columns = range(len(program.variables)) if names is None else [positions[name] for name in names]

    def moved(vector: Sparse) -> Sparse:
        return objective if vector is proof.objective else {columns[j]: value for j, value in vector.items()}

    objective, sign = {columns[j]: value for j, value in proof.objective.items()}, -1 if proof.maximize else 1
    return replace(
        proof,
        maximize=False,
        objective=scaled(objective, sign),
        bound=proof.bound and sign * proof.bound,
        rows=[replace(row, vector=moved(row.vector)) for row in proof.rows],
        solutions=list(map(moved, proof.solutions)),
    )


def _imported(proof: ViprProof, result: MipResult, deadline: Deadline) -> MipResult:
    program = result.program
    sign = -1 if program.maximize else 1
    rows, places = _given_rows(proof.rows, program)
    translation = ViprTranslation(program, rows, places, deadline)
    if proof.bound is None:
        translation.run(_last_row(translation, {}))
        result = replace(result, status="infeasible")
    else:
        factor = _factor(scaled(program.objective, sign), proof.objective)
        translation.run(_bound(translation, proof.objective, proof.bound, factor))
        result = replace(result, status="bounded", bound=sign * factor * proof.bound + program.constant)
    if proof.bound is not None and proof.solutions:
        points = [tuple(x.get(j, ZERO) for j in range(len(program.variables))) for x in proof.solutions]
        point = min(points, key=lambda x: dot(proof.objective, x))
        value = dot(program.objective, point) + program.constant
        result = replace(
            result, status="optimal" if value == result.bound else "bounded", point=point, objective=value
        )
    relaxed = solve(program, deadline)
    try:
        certificate = seal(
            program_subject(program), [outcome_claim(relaxed), mip_claim(result, translation.tree)]
        )
    except FaultyProofError as error:
        raise RejectedError(_blamed(error.rejection, translation.sources)) from None
    relaxation = relaxed.value if isinstance(relaxed, Optimal) else None
    nodes = 1 + 2 * sum(row.reason == "uns" for row in rows)
    return replace(result, certificate=certificate, relaxation=relaxation, nodes=nodes)


def _blamed(rejection: str, sources: Sequence[str]) -> str:
    """The checker's rejection, with the place named as the VIPR file names it."""
    place, _, cause = rejection.partition(": ")
    if step := re.search(r"tree\[(\d+)\]", place):
        return f"at {quote(sources[int(step[1])])}, {cause}"
    return f"its best solution does not fit the model: {cause}" if place.endswith(".point") else rejection


def _factor(cost: Sparse, objective: Sparse) -> fmpq:
    """The positive number that turns the file's objective into the model's."""
    cost = {j: value for j, value in cost.items() if value}
    factor = next((cost.get(j, ZERO) / value for j, value in objective.items()), ONE)
    if cost != scaled(objective, factor) or factor <= 0:
        way = Phrase("check {--sense}") if cost == scaled(objective, factor) else _PRESOLVED
        raise RejectedError("its objective is no positive multiple of the model's; " + way)
    return factor


def _given_rows(
    rows: Sequence[ViprRow], program: LinearProgram
) -> tuple[list[ViprRow], dict[tuple[int, int], Place]]:
    """Where the model has each constraint of the file. A rounded bound is left to be derived."""
    by_shape: dict[frozenset[tuple[int, fmpq]], list[int]] = {}
    for i, constraint in enumerate(program.constraints):
        by_shape.setdefault(_shape(constraint.coefficients), []).append(i)
    matched, places = list(rows), dict[tuple[int, int], Place]()
    for k, row in enumerate(rows):
        if row.reason == "given":
            alike = by_shape.get(_shape(row.vector), [])
            found = {(k, each): _places(row, each, program, alike) for each in directions(row)}
            if all(found.values()):
                places |= {key: candidates[0] for key, candidates in found.items()}
            elif _is_rounded_bound(row, program):
                matched[k] = replace(row, reason="rnd")
            else:
                raise RejectedError(f"the model lacks its constraint {quote(row.name)}; {_PRESOLVED}")
    return matched, places


def _is_rounded_bound(row: ViprRow, program: LinearProgram) -> bool:
    """Whether it bounds one integer variable, by the model's own bound once that is rounded."""
    if len(row.vector) != 1 or not row.sense:
        return False
    ((j, coefficient),) = row.vector.items()
    own = program.variables[j]
    side = own.lower if row.sense * coefficient > 0 else own.upper
    return own.integer and side is not None and ceil(row.sense * coefficient * side) >= row.sense * row.side


def _shape(vector: Sparse) -> frozenset[tuple[int, fmpq]]:
    """A key that is the same for a vector and all its nonzero multiples."""
    nonzeros = {j: value for j, value in vector.items() if value}
    return frozenset(scaled(nonzeros, 1 / nonzeros[min(nonzeros)]).items()) if nonzeros else frozenset()


def _places(row: ViprRow, direction: int, program: LinearProgram, alike: Sequence[int]) -> list[Place]:
    """The model's constraints among those `alike`, and its bounds, that imply this direction of the row."""
    if not row.vector:
        return [(i, ONE) for i in alike] if row.is_absurd else [None]
    j = min(row.vector)
    candidates: list[tuple[Place, fmpq | None, fmpq | None, fmpq]] = []
    if len(row.vector) == 1:
        candidates.append((None, program.variables[j].lower, program.variables[j].upper, row.vector[j]))
    for i in alike:
        own = program.constraints[i]
        factor = row.vector[j] / own.coefficients[j]
        candidates.append(((i, factor), own.lower, own.upper, factor))
    return [
        place
        for place, lower, upper, factor in candidates
        for side in [lower if direction * factor > 0 else upper]
        if side is not None and direction * factor * side >= direction * row.side
    ]


def _last_row(translation: ViprTranslation, objective: Sparse) -> Work:
    """The file's conclusion, with the global bounds that its steps may use without naming them."""
    rows = translation.rows
    if not rows:
        raise RejectedError("it derives nothing")
    direction = 1 if rows[-1].vector == objective else -1
    if not rows[-1].is_absurd and scaled(rows[-1].vector, direction) != objective:
        raise RejectedError(f"its last row, {quote(rows[-1].name)}, is not what it claims")
    yield translation.prove(len(rows) - 1, direction, [k for k, row in enumerate(rows) if row.is_global])


def _bound(translation: ViprTranslation, objective: Sparse, bound: fmpq, factor: fmpq) -> Work:
    """objective·x ≥ bound, as a cut; the model's objective is `factor` times that.

    A `sol` step says that only better solutions matter. So the file's proof serves for the points that are
    below the bound: by a whole step, if it takes the objective to be whole.
    """
    claimed = "the claimed bound"
    cutoffs = [
        (k, -1 if row.vector == objective else 1)
        for k, row in enumerate(translation.rows)
        if row.reason == "sol"
    ]
    translation.add(steps.cut(objective, bound), claimed)
    if cutoffs and objective:
        form, below, above = objective, bound, bound
        if any(-direction * translation.rows[k].side < bound for k, direction in cutoffs):
            form = dict(zip(objective, map(fmpq, integral(list(objective.values())))))
        scale = next(form[j] / value for j, value in objective.items())
        if form is objective:
            translation.add(steps.plane(form, bound), claimed)
        else:
            below, above = fmpq(ceil(scale * bound) - 1), fmpq(ceil(scale * bound))
            translation.add(steps.split(form, ceil(scale * bound) - 1), claimed)
        work = _last_row(translation, objective)
        yield translation.assuming(scaled(form, -1), -below, cutoffs, work, -1 / scale)
        yield translation.assuming(
            form, above, (), translation.by_last_assumption(form, 1 / scale, claimed), ONE
        )
    else:
        yield _last_row(translation, objective)
    yield translation.assuming(
        objective, bound, (), translation.by_last_assumption(objective, factor, claimed), ONE
    )
