"""The large side of a disjunction: a weight μ walked down a monotone formula for [W ≥ t].

An OR divides μ among its children, an AND hands it to both, and an input i needs μ of item i. Needs
add up across an OR, and across an AND the greater one counts. Whatever the formula, every set A with
W(A) < t then has needs of at least μ outside A: follow the Karchmer–Wigderson game from the top.

In the items plan the two sides of an AND read different items. So needs only ever add up, and equal
gates can be merged: with one item split off at a time, the walk is a flow in the dynamic-programming
graph. In the bits plan both sides read the same items, and each such AND takes new variables.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain

from kcproof.certificate.document import Json
from kcproof.covers.circuits.threshold import Forms, WeightedSum
from kcproof.covers.formulations.building import (
    ExtraVariables,
    FormulationSize,
    difference,
    nonnegatives,
    row,
)
from kcproof.covers.formulations.derivation import WalkTable
from kcproof.covers.formulations.diagram import Diagram
from kcproof.covers.formulations.dynamic import Needs, Walk, flow_rows, flow_walk
from kcproof.model.numbers import exact_text

Source = tuple[str, int, int]
"""A name, a threshold t > 0, and the variable μ."""


class WalkPlanner:
    """Counts the size of a walk under each plan, and then writes it. None is a size above `limit`."""

    def __init__(self, limit: int) -> None:
        self.limit = limit
        self.steps = 0  # the work of counting so far, as `Diagram` measures it
        self.form = Forms("bits").form
        self._parts: dict[tuple[WeightedSum, int], tuple[FormulationSize | None, str]] = {}

    def derive(self, form: WeightedSum, thresholds: Sequence[int], plan: str, walks: WalkTable) -> int:
        """The position in `walks` of a walk that `choose` has counted."""
        if plan == "items":
            return flow_walk(form.weights, thresholds, walks)
        if plan == "count":
            return walks.position("count", form.weights, thresholds)
        rest, q, lead = form.split

        def conjuncts(t: int, v: int) -> list[int]:
            sides = [(part, least) for part, least in ((lead, v), (rest, t - q * v)) if least > 0]
            return [self.derive(p, [least], self._part(p, least)[1], walks) for p, least in sides]

        def evidence() -> Json:
            return {
                "q": exact_text(q),
                "parts": [[conjuncts(t, v) for v in form.alternatives(t)] for t in thresholds],
            }

        return walks.position("split", form.weights, thresholds, evidence)

    def choose(
        self, form: WeightedSum, thresholds: Sequence[int], plan: str | None, most: int
    ) -> tuple[FormulationSize | None, str]:
        """The size and the name of `plan`, or of the smaller plan. No count goes on past `most`."""
        if _counts_items(form, thresholds):
            return sum((_count_size(form, t) for t in thresholds), FormulationSize()), "count"
        diagram = Diagram(form.weights, thresholds)
        flow = None if plan == "bits" else diagram.size(most)
        self.steps += diagram.steps
        if flow and flow.inequalities > most:
            flow = None
        split = (
            None
            if plan == "items"
            else self._split_size(form, thresholds, flow.inequalities - 1 if flow else most)
        )
        return (split, "bits") if split else (flow, "items")

    def _part(self, form: WeightedSum, t: int) -> tuple[FormulationSize | None, str]:
        """Below a split by bits, each part takes the smaller plan."""
        if t <= 0:
            return FormulationSize(), "none"
        if (form, t) not in self._parts:
            self._parts[form, t] = self.choose(form, [t], None, self.limit)
        return self._parts[form, t]

    def _split_size(self, form: WeightedSum, thresholds: Sequence[int], most: int) -> FormulationSize | None:
        rest, q, lead = form.split
        shared, size = len(_shared(form)), FormulationSize()
        for t in thresholds:
            values = form.alternatives(t)
            count = values[-1] - values[0] + 1
            both = shared * sum(0 < q * v < t for v in values)
            size += FormulationSize(both, 3 * both) + (
                FormulationSize(count, count, 1) if count > 1 else FormulationSize()
            )
            if size.inequalities > most:
                return None
        for t in thresholds:
            for v in form.alternatives(t):
                for part, threshold in (lead, v), (rest, t - q * v):
                    found = self._part(part, threshold)[0]
                    if found is None or (size := size + found).inequalities > most:
                        return None
        return size

    def walk(
        self, form: WeightedSum, sources: Sequence[Source], plan: str, columns: ExtraVariables, name: str
    ) -> Walk:
        """The rows of a walk that `choose` has counted."""
        if plan == "items":
            diagram = Diagram(form.weights, [t for _, t, _ in sources])
            return (yield from flow_rows(diagram, [mu for _, _, mu in sources], columns, f"{name}_"))
        needs: Needs = defaultdict(list)
        for label, t, mu in sources:
            walk = _count_rows if plan == "count" else self._split_rows
            for i, variables in (yield from walk(form, t, mu, columns, label)).items():
                needs[i] += variables
        return needs

    def _split_rows(self, form: WeightedSum, t: int, mu: int, columns: ExtraVariables, name: str) -> Walk:
        """[W ≥ t] = OR over v of ([Q ≥ v] AND [P ≥ t − q·v]), with Q the high bits and P the low ones."""
        rest, q, lead = form.split
        values, shared = form.alternatives(t), _shared(form)
        labels = [f"{name}_v{k}" for k in range(1, len(values) + 1)]
        shares = columns.block(len(values), labels) if len(values) > 1 else [mu]
        if len(values) > 1:
            yield row(f"{name}_or", difference(shares, [mu]), equal=True)
        needs: Needs = defaultdict(list)
        for v, share, label in zip(values, shares, labels):
            greater = {i: columns.new(f"{label}_need{i + 1}") for i in shared} if 0 < q * v < t else {}
            for side, part, threshold in (f"{label}_high", lead, v), (f"{label}_low", rest, t - q * v):
                if threshold > 0:
                    plan = self._part(part, threshold)[1]
                    own = yield from self.walk(part, [(side, threshold, share)], plan, columns, side)
                    for i, need in greater.items():
                        yield row(f"{side}_item{i + 1}", difference([need], chain(*own.pop(i, ()))))
                    for i, variables in own.items():
                        needs[i] += variables
            for i, need in greater.items():
                needs[i].append((need,))
        return needs


def _shared(form: WeightedSum) -> list[int]:
    """The items with both high and low bits."""
    q = form.split[1]
    return [i for i, weight in form.weights if weight > q and weight % q]


def _counts_items(form: WeightedSum, thresholds: Sequence[int]) -> bool:
    """Whether each [W ≥ t] only asks for a number of items. That is where the bits plan ends."""
    weights = [weight for _, weight in form.weights]
    return min(weights) >= min(max(weights), max(thresholds))


def _wanted(form: WeightedSum, t: int) -> int:
    return -(-t // form.weights[0][1])


def _count_size(form: WeightedSum, t: int) -> FormulationSize:
    items, wanted = len(form.weights), _wanted(form, t)
    return (
        FormulationSize()
        if wanted == items
        else nonnegatives(items) + FormulationSize(0, items if wanted > 1 else 0, 1)
    )


def _count_rows(form: WeightedSum, t: int, mu: int, columns: ExtraVariables, name: str) -> Walk:
    """At least k items: needs of at most μ each that add up to kμ."""
    items, wanted = [i for i, _ in form.weights], _wanted(form, t)
    if wanted == len(items):
        return {i: [(mu,)] for i in items}
    picks = columns.block(len(items), (f"{name}_pick{i + 1}" for i in items))
    yield row(f"{name}_count", dict.fromkeys(picks, 1) | {mu: -wanted}, equal=True)
    for i, pick in zip(items, picks) if wanted > 1 else ():
        yield row(f"{name}_once{i + 1}", {mu: 1, pick: -1})
    return {i: [(pick,)] for i, pick in zip(items, picks)}
