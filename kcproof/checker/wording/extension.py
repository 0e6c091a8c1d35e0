"""The words for an LP that is derived, and not held in the certificate."""

from ..reading import quote
from ..rules.extension import Extension
from .common import counted, some

THEOREM = "the theorem on derived formulations, which is proved on paper in docs/proofs/formulations.md"


def size_words(extension: Extension) -> str:
    size, written = extension.size, extension.written
    inequalities = counted(size.inequalities, "inequality", "inequalities")
    words = f"{counted(size.variables, 'variable')}, {inequalities} with the bounds"
    words += f", {counted(size.equations, 'equation')}"
    if len(written.variables) > len(extension.program.variables):
        words += f"; and {quote(written.variables[-1].name)}, which only restates the objective"
    return words


def renamed_words(extension: Extension) -> str:
    """The end of a headline."""
    if extension.reused:
        return " Some names stand for OTHER variables in it."
    return " Some variables have other names in it." if extension.renamed else ""


def extension_premises(extension: Extension) -> tuple[str, ...]:
    """The theorem, and how the names in the LP differ from the original ones."""
    program = extension.program

    def pair(j: int) -> str:
        return f"{quote(extension.written.variables[j].name)} for {program.spell(j)}"

    premises = [THEOREM]
    if extension.renamed:
        count = counted(len(extension.renamed), "other name")
        premises.append(f"{count} in the derived LP: {some(extension.renamed, pair)}")
    if extension.reused:
        premises.append(f"OTHER variables having there the names {some(extension.reused, program.spell)}")
    return tuple(premises)
