"""Iterative refinement: HiGHS solves again with the errors of an exact vertex magnified.

The origin moves to the vertex and its reduced costs become the objective, which changes no optimal
basis. What was below HiGHS's tolerances is then scaled up to 1, so that one run replaces many exact pivots.
"""

import highspy
import numpy as np

from kcproof.engines.lp.form import Basis, Entries
from kcproof.engines.lp.guide import Guide
from kcproof.engines.lp.highs import Place, limit_iterations, new_highs, read_basis, run
from kcproof.engines.lp.scaling import Integers, join, split, split_bounds
from kcproof.engines.lp.simplex import SOLVING, Defects, defects
from kcproof.engines.lp.vertex import Vertex
from kcproof.model.numbers import ZERO

_FEW = 4  # defects that exact pivots mend sooner
_PATIENCE = 3  # rounds that may fail to shrink the defects
_ROUNDS = 60
_FAR, _COSTLY = 40, 30  # binary exponents at which distances and costs are cut off


def refine(guide: Guide, vertex: Vertex, found: Defects) -> tuple[Vertex, Defects]:
    """A vertex with few defects, or the best one seen if HiGHS stops making progress."""
    best, failures = (vertex, found), 0
    for _ in range(_ROUNDS):
        guide.deadline.check(SOLVING)
        if found.count <= _FEW or failures == _PATIENCE or not (basis := _correct(guide, vertex, found)):
            break
        vertex = Vertex(vertex.form, basis)
        found = defects(vertex)
        if found.count < best[1].count:
            best = vertex, found
        else:
            failures += 1
    return best


def _correct(guide: Guide, vertex: Vertex, found: Defects) -> Basis | None:
    """HiGHS's basis for the magnified program, in which every key is a column."""
    form, keys, shifts = vertex.form, guide.keys(), guide.shifts()
    m, n = len(form.rows), len(form.columns)

    def magnification(errors: Entries, units: Integers, default: int) -> int:
        places = [key if key >= 0 else n + ~key for key in errors]
        return -int((split(errors.values())[1] + units[places]).max()) if errors else default

    lp = guide.model()
    lp.row_lower_ = lp.row_upper_ = np.zeros(m)
    highs = new_highs()
    highs.passModel(lp)
    rows, zeros = np.arange(m, dtype=np.int32), np.zeros(m)
    highs.addCols(m, zeros, zeros, zeros, m, rows, rows, -np.ones(m))

    bounds, zoom = [], shifts + magnification(found.violated, shifts, 0)
    for side, sign in (form.lower, -1), (form.upper, 1):
        distances = (None if (b := side[key]) is None else b - vertex.values.get(key, ZERO) for key in keys)
        mantissas, exponents = split_bounds(distances, sign)
        bounds.append(join(mantissas, exponents + zoom, _FAR))
    mantissas, exponents = split([found.reduced.get(key, 0) for key in keys])
    zoom = (
        magnification(found.improving or {k: d for k, d in found.reduced.items() if d}, -shifts, 0) - shifts
    )
    columns = np.arange(n + m, dtype=np.int32)
    highs.changeColsBounds(n + m, columns, *bounds)
    highs.changeColsCost(n + m, columns, join(mantissas, exponents + zoom, _COSTLY))

    start, at_upper = highspy.HighsBasis(), vertex.basis().at_upper
    start.col_status = [
        Place.kBasic if key in vertex.basic else Place.kUpper if key in at_upper else Place.kLower
        for key in keys
    ]
    start.row_status = [Place.kLower] * m
    highs.setBasis(start)
    limit_iterations(highs)
    run(highs, guide.deadline.remaining)
    if (basis := read_basis(highs, keys + list(range(n, n + m)))) is None:
        return None
    # An equation's own slack, if HiGHS makes it basic, stands in for the column of that row's activity.
    return Basis([key if key < n else ~(key - n) for key in basis.basic], basis.at_upper)
