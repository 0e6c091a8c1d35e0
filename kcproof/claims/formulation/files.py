"""Writing an extended LP to a file, and the fields from which the checker derives that same file."""

from collections.abc import Iterable
from dataclasses import asdict, replace
from pathlib import Path

from kcproof.certificate.checked import Certificate
from kcproof.certificate.document import Json
from kcproof.claims.checking import check_certificate
from kcproof.claims.shared.coordinates import numbered
from kcproof.covers.formulations.building import MAX_NAMED, Extension, figure
from kcproof.formats.output import PathLike, is_standard_output
from kcproof.formats.programs.portable import PortableProgram
from kcproof.formats.programs.writing import MAX_DENSE, WrittenModel, output_format, write_rows
from kcproof.model.errors import FaultyProofError, LimitError
from kcproof.model.linear import Constraint
from kcproof.model.numbers import ONE, decimal_text, exact_text

MAX_READ_BACK = 20_000
"""The most nonzeros of a file that is compared with its certificate at once; reading is slow."""


def writable(extension: Extension, path: PathLike) -> Extension:
    """The same LP, with each bound that no decimal writes as a row. Refuses a file that is too large.

    The writer would make such a row too, but keep a rounded bound beside it, which changes the digest.
    """
    size = extension.size
    entries = (size.inequalities + size.equations) * (size.variables + 1)
    if output_format(path) == "ine" and entries > MAX_DENSE:
        raise LimitError(
            f"an .ine file lists every zero, so this one would have {figure(entries)} entries, "
            f"past the limit of {figure(MAX_DENSE)}; write .lp or .mps"
        )
    variables, rows = list(extension.base.variables), []
    for j, variable in enumerate(variables):
        if any(side is not None and decimal_text(side) is None for side in (variable.lower, variable.upper)):
            rows.append(Constraint("", {j: ONE}, variable.lower, variable.upper))
            variables[j] = replace(variable, lower=None, upper=None)
    if not rows:
        return extension
    constraints = (*extension.base.constraints, *rows)
    return replace(
        extension, base=replace(extension.base, variables=tuple(variables), constraints=constraints)
    )


def write_extension(
    extension: Extension, path: PathLike, comments: Iterable[str], *, distinct_rows: bool
) -> WrittenModel:
    """Write it row by row. The names of `distinct_rows` are known to differ, and need not be remembered."""
    base = extension.base
    written = write_rows(
        path,
        extension.variables(),
        extension.constraints(),
        base.objective,
        constant=base.constant,
        maximize=base.maximize,
        name=base.name,
        comments=comments,
        project=extension.kept if extension.size.variables > extension.kept else 0,
        distinct_rows=distinct_rows,
    )
    if extension.named:
        return written
    note = f"With more than {MAX_NAMED:,} extra variables, those are named by their positions."
    return replace(written, notes=(note, *written.notes))


def file_fields(extension: Extension, path: PathLike) -> Json:
    """A claim's `size`, `names` and `objective`. The names are those that the writer will choose."""
    base, count = extension.base, extension.size.variables
    fields: Json = {"size": {name: exact_text(value) for name, value in asdict(extension.size).items()}}
    if output_format(path) == "ine":
        return fields | {"names": numbered(count)}
    portable = PortableProgram(base.objective, base.constant, format=output_format(path), distinct_rows=True)
    named, names = count if extension.named else extension.kept, []
    for j, column in enumerate(portable.columns(extension.variables())):
        if j < named:
            names.append(column.name)
        elif j == count:
            fields["objective"] = {"name": column.name, "holds": "constant" if column.lower else "value"}
    return fields | {"names": names}


def can_read_back(path: PathLike) -> bool:
    """Whether what was written went to a file, and not down a pipe."""
    return not is_standard_output(path) and Path(path).is_file()


def require_same(certificate: Certificate, path: PathLike) -> None:
    """Raise unless the written file is the LP that the checker derived. This catches a fault in either."""
    result = check_certificate(certificate, against=path)
    if not result.accepted:
        raise FaultyProofError.of(result.rejection)
