"""The formulations that list their inequalities: the plain relaxation, the covers, and Ax − b = Fy."""

from collections import Counter
from collections.abc import Iterator

from flint import fmpq

from kcproof.covers.formulations.building import (
    ExtraVariables,
    Formulation,
    FormulationSize,
    TooLarge,
    basic_size,
    figure,
    nonnegatives,
    row,
    too_many,
)
from kcproof.covers.protocols.catalogue import (
    bounded_size,
    build_protocol,
    build_table_protocol,
    number_length,
)
from kcproof.covers.protocols.counting import count_covers
from kcproof.covers.protocols.factors import Factorization
from kcproof.engines.lp.elimination import independent_rows
from kcproof.model.instances import Facility, Instance
from kcproof.model.linear import Constraint
from kcproof.model.numbers import Exact
from kcproof.model.slack import slack_matrix

MAX_FACTORED = {"knapsack": 12, "facility": 7}
MAX_FACTORED_DIGITS = 1 << 24  # rows × the length of a number
_DENSITY = 32  # the coefficients that a listed row may have before it counts as several
_LONGEST_LABEL = 150


def basic_formulation(instance: Instance, limit: int) -> Formulation:
    """The plain relaxation, whose integrality gap has no bound."""
    if (size := basic_size(instance)).inequalities > limit:
        raise too_many(size.inequalities, limit)
    return Formulation(instance, "basic", size, lambda columns: ())


def uniform_formulation(instance: Instance) -> Formulation | None:
    """The plain relaxation, if it is the hull because it only asks for a whole number of items."""
    sizes, demand = instance.scaled.sizes, instance.scaled.demand
    if isinstance(instance, Facility) or len(set(sizes)) > 1 or demand % sizes[0]:
        return None
    size = basic_size(instance)
    return Formulation(instance, "basic", size, lambda _: (), lambda _: {"rule": "uniform"})


def cover_formulation(instance: Instance, eps: fmpq, limit: int) -> Formulation:
    """The plain relaxation, and every weakened (flow) cover inequality."""
    facility = isinstance(instance, Facility)
    count, exact = count_covers(instance.scaled.sizes, instance.scaled.demand, 2 if facility else 1)
    size = basic_size(instance) + FormulationSize(0, count)
    if not exact or size.inequalities > limit:
        raise too_many(size.inequalities, limit, "" if exact else "at least")
    if count * instance.n > _DENSITY * limit:
        raise TooLarge(
            f"{figure(count)} rows of up to {instance.n:,} coefficients, "
            f"past the limit of {figure(_DENSITY * limit)} coefficients"
        )

    def rows(columns: ExtraVariables) -> Iterator[Constraint]:
        for number, cover in enumerate(slack_matrix(instance, eps).rows(), 1):
            name = f"cover_{cover.label if instance.n <= _LONGEST_LABEL else number}"
            top, bottom = cover.rhs.numerator, int(cover.rhs.denominator)
            yield row(name, {j: bottom * a for j, a in enumerate(cover.coefficients) if a}, int(top))

    return Formulation(instance, "cover", size, rows, lambda walks: {"rule": "listed", "eps": eps})


def factorization_formulation(
    instance: Instance, eps: fmpq, limit: int, protocol: str = "banded", plan: str | None = None
) -> Formulation:
    """The plain relaxation, and a largest independent subsystem of Ax − b = Fy, with y ≥ 0 on live leaves."""
    _require_listable(instance, eps, protocol)
    factorization = Factorization(build_protocol(instance, eps, protocol, plan))
    covers, base = factorization.rows, basic_size(instance)
    equations: list[dict[int, Exact]] = [
        {j: a for j, a in enumerate(cover.coefficients) if a} for cover in covers
    ]
    leaves: list[str] = []
    for leaf in factorization.leaves():
        for k, value in leaf.alice.items():
            equations[k][base.variables + len(leaves)] = -value
        leaves.append("leaf_" + leaf.name.replace("/", "_"))
    kept = _independent(equations)
    size = base + nonnegatives(len(leaves)) + FormulationSize(equations=len(kept))
    if size.inequalities > limit:
        raise too_many(size.inequalities, limit)

    def rows(columns: ExtraVariables) -> Iterator[Constraint]:
        columns.block(len(leaves), leaves)
        for k in kept:
            yield row(f"cover_{covers[k].label}", equations[k], covers[k].rhs, equal=True)

    note = f"r = {len(leaves):,}; {len(kept):,} of the {len(covers):,} equations Ax − b = Fy are independent."
    return Formulation(instance, "factorization", size, rows, notes=(note,))


def _independent(equations: list[dict[int, Exact]]) -> list[int]:
    """Pivots go to the sparsest columns first: a leaf that one row has to itself costs no elimination."""
    uses = Counter(j for equation in equations for j in equation)
    order = {j: k for k, j in enumerate(sorted(uses, key=uses.__getitem__))}
    return list(independent_rows({order[j]: a for j, a in equation.items()} for equation in equations))


def _require_listable(instance: Instance, eps: fmpq, protocol: str) -> None:
    facility = isinstance(instance, Facility)
    most = MAX_FACTORED["facility" if facility else "knapsack"]
    if instance.n > most:
        rank = bounded_size(build_table_protocol(instance, eps, "banded", "bits")).rank
        raise TooLarge(
            f"an inequality for each leaf (r ≤ {figure(rank)} for the banded protocol with the bits plan), "
            f"and is built from the whole slack matrix, so it takes at most n = {most}, not {instance.n:,}"
        )
    digits = number_length(instance, eps, protocol)
    if digits * (3 if facility else 2) ** instance.n > MAX_FACTORED_DIGITS:
        raise TooLarge(f"numbers of about {figure(digits)} digits, too long to multiply out")
