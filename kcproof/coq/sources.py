"""The files of an exported folder: what a reader reads, and what only Coq does."""

import re
import textwrap
from collections.abc import Iterable
from importlib import resources

from kcproof.coq.theorems import Theorem, Translation

MARK = "(** Exported by kcproof"
"""How Claims.v begins, by which an earlier export is known."""

_REQUIRE = re.compile(r"^From KC Require (?:Import|Export) ([\w\s]+)\.", re.MULTILINE)


def library() -> dict[str, str]:
    """The text of each file of the development, by its name."""
    files = resources.files("kcproof.coq").iterdir()
    wanted = (file for file in files if file.name.endswith(".v") or file.name == "Makefile")
    return {file.name: file.read_text(encoding="utf-8") for file in wanted}


def needed(modules: Iterable[str]) -> dict[str, str]:
    """The Makefile, and the files of `modules` with all that they require."""
    files = library()
    chosen, pending = {"Makefile": files["Makefile"]}, list(modules)
    while pending:
        name = f"{pending.pop()}.v"
        if name not in chosen:
            chosen[name] = files[name]
            pending += " ".join(_REQUIRE.findall(files[name])).split()
    return chosen


def comment(words: str) -> str:
    return textwrap.fill(f"(** {words} *)", 106, subsequent_indent="    ", break_long_words=False) + "\n"


def statements(translation: Translation) -> str:
    """The definitions, and `claim_k` for each theorem."""
    parts = []
    for name, body in translation.definitions.items():
        remark = comment(body.remark) if body.remark else ""
        parts.append(f"{remark}Definition {name} : {body.kind} := {body.term}.\n")
    for k, theorem in enumerate(translation.theorems, 1):
        parts.append(f"{comment(theorem.sentence)}Definition claim_{k} : Prop :=\n  {theorem.proposition}.\n")
    return "\n".join(parts)


def witnesses(translation: Translation) -> str:
    return "\n".join(theorem.witness for theorem in translation.theorems)


def modules_of(theorems: Iterable[Theorem]) -> list[str]:
    """The files that their proofs need."""
    return sorted({module for each in theorems for module in (*each.witness_modules, *each.proof_modules)})


def coq_files(translation: Translation, sha256: str) -> dict[str, str]:
    """Everything that `make` needs."""
    theorems = translation.theorems
    modules, vocabulary = modules_of(theorems), theorems[0].vocabulary
    unpacking = sorted({module for theorem in theorems for module in theorem.witness_modules})
    claims = (
        f"{MARK} from the certificate with SHA-256\n    {sha256}.\n\n"
        f"    What is proved. Its terms are defined in {vocabulary}.v. *)\n\n"
        f"From KC Require Import {vocabulary}.\n\n{statements(translation)}"
    )
    packed = (
        f"{comment('The evidence. It needs no reading: Coq checks it.')}\n"
        f"From Coq Require Import PrimInt63.\nFrom KC Require Import {' '.join(unpacking)}.\n\n"
        f"{witnesses(translation)}"
    )
    proofs = comment("Each claim follows from a verified checker, which Coq's kernel runs on the witness.")
    proofs += f"\nFrom KC Require Import {' '.join(modules)} Witness Claims.\n"
    summary = comment("Confirms that each claim is proved, and prints it; then all that is assumed.")
    summary += f"\nFrom KC Require Proofs.\nFrom KC Require Import {vocabulary} Claims.\n"
    summary += "Set Printing Depth 1000000.\n"
    for k, theorem in enumerate(translation.theorems, 1):
        proofs += (
            f"\nTheorem proof_{k} : claim_{k}.\nProof.\n  {theorem.tactics}\n"
            "  vm_cast_no_check (eq_refl true).\nQed.\n"
        )
        summary += f"\nDefinition proved_{k} : Claims.claim_{k} := Proofs.proof_{k}.\nPrint claim_{k}.\n"
    proved = ", ".join(f"proved_{k}" for k in range(1, len(translation.theorems) + 1))
    summary += f"\nDefinition all_proved := ({proved}).\nPrint Assumptions all_proved.\n"
    return needed([*modules, vocabulary]) | {
        "Claims.v": claims,
        "Witness.v": packed,
        "Proofs.v": proofs,
        "Summary.v": summary,
    }


def readme(translation: Translation, notes: Iterable[str]) -> str:
    def bullets(sentences: Iterable[str]) -> str:
        return "".join(textwrap.fill(f"- {one}", 106, subsequent_indent="  ") + "\n" for one in sentences)

    return f"""\
# A kcproof certificate, for Coq

Run `make`. It needs Coq 8.16, and prints each claim and what the proofs assume. It fails unless every claim
below is proved, from no more than Coq's own `PrimInt63` operations.
`make recheck` has `coqchk` go over the proofs again, which is far slower on a large certificate.

## Proved

{bullets(theorem.sentence for theorem in translation.theorems)}
## Left out

{bullets(translation.left_out) or bullets(["Nothing."])}
## What to read

- `Claims.v` has the subject and the claims. Coq cannot confirm that the subject is your model.
- Every term that they use is defined in `{translation.theorems[0].vocabulary}.v`.
- `Summary.v` confirms that the proofs are of those claims, and the `Makefile` that they assume no more.
{bullets(notes)}
Coq checks the other files. A Makefile can run anything, so if this folder is from someone else, export it
again from their certificate.
"""
