"""Alice's factors: the entries of F at the leaves under a header, in the user's units.

They are plain arithmetic, so that `kcproof lemmas` can run these very functions on symbols. Each term has a
leaf for every item of the group that it names, or else a single one.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple


class Known(NamedTuple):
    """What Alice knows: U, α and β; σ, or t(A) for facilities; and for those the cap W."""

    residual: Fraction
    alpha: Fraction
    beta: Fraction
    sigma: Fraction
    cap: Fraction


class Item(NamedTuple):
    """An item's data: s_i, s'_i = min(s_i, U), and 1 or 0 for whether i is in A, in F1 and in F2."""

    size: Fraction
    capped: Fraction
    a: int
    f1: int
    f2: int


Terms = Mapping[str, tuple[str, Callable[[Known, Item], Fraction | int]]]

COVER_YES: Terms = {
    "other": ("others", lambda known, item: item.capped * (1 - item.a)),
    "spare": ("once", lambda known, item: (1 - known.alpha) * known.residual),
}
COVER_NO: Terms = {
    "large": ("large", lambda known, item: known.residual * (1 - item.a)),
    "small": ("small", lambda known, item: item.size * item.a),
    "surplus": ("once", lambda known, item: 1),
    "margin": ("once", lambda known, item: known.beta - known.sigma - known.alpha * known.residual),
}
FLOW_ALWAYS: Terms = {
    "tall": ("tall", lambda known, item: item.f1 * (item.capped - known.cap)),
    "room": ("all", lambda known, item: item.f1),
    "excess": ("tall", lambda known, item: item.f2),
}
FLOW_YES: Terms = {
    "other": ("others", lambda known, item: 1 - item.a),
    "spare": ("once", lambda known, item: known.cap - known.alpha * known.residual),
}
FLOW_NO: Terms = {
    "unused": ("all", lambda known, item: item.a),
    "surplus": ("once", lambda known, item: 1),
    "margin": ("once", lambda known, item: known.beta - known.sigma - known.alpha * known.residual),
}


def entries(
    terms: Terms, known: Known, items: Sequence[Item], groups: Mapping[str, Iterable[int]], prefix: str = ""
) -> dict[str, Fraction]:
    """The nonzero factors, by the name of the leaf: its term, and then its item from 1 if it has one."""
    found = {}
    for name, (group, factor) in terms.items():
        if group == "once":
            found[f"{prefix}{name}"] = factor(known, items[0])
        else:
            for i in groups[group]:
                found[f"{prefix}{name}{i + 1}"] = factor(known, items[i])
    return {leaf: Fraction(value) for leaf, value in found.items() if value}
