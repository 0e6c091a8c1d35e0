"""The caller's own objects beside a model: variables that are to be kept, and inequalities."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from numbers import Integral
from typing import Any

from kcproof.formats.model_file import ModelFile
from kcproof.formats.modelling.reader import Converted, FloatReader, Reader, library_errors, members
from kcproof.model.errors import InputError
from kcproof.model.flags import mention
from kcproof.model.linear import Constraint, LinearProgram, Variable
from kcproof.model.numbers import shorten


def variable_names(keep: Any, models: Sequence[ModelFile], flag: str) -> list[str | int]:
    """Each variable in `keep` by its name, however they are nested. Words and positions stay as they are."""
    try:
        with library_errors():
            return list(_names(keep, [model.reader for model in models if isinstance(model, Converted)]))
    except InputError as error:
        raise InputError(mention(flag) + ": " + error.message) from error.__cause__


def _names(keep: Any, readers: Sequence[Reader]) -> Iterator[str | int]:
    if isinstance(keep, str | Variable):
        yield keep if isinstance(keep, str) else keep.name
        return
    if isinstance(keep, Integral):
        yield int(keep)
        return
    for reader in readers:
        if (j := reader.position(keep)) is not None:
            yield reader.variables[j].name
            return
    for reader in readers:
        if reason := reader.why_absent(keep):
            raise InputError(reason)
    groups = [reader.members(keep) for reader in readers] or [members(keep)]
    if isinstance(keep, set | frozenset):  # in the model's order, which a set does not have
        order = {variable.name: j for reader in readers for j, variable in enumerate(reader.variables)}
        yield from sorted(_names(list(keep), readers), key=lambda name: (order.get(str(name), 0), str(name)))
    elif any(group is None for group in groups) and members(keep) is not None:
        raise _stray(keep)  # an expression that looks like a container
    elif (group := next((group for group in groups if group is not None), None)) is not None:
        for member in group:
            if isinstance(keep, Mapping) and isinstance(member, Integral):  # a value, and no position
                raise _stray(keep)
            yield from _names(member, readers)
    else:
        raise _stray(keep)


def _stray(keep: object) -> InputError:
    return InputError(
        f"{_shown(keep)} is not a variable of the model that was passed; "
        "give that model's own variables, or their names"
    )


def cut_rows(cut: Any, model: ModelFile, role: str) -> tuple[LinearProgram, list[str]]:
    """The inequalities in `cut`, as rows on the model's variables with no bounds; and notes on floats."""
    reader, floats = model.reader if isinstance(model, Converted) else None, FloatReader()
    if reader is not None:
        reader.floats = floats
    free = tuple(Variable(variable.name, None) for variable in model.program.variables)
    try:
        with library_errors():
            rows = list(_rows(cut, reader))
        if not rows:
            raise InputError("it holds no inequality")
        named = (
            replace(row, name=row.name or f"cut{k if len(rows) > 1 else ''}") for k, row in enumerate(rows, 1)
        )
        return LinearProgram(free, tuple(named)), floats.notes()
    except InputError as error:
        raise InputError(role + ": " + error.message) from error.__cause__


def _rows(cut: Any, reader: Reader | None) -> Iterator[Constraint]:
    if isinstance(cut, Constraint):
        yield cut
    elif isinstance(cut, bool):
        raise InputError(f"it is just {cut}: Python has evaluated an inequality that has no variable")
    elif reader and (row := reader.inequality(cut)):
        yield row
    elif (group := reader.members(cut) if reader else members(cut)) is not None:
        for member in group:
            yield from _rows(member, reader)
    else:
        library = f"an inequality of {reader.library}, " if reader else ""
        raise InputError(
            f"{_shown(cut)} is no inequality of this model; give {library}a Constraint, or text such as "
            "'2 x1 + x2 <= 3'"
        )


def _shown(value: object) -> str:
    words = " ".join(str(value).split())
    return f"a {type(value).__name__}" if " at 0x" in words else shorten(words, 60)
