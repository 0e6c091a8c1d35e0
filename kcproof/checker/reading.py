"""Reading a certificate strictly: every value is type-checked and exact, and an error names its place."""

import gzip
import io
import json
import re
import zlib
from contextvars import ContextVar
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cache, lru_cache
from math import isqrt
from typing import Any, NoReturn

from .budget import PastLimit, foresee, length, spend

MAX_BYTES = 1 << 30  # of JSON, unpacked
MAX_PACKING = 200  # unpacked bytes for each gzipped one, beyond the first 16 MiB
VERY_LONG = 10_000  # digits
ZERO_FOR_A_DIGIT = bytes(ord("0" if byte in b"0123456789" else " ") for byte in range(256))
INTEGER = re.compile(r"0|-?[1-9][0-9]*")
NUMBER = re.compile(r"(0|-?[1-9][0-9]*)(/[1-9][0-9]*)?")

# Whether statements are worded in full. Otherwise a long list, name or number is given by its ends.
IN_FULL: ContextVar[bool] = ContextVar("in full", default=False)


class Rejected(Exception):
    """The certificate does not establish what it claims. The message gives the place and the cause."""


def unpack(data: bytes, max_steps: int | None = None) -> bytes:
    """The text in `data`, gzipped or not. If `max_steps` is given, at least that many bytes are allowed."""
    most = min(MAX_BYTES, (1 << 24) + MAX_PACKING * len(data))
    if max_steps is not None:
        most = max(most, max_steps)
    if data.startswith(b"\x1f\x8b"):
        pieces, size = [], 0
        try:
            stream = gzip.GzipFile(fileobj=io.BytesIO(data))
            while size <= most and (piece := stream.read(io.DEFAULT_BUFFER_SIZE)):
                pieces.append(piece)
                size += len(piece)
        except (OSError, EOFError, zlib.error) as error:
            raise Rejected(f"not whole, well-formed gzip: {error}") from None
        data = b"".join(pieces)
    if len(data) > most:
        raise PastLimit(f"it holds more than {most:,} bytes of JSON; raise that with --max-steps")
    return data


def parse(text: bytes) -> "Node":
    """The JSON document in `text`, without floats or duplicate keys."""

    def no_float(token: str) -> NoReturn:
        raise Rejected(f'{quote(token)} is a float; exact numbers are strings such as "3/4"')

    @cache  # positions repeat, so they share their memory
    def small(token: str) -> int:
        if len(token) > 20:
            raise Rejected(f"{quote(token)} is too long for a JSON integer; exact numbers are strings")
        return int(token)

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        for key, value in pairs:
            if key in fields:
                raise Rejected(f"duplicate key {quote(key)}: {quote(fields[key])} and {quote(value)}")
            fields[key] = value
        return fields

    hooks: Any = {"parse_int": small, "parse_float": no_float, "parse_constant": no_float}
    try:
        return Node(json.loads(text, object_pairs_hook=unique, **hooks))
    except (ValueError, RecursionError) as error:
        raise Rejected(f"not whole, well-formed JSON: {error}") from None


