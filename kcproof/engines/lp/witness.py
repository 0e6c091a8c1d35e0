"""The exact tests that every outcome passes before it leaves the engine, however it was found."""

from dataclasses import dataclass

from kcproof.engines.lp.form import Entries, MatrixForm
from kcproof.model.numbers import Exact, ratio


@dataclass(frozen=True, slots=True)
class Candidate:
    """An untested witness: `point` and `multipliers` if optimal, `multipliers` alone if infeasible, or
    `point` and `ray` if unbounded."""

    point: Entries | None = None
    multipliers: Entries | None = None
    ray: Entries | None = None


def holds(form: MatrixForm, witness: Candidate) -> bool:
    """Whether `witness` proves that the program is optimal at its point, infeasible or unbounded."""
    if witness.point is None:
        bound = lower_bound(form, witness.multipliers or {}, {})
        return bool(form.crossed) or (bound is not None and bound > 0)
    if not is_feasible(form, witness.point):
        return False
    if witness.ray is not None:
        return cost_of(form, witness.ray) < 0 and is_direction(form, witness.ray)
    bound = lower_bound(form, witness.multipliers or {}, form.cost)
    return bound is not None and bound == cost_of(form, witness.point)


def cost_of(form: MatrixForm, x: Entries) -> Exact:
    """c·x."""
    return sum([value * x[j] for j, value in form.cost.items() if j in x])


def is_feasible(form: MatrixForm, x: Entries) -> bool:
    """Whether x meets every bound and row."""
    values, q = form.activities(x)
    lowers, uppers = form.lower, form.upper
    for key, value in values.items():
        lower, upper = lowers[key], uppers[key]
        if lower is not None and value < lower * q:
            return False
        if upper is not None and value > upper * q:
            return False
    return values.keys() >= form.never_zero


def is_direction(form: MatrixForm, ray: Entries) -> bool:
    """Whether moving along `ray` approaches no bound and no side."""
    values, _ = form.activities(ray)
    return all((form.upper if v > 0 else form.lower)[key] is None for key, v in values.items() if v)


def lower_bound(form: MatrixForm, multipliers: Entries, cost: Entries) -> Exact | None:
    """The bound on cost·x that the rows' multipliers give; None if one rests on an infinite side."""
    if not multipliers and not cost:
        return 0
    reduced, q = form.reduced_costs(multipliers, cost)
    lowers, uppers = form.lower, form.upper
    total: Exact = 0
    for key, value in reduced.items():
        if value:
            side = lowers[key] if value > 0 else uppers[key]
            if side is None:
                return None
            if side:
                total += value * side
    return total if q == 1 else ratio(total, q)
