"""Deciding whether inequalities define facets, by proving the dimension of the hull and of each face."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace

from kcproof.certificate.cards import Value
from kcproof.certificate.document import Json
from kcproof.claims.faces.cuts import Cut, read_cuts, require_model_first
from kcproof.claims.faces.span import AffineSpan, Equation, primitive, stated_equations
from kcproof.claims.faces.valid import Validity, ValidResult, spell_row
from kcproof.claims.families.questions import Assumptions, DataFiles, Parameters, Rows, Sizes, pose
from kcproof.claims.shared.coordinates import Keep
from kcproof.claims.shared.inputs import Source
from kcproof.claims.shared.marks import read_marked
from kcproof.claims.shared.runner import Progress
from kcproof.engines.lp.elimination import subtract
from kcproof.engines.oracle import Counterexample, Oracle, Proof
from kcproof.engines.workers import open_workers
from kcproof.model.deadline import Deadline
from kcproof.model.docstrings import documented
from kcproof.model.encoding import encode_vector
from kcproof.model.errors import UndecidedError
from kcproof.model.inequalities import Inequality
from kcproof.model.linear import Constraint, Point
from kcproof.model.notation import EXACT
from kcproof.model.numbers import ZERO, shorten

EMPTY = -1  # the dimension of the empty set
MAX_SHOWN = 10  # faces, and equations of each


@dataclass(frozen=True)
class Face:
    """Where a valid `inequality` is tight. Its `equations` hold there, and do not follow from the hull's."""

    inequality: str
    dimension: int
    is_facet: bool
    equations: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True, repr=False)
class FacetResult(ValidResult):
    """Whether cuts define facets. There are no dimensions if a cut is not valid, or the time ran out.

    Attributes
    ----------
    dimension
        That of the integer hull; −1 if it is empty.
    equations
        The equations of its affine hull.
    faces
        For each cut: its `inequality`, the `dimension` of its face, `is_facet`, and any further `equations`.
    face_dimension
        That of the first face that is no facet, or else that of them all.
    """

    JSON_KEYS = (*ValidResult.JSON_KEYS, "dimension", "face_dimension", "equations")

    dimension: int | None = None
    equations: tuple[str, ...] = ()
    faces: tuple[Face, ...] = ()

    @property
    def face_dimension(self) -> int | None:
        """The dimension of the first face that is no facet; or, if all are facets, their dimension."""
        return min(self.faces, key=lambda face: face.is_facet).dimension if self.faces else None

    def figures(self) -> Mapping[str, Value]:
        return {**super().figures(), "dimension": self.dimension, "face dimension": self.face_dimension}

    def own_fields(self) -> dict[str, object]:
        return super().own_fields() | {"faces": list(map(asdict, self.faces))}

    def details(self) -> list[str]:
        if self.dimension is None or self.vacuous:
            return super().details()
        lines = [f"dimension: {self.dimension}"]
        failing = [face for face in self.faces if not face.is_facet]
        if not failing:
            return [*lines, f"face dimension: {self.face_dimension}"]
        for face in failing[:MAX_SHOWN]:
            which = f", for {shorten(face.inequality, 200)}" if len(self.faces) > 1 else ""
            lines.append(f"face dimension: {face.dimension}{' (empty)' if face.dimension < 0 else ''}{which}")
            lines += (
                f"  on the face, also: {shorten(equation, 200)}" for equation in face.equations[:MAX_SHOWN]
            )
            if len(face.equations) > MAX_SHOWN:
                lines.append(f"  and {len(face.equations) - MAX_SHOWN:,} more equations (see --json)")
        if len(failing) > MAX_SHOWN:
            lines.append(f"and {len(failing) - MAX_SHOWN:,} more that are no facets (see --json)")
        return lines


@dataclass
class _Search:
    """The search for the affine hulls of the integer points and of each face. An empty face gets a tree."""

    validity: Validity
    points: Oracle
    progress: Progress | None
    hull: AffineSpan | None = None
    equations: list[Equation] = field(default_factory=list)
    faces: list[AffineSpan | Json] = field(default_factory=list)
    steps: int = 0

    @property
    def kept(self) -> Sequence[int]:
        model = self.validity.model
        return range(len(model.names)) if model.kept is None else model.kept

    def run(self, first: Point) -> None:
        """Find all dimensions. The first face comes before the hull, because its points serve both."""
        program, kept, sides = self.points.program, self.kept, self.validity.sides
        total = len(kept) * (len(sides) + 1)

        def advance() -> None:
            self.steps += 1
            if self.progress:
                self.progress(min(self.steps, total), total)

        self.equations = stated_equations(program, kept)
        known = [first]
        source = self.points.where(sides[0].coefficients, sides[0].bound)
        if isinstance(answer := source.guess({}, None), Counterexample):
            explored = self._span(source, sides[0], [answer.point])
            explored.grow(advance, prove=False)
            known += explored.points
        self.hull = AffineSpan(self.points, kept, (equation.form for equation in self.equations), known)
        self.hull.grow(advance, prove=True)
        self.equations += self.hull.equations
        known += self.hull.points
        for side in sides:
            self._settle(side, known, advance)

    def _span(self, source: Oracle, side: Inequality, points: Sequence[Point]) -> AffineSpan:
        return AffineSpan(
            source, self.kept, [*(equation.form for equation in self.equations), side.coefficients], points
        )

    def _settle(self, side: Inequality, known: list[Point], advance: Callable[[], None]) -> None:
        source = self.points.where(side.coefficients, side.bound)
        tight = [point for point in known if side.slack(point) == 0]
        if not tight:
            answer = source.any()
            if isinstance(answer, Proof):
                self.faces.append({"empty": answer.tree})
                return
            tight = [answer.point]
        span = self._span(source, side, tight)
        self.faces.append(span)
        span.grow(advance, prove=True)

    def evidence(self) -> Json:
        """The fields `hull` and `faces`."""
        assert self.hull is not None
        faces = [
            _dimension_json(f.points, f.equations) if isinstance(f, AffineSpan) else f for f in self.faces
        ]
        return {"hull": _dimension_json(self.hull.points, self.equations), "faces": faces}

    def so_far(self) -> str:
        """The bounds that the search had reached."""
        spans = {"the integer hull": self.hull, "the face": self.faces[-1] if self.faces else None}
        words = ""
        for name, span in spans.items():
            if isinstance(span, AffineSpan):
                upper = f" to {span.most}" if span.least < span.most else ""
                words += f"; unchecked, {name} has dimension {span.least}{upper}"
        return words

    def described(self, result: FacetResult) -> FacetResult:
        """The result with the dimensions and the equations."""
        assert self.hull is not None
        names, dimension = self.validity.model.names, self.hull.least

        def spelled(equations: Sequence[Equation], tight: Inequality | None = None) -> tuple[str, ...]:
            return tuple(spell_row(_readable(equation, tight), names) for equation in equations)

        def face(side: Inequality, span: AffineSpan | Json) -> Face:
            if not isinstance(span, AffineSpan):
                return Face(side.spell(names, EXACT), EMPTY, False)
            is_facet = span.least == dimension - 1
            return Face(side.spell(names, EXACT), span.least, is_facet, spelled(span.equations, side))

        faces = tuple(map(face, self.validity.sides, self.faces))
        return replace(result, dimension=dimension, equations=spelled(self.equations), faces=faces)


