"""The worst integrality gap of a covering or packing model, over all costs of a cone.

Each vertex of the relaxation has its own worst costs. The greatest of their ratios is the gap.
"""

import random
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from flint import fmpq

from kcproof.certificate.cards import Value
from kcproof.certificate.document import Json
from kcproof.certificate.results import ClaimResult
from kcproof.claims.faces.cuts import Cut, read_cuts
from kcproof.claims.hulls.listing import list_projection
from kcproof.claims.objectives.worst_costs import Average, BadCosts, CostSearch
from kcproof.claims.shared.coordinates import Keep
from kcproof.claims.shared.inputs import Source
from kcproof.claims.shared.marks import Marked, read_marked
from kcproof.claims.shared.questions import Projection
from kcproof.claims.shared.runner import Progress, Runner, open_runner
from kcproof.engines.hulls.oracles import Optimizer
from kcproof.engines.hulls.race import ConversionLimits
from kcproof.engines.lp.engine import solve
from kcproof.engines.lp.outcomes import Infeasible, Optimal
from kcproof.engines.oracle import Counterexample, Oracle, Relaxation
from kcproof.model.deadline import Deadline
from kcproof.model.docstrings import documented
from kcproof.model.encoding import encode_vector
from kcproof.model.errors import InputError, LimitError, UndecidedError
from kcproof.model.flags import Phrase, mention
from kcproof.model.inequalities import sides
from kcproof.model.linear import Constraint, LinearProgram, Point, Sparse, Variable, dot, on_free_variables
from kcproof.model.notation import EXACT
from kcproof.model.numbers import ONE, ZERO, Number, rational, short_text
from kcproof.model.witness import spell_nonzeros, witness_of

PROBES = 8  # vertices that are examined before all are listed


@dataclass(frozen=True, kw_only=True, repr=False)
class GapResult(ClaimResult):
    """The worst ratio between the integer optimum and the relaxation's.

    Attributes
    ----------
    status : str
        `exact` or `unbounded`; with a bound, `at most` or `exceeded`; `stopped` if it is undecided.
    gap : fmpq or None
        The worst ratio, if the status is `exact`.
    costs : dict or None
        The nonzeros, by name, of the costs that attain the gap, exceed the bound, or show that there is none.
    integer, relaxed : fmpq or None
        At those costs, the integer optimum, and the cost of the `witness`, a point of the relaxation.
    """

    JSON_KEYS = ("status", "gap", "costs", "integer", "relaxed")

    status: str
    gap: fmpq | None = None
    costs: Mapping[str, fmpq] | None = None
    integer: fmpq | None = None
    relaxed: fmpq | None = None

    def figures(self) -> Mapping[str, Value]:
        return {"status": self.status, "gap": self.gap}

    def details(self) -> list[str]:
        lines = [] if self.gap is None else [f"gap: {EXACT.with_decimal(self.gap)}"]
        if self.costs is not None:
            lines.append(f"costs: {spell_nonzeros(self.costs)}")
        return lines + super().details()


