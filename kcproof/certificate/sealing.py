"""Certificates as deterministic JSON: one subject, its claims, and the checker's word on them."""

import gzip
import io
import json
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol, TextIO, TypeAlias

from flint import fmpq

from kcproof.certificate.cards import result_card
from kcproof.checker import CLAIMS
from kcproof.checker import bundle as checker
from kcproof.checker.budget import FREE_STEPS, allowance
from kcproof.checker.console import read_file
from kcproof.checker.context import Context
from kcproof.checker.reading import parse, unpack
from kcproof.formats.output import PathLike, atomic_bytes
from kcproof.model.errors import InputError, LimitError, RejectedError
from kcproof.model.numbers import shorten

UNLIMITED = 10**18
"""Steps that no check reaches."""

Json: TypeAlias = dict[str, Any]
"""A JSON object in the making. An `fmpq` in it is written as an exact string, an `int` as a JSON number."""


def _exact(value: object) -> str:
    if not isinstance(value, fmpq):
        raise TypeError(f"a certificate cannot hold {type(value).__name__}")
    return str(value)


_encode = json.JSONEncoder(separators=(",", ":"), default=_exact, check_circular=False).encode


def write_bundle(stream: TextIO, subject: Json, claims: Iterable[Json], version: int = 1) -> None:
    """Write a certificate, in the first format version from `version` on that has all its claims need.

    A list given as an iterator is streamed, one element to a line.
    """
    listed = list(claims)
    version = max([version, *(_version_of(subject, claim) for claim in listed)])
    heading = {"format": "kcproof-certificate", "version": version}
    _write(stream, heading | {"subject": subject, "claims": iter(listed)})
    stream.write("\n")


def _version_of(subject: Json, claim: Json) -> int:
    return 2 if "run" in claim else CLAIMS[subject["kind"]][claim["kind"]].version


def _write(stream: TextIO, value: object, indent: str = "\n") -> None:
    inner = indent + " "
    if isinstance(value, Iterator):
        stream.write("[")
        for k, element in enumerate(value):
            stream.write("," + inner if k else inner)
            _write(stream, element, inner)
        stream.write(indent + "]")
    elif isinstance(value, Mapping) and _streams(value):
        stream.write("{")
        for k, (name, element) in enumerate(value.items()):
            stream.write(f"{',' if k else ''}{inner}{_encode(name)}:")
            _write(stream, element, inner)
        stream.write(indent + "}")
    else:
        stream.write(_encode(value))


def _streams(value: object) -> bool:
    if type(value) is dict:
        return any(_streams(element) for element in value.values() if type(element) is not list)
    return isinstance(value, Iterator)


@dataclass(frozen=True)
class Tie:
    """The user's `file` is what the statement calls `role`, of this digest; `how` has what that assumes."""

    file: str
    role: str
    sha256: str
    how: str


@dataclass(frozen=True, repr=False)
class CheckResult(checker.CheckResult):
    """The checker's result, and its `ties` to the user's files. It is true only if that is `proved`."""

    ties: tuple[Tie, ...] = ()

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    def __repr__(self) -> str:
        said = self.rejection or " ".join(finding.headline for finding in self.findings if finding.headline)
        return f"<CheckResult {self.verdict if self.accepted else 'rejected'}: {shorten(said, 200)}>"

    def _repr_html_(self) -> str:
        return result_card(self)


@dataclass(frozen=True)
class Certificate:
    """The bytes of a certificate that the independent checker has accepted, and what it found."""

    data: bytes = field(repr=False)
    check: CheckResult

    @property
    def verdict(self) -> str:
        """The checker's: `proved`, or `refuted` for a checked counterexample."""
        return self.check.verdict

    @property
    def needs_steps(self) -> int | None:
        """The `max_steps` that checking it again needs, if the default is too few."""
        steps = self.check.steps
        return steps if steps > FREE_STEPS and steps > allowance(self.data) else None

    def write(self, path: PathLike) -> None:
        """Save it atomically, gzipped if `path` ends in `.gz`."""
        with atomic_bytes(path) as stream:
            if os.fspath(path).lower().endswith(".gz"):
                with gzip.GzipFile("", "wb", 6, stream, mtime=0) as packed:
                    packed.write(self.data)
            else:
                stream.write(self.data)

    def _repr_html_(self) -> str:
        return result_card(self.check)


class Certified(Protocol):
    """Any result that comes with a certificate."""

    @property
    def certificate(self) -> Certificate | None: ...


CertificateSource: TypeAlias = PathLike | bytes | Certificate | Certified
"""A file, its bytes, or an object that holds them."""


@dataclass(frozen=True)
class Opened:
    """A certificate that the checker accepted, for whatever reads it next.

    `place` starts a message about it, and `context` has the things that its statements speak of.
    """

    certificate: Certificate
    document: Json
    context: Context
    file: str | None

    @property
    def place(self) -> str:
        return "" if self.file is None else f"{self.file}: "


def seal(
    subject: Json, claims: Iterable[Json], *, version: int = 1, max_steps: int = UNLIMITED
) -> Certificate:
    """Serialise the claims and have the checker read those very bytes. Raises LimitError past `max_steps`."""
    stream = io.StringIO()
    write_bundle(stream, subject, claims, version)
    data = stream.getvalue().encode()
    del stream
    result = _check(data, None, max_steps)
    if not result.accepted:
        raise RejectedError(f"the checker rejected the certificate just built: {result.rejection}")
    return Certificate(data, result)


def read_certificate(
    source: CertificateSource, max_steps: int | None
) -> tuple[bytes, str | None, int | None]:
    """Its bytes, its file if it has one, and the steps to allow: for an object, those that it took before."""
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


def _check(
    data: bytes, file: str | None, max_steps: int | None, context: Context | None = None
) -> CheckResult:
    result = checker.check_bytes(data, max_steps, context)
    if result.limit is not None:
        raise LimitError(f"{file or 'the certificate'} is past a limit: {result.limit}")
    return CheckResult(**vars(result))


def check_only(certificate: CertificateSource, max_steps: int | None = None) -> CheckResult:
    """Run the checker. Raises LimitError past `max_steps`, or past the default allowance."""
    return _check(*read_certificate(certificate, max_steps))


def examine(certificate: CertificateSource, max_steps: int | None = None) -> Opened | CheckResult:
    """Check a certificate, unless that is done already, and read it. A rejected one gives only its result."""
    if isinstance(certificate, Opened):
        return certificate
    data, file, max_steps = read_certificate(certificate, max_steps)
    context = Context()
    result = _check(data, file, max_steps, context)
    if not result.accepted:
        return result
    context.earlier.clear()
    return Opened(Certificate(data, result), parse(unpack(data, max_steps)).value, context, file)


def open_certificate(certificate: CertificateSource, max_steps: int | None = None) -> Opened:
    """`examine`, but a rejected certificate is refused."""
    opened = examine(certificate, max_steps)
    if isinstance(opened, Opened):
        return opened
    place = f"{certificate}: " if isinstance(certificate, str | os.PathLike) else ""
    raise RejectedError(f"{place}certificate rejected: {opened.rejection}")
