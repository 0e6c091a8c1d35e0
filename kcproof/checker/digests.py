"""Digests: SHA-256 of the mathematical content of each thing that a statement speaks of.

A thing is a multiset of lines of text, so its digest can be computed from a stream of rows, in any order.
Variables go by their names, and a row is divided by the coefficient of its first name.
`docs/format/digests.md` has the lines.
"""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from json.encoder import encode_basestring_ascii
from math import gcd
from typing import Any, Protocol

from .budget import length, spend
from .subjects.generators import Generators
from .subjects.knapsack import Knapsack
from .subjects.program import Disjunction, Program, Row
from .vectors import ONE, Vector


@dataclass(frozen=True)
class Digest:
    """The SHA-256 of an object in a statement, with the `role` that names it there, such as `model`."""

    role: str
    sha256: str


class Thing(Protocol):
    def lines(self) -> Iterator[str]: ...


def digest_of(lines: Iterable[str]) -> str:
    """The SHA-256 of the sorted SHA-256 hashes of the lines, so that their order does not matter."""
    buckets: dict[int, bytearray] = defaultdict(bytearray)  # by the first byte; a hash takes only its 32
    for line in lines:
        hashed = hashlib.sha256(line.encode()).digest()
        buckets[hashed[0]] += hashed
    whole = hashlib.sha256()
    for first in sorted(buckets):
        bucket = bytes(buckets.pop(first))
        hashes = [bucket[start : start + 32] for start in range(0, len(bucket), 32)]
        whole.update(b"".join(sorted(hashes)))
    return whole.hexdigest()


