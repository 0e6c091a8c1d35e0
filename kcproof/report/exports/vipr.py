"""The LP bound in a certificate, exported for checkers of the VIPR format."""

from collections.abc import Callable

from kcproof.certificate.programs import claim_outcome, subject_program
from kcproof.certificate.sealing import CertificateSource, Json, open_certificate
from kcproof.covers.solve.claimed_bounds import algorithm_bound, cuts_bound
from kcproof.engines.lp.outcomes import Infeasible, Unbounded
from kcproof.formats.output import PathLike, atomic_text
from kcproof.formats.programs.vipr import Derivation, write_vipr
from kcproof.model.errors import InputError
from kcproof.model.linear import LinearProgram


def _lp_bound(document: Json, claim: Json) -> tuple[LinearProgram, Derivation]:
    program = subject_program(document["subject"])
    outcome = claim_outcome(claim, program)
    if isinstance(outcome, Unbounded):
        raise InputError("the program is unbounded, which VIPR cannot express; `kcproof check` verifies it")
    if isinstance(outcome, Infeasible):
        return program, Derivation(outcome.multipliers, infeasible=True)
    return program, Derivation(outcome.duals, outcome.point)


# For each kind of claim that holds an LP bound: from the document and the claim to the LP and its proof.
_BOUNDS: dict[str, Callable[[Json, Json], tuple[LinearProgram, Derivation]]] = {
    "lp": _lp_bound,
    "algorithm": algorithm_bound,
    "cuts": cuts_bound,
}


def export_vipr(certificate: CertificateSource, path: PathLike) -> None:
    """Check the certificate, and write its first LP bound, or proof of infeasibility, as a VIPR file."""
    opened = open_certificate(certificate)
    document = opened.document
    claim = next((claim for claim in document["claims"] if claim["kind"] in _BOUNDS), None)
    if claim is None:
        raise InputError(f"{opened.place}it holds no LP bound; `kcproof lp` and `kcproof solve` write one")
    try:
        program, derivation = _BOUNDS[claim["kind"]](document, claim)
    except InputError as error:
        raise InputError(f"{opened.place}{error}") from None
    with atomic_text(path) as stream:
        write_vipr(stream, program, derivation)
