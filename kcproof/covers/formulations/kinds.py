"""Our formulations by name: building one, and writing it to a file."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from flint import fmpq

from kcproof.covers.formulations.building import MAX_INEQUALITIES, MAX_NAMED, Formulation, TooLarge, figure
from kcproof.covers.formulations.disjunctive import disjunctive_formulation
from kcproof.covers.formulations.dynamic import dp_formulation
from kcproof.covers.formulations.listed import basic_formulation, cover_formulation, factorization_formulation
from kcproof.formats.output import PathLike, check_writable
from kcproof.formats.programs.writing import MAX_DENSE, output_format, write_rows
from kcproof.model.errors import InputError, LimitError
from kcproof.model.instances import Facility, Instance, Knapsack, epsilon
from kcproof.model.linear import LinearProgram
from kcproof.model.numbers import Number, display

KINDS = ("disjunctive", "factorization", "dp", "cover", "basic")


@dataclass(frozen=True)
class WrittenFormulation:
    """The size of a formulation, with the bounds of variables among its `inequalities`; and the `rows`
    and `nonzeros` of its file. `notes` are remarks that a user should see."""

    kind: str
    variables: int
    inequalities: int
    equations: int
    rows: int
    nonzeros: int
    notes: tuple[str, ...]


def formulate(
    instance: Instance,
    eps: Number = "1/2",
    *,
    kind: str = "disjunctive",
    protocol: str | None = None,
    plan: str | None = None,
    limit: int = MAX_INEQUALITIES,
) -> LinearProgram:
    """A linear relaxation of the instance, in memory: x1 … xn first, then y1 … yn for facility location.

    `kind` is disjunctive, factorization, dp, cover or basic. `protocol` (banded or paper) goes with
    factorization, and `plan` with that or disjunctive. Past `limit` inequalities it raises LimitError.

    >>> from kcproof.engines.lp.engine import solve
    >>> instance = Knapsack([9, 10], demand=10, costs=[0, 1])
    >>> [solve(formulate(instance, kind=kind)).value for kind in ("basic", "cover", "dp")]
    [1/10, 4/5, 1]
    """
    return build_formulation(instance, epsilon(eps), kind, protocol, plan, limit).program()


def write_formulation(
    instance: Instance,
    path: PathLike,
    eps: Number = "1/2",
    *,
    kind: str = "disjunctive",
    protocol: str | None = None,
    plan: str | None = None,
    limit: int = MAX_INEQUALITIES,
) -> WrittenFormulation:
    """Write what `formulate` gives as .lp, .mps or .ine, row by row. Its size is known before that starts."""
    dense, exact = output_format(path) == "ine", epsilon(eps)
    check_writable(path)
    formulation = build_formulation(instance, exact, kind, protocol, plan, limit)
    size, notes = formulation.size, formulation.notes
    if dense and (entries := (size.inequalities + size.equations) * (size.variables + 1)) > MAX_DENSE:
        raise LimitError(
            f"an .ine file lists every zero, so this one would have {figure(entries)} entries, "
            f"past the limit of {figure(MAX_DENSE)}; write .lp or .mps"
        )
    if size.variables - formulation.kept > MAX_NAMED:
        notes += (f"With more than {MAX_NAMED:,} extra variables, those are named by their positions.",)
    written = write_rows(
        path,
        formulation.variables,
        formulation.constraints,
        formulation.objective,
        name=kind,
        comments=_comments(instance, kind, exact),
        project=formulation.kept if size.variables > formulation.kept else 0,
        distinct_rows=True,
    )
    counts = size.variables, size.inequalities, size.equations, written.constraints, written.nonzeros
    return WrittenFormulation(kind, *counts, notes + written.notes)


def build_formulation(
    instance: Instance, eps: fmpq, kind: str, protocol: str | None, plan: str | None, limit: int
) -> Formulation:
    """The formulation, counted but not yet written; or a refusal that names a kind that fits."""
    if kind not in KINDS:
        raise InputError(f"there is no kind {kind!r}; choose {', '.join(KINDS)}")
    if protocol is not None and kind != "factorization":
        raise InputError("--protocol goes only with --kind factorization")
    if protocol not in (None, "banded", "paper"):
        raise InputError(f"the protocol of a formulation is banded or paper, not {protocol!r}")
    if plan is not None and kind not in ("disjunctive", "factorization"):
        raise InputError("--plan goes only with --kind disjunctive or factorization")
    try:
        if kind == "disjunctive":
            return disjunctive_formulation(instance, eps, limit, plan)
        if kind == "factorization":
            return factorization_formulation(instance, eps, limit, protocol or "banded", plan)
        if kind == "cover":
            return cover_formulation(instance, eps, limit)
        return dp_formulation(instance, limit) if kind == "dp" else basic_formulation(instance, limit)
    except TooLarge as error:
        raise LimitError(f"the {kind} formulation has {error}. {_way(instance, eps, kind, limit)}") from None


def _way(instance: Instance, eps: fmpq, refused: str, limit: int) -> str:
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
            fits = f"--kind {kind} fits, with {figure(build().size.inequalities)}"
            return (
                f"{fits}, but its gap has no bound. A higher --limit admits others, and {solve}"
                if kind == "basic"
                else fits
            )
    return f"No kind fits without a higher --limit; {solve}"


def _comments(instance: Instance, kind: str, eps: fmpq) -> list[str]:
    n = instance.n
    weakened = "" if kind in ("dp", "basic") else f", eps = {display(eps)}".replace("≈", "about ")
    if isinstance(instance, Facility):
        return [
            f"Single-demand facility location, the {kind} formulation{weakened}.",
            f"The original variables come first: x1..x{n}, the fractions of the demand served, "
            f"then y1..y{n}, which open the facilities.",
        ]
    packed = " It is a complemented max-knapsack: 1 means left out." * instance.complemented
    return [
        f"Min-knapsack, the {kind} formulation{weakened}.{packed}",
        f"The original variables come first: x1..x{n}, the items.",
    ]
