"""Strict reading of a certificate: every value is typed, placed, and read exactly."""

import gzip
import io
import json
import re
import zlib
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import Any, NoReturn

MAX_BYTES = 1 << 30  # of JSON, unpacked
MAX_PACKING = 200  # unpacked bytes for each gzipped one, beyond the first 16 MiB
MAX_STEPS = 20_000_000  # in one certificate, of the work that can far outgrow its length
INTEGER = re.compile(r"0|-?[1-9][0-9]*")
NUMBER = re.compile(r"(0|-?[1-9][0-9]*)(/[1-9][0-9]*)?")


class Rejected(Exception):
    """The certificate does not establish what it claims. The message gives the place and the cause."""


@dataclass(frozen=True)
class Finding:
    """One checked claim: what was established, and what that rests on."""

    statement: str
    rests_on: tuple[str, ...] = ()
    verdict: str = "proved"  # or "refuted", when the claim is a checked counterexample


def spend(established: dict[str, Any], steps: int) -> None:
    """Count work against the one budget that all claims of a certificate share."""
    established["steps"] = established.get("steps", 0) + steps
    if established["steps"] > MAX_STEPS:
        raise Rejected(f"the certificate takes more than {MAX_STEPS:,} steps to check")


def parse(data: bytes) -> "Node":
    """The JSON document in `data`, gzipped or not, without floats or duplicate keys."""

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

    try:
        most = min(MAX_BYTES, (1 << 24) + MAX_PACKING * len(data))
        if data.startswith(b"\x1f\x8b"):
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(most + 1)
        if len(data) > most:
            raise Rejected(f"more than {most:,} bytes of JSON; if it is gzipped and genuine, unpack it first")
        hooks: Any = {"parse_int": small, "parse_float": no_float, "parse_constant": no_float}
        return Node(json.loads(data, object_pairs_hook=unique, **hooks))
    except (ValueError, RecursionError, OSError, EOFError, zlib.error) as error:
        raise Rejected(f"not whole, well-formed JSON: {error}") from None


@dataclass(slots=True)
class Node:
    """A JSON value and its place in the certificate."""

    value: Any
    place: str = ""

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
        if name not in self:
            self.reject(f"the field {name!r} is missing")
        return Node(self.value[name], f"{self.place}.{name}".lstrip("."))

    def __contains__(self, name: str) -> bool:
        return name in self.typed(dict, "an object")

    def only(self, *names: str) -> "Node":
        """This object, which may have no field but `names`."""
        for name in self.typed(dict, "an object"):
            if name not in names:
                self.reject(f"unknown field {quote(name)}")
        return self

    def items(self, length: int | None = None) -> list["Node"]:
        values = self.typed(list, "a list")
        self.require(length in (None, len(values)), f"expected {length} entries, found {len(values)}")
        return [Node(value, f"{self.place}[{k}]") for k, value in enumerate(values)]

    def text(self) -> str:
        return str(self.typed(str, "a string"))

    def flag(self) -> bool:
        return bool(self.typed(bool, "true or false"))

    def choice(self, *options: str) -> str:
        self.require(self.text() in options, f"expected one of {options}, found {quote(self.value)}")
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
        return digits(self.spelling(INTEGER, 'an integer as a string, such as "7"'))

    def number(self) -> Fraction:
        """An exact number, written as a string "p" or "p/q"."""
        top, _, bottom = self.spelling(NUMBER, 'an exact number as a string, such as "-3/4"').partition("/")
        return Fraction(digits(top), digits(bottom)) if bottom else Fraction(digits(top))

    def nonnegative(self) -> Fraction:
        value = self.number()
        if value.numerator < 0:
            self.reject(f"{show(value)} is negative; it must be at least 0")
        return value

    def equals(self, derived: Fraction | int) -> None:
        """The number here is the one that the checker derived."""
        if self.number() != derived:
            self.reject(f"claimed {show(self.number())}, derived {show(derived)}")


def digits(token: str) -> int:
    """int(token) at any length; Python's own stops at 4,300 digits."""
    if len(token) <= 600:
        return int(token)
    if token[0] == "-":
        return -digits(token[1:])
    half = len(token) // 2
    return digits(token[:-half]) * int(10**half) + digits(token[-half:])


def show(value: Fraction | int) -> str:
    """An exact number for a statement or a message; a very long one by its two ends."""
    if value.denominator > 1:
        return f"{show(value.numerator)}/{show(value.denominator)}"
    sign, size = "-" * (value < 0), abs(value.numerator)
    if size.bit_length() > 100_000:
        return f"{sign}({size.bit_length()} bits)"
    text = sign + str(Decimal(size))
    return text if len(text) <= 60 else f"{text[:12]}…{text[-12:]} ({len(text) - len(sign)} digits)"


def quote(value: object) -> str:
    """Text from the file, made short and inert, so that it cannot pass for the checker's own words."""
    words = "a list" if isinstance(value, list) else "an object" if isinstance(value, dict) else ascii(value)
    return words if len(words) <= 60 else f"{words[:56]}…{words[-1]}"
