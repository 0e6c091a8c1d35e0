"""Is the projection of the relaxation the convex hull of the projected integer points?

Objectives come first: one whose relaxed and integer optima differ refutes it, at any size. A proof lists
the vertices of the projection, or their orbits, and lifts each to an integer point.
"""

import random
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from flint import fmpq

from kcproof.certificate.cards import Value
from kcproof.certificate.document import Json
from kcproof.certificate.results import ClaimResult
from kcproof.claims.hulls.evidence import empty_fields, expect, lift_json
from kcproof.claims.hulls.listing import list_projection, listed_briefly
from kcproof.claims.ideal.blocks import by_structure
from kcproof.claims.shared.coordinates import Keep
from kcproof.claims.shared.inputs import Source
from kcproof.claims.shared.marks import Marked, read_marked
from kcproof.claims.shared.near_misses import barely_violated
from kcproof.claims.shared.questions import Projection
from kcproof.claims.shared.runner import Progress, Runner, open_runner
from kcproof.engines.branching.steps import Tree
from kcproof.engines.hulls.double_description import empty_recipe
from kcproof.engines.hulls.race import ConversionLimits
from kcproof.engines.hulls.vectors import integral, sparse
from kcproof.engines.lp.outcomes import Optimal
from kcproof.engines.oracle import Counterexample, Oracle, Proof, Relaxation
from kcproof.model.deadline import Deadline
from kcproof.model.docstrings import documented
from kcproof.model.encoding import decode_vector, encode_vector
from kcproof.model.errors import InputError, LimitError, UndecidedError
from kcproof.model.flags import Phrase
from kcproof.model.inequalities import Inequality, inequalities
from kcproof.model.linear import Constraint, Point, Sparse, dot, fixed, meets_marks
from kcproof.model.notation import EXACT
from kcproof.model.numbers import ONE, ZERO
from kcproof.model.witness import witness_of

PROBES = 24  # objectives before the vertices are listed
MORE_PROBES = 200  # and if they cannot be
FEW_KEPT = 40  # up to which a short list is tried before the model's structure
FEW_INTEGERS = 40  # up to which a refuting cut is made tight


@dataclass(frozen=True, kw_only=True, repr=False)
class SharpResult(ClaimResult):
    """Whether a model is sharp. A witness is a point of the projection, with a valid cut that it violates.

    Attributes
    ----------
    kept
        The names of the kept variables.
    vertices, by_orbits
        How many vertices a proof lists, and whether those are one of each orbit.
    """

    JSON_KEYS = ("kept", "vertices", "by_orbits")

    kept: tuple[str, ...]
    vertices: int | None = None
    by_orbits: bool = False

    def figures(self) -> Mapping[str, Value]:
        cut = self.witness.inequality if self.witness else None
        return {"orbits of vertices" if self.by_orbits else "vertices": self.vertices, "violated": cut}

    def details(self) -> list[str]:
        if not self.vertices:
            return super().details()
        listed = "its vertices up to symmetry" if self.by_orbits else "its vertices"
        return [f"proof: a complete list of {listed}, each with an integer lift: {self.vertices:,}"]


@dataclass(frozen=True)
class _Separation:
    """The `tree` proves cost·x ≥ least on the kept variables, which the relaxed `solution` violates."""

    cost: Sparse
    least: fmpq
    tree: Tree
    solution: Point


@dataclass(frozen=True)
class _Sharpness:
    evidence: Json
    vertices: int | None
    by_orbits: bool = False


