"""The files or objects that the referee gives. Each is read only as far as it is needed."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from kcproof.certificate.checked import Tie
from kcproof.certificate.conversions import Matrix
from kcproof.certificate.spoken import StreamedModel, digest_of
from kcproof.formats.matrices import read_matrix
from kcproof.formats.model_file import ModelFile
from kcproof.formats.programs.lp_stream import OtherLayout
from kcproof.formats.sources import take_instance, take_model
from kcproof.formats.text import extension
from kcproof.model.errors import InputError
from kcproof.model.instances import Facility, Instance, Knapsack
from kcproof.model.numbers import ZERO

Content = TypeVar("Content")

STREAMED_BYTES = 100_000
"""The size from which an LP file is read as a stream, where nothing but its digest is needed."""


class Mismatch(Exception):
    """Raised if the certificate is not about what the referee gave. The message has the first difference."""


@dataclass(frozen=True)
class Readers:
    """The functions that read a path. The command line puts in its own, which obey flags such as --sense.

    A large LP file may be read as a stream only if `model` reads it with no such flag.
    """

    model: Callable[[str], ModelFile] = lambda path: take_model(path, logic=True)[0]
    instance: Callable[[str], Instance] = lambda path: take_instance(path)[0]
    may_stream: bool = True


@dataclass(frozen=True)
class TiedModel:
    """A `file` of the referee's that is a model of the certificate, where its variable j is `names[j]`."""

    file: ModelFile
    names: Sequence[str]


@dataclass(eq=False)
class GivenFile:
    """The argument of --against at `position`, from 1.

    Each property is its content of one kind. It is None if the argument cannot be read so, and `failures`
    then has the reason.
    """

    source: Any
    position: int
    readers: Readers
    failures: dict[str, InputError] = field(default_factory=dict)

    @property
    def path(self) -> str | None:
        return os.fspath(self.source) if isinstance(self.source, str | os.PathLike) else None

    @property
    def name(self) -> str:
        unnamed = f"the {type(self.source).__name__} given in place {self.position}"
        return str(self.path or getattr(self.source, "path", None) or unnamed)

    def attempt(self, kind: str, read: Callable[[], Content]) -> Content | None:
        """What `read` returns, or None if the argument is no input of that `kind`."""
        try:
            return read()
        except InputError as failure:
            self.failures[kind] = failure
            return None

    @cached_property
    def model(self) -> ModelFile | None:
        """A model, a system of inequalities or a list of points."""
        if (path := self.path) is not None:
            return self.attempt("model", lambda: self.readers.model(path))
        return self.attempt("model", lambda: take_model(self.source, logic=True)[0])

    @cached_property
    def streamed_digest(self) -> str | None:
        """The digest of `model` for a large LP file that kcproof wrote, found without holding its rows."""
        path = self.path
        if path is None or not self.readers.may_stream or extension(path) != "lp":
            return None
        if not os.path.isfile(path) or Path(path).stat().st_size < STREAMED_BYTES:  # noqa: PTH113 (never raises)
            return None
        try:
            return digest_of(StreamedModel(path).lines())
        except OtherLayout:
            return None

    @cached_property
    def instance(self) -> Instance | None:
        if (path := self.path) is not None:
            return self.attempt("instance", lambda: self.readers.instance(path))
        return self.source if isinstance(self.source, Knapsack | Facility) else None

    @cached_property
    def matrix(self) -> Matrix | None:
        path = self.path
        return None if path is None else self.attempt("matrix", lambda: _read_dense(path))

    def require_readable(self) -> None:
        """Raise InputError if it is neither a model nor an instance, with the likeliest of the reasons."""
        wanted = list(self.failures)
        if self.model is None and self.instance is None:
            is_sheet = self.name.lower().endswith((".json", ".csv"))
            likeliest = ["matrix", "instance"] if is_sheet else ["typed cut", "model"]
            kinds = [kind for kind in likeliest if kind in wanted] + list(self.failures)
            raise self.failures[kinds[0]]


def out_of_order(first: GivenFile, role: str, other: GivenFile) -> list[Tie]:
    """An unconfirmed tie, if the `first` file of a claim (its model, or A) was given after an `other`."""
    if first.position <= other.position:
        return []
    advice = f"Its {role} is {first.name}. If that is meant, give that file first."
    return [Tie(f"{first.name} before {other.name}", "order of files", "", "", (advice,))]


def _read_dense(path: str) -> Matrix:
    """A matrix. If its file labels the rows and columns, the labels are their numbers from 1."""
    matrix = read_matrix(path)
    if matrix.labels:
        sizes = (
            max((int(k) for k in labels if k.isdecimal() and len(k) < 8), default=0)
            for labels in matrix.labels
        )
        rows, columns = ([str(k + 1) for k in range(size)] for size in sizes)
        matrix = matrix.arrange(rows, columns)
    height, width = matrix.shape
    return [[matrix.entries.get((i, j), ZERO) for j in range(width)] for i in range(height)]