@dataclass(slots=True)
class Node:
    """A JSON value that knows its place in the file: its `parent` holds it under `key`."""

    value: Any
    parent: "Node | None" = None
    key: str | int | None = None

    @property
    def place(self) -> str:
        """The path to this value, such as claims[0].rank."""
        start = "" if self.parent is None else self.parent.place
        if self.key is None:
            return start
        if isinstance(self.key, int):
            return f"{start}[{self.key}]"
        return f"{start}.{self.key}".lstrip(".")

    def reject(self, cause: str) -> NoReturn:
        raise Rejected(f"{self.place or 'top level'}: {cause}")

    def require(self, condition: bool, cause: str) -> None:
        if not condition:
            self.reject(cause)

    def typed(self, kind: type, what: str) -> Any:
        if type(self.value) is not kind:
            self.reject(f"expected {what}, found {quote(self.value)}")
        return self.value

    def __getitem__(self, name: str) -> "Node":
        if name not in self.typed(dict, "an object"):
            self.reject(f"the field {name!r} is missing")
        return Node(self.value[name], self, name)

    def __contains__(self, name: str) -> bool:
        return name in self.typed(dict, "an object")

    def only(self, *names: str) -> "Node":
        """Reject if this object has a field that is not in `names`. Returns the object."""
        for name in self.typed(dict, "an object"):
            if name not in names:
                self.reject(f"unknown field {quote(name)}")
        return self

    def items(self, count: int | None = None) -> list["Node"]:
        """The entries of a list, of which there must be `count` if that is given."""
        values = self.typed(list, "a list")
        if count is not None and count != len(values):
            self.reject(f"expected {count} entries, found {len(values)}")
        spend(8 * len(values))
        return [Node(value, self, k) for k, value in enumerate(values)]

    def text(self) -> str:
        return str(self.typed(str, "a string"))

    def flag(self) -> bool:
        return bool(self.typed(bool, "true or false"))

    def choice(self, *options: str) -> str:
        if self.text() not in options:
            self.reject(f"expected one of {options}, found {quote(self.value)}")
        return self.text()

    def index(self, stop: int, start: int = 0) -> int:
        """A JSON integer in range(start, stop)."""
        value: int = self.typed(int, "a JSON integer")
        if not start <= value < stop:
            self.reject(f"expected an integer from {start} to {stop - 1}, found {quote(value)}")
        return value

    def spelling(self, pattern: re.Pattern[str], what: str) -> str:
        if type(self.value) is not str or not pattern.fullmatch(self.value):
            self.reject(f"expected {what}, found {quote(self.value)}")
        return self.value

    def integer(self) -> int:
        """An integer of any length, written as a string."""
        return read_digits(self.spelling(INTEGER, 'an integer as a string, such as "7"'))

    def number(self) -> Fraction:
        """An exact number, written as a string "p" or "p/q"."""
        short = short_number(self.value) if type(self.value) is str else None
        if short is not None:
            return short
        token = self.spelling(NUMBER, 'an exact number as a string, such as "-3/4"')
        top, _, bottom = token.partition("/")
        if not bottom:
            return Fraction(read_digits(top))
        numerator, denominator = read_digits(top), read_digits(bottom)
        spend(length(numerator) * length(denominator))
        return Fraction(numerator, denominator)

    def nonnegative(self) -> Fraction:
        value = self.number()
        if value.numerator < 0:
            self.reject(f"{show(value)} is negative; it must be at least 0")
        return value

    def equals(self, derived: Fraction | int) -> None:
        """Reject unless the number here equals the one that the checker `derived`."""
        if self.number() != derived:
            self.reject(f"claimed {show(self.number())}, derived {show(derived)}")


@lru_cache(maxsize=1 << 12)
def short_number(token: str) -> Fraction | None:
    """The number that a short token spells, if it spells one. This is for speed: such tokens repeat."""
    if len(token) > 100 or not NUMBER.fullmatch(token):
        return None
    top, _, bottom = token.partition("/")
    return Fraction(int(top), int(bottom)) if bottom else Fraction(int(top))


def read_digits(token: str) -> int:
    """int(token) at any length; Python's own stops at 4,300 digits."""
    if len(token) <= 600:
        return int(token)
    if token[0] == "-":
        return -read_digits(token[1:])
    half = len(token) // 2
    spend(half * isqrt(half) // 1024)
    return (read_digits(token[:-half]) * power_of_five(half) << half) + read_digits(token[-half:])


@lru_cache(maxsize=64)
def power_of_five(exponent: int) -> int:
    return int(5**exponent)


def foresee_long_numbers(text: bytes) -> None:
    """Stop now unless the budget covers (d/310)² for each very long number, of d digits."""
    digits = text.translate(ZERO_FOR_A_DIGIT) + b" "
    steps, start = 0, digits.find(b"0" * VERY_LONG)
    while start >= 0:
        end = digits.find(b" ", start)
        steps += (end - start) ** 2 // 310**2
        start = digits.find(b"0" * VERY_LONG, end)
    foresee(steps)


def show(value: Fraction | int) -> str:
    """An exact number for a statement or a message; a very long one by its two ends."""
    if value.denominator > 1:
        return f"{show(value.numerator)}/{show(value.denominator)}"
    sign = "-" if value < 0 else ""
    size = abs(value.numerator)
    if size.bit_length() > 100_000 and not IN_FULL.get():
        return f"{sign}({size.bit_length()} bits)"
    spend(length(size) ** 2 - 1)
    text = sign + str(Decimal(size))
    if IN_FULL.get():
        spend(len(text) // 8)
    if len(text) <= 60 or IN_FULL.get():
        return text
    return f"{text[:12]}…{text[-12:]} ({len(text) - len(sign)} digits)"


def quote(value: object) -> str:
    """Text from the file, made short and harmless, so that it cannot pass for the checker's own words."""
    if isinstance(value, list):
        return "a list"
    if isinstance(value, dict):
        return "an object"
    spend(len(str(value)) // (8 if IN_FULL.get() else 64))
    words = ascii(value)
    return words if len(words) <= 60 or IN_FULL.get() else f"{words[:56]}…{words[-1]}"
