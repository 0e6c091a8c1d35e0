"""The exact outcome of a linear program, proved."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice

from flint import fmpq

from kcproof.certificate.cards import Value
from kcproof.certificate.programs import outcome_claim, outcome_status
from kcproof.certificate.results import ClaimResult
from kcproof.claims.shared.coordinates import Keep
from kcproof.claims.shared.marks import read_marked
from kcproof.claims.shared.near_misses import barely_infeasible
from kcproof.engines.lp.engine import solve
from kcproof.engines.lp.outcomes import Infeasible, Optimal, Outcome, Unbounded
from kcproof.formats.sources import Source
from kcproof.model.deadline import Deadline
from kcproof.model.docstrings import documented
from kcproof.model.errors import UndecidedError
from kcproof.model.linear import LinearProgram, Point, has_marks
from kcproof.model.notation import EXACT


@dataclass(frozen=True, kw_only=True, repr=False)
class LpResult(ClaimResult):
    """The outcome of a linear program.

    Attributes
    ----------
    status
        `optimal`, `infeasible` or `unbounded`, each with the verdict `proved`; or `stopped` at a time limit.
    objective
        The optimum in the program's own sense, with its constant.
    solution
        The nonzeros of the point by name; only among the variables `kept`, if some are.
    outcome
        By position: the `point` and `duals`, the Farkas `multipliers`, or the `point` and `ray`.
    program
        The program that was solved.
    """

    JSON_KEYS = ("status", "objective", "relaxed")

    program: LinearProgram
    outcome: Outcome | None = None
    kept: tuple[int, ...] | None = None

    @property
    def status(self) -> str:
        return "stopped" if self.outcome is None else outcome_status(self.outcome)

    @property
    def objective(self) -> fmpq | None:
        return self.outcome.value if isinstance(self.outcome, Optimal) else None

    @property
    def relaxed(self) -> bool:
        """Whether integer marks were ignored."""
        return has_marks(self.program)

    @property
    def solution(self) -> dict[str, fmpq] | None:
        return (
            dict(self._nonzeros(self.outcome.point))
            if isinstance(self.outcome, Optimal | Unbounded)
            else None
        )

    def vectors(self) -> dict[str, list[tuple[str, fmpq]]]:
        """The names and values of the nonzeros of each vector in the `outcome`."""
        outcome, rows = self.outcome, self.program.constraints
        if outcome is None:
            return {}
        if isinstance(outcome, Unbounded):
            return {"point": self._nonzeros(outcome.point), "ray": self._nonzeros(outcome.ray)}
        if isinstance(outcome, Infeasible):
            return {"multipliers": [(rows[i].name, y) for i, y in outcome.multipliers.items() if y]}
        duals = [(rows[i].name, y) for i, y in outcome.duals.items() if y]
        return {"point": self._nonzeros(outcome.point), "duals": duals}

    def _nonzeros(self, point: Point) -> list[tuple[str, fmpq]]:
        positions = range(len(point)) if self.kept is None else self.kept
        return [(self.program.variables[j].name, point[j]) for j in positions if point[j]]

    def figures(self) -> Mapping[str, Value]:
        return {"status": self.status, "objective": self.objective}

    def details(self) -> list[str]:
        objective = [] if self.objective is None else [f"objective: {EXACT.with_decimal(self.objective)}"]
        return [f"status: {self.status}", *objective]


@documented
def solve_lp(
    program: Source, *, keep: Keep | None = None, rationalize: bool = False, time_limit: float | None = None
) -> LpResult:
    """Solve a linear program exactly, ignoring integer marks, and have the checker verify the answer.

    Examples
    --------
    >>> from kcproof import Constraint, LinearProgram, Variable, solve_lp
    >>> solve_lp(LinearProgram([Variable("x")], [Constraint("c", {"x": 3}, lower=2)], {"x": 1}))
    <LpResult proved, status: optimal, objective: 2/3>
    """
    deadline = Deadline.after(time_limit)
    model = read_marked(program, keep, None, rationalize=rationalize, may_be_empty=True)
    notes = (*model.notes(refuted=False), *_remarks(model.subject))
    result = LpResult(program=model.subject, kept=None if keep is None else model.kept, notes=notes)
    try:
        outcome = solve(model.subject, deadline)
    except UndecidedError as stop:
        return replace(result, undecided=stop.message)
    if isinstance(outcome, Infeasible):
        result = replace(result, notes=(*notes, *barely_infeasible(model.subject, deadline, integer=False)))
    version = 3 if model.inputs.decimals.changes else 1
    return replace(result, outcome=outcome, certificate=model.seal("lp", outcome_claim(outcome), version))


def _remarks(program: LinearProgram) -> Iterator[str]:
    """Notes on features of the program that may make the answer surprising."""
    if integers := sum(variable.integer for variable in program.variables):
        marked = "1 variable is" if integers == 1 else f"{integers:,} variables are"
        yield f"{marked} marked integer; this is the LP relaxation."
    if not program.objective:
        yield "No variable is in the objective, so this only tests feasibility."
    for kind, entries in ("variable", program.variables), ("constraint", program.constraints):
        crossed = (
            e.name for e in entries if e.lower is not None and e.upper is not None and e.lower > e.upper
        )
        for name in islice(crossed, 1):
            yield f"The lower bound of the {kind} {name!r} exceeds its upper bound."
