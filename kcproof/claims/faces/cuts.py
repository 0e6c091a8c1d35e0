"""Reading the inequalities of a claim, from typed text, a file or a model, onto the model's variables."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

from kcproof.claims.shared.coordinates import listing
from kcproof.claims.shared.inputs import Source
from kcproof.claims.shared.marks import Marked
from kcproof.formats.mathprog.families import is_mathprog
from kcproof.formats.model_file import ModelFile, coordinates
from kcproof.formats.models import FORMATS, family_by_content, parse_model, read_model
from kcproof.formats.programs.typed import RELATION, InequalityReader
from kcproof.formats.text import Text, extension, quote, read_text
from kcproof.model.errors import InputError
from kcproof.model.flags import Phrase
from kcproof.model.linear import Constraint, LinearProgram, Variable, refuse_disjunctions
from kcproof.model.numbers import ONE, ZERO

Cut: TypeAlias = Source | Sequence[str] | Text
"""Typed inequalities, a file of them, or a model or its file, whose rows are the claim."""

_COMMENTS = ("#", "%", "*", "\\ ", "\\*")


def open_cut(cut: str | os.PathLike[str], read: Callable[[str], ModelFile] = read_model) -> Text | ModelFile:
    """The typed text, or the content of the file, that an argument stands for."""
    if (text := typed_text(cut)) is not None:
        return text
    path = os.fspath(cut)
    if isinstance(cut, str) and extension(path) not in (*FORMATS, "txt") and not _exists(path):
        raise InputError(
            f"the cut {quote(cut)} is neither a file nor an inequality; "
            "type one in quotes, as in '2 x1 + x2 <= 3'"
        )
    if _exists(path) and not Path(path).is_file():  # a pipe can be read only once
        text = read_text(path)
        return text if _is_typed(text) else parse_model(text)
    return read(path)


def typed_text(cut: str | os.PathLike[str]) -> Text | None:
    """The cut as text, if it is typed or is a file of typed lines; otherwise None."""
    path = os.fspath(cut)
    if extension(path) in FORMATS:
        return None
    if not _exists(path):
        return Text("", cut) if isinstance(cut, str) and RELATION.search(cut) else None
    text = read_text(path) if Path(path).is_file() else None
    return text if text and _is_typed(text) else None


def _is_typed(text: Text) -> bool:
    """Whether the text is typed cuts and no model: its first line has a relation, or a later line has one and
    no model format fits."""
    lines = (line for line in map(str.strip, text.lines) if line and not line.startswith(_COMMENTS))
    if RELATION.search(next(lines, "")):
        return True
    return bool(RELATION.search(text.content)) and text.extension != "json" and not family_by_content(text)


def _exists(path: str) -> bool:
    return os.path.exists(path)  # noqa: PTH110 (Path.exists raises for a long text)


def _without_comment(line: str, typed: InequalityReader) -> str:
    """The line, or '' for a comment. A possible cut is never dropped, or too little would be proved."""
    line = line.strip()
    if not line.startswith(_COMMENTS) or (RELATION.search(line) and typed.starts_with_name(line)):
        return line
    if line.startswith("*") and RELATION.search(line):
        raise InputError("* may start a comment, or an item of a list; write # for a comment, or remove it")
    return ""


def require_model_first(model: object) -> None:
    """Refuse a typed cut that stands in the model's place."""
    if isinstance(model, str) and RELATION.search(model) and not _exists(model) and not is_mathprog(model):
        raise InputError(f"{model}: no such file; if that is the cut, give the model first")


