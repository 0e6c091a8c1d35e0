"""The family that a claim's models make: MathProg, or Python objects that have parameters."""

import os
from collections.abc import Sequence
from typing import Any, TypeAlias

from kcproof.formats.mathprog.completion import Sizes
from kcproof.formats.mathprog.families import Assumptions, DataFiles, Family, is_mathprog, read_family
from kcproof.formats.mathprog.from_pyomo import PyomoTranslator
from kcproof.formats.mathprog.objects import ProgramTranslator, Translator, flattened
from kcproof.formats.modelling import reader_of
from kcproof.formats.sources import Source, take_model
from kcproof.model.errors import InputError
from kcproof.model.flags import Phrase
from kcproof.model.parametric import ParametricProgram

Parameters: TypeAlias = Any
"""True for all mutable `Param`s of a Pyomo model; or some of them, or their names."""


def read_models(
    models: Sequence[Source],
    data: DataFiles,
    size: Sizes,
    assume: Assumptions,
    parameters: Parameters,
    cut: Any = None,
) -> tuple[Family | None, list[str]]:
    """The family of the models that are MathProg or have parameters, if any are.

    A `cut` that is made of a library's inequalities becomes rows of it, whose names are returned too.
    """
    written: list[Any] = [model for model in models if is_mathprog(model)]
    if parameters is False and not any(isinstance(model, ParametricProgram) for model in models):
        if not written and (data or size or any(True for _ in flattened(assume))):
            raise InputError(
                Phrase(
                    "{--data}, {--size} and {--assume} need a MathProg model (.mod), or one with parameters"
                )
            )
        return (read_family(*written, data=data, sizes=size, assume=assume) if written else None), []
    if written:
        raise InputError("a MathProg model cannot be compared with Python objects that have parameters")
    roles = ("the model",) if len(models) == 1 else ("A", "B")
    translators = [_translator(model, parameters, role) for model, role in zip(models, roles)]
    assumptions = list(flattened(assume))
    for each in assumptions:
        if not isinstance(each, str):
            translators[0].assume(each)
    cuts = [] if cut is None else flattened(cut)
    is_typed = all(isinstance(each, str | os.PathLike) for each in cuts)
    added = [] if is_typed else [translators[0].claim(each) for each in cuts]
    texts = [each for each in assumptions if isinstance(each, str)]
    return read_family(*(each.parsed() for each in translators), data=data, sizes=size, assume=texts), added


def _translator(model: Source, parameters: Parameters, role: str) -> Translator:
    reader = None if parameters is False else reader_of(model)
    if reader is not None and reader.library != "Pyomo":
        raise InputError(f"{role}: parameters are read from Pyomo, and not from {reader.library}")
    file = None if reader or isinstance(model, ParametricProgram) else take_model(model, role, logic=True)[0]
    program: Any = model if file is None else file.program
    try:
        translator = PyomoTranslator(model, parameters, role) if reader else ProgramTranslator(program, role)
    except InputError as error:
        raise InputError(f"{role}: " + error.message) from None
    translator.notes += () if file is None else file.notes
    return translator
