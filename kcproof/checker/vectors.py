"""Sparse vectors of exact numbers, and sums of their multiples."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from typing import Any, NoReturn

from .budget import length, spend
from .reading import Node, short_number, show

Vector = dict[int, Fraction]  # the nonzeros, by position from 0
ZERO, ONE = Fraction(0), Fraction(1)


def read_vector(node: Node, size: int) -> Vector:
    """[position, number, position, number, …]: positions rising from 0 and below `size`, and no zero."""
    flat = node.typed(list, "a list")
    node.require(len(flat) % 2 == 0, "expected positions and numbers in turn, found an odd count")
    vector: Vector = {}
    last = -1
    for j, token in zip(flat[::2], flat[1::2]):
        if type(j) is not int or not last < j < size or type(token) is not str:
            _reject_entry(node, len(vector), last, size)
        value = short_number(token)
        if value is None:
            value = Node(token, node, 2 * len(vector) + 1).number()
        if not value:
            _reject_entry(node, len(vector), last, size)
        vector[j] = value
        last = j
    return vector


def _reject_entry(node: Node, k: int, last: int, size: int) -> NoReturn:
    """Read the k-th pair again, strictly, to name its fault."""
    position, entry = (Node(node.value[at], node, at) for at in (2 * k, 2 * k + 1))
    position.index(size, last + 1)
    entry.reject(f"{show(entry.number())} must be left out")


def dense(vector: Vector, size: int) -> list[Fraction]:
    spend(size // 4)
    return [vector.get(j, ZERO) for j in range(size)]


def nonzeros(values: Iterable[Fraction]) -> Vector:
    return {j: value for j, value in enumerate(values) if value}


@dataclass(slots=True)
class Cleared:
    """A vector with its denominators cleared: `entries` over one `denominator` > 0. This is only for speed.

    If `whole`, the entries are integers; they stay fractions if the common denominator would be too long. No
    entry is longer than `length`.
    """

    entries: dict[int, Any]
    denominator: int
    whole: bool
    length: int


def with_length(entries: dict[int, Any]) -> Cleared:
    """The integers or fractions as a `Cleared` with the denominator 1."""
    if set(map(type, entries.values())) <= {int}:
        return Cleared(entries, 1, True, 1 + max(map(int.bit_length, entries.values()), default=0) // 512)
    return Cleared(entries, 1, False, max(map(length, entries.values())))


def cleared(vector: Mapping[int, Fraction]) -> Cleared:
    ratios = [value.as_integer_ratio() for value in vector.values()]
    common = common_denominator({bottom for _, bottom in ratios}, len(ratios))
    if common is None:
        return with_length(dict(vector))
    whole = [top * (common // bottom) for top, bottom in ratios]
    longest_length = 1 + max(map(int.bit_length, whole), default=0) // 512
    return Cleared(dict(zip(vector, whole)), common, True, longest_length)


def common_denominator(denominators: set[int], entries: int) -> int | None:
    """The least common multiple of the denominators; None if it is far longer than any of them."""
    if denominators <= {1}:
        return 1
    most_length = 4 * max(denominators).bit_length() + 256
    if most_length > 2048:
        spend(entries * (most_length // 2048) ** 2)
    common = 1
    for denominator in denominators:
        common = lcm(common, denominator)
        if common.bit_length() > most_length:
            return None
    return common


Lines = Sequence[Cleared] | Mapping[int, Cleared]


def add_combination(totals: Any, weights: Cleared, lines: Lines) -> None:
    """Add Σ_j (entry j of `weights`)·(the entries of line j) to `totals`. Denominators are ignored."""
    used = [lines[j] for j in weights.entries]
    spend(weights.length * sum([len(line.entries) * line.length for line in used]) // 4)
    longest_length = max([line.length for line in used], default=1)
    if longest_length > 8:  # one long line makes every later sum long
        spend(longest_length * sum([len(line.entries) for line in used]) // 16)
    whole = weights.whole
    for weight, line in zip(weights.entries.values(), used):
        whole &= line.whole
        if not whole:  # sums of fractions grow, and are slow
            spend((weights.length + line.length) * sum(1 + length(totals[k]) for k in line.entries))
        for k, entry in line.entries.items():
            totals[k] += entry * weight


def combination(weights: Cleared, lines: Lines) -> dict[int, Any]:
    """The sum that `add_combination` adds, as a new sparse vector."""
    totals: dict[int, Any] = defaultdict(int)
    add_combination(totals, weights, lines)
    return totals


def total(terms: Iterable[Fraction | int]) -> Fraction:
    """The sum of the terms."""
    whole, rest = 0, ZERO
    for term in terms:
        if term.denominator == 1:
            whole += term.numerator
            if whole.bit_length() > 4096:
                spend(length(whole) // 8)
        else:
            spend(2 * length(rest) * length(term))
            rest += term
    spend(length(rest) * length(whole))
    return rest + whole


def dot(a: Vector, b: Vector) -> Fraction:
    shared = a.keys() & b.keys()
    spend(sum(2 * length(a[j]) * length(b[j]) for j in shared) + min(len(a), len(b)) // 8)
    return total(a[j] * b[j] for j in shared)
