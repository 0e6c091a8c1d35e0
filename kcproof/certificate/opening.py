"""Reading a certificate that exists already: from a file, from bytes or from a result, and checking it."""

import os
from dataclasses import dataclass
from typing import Protocol, TypeAlias, TypeVar

from kcproof.certificate.checked import UNLIMITED, Certificate, CheckResult, run_checker
from kcproof.certificate.document import Json
from kcproof.checker.console import read_file
from kcproof.checker.context import Context
from kcproof.checker.reading import parse, unpack
from kcproof.formats.output import PathLike
from kcproof.model.errors import InputError, RejectedError

Record = TypeVar("Record")


class Certified(Protocol):
    """Any result that comes with a certificate."""

    @property
    def certificate(self) -> Certificate | None: ...


CertificateSource: TypeAlias = PathLike | bytes | Certificate | Certified
"""A file, its bytes, or an object that holds them."""


@dataclass(frozen=True)
class Opened:
    """An accepted certificate, with its parsed JSON `document`, for reports and exports to read.

    `place` is the prefix of a message about it. `context` has the subject as the checker read it, the
    checker's record of each claim, and the objects that the statements mention.
    """

    certificate: Certificate
    document: Json
    context: Context
    file: str | None

    @property
    def place(self) -> str:
        return "" if self.file is None else f"{self.file}: "

    def first(self, *kinds: type[Record]) -> tuple[Record, Json] | None:
        """The first of the checker's records that is of one of these kinds, and its claim."""
        pairs = zip(self.context.earlier, self.document["claims"])
        return next(((record, claim) for record, claim in pairs if isinstance(record, kinds)), None)


def read_certificate(
    source: CertificateSource, max_steps: int | None
) -> tuple[bytes, str | None, int | None]:
    """A certificate's bytes, its file if any, and the steps to allow. An object has no default limit."""
    if isinstance(source, bytes):
        return source, None, max_steps
    if isinstance(source, str | os.PathLike):
        try:
            return read_file(os.fspath(source), max_steps), os.fspath(source), max_steps
        except OSError as error:
            raise InputError(f"{source}: cannot read: {error.strerror}") from None
    certificate = source if isinstance(source, Certificate) else getattr(source, "certificate", None)
    if not isinstance(certificate, Certificate):
        raise InputError(
            f"this {type(source).__name__} has no certificate; give a file, a Certificate, "
            "or a result that is proved or refuted"
        )
    return certificate.data, None, UNLIMITED if max_steps is None else max_steps


def check_only(
    certificate: CertificateSource, max_steps: int | None = None, *, full: bool = False
) -> CheckResult:
    """Run the checker. Raises LimitError past `max_steps`, or past the default allowance."""
    return run_checker(*read_certificate(certificate, max_steps), full=full)


def examine(
    certificate: CertificateSource, max_steps: int | None = None, *, full: bool = False
) -> Opened | CheckResult:
    """Check a certificate, unless that is done already, and read it. A rejected one gives only its result."""
    if isinstance(certificate, Opened):
        return certificate
    data, file, max_steps = read_certificate(certificate, max_steps)
    context = Context()
    result = run_checker(data, file, max_steps, context, full=full)
    if not result.accepted:
        return result
    return Opened(Certificate(data, result), parse(unpack(data, max_steps)).value, context, file)


def open_certificate(certificate: CertificateSource, max_steps: int | None = None) -> Opened:
    """Like `examine`, but raises RejectedError for a rejected certificate."""
    opened = examine(certificate, max_steps)
    if isinstance(opened, Opened):
        return opened
    place = f"{certificate}: " if isinstance(certificate, str | os.PathLike) else ""
    raise RejectedError(f"{place}certificate rejected: {opened.rejection}")