def read_cuts(cut: Cut, model: Marked, role: str = "the cut") -> list[Constraint]:
    """At least one named row, on the kept variables of `model`. Errors call the rows by their `role`."""
    inputs, typed = model.inputs, InequalityReader([variable.name for variable in model.subject.variables])
    if isinstance(cut, list | tuple) and all(isinstance(line, str) for line in cut):
        cut = Text("", "\n".join(cut))
    source = cut if isinstance(cut, Text) else inputs.cut(cut, model.file, role)
    given = open_cut(source) if isinstance(source, str | os.PathLike) else source
    if isinstance(given, Text):
        place, rows = given.name or role, _typed_rows(given, typed, role)
    else:
        file = inputs.model(given, "the cut", logic=True)
        place, rows = file.path, _file_rows(file, model, typed)
    inputs.notes += typed.notes
    if not rows:
        raise InputError(place + ": holds no inequality")
    if model.kept is not None:
        used = {j for row in rows for j, value in row.coefficients.items() if value}
        if others := sorted(used - set(model.kept)):
            names = listing([model.names[j] for j in others])
            raise InputError(
                place + f": has variables that are not kept ({names}); " + Phrase("add them to {--keep}")
            )
    unnamed = ["cut"] if len(rows) == 1 else [f"cut {k + 1}" for k in range(len(rows))]
    rows = [replace(row, name=row.name or name) for row, name in zip(rows, unnamed)]
    if inputs.rationalize:
        return list(inputs.decimals.program(LinearProgram(model.subject.variables, tuple(rows))).constraints)
    return rows


def _typed_rows(text: Text, typed: InequalityReader, role: str) -> list[Constraint]:
    typed.notes += (f"{text.name}: " + note for note in text.notes)
    rows = []
    for number, line in enumerate(text.lines, 1):
        try:
            rows += typed.rows(_without_comment(line, typed))
        except InputError as error:
            if text.name:
                advice = (
                    "" if RELATION.search(line) else "; a line holds whole inequalities, or starts with #"
                )
                raise text.error(error.message + advice, number) from None
            raise InputError(role + f" {quote(line.strip())}: " + error.message) from None
    return rows


def is_by_position(file: ModelFile, kept: Sequence[str]) -> bool:
    """Whether a file of cuts has no names of its own, so that its coordinates are the `kept` variables."""
    variables = file.program.variables
    nameless = variables == coordinates(len(variables))
    return nameless and len(variables) == len(kept) and not {v.name for v in variables} <= set(kept)


def _file_rows(file: ModelFile, model: Marked, typed: InequalityReader) -> list[Constraint]:
    """The rows of a file, and those of its bounds that are claims."""
    given, notes = file.program, model.inputs.notes
    refuse_disjunctions(given, file.path, "give only linear inequalities here, and keep logic in the model")
    kept = range(len(model.names)) if model.kept is None else model.kept
    names = [model.names[j] for j in kept]
    by_position = is_by_position(file, names)
    if by_position:
        notes.append(f"{file.path}: its coordinates stand for {listing(names)}, in that order.")

    def position(k: int) -> int:
        try:
            return kept[k] if by_position else typed.position(given.variables[k].name)
        except InputError as error:
            raise InputError(f"{file.path}: " + error.message) from None

    def moved(row: Constraint) -> Constraint:
        coefficients = {position(k): value for k, value in row.coefficients.items() if value}
        if len(coefficients) != sum(map(bool, row.coefficients.values())):
            raise InputError(f"{file.path}: two variables of {quote(row.name)} are the same one of the model")
        return replace(row, coefficients=coefficients)

    rows = [moved(row) for row in given.constraints if row.lower is not None or row.upper is not None]
    bounds = []
    for k, variable in enumerate(given.variables):
        if (variable.lower or variable.upper) is not None:
            j = position(k)
            bounds += _claimed_bounds(variable, j, model.subject.variables[j] if rows else None)
    if bounds:
        listed = listing([bound.name for bound in bounds])
        notes.append(f"{file.path}: its bounds are claimed too, but for the default of 0 below: {listed}.")
    return rows + bounds


def _claimed_bounds(given: Variable, j: int, own: Variable | None) -> list[Constraint]:
    """The bounds of a file's variable, other than the default and those that the model's `own` imply."""
    lower = None if given.lower == ZERO and given.upper != ZERO else given.lower
    upper = given.upper
    if own is not None and own.lower is not None and lower is not None and own.lower >= lower:
        lower = None
    if own is not None and own.upper is not None and upper is not None and own.upper <= upper:
        upper = None
    if lower is None and upper is None:
        return []
    return [Constraint(f"bound of {given.name}", {j: ONE}, lower, upper)]
