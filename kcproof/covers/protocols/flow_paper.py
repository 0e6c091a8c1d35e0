"""The protocol of the paper's Section 4.2, for canonical solutions.

Open but idle facilities are paid for first. Alice sends the knapsack's header, Bob names his partly
used facility j if he has one, and Alice says whether j is in F2 (Case 2) or not (Case 1). From there
each case runs as for the knapsack, on a set B of Bob's: all that serve in Case 1, the full in Case 2.

The repairs to the text: an i* in F1 is left out of the sum over F1; in Case 2 it is Bob who outputs
z_j; and a small facility of A is paid for unless it serves, whether or not it is open.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import Any, TypeAlias

from flint import fmpq

from kcproof.covers.protocols.flow_banded import FlowStep
from kcproof.covers.protocols.headers import Header, PaperTable
from kcproof.covers.protocols.knapsack import CoverProtocol
from kcproof.covers.protocols.rules import ONCE, Rule, terms_of
from kcproof.covers.protocols.steps import AliceSends, BobSends, Game, Protocol, Terms
from kcproof.model.errors import InputError
from kcproof.model.instances import Facility, Knapsack
from kcproof.model.numbers import Exact, plain, short_text
from kcproof.model.slack import Bits, FlowColumn, FlowRow, flow_matrix, items_of


@dataclass(frozen=True, slots=True)
class Known:
    """What both players know so far: S, {j} and L∩{j} as lists of positions, and β."""

    small: Sequence[int] = ()
    partial: Sequence[int] = ()
    large_partial: Sequence[int] = ()
    beta: Exact = 0

    def full(self, column: FlowColumn, i: int) -> int:
        """[z_i = s_i > 0]."""
        return int(column.label[i] == "1")

    def serves(self, column: FlowColumn, i: int) -> int:
        """[z_i > 0]."""
        return int(column.z[i] > 0)

    def small_flow(self, column: FlowColumn) -> Exact:
        """z(S)."""
        return sum(column.z[i] for i in self.small)

    def large_partial_flow(self, column: FlowColumn) -> Exact:
        """z(L∩{j})."""
        return sum(column.z[j] for j in self.large_partial)


PaperRule: TypeAlias = Rule[Known, FlowRow, FlowColumn]


@dataclass(frozen=True)
class GameCase:
    """Case 1 or 2 of the protocol: Bob's set B as its indicator `plays`, and the terms that follow.

    A rule runs once, or over a group: "all", "large", "small", "partial" ({j} without i*), "large partial",
    "small partial", and after the game "found" ({i*}) and "others".
    """

    meaning: str
    plays: Callable[[Known, int, FlowColumn], Exact]
    after_game: tuple[PaperRule, ...]
    after_no: tuple[PaperRule, ...]


def _worth(known: Known, i: int, row: FlowRow) -> Exact:
    """What a full facility adds to the left-hand side."""
    return row.f1[i] * row.capped[i] + row.f2[i] * row.sizes[i]


def _full(known: Known, i: int, column: FlowColumn) -> Exact:
    return known.full(column, i)


def _serves(known: Known, i: int, column: FlowColumn) -> Exact:
    return known.serves(column, i)


def _one(known: Known, i: int, own: object) -> Exact:
    return 1


IDLE: PaperRule = Rule(
    "idle",
    "all",
    "[{i}∈F1] s'_{i} × [{i} is open but idle]",
    lambda known, i, row: row.f1[i] * row.capped[i],
    lambda known, i, column: column.y[i] - known.serves(column, i),
)
OTHER: PaperRule = Rule(
    "other", "others", "([{i}∈F1] s'_{i} + [{i}∈F2] s_{i}) × [{i} is full]", _worth, _full
)
LARGE = replace(OTHER, name="large", over="large")
SPARE: PaperRule = Rule(
    "spare",
    "found",
    "([{i}∈F1] s'_{i} + [{i}∈F2] s_{i} − αU) × 1",
    lambda known, i, row: _worth(known, i, row) - row.alpha * row.residual_demand,
    _one,
)
GAMMA: PaperRule = Rule(
    "gamma", "partial", "[{i}∈F1] s'_{i} × 1", lambda known, j, row: row.f1[j] * row.capped[j], _one
)
FLOW: PaperRule = Rule("flow", "partial", "1 × z_{i}", _one, lambda known, j, column: column.z[j])
SMALL: PaperRule = Rule(
    "small",
    "small",
    "[{i}∈A] s_{i} × [{i} serves nothing]",
    lambda known, i, row: row.a[i] * row.sizes[i],
    lambda known, i, column: 1 - known.serves(column, i),
)
UNUSED: PaperRule = Rule(
    "unused",
    "small partial",
    "1 × (s_{i} − z_{i})",
    _one,
    lambda known, j, column: column.instance.plain_sizes[j] - column.z[j],
)
SURPLUS: PaperRule = Rule(
    "surplus", ONCE, "1 × (z(S) − β)", _one, lambda known, i, column: known.small_flow(column) - known.beta
)
SURPLUS_WITH_J: PaperRule = Rule(
    "surplus",
    ONCE,
    "1 × (z(S∪{{j}}) − β)",
    _one,
    lambda known, i, column: known.small_flow(column) + known.large_partial_flow(column) - known.beta,
)
MARGIN: PaperRule = Rule(
    "margin",
    ONCE,
    "(β − σ − αU) × 1",
    lambda known, i, row: known.beta - row.small_weight - row.alpha * row.residual_demand,
    _one,
)

CASES = (
    GameCase(
        "Case 1: no partly used facility is in F2, and B holds all that serve",
        _serves,
        (OTHER, GAMMA, SPARE),
        (LARGE, replace(GAMMA, over="large partial"), SMALL, UNUSED, SURPLUS, MARGIN),
    ),
    GameCase(
        "Case 2: j is in F2, and B holds the full facilities",
        _full,
        (OTHER, FLOW, SPARE),
        (LARGE, SMALL, SURPLUS_WITH_J, MARGIN),
    ),
)


def paper_flow_protocol(
    instance: Facility,
    eps: fmpq,
    plan: str,
    *,
    cases: tuple[GameCase, GameCase] = CASES,
    always: tuple[PaperRule, ...] = (IDLE,),
) -> Protocol[FlowRow, FlowColumn]:
    """The paper's protocol. To try another reading, pass other `cases` or `always` terms.

    It refuses a solution that is not canonical: `flow_canonical.decompose` splits it into some that are.
    """
    table = PaperTable(instance.scaled, eps)
    cover = CoverProtocol(Knapsack(instance.sizes, instance.demand), eps, table, plan)
    sends: Any = cover.protocol.start  # the knapsack's header, which reads only U and σ from a row

    def after_header(number: int) -> FlowStep:
        return _StepBuilder(cover, table, table.header(number), cases).name_partial()

    start = Terms(terms_of(always, Known(), {"all": range(instance.n)}), replace(sends, then=after_header))
    return Protocol(flow_matrix(instance, eps), start)


def _partial_facility(column: FlowColumn) -> int:
    """The number of j, or 0 if there is none."""
    if column.label.count("p") > 1:
        first, second, *_ = items_of(state == "p" for state in column.label)
        raise InputError(
            f"the paper's protocol takes canonical solutions, but facilities {first} and {second} are both "
            "partly used; use the banded protocol, or explain_entry, which splits the solution"
        )
    return column.label.find("p") + 1


@dataclass(frozen=True)
class _StepBuilder:
    """Builds the steps of the protocol that follow one header."""

    cover: CoverProtocol
    table: PaperTable
    header: Header
    cases: tuple[GameCase, GameCase]

    def name_partial(self) -> FlowStep:
        return BobSends(
            self.cover.instance.n + 1,
            _partial_facility,
            self.name_case,
            "j{}".format,
            lambda j: f"facility j = {j} is partly used" if j else "no facility is partly used",
        )

    def name_case(self, j: int) -> FlowStep:
        order, count = self.cover.instance.by_size, self.header.zone.small
        small, partial = sorted(order[:count]), [j - 1] if j else []
        known = Known(small, partial, [i for i in partial if i not in small])
        return AliceSends(
            1 + len(partial),
            lambda row: sum(row.f2[i] for i in partial),
            lambda k: self.ask(self.cases[k], known),
            ("case1", "case2").__getitem__,
            lambda k: self.cases[k].meaning,
        )

    def ask(self, case: GameCase, known: Known) -> FlowStep:
        n, form = self.cover.instance.n, self.cover.large_form(self.header.zone.small)

        def bob_set(column: FlowColumn) -> Bits:
            return tuple(int(case.plays(known, i, column) > 0) for i in range(n))

        def after_game(found: int) -> FlowStep:
            groups = self.groups(known) | {"found": [found], "others": [i for i in range(n) if i != found]}
            groups["partial"] = [j for j in known.partial if j != found]
            return Terms(terms_of(case.after_game, known, groups))

        def branch(yes: int) -> FlowStep:
            if yes:
                return Game(form.gate(self.header.threshold), attrgetter("a"), bob_set, after_game)
            return self.name_beta(case, known)

        return BobSends(
            2,
            lambda column: form.value(bob_set(column)) >= self.header.threshold,
            branch,
            ("no", "yes").__getitem__,
            lambda yes: f"s(L∩B) {'≥' if yes else '<'} T",
        )

    def name_beta(self, case: GameCase, known: Known) -> FlowStep:
        scaled = self.cover.instance.scaled
        betas = list(map(scaled.unscaled, self.header.betas))
        return AliceSends(
            len(betas),
            lambda row: self.table.beta_choice(self.header, int(plain(row.small_weight * scaled.scale))),
            lambda k: Terms(terms_of(case.after_no, replace(known, beta=betas[k]), self.groups(known))),
            "b{}".format,
            lambda k: f"β = {short_text(betas[k])}",
        )

    def groups(self, known: Known) -> dict[str, Sequence[int]]:
        instance = self.cover.instance
        return {
            "all": range(instance.n),
            "large": sorted(instance.by_size[self.header.zone.small :]),
            "small": known.small,
            "partial": known.partial,
            "large partial": known.large_partial,
            "small partial": [j for j in known.partial if j not in known.large_partial],
        }
