"""The banded protocol for the flow cover inequalities. Bob may hold any feasible solution.

Alice sends a cap W, just below U, and a number β. Capping every flow, m_i = min(z_i, W), costs
only terms that are plainly nonnegative, and leaves Σ_{i∉A} m_i − αU. Let H = {i : z_i > W}. If the
overhangs of H weigh at least T, a KW game finds an i* in H but not in A, and m_i* = W pays for αU.
If not, the capped flows sum to at least β, and A can hold at most t(A) of that.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import compress
from operator import attrgetter
from typing import TypeAlias

from flint import fmpq

from kcproof.covers.circuits.threshold import Forms, WeightedSum
from kcproof.covers.protocols.flow_headers import FlowHeader, FlowHeaders
from kcproof.covers.protocols.rules import ONCE, Rule, terms_of
from kcproof.covers.protocols.steps import AliceSends, BobSends, Game, Protocol, Step, Terms
from kcproof.model.instances import Facility
from kcproof.model.numbers import Exact, exact_text, floor, short_text
from kcproof.model.slack import Bits, FlowColumn, FlowRow, flow_matrix


@dataclass(frozen=True, slots=True)
class Capping:
    """What both players know from the header, in the user's units: the cap W and β."""

    cap: Exact
    beta: Exact

    def base(self, column: FlowColumn, i: int) -> Exact:
        """t_i = min(s_i, W)."""
        return min(column.instance.plain_sizes[i], self.cap)

    def base_weight(self, row: FlowRow) -> Exact:
        """t(A)."""
        return sum(min(size, self.cap) for size in compress(row.sizes, row.a))

    def flow(self, column: FlowColumn, i: int) -> Exact:
        """m_i = min(z_i, W)."""
        return min(column.z[i], self.cap)

    def total_flow(self, column: FlowColumn) -> Exact:
        """Σ m_i."""
        return sum(min(z, self.cap) for z in column.z)

    def heavy(self, column: FlowColumn) -> Bits:
        """H = {i : z_i > W}."""
        return tuple(int(z > self.cap) for z in column.z)


FlowRule: TypeAlias = Rule[Capping, FlowRow, FlowColumn]
FlowStep: TypeAlias = Step[FlowRow, FlowColumn]

# The group "tall" holds the facilities with s_i > W, and "others" all but i*.
ALWAYS_RULES: tuple[FlowRule, ...] = (
    Rule(
        "tall",
        "tall",
        "[{i}∈F1] (s'_{i} − W) × y_{i}",
        lambda known, i, row: row.f1[i] * (row.capped[i] - known.cap),
        lambda known, i, column: column.y[i],
    ),
    Rule(
        "room",
        "all",
        "[{i}∈F1] × (t_{i} y_{i} − m_{i})",
        lambda known, i, row: row.f1[i],
        lambda known, i, column: known.base(column, i) * column.y[i] - known.flow(column, i),
    ),
    Rule(
        "excess",
        "tall",
        "[{i}∈F2] × (z_{i} − m_{i})",
        lambda known, i, row: row.f2[i],
        lambda known, i, column: column.z[i] - known.flow(column, i),
    ),
)
YES_RULES: tuple[FlowRule, ...] = (
    Rule(
        "other",
        "others",
        "[{i}∉A] × m_{i}",
        lambda known, i, row: 1 - row.a[i],
        lambda known, i, column: known.flow(column, i),
    ),
    Rule(
        "spare",
        ONCE,
        "(W − αU) × 1",
        lambda known, i, row: known.cap - row.alpha * row.residual_demand,
        lambda known, i, column: 1,
    ),
)
NO_RULES: tuple[FlowRule, ...] = (
    Rule(
        "unused",
        "all",
        "[{i}∈A] × (t_{i} − m_{i})",
        lambda known, i, row: row.a[i],
        lambda known, i, column: known.base(column, i) - known.flow(column, i),
    ),
    Rule(
        "surplus",
        ONCE,
        "1 × (Σ m_i − β)",
        lambda known, i, row: 1,
        lambda known, i, column: known.total_flow(column) - known.beta,
    ),
    Rule(
        "margin",
        ONCE,
        "(β − t(A) − αU) × 1",
        lambda known, i, row: known.beta - known.base_weight(row) - row.alpha * row.residual_demand,
        lambda known, i, column: 1,
    ),
)