@documented
def prove_sharp(
    model: Source,
    *,
    keep: Keep | None = None,
    mark: Keep | None = None,
    rationalize: bool = False,
    time_limit: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> SharpResult:
    """Prove or refute that, on the variables of `keep`, the relaxation is the hull of its integer points.

    Examples
    --------
    >>> from kcproof import gallery, prove_sharp
    >>> prove_sharp(gallery("permutahedron", 3).formulation, keep="x*", mark="z*")
    <SharpResult proved, vertices: 6>
    """
    effort = ConversionLimits(Deadline.after(time_limit), progress)
    marked = read_marked(model, keep, mark, rationalize=rationalize)
    marked.require_marks("it is sharp in a way that says nothing")
    if marked.kept is None:
        raise InputError(
            Phrase(
                "sharp in which variables? Say so with {--keep}; `kcproof prove ideal` asks about all of them"
            )
        )
    projection = Projection(marked.program, marked.kept)
    result = SharpResult(kept=projection.names, notes=marked.notes(refuted=False))
    try:
        with open_runner(projection, effort.deadline, progress, jobs, scheduler) as runner:
            found = _decide(runner, effort)
            if isinstance(found, _Separation):
                return _refuted(result, marked, projection, found)
            certificate = marked.seal(
                "sharp",
                {"status": "sharp", "kept": projection.kept} | found.evidence,
                3 if found.vertices is None else 1,
            )
    except UndecidedError as error:
        return replace(result, undecided=error.message)
    return replace(result, certificate=certificate, vertices=found.vertices, by_orbits=found.by_orbits)


def _refuted(result: SharpResult, marked: Marked, projection: Projection, found: _Separation) -> SharpResult:
    coefficients = found.cost
    evidence: Json = {"status": "separated", "kept": projection.kept, "cut": encode_vector(coefficients)}
    evidence |= {"least": found.least, "tree": iter(found.tree), "solution": encode_vector(found.solution)}
    cut = Inequality("", coefficients, found.least, negated=sum(coefficients.values()) < 0)
    reason = "is in the projection of the relaxation, but not in the hull of the integer points"
    witness = witness_of(
        marked.program,
        found.solution,
        reason if coefficients else "is in the projection of the relaxation, but there is no integer point",
        shown=projection.kept,
        inequality=cut.spell([marked.names[j] for j in projection.kept], EXACT),
        amount=-cut.slack(projection.shadow(found.solution)),
    )
    marked.inputs.notes += barely_violated(coefficients, found.least, projection.shadow(found.solution))
    certificate = marked.seal("sharp", evidence)
    return replace(result, certificate=certificate, witness=witness, notes=marked.notes(refuted=True))


def _decide(runner: Runner, effort: ConversionLimits) -> _Sharpness | _Separation:
    projection = runner.projection
    if empty := empty_recipe(projection.program, effort.deadline):
        return _Sharpness(empty_fields(projection, empty), 0)
    relaxation, forms = Relaxation(projection.program, effort.deadline), _forms(projection)
    if found := _probe(projection, relaxation, islice(forms, PROBES)):
        return found
    listed = listed_briefly(runner, effort) if len(projection.kept) <= FEW_KEPT else None
    if listed is None and (ideal := by_structure(projection.program, effort.deadline)):
        return _Sharpness({"status": "ideal"} | ideal, None)
    try:
        listed = listed or list_projection(runner, effort)
    except LimitError as error:
        if found := _probe(projection, relaxation, islice(forms, MORE_PROBES)):
            return found
        tried = f"none of {PROBES + MORE_PROBES} objectives tells the relaxation from the integer points"
        raise UndecidedError(f"{tried}, but " + error.message) from None
    generators, rows = listed.inner, listed.outer
    expect(runner, generators, rows)
    points, lifts = [], []
    for point, lift in zip(generators.points, runner.lifts(generators.points)):
        values = decode_vector(lift) | dict(zip(projection.kept, point))
        if any(value.q != 1 and projection.program.variables[j].integer for j, value in values.items()):
            tight = [row for row in inequalities(rows) if not row.equation and not row.slack(point)]
            solution = _integer_point(projection, point, tight if generators.lines else None, effort.deadline)
            if solution is None:
                return _separated(projection, relaxation, tight)
            point, lift = projection.shadow(solution), lift_json(projection, solution)
        points.append(point)
        lifts.append(lift)
    listed = replace(listed, inner=replace(generators, points=tuple(points)))
    return _Sharpness(listed.fields(runner, lifts), len(points), "cones" in listed.evidence)


def _forms(projection: Projection) -> Iterator[Sparse]:
    """Objectives on the kept variables: the model's own, then random ones with short coefficients."""
    program, rng = projection.program, random.Random(0)
    sign = -1 if program.maximize else 1
    yield sparse(integral([sign * program.objective.get(j, ZERO) for j in projection.kept]))
    while True:
        least, most = rng.choice([(-1, 1), (-9, 9), (0, 9), (-9, 0), (-99, 99)])
        yield sparse([rng.randint(least, most) for _ in projection.kept])


def _probe(projection: Projection, relaxation: Relaxation, forms: Iterable[Sparse]) -> _Separation | None:
    """A form whose least value over the integer points is above that over the relaxation."""
    program, deadline = projection.program, relaxation.deadline
    hints = Oracle(program, deadline)
    for form in forms:
        deadline.check("comparing optima")
        relaxed = relaxation.lowest(cost := projection.cost(form))
        if not isinstance(relaxed, Optimal) or meets_marks(program.variables, relaxed.point):
            continue
        best = hints.hint_near(relaxed.point, cost)
        if best is None:
            answer = Oracle(program, deadline).prove_empty()
            if isinstance(answer, Proof):
                return _Separation({}, ONE, answer.tree, relaxed.point)
            best = answer.point
        while (gap := dot(cost, best) - relaxed.value) > 0:
            few = sum(variable.integer for variable in program.variables) <= FEW_INTEGERS
            least = relaxed.value + (gap if few else gap / 64)
            answer = Oracle(program, deadline).prove(cost, least)
            if isinstance(answer, Proof):
                return _Separation(form, least, answer.tree, relaxed.point)
            best = answer.point
    return None


def _separated(projection: Projection, relaxation: Relaxation, tight: Sequence[Inequality]) -> _Separation:
    """A cut from the sum of the rows that are `tight` on a face which has no integer point."""
    columns = ((row.coefficients.get(k, ZERO) for row in tight) for k in range(len(projection.kept)))
    form = sparse(integral([sum(column, ZERO) for column in columns]))
    relaxed = relaxation.lowest(projection.cost(form))
    assert isinstance(relaxed, Optimal)
    found = Oracle(projection.program, relaxation.deadline).minimum(projection.cost(form))
    if found.value is None:
        return _Separation({}, ONE, found.tree, relaxed.point)
    return _Separation(form, found.value, found.tree, relaxed.point)


def _integer_point(
    projection: Projection, point: Point, face: Sequence[Inequality] | None, deadline: Deadline
) -> Point | None:
    """An integer point that projects to `point`; or into its `face`, if the polyhedron has lines."""
    program = projection.program
    if face is None:
        program = fixed(program, dict(zip(projection.kept, point)))
    else:
        rows = (Constraint("", projection.cost(row.coefficients), row.bound, row.bound) for row in face)
        program = replace(program, constraints=(*program.constraints, *rows))
    answer = Oracle(program, deadline).prove_empty()
    return answer.point if isinstance(answer, Counterexample) else None
