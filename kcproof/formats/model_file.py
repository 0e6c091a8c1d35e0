"""`ModelFile`, the result of reading a linear program or a polyhedron; and what the readers share."""

from dataclasses import dataclass

from flint import fmpq

from kcproof.formats.text import Numbers, Text, quote
from kcproof.model.brief import brief_repr
from kcproof.model.errors import InputError, LimitError
from kcproof.model.linear import Generators, LinearProgram, Variable

MAX_DIMENSION = 1_000_000
"""The most coordinates that a cdd, lrs or PORTA file may declare."""

_INFINITE = fmpq(10**20)


@dataclass(frozen=True)
class ModelFile:
    """A linear program, or a polyhedron by its generators, as a file gives it.

    Attributes
    ----------
    content, path, notes
        What the file holds, its name, and which reading was taken where it has more than one.
    kept
        The positions, from 0, of the variables onto which the file itself asks to project.
    named
        False where the format has no names, so that x1, x2, … are made up.
    """

    content: LinearProgram | Generators
    notes: tuple[str, ...] = ()
    kept: tuple[int, ...] | None = None
    path: str = "the file"
    named: bool = True

    __repr__ = brief_repr

    @property
    def program(self) -> LinearProgram:
        """The content, which must be a system of inequalities."""
        if isinstance(self.content, Generators):
            raise InputError(
                f"{self.path}: lists points and rays, but inequalities are needed here; "
                "give an .lp, .mps, .ine or .ieq file (lrs converts .ext to .ine)"
            )
        return self.content


class Remarks:
    """Collects a reader's notes: one for each kind of doubt, with its first place and a count of others."""

    def __init__(self, text: Text) -> None:
        self._text = text
        self._first: dict[str, tuple[int | None, tuple[str, ...]]] = {}
        self._more: dict[str, int] = {}

    def add(self, template: str, line: int | None, *words: str) -> None:
        """Remark on a line; each `{}` of the template takes one of the file's own words."""
        self._first.setdefault(template, (line, words))
        self._more[template] = self._more.get(template, -1) + 1

    def result(
        self, content: LinearProgram | Generators, kept: tuple[int, ...] | None = None, *, named: bool = True
    ) -> ModelFile:
        """The file's content, with these notes."""
        notes = list(self._text.notes)
        for template, (line, words) in self._first.items():
            more = f" (and {self._more[template]:,} more)" if self._more[template] else ""
            remark = template.format(*map(quote, words)) if words else template
            notes.append((f"Line {line}{more}: " if line else "") + remark)
        return ModelFile(content, tuple(notes), kept, self._text.name, named)


def is_infinity(word: str) -> bool:
    """Whether a word spells infinity, with or without a sign."""
    return word.lower().lstrip("+-") in ("inf", "infinity")


def read_limit(word: str, side: int, numbers: Numbers, remarks: Remarks, line: int) -> fmpq | None:
    """A lower limit (`side` −1), an upper limit (+1) or a fixed value (0); `None` if infinite.

    Solvers write infinity as 1e20 or more. A number in full digits is finite at any length.
    """
    if is_infinity(word):
        if side != (-1 if word[0] == "-" else 1):
            raise InputError(
                f"{quote(word)} cannot be {('a fixed value', 'an upper limit', 'a lower limit')[side]}"
            )
        return None
    value = numbers[word]
    if value.height_bits() > 66 and side * value >= _INFINITE and not set(word).isdisjoint("eEdD"):
        remarks.add(
            "the limit {} is read as infinite, as solvers do; write it in full digits to keep it.", line, word
        )
        return None
    return value


def check_dimension(text: Text, dimension: int, line: int) -> None:
    """Refuse a declared number of coordinates that is absurd."""
    if dimension > MAX_DIMENSION:
        raise LimitError(
            f"{text.name}, line {line}: declares {dimension:,} variables, and the limit in this format is "
            f"{MAX_DIMENSION:,}; use an .lp or .mps file"
        )


def coordinates(dimension: int) -> tuple[Variable, ...]:
    """The free variables x1 … xd of a polyhedron."""
    return tuple(Variable(f"x{j}", None) for j in range(1, dimension + 1))
