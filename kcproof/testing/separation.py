"""Testing a cut generator or a separator: each cut must be valid, and must cut off its point."""

import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from numbers import Number
from typing import Any

from flint import fmpq

import kcproof
from kcproof.claims.faces.cuts import read_cuts
from kcproof.claims.shared.coordinates import Keep, numbered
from kcproof.claims.shared.marks import Marked, read_marked
from kcproof.engines.lp.engine import Solver
from kcproof.engines.lp.outcomes import Optimal
from kcproof.formats.sources import Source
from kcproof.model.docstrings import documented
from kcproof.model.errors import InputError
from kcproof.model.instances import Instance
from kcproof.model.linear import Constraint, LinearProgram, Point, Variable, holds_at
from kcproof.model.notation import EXACT
from kcproof.model.numbers import ONE, ZERO, short_text
from kcproof.model.slack import slack_matrix
from kcproof.model.witness import spell_nonzeros
from kcproof.testing import recipes
from kcproof.testing.claims import NotProved, proved
from kcproof.testing.failures import Broken, Malformed, describe, vector
from kcproof.testing.strategies import at_least

MAX_ROUNDS = 200
KNAPSACK_POINTS = 20


class Values(Mapping[Any, fmpq]):
    """A point as a mapping from the kept variables' names. A library's variable also works as a key."""

    def __init__(self, model: Marked, point: Point) -> None:
        self._model = model
        self._values = {model.names[j]: point[j] for j in _kept(model)}

    def __getitem__(self, key: Any) -> fmpq:
        if isinstance(key, str):
            return self._values[key]
        try:
            (name,) = self._model.inputs.named([key], self._model.file) or ()
        except ValueError:
            raise KeyError(key) from None
        return self._values[str(name)]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __str__(self) -> str:
        return spell_nonzeros({name: value for name, value in self._values.items() if value})


@documented
def assert_separates(
    model: Source,
    separator: Callable[[Mapping[Any, fmpq]], Any],
    *,
    keep: Keep | None = None,
    complete: bool = False,
    cases: int = 10,
    seed: int = 0,
    rationalize: bool = False,
    time_limit: float | None = None,
) -> None:
    """Assert that a separator's cuts are valid for a model, and cut off the points that it is given.

    The points are the optima of a cutting-plane loop, for random objectives on the variables of `keep`.

    Parameters
    ----------
    separator
        separator(point) returns None, or anything that `prove_valid` takes as a cut.
    complete
        Also require each loop to end at the integer optimum.
    cases
        How many objectives to try.
    time_limit
        The seconds allowed for proving each cut.

    Raises
    ------
    AssertionError
        If a cut is not proved, or does not cut off its point.

    Examples
    --------
    >>> from kcproof import LinearProgram, Variable
    >>> from kcproof.testing import assert_separates
    >>> model = LinearProgram([Variable("x", 0, "3/2", integer=True)], [])
    >>> assert_separates(model, lambda point: "x <= 1" if point["x"] > 1 else None, cases=3)
    """
    __tracebackhide__ = True
    at_least(1, cases=cases)
    marked, pick = read_marked(model, keep, None, rationalize=rationalize), random.Random(seed).randint
    program, known, points = marked.program, set[str](), 0
    free = tuple(Variable(variable.name, None) for variable in program.variables)
    for costs in (_objective(pick, marked) for _ in range(cases)):
        aimed = replace(program, objective=costs, constant=ZERO, maximize=False)
        solver = Solver(aimed)
        for _ in range(MAX_ROUNDS):
            if not isinstance(optimum := solver.solve(), Optimal):
                break
            values, points = Values(marked, optimum.point), points + 1
            cuts = _cuts(separator(values), marked)
            if not cuts:
                if complete:
                    _require_optimal(aimed, optimum.value, values, time_limit)
                break
            for cut in cuts:
                if (spelled := _spell(cut, marked.names)) not in known:
                    known.add(spelled)
                    try:
                        proved(
                            kcproof.prove_valid(program, LinearProgram(free, (cut,)), time_limit=time_limit)
                        )
                    except NotProved as failure:
                        raise NotProved(
                            f"{failure}\nThe separator gave it at {values}", failure.result
                        ) from None
                if holds_at(cut, optimum.point):
                    raise NotProved(f"The separator gives {spelled}, which does not cut off {values}")
                solver.add_constraint(cut)
    if not points:
        raise InputError("nothing was tested: the relaxation has no optimum for any objective that was drawn")


