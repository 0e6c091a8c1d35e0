"""The walk rule: weights μ_j sent down a monotone formula for [W ≥ t_j], as rows of an LP.

A walk makes nonnegative variables and rows, and leaves each item i a need N_i, which is a sum of variables.

    (lift)   If one μ_j is 1, the others are 0 and W(B) ≥ t_j, then the rows have a solution with N_i ≤ 1
             in B and N_i = 0 outside it. If every μ_j is 0, they have one with no need at all.
    (force)  In every solution and for every set A, the needs outside A add up to at least the sum of those
             μ_j that have W(A) < t_j.

`docs/proofs/formulations.md` proves both, for each of the three rules.
"""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Generator, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, ClassVar, NamedTuple

from ..budget import length, spend
from ..reading import Node, show

MAX_DEPTH = 40  # of splits within splits
UNIT = -1  # stands where the position of a variable would, for the constant 1

Form = dict[int, int]  # the positive weights, by rising item
Terms = dict[int, Any]  # the nonzero coefficients of an affine expression, by variable or UNIT
Needs = defaultdict[int, list[int]]  # for each item, the variables that add up to its need


class Derived(NamedTuple):
    """A derived row: terms ≥ 0, or terms = 0 if it is an `equation`."""

    terms: Terms
    equation: bool = False


Walking = Generator[Derived, None, Needs]


@dataclass
class Columns:
    """Hands out the positions of new variables, which are all nonnegative."""

    count: int

    def new(self, count: int) -> range:
        spend(1 + 8 * count)
        self.count += count
        return range(self.count - count, self.count)


def combined(*parts: tuple[int, Terms]) -> Terms:
    """The sum of factor·terms over the parts."""
    sums: Terms = defaultdict(int)
    for factor, terms in parts:
        for j, value in terms.items():
            sums[j] += factor * value
    return {j: value for j, value in sums.items() if value}


def at_least(supply: Terms, variables: Iterable[int]) -> Derived:
    """The row supply ≥ the sum of the variables."""
    return Derived(combined((1, supply), (-1, Counter(variables))))


@dataclass(frozen=True)
class Flow:
    """A flow in a decision diagram. Layer k decides item order[k].

    A node is a number r, and every path from it to the sink takes items that weigh at least r. Taking an
    item of weight w leads to the sink if r ≤ w, and else to the next layer's first node from r − w on.
    Skipping it leads to the first from r on, if there is one.
    """

    form: Form
    thresholds: list[int]
    order: list[int]
    layers: list[list[int]]

    depth: ClassVar[int] = 0

    def rows(self, sources: Sequence[int], columns: Columns) -> Walking:
        """The rows of flow conservation. An item's need is the flow on the arcs that take it."""
        needs: Needs = defaultdict(list)
        arriving = list(zip(self.thresholds, sources))
        for item, (nodes, following) in zip(self.order, pairwise([*self.layers, []])):
            weight = self.form[item]
            takes = columns.new(len(nodes))
            skips = columns.new(bisect_right(nodes, greatest(following)))
            balances = [{take: 1} for take in takes]
            for balance, skip in zip(balances, skips):
                balance[skip] = 1
            for residual, arc in arriving:
                balances[bisect_left(nodes, residual)][arc] = -1
            for balance in balances:
                yield Derived(balance, equation=True)
            arriving = list(zip(nodes, skips))
            arriving += [(node - weight, take) for node, take in zip(nodes, takes) if node > weight]
            needs[item] += takes
        return needs


@dataclass(frozen=True)
class Count:
    """A walk for weights so even that a set reaches threshold j exactly if it has wanted[j] items or more."""

    form: Form
    thresholds: list[int]
    wanted: list[int]

    depth: ClassVar[int] = 0

    def rows(self, sources: Sequence[int], columns: Columns) -> Walking:
        """The rows that pick k items: each has a need of at most μ, and the needs add up to kμ."""
        needs: Needs = defaultdict(list)
        for wanted, mu in zip(self.wanted, sources):
            spend(len(self.form))
            if wanted == len(self.form):
                for item in self.form:
                    needs[item].append(mu)
                continue
            picks = columns.new(len(self.form))
            yield Derived(dict.fromkeys(picks, 1) | {mu: -wanted}, equation=True)
            for item, pick in zip(self.form, picks):
                needs[item].append(pick)
                if wanted > 1:
                    yield Derived({mu: 1, pick: -1})
        return needs


