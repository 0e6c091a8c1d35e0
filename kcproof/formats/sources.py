"""What a caller may pass for a model or an instance, and the one way in for each."""

import os
from typing import TypeAlias

from kcproof.formats.instances.reading import read_instance_with_notes
from kcproof.formats.model_file import ModelFile, coordinates
from kcproof.formats.modelling import LibraryModel, convert
from kcproof.formats.models import read_model
from kcproof.formats.output import PathLike
from kcproof.model.errors import InputError
from kcproof.model.instances import Facility, Instance, Knapsack
from kcproof.model.linear import Generators, LinearProgram, refuse_disjunctions
from kcproof.model.parametric import ParametricProgram

Source: TypeAlias = LinearProgram | Generators | ModelFile | PathLike | LibraryModel
"""A polyhedron, the path of a file that holds one, or the model of a modelling library."""

InstanceSource: TypeAlias = Instance | PathLike
"""An instance, or the path of a file that holds one."""


def take_model(
    source: Source, role: str = "the model", *, logic: bool = False
) -> tuple[ModelFile, tuple[str, ...]]:
    """The model, and the notes that a result should carry. Messages call it `role` unless it has a path.

    A model with disjunctions is refused unless the caller handles `logic`.
    """
    if isinstance(source, LinearProgram):  # free x1, x2, … are what a format without names gives
        model = ModelFile(source, path=role, named=source.variables != coordinates(len(source.variables)))
    elif isinstance(source, Generators):
        model = ModelFile(source, path=role, named=False)
    elif isinstance(source, ParametricProgram):
        raise InputError(f"{role} has symbols, but numbers are needed here; give them values with its subs()")
    elif isinstance(source, ModelFile):
        model = source
    elif isinstance(source, str | os.PathLike):
        model = read_model(source)
    else:
        model = convert(source, role)
    if not logic and isinstance(model.content, LinearProgram):
        refuse_disjunctions(model.content, model.path)
    return model, tuple(f"{model.path}: " + note for note in model.notes)


def take_instance(source: InstanceSource) -> tuple[Instance, tuple[str, ...]]:
    """The instance, and the notes that a result should carry."""
    if isinstance(source, Knapsack | Facility):
        return source, ()
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            "give the instance as the path of a file, a Facility, or a Knapsack such as "
            f"Knapsack([3, 5, 7], demand=9), not an object of type {type(source).__name__}"
        )
    instance, notes = read_instance_with_notes(source)
    return instance, tuple(f"{os.fspath(source)}: " + note for note in notes)
