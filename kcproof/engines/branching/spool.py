"""A tree on disk, in which a leaf can later be replaced by a subtree."""

import json
import tempfile
import weakref
from collections.abc import Iterable, Iterator

from kcproof.engines.branching.steps import Step
from kcproof.model.errors import InputError

_IN_MEMORY = 1 << 22  # bytes
_encode = json.JSONEncoder(separators=(",", ":")).encode


class Spool:
    """A proof tree in a temporary file. A line is a step, a call `@POSITION`, or `.` to return from a call.

    A *slot* is the file position of a call, which can be redirected to a subtree. The root's slot is 0.
    """

    def __init__(self, leaf: Step) -> None:
        self._file = tempfile.SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._file.write(_reference(0) + b".\n")
        self.size = 0
        self.point(0, self.append([leaf], [])[0])

    def append(self, tree: Iterable[Step], leaves: Iterable[tuple[Step, bool]]) -> tuple[int, list[int]]:
        """Write steps and then leaves. Returns their place, and a slot for each leaf that is marked open."""
        try:
            return self._append(tree, leaves)
        except OSError as error:
            folder = tempfile.gettempdir()
            raise InputError(f"{folder}: cannot write the proof: {error.strerror}; set TMPDIR") from None

    def _append(self, tree: Iterable[Step], leaves: Iterable[tuple[Step, bool]]) -> tuple[int, list[int]]:
        write, last, slots = self._file.write, [], []
        self._file.seek(0, 2)
        for leaf, is_open in leaves:
            last.append(_reference(self._file.tell()) if is_open else _line(leaf))
            if is_open:
                write(_line(leaf) + b".\n")
        start = self._file.tell()
        write(b"".join(map(_line, tree)))
        for line in last:
            if line.startswith(b"@"):
                slots.append(self._file.tell())
            write(line)
        write(b".\n")
        self._file.flush()
        self.size = self._file.tell()
        return start, slots

    def point(self, slot: int, place: int) -> None:
        """Redirect the slot to the steps at the file position `place`."""
        self._file.seek(slot)
        self._file.write(_reference(place))

    def steps(self) -> Iterator[Step]:
        """The steps of the whole tree, in order. This closes the file, so it works only once."""
        with self._file as file:
            returns = [0]
            while returns:
                file.seek(returns.pop())
                while (line := file.readline()) != b".\n":
                    if line.startswith(b"@"):
                        returns.append(file.tell())
                        file.seek(int(line[1:]))
                    else:
                        yield json.loads(line)


def _line(step: Step) -> bytes:
    return _encode(step).encode() + b"\n"


def _reference(place: int) -> bytes:
    return b"@%016d\n" % place
