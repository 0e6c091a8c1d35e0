"""Reading the CPLEX LP format: deciding whether a word such as `ship_A-B` is one name or a difference.

CPLEX ends a name at an operator. Gurobi, SCIP and others write a name as it is, with spaces around it.
"""

import re
from dataclasses import dataclass, replace

from kcproof.formats.model_file import ModelFile
from kcproof.formats.programs.lp_grammar import read_sections
from kcproof.formats.programs.lp_tokens import (
    Cut,
    KeywordSection,
    cut_after_names,
    cut_at_operators,
    cut_at_spaces,
    is_balanced,
    is_name,
    sections,
)
from kcproof.formats.programs.writers import writer_of
from kcproof.formats.text import Text, quote
from kcproof.model.errors import InputError
from kcproof.model.flags import Phrase

_DECLARATIONS = ("bounds", "integers", "binaries", "semi")


@dataclass(frozen=True)
class _Survey:
    """The words that CPLEX would split but one way of reading takes for names, each with its first line.

    The variables in `sums` also occur on their own, and those in `doubts` do not. The `declared` words
    stand both in a row or the objective, and in a list of bounds or integers.
    """

    sums: dict[str, int]
    doubts: dict[str, int]
    declared: set[str]
    spaced_signs: set[str]


def parse_lp(text: Text, names: str | None = None) -> ModelFile:
    """The program in an LP file. Variables are numbered in the order of their first appearance.

    `names` is "whole" or "split". Without it the file must settle which, or it is refused.
    """
    parts = sections(text)
    if names == "split":
        return _refuse_division(text, read_sections(text, parts, cut_at_operators))
    if writer_of(text) and (model := _as_exported(text, parts, whole=bool(names))):
        return model
    survey = _survey(parts, cut_after_names)
    if names:
        return _noting_whole(read_sections(text, parts, cut_after_names), survey)
    return _refuse_division(text, _decide(text, parts, survey))


def _as_exported(text: Text, parts: list[KeywordSection], *, whole: bool) -> ModelFile | None:
    """The file of a program that sets every name apart by spaces; `None` if it only reads as edited."""
    survey = _survey(parts, cut_at_spaces)
    if not survey.sums and not survey.doubts:
        return read_sections(text, parts, cut_at_operators, exported=True)
    model = _attempt(text, parts, cut_at_spaces, exported=True)
    if isinstance(model, InputError):
        edited = (_attempt(text, parts, cut, exported=True) for cut in (cut_at_operators, cut_after_names))
        if all(isinstance(reading, InputError) for reading in edited):
            raise model
        return None
    typed = {word: line for word, line in survey.doubts.items() if word[0] in "+-.0123456789"}
    if typed and isinstance(_attempt(text, parts, cut_after_names), InputError):
        typed = {}
    edits = {word: line for word, line in (survey.sums | typed).items() if word not in survey.declared}
    if edits and not whole:  # somebody may have added 2x or x-y to the file
        raise _question(text, edits)
    return _noting_whole(model, survey)


def _refuse_division(text: Text, model: ModelFile) -> ModelFile:
    """Refuse a name such as `x/2` beside a variable `x`: its author may have meant half of x."""
    names = {variable.name for variable in model.program.variables}
    for variable in model.program.variables:
        if (found := re.fullmatch(r"(.+)/([0-9.]+)", variable.name)) and found[1] in names:
            raise text.error(
                f"{quote(found[0])} may be one name or a division; "
                + Phrase("give {--names whole}, or write the coefficient first, as in 1/2 x"),
                text.content.count("\n", 0, text.content.find(found[0])) + 1,
            )
    return model


def _decide(text: Text, parts: list[KeywordSection], survey: _Survey) -> ModelFile:
    """The one reading of a file that does not say which program wrote it."""
    split = _attempt(text, parts, cut_at_operators)
    compact = "+" not in survey.spaced_signs and any("+" in word[:-1] for word in survey.doubts)
    if isinstance(split, ModelFile) and (compact or not survey.doubts):
        return _noting_split(split, survey)
    whole = _attempt(text, parts, cut_after_names) if survey.sums or survey.doubts else split
    if isinstance(whole, InputError):
        if isinstance(split, InputError):
            raise split
        return _noting_split(split, survey)
    if isinstance(split, ModelFile):
        raise _question(text, survey.doubts)
    if survey.doubts.keys() & survey.declared and survey.sums.keys() <= survey.declared:
        return _noting_whole(whole, survey)
    word = next(iter(survey.doubts | survey.sums))
    raise InputError(split.message + f"; if {quote(word)} is one name, give " + Phrase("{--names whole}"))


def _attempt(
    text: Text, parts: list[KeywordSection], cut: Cut, *, exported: bool = False
) -> ModelFile | InputError:
    try:
        return read_sections(text, parts, cut, exported=exported)
    except InputError as error:
        return error


def _survey(parts: list[KeywordSection], cut: Cut) -> _Survey:
    used: dict[str, int] = {}
    listed: dict[str, int] = {}
    for section in parts[:-1]:
        if section.kind in ("logic", "piecewise"):  # their names are always whole words
            continue
        places = listed if section.kind in _DECLARATIONS else used
        for number, _, line in section.source:
            for word in (line if cut is cut_at_spaces else line.partition("\\")[0]).split():
                if word[0] == "\\":
                    break
                places.setdefault(word, number)
    words = used | {word: line for word, line in listed.items() if word not in used}
    known: set[str] = set()
    joined: dict[str, list[str]] = {}
    for word in words:
        if word.isidentifier():
            known.add(word)
            continue
        for token in filter(is_name, cut(word)):
            pieces = cut_at_operators(token)
            if pieces == [token] and is_name(pieces[0]) and is_balanced(token):
                known.add(token)
            else:
                joined[token] = list(filter(is_name, pieces))
    for token, pieces in joined.items():
        if token not in words:  # it touches a number or a relation, as no program writes a name
            known.update(pieces)
    sums: dict[str, int] = {}
    doubts: dict[str, int] = {}
    for token, pieces in joined.items():
        if token in words:
            (sums if pieces and known.issuperset(pieces) else doubts)[token] = words[token]
    signs = {word[0] for word in used if word[0] in "+-"}
    return _Survey(sums, doubts, used.keys() & listed.keys(), signs)


def _question(text: Text, words: dict[str, int]) -> InputError:
    word, line = next(iter(words.items()))
    return text.error(
        f"{quote(word)} may be one name, as some programs write it, or {_apart(word)}; "
        + Phrase("give {--names whole} or {--names split}"),
        line,
    )


def _apart(word: str) -> str:
    return quote(" ".join(cut_at_operators(word)))


def _noting_whole(model: ModelFile, survey: _Survey) -> ModelFile:
    words = survey.sums | survey.doubts
    if not words:
        return model
    word, line = next(iter(words.items()))
    note = f"Line {line}: words such as {quote(word)} are read as whole names."
    return replace(model, notes=(*model.notes, note))


def _noting_split(model: ModelFile, survey: _Survey) -> ModelFile:
    """A file that sets no sign apart is plainly typed without spaces, and needs no note."""
    words = survey.doubts | survey.sums
    if not words or not survey.spaced_signs:
        return model
    word, line = next(iter(words.items()))
    note = f"Line {line}: {quote(word)} is read as {_apart(word)}; " + Phrase(
        "{--names whole} reads it as one name."
    )
    return replace(model, notes=(*model.notes, note))
