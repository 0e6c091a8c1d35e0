"""Whether a formulation is ideal. The cheap ways come first: a network, LPs, blocks, and then a listing."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from kcproof.certificate.cards import Value
from kcproof.certificate.document import Json
from kcproof.certificate.results import ClaimResult
from kcproof.claims.families.questions import Assumptions, DataFiles, Parameters, Sizes, pose
from kcproof.claims.ideal.blocks import FEW_VARIABLES, by_blocks
from kcproof.claims.ideal.network import find_network
from kcproof.claims.ideal.search import VertexSearch, to_vertex
from kcproof.claims.ideal.section import CrossSection, section_of
from kcproof.claims.shared.coordinates import Keep
from kcproof.claims.shared.inputs import Source
from kcproof.claims.shared.marks import Marked, read_marked
from kcproof.claims.shared.near_misses import barely_fractional
from kcproof.claims.shared.runner import Progress
from kcproof.engines.hulls.listing import list_vertices
from kcproof.engines.hulls.race import ConversionLimits
from kcproof.engines.lp.outcomes import Infeasible
from kcproof.engines.oracle import Relaxation
from kcproof.engines.workers import Workers, open_workers
from kcproof.model.deadline import Deadline
from kcproof.model.docstrings import documented
from kcproof.model.encoding import encode_vector
from kcproof.model.errors import LimitError, UndecidedError
from kcproof.model.linear import Point, meets_marks
from kcproof.model.numbers import short_text
from kcproof.model.witness import Witness, spell_nonzeros, witness_of
from kcproof.model.words import joined

SEARCH_WORK = 400_000  # the size of the model, times the number of trials in the first search
MIN_TRIALS = 9
TRIALS_EACH = 3  # for each variable, as far as that work allows
MORE_TRIALS = 10  # times as many, once no proof is within reach
MAX_DENSE = 10_000_000  # variables times rows, for a listing


@dataclass(frozen=True, kw_only=True, repr=False)
class IdealResult(ClaimResult):
    """Whether a model is ideal.

    Attributes
    ----------
    method
        How a proof goes: `network`, `blocks`, `generators`, `orbits`, or `empty` if there is no point at all.
    vertices
        How many vertices a proof lists: all of them, or one of each orbit.
    """

    JSON_KEYS = ("method", "vertices")

    method: str | None = None
    vertices: int | None = None

    def figures(self) -> Mapping[str, Value]:
        if self.witness is not None:
            return {"fractional point": spell_nonzeros(self.witness.values, self.witness.others)}
        return {"method": self.method, "orbits" if self.method == "orbits" else "vertices": self.vertices}

    def details(self) -> list[str]:
        if self.method == "network":
            return ["proof: its rows come down to a network matrix"]
        if self.method == "blocks":
            return ["proof: it comes down to blocks that are ideal, and that share single 0/1 variables"]
        if self.vertices is None:
            return super().details()
        symmetry = " up to symmetry" if self.method == "orbits" else ""
        return [f"proof: a complete list of its vertices{symmetry}: {self.vertices:,}"]


@dataclass
class _Prover:
    model: Marked
    deadline: Deadline
    workers: Workers
    progress: Progress | None
    search: VertexSearch | None = None

    @cached_property
    def section(self) -> CrossSection:
        return section_of(self.model.program)

    def decide(self) -> IdealResult:
        """Raises UndecidedError if nothing settles it."""
        program, sliced = self.model.program, self.section.program
        outcome = Relaxation(sliced, self.deadline).lowest({})
        if isinstance(outcome, Infeasible):  # the section's equations are independent, so they take no part
            evidence = {"status": "empty", "multipliers": encode_vector(outcome.multipliers)}
            return self._result(evidence, method="empty")
        point = outcome.point
        if not meets_marks(program.variables, point):
            point = to_vertex(sliced, point, self.deadline)
            if not meets_marks(program.variables, point):
                return self._refuted(point)
        search = self.search = VertexSearch(sliced, point, self.deadline)
        trials = max(MIN_TRIALS, min(TRIALS_EACH * len(program.variables), SEARCH_WORK // search.size))
        if network := find_network(program, self.deadline, thorough=False):
            return self._proved(point, "network", network)
        if vertex := search.run(trials, self.progress):
            return self._refuted(vertex)
        if len(program.variables) > FEW_VARIABLES and (blocks := by_blocks(program, self.deadline)):
            return self._proved(point, "blocks", blocks)
        if network := find_network(program, self.deadline, thorough=True):
            return self._proved(point, "network", network)
        try:
            return self._list(point)
        except LimitError as error:
            if vertex := search.run(MORE_TRIALS * trials, self.progress):
                return self._refuted(vertex)
            raise UndecidedError("no network matrix was found, and " + error.message) from None

    def _list(self, point: Point) -> IdealResult:
        sliced = self.section.program
        count = len(sliced.variables)
        if count * (count + len(sliced.constraints)) > MAX_DENSE:
            raise LimitError("the model is too large for its vertices to be listed")
        listing = list_vertices(sliced, ConversionLimits(self.deadline, self.progress), self.workers)
        vertices = listing.generators.points
        for vertex in vertices:
            if not meets_marks(sliced.variables, vertex):
                return self._refuted(vertex)
        method = "orbits" if listing.by_orbits else "generators"
        return self._proved(point, method, listing.evidence, len(vertices))

    def _proved(self, point: Point, method: str, proof: Json, vertices: int | None = None) -> IdealResult:
        evidence: Json = {"status": "ideal", "point": encode_vector(point), "method": method, "proof": proof}
        if method in ("generators", "orbits") and self.section.forms:
            evidence["section"] = list(map(encode_vector, self.section.forms))
        return self._result(evidence, method=method, vertices=vertices)

    def _refuted(self, vertex: Point) -> IdealResult:
        model = self.model
        form = self.section.fractional_form(vertex)
        off = [
            j for j, variable in enumerate(model.program.variables) if variable.integer and vertex[j].q != 1
        ]
        values = joined(off, lambda j: f"{model.names[j]} = {short_text(vertex[j])}", 4)
        reason = f"is a vertex of the relaxation, but misses the integer marks: {values}"
        if self.section.forms:
            reason = (
                "lies on a face of the relaxation that has no integer point; with its lines, it has no vertex"
            )
        witness = witness_of(model.program, vertex, reason, shown=model.kept)
        evidence = {"status": "fractional", "point": encode_vector(vertex), "form": encode_vector(form)}
        model.inputs.notes += barely_fractional(model.program, vertex)
        return self._result(evidence, witness=witness)

    def _result(
        self,
        evidence: Json,
        *,
        method: str | None = None,
        vertices: int | None = None,
        witness: Witness | None = None,
    ) -> IdealResult:
        certificate, notes = (
            self.model.seal("ideal", evidence, 3 if method == "blocks" else 1),
            self.model.notes(refuted=witness is not None),
        )
        return IdealResult(
            certificate=certificate, notes=notes, method=method, vertices=vertices, witness=witness
        )


@documented
def prove_ideal(
    model: Source,
    *,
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
) -> IdealResult:
    """Prove that every vertex of the LP relaxation meets the integer marks, or find one that does not.

    This is about all the variables; `keep` only chooses those that a witness shows. Some variable must be
    marked integer, by the model or by `mark`. A relaxation with lines is ideal if each of its faces has a
    point that meets the marks.

    Examples
    --------
    >>> from kcproof import Constraint, LinearProgram, Variable, prove_ideal
    >>> nodes = [Variable(name, 0, 1, integer=True) for name in "abc"]
    >>> edges = [Constraint("", {u: 1, v: 1}, upper=1) for u, v in ((0, 1), (1, 2), (0, 2))]
    >>> prove_ideal(LinearProgram(nodes, edges[:2]))
    <IdealResult proved, method: network>
    >>> prove_ideal(LinearProgram(nodes, edges))
    <IdealResult refuted, fractional point: a = 1/2, b = 1/2, c = 1/2>
    """
    deadline = Deadline.after(time_limit)
    question = pose(model, data=data, size=size, assume=assume, parameters=parameters)
    if question.family:
        question.refuse(keep=keep, mark=mark, rationalize=rationalize)
        question.require_marks()
        return question.decide(IdealResult(), {"kind": "ideal"}, time_limit, progress)
    marked = read_marked(question.models[0], keep, mark, rationalize=rationalize)
    marked.require_marks("it is ideal in a way that says nothing")
    if marked.kept is not None:
        marked.inputs.notes.append(
            "Being ideal concerns all variables, whichever are kept; `prove sharp` asks about the projection."
        )
    with open_workers(jobs, scheduler) as workers:
        prover = _Prover(marked, deadline, workers, progress)
        try:
            return prover.decide()
        except UndecidedError as error:
            trials = prover.search.trials if prover.search else 0
            tried = f"; {trials:,} trials found no fractional vertex" if trials else ""
            return IdealResult(undecided=error.message + tried, notes=marked.notes(refuted=False))
