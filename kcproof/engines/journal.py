"""Finished pieces of an audit, kept on disk: memory stays flat, and an interrupted audit resumes."""

import json
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from kcproof.formats.output import PathLike
from kcproof.model.errors import FaultyProofError, InputError, LimitError, UndecidedError
from kcproof.model.flags import Phrase

_HEADING = b"kcproof audit journal 1\n"


class Journal:
    """Saved results, as lines `checksum key results`. The key is a hash of the question, so none is stale.

    A line that is cut short or damaged is ignored, and its work is done again.
    """

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self._offsets: dict[str, int] = {}
        offset = stream.tell()
        for line in stream:
            checksum, _, body = line.partition(b" ")
            if checksum == b"%08x" % zlib.crc32(body):
                self._offsets[body.partition(b" ")[0].decode("latin-1")] = offset
            if not line.endswith(b"\n"):
                stream.write(b"\n")
                break
            offset += len(line)
        self.inherited = frozenset(self._offsets)
        """The keys that an earlier run left."""

    def __contains__(self, key: str) -> bool:
        return key in self._offsets

    def __len__(self) -> int:
        return len(self._offsets)

    def add(self, key: str, results: str) -> None:
        """Keep `results`, a JSON list on one line."""
        body = f"{key} {results}\n".encode()
        line = b"%08x " % zlib.crc32(body) + body
        self._stream.seek(0, 2)
        self._stream.write(line)
        self._stream.flush()
        self._offsets[key] = self._stream.tell() - len(line)

    def read(self, key: str) -> list[Any]:
        """The results that were kept under `key`."""
        self._stream.seek(self._offsets[key])
        results: list[Any] = json.loads(self._stream.readline().split(b" ", 2)[2])
        return results


@contextmanager
def open_journal(path: PathLike | None) -> Iterator[Journal]:
    """Open a journal. Its file stays on disk only if it has a `path` and the block is interrupted."""
    if path is None:
        with tempfile.TemporaryFile() as scratch:
            yield Journal(scratch)
        return
    if Path(path).exists() and not Path(path).is_file():
        raise InputError(f"{path}: is not a file, so the audit's progress cannot be kept there")
    worth_keeping = True
    try:
        with Path(path).open("a+b") as stream:
            stream.seek(0)
            heading = stream.read(len(_HEADING))
            if not heading:
                stream.write(_HEADING)
                stream.flush()
            elif heading != _HEADING:
                raise InputError(
                    f"{path}: is not the journal of an audit; "
                    + Phrase("move it, or name another with {--resume}")
                )
            journal = Journal(stream)
            try:
                yield journal
            except BaseException as error:
                worth_keeping = len(journal) > 0 and not isinstance(error, LimitError | FaultyProofError)
                if worth_keeping and isinstance(error, UndecidedError | InputError):
                    error.args = (error.message + f"; the work so far is kept in {path}",)
                raise
            worth_keeping = False
    finally:
        if not worth_keeping:
            Path(path).unlink(missing_ok=True)
