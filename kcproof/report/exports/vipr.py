"""The LP bound or the integer optimum in a certificate, exported for checkers of the VIPR format."""

from collections.abc import Callable
from typing import TextIO

from kcproof.certificate.document import Json, has_disjunctions
from kcproof.certificate.opening import CertificateSource, open_certificate
from kcproof.certificate.programs import claim_outcome, decode_point, subject_program
from kcproof.claims.shared.marks import with_marks
from kcproof.covers.solve.claimed_bounds import algorithm_bound, cuts_bound
from kcproof.engines.lp.outcomes import Infeasible, Unbounded
from kcproof.formats.output import PathLike, atomic_text
from kcproof.formats.programs.vipr import Derivation, write_vipr, write_vipr_tree
from kcproof.model.docstrings import documented
from kcproof.model.errors import InputError
from kcproof.model.linear import LinearProgram
from kcproof.model.numbers import rational

_UNBOUNDED = "the program is unbounded, which VIPR cannot express; `kcproof check` verifies it"


def _lp_bound(document: Json, claim: Json) -> tuple[LinearProgram, Derivation]:
    program = subject_program(document["subject"])
    outcome = claim_outcome(claim, program)
    if isinstance(outcome, Unbounded):
        raise InputError(_UNBOUNDED)
    if isinstance(outcome, Infeasible):
        return program, Derivation(outcome.multipliers, infeasible=True)
    return program, Derivation(outcome.duals, outcome.point)


# For each kind of claim that holds an LP bound: from the document and the claim to the LP and its proof.
_BOUNDS: dict[str, Callable[[Json, Json], tuple[LinearProgram, Derivation]]] = {
    "lp": _lp_bound,
    "algorithm": algorithm_bound,
    "cuts": cuts_bound,
}


def _write_mip(stream: TextIO, document: Json, claim: Json) -> None:
    if claim["status"] == "unbounded":
        raise InputError(_UNBOUNDED)
    program = with_marks(subject_program(document["subject"]), claim.get("marked", ()))
    point = decode_point(claim["point"], len(program.variables)) if "point" in claim else None
    bound = None if claim["status"] == "infeasible" else rational(claim.get("bound") or claim["value"])
    write_vipr_tree(stream, program, claim["tree"], bound, point)


@documented
def export_vipr(certificate: CertificateSource, path: PathLike) -> None:
    """Check a certificate, and write its first `mip` claim, or else its first LP bound, as a VIPR file.

    Parameters
    ----------
    path
        The file to write.

    Examples
    --------
    >>> from kcproof import LinearProgram, Variable, export_vipr, solve_lp
    >>> export_vipr(solve_lp(LinearProgram([Variable("x", 1)], [], {"x": 1})), "bound.vipr")  # doctest: +SKIP
    """
    opened = open_certificate(certificate)
    document = opened.document
    if has_disjunctions(document["subject"]):
        raise InputError(f"{opened.place}its model has logical constraints, which VIPR cannot express")
    claims = [claim for kinds in (["mip"], _BOUNDS) for claim in document["claims"] if claim["kind"] in kinds]
    if not claims:
        raise InputError(
            f"{opened.place}it holds no LP bound; `kcproof lp`, `kcproof mip` and `kcproof solve` write one"
        )
    with atomic_text(path) as stream:
        try:
            if claims[0]["kind"] == "mip":
                _write_mip(stream, document, claims[0])
            else:
                write_vipr(stream, *_BOUNDS[claims[0]["kind"]](document, claims[0]))
        except InputError as error:
            raise InputError(opened.place + error.message) from None
