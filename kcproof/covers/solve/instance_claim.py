"""Running Algorithm 1 on an instance with the certified F, and writing the claim that records the run."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import partial

from flint import fmpq

from kcproof.certificate.cards import Value
from kcproof.certificate.checked import Certificate, seal
from kcproof.certificate.document import Json
from kcproof.certificate.instances import instance_subject
from kcproof.certificate.results import ClaimResult
from kcproof.covers.factorization.claim import FactorizationClaim, factorization_claim
from kcproof.covers.solve.algorithm import (
    MAX_CUTS,
    AlgorithmRun,
    Cut,
    cut_of,
    own_leaves,
    run_algorithm,
    with_cuts,
)
from kcproof.covers.solve.columns import Factor, ListedFactor, ProtocolFactor, first_message
from kcproof.covers.solve.instances import starting_program
from kcproof.covers.solve.rounding import Combination, cheapest_set, dominated_combination, round_flow
from kcproof.covers.solve.separation import separator
from kcproof.engines.lp.engine import solve
from kcproof.engines.lp.outcomes import Infeasible, Optimal
from kcproof.formats.sources import InstanceSource, take_instance
from kcproof.model.brief import brief_repr
from kcproof.model.deadline import NEVER, Deadline
from kcproof.model.docstrings import documented
from kcproof.model.encoding import encode_vector
from kcproof.model.errors import InputError, UndecidedError
from kcproof.model.flags import Phrase
from kcproof.model.instances import Instance, Knapsack, epsilon, weakening
from kcproof.model.linear import LinearProgram, Point, dot
from kcproof.model.numbers import Exact, Number, short_text
from kcproof.model.slack import item_set, items_of

MAX_WALKED_ITEMS = 40
"""A negative dual makes the checker go through every leaf of a game; at the schema level, up to this n."""
MAX_REWALKED_ITEMS = 12
"""The same in each iteration of a run, at any level."""


@dataclass(frozen=True)
class Answer:
    """What Algorithm 1 and the rounding found: lower_bound ≤ optimum ≤ cost ≤ (2+ε)·lower_bound.

    `chosen` has the items, or the open facilities, from 1; `served` has the amount that each of those
    facilities serves. `bounds` has the optimum of each LP(I), and `cuts` the label of each row added.
    `model` is the starting program with the cuts as inequalities. `equations` is |I|, and `rank` is the r
    of |I| ≤ n + r: F's leaves (at the `schema` level, an upper bound) and one for each equation but the cuts.
    """

    lower_bound: fmpq
    cost: fmpq
    chosen: tuple[int, ...]
    served: tuple[fmpq, ...] | None
    equations: int
    rank: int
    bounds: tuple[fmpq, ...] = field(repr=False)
    cuts: tuple[str, ...] = field(repr=False)
    point: tuple[fmpq, ...] = field(repr=False)
    combination: Combination | None = field(repr=False)
    model: LinearProgram = field(repr=False)
    notes: tuple[str, ...] = ()

    __repr__ = brief_repr

    @property
    def ratio(self) -> fmpq:
        """cost / lower_bound; where the bound is 0 so is the cost, and the ratio is 1."""
        return self.cost / self.lower_bound if self.lower_bound else fmpq(1)


@dataclass(frozen=True, kw_only=True, repr=False)
class Solution(ClaimResult):
    """A solution of an instance within a factor 2 + ε, certified.

    Attributes
    ----------
    answer
        The items `chosen`, their `cost`, the `lower_bound`, and the run of Algorithm 1.
    level
        How much of the factorization the certificate spells out.
    """

    answer: Answer
    certificate: Certificate
    level: str

    def figures(self) -> dict[str, Value]:
        return answer_figures(self.answer)


def answer_figures(answer: Answer) -> dict[str, Value]:
    """What a notebook shows of an answer."""
    return {
        "chosen": answer.chosen,
        "cost": answer.cost,
        "lower bound": answer.lower_bound,
        "|I|": answer.equations,
    }


@documented
def solve_instance(
    instance: InstanceSource,
    eps: Number = "1/2",
    *,
    separation: str = "pseudo",
    start: str = "relaxation",
    protocol: str = "banded",
    level: str | None = None,
    max_cuts: int = MAX_CUTS,
    time_limit: float | None = None,
) -> Solution:
    """Solve within a factor 2 + ε through the extended formulation, and have the checker confirm it.

    Parameters
    ----------
    start
        The first system: the `relaxation`, or `nonnegativity` alone.
    protocol
        The protocol that gives F: `banded` or `paper`.
    time_limit
        Add no further cut after this many seconds.

    Raises
    ------
    UndecidedError
        If `max_cuts`, the time or another budget runs out.

    Examples
    --------
    >>> from kcproof import Knapsack, solve_instance
    >>> answer = solve_instance(Knapsack([99, 100], demand=100, costs=[0, 1])).answer
    >>> answer.bounds, answer.chosen, answer.cost
    ((1/100, 4/5), (2,), 1)
    """
    require_weakened(protocol)
    deadline = Deadline.after(time_limit)
    instance, notes = take_instance(instance)
    plan = AlgorithmPlan(instance, eps, separation, start, max_cuts)
    built = factorization_claim(instance, eps, protocol, level)
    answer, claim = plan.run(built, deadline)
    answer = replace(answer, notes=(*notes, *answer.notes))
    certificate = seal(instance_subject(instance), [built.claim, claim])
    return Solution(answer=answer, certificate=certificate, level=built.level, notes=answer.notes)


def require_weakened(protocol: str) -> None:
    """Refuse the one protocol whose rows are not the weakened cover inequalities."""
    if protocol == "uncapacitated":
        raise InputError(
            Phrase("Algorithm 1 needs the weakened cover inequalities; use {--protocol banded} or paper")
        )


class AlgorithmPlan:
    """The settings of a run, validated before any factorization is built."""

    def __init__(
        self,
        instance: Instance,
        eps: Number,
        separation: str = "pseudo",
        start: str = "relaxation",
        max_cuts: int = MAX_CUTS,
    ) -> None:
        self.instance = instance
        self.alpha = weakening(epsilon(eps))
        self.start = start
        self.max_cuts = max_cuts
        self.program = starting_program(instance, start)
        self.violated = separator(instance, self.alpha, separation)

    def iterate(self, factor: Factor, deadline: Deadline = NEVER) -> AlgorithmRun:
        """Run Algorithm 1 to its end. Raises UndecidedError past a budget."""

        def separate(x: Point) -> Cut | None:
            return cut_of(row) if (row := self.violated(x)) else None

        run = run_algorithm(self.program, factor, separate, max_cuts=self.max_cuts, deadline=deadline)
        if run.unfinished:
            raise UndecidedError(f"Algorithm 1 did not finish: {run.unfinished}")
        return run

    def run(self, built: FactorizationClaim, deadline: Deadline = NEVER) -> tuple[Answer, Json]:
        """The answer, and the claim of kind `algorithm` that follows `built` in a certificate."""
        instance, run = self.instance, self.iterate(certified_factor(built), deadline)
        assert isinstance(run.outcome, Optimal)  # every solution of the instance extends to one of LP(I)
        if isinstance(instance, Knapsack):
            combination = dominated_combination(instance, self.alpha, run.outcome.point)
            solution = tuple(map(fmpq, item_set(instance.n, cheapest_set(instance, combination))))
        else:
            combination, solution = None, round_flow(instance, self.alpha, run.outcome.point)
        cost = dot(self.program.objective, solution)
        proof, notes = checkable_outcome(run, run.outcome, is_walkable(built, instance))
        if self.alpha * cost > 2 * proof.value:
            raise UndecidedError(f"the ratio 2 + ε cannot be certified: {notes[0]}")
        labels = tuple(cut.row.label for cut in run.cuts)
        claim: Json = {"kind": "algorithm", "start": self.start, "cuts": labels, "pivots": run.pivots}
        claim |= bound_fields(run, proof, instance.n) | {"solution": encode_vector(solution), "cost": cost}
        chosen = items_of(solution[-instance.n :])
        served = None if combination else tuple(instance.demand * solution[i - 1] for i in chosen)
        answer = Answer(
            proof.value,
            cost,
            chosen,
            served,
            run.equations,
            built.rank + own_leaves(self.program),
            run.values,
            labels,
            run.outcome.point,
            combination,
            with_cuts(self.program, run.cuts),
            notes,
        )
        return answer, claim


def certified_factor(built: FactorizationClaim) -> Factor:
    """The F that the claim speaks of: its listed leaves, or else its whole protocol."""
    if built.leaves is None:
        return ProtocolFactor(built.protocol, alike_ends=True)
    by_label: dict[str, dict[str, Exact]] = defaultdict(dict)
    for leaf in built.leaves:
        for k, value in leaf.alice.items():
            by_label[built.rows[k]][leaf.name] = value
    return ListedFactor(lambda row: by_label[row.label], partial(first_message, built.protocol))


def is_walkable(built: FactorizationClaim, instance: Instance) -> bool:
    """Whether the checker can go through all the leaves under a header."""
    return built.level != "schema" or instance.n <= MAX_WALKED_ITEMS


def negative_duals(run: AlgorithmRun, outcome: Optimal | Infeasible) -> list[int]:
    """The positions of the cuts whose duals use their equations, and not only their inequalities."""
    first, sign = len(run.program.constraints), -1 if run.program.maximize else 1
    duals, sign = (outcome.duals, sign) if isinstance(outcome, Optimal) else (outcome.multipliers, 1)
    return [i - first for i, u in duals.items() if i >= first and sign * u < 0]


def checkable_outcome(run: AlgorithmRun, outcome: Optimal, walkable: bool) -> tuple[Optimal, tuple[str, ...]]:
    """The last duals, or those of the cuts as inequalities if they prove as much or are all that checks."""
    if not negative_duals(run, outcome):
        return outcome, ()
    plain = solve(with_cuts(run.program, run.cuts))
    if not isinstance(plain, Optimal) or (walkable and plain.value != outcome.value):
        return outcome, ()
    note = (
        f"the last LP(I) has the value {short_text(outcome.value)}, but the checker cannot "
        f"go through all the "
        "leaves that its duals depend on; the certified bound is that of its cuts as inequalities"
    )
    return plain, () if plain.value == outcome.value else (note,)


def bound_fields(run: AlgorithmRun, proof: Optimal, items: int = MAX_WALKED_ITEMS) -> Json:
    """The duals, their bound, and the bound before each cut; and the run, if it is small enough.

    No knapsack has more than so many `items`.
    """
    weaker = max if run.program.maximize else min
    history = [weaker(value, proof.value) for value in run.values[: len(run.cuts)]]
    fields: Json = {"duals": encode_vector(proof.duals), "bound": proof.value, "history": history}
    if run.pivots and tuple(history) == run.values[: len(run.cuts)]:
        iterations = _iterations_json(run, items <= MAX_REWALKED_ITEMS)
        if iterations:
            fields["run"] = iter(iterations)
    return fields


def _iterations_json(run: AlgorithmRun, walkable: bool) -> list[Json] | None:
    listed = []
    for k, iteration in enumerate(run.iterations or ()):
        optimum = iteration.optimum
        proof, _ = checkable_outcome(replace(run, cuts=run.cuts[:k]), optimum, walkable)
        if proof.value != optimum.value or (not walkable and negative_duals(run, proof)):
            return None
        point, duals = encode_vector(optimum.point), encode_vector(proof.duals)
        listed.append({"point": point, "leaves": iteration.leaves, "duals": duals})
    return listed
