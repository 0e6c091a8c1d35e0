"""Threshold circuits, given gate by gate or by rule. Both rest on the split rule: if W = P + q·Q,

    [W ≥ t] = OR over v of ( [Q ≥ v] AND [P ≥ t − q·v] ).

A conjunct with a threshold ≤ 0 is true and is dropped. The OR has fan-in 2: its first child takes
the first ⌈k/2⌉ of its k alternatives. A form of one item is that input.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import groupby, pairwise
from typing import Any

from .reading import Node, show, spend

MAX_SUMS = 1 << 18  # subset sums of one form
MAX_LEVELS = 100  # of splits below one form


@dataclass(eq=False)
class Form:
    """Σ weights[i]·x_i, with positive integer weights."""

    weights: dict[int, int]
    split: "tuple[Form, int, Form] | None" = None  # P, q, Q
    gates: dict[int, Sequence[int]] = field(default_factory=dict)  # for each t, the values v
    shapes: dict[int, tuple[int, int]] = field(default_factory=dict)  # for each t, KW leaves and depth
    sums: list[int] = field(default_factory=list)
    levels: int = 0

    @cached_property
    def total(self) -> int:
        return sum(self.weights.values())


Gate = tuple[Form, int]  # [form ≥ t]


def ceil_log2(count: int) -> int:
    return (count - 1).bit_length()


def balanced_depth(depths: list[int]) -> int:
    half = (len(depths) + 1) // 2
    return (
        depths[0]
        if len(depths) == 1
        else 1 + max(balanced_depth(depths[:half]), balanced_depth(depths[half:]))
    )


class Circuits:
    """The `bits` plan: halve the bits of the weights down to one, then halve the items; take every v.

    A table gives its weights in the order of the items. A game is only played with sets of Alice's
    that fail its gate, by (H1), so every threshold in it is positive.
    """

    def __init__(self, established: dict[str, Any]) -> None:
        self.forms: dict[frozenset[tuple[int, int]], Form] = {}
        self.spend = partial(spend, established)

    @staticmethod
    def bound(n: int, bits: int) -> tuple[int, int]:
        """At most so many KW leaves, so deep. Halving bits takes n + 1 values v, k items ⌊k/2⌋ + 1."""
        fans, leaves = [n + 1] * ceil_log2(bits), 1
        while n > 1:
            fans.append(n // 2 + 1)
            n -= n // 2
        for fan in fans:
            leaves *= 2 * fan
        return leaves, sum(ceil_log2(fan) + 1 for fan in fans)

    def form(self, weights: dict[int, int]) -> Form:
        positive = {i: weight for i, weight in weights.items() if weight}
        return self.forms.setdefault(frozenset(positive.items()), Form(positive))

    def alternatives(self, form: Form, t: int) -> Sequence[int]:
        if form.split is None:
            pairs, q = list(form.weights.items()), 1 << max(form.weights.values()).bit_length() // 2
            half = (len(pairs) + 1) // 2
            low, high = {i: w % q for i, w in pairs}, {i: w // q for i, w in pairs}
            low, high = (low, high) if q > 1 else (dict(pairs[:half]), dict(pairs[half:]))
            form.split = self.form(low), q, self.form(high)
        rest, q, lead = form.split
        return range(max(0, -((rest.total - t) // q)), min(lead.total, -(-t // q)) + 1)

    def conjuncts(self, form: Form, t: int, v: int) -> list[Gate]:
        assert form.split  # `alternatives` came first
        rest, q, lead = form.split
        return [(part, threshold) for part, threshold in ((lead, v), (rest, t - q * v)) if threshold > 0]

    def holds(self, gate: Gate, chosen: Sequence[bool]) -> bool:
        return sum(weight for i, weight in gate[0].weights.items() if chosen[i]) >= gate[1]

    def follow(self, gate: Gate, path: str, a: Sequence[bool]) -> int | None:
        """The input that `path` leads to, if it is a whole path on which Alice, holding a, would move so."""
        form, t = gate
        if t > form.total:
            return None
        if len(form.weights) == 1:
            return None if path else next(iter(form.weights))
        values = self.alternatives(form, t)
        while len(values) > 1 and path:
            half = (len(values) + 1) // 2
            values, path = values[:half] if path[0] == "0" else values[half:], path[1:]
        if len(values) > 1:
            return None
        parts = self.conjuncts(form, t, values[0])
        if len(parts) == 1:
            return self.follow(parts[0], path, a)
        move = int(self.holds(parts[0], a))
        return self.follow(parts[move], path[1:], a) if path[:1] == str(move) else None

    def ends(self, root: Gate, sets: list[list[bool]]) -> Iterator[tuple[int, tuple[int, ...]]]:
        """For every leaf of the game, at least once: its input, and which of Alice's `sets` reach it."""
        stack = [(root, tuple(range(len(sets))))] if root[1] <= root[0].total else []
        seen = set(stack)
        while stack:
            (form, t), members = stack.pop()
            if len(form.weights) == 1:
                yield next(iter(form.weights)), members
                continue
            for v in self.alternatives(form, t):
                self.spend(len(members) * (1 + len(form.weights) // 8))
                parts = self.conjuncts(form, t, v)
                moves = [self.holds(parts[0], sets[k]) for k in members]  # a lone conjunct is false on all
                for move, part in enumerate(parts):
                    state = part, tuple(k for k, own in zip(members, moves) if own == move)
                    if state[1] and state not in seen:
                        seen.add(state)
                        stack.append(state)


class GivenCircuits(Circuits):
    """Circuits listed in a certificate. Each form and each gate is verified against earlier ones alone."""

    def __init__(self, forms: Node, n: int, established: dict[str, Any]) -> None:
        super().__init__(established)
        self.node, self.listed = forms, list[Form]()
        for node in forms.items():
            self.listed.append(form := self.read_form(node, n))
            for gate in node["gates"].items() if form.split else ():
                self.read_gate(form, gate)

    def read_form(self, node: Node, n: int) -> Form:
        items = [item.index(n + 1, 1) - 1 for item in node["items"].items()]
        weights = dict(zip(items, (weight.integer() for weight in node["weights"].items(len(items)))))
        node.require(len(weights) == len(items), "an item is listed twice")
        node.require(all(weight > 0 for weight in weights.values()), "a weight is not positive")
        node.require(frozenset(weights.items()) not in self.forms, "this form is listed twice")
        form = self.form(weights)
        node.only("items", "weights", *(("P", "q", "Q", "gates") if len(items) > 1 else ()))
        if len(items) > 1:
            rest, lead = (self.listed[node[part].index(len(self.listed))] for part in "PQ")
            q = node["q"].integer()
            node["q"].require(q > 0, f"{show(q)} is not positive")
            joined = {
                i: rest.weights.get(i, 0) + q * lead.weights.get(i, 0) for i in rest.weights | lead.weights
            }
            node.require(joined == weights, "the weights are not those of P + q·Q")
            form.split, form.levels = (rest, q, lead), 1 + max(rest.levels, lead.levels)
            node.require(form.levels <= MAX_LEVELS, f"splits are nested more than {MAX_LEVELS} deep")
        return form

    def read_gate(self, form: Form, node: Node) -> None:
        """Each alternative implies [W ≥ t]. Conversely, an x with W(x) ≥ t has Q(x) ≥ low, and meets the
        alternative v = Q(x) if Q(x) < high, and else any v with high ≤ v ≤ Q(x)."""
        assert form.split
        (rest, q, lead), (threshold, listed) = form.split, node.items(2)
        t, values = threshold.integer(), [v.integer() for v in listed.items()]
        node.require(0 < t <= form.total, f"t = {show(t)} makes the gate constant")
        node.require(t not in form.gates, f"a second gate has t = {show(t)}")
        low, high = max(0, -((rest.total - t) // q)), -(-t // q)
        neighbours = list(pairwise([low - 1, *values, lead.total + 1]))
        rising = all(before < after for before, after in neighbours)
        node.require(rising, f"the values v do not rise within {show(low)} … {show(lead.total)}")
        for before, after in neighbours:
            if before < high and before + 1 < after:
                sums = self.subset_sums(lead)
                for missed in sums[bisect_right(sums, before) : bisect_left(sums, after)]:
                    node.reject(
                        f"the gate is not [W ≥ {show(t)}]: Q attains {show(missed)}, which no v takes"
                    )
        leaves, depths = 0, []
        for v in values:
            shapes = [self.shape(part, node) for part in self.conjuncts(form, t, v)]
            leaves += sum(shape[0] for shape in shapes)
            depths.append(max(shape[1] for shape in shapes) + len(shapes) - 1)
        form.gates[t], form.shapes[t] = values, (leaves, balanced_depth(depths))

    def subset_sums(self, form: Form) -> list[int]:
        if not form.sums:
            sums = [0]  # kept sorted; a set would be slow on sums that are chosen to share a hash
            for weight in form.weights.values():
                self.spend(len(sums) * (1 + form.total.bit_length() // 256))
                sums = [total for total, _ in groupby(sorted(sums + [total + weight for total in sums]))]
                self.node.require(len(sums) <= MAX_SUMS, f"a form Q has more than {MAX_SUMS:,} subset sums")
            form.sums = sums
        return form.sums

    def alternatives(self, form: Form, t: int) -> Sequence[int]:
        return form.gates[t]

    def shape(self, gate: Gate, user: Node) -> tuple[int, int]:
        """The KW leaves and depth of a gate that has been verified."""
        form, t = gate
        if not 0 < t <= form.total or len(form.weights) == 1:
            return int(0 < t <= form.total), 0
        if t not in form.shapes:
            items = [i + 1 for i in form.weights][:12]
            user.reject(
                f"needs the gate with t = {show(t)} on the form of items {items}, which is not listed"
            )
        return form.shapes[t]
