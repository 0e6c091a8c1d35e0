"""Integer forms that are good to split on, because they determine a continuous kept variable.

If K = w1 + … + w5 is kept and the binary w are not, then six values of that sum stand for 32 values of w.
"""

from collections.abc import Collection, Iterator
from math import prod

from kcproof.claims.comparison.regions import BranchRegion, combined
from kcproof.engines.lp.outcomes import Optimal
from kcproof.model.linear import LinearProgram, Sparse
from kcproof.model.numbers import ONE, coprime_scale


def deciding_forms(region: BranchRegion, kept: Collection[int]) -> Iterator[Sparse]:
    """The forms that fix a continuous kept variable, if they have far fewer values than their variables."""
    defined = _defined_by_integers(region.program)
    for i in kept:
        if not region.variables[i].integer and (form := defined.get(i)):
            form = combined([(coprime_scale(form.values()), form)])
            if _has_few_values(region, form):
                yield form


def _defined_by_integers(program: LinearProgram) -> dict[int, Sparse]:
    """The variables that a chain of equations makes a constant plus a form in the integer variables."""
    defined: dict[int, Sparse] = {j: {j: ONE} for j, v in enumerate(program.variables) if v.integer}
    equations = [
        {j: a for j, a in row.coefficients.items() if a}
        for row in program.constraints
        if row.lower is not None and row.lower == row.upper
    ]
    count = 0
    while count < len(defined):
        count = len(defined)
        for row in equations:
            if len(left := [j for j in row if j not in defined]) == 1:
                [i] = left
                defined[i] = combined((-a / row[i], defined[j]) for j, a in row.items() if j != i)
    return defined


def _has_few_values(region: BranchRegion, form: Sparse) -> bool:
    lowest, highest = (region.relaxation.lowest(combined([(sign, form)])) for sign in (ONE, -ONE))
    if not isinstance(lowest, Optimal) or not isinstance(highest, Optimal):
        return False
    bounds = [(region.variables[j].lower, region.variables[j].upper) for j in form]
    sizes = [upper - lower + 1 for lower, upper in bounds if lower is not None and upper is not None]
    values = -highest.value - lowest.value + 1
    return len(form) > 1 and (len(sizes) < len(form) or 2 * values <= prod(sizes))