@documented
def worst_gap(
    model: Source,
    *,
    costs: Cut | None = None,
    at_most: Number | None = None,
    keep: Keep | None = None,
    mark: Keep | None = None,
    rationalize: bool = False,
    time_limit: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> GapResult:
    """Find the worst integrality gap over all nonnegative costs, or prove or refute a bound on it.

    A model that minimises has the ratio of the integer optimum to the relaxation's, and one that maximises
    has the inverse. The model's own costs play no part. With `keep`, only those variables have costs.
    They must be nonnegative, and bounded too if the model maximises.

    Raises
    ------
    InputError
        If the model is neither a covering nor a packing model, or has no integer point.

    Examples
    --------
    >>> from kcproof import Constraint, LinearProgram, Variable, worst_gap
    >>> nodes = [Variable(name, 0, 1, integer=True) for name in "abc"]
    >>> edges = [Constraint("", {i: 1, j: 1}, 1) for i, j in [(0, 1), (1, 2), (0, 2)]]
    >>> worst_gap(LinearProgram(nodes, edges))
    <GapResult proved, status: exact, gap: 4/3>
    """
    effort = ConversionLimits(Deadline.after(time_limit), progress)
    bound = None if at_most is None else _read_bound(at_most)
    marked = read_marked(model, keep, mark, rationalize=rationalize)
    marked.require_marks("its gap is 1 in a way that says nothing")
    projection = Projection(marked.program, marked.kept or tuple(range(len(marked.names))))
    if not marked.program.maximize and not any(marked.program.objective.values()):
        marked.inputs.notes.append(
            Phrase("The model has no objective, so it is taken to minimise; see {--sense}.")
        )
    search = None
    try:
        cone = [] if costs is None else _read_cone(costs, marked, projection, effort.deadline)
        with open_runner(projection, effort.deadline, progress, jobs, scheduler) as runner:
            search = _GapSearch(
                CostSearch(projection, cone, [_integer_point(marked, effort)], effort.deadline), bound
            )
            _require_covering_or_packing(marked, projection, effort.deadline)
            upper = search.run(runner, effort)
            return _result(marked, search, upper)
    except (LimitError, UndecidedError) as error:
        least = search and search.worst and search.worst.ratio
        reached = f"; the gap seems to be at least {short_text(least)}" if least and least > 1 else ""
        return GapResult(
            status="stopped", undecided=error.message + reached, notes=marked.notes(refuted=False)
        )


def _read_bound(at_most: Number) -> fmpq:
    try:
        bound = rational(at_most)
    except InputError as error:
        raise InputError(mention("--at-most") + ": " + error.message) from None
    if bound < 1:
        raise InputError(
            mention("--at-most") + f" is {short_text(bound)}, but a gap is a ratio of at least 1"
        )
    return bound


def _read_cone(costs: Cut, marked: Marked, projection: Projection, deadline: Deadline) -> list[Sparse]:
    """The rows g of g·c ≥ 0, where the cost of a variable goes by that variable's name."""
    coordinate = {j: k for k, j in enumerate(projection.kept)}
    cone: list[Sparse] = []
    for row in read_cuts(costs, marked, mention("--costs")):
        if row.lower or row.upper:
            raise InputError(
                mention("--costs") + f": the right side of {row.name} is not 0; the costs must form a cone"
            )
        cone += ({coordinate[j]: a for j, a in side.coefficients.items() if a} for side in sides(row))
    nonzero = Constraint("", dict.fromkeys(coordinate.values(), ONE), ONE)
    rows = (nonzero, *(Constraint("", row, ZERO) for row in cone))
    if isinstance(solve(LinearProgram(tuple(map(Variable, projection.names)), rows), deadline), Infeasible):
        marked.inputs.notes.append(
            Phrase("Only costs that are all 0 meet {--costs}, so the claim says NOTHING.")
        )
    return cone


def _integer_point(marked: Marked, effort: ConversionLimits) -> Point:
    answer = Oracle(marked.program, effort.deadline).any()
    if not isinstance(answer, Counterexample):
        raise InputError(
            f"{marked.file.path}: has no integer point, so it has no gap; `kcproof mip` proves that"
        )
    return answer.point


def _require_covering_or_packing(marked: Marked, projection: Projection, deadline: Deadline) -> None:
    relaxation, total = Relaxation(projection.program, deadline), dict.fromkeys(projection.kept, -ONE)
    for j in projection.kept:
        lower = projection.program.variables[j].lower
        if lower is None or lower < 0:
            least = relaxation.lowest({j: ONE})
            if not isinstance(least, Optimal) or least.value < 0:
                raise InputError(
                    f"{marked.file.path}: {marked.names[j]} can be negative, so a ratio of optima means "
                    "nothing; " + Phrase("name the variables that have costs with {--keep}")
                )
    if projection.program.maximize and not isinstance(relaxation.lowest(total), Optimal):
        raise InputError(
            f"{marked.file.path}: it maximises, and is unbounded at some costs; "
            + Phrase("bound its variables, or name those that have costs with {--keep}")
        )


@dataclass
class _GapSearch:
    """The search for the `worst` costs. With a `bound`, it stops at the first costs that exceed it."""

    costs: CostSearch
    bound: fmpq | None
    worst: BadCosts | None = None

    def run(self, runner: Runner, effort: ConversionLimits) -> Json | None:
        """The evidence that no costs are worse; None if that is not needed."""
        for vertex in self._some_vertices():
            if self._examine(vertex) is None:
                return None
        cone = on_free_variables(
            runner.projection.names, (Constraint("", row, ZERO) for row in self.costs.cone)
        )
        listed, averages = list_projection(runner, effort, cone), []
        for done, vertex in enumerate(listed.inner.points, 1):
            if (average := self._examine(vertex)) is None:
                return None
            averages.append(
                {"weights": encode_vector(average.weights), "multipliers": encode_vector(average.multipliers)}
            )
            if effort.progress:
                effort.progress(done, len(listed.inner.points))
        solutions = map(encode_vector, self.costs.solutions)
        return listed.fields(runner) | {"solutions": solutions, "averages": iter(averages)}

    def _some_vertices(self) -> Iterator[Point]:
        """The optima at equal costs and at random ones. They often settle a bound that is false."""
        projection, rng = self.costs.projection, random.Random(0)
        optimizer = Optimizer(projection.program, projection.kept, self.costs.deadline)
        sign = -1 if projection.program.maximize else 1
        for trial in range(PROBES):
            form = [sign * rng.randint(1, 1 + trial) for _ in projection.kept]
            yield projection.shadow(optimizer.solve(form).point)

    def _examine(self, vertex: Point) -> Average | None:
        """The vertex's average; None if its costs end the search."""
        known = self.worst and self.worst.ratio
        average, bad = self.costs.examine(vertex, self.bound or known or ZERO)
        self.worst = bad or self.worst
        return None if bad and self.bound else average


def _result(marked: Marked, search: _GapSearch, upper: Json | None) -> GapResult:
    projection, worst = search.costs.projection, search.worst
    if upper is None:
        status = "exceeded" if search.bound else "unbounded"
    else:
        status = "exact" if worst else "at most"
    ratio = None if status == "unbounded" else search.bound or (worst and worst.ratio) or ONE
    claim: Json = {
        "status": status,
        "kept": projection.kept,
        "cone": list(map(encode_vector, search.costs.cone)),
    }
    claim["point"] = encode_vector(search.costs.solutions[0])
    claim |= {name: part for name, part in (("ratio", ratio), ("upper", upper)) if part is not None}
    if worst is None:
        if search.bound is None:
            marked.inputs.notes.append(
                "Both optima are 0 at all those costs, so there is no ratio to attain."
            )
        return GapResult(
            status=status, certificate=marked.seal("gap", claim), notes=marked.notes(refuted=False)
        )

    solution = projection.lift(worst.vertex)
    claim["lower"] = {
        "costs": encode_vector(worst.costs),
        "solution": encode_vector(solution),
        "integer": worst.integer,
        "tree": iter(worst.tree),
    }
    relaxed = dot(worst.costs, worst.vertex)
    reason = f"is in the relaxation, at the cost {short_text(relaxed)}; "
    reason += f"the integer optimum is {short_text(worst.integer)}"
    return GapResult(
        status=status,
        gap=ratio if status == "exact" else None,
        costs={marked.names[projection.kept[k]]: cost for k, cost in worst.costs.items()},
        integer=worst.integer,
        relaxed=relaxed,
        witness=witness_of(marked.program, solution, reason, shown=projection.kept),
        certificate=marked.seal("gap", claim),
        notes=marked.notes(refuted=status == "exceeded"),
    )
