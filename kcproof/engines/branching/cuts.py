"""Gomory cuts and mixed-integer rounding cuts. One split proves each of them.

They are found in floats. The side of each is then computed exactly, from the multipliers of its two leaves.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import gcd, lcm

import numpy as np

from kcproof.engines.branching.region import LeafMultipliers
from kcproof.engines.branching.sketch import CUT_DIGITS, quotient
from kcproof.engines.branching.tableau import Rounding, Tableau
from kcproof.engines.branching.vectors import Flags, Indices, Vectors, stacked
from kcproof.engines.lp.form import Entries, IntOrRationalVector, lean
from kcproof.engines.lp.rounding import guess
from kcproof.engines.lp.scaling import Floats
from kcproof.model.numbers import floor, ratio

_PLACES = 6
_CUTS_IN_A_ROUND = 150
_TABLEAU_ROWS = 100  # that are tried in a round
_PARALLEL = 0.9  # the cosine from which two cuts count as one


@dataclass(frozen=True)
class CandidateCut:
    """A cut in floats: a lower bound on form·x, which the LP optimum violates by `depth`.

    `form` has the coefficients of the variables `columns`. `below` proves the cut where split·x ≤ `at`, and
    `above` elsewhere. Each has a multiplier for each of the `rows`, and a last one for the split.
    """

    columns: Indices
    form: Floats
    depth: float
    split: IntOrRationalVector
    at: int
    rows: Indices
    below: Floats
    above: Floats


def separate(tableau: Tableau, own: Flags) -> list[CandidateCut]:
    """The deepest cuts that are sparse and not nearly parallel. The rows that are not `own` are cuts."""
    n, longest = tableau.n, 100 + tableau.n // 10
    equations = stacked(
        [tableau.aggregations(own), tableau.gomory(_TABLEAU_ROWS, 2 * longest)], tableau.width
    )
    found = tableau.rounding(equations)
    cuts, forms = _sparsest(tableau, found)
    norms = np.sqrt(forms.sums(forms.values**2))
    good = (found.misses > 1e-3) & (forms.lengths > 0) & (forms.lengths <= longest)
    depths = np.where(good, found.misses / (norms + 1e-300), 0)
    chosen: list[CandidateCut] = []
    directions = np.zeros((n, min(forms.count, _CUTS_IN_A_ROUND)))
    for k in np.argsort(-depths, kind="stable").tolist():
        if len(chosen) == _CUTS_IN_A_ROUND or depths[k] <= 1e-6:
            break
        columns, direction = forms.keys[forms.span(k)], forms.values[forms.span(k)] / norms[k]
        if not ((directions[columns, : len(chosen)] * direction[:, None]).sum(axis=0) > _PARALLEL).any():
            directions[columns, len(chosen)] = direction
            chosen.append(_candidate(tableau, found, cuts, forms, k, float(depths[k])))
    return chosen


def _sparsest(tableau: Tableau, found: Rounding) -> tuple[Floats, Vectors]:
    """The coefficients of the cuts on the keys of their equations, and their forms on the variables.

    A row that is an equation may have any coefficient. With 0 the cut is Gomory's. Two other choices cancel
    the continuous keys of one sign, as mixed-integer rounding does. The one with fewest nonzeros is taken.
    """
    n, equations = tableau.n, found.equations
    cuts = tableau.signs[equations.keys] * found.weights
    on_equalities = np.where(tableau.fixed[equations.keys] & (equations.keys >= n), equations.values, 0)
    plain, shift = (_forms(tableau, equations.with_values(values)) for values in (cuts, on_equalities))
    each = np.arange(equations.count)
    factors = np.array([0 * found.parts, 1 / found.parts, -1 / (1 - found.parts)])
    options = [_significant(plain.plus(each, shift.picked(each, factor))) for factor in factors]
    best = np.argmin([option.lengths for option in options], axis=0)
    forms = stacked(options, tableau.width).picked(best * equations.count + each)
    return cuts + on_equalities * factors[best, each][equations.owners], forms


def _forms(tableau: Tableau, cuts: Vectors) -> Vectors:
    """The cuts over the variables alone: each row's activity is expanded, and fixed variables are dropped."""
    n = tableau.n
    on_rows = cuts.where((cuts.keys >= n) & (cuts.values != 0))
    forms = cuts.where(cuts.keys < n).plus(
        on_rows.owners, tableau.matrix.picked(on_rows.keys - n, on_rows.values)
    )
    return forms.where(~tableau.fixed[forms.keys])


def _significant(forms: Vectors) -> Vectors:
    sizes = abs(forms.values)
    return forms.where(sizes >= 1e-10 * forms.sums(sizes)[forms.owners])


def _candidate(
    tableau: Tableau, found: Rounding, cuts: Floats, forms: Vectors, k: int, depth: float
) -> CandidateCut:
    span, part = found.equations.span(k), float(found.parts[k])
    keys = found.equations.keys[span]
    signs, grains, is_row = tableau.signs[keys], tableau.grains[keys], keys >= tableau.n
    cut, rest = cuts[span][is_row], (signs * found.rests[span])[is_row]
    whole = signs * found.wholes[span]
    shift = (whole * tableau.nearest[keys] / np.where(grains > 0, grains, 1)).sum()
    return CandidateCut(
        forms.keys[forms.span(k)],
        forms.values[forms.span(k)],
        depth,
        _on_variables(tableau, keys, whole),
        round(np.floor(found.sides[k]) + shift),
        keys[is_row] - tableau.n,
        np.append(cut - rest / part, -1 / part),
        np.append(cut + rest / (1 - part), 1 / (1 - part)),
    )