def _readable(equation: Equation, tight: Inequality | None) -> Constraint:
    """The equation with a positive first term, and less the multiple of `tight` that shortens it most."""
    form, value = {j: a for j, a in equation.form.items() if a}, equation.value
    if tight is not None:
        ratios = Counter(form.get(j, ZERO) / a for j, a in tight.coefficients.items() if a)
        if ratio := max(ratios, key=lambda ratio: (ratios[ratio], not ratio), default=ZERO):
            subtract(form, ratio, {j: a for j, a in tight.coefficients.items() if a})
            value -= ratio * tight.bound
    form, scale = primitive(form)
    return Constraint("", form, value * scale, value * scale)


def _dimension_json(points: Sequence[Point], equations: Sequence[Equation]) -> Json:
    return {
        "points": list(map(encode_vector, points)),
        "equations": [{"row": encode_vector(e.form), "lower": e.lower, "upper": e.upper} for e in equations],
    }


@documented
def prove_facet(
    model: Source,
    cut: Cut | None = None,
    *,
    rows: Rows | None = None,
    data: DataFiles = (),
    size: Sizes = (),
    assume: Assumptions = (),
    parameters: Parameters = False,
    keep: Keep | None = None,
    mark: Keep | None = None,
    rationalize: bool = False,
    time_limit: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> FacetResult:
    """Prove or refute that each inequality of a cut defines a facet of a model's integer hull.

    That hull is the convex hull of the points that meet the integer marks, in the variables of `keep` or else
    in all. A facet is a nonempty face of one dimension less.

    Examples
    --------
    >>> from kcproof import Constraint, LinearProgram, Variable, prove_facet
    >>> items = [Variable(name, 0, 1, integer=True) for name in ("x", "y", "z")]
    >>> knapsack = LinearProgram(items, [Constraint("weight", {0: 3, 1: 4, 2: 5}, upper=6)])
    >>> prove_facet(knapsack, "x + y + z <= 1")
    <FacetResult proved, cut: x + y + z <= 1, dimension: 3, face dimension: 2>
    >>> prove_facet(knapsack, "x + y <= 1").faces
    (Face(inequality='x + y <= 1', dimension=1, is_facet=False, equations=('z = 0',)),)
    """
    deadline = Deadline.after(time_limit)
    require_model_first(model)
    question = pose(model, data=data, size=size, assume=assume, parameters=parameters, claim=(cut, rows))
    if question.family:
        question.refuse(keep=keep, mark=mark, rationalize=rationalize)
        proposition = {"kind": "facet", "rows": question.rows}
        return question.decide(FacetResult(cuts=question.rows), proposition, time_limit, progress)
    marked = read_marked(question.models[0], keep, mark, rationalize=rationalize, logic=True)
    found = Validity(marked, read_cuts(question.cut, marked))
    if any(row.lower == row.upper for row in found.cuts):
        marked.inputs.notes.append(
            "An equation is two inequalities, and no facet; to ask about one, write <= or >=."
        )
    with open_workers(jobs, scheduler) as workers:
        return _decide(found, Oracle(marked.program, deadline, workers), progress)


def _decide(found: Validity, points: Oracle, progress: Progress | None) -> FacetResult:
    marked, search = found.model, _Search(found, points, progress)
    try:
        found.decide(points, None)
        if found.violated is None:
            found.inhabit(points.any())
        if found.violated is None and found.point is not None:
            search.run(found.point)
    except UndecidedError as error:
        return found.stopped(FacetResult, error.message + search.so_far())
    evidence = found.evidence() | ({} if search.hull is None else search.evidence())
    result = found.result(FacetResult, marked.seal("facet", {"kept": list(search.kept)} | evidence))
    if found.point is None:
        faces = tuple(Face(side.spell(marked.names, EXACT), EMPTY, False) for side in found.sides)
        return replace(result, dimension=EMPTY, faces=faces)
    return result if search.hull is None else search.described(result)
