"""Searching for a counterexample when the rows and solutions are too many to list. It can only refute.

Hypothesis draws sets of items. Each becomes a solution to lift, and a row to start a descent from: minimise
the row over the formulation, move to the row that this minimiser meets worst, and repeat.
"""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from random import Random
from tempfile import TemporaryDirectory

from flint import fmpq

from kcproof.claims.audit.covers import as_inequality, as_point
from kcproof.claims.shared.questions import CutOff, Lifter, Projection, Violation, cut_off, violation
from kcproof.claims.shared.runner import Runner
from kcproof.engines.lp.outcomes import Optimal
from kcproof.engines.oracle import Relaxation
from kcproof.model.deadline import Deadline
from kcproof.model.inequalities import Inequality
from kcproof.model.instances import Facility, Instance, weakening
from kcproof.model.linear import Point
from kcproof.model.numbers import ZERO
from kcproof.model.slack import CoverRow, FlowColumn, FlowRow

TRIALS = 200
MAX_TRIALS = 100_000

_WIDTH = 64  # of a drawn pattern, which repeats over more items than this
_BATCH = 20
_STEPS = 6
_PREFIXES = 24


@dataclass(frozen=True)
class _Batch:
    projection: Projection
    instance: Instance
    alpha: fmpq
    start: int
    patterns: Sequence[Sequence[bool]]
    deadline: Deadline


def search(runner: Runner, instance: Instance, eps: fmpq, trials: int) -> Violation | CutOff | None:
    """A violated row or a solution that is cut off, if one of the trials meets one."""
    patterns = _draw(min(instance.n, _WIDTH), trials)
    batches = (
        _Batch(
            runner.projection,
            instance,
            weakening(eps),
            start,
            patterns[start : start + _BATCH],
            runner.deadline,
        )
        for start in range(0, trials, _BATCH)
    )
    with closing(runner.workers.map(_try, batches)) as results:
        for k, witness in enumerate(results, 1):
            if witness:
                return witness
            if runner.progress:
                runner.progress(min(k * _BATCH, trials), trials)
    return None


def _draw(width: int, trials: int) -> list[list[bool]]:
    from hypothesis import HealthCheck, Phase, Verbosity, given, seed, settings, strategies
    from hypothesis.configuration import set_hypothesis_home_dir

    patterns: list[list[bool]] = []

    @seed(0)
    @settings(
        max_examples=trials,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )
    @given(strategies.lists(strategies.booleans(), min_size=width, max_size=width))
    def collect(pattern: list[bool]) -> None:
        patterns.append(pattern)

    with TemporaryDirectory() as scratch:  # or Hypothesis leaves a folder of its own with the user's files
        set_hypothesis_home_dir(scratch)
        try:
            collect()
        finally:
            set_hypothesis_home_dir(None)
    return [patterns[k % len(patterns)] for k in range(trials)]


def _try(batch: _Batch) -> Violation | CutOff | None:
    instance, projection = batch.instance, batch.projection
    lift, relaxation = Lifter(projection, batch.deadline), Relaxation(projection.program, batch.deadline)
    for trial, pattern in enumerate(batch.patterns, batch.start):
        batch.deadline.check("searching for a counterexample")
        order = Random(trial).sample(range(instance.n), instance.n)
        drawn = [i for i in order if pattern[i % len(pattern)]]
        order = list(dict.fromkeys(drawn + order))
        for point in _solutions(instance, order, len(drawn)):
            if not isinstance(lift(point), Optimal):
                return cut_off(projection, point)
        row = _row(batch, _infeasible(instance, order if trial % 2 else drawn), None)
        for _ in range(_STEPS):
            lowest = relaxation.lowest(projection.cost(row.coefficients))
            if not isinstance(lowest, Optimal) or lowest.value < row.bound:
                return violation(projection, row)
            point = projection.shadow(lowest.point)
            rows = (_row(batch, a, point) for a in _heavy_sets(instance, point, order))
            ratio, worst = min(((r.slack(point) / r.bound, r) for r in rows), key=lambda pair: pair[0])
            if ratio >= row.slack(point) / row.bound:
                break
            row = worst
    return None


def _infeasible(instance: Instance, order: Sequence[int]) -> list[int]:
    """An infeasible set, made by adding the items in order as long as it stays infeasible."""
    room, taken = instance.scaled.demand, []
    for i in order:
        if instance.scaled.sizes[i] < room:
            room -= instance.scaled.sizes[i]
            taken.append(i)
    return taken


def _solutions(instance: Instance, order: Sequence[int], drawn: int) -> Iterator[Point]:
    """A solution that uses the items in order: with only those it needs, and with the `drawn` first too."""
    served, rest = [ZERO] * instance.n, instance.demand
    for i in order:
        served[i] = min(instance.sizes[i], rest)
        rest -= served[i]
    needed = {i for i in order if served[i]}
    if not isinstance(instance, Facility):
        spare = sum(instance.scaled.sizes[i] for i in needed) - instance.scaled.demand
        for i in order:
            if i in needed and instance.scaled.sizes[i] <= spare:
                spare -= instance.scaled.sizes[i]
                needed.remove(i)
    for chosen in (needed, needed.union(order[:drawn]), *([set(order)] if not drawn else [])):
        y = tuple(int(i in chosen) for i in range(instance.n))
        yield as_point(FlowColumn(instance, tuple(served), y).point if isinstance(instance, Facility) else y)


def _heavy_sets(instance: Instance, point: Point, order: Sequence[int]) -> Iterator[list[int]]:
    """Infeasible sets of the items that `point` uses most fully, which is where rounding would fail."""
    use = list(point)
    if isinstance(instance, Facility):
        use = [x / size if size else ZERO for x, size in zip(point, instance.sizes)]
    heavy = _infeasible(instance, sorted(order, key=lambda i: -use[i]))
    drops = [k for k in range(1, len(heavy)) if use[heavy[k]] != use[heavy[k - 1]]]
    for length in sorted({0, *drops[:: len(drops) // _PREFIXES + 1], *range(len(heavy) + 1)[-3:]}):
        yield heavy[:length]


def _row(batch: _Batch, items: Sequence[int], point: Point | None) -> Inequality:
    """The row of an infeasible set; for facilities, with the partition that is least at `point`."""
    instance, n, inside = batch.instance, batch.instance.n, set(items)
    row = CoverRow(instance, batch.alpha, tuple(int(i in inside) for i in range(n)))
    if not isinstance(instance, Facility):
        return as_inequality(row)
    f2 = tuple(
        int(point is not None and i not in inside and instance.demand * point[i] < size * point[n + i])
        for i, size in enumerate(row.capped)
    )
    return as_inequality(FlowRow(instance, batch.alpha, row.a, f2))
