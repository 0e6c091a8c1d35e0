"""The errors that report a failed property, and reading the numbers that a user's function returns."""

import numbers
import traceback
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from flint import fmpq

from kcproof.model.errors import InputError
from kcproof.model.instances import Instance, Knapsack
from kcproof.model.numbers import Exact, exact_text, rational, shorten
from kcproof.model.slack import CoverColumn, CoverRow, FlowColumn, FlowRow, items_of

T = TypeVar("T")

_PACKAGE = Path(__file__).resolve().parent.parent


class Broken(Exception):
    """Raised if a property fails. If an `entry` is wrong, it has the `expected` and `found` values."""

    def __init__(
        self, reason: str, entry: str | None = None, expected: Exact | None = None, found: Exact | None = None
    ) -> None:
        super().__init__(reason)
        self.entry = entry
        self.expected, self.found = (None if value is None else fmpq(value) for value in (expected, found))


class Malformed(Exception):
    """Raised if a function's result cannot be judged: it has the wrong shape, or holds a float."""

    def __init__(self, reason: str, entry: str | None = None) -> None:
        super().__init__(f"at {entry}, {reason}" if entry else reason)


@dataclass(frozen=True)
class Failure:
    """A counterexample to a property of a construction.

    Attributes
    ----------
    construction, property, reason
        What failed to be what, and why.
    instance, eps
        Where it failed. `eps` is None for a property that has no ε.
    entry, expected, found
        The entry at fault, its right value (or the bound), and the construction's value.
    """

    construction: str
    property: str
    instance: Instance
    eps: fmpq | None
    reason: str
    entry: str | None = None
    expected: fmpq | None = None
    found: fmpq | None = None

    def __str__(self) -> str:
        opening = f"{self.construction} fails on {spell(self.instance, self.eps)}"
        return "\n  ".join(filter(None, (opening, self.entry and f"at {self.entry}:", self.reason)))


def spell(instance: Instance, eps: fmpq | None) -> str:
    """s = (1, 2), D = 2, ε = 1/2."""
    if isinstance(instance, Knapsack):
        costs = {"costs": instance.costs}
    else:
        costs = {"opening costs": instance.opening_costs, "unit costs": instance.unit_costs}
    parts = [f"s = {vector(instance.sizes)}", f"D = {exact_text(instance.demand)}"]
    parts += (f"{name} {vector(values)}" for name, values in costs.items() if values)
    return ", ".join(parts if eps is None else [*parts, f"ε = {exact_text(eps)}"])


def shown(value: object) -> str:
    """A value of the user's in a few words, with no address in memory."""
    words = " ".join(repr(value).split())
    return f"a {type(value).__name__}" if " at 0x" in words else shorten(words)


def exact(value: Any, what: str, entry: str | None = None) -> fmpq:
    """A number from a user's function as an `fmpq`, which a `Fraction` would silently differ from."""
    if isinstance(value, fmpq):
        return value
    if isinstance(value, numbers.Rational):  # also bool, and the numbers of numpy and sympy
        return fmpq(int(value.numerator), int(value.denominator))
    if isinstance(value, numbers.Real):
        raise Malformed(
            f"{what} is the float {float(value)}, which may be rounded; write rational(a) / b for a / b",
            entry,
        )
    try:
        return rational(value)
    except InputError:
        raise Malformed(f"{what} is {shown(value)}, not a number", entry) from None


def list_of(kind: type[T], given: object, what: str) -> list[T]:
    """A user's collection, whose members must each be a `kind`."""
    members = list(given) if isinstance(given, Iterable) else None
    for member in [given] if members is None else members:
        if members is None or not isinstance(member, kind):
            raise Malformed(f"the {what} must be a list of {kind.__name__}, but here is {shown(member)}")
    return members or []


def raised(error: BaseException) -> str:
    """An exception in one line, with the last place in the user's own code that it passed."""
    message = shorten(" ".join(str(error).split()), 300)
    words = f"{type(error).__name__}{': ' if message else ''}{message}"
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if not frame.filename.startswith("<frozen") and _PACKAGE not in Path(frame.filename).resolve().parents
    ]
    own = [frame for frame in frames if frame.filename == frames[0].filename]
    return f"{words} ({Path(own[-1].filename).name}, line {own[-1].lineno})" if own else words


def vector(values: Iterable[Exact]) -> str:
    """(1, 1/2)."""
    return f"({', '.join(map(exact_text, values))})"


def item_list(bits: Iterable[object]) -> str:
    """A 0/1 vector as {1, 3}."""
    return f"{{{', '.join(map(str, items_of(bits)))}}}"


def describe(side: CoverRow | FlowRow | CoverColumn | FlowColumn) -> str:
    """A row or a column, in the paper's terms."""
    if isinstance(side, CoverColumn):
        return f"B = {item_list(side.b)}"
    if isinstance(side, FlowColumn):
        return f"z = {vector(side.z)}, y = {vector(side.y)}"
    flow = f", F1 = {item_list(side.f1)}, F2 = {item_list(side.f2)}" if isinstance(side, FlowRow) else ""
    return f"A = {item_list(side.a)}{flow}"