def _on_variables(tableau: Tableau, keys: Indices, counts: Floats) -> IntOrRationalVector:
    """Σ count·key as a form in the variables. The key of a row stands for the region's integer row."""
    sketch, n = tableau.sketch, tableau.n
    form: IntOrRationalVector = {}
    for key, count in zip(keys[counts != 0].tolist(), map(int, counts[counts != 0].tolist())):
        row = {key: 1} if key < n else sketch.region.form.rows[sketch.rows[key - n]]
        for j, value in row.items():
            form[j] = form.get(j, 0) + count * value
    return {j: value for j, value in form.items() if value}


def add_cut(tableau: Tableau, cut: CandidateCut) -> int | None:
    """Add an exact version of the cut to the region, if one keeps half its depth. Returns any new row."""
    region = tableau.sketch.region
    for form, unit, below, above in _exact_versions(tableau, cut):
        scaled = {j: value * unit for j, value in form.items()}
        first = region.bound(below, scaled, cut.split, cut.at)
        second = region.bound(above, scaled, cut.split, cut.at + 1)
        if first is None or second is None or not form:
            continue
        least = ratio(min(first, second), unit)
        entries = np.array(list(form.values()), np.float64)
        is_short = least.q <= 1000 and int(least.q) * abs(entries).max() < 10 ** (CUT_DIGITS + 1)
        side = lean(least) if is_short else floor(least)
        miss = quotient(side, 1) - (entries * tableau.values[list(form)]).sum()
        if miss > cut.depth * np.sqrt((entries**2).sum()) / 2:
            return region.disjunctive(form, side, cut.split, cut.at, below, above)
    return None


def _exact_versions(
    tableau: Tableau, cut: CandidateCut
) -> Iterator[tuple[Entries, int, LeafMultipliers, LeafMultipliers]]:
    """Exact versions (form, unit, below, above) of the cut, best first. The two leaves bound unit·form."""
    sketch, top = tableau.sketch, abs(cut.form).max()
    if (version := _in_whole_rows(tableau, cut)) is not None:
        yield version
    if (short := guess((cut.form / top).tolist())) is not None:
        common = lcm(*(int(value.denominator) for value in short.values()))
        if common <= 10**CUT_DIGITS:
            leaves = [_short_leaf(tableau, cut.rows, side / top, common) for side in (cut.below, cut.above)]
            if leaves[0] and leaves[1]:
                columns = cut.columns.tolist()
                yield (
                    {columns[k]: lean(value * common) for k, value in short.items()},
                    1,
                    leaves[0],
                    leaves[1],
                )
    factor, shift = 10**CUT_DIGITS / top, 10**sketch.scale.digits
    unit = shift * 10**_PLACES
    below, above = (
        LeafMultipliers(
            sketch.rounded(side[:-1] * factor, _PLACES, cut.rows),
            round(side[-1] * factor * 10**_PLACES) * shift,
            unit=unit,
        )
        for side in (cut.below, cut.above)
    )
    yield _whole_form(tableau, cut, factor), unit, below, above


def _in_whole_rows(
    tableau: Tableau, cut: CandidateCut
) -> tuple[Entries, int, LeafMultipliers, LeafMultipliers] | None:
    """The cut with no rounding error, if some scale makes its coefficients and multipliers integers."""
    sketch, places = tableau.sketch, cut.rows.tolist()
    sizes = np.array([10.0 ** sketch.floats[k].digits for k in places] + [1.0])
    below, above = cut.below / sizes, cut.above / sizes
    in_sum = abs(below - above)[:-1]
    if not in_sum.any():
        return None
    numbers = np.concatenate([cut.form, below, above]) / in_sum[in_sum > 0].min()
    rounded = np.rint(numbers)
    if abs(numbers - rounded).max() > 1e-5 or abs(rounded).max() >= 10 ** (CUT_DIGITS + 1):
        return None
    whole, length = rounded.astype(np.int64).tolist(), len(cut.form)
    if not (unit := gcd(*whole[:length])):
        return None
    leaves = [
        LeafMultipliers({sketch.rows[k]: y for k, y in zip(places, side) if y}, side[-1], unit=unit)
        for side in (whole[length : -len(sizes)], whole[-len(sizes) :])
    ]
    return {j: a // unit for j, a in zip(cut.columns.tolist(), whole) if a}, unit, leaves[0], leaves[1]


def _whole_form(tableau: Tableau, cut: CandidateCut, factor: float) -> Entries:
    """factor·form, rounded so that the errors of the leaves fall on the near bound of a wide variable."""
    n = tableau.n
    form, margins = np.zeros(n), tableau.margins
    form[cut.columns] = cut.form * factor
    if margins.max() > 0:  # an endless variable has errors only if the leaves involve it
        touched = np.zeros(n, bool)
        touched[tableau.matrix.picked(cut.rows).keys] = touched[list(cut.split)] = True
        margins = np.where(touched, margins, np.minimum(margins, 0))
    whole = tableau.signs[:n] * np.ceil(tableau.signs[:n] * form + margins)
    columns = np.flatnonzero(whole)
    return dict(zip(columns.tolist(), map(int, whole[columns].tolist())))


def _short_leaf(tableau: Tableau, rows: Indices, multipliers: Floats, factor: int) -> LeafMultipliers | None:
    on_rows, on_split = (
        tableau.sketch.guessed(multipliers[:-1], factor, rows),
        guess(multipliers[-1:].tolist()),
    )
    return None if on_rows is None or not on_split else LeafMultipliers(on_rows, lean(on_split[0] * factor))