def _kept(model: Marked) -> Sequence[int]:
    return range(len(model.names)) if model.kept is None else model.kept


def _objective(pick: recipes.Pick, model: Marked) -> dict[int, fmpq]:
    """Random costs, of a sign that no variable's own ray improves."""
    costs = {}
    for j in _kept(model):
        variable = model.program.variables[j]
        low, high = 0 if variable.upper is None else -9, 0 if variable.lower is None else 9
        costs[j] = fmpq(pick(low, high) if low < high else pick(-9, 9))
    return {j: cost for j, cost in costs.items() if cost}


def _require_optimal(aimed: LinearProgram, value: fmpq, values: Values, time_limit: float | None) -> None:
    __tracebackhide__ = True
    best = proved(kcproof.solve_mip(aimed, time_limit=time_limit))
    if best.objective != value:
        cost = _spell(
            Constraint("", aimed.objective, best.objective or ZERO), [v.name for v in aimed.variables]
        )
        truth = "there is no integer point" if best.objective is None else f"every integer point has {cost}"
        raise NotProved(
            f"The separator gives no cut at {values}\nYet {truth}, and there the cost is {short_text(value)}"
        )


def _spell(row: Constraint, names: Sequence[str]) -> str:
    return EXACT.row(row.coefficients, names, row.lower, row.upper)


def _cuts(given: Any, model: Marked) -> list[Constraint]:
    """The rows of whatever a user's function gives. A pair (a, b) is a·x ≥ b on the kept variables."""
    if given is None:
        return []
    if isinstance(given, tuple) and len(given) == 2 and isinstance(given[1], Number):
        kept = _kept(model)
        if isinstance(given[0], Mapping) or not hasattr(given[0], "__len__") or len(given[0]) != len(kept):
            raise InputError(f"a pair (a, b) for a·x ≥ b needs a list of {len(kept)} coefficients")
        given = Constraint("", dict(zip(kept, given[0])), given[1])  # type: ignore[arg-type]
    if isinstance(given, list | tuple | Iterator):
        return [cut for member in given for cut in _cuts(member, model)]
    return read_cuts(given, model)


def check_cuts(answer: Callable[..., Any], instance: Instance, *, separator: bool) -> set[str]:
    """The cuts of a knapsack hold at every feasible set; those of a `separator` also cut its point off."""
    items = tuple(Variable(name, ZERO, ONE, True) for name in numbered(instance.n))
    demand = Constraint("demand", dict(enumerate(instance.sizes)), instance.demand)
    model = read_marked(LinearProgram(items, (demand,)), None, None, rationalize=False)
    columns, known = list(slack_matrix(instance, 0).columns()), set[str]()

    def judge(*point: Point) -> list[Constraint]:
        entry, given = f"x = {vector(point[0])}" if point else None, answer(*point)
        given = list(given) if isinstance(given, Iterator) else given  # its own errors are failures
        try:
            cuts = _cuts(given, model)
        except InputError as error:
            raise Malformed(str(error), entry) from None
        for cut in cuts:
            if (spelled := _spell(cut, model.names)) not in known:
                known.add(spelled)
                if column := next((c for c in columns if not holds_at(cut, c.point)), None):
                    raise Broken(f"the feasible set {describe(column)} violates the cut {spelled}", entry)
            if point and holds_at(cut, point[0]):
                raise Broken(f"x meets the cut {spelled}, so it is not cut off", entry)
        return cuts

    if not separator:
        return {"cut" if judge() else "no cut"}
    pick = random.Random(instance.n).randint  # by n alone, so that a failure survives shrinking
    points = (recipes.relaxed_point(pick, instance, ZERO) for _ in range(KNAPSACK_POINTS))
    branches = {"cut" if judge(x) else "no cut" for x in dict.fromkeys(points)}
    for costs in ([ONE] * instance.n, *([fmpq(pick(0, 9)) for _ in items] for _ in range(2))):
        solver = Solver(replace(model.program, objective={j: cost for j, cost in enumerate(costs) if cost}))
        for _ in range(MAX_ROUNDS):
            optimum = solver.solve()
            assert isinstance(optimum, Optimal)  # every cut so far is valid
            if not (cuts := judge(optimum.point)):
                break
            branches.add("cut")
            for cut in cuts:
                solver.add_constraint(cut)
    return branches
