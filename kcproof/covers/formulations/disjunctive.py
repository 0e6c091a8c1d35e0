"""The explicit (2+ε) formulation: each header's disjunction, convexified. No cover inequality is listed.

The cases of a disjunction get weights that add up to 1. A case of weight μ walks μ down the formula of
its large side, and gives its small side shares 0 ≤ z_i ≤ μ with Σ s_i z_i ≥ βμ. Each item supplies
all that the cases need of it. On a row A of the header, the first side gives Uμ and the second
(β − σ)μ, so both give αUμ.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain

from flint import fmpq

from kcproof.certificate.document import Json
from kcproof.covers.circuits.threshold import WeightedSum
from kcproof.covers.formulations.building import (
    MAX_INEQUALITIES,
    UNIT,
    ExtraVariables,
    Formulation,
    FormulationSize,
    TooLarge,
    basic_size,
    difference,
    figure,
    nonnegatives,
    row,
    too_many,
)
from kcproof.covers.formulations.derivation import WalkTable, strings
from kcproof.covers.formulations.diagram import QUICK_ARCS, Diagram
from kcproof.covers.formulations.disjunctions import Cap, ThresholdCases, flow_caps, knapsack_disjunctions
from kcproof.covers.formulations.dynamic import Needs
from kcproof.covers.formulations.walks import WalkPlanner
from kcproof.model.errors import InputError
from kcproof.model.flags import Phrase
from kcproof.model.instances import Facility, Instance, Knapsack, weakening
from kcproof.model.linear import Constraint
from kcproof.model.numbers import exact_text

_COUNTING_STEPS = 300_000


@dataclass(frozen=True)
class _Block:
    """A disjunction, with the form and the plan of its large side."""

    disjunction: ThresholdCases
    large: WeightedSum
    plan: str


class _Tally:
    """Adds up the size of a formulation while its plans are chosen, and refuses more than `most`
    inequalities. To report the true size, it first keeps counting until the planner has taken `max_steps`
    steps."""

    def __init__(
        self, instance: Instance, planner: WalkPlanner, most: int, max_steps: int = _COUNTING_STEPS
    ) -> None:
        self.planner, self.most, self.max_steps = planner, most, max_steps
        self._size = basic_size(instance)

    def add(self, size: FormulationSize) -> None:
        self._size += size
        if self._size.inequalities > self.most and (
            self._is_out_of_steps or size.inequalities > self.planner.limit
        ):
            raise too_many(self._size.inequalities, self.most, "at least")

    def block(self, disjunction: ThresholdCases, plan: str | None) -> _Block:
        self.add(_frame_size(disjunction))
        large = self.planner.form(disjunction.large)
        if not (thresholds := disjunction.thresholds):
            return _Block(disjunction, large, "none")
        room = self.most - self._size.inequalities if self._is_out_of_steps else self.planner.limit
        size, chosen = self.planner.choose(large, thresholds, plan, room)
        if size is None and plan == "items":
            raise TooLarge(f"a flow that is past the limit of {figure(self.most)} or too long to count")
        if size is None:
            raise too_many(self._size.inequalities + room + 1, self.most, "at least")
        self.add(size)
        return _Block(disjunction, large, chosen)

    def total(self) -> FormulationSize:
        if self._size.inequalities > self.most:
            raise too_many(self._size.inequalities, self.most)
        return self._size

    @property
    def _is_out_of_steps(self) -> bool:
        return self.planner.steps >= self.max_steps


def disjunctive_formulation(
    instance: Instance, eps: fmpq, limit: int, plan: str | None = None
) -> Formulation:
    """The disjunctive formulation. With no `plan`, each disjunction takes the plan that is smaller."""
    if plan not in (None, "bits", "items"):
        raise InputError(
            f"the disjunctive formulation takes the bits or the items plan, not {plan!r}; "
            + Phrase("majority circuits go with {--kind factorization}")
        )
    planner = WalkPlanner(max(limit, MAX_INEQUALITIES))
    if isinstance(instance, Facility):
        return _facility(instance, weakening(eps), planner, plan, limit)
    return _knapsack(instance, weakening(eps), planner, plan, limit)


def _knapsack(
    instance: Knapsack, alpha: fmpq, planner: WalkPlanner, plan: str | None, limit: int
) -> Formulation:
    """For U = 1 every item is large and T = D. Unless that walk splits by bits, it is the exact hull
    and implies all the other disjunctions; so it competes alone against all of them together."""
    disjunctions = knapsack_disjunctions(instance.scaled, alpha, planner.limit)
    first = next(disjunctions)

    def assemble(tally: _Tally, first_plan: str) -> Formulation:
        blocks = [tally.block(first, first_plan)]
        exact = blocks[0].plan != "bits"
        if not exact:
            blocks += (tally.block(other, plan) for other in disjunctions)

        def rows(columns: ExtraVariables) -> Iterator[Constraint]:
            for block in blocks:
                yield from _block_rows(block, planner, {i: i for i in range(instance.n)}, columns)

        def derivation(walks: WalkTable) -> Json:
            if exact:
                walk = planner.derive(blocks[0].large, first.thresholds, blocks[0].plan, walks)
                return {"rule": "hull", "walk": walk}
            zones = [_zone_json(block.disjunction.first, [block], planner, walks) for block in blocks]
            return {"rule": "zones", "zones": zones}

        size = tally.total()
        return Formulation(instance, "disjunctive", size, rows, derivation, notes=_notes(blocks))

    if plan == "bits":
        return assemble(_Tally(instance, planner, limit), "bits")
    best = None
    for first_plan in ("items",) if plan else ("items", "bits"):
        with suppress(TooLarge):
            most = best.size.inequalities - 1 if best else limit
            best = assemble(_Tally(instance, planner, most, max_steps=0), first_plan)
    if best is None:
        diagram = Diagram(first.large, [instance.scaled.demand])
        size = basic_size(instance) + _frame_size(first) + (diagram.size(QUICK_ARCS) or diagram.bound)
        raise too_many(size.inequalities, limit, "up to")
    return best


def _notes(blocks: list[_Block]) -> tuple[str, ...]:
    if blocks[0].plan == "bits":
        return ()
    return (
        "The disjunction for the least U gives the exact hull, so the others are implied and left out."
        + (Phrase(" {--plan bits} keeps them.") if blocks[0].plan == "items" else ""),
    )


def _facility(
    instance: Facility, alpha: fmpq, planner: WalkPlanner, plan: str | None, limit: int
) -> Formulation:
    """Under a cap W, facility i supplies o_i ≤ y_i with t_i·o_i ≤ z_i. As W ≤ U, the left side of any
    flow cover inequality is at least Σ_{i∉A} t_i·o_i, and the disjunctions bound that from below."""
    n, demand, tally = instance.n, instance.scaled.demand, _Tally(instance, planner, limit)
    caps: list[tuple[Cap, list[_Block]]] = []
    for cap in flow_caps(instance.scaled, alpha):
        tally.add(FormulationSize(len(cap.bases), 3 * len(cap.bases)))
        caps.append((cap, [tally.block(disjunction, plan) for disjunction in cap.disjunctions]))

    def rows(columns: ExtraVariables) -> Iterator[Constraint]:
        for cap, blocks in caps:
            supplies = {i: columns.new(f"{cap.name}_base{i + 1}") for i, _ in cap.bases}
            for i, base in cap.bases:
                yield row(f"{cap.name}_open{i + 1}", {n + i: 1, supplies[i]: -1})
                yield row(f"{cap.name}_served{i + 1}", {i: demand, supplies[i]: -base})
            for block in blocks:
                yield from _block_rows(block, planner, supplies, columns)

    def derivation(walks: WalkTable) -> Json:
        zones = [_zone_json(cap.height, blocks, planner, walks) for cap, blocks in caps]
        return {"rule": "zones", "zones": zones}

    return Formulation(instance, "disjunctive", tally.total(), rows, derivation)


def _zone_json(least: int, blocks: list[_Block], planner: WalkPlanner, walks: WalkTable) -> Json:
    entries = []
    for block in blocks:
        disjunction = block.disjunction
        entry: Json = {"R": exact_text(disjunction.first), "cases": list(map(strings, disjunction.cases))}
        if disjunction.thresholds:
            entry["walk"] = planner.derive(block.large, disjunction.thresholds, block.plan, walks)
        entries.append(entry)
    return {"U": exact_text(least), "disjunctions": entries}


def _suppliers(disjunction: ThresholdCases) -> list[int]:
    """The items that some case needs."""
    cases = disjunction.cases
    large = disjunction.large if any(case.threshold for case in cases) else ()
    return sorted({i for i, _ in large + (disjunction.small if len(cases) > 1 else ())})


def _frame_size(disjunction: ThresholdCases) -> FormulationSize:
    """The size of all that `_block_rows` makes but the walk."""
    cases, sides = len(disjunction.cases), sum(bool(case.beta) for case in disjunction.cases)
    size, shares = FormulationSize(0, sides + len(_suppliers(disjunction))), sides * len(disjunction.small)
    return size + nonnegatives(cases + shares) + FormulationSize(0, shares, 1) if cases > 1 else size


def _block_rows(
    block: _Block, planner: WalkPlanner, supplies: Mapping[int, int], columns: ExtraVariables
) -> Iterator[Constraint]:
    """A single case has weight 1, and its shares are the supplies themselves."""
    disjunction = block.disjunction
    name, cases, small = disjunction.name, disjunction.cases, disjunction.small
    several = len(cases) > 1
    labels = [f"{name}_case{k}" for k in range(1, len(cases) + 1)] if several else [name]
    weights = columns.block(len(cases), labels) if several else [UNIT]
    if several:
        yield row(f"{name}_cases", dict.fromkeys(weights, 1), 1, equal=True)
    needs: Needs = defaultdict(list)
    if sources := [
        (label, case.threshold, mu) for label, case, mu in zip(labels, cases, weights) if case.threshold
    ]:
        needs |= yield from planner.walk(block.large, sources, block.plan, columns, name)
    for label, case, mu in zip(labels, cases, weights):
        if case.beta and several:
            shares = columns.block(len(small), (f"{label}_share{i + 1}" for i, _ in small))
            for (i, _), share in zip(small, shares):
                yield row(f"{label}_most{i + 1}", {mu: 1, share: -1})
                needs[i].append((share,))
            yield row(f"{label}_small", {z: size for z, (_, size) in zip(shares, small)} | {mu: -case.beta})
        elif case.beta:
            yield row(f"{label}_small", {supplies[i]: size for i, size in small}, case.beta)
    for i in _suppliers(disjunction):
        yield row(f"{name}_item{i + 1}", difference([supplies[i]], chain(*needs[i])))
