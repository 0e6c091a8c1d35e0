"""Linear programs and polyhedra from and to files, in whichever format."""

import re
from collections.abc import Callable

from kcproof.formats.model_file import ModelFile
from kcproof.formats.output import PathLike
from kcproof.formats.polyhedra.cdd import parse_cdd
from kcproof.formats.polyhedra.porta import parse_porta
from kcproof.formats.programs.lp import parse_lp
from kcproof.formats.programs.mps import parse_mps
from kcproof.formats.programs.writing import Written, write_generators, write_rows
from kcproof.formats.text import Text, quote, read_text
from kcproof.model.errors import InputError
from kcproof.model.linear import Generators, LinearProgram

__all__ = ["FORMATS", "ModelFile", "Written", "parse_model", "read_model", "read_program", "write_model"]

_PARSERS: dict[str, Callable[[Text], ModelFile]] = {
    "lp": parse_lp,
    "mps": parse_mps,
    "ine": parse_cdd,
    "ext": parse_cdd,
    "ieq": parse_porta,
    "poi": parse_porta,
}
FORMATS = tuple(_PARSERS)

_SIGNATURES = {  # a line that only one format has
    "mps": r"^[ \t]*+ROWS[ \t]*$",
    "ine": r"^[ \t]*+(begin[ \t]*$|[HV]-representation)",
    "ieq": r"^[ \t]*+(INEQUALIT(IES|Y)|CON[VE])_SECTION",
    "lp": r"\A(?:\s|\\.*)*+(min|max)(imi[sz]e|imum)?\b",
}


def read_model(
    path: PathLike, format: str | None = None, *, sense: str | None = None, names: str | None = None
) -> ModelFile:
    """The linear program or polyhedron in a file, read exactly.

    The format is `format` (lp, mps, ine, ext, ieq or poi), else that of the extension, else recognised
    by content. The file may be compressed.
    """
    return parse_model(read_text(path), format)


def read_program(path: PathLike, format: str | None = None) -> ModelFile:
    """`read_model` for a file that must hold inequalities, not generators."""
    model = read_model(path, format)
    _ = model.program  # raises for generators
    return model


def parse_model(text: Text, format: str | None = None) -> ModelFile:
    """`read_model` for a decoded text."""
    if format is not None:
        if format.lower() not in _PARSERS:
            raise InputError(f"{quote(format)} is not a model format; choose from {', '.join(FORMATS)}")
        return _PARSERS[format.lower()](text)
    if re.match(r'\s*\{\s*"', text.content):
        raise text.error(
            "is JSON, such as an instance or a certificate, not a linear program or a polyhedron"
        )
    named = _PARSERS.get(text.extension)
    if named:
        try:
            return named(text)
        except InputError:
            if _by_content(text) in (None, named) or _has_signature(text, named):
                raise
    if parser := _by_content(text):
        return parser(text)
    raise text.error("is in no known format: CPLEX LP, MPS, cdd or lrs (.ine, .ext), or PORTA (.ieq, .poi)")


def write_model(content: LinearProgram | Generators, path: PathLike) -> Written:
    """Write a program as .lp, .mps or .ine, or generators as .ext, gzipped if the name adds .gz.

    Nothing is rounded, and the file appears whole or not at all. See `write_rows`.
    """
    if isinstance(content, Generators):
        return write_generators(path, content)
    return write_rows(
        path,
        content.variables,
        content.constraints,
        content.objective,
        constant=content.constant,
        maximize=content.maximize,
        name=content.name,
    )


def _matches(text: Text, signature: str) -> bool:
    return re.search(signature, text.content, re.MULTILINE | re.IGNORECASE) is not None


def _has_signature(text: Text, parser: Callable[[Text], ModelFile]) -> bool:
    return any(
        _PARSERS[kind] is parser and _matches(text, signature) for kind, signature in _SIGNATURES.items()
    )


def _by_content(text: Text) -> Callable[[Text], ModelFile] | None:
    return next(
        (_PARSERS[kind] for kind, signature in _SIGNATURES.items() if _matches(text, signature)), None
    )
