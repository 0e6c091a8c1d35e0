"""Our own constructions, which a campaign takes when it is given none."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any

from flint import fmpq

from kcproof.circuits.threshold import threshold_circuit
from kcproof.formulations.kinds import formulate
from kcproof.model.instances import Instance, Knapsack, weakening
from kcproof.model.slack import items_of
from kcproof.protocols.catalogue import build_protocol
from kcproof.solve.rounding import cheapest_set, dominated_combination, round_flow
from kcproof.solve.separation import separator
from kcproof.testing.constructions import Construction


def cut_or_round(instance: Instance, eps: fmpq, x: Sequence[fmpq]) -> tuple[int, ...]:
    """What `kcproof solve` does with a point: the set A of a violated row, or the items of a solution."""
    alpha = weakening(eps)
    if row := separator(instance, alpha, "pseudo")(x):
        return items_of(row.a)
    if isinstance(instance, Knapsack):
        return cheapest_set(instance, dominated_combination(instance, alpha, x))
    return items_of(round_flow(instance, alpha, x)[instance.n :])


@cache
def ours() -> tuple[Construction, ...]:
    """Every protocol, circuit plan, formulation and rounding."""

    def one(name: str, kind: str, function: Callable[..., Any], **options: Any) -> Construction:
        return Construction(name, function, kind, **options)

    return (
        one("banded protocol", "protocol", build_protocol, zero=True),
        one("bits circuit", "circuit", threshold_circuit),
        one("dp formulation", "formulation", partial(formulate, kind="dp")),
        one("rounding", "rounding", cut_or_round),
    )
