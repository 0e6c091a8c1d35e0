"""The table of the formulations that kcproof can write for an instance, by name."""

from collections.abc import Callable
from contextlib import suppress

from flint import fmpq

from kcproof.covers.formulations.building import Formulation, TooLarge, figure
from kcproof.covers.formulations.disjunctive import disjunctive_formulation
from kcproof.covers.formulations.dynamic import dp_formulation
from kcproof.covers.formulations.listed import basic_formulation, cover_formulation, factorization_formulation
from kcproof.model.errors import InputError, LimitError
from kcproof.model.flags import Phrase, mention
from kcproof.model.instances import Facility, Instance, Knapsack
from kcproof.model.numbers import short_text

KINDS = ("disjunctive", "factorization", "dp", "cover", "basic")


def build_formulation(
    instance: Instance, eps: fmpq, kind: str, protocol: str | None, plan: str | None, limit: int
) -> Formulation:
    """The formulation, counted but not yet written; or a refusal that names a kind that fits."""
    if kind not in KINDS:
        raise InputError(f"there is no kind {kind!r}; choose {', '.join(KINDS)}")
    if protocol is not None and kind != "factorization":
        raise InputError(Phrase("{--protocol} goes only with {--kind factorization}"))
    if protocol not in (None, "banded", "paper"):
        raise InputError(f"the protocol of a formulation is banded or paper, not {protocol!r}")
    if plan is not None and kind not in ("disjunctive", "factorization"):
        raise InputError(Phrase("{--plan} goes only with {--kind disjunctive} or factorization"))
    try:
        if kind == "disjunctive":
            return disjunctive_formulation(instance, eps, limit, plan)
        if kind == "factorization":
            return factorization_formulation(instance, eps, limit, protocol or "banded", plan)
        if kind == "cover":
            return cover_formulation(instance, eps, limit)
        return dp_formulation(instance, limit) if kind == "dp" else basic_formulation(instance, limit)
    except TooLarge as error:
        raise LimitError(
            f"the {kind} formulation has {error}. " + _advice(instance, eps, kind, limit)
        ) from None


def _advice(instance: Instance, eps: fmpq, refused: str, limit: int) -> str:
    """The strongest other kind that fits."""
    builders: dict[str, Callable[[], Formulation]] = {
        "cover": lambda: cover_formulation(instance, eps, limit)
    }
    if isinstance(instance, Knapsack):
        builders = {"dp": lambda: dp_formulation(instance, limit)} | builders
    else:
        builders["disjunctive"] = lambda: disjunctive_formulation(instance, eps, limit)
    builders["basic"] = lambda: basic_formulation(instance, limit)
    builders.pop(refused, None)
    solve = "`kcproof solve` finds the (2+ε) bound without writing a formulation"
    for kind, build in builders.items():
        with suppress(TooLarge):
            fits = mention("--kind", kind) + f" fits, with {figure(build().size.inequalities)}"
            if kind == "basic":
                fits += Phrase(", but its gap has no bound. A higher {--limit} admits others, and ") + solve
            return fits
    return Phrase("No kind fits without a higher {--limit}") + f"; {solve}"


def file_comments(formulation: Formulation, eps: fmpq) -> list[str]:
    """What the head of its file says."""
    instance, kind, n = formulation.instance, formulation.kind, formulation.instance.n
    weakened = "" if kind in ("dp", "basic") else f", eps = {short_text(eps)}".replace("≈", "about ")
    if isinstance(instance, Facility):
        return [
            f"Single-demand facility location, the {kind} formulation{weakened}.",
            f"The original variables come first: x1..x{n}, the fractions of the demand served, "
            f"then y1..y{n}, which open the facilities.",
        ]
    packed = " It is a complemented max-knapsack: 1 means left out." if instance.complemented else ""
    return [
        f"Min-knapsack, the {kind} formulation{weakened}.{packed}",
        f"The original variables come first: x1..x{n}, the items.",
    ]
