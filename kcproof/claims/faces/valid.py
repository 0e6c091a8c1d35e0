"""Whether inequalities hold at every integer point of a model: a tree for each, or a point to refute."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import ClassVar, TypeVar

from kcproof.certificate.cards import Value
from kcproof.certificate.checked import Certificate
from kcproof.certificate.document import Json
from kcproof.certificate.programs import encode_row
from kcproof.certificate.results import ClaimResult
from kcproof.claims.faces.cuts import Cut, read_cuts, require_model_first
from kcproof.claims.families.questions import Assumptions, DataFiles, Parameters, Rows, Sizes, pose
from kcproof.claims.shared.coordinates import Keep
from kcproof.claims.shared.inputs import Source
from kcproof.claims.shared.marks import Marked, read_marked, rounding_note
from kcproof.claims.shared.near_misses import barely_infeasible, barely_violated
from kcproof.claims.shared.runner import Progress
from kcproof.engines.branching.steps import Tree
from kcproof.engines.oracle import Answer, Counterexample, Oracle, Proof
from kcproof.engines.workers import open_workers
from kcproof.model.deadline import Deadline
from kcproof.model.docstrings import documented
from kcproof.model.encoding import encode_vector
from kcproof.model.errors import UndecidedError
from kcproof.model.flags import Phrase
from kcproof.model.inequalities import Inequality, sides
from kcproof.model.linear import Constraint, LinearProgram, Point, has_marks
from kcproof.model.notation import EXACT
from kcproof.model.witness import Witness, spell_nonzeros, witness_of

EXISTENCE_SECONDS = 10.0  # for an integer point, which shows that a valid cut is not so vacuously


@dataclass(frozen=True, kw_only=True, repr=False)
class ValidResult(ClaimResult):
    """Whether cuts hold at every integer point.

    Attributes
    ----------
    cuts
        The cuts, as text.
    vacuous
        Whether the model has no integer point, if that is known.
    """

    JSON_KEYS: ClassVar[tuple[str, ...]] = ("cuts", "vacuous")

    cuts: tuple[str, ...] = ()
    vacuous: bool | None = None

    def figures(self) -> Mapping[str, Value]:
        witness = self.witness
        if witness is None:
            return {
                "cut" if len(self.cuts) == 1 else "cuts": self.cuts,
                "vacuous": "yes" if self.vacuous else None,
            }
        point = spell_nonzeros(witness.values, witness.others)
        return {"violated": witness.inequality, "by": witness.amount, "at": point}


Result = TypeVar("Result", bound=ValidResult)


@dataclass
class Validity:
    """A validity proof in progress: `trees` for the sides of the `cuts` by position, and an integer `point`.

    `violated` is a side that the point violates, if any. The tree `empty` proves that there is no point.
    """

    model: Marked
    cuts: list[Constraint]
    trees: dict[int, Tree] = field(default_factory=dict)
    point: Point | None = None
    violated: Inequality | None = None
    empty: Tree | None = None

    @property
    def sides(self) -> list[Inequality]:
        return [side for cut in self.cuts for side in sides(cut)]

    def decide(self, points: Oracle, progress: Progress | None) -> None:
        """Prove every side, or stop at a violated one. All are searched before any gets a long proof."""
        listed = self.sides
        for ask in (partial(points.guess, best=True), points.prove):
            for k, side in enumerate(listed):
                answer = None if k in self.trees else ask(side.coefficients, side.bound)
                if isinstance(answer, Counterexample):
                    self.point, self.violated = answer.point, side
                    return
                if isinstance(answer, Proof):
                    self.trees[k] = answer.tree
                    if progress:
                        progress(len(self.trees), len(listed))

    def inhabit(self, answer: Answer) -> None:
        """Record an integer point, or that there is none."""
        self.point, self.empty = (None, answer.tree) if isinstance(answer, Proof) else (answer.point, None)

    def evidence(self) -> Json:
        """The fields of a claim of kind `valid`, once `decide` has ended."""
        cuts = list(map(encode_row, self.cuts))
        if self.empty is not None:
            return {"status": "vacuous", "cuts": cuts, "tree": self.empty}
        point = {} if self.point is None else {"point": encode_vector(self.point)}
        if self.violated is not None:
            return {"status": "violated", "cuts": cuts} | point
        return {
            "status": "valid",
            "cuts": cuts,
            "trees": [tree for _, tree in sorted(self.trees.items())],
        } | point

    def result(self, kind: type[Result], certificate: Certificate) -> Result:
        """The result of a search that has ended."""
        return kind(
            certificate=certificate,
            notes=self._notes(refuted=certificate.verdict != "proved"),
            cuts=self._spelled(),
            witness=self._witness(),
            vacuous=None if self.point is None and self.empty is None else self.point is None,
        )

    def stopped(self, kind: type[Result], cause: str) -> Result:
        """The result of a search that was cut short."""
        notes = self._notes(refuted=False)
        return kind(certificate=self._established(), undecided=cause, notes=notes, cuts=self._spelled())

    def _established(self) -> Certificate | None:
        """The certificate of those sides that are proved so far."""
        listed = self.sides
        cuts = [listed[k].as_written() for k in sorted(self.trees)]
        whole = Validity(self.model, self.cuts if len(cuts) == len(listed) else cuts, self.trees, self.point)
        return self.model.seal("valid", whole.evidence()) if cuts else None

    def _witness(self) -> Witness | None:
        """The witness, if the point violates a side. It names the first such side, as the checker does."""
        model, point = self.model, self.point
        if self.violated is None or point is None:
            return None
        side = next(side for side in self.sides if side.slack(point) < 0)
        named = "" if side.name == "cut" else f" {side.name}"
        reason = f"is feasible for the model, but not for the cut{named.removeprefix(' cut')}"
        spelled, amount = side.spell(model.names, EXACT), -side.slack(point)
        return witness_of(model.program, point, reason, shown=model.kept, inequality=spelled, amount=amount)

    def _spelled(self) -> tuple[str, ...]:
        return tuple(spell_row(cut, self.model.names) for cut in self.cuts)

    def _notes(self, *, refuted: bool) -> tuple[str, ...]:
        model = self.model
        notes = list(model.notes(refuted=refuted))
        if refuted and not model.inputs.rationalize:
            notes += rounding_note(LinearProgram(model.subject.variables, tuple(self.cuts)), "the cut")
        if self.violated is not None and self.point is not None:
            notes += barely_violated(self.violated.coefficients, self.violated.bound, self.point)
        if self.empty is not None:
            notes += barely_infeasible(model.program, integer=True)
        if not has_marks(model.program):
            notes.append(
                Phrase(
                    "No variable is marked integer, so this is about all real points; {--mark} adds marks."
                )
            )
        return tuple(notes)


def spell_row(row: Constraint, names: Sequence[str]) -> str:
    """A row with at least one side, in exact numbers."""
    return EXACT.row(row.coefficients, names, row.lower, row.upper)


@documented
def prove_valid(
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
) -> ValidResult:
    """Prove that a cut holds at every integer point of a model, or find a point where it does not.

    Parameters
    ----------
    keep
        The variables that the cut may have, and that a witness shows. By default, all of them.

    Examples
    --------
    >>> from kcproof import Constraint, LinearProgram, Variable, prove_valid
    >>> items = [Variable(name, 0, 1, integer=True) for name in ("x", "y")]
    >>> knapsack = LinearProgram(items, [Constraint("weight", {0: 3, 1: 4}, upper=6)])
    >>> prove_valid(knapsack, "x + y <= 1").verdict
    'proved'
    >>> prove_valid(knapsack, "x + 2 y <= 1")
    <ValidResult refuted, violated: x + 2 y <= 1, by: 1, at: y = 1 (all others 0)>
    """
    deadline = Deadline.after(time_limit)
    require_model_first(model)
    question = pose(model, data=data, size=size, assume=assume, parameters=parameters, claim=(cut, rows))
    if question.family:
        question.refuse(keep=keep, mark=mark, rationalize=rationalize)
        proposition = {"kind": "valid", "rows": question.rows}
        return question.decide(ValidResult(cuts=question.rows), proposition, time_limit, progress)
    marked = read_marked(question.models[0], keep, mark, rationalize=rationalize, logic=True)
    found = Validity(marked, read_cuts(question.cut, marked))
    with open_workers(jobs, scheduler) as workers:
        return _decide(found, Oracle(marked.program, deadline, workers), progress)


def _decide(found: Validity, points: Oracle, progress: Progress | None) -> ValidResult:
    try:
        found.decide(points, progress)
    except UndecidedError as error:
        return found.stopped(ValidResult, error.message)
    if found.violated is None:
        with suppress(UndecidedError):
            found.inhabit(points.any(EXISTENCE_SECONDS))
    return found.result(ValidResult, found.model.seal("valid", found.evidence()))
