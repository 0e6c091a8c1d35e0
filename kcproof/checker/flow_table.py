"""The header table for flow covers, judged as it stands. Numbers are in scaled integer units.

Each zone of U has an integer cap W with (HW) αU ≤ W ≤ U. It cuts s_i into t_i = min(s_i, W) and
w_i = s_i − t_i. The runs are a knapsack's, under the same (H1)–(H3), with w(A) for s(L∩A), t(A)
for σ and Σ t_i for s(S); so R = D − w(A) = U + t(A). Every header has a β.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate
from typing import NoReturn

from .flows import Facility
from .reading import Node, show
from .tables import BandedTable, Share, Zone


class FlowZone(Zone):
    def fail(self, node: Node, remainder: int, cause: str) -> NoReturn:
        residual = max(self.low, remainder - self.small)
        cause = cause.replace("s(L∩A)", "w(A)").replace("σ", "t(A)")
        node.reject(f"at (U, t(A)) = ({show(residual)}, {show(remainder - residual)}), {cause}")


class FlowTable(BandedTable):
    def __init__(self, table: Node, instance: Facility, alpha: Fraction) -> None:
        self.instance, self.alpha, self.demand = instance, alpha, int(instance.demand * instance.scale)
        self.headers = self.plain_leaves = covered = 0
        self.zones, self.runs, self.caps = [], [], list[int]()
        sizes = sorted(instance.whole_sizes)
        totals = [0, *accumulate(sizes)]
        for node in table.only("zones")["zones"].items():
            low, high = (end.integer() for end in node.only("U", "W", "runs")["U"].items(2))
            if not covered + 1 == low <= high <= self.demand:
                node.reject(
                    f"this zone must run from U = {show(covered + 1)} to at most D: a gap or an overlap"
                )
            cap, covered = node["W"].integer(), high
            tall = instance.n - bisect_right(sizes, cap)
            bases = totals[instance.n - tall] + cap * tall
            least, most = max(low, self.demand - (totals[-1] - bases)), min(self.demand, high + bases)
            zone = FlowZone(Node({"runs": node["runs"].value}, node.place), low, high, bases, least, most)
            if not alpha * high <= cap <= low:
                residual = low if cap > low else high
                pair = f"({show(residual)}, {show(max(0, least - residual))})"
                node["W"].reject(f"at (U, t(A)) = {pair}, (HW) fails: W = {show(cap)} is not in [αU, U]")
            for run in node["runs"].items():
                run.require("beta" in run, "the field 'beta' is missing")
            before = self.headers
            self.zones.append(zone)
            self.caps.append(cap)
            self.runs.append(list(self.read_runs(zone)))  # which counts the n + 2 leaves after each no
            self.plain_leaves += (self.headers - before) * (instance.n + 2 * tall)
        table["zones"].require(covered == self.demand, f"no zone takes U = {show(covered + 1)}")

    def overhangs(self, zone: int) -> dict[int, int]:
        return {
            i: s - self.caps[zone] for i, s in enumerate(self.instance.whole_sizes) if s > self.caps[zone]
        }

    def games(self) -> Iterator[tuple[dict[int, int], Iterator[int]]]:
        return ((self.overhangs(k), self.thresholds(k)) for k in range(len(self.zones)))

    def share(self, label: str) -> Share:
        sizes, scale, one = self.instance.sizes, self.instance.scale, Fraction(1)
        residual, a = self.instance.residual(label), [letter == "A" for letter in label]
        whole = int(residual * scale)
        zone = bisect_left(self.zones, whole, key=lambda zone: zone.high)
        tall, cap = self.overhangs(zone), Fraction(self.caps[zone], scale)
        remainder = self.demand - sum(overhang for i, overhang in tall.items() if a[i])
        number, threshold, _, beta = self.header(zone, whole, remainder)
        assert beta is not None
        plain = {f"tall{i + 1}": min(sizes[i], residual) - cap for i in tall if label[i] == "1"}
        plain |= {f"room{i + 1}": one for i, letter in enumerate(label) if letter == "1"}
        plain |= {f"excess{i + 1}": one for i in tall if label[i] == "2"}
        plain |= {f"no/unused{i + 1}": one for i, inside in enumerate(a) if inside}
        plain |= {"no/surplus": one, "no/margin": (beta - remainder + whole) / scale - self.alpha * residual}

        def after(found: int) -> dict[str, Fraction]:
            others = {f"other{i + 1}": one for i, inside in enumerate(a) if not inside and i != found}
            return others | {"spare": cap - self.alpha * residual}

        return Share(number, plain, tall, threshold, a, after)
