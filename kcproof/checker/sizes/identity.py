"""Showing that a form is 0 at every size, by comparing coefficients.

The monomials are grouped by their factors, which are all atoms but the tests. In a group, the coefficient is
a combination of tests, and it must be 0 in every case. A case in which an equation holds is not judged there:
the equation is substituted, and the case joins a group that has fewer indices or more equations.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from ..budget import spend
from .forms import (
    ONE,
    TESTS,
    Atom,
    Form,
    Monomial,
    Number,
    compared,
    constant,
    fresh,
    is_whole,
    of,
    opposite,
    orderings,
    plain,
    renamed,
    reopened,
    replaced,
    standard_indices,
    stated_whole,
    total,
)
from .linear import Background
from .sums import solved, summed, without

ROUNDS = 2  # what is left is tried again, since a case can join a group that has been judged
NARROW = 8  # a whole number with no more possible values than this is taken value by value

Coefficient = dict[frozenset[Atom], Number]  # a combination of products of tests


def leftover(form: Form, background: Background) -> Form | None:
    """None if the form is 0 wherever the background holds. Otherwise the part of it that did not cancel."""
    groups = Groups(background)
    for _ in range(ROUNDS):
        groups.add(form)
        left: list[Form] = []
        while groups.pending:
            for factors, coefficient in groups.pending.pop(max(groups.pending)).items():
                left += groups.settle(factors, coefficient)
        form = total(left)
        if len(left) < 2:
            break
    return form if form.terms else None


@dataclass
class Groups:
    """Monomials grouped by factors. `pending` groups with fewest equations, then most indices, go first."""

    background: Background
    pending: dict[tuple[int, int], dict[Monomial, Coefficient]] = field(default_factory=dict)
    _possible: dict[tuple[frozenset[Atom], frozenset[Atom]], bool] = field(default_factory=dict)

    def add(self, form: Form) -> None:
        for monomial, value in with_equations_applied(form).terms.items():
            for shifted, factor in anchored(self.without_memberships(monomial)).terms.items():
                self.add_monomial(shifted, value * factor)

    def without_memberships(self, monomial: Monomial) -> Monomial:
        """Drop memberships that a declaration implies: for `param o{K} in V`, [o[k] in V] if [k in K]."""
        atoms, memberships = monomial.atoms, self.background.memberships
        entries = {entry for atom in atoms for entry in atom.inside if entry.name in memberships}
        for entry in sorted(entries, key=lambda entry: (-len(entry.inside), entry)):
            for premises, conclusions in memberships[entry.name](entry):
                others = frozenset(atom for atom in atoms if entry not in atom.inside)
                if all(self.follows(premise, others) for premise in premises):
                    atoms = tuple(a for a in atoms if a in others or not self.follows(a, conclusions))
        return Monomial(monomial.bound, atoms)

    def follows(self, atom: Atom, given: frozenset[Atom]) -> bool:
        """Whether the atom is 1 wherever the given conditions are."""
        if atom in given or atom.kind not in (">=", ">"):
            return atom in given
        tests = frozenset(each for each in given if each.kind in TESTS)
        return not self.is_possible(tests | {opposite(atom)}, stated_whole(given))

    def add_monomial(self, monomial: Monomial, value: Number) -> None:
        """Add a monomial to its group, under standard index names. If several namings tie, add their mean."""
        tests = [atom for atom in monomial.atoms if atom.kind in TESTS and pivot(atom) is None]
        factors = Monomial(monomial.bound, without(monomial.atoms, *tests))
        names = standard_indices(monomial)
        spellings = {order: renamed(factors.atoms, order, names) for order in orderings(factors)}
        least = min(spellings.values())
        orders = [order for order, spelling in spellings.items() if spelling == least]
        level = self.pending.setdefault((-sum(atom.kind == "=" for atom in least), len(names)), {})
        coefficient = level.setdefault(Monomial(names, least), {})
        for order in orders:
            guard = frozenset(renamed(tests, order, names))
            coefficient[guard] = coefficient.get(guard, 0) + plain(Fraction(value, len(orders)))

    def settle(self, factors: Monomial, coefficient: Coefficient) -> Iterator[Form]:
        """Go through the cases of one group, and yield those in which it is not 0."""
        whole = stated_whole(factors.atoms)
        cases = [(frozenset(atom for atom in factors.atoms if atom.kind == "="), coefficient)]
        while cases:
            case, rest = cases.pop()
            rest = {guard: value for guard, value in rest.items() if value}
            if not rest or not self.is_possible(case, whole):
                continue
            spend(4 * sum(map(len, rest)))
            open_tests = Counter(test for guard in rest for test in guard)
            test = max(open_tests, key=lambda t: (open_tests[t], t)) if open_tests else None
            test = test or self.narrow_equation(case, whole)
            if test is None:
                if not any(self.is_refuted(each, case, whole) for each in case if each.kind == "!="):
                    yield in_case(factors, case, rest)
                continue
            for outcome in (test, opposite(test)):
                remaining = restricted(rest, outcome)
                if not is_solvable(outcome, factors.bound):
                    cases.append((case | {outcome}, remaining))
                elif any(remaining.values()) and self.is_possible(case | {outcome}, whole):
                    self.add(in_case(factors, case | {outcome}, remaining))

    def is_possible(self, tests: frozenset[Atom], whole: frozenset[Atom]) -> bool:
        key = frozenset(test for test in tests if test.kind != "!="), whole
        if key not in self._possible:
            self._possible[key] = self.background.may_hold(*key)
        return self._possible[key]

    def allows(self, condition: Form, case: frozenset[Atom], whole: frozenset[Atom]) -> bool:
        """Whether the case is possible together with this test."""
        test = condition.atom
        return test is None or self.is_possible(case | {test}, whole)

    def is_refuted(self, unequal: Atom, case: frozenset[Atom], whole: frozenset[Atom]) -> bool:
        (form,) = unequal.args
        return not any(self.allows(compared(form, side, constant(0)), case, whole) for side in "<>")

    def narrow_equation(self, case: frozenset[Atom], whole: frozenset[Atom]) -> Atom | None:
        """A test to split the case on, if it confines an inequality to its bound, or to a few values."""
        for test in sorted(each for each in case if each.kind in (">=", ">")):
            (form,) = test.args
            discrete = is_whole(form, whole)
            least = ONE if discrete and test.kind == ">" else constant(0)
            if self.allows(compared(form, ">", constant(NARROW if discrete else 0)), case, whole):
                continue
            equation, beyond = compared(form, "=", least), compared(form, ">", least)
            if equation.atom is None or equation.atom in case or not self.allows(equation, case, whole):
                continue
            split = beyond.atom if self.allows(beyond, case, whole) else equation.atom
            if split is not None and split not in case and opposite(split) not in case:
                return split
        return None


def restricted(coefficient: Coefficient, outcome: Atom) -> Coefficient:
    """The coefficient, simplified for the case in which the test `outcome` holds."""
    excluded = opposite(outcome)
    result: Coefficient = {}
    for guard, value in coefficient.items():
        if excluded not in guard:
            rest = guard - {outcome}
            result[rest] = result.get(rest, 0) + value
    return result


def in_case(factors: Monomial, case: frozenset[Atom], coefficient: Coefficient) -> Form:
    """The part of a group that lies in this case."""
    parts = (
        (reopened(Monomial(factors.bound, monomial.atoms)), value)
        for guard, value in coefficient.items()
        for monomial in of(*factors.atoms, *case, *guard).terms
    )
    return Form(parts)


def pivot(test: Atom) -> tuple[Atom, Form] | None:
    """The most deeply nested atom that an equation can be solved for, and its value; otherwise None."""
    if test.kind != "=":
        return None
    (form,) = test.args
    linear = (monomial.atoms[0] for monomial in form.terms if len(monomial.atoms) == 1 and not monomial.bound)
    for atom in sorted(linear, key=lambda atom: (len(atom.inside), atom.kind == "index", atom), reverse=True):
        if (image := solved(form, atom)) is not None:
            return atom, image
    return None


def is_solvable(test: Atom, bound: tuple[Atom, ...]) -> bool:
    if test.kind != "=":
        return False
    return pivot(test) is not None or any(solved(test.args[0], index) is not None for index in bound)


def with_equations_applied(form: Form) -> Form:
    """The form with its equations substituted: [i = r]·f(i) becomes [i = r]·f(r)."""
    pending, done = list(summed((), form).terms.items()), []
    while pending:
        monomial, value = pending.pop()
        for equation, unknown, image in pivots(monomial):
            others = without(monomial.atoms, equation)
            if any(unknown in atom.inside for atom in others):
                body = of(equation) * replaced(others, {unknown: image})
                pending += summed(monomial.bound, body).scaled(value).terms.items()
                break
        else:
            done.append((monomial, value))
    return Form(done)


def pivots(monomial: Monomial) -> Iterator[tuple[Atom, Atom, Form]]:
    for atom in monomial.atoms:
        if (found := pivot(atom)) is not None:
            yield atom, *found


def anchored(monomial: Monomial) -> Form:
    """The same sum, shifted so that each index stands alone in its first subscript: s[t − 1] to s[t]."""
    result = Form([(monomial, 1)])
    loose = set(monomial.bound)
    while loose and len(result.terms) == 1:
        ((monomial, value),) = result.terms.items()
        found = first_subscript(monomial, loose)
        if found is None:
            break
        index, subscript = found
        loose.remove(index)
        if subscript.atom != index:
            (new,) = fresh(1)
            image = solved(subscript - of(new), index)
            assert image is not None
            bound = (*without(monomial.bound, index), new)
            result = summed(bound, replaced(monomial.atoms, {index: image})).scaled(value)
    return result


def first_subscript(monomial: Monomial, loose: set[Atom]) -> tuple[Atom, Form] | None:
    """The first subscript that can be solved for one of the loose indices, by an order that shifts keep."""
    subscripts = (
        (
            (atom.name[0] == "@", atom.name, place, arg.terms.get(Monomial((), ()), 0), len(arg.terms)),
            index,
            arg,
        )
        for atom in monomial.atoms
        if atom.name and not atom.inside.isdisjoint(loose)
        for place, arg in enumerate(atom.args)
        for index in monomial.bound
        if index in loose and (arg.atom == index or solved(arg, index) is not None)
    )
    first = min(subscripts, key=lambda found: found[0], default=None)
    return None if first is None else first[1:]
