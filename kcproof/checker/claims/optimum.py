"""Two programs have the same integer optimum, up to a scale and a shift; or they do not.

Each has a `mip` claim, which puts its optimum in an interval. If one minimises and the other maximises,
the first optimum changes its sign.
"""

from dataclasses import dataclass
from fractions import Fraction

from ..budget import length, spend
from ..context import Context
from ..digests import Digest, Model, Text
from ..reading import Node
from ..rules.projection import read_replaced
from ..subjects.pair import Pair
from ..subjects.program import Program
from ..vectors import ONE, ZERO
from . import mip

Extended = tuple[int, Fraction]  # (−1, 0) is −∞, (0, v) is v, and (1, 0) is +∞; they compare as tuples
LOWEST, HIGHEST = (-1, ZERO), (1, ZERO)


@dataclass(frozen=True)
class Optima:
    """The record that B's optimum is ±`scale` times A's plus `shift`, or else of which is `better`."""

    a: mip.IntegerOutcome
    b: mip.IntegerOutcome
    scale: Fraction
    shift: Fraction
    better: str | None
    replaced: list[tuple[Fraction, Fraction]] | None
    about: tuple[Digest, ...]


def verify(claim: Node, pair: Pair, context: Context) -> Optima:
    claim.only("kind", "scale", "shift", "rationalized", "A", "B")
    claim.require(pair.a.listed is None and pair.b.listed is None, "a list of points has no objective")
    scale, shift = claim["scale"].number(), claim["shift"].number()
    claim["scale"].require(scale > 0, "it must be positive")
    a = _read_outcome(claim["A"], pair.a.program, context)
    b = _read_outcome(claim["B"], pair.b.program, context)
    a_low, a_high = _interval(a, scale, b.model.program.sign * shift)
    b_low, b_high = _interval(b, ONE, ZERO)
    better = "A" if a_high < b_low else "B" if b_high < a_low else None
    claim.require(better is not None or a_low == a_high == b_low == b_high, "the bounds leave it open")
    about: tuple[Digest, ...] = (
        context.about("A", Model(a.model.program)),
        context.about("B", Model(b.model.program)),
    )
    about += context.about_sense("A", a.model.program) + context.about_sense("B", b.model.program)
    if scale != 1 or shift:
        about += (context.about("scale and shift", Text.of_numbers(scale, shift)),)
    return Optima(a, b, scale, shift, better, read_replaced(claim), about)


def _read_outcome(node: Node, program: Program, context: Context) -> mip.IntegerOutcome:
    node["kind"].choice("mip")
    for field in ("marked", "rationalized"):
        node.require(field not in node, f"unknown field {field!r}")
    return mip.verify(node, program, Context(context.version))


def _interval(outcome: mip.IntegerOutcome, scale: Fraction, shift: Fraction) -> tuple[Extended, Extended]:
    """The interval that holds the optimum, as a minimum, scaled and shifted. With no point it is +∞."""
    if outcome.status == "unbounded":
        return LOWEST, LOWEST

    def end(value: Fraction | None) -> Extended:
        if value is None:
            return HIGHEST
        spend(8 * length(value) * length(scale) * length(shift))
        return 0, scale * outcome.model.program.sign * value + shift

    return end(outcome.bound), end(outcome.value)
