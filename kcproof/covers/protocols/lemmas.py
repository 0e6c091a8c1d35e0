"""Proving every lemma, and writing each for an SMT solver."""

import re
from dataclasses import dataclass
from pathlib import Path

from kcproof.certificate.cards import Value
from kcproof.certificate.results import HasVerdict
from kcproof.covers.protocols.definition_lemmas import definition_lemmas
from kcproof.covers.protocols.flow_lemmas import flow_lemmas
from kcproof.covers.protocols.knapsack_lemmas import header_lemmas, split_lemmas, term_lemmas
from kcproof.covers.protocols.symbolic import Lemma, prove, smtlib
from kcproof.formats.output import PathLike, atomic_text, make_folder
from kcproof.model.docstrings import documented


@dataclass(frozen=True)
class LemmaResult:
    """A lemma's claim and its proof, which is None if none was found."""

    name: str
    claim: str
    proof: str | None


@dataclass(frozen=True, repr=False)
class Lemmas(HasVerdict):
    """The lemmas behind the protocols.

    Attributes
    ----------
    lemmas, files
        Every lemma with its proof, and the SMT-LIB files that were written.
    """

    lemmas: tuple[LemmaResult, ...]
    files: tuple[Path, ...]

    @property
    def verdict(self) -> str:
        """`proved`, or `undecided` if some lemma has no proof."""
        return "proved" if all(lemma.proof for lemma in self.lemmas) else "undecided"

    def figures(self) -> dict[str, Value]:
        return {"lemmas": len(self.lemmas)}


def all_lemmas() -> list[Lemma]:
    """The lemmas, on the expressions that the protocols hold now."""
    return [*split_lemmas(), *term_lemmas(), *header_lemmas(), *flow_lemmas(), *definition_lemmas()]


@documented
def prove_lemmas(smtlib_folder: PathLike | None = None) -> Lemmas:
    """Prove, for all n, the identities and signs that the `gates` and `schema` levels rest on.

    Parameters
    ----------
    smtlib_folder
        A folder in which to write each lemma for an SMT solver too.

    Examples
    --------
    >>> from kcproof import prove_lemmas
    >>> prove_lemmas().verdict  # doctest: +SKIP
    'proved'
    """
    lemmas, files = all_lemmas(), []
    if smtlib_folder is not None:
        folder = make_folder(smtlib_folder)
        for number, lemma in enumerate(lemmas, 1):
            files.append(folder / f"{number:03}-{'-'.join(re.findall('[a-z0-9]+', lemma.name.lower()))}.smt2")
            with atomic_text(files[-1]) as stream:
                stream.write(smtlib(lemma))
    results = (LemmaResult(lemma.name, f"{lemma.claim} {lemma.relation} 0", prove(lemma)) for lemma in lemmas)
    return Lemmas(tuple(results), tuple(files))
