"""Certificates as deterministic JSON: one subject, its claims, and the checker's word on them."""

import gzip
import io
import json
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol, TextIO, TypeAlias

from flint import fmpq

from kcproof.certificate.cards import result_card
from kcproof.checker import bundle as checker
from kcproof.checker.console import check_file
from kcproof.checker.reading import parse
from kcproof.formats.output import PathLike, atomic_bytes
from kcproof.model.errors import InputError, RejectedError

Json: TypeAlias = dict[str, Any]
"""A JSON object in the making. An `fmpq` in it is written as an exact string, an `int` as a JSON number."""


def _exact(value: object) -> str:
    if not isinstance(value, fmpq):
        raise TypeError(f"a certificate cannot hold {type(value).__name__}")
    return str(value)


_encode = json.JSONEncoder(separators=(",", ":"), default=_exact, check_circular=False).encode


def write_bundle(stream: TextIO, subject: Json, claims: Iterable[Json]) -> None:
    """Write a certificate. A list given as an iterator is streamed, one element to a line."""
    _write(
        stream, {"format": "kcproof-certificate", "version": 1, "subject": subject, "claims": iter(claims)}
    )
    stream.write("\n")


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


class CheckResult(checker.CheckResult):
    """The checker's result, which a notebook can show. The trusted part has no code for that."""

    def _repr_html_(self) -> str:
        return result_card(self)


def _shown(result: checker.CheckResult) -> CheckResult:
    return CheckResult(**vars(result))


@dataclass(frozen=True)
class Certificate:
    """The bytes of a certificate that the independent checker has accepted, and what it found."""

    data: bytes = field(repr=False)
    check: CheckResult

    @property
    def verdict(self) -> str:
        """The checker's: `proved`, or `refuted` for a checked counterexample."""
        return self.check.verdict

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


def certificate_source(source: CertificateSource) -> PathLike | bytes:
    """The file or the bytes to check."""
    if isinstance(source, str | os.PathLike | bytes):
        return source
    certificate = source if isinstance(source, Certificate) else getattr(source, "certificate", None)
    if not isinstance(certificate, Certificate):
        raise InputError(
            f"this {type(source).__name__} has no certificate; give a file, a Certificate, "
            "or a result that is proved or refuted"
        )
    return certificate.data


def place_of(source: CertificateSource) -> str:
    """The start of a message about a certificate: its file, if it has one."""
    return f"{source}: " if isinstance(source, str | os.PathLike) else ""


def seal(subject: Json, claims: Iterable[Json]) -> Certificate:
    """Serialise the claims and have the checker read those very bytes."""
    stream = io.StringIO()
    write_bundle(stream, subject, claims)
    data = stream.getvalue().encode()
    del stream
    if not (result := check_certificate(data)).accepted:
        raise RejectedError(f"the checker rejected the certificate just built: {result.rejection}")
    return Certificate(data, result)


def check_certificate(certificate: CertificateSource) -> CheckResult:
    """Run the independent checker on a certificate: a file, its bytes, or a result that holds one."""
    source = certificate_source(certificate)
    if isinstance(source, bytes):
        return _shown(checker.check_bytes(source))
    try:
        return _shown(check_file(os.fspath(source)))
    except OSError as error:
        raise InputError(f"{source}: cannot read: {error.strerror}") from None


def open_certificate(certificate: CertificateSource) -> tuple[Json, CheckResult]:
    """The document, and the checker's findings on it; refuses a rejected one."""
    source, place = certificate_source(certificate), place_of(certificate)
    try:
        data = source if isinstance(source, bytes) else Path(source).read_bytes()
    except OSError as error:
        raise InputError(f"{place}cannot read: {error.strerror}") from None
    result = check_certificate(data)
    if not result.accepted:
        raise RejectedError(f"{place}certificate rejected: {result.rejection}")
    return parse(data).value, result
