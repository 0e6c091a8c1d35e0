"""Terms as rules: one formula for a whole family of leaves, evaluated on numbers or on symbols."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Generic, TypeVar

from kcproof.covers.protocols.steps import Term
from kcproof.model.numbers import Exact
from kcproof.model.slack import C, R

H = TypeVar("H")

ONCE = "once"


@dataclass(frozen=True)
class Rule(Generic[H, R, C]):
    """A leaf for each item i of the group named `over`, or a single leaf if that is `ONCE`.

    Each factor takes what both players know, the position i, and that player's own input. It uses
    arithmetic only, so that the lemmas can run the very same function on symbols. `meaning` shows
    the two factors, with `{i}` for the item.
    """

    name: str
    over: str
    meaning: str
    alice: Callable[[H, int, R], Exact]
    bob: Callable[[H, int, C], Exact]


def terms_of(
    rules: Iterable[Rule[H, R, C]], shared: H, groups: Mapping[str, Iterable[int]]
) -> list[Term[R, C]]:
    """The leaves of `rules`, each named by its rule and its item."""
    return [
        Term(
            rule.name if rule.over == ONCE else f"{rule.name}{i + 1}",
            partial(rule.alice, shared, i),
            partial(rule.bob, shared, i),
            rule.meaning.format(i=i + 1),
        )
        for rule in rules
        for i in ((0,) if rule.over == ONCE else groups[rule.over])
    ]
