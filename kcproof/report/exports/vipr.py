"""The LP bound or the integer optimum in a certificate, exported for checkers of the VIPR format."""

from collections.abc import Iterable
from typing import TextIO

from kcproof.certificate.conversions import exact_vector, own_instance, own_program
from kcproof.certificate.document import Json
from kcproof.certificate.opening import CertificateSource, open_certificate
from kcproof.checker.claims.algorithm import Approximation
from kcproof.checker.claims.cuts import CutBound, read_cut
from kcproof.checker.claims.lp import Outcome
from kcproof.checker.claims.mip import IntegerOutcome
from kcproof.checker.reading import Node
from kcproof.checker.subjects.knapsack import Inequality
from kcproof.checker.subjects.program import Program
from kcproof.covers.solve.algorithm import Cut, with_cuts
from kcproof.covers.solve.instances import starting_program
from kcproof.formats.output import PathLike, atomic_text
from kcproof.formats.programs.vipr import Derivation, write_vipr, write_vipr_tree
from kcproof.model.docstrings import documented
from kcproof.model.encoding import decode_point, decode_vector
from kcproof.model.errors import InputError
from kcproof.model.linear import LinearProgram, Point
from kcproof.model.numbers import rational

Bound = IntegerOutcome | Outcome | Approximation | CutBound


def _write(stream: TextIO, record: Bound, claim: Json) -> None:
    match record:
        case IntegerOutcome(status="unbounded") | Outcome(status="unbounded"):
            raise InputError(
                "the program is unbounded, which VIPR cannot express; `kcproof check` verifies it"
            )
        case IntegerOutcome():
            program = own_program(record.model.program)
            bound = None if record.bound is None else rational(record.bound)
            write_vipr_tree(stream, program, claim["tree"], bound, _point(claim, program))
        case Outcome():
            program, infeasible = own_program(record.program), record.status == "infeasible"
            multipliers = decode_vector(claim["multipliers" if infeasible else "duals"])
            write_vipr(stream, program, Derivation(multipliers, _point(claim, program), infeasible))
        case Approximation():
            program = starting_program(own_instance(record.instance), claim["start"])
            covers = [record.instance.inequality(label, record.alpha) for label in claim["cuts"]]
            _write_with_cuts(stream, program, covers, claim, infeasible=False)
        case CutBound():
            cuts = (read_cut(Node(entry), record.sources) for entry in claim["cuts"])
            covers = [(cut.coefficients, cut.rhs) for cut in cuts]
            _write_with_cuts(stream, own_program(record.program), covers, claim, record.bound is None)


def _point(claim: Json, program: LinearProgram) -> Point | None:
    return decode_point(claim["point"], len(program.variables)) if "point" in claim else None


def _write_with_cuts(
    stream: TextIO, program: LinearProgram, covers: Iterable[Inequality], claim: Json, infeasible: bool
) -> None:
    """The bound of Algorithm 1, as that of the program with the cover inequalities as constraints."""
    duals, sign = decode_vector(claim["duals"]), -1 if program.maximize and not infeasible else 1
    if any(i >= len(program.constraints) and sign * u < 0 for i, u in duals.items()):
        raise InputError(
            "its bound uses the cuts as equations, with every column of F, which VIPR cannot hold; "
            "`kcproof check` verifies it"
        )
    cuts = (Cut(None, exact_vector(coefficients), rational(rhs)) for coefficients, rhs in covers)
    write_vipr(stream, with_cuts(program, cuts), Derivation(duals, infeasible=infeasible))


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
    subject = opened.context.subject
    if isinstance(subject, Program) and subject.disjunctions:
        raise InputError(f"{opened.place}its model has logical constraints, which VIPR cannot express")
    found: tuple[Bound, Json] | None = opened.first(IntegerOutcome)
    found = found or opened.first(Outcome, Approximation, CutBound)
    if found is None:
        raise InputError(
            f"{opened.place}it holds no LP bound; `kcproof lp`, `kcproof mip` and `kcproof solve` write one"
        )
    with atomic_text(path) as stream:
        try:
            _write(stream, *found)
        except InputError as error:
            raise InputError(opened.place + error.message) from None
