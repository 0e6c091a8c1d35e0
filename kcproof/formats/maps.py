"""Substitutions between two models A and B, as lines such as `g_1_2 = f1_1_2 + f2_1_2`."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from flint import fmpq

from kcproof.formats.programs.typed import RELATION, InequalityReader
from kcproof.formats.text import Text, quote, read_text
from kcproof.model.errors import InputError
from kcproof.model.flags import mention
from kcproof.model.linear import Sparse
from kcproof.model.notation import EXACT
from kcproof.model.numbers import ZERO

HEADINGS = ("B from A:", "A from B:")

_HEADING = re.compile(r"(?:(B)\s+from\s+A|A\s+from\s+B)\s*:?", re.IGNORECASE)
_COMMENT = re.compile(r'"[^"]*"|((?:^|(?<=\s))(?:#|\\|//|%).*)')
_ASSIGNMENT = re.compile(r'((?:"[^"]*"|[^"=])*?)\s*(?::=|==|=)(.*)')
_PLAIN_NAME = re.compile(r"[^\W\d][\w.]*(?:\([\w,]*\)\w*|\[[\w,]*\]\w*)*")


@dataclass(frozen=True)
class Image:
    """A variable's image under a map: coefficients·x + constant, in the other model's variables x."""

    coefficients: Sparse
    constant: fmpq = ZERO


@dataclass(frozen=True)
class Substitution:
    """The images of variables of B (`forward`) and of A (`backward`), by position."""

    forward: dict[int, Image] = field(default_factory=dict)
    backward: dict[int, Image] = field(default_factory=dict)
    notes: tuple[str, ...] = ()


def map_text(given: object) -> Text:
    """A map that is given as a file, a text or a dict."""
    if isinstance(given, Mapping):
        return Text(
            "the map", "\n".join(f"{written_name(str(name))} = {image}" for name, image in given.items())
        )
    if not isinstance(given, str | os.PathLike):
        raise InputError(
            mention("--map")
            + f" takes a file, a text or a dict, not an object of type {type(given).__name__}"
        )
    if isinstance(given, str) and "=" in given and not os.path.exists(given):  # noqa: PTH110
        return Text("the map", given)
    return read_text(given)


def parse_map(text: Text, a: Sequence[str], b: Sequence[str]) -> Substitution:
    """A line gives a variable of B from those of A; or, where the names allow only that, the reverse.

    One of the `HEADINGS` fixes the direction of the lines after it.

    >>> parse_map(Text("map", "g = 2 (x + 1) - f"), ["x", "f"], ["x", "g"]).forward
    {1: Image(coefficients={0: 2, 1: -1}, constant=2)}
    """
    in_a, in_b = InequalityReader(a), InequalityReader(b)
    found = Substitution()
    ways = both = [(found.forward, in_b, in_a, ("B", "A")), (found.backward, in_a, in_b, ("A", "B"))]
    for number, line in _statements(text):
        if heading := _HEADING.fullmatch(line):
            ways = both[:1] if heading[1] else both[1:]
            continue
        parts = _ASSIGNMENT.fullmatch(line)
        if (
            not parts
            or not parts[1]
            or parts[1][-1] in "<>!"
            or RELATION.search(re.sub('"[^"]*"', "", parts[2]))
        ):
            raise text.error(f"expected a line such as `g = f1 + 2 f2`, found {quote(line)}", number)
        name = parts[1][1:-1] if re.fullmatch('"[^"]*"', parts[1]) else parts[1]
        causes = []
        for images, left, right, (own, other) in ways:
            try:
                j = left.position(name)
            except InputError as error:
                causes.append((1, str(error).replace("the model", own, 1)))
                continue
            try:
                image = Image(*right.expression(parts[2]))
            except InputError as error:
                causes.append((0, str(error).replace("the model", other, 1)))
                continue
            if images.setdefault(j, image) != image:
                raise text.error(f"{quote(name)} was given another value on an earlier line", number)
            break
        else:
            raise text.error(min(causes, key=lambda cause: cause[0])[1], number)
    if not found.forward and not found.backward:
        raise text.error("has no line such as `g = f1 + 2 f2`")
    respelled = list(dict.fromkeys(in_a.notes + in_b.notes))
    notes = [*text.notes, *respelled[:1]]
    if len(respelled) > 1:
        notes.append(f"{len(respelled) - 1:,} more names are read in the same way.")
    return Substitution(found.forward, found.backward, tuple(f"{text.name}: " + note for note in notes))


def _statements(text: Text) -> Iterator[tuple[int, str]]:
    """Each statement and its first line. A sum goes on in the next line if a sign stands at the break."""
    start, statement = 0, ""
    for number, whole in enumerate(text.lines, 1):
        line = _COMMENT.sub(lambda found: "" if found[1] else found[0], whole).strip()
        if not line:
            continue
        if statement and (statement[-1] in "+-−=" or (line[0] in "+-−" and "=" not in line)):
            statement += f" {line}"
            continue
        yield from _split(start, statement)
        start, statement = number, line
    yield from _split(start, statement)


def _split(number: int, line: str) -> Iterator[tuple[int, str]]:
    for piece in re.findall(r'(?:"[^"]*"|[^;])+', line):
        if statement := piece.strip().removesuffix(","):
            yield number, statement


def written_name(name: str) -> str:
    """A name as a map file holds it: in double quotes, unless it cannot be taken for anything else."""
    return name if _PLAIN_NAME.fullmatch(name) else f'"{name}"'


def spell_image(image: Image, names: Sequence[str]) -> str:
    """The right side of a line, exactly.

    >>> spell_image(Image({0: fmpq(-1), 1: fmpq(1, 2)}, fmpq(3)), ["x", "a-b"])
    '3 - x + 1/2 "a-b"'
    """
    terms = [(value, written_name(names[j])) for j, value in image.coefficients.items()]
    if terms and terms[0][0] < 0 < image.constant:
        terms.insert(0, (image.constant, ""))
    elif image.constant or not terms:
        terms.append((image.constant, ""))
    return EXACT.sum(terms)
