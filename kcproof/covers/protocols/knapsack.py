"""The protocols for the knapsack cover inequalities.

Alice sends a header, and Bob says whether his large items weigh at least T. If so, a KW game
finds a large item i* in B but not in A; if not, his small items weigh at least β. Either way the
slack is then a sum of the nonnegative terms below.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from operator import attrgetter
from typing import TypeAlias

from flint import fmpq

from kcproof.covers.circuits.threshold import Forms, WeightedSum
from kcproof.covers.protocols.headers import BandedTable, Header, PaperTable
from kcproof.covers.protocols.rules import ONCE, Rule, terms_of
from kcproof.covers.protocols.steps import AliceSends, BobSends, Game, Protocol, Step, Terms
from kcproof.model.instances import Knapsack
from kcproof.model.numbers import Exact, exact_text, floor, short_text
from kcproof.model.slack import CoverColumn, CoverRow, cover_matrix, uncapacitated_matrix


@dataclass(frozen=True, slots=True)
class SharedKnowledge:
    """What both players know once Bob says no: β in the user's units; S is the `small` smallest items."""

    small: int
    beta: Exact


CoverRule: TypeAlias = Rule[SharedKnowledge, CoverRow, CoverColumn]
CoverStep: TypeAlias = Step[CoverRow, CoverColumn]

YES_RULES: tuple[Rule[None, CoverRow, CoverColumn], ...] = (
    Rule(
        "other",
        "others",
        "s'_{i} (1 − a_{i}) × b_{i}",
        lambda _, i, row: row.capped[i] * (1 - row.a[i]),
        lambda _, i, column: column.b[i],
    ),
    Rule(
        "spare",
        ONCE,
        "(1 − α) U × 1",
        lambda _, i, row: (1 - row.alpha) * row.residual_demand,
        lambda _, i, column: 1,
    ),
)
NO_RULES: tuple[CoverRule, ...] = (
    Rule(
        "large",
        "large",
        "U (1 − a_{i}) × b_{i}",
        lambda _, i, row: row.residual_demand * (1 - row.a[i]),
        lambda _, i, column: column.b[i],
    ),
    Rule(
        "small",
        "small",
        "s_{i} a_{i} × (1 − b_{i})",
        lambda _, i, row: row.sizes[i] * row.a[i],
        lambda _, i, column: 1 - column.b[i],
    ),
    Rule(
        "surplus",
        ONCE,
        "1 × (s(S∩B) − β)",
        lambda _, i, row: 1,
        lambda shared, i, column: column.small_weight(shared.small) - shared.beta,
    ),
    Rule(
        "margin",
        ONCE,
        "(β − σ − αU) × 1",
        lambda shared, i, row: shared.beta - row.small_weight - row.alpha * row.residual_demand,
        lambda _, i, column: 1,
    ),
)
UNCAPACITATED_RULES: tuple[Rule[None, CoverRow, CoverColumn], ...] = (
    Rule(
        "other",
        "others",
        "(1 − a_{i}) × b_{i}",
        lambda _, i, row: 1 - row.a[i],
        lambda _, i, column: column.b[i],
    ),
)


class CoverProtocol:
    """The protocol that a header table defines, with circuits by `plan`."""

    def __init__(self, instance: Knapsack, eps: fmpq, table: BandedTable | PaperTable, plan: str) -> None:
        self.instance, self.eps, self.table, self.forms = instance, eps, table, Forms(plan)
        self._unscaled = instance.scaled.unscaled
        self.large_form = lru_cache(64)(self._large_form)
        self._after_game = _after_game(instance.n, YES_RULES)
        start: CoverStep = AliceSends(
            table.count, self.header_number, self._after_header, lambda k: f"h{exact_text(k)}", self._describe
        )
        self.protocol = Protocol(cover_matrix(instance, eps), start)

    def header_number(self, row: CoverRow) -> int:
        """The header that Alice sends."""
        residual = self._scaled(row.residual_demand)
        return self.table.locate(residual, residual + self._scaled(row.small_weight))

    def games(self) -> Iterator[tuple[WeightedSum, int]]:
        """For each header, the form s(L∩·) and the threshold T of its game."""
        for header in map(self.table.header, range(self.table.count)):
            yield self.large_form(header.zone.small), header.threshold

    @property
    def plain_leaves(self) -> int:
        """The number of leaves that follow no game."""
        return self.table.beta_count * (self.instance.n + 2)

    def _large_form(self, small: int) -> WeightedSum:
        sizes = self.instance.scaled.sizes
        return self.forms.form((i, sizes[i]) for i in sorted(self.instance.by_size[small:]))

    def _scaled(self, value: Exact) -> int:
        return floor(value * self.instance.scaled.scale)

    def _after_header(self, number: int) -> CoverStep:
        header = self.table.header(number)
        small, threshold = header.zone.small, self._unscaled(header.threshold)

        def branch(yes: int) -> CoverStep:
            if yes:
                circuit = self.large_form(small).gate(header.threshold)
                return Game(circuit, attrgetter("a"), attrgetter("b"), self._after_game)
            return self._after_no(header) if header.betas else Terms(())

        return BobSends(
            2,
            lambda column: column.weight - column.small_weight(small) >= threshold,
            branch,
            ("no", "yes").__getitem__,
            lambda yes: f"s(L∩B) {'≥' if yes else '<'} T",
        )

    def _after_no(self, header: Header) -> CoverStep:
        small, order = header.zone.small, self.instance.by_size

        def terms(choice: int) -> CoverStep:
            groups = {"large": sorted(order[small:]), "small": sorted(order[:small])}
            return Terms(
                terms_of(NO_RULES, SharedKnowledge(small, self._unscaled(header.betas[choice])), groups)
            )

        return AliceSends(
            len(header.betas),
            lambda row: self.table.beta_choice(header, self._scaled(row.small_weight)),
            terms,
            "b{}".format,
            lambda choice: f"β is {short_text(self._unscaled(header.betas[choice]))}",
        )

    def _describe(self, number: int) -> str:
        header = self.table.header(number)
        large = self.instance.by_size[header.zone.small :]
        words = f"L = {{i : s_i ≥ {short_text(self.instance.sizes[large[0]])}}}" if large else "L is empty"
        if header.indices:
            words += ", k = {}, ℓ = {}".format(*header.indices)
        low, high = (short_text(self._unscaled(end)) for end in header.cell)
        return f"{words}, {low} ≤ R ≤ {high}, T = {short_text(self._unscaled(header.threshold))}"


def uncapacitated_protocol(instance: Knapsack, plan: str) -> Protocol[CoverRow, CoverColumn]:
    """One KW game on the knapsack's own threshold function, for the inequalities Σ_{i∉A} x_i ≥ 1."""
    circuit = Forms(plan).form(enumerate(instance.scaled.sizes)).gate(instance.scaled.demand)
    game: CoverStep = Game(
        circuit, attrgetter("a"), attrgetter("b"), _after_game(instance.n, UNCAPACITATED_RULES)
    )
    return Protocol(uncapacitated_matrix(instance), game)


def _after_game(n: int, rules: tuple[Rule[None, CoverRow, CoverColumn], ...]) -> Callable[[int], CoverStep]:
    @lru_cache(16)
    def terms(found: int) -> CoverStep:
        return Terms(terms_of(rules, None, {"others": [i for i in range(n) if i != found]}))

    return terms
