"""Linear programs and polyhedra from and to files, in whichever format."""

import os
import re
from dataclasses import replace
from typing import TYPE_CHECKING

from kcproof.formats.model_file import ModelFile
from kcproof.formats.output import PathLike
from kcproof.formats.programs.shapes import restated
from kcproof.formats.programs.writing import WrittenModel, output_format, write_generators, write_rows
from kcproof.formats.text import Text, choice, quote, read_text
from kcproof.model.docstrings import documented
from kcproof.model.errors import InputError
from kcproof.model.linear import Generators, LinearProgram, refuse_disjunctions

if TYPE_CHECKING:
    from kcproof.formats.mathprog.completion import Sizes
    from kcproof.formats.mathprog.families import DataFiles
    from kcproof.formats.modelling import LibraryModel

__all__ = ["FORMATS", "ModelFile", "WrittenModel", "parse_model", "read_model", "write_model"]

FORMATS = ("lp", "mps", "ine", "ext", "ieq", "poi", "mod")
_FAMILIES = dict(zip(FORMATS, ("lp", "mps", "ine", "ine", "ieq", "ieq", "mod")))  # those that share a reader

_SIGNATURES = {  # a line that only one format has
    "mod": r"^[ \t]*+var[ \t]++\w++[^;\n]*+;",
    "mps": r"^[ \t]*+ROWS[ \t]*$",
    "ine": r"^[ \t]*+(begin[ \t]*$|[HV]-representation)",
    "ieq": r"^[ \t]*+(INEQUALIT(IES|Y)|CON[VE])_SECTION",
    "lp": r"\A(?:\s|\\.*)*+(min|max)(imi[sz]e|imum)?\b",
}


@documented
def read_model(
    path: "PathLike | LibraryModel",
    format: str | None = None,
    *,
    sense: str | None = None,
    names: str | None = None,
    data: "DataFiles" = (),
    size: "Sizes" = (),
) -> ModelFile:
    """Read a linear program or a polyhedron exactly.

    A file that can be read in two ways is refused, unless `sense` or `names` settles it.

    Parameters
    ----------
    path
        A file, which may be compressed, or the model of a library such as Pyomo.
    format
        lp, mps, ine, ext, ieq or poi. By default the extension tells, or else the content.

    Examples
    --------
    >>> from kcproof import read_model
    >>> program = read_model("model.mps", sense="max").program  # doctest: +SKIP
    """
    if not isinstance(path, str | os.PathLike):
        from kcproof.formats.modelling import convert

        return _with_sense(convert(path, "the model"), choice("--sense", sense, ("min", "max")))
    text = read_text(path)
    if not (data or size):
        return parse_model(text, format, sense=sense, names=names)
    if (format or text.extension).lower() == "mod" or (not format and family_by_content(text) == "mod"):
        from kcproof.formats.mathprog.families import read_family

        model = read_family(text, data=data, sizes=size).instance()
        return _with_sense(model, choice("--sense", sense, ("min", "max")))
    model = parse_model(text, format, sense=sense, names=names)
    return replace(model, notes=(*model.notes, "This is no MathProg model, so it takes no data or sizes."))


def parse_model(
    text: Text, format: str | None = None, *, sense: str | None = None, names: str | None = None
) -> ModelFile:
    """`read_model` for a decoded text."""
    sense, names = choice("--sense", sense, ("min", "max")), choice("--names", names, ("whole", "split"))

    def parse(family: str) -> ModelFile:
        return _with_sense(_parse(text, family, sense, names), sense)

    if format is not None:
        if format.lower() not in FORMATS:
            raise InputError(f"{quote(format)} is not a model format; choose from {', '.join(FORMATS)}")
        return parse(_FAMILIES[format.lower()])
    if re.match(r'\s*\{\s*"', text.content):
        raise text.error(
            "is JSON, such as an instance or a certificate, not a linear program or a polyhedron"
        )
    if named := _FAMILIES.get(text.extension):
        try:
            return parse(named)
        except InputError:
            if _matches(text, named) or not family_by_content(text):
                raise
    if family := family_by_content(text):
        return parse(family)
    raise text.error(
        "is in no known format: CPLEX LP, MPS, MathProg, cdd or lrs (.ine, .ext), or PORTA (.ieq, .poi)"
    )


def _parse(text: Text, family: str, sense: str | None, names: str | None) -> ModelFile:
    """Only the reader that is needed is imported, so that a command starts quickly."""
    if family == "lp":
        from kcproof.formats.programs.lp import parse_lp

        return parse_lp(text, names)
    if family == "mps":
        from kcproof.formats.programs.mps import parse_mps

        return parse_mps(text, sense_given=sense is not None)
    if family == "mod":
        from kcproof.formats.mathprog.families import read_family

        return read_family(text).instance()
    from kcproof.formats.polyhedra import cdd, porta

    return cdd.parse_cdd(text) if family == "ine" else porta.parse_porta(text)


@documented
def write_model(
    content: "LinearProgram | Generators | ModelFile | PathLike | LibraryModel", path: PathLike
) -> WrittenModel:
    """Write a program or a list of points. Nothing is rounded, and the file appears whole or not at all.

    Parameters
    ----------
    content
        A `LinearProgram` or `Generators`, or anything that `read_model` takes or gives.
    path
        For a program .lp, .mps or .ine, and for generators .ext. It is gzipped if .gz follows.

    Examples
    --------
    >>> from kcproof import LinearProgram, Variable, write_model
    >>> write_model(LinearProgram([Variable("x", 0, "1/3")], []), "model.ine").variables  # doctest: +SKIP
    1
    """
    if not isinstance(content, LinearProgram | Generators):
        model = content if isinstance(content, ModelFile) else read_model(content)
        written = write_model(model.content, path)
        return replace(written, notes=(*model.notes, *written.notes))
    if isinstance(content, Generators):
        return write_generators(path, content)
    logic = None
    if content.disjunctions:
        if output_format(path) == "ine":
            refuse_disjunctions(content, why=f"{path} cannot hold them, so write .lp or .mps")
        content, logic = restated(content)
    return write_rows(
        path,
        content.variables,
        content.constraints,
        content.objective,
        constant=content.constant,
        maximize=content.maximize,
        name=content.name,
        logic=logic,
    )


def family_by_content(text: Text) -> str | None:
    """lp, mps, mod, ine or ieq, if the text has a line that only that format has."""
    return next((family for family in _SIGNATURES if _matches(text, family)), None)


def _matches(text: Text, family: str) -> bool:
    return re.search(_SIGNATURES[family], text.content, re.MULTILINE | re.IGNORECASE) is not None


def _with_sense(model: ModelFile, sense: str | None) -> ModelFile:
    program = model.content
    if sense is None or isinstance(program, Generators) or program.maximize == (sense == "max"):
        return model
    note = f"The objective is {sense}imised as asked, though the file alone would not be."
    return replace(model, content=replace(program, maximize=sense == "max"), notes=(*model.notes, note))
