"""The exact outcome of a linear program, proved."""

from dataclasses import dataclass

from flint import fmpq

from kcproof.certificate.cards import result_card
from kcproof.certificate.programs import outcome_claim, outcome_status, program_subject
from kcproof.certificate.sealing import Certificate, seal
from kcproof.engines.lp.outcomes import Optimal, Outcome
from kcproof.model.linear import LinearProgram


@dataclass(frozen=True)
class LpResult:
    """The outcome of a linear program, and the certificate of it that the checker accepted."""

    program: LinearProgram
    outcome: Outcome
    certificate: Certificate

    @property
    def verdict(self) -> str:
        """The checker's: `proved`, whichever the status."""
        return self.certificate.verdict

    @property
    def status(self) -> str:
        """`optimal`, `infeasible` or `unbounded`."""
        return outcome_status(self.outcome)

    @property
    def objective(self) -> fmpq | None:
        """The optimum in the program's own sense, with its constant; None if there is none."""
        return self.outcome.value if isinstance(self.outcome, Optimal) else None

    def _repr_html_(self) -> str:
        return result_card(self.certificate.check, {"status": self.status, "objective": self.objective})


def solve_lp(program: LinearProgram) -> LpResult:
    """Solve `program` exactly, ignoring integer marks, and have the checker verify the answer."""
    from kcproof.engines.lp.engine import solve

    outcome = solve(program)
    return LpResult(program, outcome, seal(program_subject(program), [outcome_claim(outcome)]))
