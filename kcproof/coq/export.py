"""A certificate as a folder that `make` checks with Coq alone."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path

from kcproof.certificate.document import Json
from kcproof.certificate.opening import CertificateSource, open_certificate
from kcproof.coq import audits, comparisons, factorizations, outcomes, sources
from kcproof.coq.all_data.theorems import all_data
from kcproof.coq.sizes.theorem import all_sizes
from kcproof.coq.theorems import NotInCoq, Translation
from kcproof.formats.output import PathLike, atomic_text, make_folder
from kcproof.model.docstrings import documented
from kcproof.model.errors import InputError
from kcproof.model.words import escape_controls

TRANSLATORS: dict[tuple[str, str], Callable[[Json, Json, Translation], None]] = {
    ("knapsack", "factorization"): factorizations.factorization,
    ("facility", "factorization"): factorizations.factorization,
    ("program", "lp"): outcomes.lp,
    ("program", "mip"): outcomes.mip,
    ("program", "valid"): outcomes.valid,
    ("program", "facet"): outcomes.facet,
    ("program", "audit"): audits.audit,
    ("program", "complete"): audits.complete,
    ("program", "target"): audits.target,
    ("program", "hull"): audits.hull,
    ("program", "covers"): audits.covers,
    ("program", "counterexample"): audits.counterexample,
    ("pair", "optimum"): outcomes.optimum,
    ("pair", "comparison"): comparisons.comparison,
    ("family", "all_data"): all_data,
    ("family", "all_sizes"): all_sizes,
}
"""By the kinds of subject and claim. One that raises `NotInCoq` has added no theorem."""

NAMES = "variables.txt"
ONE_VOCABULARY = "one folder cannot hold claims both for all data and for all sizes; certify it on its own"


@dataclass(frozen=True)
class CoqExport:
    """What was written for Coq.

    Attributes
    ----------
    directory, exported, left_out
        The folder, a sentence for each theorem in it, and a sentence for each thing that is left out.
    """

    directory: Path
    exported: tuple[str, ...]
    left_out: tuple[str, ...]


@documented
def export_coq(certificate: CertificateSource, directory: PathLike) -> CoqExport:
    """Check a certificate, then write a folder in which `make` proves its claims in Coq.

    Writing it does not need Coq, and does not run it.

    Parameters
    ----------
    directory
        The folder to write to. It must be new, empty or an earlier export.

    Raises
    ------
    InputError
        If the folder holds something else, or Coq has a checker for none of the claims.

    Examples
    --------
    >>> from kcproof import LinearProgram, Variable, export_coq, solve_lp
    >>> result = solve_lp(LinearProgram([Variable("x", 1)], [], {"x": 1}))
    >>> export_coq(result, "proof").left_out  # doctest: +SKIP
    ()
    """
    opened = open_certificate(certificate)
    translation = translate(opened.document)
    if not translation.theorems:
        raise InputError(f"{opened.place}no claim can be exported to Coq. {' '.join(translation.left_out)}")
    exported = tuple(theorem.sentence for theorem in translation.theorems)
    files = sources.coq_files(translation, opened.certificate.check.sha256)
    notes = []
    if names := _names(opened.document):
        files[NAMES] = names
        notes.append(f"`{NAMES}` has the name of each variable; Coq knows them by number.")
    files["README.md"] = sources.readme(translation, notes)
    return CoqExport(_write(directory, files), exported, tuple(translation.left_out))


def translate(document: Json) -> Translation:
    """The theorems of a well-formed certificate. Nothing here depends on whether its claims are true."""
    subject, translation = document["subject"], Translation()
    theorems, left_out = translation.theorems, translation.left_out
    for k, claim in enumerate(document["claims"], 1):
        label = f"claim {k} ({claim['kind']})"
        first_theorem, first_part = len(theorems), len(left_out)
        try:
            TRANSLATORS.get((subject["kind"], claim["kind"]), _no_checker)(subject, claim, translation)
        except NotInCoq as reason:
            left_out.append(f"All of {label}: {reason}.")
            continue
        if len({each.vocabulary for each in theorems}) > 1:  # they define the same words differently
            del theorems[first_theorem:], left_out[first_part:]
            left_out.append(f"All of {label}: {ONE_VOCABULARY}.")
            continue
        left_out[first_part:] = [f"Of {label}: {part}." for part in left_out[first_part:]]
        if "rationalized" in claim:
            label += ", on numbers that are NOT those of the original files, having been rationalized"
        for at in range(first_theorem, len(theorems)):
            theorems[at] = replace(theorems[at], sentence=f"From {label}: {theorems[at].sentence}")
    return translation


def _no_checker(subject: Json, claim: Json, into: Translation) -> None:
    raise NotInCoq("Coq has no checker for this kind of claim")


def _names(document: Json) -> str:
    """A line for each variable: its program, its number there, and its name."""
    subject, lines = document["subject"], []
    programs = {side: subject[side] for side in "AB"} if subject["kind"] == "pair" else {"model": subject}
    for label, program in programs.items():
        if program["kind"] == "list":
            names = program["names"]
        else:
            names = [variable["name"] for variable in program.get("variables", ())]
        lines += [f"{label}\t{j}\t{escape_controls(name)}\n" for j, name in enumerate(names, 1)]
    for k, claim in enumerate(document["claims"], 1):
        if claim["kind"] == "comparison" and claim.get("defined"):
            defined = enumerate(claim["defined"], len(subject["A"]["variables"]) + 1)
            lines += [
                f"A, as claim {k} extends it\t{j}\t{escape_controls(one['name'])}\n" for j, one in defined
            ]
    return "".join(lines)


def _write(directory: PathLike, files: dict[str, str]) -> Path:
    folder = make_folder(directory)
    try:
        present = {path.name for path in folder.iterdir()}
        if present and not _is_export(folder):
            raise InputError(f"{directory}: holds other files; name a new or empty folder")
        with ExitStack() as stack:
            for name, text in files.items():
                stream = stack.enter_context(atomic_text(folder / name))
                stream.write(text)
                stream.flush()  # so that a full disk stops all the files, not some
        for name in present & {*sources.library(), NAMES} - files.keys():
            (folder / name).unlink()
    except OSError as error:
        raise InputError(f"{directory}: cannot write: {error.strerror or error}") from None
    return folder


def _is_export(folder: Path) -> bool:
    claims = folder / "Claims.v"
    if not claims.is_file():
        return False
    with claims.open("rb") as stream:
        return stream.read(len(sources.MARK)) == sources.MARK.encode()
