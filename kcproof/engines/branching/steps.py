"""The steps of a tree, as JSON. A tree is a flat list of them, each followed by its subtrees."""

from typing import Any, TypeAlias

from kcproof.engines.lp.form import Entries
from kcproof.model.numbers import Exact, exact_text

Step: TypeAlias = dict[str, Any]
Tree: TypeAlias = list[Step]


def _vector(entries: Entries) -> list[int | str]:
    flat: list[int | str] = []
    for j in sorted(entries):
        if value := entries[j]:
            flat += j, exact_text(value)
    return flat


def split(form: Entries, at: int) -> Step:
    """Branch on an integer form. The subtree of form·x ≤ at follows, then that of form·x ≥ at + 1."""
    return {"split": _vector(form), "at": exact_text(at)}


def plane(form: Entries, at: Exact) -> Step:
    """Branch on a hyperplane. The subtree of form·x ≤ at follows, then that of form·x ≥ at."""
    return {"plane": _vector(form), "at": exact_text(at)}


def cases(disjunction: int) -> Step:
    """Branch on a disjunction. One subtree follows for each of its alternatives."""
    return {"cases": disjunction}


def cut(form: Entries, least: Exact) -> Step:
    """Add a cut. The subtree that proves form·x ≥ least follows, then the one that may use it."""
    return {"cut": _vector(form), "least": exact_text(least)}


def bound(multipliers: Entries) -> Step:
    """A leaf where the multipliers prove the goal."""
    return {"bound": _vector(multipliers)}


def empty(multipliers: Entries) -> Step:
    """A leaf that has no point."""
    return {"empty": _vector(multipliers)}
