"""Threshold circuits from one rule. For nonnegative integer forms with W = P + q·Q,

    [W ≥ t] = OR over v of ( [Q ≥ v] AND [P ≥ t − q·v] ).

A plan says how to split a form and which v to take. Gates are made only when asked for, and each
is evaluated by a sum, so a game can be played on a circuit far too large to build.
"""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple, TypeAlias

from kcproof.covers.circuits.gates import FALSE, TRUE, Circuit, Gate
from kcproof.model.docstrings import documented
from kcproof.model.errors import InputError, LimitError
from kcproof.model.numbers import Number, ceil, common_denominator, in_order, rational

Weights: TypeAlias = tuple[tuple[int, int], ...]
"""(position, weight) for each item of positive weight, by rising position."""

PLANS = ("bits", "items", "majority")
MAX_SUMS = 1 << 18


class Shape(NamedTuple):
    """The size of a Karchmer–Wigderson tree: its `leaves`, reachable or not, and its `depth`."""

    leaves: int
    depth: int


def ceil_log2(count: int) -> int:
    """The bits that name one of `count` things."""
    return max(count - 1, 0).bit_length()


def bits_plan_bound(n: int, bits: int) -> Shape:
    """Upper bounds for the `bits` plan on n weights of at most `bits` bits.

    Each halving of the bits has at most n + 1 values of v; halving k items has ⌊k/2⌋ + 1. So the
    depth is at most (⌈log n⌉ + ⌈log bits⌉)(⌈log(n+1)⌉ + 1).
    """
    fans = [n + 1] * ceil_log2(bits)
    while n > 1:
        fans.append(n // 2 + 1)
        n -= n // 2
    leaves = 1
    for fan in fans:
        leaves *= 2 * fan
    return Shape(leaves, sum(ceil_log2(fan) + 1 for fan in fans))


class Forms:
    """Makes the weighted sums of one plan. Equal sums are one object, so circuits share their gates."""

    def __init__(self, plan: str) -> None:
        if plan not in PLANS:
            raise InputError(f"there is no plan {plan!r}; choose {', '.join(PLANS)}")
        self.plan = plan
        self.alternatives_counted = 0
        self.budget: int | None = None  # on the alternatives that `Form.shape` may count
        self._forms: dict[Weights, WeightedSum] = {}
        self._inputs: dict[int, Gate] = {}

    def form(self, weights: Iterable[tuple[int, int]]) -> "WeightedSum":
        """The form with these (position, weight) pairs, given by rising position."""
        key = tuple(pair for pair in weights if pair[1])
        if key not in self._forms:
            self._forms[key] = WeightedSum(self, key)
        return self._forms[key]

    def input(self, position: int) -> Gate:
        return self._inputs.setdefault(position, Gate("input", position=position))


class WeightedSum:
    """A nonnegative integer combination W of the inputs."""

    def __init__(self, forms: Forms, weights: Weights) -> None:
        self.forms = forms
        self.weights = weights
        self.total = sum(weight for _, weight in weights)
        self._gates: dict[int, Gate] = {}
        self._shapes: dict[int, Shape] = {}
        self._last: tuple[Sequence[int], int] = ((), 0)

    def value(self, x: Sequence[int]) -> int:
        """W(x)."""
        if self._last[0] is not x or not isinstance(x, tuple):
            self._last = x, sum(weight for position, weight in self.weights if x[position])
        return self._last[1]

    @cached_property
    def split(self) -> tuple["WeightedSum", int, "WeightedSum"]:
        """(P, q, Q) with W = P + q·Q, for a form of two items or more."""
        form, width = self.forms.form, max(weight for _, weight in self.weights).bit_length()
        if self.forms.plan == "bits" and width > 1:
            q = 1 << width // 2
            return form((i, w % q) for i, w in self.weights), q, form((i, w // q) for i, w in self.weights)
        rising = sorted(self.weights, key=lambda pair: pair[1])  # a light P leaves few values of v
        half = (len(rising) + 1) // 2
        return form(sorted(rising[:half])), 1, form(sorted(rising[half:]))

    @cached_property
    def sums(self) -> list[int]:
        """Every value that the form attains, rising."""
        sums = {0}
        for _, weight in self.weights:
            sums |= {total + weight for total in sums}
            if len(sums) > MAX_SUMS:
                raise LimitError(
                    f"the items plan needs more than {MAX_SUMS:,} subset sums; use the bits plan"
                )
        return sorted(sums)

    def alternatives(self, t: int) -> Sequence[int]:
        """The values v of the rule for [W ≥ t], rising. None of their conjuncts is constantly false."""
        rest, q, lead = self.split
        low, high = max(0, -((rest.total - t) // q)), -(-t // q)
        if self.forms.plan == "bits":
            return range(low, min(lead.total, high) + 1)
        return lead.sums[bisect_left(lead.sums, low) : bisect_left(lead.sums, high) + 1]

    def gate(self, t: int) -> Gate:
        """[W ≥ t]."""
        if not 0 < t <= self.total:
            return TRUE if t <= 0 else FALSE
        if len(self.weights) == 1:
            return self.forms.input(self.weights[0][0])
        if t not in self._gates:
            if self.forms.plan == "majority":
                from kcproof.covers.circuits.majority import majority_gate

                self._gates[t] = majority_gate(self.weights, t)
            else:
                self._gates[t] = _any_of(self, t, self.alternatives(t))
        return self._gates[t]

    def shape(self, t: int) -> Shape:
        """The exact shape of the KW tree of [W ≥ t], counted without making a gate."""
        if t not in self._shapes:
            self._shapes[t] = self._count(t)
        return self._shapes[t]

    def _count(self, t: int) -> Shape:
        if not 0 < t <= self.total or len(self.weights) == 1:
            return Shape(int(0 < t <= self.total), 0)
        if self.forms.plan == "majority":
            circuit = Circuit(self.weights[-1][0] + 1, self.gate(t))
            return Shape(circuit.leaf_count, circuit.depth)
        rest, q, lead = self.split
        values, forms = self.alternatives(t), self.forms
        forms.alternatives_counted += len(values)
        if forms.budget is not None and forms.alternatives_counted > forms.budget:
            raise LimitError(f"the circuits have more than {forms.budget:,} AND gates")
        leaves, depths = 0, []
        for v in values:
            left, right = lead.shape(v), rest.shape(t - q * v)
            leaves += left.leaves + right.leaves
            depths.append(max(left.depth, right.depth) + bool(left.leaves and right.leaves))
        return Shape(leaves, _or_depth(depths))


def _or_depth(depths: list[int]) -> int:
    if len(depths) <= 2:
        return max(depths) + len(depths) - 1
    half = (len(depths) + 1) // 2
    return 1 + max(_or_depth(depths[:half]), _or_depth(depths[half:]))


class RuleGate(Gate):
    """A gate of [W ≥ t]: the OR over the given `values` of v, or the AND if there is only one value."""

    __slots__ = ("form", "threshold", "values")

    def __init__(self, form: WeightedSum, threshold: int, values: Sequence[int]) -> None:
        super().__init__("or" if len(values) > 1 else "and")
        self.form, self.threshold, self.values = form, threshold, values

    @property
    def children(self) -> tuple[Gate, ...]:
        if not self._children:
            form, t, values = self.form, self.threshold, self.values
            if self.kind == "or":
                half = (len(values) + 1) // 2
                self._children = _any_of(form, t, values[:half]), _any_of(form, t, values[half:])
            else:
                rest, q, lead = form.split
                self._children = lead.gate(values[0]), rest.gate(t - q * values[0])
        return self._children

    def evaluate(self, x: Sequence[int]) -> bool:
        rest, q, lead = self.form.split
        first = bisect_left(self.values, -((rest.value(x) - self.threshold) // q))
        return first < len(self.values) and self.values[first] <= lead.value(x)


def _any_of(form: WeightedSum, t: int, values: Sequence[int]) -> Gate:
    rest, q, lead = form.split
    if len(values) == 1 and values[0] <= 0:
        return rest.gate(t)
    if len(values) == 1 and t <= q * values[0]:
        return lead.gate(values[0])
    return RuleGate(form, t, values)


@documented
def threshold_circuit(weights: Iterable[Number], threshold: Number, plan: str = "bits") -> Circuit:
    """Build a monotone fan-in-2 circuit for [Σ w_i x_i ≥ threshold].

    Parameters
    ----------
    weights, threshold
        Exact numbers. No weight may be negative.
    plan
        `bits` has depth O(log n · (log n + log bits)); `items` has far smaller KW trees up to about n = 20;
        `majority` is for small weights.

    Examples
    --------
    >>> from kcproof import threshold_circuit
    >>> circuit = threshold_circuit([3, 5, 7], 9)
    >>> circuit.evaluate((1, 1, 0)), circuit.evaluate((1, 0, 1))
    (False, True)
    """
    exact = [rational(weight) for weight in in_order(weights, "the weights")]
    if any(weight < 0 for weight in exact):
        raise InputError("a monotone circuit needs nonnegative weights")
    scale = common_denominator(exact)
    form = Forms(plan).form(enumerate(int((weight * scale).p) for weight in exact))
    return Circuit(len(exact), form.gate(ceil(rational(threshold) * scale)))
