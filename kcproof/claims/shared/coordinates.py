"""Which variables of a formulation are the original ones, and in which order."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeAlias

from kcproof.formats.text import quote
from kcproof.model.errors import InputError
from kcproof.model.flags import Phrase, mention
from kcproof.model.linear import Constraint, Generators, LinearProgram, Variable
from kcproof.model.numbers import ONE, ZERO

Keep: TypeAlias = str | Sequence[str | int]
"""Names, patterns (`x*`), positions from 1, and ranges (`17-20`, `x1..x4`), in a list or between commas."""

_POSITIONS = re.compile(r"([0-9]{1,18})(?:\s*(?:-|–|\.\.)\s*([0-9]{1,18}))?")
_NUMBERED = re.compile(r"(.*?)([0-9]{1,18})([\])]?)\s*(?:-|–|\.\.)\s*\1([0-9]{1,18})\3")


def numbered(count: int, letter: str = "x") -> list[str]:
    """The names x1, x2, …, which are also those of the variables in a format without names."""
    return [f"{letter}{j + 1}" for j in range(count)]


def select(
    names: Sequence[str], keep: Keep, flag: str = "--keep", owner: str = "the formulation"
) -> tuple[int, ...]:
    """The positions from 0 that `keep` chooses. A pattern yields its matches in natural order.

    An error names the `flag` that gave the list, and the `owner` of the names.

    >>> select(["x10", "y(1,2)", "x9", "t"], "x*, y(1,2), 4")
    (2, 0, 1, 3)
    """
    position = {name: j for j, name in enumerate(names)}
    words = keep
    if isinstance(keep, str):  # a comma inside brackets is part of a name
        words = [keep] if keep in position else re.split(r",(?![^(\[]*[)\]])", keep)
    chosen: dict[int, None] = {}
    for word in words:
        for j in _matches(word.strip() if isinstance(word, str) else word, position, len(names), flag, owner):
            if j in chosen:
                raise InputError(mention(flag) + f" chooses the variable {quote(names[j])} twice")
            chosen[j] = None
    if not chosen:
        raise InputError(mention(flag) + " chooses no variable")
    return tuple(chosen)


def _matches(word: str | int, position: dict[str, int], count: int, flag: str, owner: str) -> Sequence[int]:
    if found := _POSITIONS.fullmatch(str(word)):
        first, last = int(found[1]), int(found[2] or found[1])
        if isinstance(word, str) and position.get(word, first - 1) != first - 1:
            raise InputError(
                mention(flag, word) + " is a position and also the name of another variable; rename it"
            )
        if not 1 <= first <= last <= count:
            raise InputError(mention(flag, str(word)) + f": positions run upwards from 1 to {count}")
        return range(first - 1, last)
    word = str(word)
    if not word:
        return []
    if word in position:
        return [position[word]]
    if (found := _NUMBERED.fullmatch(word)) and 0 <= int(found[4]) - int(found[2]) < count:
        members = (
            f"{found[1]}{k:0{len(found[2])}}{found[3]}" for k in range(int(found[2]), int(found[4]) + 1)
        )
        return [j for name in members for j in _matches(name, position, count, flag, owner)]
    pattern = re.escape(re.sub(r"\*+", "*", word)).replace(r"\*", ".*").replace(r"\?", ".")
    if matching := sorted(filter(re.compile(pattern).fullmatch, position), key=natural):
        return [position[name] for name in matching]
    if entries := [j for name, j in position.items() if name.startswith(f"{word}[")]:
        return entries
    raise InputError(
        mention(flag) + f": no variable matches {quote(word)}; {owner} has {listing(list(position))}"
    )


def natural(name: str) -> list[tuple[int, str]]:
    parts = re.split(r"([0-9]+)", name)
    return [(len(p.lstrip("0")), p.lstrip("0")) if k % 2 else (0, p) for k, p in enumerate(parts)]


def listing(names: Sequence[str], most: int = 8) -> str:
    """Names between commas, with the middle of a long list left out."""
    shown = [quote(name)[1:-1] for name in names[:most]]
    return ", ".join(shown if len(names) <= most else [*shown[: most - 3], "…", quote(names[-1])[1:-1]])


def choose(
    program: LinearProgram,
    keep: Keep | None,
    declared: Sequence[int] | None,
    spellings: Sequence[Sequence[str]],
    named: bool = False,
) -> tuple[int, ...]:
    """The original variables: those of `keep`, else those `declared` by the file, else the obvious ones.

    `spellings` are lists of names, all of one length, that the target's coordinates may go by. They are
    `named` if the target's author chose them, and not just a numbering made up for a format without names.
    """
    names, dimension = [variable.name for variable in program.variables], len(spellings[0])
    if keep is not None or declared is not None:
        kept = tuple(declared or ()) if keep is None else select(names, keep)
        if len(kept) != dimension:
            source = "the formulation's file" if keep is None else mention("--keep")
            raise InputError(
                source + f" keeps {len(kept)} variables ({listing([names[j] for j in kept])}), "
                f"but the target has {dimension} coordinates"
            )
        return kept
    if len(names) < dimension:
        raise InputError(
            f"the target has {dimension} coordinates, but the formulation only {len(names)} variables"
        )
    position = {name: j for j, name in enumerate(names)}
    # With an x5 beside them, made-up x1 … x4 are just the first four of a numbering, and say nothing.
    for spelling in spellings:
        continued = set(spelling) == set(numbered(dimension)) and f"x{dimension + 1}" in position
        if (named or not continued) and len(position.keys() & set(spelling)) == dimension:
            return tuple(position[name] for name in spelling)
    if len(names) == dimension:
        return tuple(range(dimension))
    first, last = (mention("--keep", f"{k + 1}-{k + dimension}") for k in (0, len(names) - dimension))
    advice = Phrase("Say so with {--keep}, as in ") + first + ", " + last + Phrase(" or {--keep 'x*'}")
    raise InputError(
        f"which {dimension} of the {len(names)} variables ({listing(names)}) are the original ones? " + advice
    )


def align(target: LinearProgram, names: Sequence[str], named: bool = False) -> LinearProgram:
    """`target` with its variables in the order of `names`, if it has the same names in another order.

    An LP file lists its variables as they first appear, so their order there means nothing. Made-up
    names x1, x2, … are only positions, unless the target is `named`.
    """
    own = [variable.name for variable in target.variables]
    if own == numbered(len(own)) and not named:
        return target
    if set(own) != set(names):
        names = numbered(len(own))
    if set(own) != set(names) or len(set(own)) < len(own):
        return target
    position = {name: j for j, name in enumerate(names)}
    moved = [position[name] for name in own]
    rows = (
        replace(r, coefficients={moved[j]: a for j, a in r.coefficients.items()}) for r in target.constraints
    )
    return LinearProgram(tuple(sorted(target.variables, key=lambda v: position[v.name])), tuple(rows))


def combinations(
    listed: Generators, names: Sequence[str], stem: str, *, integer: bool = False
) -> LinearProgram:
    """A formulation of a list: its coordinates, then a weight for each point, ray and line.

    The weights are numbered after a `stem`. With `integer`, those of the points are marked.
    """
    n, points, vectors = listed.dimension, len(listed.points), (*listed.points, *listed.rays, *listed.lines)
    if any(len(vector) != n for vector in vectors):
        raise InputError(f"every point and ray needs {n} coordinates")
    variables = [Variable(name, None) for name in names]
    for k, name in enumerate(numbered(len(vectors), stem)):
        variables.append(
            Variable(name, ZERO if k < points + len(listed.rays) else None, None, integer and k < points)
        )
    sums = ({j: -ONE} | {n + k: v[j] for k, v in enumerate(vectors) if v[j]} for j in range(n))
    rows = [Constraint(name, row, ZERO, ZERO) for name, row in zip(numbered(n, "sum_"), sums)]
    rows.append(Constraint("weights", dict.fromkeys(range(n, n + points), ONE), ONE, ONE))
    return LinearProgram(tuple(variables), tuple(rows))
