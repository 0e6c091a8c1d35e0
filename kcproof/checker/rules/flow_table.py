"""The header table for flow covers, verified whoever made it. Numbers are in scaled integer units.

Each zone of U has an integer cap W with (HW) αU ≤ W ≤ U. It cuts s_i into t_i = min(s_i, W) and
w_i = s_i − t_i. The runs are a knapsack's, under the same (H1)–(H3), with w(A) for s(L∩A), t(A)
for σ and Σ t_i for s(S); so R = D − w(A) = U + t(A). Every header has a β.
"""

from bisect import bisect_right
from fractions import Fraction
from typing import NoReturn

from ..reading import Node, show
from ..subjects.knapsack import Knapsack
from .tables import RunTable, Share, Zone
from .terms import FLOW_ALWAYS, FLOW_NO, FLOW_YES, Item, entries


class FlowZone(Zone):
    def fail(self, node: Node, remainder: int, cause: str) -> NoReturn:
        residual = self.least_residual(remainder)
        cause = cause.replace("s(L∩A)", "w(A)").replace("σ", "t(A)")
        node.reject(f"at (U, t(A)) = ({show(residual)}, {show(remainder - residual)}), {cause}")


class FlowTable(RunTable):
    def __init__(self, table: Node, instance: Knapsack, alpha: Fraction) -> None:
        super().__init__(instance, alpha)
        self.caps: list[int] = []
        table.only("zones")
        for node, low, high in self.read_spans(table["zones"]):
            node.only("U", "W", "runs")
            cap = node["W"].integer()
            tall = instance.n - bisect_right(self.sizes, cap)
            bases = self.totals[instance.n - tall] + cap * tall
            zone = FlowZone(node, low, high, bases, *self.remainders(low, high, bases))
            if not alpha * high <= cap <= low:
                residual = low if cap > low else high
                pair = f"({show(residual)}, {show(max(0, zone.least - residual))})"
                node["W"].reject(f"at (U, t(A)) = {pair}, (HW) fails: W = {show(cap)} is not in [αU, U]")
            for run in node["runs"].items():
                run.require("beta" in run, "the field 'beta' is missing")
            self.zones.append(zone)
            self.caps.append(cap)
            before = self.headers
            self.read_runs(zone)  # which counts the n + 2 leaves after each no
            self.plain_leaves += (self.headers - before) * (instance.n + 2 * tall)

    def weights(self, zone: int) -> dict[int, int]:
        """The positive w_i."""
        cap = self.caps[zone]
        return {i: size - cap for i, size in enumerate(self.instance.whole_sizes) if size > cap}

    def share(self, label: str) -> Share:
        instance = self.instance
        instance.spend_on_items(16)
        a = [letter == "A" for letter in label]
        whole = instance.whole_residual(label)
        zone = self.zone_of(whole)
        tall = self.weights(zone)
        remainder = self.demand - sum(overhang for i, overhang in tall.items() if a[i])
        header = self.header(zone, whole, remainder)
        assert header.beta is not None

        known = self.known(whole, header.beta, remainder - whole, self.caps[zone])
        items = [
            Item(size, min(size, known.residual), int(part == "A"), int(part == "1"), int(part == "2"))
            for size, part in zip(instance.sizes, label)
        ]
        groups = {"tall": list(tall), "all": list(range(instance.n))}
        plain = entries(FLOW_ALWAYS, known, items, groups) | entries(FLOW_NO, known, items, groups, "no/")
        return Share(header.number, plain, tall, header.threshold, a, self.after(FLOW_YES, known, items))
