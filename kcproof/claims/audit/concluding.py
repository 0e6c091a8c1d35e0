"""Finishing an audit of either kind: making its certificate, its witness and its notes."""

from kcproof.certificate.checked import UNLIMITED, seal
from kcproof.certificate.document import Json
from kcproof.certificate.programs import program_subject
from kcproof.claims.audit import evidence as claims
from kcproof.claims.audit.factorization import Factors
from kcproof.claims.audit.inclusions import rounding_at_fault
from kcproof.claims.audit.results import AuditResult, audit_witness
from kcproof.claims.shared.decimals import blame_floats, blame_rounding
from kcproof.claims.shared.inputs import Inputs, Pair
from kcproof.claims.shared.questions import CutOff, Violation
from kcproof.claims.shared.runner import Runner
from kcproof.model.flags import Phrase


def checked_result(
    inputs: Inputs,
    runner: Runner,
    kind: str,
    evidence: Json,
    *,
    witness: Violation | CutOff | None = None,
    factors: Factors | None = None,
    max_steps: int = UNLIMITED,
) -> AuditResult:
    """Have the checker verify a claim of this `kind`, and the `factors` if there are any."""
    projection, notes = runner.projection, list(inputs.notes)
    listed = [{"kind": kind, "kept": projection.kept} | inputs.decimals.recorded() | evidence]
    listed += [claims.factorization_claim(factors.leaves)] if factors else []
    certificate = seal(program_subject(projection.program), listed, max_steps=max_steps)
    if runner.resumed:
        notes.append(f"Resumed: {runner.resumed:,} answers were kept from an earlier run.")
    notes += inputs.rationalize_notes()
    readable = None if witness is None else audit_witness(projection, witness)
    if readable and isinstance(witness, Violation) and not readable.integral:
        notes.append(
            "The point is fractional, so it refutes nothing about the model's integer points; "
            "`kcproof prove valid MODEL CUT` asks about those."
        )
    return AuditResult(
        program=projection.program,
        kept=projection.names,
        certificate=certificate,
        witness=readable,
        factors=factors,
        notes=tuple(notes),
    )


def blame_decimals(
    inputs: Inputs, runner: Runner, witness: Violation | CutOff, pair: Pair | None = None
) -> None:
    """Add a note if rounded decimals or floats are the likely cause of the counterexample."""
    if not inputs.rationalize and (changes := rounding_at_fault(runner, witness, pair or Pair())):
        inputs.notes.append(
            f"{blame_rounding(changes)}, this counterexample is gone. "
            + Phrase("{--rationalize} audits with those fractions, and records them in the certificate.")
        )
    else:
        inputs.notes += blame_floats(runner.projection, witness, *((pair.inner, pair.outer) if pair else ()))
