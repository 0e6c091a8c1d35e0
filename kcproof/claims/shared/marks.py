"""A model whose integer points a claim speaks of, with any marks that the user adds to its own."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from kcproof.certificate.checked import Certificate, seal
from kcproof.certificate.document import Json
from kcproof.certificate.programs import program_subject
from kcproof.claims.shared.coordinates import Keep
from kcproof.claims.shared.decimals import Rationalizer
from kcproof.claims.shared.inputs import Inputs, Source
from kcproof.formats.model_file import ModelFile
from kcproof.model.errors import InputError
from kcproof.model.flags import Phrase
from kcproof.model.linear import LinearProgram, has_marks
from kcproof.model.numbers import approximate, short_text
from kcproof.model.witness import distinct_names


@dataclass(frozen=True)
class Marked:
    """A model as its file has it (`subject`), with the variables that the user `added` to its integer ones.

    `kept` is None unless the user or the file chooses variables.
    """

    inputs: Inputs
    file: ModelFile
    subject: LinearProgram
    added: tuple[int, ...]
    kept: tuple[int, ...] | None

    @cached_property
    def program(self) -> LinearProgram:
        """The subject with all the marks."""
        return with_marks(self.subject, self.added)

    @cached_property
    def names(self) -> list[str]:
        """What to call each variable."""
        return distinct_names(self.subject)

    def require_marks(self, otherwise: str) -> None:
        """Refuse a model with no integer variable; `otherwise` says what the question would come to."""
        if not has_marks(self.program):
            advice = Phrase("; name the integer variables with {--mark}, or all of them with '*'")
            raise InputError(f"{self.file.path}: no variable is marked integer, so " + otherwise + advice)

    def seal(self, kind: str, evidence: Json, version: int = 1) -> Certificate:
        """The checked certificate of one claim about this model."""
        heading: Json = {"kind": kind}
        if self.added:
            heading["marked"] = self.added
        return seal(
            program_subject(self.subject),
            [heading | self.inputs.decimals.recorded() | evidence],
            version=version,
        )

    def notes(self, *, refuted: bool) -> tuple[str, ...]:
        """The remarks on the inputs; after a refutation, also whether rounded decimals may be to blame."""
        inputs, notes = self.inputs, list(dict.fromkeys(self.inputs.notes))
        notes += inputs.rationalize_notes()
        if refuted and not inputs.rationalize:
            notes += rounding_note(self.subject, "the model")
        return tuple(notes)


def with_marks(program: LinearProgram, added: Sequence[int]) -> LinearProgram:
    """The program with the variables at these positions marked integer too."""
    variables = list(program.variables)
    for j in added:
        variables[j] = replace(variables[j], integer=True)
    return replace(program, variables=tuple(variables)) if added else program


def rounding_note(program: LinearProgram, role: str) -> list[str]:
    """A remark if some number of the program looks like a rounded fraction."""
    decimals = Rationalizer()
    decimals.program(program)
    return [
        f"In {role}, {approximate(written, 20)} is read exactly, and not as {short_text(meant)}; "
        + Phrase("{--rationalize} reads such decimals as the fractions they round.")
        for written, meant in list(decimals.changes.items())[:1]
    ]


def read_marked(
    model: Source,
    keep: Keep | None,
    mark: Keep | None,
    *,
    rationalize: bool,
    may_be_empty: bool = False,
    logic: bool = False,
) -> Marked:
    """Read the model, and resolve `keep` and `mark`, which are lists of its variables. See `take_model`."""
    inputs = Inputs(rationalize)
    file = inputs.model(model, "the model", logic=logic)
    subject = inputs.program(file)
    if not subject.variables and not may_be_empty:
        raise InputError(f"{file.path}: has no variables")
    chosen = () if mark is None else inputs.kept(file, mark, "--mark") or ()
    added = tuple(sorted(j for j in chosen if not subject.variables[j].integer))
    return Marked(inputs, file, subject, added, inputs.kept(file, keep))
