"""The choice of an integer form on which to split."""

from itertools import combinations

from kcproof.engines.symbolic.forms import Form, SignAlternatives, Values
from kcproof.engines.symbolic.regions import SignRegion


def open_binaries(region: SignRegion) -> list[int]:
    """The binary variables whose values are not yet fixed."""
    ring = region.ring
    binaries = filter(region.is_binary, sorted(region.whole & region.symbols - region.data))
    return [j for j in binaries if region.reduced(ring.variable(j)).value is None]


def open_definition(region: SignRegion) -> SignAlternatives | None:
    """An open disjunction on the data, such as that of a `max`, on which some row's coefficients depend."""
    in_rows = {j for form in region.facts if not form.symbols <= region.data for j in form.symbols}
    for disjunction in region.cell().disjunctions:
        is_open = not any(map(region.truth, disjunction.alternatives))
        if is_open and any(in_rows & sign.form.symbols for sign in disjunction.signs):
            return disjunction
    return None


def next_split(region: SignRegion, point: Values) -> Form | None:
    """A whole form q, for the cases q ≤ 0 and q ≥ 1; or None if the point meets the marks.

    Cutting off the point may go on for ever where the bounds of a variable depend on the data. So the signs
    of the forms that the facts themselves suggest are settled first, such as that of y − floor(b).
    """
    ring = region.ring
    fractional = [j for j in sorted(region.whole & region.symbols) if point[j].q != 1]
    if not fractional:
        return None
    binaries = [j for j in fractional if region.is_binary(j)]
    if binaries:
        return ring.variable(binaries[0])
    if form := suggested_split(region, point):
        return form
    forms = [*_suggested(region), *(ring.variable(j) for j in fractional)]
    values = {form: value for form in forms if (value := form.at(point)).q != 1}
    form = min(values, key=lambda form: abs(values[form]))
    return ring.form(form.polynomial - values[form].floor())


def suggested_split(region: SignRegion, point: Values | None = None) -> Form | None:
    """A suggested form whose sign is open: one with data in it, or one that cuts off the point."""
    suggested = sorted(_suggested(region), key=lambda form: -form.degree)
    near_zero = [region.ring.form(form.polynomial + shift) for shift in (0, 1) for form in suggested]
    cutting = [form for form in near_zero if point is not None and 0 < form.at(point) < 1]
    with_data = [form for form in near_zero if form.symbols & region.data]
    candidates = sorted([*cutting, *with_data], key=lambda form: -form.degree)
    return next((form for form in candidates if not _is_settled(region, form)), None)


def _is_settled(region: SignRegion, form: Form) -> bool:
    """Whether one of the facts says that the form is at most 0, or that it is at least 1."""
    for side in (form.opposite, region.ring.form(form.polynomial - 1)):
        reduced = region.reduced(side)
        if reduced.value is not None:
            return True
        for fact in region.facts:
            if fact.symbols == reduced.symbols:
                slack = region.ring.form(reduced.primitive.polynomial - fact.polynomial).value
                if slack is not None and slack >= 0:
                    return True
    return False


def _suggested(region: SignRegion) -> list[Form]:
    """Whole forms in which the facts are written, with no constant; and differences of short ones.

    They are the factors of a fact's coefficients, where those are taken to be polynomials in whole symbols.
    """
    ring = region.ring
    found = []
    for fact in sorted(region.facts.values(), key=lambda fact: fact.sign.strict):
        for coefficient in fact.reduced.parts(region.whole).values():
            if coefficient.symbols - region.data:
                found += [_direction(region, each) for each in coefficient.factors[1]]
    forms = list(
        dict.fromkeys(form for form in found if not all(map(region.is_binary, form.symbols - region.data)))
    )
    shifted = [form for form in forms if len(form.symbols - region.data) == 1 and form.symbols & region.data]
    differences = [ring.form(b.polynomial - a.polynomial) for a, b in combinations(shifted, 2)]
    return list(dict.fromkeys([*forms, *(_direction(region, each) for each in differences)]))


def _direction(region: SignRegion, form: Form) -> Form:
    """The form without its constant, with a positive coefficient on its last symbol."""
    terms = sorted((term for term in form.terms if term[0]), key=lambda term: term[0][::-1])
    direction = region.ring.form(region.ring.from_terms(terms)).primitive
    return direction if terms[-1][1] > 0 else direction.opposite