class FlowProtocol:
    """The banded protocol of a facility location instance, with circuits by `plan`."""

    def __init__(self, instance: Facility, eps: fmpq, plan: str) -> None:
        self.instance, self.eps, self.forms = instance, eps, Forms(plan)
        self._scaled, self.table = instance.scaled, FlowHeaders(instance.scaled, eps)
        self.overhang_form = lru_cache(64)(self._overhang_form)
        start: FlowStep = AliceSends(
            self.table.count,
            self.header_number,
            self._after_header,
            lambda k: f"h{exact_text(k)}",
            self._describe,
        )
        self.protocol = Protocol(flow_matrix(instance, eps), start)

    def header_number(self, row: FlowRow) -> int:
        """The header that Alice sends. It depends on A alone."""
        scaled = self._scaled
        residual = floor(row.residual_demand * scaled.scale)
        position = self.table.locate(residual)
        cap = self.table.zones[position].cap
        return self.table.number(position, residual + sum(min(s, cap) for s in compress(scaled.sizes, row.a)))

    def games(self) -> Iterator[tuple[WeightedSum, int]]:
        """For each header, the form w(·) and the threshold T of its game."""
        for header in map(self.table.header, range(self.table.count)):
            yield self.overhang_form(header.zone.cap), header.threshold

    @property
    def plain_leaves(self) -> int:
        """The number of leaves that follow no game."""
        return sum(zone.count * (2 * zone.tall + 2 * self.instance.n + 2) for zone in self.table.zones)

    def _overhang_form(self, cap: int) -> WeightedSum:
        return self.forms.form((i, s - cap) for i, s in enumerate(self._scaled.sizes) if s > cap)

    def _after_header(self, number: int) -> FlowStep:
        header, everyone = self.table.header(number), range(self.instance.n)
        known = Capping(self._scaled.unscaled(header.zone.cap), self._scaled.unscaled(header.beta))
        tall = [i for i, size in enumerate(self._scaled.sizes) if size > header.zone.cap]
        return Terms(
            terms_of(ALWAYS_RULES, known, {"tall": tall, "all": everyone}), self._question(header, known)
        )

    def _question(self, header: FlowHeader, known: Capping) -> FlowStep:
        form, everyone = self.overhang_form(header.zone.cap), range(self.instance.n)

        @lru_cache(16)
        def after_game(found: int) -> FlowStep:
            return Terms(terms_of(YES_RULES, known, {"others": [i for i in everyone if i != found]}))

        def branch(yes: int) -> FlowStep:
            if yes:
                return Game(form.gate(header.threshold), attrgetter("a"), known.heavy, after_game)
            return Terms(terms_of(NO_RULES, known, {"all": everyone}))

        return BobSends(
            2,
            lambda column: form.value(known.heavy(column)) >= header.threshold,
            branch,
            ("no", "yes").__getitem__,
            (
                "w(H) < T for H = {i : z_i > W}, so the capped flows m_i = min(z_i, W) sum to at least β",
                "w(H) ≥ T > w(A) for H = {i : z_i > W}, so some i* in H is not in A; flows are capped "
                "at m_i = min(z_i, W)",
            ).__getitem__,
        )

    def _describe(self, number: int) -> str:
        header = self.table.header(number)
        cap, beta, threshold = (
            short_text(self._scaled.unscaled(value))
            for value in (header.zone.cap, header.beta, header.threshold)
        )
        return (
            f"the cap W = {cap} (U, rounded down) cuts each s_i into t_i = min(s_i, W) and w_i = s_i − t_i; "
            f"β = {beta} (U + t(A), rounded down); T = {threshold}, the least weight above D − β"
        )
