"""The one place where input is opened, decompressed and decoded."""

import codecs
import importlib
import io
import os
import re
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import BinaryIO

from flint import fmpq

from kcproof.formats.output import PathLike
from kcproof.model.errors import InputError, LimitError
from kcproof.model.flags import mention, with_flags
from kcproof.model.numbers import rational, shorten

MAX_BYTES = 256 * 2**20
"""The most text that one file may hold, after decompression."""

MAX_EXPANSION = 10**8
"""The most bits that the exponents in one file, as in 1e9999, may add to its numbers."""

_COMPRESSED = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh[1-9]1AY&SY", "lzma": rb"\xfd7zXZ\x00"}
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive or a workbook; unpack it, or save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel or Word document; save it as .xlsx, CSV or plain text",
    b"%PDF-": "a PDF document, not plain text",
    b"{\\rtf": "a rich text document; save it as plain text",
    b"version https://git-lfs": "a Git LFS pointer; run `git lfs pull` to get the file itself",
}
_MARKS = (  # UTF-32 first: its little-endian mark starts with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Windows-1252 with its five gaps filled, so that names which differ in the file stay different.
_WESTERN = {byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(0x80, 0x100)}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060]")


@dataclass(frozen=True)
class Text:
    """A decoded file whose lines end in LF. `notes` tell the user of anything that had to be assumed."""

    name: str
    content: str
    notes: tuple[str, ...] = ()

    @cached_property
    def lines(self) -> list[str]:
        """The lines, without their ends. Line k of a message is `lines[k - 1]`."""
        return self.content.removesuffix("\n").split("\n")

    @property
    def extension(self) -> str:
        """See `extension`."""
        return extension(self.name)

    def error(self, cause: object, line: int | None = None) -> InputError:
        """The error to raise for this file, or for one of its lines."""
        return InputError(
            (f"{self.name}: " if line is None else f"{self.name}, line {line}: ") + with_flags(cause)
        )


class Numbers(dict[str, fmpq]):
    """A cache of parsed numbers: `numbers[word]` is the exact value of a word.

    >>> Numbers()["−2.5"]
    -5/2
    """

    expansion = 0

    def __missing__(self, word: str) -> fmpq:
        value = self[word] = self.parse(word)
        self.expansion += max(0, value.height_bits() - 4 * len(word) - 1100)  # any double is free
        if self.expansion > MAX_EXPANSION:
            raise InputError(
                f"numbers such as {quote(word)} expand to more than {MAX_EXPANSION:,} bits in all"
            )
        return value

    def parse(self, word: str) -> fmpq:
        """The value of a word that is met for the first time."""
        return rational(word.replace("−", "-"))


def quote(words: str) -> str:
    """A piece of a file as a message shows it: short, in quotes, with control characters spelled out."""
    return repr(shorten(words))


def choice(flag: str, value: str | None, allowed: Sequence[str]) -> str | None:
    """An option's value in lower case, which must be `None` or one of `allowed`."""
    if value is None:
        return None
    if not isinstance(value, str) or value.lower() not in allowed:
        raise InputError(mention(flag) + f" is {quote(str(value))}; choose from {', '.join(allowed)}")
    return value.lower()


def extension(path: PathLike) -> str:
    """The extension in lower case, without its dot, looking past that of a compressed file.

    >>> extension("models/Afiro.MPS.gz")
    'mps'
    """
    return Path(re.sub(r"\.(gz|bz2|xz)$", "", os.fspath(path).lower())).suffix[1:]


def read_text(path: PathLike) -> Text:
    """The text of a file, however it is compressed or encoded. A blank file is an error."""
    return decode(read_bytes(path), os.fspath(path))


def read_bytes(path: PathLike) -> bytes:
    """The bytes of a file, as they are."""
    name = os.fspath(path)
    try:
        with Path(path).open("rb") as stream:
            return _capped(stream, name)
    except FileNotFoundError:
        raise InputError(f"{name}: no such file") from None
    except (OSError, ValueError) as error:
        cause = "is a folder; name a file in it" if Path(path).is_dir() else getattr(error, "strerror", error)
        raise InputError(f"{name}: {cause}") from None


def decode(data: bytes, name: str) -> Text:
    """The text in the bytes of a file called `name`."""
    data = _decompress(data, name)
    for start, what in _NOT_TEXT.items():
        if data.startswith(start):
            raise InputError(f"{name}: is {what}")
    notes: tuple[str, ...] = ()
    marked = _marked_encoding(data)
    try:
        content = data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked not in (None, "utf-8"):
            raise InputError(f"{name}: is binary, or {marked} text damaged at byte {error.start}") from None
        content = _western(data.removeprefix(codecs.BOM_UTF8))
        notes = (
            "Bytes that are not UTF-8 are read as Windows-1252; if names look wrong, save the file as UTF-8.",
        )
    if not content.isascii():
        content = _INVISIBLE.sub("", content)
    if "\r" in content:  # CR CR LF is what a CRLF file becomes when it is converted a second time
        content = content.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = Text(name, _unfenced(content.rstrip("\x1a")), notes)  # DOS ends a file with Ctrl-Z
    if found := _CONTROL.search(text.content):
        line = text.content.count("\n", 0, found.start()) + 1
        raise text.error(f"holds the control character {found[0]!r}, so the file is binary or damaged", line)
    if not text.content or text.content.isspace():
        raise text.error("the file is empty")
    return text


def _western(data: bytes) -> str:
    """Windows-1252, or UTF-8 with a few bytes of it if most letters beyond ASCII are sound."""
    sound = data.decode("utf-8", "ignore")
    stray = len(data) - len(sound.encode())
    if len(sound) - len(sound.encode("ascii", "ignore")) > stray:
        escapes = {0xDC00 + byte: letter for byte, letter in _WESTERN.items()}
        return data.decode("utf-8", "surrogateescape").translate(escapes)
    return data.decode("latin-1").translate(_WESTERN)


def _unfenced(content: str) -> str:
    """Text pasted from Markdown, without the fence around it. Line numbers stay."""
    if (fence := re.match(r"```\w*(?=\n)", content)) and content.rstrip().endswith("\n```"):
        return content.rstrip()[fence.end() : -3]
    return content


def _capped(stream: BinaryIO, name: str) -> bytes:
    pieces, size = [], 0
    while piece := stream.read(2**20):
        pieces.append(piece)
        if (size := size + len(piece)) > MAX_BYTES:
            raise LimitError(
                f"{name}: holds more than {MAX_BYTES >> 20} MiB, the most that is read; reduce it"
            )
    return b"".join(pieces)


def _decompress(data: bytes, name: str) -> bytes:
    for module, start in _COMPRESSED.items():
        if re.match(start, data):
            library = importlib.import_module(module)
            try:
                with library.open(io.BytesIO(data)) as stream:
                    return _capped(stream, name)
            except (OSError, EOFError, zlib.error, getattr(library, "LZMAError", OSError)):
                raise InputError(f"{name}: the compressed file is cut short or damaged") from None
    return data


def _marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark names, or that the zero bytes in mostly Latin text betray."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    zeros = tuple(2 * head[k::4].count(0) > len(head[k::4]) for k in range(4))
    return {
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
    }.get((zeros[0], zeros[1], zeros[2], zeros[3]))
