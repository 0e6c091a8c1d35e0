"""A certificate that the checker has accepted, and `seal`, which makes one from claims."""

import gzip
import io
import os
from collections.abc import Iterable
from dataclasses import dataclass, field

from kcproof.certificate.cards import result_card
from kcproof.certificate.document import Json, write_bundle
from kcproof.checker import bundle as checker
from kcproof.checker.budget import FREE_STEPS, allowance
from kcproof.checker.context import Context
from kcproof.formats.output import PathLike, atomic_bytes
from kcproof.model.errors import FaultyProofError, LimitError
from kcproof.model.flags import mention
from kcproof.model.numbers import shorten

UNLIMITED = 10**18
"""Steps that no check reaches."""


@dataclass(frozen=True)
class Tie:
    """A match between the user's `file` and the object that a statement calls `role`, with its digest.

    `how` summarises what was renamed or ignored to make them match, and `details` lists it in full.
    """

    file: str
    role: str
    sha256: str
    how: str
    details: tuple[str, ...] = ()


@dataclass(frozen=True, repr=False)
class CheckResult(checker.CheckResult):
    """The checker's result, with its `ties` to the user's files. It is true only for the verdict `proved`.

    Attributes
    ----------
    verdict, accepted, rejection
        The checker's verdict; whether every claim holds, as a counterexample may; and if not, why.
    findings, sha256, steps
        What each claim establishes, the hash of the certificate, and the work that checking it took.
    ties, tied, untied
        The files that it speaks of; `wholly` or `partly`, or None if nothing was given to tie; and the roles
        of the things that are not tied.
    unconfirmed
        Files that are not tied: each fits only if the author's word is taken for something, such as the
        order of its coordinates.
    """

    ties: tuple[Tie, ...] = ()
    tied: str | None = None
    untied: tuple[str, ...] = ()
    unconfirmed: tuple[Tie, ...] = ()

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    def __repr__(self) -> str:
        said = self.rejection or " ".join(finding.headline for finding in self.findings if finding.headline)
        return f"<CheckResult {self.verdict if self.accepted else 'rejected'}: {shorten(said, 200)}>"

    def _repr_html_(self) -> str:
        return result_card(self)


@dataclass(frozen=True)
class Certificate:
    """A certificate that the independent checker has accepted.

    Attributes
    ----------
    data
        The certificate itself.
    check
        What the checker found.
    """

    data: bytes = field(repr=False)
    check: CheckResult

    @property
    def verdict(self) -> str:
        """The checker's verdict: `proved`, or `refuted` for a checked counterexample."""
        return self.check.verdict

    @property
    def needs_steps(self) -> int | None:
        """The `max_steps` that checking it again needs, if the default is too few."""
        steps = self.check.steps
        return steps if steps > FREE_STEPS and steps > allowance(self.data) else None

    def write(self, path: PathLike) -> None:
        """Save it atomically, gzipped if `path` ends in `.gz`."""
        _save(self.data, path)

    def _repr_html_(self) -> str:
        return result_card(self.check)


class CheckInterrupted(KeyboardInterrupt):
    """Raised on Ctrl-C while a finished certificate is checked. Its `data` are complete, but unchecked."""

    def __init__(self, data: bytes) -> None:
        super().__init__()
        self.data = data

    def write(self, path: PathLike) -> None:
        """Save the certificate, so that it can be checked later."""
        _save(self.data, path)


def _save(data: bytes, path: PathLike) -> None:
    with atomic_bytes(path) as stream:
        if os.fspath(path).lower().endswith(".gz"):
            with gzip.GzipFile("", "wb", 6, stream, mtime=0) as packed:
                packed.write(data)
        else:
            stream.write(data)


def seal(
    subject: Json, claims: Iterable[Json], *, version: int = 1, max_steps: int = UNLIMITED
) -> Certificate:
    """Serialise the claims and have the checker read those very bytes.

    Raises LimitError past `max_steps`, FaultyProofError if it rejects them, and CheckInterrupted on Ctrl-C.
    """
    stream = io.StringIO()
    write_bundle(stream, subject, claims, version)
    data = stream.getvalue().encode()
    del stream
    try:
        result = run_checker(data, None, max_steps)
    except KeyboardInterrupt:
        raise CheckInterrupted(data) from None
    if not result.accepted:
        raise FaultyProofError.of(result.rejection)
    return Certificate(data, result)


def run_checker(
    data: bytes,
    file: str | None,
    max_steps: int | None,
    context: Context | None = None,
    *,
    full: bool = False,
) -> CheckResult:
    """The checker's result on `data`, which messages call `file`. Raises LimitError at a limit."""
    result = checker.check_bytes(data, max_steps, context, full)
    if result.limit is not None:
        limit = mention("--max-steps").join(result.limit.split("--max-steps"))  # the checker has only flags
        raise LimitError(f"{file or 'the certificate'} is past a limit: " + limit)
    return CheckResult(**vars(result))
