"""Threshold circuits, given gate by gate or by rule. Both rest on the split rule: if W = P + q·Q,

    [W ≥ t] = OR over v of ( [Q ≥ v] AND [P ≥ t − q·v] ).

A conjunct with a threshold ≤ 0 is true and is dropped. The OR has fan-in 2: its first child takes
the first ⌈k/2⌉ of its k alternatives. A form of one item is that input.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby, pairwise

from ..budget import length, spend
from ..reading import Node, show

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

    @cached_property
    def length(self) -> int:
        return length(self.total)


Gate = tuple[Form, int]  # [form ≥ t]


def ceil_log2(count: int) -> int:
    return (count - 1).bit_length()


def balanced_depth(depths: list[int]) -> int:
    """The depth of an OR of fan-in 2 over alternatives of these depths."""
    if len(depths) == 1:
        return depths[0]
    half = (len(depths) + 1) // 2
    return 1 + max(balanced_depth(depths[:half]), balanced_depth(depths[half:]))


def needed_values(form: Form, t: int) -> tuple[int, int]:
    """(low, high): W ≥ t needs Q ≥ low, and follows from Q ≥ high."""
    assert form.split
    rest, q, _ = form.split
    spend(form.length * length(q))
    return max(0, -((rest.total - t) // q)), -(-t // q)


class Circuits:
    """Circuits by the `bits` plan: halve the weights' bits down to one, then halve the items; take every v.

    A table gives its weights in the order of the items. A game is only played with sets of Alice's that fail
    its gate, by (H1), so every threshold in it is positive.
    """

    def __init__(self) -> None:
        self.forms: dict[str, Form] = {}

    @staticmethod
    def bound(n: int, bits: int) -> tuple[int, int]:
        """Upper bounds on the KW leaves and depth. Halving bits takes n + 1 values v; k items, ⌊k/2⌋ + 1."""
        fans = [n + 1] * ceil_log2(bits)
        while n > 1:
            fans.append(n // 2 + 1)
            n -= n // 2
        leaves, depth = 1, 0
        for fan in fans:
            leaves *= 2 * fan
            depth += ceil_log2(fan) + 1
        return leaves, depth

    def form(self, weights: dict[int, int]) -> Form:
        """The one Form with these weights."""
        spend(4 + sum(map(length, weights.values())))
        positive = {i: weight for i, weight in weights.items() if weight}
        key = " ".join([f"{i}:{positive[i]:x}" for i in sorted(positive)])
        return self.forms.setdefault(key, Form(positive))

    def split(self, form: Form) -> tuple[Form, int, Form]:
        """P, q and Q, as the plan has them."""
        half_bits = max(form.weights.values()).bit_length() // 2
        pairs = list(form.weights.items())
        if half_bits == 0:
            half = (len(pairs) + 1) // 2
            return self.form(dict(pairs[:half])), 1, self.form(dict(pairs[half:]))
        q = 1 << half_bits
        low_bits = {i: weight & (q - 1) for i, weight in pairs}
        high_bits = {i: weight >> half_bits for i, weight in pairs}
        return self.form(low_bits), q, self.form(high_bits)

    def alternatives(self, form: Form, t: int) -> Sequence[int]:
        """The values v of the gate [form ≥ t]."""
        if form.split is None:
            form.split = self.split(form)
        low, high = needed_values(form, t)
        return range(low, min(form.split[2].total, high) + 1)

    def conjuncts(self, form: Form, t: int, v: int) -> list[Gate]:
        assert form.split  # `alternatives` came first
        rest, q, lead = form.split
        return [(part, threshold) for part, threshold in ((lead, v), (rest, t - q * v)) if threshold > 0]

    def holds(self, gate: Gate, chosen: Sequence[bool]) -> bool:
        form, t = gate
        return sum(weight for i, weight in form.weights.items() if chosen[i]) >= t

    def follow(self, gate: Gate, path: str, a: Sequence[bool]) -> int | None:
        """The input at the end of `path`; None if it is incomplete, or Alice with `a` would leave it."""
        form, t = gate
        if t > form.total:
            return None
        if len(form.weights) == 1:
            return None if path else next(iter(form.weights))
        spend(8 + len(form.weights) * form.length // 8 + len(path))
        values = self.alternatives(form, t)
        while len(values) > 1 and path:
            half = (len(values) + 1) // 2
            values = values[:half] if path[0] == "0" else values[half:]
            path = path[1:]
        if len(values) > 1:
            return None
        parts = self.conjuncts(form, t, values[0])
        if len(parts) == 1:
            return self.follow(parts[0], path, a)
        move = int(self.holds(parts[0], a))
        return self.follow(parts[move], path[1:], a) if path[:1] == str(move) else None

    def ends(self, root: Gate, sets: list[list[bool]]) -> Iterator[tuple[int, tuple[int, ...]]]:
        """For every leaf of the game, at least once: its input, and which of Alice's `sets` reach it."""
        form, t = root
        stack = [(root, tuple(range(len(sets))))] if t <= form.total else []
        seen = set(stack)
        while stack:
            (form, t), members = stack.pop()
            if len(form.weights) == 1:
                yield next(iter(form.weights)), members
                continue
            for v in self.alternatives(form, t):
                spend(len(members) * (form.length + len(form.weights) * form.length // 8))
                parts = self.conjuncts(form, t, v)
                moves = [self.holds(parts[0], sets[k]) for k in members]  # a lone conjunct is false on all
                for move, part in enumerate(parts):
                    reaching = tuple(k for k, own in zip(members, moves) if own == move)
                    if reaching and (part, reaching) not in seen:
                        seen.add((part, reaching))
                        stack.append((part, reaching))


class GivenCircuits(Circuits):
    """Circuits listed in a certificate. Each form and each gate is verified against earlier ones alone."""

    def __init__(self, forms: Node, n: int) -> None:
        super().__init__()
        self.listed: list[Form] = []
        for node in forms.items():
            form = self.read_form(node, n)
            if len(form.weights) > 1:
                node.only("items", "weights", "P", "q", "Q", "gates")
                self.read_split(form, node)
                for gate in node["gates"].items():
                    self.read_gate(form, gate)
            else:
                node.only("items", "weights")
            self.listed.append(form)

    def read_form(self, node: Node, n: int) -> Form:
        items = [item.index(n + 1, 1) - 1 for item in node["items"].items()]
        weights = [weight.integer() for weight in node["weights"].items(len(items))]
        node.require(len(set(items)) == len(items), "an item is listed twice")
        node.require(all(weight > 0 for weight in weights), "a weight is not positive")
        form = self.form(dict(zip(items, weights)))
        node.require(len(self.forms) > len(self.listed), "this form is listed twice")
        return form

    def read_split(self, form: Form, node: Node) -> None:
        """Reject unless the form is P + q·Q for two earlier forms, and record that split."""
        rest = self.listed[node["P"].index(len(self.listed))]
        lead = self.listed[node["Q"].index(len(self.listed))]
        q = node["q"].integer()
        node["q"].require(q > 0, f"{show(q)} is not positive")
        items = rest.weights | lead.weights
        spend(len(items) * (rest.length + length(q) * lead.length))
        joined = {i: rest.weights.get(i, 0) + q * lead.weights.get(i, 0) for i in items}
        node.require(joined == form.weights, "the weights are not those of P + q·Q")
        form.split = rest, q, lead
        form.levels = 1 + max(rest.levels, lead.levels)
        node.require(form.levels <= MAX_LEVELS, f"splits are nested more than {MAX_LEVELS} deep")

    def read_gate(self, form: Form, node: Node) -> None:
        """Each alternative implies [W ≥ t]. Conversely, an x with W(x) ≥ t has Q(x) ≥ low, and meets the
        alternative v = Q(x) if Q(x) < high, and else any v with high ≤ v ≤ Q(x)."""
        assert form.split
        _, _, lead = form.split
        threshold, listed = node.items(2)
        t = threshold.integer()
        values = [v.integer() for v in listed.items()]
        if not 0 < t <= form.total:
            node.reject(f"t = {show(t)} makes the gate constant")
        if t in form.gates:
            node.reject(f"a second gate has t = {show(t)}")
        spend(len(values) * (form.length - 1) * lead.length)
        low, high = needed_values(form, t)
        neighbours = list(pairwise([low - 1, *values, lead.total + 1]))
        if any(before >= after for before, after in neighbours):
            node.reject(f"the values v do not rise within {show(low)} … {show(lead.total)}")
        for before, after in neighbours:
            if before < high and before + 1 < after:
                sums = self.subset_sums(lead)
                skipped = bisect_right(sums, before)
                if skipped < bisect_left(sums, after):
                    attained = show(sums[skipped])
                    node.reject(f"the gate is not [W ≥ {show(t)}]: Q attains {attained}, which no v takes")
        form.gates[t] = values
        form.shapes[t] = self.measure(form, t, node)

    def measure(self, form: Form, t: int, node: Node) -> tuple[int, int]:
        """The KW leaves and depth of a gate, from those of its conjuncts."""
        leaves = 0
        depths = []
        for v in form.gates[t]:
            shapes = [self.shape(part, node) for part in self.conjuncts(form, t, v)]
            leaves += sum(count for count, _ in shapes)
            depths.append(max(depth for _, depth in shapes) + len(shapes) - 1)
        return leaves, balanced_depth(depths)

    def subset_sums(self, form: Form) -> list[int]:
        if not form.sums:
            sums = [0]  # kept sorted; a set would be slow on sums that are chosen to share a hash
            for weight in form.weights.values():
                spend(len(sums) * (1 + form.total.bit_length() // 256 + (len(sums) >> 19)))
                shifted = [total + weight for total in sums]
                sums = [total for total, _ in groupby(sorted(sums + shifted))]
            form.sums = sums
        return form.sums

    def alternatives(self, form: Form, t: int) -> Sequence[int]:
        return form.gates[t]

    def shape(self, gate: Gate, user: Node) -> tuple[int, int]:
        """The KW leaves and depth of a gate that has been verified."""
        form, t = gate
        if not 0 < t <= form.total:
            return 0, 0
        if len(form.weights) == 1:
            return 1, 0
        if t not in form.shapes:
            items = [i + 1 for i in form.weights][:12]
            user.reject(
                f"needs the gate with t = {show(t)} on the form of items {items}, which is not listed"
            )
        return form.shapes[t]
