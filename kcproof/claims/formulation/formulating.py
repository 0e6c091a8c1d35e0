"""`formulate` and `write_formulation`: of one instance, or of every knapsack row of a whole model."""

import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from flint import fmpq

from kcproof.certificate.cards import Value
from kcproof.certificate.checked import Certificate, seal
from kcproof.certificate.document import Json
from kcproof.certificate.instances import instance_subject
from kcproof.certificate.programs import program_subject
from kcproof.certificate.results import ClaimResult
from kcproof.claims.formulation.files import (
    MAX_READ_BACK,
    can_read_back,
    file_fields,
    require_same,
    writable,
    write_extension,
)
from kcproof.claims.formulation.strengthening import MAX_ROW_INEQUALITIES, ModelRow, Strengthening, strengthen
from kcproof.claims.shared.inputs import Inputs, Source
from kcproof.covers.formulations.building import MAX_INEQUALITIES, Extension, Formulation
from kcproof.covers.formulations.derivation import WalkTable
from kcproof.covers.formulations.kinds import build_formulation, file_comments
from kcproof.formats.output import PathLike, check_writable
from kcproof.formats.programs.writing import output_format
from kcproof.formats.text import extension as suffix
from kcproof.model.deadline import Deadline
from kcproof.model.docstrings import documented
from kcproof.model.errors import InputError
from kcproof.model.flags import Phrase, for_caller
from kcproof.model.instances import Facility, Instance, Knapsack, epsilon
from kcproof.model.linear import LinearProgram
from kcproof.model.numbers import Number
from kcproof.model.words import joined

Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class WrittenFormulation:
    """The size of a formulation that was written.

    Attributes
    ----------
    kind
        Its kind, which is `strengthened` for a whole model.
    variables, inequalities, equations, rows, nonzeros
        Bounds count among the inequalities. The rows and nonzeros are those of the file.
    notes, model_rows
        Remarks; and for a whole model, what became of each knapsack row and fixed-charge block.
    """

    kind: str
    variables: int
    inequalities: int
    equations: int
    rows: int
    nonzeros: int
    notes: tuple[str, ...]
    model_rows: tuple[ModelRow, ...] = field(default=(), repr=False)


@dataclass(frozen=True, kw_only=True, repr=False)
class CertifiedFormulation(ClaimResult, WrittenFormulation):
    """A formulation that was written, with the checker's verdict on it.

    Attributes
    ----------
    verdict, kind
        These and the others of a `ClaimResult` and of a `WrittenFormulation`.
    """

    def figures(self) -> Mapping[str, Value]:
        return {name: getattr(self, name) for name in ("kind", "variables", "inequalities", "equations")}


@documented
def formulate(
    instance: Instance | Source,
    eps: Number = "1/2",
    *,
    kind: str | None = None,
    protocol: str | None = None,
    plan: str | None = None,
    limit: int = MAX_INEQUALITIES,
    row_limit: int | None = None,
    whole: bool = False,
    rationalize: bool = False,
) -> LinearProgram:
    """Build a linear relaxation of an instance, or a strengthened model, in memory.

    An instance's own variables come first: x1 … xn, then y1 … yn for facility location. A model keeps all
    that it has, and gains a formulation of each knapsack row and fixed-charge block.

    Parameters
    ----------
    instance
        An instance or a model, or the path of a file that holds one.
    kind
        `disjunctive`, `factorization`, `dp`, `cover` or `basic`. The default is disjunctive for an instance,
        and for a model the smallest for each row.
    protocol
        For the kind factorization: `banded` or `paper`.
    limit
        The most inequalities that a formulation may have, or that may be added to a model in all.
    row_limit
        A model's row is left alone if it would add more inequalities than this, by default 50,000.
    whole
        Take a file as a model even if it holds a single knapsack.

    Raises
    ------
    LimitError
        If the formulation of an instance passes `limit`.

    Examples
    --------
    >>> from kcproof import Knapsack, formulate, solve_lp
    >>> instance = Knapsack([9, 10], demand=10, costs=[0, 1])
    >>> [solve_lp(formulate(instance, kind=kind)).objective for kind in ("basic", "cover", "dp")]
    [1/10, 4/5, 1]
    """
    request = _Request(epsilon(eps), kind, protocol, plan, limit, row_limit)
    return request.build(instance, Inputs(rationalize), whole).extension.program()


