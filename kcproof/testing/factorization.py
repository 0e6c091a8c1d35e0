"""Testing a protocol: its factors must be nonnegative, and multiply to the slack matrix."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from flint import fmpq, fmpq_mat

from kcproof.covers.protocols.factors import Factorization
from kcproof.covers.protocols.steps import Protocol
from kcproof.model.numbers import ZERO, exact_text, short_text, shorten
from kcproof.model.slack import SlackMatrix
from kcproof.testing.failures import Broken, Malformed, describe, exact, shown
from kcproof.testing.steps import STEPS, guarded

SHOWN_TERMS = 6

_NUMBER = re.compile(r"(?<=kw)[01]*|(?<!case)-?[0-9]+")


@dataclass(frozen=True, slots=True)
class _Leaf:
    name: Hashable
    alice: Mapping[int, fmpq]
    bob: Mapping[int, fmpq]


def is_protocol(built: object) -> bool:
    """Whether `built` is a protocol, a first step, or the two functions that give F and V."""
    if isinstance(built, tuple | list):
        return len(built) == 2 and all(map(callable, built))
    return isinstance(built, (Protocol, *STEPS))


def check_factorization(built: Any, matrix: SlackMatrix[Any, Any]) -> set[str]:
    """Compare F·V with every entry of `matrix`; a matrix that comes with `built` is ignored.

    Returns the kinds of leaf that some pair reaches: their names, with `#` for each number.
    """
    rows, columns = list(matrix.rows()), list(matrix.columns())
    slacks = fmpq_mat([[*row.coefficients, -row.rhs] for row in rows])
    slacks *= fmpq_mat([[*column.point, 1] for column in columns]).transpose()
    if isinstance(built, tuple | list):
        f, v = _listed(built[0], "F", rows), _listed(built[1], "V", columns)
        leaves = [_Leaf(name, f[name], v[name]) for name in f if name in v]
    else:
        start = guarded(built.start if isinstance(built, Protocol) else built)
        leaves = _walked(Protocol(SlackMatrix(rows.__iter__, columns.__iter__), start), rows, columns)
    products = [[ZERO] * len(columns) for _ in rows]
    for leaf in leaves:
        for i, alice in leaf.alice.items():
            line = products[i]
            for j, bob in leaf.bob.items():
                line[j] += alice * bob
    for i, (line, expected) in enumerate(zip(products, slacks.tolist())):
        if line != expected:
            j = next(j for j, value in enumerate(line) if value != expected[j])
            raise Broken(
                f"the slack is {exact_text(expected[j])}, but F·V gives "
                f"{exact_text(line[j])}{_terms(leaves, i, j)}",
                f"{describe(rows[i])}; {describe(columns[j])}",
                expected[j],
                line[j],
            )
    return {shorten(_NUMBER.sub("#", str(leaf.name)), 60) for leaf in leaves}


def _walked(protocol: Protocol[Any, Any], rows: Sequence[Any], columns: Sequence[Any]) -> list[_Leaf]:
    return [
        _Leaf(
            leaf.name,
            {i: _factor(value, "F", leaf.name, rows[i]) for i, value in leaf.alice.items()},
            {j: _factor(value, "V", leaf.name, columns[j]) for j, value in leaf.bob.items()},
        )
        for leaf in Factorization(protocol).leaves()
    ]


def _listed(
    nonzeros: Callable[[Any], Any], factor: str, sides: Sequence[Any]
) -> dict[Hashable, dict[int, fmpq]]:
    leaves: dict[Hashable, dict[int, fmpq]] = defaultdict(dict)
    for k, side in enumerate(sides):
        given = nonzeros(side)
        if isinstance(given, str) or not isinstance(given, Iterable):
            raise Malformed(
                f"the function for {factor} gives {shown(given)}, not {{leaf: value}}", describe(side)
            )
        for pair in given.items() if isinstance(given, Mapping) else given:
            if not isinstance(pair, tuple | list) or len(pair) != 2:
                reason = f"the function for {factor} lists {shown(pair)}, not a pair (leaf, value)"
                raise Malformed(reason, describe(side))
            name, value = pair
            if number := _factor(value, factor, name, side):
                if k in leaves[name]:
                    raise Malformed(f"{factor} has two values at the leaf {name}", describe(side))
                leaves[name][k] = number
    return leaves


def _factor(value: object, factor: str, leaf: Hashable, side: Any) -> fmpq:
    if isinstance(value, int | fmpq) and value >= 0:
        return fmpq(value)
    what, entry = f"{factor} at the leaf {leaf}", describe(side)
    if (number := exact(value, what, entry)) < 0:
        raise Broken(f"{what} is {exact_text(number)}, below 0", entry, ZERO, number)
    return number


def _terms(leaves: Sequence[_Leaf], i: int, j: int) -> str:
    terms = [
        f"{short_text(leaf.alice[i])} × {short_text(leaf.bob[j])} at {leaf.name}"
        for leaf in leaves
        if i in leaf.alice and j in leaf.bob
    ]
    if not terms:
        return ", as the two share no leaf"
    return f" ({', '.join(terms[:SHOWN_TERMS])}{', …' if len(terms) > SHOWN_TERMS else ''})"
