"""The parts of a row or an assumption, with their quantifiers opened."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from kcproof.coq.sizes.formulas import (
    ONE,
    RELATIONS,
    TRUE,
    Formula,
    build,
    member,
    minus,
    values_of,
)
from kcproof.coq.sizes.trees import Indices, defined


@dataclass(frozen=True)
class GuardedCondition:
    """Wherever the `guard` is true, the condition `holds`.

    `scope` has its indices as the trees number them, and `order` has them as they are written.
    """

    guard: Formula
    holds: Formula
    scope: Indices = ()
    order: Indices = ()


def parts(part: GuardedCondition) -> Iterator[GuardedCondition]:
    """The parts of a condition, cut as `parts` in SizesProofs.v cuts it."""
    holds = part.holds
    if holds.op == "within":
        holds = defined(holds) or holds
    if holds.op == "and":
        for operand in holds.args:
            yield from parts(replace(part, holds=operand))
    elif holds.op == "implies":
        yield from parts(replace(part, guard=build("and", part.guard, holds.args[0]), holds=holds.args[1]))
    elif holds.op == "every":
        guard = build("and", part.guard, member(values_of(holds.indices), holds.args[0]))
        yield from parts(
            GuardedCondition(guard, holds.args[1], holds.indices + part.scope, part.order + holds.indices)
        )
    else:
        yield part


def parts_of(holds: Formula) -> list[GuardedCondition]:
    return list(parts(GuardedCondition(TRUE, holds)))


def slack(comparison: Formula) -> Formula:
    left, right = comparison.args
    return minus(right, left) if comparison.op in ("<", "<=") else minus(left, right)


def is_true(condition: Formula) -> Formula:
    return build("=", build("when", condition, ONE), ONE)


def as_comparison(condition: Formula) -> Formula:
    """What the certificate takes a part to say."""
    if condition.op == "whole":
        return build(">=", build("floor", *condition.args), *condition.args)
    return condition if condition.op in RELATIONS else is_true(condition)