@documented
def write_formulation(
    instance: Instance | Source,
    path: PathLike,
    eps: Number = "1/2",
    *,
    kind: str | None = None,
    protocol: str | None = None,
    plan: str | None = None,
    limit: int = MAX_INEQUALITIES,
    row_limit: int | None = None,
    whole: bool = False,
    rationalize: bool = False,
    certificate: bool | PathLike = False,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> WrittenFormulation:
    """Write what `formulate` gives, row by row. Its size is known before that starts.

    Parameters
    ----------
    instance, kind, protocol, limit, row_limit, whole
        As for `formulate`.
    path
        The file to write: .lp, .mps or .ine, gzipped if .gz follows.
    certificate
        True, or a path at which to save it. The checker then verifies the derivation of the rows, and the
        result is a `CertifiedFormulation`. The kinds factorization and basic are audited instead.

    Raises
    ------
    LimitError
        If the formulation of an instance passes `limit`.

    Examples
    --------
    >>> from kcproof import Knapsack, write_formulation
    >>> instance = Knapsack([3, 5, 7], 9)
    >>> write_formulation(instance, "hull.lp", kind="dp", certificate=True).verdict  # doctest: +SKIP
    'proved'
    """
    request = _Request(epsilon(eps), kind, protocol, plan, limit, row_limit)
    Deadline.after(time_limit)
    saved = None if isinstance(certificate, bool | None) else certificate
    _check_outputs(instance, path, saved)
    inputs = Inputs(rationalize)
    built = request.build(instance, inputs, whole, progress)
    if isinstance(built, Strengthening) and output_format(path) == "ine":
        raise InputError(f"{path}: an .ine file cannot mark variables as integer; write .lp or .mps")
    extension = writable(built.extension, path)

    sealed = _derived(built, extension, path, request.eps, inputs) if certificate else None
    fields = _write(built, extension, path, request.eps, inputs)
    if not certificate:
        return WrittenFormulation(**fields)
    if sealed is None:
        assert isinstance(built, Formulation)
        result = _audited(built, request.eps, path, fields, time_limit, progress)
    else:
        if fields["nonzeros"] <= MAX_READ_BACK and can_read_back(path):
            require_same(sealed, path)
        result = CertifiedFormulation(**fields, certificate=sealed)
    if saved is not None and result.certificate is not None:
        result.certificate.write(saved)
    return result


@dataclass(frozen=True)
class _Request:
    eps: fmpq
    kind: str | None
    protocol: str | None
    plan: str | None
    limit: int
    row_limit: int | None

    def build(
        self, source: Instance | Source, inputs: Inputs, whole: bool, progress: Progress | None = None
    ) -> Formulation | Strengthening:
        instance = _instance(source, inputs, whole)
        if instance is not None:
            if whole or inputs.rationalize or self.row_limit is not None:
                raise InputError(
                    Phrase(
                        "{--whole}, {--row-limit} and {--rationalize} are for a model, and this is an "
                        "instance; an .lp or .mps file that holds a single knapsack is a model only with "
                        "{--whole}"
                    )
                )
            kind = "disjunctive" if self.kind is None else self.kind
            return build_formulation(instance, self.eps, kind, self.protocol, self.plan, self.limit)
        assert not isinstance(source, Knapsack | Facility)
        if self.protocol is not None:
            raise InputError(Phrase("{--protocol} goes only with {--kind factorization}, of an instance"))
        model = inputs.model(source, "the model")
        row_limit = MAX_ROW_INEQUALITIES if self.row_limit is None else self.row_limit
        program = inputs.program(model)
        found = strengthen(program, self.eps, self.kind, self.plan, self.limit, row_limit, progress)
        if found is None:
            raise InputError(
                f"{model.path}: has nothing to formulate: no row on binary variables alone that some of "
                "their values violate, and no demand row whose flows each have a row flow ≤ capacity·y "
                "with y binary"
            )
        return found


def _instance(source: Instance | Source, inputs: Inputs, whole: bool) -> Instance | None:
    """The instance in `source`; None if it is to be treated as a whole model."""
    if isinstance(source, Knapsack | Facility):
        return source
    if not isinstance(source, str | os.PathLike):
        return None
    if not whole and suffix(source) not in ("lp", "mps", "mod"):
        return inputs.instance(source)
    if not whole:
        with suppress(InputError):
            return inputs.instance(source)
    return None


def _check_outputs(source: object, path: PathLike, saved: PathLike | None) -> None:
    output_format(path)
    outputs = [path] if saved is None else [path, saved]
    for output in outputs:
        check_writable(output)
    files = [*outputs, source] if isinstance(source, str | os.PathLike) else outputs
    if len({os.path.realpath(file) for file in files}) < len(files):
        raise InputError("the input, the formulation and the certificate must be different files")


def _derived(
    built: Formulation | Strengthening, extension: Extension, path: PathLike, eps: fmpq, inputs: Inputs
) -> Certificate | None:
    """A checked certificate of the formulation's derivation; None if its kind has no derivation."""
    walks = WalkTable()
    claim: Json
    if isinstance(built, Strengthening):
        subject = program_subject(built.program)
        claim = {"kind": "strengthening", "eps": eps, "blocks": iter(list(built.blocks(walks)))}
        claim |= inputs.decimals.recorded()
    elif built.derivation is not None:
        subject = instance_subject(built.instance)
        claim = {
            "kind": "formulation",
            "eps": eps,
            "plain": built.plain,
            "derivation": built.derivation(walks),
        }
    else:
        return None
    return seal(subject, [claim | file_fields(extension, path) | {"walks": walks.drain()}])


def _write(
    built: Formulation | Strengthening, extension: Extension, path: PathLike, eps: fmpq, inputs: Inputs
) -> dict[str, Any]:
    """Write the file, and return the fields of the result."""
    rows: tuple[ModelRow, ...] = ()
    if isinstance(built, Strengthening):
        kind, rows, notes = "strengthened", built.rows, _model_notes(built.rows)
        comment = (
            f"A strengthened model. Its {extension.kept} original variables and its original rows come first."
        )
        written = write_extension(extension, path, [comment], distinct_rows=False)
    else:
        kind, notes = built.kind, built.notes
        written = write_extension(extension, path, file_comments(built, eps), distinct_rows=True)
    size = extension.size
    return {
        "kind": kind,
        "variables": size.variables,
        "inequalities": size.inequalities,
        "equations": size.equations,
        "rows": written.constraints,
        "nonzeros": written.nonzeros,
        "notes": tuple(map(for_caller, (*inputs.notes, *notes, *written.notes))),
        "model_rows": rows,
    }


def _model_notes(rows: tuple[ModelRow, ...]) -> tuple[str, ...]:
    """A note for each reason to leave rows alone, which names them."""
    if all(row.kind == "basic" for row in rows):
        return ("Every row that was recognised is strong enough already, so nothing was added.",)
    reasons: dict[str, dict[str, None]] = {}
    for row in rows:
        if row.reason is not None:
            reasons.setdefault(row.reason, {})[f"{row.row} ({row.name!r})"] = None
    return tuple(
        "Rows left alone, as " + reason + f": {joined(list(named), str, 50)}."
        for reason, named in reasons.items()
    )


def _audited(
    built: Formulation,
    eps: fmpq,
    path: PathLike,
    fields: dict[str, Any],
    time_limit: float | None,
    progress: Progress | None,
) -> CertifiedFormulation:
    """The audit of the file as it reads back."""
    from kcproof.claims.audit.against_instance import FORMULATED, audit_covers

    written = path if can_read_back(path) else built.extension.program()
    audit = audit_covers(written, built.instance, eps, time_limit=time_limit, progress=progress)
    fields["notes"] += tuple(note for note in audit.notes if note != FORMULATED)
    return CertifiedFormulation(**fields, certificate=audit.certificate, undecided=audit.undecided)
