"""Other possible causes of a counterexample: names that match by accident, the map, or rounding."""

from collections.abc import Sequence
from dataclasses import replace

from flint import fmpq

from kcproof.claims.comparison.matching import family, keep_option
from kcproof.claims.comparison.search import InclusionSearch, Inside, settle
from kcproof.claims.comparison.separation import near_miss
from kcproof.claims.comparison.sides import ComparedModel
from kcproof.claims.comparison.task import LEVELS, Task
from kcproof.claims.shared.coordinates import listing
from kcproof.claims.shared.decimals import Rationalizer, blame_rounding
from kcproof.engines.lp.engine import solve
from kcproof.engines.lp.outcomes import Infeasible
from kcproof.model.deadline import Deadline
from kcproof.model.errors import InputError, UndecidedError
from kcproof.model.flags import Phrase, mention
from kcproof.model.linear import Constraint, Generators, LinearProgram, Point, holds_at
from kcproof.model.numbers import ONE, ZERO

MAX_FAMILIES = 12
PATIENCE = 5  # seconds for each of these inquiries, none of which has a part in the certificate


def doubt_names(failed: Sequence[Task]) -> list[str]:
    """For variables that were kept by default: a note if one family of names seems to cause a failure.

    If the two sides do not even have a point in common, the user is asked instead.
    """
    task = failed[0]
    if task.inner.listed or task.outer.listed:
        return []
    names, deadline = task.inner.projection.names, task.deadline.within(PATIENCE)
    stems = [family(name) for name in names]
    families = [stem for stem in dict.fromkeys(stems) if 2 <= stems.count(stem) <= len(names) - 2]
    try:
        for stem in families[:MAX_FAMILIES]:
            others = [k for k, own in enumerate(stems) if own != stem]
            if all(_fails_on(each, others, deadline) for each in failed):
                continue
            suspects = listing([name for name in names if family(name) == stem])
            option = keep_option([names[k] for k in others], [task.inner.names, task.outer.names])
            advice = "Give " + mention("--keep", f"'{option}'") + " if each model uses them for its own ends"
            if not _disjoint(task.inner, task.outer, deadline):
                return [f"The difference may lie in {suspects} alone. " + advice + "."]
            raise InputError(
                f"do {suspects} mean the same in both models? With them, A and B have no point in common. "
                + advice
                + ", or name all the variables to keep"
            )
    except UndecidedError:
        pass
    return []


def _fails_on(task: Task, coordinates: Sequence[int], deadline: Deadline) -> bool:
    """Whether samples give a counterexample with only these of the kept variables."""
    sides = (
        replace(side, kept=tuple(side.kept[k] for k in coordinates)) for side in (task.inner, task.outer)
    )
    inner, outer = sides
    search = InclusionSearch(Task(inner, outer, task.integer, deadline), {})
    search.sample(LEVELS[1])
    return search.answer is not None


def _disjoint(a: ComparedModel, b: ComparedModel, deadline: Deadline) -> bool:
    """Whether both relaxations have points, but none with the same kept variables."""
    if any(isinstance(solve(side.projection.program, deadline), Infeasible) for side in (a, b)):
        return False
    shift, rows = len(a.names), list(a.program.constraints)
    for row in b.program.constraints:
        rows.append(replace(row, coefficients={shift + j: value for j, value in row.coefficients.items()}))
    rows += (Constraint("", {i: ONE, shift + j: -ONE}, ZERO, ZERO) for i, j in zip(a.kept, b.kept))
    both = LinearProgram(a.program.variables + b.program.variables, tuple(rows))
    return isinstance(solve(both, deadline), Infeasible)


def differing_objectives(a: ComparedModel, b: ComparedModel) -> list[str]:
    """A note if both models have an objective, and it is not the same one of the kept variables."""
    if isinstance(a.given, Generators) or isinstance(b.given, Generators):
        return []
    first, second = _kept_objective(a.given, a.kept), _kept_objective(b.given, b.kept)
    both_have_one = any(a.given.objective.values()) and any(b.given.objective.values())
    if not both_have_one or (first is not None and first == second):
        return []
    fact = "use variables that are not kept" if first is None or second is None else "differ"
    return [
        f"The objectives of A and B {fact}; only their points are compared, and not their optima. "
        + Phrase("Add {--objective} to compare each point's value too, or see `kcproof prove optimum`.")
    ]


def _kept_objective(program: LinearProgram, kept: Sequence[int]) -> tuple[bool, fmpq, list[fmpq]] | None:
    """The objective's sense, constant and kept variables' costs; None if another variable has a cost."""
    if not {j for j, cost in program.objective.items() if cost} <= set(kept):
        return None
    return program.maximize, program.constant, [program.objective.get(j, ZERO) for j in kept]


def blame_definitions(task: Task, solution: Point) -> str:
    """The reason for `undecided` when a counterexample depends on the map, which may itself be wrong."""
    kept, point = set(task.outer.kept), task.outer.projection.extended(task.inner.projection.shadow(solution))
    broken = ""
    for k, row in task.rows.items():
        if k not in task.ties and kept.issuperset(row.coefficients) and not holds_at(row, point):
            broken = f": it breaks {task.label(k)}"
            break
    return (
        f"with the kept variables as the map defines them, {task.inner.letter} has a point that "
        f"{task.outer.letter} lacks{broken}. Either the map or the claim is wrong"
    )


def doubt_numbers(task: Task, solution: Point, rationalized: bool) -> list[str]:
    """A note if the inclusion holds for the fractions that some decimals round, or the miss is only noise."""
    note = near_miss(task, solution)
    notes = [note] if note else []
    if rationalized:
        return notes
    decimals = Rationalizer()
    inner, outer = (_rationalized(side, decimals) for side in (task.inner, task.outer))
    if not decimals.changes:
        return notes
    again = InclusionSearch(Task(inner, outer, task.integer, task.deadline.within(PATIENCE)), {})
    settle([again], stop_at_failure=True)
    if not isinstance(again.answer, Inside):
        return notes
    cure = f"{inner.letter} has no such point. " + Phrase("{--rationalize} compares with those fractions.")
    return [*notes, f"{blame_rounding(decimals.changes)}, " + cure]


def _rationalized(side: ComparedModel, decimals: Rationalizer) -> ComparedModel:
    if isinstance(side.given, Generators):
        return replace(side, given=decimals.generators(side.given))
    return replace(side, given=decimals.program(side.given))