@dataclass(frozen=True)
class Split:
    """With W = P + q·Q, [W ≥ t] is the OR over v of [Q ≥ v] AND [P ≥ t − q·v].

    `gates` has, for each threshold and each v, the walks of those conjuncts that are not always true.
    The `shared` items are in both P and Q.
    """

    form: Form
    thresholds: list[int]
    shared: list[int]
    gates: list[list[list["Walk"]]]
    depth: int

    def rows(self, sources: Sequence[int], columns: Columns) -> Walking:
        """An OR divides μ among its alternatives, and their needs add up."""
        needs: Needs = defaultdict(list)
        for alternatives, mu in zip(self.gates, sources):
            shares: Sequence[int] = [mu]
            if len(alternatives) > 1:
                shares = columns.new(len(alternatives))
                yield Derived(dict.fromkeys(shares, 1) | {mu: -1}, equation=True)
            for conjuncts, share in zip(alternatives, shares):
                yield from self.conjunction(conjuncts, share, columns, needs)
        return needs

    def conjunction(
        self, conjuncts: list["Walk"], mu: int, columns: Columns, needs: Needs
    ) -> Generator[Derived, None, None]:
        """An AND hands μ to both sides. An item in both needs a new variable that is at least either need."""
        greater = {}
        if len(conjuncts) == 2:
            greater = dict(zip(self.shared, columns.new(len(self.shared))))
        for conjunct in conjuncts:
            own = yield from conjunct.rows([mu], columns)
            for item, need in greater.items():
                yield at_least({need: 1}, own.pop(item, []))
            spend(4 + len(own) + sum(map(len, own.values())) // 16)
            for item, variables in own.items():
                needs[item] += variables
        for item, need in greater.items():
            needs[item].append(need)


Walk = Flow | Count | Split


def greatest(nodes: list[int]) -> int:
    return nodes[-1] if nodes else 0


def read_walks(node: Node) -> list[Walk]:
    """A list of walks, each verified. The parts of a split come before it."""
    walks: list[Walk] = []
    for entry in node.items():
        rule = entry["rule"].choice("flow", "count", "split")
        form = read_form(entry)
        thresholds = [threshold.integer() for threshold in entry["thresholds"].items()]
        total = sum(form.values())
        spend(32 + (len(form) + len(thresholds)) * length(total) ** 2)
        entry["thresholds"].require(bool(thresholds), "there is no threshold")
        within = all(0 < t <= total for t in thresholds)
        entry["thresholds"].require(within, "a threshold must be above 0, and at most the total weight")
        if rule == "flow":
            walks.append(read_flow(entry, form, thresholds))
        elif rule == "count":
            walks.append(read_count(entry, form, thresholds))
        else:
            walks.append(read_split(entry, form, thresholds, walks))
    return walks


def read_form(entry: Node) -> Form:
    items = [item.typed(int, "a JSON integer") for item in entry["items"].items()]
    entry["items"].require(all(i < j for i, j in pairwise([-1, *items])), "the items must rise from 0")
    weights = [weight.integer() for weight in entry["weights"].items(len(items))]
    entry["weights"].require(all(weight > 0 for weight in weights), "the weights must be positive")
    return dict(zip(items, weights))


def walk_for(node: Node, walks: list[Walk], form: Form, thresholds: list[int]) -> Walk:
    """The walk whose position is in `node`, which must be for this form and these thresholds."""
    walk = walks[node.index(len(walks))]
    spend(len(form) + len(thresholds))
    node.require(walk.form == form, "that walk is for other weights")
    node.require(walk.thresholds == thresholds, "that walk is for other thresholds")
    return walk


def read_flow(entry: Node, form: Form, thresholds: list[int]) -> Flow:
    entry.only("rule", "items", "weights", "thresholds", "order", "layers")
    order = [item.typed(int, "a JSON integer") for item in entry["order"].items()]
    entry["order"].require(sorted(order) == list(form), "expected each item once")
    places = entry["layers"].items(len(order))
    layers = [[node.integer() for node in place.items()] for place in places]

    below = Layer([], [], 0)
    for item, nodes, place in zip(reversed(order), reversed(layers), reversed(places)):
        place.require(all(r < s for r, s in pairwise([0, *nodes])), "the nodes must be positive, and rise")
        arrives = greatest(nodes) - form[item] <= greatest(below.nodes)
        place.require(arrives, "taking the item at the last node leads nowhere")
        below = below.above(nodes, form[item])
    for t in thresholds:
        if below.miss(t) >= t:
            entry["layers"].reject(f"a set of weight {show(below.miss(t))} has no path from {show(t)}")
    return Flow(form, thresholds, order, layers)


@dataclass(frozen=True)
class Layer:
    """The `total` weight of the items from a layer on, and for each node its miss: the greatest weight of
    a set of those items that does not lead from it to the sink. So a node r serves every t in (miss, r]."""

    nodes: list[int]
    misses: list[int]
    total: int

    def miss(self, residual: int) -> int:
        """The miss of the first node from `residual` on. With no such node, no set has a path."""
        at = bisect_left(self.nodes, residual)
        return self.misses[at] if at < len(self.nodes) else self.total

    def above(self, nodes: list[int], weight: int) -> "Layer":
        """The layer before this one, which decides an item of this weight."""
        spend(2 * (1 + len(nodes)) * length(self.total + weight))
        misses = []
        for node in nodes:
            miss = self.miss(node)
            if node > weight:
                miss = max(miss, weight + self.miss(node - weight))
            misses.append(miss)
        return Layer(nodes, misses, self.total + weight)


def read_count(entry: Node, form: Form, thresholds: list[int]) -> Count:
    entry.only("rule", "items", "weights", "thresholds")
    lightest, heaviest = min(form.values()), max(form.values())
    wanted = [divide_up(t, heaviest) for t in thresholds]  # fewer items never reach t
    enough = all(k * lightest >= t for k, t in zip(wanted, thresholds))
    entry.require(enough, "the number of items does not decide whether a set reaches the threshold")
    return Count(form, thresholds, wanted)


def read_split(entry: Node, form: Form, thresholds: list[int], walks: list[Walk]) -> Split:
    entry.only("rule", "items", "weights", "thresholds", "q", "parts")
    q = entry["q"].integer()
    entry["q"].require(1 < q <= max(form.values()), "q must be above 1, and at most the greatest weight")
    high = {item: weight // q for item, weight in form.items() if weight // q}
    low = {item: weight % q for item, weight in form.items() if weight % q}
    high_total, low_total = sum(high.values()), sum(low.values())

    gates, depth = [], 0
    for t, place in zip(thresholds, entry["parts"].items(len(thresholds))):
        first = max(0, divide_up(t - low_total, q))
        last = min(high_total, divide_up(t, q))
        listed = place.items()
        place.require(len(listed) == last - first + 1, f"v runs from {show(first)} to {show(last)}")
        alternatives = []
        for v, parts in enumerate(listed, first):
            spend(length(t) * (len(form) + length(q)))
            sides = [(part, least) for part, least in ((high, v), (low, t - q * v)) if least > 0]
            nodes = parts.items(len(sides))
            conjuncts = [walk_for(node, walks, part, [least]) for node, (part, least) in zip(nodes, sides)]
            depth = max(depth, *(conjunct.depth + 1 for conjunct in conjuncts))
            alternatives.append(conjuncts)
        gates.append(alternatives)
    entry.require(depth <= MAX_DEPTH, f"splits may lie at most {MAX_DEPTH} deep")
    return Split(form, thresholds, [item for item in high if item in low], gates, depth)


def divide_up(top: int, bottom: int) -> int:
    return -(-top // bottom)
