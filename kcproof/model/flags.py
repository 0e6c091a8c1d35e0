"""Messages that mention options. The command line shows flags in them, and a Python caller reads keywords."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from string import Formatter
from typing import LiteralString

from kcproof.model.options import OPTIONS

_KEYWORDS = {"factorization": "factor", "knapsack": "instance", "minimize": "costs", "column": "columns"}
"""The flags whose keyword has another name."""

_SWITCHES = {"factorization", "facility", "whole", "complete", "full"} | {
    name for name, option in OPTIONS.items() if not (option.metavar or option.choices)
}


@dataclass(frozen=True)
class Mention:
    """An option in a message: its `flag` without the dashes, and the `value` that goes with it, if any."""

    flag: str
    value: str | bool | None = None

    @property
    def keyword(self) -> str:
        return _KEYWORDS.get(self.flag, self.flag.replace("-", "_"))

    def __str__(self) -> str:
        return f"--{self.flag} {self.value}" if isinstance(self.value, str) else f"--{self.flag}"

    def in_python(self) -> str:
        if self.value is None:
            return f"`{self.keyword}`"
        value = str(self.value)
        literal = self.value is True or value[0] in "'\"" or (value.isdecimal() and self.flag != "keep")
        placeholder = value.isupper() and value.isalpha()
        return f"{self.keyword}={value}" if literal or placeholder else f'{self.keyword}="{value}"'


class Phrase(str):
    """A text whose `parts` are plain words and options. It shows flags, unless `for_caller` made it.

    Write each option in braces, and join other text to the phrase with `+` or `Phrase.join`. An f-string
    would make a plain string of it, which a Python caller would then read with flags.

    >>> phrase = mention("--jobs") + " is --0; " + Phrase("use {--level schema} or {--rationalize}")
    >>> print(phrase)
    --jobs is --0; use --level schema or --rationalize
    >>> print(for_caller(phrase))
    `jobs` is --0; use level="schema" or rationalize=True
    """

    parts: tuple[str | Mention, ...]

    def __new__(cls, template: LiteralString) -> "Phrase":
        parts: list[str | Mention] = []
        for words, field, _, _ in Formatter().parse(template):
            parts += [words, *mention(*field.split(" ", 1)).parts] if field else [words]
        return _phrase(parts)

    def __reduce__(self) -> tuple[object, ...]:
        return _phrase, (self.parts, super().__str__())

    def __str__(self) -> str:
        return self

    def __add__(self, other: str) -> "Phrase":
        return _phrase(self.parts + _parts(other), str.__add__(self, other))

    def __radd__(self, other: str) -> "Phrase":
        return _phrase(_parts(other) + self.parts, str.__add__(other, self))

    def join(self, texts: Iterable[str]) -> "Phrase":
        listed = list(texts)
        parts = [part for text in listed for part in (*self.parts, *_parts(text))]
        return _phrase(parts[len(self.parts) :], super().join(listed))


def mention(flag: str, value: str | None = None) -> Phrase:
    """The phrase that is one option, such as `--keep`, perhaps with a value."""
    name = flag.removeprefix("--")
    return _phrase([Mention(name, True if name in _SWITCHES else value or None)])


def for_caller(text: str) -> Phrase:
    """A message as a Python caller reads it."""
    parts = _parts(text)
    return _phrase(parts, "".join(part if isinstance(part, str) else part.in_python() for part in parts))


def with_flags(message: object) -> Phrase:
    """A text, or the message of an error, as the command line shows it."""
    return _phrase(_parts(str(message)))


def _phrase(parts: Sequence[str | Mention], spelled: str | None = None) -> Phrase:
    phrase = str.__new__(Phrase, "".join(map(str, parts)) if spelled is None else spelled)
    phrase.parts = tuple(parts)
    return phrase


def _parts(text: str) -> tuple[str | Mention, ...]:
    return text.parts if isinstance(text, Phrase) else (text,)
