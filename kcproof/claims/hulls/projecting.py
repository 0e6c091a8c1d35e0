"""Both descriptions of a projection, or of its integer hull, checked."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from kcproof.certificate.cards import Value
from kcproof.certificate.document import Json
from kcproof.certificate.results import ClaimResult
from kcproof.claims.hulls.evidence import (
    direction_fields,
    empty_fields,
    expect,
    inner_fields,
    lift_json,
    outer_json,
)
from kcproof.claims.hulls.listing import Listed
from kcproof.claims.shared.coordinates import Keep, combinations, numbered
from kcproof.claims.shared.inputs import Inputs, Source
from kcproof.claims.shared.marks import Marked, read_marked
from kcproof.claims.shared.questions import Projection
from kcproof.claims.shared.runner import Progress, Runner, open_runner
from kcproof.engines.hulls import projection as engine
from kcproof.engines.hulls.double_description import Description, empty_recipe, nothing
from kcproof.engines.hulls.integer import SolutionOptimizer
from kcproof.engines.hulls.race import ConversionLimits
from kcproof.engines.hulls.vectors import generator_vectors, row_vectors
from kcproof.engines.oracle import Oracle, Proof
from kcproof.formats.models import write_model
from kcproof.formats.output import PathLike, lists_generators
from kcproof.formats.programs.writing import WrittenModel
from kcproof.model.deadline import Deadline
from kcproof.model.docstrings import documented
from kcproof.model.errors import InputError, LimitError, UndecidedError
from kcproof.model.flags import Phrase
from kcproof.model.linear import Generators, LinearProgram, has_marks
from kcproof.model.notation import SHORT
from kcproof.model.numbers import short_text, shorten
from kcproof.model.words import joined

MAX_SHOWN = 24  # rows or generators of each kind


@dataclass(frozen=True, kw_only=True, repr=False)
class ProjectResult(ClaimResult):
    """Both descriptions of a projection. Neither has a redundant entry, and both are None if undecided.

    Attributes
    ----------
    kept, integer
        The names of its variables, and whether it is the hull of the integer points.
    generators, inequalities
        The two descriptions.
    dimension, vertices, rays, lines, facets, equations
        Their counts.
    """

    JSON_KEYS = ("dimension", "vertices", "rays", "lines", "facets", "equations", "kept")

    kept: tuple[str, ...]
    integer: bool
    generators: Generators | None = field(default=None)
    inequalities: LinearProgram | None = field(default=None)

    @property
    def equations(self) -> int | None:
        rows = self.inequalities
        return None if rows is None else sum(row.upper is not None for row in rows.constraints)

    @property
    def dimension(self) -> int | None:
        """The dimension of the projection; −1 if it is empty."""
        if self.equations is None:
            return None
        return len(self.kept) - self.equations if self.vertices else -1

    @property
    def vertices(self) -> int | None:
        """The number of minimal faces, which are vertices unless there are lines."""
        return None if self.generators is None else len(self.generators.points)

    @property
    def rays(self) -> int | None:
        return None if self.generators is None else len(self.generators.rays)

    @property
    def lines(self) -> int | None:
        return None if self.generators is None else len(self.generators.lines)

    @property
    def facets(self) -> int | None:
        if self.inequalities is None or self.equations is None:
            return None
        return len(self.inequalities.constraints) - self.equations if self.vertices else 0

    def figures(self) -> Mapping[str, Value]:
        counts = {"dimension": self.dimension, "vertices": self.vertices, "facets": self.facets}
        return counts | {"rays": self.rays or None, "lines": self.lines or None}

    def details(self) -> list[str]:
        rows, generators = self.inequalities, self.generators
        if rows is None or generators is None or not generators.points:
            return []
        equations, facets = [], []
        for row in rows.constraints[: (self.equations or 0) + MAX_SHOWN]:
            assert row.lower is not None
            if row.upper is None:
                negated = row.lower < 0 or max(row.coefficients.values()) < 0
                facets.append(SHORT.inequality(row.coefficients, self.kept, row.lower, negated))
            else:
                equations.append(SHORT.row(row.coefficients, self.kept, row.lower, row.upper))
        parts = [("equations", equations[:MAX_SHOWN], len(equations)), ("facets", facets, self.facets or 0)]
        word = "a point of each minimal face" if generators.lines else "vertices"
        for title, vectors in (
            (word, generators.points),
            ("rays", generators.rays),
            ("lines", generators.lines),
        ):
            listed = [f"({', '.join(map(short_text, vector))})" for vector in vectors[:MAX_SHOWN]]
            parts.append((f"{title}, as ({joined(self.kept, str, 30)})", listed, len(vectors)))
        lines = []
        for title, entries, count in parts:
            if entries:
                lines += [f"{title}:", *(f"  {shorten(entry, 400)}" for entry in entries)]
            if count > len(entries):
                lines.append(f"  and {count - len(entries):,} more; --write saves them all")
        return lines

    def write(self, path: PathLike) -> WrittenModel:
        """Save the generators if `path` ends in .ext, or the inequalities if in .ine, .lp or .mps."""
        if self.generators is None or self.inequalities is None:
            raise UndecidedError("there is no list to write: " + str(self.undecided))
        return write_model(self.generators if lists_generators(path) else self.inequalities, path)


@documented
def project(
    model: Source,
    *,
    keep: Keep | None = None,
    integer: bool = False,
    mark: Keep | None = None,
    rationalize: bool = False,
    time_limit: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> ProjectResult:
    """List the vertices and facets of the relaxation's projection onto `keep`, by default all variables.

    With `integer`, list those of the convex hull of the projected integer points.

    Raises
    ------
    LimitError
        If a list would be too long.

    Examples
    --------
    >>> from kcproof import gallery, project
    >>> project(gallery("permutahedron", 3).formulation, keep="x*")
    <ProjectResult proved, dimension: 2, vertices: 6, facets: 6>
    """
    effort = ConversionLimits(Deadline.after(time_limit), progress)
    if mark is not None and not integer:
        raise InputError(Phrase("{--mark} goes with {--integer}; without that, integer marks play no part"))
    marked = _read(model, keep, mark, rationalize, integer)
    if integer:
        marked.require_marks(Phrase("{--integer} would change nothing"))
    if has_marks(marked.program) and not integer:
        marked.inputs.notes.append(
            Phrase("Integer marks are ignored; {--integer} gives the hull of the integer points.")
        )
    projection = Projection(marked.program, marked.kept or tuple(range(len(marked.names))))
    result = ProjectResult(kept=projection.names, integer=integer, notes=marked.notes(refuted=False))
    try:
        with open_runner(projection, effort.deadline, progress, jobs, scheduler) as runner:
            found, evidence = _integer_hull(runner, effort) if integer else _relaxation(runner, effort)
            certificate = marked.seal("hull", {"kept": projection.kept, "integer": integer} | evidence)
    except UndecidedError as error:
        return replace(result, undecided=error.message)
    except LimitError as error:
        advice = "keep fewer variables, or state the result and use `kcproof audit --target`"
        raise LimitError(error.message + f"; {advice}") from None
    return replace(result, certificate=certificate, generators=found.generators, inequalities=found.rows)


def _read(model: Source, keep: Keep | None, mark: Keep | None, rationalize: bool, integer: bool) -> Marked:
    """The model; for a list of points and rays, the system of their combinations."""
    inputs = Inputs()
    file = inputs.model(model, "the model", logic=integer)
    if isinstance(file.content, Generators):
        coordinates = numbered(file.content.dimension)
        keep = [coordinates[j] for j in inputs.kept(file, keep) or range(len(coordinates))]
        mark = None if mark is None else [coordinates[j] for j in inputs.kept(file, mark) or ()]
        note = "It lists points, so the model is the system of their convex combinations."
        file = replace(
            file, content=combinations(file.content, coordinates, "weight_"), notes=(*file.notes, note)
        )
    return read_marked(file, keep, mark, rationalize=rationalize, logic=integer)


def _relaxation(runner: Runner, effort: ConversionLimits) -> tuple[Description, Json]:
    projection = runner.projection
    if empty := empty_recipe(projection.program, effort.deadline):
        return nothing(list(projection.names)), empty_fields(projection, empty)
    found = engine.project(projection.program, projection.kept, effort)
    expect(runner, found.generators, found.rows)
    return found, Listed.in_full(found).fields(runner)


def _integer_hull(runner: Runner, effort: ConversionLimits) -> tuple[Description, Json]:
    projection = runner.projection
    program, kept = projection.program, projection.kept
    answer = Oracle(program, effort.deadline, runner.workers).prove_empty()
    if isinstance(answer, Proof):
        return nothing(list(projection.names)), empty_fields(projection, {"trees": [answer.tree]})
    optimizer = SolutionOptimizer(program, kept, answer.point, effort.deadline)
    found = engine.hull_of(optimizer, effort)
    rows = row_vectors(found.rows)[1:]
    for row in rows:
        violating = optimizer.beyond(row)
        assert violating is None
    points = generator_vectors(found.generators)[: len(found.generators.points)]
    lifts = [lift_json(projection, optimizer.solutions[point]) for point in points]
    evidence = inner_fields(runner, found.generators, lifts) | {"outer": outer_json(found.rows)}
    if optimizer.directions:
        evidence |= direction_fields(projection, found.generators, list(optimizer.directions.values()))
    return found, evidence | {"trees": (optimizer.trees[row] for row in rows), "recipe": found.recipe}
