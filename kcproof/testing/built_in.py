"""The built-in constructions, which `fuzz` tests when it is given no function."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any

from flint import fmpq

from kcproof.claims.formulation.formulating import formulate
from kcproof.covers.circuits.threshold import PLANS, threshold_circuit
from kcproof.covers.protocols.catalogue import build_protocol
from kcproof.covers.solve.rounding import cheapest_set, dominated_combination, round_flow
from kcproof.covers.solve.separation import separator
from kcproof.model.instances import Instance, Knapsack, weakening
from kcproof.model.slack import items_of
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
def built_in_constructions() -> tuple[Construction, ...]:
    """Every protocol, circuit plan, formulation and rounding."""

    def both(
        name: str,
        function: Callable[..., Any],
        kind: str,
        zero: bool = False,
        limits: tuple[int | None, int | None] = (None, None),
    ) -> list[Construction]:
        return [
            Construction(name, function, kind, False, zero, limits[0]),
            Construction(f"{name} for facilities", function, kind, True, zero, limits[1]),
        ]

    def lp(kind: str) -> Callable[..., Any]:
        return partial(formulate, kind=kind)

    return (
        *both("banded protocol", build_protocol, "protocol", zero=True),
        *both("banded protocol on bits", partial(build_protocol, plan="bits"), "protocol", zero=True),
        *both("paper protocol", partial(build_protocol, protocol="paper"), "protocol"),
        Construction(
            "uncapacitated protocol", partial(build_protocol, protocol="uncapacitated"), "uncapacitated"
        ),
        *(
            Construction(f"{plan} circuit", partial(threshold_circuit, plan=plan), "circuit")
            for plan in PLANS
        ),
        *both("disjunctive formulation", lp("disjunctive"), "formulation", limits=(5, 3)),
        *both("factorization formulation", lp("factorization"), "formulation", limits=(5, 3)),
        *both("cover formulation", lp("cover"), "formulation", zero=True, limits=(8, 4)),
        Construction("dp formulation", lp("dp"), "formulation", zero=True, limit=8),
        *both("rounding", cut_or_round, "rounding", zero=True),
    )
