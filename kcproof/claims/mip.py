"""The exact optimum of a mixed-integer program, proved, and its gap to the relaxation."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from flint import fmpq

from kcproof.certificate.cards import Value
from kcproof.certificate.checked import seal
from kcproof.certificate.document import Json
from kcproof.certificate.programs import outcome_claim, program_subject
from kcproof.certificate.results import ClaimResult
from kcproof.claims.shared.coordinates import Keep
from kcproof.claims.shared.inputs import Source
from kcproof.claims.shared.marks import read_marked
from kcproof.claims.shared.near_misses import barely_infeasible
from kcproof.engines.branching.steps import Step
from kcproof.engines.lp.outcomes import Optimal, Outcome
from kcproof.engines.oracle import Oracle
from kcproof.engines.workers import Workers, open_workers
from kcproof.model.deadline import Deadline
from kcproof.model.docstrings import documented
from kcproof.model.encoding import encode_vector
from kcproof.model.errors import UndecidedError
from kcproof.model.linear import LinearProgram, Point, has_marks
from kcproof.model.notation import EXACT
from kcproof.model.numbers import floor
from kcproof.model.witness import spell_nonzeros

if TYPE_CHECKING:
    from kcproof.engines.branching.problem import SearchResult


@dataclass(frozen=True, kw_only=True, repr=False)
class MipResult(ClaimResult):
    """The integer optimum. Values are in the program's own sense, with its constant, or None.

    Attributes
    ----------
    status
        `optimal`, `infeasible` or `unbounded`; or `stopped`, and then the verdict is `undecided`.
    point, solution, objective
        The best integer point found, its nonzeros by name, and its value.
    bound, relaxation, gap
        What no integer point beats; the optimum without marks; and the greater optimum over the lesser.
    ray
        A direction along which an unbounded objective improves.
    program, nodes
        What was solved, and the size of the search.
    """

    JSON_KEYS = ("status", "objective", "relaxation", "gap", "bound", "nodes", "solution")

    program: LinearProgram
    status: str
    objective: fmpq | None = None
    bound: fmpq | None = None
    relaxation: fmpq | None = None
    point: Point | None = None
    ray: Point | None = None
    nodes: int = 0
    kept: tuple[int, ...] | None = None

    @property
    def gap(self) -> fmpq | None:
        """The greater of the two optima over the lesser, where both are known and positive."""
        if self.status != "optimal" or self.objective is None or self.relaxation is None:
            return None
        lesser, greater = sorted((self.objective, self.relaxation))
        return greater / lesser if lesser > 0 else None

    @property
    def solution(self) -> dict[str, fmpq] | None:
        """The nonzeros of `point` by name; only among the variables `kept`, if some are."""
        if self.point is None:
            return None
        positions = range(len(self.point)) if self.kept is None else self.kept
        return {self.program.variables[j].name: self.point[j] for j in positions if self.point[j]}

    def figures(self) -> Mapping[str, Value]:
        return {
            "status": self.status,
            "objective": self.objective,
            "bound": self.bound if self.status == "stopped" else None,
            "relaxation": self.relaxation,
            "gap": self.gap,
        }

    def details(self) -> list[str]:
        lines = [f"status: {self.status}"]
        for name, value in self.figures().items():
            if isinstance(value, fmpq):
                best = name == "objective" and self.status == "stopped"
                lines.append(f"{'best objective found' if best else name}: {EXACT.with_decimal(value)}")
        if self.solution is not None:
            others = "all others 0" if self.kept is None else "all other kept variables 0"
            lines.append(f"point: {spell_nonzeros(self.solution, others)}")
        if self.ray is not None:
            ray = {variable.name: step for variable, step in zip(self.program.variables, self.ray) if step}
            lines.append(f"ray: {spell_nonzeros(ray)}")
        return lines


@documented
def solve_mip(
    model: Source,
    *,
    keep: Keep | None = None,
    mark: Keep | None = None,
    rationalize: bool = False,
    time_limit: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
    on_bounds: Callable[[fmpq | None, fmpq | None, int], None] | None = None,
) -> MipResult:
    """Find the best point of a model that meets its integer marks, and have the checker verify that.

    At the time limit or Ctrl-C the result is undecided, and its certificate proves the bounds reached.

    Parameters
    ----------
    progress
        A function that is told how many thousandths of the gap are closed, and 1000.
    on_bounds
        A function that is told the bound, the best objective and the number of nodes so far.

    Examples
    --------
    >>> from kcproof import Constraint, LinearProgram, Variable, solve_mip
    >>> x, y = Variable("x", 0, 1, True), Variable("y", 0, 1, True)
    >>> solve_mip(LinearProgram([x, y], [Constraint("cover", {0: 3, 1: 4}, 5)], {0: 1, 1: 1}))
    <MipResult proved, status: optimal, objective: 2, relaxation: 4/3, gap: 3/2>
    """
    deadline = Deadline.after(time_limit)
    marked = read_marked(model, keep, mark, rationalize=rationalize, may_be_empty=True, logic=True)
    program = marked.program
    notes = (*marked.notes(refuted=True), *_remarks(program))
    with open_workers(jobs, scheduler) as workers:
        result, of_relaxation, of_integers = search_optimum(program, deadline, workers, progress, on_bounds)
    if result.status == "infeasible":
        notes += tuple(barely_infeasible(program, deadline, integer=True))
    result = replace(result, kept=None if keep is None else marked.kept, notes=notes)
    claims = [] if of_relaxation is None else [of_relaxation]
    if of_integers is not None:
        added = {"marked": marked.added} if marked.added else {}
        claims.append(of_integers | added | marked.inputs.decimals.recorded())
    if not claims:
        return result
    version = 3 if marked.added and of_integers is not None else 1
    return replace(result, certificate=seal(program_subject(marked.subject), claims, version=version))


def search_optimum(
    program: LinearProgram,
    deadline: Deadline,
    workers: Workers,
    progress: Callable[[int, int], None] | None = None,
    on_bounds: Callable[[fmpq | None, fmpq | None, int], None] | None = None,
) -> tuple[MipResult, Json | None, Json | None]:
    """The result with no certificate, and the `lp` and `mip` claims for one, as far as the search got."""
    sign = -1 if program.maximize else 1
    cost = {j: sign * value for j, value in program.objective.items()}

    def objective(value: fmpq | None) -> fmpq | None:
        return None if value is None else sign * value + program.constant

    oracle = Oracle(program, deadline, workers)
    try:
        relaxed = oracle.lowest(cost)
    except UndecidedError as stop:
        return MipResult(program=program, status="stopped", undecided=str(stop)), None, None

    def watch(reached: "SearchResult") -> None:
        if on_bounds is not None:
            on_bounds(objective(reached.bound), objective(_value(reached)), reached.nodes)
        if progress is not None:
            progress(_closed(reached, relaxed), 1000)

    reached = oracle.search(cost, watch)
    has_relaxation = not program.disjunctions
    relaxation = objective(relaxed.value) if has_relaxation and isinstance(relaxed, Optimal) else None
    if isinstance(relaxed, Optimal) and relaxation is not None:
        relaxed = Optimal(relaxation, relaxed.point, {i: sign * y for i, y in relaxed.duals.items()})
    status = _status(reached)
    result = MipResult(
        program=program,
        status=status,
        objective=None if status == "unbounded" else objective(_value(reached)),
        bound=objective(reached.bound),
        relaxation=relaxation,
        point=None if reached.best is None else reached.best.point,
        ray=reached.ray,
        nodes=reached.nodes,
        undecided=(str(reached.stopped) or "the search was interrupted") if status == "stopped" else None,
    )
    is_claimed = status != "stopped" or reached.bound is not None
    return (
        result,
        outcome_claim(relaxed) if has_relaxation else None,
        mip_claim(result, reached.tree) if is_claimed else None,
    )


def _value(reached: "SearchResult") -> fmpq | None:
    return None if reached.best is None else reached.best.value


def _closed(reached: "SearchResult", relaxed: Outcome) -> int:
    value = _value(reached)
    if value is None or reached.bound is None or not isinstance(relaxed, Optimal) or value == relaxed.value:
        return 0
    return max(0, floor(1000 * (reached.bound - relaxed.value) / (value - relaxed.value)))


def _status(reached: "SearchResult") -> str:
    if reached.ray is not None:
        return "unbounded"
    if reached.best is not None and reached.best.value == reached.bound:
        return "optimal"
    return "infeasible" if reached.stopped is None else "stopped"


def mip_claim(result: MipResult, tree: Iterable[Step] | None) -> Json:
    """The claim of kind `mip` that states the result. The `tree` proves its bound, or infeasibility."""
    is_partial = result.status in ("stopped", "bounded")
    claim: Json = {"kind": "mip", "status": "bounded" if is_partial else result.status}
    if is_partial:
        claim["bound"] = result.bound
    if result.objective is not None:
        claim["value"] = result.objective
    if result.point is not None:
        claim["point"] = encode_vector(result.point)
    if result.ray is not None:
        claim["ray"] = encode_vector(result.ray)
    if tree is not None:
        claim["tree"] = iter(tree)
    return claim


def _remarks(program: LinearProgram) -> list[str]:
    """Notes on features of the program that may make the answer surprising."""
    remarks = []
    if not has_marks(program):
        remarks.append("No variable is marked integer, so this is a linear program.")
    if not any(program.objective.values()):
        remarks.append("No variable is in the objective, so this only tests feasibility.")
    return remarks