def token(name: str) -> str:
    """A variable's name as a line spells it: a JSON string in ASCII; if it is long, its hash."""
    spelled = encode_basestring_ascii(name)
    if len(spelled) <= 64:
        return spelled
    spend(len(spelled) // 32)
    return "#" + hashlib.sha256(spelled.encode()).hexdigest()


def ratio(top: Any, bottom: Any = 1) -> str:
    """top/bottom in lowest terms, in hexadecimal."""
    p = top.numerator * bottom.denominator
    q = top.denominator * bottom.numerator
    if q == 1:
        return f"{p:x}/1"
    common = gcd(p, q) if q > 0 else -gcd(p, q)
    return f"{p // common:x}/{q // common:x}"


def terms(vector: Vector, tokens: Sequence[str]) -> str:
    spend(2 * len(vector))
    spelled = [f"{tokens[j]}*{value.numerator:x}/{value.denominator:x}" for j, value in vector.items()]
    return " ".join(sorted(spelled))


def side_lines(coefficients: dict[int, Any], lower: Any, upper: Any, tokens: Sequence[str]) -> list[str]:
    """A line for each finite side of a row, whose coefficients are nonzero integers or fractions."""
    if not coefficients:
        never = (lower is not None and lower > 0) or (upper is not None and upper < 0)
        return ["false"] if never else []
    if len(coefficients) == 1:  # every bound is such a row, so this is worth its lines
        ((j, lead),) = coefficients.items()
        left = f"{tokens[j]}*1/1"
    else:
        order = sorted(coefficients, key=tokens.__getitem__)
        lead = coefficients[order[0]]
        left = " ".join([f"{tokens[j]}*{ratio(coefficients[j], lead)}" for j in order])
    if lead < 0:
        lower, upper = upper, lower
    lines = []
    if lower is not None:
        lines.append(f"{left} >= {ratio(lower, lead)}")
    if upper is not None:
        lines.append(f"{left} <= {ratio(upper, lead)}")
    return lines


def lead_length(row: Row, tokens: Sequence[str]) -> int:
    """The length of the coefficient that a row is divided by."""
    if not row.coefficients:
        return 1
    return length(row.scaled.entries[min(row.coefficients, key=tokens.__getitem__)])


def row_lines(row: Row, tokens: Sequence[str]) -> list[str]:
    if row.scaled.length > 1:
        spend((len(row.coefficients) + 2) * row.scaled.length * lead_length(row, tokens))
    return side_lines(row.scaled.entries, row.low, row.high, tokens)


def disjunction_line(disjunction: Disjunction, tokens: Sequence[str]) -> str:
    """One line, with a digest for each alternative. Order and repeats play no part."""
    hashes = [[digest_of([line]) for line in row_lines(row, tokens)] for row in disjunction.rows]
    alternatives = set()
    for positions in disjunction.alternatives:
        sides = sorted({hashed for i in positions for hashed in hashes[i]})
        alternatives.add(digest_of([" ".join(sides)]))
    return " ".join(["either", *sorted(alternatives)])


def objective_lines(
    objective: Vector, constant: Fraction, maximize: bool, tokens: Sequence[str]
) -> list[str]:
    """The line of the objective. An objective of 0 has no line, because its sense means nothing."""
    if not objective and not constant:
        return []
    return [f"{'max' if maximize else 'min'} {terms(objective, tokens)} + {ratio(constant)}"]


def variable_line(name: str, integer: bool) -> str:
    return f"{'integer' if integer else 'real'} {name}"


@dataclass(frozen=True)
class Model:
    """A whole program: its variables with their marks, its rows, bounds, disjunctions and objective."""

    program: Program

    @cached_property
    def tokens(self) -> list[str]:
        return list(map(token, self.program.names))

    def lines(self) -> Iterator[str]:
        program = self.program
        yield "model"
        yield from objective_lines(program.objective, program.constant, program.maximize, self.tokens)
        for name, variable in zip(self.tokens, program.variables):
            yield variable_line(name, variable.integer)
        for row in program.variables + program.constraints:
            yield from row_lines(row, self.tokens)
        for disjunction in program.disjunctions:
            yield disjunction_line(disjunction, self.tokens)


@dataclass(frozen=True)
class Polyhedron:
    """The real points of a program, whose k-th variable stands for the one called `names[k]`."""

    program: Program
    names: Sequence[str]

    def lines(self) -> Iterator[str]:
        tokens = list(map(token, self.names))
        yield "model"
        for name in tokens:
            yield variable_line(name, False)
        for row in self.program.variables + self.program.constraints:
            yield from row_lines(row, tokens)
        for disjunction in self.program.disjunctions:  # so that a model with any is never taken for its rows
            yield disjunction_line(disjunction, tokens)


@dataclass(frozen=True)
class Rows:
    """Inequalities by themselves, such as cuts. Position j stands for the variable called `names[j]`."""

    rows: Sequence[Row]
    names: Sequence[str]

    def lines(self) -> Iterator[str]:
        spend(len(self.names))
        tokens = list(map(token, self.names))
        yield "rows"
        for row in self.rows:
            yield from row_lines(row, tokens)


@dataclass(frozen=True)
class Points:
    """Points and rays, whose k-th coordinate stands for the variable called `names[k]`."""

    generators: Generators
    names: Sequence[str]

    def lines(self) -> Iterator[str]:
        tokens = list(map(token, self.names))
        yield "generators"
        for name in tokens:
            yield variable_line(name, False)
        for point in self.generators.points:
            yield f"point {terms(point, tokens)}"
        for ray in self.generators.rays:
            first = min(ray, key=tokens.__getitem__, default=0)
            lead = abs(ray.get(first, ONE))
            spend(length(lead) * sum(map(length, ray.values())))
            yield f"ray {terms({j: value / lead for j, value in ray.items()}, tokens)}"


@dataclass(frozen=True)
class Variables:
    """Some variables of a model, in order."""

    names: Sequence[str]

    def lines(self) -> Iterator[str]:
        yield f"variables {' '.join(map(token, self.names))}"


@dataclass(frozen=True)
class Instance:
    """A knapsack or facility location instance, with its items in order."""

    instance: Knapsack

    def lines(self) -> Iterator[str]:
        yield f"{self.instance.KIND} {ratio(self.instance.demand)}"
        yield f"sizes {spelled(self.instance.sizes)}"
        if self.instance.costs is not None:
            yield f"costs {spelled(self.instance.costs)}"


@dataclass(frozen=True)
class Entries:
    """A matrix with `width` columns, by the nonzeros of its rows."""

    rows: Sequence[Vector]
    width: int

    def lines(self) -> Iterator[str]:
        yield f"matrix {len(self.rows)} {self.width}"
        for i, row in enumerate(self.rows):
            yield f"row {i} {' '.join(map(str, row))} = {spelled(row.values())}"


@dataclass(frozen=True)
class Text:
    """A thing whose content is its lines, in this order."""

    content: tuple[str, ...]

    def lines(self) -> Iterator[str]:
        return (f"{k} {line}" for k, line in enumerate(self.content))

    @classmethod
    def of_numbers(cls, *numbers: Fraction) -> "Text":
        return cls(tuple(map(ratio, numbers)))


KEPT_OBJECTIVE = Text(("the objective is one more kept coordinate",))


def sense_text(maximize: bool) -> Text:
    return Text(("max" if maximize else "min",))


def spelled(numbers: Iterable[Fraction]) -> str:
    return " ".join([f"{number.numerator:x}/{number.denominator:x}" for number in numbers])
