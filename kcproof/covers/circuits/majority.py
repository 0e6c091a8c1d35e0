"""Threshold circuits of depth O(log Σw), by Valiant's random amplification.

Draw each leaf of a formula at random: item i with a chance in proportion to w_i, or else a constant.
On an input x the leaf is true with a probability p that rises with W(x). The gate (a ∨ b) ∧ (c ∨ d)
on four independent draws is true with probability (1 − (1 − p)²)², a map that drives p away from
its fixed point (3 − √5)/2. The constants put that point between W = t − 1 and W = t.
"""

import random
from collections.abc import Sequence
from math import gcd
from typing import TypeAlias

from kcproof.covers.circuits.gates import FALSE, TRUE, Gate, TruthTables, bottom_up
from kcproof.model.errors import LimitError, UndecidedError
from kcproof.model.numbers import short_text
from kcproof.model.slack import subset_sums

MAX_TOTAL = 128
MAX_WORK = 1 << 18  # Σw · 2^items, which allows 14 items at most
ATTEMPTS = 40

_FIXED, _WHOLE = 610, 1597  # (3 − √5)/2, to seven places
_LEAST_WIDTH = 48

_Recipes: TypeAlias = dict[int, tuple[int, ...]]
"""For each truth table met, the four tables that it was first made from; none for a leaf."""


def majority_gate(weights: Sequence[tuple[int, int]], t: int, seed: int = 0) -> Gate:
    """[Σ w_i x_i ≥ t] for (position, weight) pairs, checked on every input before it is returned.

    >>> gate = majority_gate([(0, 3), (1, 5), (2, 7)], 9)
    >>> gate.evaluate((1, 1, 0)), gate.evaluate((1, 0, 1))
    (False, True)
    """
    if not 0 < t <= sum(weight for _, weight in weights):
        return TRUE if t <= 0 else FALSE
    positions = [position for position, weight in weights if weight]
    capped = [min(weight, t) for _, weight in weights if weight]
    common = gcd(*capped)
    sizes, t = [weight // common for weight in capped], -(-t // common)
    most = min(MAX_TOTAL, MAX_WORK >> len(sizes))
    if sum(sizes) > most:
        limit = (
            f"a total size of at most {most} on {len(sizes)} items" if most >= len(sizes) else "fewer items"
        )
        raise LimitError(
            f"the majority plan takes {limit}; this circuit has {len(sizes):,} items of total size "
            f"{short_text(sum(sizes))}. Use the items or the bits plan"
        )
    sums = subset_sums(sizes)
    points = [place for place in range(len(sums)) if _is_extreme(place, sums, t)]
    leaves = [_table([place >> i & 1 for place in points]) for i in range(len(sizes))]
    true, wanted = (1 << len(points)) - 1, _table([sums[place] >= t for place in points])
    known = {table: Gate("input", position=position) for position, table in zip(positions, leaves)}
    coins = random.Random(seed)
    for attempt in range(ATTEMPTS):
        width = min(_LEAST_WIDTH << attempt, 16 * (sum(sizes) + 4) ** 2)
        recipes = _amplify(coins, [*leaves, true, 0], _odds(sizes, t), wanted, width, most_rounds(sum(sizes)))
        if wanted in recipes:
            gate = _assemble(wanted, recipes, known | {true: TRUE, 0: FALSE})
            if _truth_table(gate, positions) != _table([total >= t for total in sums]):
                raise AssertionError("a majority circuit is right on the extreme points but not on all")
            return gate
    raise UndecidedError(f"{ATTEMPTS} random majority circuits all failed; use the items or the bits plan")


def most_rounds(total: int) -> int:
    """A bound on the rounds of amplification for weights that add up to `total`. Each has depth 2."""
    return 3 * total.bit_length() + 4


def _is_extreme(place: int, sums: Sequence[int], t: int) -> bool:
    """Whether it is a minimal true point or a maximal false one. These fix a monotone function."""
    true = sums[place] >= t
    bits = (1 << i for i in range(len(sums).bit_length() - 1))
    return all((sums[place ^ bit] >= t) != true for bit in bits if bool(place & bit) == true)


def _table(values: Sequence[int]) -> int:
    return int("".join("01"[value] for value in reversed(values)), 2)


def _odds(sizes: Sequence[int], t: int) -> list[int]:
    """The odds of drawing each item, true and false, such that W = t − 1/2 gives the fixed point."""
    below, above = 2 * t - 1, 2 * (sum(sizes) - t) + 1
    excess = above * _FIXED - below * (_WHOLE - _FIXED)
    unit = _WHOLE - _FIXED if excess > 0 else _FIXED
    return [*(2 * size * unit for size in sizes), max(excess, 0), max(-excess, 0)]


def _amplify(
    coins: random.Random, leaves: list[int], odds: list[int], wanted: int, width: int, rounds: int
) -> _Recipes:
    """Each round draws from the gates of the last. As the gap grows, fewer of them are needed."""
    recipes: _Recipes = dict.fromkeys(leaves, ())
    layer = [leaf for leaf, chance in zip(leaves, odds) for _ in range(chance)]
    for _ in range(rounds):
        if wanted in recipes:
            break
        draws = iter(coins.choices(layer, k=4 * width))
        fours = list(zip(draws, draws, draws, draws))
        layer = [(a | b) & (c | d) for a, b, c, d in fours]
        for table, four in zip(layer, fours):
            recipes.setdefault(table, four)
        width = max(2 * width // 3, _LEAST_WIDTH)
    return recipes


def _assemble(table: int, recipes: _Recipes, known: dict[int, Gate]) -> Gate:
    """Gates with one table are one gate, and an operand that decides nothing is left out."""

    def gate(table: int) -> Gate:
        if table not in known:
            a, b, c, d = recipes[table]
            if table in (a | b, c | d):
                known[table] = either(a, b) if table == a | b else either(c, d)
            else:
                known[table] = either(a, b) & either(c, d)
        return known[table]

    def either(a: int, b: int) -> Gate:
        return gate(a | b) if a | b in (a, b) else gate(a) | gate(b)

    return gate(table)


def _truth_table(output: Gate, positions: Sequence[int]) -> int:
    """The table on all inputs, with the items at `positions` renumbered from 0."""
    local = {position: k for k, position in enumerate(positions)}
    copies: dict[Gate, Gate] = {}
    for gate in bottom_up(output):
        children = tuple(copies[child] for child in gate.children)
        copies[gate] = Gate(gate.kind, children, local.get(gate.position, -1))
    return TruthTables(len(positions))[copies[output]]
